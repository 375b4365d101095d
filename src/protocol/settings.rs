//! What a client may choose, and the limits within which it chooses.

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How input is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// `json` if the first line starts with `{`, else `text`
    Auto,
    /// Words; a newline ends the utterance
    Text,
    /// One request a line
    Json,
    /// One token a line, and after a tab its tag; a blank line ends the utterance
    #[value(alias = "token", alias = "lines", alias = "vertical")]
    Tokens,
    /// CoNLL-U, of which the forms and tags are read
    #[value(alias = "conll-u")]
    Conllu,
    /// Vosk's results
    Vosk,
    /// The output of whisper.cpp's `stream`
    WhisperCpp,
    /// The lines of whisper_streaming or its server
    WhisperStreaming,
    /// sherpa-onnx's streaming results
    Sherpa,
    /// Deepgram's live messages
    Deepgram,
    /// Amazon Transcribe's streaming events
    Aws,
}

/// Which events are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Emit {
    /// An event a token, then the final
    Partial,
    /// The same, with edits in place of whole graphs
    Delta,
    /// Only the final
    Final,
}

/// What may adjoin at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Adjunction {
    /// At most one auxiliary tree
    Standard,
    /// Any number of modifiers, and one predicative tree outermost
    Extended,
    /// Intersective modifiers attach side by side, scopal trees stack
    Mixed,
}

impl From<Adjunction> for conjoin::Adjunction {
    fn from(mode: Adjunction) -> Self {
        match mode {
            Adjunction::Standard => Self::Standard,
            Adjunction::Extended => Self::Extended,
            Adjunction::Mixed => Self::Mixed,
        }
    }
}

/// When a full stop, question mark or exclamation mark ends the utterance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Punctuation {
    Never,
    /// Where it completes a sentence
    Complete,
    Always,
}

/// The choices in force on a stream.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Settings {
    pub grammar: String,
    pub emit: Emit,
    pub best: usize,
    pub derived: bool,
    pub merge: bool,
    /// Only for the command's CoNLL-U.
    #[serde(skip)]
    pub dependencies: bool,
    /// Absent where the grammar decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adjunction: Option<Adjunction>,
    pub coordination: bool,
    pub features: bool,
    /// Absent where the grammar decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// Absent where the input format decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub punctuation: Option<Punctuation>,
    /// Absent where the input format decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<bool>,
    /// Absent where the input format decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub robust: Option<bool>,
    pub silence_ms: u32,
    pub stabilise: u8,
}

/// All that a grammar is compiled with.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub options: conjoin::Options,
    pub meaning: conjoin::meaning::Limits,
}

impl Settings {
    pub fn recipe(&self, limits: &Limits) -> Recipe {
        let Recipe { mut options, mut meaning } = Recipe::default();
        meaning.steps = limits.meaning_steps;
        meaning.depth = limits.meaning_depth;
        meaning.readings = limits.readings;
        options.adjunction = self.adjunction.map(Into::into);
        options.coordination = self.coordination;
        options.features = self.features;
        options.start.clone_from(&self.start);
        options.limits.tokens = limits.tokens;
        options.limits.token_bytes = limits.token_bytes;
        options.limits.work = limits.work;
        options.limits.chart_bytes = limits.chart_bytes;
        options.limits.gap_depth = limits.gap_depth;
        options.limits.remnants = limits.remnants;
        options.limits.definitions = limits.definitions;
        Recipe { options, meaning }
    }
}

/// The limits in force. Each is set by the flag `--max-` and its name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Limits {
    pub tokens: usize,
    pub token_bytes: usize,
    pub work: usize,
    pub chart_bytes: usize,
    pub gap_depth: usize,
    pub remnants: usize,
    pub definitions: usize,
    pub meaning_steps: usize,
    pub meaning_depth: usize,
    pub readings: usize,
    pub line_bytes: usize,
    pub json_depth: usize,
    pub best: usize,
    pub alternatives: usize,
    pub streams: usize,
    pub variants: usize,
    /// Only from the daemon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connections: Option<usize>,
    /// Only from the daemon, and only if it closes idle connections.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle_seconds: Option<u32>,
}
