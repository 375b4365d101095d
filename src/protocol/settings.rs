//! What a client may choose, and the limits within which it chooses.

use std::num::{NonZeroU8, NonZeroUsize};
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::score::model::DEFAULT_WIDTH;
use crate::speech;
pub use crate::speech::Punctuation;

/// The analyses that a model keeps for each token, unless a client chooses.
pub const DEFAULT_BEAM: NonZeroU8 = NonZeroU8::new(DEFAULT_WIDTH as u8).unwrap();

/// A node and its edge take at least about this many bytes of an event.
const BYTES_PER_NODE: usize = 100;

/// To merge, this many derivations are looked at for each that is to be shown.
const MERGED_PER_GRAPH: usize = 32;

/// How input is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// `json` if the first line starts with `{`, else `text`
    Auto,
    /// Words; a newline ends the utterance
    Text,
    /// One request a line
    Json,
    /// One token a line, and after a tab its tag; a blank line ends the utterance
    #[cfg_attr(feature = "cli", value(alias = "token", alias = "lines", alias = "vertical"))]
    Tokens,
    /// CoNLL-U, of which the forms and tags are read
    #[cfg_attr(feature = "cli", value(alias = "conll-u"))]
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
    /// The lines of SimulStreaming or its server, as JSON or text
    Simulstreaming,
    /// The transcription events of OpenAI's Realtime API
    Openai,
}

/// Which events are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Adjunction {
    /// At most one auxiliary tree
    Standard,
    /// Any number of modifiers, and one predicative tree outermost
    Extended,
    /// Intersective modifiers attach side by side, scopal trees stack
    Mixed,
}

impl From<Adjunction> for crate::Adjunction {
    fn from(mode: Adjunction) -> Self {
        match mode {
            Adjunction::Standard => Self::Standard,
            Adjunction::Extended => Self::Extended,
            Adjunction::Mixed => Self::Mixed,
        }
    }
}

/// The choices in force on a stream.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Settings {
    pub grammar: String,
    pub emit: Emit,
    pub best: usize,
    /// Absent where the limit decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readings: Option<NonZeroUsize>,
    pub derived: bool,
    pub clauses: bool,
    pub arcs: bool,
    pub details: bool,
    pub merge: bool,
    /// Only for the command's CoNLL-U.
    #[serde(skip)]
    pub dependencies: bool,
    /// Off for the command's CoNLL-U, which does not say why an utterance failed.
    #[serde(skip)]
    pub explain: bool,
    /// Off for the command's views that show no meaning.
    #[serde(skip)]
    pub meanings: bool,
    /// Where the speaker is. It outlasts an `open`.
    #[serde(skip)]
    pub context: crate::Context,
    /// Absent where the grammar decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adjunction: Option<Adjunction>,
    pub coordination: bool,
    pub features: bool,
    pub approximate: bool,
    pub model: bool,
    pub beam: NonZeroU8,
    pub surprisal: bool,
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
    pub options: crate::Options,
    pub meaning: crate::meaning::Limits,
}

impl Recipe {
    /// Without the choices that need no compiling, so that streams which differ in those share a variant.
    pub(crate) fn compiled_part(&self) -> Self {
        let (mut recipe, usual) = (self.clone(), crate::Options::default());
        (recipe.options.beam, recipe.options.approximate) = (usual.beam, usual.approximate);
        recipe
    }
}

impl Settings {
    /// The choices of a client that makes none.
    pub fn new(grammar: &str) -> Self {
        Self {
            grammar: grammar.to_owned(),
            emit: Emit::Partial,
            best: 1,
            readings: None,
            derived: false,
            clauses: false,
            arcs: false,
            details: false,
            merge: false,
            dependencies: false,
            explain: true,
            meanings: true,
            context: Default::default(),
            adjunction: None,
            coordination: true,
            features: true,
            approximate: true,
            model: true,
            beam: DEFAULT_BEAM,
            surprisal: false,
            start: None,
            punctuation: None,
            cut: None,
            robust: None,
            silence_ms: 0,
            stabilise: 0,
        }
    }

    pub(crate) fn silence(&self) -> Option<Duration> {
        (self.silence_ms > 0).then(|| Duration::from_millis(self.silence_ms.into()))
    }

    pub(crate) fn listening(&self, limits: &Limits, has_meanings: bool) -> speech::Options {
        speech::Options {
            robust: self.robust,
            cut: self.cut,
            punctuation: self.punctuation,
            silence: self.silence(),
            stabilise: self.stabilise,
            surprisal: self.surprisal,
            partials: self.emit != Emit::Final,
            best: match self.merge && has_meanings {
                true => self.best.saturating_mul(MERGED_PER_GRAPH).min(limits.best),
                false => self.best,
            },
            nodes: limits.event_bytes / BYTES_PER_NODE,
            alternatives: limits.alternatives,
        }
    }

    pub fn recipe(&self, limits: &Limits) -> Recipe {
        let Recipe { mut options, mut meaning } = Recipe::default();
        meaning.steps = limits.meaning_steps;
        meaning.depth = limits.meaning_depth;
        meaning.readings = limits.readings;
        options.adjunction = self.adjunction.map(Into::into);
        options.coordination = self.coordination;
        options.features = self.features;
        options.approximate = self.approximate;
        options.model = self.model;
        options.explain = self.explain;
        options.beam = self.beam.get().into();
        options.start.clone_from(&self.start);
        options.limits.tokens = limits.tokens;
        options.limits.token_bytes = limits.token_bytes;
        options.limits.work = limits.work;
        options.limits.chart_bytes = limits.chart_bytes;
        options.limits.gap_depth = limits.gap_depth;
        options.limits.remnants = limits.remnants;
        options.limits.clauses = limits.clauses;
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
    pub clauses: usize,
    pub definitions: usize,
    pub meaning_steps: usize,
    pub meaning_depth: usize,
    pub readings: usize,
    pub event_bytes: usize,
    pub line_bytes: usize,
    pub json_depth: usize,
    pub best: usize,
    pub alternatives: usize,
    pub streams: usize,
    pub variants: usize,
    pub grammar_bytes: usize,
    /// Only from the daemon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connections: Option<usize>,
    /// Only from the daemon, and only if it closes idle connections.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle_seconds: Option<u32>,
}

impl Default for Limits {
    fn default() -> Self {
        let (parser, meaning) = (crate::Limits::default(), crate::meaning::Limits::default());
        Self {
            tokens: parser.tokens,
            token_bytes: parser.token_bytes,
            work: parser.work,
            chart_bytes: parser.chart_bytes,
            gap_depth: parser.gap_depth,
            remnants: parser.remnants,
            clauses: parser.clauses,
            definitions: parser.definitions,
            meaning_steps: meaning.steps,
            meaning_depth: meaning.depth,
            readings: meaning.readings,
            event_bytes: 16 << 20,
            line_bytes: 4 << 20,
            json_depth: 32,
            best: 10_000,
            alternatives: speech::Options::default().alternatives,
            streams: 64,
            variants: 16,
            grammar_bytes: 0,
            connections: None,
            idle_seconds: None,
        }
    }
}
