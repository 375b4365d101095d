//! Where an open utterance stands.

use super::judging::Judgement;
use super::{Built, Limit, Partial, Status, Stream, error_of};
use crate::chart::Aim;
use crate::derivation::best_derivations;
use crate::score::Guide;
use crate::score::model::Extent;

pub(super) fn answer(status: Status, derivations: Built, limit: Option<Limit>) -> Partial {
    Partial {
        status,
        approximate: None,
        error: error_of(&derivations),
        exact: limit.is_none() && derivations.is_ok(),
        derivations: derivations.unwrap_or_default(),
        limit,
        failure: None,
    }
}

impl Stream {
    /// Where the tokens stand. It builds no graph, and no model prunes it.
    pub fn status(&mut self) -> Status {
        if let Some(partial) = self.template_partial(0) {
            return partial.status;
        }
        let len = self.tokens.len();
        match self.dead.is_some() {
            false if self.charts.main().0.accepted().is_some() => Status::Complete,
            false if self.first_dead(len).is_none() => Status::Viable,
            _ => Status::Dead,
        }
    }

    /// Where the tokens stand, with at most `best` derivations.
    pub fn partial(&mut self, best: usize) -> Partial {
        if best == 0 || self.templates().is_some() {
            return self.exact_partial(best);
        }
        let parser = self.parser.clone();
        if let Some(partial) = self.sentence_that_shares(&parser, best) {
            return partial;
        }
        let judgement = self.ask_model(&parser, Extent::Prefix);
        let mut partial = self.partial_for(Aim::Best(best), judgement.as_ref());
        partial.approximate = self.approximate(partial.derivations.first(), judgement.as_ref());
        self.rescore(judgement.as_ref(), &mut partial.derivations, &mut partial.approximate);
        partial
    }

    /// The same by the grammar's weights alone, and with no approximate analysis.
    pub(crate) fn exact_partial(&mut self, best: usize) -> Partial {
        self.template_partial(best).unwrap_or_else(|| self.partial_for(Aim::best(best), None))
    }

    pub(super) fn partial_for(&mut self, aim: Aim, judgement: Option<&Judgement<'_>>) -> Partial {
        let guide = judgement.map(|it| &it.guide);
        let pruning = judgement.and_then(|it| it.pruning.as_ref());
        if self.dead.is_none()
            && let Some(derivations) = self.whole_derivations(aim, pruning, guide)
        {
            return answer(Status::Complete, derivations, self.limit(pruning));
        }
        let (len, last) = (self.tokens.len(), self.tokens.len().saturating_sub(1));
        if let Some(judgement) = judgement.filter(|_| pruning.is_some()) {
            if self.first_dead(self.exact_len()).is_none() {
                return answer(
                    Status::Viable,
                    self.connect_pruned(judgement, aim),
                    self.limit(pruning),
                );
            }
        } else if self.first_dead(last).is_none() {
            if let Some((derivations, limit)) = self.connect(len, aim, guide) {
                return answer(Status::Viable, derivations, limit);
            }
            self.dead = Some((last, None));
        }
        let failure = self.parser.options().explain.then(|| self.find_death(len)).flatten();
        Partial { failure, ..answer(Status::Dead, Ok(Vec::new()), None) }
    }

    /// The best partial derivations of a prefix, unless it is certainly dead.
    pub(super) fn connect(
        &mut self,
        len: usize,
        aim: Aim,
        guide: Option<&Guide<'_>>,
    ) -> Option<(Built, Option<Limit>)> {
        if self.scanner.is_blank(len) {
            return Some((Ok(Vec::new()), None));
        }
        let context = self.scanner.context(&self.parser, &self.tokens);
        let (found, limit) = self.charts.connect(len, aim, guide, |chart, root| {
            best_derivations(context, chart, root, guide, aim, true)
        })?;
        self.alive = self.alive.max(len);
        Some((found.unwrap_or(Ok(Vec::new())).map(|it| self.in_context(it)), limit))
    }
}
