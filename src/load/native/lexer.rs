//! Text to tokens, grouped into statements.

use unicode_normalization::UnicodeNormalization;

use super::{Parsed, Reader, limits};
use crate::grammar::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// A word in double quotes, which is never a keyword.
    Quoted,
    /// `?name`
    Variable,
    /// `$name`
    Parameter,
    /// `->`
    Arrow,
    Mark(char),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// The text, without quotes or sigil.
    pub symbol: Symbol,
    pub span: Span,
    /// No space precedes it.
    pub glued: bool,
    /// Numbers the template call whose body it comes from; 0 outside templates.
    pub call: u32,
}

impl Token {
    pub fn is(&self, mark: char) -> bool {
        self.kind == Kind::Mark(mark)
    }

    pub fn is_word(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }

    pub fn opens(&self) -> bool {
        matches!(self.kind, Kind::Mark('(' | '[' | '{'))
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, Kind::Mark(')' | ']' | '}'))
    }
}

/// A line that starts at the margin, with the indented lines below it. Never empty.
pub(super) struct Statement {
    pub tokens: Vec<Token>,
    /// An error was reported, so only the name it defines is of use.
    pub broken: bool,
}

const MARKS: &str = "()[]{}<>|,:=!*@+/~^↓◇";

fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The length of the word that starts `text`, if it is an ordinary one in ASCII.
fn ordinary_length(text: &[u8]) -> Option<usize> {
    let length = text.iter().position(|&byte| !is_ordinary(byte))?;
    let ends = matches!(text[length], b' ' | b'\n' | b'(' | b')' | b'[' | b']' | b',' | b'=');
    (ends && (1..=limits::WORD_BYTES).contains(&length)).then_some(length)
}

fn is_ordinary(byte: u8) -> bool {
    // A table, since this is asked of every byte of a lexicon.
    static ORDINARY: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.');
            byte += 1;
        }
        table
    };
    ORDINARY[usize::from(byte)]
}

