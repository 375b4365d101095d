//! What reading templates needs throughout: values of the right kind, and faults with their places.

use std::collections::{HashMap, HashSet};

use serde_json::Value as Json;

use super::document::{Fault, Mapping, Node, Value};
use crate::grammar::Span;
use crate::templates::{ExpressionId, Fields, Templates};

/// A fault has been recorded.
#[derive(Clone, Copy)]
pub(super) struct Stop;

pub(super) type Read<T> = Result<T, Stop>;

/// A list, with the choice of its values if it has only those.
pub(super) type KnownList = (usize, Option<ExpressionId>);

/// The rules and lists that a block's templates see. `None` marks one that is being read.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// The block, if it has rules or lists of its own.
    pub block: Option<&'a Node>,
    pub rules: HashMap<String, Option<Read<ExpressionId>>>,
    pub lists: HashMap<String, Option<Read<KnownList>>>,
}

pub(super) struct TemplateReader<'a> {
    pub root: &'a Node,
    /// The text of each file, by its number.
    pub texts: &'a [String],
    pub templates: Templates,
    pub scope: Scope<'a>,
    /// Lists that have no templates inside, and so are the same in every scope.
    pub plain_lists: HashMap<Span, KnownList>,
    /// The definitions that some template uses.
    pub used: HashSet<Span>,
    /// How many rules and lists are being read, one inside another.
    pub depth: usize,
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl<'a> TemplateReader<'a> {
    pub fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Read<T> {
        self.errors.push((span, message.into()));
        Err(Stop)
    }

    pub fn text(&mut self, node: &'a Node) -> Read<&'a str> {
        match &node.value {
            Value::Scalar(text, _) => Ok(text),
            _ => self.fail(
                node.span,
                "text is expected here; put a template that starts with a bracket in quotes",
            ),
        }
    }

    pub fn sequence(&mut self, node: &'a Node) -> Read<&'a [Node]> {
        match &node.value {
            Value::Sequence(items) => Ok(items),
            _ => self.fail(node.span, "a list is expected here"),
        }
    }

    pub fn mapping(&mut self, node: &'a Node) -> Read<&'a Mapping> {
        match &node.value {
            Value::Mapping(fields) => Ok(fields),
            _ => self.fail(node.span, "a mapping is expected here"),
        }
    }

    pub fn field(&mut self, node: &'a Node, key: &str) -> Read<&'a Node> {
        self.mapping(node)?;
        node.get(key).map_or_else(|| self.fail(node.span, format!("`{key}` is missing here")), Ok)
    }

    /// The members of a field that may be left out.
    pub fn items(&mut self, node: &'a Node, key: &str) -> &'a [Node] {
        node.get(key).and_then(|it| self.sequence(it).ok()).unwrap_or_default()
    }

    /// The fields of a field that may be left out.
    pub fn fields(&mut self, node: &'a Node, key: &str) -> Fields {
        let fields = node.get(key).and_then(|it| self.mapping(it).ok());
        fields.into_iter().flatten().map(|(key, it)| (key.clone(), it.to_json())).collect()
    }

    pub fn flag(&mut self, node: &'a Node, key: &str, default: bool) -> Read<bool> {
        match node.get(key).map(|it| (it.to_json(), it.span)) {
            None => Ok(default),
            Some((Json::Bool(flag), _)) => Ok(flag),
            Some((_, span)) => self.fail(span, format!("`{key}` must be true or false")),
        }
    }

    /// Warns of keys that hassil would pass over in silence.
    pub fn expect_keys(&mut self, node: &'a Node, known: &[&str]) {
        let Value::Mapping(fields) = &node.value else { return };
        for (key, value) in fields.iter().filter(|field| !known.contains(&field.0.as_str())) {
            self.warnings.push((value.span, format!("`{key}` means nothing here, and is ignored")));
        }
    }

    /// The place of a byte of some text, or of the text itself if the file spells it otherwise.
    pub fn inside(&self, node: &Node, text: &str, offset: usize) -> Span {
        let source = &self.texts[node.span.file as usize][node.span.start as usize..];
        let quote = usize::from(source.starts_with(['"', '\'']));
        let shift = if source[quote..].starts_with(&text[..offset]) { quote + offset } else { 0 };
        let start = node.span.start + shift as u32;
        Span { start, end: start, ..node.span }
    }
}
