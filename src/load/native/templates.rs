//! Templates: named runs of tokens with parameters, expanded before a statement is parsed.

use std::rc::Rc;

use super::cursor::Cursor;
use super::lexer::{Kind, Token};
use super::{Map, Parsed, Reader, Stop, limits};
use crate::grammar::Symbol;

pub(super) struct Template {
    /// Each parameter's position.
    parameters: Map<Symbol, usize>,
    body: Vec<Token>,
}

/// The template call whose body is being expanded.
struct Call<'a> {
    number: u32,
    name: Symbol,
    parameters: &'a Map<Symbol, usize>,
    arguments: Vec<Vec<Token>>,
    caller: Option<&'a Call<'a>>,
}

impl Call<'_> {
    fn argument(&self, parameter: Symbol) -> Option<&[Token]> {
        self.parameters.get(&parameter).map(|&position| &*self.arguments[position])
    }
}

impl Reader<'_> {
    /// `template NAME(PARAMETER, ...) = TOKENS`
    pub(super) fn template(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.word(cursor, "the template's name")?;
        let mut parameters = Map::default();
        if cursor.eat('(') {
            loop {
                let parameter = self.word(cursor, "a parameter's name")?;
                if parameters.insert(parameter.symbol, parameters.len()).is_some() {
                    return self.duplicate("parameter", parameter);
                }
                if !cursor.eat(',') {
                    break;
                }
            }
            self.mark(cursor, ')')?;
        }
        self.mark(cursor, '=')?;
        let body: Vec<Token> = std::iter::from_fn(|| cursor.next()).collect();
        let mut outcome = Ok(());
        for token in body.iter().filter(|token| token.kind == Kind::Parameter) {
            if !parameters.contains_key(&token.symbol) {
                outcome = self.unknown("parameter", *token);
            }
        }
        outcome?;
        match self.templates.insert(name.symbol, Rc::new(Template { parameters, body })) {
            Some(_) => self.duplicate("template", name),
            None => Ok(()),
        }
    }

    /// A statement with its calls expanded, in `buffer` if it has any.
    pub(super) fn expand<'t>(
        &mut self,
        tokens: &'t [Token],
        buffer: &'t mut Vec<Token>,
    ) -> Parsed<&'t [Token]> {
        if !tokens.iter().any(is_expanded) {
            return Ok(tokens);
        }
        // A list's words come last, and need not be looked at one by one.
        let mark = tokens.iter().rposition(|token| !token.is_word()).unwrap_or_default();
        let (head, words) = tokens.split_at(tokens.len().min(mark + 2));
        buffer.clear();
        self.expand_into(head, None, 0, buffer)?;
        self.check_brackets(buffer)?;
        buffer.extend_from_slice(words);
        Ok(buffer)
    }

    fn expand_into(
        &mut self,
        tokens: &[Token],
        call: Option<&Call<'_>>,
        depth: usize,
        out: &mut Vec<Token>,
    ) -> Parsed<()> {
        let cursor = &mut Cursor::new(tokens);
        self.spend(tokens.len(), cursor.span())?;
        let mut outcome = Ok(());
        let number = call.map_or(0, |call| call.number);
        loop {
            let rest = cursor.rest();
            let run = &rest[..rest.iter().position(is_expanded).unwrap_or(rest.len())];
            out.extend(run.iter().map(|token| Token { call: number, ..*token }));
            cursor.position += run.len();
            let Some(token) = cursor.next() else { return outcome };
            if token.is('@') {
                outcome = outcome.and(self.expand_call(cursor, call, depth, out));
            } else if let Some(argument) = call.and_then(|call| call.argument(token.symbol)) {
                self.spend(argument.len(), token.span)?;
                let first = out.len();
                out.extend_from_slice(argument);
                out.get_mut(first).into_iter().for_each(|first| first.glued = token.glued);
            } else {
                outcome = self.fail(token.span, "a `$` parameter can only stand in a template");
            }
        }
    }

    /// `NAME`, `NAME(ARGUMENT, ...)` or `$PARAMETER(ARGUMENT, ...)`, after the `@`.
    fn expand_call(
        &mut self,
        cursor: &mut Cursor<'_>,
        caller: Option<&Call<'_>>,
        depth: usize,
        out: &mut Vec<Token>,
    ) -> Parsed<()> {
        let name = match cursor.next_if(|token| token.kind == Kind::Parameter) {
            None => self.word(cursor, "a template's name")?,
            Some(parameter) => match caller.and_then(|call| call.argument(parameter.symbol)) {
                Some(&[name]) if name.is_word() => name,
                _ => return self.fail(parameter.span, "this must stand for a template's name"),
            },
        };
        if depth == limits::DEPTH {
            return self.fail(name.span, format!("templates nest more than {depth} deep"));
        }
        let mut arguments = Vec::new();
        // After a template with no parameters, brackets are the arguments of a meaning.
        let takes_none =
            self.templates.get(&name.symbol).is_some_and(|it| it.parameters.is_empty());
        if !takes_none && cursor.peek().is_some_and(|token| token.is('(') && token.glued) {
            for written in split_arguments(cursor.next_group()) {
                let mut argument = Vec::with_capacity(4 * written.len());
                self.expand_into(written, caller, depth + 1, &mut argument)?;
                arguments.push(argument);
            }
        }
        let Some(template) = self.templates.get(&name.symbol).cloned() else {
            return self.unknown("template", name);
        };
        let (wanted, given) = (template.parameters.len(), arguments.len());
        if wanted != given {
            let (shown, plural) = (self.show(name.symbol), if wanted == 1 { "" } else { "s" });
            let message = format!("template {shown} takes {wanted} argument{plural}, not {given}");
            return self.fail(name.span, message);
        }
        if std::iter::successors(caller, |call| call.caller).any(|call| call.name == name.symbol) {
            self.error(name.span, format!("template {} calls itself", self.show(name.symbol)));
            return Err(Stop);
        }
        self.calls += 1;
        let parameters = &template.parameters;
        let call = Call { number: self.calls, name: name.symbol, parameters, arguments, caller };
        self.expand_into(&template.body, Some(&call), depth + 1, out)
    }
}

fn is_expanded(token: &Token) -> bool {
    token.is('@') || token.kind == Kind::Parameter
}

/// The parts of `(a, b)`, parted by the commas outside any inner bracket.
fn split_arguments(group: &[Token]) -> impl Iterator<Item = &[Token]> {
    let mut depth = 0;
    group.get(1..group.len() - 1).unwrap_or_default().split(move |token| {
        depth += i32::from(token.opens()) - i32::from(token.closes());
        depth == 0 && token.is(',')
    })
}
