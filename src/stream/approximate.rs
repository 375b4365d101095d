//! When an approximate analysis is given.

use super::judging::Judgement;
use super::{Stream, normalised};
use crate::derivation::{Approximate, Derivation, SiteKind, read_analysis, read_cover};
use crate::grammar::WordList;
use crate::load::is_listed;
use crate::score::{FAR_LIKELIER, FUTURE, OPEN_PART, Purpose, far_fetched};
use crate::tables::{COST_UNIT, Cost};

impl Stream {
    pub(super) fn may_approximate(&self) -> bool {
        self.parser.options().approximate && !self.parser.grammar().has_actions()
    }

    /// The approximate analysis of the tokens, unless `best` is their best derivation and will do.
    pub(super) fn approximate(
        &mut self,
        best: Option<&Derivation>,
        judgement: Option<&Judgement<'_>>,
    ) -> Option<Approximate> {
        if self.tokens.is_empty() || !self.may_approximate() {
            return None;
        }
        // The model knows nothing of what a client has rejected or required.
        let is_steered = !self.charts.workspace.steering.is_idle();
        let found = match judgement {
            Some(_) if is_steered && best.is_some() => None,
            Some(judgement) if !is_steered => self.learned(best, judgement),
            _ => self.relaxed(best),
        };
        let mut found = found.filter(|it| best.is_none() || !it.relaxations.is_empty())?;
        let speech = &self.parser.grammar().speech;
        let word = |token: usize| normalised(&self.tokens[token]).to_lowercase();
        found.drop_pieces_that_miss(|token| is_listed(speech, WordList::Negations, &word(token)));
        Some(Approximate { pieces: self.in_context(found.pieces), ..found })
    }

    fn learned(
        &mut self,
        best: Option<&Derivation>,
        judgement: &Judgement<'_>,
    ) -> Option<Approximate> {
        if best.is_some_and(|best| !self.is_far_fetched(best, judgement)) {
            return None;
        }
        let context = self.scanner.context(&self.parser, &self.tokens);
        let guide = judgement.guide.to(Purpose::Agree);

        let chart = self.charts.recovery(Some(&guide));
        Some(read_analysis(context, chart, &judgement.analysis, &guide))
    }

    fn relaxed(&mut self, best: Option<&Derivation>) -> Option<Approximate> {
        let cost = best.map(cost_of_heard);
        // Recovery is slow, so a derivation is doubted only if its words could do far better.
        if cost.is_some_and(|cost| cost < self.charts.least_cost() + far_fetched(self.tokens.len()))
        {
            return None;
        }
        let context = self.scanner.context(&self.parser, &self.tokens);
        let chart = self.charts.recovery(None);
        let relaxed = chart.best_cost(chart.cover()?);
        cost.is_none_or(|cost| cost >= relaxed + FAR_LIKELIER)
            .then(|| read_cover(context, chart))?
    }
}

/// The cost of a derivation, without that of its open sites, which later words may well fill.
fn cost_of_heard(derivation: &Derivation) -> Cost {
    let open = derivation
        .open
        .iter()
        .map(|site| if site.kind == SiteKind::Adjunction { FUTURE } else { OPEN_PART });
    ((-derivation.score * COST_UNIT as f64) as Cost).saturating_sub(open.sum())
}
