//! Extracts a model's trees, relations and words from a treebank.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::treebank::{Entry, Sentence};
use crate::score::model::Model;
use crate::score::model::inventory::{MOST, Relation, RelationId, Tree, TreeId, universal};
use crate::score::model::morphology::Paradigm;
use crate::score::model::vocabulary::{RARE, Vocabulary};
use crate::score::model::weights::{hash, mix};
use crate::score::model::word::fold;

/// The universal features that tell trees of one part of speech apart. A word takes the first
/// bundle that it has all of.
const REFINEMENTS: [(&[&str], &[&str]); 4] = [
    (
        &["VERB", "AUX"],
        &[
            "Mood=Imp",
            "Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
            "Tense=Past|VerbForm=Fin",
            "VerbForm=Fin",
            "VerbForm=Inf",
            "VerbForm=Part|Voice=Pass",
            "Tense=Past|VerbForm=Part",
        ],
    ),
    (&["NOUN"], &["Number=Plur"]),
    (&["PRON"], &["Poss=Yes", "PronType=Rel", "PronType=Int", "Case=Nom"]),
    (&["ADV", "DET"], &["PronType=Rel", "PronType=Int"]),
];

/// A refined tree or a relation's subtype must be seen once in this many words, or the plain one
/// stands for it.
const RAREST: usize = 5000;
/// The same for a column of features, which is otherwise never given.
const RAREST_COLUMN: usize = 50_000;
/// A word seen less often has no class.
const LEAST_FOR_CLASS: usize = 3;

fn tree_name(word: &Entry) -> String {
    let has = |feature: &str| word.features.split('|').any(|it| it == feature);
    let bundles = REFINEMENTS.iter().filter(|(tags, _)| tags.contains(&&*word.tag));
    match bundles.flat_map(|(_, bundles)| *bundles).find(|bundle| bundle.split('|').all(has)) {
        Some(bundle) => format!("{}|{bundle}", word.tag),
        None => word.tag.clone(),
    }
}

impl Model {
    pub(super) fn tree_of(&self, word: &Entry) -> Option<TreeId> {
        let find = |name: &str| self.trees.iter().position(|tree| tree.name == name);
        find(&tree_name(word)).or_else(|| find(&word.tag)).map(|index| index as TreeId)
    }

    pub(super) fn relation_of(&self, word: &Entry) -> Option<RelationId> {
        let find = |name: &str| self.relations.iter().position(|it| it.name == name);
        let index = find(&word.relation).or_else(|| find(universal(&word.relation)));
        index.map(|index| index as RelationId)
    }

    /// Adds what the sentences have and the model lacks. What it has keeps its number.
    pub(super) fn extend(&mut self, sentences: &[Sentence]) -> Result<(), String> {
        let words = || sentences.iter().flat_map(|sentence| &sentence.words);
        let least = words().count() / RAREST;
        for name in common(words().map(|word| (tree_name(word), &*word.tag)), least) {
            if self.trees.iter().all(|tree| tree.name != name) {
                self.trees.push(Tree::new(&name));
            }
        }
        let dependents = words().filter(|word| word.head.is_some());
        let relations = dependents.map(|word| (word.relation.clone(), universal(&word.relation)));
        for name in common(relations, least) {
            if self.relations.iter().all(|relation| relation.name != name) {
                self.relations.push(Relation::new(&name));
            }
        }
        for (kind, len) in [("tags", self.trees.len()), ("relations", self.relations.len())] {
            match len {
                0 => {
                    return Err(format!(
                        "the treebank has no {kind}, so there is nothing to learn"
                    ));
                }
                1..=MOST => {}
                _ => {
                    return Err(format!("a model has at most {MOST} {kind}, and this needs {len}"));
                }
            }
        }
        self.extend_paradigms(words());
        let vocabulary = self.vocabulary_with(words());
        self.counts = self.counts_with(&vocabulary, sentences);
        self.vocabulary = vocabulary;
        Ok(())
    }

    fn extend_paradigms<'a>(&mut self, words: impl Iterator<Item = &'a Entry>) {
        let mut counts: BTreeMap<(&str, &str), usize> = BTreeMap::new();
        words.for_each(|word| *counts.entry((&word.tag, &word.features)).or_default() += 1);
        let least = counts.values().sum::<usize>() / RAREST_COLUMN;
        let mut common: Vec<_> = counts.into_iter().filter(|(_, count)| *count > least).collect();
        common.sort_by_key(|(_, count)| Reverse(*count));
        for ((tag, column), _) in common {
            let index = self.paradigms.iter().position(|it| it.tag == tag).unwrap_or_else(|| {
                self.paradigms.push(Paradigm { tag: tag.to_owned(), columns: Vec::new() });
                self.paradigms.len() - 1
            });
            let columns = &mut self.paradigms[index].columns;
            if columns.len() < MOST && columns.iter().all(|known| known != column) {
                columns.push(column.to_owned());
            }
        }
    }

    fn vocabulary_with<'a>(&self, words: impl Iterator<Item = &'a Entry>) -> Vocabulary {
        let mut seen: BTreeMap<String, BTreeMap<&str, usize>> = BTreeMap::new();
        for word in words {
            let tags = seen.entry(fold(&word.token.text)).or_default();
            *tags.entry(&word.tag).or_default() += 1;
        }
        let mut classes: BTreeMap<&str, u16> =
            seen.iter().map(|(word, tags)| (&**word, class(tags))).collect();
        for index in 0..self.vocabulary.len() {
            let class = classes.entry(self.vocabulary.spelling(index)).or_insert(RARE);
            if self.vocabulary.class(index) != RARE {
                *class = self.vocabulary.class(index);
            }
        }
        Vocabulary::new(classes)
    }
}

/// The names seen more than `least` times, and the plain names of the others.
fn common<'a>(names: impl Iterator<Item = (String, &'a str)>, least: usize) -> Vec<String> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_insert(0) += 1);
    let choose = |((name, plain), count): ((String, &str), usize)| {
        if count > least { name } else { plain.to_owned() }
    };
    counts.into_iter().map(choose).collect()
}

/// A hash of a word's commonest tag, and of the next if that is common too.
fn class(tags: &BTreeMap<&str, usize>) -> u16 {
    let total: usize = tags.values().sum();
    if total < LEAST_FOR_CLASS {
        return RARE;
    }
    let mut common: Vec<_> = tags.iter().filter(|(_, count)| **count * 8 >= total).collect();
    common.sort_by_key(|(_, count)| Reverse(**count));
    let hash = common.iter().take(2).fold(0, |all, (tag, _)| mix(all, hash(tag)));
    ((hash >> 48) as u16).max(RARE + 1)
}
