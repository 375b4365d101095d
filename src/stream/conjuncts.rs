//! What `meaning` asks of a stream to settle actions: where the latest conjunct starts, and
//! which analyses are close to the best.

use super::Stream;
use crate::chart::Aim;
use crate::derivation::Derivation;
use crate::grammar::Symbol;
use crate::tables::COST_UNIT;

impl Stream {
    /// The best analysis and those whose scores are within `margin` of it, up to `most` in all.
    pub(crate) fn close_analyses(&mut self, margin: f64, most: usize) -> Vec<Derivation> {
        let aim = Aim::Within { margin: (margin * COST_UNIT as f64) as u64, most };
        self.partial_for(aim, None).derivations
    }

    /// The tokens at which the latest conjunct may start, if in every continuation it is a later
    /// conjunct of one of these categories, with no gap and nothing shared on the right.
    pub(crate) fn conjunct_starts(&mut self, categories: &[Symbol]) -> Option<Vec<usize>> {
        let len = self.tokens.len();
        if len == 0 || self.templates().is_some() || self.dead.is_some() {
            return None;
        }
        let (chart, workspace) = self.charts.widest(len);
        chart.conjunct_starts(workspace, len, categories)
    }
}
