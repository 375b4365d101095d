//! The `.gram` file, which names a grammar's other files.

use std::path::{Path, PathBuf};

use super::lisp::{self, Datum};
use crate::grammar::Span;
use crate::load::import::{Import, SourceFile};

pub(super) struct Manifest<'a> {
    pub file: &'a SourceFile,
    pub folder: &'a Path,
    definition: Datum<'a>,
}

/// A file that the manifest names.
pub(super) struct Listed<'a> {
    pub name: &'a str,
    pub path: PathBuf,
    pub span: Span,
}

impl Listed<'_> {
    pub fn read(&self, import: &mut Import) -> Option<SourceFile> {
        import.read(&self.path, Some(self.span))
    }
}

impl<'a> Manifest<'a> {
    pub fn parse(import: &mut Import, file: &'a SourceFile, folder: &'a Path) -> Option<Self> {
        let definition = lisp::parse(import, file)?.into_iter().find(|d| starts(d, "defgrammar"));
        if definition.is_none() {
            import.error(file.span(&file.text[..0]), "this file has no `(defgrammar ...)`");
        }
        Some(Self { file, folder, definition: definition? })
    }

    pub fn span(&self) -> Span {
        self.file.span(self.definition.source())
    }

    pub fn start_features(&self) -> Option<&'a str> {
        self.definition.items().iter().find_map(|item| item.property(":start-feature")?.text())
    }

    /// The files of a section such as `:tree-files`.
    pub fn files(&self, section: &str) -> Vec<Listed<'a>> {
        let mut listed = Vec::new();
        for section in self.definition.items().iter().filter(|item| starts(item, section)) {
            let options = section.items().iter().find(|item| !item.items().is_empty());
            let option = |keyword| options?.property(keyword);
            // The folder is a string, or a Lisp expression that appends one to the grammar's own.
            let subfolder = option(":default-pathname")
                .and_then(|path| path.items().last().unwrap_or(path).text())
                .unwrap_or_default();
            let extension = match option(":type").and_then(Datum::text) {
                Some("db") => Some("flat"),
                other => other,
            };
            for name in section.items().iter().filter_map(Datum::text) {
                let file = extension.map_or(name.to_owned(), |end| format!("{name}.{end}"));
                let path = self.folder.join(subfolder.trim_start_matches('/')).join(file);
                listed.push(Listed { name, path, span: self.file.span(name) });
            }
        }
        listed
    }
}

fn starts(list: &Datum, atom: &str) -> bool {
    list.items().first().is_some_and(|first| first.is(atom))
}

/// The name of a family's file where case alone would tell it from another: `P` is written `_p`.
pub(super) fn renamed_family(family: &str) -> String {
    family.replace('P', "_p")
}
