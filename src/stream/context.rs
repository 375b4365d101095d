//! Where the speaker is, and how the utterance was written.

use std::sync::Arc;

use super::Stream;
use crate::{Context, Derivation};

impl Stream {
    /// Where the speaker is.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Says where the speaker is, until it is said again. Derivations carry it to their meanings.
    pub fn set_context(&mut self, mut context: Context) {
        context.transcript.clone_from(&self.context.transcript);
        if context != *self.context {
            self.context = Arc::new(context);
            self.read_again();
        }
    }

    /// Gives the text that the open utterance's tokens were cut from. Free text is then quoted
    /// from it with its own spacing, and a question mark in it counts though it is no token.
    pub fn set_transcript(&mut self, text: &str) {
        let text = Some(text).filter(|text| !text.is_empty());
        if text != self.context.transcript.as_deref() {
            Arc::make_mut(&mut self.context).transcript = text.map(str::to_owned);
        }
    }

    pub(super) fn in_context(&self, mut derivations: Vec<Derivation>) -> Vec<Derivation> {
        derivations.iter_mut().for_each(|it| it.context = self.context.clone());
        derivations
    }
}
