//! The words of a language's side file: what joins commands, and what negates one.

use super::text::{Utterance, folded, is_boundary};
use super::trie::Trie;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LinkKind {
    /// A separator, such as a comma.
    Pause,
    And,
    Or,
    Not,
}

/// A word that is written as part of its neighbour.
#[derive(Debug)]
struct Affix {
    text: Vec<char>,
    is_prefix: bool,
    kind: LinkKind,
}

#[derive(Debug, Default)]
pub(crate) struct Links {
    words: Trie<LinkKind>,
    affixes: Vec<Affix>,
    marks: Vec<char>,
    /// The words that join commands, as they were declared.
    conjunctions: Vec<String>,
}

impl Links {
    /// Adds some words, a mark, `prefix*` or `*suffix`.
    pub fn add(&mut self, text: &str, kind: LinkKind, ignore_whitespace: bool) {
        let stem = text.trim_matches('*');
        let word = Utterance::of(stem, ignore_whitespace);
        if word.folded.is_empty() {
            self.marks.extend(word.marks.iter().map(|mark| mark.1));
        } else if stem.len() < text.len() {
            self.affixes.push(Affix { text: folded(stem), is_prefix: text.ends_with('*'), kind });
        } else {
            self.words.entry(word.folded).push(kind);
            self.conjunctions.extend((kind == LinkKind::And).then(|| text.to_owned()));
        }
    }

    /// The words that join commands.
    pub fn conjunctions(&self) -> &[String] {
        &self.conjunctions
    }

    pub(super) fn is_separator(&self, mark: char) -> bool {
        self.marks.contains(&mark)
    }

    /// The longest word that starts at `at`, with its length.
    pub(super) fn word_at(&self, text: &[char], at: usize) -> Option<(usize, LinkKind)> {
        let words = self.words.prefixes(&text[at..]).filter(|it| is_boundary(text, at + it.0));
        words.last().map(|(len, kinds)| (len, kinds[0]))
    }

    /// The longest affix of a word: its length, whether it is a prefix, and its kind.
    pub(super) fn affix_of(&self, word: &[char]) -> Option<(usize, bool, LinkKind)> {
        let fits = |it: &&Affix| {
            it.text.len() < word.len()
                && if it.is_prefix { word.starts_with(&it.text) } else { word.ends_with(&it.text) }
        };
        self.affixes.iter().filter(fits).map(|it| (it.text.len(), it.is_prefix, it.kind)).max()
    }

    /// Whether the text may have a link or a negation. It saves looking closer.
    pub(super) fn may_be_in(&self, utterance: &Utterance) -> bool {
        let text = &utterance.folded;
        utterance.marks.iter().any(|mark| mark.0 < text.len() && self.is_separator(mark.1))
            || (0..text.len()).any(|at| is_boundary(text, at) && self.word_at(text, at).is_some())
            || text.split(|&it| it == ' ').any(|word| self.affix_of(word).is_some())
    }
}
