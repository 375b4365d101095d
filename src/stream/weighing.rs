//! What a stream does for weights and models: the beam, surprisal, and forests to train on.

use super::judging::Judgement;
use super::{Attachment, Stream, StreamError, normalised};
use crate::chart::{Cache, Chart, link};
use crate::derivation::{Approximate, Derivation};
use crate::score::model::Token;
use crate::tables::COST_UNIT;

impl Stream {
    /// How unexpected the last token was, in bits. It needs a model or trained weights: see
    /// [`Options`](crate::Options). Under weights it is `None` for a token that fits nowhere, is
    /// passed over, or begins a form of several tokens.
    pub fn surprisal(&mut self) -> Option<f64> {
        let parser = self.parser.clone();
        if let Some(model) = parser.scorer().model() {
            let last = self.tokens.len().checked_sub(1)?;
            self.move_beam(last);
            let next = self.beam.predict(model).with_lexicon(parser.lexicon(model));
            return Some(next.surprisal(&normalised(&self.tokens[last])));
        }
        let trees = parser.scorer().trees().filter(|_| self.dead.is_none())?;
        self.charts.main().0.surprisal(parser.tables(), trees)
    }

    /// Under a model, gives the graph that is shown first the likelihood of its words as its score.
    /// The others stay as far behind it as they were, and an approximate graph starts from 0.
    pub(super) fn rescore(
        &mut self,
        judgement: Option<&Judgement<'_>>,
        derivations: &mut [Derivation],
        approximate: &mut Option<Approximate>,
    ) {
        let Some(Judgement { model, analysis, extent, .. }) = judgement else { return };
        self.catch_up_beam();
        let likelihood = self.beam.likelihood(model, analysis, *extent);
        let lead = derivations.first().filter(|_| approximate.is_none()).map_or(0.0, |it| it.score);
        // To the precision of costs, which also hides how processors differ in their logarithms.
        let rounded = |score: f64| (score * COST_UNIT as f64).round() / COST_UNIT as f64;
        derivations.iter_mut().for_each(|it| it.score = rounded(it.score - lead + likelihood));
        approximate.iter_mut().for_each(|it| it.graph.score = rounded(likelihood));
    }

    #[cfg(test)]
    pub(crate) fn beam_mut(&mut self) -> &mut crate::score::model::Beam {
        &mut self.beam
    }

    /// Makes the beam hold every token, if there is a model.
    pub(super) fn catch_up_beam(&mut self) {
        self.move_beam(self.tokens.len());
    }

    /// Makes the beam hold the first `len` tokens, if there is a model.
    pub(super) fn move_beam(&mut self, len: usize) {
        let Some(model) = self.parser.scorer().model() else { return };
        self.beam.truncate(len);
        for index in self.beam.len()..len {
            let (text, tag) = (normalised(&self.tokens[index]), self.scanner.tag(index));
            self.beam.push(model, &Token::read(self.parser.tables(), &text, tag));
        }
    }

    /// Makes each edge of the forest say which trees it attaches.
    pub(crate) fn recording(mut self) -> Self {
        self.charts.workspace.steering.recording = true;
        self
    }

    /// Parses a whole utterance in place of the open one.
    pub(crate) fn parse_whole(
        &mut self,
        tokens: &[(String, Option<String>)],
        required: &[Attachment],
    ) -> Result<(&Chart, &Cache), StreamError> {
        tokens.iter().try_for_each(|(token, _)| self.check(token, tokens.len()))?;
        if let Some(token) =
            required.iter().map(|it| it.parent.max(it.child)).find(|&token| token >= tokens.len())
        {
            return Err(StreamError::NoSuchToken { token, held: tokens.len() });
        }
        self.truncate(0);
        self.charts.restart();
        self.charts.workspace.steering.required =
            required.iter().map(|it| link(it.parent as u32, it.child as u32)).collect();
        tokens.iter().for_each(|(token, tag)| self.add(token, tag.as_deref()));
        Ok(self.charts.main())
    }
}
