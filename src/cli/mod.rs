//! The commands, and what they show.

mod args;
mod commands;
mod exit;
mod files;
mod grammars;
mod manuals;
mod names;
mod output;
mod parallel;
mod parse;
mod playground;
mod prompt;
mod serve;
mod source;
mod train;
mod view;
mod workbench;

use std::process::ExitCode;

use clap::Parser;

use self::commands::{Cli, Command};
use self::exit::Exit;

pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Parse(args) => parse::run(&args),
        Command::Serve(args) => serve::run(&args),
        Command::Playground(args) => playground::run(args),
        Command::Train(args) => train::run(&args),
        Command::Workbench(command) => workbench::run(command),
        Command::Schema { side } => manuals::schema(side),
        Command::Completions { shell } => manuals::completions(shell),
        Command::Man { command } => manuals::man(command.as_deref()),
    };
    result.map_or_else(Exit::report, |()| ExitCode::SUCCESS)
}
