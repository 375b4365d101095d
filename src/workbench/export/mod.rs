//! A grammar in other notations.

mod lexicon;
mod lig;
mod native;
mod rtg;
mod settings;
mod targets;

use std::io::Write;

use super::{Error, Form, templates};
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
    if let (Format::Native, Some(all)) = (format, &parser.grammar().templates) {
        return Ok(out.write_all(templates::native::text(all).as_bytes())?);
    }
    let trees = templates::as_trees(parser)?;
    let parser = trees.as_ref().unwrap_or(parser);
    match format {
        Format::Native => native::write(parser, out),
        Format::TreeGrammar(form) => Ok(rtg::write(&form.translate(parser), out)?),
        Format::LinearIndexed => Ok(lig::write(parser, out)?),
    }
}
