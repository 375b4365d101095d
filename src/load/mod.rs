//! Readers that turn a grammar's files into a [`Grammar`].

mod builtin;
mod native;

mod import;
mod text;
mod xmg;
mod xtag;

use std::path::{Path, PathBuf};

use crate::grammar::{Diagnostic, Grammar, GrammarError};

impl Grammar {
    /// Loads a built-in grammar by its name, or else a grammar from a file or folder.
    pub fn load(source: impl AsRef<Path>) -> Result<Self, GrammarError> {
        let source = source.as_ref();
        match Format::of(source)? {
            Format::Xtag(manifest) => xtag::read(&manifest),
            Format::Xmg(files) => xmg::read(&files, source.is_file().then_some(source)),
            Format::Native(_) => Err(refusal(format!("no reader for {}", source.display()))),
        }
    }
}

enum Format {
    Native(PathBuf),
    /// The `.gram` file.
    Xtag(PathBuf),
    /// The folder's XML files.
    Xmg(Vec<PathBuf>),
}

impl Format {
    fn of(source: &Path) -> Result<Self, GrammarError> {
        if !source.is_dir() {
            return Ok(if has_extension(source, "gram") {
                Self::Xtag(source.to_owned())
            } else if has_extension(source, "xml") && source.is_file() {
                Self::Xmg(files_in(folder_of(source), "xml")?)
            } else {
                Self::Native(source.to_owned())
            });
        }
        let folder = source.display();
        match (&files_in(source, "gram")?[..], files_in(source, "xml")?) {
            ([manifest], _) => Ok(Self::Xtag(manifest.clone())),
            ([], files) if !files.is_empty() => Ok(Self::Xmg(files)),
            ([], _) => Err(refusal(format!(
                "{folder} holds neither an XTAG .gram file nor XMG .xml files; \
                 for a native grammar, name its file"
            ))),
            _ => Err(refusal(format!("{folder} holds several .gram files; name one of them"))),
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
