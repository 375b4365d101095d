//! What clients receive.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::delta::Edit;
use super::describe::Described;
use super::fault::{Code, Fault};
use super::graph::Graph;
use super::is_default;
use super::settings::{Limits, Settings};
use super::tree::Tree;
pub use crate::speech::{EditOverhead, EndedBy, Mended, SkipReason, Timing};

/// One line of JSON output.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(title = "Conjoin event")]
pub struct Event {
    #[serde(flatten)]
    pub body: Body,
    /// The `id` of the request that this answers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Value>,
    /// Absent for the connection's own stream.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream: Option<String>,
}

impl From<Fault> for Event {
    fn from(fault: Fault) -> Self {
        Self { body: Body::Error(fault), id: None, stream: None }
    }
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Body {
    Partial(Partial),
    Final(Final),
    Expected(Expected),
    /// The first `position` tokens can no longer be revoked.
    Committed {
        utterance: u64,
        position: usize,
    },
    /// The connection now has `count` words of its own in this grammar.
    Defined {
        count: usize,
        /// Fields, features and values that the grammar does not know.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        warnings: Vec<String>,
    },
    /// The stream has taken note of where its speaker is.
    Context {},
    Tree(Tree),
    Described(Described),
    /// The other forms of a word, sorted.
    Forms {
        words: Vec<String>,
    },
    Hello(Box<Hello>),
    Pong {},
    Opened(Settings),
    Closed {},
    Error(Fault),
}

/// The state of an open utterance.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Partial {
    /// Counts from 1 on each stream.
    pub utterance: u64,
    /// The tokens held so far.
    pub position: usize,
    pub status: Status,
    #[serde(flatten)]
    pub content: Content,
    /// How unexpected the last token was, in bits, where it is asked for or weights were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surprisal: Option<f64>,
    /// How many tokens can no longer be revoked.
    #[serde(skip_serializing_if = "is_default")]
    pub committed: usize,
    #[serde(flatten)]
    pub remarks: Remarks,
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Content {
    Whole(Snapshot),
    Delta {
        /// A JSON Patch to the utterance's last snapshot, which starts with three empty lists.
        edits: Vec<Edit>,
    },
}

/// Tokens and their derivations.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Snapshot {
    pub tokens: Vec<String>,
    /// One for each token, if any token has a time or a confidence.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub timings: Vec<Timing>,
    /// Best first.
    pub derivations: Vec<Graph>,
    /// One graph over all the tokens that the grammar does not derive. It is there when `derivations`
    /// is empty, or far less likely than it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approximate: Option<Box<Graph>>,
}

impl Snapshot {
    /// What a view shows: the derivations, with the approximate analysis in place of the first.
    pub fn shown(&self) -> impl Iterator<Item = ShownGraph<'_>> {
        let approximate = self.approximate.iter().map(|graph| (&**graph, true));
        let derivations = self.derivations.iter().skip(approximate.len());
        approximate.chain(derivations.map(|graph| (graph, false)))
    }
}

/// A graph, and whether it is approximate.
pub type ShownGraph<'a> = (&'a Graph, bool);

/// The result of an utterance.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Final {
    pub utterance: u64,
    pub status: FinalStatus,
    /// The number of derivations, in decimal.
    #[schemars(regex(pattern = "^[0-9]+$"))]
    pub count: String,
    #[serde(flatten)]
    pub snapshot: Snapshot,
    /// The parts of a failed utterance that parse alone, where repair is on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fragments: Vec<Fragment>,
    /// Absent where the input itself ended the utterance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_by: Option<EndedBy>,
    /// For recognisers' formats, and wherever the stabiliser is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edit_overhead: Option<EditOverhead>,
    /// Only for the command's CoNLL-U.
    #[serde(skip)]
    pub source: Box<super::source::Source>,
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// What partials and finals say only when something is out of the ordinary.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Remarks {
    /// Present, and false, where derivations may have been lost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<bool>,
    /// The limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Code>,
    /// Derivations that were asked for may have been left out, to keep within `event_bytes`.
    #[serde(skip_serializing_if = "is_default")]
    pub truncated: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    /// The rank of the chosen hypothesis, where it was not the likeliest, which has rank 0.
    #[serde(skip_serializing_if = "is_default")]
    pub alternative: usize,
    /// The tokens that repair has kept from the parser.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<Skipped>,
    /// The tokens that repair has taken for words of names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mended: Vec<Mended>,
    #[serde(flatten)]
    pub actions: Actions,
}

