//! `conjoin train`.

mod examples;
mod treebank;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use conjoin::workbench::{decode_text, read_text};
use conjoin::{Parser, Trainer};
use indicatif::{ProgressBar, ProgressStyle};

use self::examples::Placed;
use self::treebank::TreebankArgs;
use super::args::GrammarArgs;
use super::exit::{Exit, tell};
use super::files;
use super::grammars::read_weights;

pub const EXAMPLES: &str = "\
Examples:
  conjoin train treebank.conllu --output own.model
  conjoin train --adapt domain.conllu --output own.model     starts from the built-in model
  conjoin parse --weights own.model
  conjoin train sentences.txt --output weights.json
  conjoin parse --emit final sentences.txt > chosen.jsonl    then keep the right ones, and
  conjoin train chosen.jsonl --output weights.json
  conjoin parse --weights weights.json";

/// Of the examples that teach nothing, this many are named.
const NAMED: usize = 5;

#[derive(Args)]
pub struct TrainArgs {
    /// Treebanks in CoNLL-U, which give a model; or sentences, one a line, and final events whose
    /// first derivation is the chosen one, which give weights for trees; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Where to write the model or weights [default: standard output]
    #[arg(long, short, visible_alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,
    /// A model or weights to start from [default: no model, or the grammar's weights]
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
    /// Passes over the examples
    #[arg(long, alias = "iterations", value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    passes: u32,
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    treebank: TreebankArgs,
}

struct File {
    path: PathBuf,
    text: String,
}

impl File {
    fn read(path: &Path) -> Result<Self, Exit> {
        let text = match path.to_str() {
            Some("-") => decode_text(io::stdin())
                .map_err(|error| Exit::Io(format!("cannot read standard input: {error}")))?,
            _ => read_text(path).map_err(|error| Exit::Io(error.to_string()))?,
        };
        Ok(Self { path: path.to_owned(), text })
    }
}

pub fn run(args: &TrainArgs) -> Result<(), Exit> {
    let mut options = args.grammar.options();
    options.weights = args.weights.as_deref().map(read_weights).transpose().map_err(Exit::Io)?;
    let parser = Parser::new(args.grammar.load()?, &options).map_err(Exit::Grammar)?;
    let files = args.files.iter().map(|path| File::read(path)).collect::<Result<Vec<_>, _>>()?;
    args.output.as_deref().map(files::check_folder).transpose()?;
    let bytes = match files.iter().find(|file| !treebank::is_conllu(file)) {
        None => treebank::train(args, &parser, &files)?,
        Some(other) => {
            let needs_treebank = files.iter().any(treebank::is_conllu)
                || args.treebank != TreebankArgs::default()
                || options.weights.is_some_and(|weights| weights.model().is_some());
            if needs_treebank {
                let path = other.path.display();
                return Err(Exit::Usage(format!("a model learns from CoNLL-U, and {path} is not")));
            }
            estimate(args, parser, &files)?.into_bytes()
        }
    };
    match &args.output {
        Some(path) => files::replace(path, &bytes),
        None => {
            let mut out = io::stdout();
            out.write_all(&bytes).and_then(|()| out.flush()).map_err(Exit::writing)
        }
    }
}

/// Gives the text of the weights that inside-outside finds.
fn estimate(args: &TrainArgs, mut parser: Parser, files: &[File]) -> Result<String, Exit> {
    let mut examples = Vec::new();
    for file in files {
        examples.extend(examples::read(file, &parser)?);
    }
    let label = |number| format!("pass {number} of {}", args.passes);
    for number in 1..args.passes {
        parser = pass(&parser, &mut examples, label(number))?.parser().map_err(Exit::Grammar)?;
    }
    let weights = pass(&parser, &mut examples, label(args.passes))?.weights();
    Ok(format!("{}\n", weights.to_string().trim_end()))
}

fn progress(len: usize, label: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos} of {len}, {eta} left");
    let style = style.unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(len as u64).with_style(style).with_message(label.to_owned())
}

/// Counts the examples, and drops those that have no derivation.
fn pass(parser: &Parser, examples: &mut Vec<Placed>, label: String) -> Result<Trainer, Exit> {
    let bar = progress(examples.len(), &label);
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
