//! Counts the words of a treebank, for predicting them.

use std::collections::BTreeMap;

use super::treebank::Sentence;
use crate::score::model::Model;
use crate::score::model::counts::{Counts, Setting, Tally};
use crate::score::model::vocabulary::Vocabulary;
use crate::score::model::word::fold;

/// A treebank with more counts than this keeps no pair of words that it has only once.
const MOST_COUNTS: usize = 50_000;

impl Model {
    /// Its own counts and those of the sentences, by the numbers of a larger vocabulary.
    pub(super) fn counts_with(&self, vocabulary: &Vocabulary, sentences: &[Sentence]) -> Counts {
        let number = |word: &str| vocabulary.find(word).unwrap_or(0) as u32;
        let renumber = |old: u32| number(self.vocabulary.spelling(old as usize));
        let mut tally = self.tally(sentences, number);
        let mut add = |key, times: u32| {
            let sum: &mut u32 = tally.entry(key).or_default();
            *sum = sum.saturating_add(times);
        };
        for old in Setting::all(self.vocabulary.len()) {
            let setting = match old {
                Setting::After(word) => Setting::After(renumber(word)),
                Setting::LinkedTo(word) => Setting::LinkedTo(renumber(word)),
                Setting::Anywhere | Setting::First => old,
            };
            for group in self.counts.groups(old) {
                add((setting, group.tree, None), group.dropped);
                for count in self.counts.of(group) {
                    add((setting, group.tree, Some(renumber(count.word))), count.times);
                }
            }
        }
        Counts::new(&tally, vocabulary.len())
    }

    fn tally(&self, sentences: &[Sentence], number: impl Fn(&str) -> u32) -> Tally {
        // Each is first counted apart for each word that stands before its setting.
        let mut apart: BTreeMap<_, u32> = BTreeMap::new();
        for Sentence { words: entries, .. } in sentences {
            let words: Vec<u32> = entries.iter().map(|it| number(&fold(&it.token.text))).collect();
            let trees: Vec<_> = entries.iter().map(|it| self.tree_of(it).unwrap_or(0)).collect();
            let back = |token: usize, by: usize| Some(words[token.checked_sub(by)?]);
            let mut count = |setting, token: usize, before: Option<u32>| {
                *apart.entry(((setting, trees[token], Some(words[token])), before)).or_default() +=
                    1;
            };
            for (token, entry) in entries.iter().enumerate() {
                count(Setting::Anywhere, token, back(token, 1));
                count(back(token, 1).map_or(Setting::First, Setting::After), token, back(token, 2));
                if let Some(head) = entry.head {
                    let (earlier, later) = (head.min(token), head.max(token));
                    count(Setting::LinkedTo(words[earlier]), later, back(earlier, 1));
                }
            }
        }
        // Repeats count for less, so that one corpus's set phrases do not dominate.
        let mut tally = Tally::new();
        for ((key, _), repeats) in apart {
            *tally.entry(key).or_default() += repeats.isqrt();
        }
        if tally.len() <= MOST_COUNTS {
            return tally;
        }
        let mut kept = Tally::new();
        for ((setting, tree, word), times) in tally {
            let word = word.filter(|_| times > 1 || setting == Setting::Anywhere);
            *kept.entry((setting, tree, word)).or_default() += times;
        }
        // A group with no word left would say nothing.
        let has_words = |&(setting, tree, _): &(Setting, u8, _)| {
            kept.range((setting, tree, Some(0))..=(setting, tree, Some(u32::MAX))).next().is_some()
        };
        kept.iter().filter(|(key, _)| has_words(key)).map(|(&key, &times)| (key, times)).collect()
    }
}