fn word_length(text: &str) -> usize {
    let ends = |&(index, character): &(usize, char)| {
        !character.is_ascii_alphanumeric()
            && (is_space(character)
                || MARKS.contains(character)
                || "\"#?$".contains(character)
                || text[index..].starts_with("->"))
    };
    text.char_indices().find(ends).map_or(text.len(), |(index, _)| index)
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the quotation that starts `text`, in which `""` stands for one quote.
fn quotation_length(text: &str) -> Option<usize> {
    let mut length = 1;
    loop {
        length += text[length..].find(['"', '\n'])?;
        match &text.as_bytes()[length..] {
            [b'"', b'"', ..] => length += 2,
            [b'"', ..] => return Some(length + 1),
            _ => return None,
        }
    }
}

impl Reader<'_> {
    pub(super) fn lex(&mut self, file: u32, text: &str) -> Vec<Statement> {
        let mut statements: Vec<Statement> = Vec::new();
        let (mut start, mut at_margin, mut glued) = (0, true, false);
        // The statement being read. Growing each one's own vector would copy it many times.
        let (mut tokens, mut broken) = (Vec::new(), false);
        while let Some(&byte) = text.as_bytes().get(start) {
            if matches!(byte, b' ' | b'\n') {
                (start, at_margin, glued) = (start + 1, byte == b'\n', false);
                continue;
            }
            let (rest, mut fault) = (&text[start..], None);
            let (kind, symbol, length) = match ordinary_length(rest.as_bytes()) {
                Some(length) => (Kind::Word, self.intern(&rest[..length]), length),
                None => {
                    let Some(first) = rest.chars().next() else { break };
                    if is_space(first) || first == '#' {
                        start += if first == '#' { line_length(rest) } else { first.len_utf8() };
                        (at_margin, glued) = (at_margin && first == '\u{feff}', false);
                        continue;
                    }
                    self.any_token(first, rest, &mut fault)
                }
            };
            let span = Span { file, start: start as u32, end: (start + length) as u32 };
            let token = Token { kind, symbol, span, glued, call: 0 };
            if at_margin && !tokens.is_empty() && !token.closes() {
                statements.push(self.statement(&mut tokens, std::mem::take(&mut broken)));
            }
            tokens.push(token);
            if let Some(message) = fault {
                broken = true;
                self.error(span, message);
            }
            (start, at_margin, glued) = (start + length, false, true);
        }
        if !tokens.is_empty() {
            statements.push(self.statement(&mut tokens, broken));
        }
        statements
    }

    /// The token that starts `rest` with the character `first`, and its length.
    fn any_token(
        &mut self,
        first: char,
        rest: &str,
        fault: &mut Option<String>,
    ) -> (Kind, Symbol, usize) {
        let (kind, length) = match first {
            '"' => match quotation_length(rest) {
                Some(length) => (Kind::Quoted, length),
                None => {
                    *fault = Some("this quotation is not closed on its line".to_owned());
                    (Kind::Word, line_length(rest))
                }
            },
            '?' => (Kind::Variable, 1 + word_length(&rest[1..])),
            '$' => (Kind::Parameter, 1 + word_length(&rest[1..])),
            '-' if rest.starts_with("->") => (Kind::Arrow, 2),
            '↓' => (Kind::Mark('!'), first.len_utf8()),
            _ if MARKS.contains(first) => (Kind::Mark(first), first.len_utf8()),
            _ => (Kind::Word, word_length(rest)),
        };
        let symbol = match kind {
            Kind::Quoted => self.normalised(&rest[1..length - 1].replace("\"\"", "\"")),
            Kind::Variable | Kind::Parameter => self.normalised(&rest[1..length]),
            _ if length == 1 => self.single_byte(rest),
            _ => self.normalised(&rest[..length]),
        };
        if length > limits::WORD_BYTES {
            fault.get_or_insert(format!("a word has at most {} bytes", limits::WORD_BYTES));
        } else if matches!(kind, Kind::Quoted | Kind::Variable | Kind::Parameter)
            && self.text(symbol).trim().is_empty()
        {
            *fault = Some(match kind {
                Kind::Quoted => "these quotes hold no word".to_owned(),
                _ => format!("`{first}` needs a name after it; as a word, write \"{first}\""),
            });
        }
        (kind, symbol, length)
    }

    fn statement(&mut self, tokens: &mut Vec<Token>, broken: bool) -> Statement {
        let broken = broken || self.check_brackets(tokens).is_err();
        let statement = Statement { tokens: tokens.clone(), broken };
        tokens.clear();
        statement
    }

    /// The symbol of the byte that starts `text`. A third of all tokens are that short.
    fn single_byte(&mut self, text: &str) -> Symbol {
        let known = &mut self.single_bytes[usize::from(text.as_bytes()[0])];
        *known.get_or_insert_with(|| self.grammar.symbols.intern(&text[..1]))
    }

    fn normalised(&mut self, text: &str) -> Symbol {
        if text.is_ascii() {
            self.intern(text)
        } else {
            self.intern(&text.nfc().collect::<String>())
        }
    }

    /// Later stages rely on brackets that pair up and do not nest too deeply.
    pub(super) fn check_brackets(&mut self, tokens: &[Token]) -> Parsed<()> {
        let mut open: Vec<&Token> = Vec::new();
        let pair = |opener: &Token, closer: &Token| {
            [('(', ')'), ('[', ']'), ('{', '}')].iter().any(|&(a, b)| opener.is(a) && closer.is(b))
        };
        for token in tokens.iter().filter(|token| matches!(token.kind, Kind::Mark(_))) {
            if token.opens() {
                if open.len() == limits::DEPTH {
                    let message = format!("brackets nest more than {} deep", limits::DEPTH);
                    return self.fail(token.span, message);
                }
                open.push(token);
            } else if token.closes() {
                if !open.iter().any(|opener| pair(opener, token)) {
                    let message = format!("stray {}: it closes nothing", self.show(token.symbol));
                    return self.fail(token.span, message);
                }
                if open.pop_if(|opener| pair(opener, token)).is_none() {
                    break;
                }
            }
        }
        match open.last() {
            Some(last) => {
                self.fail(last.span, format!("this {} is never closed", self.show(last.symbol)))
            }
            None => Ok(()),
        }
    }
}
