//! The likeliest stacks of an utterance, kept from token to token.

use super::Model;
use super::analysis::Analysis;
use super::features::Context;
use super::inventory::TreeId;
use super::likelihood::Term;
use super::search::{Pruning, Search};
use super::stack::{Arena, Link, NONE, Stacks, StateId};
use super::weights::softmax;
use super::word::{Token, Word};

/// The stacks kept for a token unless another number is asked for.
pub(crate) const DEFAULT_WIDTH: usize = 16;

/// A partial shows an arc that has this share of the beam's weight.
const AGREEMENT: f32 = 0.8;

/// Between utterances a beam keeps room for this many nodes and states.
const SPARE: usize = 512;

/// The sizes of the beam's vectors when a token had been pushed.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    nodes: usize,
    states: usize,
    survivors: usize,
}

/// The state of the model for one utterance. Every call must be given the same model.
///
/// The last word's moves are not pruned for good until the next word, or the end, has re-ranked
/// them. So [`Beam::push`] settles the word before, and the other calls try the last word afresh.
#[derive(Clone, Debug)]
pub(crate) struct Beam {
    pruning: Pruning,
    pub(super) words: Vec<Word>,
    pub(super) arena: Arena,
    /// For each token in turn, the stacks of the words before it, best first.
    survivors: Vec<StateId>,
    marks: Vec<Mark>,
    pub(super) terms: Vec<Term>,
    /// The trees and heads that [`Beam::finish`] must give, when the ceiling is measured.
    #[cfg(test)]
    pub answer: Option<Vec<(TreeId, Option<Link>)>>,
}

impl Beam {
    /// An empty beam that keeps at most `width` stacks for a token.
    pub fn new(width: usize) -> Self {
        let (words, arena, survivors, marks, terms) = Default::default();
        Self {
            pruning: Pruning::to_width(width),
            words,
            arena,
            survivors,
            marks,
            terms,
            #[cfg(test)]
            answer: None,
        }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn bytes(&self) -> usize {
        let Arena { nodes, states, .. } = &self.arena;
        size_of_val(&nodes[..]) + size_of_val(&states[..]) + size_of_val(&self.words[..])
    }

    pub fn push(&mut self, model: &Model, token: &Token) {
        crate::pace::checkpoint(self.bytes());
        let word = Word::new(&model.vocabulary, token, self.words.last());
        let (Stacks { mut fresh, .. }, beam) = self.advance(model, &word);
        self.arena.nodes.append(&mut fresh.nodes);
        self.arena.states.append(&mut fresh.states);
        self.survivors.extend(beam);
        self.words.push(word);
        let (nodes, states) = (self.arena.nodes.len(), self.arena.states.len());
        self.marks.push(Mark { nodes, states, survivors: self.survivors.len() });
    }

    /// Keeps the first `len` tokens, exactly as if no others had been pushed.
    pub fn truncate(&mut self, len: usize) {
        self.words.truncate(len);
        self.marks.truncate(len);
        self.terms.truncate(len);
        let mark = self.marks.last().copied().unwrap_or_default();
        self.arena.nodes.truncate(mark.nodes);
        self.arena.states.truncate(mark.states);
        self.survivors.truncate(mark.survivors);
        if len == 0 {
            self.arena.nodes.shrink_to(SPARE);
            self.arena.states.shrink_to(SPARE);
        }
    }

    /// The likeliest analysis of a prefix. Words whose heads are likely to change are left waiting.
    pub fn partial<'m>(&self, model: &'m Model) -> Analysis<'m> {
        let (stacks, beam) = self.advance(model, &Word::UNHEARD);
        let mut analysis = self.analysis(model, &stacks, &beam);
        for word in &mut analysis.words {
            word.attached = word.attached.filter(|_| word.doubt <= 1.0 - AGREEMENT);
        }
        let Analysis { words, shared, .. } = &mut analysis;
        shared
            .retain(|it| [it.conjunct, it.argument].iter().all(|&it| words[it].attached.is_some()));
        analysis
    }

    /// The likeliest analysis of the tokens as a whole sentence: one tree.
    pub fn finish<'m>(&self, model: &'m Model) -> Analysis<'m> {
        #[cfg(test)]
        if let Some(read) = self.answer.clone() {
            let words = read.iter().map(|&word| model.analysed(word)).collect();
            return Analysis { words, shared: Vec::new(), score: f64::INFINITY, read };
        }
        let (mut stacks, mut beam) = self.advance(model, &Word::END);
        if !self.words.is_empty() {
            let context = Context { model, words: &self.words, next: &Word::END };
            Search::new(&mut stacks, context, self.pruning).end(&mut beam);
        }
        self.analysis(model, &stacks, &beam)
    }

    /// The stacks after the last word's moves, best first, if `next` follows it.
    pub(super) fn advance(&self, model: &Model, next: &Word) -> (Stacks<'_>, Vec<StateId>) {
        let mut stacks = Stacks::new(&self.arena);
        let mut beam = match self.marks[..] {
            [] => return (stacks, vec![NONE]),
            [_] => vec![NONE],
            [.., before, _] => self.survivors[before.survivors..].to_vec(),
        };
        let context = Context { model, words: &self.words, next };
        Search::new(&mut stacks, context, self.pruning).word(&mut beam);
        (stacks, beam)
    }

    fn analysis<'m>(&self, model: &'m Model, stacks: &Stacks, beam: &[StateId]) -> Analysis<'m> {
        let read = stacks.read(beam[0]);
        let shared = model.shared(&self.words, &read);
        let mut words: Vec<_> = read.iter().map(|&word| model.analysed(word)).collect();
        let gist = |(tree, link): (TreeId, Option<Link>)| {
            (model.trees[usize::from(tree)].part, link.map(|it| it.head))
        };
        let mut other = read.clone();
        for (&rival, share) in beam.iter().zip(shares(model, stacks, beam)).skip(1) {
            for token in stacks.reread(&mut other, beam[0], rival) {
                let is_same = gist(other[token]) == gist(read[token]);
                words[token].doubt += if is_same { 0.0 } else { share as f32 };
                other[token] = read[token];
            }
        }
        Analysis { words, shared, score: model.nats(stacks.state(beam[0]).score), read }
    }
}

/// The probability of each stack, given that it is one of these.
pub(super) fn shares(model: &Model, stacks: &Stacks, beam: &[StateId]) -> Vec<f64> {
    softmax(beam.iter().map(|&state| model.nats(stacks.state(state).score)))
}
