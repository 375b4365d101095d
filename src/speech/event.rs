//! What a listener says.

use super::{Error, Timing};
use crate::derivation::Derivation;
use crate::meaning::Settled;
use crate::stream::{Final, Partial, Status};

/// A result of a [`Listener`](super::Listener).
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The open utterance has changed.
    Partial(Heard<Partial>),
    /// An utterance has ended.
    Final(Heard<Final>),
}

/// An utterance as it was heard, and what the parser made of it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Heard<T> {
    /// The parser's result, or why there is none. Its token indices count `words`.
    pub result: Result<T, Error>,
    /// Every token that was heard.
    pub tokens: Vec<String>,
    /// One for each token.
    pub timings: Vec<Timing>,
    /// The tokens that the parser was given.
    pub words: Vec<String>,
    /// For each of those, its index in `tokens`. A recogniser's stop has that of the word before it.
    pub kept: Vec<usize>,
    /// The indices of the other tokens, ascending, each with why it was left out.
    pub skipped: Vec<(usize, SkipReason)>,
    /// The tokens that were taken for words of names, ascending.
    pub mended: Vec<Mended>,
    /// The rank of the chosen hypothesis. The likeliest has rank 0.
    pub alternative: usize,
    /// The actions that are safe to carry out.
    pub settled: Settled,
    /// What ended the utterance, if the listener did.
    pub ended_by: Option<EndedBy>,
    /// On a final, for a recogniser's words and wherever the stabiliser is on.
    pub edit_overhead: Option<EditOverhead>,
    /// The indices of the tokens that no space stood before.
    pub(crate) glued: Vec<usize>,
    /// How many tokens can no longer be revoked.
    pub(crate) committed: usize,
    /// That of the last token, in bits.
    pub(crate) surprisal: Option<f64>,
    /// Bytes that were no word were dropped.
    pub(crate) had_junk: bool,
    /// For each token, whether no space came before it.
    pub(crate) attached: Vec<bool>,
    pub(crate) fragments: Vec<Fragment>,
}

/// A near miss in a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "protocol", derive(serde::Serialize, schemars::JsonSchema))]
#[non_exhaustive]
pub struct Mended {
    /// The index of the token that was misheard.
    pub token: usize,
    /// What the parser was given in its place.
    pub word: String,
    /// The name that it is part of, as it was defined.
    pub name: String,
}

/// A part of a failed utterance that parses alone.
#[derive(Debug)]
pub(crate) struct Fragment {
    /// Indices among all the tokens.
    pub tokens: Vec<usize>,
    pub status: Status,
    pub derivation: Derivation,
}

/// Why repair kept a token from the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "protocol",
    derive(serde::Serialize, schemars::JsonSchema),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum SkipReason {
    /// A hesitation.
    Filler,
    /// A recogniser's mark for another sound.
    NonSpeech,
    /// A recogniser's mark for speech that it could not make out.
    Unrecognised,
    /// The speaker said it twice.
    Repeat,
    /// The speaker took it back, or said so with it.
    Correction,
    /// A word that a recogniser made of silence.
    Stray,
    /// It was joined to the token before it, to mend a name.
    Mended,
}

/// What ended an utterance, where the input did not say so itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "protocol",
    derive(serde::Serialize, schemars::JsonSchema),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum EndedBy {
    /// A full stop, question mark or exclamation mark.
    Punctuation,
    /// A pause.
    Silence,
    /// The start of another sentence, or the limit on tokens.
    Cut,
    /// The connection was idle for too long.
    Idle,
    /// The program is stopping.
    Shutdown,
}

/// The share of additions and revocations that the final result did not need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "protocol", derive(serde::Serialize, schemars::JsonSchema))]
#[non_exhaustive]
pub struct EditOverhead {
    /// In the hypotheses as they came.
    pub input: f64,
    /// In the partials, after the stabiliser.
    pub output: f64,
}
