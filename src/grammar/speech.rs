//! What a grammar declares about speech: the words that repair knows by sight.

use std::collections::BTreeMap;

/// A kind of word that repair must tell from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WordList {
    /// Sounds of hesitation.
    Fillers,
    /// Fillers that are also ordinary words, and are skipped only where they do not parse.
    Hedges,
    /// Phrases that announce a self-correction.
    Corrections,
    /// Words that no repair and no alternative may lose.
    Negations,
    /// Words for numbers, which are never taken for repeats.
    NumberWords,
    /// Abbreviations whose full stop ends no sentence.
    Titles,
    /// What a recogniser writes in brackets for speech that it could not make out.
    UnclearMarks,
    /// What a recogniser makes of silence, before or after a command.
    Strays,
}

impl WordList {
    /// The statement that declares it.
    pub const fn keyword(self) -> &'static str {
        match self {
            Self::Fillers => "fillers",
            Self::Hedges => "hedges",
            Self::Corrections => "corrections",
            Self::Negations => "negations",
            Self::NumberWords => "number-words",
            Self::Titles => "titles",
            Self::UnclearMarks => "unclear-marks",
            Self::Strays => "strays",
        }
    }

    /// Whether a member may have several words.
    pub fn has_phrases(self) -> bool {
        matches!(self, Self::Hedges | Self::Corrections | Self::Strays)
    }
}

/// How a number or a symbol in a name is said.
#[derive(Clone, Debug)]
pub(crate) struct Saying {
    /// Such as `2`, `2nd` or `&`. `20+` is twenty where a smaller number follows.
    pub written: String,
    pub spoken: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Speech {
    pub sayings: Vec<Saying>,
    /// The lists that were declared. A member is in lower case, with single spaces between its
    /// words. In a single word, one `*` stands for any text.
    pub lists: BTreeMap<WordList, Vec<String>>,
}

impl Speech {
    /// Whether a word in lower case is in a list that was declared.
    pub fn declares(&self, list: WordList, word: &str) -> bool {
        self.lists.get(&list).into_iter().flatten().any(|member| match member.split_once('*') {
            Some((start, end)) => word.strip_prefix(start).is_some_and(|it| it.ends_with(end)),
            None => member == word,
        })
    }
}
