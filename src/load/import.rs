//! What the readers of other tools' formats share: the grammar being filled, its files and its faults.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;

use super::text;
use crate::grammar::{
    Diagnostic, Equation, Grammar, GrammarError, InflectionId, Place, Reading, Span, Symbol, Term,
};

/// A file in the wrong format has a fault on every line; nobody reads past the first of them.
const MOST_ERRORS: usize = 100;
/// Words in an imported lexical entry.
pub(super) const MOST_ANCHORS: usize = 32;

pub(super) struct SourceFile {
    pub id: u32,
    pub text: String,
}

impl SourceFile {
    /// The place of `part`, which must be a slice of this file's text.
    pub fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        Span { file: self.id, start: start as u32, end: (start + part.len()) as u32 }
    }
}

/// One kind of slip, reported once however often a grammar makes it.
struct Slip {
    first: Span,
    example: String,
    count: usize,
}

#[derive(Default)]
pub(super) struct Import {
    pub grammar: Grammar,
    errors: Vec<Diagnostic>,
    slips: IndexMap<&'static str, Slip>,
    inflections: HashMap<Constraints, InflectionId>,
}

/// Equations without their places in a file, by which frames and inflections are shared.
pub(super) type Constraints = Vec<(Place, Term)>;

pub(super) fn constraints(equations: &[Equation]) -> Constraints {
    equations.iter().map(|equation| (equation.place.clone(), equation.term.clone())).collect()
}

impl Import {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.grammar.symbols.intern(text)
    }

    /// The inflection with these equations, which words share.
    pub fn inflection(&mut self, equations: Vec<Equation>) -> InflectionId {
        let inflections = &mut self.grammar.lexicon.inflections;
        *self.inflections.entry(constraints(&equations)).or_insert_with(|| {
            inflections.push(equations);
            InflectionId(inflections.len() as u32 - 1)
        })
    }

    pub fn add_reading(&mut self, form: Symbol, reading: Reading) {
        let readings = self.grammar.lexicon.forms.get_or_default(form);
        if !readings.contains(&reading) {
            readings.push(reading);
        }
    }

    /// Reads a file. A failure is reported at the place that names the file, if there is one.
    pub fn read(&mut self, path: &Path, named_at: Option<Span>) -> Option<SourceFile> {
        match (text::read(path), named_at) {
            (Ok(text), _) => {
                let id = self.grammar.sources.add(path.display().to_string(), text.clone().into());
                return Some(SourceFile { id, text });
            }
            (Err(message), Some(span)) => self.error(span, message),
            (Err(message), None) => self.unplaced_error(message),
        }
        None
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(self.grammar.sources.diagnose(span, message));
        } else if self.errors.len() == MOST_ERRORS {
            self.unplaced_error(format!("errors after the first {MOST_ERRORS} are not shown"));
        }
    }

    pub fn unplaced_error(&mut self, message: String) {
        self.errors.push(Diagnostic::unplaced(message));
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Counts a slip of the given kind. The warning quotes the first.
    pub fn warn(&mut self, span: Span, kind: &'static str, example: &str) {
        let first = || Slip { first: span, example: example.to_owned(), count: 0 };
        self.slips.entry(kind).or_insert_with(first).count += 1;
    }

    pub fn finish(mut self) -> Result<Grammar, GrammarError> {
        if self.has_errors() {
            return Err(GrammarError::new(self.errors));
        }
        for (kind, slip) in &self.slips {
            let more = match slip.count - 1 {
                0 => String::new(),
                others => format!(" (and {others} more)"),
            };
            let warning = self
                .grammar
                .sources
                .diagnose(slip.first, format!("{kind}: `{}`{more}", slip.example));
            self.grammar.warnings.push(warning);
        }
        self.grammar.imported = true;
        Ok(self.grammar)
    }
}
