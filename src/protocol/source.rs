//! What CoNLL-U says of a sentence beside its words, to be written out again.

use std::collections::{BTreeMap, BTreeSet};

/// One such thing. Words are numbered from 1.
#[derive(Debug)]
pub enum Note {
    /// The `sent_id`.
    Id(String),
    /// The `text`.
    Text(String),
    /// A token that is several words, as `1-2` is.
    Range {
        /// Its first word.
        first: usize,
        /// Its last word.
        last: usize,
        /// The token.
        form: String,
    },
    /// No space follows this word.
    NoSpaceAfter(usize),
}

/// How a sentence was written.
#[derive(Debug, Default)]
pub struct Source {
    /// Its `sent_id`.
    pub id: Option<String>,
    /// Its whole text, if that was given.
    pub text: Option<String>,
    /// By its first word, the last word and the form of each token that is several.
    pub ranges: BTreeMap<usize, (usize, String)>,
    /// The words that no space follows.
    pub no_space_after: BTreeSet<usize>,
}

impl Source {
    /// Keeps a note, unless it is about more than an utterance may hold.
    pub(crate) fn add(&mut self, note: Note, limits: &super::settings::Limits) {
        match note {
            Note::Id(id) => self.id = Some(id),
            Note::Text(text) => self.text = Some(text),
            Note::Range { first, last, form } => {
                if first < last && last <= limits.tokens && form.len() <= limits.token_bytes {
                    self.ranges.insert(first, (last, form));
                }
            }
            Note::NoSpaceAfter(word) => {
                self.no_space_after.extend((word <= limits.tokens).then_some(word));
            }
        }
    }
}
