//! What a stream does for weights: surprisal, and forests to train on.

use super::{Attachment, Stream, StreamError};
use crate::chart::{Cache, Chart, link};

impl Stream {
    /// How unexpected the last token was, in bits. It needs [trained weights](crate::Options), and
    /// is `None` for a token that fits nowhere, is passed over, or begins a form of several tokens.
    pub fn surprisal(&mut self) -> Option<f64> {
        let tables = self.parser.tables();
        let model = self.parser.scorer().trees().filter(|_| self.dead.is_none())?;
        self.charts.main().0.surprisal(tables, model)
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
