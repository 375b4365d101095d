//! The grammars embedded in the binary.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::native::{self, Includes};
use crate::grammar::{Diagnostic, Grammar, Speech, WordList};

/// Pairs of file name and text. The first file includes the others.
type Files = &'static [(&'static str, &'static str)];

macro_rules! embed {
    ($grammar:literal: $($file:literal),+) => {
        ($grammar, &[$(($file, include_str!(concat!("../../grammars/", $grammar, "/", $file)))),+])
    };
}

const GRAMMARS: &[(&str, Files)] = &[
    embed!("english":
        "english.ctag", "features.ctag", "meanings.ctag", "clauses.ctag", "frames.ctag",
        "auxiliaries.ctag", "copula.ctag", "nominals.ctag", "numbers.ctag", "adjectives.ctag",
        "modifiers.ctag", "utterances.ctag", "coordination.ctag", "splitting.ctag",
        "inflection.ctag",
        "function-words.ctag", "adverbs.ctag", "verbs.ctag", "nouns.ctag", "names.ctag",
        "wordnet.ctag", "guesses.ctag", "glosses.ctag"
    ),
    embed!("german": "german.ctag"),
    embed!("home":
        "home.ctag", "actions.ctag", "carry.ctag", "commands.ctag", "coordination.ctag",
        "places.ctag", "refusals.ctag", "things.ctag", "timers.ctag", "values.ctag", "glosses.ctag"
    ),
    embed!("translation": "translation.ctag"),
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    GRAMMARS.iter().map(|&(name, _)| name)
}

/// Reads the built-in grammar of this name, and says whether there is one.
pub(crate) fn read(grammar: &mut Grammar, name: &str, errors: &mut Vec<Diagnostic>) -> bool {
    let Some(&(_, files)) = GRAMMARS.iter().find(|(known, _)| *known == name) else {
        return false;
    };
    let (main, text) = files[0];
    native::read(grammar, main, Cow::Borrowed(text), Includes::Embedded(files), errors);
    true
}

/// The lists about speech that hold where a grammar does not declare its own.
pub(crate) fn default_speech() -> &'static Speech {
    static SPEECH: LazyLock<Speech> = LazyLock::new(|| {
        let (mut grammar, mut errors) = (Grammar::default(), Vec::new());
        let text = Cow::Borrowed(include_str!("../../grammars/parts/speech.ctag"));
        native::read(&mut grammar, "speech.ctag", text, Includes::None, &mut errors);
        debug_assert!(errors.is_empty(), "{errors:?}");
        grammar.speech
    });
    &SPEECH
}

/// The members of a list about speech, which is the default one unless the grammar declares its own.
pub(crate) fn members(speech: &Speech, list: WordList) -> impl Iterator<Item = &str> {
    let members = speech.lists.get(&list).or_else(|| default_speech().lists.get(&list));
    members.into_iter().flatten().map(String::as_str)
}

/// Whether that list has a word, which is normalised and in lower case.
pub(crate) fn is_listed(speech: &Speech, list: WordList, word: &str) -> bool {
    let declared = if speech.lists.contains_key(&list) { speech } else { default_speech() };
    declared.declares(list, word)
}
