//! The version line, and files that include files.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::cursor::Cursor;
use super::lexer::{Statement, Token};
use super::{Parsed, Reader, limits};
use crate::grammar::{Grammar, Span};
use crate::load::text;

/// Where a file's includes are found.
#[derive(Clone, Copy)]
pub(crate) enum Includes<'a> {
    /// On disk, starting from the folder that holds the file.
    Folder(&'a Path),
    /// Among these pairs of name and text.
    Embedded(&'static [(&'static str, &'static str)]),
    /// Among these pairs of path and text, starting from the folder in the file's own path.
    Given(&'a Path, &'a [(String, String)]),
    /// Nowhere: an include is an error.
    None,
}

/// The statements of a file and of all it includes.
#[derive(Default)]
pub(super) struct Files {
    pub statements: Vec<Statement>,
    /// The chain of files being read, each by its identity and its name.
    open: Vec<(PathBuf, String)>,
    seen: HashSet<PathBuf>,
    bytes: usize,
}

impl Files {
    pub fn has_read(&self, name: &str) -> bool {
        self.seen.contains(Path::new(name))
    }
}

/// The name and text of a file in `folder`, and of each that it includes from disk.
pub(crate) fn with_included(name: &str, text: String, folder: &Path) -> Vec<(String, String)> {
    let (mut grammar, files) = (Grammar::default(), &mut Files::default());
    Reader::new(&mut grammar).read_file(files, name, text.into(), Includes::Folder(folder));
    // Built-in parts have their names in angle brackets.
    grammar.sources.into_texts().filter(|(name, _)| !name.starts_with('<')).collect()
}

impl Reader<'_> {
    pub(super) fn read_file(
        &mut self,
        files: &mut Files,
        name: &str,
        text: Cow<'static, str>,
        includes: Includes<'_>,
    ) {
        files.bytes += text.len();
        if files.bytes > limits::SOURCE_BYTES {
            let file = self.grammar.sources.add(name.to_owned(), Cow::Borrowed(""));
            return self.error(Span { file, start: 0, end: 0 }, too_large());
        }
        self.budget += text.len() * limits::EXPANSION_PER_BYTE;
        // A word list gives about one symbol for every ten bytes.
        self.grammar.symbols.reserve(text.len() / 10);
        let file = self.grammar.sources.add(name.to_owned(), text.clone());
        let mut statements = self.lex(file, &text).into_iter().peekable();
        match statements.next_if(|first| self.is_keyword(first.tokens[0], "ctag")) {
            Some(first) => _ = self.version(&mut Cursor::new(&first.tokens)),
            None => self.error(
                statements.peek().map_or(Span { file, start: 0, end: 0 }, |s| s.tokens[0].span),
                "a grammar file starts with its format version: `ctag 1`",
            ),
        }
        let identity = identity(name, includes);
        files.seen.insert(identity.clone());
        files.open.push((identity, name.to_owned()));
        for statement in statements {
            let cursor = &mut Cursor::new(&statement.tokens);
            if !statement.broken && self.keyword(cursor, "free-text") {
                _ = self.free_text(files, cursor);
            } else if statement.broken || !self.keyword(cursor, "include") {
                files.statements.push(statement);
            } else if cursor.rest().len() > 1 && self.keyword(cursor, "built-in") {
                _ = self.include_part(files, cursor);
            } else if let Ok(target) = self.word(cursor, "a file name in quotes") {
                _ = self.end(cursor).and_then(|()| self.include(files, target, includes));
            }
        }
        files.open.pop();
    }

    fn version(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        cursor.next();
        let version = self.word(cursor, "a format version")?;
        if self.text(version.symbol) != "1" {
            let found = self.show(version.symbol);
            return self.fail(version.span, format!("this reader knows format 1, not {found}"));
        }
        self.end(cursor)
    }

    fn include(&mut self, files: &mut Files, target: Token, from: Includes<'_>) -> Parsed<()> {
        let written = self.text(target.symbol).to_owned();
        let path = match from {
            Includes::Folder(folder) => folder.join(&written),
            Includes::Given(folder, _) => tidy(&folder.join(&written)),
            _ => PathBuf::from(&written),
        };
        let name = path.display().to_string();
        let includes = match from {
            Includes::Folder(folder) => Includes::Folder(path.parent().unwrap_or(folder)),
            Includes::Given(folder, all) => Includes::Given(path.parent().unwrap_or(folder), all),
            other => other,
        };
        let identity = identity(&name, includes);
        if let Some(first) = files.open.iter().position(|(open, _)| *open == identity) {
            let chain: Vec<&str> = files.open[first..].iter().map(|(_, name)| &**name).collect();
            let message =
                format!("these files include each other: {} -> {name}", chain.join(" -> "));
            return self.fail(target.span, message);
        }
        if files.seen.contains(&identity) {
            return Ok(());
        }
        if files.open.len() > limits::INCLUDE_DEPTH {
            let message = format!("includes nest more than {} deep", limits::INCLUDE_DEPTH);
            return self.fail(target.span, message);
        }
        let text = match from {
            Includes::Folder(_) => read_text(&path).map(Cow::Owned),
            Includes::Embedded(embedded) => (embedded.iter().find(|(name, _)| *name == written))
                .map(|&(_, text)| Cow::Borrowed(text))
                .ok_or_else(|| format!("cannot include {name}: no such built-in file")),
            Includes::Given(_, all) => (all.iter().find(|(name, _)| tidy(name.as_ref()) == path))
                .map(|(_, text)| Cow::Owned(text.clone()))
                .ok_or_else(|| format!("cannot include {name}: it is not among the given files")),
            Includes::None => Err(format!("cannot include {name}: this text has no folder")),
        };
        let text = text.or_else(|message| self.fail(target.span, message))?;
        self.read_file(files, &name, text, includes);
        Ok(())
    }
}

fn too_large() -> String {
    format!("a grammar's files hold at most {} MiB together", limits::SOURCE_BYTES >> 20)
}

/// The same for every way to spell one file's path.
fn identity(name: &str, includes: Includes<'_>) -> PathBuf {
    let path = Path::new(name);
    match includes {
        Includes::Folder(folder) => (folder.join(path.file_name().unwrap_or_default()))
            .canonicalize()
            .unwrap_or_else(|_| path.to_owned()),
        _ => path.to_owned(),
    }
}

/// The path with `.` and `..` worked out, without a look at the disk.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => _ = tidied.pop(),
            other => tidied.push(other),
        }
    }
    tidied
}

fn read_text(path: &Path) -> Result<String, String> {
    // Opening a pipe or a device could block for ever.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(format!("cannot include {}: it is not a regular file", path.display()));
    }
    text::read(path)
}
