//! Lists: of values, of numbers, of free text, and of the names that a home defines.

use std::sync::OnceLock;

use super::document::{Node, Value};
use super::reader::{KnownList, Read, TemplateReader};
use super::syntax::is_template;
use crate::grammar::Span;
use crate::templates::{List, ListValue, MOST_SPELLED, Members, NumberRange, TARGETS};

/// No range reaches further from zero, so that its tenths are exact in a float.
const LARGEST: f64 = 1e12;

impl<'a> TemplateReader<'a> {
    pub fn list(&mut self, name: &str, span: Span) -> Read<KnownList> {
        match self.scope.lists.get(name) {
            Some(&Some(known)) => return known,
            Some(None) => return self.fail(span, format!("the list `{{{name}}}` contains itself")),
            None => {}
        }
        self.scope.lists.insert(name.to_owned(), None);
        let list = match self.definition("lists", name) {
            Some(node) => self.defined_list(name, node),
            None if TARGETS.contains(&name) => Ok(self.add_list(name, Members::Values(Vec::new()))),
            None => match inline_range(name) {
                Some(bounds) => {
                    self.checked(self.plain_range(bounds), span).map(|it| self.add_list(name, it))
                }
                None => self.fail(span, format!("no list is named `{{{name}}}`{}", self.hint())),
            },
        };
        self.scope.lists.insert(name.to_owned(), Some(list));
        list
    }

    fn add_list(&mut self, name: &str, members: Members) -> KnownList {
        let list = List { name: name.to_owned(), members };
        let values = match &list.members {
            Members::Values(values) if list.class().is_none() => Some(
                self.templates.expressions.choice(values.iter().map(|it| it.expression).collect()),
            ),
            _ => None,
        };
        self.templates.lists.push(list);
        (self.templates.lists.len() - 1, values)
    }

    fn defined_list(&mut self, name: &str, node: &'a Node) -> Read<KnownList> {
        if let Some(&known) = self.plain_lists.get(&node.span) {
            return Ok(known);
        }
        self.mapping(node)?;
        self.expect_keys(node, &["values", "range", "wildcard"]);
        let members = if let Some(values) = node.get("values") {
            let values = self.sequence(values)?;
            let read = self.nested(node.span, |reader| {
                Ok(values.iter().map(|it| reader.value(it)).collect::<Vec<_>>())
            })?;
            Members::Values(read.into_iter().filter_map(Result::transpose).collect::<Read<_>>()?)
        } else if let Some(range) = node.get("range") {
            self.range(range)?
        } else if self.flag(node, "wildcard", false)? {
            Members::Wildcard
        } else {
            return self.fail(node.span, "a list needs `values`, `range` or `wildcard: true`");
        };
        let list = self.add_list(name, members);
        let refers = |it: &Node| matches!(&it.get("in").unwrap_or(it).value, Value::Scalar(text, _) if text.contains(['<', '{']));
        if !self.items(node, "values").iter().any(refers) {
            self.plain_lists.insert(node.span, list);
        }
        Ok(list)
    }

    /// A value with no words is left out, since it would match anywhere.
    fn value(&mut self, node: &'a Node) -> Read<Option<ListValue>> {
        let is_bare = matches!(node.value, Value::Scalar(..));
        let words = if is_bare { node } else { self.field(node, "in")? };
        self.expect_keys(node, &["in", "out", "context", "metadata"]);
        let (text, context) = (self.text(words)?, self.fields(node, "context"));
        let out = node.get("out").map(Node::to_json);
        if is_template(text) {
            return Ok(Some(ListValue { expression: self.template(words)?.0, out, context }));
        }
        let (plain, out) = (self.templates.plain(text), out.or(is_bare.then(|| text.into())));
        Ok((!plain.is_empty()).then(|| ListValue { expression: self.chunk(&plain), out, context }))
    }

    fn number(&mut self, node: &'a Node) -> Read<f64> {
        match self.text(node)?.parse::<f64>() {
            Ok(number) if number.abs() <= LARGEST => Ok(number),
            _ => self.fail(
                node.span,
                format!("a number between -{LARGEST} and {LARGEST} is expected here"),
            ),
        }
    }

    fn plain_range(&self, [from, to, step]: [i64; 3]) -> NumberRange {
        let language = Some(self.templates.language.clone());
        NumberRange {
            from,
            to,
            step,
            fraction: 10,
            multiplier: 1.0,
            digits: true,
            language,
            words: OnceLock::new(),
        }
    }

    fn range(&mut self, node: &'a Node) -> Read<Members> {
        let keys = [
            "from",
            "to",
            "step",
            "type",
            "fractions",
            "multiplier",
            "digits",
            "words",
            "words_language",
        ];
        self.expect_keys(node, &keys);
        let (from, to) = (self.field(node, "from")?, self.field(node, "to")?);
        let step = node.get("step").map_or(Ok(1.0), |it| self.number(it))?;
        let bounds = [self.number(from)?, self.number(to)?, step].map(|it| it as i64);
        let mut range = self.plain_range(bounds);
        if let Some(fractions) = node.get("fractions") {
            range.fraction = match self.text(fractions)? {
                "halves" => 5,
                "tenths" => 1,
                _ => return self.fail(fractions.span, "`fractions` must be `halves` or `tenths`"),
            };
        }
        range.multiplier = node.get("multiplier").map_or(Ok(1.0), |it| self.number(it))?;
        range.digits = self.flag(node, "digits", true)?;
        if let Some(language) = node.get("words_language") {
            range.language = Some(self.text(language)?.to_owned());
        }
        if !self.flag(node, "words", true)? {
            range.language = None;
        }
        self.checked(range, node.span)
    }

    fn checked(&mut self, range: NumberRange, span: Span) -> Read<Members> {
        if range.from > range.to {
            return self.fail(span, "a range cannot end before it starts");
        } else if range.step < 1 {
            return self.fail(span, "a range's step must be at least 1");
        } else if !range.digits && range.language.is_none() {
            return self.fail(span, "a range needs digits or words");
        } else if range.language.is_some() && range.count() > MOST_SPELLED {
            self.warnings.push((
                span,
                format!("a range of more than {MOST_SPELLED} numbers is read in digits only"),
            ));
        }
        Ok(Members::Range(range))
    }
}

/// The bounds and step of `1..100` or `1..100,5`.
fn inline_range(name: &str) -> Option<[i64; 3]> {
    let (bounds, step) = name.split_once(',').unwrap_or((name, "1"));
    let (from, to) = bounds.split_once("..")?;
    let number = |text: &str| text.parse::<u32>().ok().map(i64::from);
    Some([number(from)?, number(to)?, number(step)?])
}
