//! How a command fails.

use std::io::{self, Write};
use std::process::ExitCode;

use super::view::inert;

#[derive(Debug)]
pub enum Exit {
    /// Whoever read the output has had enough.
    ClosedPipe,
    /// A file or socket could not be used.
    Io(String),
    /// Something failed, and that has been said.
    Reported,
    Grammar(conjoin::GrammarError),
    Usage(String),
}

impl Exit {
    pub fn writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Io(format!("cannot write the output: {error}")),
        }
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Reported => {}
            Self::Io(message) | Self::Usage(message) => tell(&format!("error: {message}")),
            Self::Grammar(error) => tell(&error.to_string()),
        }
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// Writes lines to stderr in one piece. They may quote files, and stderr may be closed.
pub fn tell(message: &str) {
    let lines = message.lines().map(|line| inert(&line.replace('\t', "    ")) + "\n");
    let _ = io::stderr().write_all(lines.collect::<String>().as_bytes());
}
