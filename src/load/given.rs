//! Grammars whose files are given as text, as an editor holds them.

use std::path::Path;

use super::native::{self, Includes};
use super::{Format, SIDE_FILE, folder_of, hassil, refusal, text};
use crate::grammar::{Grammar, GrammarError, validate};

impl Grammar {
    /// Reads a grammar from pairs of file name and text, and opens no file.
    ///
    /// The first is a native grammar, which may include the others by their names. If its name ends
    /// in `.json`, `.yaml` or `.yml`, all are templates, except for a side file `conjoin.ctag`.
    ///
    /// ```
    /// let files = [
    ///     ("main.ctag", "ctag 1\ntree greeting (S W<>)\ninclude \"words.ctag\""),
    ///     ("words.ctag", "ctag 1\nwords W -> greeting: hello"),
    /// ];
    /// let files = files.map(|(name, text)| (name.to_owned(), text.to_owned()));
    /// assert!(conjoin::Grammar::from_files(&files).is_ok());
    /// assert!(conjoin::Grammar::from_files(&files[..1]).is_err());
    /// ```
    pub fn from_files(files: &[(String, String)]) -> Result<Self, GrammarError> {
        let decode = |(name, text): &(String, String)| match text::decode(text.clone().into()) {
            Ok(text) => Ok((name.clone(), text)),
            Err(cause) => Err(refusal(format!("cannot read {name}: {cause}"))),
        };
        let files = files.iter().map(decode).collect::<Result<Vec<_>, _>>()?;
        let main = files.first().ok_or_else(|| refusal("a grammar needs a file".to_owned()))?;
        let (mut grammar, mut errors) = (Self::default(), Vec::new());
        let mut native_file = Some(main);
        if hassil::is_template_file(Path::new(&main.0)) {
            let templates =
                files.iter().filter(|(name, _)| hassil::is_template_file(name.as_ref()));
            let (names, texts): (Vec<_>, _) =
                templates.map(|(name, text)| (name.into(), text.clone())).unzip();
            grammar = hassil::read_texts(&names, texts)?;
            native_file = files.iter().find(|(name, _)| name == SIDE_FILE);
        }
        match native_file {
            Some((name, text)) => {
                let folder = Path::new(name).parent().unwrap_or(Path::new(""));
                let includes = Includes::Given(folder, &files);
                native::read(&mut grammar, name, text.clone().into(), includes, &mut errors);
            }
            None => hassil::read_built_in_side_file(&mut grammar, &mut errors),
        }
        hassil::adopt_side_file(&mut grammar, &mut errors);
        errors.extend(validate(&grammar));
        if errors.is_empty() { Ok(grammar) } else { Err(GrammarError::new(errors)) }
    }

    /// The files of a native grammar or of templates on disk, as [`from_files`](Self::from_files)
    /// takes them. The grammar may have faults.
    pub fn files_at(source: impl AsRef<Path>) -> Result<Vec<(String, String)>, GrammarError> {
        let source = source.as_ref();
        let folder = if source.is_dir() { source } else { folder_of(source) };
        let read =
            |path: &Path| Ok((path.display().to_string(), text::read(path).map_err(refusal)?));
        let files = match Format::of(source)? {
            Format::Native => {
                let (name, text) = read(source)?;
                native::with_included(&name, text, folder)
            }
            Format::Templates(mut paths) => {
                paths.extend(Some(folder.join(SIDE_FILE)).filter(|path| path.exists()));
                paths.iter().map(|path| read(path)).collect::<Result<_, GrammarError>>()?
            }
            _ => {
                let source = source.display();
                return Err(refusal(format!("{source} is neither a .ctag file nor templates")));
            }
        };
        let relative = |(name, text): (String, String)| {
            let path = Path::new(&name);
            (path.strip_prefix(folder).unwrap_or(path).display().to_string(), text)
        };
        Ok(files.into_iter().map(relative).collect())
    }
}
