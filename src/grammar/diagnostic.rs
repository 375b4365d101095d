//! Errors and warnings that point into a grammar's files.

use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// A diagnostic keeps no more of its line than this many characters.
const MAX_LINE: usize = 2000;

/// A byte range in one of a grammar's [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

/// The decoded files of a grammar, kept so that later stages can quote them.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
}

#[derive(Debug)]
struct Source {
    name: String,
    text: Cow<'static, str>,
    /// Where each line starts; found at the first diagnostic.
    lines: OnceLock<Vec<usize>>,
}

impl Sources {
    /// Keeps a file and returns the number that its spans carry.
    pub fn add(&mut self, name: String, text: Cow<'static, str>) -> u32 {
        self.files.push(Source { name, text, lines: OnceLock::new() });
        self.files.len() as u32 - 1
    }

    /// The name and text of each file.
    pub fn into_texts(self) -> impl Iterator<Item = (String, String)> {
        self.files.into_iter().map(|file| (file.name, file.text.into_owned()))
    }

    pub fn diagnose(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        let Some(Source { name, text, lines }) = self.files.get(span.file as usize) else {
            return Diagnostic::unplaced(message);
        };
        let lines = lines.get_or_init(|| {
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let before = text.get(..span.start as usize).unwrap_or_default();
        let line = lines.partition_point(|&start| start <= before.len());
        let start = lines[line - 1];
        let source_line = text[start..].chars().take_while(|&it| it != '\n').take(MAX_LINE);
        Diagnostic {
            message: message.into(),
            file: name.clone(),
            line,
            column: before[start..].chars().count() + 1,
            source_line: source_line.collect::<String>().trim_end_matches('\r').to_owned(),
        }
    }
}

/// The text with each character that could steer a terminal replaced by one that cannot.
fn printable(text: &str) -> String {
    let tame = |character: char| match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(tame).collect()
}

/// One fault in a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// The file, or nothing where the fault has no place.
    pub file: String,
    /// The line, from 1, or 0 where the fault has no place.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The text of that line, up to its 2,000th character.
    pub source_line: String,
}

impl Diagnostic {
    pub(crate) fn unplaced(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            file: String::new(),
            line: 0,
            column: 0,
            source_line: String::new(),
        }
    }

    /// The message above the source line, with a caret at the column.
    fn snippet(&self) -> String {
        let [message, file, line] =
            [&self.message, &self.file, &self.source_line].map(|it| printable(it));
        let mut group = Group::with_title(Level::ERROR.primary_title(&message));
        let mut places = line.char_indices().map(|(at, _)| at).chain([line.len()]);
        match places.nth(self.column.saturating_sub(1)) {
            Some(start) if self.line > 0 && !line.is_empty() => {
                let caret = AnnotationKind::Primary.span(start..places.next().unwrap_or(start));
                let source = Snippet::source(&line).path(&file).line_start(self.line);
                group = group.element(source.annotation(caret));
            }
            _ if self.line > 0 => {
                group = group.element(Origin::path(&file).line(self.line).char_column(self.column));
            }
            _ if !file.is_empty() => group = group.element(Origin::path(&file)),
            _ => {}
        }
        Renderer::plain().render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, message) = (printable(&self.file), printable(&self.message));
        match self.line {
            0 if file.is_empty() => write!(out, "{message}"),
            0 => write!(out, "{file}: {message}"),
            line => write!(out, "{file}:{line}:{}: {message}", self.column),
        }
    }
}

/// Everything that is wrong with a grammar. It displays each fault with its source line.
#[derive(Clone, Debug)]
pub struct GrammarError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl GrammarError {
    /// Puts the faults in order, those with no place last, and drops repeats.
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_cached_key(|it| {
            (it.file.is_empty(), it.file.clone(), it.line, it.column, it.message.clone())
        });
        diagnostics.dedup();
        Self { diagnostics }
    }

    /// The faults, in the order of their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let snippets: Vec<String> = self.diagnostics.iter().map(Diagnostic::snippet).collect();
        out.write_str(&snippets.join("\n\n"))
    }
}

impl std::error::Error for GrammarError {}
