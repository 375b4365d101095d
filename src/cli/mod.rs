//! The commands, and what they show.

mod args;
mod exit;
mod grammars;
mod output;
mod parallel;
mod parse;
mod serve;
mod source;
mod terminal;
mod view;
mod workbench;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Cli, Command, Side};
use self::exit::Exit;
use crate::protocol::json;

pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Parse(args) => parse::run(&args),
        Command::Serve(args) => serve::run(&args),
        Command::Workbench(command) => workbench::run(command),
        Command::Schema { side } => {
            let schema = match side {
                Side::Request => json::request_schema(),
                Side::Event => json::event_schema(),
            };
            std::io::stdout().write_all(schema.as_bytes()).map_err(Exit::writing)
        }
    };
    result.map_or_else(Exit::report, |()| ExitCode::SUCCESS)
}
