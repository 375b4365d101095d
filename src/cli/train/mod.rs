//! `conjoin train`.

mod examples;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, value_parser};
use conjoin::{Parser, Trainer};
use indicatif::{ProgressBar, ProgressStyle};

use self::examples::Placed;
use super::args::GrammarArgs;
use super::exit::{Exit, tell};
use super::files;
use super::grammars::read_weights;

pub const EXAMPLES: &str = "\
Examples:
  conjoin train sentences.txt --output weights.json
  conjoin parse --emit final sentences.txt > chosen.jsonl    then keep the right ones, and
  conjoin train chosen.jsonl --output weights.json
  conjoin parse --weights weights.json";

/// Of the examples that teach nothing, this many are named.
const NAMED: usize = 5;

#[derive(Args)]
pub struct TrainArgs {
    /// Sentences, one a line, or final events whose first derivation is the chosen one; `-` is
    /// standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Where to write the weights [default: standard output]
    #[arg(long, short, visible_alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Weights to start from [default: the grammar's]
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Passes of inside-outside
    #[arg(long, alias = "iterations", value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    passes: u32,
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub fn run(args: &TrainArgs) -> Result<(), Exit> {
    let mut options = args.grammar.options();
    options.weights = args.weights.as_deref().map(read_weights).transpose().map_err(Exit::Io)?;
    let mut parser = Parser::new(args.grammar.load()?, &options).map_err(Exit::Grammar)?;
    let mut examples = Vec::new();
    for path in &args.files {
        examples.extend(examples::read(path, &parser)?);
    }
    let label = |number| format!("pass {number} of {}", args.passes);
    for number in 1..args.passes {
        parser = pass(&parser, &mut examples, label(number))?.parser().map_err(Exit::Grammar)?;
    }
    let weights = pass(&parser, &mut examples, label(args.passes))?.weights();
    let text = format!("{}\n", weights.to_string().trim_end());
    match &args.output {
        Some(path) => files::replace(path, &text),
        None => io::stdout().write_all(text.as_bytes()).map_err(Exit::writing),
    }
}

/// Counts the examples, and drops those that have no derivation.
fn pass(parser: &Parser, examples: &mut Vec<Placed>, label: String) -> Result<Trainer, Exit> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos} of {len}, {eta} left");
    let style = style.unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(examples.len() as u64).with_style(style).with_message(label.clone());
    let (mut trainer, mut total, mut dropped) = (Trainer::new(parser), 0.0, Vec::new());
    examples.retain(|Placed { place, example }| {
        bar.inc(1);
        let weight = trainer.add(example).map_err(|error| error.to_string());
        let weight = weight.and_then(|weight| weight.ok_or_else(|| "no derivation".to_owned()));
        weight
            .map(|weight| total += weight)
            .map_err(|why| dropped.push(format!("{place}: {why}")))
            .is_ok()
    });
    bar.finish_and_clear();
    dropped.iter().take(NAMED).for_each(|example| tell(&format!("warning: {example}")));
    if examples.is_empty() {
        return Err(Exit::Io(
            "no example has a derivation, so there is nothing to learn".to_owned(),
        ));
    }
    let left_out =
        if dropped.is_empty() { String::new() } else { format!(", {} left out", dropped.len()) };
    tell(&format!("{label}: {} examples{left_out}, log weight {total:.2}", examples.len()));
    Ok(trainer)
}
