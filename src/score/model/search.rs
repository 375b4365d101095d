//! Beam search through the moves of one word.
//!
//! It goes in rounds. In each, every stack whose word is still in hand makes one move, and the
//! results compete with each other and with the stacks that are done.

use super::features::Context;
use super::scorer::{REACH, Scorer};
use super::stack::{Move, NONE, Stacks, StateId};
use super::weights::{NAT, Score};

/// How much of the search is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pruning {
    /// The most stacks.
    pub width: usize,
    /// How far a stack may be behind the best.
    pub margin: Score,
    /// Of stacks that will score alike from now on, keep only the best.
    pub merges: bool,
}

impl Pruning {
    /// For parsing. The margin grows with the width, so that a wide beam is used.
    pub fn to_width(width: usize) -> Self {
        let width = width.clamp(1, WIDEST);
        Self { width, margin: 3 * NAT + width.ilog2() as Score * NAT * 3 / 4, merges: true }
    }
}

/// A wider beam finds nothing better, and holds much memory.
const WIDEST: usize = 255;
/// Of an arc's relations, those this far behind its best are not tried.
const RELATION_MARGIN: Score = 4 * NAT;

struct Candidate {
    score: i64,
    from: StateId,
    /// None for a stack that is done.
    made: Option<Move>,
}

/// The candidates of a round that are not yet known to be too far behind.
struct Pool {
    candidates: Vec<Candidate>,
    floor: i64,
    margin: i64,
}

impl Pool {
    #[inline]
    fn offer(&mut self, score: i64, from: StateId, made: Option<Move>) {
        if score >= self.floor {
            self.floor = self.floor.max(score - self.margin);
            self.candidates.push(Candidate { score, from, made });
        }
    }

    fn offer_arc(&mut self, base: i64, from: StateId, row: &[i16], made: impl Fn(u8) -> Move) {
        let best = i64::from(row.iter().copied().max().unwrap_or(0));
        if base + best < self.floor {
            return;
        }
        for (relation, &gain) in row.iter().enumerate() {
            if i64::from(gain) >= best - i64::from(RELATION_MARGIN) {
                self.offer(base + i64::from(gain), from, Some(made(relation as u8)));
            }
        }
    }
}

pub(crate) struct Search<'a, 'b> {
    pub stacks: &'a mut Stacks<'b>,
    pub scorer: Scorer<'a>,
    pruning: Pruning,
    pool: Pool,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(stacks: &'a mut Stacks<'b>, context: Context<'a>, pruning: Pruning) -> Self {
        let candidates = Vec::with_capacity(64);
        let pool = Pool { candidates, floor: i64::MIN, margin: pruning.margin.into() };
        Self { stacks, scorer: Scorer::new(context), pruning, pool }
    }

    /// Makes all the moves of the last word. A beam has its best stack first.
    pub fn word(&mut self, beam: &mut Vec<StateId>) {
        while beam.iter().any(|&state| !self.is_done(state)) {
            self.round(beam);
        }
    }

    /// Joins the fragments of each stack, after the moves of the sentence's last word.
    pub fn end(&mut self, beam: &mut Vec<StateId>) {
        while beam.iter().any(|&state| self.stacks.state(state).made != Move::Accept) {
            self.end_round(beam);
        }
    }

    pub fn is_done(&self, state: StateId) -> bool {
        let state = self.stacks.state(state);
        state.hand == NONE && state.len as usize == self.scorer.context.words.len()
    }

    pub fn round(&mut self, beam: &mut Vec<StateId>) {
        for &from in beam.iter() {
            let state = self.stacks.state(from);
            if self.is_done(from) {
                self.pool.offer(state.score, from, None);
            } else if state.hand == NONE {
                self.offer_trees(from);
            } else {
                let score = state.score + i64::from(self.scorer.wait(self.stacks, state));
                self.pool.offer(score, from, Some(Move::Wait));
                self.offer_arcs(from);
            }
        }
        self.select(beam);
    }

    pub fn end_round(&mut self, beam: &mut Vec<StateId>) {
        for &from in beam.iter() {
            let state = self.stacks.state(from);
            if state.made == Move::Accept {
                self.pool.offer(state.score, from, None);
            } else if state.hand == NONE {
                let alone = self.stacks.node(state.top).fragments == 1;
                let score = state.score + i64::from(self.scorer.end(self.stacks, state));
                self.pool.offer(score, from, Some(if alone { Move::Accept } else { Move::Resume }));
            } else if state.top == NONE {
                self.pool.offer(state.score, from, Some(Move::Wait));
            } else {
                self.offer_arcs(from);
            }
        }
        self.select(beam);
    }

    fn offer_trees(&mut self, from: StateId) {
        let (state, context) = (self.stacks.state(from), self.scorer.context);
        let trees = &context.model.trees;
        let given = context.word(state.len).part.filter(|&it| trees.iter().any(|t| t.part == it));
        for (index, &gain) in self.scorer.trees(self.stacks, state).iter().enumerate() {
            if given.is_none_or(|part| trees[index].part == part) {
                let made = Move::Anchor(index as u8);
                self.pool.offer(state.score + i64::from(gain), from, Some(made));
            }
        }
    }

    fn offer_arcs(&mut self, from: StateId) {
        let (stacks, state) = (&*self.stacks, self.stacks.state(from));
        if state.top == NONE {
            return;
        }
        let (hand, root) = (stacks.node(state.hand), stacks.node(state.top).root);
        let mut score = state.score;
        for site in stacks.frontier(state.top).take_while(|&site| site != root).take(REACH) {
            let (gain, row) = self.scorer.arc(stacks, stacks.node(site), hand);
            self.pool.offer_arc(score + i64::from(gain), from, row, |it| Move::Attach(site, it));
            score += i64::from(self.scorer.pass(stacks.node(site), hand));
        }
        let (gain, row) = self.scorer.arc(stacks, stacks.node(root), hand);
        self.pool.offer_arc(score + i64::from(gain), from, row, |it| Move::Attach(root, it));
        let (gain, row) = self.scorer.arc(stacks, hand, stacks.node(root));
        self.pool.offer_arc(score + i64::from(gain), from, row, Move::Take);
    }

    /// Replaces the beam with the best candidates. Of equals, the one offered first wins.
    fn select(&mut self, beam: &mut Vec<StateId>) {
        let (Pool { candidates, floor, .. }, stacks) = (&mut self.pool, &mut *self.stacks);
        candidates.retain(|candidate| candidate.score >= *floor);
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.score));
        beam.clear();
        for Candidate { score, from, made } in candidates.drain(..) {
            let gain = (score - stacks.state(from).score) as Score;
            let model = self.scorer.context.model;
            let state = made.map_or(from, |made| stacks.apply(model, from, made, gain));
            let signature = |state: StateId| {
                let state = stacks.state(state);
                (state.hand == NONE).then(|| stacks.node(state.top).signature)
            };
            let own = signature(state).filter(|_| self.pruning.merges);
            if own.is_none() || beam.iter().all(|&better| signature(better) != own) {
                beam.push(state);
            }
            if beam.len() == self.pruning.width {
                break;
            }
        }
        *floor = i64::MIN;
    }
}
