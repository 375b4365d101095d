//! Readers that turn a grammar's files into a [`Grammar`].

mod builtin;
mod native;

mod import;
mod text;
mod xtag;

use std::path::{Path, PathBuf};

use crate::grammar::{Diagnostic, Grammar, GrammarError};

impl Grammar {
    /// Loads a built-in grammar by its name, or else a grammar from a file or folder.
    pub fn load(source: impl AsRef<Path>) -> Result<Self, GrammarError> {
        let source = source.as_ref();
        match files_in(source, "gram")?.first() {
            Some(manifest) => xtag::read(manifest),
            None => Err(refusal(format!("no reader for {}", source.display()))),
        }
    }
}

fn refusal(message: String) -> GrammarError {
    GrammarError { diagnostics: vec![Diagnostic::unplaced(message)] }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A folder's visible files with this extension, sorted.
fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, GrammarError> {
    let entries = (std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>))
        .map_err(|error| refusal(format!("cannot read {}: {error}", folder.display())))?;
    let mut files: Vec<PathBuf> = (entries.iter())
        .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(std::fs::DirEntry::path)
        .filter(|path| has_extension(path, extension) && path.is_file())
        .collect();
    files.sort();
    Ok(files)
}
