//! Looks words up in the lists that a grammar declares about speech.

use super::SkipReason;
use super::marks::note;
use crate::grammar::{Grammar, WordList};
use crate::load::{is_listed, members};

/// Bounds on the search for phrases at the edges of an utterance.
const LONGEST_PHRASE: usize = 8;
const LONGEST_RUN: usize = 8;

/// All words given to it are in lower case.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(&'a Grammar);

impl<'a> Words<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        Self(grammar)
    }

    pub fn is_declared(self, list: WordList) -> bool {
        self.0.speech.lists.contains_key(&list)
    }

    fn members(self, list: WordList) -> impl Iterator<Item = &'a str> {
        members(&self.0.speech, list)
    }

    pub fn has(self, list: WordList, word: &str) -> bool {
        is_listed(&self.0.speech, list, &crate::stream::normalised(word))
    }

    pub fn is_negation(self, word: &str) -> bool {
        self.has(WordList::Negations, word)
    }

    pub fn is_number(self, word: &str) -> bool {
        word.starts_with(char::is_numeric) || self.has(WordList::NumberWords, word)
    }

    /// Why a word may say nothing.
    pub fn noise(self, word: &str) -> Option<SkipReason> {
        if self.has(WordList::Fillers, word) {
            return Some(SkipReason::Filler);
        }
        let note = note(word)?;
        if self.has(WordList::UnclearMarks, note) {
            return Some(SkipReason::Unrecognised);
        }
        // Brackets may also hold an aside that qualifies a command, such as "(at seven)".
        let matters = |it| self.is_negation(it) || (self.0.has_actions() && self.is_number(it));
        (!note.split_whitespace().any(matters)).then_some(SkipReason::NonSpeech)
    }

    /// The length of the longest phrase of a list that `words` start with.
    pub fn phrase_at(self, list: WordList, words: &[&str]) -> Option<usize> {
        let length = |phrase: &str| {
            let mut words = words.iter();
            phrase.split(' ').try_fold(0, |count, own| (*words.next()? == own).then_some(count + 1))
        };
        self.members(list).filter_map(length).max()
    }

    /// Where each run of a list's phrases at the start of `words` ends, and where each run at
    /// their end starts. The empty runs are included.
    pub fn runs_at_edges(self, list: WordList, words: &[&str]) -> (Vec<usize>, Vec<usize>) {
        let is_mark = |word: &str| !word.contains(char::is_alphanumeric);
        let after = |&at: &usize| {
            let rest = &words[at..];
            let mark = || rest.first().filter(|it| at > 0 && is_mark(it)).map(|_| 1);
            Some(at + self.phrase_at(list, rest).or_else(mark)?)
        };
        let before = |&at: &usize| {
            let at = at - words[..at].iter().rev().take_while(|it| is_mark(it)).count();
            let mut starts = at.saturating_sub(LONGEST_PHRASE)..at;
            starts.find(|&start| self.phrase_at(list, &words[start..at]) == Some(at - start))
        };
        (
            std::iter::successors(Some(0), after).take(LONGEST_RUN).collect(),
            std::iter::successors(Some(words.len()), before).take(LONGEST_RUN).collect(),
        )
    }

    /// Whether `words` are a phrase of a list, or the start of one.
    pub fn begin_phrase(self, list: WordList, words: &[&str]) -> bool {
        let begins = |phrase: &str| phrase.split(' ').take(words.len()).eq(words.iter().copied());
        !words.is_empty() && self.members(list).any(begins)
    }
}
