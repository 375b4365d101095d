//! How a listener treats what it hears.

use std::time::Duration;

/// Choices that shape a [`Listener`](super::Listener). Where one is `None`, the kind of input
/// decides: text is taken as it is written, and a recogniser's words are repaired.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Skip fillers and marks, and mend repeats and self-corrections.
    pub robust: Option<bool>,
    /// Cut unmarked input into sentences.
    pub cut: Option<bool>,
    /// When a stop ends the utterance.
    pub punctuation: Option<Punctuation>,
    /// A gap this long between the times of two words ends the utterance.
    pub silence: Option<Duration>,
    /// How many further hypotheses must agree with an edit before it is made.
    pub stabilise: u8,
    /// Give a partial after each change. On by default.
    pub partials: bool,
    /// Give partials the token's surprisal under the grammar's model. Trained weights always do.
    pub surprisal: bool,
    /// The most derivations in an event.
    pub best: usize,
    /// Fewer derivations are built where they would have more nodes than about this in all.
    pub nodes: usize,
    /// The most alternatives beside a hypothesis.
    pub alternatives: usize,
}

impl Options {
    /// The most derivations to build for this many tokens. A second shows whether any is left out.
    pub(crate) fn best_for(&self, tokens: usize) -> usize {
        self.best.min((self.nodes / tokens.max(1)).max(2))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            robust: None,
            cut: None,
            punctuation: None,
            silence: None,
            stabilise: 0,
            partials: true,
            surprisal: false,
            best: 1,
            nodes: usize::MAX,
            alternatives: 100,
        }
    }
}

/// When a full stop, question mark or exclamation mark ends the utterance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "protocol",
    derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema),
    serde(rename_all = "snake_case")
)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Punctuation {
    /// Nowhere
    Never,
    /// Where it completes a sentence
    Complete,
    /// Wherever it stands
    Always,
}
