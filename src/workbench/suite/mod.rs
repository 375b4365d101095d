//! Test suites: good and starred sentences, with what is expected of them.

mod read;
mod record;
mod report;
mod run;

use std::path::{Path, PathBuf};

pub use self::run::Run;
use super::{Error, read_text};
use crate::{Definition, Options};

/// What an indented line says of the sentence above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    Readings,
    Best,
    Reading,
    Meaning,
    Todo,
}

const KEYS: [(&str, Key); 5] = [
    ("readings", Key::Readings),
    ("best", Key::Best),
    ("reading", Key::Reading),
    ("meaning", Key::Meaning),
    ("todo", Key::Todo),
];

#[derive(Clone, Debug)]
struct Expectation {
    key: Key,
    /// With single spaces. Empty until an update fills it in.
    value: String,
    /// Counted from 0.
    line: usize,
}

#[derive(Clone, Debug)]
struct Case {
    /// Counted from 0.
    line: usize,
    section: String,
    /// With single spaces.
    sentence: String,
    starred: bool,
    expectations: Vec<Expectation>,
}

/// A suite file: its settings and its cases.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    name: String,
    text: String,
    grammar: Option<PathBuf>,
    side_file: Option<PathBuf>,
    options: Options,
    definitions: Vec<Definition>,
    cases: Vec<Case>,
}

impl Suite {
    /// Reads a suite. The error lists all of its faults.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(read::suite(path.as_ref(), read_text(&path)?)?)
    }

    /// The grammar that the suite names: a built-in name, or a path that
    /// [`Grammar::load`](crate::Grammar::load) takes.
    pub fn grammar(&self) -> Option<&Path> {
        self.grammar.as_deref()
    }

    /// The side file that the suite names.
    pub fn side_file(&self) -> Option<&Path> {
        self.side_file.as_deref()
    }

    /// The options that the suite sets, and the defaults for the rest.
    pub fn options(&self) -> &Options {
        &self.options
    }
}
