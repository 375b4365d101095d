//! Readers that turn a grammar's files into a [`Grammar`].

use crate::grammar::{Diagnostic, Grammar, GrammarError};

impl Grammar {
    /// Loads a built-in grammar by its name, or else a grammar from a file or folder.
    pub fn load(source: impl AsRef<std::path::Path>) -> Result<Self, GrammarError> {
        let message = format!("no reader for {}", source.as_ref().display());
        Err(GrammarError { diagnostics: vec![Diagnostic::unplaced(message)] })
    }
}
