//! The tokens as a whole sentence, and the end of an utterance.

use super::judging::Judgement;
use super::pruned::Attempt;
use super::{Built, Failure, Final, FinalStatus, Limit, Stream, error_of};
use crate::chart::Aim;
use crate::derivation::best_derivations;
use crate::forest;
use crate::score::Guide;
use crate::score::model::Extent;

impl Stream {
    /// Ends the utterance, with at most `best` derivations, and starts the next.
    pub fn end(&mut self, best: usize) -> Final {
        if let Some(result) = self.template_final(best) {
            return result;
        }
        let parser = self.parser.clone();
        let (aim, explains) = (Aim::best(best), parser.options().explain);
        let mut judgement = (best > 0 || self.is_pruned())
            .then(|| self.ask_model(&parser, Extent::Sentence))
            .flatten();
        let mut sentence = self.sentence(judgement.as_ref(), aim);
        if sentence.is_none()
            && explains
            && let Some(judgement) = judgement.as_mut().filter(|it| it.pruning.is_some())
        {
            judgement.pruning = self.pruning(&judgement.guide, Attempt::Second);
            sentence = self.sentence(Some(judgement), aim);
        }
        let pruning = judgement.as_ref().and_then(|it| it.pruning.as_ref());
        let mut limit = self.limit(pruning).filter(|_| pruning.is_some() || self.dead.is_none());
        let (derivations, count) = sentence.unzip();
        let (count, mut failure) = (count.unwrap_or_else(|| "0".to_owned()), None);
        if derivations.is_none() && explains {
            if let Some(death) = self.find_death(self.exact_len()) {
                (failure, limit) = (Some(death), None);
            } else if limit.is_none() {
                failure =
                    Some(Failure::UnexpectedEnd { expected: self.suggestions(self.tokens.len()) });
            }
        }
        let status = match (&derivations, limit) {
            (Some(_), _) => FinalStatus::Complete,
            (None, Some(_)) => FinalStatus::Limit,
            (None, None) => FinalStatus::Failed,
        };
        let error = derivations.as_ref().and_then(error_of);
        let mut derivations = derivations.and_then(Result::ok).unwrap_or_default();
        let mut approximate =
            (best > 0).then(|| self.approximate(derivations.first(), judgement.as_ref())).flatten();
        self.rescore(judgement.as_ref(), &mut derivations, &mut approximate);
        let tokens = std::mem::take(&mut self.tokens);
        self.truncate(0);
        self.charts.shrink();
        self.set_transcript("");
        Final {
            tokens,
            status,
            count,
            derivations,
            approximate,
            exact: limit.is_none() && error.is_none(),
            error,
            limit,
            failure,
        }
    }

    /// The best derivations of the tokens as a sentence and the number of all, if they are one.
    fn sentence(&mut self, judgement: Option<&Judgement<'_>>, aim: Aim) -> Option<(Built, String)> {
        self.dead.is_none().then_some(())?;
        let (chart, _) = self.charts.pruned(judgement.and_then(|it| it.pruning.as_ref()));
        let count = forest::count(chart, chart.accepted()?);
        let derivations = match judgement {
            Some(judgement) => self.ranked_sentence(judgement, aim),
            None => self.whole_derivations(aim, None, None),
        };
        Some((derivations?, count))
    }

    /// What may have lost derivations. A model's pruning is flagged as the budget's is.
    pub(super) fn limit(&self, pruning: Option<&Guide<'_>>) -> Option<Limit> {
        pruning.map(|_| Limit::Work).or_else(|| self.charts.limit())
    }

    /// The best derivations of the tokens as a sentence, if they are one.
    pub(super) fn whole_derivations(
        &mut self,
        aim: Aim,
        pruning: Option<&Guide<'_>>,
        guide: Option<&Guide<'_>>,
    ) -> Option<Built> {
        let context = self.scanner.context(&self.parser, &self.tokens);
        let (chart, _) = self.charts.pruned(pruning);
        let derivations = best_derivations(context, chart, chart.accepted()?, guide, aim, false);
        self.alive = self.tokens.len();
        Some(derivations.map(|it| self.in_context(it)))
    }
}
