//! Items, goals and the edges that record how each item was derived.

use std::hash::{Hash, Hasher};

use crate::features::Features;
use crate::grammar::Symbol;
use crate::ids::{Id, id_type};
use crate::tables::{
    Beginnings, ClassId, ConjunctionId, CornerId, Cost, Lexeme, PartId, PartList, PlanId, Role,
    Stack, SupertreeId,
};

id_type!(ItemId);
id_type!(EdgeId);
id_type!(GoalId);
id_type!(LinkId);
id_type!(AnchorId);
id_type!(JoinId);
id_type!(TrackId);
id_type!(AttachList);
id_type!(
    /// A list of [`Action`]s, last first.
    Script
);
id_type!(SlotList);
id_type!(HeldList);

/// What a goal asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// A whole utterance.
    Top,
    /// A node on the head path of any tree that begins as the corner says.
    Corner(CornerId),
    /// A word, a foot, or a subtree off the head path. With `foot_first`, no word precedes its foot.
    Part { part: PartId, foot_first: bool },
}

impl Target {
    pub fn is_in(self, set: &Beginnings) -> bool {
        match self {
            Self::Top => true,
            Self::Corner(corner) => set.has_corner(corner),
            Self::Part { part, .. } => set.has_part(part),
        }
    }

    pub fn corner(self) -> Option<CornerId> {
        if let Self::Corner(corner) = self { Some(corner) } else { None }
    }
}

/// A prediction: a target at a position, with the items that wait for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goal {
    pub target: Target,
    pub start: u32,
    pub callers: Option<LinkId>,
    /// Results that cover no word, kept for callers that come later.
    pub empty_results: Option<LinkId>,
    /// The cost of the best way from the start of the utterance to here.
    pub outside: Cost,
    /// The same, with the least that a partial derivation would pay for what it has not heard: for
    /// a result whose foot has no span, and for any.
    pub outside_open: [Cost; 2],
    /// No word may come before the foot.
    pub foot_first: bool,
    /// Its results may be listed with nothing between them.
    pub goes_bare: bool,
    /// It is a later conjunct, or a node of one.
    pub in_conjunct: bool,
    /// Moreover the first conjunct left sites to be shared on the right.
    pub sharing: bool,
    pub pending: Pending,
    /// How many goals lie above it, if no word can follow it in any of them; else 0.
    pub tail: u8,
}

/// Which results of a goal may leave parts pending though no conjunction follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pending {
    Never,
    /// Those of one word.
    Stranded,
    Any,
}

/// A cell in a goal's list of callers, or of results.
#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub item: ItemId,
    pub next: Option<LinkId>,
    pub need: Need,
}

/// As much of what a caller asks of a result as spares most pairs their rule.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Any,
    /// It leaves nothing pending, or is stranded.
    Whole,
    /// It is a conjunct with this supertree, that leaves these parts pending.
    Like(SupertreeId, Option<PartList>),
}

/// Where the foot lies in what an item has covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Foot {
    Absent,
    /// Before all words: the tree adjoins on the right of a finished node.
    First,
    /// After all words: the tree adjoins on the left of a node that is still to come.
    Last,
    /// Between words, over this span.
    Span(u32, u32),
    /// It begins here. The item is open, and tells the sites that their inside may start.
    Reached,
}

/// A deferred operation on features, on the top of the stack of ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Substitute, and pop the site.
    Fill(Features),
    /// Put a word under a co-anchor.
    Word(Features),
    Adjoin(Features),
    /// Unify a node's top and bottom, and pop both.
    Close,
    Drop(u16),
    /// Set ports aside until their part is filled.
    Park(u16),
    /// Set aside a second handle on the top port.
    ParkCopy,
    Unpark,
    Run(Script),
}

/// What a phrase knows about its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Home {
    /// On the head path it has the features of all that is left of the tree.
    Head { supertree: SupertreeId, features: Features },
    /// Off the path it serves many trees, so it only records what happened, with its stack of
    /// auxiliary trees folded into one.
    Side { part: PartId, script: Option<Script>, adjoined: Option<Features> },
}

