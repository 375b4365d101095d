//! The options of `parse` and `serve`, some of which other commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum, value_parser};
use conjoin::Grammar;
use conjoin::protocol::settings::{Adjunction, Emit, Format, Limits, Punctuation};
use encoding_rs::Encoding;

use super::view::{Style, Subject};
use crate::server::{Address, Desk};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum When {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct ParseArgs {
    /// Files to read in turn; `-` or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Threads that parse a file [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = between(1, 1024))]
    pub jobs: Option<usize>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(mut_arg("grammars", |grammar| grammar.default_values(Grammar::built_in_names())))]
pub struct ServeArgs {
    /// HOST:PORT, a port on loopback, or unix:PATH; may be repeated [default: 127.0.0.1:7460]
    #[arg(long, value_name = "ADDR")]
    pub listen: Vec<Address>,
    /// An address for the playground, WebSocket, /health and /metrics; may be repeated
    #[arg(long, value_name = "ADDR")]
    pub http: Vec<Address>,
    /// A file with the secret that clients must give [default: $CONJOIN_SECRET]
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
    /// Listen beyond loopback without a secret
    #[arg(long, conflicts_with = "secret_file")]
    pub no_secret: bool,
    /// Let pages from this origin, such as https://example.org, open a WebSocket; may be repeated
    #[arg(long, value_name = "ORIGIN")]
    pub allow_origin: Vec<String>,
    /// Answer HTTP under this name, beside localhost and IP addresses; may be repeated
    #[arg(long, value_name = "NAME")]
    pub allow_host: Vec<String>,
    /// Clients parsed for at once [default: two for each core]
    #[arg(long, value_name = "N")]
    pub workers: Option<NonZeroUsize>,
    /// Seconds that a client may leave its events unread
    #[arg(long, value_name = "S", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    pub write_timeout: u32,
    /// Seconds that connections have to finish after Ctrl-C or SIGTERM
    #[arg(long, value_name = "S", default_value_t = 20)]
    pub shutdown_timeout: u32,
    /// off, error, warn, info, debug or trace; only trace logs what users said
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    pub log_level: tracing::level_filters::LevelFilter,
    /// How logs are written to stderr
    #[arg(long, value_name = "F", default_value = "text")]
    pub log_format: LogFormat,
    #[command(flatten)]
    pub common: Common,
    /// Clients connected at once
    #[arg(long, value_name = "N", default_value_t = 4096, value_parser = positive(), help_heading = "Limits")]
    pub max_connections: usize,
    /// What all clients together may hold; near it, charts are dropped and built again [default:
    /// three quarters of the machine's or the control group's memory]
    #[arg(long, value_name = "N", value_parser = positive(), help_heading = "Limits")]
    pub max_memory_bytes: Option<usize>,
    /// Seconds without input before a connection is closed; 0 for never
    #[arg(long, value_name = "S", default_value_t = 3600, help_heading = "Limits")]
    pub max_idle_seconds: u32,
    #[arg(skip)]
    pub desk: Option<Desk>,
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// Names for open classes, as JSON entries of `define`, or `demo` for a small house; for each
    /// grammar that has their classes, or for the named one; may be repeated
    #[arg(long, alias = "names", value_name = "[NAME=]FILE", help_heading = "Grammar")]
    pub define: Vec<PathBuf>,
    /// A model or weights from `conjoin train`, for the first grammar or the named one
    #[arg(long, value_name = "[NAME=]FILE", help_heading = "Grammar")]
    pub weights: Vec<PathBuf>,
    /// Rank by the grammar's model, or by that of --weights
    #[arg(
        long,
        value_name = "on|off",
        default_value = "on",
        hide_possible_values = true,
        help_heading = "Grammar"
    )]
    pub model: Switch,
    /// The analyses that the model keeps for each token, up to 255; fewer is faster. It prunes an utterance of more than N + 2 tokens
    #[arg(long, value_name = "N", default_value_t = conjoin::protocol::settings::DEFAULT_BEAM, help_heading = "Grammar")]
    pub beam: std::num::NonZeroU8,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Grammar")]
