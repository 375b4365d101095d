//! What a listener can refuse or lose.

use crate::stream::StreamError;

/// Input that a listener refused, or why an utterance has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The stream refused it.
    #[error(transparent)]
    Stream(#[from] StreamError),
    /// It would change tokens that are committed, of which there are this many.
    #[error("the first {0} tokens are committed")]
    Committed(usize),
    /// More tokens were committed than the utterance has.
    #[error("cannot commit {asked} tokens: the utterance has {held}")]
    #[non_exhaustive]
    CommitTooFar {
        /// How many were to be committed.
        asked: usize,
        /// How many there are.
        held: usize,
    },
    /// There are more alternatives than [`Options::alternatives`](super::Options), given here.
    #[error("a hypothesis can have at most {0} alternatives")]
    TooManyAlternatives(usize),
    /// An attachment names a token that the parser was not given.
    #[error("the parser holds no token {0}")]
    UnknownToken(usize),
    /// An attachment names a node that no derivation has.
    #[error("no node with a word of its own has the id {0:?}")]
    UnknownNode(String),
    /// A word was left out, since it could not be read.
    #[error("a word could not be read")]
    UnreadableWord,
    /// A word was left out, since it was longer than a line may be.
    #[error("a word was too long to read")]
    OverlongWord,
    /// The recogniser sent an error, with this message.
    #[error("the recogniser reports an error: {0}")]
    Recogniser(String),
    /// The daemon ran short of memory, and this was among the largest utterances.
    #[error("the daemon has no memory left for this utterance")]
    OutOfMemory,
    /// The parser panicked. The next utterance starts afresh.
    #[error("a fault in the parser has cost this utterance")]
    Internal,
}
