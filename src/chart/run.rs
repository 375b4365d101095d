//! The work on one row, and the one place that says which rule applies to what.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::item::{Body, Edge, Foot, GoalId, ItemId, Key, Rule, Target};
use super::marks::Marks;
use super::{Aim, Chart, Memory, Token};
use crate::grammar::Symbol;
use crate::tables::{Attach, Beginnings, Stack, SupertreeId, Tables};

/// The work on one row, or one search for partial derivations that end at it.
pub(super) struct Run<'a> {
    pub tables: &'a Tables,
    pub memory: &'a mut Memory,
    pub chart: &'a mut Chart,
    /// The position at which new items end.
    pub now: u32,
    /// The words that come next and may begin a conjunction.
    pub conjunctions: &'a [Symbol],
    /// What the next token can begin, while predictions are made for it.
    pub beginnings: Option<&'a Beginnings>,
    /// Calls wait for the next token.
    pub postponing: bool,
    pub skips_tails: bool,
    /// What it looks for, if it is a search.
    pub aim: Option<Aim>,
    /// The search has used half of its budget, and any derivation will do.
    pub is_hurried: bool,
    /// The index of the first item that it makes.
    pub first_item: usize,
    pub steps: usize,
    pub budget: usize,
    pub next_size_check: usize,
    /// The chart was too large at the last check.
    pub is_full: bool,
    /// How many items of each goal have come up since the budget was spent.
    pub beams: FxHashMap<GoalId, usize>,
    /// The goals whose results are predicted, by target and by whether they are sharing.
    pub guessed: FxHashMap<(Target, bool), GoalId>,
    pub exact: bool,
    pub marks: Marks,
    /// Items carry tracks, and those name trees too.
    pub tracking: bool,
    pub weighing: bool,
    /// The attachments of the edge that is being tracked.
    pub attached: Vec<Attach>,
    /// Last conjuncts whose earlier ones lack the anchor, innermost on top, each with its coordination.
    pub deferred: BinaryHeap<(u32, ItemId, ItemId)>,
    /// An item got cheaper after others were derived from it.
    pub stale_costs: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        tables: &'a Tables,
        memory: &'a mut Memory,
        chart: &'a mut Chart,
        now: u32,
        conjunctions: &'a [Symbol],
    ) -> Self {
        chart.agenda.clear();
        memory.solver.effort = 0;
        let ((marks, deferred), budget) = (Default::default(), chart.bounds.work);
        let weighing = memory.steering.recording
            || tables.model.as_ref().is_some_and(|model| model.has_attachments());
        let tracking = weighing || !memory.steering.is_idle();
        Self {
            tables,
            memory,
            first_item: chart.items.len(),
            chart,
            now,
            conjunctions,
            beginnings: None,
            postponing: false,
            skips_tails: false,
            aim: None,
            is_hurried: false,
            steps: 0,
            budget,
            next_size_check: 0,
            is_full: false,
            beams: FxHashMap::default(),
            guessed: FxHashMap::default(),
            exact: true,
            marks,
            tracking,
            weighing,
            attached: Vec::new(),
            deferred,
            stale_costs: false,
        }
    }

    /// Derives all that ends here. Unless the row `is_last`, it may leave out what only the end needs.
    pub fn complete_row(mut self, token: Option<&Token>, is_last: bool) {
        // Before a conjunction, a conjunct that lacks its anchor can end at any corner.
        self.postponing =
            self.conjunctions.is_empty() || !self.tables.grammar.coordination.gapping.anchor_last;
        self.skips_tails = !is_last && !self.may_conjoin_here();
        match token {
            Some(token) => self.scan(self.now - 1, token, false),
            None => self.predict_top(),
        }
        self.drain();
        self.chart.rows[self.now as usize].work = self.work();
        // These two read the forest, so they wait until it is whole.
        while let Some((_, join, conjunct)) = self.deferred.pop() {
            self.conjoin_anchor_last(join, conjunct);
            self.drain();
        }
        if self.may_conjoin_here() {
            self.begin_gapping();
        }
        let start = self.chart.rows[self.now as usize].start;
        self.settle_costs(start.items);
        let row = &mut self.chart.rows[self.now as usize];
        row.exact &= self.exact;
        row.wrapped.sort_unstable();
        row.wrapped.dedup();
    }

    /// Answers the calls that waited for the next token, which has these beginnings or any.
    pub fn predict_row(mut self, beginnings: Option<&'a Beginnings>) {
        self.beginnings = beginnings;
        let (now, first) = (self.now as usize, self.chart.items.len());
        let calls = std::mem::take(&mut self.chart.rows[now].calls);
        calls.iter().for_each(|&(target, caller)| self.call(target, caller));
        self.chart.rows[now].calls = calls;
        // The row's own budget has bounded their number.
        self.budget = usize::MAX;
        (0..self.chart.rows[now].listable.len())
            .for_each(|index| self.resume_list(self.chart.rows[now].listable[index]));
        self.drain();
        self.settle_costs(first);
        self.settle_goals(self.chart.rows[now].start.goals);
    }

    /// Applies every rule that has `id` as its only premise, or as its latest.
    pub fn process(&mut self, id: ItemId) {
        let key = self.chart.items[id].key;
        match key.body {
            Body::Top(root) => self.call(Target::Corner(root), id),
            Body::Host => self.predict_left_auxiliary(id, key),
            Body::BeforeLeft(corner) => self.predict_left_part(id, key, corner),
            Body::BeforeHead(corner, _) => self.descend(Target::Corner(corner), id, key),
            Body::Adjoining { .. } => self.descend(self.chart.goals[key.goal].target, id, key),
            Body::Phrase(phrase) => match phrase.todo {
                Some(todo) if key.open => self.skip_rest(id, key, phrase, todo),
                Some(todo) => self.predict_right_part(id, key, phrase, todo),
                None if key.open => self.offer(id, key, phrase),
                None => {
                    self.predict_right_auxiliary(id, key, phrase);
                    self.begin_coordination(id, key, phrase);
                    self.deliver(id, key);
                }
            },
            Body::Leaf(_) | Body::Headless(_) => self.deliver(id, key),
            Body::Join(join) if key.open => {
                self.finish_open_coordination(id, key, self.memory.joins[join])
            }
            Body::Join(join) => self.continue_coordination(id, key, self.memory.joins[join]),
            Body::Guess(index) => self.guess_tree(key, index),
            Body::Accept | Body::Marked(_) | Body::Blank => {}
        }
    }

    /// Applies the rule for a waiting item and a result of the goal that it called.
    pub fn combine(&mut self, caller: ItemId, result: ItemId) {
        self.steps += 1;
        let pair = Pair {
            caller,
            waiting: self.chart.items[caller].key,
            result,
            found: self.chart.items[result].key,
        };
        match (pair.waiting.body, pair.found.body) {
            (_, Body::Headless(held)) => self.extend_headless(&pair, held),
            (Body::Top(_), _) => self.accept(&pair),
            (Body::Host, Body::Phrase(tree)) => self.host_auxiliary(&pair, tree),
            (Body::Adjoining { tree, wraps }, Body::Phrase(node)) => {
                self.adjoin_left(&pair, tree, wraps, node)
            }
            (Body::BeforeHead(_, left), Body::Phrase(head)) => self.lift(&pair, left, head),
            (Body::Phrase(node), Body::Phrase(tree)) if node.todo.is_none() => {
                self.adjoin_right(&pair, node, tree)
            }
            (Body::Join(join), _) => self.extend_coordination(&pair, self.memory.joins[join]),
            _ => self.complete_part(&pair),
        };
    }

    /// Whether an item that ends here covers a word.
    pub fn is_wide(&self, key: Key) -> bool {
        self.chart.goals[key.goal].start < self.now
    }

    pub fn empty_stack(&self, supertree: SupertreeId) -> Stack {
        self.tables.stacking.empty(self.tables.shapes.supertrees[supertree].constraint)
    }
}

/// The premises of a binary rule.
pub(super) struct Pair {
    pub caller: ItemId,
    pub waiting: Key,
    pub result: ItemId,
    pub found: Key,
}

impl Pair {
    /// The key of a conclusion, which answers the caller's goal and is open if the result is.
    pub fn key(&self, foot: Foot, body: Body) -> Key {
        Key { goal: self.waiting.goal, foot, open: self.found.open, body, track: None }
    }

    pub fn edge(&self, rule: Rule) -> Edge {
        Edge::binary(rule, self.caller, self.result)
    }
}
