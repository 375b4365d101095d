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
use super::names;
use super::view::inert;

pub fn run(command: Command) -> Result<(), Exit> {
    match command {
        Command::Check { file, all, strict, mut grammar } => {
            grammar.grammars = file.map_or(grammar.grammars, |file| vec![file]);
            let report = workbench::check(&compile(&grammar)?);
            show(&if all { format!("{report:#}") } else { report.to_string() })?;
            if strict && report.findings().next().is_some() { Err(Exit::Reported) } else { Ok(()) }
        }
        Command::Explain { sentence, names, grammar } => {
            let parser = Parser::new(grammar.load()?, &grammar.options()).map_err(Exit::Grammar)?;
            show(&workbench::explain(&parser, &sentence.join(" "), &names.read()?)?)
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
    // Only `explain` shows what could have stood where a sentence fails, and finding it is slow.
    let mut options = args.options();
    options.limits.suggestions = 0;
    Parser::new(args.load()?, &options).map_err(Exit::Grammar)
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
        self.define.as_deref().map_or(Ok(Vec::new()), |path| Ok(names::read(path)?.definitions))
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
