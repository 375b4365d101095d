//! `conjoin test`.

use std::fs;
use std::path::Path;

use conjoin::workbench::{Suite, read_text};
use conjoin::{Grammar, Parser};

use super::args::{Overrides, TestArgs};
use super::show;
use crate::cli::args::Switch;
use crate::cli::exit::{Exit, tell};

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
        args.save.iter().try_for_each(|path| replace(path, &run.record()))?;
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

/// Writes beside the file and then renames, so that a failure leaves the old text whole.
fn replace(path: &Path, text: &str) -> Result<(), Exit> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = target.with_extension(format!("{}.new", std::process::id()));
    let written = match fs::metadata(&target) {
        Ok(old) if old.is_file() => fs::write(&draft, text)
            .and_then(|()| fs::set_permissions(&draft, old.permissions()))
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| _ = fs::remove_file(&draft)),
        _ => fs::write(&target, text),
    };
    written.map_err(|error| Exit::Io(format!("cannot write {}: {error}", path.display())))
}
