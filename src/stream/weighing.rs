//! What a stream does for weights and models: the beam, surprisal, and forests to train on.

use super::{Attachment, Stream, StreamError, normalised};
use crate::chart::{Cache, Chart, link};
use crate::score::model::Token;

impl Stream {
    /// How unexpected the last token was, in bits. It needs a model or trained weights: see
    /// [`Options`](crate::Options). Under weights it is `None` for a token that fits nowhere, is
    /// passed over, or begins a form of several tokens.
    pub fn surprisal(&mut self) -> Option<f64> {
        let parser = self.parser.clone();
        if let Some(model) = parser.scorer().model() {
            let last = self.tokens.len().checked_sub(1)?;
            self.move_beam(last);
            return Some(self.beam.predict(model).surprisal(&normalised(&self.tokens[last])));
        }
        let trees = parser.scorer().trees().filter(|_| self.dead.is_none())?;
        self.charts.main().0.surprisal(parser.tables(), trees)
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
