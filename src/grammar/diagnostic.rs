//! Errors and warnings that point into a grammar's files.

use std::fmt;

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
    files: Vec<(String, std::borrow::Cow<'static, str>)>,
}

impl Sources {
    /// Keeps a file and returns the number that its spans carry.
    pub fn add(&mut self, name: String, text: std::borrow::Cow<'static, str>) -> u32 {
        self.files.push((name, text));
        self.files.len() as u32 - 1
    }

    pub fn diagnose(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        let Some((file, text)) = self.files.get(span.file as usize) else {
            return Diagnostic::unplaced(message);
        };
        let before = text.get(..span.start as usize).unwrap_or_default();
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Diagnostic {
            message: message.into(),
            file: file.clone(),
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            source_line: text[line_start..].lines().next().unwrap_or_default().to_owned(),
        }
    }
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
    /// The text of that line.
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
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}: {}", self.file, self.line, self.column, self.message)
    }
}

/// Everything that is wrong with a grammar.
#[derive(Clone, Debug)]
pub struct GrammarError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl GrammarError {
    /// The faults, in the order of their places.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| writeln!(out, "{diagnostic}"))
    }
}

impl std::error::Error for GrammarError {}
