//! Reporting faults, and the budget that ends a runaway expansion.

use super::lexer::Token;
use super::{Parsed, Reader, Stop, limits};
use crate::grammar::{Diagnostic, Span, Symbol};

impl Reader<'_> {
    pub(super) fn error(&mut self, span: Span, message: impl Into<String>) {
        let message = message.into();
        // A fault in a template is met at every call.
        if self.errors.len() > limits::DIAGNOSTICS || !self.reported.insert((span, message.clone()))
        {
            return;
        }
        self.errors.push(match self.errors.len() {
            limits::DIAGNOSTICS => Diagnostic::unplaced("too many errors; the rest are not shown"),
            _ => self.grammar.sources.diagnose(span, message),
        });
    }

    pub(super) fn warn(&mut self, span: Span, message: String) {
        let grammar = &mut *self.grammar;
        if grammar.warnings.len() < limits::DIAGNOSTICS
            && self.reported.insert((span, message.clone()))
        {
            grammar.warnings.push(grammar.sources.diagnose(span, message));
        }
    }

    pub(super) fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Parsed<T> {
        self.error(span, message);
        Err(Stop)
    }

    pub(super) fn duplicate<T>(&mut self, what: &str, name: Token) -> Parsed<T> {
        self.fail(name.span, format!("there is already a {what} named {}", self.show(name.symbol)))
    }

    /// Says nothing about a name whose own definition was refused.
    pub(super) fn unknown<T>(&mut self, what: &str, name: Token) -> Parsed<T> {
        if self.broken.contains(&name.symbol) {
            return Err(Stop);
        }
        let lower = self.text(name.symbol).to_lowercase();
        let known = self.categories.iter().map(|&it| self.text(it)).filter(|_| what == "category");
        let near = known.filter(|it| it.to_lowercase() == lower).min();
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        self.fail(name.span, format!("unknown {what} {}{hint}", self.show(name.symbol)))
    }

    /// Suggests the known name that differs from `name` in the shortest stretch, if that is short.
    pub(super) fn hint<'n>(&self, name: &str, known: impl Iterator<Item = &'n Symbol>) -> String {
        let difference = |other: &str| {
            let (a, b) = (name.as_bytes(), other.as_bytes());
            let front = a.iter().zip(b).take_while(|(x, y)| x == y).count();
            let (a, b) = (&a[front..], &b[front..]);
            let back = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
            a.len().max(b.len()) - back
        };
        (known.take(if self.errors.len() < limits::DIAGNOSTICS { 10_000 } else { 0 }))
            .map(|&symbol| (difference(self.text(symbol)), self.text(symbol)))
            .min()
            .filter(|&(difference, _)| difference <= 2 && difference * 2 < name.len())
            .map_or_else(String::new, |(_, near)| format!("; did you mean `{near}`?"))
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize, span: Span) -> Parsed<()> {
        if self.exhausted || work > self.budget {
            return self.exhaust(span);
        }
        self.budget -= work;
        Ok(())
    }

    #[cold]
    fn exhaust(&mut self, span: Span) -> Parsed<()> {
        if !std::mem::replace(&mut self.exhausted, true) {
            let (base, rate) = (limits::EXPANSION, limits::EXPANSION_PER_BYTE);
            let limit = format!("{base} items and {rate} more for each byte of its files");
            self.error(span, format!("the grammar expands to more than {limit}"));
        }
        Err(Stop)
    }

    pub(super) fn show(&self, symbol: Symbol) -> String {
        format!("`{}`", self.text(symbol))
    }
}
