//! Training a model on CoNLL-U.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use conjoin::{Accuracy, Model, ModelTrainer, Parser, Training, Treebank};

use super::{File, TrainArgs, progress};
use crate::cli::exit::{Exit, tell};

/// Unless told otherwise, one in this many sentences is held out of a treebank that can spare them.
const HELD_OUT: usize = 20;
const ENOUGH_TO_HOLD_OUT: usize = 200;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "For treebanks")]
pub struct TreebankArgs {
    /// Start from the built-in model of English
    #[arg(long, conflicts_with = "weights")]
    adapt: bool,
    /// A treebank to score after each pass; may be repeated [default: one sentence in 20, if there
    /// are 200]
    #[arg(long, value_name = "FILE")]
    held_out: Vec<PathBuf>,
    /// Learn from every sentence, and show no scores
    #[arg(long, conflicts_with = "held_out")]
    no_held_out: bool,
    /// The share of sentences that a pass reads in lower case and without punctuation [default: 0.3]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    spoken: Option<f64>,
    /// Average this many sets of weights, learned side by side; it parses better, and takes as many
    /// times as long [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=32))]
    learners: Option<u8>,
    /// The treebank's credit and licence, to be kept in the model
    #[arg(long, value_name = "FILE")]
    credit: Option<PathBuf>,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it| (0.0..=1.0).contains(it)).ok_or("it must be from 0 to 1")
}

/// Whether a file is named as CoNLL-U is, or begins as it does.
pub fn is_conllu(file: &File) -> bool {
    // A spreadsheet puts some comments in quotes.
    let mut lines = file.text.lines().map(|line| line.trim().trim_start_matches('"'));
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
    file.path.extension().is_some_and(|extension| extension == "conllu")
        || first.is_some_and(|line| line.starts_with('1') && line.split('\t').count() >= 8)
}

/// Gives the bytes of the model.
pub fn train(args: &TrainArgs, parser: &Parser, files: &[File]) -> Result<Vec<u8>, Exit> {
    if args.output.is_none() && io::stdout().is_terminal() {
        return Err(Exit::Usage("a model is not text; name a file with --output".to_owned()));
    }
    let (own, mut treebank) = (&args.treebank, Treebank::default());
    for file in files {
        treebank.append(read(file)?);
    }
    let named = |path: &Path| Ok((path.display().to_string(), read(&File::read(path)?)?));
    let mut held_out = own.held_out.iter().map(|it| named(it)).collect::<Result<Vec<_>, Exit>>()?;
    if held_out.is_empty() && !own.no_held_out && treebank.len() >= ENOUGH_TO_HOLD_OUT {
        let held = treebank.hold_out(HELD_OUT);
        held_out.push((format!("{} sentences held out", held.len()), held));
    }
    let start = match parser.options().weights.as_deref() {
        Some(weights) => Some(weights.model().cloned().ok_or_else(|| {
            Exit::Usage("a treebank trains a model, and --weights does not name one".to_owned())
        })?),
        None => own.adapt.then(|| Model::builtin("english")).flatten(),
    };
    let mut training = Training::default();
    training.spoken = own.spoken.unwrap_or(training.spoken);
    training.learners = own.learners.map_or(training.learners, usize::from);
    if let Some(path) = &own.credit {
        training.credit = File::read(path)?.text;
    }
    let mut trainer = ModelTrainer::new(parser, &treebank, start.as_deref(), &training)
        .map_err(|error| Exit::Io(error.to_string()))?;
    let report = |heading: &str, trainer: &ModelTrainer| {
        tell(heading);
        let model = trainer.model();
        for (name, held) in &held_out {
            let Accuracy { tags, unlabelled, labelled, .. } = held.accuracy(parser, &model);
            tell(&format!("  {name}: tags {tags:.1}, UAS {unlabelled:.1}, LAS {labelled:.1}"));
        }
    };
    if start.is_some() && !held_out.is_empty() {
        report("before training", &trainer);
    }
    for number in 1..=args.passes {
        let label = format!("pass {number} of {}", args.passes);
        let bar = progress(treebank.len() * training.learners, &label);
        trainer.pass(|| bar.inc(1));
        bar.finish_and_clear();
        report(&format!("{label}: {} sentences", treebank.len()), &trainer);
    }
    Ok(trainer.model().to_bytes())
}

fn read(file: &File) -> Result<Treebank, Exit> {
    let path = file.path.display();
    match Treebank::from_conllu(&file.text) {
        Ok(treebank) if treebank.is_empty() => Err(Exit::Io(format!("{path} has no sentences"))),
        Ok(treebank) => Ok(treebank),
        Err(error) => Err(Exit::Io(format!("{path}:{}: {}", error.line, error.reason))),
    }
}
