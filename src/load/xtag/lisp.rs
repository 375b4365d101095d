//! Lisp data, as in XTAG's `.gram`, `.trees` and `.data` files.

use crate::load::import::{Import, SourceFile};

const MOST_DEPTH: usize = 200;

/// A datum. Its text is a slice of the file, so it knows its place.
pub(super) enum Datum<'a> {
    Atom(&'a str),
    /// What stands between the quotes, escapes and all.
    Text(&'a str),
    /// The opening bracket, and the items.
    List(&'a str, Vec<Datum<'a>>),
}

impl<'a> Datum<'a> {
    pub fn source(&self) -> &'a str {
        match self {
            Self::Atom(source) | Self::Text(source) | Self::List(source, _) => source,
        }
    }

    pub fn text(&self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The items of a list; anything else has none.
    pub fn items(&self) -> &[Self] {
        if let Self::List(_, items) = self { items } else { &[] }
    }

    pub fn is(&self, atom: &str) -> bool {
        matches!(self, Self::Atom(own) if own.eq_ignore_ascii_case(atom))
    }

    /// The item after `keyword` in a list.
    pub fn property(&self, keyword: &str) -> Option<&Self> {
        self.items().iter().skip_while(|item| !item.is(keyword)).nth(1)
    }
}

pub(super) fn unescape(text: &str) -> String {
    let mut letters = text.chars();
    std::iter::from_fn(|| match letters.next()? {
        '\\' => letters.next(),
        letter => Some(letter),
    })
    .collect()
}

/// The data of a file, or `None` after reporting why it has none.
pub(super) fn parse<'a>(import: &mut Import, file: &'a SourceFile) -> Option<Vec<Datum<'a>>> {
    parse_text(&file.text).map_err(|(at, message)| import.error(file.span(at), message)).ok()
}

fn parse_text(mut rest: &str) -> Result<Vec<Datum<'_>>, (&str, String)> {
    let mut open = Vec::new();
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start();
        let length = match rest.as_bytes().first() {
            None => break,
            Some(b';') => rest.find('\n').unwrap_or(rest.len()),
            Some(b'(') if open.len() == MOST_DEPTH => {
                return Err((&rest[..1], format!("brackets nest more than {MOST_DEPTH} deep")));
            }
            Some(b'(') => {
                open.push((&rest[..1], std::mem::take(&mut items)));
                1
            }
            Some(b')') => {
                let stray = || (&rest[..1], "this `)` closes nothing".to_owned());
                let (bracket, outer) = open.pop().ok_or_else(stray)?;
                let list = Datum::List(bracket, std::mem::replace(&mut items, outer));
                items.push(list);
                1
            }
            Some(b'"') => {
                let unclosed = || (&rest[..1], "this string is never closed".to_owned());
                let end = closing_quote(rest).ok_or_else(unclosed)?;
                items.push(Datum::Text(&rest[1..end]));
                end + 1
            }
            Some(_) => {
                let ends = |letter: char| letter.is_whitespace() || "()\";".contains(letter);
                let end = rest.find(ends).unwrap_or(rest.len());
                items.push(Datum::Atom(&rest[..end]));
                end
            }
        };
        rest = &rest[length..];
    }
    match open.first() {
        Some((bracket, _)) => Err((bracket, "this `(` is never closed".to_owned())),
        None => Ok(items),
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut index = 1;
    loop {
        match text.as_bytes().get(index)? {
            b'"' => return Some(index),
            b'\\' => index += 2,
            _ => index += 1,
        }
    }
}