pub struct GrammarArgs {
    /// A built-in name, a native file, an XTAG or XMG folder, or Home Assistant's templates;
    /// may be repeated, the first being
    /// the default
    #[arg(long = "grammar", short, value_name = "[NAME=]G", default_value = "english")]
    pub grammars: Vec<PathBuf>,
    /// Conjunctions and tree kinds for the first grammar, or for the named one
    #[arg(long = "side-file", value_name = "[NAME=]FILE")]
    pub side_files: Vec<PathBuf>,
    /// What may adjoin at one node [default: what the grammar declares]
    #[arg(long, value_name = "M")]
    pub adjunction: Option<Adjunction>,
    /// Derive coordination by conjoin
    #[arg(long, value_name = "on|off", default_value = "on", hide_possible_values = true)]
    pub coordination: Switch,
    /// Unify features
    #[arg(long, value_name = "on|off", default_value = "on", hide_possible_values = true)]
    pub features: Switch,
    /// The category of a whole utterance [default: what the grammar declares]
    #[arg(long, value_name = "CAT")]
    pub start: Option<String>,
    /// List what the grammar's reader passed over or mended, however much it is
    #[arg(long)]
    pub warnings: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// How the input is written
    #[arg(long = "input", short = 'i', value_name = "F", default_value = "auto")]
    pub format: Format,
    /// The encoding of input with no byte order mark, such as windows-1252 [default: UTF-8, or
    /// what a file's bytes show]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
    /// The area that the speaker is in, until a `context` request says otherwise
    #[arg(long, value_name = "AREA")]
    pub here: Option<String>,
    /// When . ? or ! ends the utterance [default: complete for text, always for recognisers, never
    /// for json]
    #[arg(long, value_name = "WHEN")]
    pub punctuation: Option<Punctuation>,
    /// Cut unmarked input into sentences [default: on for the whisper formats]
    #[arg(long, value_name = "on|off", hide_possible_values = true)]
    pub cut: Option<Switch>,
    /// Skip fillers and marks, and mend repeats, self-corrections and near misses in names [default: on for recognisers]
    #[arg(long, value_name = "on|off", hide_possible_values = true)]
    pub robust: Option<Switch>,
    /// End the utterance after a pause this long; 0 for never
    #[arg(long, value_name = "MS", default_value_t = 0)]
    pub silence_ms: u32,
    /// Make an edit only when this many further hypotheses agree with it
    #[arg(long, alias = "stabilize", value_name = "N", default_value_t = 0)]
    pub stabilise: u8,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// How events are written [default: pretty on a terminal, else json]
    #[arg(long = "output", short = 'o', value_name = "F")]
    pub style: Option<Style>,
    /// Which events are written [default: partial; final for the outputs other than json and pretty]
    #[arg(long, value_name = "E")]
    pub emit: Option<Emit>,
    /// The most derivations in an event
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub best: usize,
    /// The most orders of scope tried for each derivation [default: as --max-readings]
    #[arg(long, value_name = "N")]
    pub readings: Option<NonZeroUsize>,
    /// Add the derived tree to each derivation
    #[arg(long)]
    pub derived: bool,
    /// Add to each derivation its conjuncts as sentences
    #[arg(long)]
    pub clauses: bool,
    /// Add to each derivation the dependencies between its tokens
    #[arg(long)]
    pub arcs: bool,
    /// Add to meanings what the grammar marks as details: tense and number in english
    #[arg(long)]
    pub details: bool,
    /// What svg and latex draw [default: graph; both with --derived]
    #[arg(long, value_name = "WHAT")]
    draw: Option<Subject>,
    /// Give an approximate graph where the grammar derives nothing likely
    #[arg(long, value_name = "on|off", default_value = "on", hide_possible_values = true)]
    pub approximate: Switch,
    /// Add the token's surprisal in bits to each partial; it needs a model [default: with --weights]
    #[arg(long)]
    pub surprisal: bool,
    /// Show derivations with the same meaning once
    #[arg(long)]
    pub merge: bool,
    /// Colour the pretty output; auto does on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    pub color: When,
}

