//! Tools for grammar writers: diagnosis, test suites, generation and export.
//!
//! Each takes a [`Parser`](crate::Parser), whose options choose the start category, the adjunction
//! mode, and whether features and coordination count. Reports are text for people, and their
//! wording may change.
//!
//! ```
//! use conjoin::{Grammar, Options, Parser, workbench};
//!
//! let parser = Parser::new(Grammar::load("english")?, &Options::default())?;
//! assert!(workbench::explain(&parser, "Kim eat pears", &[])?.contains("clash"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod elementary;
mod explain;
mod export;
mod generate;
mod lookup;
mod notation;
mod reading;
mod suite;
mod templates;

use std::path::Path;

pub use self::check::{Check, check};
pub use self::elementary::{ElementaryNode, ElementaryTree, elementary_tree, tree_names};
pub use self::explain::explain;
pub use self::export::{Format, export};
pub use self::generate::{Form, Generation, Summary, derivations, generate, phrases, realise};
pub use self::lookup::lookup;
pub use self::suite::{Run, Suite};
use crate::{GrammarError, StreamError};

/// Why a tool could not do its work.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A grammar or a suite has faults, each with its place.
    #[error(transparent)]
    Source(#[from] GrammarError),
    /// The parser refused a sentence or a definition.
    #[error(transparent)]
    Stream(#[from] StreamError),
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A file could not be read, or a request does not fit the grammar.
    #[error("{0}")]
    Refused(String),
}

/// Reads a text file as grammars are read: in any usual encoding, with any line ends, as NFC.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    crate::load::read_text(path.as_ref()).map_err(Error::Refused)
}

/// Reads text to its end, and decodes it as [`read_text`] does.
#[doc(hidden)]
pub fn decode_text(mut source: impl std::io::Read) -> Result<String, Error> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(|error| Error::Refused(error.to_string()))?;
    crate::load::decode(bytes).map_err(Error::Refused)
}

/// A fault in the text of a JSON file, with its likely cause.
#[doc(hidden)]
pub fn json_fault(text: &str, error: &serde_json::Error) -> String {
    format!("not JSON: {error}{}", crate::load::slip(text, error.line()))
}