impl Remarks {
    pub fn failed(reason: Reason) -> Self {
        let failure = Failure { reason, token: None, word: None, expected: None, message: None };
        Self { failure: Some(failure), ..Self::default() }
    }
}

/// Where a grammar's meanings are lists of actions, those that are safe to carry out.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Actions {
    /// The actions that no continuation can change, in spoken order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub settled: Vec<Value>,
    /// How many of them the utterance's last event had too. The others are new.
    #[serde(skip_serializing_if = "is_default")]
    pub kept: usize,
    /// How many of the last event's settled actions, after the kept ones, no longer hold.
    #[serde(skip_serializing_if = "is_default")]
    pub undone: usize,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct Skipped {
    /// The token's index.
    pub token: usize,
    pub text: String,
    pub reason: SkipReason,
}

/// Words that parse alone. They have no meaning, and are not to be acted on.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Fragment {
    /// Their indices.
    pub tokens: Vec<usize>,
    pub text: String,
    pub status: Status,
    pub derivation: Graph,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The tokens may be continued.
    Viable,
    /// They are also a whole sentence now.
    Complete,
    /// No sentence starts with them.
    Dead,
}

impl From<crate::Status> for Status {
    fn from(status: crate::Status) -> Self {
        match status {
            crate::Status::Complete => Self::Complete,
            crate::Status::Dead => Self::Dead,
            crate::Status::Viable => Self::Viable,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FinalStatus {
    /// The utterance has a derivation.
    Complete,
    /// It has none.
    Failed,
    /// It has one once some input is skipped or mended.
    Repaired,
    /// None was found, but a limit may have lost some.
    Limit,
}

/// What may come next.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Expected {
    /// The likeliest first under a model, or else sorted.
    pub words: Vec<String>,
    /// Open classes, any member of which may come next.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<String>,
    /// The utterance may end here.
    pub end: bool,
    /// More words may come next than are listed.
    #[serde(skip_serializing_if = "is_default")]
    pub truncated: bool,
}

impl From<crate::Expected> for Expected {
    fn from(expected: crate::Expected) -> Self {
        let crate::Expected { words, classes, end, truncated, .. } = expected;
        Self { words, classes, end, truncated }
    }
}

/// Where and why tokens have no derivation.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Failure {
    pub reason: Reason,
    /// The index of the token at which the prefix died.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<usize>,
    /// That token.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub word: Option<String>,
    /// A sample of what could have stood there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected: Option<Expected>,
    /// Why it was refused, in words for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    UnknownWord,
    UnexpectedWord,
    UnexpectedEnd,
    /// It parses, but is not to be acted on.
    Refused,
    /// A word was left out, since it could not be read.
    UnreadableWord,
    /// A fault in the parser cost this utterance.
    Internal,
}

impl Failure {
    /// `kept` are the indices of the tokens that the parser was given.
    pub fn new(failure: crate::Failure, kept: &[usize], tokens: &[String]) -> Self {
        let mut why = None;
        let (reason, token, expected) = match failure {
            crate::Failure::Refused { message } => {
                why = Some(message);
                (Reason::Refused, None, None)
            }
            crate::Failure::UnknownWord { token, .. } => (Reason::UnknownWord, Some(token), None),
            crate::Failure::UnexpectedWord { token, expected, .. } => {
                (Reason::UnexpectedWord, Some(token), Some(expected.into()))
            }
            crate::Failure::UnexpectedEnd { expected, .. } => {
                (Reason::UnexpectedEnd, None, Some(expected.into()))
            }
        };
        let token = token.and_then(|index| kept.get(index).copied());
        let word = token.and_then(|index| tokens.get(index).cloned());
        Self { reason, token, word, expected, message: why }
    }
}

/// What this program offers.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Hello {
    /// The program's version.
    pub version: &'static str,
    /// The protocol's version.
    pub protocol: u32,
    /// The names that `open` takes.
    pub grammars: Vec<String>,
    /// The choices of a stream that makes none.
    pub defaults: Settings,
    pub limits: Limits,
}