impl OutputArgs {
    pub fn subject(&self) -> Subject {
        self.draw.unwrap_or(if self.derived { Subject::Both } else { Subject::Graph })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Tokens in an utterance
    #[arg(long, value_name = "N", default_value_t = usual().tokens, value_parser = positive())]
    pub max_tokens: usize,
    /// Bytes in a token
    #[arg(long, value_name = "N", default_value_t = usual().token_bytes, value_parser = positive())]
    pub max_token_bytes: usize,
    /// Inference steps for a token; past them, results are inexact
    #[arg(long, value_name = "N", default_value_t = usual().work, value_parser = positive())]
    pub max_work: usize,
    /// Bytes of chart for an utterance
    #[arg(long, value_name = "N", default_value_t = usual().chart_bytes, value_parser = positive())]
    pub max_chart_bytes: usize,
    /// Trees in the chain that a gapped conjunct copies
    #[arg(long, value_name = "N", default_value_t = usual().gap_depth)]
    pub max_gap_depth: usize,
    /// Remnants in a gapped conjunct
    #[arg(long, value_name = "N", default_value_t = usual().remnants)]
    pub max_remnants: usize,
    /// Clauses that a sentence is split into
    #[arg(long, value_name = "N", default_value_t = usual().clauses, value_parser = positive())]
    pub max_clauses: usize,
    /// Words that a connection may define in a grammar
    #[arg(long, value_name = "N", default_value_t = usual().definitions)]
    pub max_definitions: usize,
    /// Steps to build and reduce one meaning
    #[arg(long, value_name = "N", default_value_t = usual().meaning_steps, value_parser = positive())]
    pub max_meaning_steps: usize,
    /// Depth of a meaning
    #[arg(long, value_name = "N", default_value_t = usual().meaning_depth, value_parser = between(1, 2000))]
    pub max_meaning_depth: usize,
    /// Scope orders tried for one derivation
    #[arg(long, value_name = "N", default_value_t = usual().readings, value_parser = positive())]
    pub max_readings: usize,
    /// About the most bytes of graphs and meanings in an event; the first derivation is always given
    #[arg(long, value_name = "N", default_value_t = usual().event_bytes, value_parser = positive())]
    pub max_event_bytes: usize,
    /// Bytes in a request or a recogniser's message
    #[arg(long, value_name = "N", default_value_t = usual().line_bytes, value_parser = positive())]
    pub max_line_bytes: usize,
    /// Depth of nesting in JSON input
    #[arg(long, value_name = "N", default_value_t = usual().json_depth, value_parser = between(1, 127))]
    pub max_json_depth: usize,
    /// The greatest --best
    #[arg(long, value_name = "N", default_value_t = usual().best, value_parser = positive())]
    pub max_best: usize,
    /// Alternatives beside a hypothesis
    #[arg(long, value_name = "N", default_value_t = usual().alternatives, value_parser = between(0, 1 << 20))]
    pub max_alternatives: usize,
    /// Named streams on a connection
    #[arg(long, value_name = "N", default_value_t = usual().streams)]
    pub max_streams: usize,
    /// Sets of options that clients may have a grammar compiled with at once
    #[arg(long, value_name = "N", default_value_t = usual().variants)]
    pub max_variants: usize,
    /// Bytes of grammar text that a client may send, as the playground's editor does; 0 allows none
    #[arg(long, value_name = "N", default_value_t = usual().grammar_bytes)]
    pub max_grammar_bytes: usize,
}

fn usual() -> Limits {
    Limits::default()
}

fn between(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

/// Takes the labels of the WHATWG's Encoding Standard, and Python's spellings of them.
fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    let found = spellings.iter().find_map(|it| Encoding::for_label_no_replacement(it.as_bytes()));
    found.ok_or("it is no known encoding; some are windows-1252, latin2, koi8-r, shift_jis and gbk")
}
