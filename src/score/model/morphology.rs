//! The universal features of words, such as `Number=Plur`, given their tags and dependencies.

use super::Model;
use super::forced::Given;
use super::inventory::universal;
use super::weights::{LONGEST_RUN, hash, key};
use super::word::{Token, Word};

/// The columns of features that words with one part of speech have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Paradigm {
    pub tag: String,
    /// The empty one is for no features.
    pub columns: Vec<String>,
}

impl Model {
    /// Each word's features as CoNLL-U writes them, or nothing.
    pub(crate) fn morphology(&self, tokens: &[Token], given: &[Given]) -> Vec<&str> {
        let words = self.words(tokens);
        let choose = |(features, given): ([u64; 13], &Given)| {
            let paradigm = self.paradigms.iter().find(|it| Some(&*it.tag) == given.tag)?;
            let mut row = [0; LONGEST_RUN];
            self.table.add(&features, paradigm.columns.len(), &mut row);
            let scored = paradigm.columns.iter().zip(row).rev();
            scored.max_by_key(|(_, score)| *score).map(|(column, _)| &**column)
        };
        features(&words, given).zip(given).map(|word| choose(word).unwrap_or("")).collect()
    }
}

/// For each word, the features that choose among the columns of its paradigm.
pub(crate) fn features(words: &[Word], given: &[Given]) -> impl Iterator<Item = [u64; 13]> {
    let len = words.len().min(given.len());
    let (mut subjects, mut auxiliaries) = (vec![None; len], vec![0; len]);
    let attached = move |token: usize| given[token].attached.filter(|it| it.head < len);
    for (token, it) in (0..len).filter_map(|token| Some((token, attached(token)?))) {
        match universal(it.relation) {
            "nsubj" => subjects[it.head] = Some(token),
            "aux" | "mark" => auxiliaries[it.head] = words[token].form,
            _ => {}
        }
    }
    (0..len).map(move |token| {
        let (word, tag) = (&words[token], hash(given[token].tag.unwrap_or("")));
        let relation = attached(token).map_or("", |it| universal(it.relation));
        let head = attached(token).map(|it| it.head);
        // Auxiliaries and later conjuncts agree with their head's subject.
        let agreeing = head.filter(|_| matches!(relation, "aux" | "cop" | "conj"));
        let subject = subjects[token].or_else(|| subjects[agreeing?]);
        let subject = subject.map_or(&Word::START, |subject| &words[subject]);
        let (relation, before) = (hash(relation), words.get(token.wrapping_sub(1)));
        let above = head.and_then(attached).map_or(0, |it| hash(universal(it.relation)));
        [
            key!(500; tag),
            key!(501; tag, word.form),
            key!(502; tag, word.suffixes[0]),
            key!(503; tag, word.suffixes[1]),
            key!(504; tag, word.suffixes[2], word.shape),
            key!(505; tag, word.all_categories),
            key!(506; tag, relation, subject.form == Word::START.form),
            key!(507; tag, word.form, relation),
            key!(508; tag, subject.form),
            key!(509; tag, subject.suffixes[0], subject.class),
            key!(510; tag, auxiliaries[token]),
            key!(511; tag, before.map_or(0, |it| it.class)),
            key!(512; tag, word.form, above),
        ]
    })
}
