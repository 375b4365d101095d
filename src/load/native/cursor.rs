//! A position in a statement, and the small phrases that many statements share.

use super::lexer::{Kind, Token};
use super::{Parsed, Reader};
use crate::grammar::Span;

pub(super) struct Cursor<'a> {
    tokens: &'a [Token],
    pub position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens, position: 0 }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.tokens[self.position..]
    }

    pub fn peek(&self) -> Option<Token> {
        self.tokens.get(self.position).copied()
    }

    pub fn next(&mut self) -> Option<Token> {
        self.next_if(|_| true)
    }

    pub fn next_if(&mut self, wanted: impl FnOnce(&Token) -> bool) -> Option<Token> {
        let token = self.tokens.get(self.position).filter(|token| wanted(token))?;
        self.position += 1;
        Some(*token)
    }

    pub fn at(&self, mark: char) -> bool {
        self.tokens.get(self.position).is_some_and(|token| token.is(mark))
    }

    pub fn eat(&mut self, mark: char) -> bool {
        self.next_if(|token| token.is(mark)).is_some()
    }

    /// Takes one token, or a bracket with all it holds.
    pub fn next_group(&mut self) -> &'a [Token] {
        let (start, mut depth) = (self.position, 0);
        while let Some(token) = self.next() {
            depth += i32::from(token.opens()) - i32::from(token.closes());
            if depth <= 0 {
                break;
            }
        }
        &self.tokens[start..self.position]
    }

    /// The place of the next token, or else just after the last.
    pub fn span(&self) -> Span {
        let end = |last: &Token| Span { start: last.span.end, ..last.span };
        self.peek().map(|token| token.span).or(self.tokens.last().map(end)).unwrap_or_default()
    }
}

/// A name or a word in which `*` stands for any text.
pub(super) struct Pattern {
    /// The text between the stars; one piece if there is no star.
    pub pieces: Vec<String>,
    pub span: Span,
}

impl Pattern {
    pub fn matches(&self, text: &str) -> bool {
        match &self.pieces[..] {
            [first, middle @ .., last] => (text.strip_prefix(first.as_str()))
                .and_then(|rest| rest.strip_suffix(last.as_str()))
                .and_then(|rest| {
                    (middle.iter()).try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))
                })
                .is_some(),
            whole => whole == [text],
        }
    }

    pub fn written(&self) -> String {
        self.pieces.join("*")
    }
}

impl Reader<'_> {
    pub(super) fn expected<T>(&mut self, cursor: &Cursor<'_>, what: &str) -> Parsed<T> {
        let found = match cursor.peek() {
            Some(token) if token.kind == Kind::Variable => {
                format!("`?{}`", self.text(token.symbol))
            }
            Some(token) => self.show(token.symbol),
            None => "the end of the statement".to_owned(),
        };
        self.fail(cursor.span(), format!("expected {what}, found {found}"))
    }

    pub(super) fn is_keyword(&self, token: Token, keyword: &str) -> bool {
        token.kind == Kind::Word && self.grammar.symbols.is(token.symbol, keyword)
    }

    pub(super) fn keyword(&self, cursor: &mut Cursor<'_>, keyword: &str) -> bool {
        cursor.next_if(|&token| self.is_keyword(token, keyword)).is_some()
    }

    /// The value of whichever of these keywords comes next.
    pub(super) fn choice<T: Copy>(
        &self,
        cursor: &mut Cursor<'_>,
        among: &[(&str, T)],
    ) -> Option<T> {
        among.iter().find(|(keyword, _)| self.keyword(cursor, keyword)).map(|&(_, value)| value)
    }

    pub(super) fn mark(&mut self, cursor: &mut Cursor<'_>, mark: char) -> Parsed<()> {
        if cursor.eat(mark) { Ok(()) } else { self.expected(cursor, &format!("`{mark}`")) }
    }

    pub(super) fn arrow(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        match cursor.next_if(|token| token.kind == Kind::Arrow) {
            Some(_) => Ok(()),
            None => self.expected(cursor, "`->`"),
        }
    }

    pub(super) fn end(&mut self, cursor: &Cursor<'_>) -> Parsed<()> {
        match cursor.peek() {
            Some(_) => self.expected(cursor, "the end of the statement"),
            None => Ok(()),
        }
    }

    pub(super) fn word(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Token> {
        cursor.next_if(Token::is_word).map_or_else(|| self.expected(cursor, what), Ok)
    }

    /// One word or more, up to a mark or one of the keywords in `until`.
    pub(super) fn words(
        &mut self,
        cursor: &mut Cursor<'_>,
        what: &str,
        until: &[&str],
    ) -> Parsed<Vec<Token>> {
        let listed = |&token: &Token| {
            token.is_word() && !until.iter().any(|end| self.is_keyword(token, end))
        };
        let words: Vec<Token> = std::iter::from_fn(|| cursor.next_if(listed)).collect();
        if words.is_empty() { self.expected(cursor, what) } else { Ok(words) }
    }

    pub(super) fn pattern(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Pattern> {
        let mut pattern = Pattern { pieces: Vec::new(), span: cursor.span() };
        let (start, mut piece, mut after_word) = (cursor.position, String::new(), false);
        loop {
            let first = cursor.position == start;
            let Some(token) = cursor.next_if(|token| {
                (token.is('*') || (token.is_word() && !after_word)) && (first || token.glued)
            }) else {
                break;
            };
            after_word = token.is_word();
            if after_word {
                piece.push_str(self.text(token.symbol));
            } else {
                pattern.pieces.push(std::mem::take(&mut piece));
            }
        }
        pattern.pieces.push(piece);
        if cursor.position == start { self.expected(cursor, what) } else { Ok(pattern) }
    }

    /// `weight 0.5`, or 1 where no weight is written.
    pub(super) fn optional_weight(&mut self, cursor: &mut Cursor<'_>) -> Parsed<f64> {
        if self.keyword(cursor, "weight") { self.weight(cursor) } else { Ok(1.0) }
    }

    pub(super) fn weight(&mut self, cursor: &mut Cursor<'_>) -> Parsed<f64> {
        let number = self.word(cursor, "a weight")?;
        match self.text(number.symbol).parse() {
            Ok(weight) if weight > 0.0 && weight <= 1.0 => Ok(weight),
            _ => {
                let found = self.show(number.symbol);
                self.error(number.span, format!("a weight is above 0 and at most 1, not {found}"));
                Ok(1.0)
            }
        }
    }
}
