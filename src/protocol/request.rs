//! What clients send.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::event::Timing;
use super::settings::{Adjunction, Emit, Format, Punctuation, Settings};

/// The `op` of each [`Request`].
pub const OPS: [&str; 9] =
    ["token", "revoke", "hypothesis", "commit", "end", "expect", "hello", "open", "close"];

/// One line of JSON input.
#[derive(Debug, JsonSchema)]
#[schemars(title = "Conjoin request")]
#[expect(dead_code, reason = "only its schema is used: a line is read in parts, to echo its id")]
pub struct RequestLine {
    #[serde(flatten)]
    request: Request,
    /// Any value. The replies echo it.
    id: Option<Value>,
    /// A stream that `open` has named. Without it, the connection's own stream.
    stream: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum Request {
    /// Adds exactly one token.
    Token {
        text: String,
        #[serde(flatten)]
        timing: Timing,
    },
    /// Takes back the last tokens.
    Revoke {
        /// How many. The default is 1.
        count: Option<usize>,
    },
    /// Gives the whole utterance so far.
    Hypothesis {
        text: String,
        /// Less likely hypotheses, best first. The first that parses is chosen.
        #[serde(default)]
        alternatives: Vec<String>,
    },
    /// Fixes tokens against revoking.
    Commit {
        /// How many tokens from the utterance's start. The default is all.
        position: Option<usize>,
    },
    /// Ends the utterance.
    End {},
    /// Asks what may come next.
    Expect {
        /// The most words to list. The default is 10,000.
        limit: Option<usize>,
    },
    /// Asks for versions, grammars and limits.
    Hello {
        /// The shared secret, where the daemon has one.
        secret: Option<String>,
    },
    /// Opens a stream, or sets one up anew between utterances.
    Open(Box<Open>),
    /// Ends a stream's open utterance and frees the stream.
    Close {},
}

/// A choice that is left out is as on the command line.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(!deny_unknown_fields, inline)]
pub struct Open {
    /// One of the names that `hello` lists.
    grammar: Option<String>,
    emit: Option<Emit>,
    /// The most derivations in an event.
    best: Option<usize>,
    /// Adds the derived tree to each derivation.
    derived: Option<bool>,
    adjunction: Option<Adjunction>,
    coordination: Option<bool>,
    features: Option<bool>,
    /// The category of a whole utterance.
    start: Option<String>,
    punctuation: Option<Punctuation>,
    /// Cuts unmarked input into sentences.
    cut: Option<bool>,
    /// The pause that ends an utterance, or 0 for none.
    silence_ms: Option<u32>,
    /// How many further hypotheses must agree with an edit before it is made.
    stabilise: Option<u8>,
    /// The format of the rest of the connection's input. Not for a named stream.
    pub input: Option<Format>,
}

impl Open {
    pub fn over(self, defaults: &Settings) -> Settings {
        let defaults = defaults.clone();
        Settings {
            grammar: self.grammar.unwrap_or(defaults.grammar),
            emit: self.emit.unwrap_or(defaults.emit),
            best: self.best.unwrap_or(defaults.best),
            derived: self.derived.unwrap_or(defaults.derived),
            adjunction: self.adjunction.or(defaults.adjunction),
            coordination: self.coordination.unwrap_or(defaults.coordination),
            features: self.features.unwrap_or(defaults.features),
            start: self.start.or(defaults.start),
            punctuation: self.punctuation.or(defaults.punctuation),
            cut: self.cut.or(defaults.cut),
            silence_ms: self.silence_ms.unwrap_or(defaults.silence_ms),
            stabilise: self.stabilise.unwrap_or(defaults.stabilise),
        }
    }
}
