//! Items: what has been recognised of one node, from its goal's start up to the item's row.
//!
//! The core is that of any TAG parser. What conjoin adds is in [`Sharing`] and [`Join`], and what
//! partial derivations add is in [`Assumed`].

use std::hash::{Hash, Hasher};

use super::conjoin::state::{HeldList, JoinId, Sharing};
use super::edge::EdgeId;
use super::goals::GoalId;
use super::heads::TrackId;
use crate::features::Features;
use crate::grammar::Symbol;
use crate::ids::{Id, id_type};
use crate::tables::{ClassId, CornerId, Cost, PartId, PartList, Stack, SupertreeId};

id_type!(ItemId);
id_type!(
    /// A list of [`Action`]s, last first.
    Script
);

/// Where the foot lies in what an item has covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Foot {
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
pub(crate) enum Action {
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
    /// Set aside what a modifier that conjuncts share must fit, at a node of this category.
    ParkModifier(Symbol),
    /// Put blank ports in place of all, and set aside a second handle on each.
    Blank,
    /// Unify the top ports with all those of a state, and pop them.
    Match(Features),
    Run(Script),
}

/// What a phrase knows about its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    /// On the head path it has the features of all that is left of the tree.
    Head { supertree: SupertreeId, features: Features },
    /// Off the path it serves many trees, so it only records what happened, with its stack of
    /// auxiliary trees folded into one.
    Side { part: PartId, script: Option<Script>, adjoined: Option<Features> },
}

/// A node with some of its children heard. With none to do it is a result of its goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Phrase {
    pub home: Home,
    pub todo: Option<PartList>,
    pub stack: Stack,
    pub sharing: Sharing,
    pub assumed: Assumed,
}

/// What an open phrase takes for granted. Nothing, in the items of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Assumed {
    /// Its tree is predicted.
    pub tree: bool,
    /// Nothing of this node has been heard.
    pub node: bool,
    /// The top of its stack has not been heard, so a tree above that needs a predicted node.
    pub adjunction: bool,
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
        let Sharing { pending, lower, joined, .. } = self.sharing;
        state.write_u64(bits(self.todo) ^ bits(pending) << 20 ^ bits(lower) << 40);
        let Stack { constraint, hosts, used, .. } = self.stack;
        state.write_u64(
            bits(Some(constraint))
                ^ bits(joined) << 20
                ^ u64::from(hosts) << 32
                ^ u64::from(used) << 48
                ^ u64::from(self.assumed.adjunction) << 49,
        );
    }
}

impl Phrase {
    pub fn new(home: Home, todo: Option<PartList>, stack: Stack) -> Self {
        Self { home, todo, stack, sharing: Sharing::default(), assumed: Assumed::default() }
    }

    /// The same phrase with other parts pending.
    pub fn with_pending(self, pending: Option<PartList>) -> Self {
        Self { sharing: Sharing { pending, ..self.sharing }, ..self }
    }

    /// The same phrase with another [lower node](Sharing::lower).
    pub fn with_lower(self, lower: Option<SupertreeId>) -> Self {
        Self { sharing: Sharing { lower, ..self.sharing }, ..self }
    }

    /// The phrase once it has taken more of its tree, or an adjunction. `lower` is the highest
    /// joinable node that still covers all its words.
    pub fn grown(self, lower: Option<SupertreeId>) -> Self {
        let assumed = Assumed { node: false, adjunction: false, ..self.assumed };
        Self { sharing: Sharing { lower, joined: None, ..self.sharing }, assumed, ..self }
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
pub(crate) struct Auxiliary {
    pub class: ClassId,
    /// Three ports: the foot, and the root's top and bottom.
    pub features: Features,
    pub root_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Body {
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
    /// A placeholder in a key that is about to get a coordination as its body.
    Blank,
}

/// What makes an item the same as another of its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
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

pub(crate) struct Item {
    pub key: Key,
    /// The cost of its best derivation.
    pub cost: Cost,
    pub edges: Option<EdgeId>,
    pub processed: bool,
}
