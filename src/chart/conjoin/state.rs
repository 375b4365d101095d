//! What conjoin adds to items and goals.

use crate::chart::item::{Action, Phrase};
use crate::features::Features;
use crate::grammar::Symbol;
use crate::ids::{Id, id_type};
use crate::tables::{ClassId, ConjunctionId, CornerId, PartId, PartList, Role, SupertreeId};

id_type!(JoinId);
id_type!(SlotList);
id_type!(HeldList);

/// What conjoin needs to know of a phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sharing {
    /// Parts at the right edge that are left for a coordination to fill. In an open item, parts
    /// that have not been heard and so could be.
    pub pending: Option<PartList>,
    /// They are parts of a tree or subtree that is attached to it.
    pub raised: bool,
    /// The highest joinable node below that covers all the words of this one (FindRoot).
    pub lower: Option<SupertreeId>,
    /// The node is just a coordination with this conjunction.
    pub joined: Option<ConjunctionId>,
    /// It belongs to a grounded plan, so only a conjunction can take it.
    pub grounded: bool,
    /// It conjoins a predicative tree with a plain one, so it adjoins only to a whole clause.
    pub root_only: bool,
}

/// What the coordinations above a goal allow its results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Around {
    /// The goal is a later conjunct, or a node on the head path of one.
    pub in_conjunct: bool,
    /// The goal lies in a later conjunct, and the first conjunct left parts pending.
    pub shares_right: bool,
    pub pending: Pending,
}

impl Around {
    /// What either of two callers allows.
    pub fn or(self, other: Self) -> Self {
        Self {
            in_conjunct: self.in_conjunct | other.in_conjunct,
            shares_right: self.shares_right | other.shares_right,
            pending: self.pending.max(other.pending),
        }
    }
}

/// Which results of a goal may leave parts pending though no conjunction follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pending {
    #[default]
    Never,
    /// Those of one word.
    Stranded,
    Any,
    /// Those of the trees that it calls as well, if the grammar lets them raise a part.
    Deep,
}

/// What may stand as a remnant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Remnant {
    Part(PartId),
    Modifier(Role, Symbol),
    /// A node with an anchor of its own, to which a shared tree of this class adjoins.
    Host(CornerId, SupertreeId, ClassId),
}

/// The remnants that a gapped conjunct must still have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slots {
    pub remnants: SlotList,
    /// Their ports, the next one's on top.
    pub features: Features,
}

/// A remnant that was heard before the anchor it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Held {
    pub remnant: Remnant,
    /// The corner that was predicted after it.
    pub corner: CornerId,
    pub action: Option<Action>,
}

/// What a coordination waits for once its `words` have been heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Conjunct,
    /// `parted`: no separator may come before the next remnant.
    Remnants {
        todo: Slots,
        parted: bool,
    },
    /// Another conjunct, or the end.
    Between,
    /// A link or another conjunct, after a separator.
    Parted,
    End,
}

/// A coordination in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Join {
    pub conjunction: ConjunctionId,
    /// The conjuncts so far, as one phrase.
    pub whole: Option<Phrase>,
    pub words: Option<PartList>,
    pub stage: Stage,
    /// The remnants of each later conjunct, if they are gapped.
    pub template: Option<Slots>,
    /// The remnants of earlier conjuncts, if the anchor stands in the last, and how many each has.
    pub held: Option<(HeldList, u8)>,
    /// The latest conjunct may be the last.
    pub linked: bool,
    /// A word of the conjunction, or a separator, has been heard.
    pub spoken: bool,
    /// Which conjunctions it may have, until one is heard.
    pub undecided: Option<Undecided>,
}

/// The kinds of conjunction that suit a coordination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Undecided {
    pub all: bool,
    pub gapped: bool,
    pub stripped: bool,
    /// It has two conjuncts already.
    pub listed: bool,
}

impl Join {
    pub fn new(conjunction: ConjunctionId, whole: Option<Phrase>, stage: Stage) -> Self {
        Self {
            conjunction,
            whole,
            words: None,
            stage,
            template: None,
            held: None,
            linked: false,
            spoken: false,
            undecided: None,
        }
    }

    /// A coordination that has its first conjunct. Its conjunction is only a placeholder.
    pub fn undecided(first: Phrase, undecided: Undecided) -> Self {
        Self {
            undecided: Some(undecided),
            ..Self::new(ConjunctionId::new(0), Some(first), Stage::Between)
        }
    }
}
