//! Readers that turn a grammar's files into a [`Grammar`].

mod builtin;
mod given;
mod hassil;
mod import;
mod native;
mod text;
mod tulipac;
mod xmg;
mod xtag;

use std::path::{Path, PathBuf};

pub(crate) use builtin::{default_speech, is_listed, members};
use native::Includes;
#[cfg(feature = "protocol")]
pub(crate) use text::{code_page, packing, unmarked_utf16};
pub(crate) use text::{columns, decode, read as read_text, read_bytes, slip};

use crate::grammar::{Diagnostic, Grammar, GrammarError, validate};

/// The side file that an imported grammar's folder may hold.
const SIDE_FILE: &str = "conjoin.ctag";
const XTAG_SIDE_FILE: &str = include_str!("../../grammars/xtag.ctag");

impl Grammar {
    /// Loads a built-in grammar by its name, a native file, an XTAG folder or `.gram` file, a
    /// folder of XMG's XML files, a tulipac `.tag` file, or Home Assistant's templates: a JSON or
    /// YAML file, a folder of them, or several of these joined as in `PATH`.
    ///
    /// A grammar in another format takes the `conjoin.ctag` in its folder as its side file. Failing
    /// that, XTAG and templates take a built-in one.
    ///
    /// ```
    /// assert!(conjoin::Grammar::load("english").is_ok());
    /// assert!(conjoin::Grammar::load("no/such/grammar").is_err());
    /// ```
    pub fn load(source: impl AsRef<Path>) -> Result<Self, GrammarError> {
        load(source.as_ref(), None)
    }

    /// Loads a grammar with this side file in place of its usual one. A side file is in the native
    /// format, and adds what the grammar does not say, such as conjunctions and tree kinds.
    pub fn load_with(
        source: impl AsRef<Path>,
        side_file: impl AsRef<Path>,
    ) -> Result<Self, GrammarError> {
        load(source.as_ref(), Some(side_file.as_ref()))
    }

    /// Reads a grammar in the native format from text, which can include no files.
    ///
    /// ```
    /// let grammar = conjoin::Grammar::from_native(
    ///     "ctag 1\n\
    ///      tree name (NP N<>)\n\
    ///      tree intransitive (S NP! (VP V<>))\n\
    ///      words N -> name: Kim Lee\n\
    ///      words V -> intransitive: sleeps",
    /// )?;
    /// assert!(grammar.warnings().is_empty());
    /// # Ok::<(), conjoin::GrammarError>(())
    /// ```
    pub fn from_native(text: &str) -> Result<Self, GrammarError> {
        let (mut grammar, mut errors) = (Self::default(), Vec::new());
        native::read(&mut grammar, "<text>", text.to_owned().into(), Includes::None, &mut errors);
        errors.extend(validate(&grammar));
        if errors.is_empty() { Ok(grammar) } else { Err(GrammarError::new(errors)) }
    }

    /// The names of the built-in grammars.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        builtin::names()
    }
}

fn load(source: &Path, side_file: Option<&Path>) -> Result<Grammar, GrammarError> {
    let (mut grammar, mut errors) = (Grammar::default(), Vec::new());
    let format = Format::of(source)?;
    match &format {
        Format::BuiltIn(name) => _ = builtin::read(&mut grammar, name, &mut errors),
        Format::Native => read_native(&mut grammar, source, &mut errors)?,
        Format::Templates(files) => grammar = hassil::read(files)?,
        Format::Tulipac => grammar = tulipac::read(source)?,
        Format::Xtag(manifest) => grammar = xtag::read(manifest)?,
        Format::Xmg(files) => grammar = xmg::read(files, source.is_file().then_some(source))?,
    }

    let folder = if source.is_dir() { source } else { folder_of(source) };
    let own_side_file = Some(folder.join(SIDE_FILE))
        .filter(|path| !matches!(format, Format::BuiltIn(_) | Format::Native) && path.exists());
    if let Some(path) = side_file.or(own_side_file.as_deref()) {
        read_native(&mut grammar, path, &mut errors)?;
    } else if let Format::Xtag(_) = format {
        // Its only faults are names that a modified XTAG lacks, and the rest of it still holds.
        let ignored = &mut Vec::new();
        native::read(&mut grammar, "xtag.ctag", XTAG_SIDE_FILE.into(), Includes::None, ignored);
    } else if let Format::Templates(_) = format {
        hassil::read_built_in_side_file(&mut grammar, &mut errors);
    }
    hassil::adopt_side_file(&mut grammar, &mut errors);

    errors.extend(validate(&grammar));
    // XMG declares no start category. This is a guess that options may replace, so it is no error
    // for it to be wrong.
    if matches!(format, Format::Xmg(_)) && grammar.start.is_empty() {
        grammar.start = vec![grammar.symbols.intern(xmg::START)];
    }
    if errors.is_empty() { Ok(grammar) } else { Err(GrammarError::new(errors)) }
}

fn read_native(
    grammar: &mut Grammar,
    path: &Path,
    errors: &mut Vec<Diagnostic>,
) -> Result<(), GrammarError> {
    let text = text::read(path).map_err(refusal)?;
    let name = path.display().to_string();
    native::read(grammar, &name, text.into(), Includes::Folder(folder_of(path)), errors);
    Ok(())
}

enum Format {
    BuiltIn(&'static str),
    Native,
    Tulipac,
    /// Home Assistant's, in these files.
    Templates(Vec<PathBuf>),
    /// The `.gram` file.
    Xtag(PathBuf),
    /// The folder's XML files.
    Xmg(Vec<PathBuf>),
}

impl Format {
    fn of(source: &Path) -> Result<Self, GrammarError> {
        if let Some(name) = builtin::names().find(|name| source.as_os_str() == *name) {
            return Ok(Self::BuiltIn(name));
        } else if !source.is_dir()
            && let files @ [_, ..] = &hassil::files(source)?[..]
        {
            return Ok(Self::Templates(files.to_vec()));
        } else if let Ok(false) = source.try_exists() {
            let names = builtin::names().collect::<Vec<_>>().join(", ");
            return Err(refusal(format!(
                "no grammar {}: it is not a file, a folder or a built-in name ({names})",
                source.display()
            )));
        } else if !source.is_dir() {
            return Ok(if has_extension(source, "gram") {
                Self::Xtag(source.to_owned())
            } else if has_extension(source, "tag") {
                Self::Tulipac
            } else if has_extension(source, "xml") {
                Self::Xmg(files_in(folder_of(source), "xml")?)
            } else {
                Self::Native
            });
        }
        let folder = source.display();
        match (&files_in(source, "gram")?[..], files_in(source, "xml")?) {
            ([manifest], _) => Ok(Self::Xtag(manifest.clone())),
            ([], files) if !files.is_empty() => Ok(Self::Xmg(files)),
            ([], _) => match hassil::files(source)? {
                files if !files.is_empty() => Ok(Self::Templates(files)),
                _ => Err(refusal(format!(
                    "{folder} holds neither an XTAG .gram file nor XMG .xml files nor templates; \
                     for a native or tulipac grammar, name its file"
                ))),
            },
            _ => Err(refusal(format!("{folder} holds several .gram files; name one of them"))),
        }
    }
}

fn refusal(message: String) -> GrammarError {
    GrammarError::new(vec![Diagnostic::unplaced(message)])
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
