//! `conjoin generate`, and the phrase list of `conjoin export vosk`.

use std::ops::ControlFlow;

use conjoin::Parser;
use conjoin::workbench::{self, Form, Generation};

use super::args::{GenerateArgs, GenerationArgs, TreeGrammar};
use super::show;
use crate::cli::exit::{Exit, tell};

const PHRASES: usize = 2000;

pub fn run(parser: &Parser, args: &GenerateArgs) -> Result<(), Exit> {
    let request = request(parser, &args.generation)?;
    let mut written = Ok(());
    let print = &mut |line: &str| {
        written = show(&format!("{line}\n"));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let form = args.derivations.map(|form| match form {
        TreeGrammar::Rtg => Form::Plain,
        TreeGrammar::LeftCorner => Form::LeftCorner,
    });
    let summary = match (form, &args.meaning) {
        (Some(form), _) => workbench::derivations(parser, &request, form, !args.unanchored, print)?,
        (None, Some(meaning)) => workbench::realise(parser, &request, meaning, print)?,
        (None, None) => workbench::generate(parser, &request, print)?,
    };
    written?;
    if form.is_some() {
        tell(&format!("{} derivations in {} steps", summary.count, summary.steps));
    }
    if summary.gave_up {
        tell(&format!(
            "the search was cut short: it found nothing new in {} steps; --max-steps sets this limit",
            request.patience
        ));
    } else if summary.count == 0 && request.count > 0 && args.meaning.is_some() {
        let most = request.lengths.end();
        tell(&format!("found no such sentence of up to {most} tokens; --length sets this limit"));
    } else if summary.count == 0 && request.count > 0 {
        tell("the grammar has no such sentence");
    }
    Ok(())
}

pub fn vosk(parser: &Parser, args: &GenerationArgs) -> Result<(), Exit> {
    let mut request = request(parser, args)?;
    request.count = args.count.unwrap_or(PHRASES);
    let mut phrases = workbench::phrases(parser, &request)?;
    // Without this, the recogniser would force any noise into a phrase.
    phrases.push("[unk]".to_owned());
    show(&format!("{:#}", serde_json::Value::from(phrases)))
}

fn request(parser: &Parser, args: &GenerationArgs) -> Result<Generation, Exit> {
    let mut request = Generation::default();
    request.lengths = args.length.clone();
    request.count = args.count.unwrap_or(request.count);
    request.seed = args.seed;
    request.words = args.words.as_deref().map(|words| parser.tokenize(words));
    request.definitions = args.names.read()?;
    request.patience = args.max_steps;
    Ok(request)
}
