//! What the model says of the tokens, and of their derivations.

use super::partial::answer;
use super::pruned::Attempt;
use super::{Built, Parser, Partial, Status, Stream};
use crate::chart::Aim;
use crate::derivation::{Derivation, basic_arcs, doubtful_edges};
use crate::score::model::{Analysis, Attached, Extent, Given, Model};
use crate::score::{GAP_ALLOWANCE, Guide, OVERRULES, STANDS_BESIDE};

/// The edges of a gapping that the model, which seldom knows one, may doubt.
const EDGES_OF_A_GAP: usize = 3;

/// The model's analysis of the tokens, and the costs of departing from it.
pub(super) struct Judgement<'a> {
    pub model: &'a Model,
    pub extent: Extent,
    pub analysis: Analysis<'a>,
    pub guide: Guide<'a>,
    /// What chooses the trees of an utterance that is pruned.
    pub pruning: Option<Guide<'a>>,
}

impl Stream {
    /// `parser` is this stream's. `None` if it has no model.
    pub(super) fn ask_model<'a>(
        &mut self,
        parser: &'a Parser,
        extent: Extent,
    ) -> Option<Judgement<'a>> {
        let model = parser.scorer().model().filter(|_| !self.tokens.is_empty())?;
        self.catch_up_beam();
        let analysis = match extent {
            Extent::Prefix => self.beam.partial(model),
            Extent::Sentence => self.beam.finish(model),
        };
        let guide = parser.scorer().guide(parser.tables(), &analysis, extent)?;
        Some(Judgement {
            model,
            extent,
            analysis,
            pruning: self.pruning(&guide, Attempt::First),
            guide,
        })
    }

    /// The tokens as their final would show them, if they are a sentence whose conjuncts share a word.
    /// The model's analysis of a prefix does not show sharing, and would hide it until the end.
    pub(super) fn sentence_that_shares(&mut self, parser: &Parser, best: usize) -> Option<Partial> {
        parser
            .scorer()
            .model()
            .filter(|_| self.dead.is_none() && !self.is_pruned() && self.charts.has_link())?;
        self.charts.main().0.accepted()?;
        let judgement = self.ask_model(parser, Extent::Sentence)?;
        let derivations = self.ranked_sentence(&judgement, Aim::Best(best))?;
        let mut partial = answer(Status::Complete, derivations, self.charts.limit());
        let first = partial.derivations.first()?;
        let shares = first.edges.len() >= first.nodes.len()
            || first.nodes.iter().any(|node| node.copy_of.is_some());
        (shares && !self.is_far_fetched(first, &judgement)).then(|| {
            self.rescore(Some(&judgement), &mut partial.derivations, &mut None);
            partial
        })
    }

    /// Whether the model's own analysis is far likelier than a derivation. For a prefix, whether the
    /// derivation has an edge that may well be taken back.
    pub(super) fn is_far_fetched(
        &self,
        derivation: &Derivation,
        judgement: &Judgement<'_>,
    ) -> bool {
        let Judgement { extent, analysis, .. } = judgement;
        let gaps = gapped_conjuncts(derivation);
        if *extent == Extent::Prefix {
            return doubtful_edges(derivation, analysis) > gaps * EDGES_OF_A_GAP;
        }
        let margin = STANDS_BESIDE + gaps as f64 * GAP_ALLOWANCE;
        self.has_labels() && analysis.score - self.model_score(derivation, judgement) > margin
    }

    /// The best derivations of the tokens as a sentence, if they are one. The grammar's own order stands
    /// unless the model is clearly against its first reading, since a treebank is only one kind of text.
    pub(super) fn ranked_sentence(&mut self, judgement: &Judgement<'_>, aim: Aim) -> Option<Built> {
        let (guide, pruning) = (Some(&judgement.guide), judgement.pruning.as_ref());
        let mut first = |guide| self.whole_derivations(Aim::Best(1), pruning, guide)?.ok()?.pop();
        let Some((own, guided)) = first(None).zip(first(guide)) else {
            return self.whole_derivations(aim, pruning, None);
        };
        let is_same = (&own.nodes, &own.edges) == (&guided.nodes, &guided.edges);
        let gain = || self.model_score(&guided, judgement) - self.model_score(&own, judgement);
        let is_guided = is_same || !self.has_labels() || gain() > OVERRULES;
        match aim {
            Aim::Best(1) => Some(Ok(vec![if is_guided { guided } else { own }])),
            _ => self.whole_derivations(aim, pruning, guide.filter(|_| is_guided)),
        }
    }

    /// Whether the grammar's trees give dependencies that a model can score.
    fn has_labels(&self) -> bool {
        !self.parser.grammar().relations.is_empty()
    }

    /// The model's score for the dependencies of a derivation, in nats.
    fn model_score(&self, derivation: &Derivation, judgement: &Judgement<'_>) -> f64 {
        let Judgement { model, extent, analysis, .. } = judgement;
        let arcs = basic_arcs(self.parser.grammar(), &self.tokens, derivation);
        let mut given = vec![Given::default(); self.tokens.len()];
        for (dependent, head, relation) in &arcs {
            // Where punctuation hangs is a convention, and no reason to doubt a reading.
            let own = analysis.words[*dependent]
                .attached
                .filter(|it| it.relation == "punct" && relation == "punct");
            given[*dependent].attached = own.or(Some(Attached { head: *head, relation }));
        }
        self.beam.score(model, &given, *extent)
    }
}

/// How often the most copied of a derivation's words is copied.
fn gapped_conjuncts(derivation: &Derivation) -> usize {
    let mut originals: Vec<_> =
        derivation.nodes.iter().filter_map(|it| it.copy_of.as_ref()).collect();
    originals.sort_unstable();
    originals.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
}
