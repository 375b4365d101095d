//! From a template's text to an expression, with its rules and lists looked up.

use super::document::Node;
use super::reader::{Read, TemplateReader};
use super::syntax::{self, Syntax};
use crate::grammar::Span;
use crate::ids::deeper;
use crate::templates::{ExpressionId, Members, Skipping, Slot, is_cjk, normalised};

/// Rules and lists may lie this deep in each other.
const DEEPEST: usize = 100;

impl<'a> TemplateReader<'a> {
    /// A template's expression, and where skip words are dropped for it.
    pub fn template(&mut self, node: &'a Node) -> Read<(ExpressionId, Skipping)> {
        let text = self.text(node)?;
        let syntax = match syntax::parse(text) {
            Ok(syntax) => syntax,
            Err((at, message)) => return self.fail(self.inside(node, text, at), message),
        };
        let expression = self.expression(&syntax, node, text)?;
        let is_free = |item: &Syntax<'_>| {
            let Syntax::List(inside, ..) = item else { return false };
            let list =
                self.scope.lists.get(list_name(inside)).copied().flatten().and_then(Result::ok);
            list.is_some_and(|list| {
                matches!(self.templates.lists[list.0].members, Members::Wildcard)
            })
        };
        let items = if let Syntax::Sequence(items) = &syntax { &items[..] } else { &[] };
        let skipping = match items {
            [only] if is_free(only) => Skipping::Nowhere,
            [first, ..] if is_free(first) => Skipping::AtEnd,
            [.., last] if is_free(last) => Skipping::AtStart,
            _ => Skipping::Everywhere,
        };
        Ok((expression, skipping))
    }

    pub fn chunk(&mut self, text: &str) -> ExpressionId {
        let mut typed: Vec<char> = normalised(text).collect();
        if self.templates.ignore_whitespace {
            let is_dropped = |at: usize| {
                at > 0
                    && typed[at] == ' '
                    && is_cjk(typed[at - 1])
                    && typed.get(at + 1).is_some_and(|&it| is_cjk(it))
            };
            typed = (0..typed.len()).filter(|&at| !is_dropped(at)).map(|at| typed[at]).collect();
        }
        self.templates.expressions.text(typed.into_iter().collect())
    }

    fn expression(
        &mut self,
        syntax: &Syntax<'_>,
        node: &'a Node,
        text: &str,
    ) -> Read<ExpressionId> {
        // Every item is read, so that all the faults are found.
        let mut all = |items: &[Syntax<'_>]| {
            let read: Vec<_> =
                items.iter().map(|it| deeper(|| self.expression(it, node, text))).collect();
            read.into_iter().collect::<Read<Vec<_>>>()
        };
        Ok(match syntax {
            Syntax::Text(word) => self.chunk(word),
            Syntax::Sequence(items) => {
                let items = all(items)?;
                self.templates.expressions.sequence(items)
            }
            Syntax::Choice(items) => {
                let items = all(items)?;
                self.templates.expressions.choice(items)
            }
            Syntax::Permutation(items) => {
                let (items, space) = (all(items)?, self.chunk(" "));
                let expressions = &mut self.templates.expressions;
                let spaced: Vec<_> = items
                    .into_iter()
                    .map(|it| expressions.sequence(vec![space, it, space]))
                    .collect();
                expressions.permutation(&spaced)
            }
            Syntax::Rule(name, at) => self.rule(name, self.inside(node, text, *at))?,
            Syntax::List(inside, at, ends_word) => {
                let (list, values) = self.list(list_name(inside), self.inside(node, text, *at))?;
                let name = inside.split_once(':').map_or(*inside, |halves| halves.1);
                let is_free = matches!(self.templates.lists[list].members, Members::Wildcard);
                let slot = Slot {
                    list,
                    name: name.trim_start_matches('@').to_owned(),
                    is_capture: name.starts_with('@'),
                    ends_word: *ends_word && is_free,
                };
                self.templates.expressions.slot(slot, values)
            }
        })
    }

    /// A rule's or a list's definition: the block's own, or else the language's.
    pub fn definition(&mut self, section: &str, name: &str) -> Option<&'a Node> {
        let found = self
            .scope
            .block
            .into_iter()
            .chain([self.root])
            .find_map(|it| it.get(section)?.get(name))?;
        self.used.insert(found.span);
        Some(found)
    }

    /// Reads what a rule or a list holds.
    pub fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth >= DEEPEST {
            return self
                .fail(span, format!("rules and lists may be nested at most {DEEPEST} deep"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn rule(&mut self, name: &str, span: Span) -> Read<ExpressionId> {
        match self.scope.rules.get(name) {
            Some(&Some(known)) => return known,
            Some(None) => return self.fail(span, format!("the rule `<{name}>` contains itself")),
            None => {}
        }
        let Some(node) = self.definition("expansion_rules", name) else {
            return self.fail(span, format!("no rule is named `<{name}>`{}", self.hint()));
        };
        self.scope.rules.insert(name.to_owned(), None);
        let rule = self.nested(span, |reader| reader.template(node)).map(|read| read.0);
        self.scope.rules.insert(name.to_owned(), Some(rule));
        rule
    }

    /// Custom sentences often lean on the rules and lists of the language's own file.
    pub fn hint(&self) -> &'static str {
        match self.root.get("responses").and_then(|it| it.get("errors")) {
            Some(_) => "",
            None => "; if it is Home Assistant's, load the language's JSON file too",
        }
    }
}

/// The list in `list`, `list:slot` or `@list`.
fn list_name(inside: &str) -> &str {
    inside.split_once(':').map_or(inside.trim_start_matches('@'), |halves| halves.0)
}
