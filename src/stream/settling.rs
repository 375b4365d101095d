//! Where no continuation can reach back any more.

use super::Stream;
use crate::grammar::Symbol;

impl Stream {
    /// The tokens at which the latest conjunct may start, if in every continuation it is a later
    /// conjunct of one of these categories, with no gap and nothing shared on the right.
    pub(crate) fn conjunct_starts(&mut self, categories: &[Symbol]) -> Option<Vec<usize>> {
        let len = self.tokens.len();
        if len == 0 || self.dead.is_some() {
            return None;
        }
        let (chart, memory) = self.charts.widest(len);
        chart.conjunct_starts(memory, len, categories)
    }
}
