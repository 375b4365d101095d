//! The tools on a grammar of Home Assistant's templates, which has no trees for them to work on.

pub(super) mod check;
pub(super) mod explain;
pub(super) mod native;
pub(super) mod sentences;

use super::Error;
use crate::grammar::{Diagnostic, Span};
use crate::templates::Template;
use crate::{Grammar, Parser};

/// A message about a template, at its place in its file.
fn about(parser: &Parser, template: &Template, message: impl Into<String>) -> Diagnostic {
    let (file, start) = template.origin;
    parser.grammar().sources.diagnose(Span { file, start, end: start }, message)
}

/// The templates as a native grammar, for the tools that need trees. `None` if it is one already.
pub(super) fn as_trees(parser: &Parser) -> Result<Option<Parser>, Error> {
    let Some(templates) = &parser.grammar().templates else { return Ok(None) };
    Ok(Some(Parser::new(Grammar::from_native(&native::text(templates))?, parser.options())?))
}
