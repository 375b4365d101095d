//! The command line of the grammar writer's commands.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use conjoin::protocol::settings::Adjunction;

use crate::cli::args::{GrammarArgs, Switch};

#[derive(Subcommand)]
pub enum Command {
    /// Report useless trees, sites, features and entries in a grammar
    #[command(after_help = "Example:\n  conjoin check my.ctag --strict")]
    Check {
        /// The grammar, in place of --grammar
        #[arg(conflicts_with = "grammars")]
        file: Option<PathBuf>,
        /// List every finding, not only the first of each kind
        #[arg(long)]
        all: bool,
        /// Exit with status 1 if there are findings
        #[arg(long)]
        strict: bool,
        #[command(flatten)]
        grammar: GrammarArgs,
    },
    /// Say why a sentence fails, or where its readings differ
    #[command(after_help = "Example:\n  conjoin explain Kim eat pears")]
    Explain {
        /// The sentence, in quotes or not
        #[arg(required = true)]
        sentence: Vec<String>,
        #[command(flatten)]
        names: Names,
        #[command(flatten)]
        grammar: GrammarArgs,
    },
    /// Run suites of good and starred sentences
    #[command(
        after_help = "Examples:\n  conjoin test my.suite --save before.run\n  conjoin test my.suite --compare before.run"
    )]
    Test(TestArgs),
    /// List or sample a grammar's sentences, or find those with a meaning
    #[command(after_help = GENERATE_EXAMPLES)]
    Generate(Box<GenerateArgs>),
    /// Show the readings of words, and the trees that they anchor
    #[command(after_help = "Example:\n  conjoin lookup saw")]
    Lookup {
        /// Word forms
        #[arg(required = true, value_name = "WORD")]
        words: Vec<String>,
        #[command(flatten)]
        grammar: GrammarArgs,
    },
    /// Draw elementary trees, or list their names
    #[command(after_help = "Example:\n  conjoin tree noun --word pears")]
    Tree {
        /// Trees or families; `*` stands for any text
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Add the features that this word gives to the tree
        #[arg(long)]
        word: Option<String>,
        #[command(flatten)]
        grammar: GrammarArgs,
    },
    /// Write a grammar in another notation
    #[command(
        after_help = "Example:\n  conjoin export native --grammar path/to/xtag-english > xtag.ctag"
    )]
    Export {
        format: Export,
        #[command(flatten, next_help_heading = "For vosk")]
        generation: GenerationArgs,
        #[command(flatten)]
        grammar: GrammarArgs,
    },
}

const GENERATE_EXAMPLES: &str = "\
Examples:
  conjoin generate --seed 1 --length 5-12
  conjoin generate --words 'Kim Lee sleeps sleep' --length 1-4 --count 100
  conjoin generate --meaning 'some(x1, book(x1), read(e1, Kim, x1))'";

#[derive(Clone, Copy, ValueEnum)]
pub enum Export {
    /// One file in the native format
    #[value(alias = "ctag")]
    Native,
    /// The feature-based regular tree grammar of the derivation trees
    Rtg,
    /// The same after the left-corner transform
    #[value(alias = "lc")]
    LeftCorner,
    /// The linear indexed grammar of Schabes and Shieber
    Lig,
    /// A JSON list of phrases for Vosk's run-time grammar
    Vosk,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TreeGrammar {
    Rtg,
    LeftCorner,
}

#[derive(Args)]
pub struct Names {
    /// Names for open classes, as JSON entries of `define`, or `demo` for a small house
    #[arg(long, value_name = "FILE")]
    pub define: Option<PathBuf>,
}

#[derive(Args)]
pub struct GenerationArgs {
    /// Tokens in a sentence: a number, or a range such as 3-8
    #[arg(long, value_name = "N[-M]", default_value = "1-12", value_parser = lengths)]
    pub length: RangeInclusive<usize>,
    /// The most sentences [default: 20; 2000 for vosk]
    #[arg(long, short = 'n', value_name = "N")]
    pub count: Option<usize>,
    /// Sample with this seed, and do not list
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use only these words, beside fixed words and conjunctions
    #[arg(long, value_name = "'WORD ...'")]
    pub words: Option<String>,
    #[command(flatten)]
    pub names: Names,
    /// Steps of search without a new sentence before giving up
    #[arg(long, value_name = "N", default_value_t = conjoin::workbench::Generation::default().patience)]
    pub max_steps: u64,
}

#[derive(Args)]
pub struct GenerateArgs {
    #[command(flatten)]
    pub generation: GenerationArgs,
    /// Find the sentences that have this meaning, written as `parse` shows it
    #[arg(long, value_name = "MEANING", conflicts_with = "derivations")]
    pub meaning: Option<String>,
    /// List the derivation trees that this form generates, and count its steps
    #[arg(long, value_name = "FORM", conflicts_with = "seed")]
    pub derivations: Option<TreeGrammar>,
    /// Leave the derivations' anchors without words
    #[arg(long, requires = "derivations")]
    pub unanchored: bool,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

#[derive(Args)]
pub struct TestArgs {
    /// Suite files
    #[arg(required = true, value_name = "SUITE")]
    pub suites: Vec<PathBuf>,
    /// Rewrite the expectations that do not hold, and fill in empty ones
    #[arg(long)]
    pub update: bool,
    /// Save the results of one suite
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Show what has changed in one suite since these results were saved
    #[arg(long, value_name = "FILE")]
    pub compare: Option<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
}

#[derive(Args)]
#[command(next_help_heading = "In place of the suite's own settings")]
pub struct Overrides {
    /// A built-in name, a native file, or an XTAG or XMG folder
    #[arg(long, short, value_name = "G")]
    pub grammar: Option<PathBuf>,
    /// Conjunctions and tree kinds for the grammar
    #[arg(long, value_name = "FILE")]
    pub side_file: Option<PathBuf>,
    /// What may adjoin at one node
    #[arg(long, value_name = "M")]
    pub adjunction: Option<Adjunction>,
    /// Derive coordination by conjoin
    #[arg(long, value_name = "on|off", hide_possible_values = true)]
    pub coordination: Option<Switch>,
    /// Unify features
    #[arg(long, value_name = "on|off", hide_possible_values = true)]
    pub features: Option<Switch>,
    /// The category of a whole utterance
    #[arg(long, value_name = "CAT")]
    pub start: Option<String>,
}

fn lengths(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    match (least.trim().parse(), most.trim().parse()) {
        (Ok(least), Ok(most)) if least <= most => Ok(least..=most),
        _ => Err("expected a number, or a range such as 3-8".to_owned()),
    }
}
