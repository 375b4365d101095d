//! Utterances that are too long to be parsed exactly, where there is a model to prune them.
//!
//! Each word then brings only its likeliest trees into the chart. The first tokens are still parsed
//! exactly if it must be known whether one of them is impossible.

use super::judging::Judgement;
use super::{Built, Stream};
use crate::chart::{Aim, Chart, Connection};
use crate::derivation::best_derivations;
use crate::score::{Guide, Purpose};
use crate::tables::{COST_UNIT, Cost};

/// An utterance is parsed exactly up to this many tokens more than the model's beam is wide.
const EXACT_BEYOND_BEAM: usize = 2;

/// How hard pruning tries to keep a derivation.
#[derive(Clone, Copy)]
pub(super) enum Attempt {
    First,
    /// The first left none, and the verdict will be read.
    Second,
}

impl Stream {
    /// How many of the tokens are parsed exactly.
    pub(super) fn exact_len(&self) -> usize {
        let most = self.parser.options().beam.saturating_add(EXACT_BEYOND_BEAM);
        self.tokens.len().min(if self.may_prune() { most } else { usize::MAX })
    }

    pub(super) fn is_pruned(&self) -> bool {
        self.exact_len() < self.tokens.len()
    }

    /// Pruning may lose every derivation, so it needs an approximate analysis to fall back on. And
    /// the model knows nothing of what a client has rejected or required.
    pub(super) fn may_prune(&self) -> bool {
        self.parser.scorer().model().is_some()
            && self.may_approximate()
            && self.charts.workspace.steering.is_idle()
    }

    /// The guide by which the tokens are pruned, if they are.
    pub(super) fn pruning<'a>(&self, guide: &Guide<'a>, attempt: Attempt) -> Option<Guide<'a>> {
        // In nats: 5 at the default width, and one more for each doubling.
        let margin = (1 + Cost::from(self.parser.options().beam.max(1).ilog2())) * COST_UNIT;
        let purpose = match attempt {
            Attempt::First => Purpose::Prune { margin, doubts_lists: false },
            Attempt::Second => Purpose::Prune { margin: 2 * margin, doubts_lists: true },
        };
        self.is_pruned().then(|| guide.to(purpose))
    }

    /// The best partial derivations that pruning has left. There may be none.
    pub(super) fn connect_pruned(&mut self, judgement: &Judgement<'_>, aim: Aim) -> Built {
        let (guide, len) = (Some(&judgement.guide), self.tokens.len());
        let context = self.scanner.context(&self.parser, &self.tokens);
        let (chart, workspace) = self.charts.pruned(judgement.pruning.as_ref());
        let read = |chart: &Chart, Connection { root, .. }| {
            root.map_or(Ok(Vec::new()), |root| {
                best_derivations(context, chart, root, guide, aim, true)
            })
        };
        chart.connect(workspace, len, aim, guide, read).map(|it| self.in_context(it))
    }
}
