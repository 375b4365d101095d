//! What a [`Guide`] adds to the cost of an edge, and what it keeps out of a chart.

use std::ops::Range;

use super::Chart;
use super::conjoin::state::Stage;
use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::item::{Body, ItemId};
use super::rules::Pair;
use super::token::{Anchoring, Word};
use crate::ids::Id;
use crate::score::{DISAGREES, Guide, Purpose};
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
                [Some(first), Some(second)] => self.join_departure(guide, first, second, end()),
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

    fn join_departure(&self, guide: &Guide<'_>, first: ItemId, second: ItemId, end: usize) -> Cost {
        let start = |item: ItemId| self.goals[self.items[item].key.goal].start as usize;
        let is_joined =
            matches!(self.items[first].key.body, Body::Phrase(it) if it.sharing.joined.is_some());
        guide.join(start(first), start(second), end, is_joined)
    }
}

/// The trees of a word that a guide lets into a row, as the head over these tokens.
pub(super) fn admitted<'a>(
    word: &'a Word,
    guide: Option<&'a Guide<'_>>,
    tokens: Range<usize>,
) -> impl Iterator<Item = &'a Anchoring> {
    let cost =
        move |guide: &Guide<'_>, it: &Anchoring| it.cost + guide.anchor(it.plan, tokens.clone());
    let most = guide.and_then(|guide| {
        let margin = guide.margin()?;
        Some(word.anchorings.iter().map(|it| cost(guide, it)).min()? + margin)
    });
    let most = most.unwrap_or(Cost::MAX).min(DISAGREES - 1);
    word.anchorings.iter().filter(move |it| guide.is_none_or(|guide| cost(guide, it) <= most))
}

/// Whether the row's guide rules out joining a caller and a result. It is asked before their features
/// are unified, which is most of the work.
pub(super) fn rules_out(cx: &Deduction<'_>, pair: &Pair) -> bool {
    let Some(guide) = cx.row_guide().filter(|it| it.purpose == Purpose::Agree) else {
        return false;
    };
    let joins_phrases = match pair.waiting.body {
        Body::Phrase(_) | Body::BeforeHead(..) | Body::Adjoining { wraps: false, .. } => true,
        Body::Join(join) => {
            let join = &cx.cache.joins[join];
            join.stage == Stage::Conjunct && join.words.is_none()
        }
        _ => false,
    };
    joins_phrases
        && !matches!(pair.found.body, Body::Headless(_) | Body::Leaf(None))
        && cx.chart.join_departure(guide, pair.caller, pair.result, cx.now as usize) >= DISAGREES
}
