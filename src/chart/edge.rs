//! Edges: how each item was derived. Together they are the packed forest.

use super::item::ItemId;
use crate::ids::id_type;
use crate::score::CLASH;
use crate::tables::{ConjunctionId, Cost, Lexeme, PlanId};

id_type!(EdgeId);
id_type!(AnchorId);
id_type!(AttachList);

/// The inference rule of an edge. Each says what the edge's two items are.
///
/// Every `match` on it lists all rules, so a new one does not compile until each reader of the
/// forest has been told what it means.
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
    /// One item, the same but for what was taken for granted, checked or passed over.
    Pass,
    /// An item and the initial tree that fills its next site.
    Substitute,
    /// An item and its next part, which is a word or a subtree of its own tree.
    Complete,
    /// A coordination and the next word of its conjunction or separator.
    Link,
    /// An item whose next part is its foot.
    Foot,
    /// An item whose next part is left pending.
    Park,
    /// A finished node, which leaves a modifier on its right pending.
    ParkModifier,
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
    /// A cover, and a phrase that stands alone after it. That may be a whole `sentence`.
    Piece { sentence: bool },
    /// An item whose next site stays unfilled.
    Unfilled,
}

/// One way to derive an item.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub rule: Rule,
    pub items: [Option<ItemId>; 2],
    /// Features clash in this step, and recovery has let that through.
    pub clashes: bool,
    /// On top of the items' costs.
    pub cost: Cost,
    /// While training, the attachments that it makes.
    pub(super) attachments: Option<AttachList>,
    pub(super) next: Option<EdgeId>,
}

impl Edge {
    pub(super) fn new(rule: Rule, items: [Option<ItemId>; 2]) -> Self {
        Self { rule, items, clashes: false, cost: 0, attachments: None, next: None }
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

    pub(super) fn with_clash(self) -> Self {
        Self { clashes: true, ..self.costing(CLASH) }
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
