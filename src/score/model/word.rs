//! A token, and what features see of it.

use std::sync::Arc;

use super::vocabulary::{RARE, Vocabulary};
use super::weights::{hash, mix};
use crate::tables::Tables;

/// A token as the model takes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Token {
    pub text: String,
    /// What the grammar's lexicon says that it may be, likeliest first. They help with rare words.
    pub categories: Arc<[String]>,
    /// Its universal part of speech, if that is given. One that the model lacks is ignored.
    pub tag: Option<String>,
}

impl Token {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    /// A token with what a grammar says of it.
    pub fn read(tables: &Tables, text: &str, tag: Option<&str>) -> Self {
        let (categories, tag) = (tables.categories(text), tag.map(str::to_owned));
        Self { text: text.to_owned(), categories, tag }
    }
}

const MOST_CATEGORIES: usize = 6;

/// Hashes of a token's properties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word {
    /// The word in lower case. All unknown words have the same.
    pub form: u64,
    /// The trees that it often takes, or for a rare word a guess from its looks.
    pub class: u64,
    /// The guess.
    pub looks: u64,
    pub shape: u64,
    pub prefixes: [u64; 2],
    /// Of one to four letters.
    pub suffixes: [u64; 4],
    /// Padded with zeros.
    pub categories: [u64; MOST_CATEGORIES],
    pub all_categories: u64,
    /// The part of speech that it was given.
    pub part: Option<u64>,
    /// Its place in the vocabulary.
    pub index: Option<u32>,
    /// What it costs letter by letter.
    pub cost_to_spell: u32,
    pub is_rare: bool,
    /// Some token so far has a capital, so that the lack of one means something.
    pub is_cased: bool,
    /// The tokens so far, this one included, that have neither letters nor digits.
    pub marks: u32,
}

impl Word {
    /// Stands before the first word.
    pub const START: Self = Self::placeholder(1);
    /// Stands after the last word.
    pub const END: Self = Self::placeholder(2);
    /// Stands for a next word that has not been heard.
    pub const UNHEARD: Self = Self::placeholder(3);

    const fn placeholder(id: u64) -> Self {
        Self {
            form: id,
            class: id,
            looks: id,
            shape: id,
            prefixes: [id; 2],
            suffixes: [id; 4],
            categories: [0; MOST_CATEGORIES],
            all_categories: id,
            part: None,
            index: None,
            cost_to_spell: 0,
            is_rare: false,
            is_cased: false,
            marks: 0,
        }
    }

    pub fn new(vocabulary: &Vocabulary, token: &Token, before: Option<&Self>) -> Self {
        let (before, lower) = (before.unwrap_or(&Self::START), fold(&token.text));
        let affix = |letters: &mut dyn Iterator<Item = char>, len: usize| {
            letters.take(len).fold(len as u64, |hash, letter| mix(hash, letter.into()))
        };
        let mut word = Self {
            shape: shape(&token.text),
            prefixes: [2, 4].map(|len| affix(&mut lower.chars(), len)),
            suffixes: [1, 2, 3, 4].map(|len| affix(&mut lower.chars().rev(), len)),
            cost_to_spell: vocabulary.cost_to_spell(&lower),
            part: token.tag.as_deref().map(hash),
            is_cased: before.is_cased || token.text.chars().any(char::is_uppercase),
            marks: before.marks + u32::from(!token.text.chars().any(char::is_alphanumeric)),
            ..Self::default()
        };
        word.categorise(&token.categories);
        if let Some(index) = vocabulary.find(&lower) {
            (word.form, word.index) = (hash(&lower), Some(index as u32));
            if vocabulary.class(index) != RARE {
                (word.class, word.is_rare) = (vocabulary.class(index).into(), false);
            }
        }
        word
    }

    /// Makes it an unknown word with these categories.
    fn categorise(&mut self, categories: &[String]) {
        for (hashed, category) in self.categories.iter_mut().zip(categories) {
            *hashed = hash(category);
        }
        self.all_categories = self.categories.iter().fold(0, |all, &one| mix(all, one));
        let guess = if categories.is_empty() { self.suffixes[1] } else { self.categories[0] };
        self.looks = mix(self.shape, guess);
        self.forget();
    }

    /// Makes it a word that the grammar says nothing of.
    pub fn forget_categories(&mut self) {
        (self.categories, self.all_categories) = ([0; MOST_CATEGORIES], 0);
        self.looks = mix(self.shape, self.suffixes[1]);
        if self.is_rare {
            self.class = self.looks;
        }
    }

    /// Makes it an unknown word.
    pub fn forget(&mut self) {
        (self.form, self.class, self.is_rare) = (0, self.looks, true);
    }
}

/// A token as the vocabulary has it: in lower case, with plain quotes, and all digits alike.
pub(crate) fn fold(token: &str) -> String {
    let plain = |letter| match letter {
        '0'..='9' => '0',
        '‘' | '’' => '\'',
        _ => letter,
    };
    if token.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_digit()) {
        return token.to_ascii_lowercase();
    }
    token.chars().flat_map(char::to_lowercase).map(plain).collect()
}

/// The first few runs of capitals, small letters, digits and each other character.
fn shape(token: &str) -> u64 {
    let kind = |letter: char| match letter {
        _ if letter.is_uppercase() => 'A',
        _ if letter.is_alphabetic() => 'a',
        _ if letter.is_numeric() => '0',
        _ => letter,
    };
    let mut last = None;
    let runs = token.chars().map(kind).filter(|&kind| last.replace(kind) != Some(kind));
    runs.take(4).fold(0, |hash, kind| mix(hash, kind.into()))
}
