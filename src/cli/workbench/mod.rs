//! The grammar writer's commands.

mod args;
mod generate;
mod test;

use std::io::{self, BufWriter, Write};

use conjoin::workbench::{self, Error, Form, Format};
use conjoin::{Definition, Parser};

pub use self::args::Command;
use self::args::{Export, Names};
use super::args::GrammarArgs;
use super::exit::Exit;
use super::view::inert;

pub fn run(command: Command) -> Result<(), Exit> {
    match command {
        Command::Check { all, strict, grammar } => {
            let report = workbench::check(&compile(&grammar)?);
            show(&if all { format!("{report:#}") } else { report.to_string() })?;
            if strict && report.findings().next().is_some() { Err(Exit::Reported) } else { Ok(()) }
        }
        Command::Explain { sentence, names, grammar } => {
            show(&workbench::explain(&compile(&grammar)?, &sentence.join(" "), &names.read()?)?)
        }
        Command::Lookup { words, grammar } => {
            let parser = compile(&grammar)?;
            let reports: Vec<String> =
                words.iter().map(|word| workbench::lookup(&parser, word)).collect();
            show(&reports.join("\n"))
        }
        Command::Tree { names, word, grammar } => {
            draw(&compile(&grammar)?, &names, word.as_deref())
        }
        Command::Export { format, generation, grammar } => {
            let parser = compile(&grammar)?;
            let format = match format {
                Export::Native => Format::Native,
                Export::Rtg => Format::TreeGrammar(Form::Plain),
                Export::LeftCorner => Format::TreeGrammar(Form::LeftCorner),
                Export::Lig => Format::LinearIndexed,
                Export::Vosk => return generate::vosk(&parser, &generation),
            };
            let mut out = BufWriter::new(io::stdout().lock());
            workbench::export(&parser, format, &mut out)?;
            out.flush().map_err(Exit::writing)
        }
        Command::Generate(args) => generate::run(&compile(&args.grammar)?, &args),
        Command::Test(args) => test::run(&args),
    }
}

fn compile(args: &GrammarArgs) -> Result<Parser, Exit> {
    Parser::new(args.load()?, &args.options()).map_err(Exit::Grammar)
}

/// Writes a report, which may quote anything, to standard output.
fn show(report: &str) -> Result<(), Exit> {
    let lines: String = report.lines().map(|line| inert(line) + "\n").collect();
    io::stdout().write_all(lines.as_bytes()).map_err(Exit::writing)
}

fn draw(parser: &Parser, patterns: &[String], word: Option<&str>) -> Result<(), Exit> {
    if patterns.is_empty() {
        return show(&workbench::tree_names(parser, "*").join("\n"));
    }
    let mut drawings = Vec::new();
    for pattern in patterns {
        let names = workbench::tree_names(parser, pattern);
        if names.is_empty() {
            return Err(Exit::Usage(format!(
                "no tree is named `{pattern}`; `conjoin tree` lists them"
            )));
        }
        let trees = names.iter().filter_map(|name| workbench::elementary_tree(parser, name, word));
        drawings.extend(trees.map(|tree| tree.to_string()));
    }
    show(&drawings.join("\n"))
}

impl Names {
    fn read(&self) -> Result<Vec<Definition>, Exit> {
        let Some(path) = &self.define else { return Ok(Vec::new()) };
        let fault = |cause: String| Exit::Io(format!("{}: {cause}", path.display()));
        let list: Vec<serde_json::Value> = serde_json::from_str(&workbench::read_text(path)?)
            .map_err(|error| fault(error.to_string()))?;
        let definition = |entry: &serde_json::Value| {
            let plain = Definition::new(entry["class"].as_str()?, entry["text"].as_str()?);
            let mut features = entry["features"].as_object().into_iter().flatten();
            features
                .try_fold(plain, |it, (path, value)| Some(it.with_feature(path, value.as_str()?)))
        };
        let malformed = |number| {
            fault(format!("entry {number} needs a `class` and a `text`, and strings as features"))
        };
        list.iter()
            .zip(1..)
            .map(|(entry, number)| definition(entry).ok_or_else(|| malformed(number)))
            .collect()
    }
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        match error {
            Error::Source(error) => Self::Grammar(error),
            Error::Io(error) => Self::writing(error),
            other => Self::Io(other.to_string()),
        }
    }
}
