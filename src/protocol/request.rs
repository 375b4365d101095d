//! What clients send.

use std::collections::{BTreeMap, HashSet};

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::event::Timing;
use super::settings::{Adjunction, Emit, Format, Punctuation, Settings};
use crate::{Context, Definition, Parser};

/// The `op` of each [`Request`].
pub const OPS: &[&str] = &[
    "token",
    "revoke",
    "hypothesis",
    "commit",
    "end",
    "expect",
    "define",
    "context",
    "reject",
    "require",
    "tree",
    "describe",
    "forms",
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
    /// Says where this stream's speaker is, until it is said again. What is left out is unknown.
    Context { area: Option<String>, floor: Option<String> },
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
    /// Asks for the grammar's categories, and the names that are defined.
    Describe {},
    /// Asks for the other forms of a word.
    Forms { word: String },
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
    /// Other words for the same thing.
    aliases: Option<Vec<String>>,
    #[serde(flatten)]
    #[schemars(skip)]
    unknown: BTreeMap<String, IgnoredAny>,
}

/// The most warnings about one list of entries.
const MOST_WARNINGS: usize = 20;

/// Entries as definitions, and the fields in them that mean nothing.
pub struct Entries {
    pub definitions: Vec<Definition>,
    /// Each with the index of its entry.
    unknown: Vec<(usize, String)>,
}

impl From<Vec<Entry>> for Entries {
    fn from(entries: Vec<Entry>) -> Self {
        let fields = entries
            .iter()
            .enumerate()
            .flat_map(|(index, entry)| entry.unknown.keys().map(move |it| (index, it.clone())));
        Self {
            unknown: fields.collect(),
            definitions: entries.into_iter().map(Into::into).collect(),
        }
    }
}

impl Entries {
    /// What is probably a slip. Each kind is named once, with the first entry that has it.
    pub fn warnings(&self, parser: &Parser) -> Vec<String> {
        let fields = self.unknown.iter().map(|(index, field)| {
            (
                *index,
                format!("an entry has no field `{field}`; it has class, text, features, aliases"),
            )
        });
        let features = self.definitions.iter().enumerate().flat_map(|(index, definition)| {
            parser.warnings_for(definition).into_iter().map(move |warning| (index, warning))
        });
        let mut seen = HashSet::new();
        let new = fields.chain(features).filter(|(_, warning)| seen.insert(warning.clone()));
        let placed = |(index, warning): (usize, String)| {
            format!("entry {} ({:?}): {warning}", index + 1, self.definitions[index].text)
        };
        new.take(MOST_WARNINGS).map(placed).collect()
    }
}

/// A context with the fields that are given and not blank.
pub fn context(area: Option<String>, floor: Option<String>) -> Context {
    let fields = [("area", area), ("floor", floor)].into_iter();
    let given =
        fields.filter_map(|(name, value)| Some((name, value.filter(|it| !it.trim().is_empty())?)));
    given.fold(Context::default(), |context, (name, value)| context.with(name, value))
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
    fn from(Entry { class, text, features, aliases, .. }: Entry) -> Self {
        let add = |definition: Self, (path, value): (String, Atom)| match value {
            Atom::Text(text) => definition.with_feature(path, text),
            Atom::Number(number) => definition.with_feature(path, number.to_string()),
            Atom::Flag(flag) => definition.with_feature(path, flag.to_string()),
            Atom::Null => definition,
        };
        let definition = Self { aliases: aliases.unwrap_or_default(), ..Self::new(class, text) };
        features.into_iter().flatten().fold(definition, add)
    }
}

/// One file of a grammar. The first may include the others.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(rename = "GrammarFile")]
pub struct File {
    /// One that ends in `.json`, `.yaml` or `.yml` holds templates.
    pub name: String,
    pub text: String,
}

/// A choice that is left out is as on the command line.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(!deny_unknown_fields, inline)]
pub struct Open {
    /// One of the names that `hello` lists.
    grammar: Option<String>,
    /// The text of a grammar, in place of a name. Not for a named stream.
    pub files: Option<Vec<File>>,
    emit: Option<Emit>,
    /// The most derivations in an event.
    best: Option<usize>,
    /// The most orders of scope tried for each derivation. With 1 it has only its `meaning`.
    readings: Option<std::num::NonZeroUsize>,
    /// Adds the derived tree to each derivation.
    derived: Option<bool>,
    /// Adds to each derivation its conjuncts as sentences.
    clauses: Option<bool>,
    /// Adds to each derivation the dependencies between its tokens.
    arcs: Option<bool>,
    /// Adds to meanings what the grammar marks as details, such as tense and number.
    details: Option<bool>,
    /// Shows derivations with the same meaning once.
    merge: Option<bool>,
    adjunction: Option<Adjunction>,
    coordination: Option<bool>,
    features: Option<bool>,
    /// Give an approximate analysis where the grammar derives nothing likely.
    approximate: Option<bool>,
    /// Ranks by the grammar's model, if it has one.
    model: Option<bool>,
    /// The analyses that the model keeps for each token. Fewer is faster.
    beam: Option<std::num::NonZeroU8>,
    /// Adds the token's surprisal to each partial, if there is a model.
    surprisal: Option<bool>,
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
            readings: self.readings.or(defaults.readings),
            derived: self.derived.unwrap_or(defaults.derived),
            clauses: self.clauses.unwrap_or(defaults.clauses),
            arcs: self.arcs.unwrap_or(defaults.arcs),
            details: self.details.unwrap_or(defaults.details),
            dependencies: defaults.dependencies,
            explain: defaults.explain,
            meanings: defaults.meanings,
            context: defaults.context,
            merge: self.merge.unwrap_or(defaults.merge),
            adjunction: self.adjunction.or(defaults.adjunction),
            coordination: self.coordination.unwrap_or(defaults.coordination),
            features: self.features.unwrap_or(defaults.features),
            approximate: self.approximate.unwrap_or(defaults.approximate),
            model: self.model.unwrap_or(defaults.model),
            beam: self.beam.unwrap_or(defaults.beam),
            surprisal: self.surprisal.unwrap_or(defaults.surprisal),
            start: self.start.or(defaults.start),
            punctuation: self.punctuation.or(defaults.punctuation),
            cut: self.cut.or(defaults.cut),
            robust: self.robust.or(defaults.robust),
            silence_ms: self.silence_ms.unwrap_or(defaults.silence_ms),
            stabilise: self.stabilise.unwrap_or(defaults.stabilise),
        }
    }
}