/// A node with some of its children heard. With none to do it is a result of its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Phrase {
    pub home: Home,
    pub todo: Option<PartList>,
    pub stack: Stack,
    /// Parts at the right edge that are left for a coordination to fill. In an open item, parts
    /// that have not been heard and so could be.
    pub pending: Option<PartList>,
    /// The highest joinable node below that covers all the words of this one (FindRoot).
    pub lower: Option<SupertreeId>,
    /// The node is just a coordination with this conjunction.
    pub joined: Option<ConjunctionId>,
    /// It belongs to a grounded plan, so only a conjunction can take it.
    pub grounded: bool,
    /// It conjoins a predicative tree with a plain one, so it adjoins only to a whole clause.
    pub root_only: bool,
    /// The tree is predicted.
    pub unheard: bool,
    /// Nothing of this node has been heard.
    pub untouched: bool,
    /// The top of its stack has not been heard, so a tree above it needs a predicted node.
    pub awaits: bool,
}

/// Hashing phrases is much of the parser's work, so this takes several fields at a time.
impl Hash for Phrase {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        fn bits(id: Option<impl Id>) -> u64 {
            id.map_or(0, |id| id.index() as u64 + 1)
        }
        state.write_u64(match self.home {
            Home::Head { supertree, features } => {
                bits(Some(supertree)) << 32 | u64::from(features.bits())
            }
            Home::Side { script, adjoined, .. } => {
                bits(script) << 32 | u64::from(adjoined.map_or(0, Features::bits))
            }
        });
        state.write_u64(bits(self.todo) ^ bits(self.pending) << 20 ^ bits(self.lower) << 40);
        let Stack { constraint, hosts, used, .. } = self.stack;
        state.write_u64(
            bits(Some(constraint))
                ^ bits(self.joined) << 20
                ^ u64::from(hosts) << 32
                ^ u64::from(used) << 48
                ^ u64::from(self.awaits) << 49,
        );
    }
}

impl Phrase {
    pub fn new(home: Home, todo: Option<PartList>, stack: Stack) -> Self {
        let (pending, lower, joined) = (None, None, None);
        Self {
            home,
            todo,
            stack,
            pending,
            lower,
            joined,
            grounded: false,
            root_only: false,
            unheard: false,
            untouched: false,
            awaits: false,
        }
    }

    /// The supertree and features of a node on the head path.
    pub fn head(&self) -> Option<(SupertreeId, Features)> {
        match self.home {
            Home::Head { supertree, features } => Some((supertree, features)),
            Home::Side { .. } => None,
        }
    }
}

/// A finished auxiliary tree, as a site sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Auxiliary {
    pub class: ClassId,
    /// Three ports: the foot, and the root's top and bottom.
    pub features: Features,
    pub root_only: bool,
}

/// What may stand as a remnant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Remnant {
    Part(PartId),
    Modifier(Role, Symbol),
}

/// The remnants that a gapped conjunct must still have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slots {
    pub remnants: SlotList,
    /// Their ports, the next one's on top.
    pub features: Features,
}

/// A remnant that was heard before the anchor it depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Held {
    pub remnant: Remnant,
    /// The corner that was predicted after it.
    pub corner: CornerId,
    pub action: Option<Action>,
}

