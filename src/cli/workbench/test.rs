//! `conjoin test`.

use std::path::Path;

use conjoin::workbench::{Suite, read_text};
use conjoin::{Grammar, Parser};

use super::args::{Overrides, TestArgs};
use super::show;
use crate::cli::args::Switch;
use crate::cli::exit::{Exit, tell};
use crate::cli::files::replace;

pub fn run(args: &TestArgs) -> Result<(), Exit> {
    if args.suites.len() > 1 && (args.save.is_some() || args.compare.is_some()) {
        return Err(Exit::Usage("--save and --compare take one suite".to_owned()));
    }
    let suites = args.suites.iter().map(Suite::read).collect::<Result<Vec<_>, _>>()?;
    let earlier = args.compare.as_ref().map(read_text).transpose()?;
    let mut failures = 0;
    for (index, (suite, path)) in suites.iter().zip(&args.suites).enumerate() {
        let parser = compile(suite, &args.overrides)?;
        let mut run = suite.run(&parser)?;
        if let Some(text) = run.updated().filter(|_| args.update) {
            replace(path, &text)?;
            tell(&format!("updated {}", path.display()));
            run = Suite::read(path)?.run(&parser)?;
        }
        show(&format!("{}{run}", if index > 0 { "\n" } else { "" }))?;
        if let Some(earlier) = &earlier {
            show(&format!("\n{}", run.compare(earlier)?))?;
        }
        args.save.iter().try_for_each(|path| replace(path, run.record()))?;
        failures += run.failures();
    }
    if failures > 0 { Err(Exit::Reported) } else { Ok(()) }
}

fn compile(suite: &Suite, overrides: &Overrides) -> Result<Parser, Exit> {
    let source = overrides.grammar.as_deref().or(suite.grammar()).unwrap_or(Path::new("english"));
    let grammar = match overrides.side_file.as_deref().or(suite.side_file()) {
        Some(side_file) => Grammar::load_with(source, side_file),
        None => Grammar::load(source),
    };
    let mut options = suite.options().clone();
    options.adjunction = overrides.adjunction.map(Into::into).or(options.adjunction);
    options.coordination =
        overrides.coordination.map_or(options.coordination, |it| it == Switch::On);
    options.features = overrides.features.map_or(options.features, |it| it == Switch::On);
    options.limits.suggestions = 0;
    options.start = overrides.start.clone().or(options.start);
    grammar.and_then(|grammar| Parser::new(grammar, &options)).map_err(Exit::Grammar)
}
