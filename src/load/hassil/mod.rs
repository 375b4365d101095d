//! The reader of Home Assistant's sentence templates, which docs/templates.md describes.

mod document;
mod expressions;
mod intents;
mod lists;
mod reader;
mod side_files;
mod syntax;

use std::path::{Path, PathBuf};

use self::document::{Fault, Node, Value};
use self::reader::TemplateReader;
pub(super) use self::side_files::{adopt_side_file, read_built_in_side_file};
use super::native::{self, Includes};
use super::{has_extension, refusal, text};
use crate::grammar::{Diagnostic, Grammar, GrammarError};

const COMMANDS: &str = include_str!("../../../grammars/templates/commands.ctag");
/// Folders are searched this deep, which also ends a loop of links.
const DEEPEST: usize = 8;

pub(super) fn is_template_file(path: &Path) -> bool {
    ["json", "yaml", "yml"].iter().any(|extension| has_extension(path, extension))
}

/// The files of templates that a source names: a file, a folder, or several of these joined as
/// in `PATH`. There are none if it is something else.
pub(super) fn files(source: &Path) -> Result<Vec<PathBuf>, GrammarError> {
    let parts: Vec<PathBuf> = match source.exists() {
        true => vec![source.to_owned()],
        false => std::env::split_paths(source).collect(),
    };
    let mut files = Vec::new();
    for part in &parts {
        let before = files.len();
        collect(part, DEEPEST, &mut files)?;
        if files.len() == before && parts.len() > 1 {
            return Err(refusal(format!(
                "no templates at {}: only those can be joined",
                part.display()
            )));
        }
    }
    // The package's file comes first, as in Home Assistant.
    files.sort_by_key(|file| !has_extension(file, "json"));
    Ok(files)
}

fn collect(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<(), GrammarError> {
    if !path.is_dir() {
        files.extend((is_template_file(path) && path.exists()).then(|| path.to_owned()));
    } else if depth > 0 {
        let entries = std::fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries =
            entries.map_err(|error| refusal(format!("cannot read {}: {error}", path.display())))?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(std::fs::DirEntry::file_name);
        entries.iter().try_for_each(|entry| collect(&entry.path(), depth - 1, files))?;
    }
    Ok(())
}

pub(super) fn read(files: &[PathBuf]) -> Result<Grammar, GrammarError> {
    let texts = files.iter().map(|path| text::read(path).map_err(refusal));
    read_texts(files, texts.collect::<Result<_, _>>()?)
}

/// Reads the texts of files with these names.
pub(super) fn read_texts(files: &[PathBuf], texts: Vec<String>) -> Result<Grammar, GrammarError> {
    let (mut grammar, mut errors) = (Grammar::default(), Vec::new());
    let texts: Vec<String> = (files.iter().zip(texts))
        .map(|(path, text)| if has_extension(path, "json") { join_surrogates(text) } else { text })
        .collect();
    let (mut documents, mut faults) = (Vec::new(), Vec::new());
    for (path, text) in files.iter().zip(&texts) {
        let file = grammar.sources.add(path.display().to_string(), text.clone().into());
        match document::read(text, file) {
            Ok(document) => documents.extend(document),
            Err((span, message)) => {
                let before = &text.as_bytes()[..text.len().min(span.start as usize)];
                let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
                faults.push((span, message + text::slip(text, line)));
            }
        }
    }
    let root = if faults.is_empty() { merge(documents, files, &mut faults) } else { None };
    if let Some(root) = &root {
        let (templates, scope, plain_lists, used, errors, warnings) = Default::default();
        let mut reader = TemplateReader {
            root,
            texts: &texts,
            templates,
            scope,
            plain_lists,
            used,
            depth: 0,
            errors,
            warnings,
        };
        _ = reader.language(|file| !has_extension(&files[file as usize], "json"));
        faults.extend(reader.errors);
        let warnings = reader
            .warnings
            .into_iter()
            .map(|(span, message)| grammar.sources.diagnose(span, message));
        grammar.warnings = GrammarError::new(warnings.collect()).diagnostics;
        grammar.templates = Some(reader.templates);
    } else if faults.is_empty() {
        errors.push(Diagnostic::unplaced(format!("{} has no templates", files[0].display())));
    }
    errors
        .extend(faults.into_iter().map(|(span, message)| grammar.sources.diagnose(span, message)));
    native::read(&mut grammar, "commands.ctag", COMMANDS.into(), Includes::None, &mut errors);
    if errors.is_empty() { Ok(grammar) } else { Err(GrammarError::new(errors)) }
}

fn language_of(document: &Node) -> Option<&str> {
    match &document.get("language")?.value {
        Value::Scalar(language, _) => Some(language),
        _ => None,
    }
}

/// The documents of one language as one. Beside the package's file, others' languages are passed over.
fn merge(documents: Vec<Node>, files: &[PathBuf], faults: &mut Vec<Fault>) -> Option<Node> {
    let is_packaged = |document: &Node| has_extension(&files[document.span.file as usize], "json");
    let leader = documents.iter().find(|it| language_of(it).is_some());
    let (language, has_package) =
        (leader.and_then(language_of).map(str::to_owned), leader.is_some_and(is_packaged));
    let mut root: Option<Node> = None;
    for document in documents {
        let other = language_of(&document)
            .zip(language.as_deref())
            .filter(|(own, first)| !own.eq_ignore_ascii_case(first));
        if !matches!(document.value, Value::Mapping(_)) {
            faults.push((
                document.span,
                "a file of templates is a mapping, with `language` and `intents`".to_owned(),
            ));
        } else if let Some((own, first)) = other {
            if !has_package || is_packaged(&document) {
                faults.push((document.span, format!("this file is for `{own}`, and an earlier one for `{first}`; name those of one language")));
                break;
            }
        } else if let Some(root) = &mut root {
            faults.extend(root.merge(document).err());
        } else {
            root = Some(document);
        }
    }
    root.filter(|_| faults.is_empty())
}

/// JSON may escape a character as two halves, which YAML does not allow. Its own escape for the
/// character is two bytes shorter.
fn join_surrogates(text: String) -> String {
    let half = |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut joined, mut done) = (String::new(), 0);
    for (at, _) in text.match_indices("\\u") {
        let pair = half(at).filter(|it| (0xd800..0xdc00).contains(it)).zip(half(at + 6));
        if let Some(Ok(character)) =
            pair.and_then(|pair| char::decode_utf16([pair.0, pair.1]).next())
        {
            joined += &format!("{}\\U{:08x}", &text[done..at], u32::from(character));
            done = at + 12;
        }
    }
    joined + &text[done..]
}
