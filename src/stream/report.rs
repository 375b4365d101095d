//! What a stream says about an utterance.

use crate::derivation::{Approximate, Derivation};

/// Where the tokens so far stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// They may be continued.
    Viable,
    /// They are also a whole sentence now.
    Complete,
    /// No sentence starts with them.
    Dead,
}

/// How an utterance ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FinalStatus {
    /// It has a derivation.
    Complete,
    /// It has none.
    Failed,
    /// None was found, but a limit may have lost some.
    Limit,
}

/// A bound in [`Limits`](crate::Limits) that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The work for one token.
    Work,
    /// The memory of the chart.
    Chart,
}

/// Counts of a stream's work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Chart items that were made.
    pub items: u64,
    /// Operations on feature structures that were worked out rather than remembered.
    pub unifications: u64,
    /// Inference steps, as [`Limits::work`](crate::Limits) counts them.
    pub work: u64,
}

/// Why tokens have no derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// The prefix died at a word that the grammar does not have.
    #[non_exhaustive]
    UnknownWord {
        /// The token's index.
        token: usize,
    },
    /// The prefix died at a word that cannot stand there.
    #[non_exhaustive]
    UnexpectedWord {
        /// The token's index.
        token: usize,
        /// A sample of what could have stood there.
        expected: Expected,
    },
    /// The utterance ended before the sentence did.
    #[non_exhaustive]
    UnexpectedEnd {
        /// A sample of what could have come next.
        expected: Expected,
    },
    /// The tokens parse, but are not to be acted on. Only a [listener](crate::speech) says so.
    #[non_exhaustive]
    Refused {
        /// Why, in words for people.
        message: String,
    },
}

/// The state of an utterance that is still open.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partial {
    /// Where the tokens stand.
    pub status: Status,
    /// Best first. They are whole derivations where the status is [`Status::Complete`].
    pub derivations: Vec<Derivation>,
    /// There when `derivations` is empty, or far less likely than this.
    pub approximate: Option<Approximate>,
    /// A fault of the parser, which has cost the derivations.
    pub error: Option<StreamError>,
    /// False where a limit may have lost derivations.
    pub exact: bool,
    /// The limit that made it inexact.
    pub limit: Option<Limit>,
    /// Why the status is [`Status::Dead`].
    pub failure: Option<Failure>,
}

/// The result of an utterance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Final {
    /// Its tokens.
    pub tokens: Vec<String>,
    /// How it ended.
    pub status: FinalStatus,
    /// The number of derivations, in decimal, since it outgrows every integer type.
    pub count: String,
    /// Best first.
    pub derivations: Vec<Derivation>,
    /// There when `derivations` is empty, or far less likely than this.
    pub approximate: Option<Approximate>,
    /// A fault of the parser, which has cost the derivations.
    pub error: Option<StreamError>,
    /// False where a limit may have lost derivations.
    pub exact: bool,
    /// The limit that made it inexact.
    pub limit: Option<Limit>,
    /// Why the status is [`FinalStatus::Failed`].
    pub failure: Option<Failure>,
}

/// What may come next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expected {
    /// Tokens that leave the prefix alive: the likeliest first under a model, or else sorted.
    pub words: Vec<String>,
    /// Open classes whose members do, sorted.
    pub classes: Vec<String>,
    /// The utterance may end here.
    pub end: bool,
    /// More words may come next than are listed.
    pub truncated: bool,
}

/// A request that a stream refused or could not answer. The stream is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// The chart holds a derivation that cannot be turned into a graph.
    #[error("a derivation could not be built; this is a fault in the parser")]
    UnbuildableDerivation,
    /// A derivation has so many trees without words that it was not built.
    #[error("a derivation is too large to build")]
    DerivationTooLarge,
    /// The token has no characters.
    #[error("a token cannot be empty")]
    EmptyToken,
    /// The token is longer than [`Limits::token_bytes`](crate::Limits), given here.
    #[error("a token can have at most {0} bytes")]
    TokenTooLong(usize),
    /// The utterance would be longer than [`Limits::tokens`](crate::Limits), given here.
    #[error("an utterance can have at most {0} tokens")]
    TooManyTokens(usize),
    /// More tokens were revoked than the utterance has.
    #[error("cannot revoke {asked} tokens: the utterance has {held}")]
    #[non_exhaustive]
    RevokeTooFar {
        /// How many were to be revoked.
        asked: usize,
        /// How many there are.
        held: usize,
    },
    /// An attachment names a token that the utterance does not have.
    #[error("there is no token {token}: the utterance has {held}, numbered from 0")]
    #[non_exhaustive]
    NoSuchToken {
        /// The index that was named.
        token: usize,
        /// How many tokens there are.
        held: usize,
    },
    /// More attachments would be rejected, or required, than an utterance may have tokens.
    #[error("at most {0} attachments can be rejected, and as many required")]
    TooManyConstraints(usize),
    /// There would be more definitions than [`Limits::definitions`](crate::Limits), given here.
    #[error("a stream can have at most {0} defined words")]
    TooManyDefinitions(usize),
    /// A definition names no open class of the grammar.
    #[error("entry {}: the grammar has no open class `{class}`; it has {}", index + 1, if known.is_empty() { "none".to_owned() } else { known.join(", ") })]
    #[non_exhaustive]
    UnknownClass {
        /// The definition's index.
        index: usize,
        /// The class that it names.
        class: String,
        /// The grammar's classes.
        known: Vec<String>,
    },
    /// A definition has no words, or is longer than a token may be.
    #[error("entry {}: it needs a word, and can have at most {bytes} bytes with its features", index + 1)]
    #[non_exhaustive]
    BadDefinition {
        /// The definition's index.
        index: usize,
        /// [`Limits::token_bytes`](crate::Limits).
        bytes: usize,
    },
}
