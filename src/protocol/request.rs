//! What clients send.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::event::Timing;
use super::settings::{Adjunction, Emit, Format, Punctuation, Settings};
use crate::Definition;

/// The `op` of each [`Request`].
pub const OPS: &[&str] = &[
    "token",
    "revoke",
    "hypothesis",
    "commit",
    "end",
    "expect",
    "define",
    "reject",
    "require",
    "tree",
    "hello",
    "ping",
    "open",
    "close",
];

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
        /// A part of speech, which narrows the token's trees.
        tag: Option<String>,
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
        /// Lists only the words that start with this, in any letter case.
        #[serde(default)]
        prefix: String,
    },
    /// Adds the connection's own words to open classes of the grammar.
    Define {
        entries: Vec<Entry>,
        /// Drops the earlier ones.
        #[serde(default)]
        replace: bool,
    },
    /// Keeps only the derivations of this utterance that lack an attachment.
    Reject(Link),
    /// Keeps only those that have it.
    Require(Link),
    /// Asks for an elementary tree.
    Tree {
        name: String,
        /// Adds the features that this word gives the tree.
        word: Option<String>,
    },
    /// Asks for versions, grammars and limits.
    Hello {
        /// The shared secret, where the daemon has one.
        secret: Option<String>,
    },
    /// Changes nothing. Its reply follows those of all earlier requests.
    Ping {},
    /// Opens a stream, or sets one up anew between utterances.
    Open(Box<Open>),
    /// Ends a stream's open utterance and frees the stream.
    Close {},
}

/// An edge between two nodes, in either direction.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(inline)]
pub struct Link {
    pub parent: LinkEnd,
    pub child: LinkEnd,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a node is named by its id, or by the index of its first token")]
pub enum LinkEnd {
    /// The index of a node's first token.
    Token(usize),
    /// A node's id.
    Node(String),
}

/// A name of one or more words.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct Entry {
    /// An open class of the grammar.
    class: String,
    text: String,
    /// Paths, such as `agr.num`, with their values.
    features: Option<BTreeMap<String, Atom>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a feature's value is a string, a number, a boolean or null")]
enum Atom {
    Text(String),
    Number(serde_json::Number),
    Flag(bool),
    /// The feature is left out.
    Null,
}

impl From<Entry> for Definition {
    fn from(Entry { class, text, features }: Entry) -> Self {
        let add = |definition: Self, (path, value): (String, Atom)| match value {
            Atom::Text(text) => definition.with_feature(path, text),
            Atom::Number(number) => definition.with_feature(path, number.to_string()),
            Atom::Flag(flag) => definition.with_feature(path, flag.to_string()),
            Atom::Null => definition,
        };
        features.into_iter().flatten().fold(Self::new(class, text), add)
    }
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
    /// Shows derivations with the same meaning once.
    merge: Option<bool>,
    adjunction: Option<Adjunction>,
    coordination: Option<bool>,
    features: Option<bool>,
    /// The category of a whole utterance.
    start: Option<String>,
    punctuation: Option<Punctuation>,
    /// Cuts unmarked input into sentences.
    cut: Option<bool>,
    /// Skips fillers and marks, and mends repeats and self-corrections.
    robust: Option<bool>,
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
            dependencies: defaults.dependencies,
            merge: self.merge.unwrap_or(defaults.merge),
            adjunction: self.adjunction.or(defaults.adjunction),
            coordination: self.coordination.unwrap_or(defaults.coordination),
            features: self.features.unwrap_or(defaults.features),
            start: self.start.or(defaults.start),
            punctuation: self.punctuation.or(defaults.punctuation),
            cut: self.cut.or(defaults.cut),
            robust: self.robust.or(defaults.robust),
            silence_ms: self.silence_ms.unwrap_or(defaults.silence_ms),
            stabilise: self.stabilise.unwrap_or(defaults.stabilise),
        }
    }
}
