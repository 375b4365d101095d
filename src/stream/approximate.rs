//! When an approximate analysis is given.

use super::Stream;
use crate::derivation::{Approximate, Context, Derivation, read_cover};
use crate::score::{FAR_FETCHED, FAR_LIKELIER};
use crate::tables::COST_UNIT;

impl Stream {
    /// The approximate analysis of the tokens, unless `best` is their best derivation and will do.
    pub(super) fn approximate(&mut self, best: Option<&Derivation>) -> Option<Approximate> {
        if self.tokens.is_empty()
            || !self.parser.options().approximate
            || self.parser.grammar().has_actions()
        {
            return None;
        }
        let cost = best.map(|best| (-best.score * COST_UNIT as f64) as u64);
        // Recovery is slow, so a derivation is doubted only if its words could do far better.
        if cost.is_some_and(|cost| cost < self.charts.least_cost() + FAR_FETCHED) {
            return None;
        }
        let context = Context {
            tables: self.parser.tables(),
            defined: &self.scanner.defined,
            tokens: &self.tokens,
        };
        let chart = self.charts.recovery();
        let relaxed = chart.best_cost(chart.cover()?);
        if cost.is_some_and(|cost| cost < relaxed + FAR_LIKELIER) {
            return None;
        }
        let found =
            read_cover(context, chart).filter(|it| best.is_none() || !it.relaxations.is_empty())?;
        Some(Approximate { pieces: self.in_context(found.pieces), ..found })
    }
}
