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
        let model = self.model;
        for state in stacks.history(last) {
            let tree = match state.made {
                Move::Accept => None,
                Move::Anchor(tree) => Some(tree),
                _ => continue,
            };
            let before = stacks.state(state.previous);
            let token = before.len as usize;
            let context = Context { model, words: &self.words[..token], next: &Word::UNHEARD };
            let outcome = tree.map_or(0, |tree| usize::from(tree) + 1);
            self.choose(&context.prediction(stacks, before), model.trees.len() + 1, outcome);
            let Some(tree) = tree else { continue };
            for partner in context.partners(stacks, before) {
                let (earlier, heads) = (partner.token as usize, &self.gold.heads);
                let is_linked = heads[earlier] == Some(token) || heads[token] == Some(earlier);
                let gradient = f64::from(is_linked) - model.chance_of_link(&partner, tree);
                if gradient.abs() >= LEAST_GRADIENT {
                    self.optimiser.add(partner.places(&model.table, tree), gradient);
                }
            }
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
