//! What one sentence teaches: the gradient of a conditional random field over the beam.
//!
//! The search runs as it does when parsing. When the right stack falls out of the beam, the weights
//! are moved towards it and away from those that beat it (Collins and Roark 2004; Andor and others
//! 2016), and the search goes on from the right stack alone, so that no part of a sentence is wasted.

use std::collections::BTreeMap;

use super::gold::Gold;
use super::optimiser::Optimiser;
use super::treebank::Sentence;
use crate::score::model::Model;
use crate::score::model::features::Context;
use crate::score::model::search::{Pruning, Search};
use crate::score::model::stack::{Arena, Move, NONE, Stacks, StateId};
use crate::score::model::weights::{NAT, Score, softmax};
use crate::score::model::word::Word;

/// Smaller gradients are not worth finding a move's features for.
pub(super) const LEAST_GRADIENT: f64 = 0.02;
/// Stacks are not merged, since the losers have something to teach.
const PRUNING: Pruning =
    Pruning { width: 8, margin: 8 * NAT, relation_margin: 4 * NAT, slack: NAT, merges: false };
/// In nats, for a wrong head.
const HEAD_START: f64 = 2.0;
/// The share of words after which the prefix is ranked too.
const PREFIXES: f64 = 0.1;

pub(super) struct Lesson<'a> {
    pub model: &'a Model,
    pub sentence: &'a Sentence,
    pub gold: &'a Gold,
    /// The gold words, some of them made unknown.
    pub words: &'a [Word],
    pub optimiser: &'a mut Optimiser,
    pub random: &'a mut fastrand::Rng,
}

/// A beam, and the right stack.
#[derive(Clone)]
struct Race {
    beam: Vec<StateId>,
    right: StateId,
    /// The state that all of them come from.
    start: StateId,
}

impl<'a> Lesson<'a> {
    pub fn learn(&mut self) {
        let arena = Arena::default();
        let mut stacks = Stacks::new(&arena);
        let mut race = Race { beam: vec![NONE], right: NONE, start: NONE };
        for len in 1..=self.words.len() {
            // Partials are ranked before the next word is known, so that is practised too.
            if self.random.f64() < PREFIXES {
                let mut aside = race.clone();
                self.run(&mut stacks, &mut aside, (len, &Word::UNHEARD), false);
                self.update(&stacks, &aside, (len, &Word::UNHEARD));
            }
            self.run(&mut stacks, &mut race, (len, self.next(len)), false);
        }
        let end = (self.words.len(), &Word::END);
        self.run(&mut stacks, &mut race, end, true);
        self.update(&stacks, &race, end);
        self.learn_prediction(&stacks, race.right);
        self.learn_sharing();
        self.learn_morphology();
    }

    fn next(&self, len: usize) -> &'a Word {
        self.words.get(len).unwrap_or(&Word::END)
    }

    /// Searches through the moves of the word before `next`, or through those that end the sentence.
    fn run(&mut self, stacks: &mut Stacks, race: &mut Race, at: (usize, &Word), ends: bool) {
        let context = Context { model: self.model, words: &self.words[..at.0], next: at.1 };
        let (mut search, mut places) = (Search::new(stacks, context, PRUNING), Vec::new());
        let is_done = |search: &Search, state: StateId| match ends {
            true => search.stacks.state(state).made == Move::Accept,
            false => search.is_done(state),
        };
        while race.beam.iter().any(|&state| !is_done(&search, state)) {
            if ends {
                search.end_round(&mut race.beam)
            } else {
                search.round(&mut race.beam)
            }
            if !is_done(&search, race.right) {
                let (from, stacks) = (race.right, &mut *search.stacks);
                let made = self.gold.next_move(stacks, stacks.state(from));
                let is_right = |&it: &StateId| {
                    (stacks.state(it).previous, stacks.state(it).made) == (from, made)
                };
                race.right = race.beam.iter().copied().find(is_right).unwrap_or_else(|| {
                    context.places(stacks, stacks.state(from), made, &mut places);
                    let weight = |&place: &usize| Score::from(self.model.table.bytes[place] as i8);
                    stacks.apply(self.model, from, made, places.iter().map(weight).sum())
                });
            }
            if !race.beam.contains(&race.right) {
                race.beam.push(race.right);
                self.update(search.stacks, race, at);
                *race = Race { beam: vec![race.right], right: race.right, start: race.right };
            }
        }
    }

    /// Adds the gradient of the right stack's probability in the beam. A wrong stack is given a
    /// head start for each of its errors, so that it must lose by a margin.
    fn update(&mut self, stacks: &Stacks, race: &Race, at: (usize, &Word)) {
        let path = |last: StateId| {
            let previous = |&state: &StateId| Some(stacks.state(state).previous);
            std::iter::successors(Some(last), previous).take_while(|&state| state != race.start)
        };
        let nats = |&last: &StateId| {
            let cost: f64 = path(last).map(|it| self.gold.cost(stacks, stacks.state(it))).sum();
            stacks.state(last).score as f64 / f64::from(NAT) + HEAD_START * cost
        };
        let nats: Vec<f64> = race.beam.iter().map(nats).collect();
        let mut gradients = BTreeMap::from([(race.right, 1.0)]);
        for (&state, share) in race.beam.iter().zip(softmax(nats.into_iter())) {
            *gradients.entry(state).or_default() -= share;
        }
        gradients.remove(&race.start);
        let mut places = Vec::new();
        // A state is made after the one it comes from, so its gradient is whole when it is reached.
        while let Some((state, gradient)) = gradients.pop_last() {
            let state = stacks.state(state);
            if state.previous != race.start {
                *gradients.entry(state.previous).or_default() += gradient;
            }
            if gradient.abs() >= LEAST_GRADIENT {
                let len = state.len as usize;
                let next = if len == at.0 { at.1 } else { self.next(len) };
                let context = Context { model: self.model, words: &self.words[..len], next };
                let before = stacks.state(state.previous);
                context.places(stacks, before, state.made, &mut places);
                self.optimiser.add(places.iter().copied(), gradient);
            }
        }
    }
}