/// What a coordination waits for once its `words` have been heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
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
pub(super) struct Join {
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
pub(super) struct Undecided {
    pub all: bool,
    pub gapped: bool,
    pub stripped: bool,
    /// It has two conjuncts already.
    pub listed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Body {
    /// Waits for a whole utterance at this root.
    Top(CornerId),
    /// The tokens so far as a sentence or, if open, as the start of one.
    Accept,
    /// Waits for an auxiliary tree with words left of its foot.
    Host,
    /// Has such a tree, and waits for what lies under its foot. With `wraps` more of it follows.
    Adjoining {
        tree: Auxiliary,
        wraps: bool,
    },
    /// Waits for the part left of a corner.
    BeforeLeft(CornerId),
    /// Has that part, if any, and waits for the corner.
    BeforeHead(CornerId, Option<Action>),
    Phrase(Phrase),
    /// A word, or the span under a foot.
    Leaf(Option<Action>),
    Join(JoinId),
    /// A conjunct that ends before its anchor.
    Headless(Option<HeldList>),
    /// Stands for the predicted trees of a corner, from this one on in order of cost.
    Guess(u32),
    /// A node of the forest that takes part in no inference: this item, with slots marked in it.
    Marked(ItemId),
    /// A body that is still to be filled in.
    Blank,
}

/// What makes an item the same as another of its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub goal: GoalId,
    pub foot: Foot,
    /// The item takes its unheard rest for granted, and so belongs to partial derivations only.
    pub open: bool,
    pub body: Body,
    /// Worked out from the edge when the item is added.
    pub track: Option<TrackId>,
}

impl Key {
    /// The key of an item that has no foot.
    pub fn new(goal: GoalId, open: bool, body: Body) -> Self {
        Self { goal, foot: Foot::Absent, open, body, track: None }
    }
}

pub(super) struct Item {
    pub key: Key,
    /// The cost of its best derivation.
    pub cost: Cost,
    pub edges: Option<EdgeId>,
    pub processed: bool,
}

/// The inference rule of an edge. Each says what the edge's two items are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// No items: nothing has been heard.
    Predict,
    /// No items: a tree and its head.
    Anchor(AnchorId),
    /// No items: the token at this index.
    Word(u32),
    /// No items: a predicted tree, up to one of its levels.
    Guess { plan: PlanId, level: u16, sole: bool },
    /// One item, the same but for what was taken for granted or checked.
    Pass,
    /// An item and the result that fills its next part.
    Child,
    /// An item whose next part is its foot.
    Foot,
    /// An item whose next part is left pending.
    Park,
    /// The left part of a level and its head.
    Lift,
    /// A host and the tree that adjoins on its left.
    Host,
    /// Such a tree and the node under its foot.
    AdjoinLeft { host: u16 },
    /// A node and a tree that adjoins on its right or around it.
    Adjoin { host: u16 },
    /// One item, to which a tree like this one must still adjoin, or else a conjunct be joined.
    Future(Option<PlanId>),
    /// The first word of a coordination, before any conjunct.
    Opener(ConjunctionId, u32),
    /// The first conjunct, which is `headless` if it ends before the anchor.
    Begin { conjunction: ConjunctionId, headless: bool },
    /// A coordination that goes on to another conjunct, gapped or not.
    Separate { conjunction: ConjunctionId, gapped: bool },
    /// A coordination and its next conjunct.
    Conjunct,
    /// A coordination and its next conjunct, which ends before the anchor.
    Headless,
    /// A coordination and its next remnant.
    Remnant,
    /// A coordination, as a phrase. It is `short` if it needs one more conjunct. With `foot_last`,
    /// what lies under the conjuncts' feet follows them all.
    Finish { short: bool, foot_last: bool },
    /// One item, for which a remnant stands in the gapped conjuncts.
    Slot,
}

/// One way to derive an item.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub rule: Rule,
    pub items: [Option<ItemId>; 2],
    /// On top of the items' costs.
    pub cost: Cost,
    /// While training, the attachments that it makes.
    pub(super) attachments: Option<AttachList>,
    pub(super) next: Option<EdgeId>,
}

impl Edge {
    pub(super) fn new(rule: Rule, items: [Option<ItemId>; 2]) -> Self {
        Self { rule, items, cost: 0, attachments: None, next: None }
    }

    pub(super) fn leaf(rule: Rule) -> Self {
        Self::new(rule, [None, None])
    }

    pub(super) fn unary(rule: Rule, item: ItemId) -> Self {
        Self::new(rule, [Some(item), None])
    }

    pub(super) fn binary(rule: Rule, first: ItemId, second: ItemId) -> Self {
        Self::new(rule, [Some(first), Some(second)])
    }

    pub(super) fn costing(self, cost: Cost) -> Self {
        Self { cost: self.cost + cost, ..self }
    }
}

/// A tree with its head in place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub plan: PlanId,
    /// The head's tokens are `start..end`.
    pub start: u32,
    pub end: u32,
    pub lexeme: Lexeme,
    /// The head is a form of several tokens, and more of them must follow.
    pub unfinished: bool,
}
