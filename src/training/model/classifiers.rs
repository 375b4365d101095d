//! What is learned beside parsing, each by logistic regression on the right analysis.

use super::gold::Gold;
use super::lesson::{LEAST_GRADIENT, Lesson};
use crate::score::model::features::Context;
use crate::score::model::stack::{Link, Move, Stacks, StateId};
use crate::score::model::weights::{NAT, exp};
use crate::score::model::word::Word;
use crate::score::model::{Attached, Given, morphology};

impl Lesson<'_> {
    pub(super) fn learn_prediction(&mut self, stacks: &Stacks, last: StateId) {
        for state in stacks.history(last) {
            let outcome = match state.made {
                Move::Accept => 0,
                Move::Anchor(tree) => usize::from(tree) + 1,
                _ => continue,
            };
            let before = stacks.state(state.previous);
            let words = &self.words[..before.len as usize];
            let context = Context { model: self.model, words, next: &Word::UNHEARD };
            self.choose(&context.prediction(stacks, before), self.model.trees.len() + 1, outcome);
        }
    }

    pub(super) fn learn_sharing(&mut self) {
        let (Gold { trees, heads, relations, .. }, table) = (self.gold, &self.model.table);
        let Some(arguments) = &self.gold.arguments else { return };
        let link =
            |word: usize| Some(Link { head: heads[word]? as u32, relation: relations[word] });
        let read: Vec<_> = (0..trees.len()).map(|word| (trees[word], link(word))).collect();
        for question in self.model.questions(self.words, &read) {
            let is_shared = arguments.contains(&(question.argument, question.conjunct));
            let odds = exp(f64::from(table.sum(&question.features)) / f64::from(NAT));
            let places = question.features.iter().map(|&feature| table.start(feature));
            self.optimiser.add(places, f64::from(is_shared) - odds / (1.0 + odds));
        }
    }

    pub(super) fn learn_morphology(&mut self) {
        let (model, entries) = (self.model, &self.sentence.words);
        let given: Vec<Given> = (entries.iter())
            .map(|word| Given {
                tag: Some(&word.tag),
                attached: word.head.map(|head| Attached { head, relation: &word.relation }),
            })
            .collect();
        for (features, word) in morphology::features(self.words, &given).zip(entries) {
            let paradigm = model.paradigms.iter().find(|paradigm| paradigm.tag == word.tag);
            let columns = paradigm.map_or(&[][..], |paradigm| &paradigm.columns);
            if let Some(right) = columns.iter().position(|column| *column == word.features) {
                self.choose(&features, columns.len(), right);
            }
        }
    }

    fn choose(&mut self, features: &[u64], outcomes: usize, right: usize) {
        let shares = self.model.distribution(features, outcomes);
        for (outcome, share) in shares.into_iter().enumerate() {
            let mut gradient = f64::from(outcome == right) - share;
            // Small gradients are sampled, since to drop them would leave rare outcomes too likely.
            if gradient.abs() < LEAST_GRADIENT {
                let is_sampled = self.random.f64() * LEAST_GRADIENT < gradient.abs();
                gradient = if is_sampled { LEAST_GRADIENT.copysign(gradient) } else { continue };
            }
            let places = features.iter().map(|&feature| self.model.table.start(feature) + outcome);
            self.optimiser.add(places, gradient);
        }
    }
}
