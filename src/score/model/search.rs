//! Beam search through the moves of one word.
//!
//! It goes in rounds. In each, every stack whose word is still in hand makes one move, and the
//! results compete with each other and with the stacks that are done.

use smallvec::SmallVec;

use super::features::Context;
use super::inventory::RelationId;
use super::lanes::{each_at_least, greatest};
use super::scorer::{REACH, Scorer};
use super::stack::{Move, NONE, Node, NodeId, Stacks, StateId};
use super::weights::{NAT, Score, pack};

/// How much of the search is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pruning {
    /// The most stacks.
    pub width: usize,
    /// How far a stack may be behind the best.
    pub margin: Score,
    /// How far a relation may be behind its arc's best.
    pub relation_margin: Score,
    /// How far short of the margin an arc may be expected to fall, and still be scored.
    pub slack: Score,
    /// Of stacks that will score alike from now on, keep only the best.
    pub merges: bool,
}

impl Pruning {
    /// For parsing. The margin grows with the width, so that a wide beam is used.
    pub fn to_width(width: usize) -> Self {
        let width = width.clamp(1, WIDEST);
        let margin = (2 + width.ilog2().max(4) as Score) * NAT * 3 / 4;
        Self { width, margin, relation_margin: 5 * NAT / 2, slack: 0, merges: true }
    }
}

/// A wider beam finds nothing better, and holds much memory.
const WIDEST: usize = 255;

#[derive(Clone, Copy)]
struct Candidate {
    score: i64,
    from: StateId,
    /// None for a stack that is done.
    made: Option<Move>,
}

/// The candidates of a round that are not yet known to be too far behind.
struct Pool {
    candidates: Vec<Candidate>,
    /// Room to sort them in: each one's lag behind the best, above its index.
    order: Vec<u64>,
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

    /// Offers the moves of a row that are within `margin` of its best.
    #[inline]
    fn offer_row(
        &mut self,
        (base, from): (i64, StateId),
        (row, best): (&[i16], i16),
        margin: i64,
        made: impl Fn(usize) -> Move,
    ) {
        let best = base + i64::from(best);
        if best >= self.floor {
            self.floor = self.floor.max(best - self.margin);
            let least = (self.floor.max(best - margin) - base) as i16;
            each_at_least(row, least, |index| {
                let (score, made) = (base + i64::from(row[index]), Some(made(index)));
                self.candidates.push(Candidate { score, from, made });
            });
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
        let (candidates, order) = (Vec::with_capacity(128), Vec::with_capacity(128));
        let pool = Pool { candidates, order, floor: i64::MIN, margin: pruning.margin.into() };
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
        crate::pace::checkpoint(0);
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
        crate::pace::checkpoint(0);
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
        let row = self.scorer.trees(self.stacks, state);
        let made = |index: usize| Move::Anchor(index as u8);
        let Some(part) = given else {
            let margin = self.pool.margin;
            return self.pool.offer_row((state.score, from), (row, greatest(row)), margin, made);
        };
        for index in (0..trees.len()).filter(|&index| trees[index].part == part) {
            self.pool.offer(state.score + i64::from(row[index]), from, Some(made(index)));
        }
    }

    fn offer_arcs(&mut self, from: StateId) {
        let (stacks, state) = (&*self.stacks, self.stacks.state(from));
        if state.top == NONE {
            return;
        }
        let (hand, root) = (stacks.node(state.hand), stacks.node(state.top).root);
        let Self { scorer, pool, pruning, .. } = self;
        // With no site, the word in hand takes the node.
        let mut offer = |scorer: &mut Scorer, score: i64, node: &Node, site: Option<NodeId>| {
            let (head, dependent) = if site.is_some() { (node, hand) } else { (hand, node) };
            let needed = pool.floor.saturating_sub(score + i64::from(pruning.slack));
            let Some(arc) = scorer.hopeful_arc(stacks, head, dependent, needed) else { return };
            let made = |index: usize| {
                let relation = (index - 1) as RelationId;
                site.map_or(Move::Take(relation), |site| Move::Attach(site, relation))
            };
            let (base, row) = (score + i64::from(arc.score), scorer.relations(arc));
            pool.offer_row((base, from), (row, arc.best), pruning.relation_margin.into(), made);
        };
        let mut score = state.score;
        for site in stacks.frontier(state.top).take_while(|&site| site != root).take(REACH) {
            offer(scorer, score, stacks.node(site), Some(site));
            score += i64::from(scorer.pass(stacks.node(site), hand));
        }
        offer(scorer, score, stacks.node(root), None);
        offer(scorer, score, stacks.node(root), Some(root));
    }

    /// Replaces the beam with the best candidates. Of equals, the one offered first wins.
    fn select(&mut self, beam: &mut Vec<StateId>) {
        let (Pool { candidates, order, floor, margin }, stacks) =
            (&mut self.pool, &mut *self.stacks);
        let kept = candidates.iter().enumerate().filter(|it| it.1.score >= *floor);
        order.extend(
            kept.map(|(index, it)| pack((*floor + *margin - it.score) as u32, index as u32)),
        );
        order.sort_unstable();
        beam.clear();
        let mut signatures = SmallVec::<[u64; 32]>::new();
        for rank in order.drain(..) {
            let Candidate { score, from, made } = candidates[rank as u32 as usize];
            let gain = (score - stacks.state(from).score) as Score;
            let model = self.scorer.context.model;
            let state = made.map_or(from, |made| stacks.apply(model, from, made, gain));
            if self.pruning.merges && stacks.state(state).hand == NONE {
                let signature = stacks.node(stacks.state(state).top).signature;
                if signatures.contains(&signature) {
                    continue;
                }
                signatures.push(signature);
            }
            beam.push(state);
            if beam.len() == self.pruning.width {
                break;
            }
        }
        candidates.clear();
        *floor = i64::MIN;
    }
}
