//! The probability of the words of an analysis, which compares across sentences.

use std::f64::consts::LN_2;

use super::Model;
use super::analysis::Analysis;
use super::beam::Beam;
use super::features::Context;
use super::forced::{Extent, next_move};
use super::inventory::TreeId;
use super::prediction::Prediction;
use super::stack::{Arena, Move, NONE, Stacks, State};
use super::weights::{mix, pack};
use super::word::Word;

/// A word's part in a likelihood, kept since the next analysis will mostly begin with the same moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    /// A hash of the moves up to and with the word's choice of a tree.
    moves: u64,
    nats: f64,
}

impl Beam {
    /// The natural logarithm of the probability of the tokens with the trees that they have in one of
    /// this beam's analyses, each given the arcs among those before it, and of a sentence's end.
    pub fn likelihood(&mut self, model: &Model, analysis: &Analysis, extent: Extent) -> f64 {
        let (arena, read) = (Arena::default(), &analysis.read);
        let heads: Vec<_> = read.iter().map(|it| it.1.map(|link| link.head as usize)).collect();
        let relation = |word: usize| read[word].1.map_or(0, |link| link.relation);
        let (mut stacks, mut state, mut moves) = (Stacks::new(&arena), NONE, 0);
        for (token, &(tree, _)) in read.iter().enumerate() {
            moves = mix(moves, pack(NONE, tree.into()));
            if self.terms.get(token).is_none_or(|term| term.moves != moves) {
                let nats = self.predicted(model, &stacks, stacks.state(state), tree);
                self.terms.truncate(token);
                self.terms.push(Term { moves, nats });
            }
            state = stacks.apply(model, state, Move::Anchor(tree), 0);
            while stacks.state(state).hand != NONE {
                let made = next_move(&stacks, stacks.state(state), &heads, relation);
                state = stacks.apply(model, state, made, 0);
                if let Some((dependent, link)) = stacks.link(stacks.state(state)) {
                    moves = mix(mix(moves, pack(dependent, link.head)), link.relation.into());
                }
            }
        }
        let words: f64 = self.terms[..read.len()].iter().map(|term| term.nats).sum();
        let context = Context { model, words: &self.words, next: &Word::UNHEARD };
        match extent {
            Extent::Prefix => words,
            Extent::Sentence => words + context.outcomes(&stacks, stacks.state(state))[0].ln(),
        }
    }

    /// The logarithm of the probability that a stack gives its next word and a tree for it.
    fn predicted(&self, model: &Model, stacks: &Stacks, state: &State, tree: TreeId) -> f64 {
        let (words, word) = (&self.words[..state.len as usize], &self.words[state.len as usize]);
        let context = Context { model, words, next: &Word::UNHEARD };
        let (mut next, outcomes) = (Prediction::new(model), context.outcomes(stacks, state));
        let partners = context.partners(stacks, state);
        let mass = next.draw_linked(&partners, tree, outcomes[usize::from(tree) + 1]);
        next.draw_unlinked(words, tree, mass);
        -LN_2 * next.bits(word.index, word.cost_to_spell, 0.0)
    }
}
