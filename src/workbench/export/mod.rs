//! A grammar in other notations.

mod lexicon;
mod lig;
mod native;
mod rtg;
mod settings;
mod targets;

use std::io::Write;

use super::{Error, Form};
use crate::Parser;

/// What [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One file in the native format, which loads back and parses alike.
    Native,
    /// The feature-based regular tree grammar of the derivation trees, after Schmitz and Le Roux.
    TreeGrammar(Form),
    /// The linear indexed grammar of Schabes and Shieber, which has no features.
    LinearIndexed,
}

/// Writes a parser's grammar.
pub fn export(parser: &Parser, format: Format, out: &mut dyn Write) -> Result<(), Error> {
    match format {
        Format::Native => native::write(parser, out),
        Format::TreeGrammar(form) => Ok(rtg::write(&form.translate(parser), out)?),
        Format::LinearIndexed => Ok(lig::write(parser, out)?),
    }
}
