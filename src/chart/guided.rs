//! What a [`Guide`] adds to the cost of an edge.

use super::Chart;
use super::edge::{Edge, Rule};
use super::item::{Body, ItemId};
use crate::ids::Id;
use crate::score::Guide;
use crate::tables::Cost;

impl Chart {
    /// The cost of one edge of an item under a guide, without that of its premises.
    pub fn guided_cost(&self, guide: &Guide<'_>, item: ItemId, edge: &Edge) -> Cost {
        // The search has already added it to the edges of open items.
        let end = || self.rows.partition_point(|row| row.start.items <= item.index()) - 1;
        let departure =
            if self.items[item].key.open { 0 } else { self.departure(guide, edge, end) };
        Guide::levelled(edge.cost) + departure
    }

    /// How far an edge departs from the guide, given where its conclusion ends.
    pub(super) fn departure(
        &self,
        guide: &Guide<'_>,
        edge: &Edge,
        end: impl FnOnce() -> usize,
    ) -> Cost {
        let start = |item: ItemId| self.goals[self.items[item].key.goal].start as usize;
        match edge.rule {
            Rule::Anchor(anchor) => {
                let anchor = self.anchors[anchor];
                guide.anchor(anchor.plan, anchor.start as usize..anchor.end as usize)
            }
            Rule::Substitute
            | Rule::Complete
            | Rule::Lift
            | Rule::AdjoinLeft { .. }
            | Rule::Adjoin { .. }
            | Rule::Conjunct => match edge.items {
                [Some(first), Some(second)] => {
                    let is_joined = matches!(self.items[first].key.body, Body::Phrase(it) if it.sharing.joined.is_some());
                    guide.join(start(first), start(second), end(), is_joined)
                }
                _ => 0,
            },
            // A treebank has too few gaps for its model to judge them.
            Rule::Remnant | Rule::Headless => 0,
            // These join no two phrases.
            Rule::Predict
            | Rule::Word(_)
            | Rule::Guess { .. }
            | Rule::Pass
            | Rule::Link
            | Rule::Foot
            | Rule::Park
            | Rule::ParkModifier
            | Rule::Host
            | Rule::Future(_)
            | Rule::Opener(..)
            | Rule::Begin { .. }
            | Rule::Separate { .. }
            | Rule::Finish { .. }
            | Rule::Slot
            | Rule::Piece { .. }
            | Rule::Unfilled => 0,
        }
    }
}
