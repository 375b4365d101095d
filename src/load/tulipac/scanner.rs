//! The tokens of a `.tag` file.

use crate::grammar::Span;
use crate::load::import::SourceFile;

/// A place, and what is wrong there.
pub(super) type Fault = (Span, String);

pub(super) struct Scanner<'a> {
    pub file: &'a SourceFile,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a SourceFile) -> Self {
        let mut scanner = Self { file, rest: &file.text };
        scanner.advance(0);
        scanner
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn span(&self) -> Span {
        self.file.span(&self.rest[..0])
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let found = self.rest.starts_with(mark);
        self.advance(if found { mark.len_utf8() } else { 0 });
        found
    }

    pub fn expect(&mut self, mark: char) -> Result<(), Fault> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn keyword(&mut self, keyword: &str) -> bool {
        let found =
            self.rest.strip_prefix(keyword).is_some_and(|after| !after.starts_with(is_letter));
        self.advance(if found { keyword.len() } else { 0 });
        found
    }

    /// A bare name, or any text in single or double quotes.
    pub fn name(&mut self, what: &str) -> Result<&'a str, Fault> {
        if let Some(quote) = self.rest.chars().next().filter(|first| matches!(first, '\'' | '"')) {
            return self.enclosed(quote);
        }
        let name = &self.rest[..self.rest.find(|it| !is_letter(it)).unwrap_or(self.rest.len())];
        if name.is_empty() {
            return Err(self.expected(what));
        }
        self.advance(name.len());
        Ok(name)
    }

    /// `<name>`, if that comes next.
    pub fn family(&mut self) -> Result<Option<&'a str>, Fault> {
        self.rest.starts_with('<').then(|| self.enclosed('>')).transpose()
    }

    pub fn expected(&self, what: &str) -> Fault {
        let found = match self.rest.split_whitespace().next() {
            Some(_) if self.rest.starts_with("/*") => "a comment that is never closed".to_owned(),
            Some(next) => format!("`{}`", next.chars().take(20).collect::<String>()),
            None => "the end of the file".to_owned(),
        };
        (self.span(), format!("expected {what}, found {found}"))
    }

    fn enclosed(&mut self, closer: char) -> Result<&'a str, Fault> {
        let inside = &self.rest[1..];
        match inside.find([closer, '\n']).filter(|&end| inside[end..].starts_with(closer)) {
            Some(end) if inside[..end].trim().is_empty() => {
                Err((self.span(), "this holds no name".to_owned()))
            }
            Some(end) => {
                self.advance(end + 2);
                Ok(inside[..end].trim())
            }
            None => Err((self.span(), format!("a closing `{closer}` is missing on this line"))),
        }
    }

    /// Passes over so many bytes, and the white space and comments after them.
    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with("//") {
                self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
            } else if let Some((_, after)) =
                self.rest.strip_prefix("/*").and_then(|it| it.split_once("*/"))
            {
                self.rest = after;
            } else {
                return;
            }
        }
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
