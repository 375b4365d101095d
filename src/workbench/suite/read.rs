//! The suite format, which docs/workbench.md describes.

use std::path::Path;

use super::{Case, Expectation, KEYS, Key, Suite};
use crate::grammar::{Diagnostic, Sources, Span};
use crate::{Adjunction, Definition, Grammar, GrammarError};

const HEADER: &str = "suite 1";
const MOST_ERRORS: usize = 100;

pub(super) fn suite(path: &Path, text: String) -> Result<Suite, GrammarError> {
    let mut reader = SuiteReader {
        suite: Suite { name: path.display().to_string(), ..Suite::default() },
        folder: path.parent().unwrap_or(Path::new("")),
        section: String::new(),
    };
    let mut lines = text
        .lines()
        .enumerate()
        .filter(|(_, line)| !matches!(line.trim_start().chars().next(), None | Some('#')));
    let mut faults = Vec::new();
    match lines.next().map_or("", |first| first.1) {
        first if spaced(first) == HEADER => {
            let fault = |(number, line)| Some((line, reader.line(number, line).err()?));
            faults.extend(lines.filter_map(fault).take(MOST_ERRORS));
        }
        first if first.starts_with("suite ") => {
            faults.push((first, format!("this version reads only `{HEADER}`")))
        }
        first => faults.push((first, format!("a suite starts with the line `{HEADER}`"))),
    }
    if faults.is_empty() {
        return Ok(Suite { text, ..reader.suite });
    }
    let mut sources = Sources::default();
    let file = sources.add(reader.suite.name, text.clone().into());
    let diagnose = |(line, message): (&str, String)| -> Diagnostic {
        let start = if line.is_empty() {
            0
        } else {
            (line.trim_start().as_ptr().addr() - text.as_ptr().addr()) as u32
        };
        sources.diagnose(Span { file, start, end: start }, message)
    };
    Err(GrammarError::new(faults.into_iter().map(diagnose).collect()))
}

/// The text with single spaces between its words.
pub(super) fn spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

struct SuiteReader<'a> {
    suite: Suite,
    folder: &'a Path,
    section: String,
}

impl SuiteReader<'_> {
    fn line(&mut self, number: usize, line: &str) -> Result<(), String> {
        let text = spaced(line);
        if line.starts_with(char::is_whitespace) {
            return self.expectation(number, &text);
        } else if let Some(setting) = text.strip_prefix('%') {
            return self.setting(setting.trim_start());
        } else if let Some(name) = text.strip_prefix('[') {
            let name = name
                .strip_suffix(']')
                .ok_or("a section's name ends with `]`; for a sentence write `\\[`")?;
            self.section = name.trim().to_owned();
            return Ok(());
        }
        let sentence = text.strip_prefix('*').unwrap_or(&text).trim_start();
        if sentence.is_empty() {
            return Err("a sentence is missing after the star".to_owned());
        }
        self.suite.cases.push(Case {
            line: number,
            section: self.section.clone(),
            sentence: sentence.strip_prefix('\\').unwrap_or(sentence).to_owned(),
            starred: text.starts_with('*'),
            expectations: Vec::new(),
        });
        Ok(())
    }

    fn expectation(&mut self, line: usize, text: &str) -> Result<(), String> {
        let (name, value) =
            text.split_once(':').map_or((text, ""), |(name, value)| (name.trim(), value.trim()));
        let Some(&(_, key)) = KEYS.iter().find(|known| known.0 == name) else {
            let keys = KEYS.map(|known| format!("`{}:`", known.0)).join(", ");
            return Err(format!(
                "an indented line starts with one of {keys}; a sentence starts at the margin"
            ));
        };
        let case = self.suite.cases.last_mut().ok_or("an expectation needs a sentence above it")?;
        if case.starred && key != Key::Todo {
            return Err("a starred sentence has no readings to expect".to_owned());
        } else if key == Key::Readings && !value.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(format!("expected a number of readings, found `{value}`"));
        }
        case.expectations.push(Expectation { key, value: value.to_owned(), line });
        Ok(())
    }

    fn setting(&mut self, text: &str) -> Result<(), String> {
        let (name, value) = text
            .split_once(' ')
            .ok_or("a setting has a name and a value, as in `% grammar english`")?;
        let suite = &mut self.suite;
        if !suite.cases.is_empty() && name != "define" {
            return Err("settings stand before the first sentence".to_owned());
        }
        let switch = || match value {
            "on" => Ok(true),
            "off" => Ok(false),
            _ => Err(format!("`{name}` is `on` or `off`")),
        };
        match (name, value) {
            ("grammar", _) if Grammar::built_in_names().any(|name| name == value) => {
                suite.grammar = Some(value.into())
            }
            ("grammar", _) => suite.grammar = Some(Path::new(".").join(self.folder).join(value)),
            ("side-file", _) => suite.side_file = Some(self.folder.join(value)),
            ("start", _) => suite.options.start = Some(value.to_owned()),
            ("coordination", _) => suite.options.coordination = switch()?,
            ("features", _) => suite.options.features = switch()?,
            ("adjunction", "standard") => suite.options.adjunction = Some(Adjunction::Standard),
            ("adjunction", "extended") => suite.options.adjunction = Some(Adjunction::Extended),
            ("adjunction", "mixed") => suite.options.adjunction = Some(Adjunction::Mixed),
            ("adjunction", _) => {
                return Err("`adjunction` is `standard`, `extended` or `mixed`".to_owned());
            }
            ("define", _) => {
                let usage = "write `% define CLASS: TEXT` or `% define CLASS [path=value]: TEXT`";
                suite.definitions.push(definition(value).ok_or(usage)?);
            }
            _ => {
                let known =
                    "grammar, side-file, start, adjunction, coordination, features and define";
                return Err(format!("unknown setting `{name}`; there are {known}"));
            }
        }
        Ok(())
    }
}

fn definition(text: &str) -> Option<Definition> {
    let (head, words) = text.split_once(':').filter(|(_, words)| !words.is_empty())?;
    let (class, features) = match head.split_once('[') {
        Some((class, features)) => (class, features.trim_end().strip_suffix(']')?),
        None => (head, ""),
    };
    let mut pairs = features.split([' ', ',']).filter(|pair| !pair.is_empty());
    pairs.try_fold(Definition::new(class.trim(), words.trim()), |definition, pair| {
        pair.split_once('=').map(|(path, value)| definition.with_feature(path, value))
    })
}
