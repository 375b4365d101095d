//! What a grammar's lexicon adds to the prediction of words that the treebank lacks.
//!
//! The lexicon's words fall into classes, such as the past tenses of verbs. A tree's unseen words are
//! taken to fall into them as those do that were seen with it once, and evenly within each class.

use std::collections::{BTreeMap, HashMap};

use super::Model;
use super::counts::Setting;
use super::inventory::TreeId;
use super::word::fold;

pub(crate) struct Lexicon {
    classes: HashMap<String, usize>,
    /// By class, the probability of each of its words among the unseen words of each tree.
    shares: Vec<Vec<(TreeId, f64)>>,
    /// By tree, what the classes leave of 1.
    rests: Vec<f64>,
}

impl Lexicon {
    /// Classes are numbered from 0. Of words that [`fold`] alike, the first counts.
    pub fn new<'a>(model: &Model, words: impl Iterator<Item = (&'a str, usize)>) -> Self {
        let (mut classes, mut sizes) = (HashMap::new(), Vec::new());
        for (word, class) in words {
            classes.entry(fold(word)).or_insert_with(|| {
                sizes.resize(sizes.len().max(class + 1), 0.0);
                sizes[class] += 1.0;
                class
            });
        }
        let (mut shares, mut rests) = (vec![Vec::new(); sizes.len()], vec![1.0; model.trees.len()]);
        for group in model.counts.groups(Setting::Anywhere) {
            // The one more leaves a share for words of no class.
            let (mut members, mut total) = (BTreeMap::new(), 1.0);
            for count in model.counts.of(group).iter().filter(|count| count.times == 1) {
                total += 1.0;
                if let Some(&class) = classes.get(model.vocabulary.spelling(count.word as usize)) {
                    *members.entry(class).or_insert(0.0) += 1.0;
                }
            }
            for (class, members) in members {
                shares[class].push((group.tree, members / total / sizes[class]));
                rests[usize::from(group.tree)] -= members / total;
            }
        }
        Self { classes, shares, rests }
    }

    /// The probability of a folded word, given that of an unseen word for each tree.
    pub(super) fn share(&self, word: &str, unseen: &[f64]) -> f64 {
        let shares = self.classes.get(word).map_or(&[][..], |&class| &self.shares[class]);
        shares.iter().map(|&(tree, share)| share * unseen[usize::from(tree)]).sum()
    }

    /// What the shares of all its words leave of those probabilities.
    pub(super) fn rest(&self, unseen: &[f64]) -> f64 {
        self.rests.iter().zip(unseen).map(|(rest, unseen)| rest * unseen).sum()
    }
}
