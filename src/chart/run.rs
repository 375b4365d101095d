//! The agenda that closes one row, and the one place that says which rule applies to what.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::costs::PREDICTED;
use super::item::{Body, Edge, Foot, Goal, GoalId, Item, ItemId, Key, Phrase, Rule, Stage, Target};
use super::marks::Marks;
use super::{Chart, Memory, Token};
use crate::grammar::Symbol;
use crate::tables::{Attach, Beginnings, Cost, Stack, Stacking, SupertreeId, Tables};

/// The working state of a [`Run`], kept for the sake of its allocations.
#[derive(Default)]
pub(super) struct Scratch {
    table: HashTable<ItemId>,
    /// Items that cover words, the most promising first.
    agenda: BinaryHeap<(Reverse<Cost>, ItemId)>,
    /// Items that cover none. The grammar bounds their number, so the budget never cuts them.
    predictions: Vec<ItemId>,
}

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
    postponing: bool,
    skips_tails: bool,
    pub searching: bool,
    pub work: usize,
    pub budget: usize,
    /// How many items of each goal have come up since the budget was spent.
    beams: FxHashMap<GoalId, usize>,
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
    stale_costs: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        tables: &'a Tables,
        memory: &'a mut Memory,
        chart: &'a mut Chart,
        now: u32,
        conjunctions: &'a [Symbol],
    ) -> Self {
        let Scratch { table, agenda, predictions } = &mut chart.scratch;
        if table.capacity() > 8 * table.len() + 4096 {
            *table = HashTable::new();
        }
        table.clear();
        agenda.clear();
        predictions.clear();
        let ((marks, deferred), budget) = (Default::default(), chart.bounds.work);
        let weighing = memory.steering.recording
            || tables.model.as_ref().is_some_and(|model| model.has_attachments());
        let tracking = weighing || !memory.steering.is_idle();
        Self {
            tables,
            memory,
            chart,
            now,
            conjunctions,
            beginnings: None,
            postponing: false,
            skips_tails: false,
            searching: false,
            work: 0,
            budget,
            beams: FxHashMap::default(),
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
        self.drain();
        self.settle_costs(first);
        self.settle_goals(self.chart.rows[now].start.goals);
    }

    /// Whether the next token, if it is known, leaves a goal any chance of a result.
    pub fn can_begin(&self, target: Target) -> bool {
        self.beginnings.is_none_or(|beginnings| {
            target.is_in(beginnings) || target.is_in(&self.tables.starters.wordless)
        })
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
                None if key.open => {
                    self.await_future(id, key, phrase);
                    self.deliver(id, key);
                }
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
            Body::Later(phrase) => self.adjoin_future(id, phrase),
            Body::Accept | Body::Marked(_) | Body::Blank => {}
        }
    }

    /// Applies the rule for a waiting item and a result of the goal that it called.
    fn combine(&mut self, caller: ItemId, result: ItemId) {
        self.work += 1;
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

    /// Adds a way to derive an item, and the item itself if it is new.
    pub fn add(&mut self, mut key: Key, mut edge: Edge) -> Option<ItemId> {
        self.work += 1;
        let goal = self.chart.goals[key.goal];
        if key.foot == Foot::Absent && goal.start < self.now && self.is_foot_first(goal.target) {
            return None;
        }
        key.track = self.track(key, &mut edge)?;
        let cost = self.chart.cost(&edge);
        let Chart { items, edges, scratch, .. } = &mut *self.chart;
        let hash = FxBuildHasher.hash_one(key);
        let known = scratch.table.find(hash, |&id| items[id].key == key).copied();
        let id = known.unwrap_or_else(|| {
            self.memory.items += 1;
            let id = items.push(Item { key, cost: Cost::MAX, edges: None, processed: false });
            scratch.table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(items[id].key));
            id
        });
        let item = &mut items[id];
        // Open items can derive each other in a circle, and a span under a foot is no derivation.
        let closes_circle = item.processed && key.open && key.body != Body::Accept;
        if closes_circle || (known.is_some() && matches!(key.body, Body::Leaf(_))) {
            return None;
        }
        edge.next = item.edges;
        item.edges = Some(edges.push(edge));
        if cost < item.cost {
            item.cost = cost;
            self.stale_costs |= item.processed;
            if self.searching {
                scratch.agenda.push((Reverse(cost + goal.outside_open), id));
            } else if goal.start < self.now {
                scratch.agenda.push((Reverse(cost + goal.outside), id));
            } else if known.is_none() {
                scratch.predictions.push(id);
            }
        }
        if let (None, Body::Phrase(phrase), true) = (known, key.body, self.memory.has_cut()) {
            self.exact &= phrase.head().is_none_or(|(_, features)| !self.memory.is_cut(features));
        }
        Some(id)
    }

    /// Makes `caller` wait for a target that starts here, predicting it if it is new.
    pub fn call(&mut self, target: Target, caller: ItemId) {
        if self.postponing && !target.is_in(&self.tables.starters.wordless) {
            return self.chart.rows[self.now as usize].calls.push((target, caller));
        } else if !self.can_begin(target) {
            return;
        }
        let goal = self.chart.goal_at(self.now, target).unwrap_or_else(|| {
            let goal = self.new_goal(target);
            self.chart.rows[self.now as usize].goals.insert(target, goal);
            self.predict(goal, target);
            goal
        });
        self.add_caller(goal, caller);
        let mut next = self.chart.goals[goal].empty_results;
        while let Some((result, rest)) = next.map(|link| self.chart.links[link]) {
            self.combine(caller, result);
            next = rest;
        }
    }

    pub fn new_goal(&mut self, target: Target) -> GoalId {
        let outside = if target == Target::Top { 0 } else { UNREACHED };
        let (callers, empty_results, in_conjunct, sharing) = Default::default();
        self.chart.goals.push(Goal {
            target,
            start: self.now,
            callers,
            empty_results,
            outside,
            outside_open: outside,
            in_conjunct,
            sharing,
            tail: if target == Target::Top { 1 } else { LONG_TAIL },
        })
    }

    pub fn add_caller(&mut self, goal: GoalId, caller: ItemId) {
        let link = self.chart.links.push((caller, self.chart.goals[goal].callers));
        self.chart.goals[goal].callers = Some(link);
    }

    /// Adds an item that has heard nothing yet.
    pub fn add_prediction(&mut self, goal: GoalId, body: Body) {
        self.add(Key::new(goal, false, body), Edge::leaf(Rule::Predict));
    }

    /// The most promising item that waits to be processed, with its promise, while the budget lasts.
    pub fn next_on_agenda(&mut self) -> Option<(Cost, ItemId)> {
        while let Some((Reverse(promise), id)) = self.chart.scratch.agenda.pop() {
            if self.chart.items[id].processed {
                continue;
            }
            if self.is_spent() {
                if self.work > self.budget + self.budget / 2 || self.chart.is_full(self.memory) {
                    self.chart.scratch.agenda.clear();
                    return None;
                }
                // The cheapest items may all be dead ends, so each goal gets a few more.
                let taken = self.beams.entry(self.chart.items[id].key.goal).or_default();
                *taken += 1;
                if *taken > BEAM {
                    continue;
                }
            }
            self.chart.items[id].processed = true;
            return Some((promise, id));
        }
        None
    }

    /// Whether the budget is used up. Asking means that work is left, so the row is then inexact.
    pub fn is_spent(&mut self) -> bool {
        let spent = self.work > self.budget || self.chart.is_full(self.memory);
        self.exact &= !spent;
        spent
    }

    /// Whether an item that ends here covers a word.
    pub fn is_wide(&self, key: Key) -> bool {
        self.chart.goals[key.goal].start < self.now
    }

    pub fn is_foot_first(&self, target: Target) -> bool {
        match target {
            Target::Corner(corner) => self.tables.shapes.corners[corner].foot_first,
            Target::Part { foot_first, .. } => foot_first,
            Target::Top => false,
        }
    }

    pub fn empty_stack(&self, supertree: SupertreeId) -> Stack {
        self.tables.stacking.empty(self.tables.shapes.supertrees[supertree].constraint)
    }

    fn deliver(&mut self, result: ItemId, key: Key) {
        let goal = self.chart.goals[key.goal];
        // As Leo's optimisation does, this keeps right recursion from costing its depth at every token.
        if self.skips_tails && goal.tail == LONG_TAIL && goal.start < self.now && !key.open {
            self.chart.rows[self.now as usize].lacks_tail = true;
            return;
        }
        if goal.start == self.now && !self.searching {
            self.chart.goals[key.goal].empty_results =
                Some(self.chart.links.push((result, goal.empty_results)));
        }
        let mut next = goal.callers;
        while let Some((caller, rest)) = next.map(|link| self.chart.links[link]) {
            self.combine(caller, result);
            next = rest;
        }
    }

    pub fn drain(&mut self) {
        while let Some(id) = self
            .next_on_agenda()
            .map(|next| next.1)
            .or_else(|| self.chart.scratch.predictions.pop())
        {
            self.chart.items[id].processed = true;
            self.process(id);
        }
    }

    /// The agenda's order is only nearly that of the best derivations, so costs may need mending.
    fn settle_costs(&mut self, first: usize) {
        while std::mem::take(&mut self.stale_costs) {
            for id in self.chart.items.ids_from(first) {
                let best =
                    self.chart.edges(id).map(|edge| self.chart.cost(edge)).min().unwrap_or(0);
                self.stale_costs |= best < self.chart.items[id].cost;
                self.chart.items[id].cost = best;
            }
        }
    }

    /// Lets each new goal learn from its callers. Those with goals in this row need several passes.
    fn settle_goals(&mut self, first: usize) {
        let mut within_row = Vec::new();
        for goal in self.chart.goals.ids_from(first) {
            let mut next = self.chart.goals[goal].callers;
            while let Some((caller, rest)) = next.map(|link| self.chart.links[link]) {
                self.inherit(goal, caller);
                if !self.is_wide(self.chart.items[caller].key) {
                    within_row.push((goal, caller));
                }
                next = rest;
            }
        }
        while within_row
            .iter()
            .fold(false, |changed, &(goal, caller)| self.inherit(goal, caller) | changed)
        {}
    }

    /// Passes on to a goal what one caller knows of its context. Says if that was news.
    pub fn inherit(&mut self, id: GoalId, caller: ItemId) -> bool {
        let Item { key, cost, .. } = self.chart.items[caller];
        let (above, goal) = (self.chart.goals[key.goal], self.chart.goals[id]);
        let (in_conjunct, sharing) = match key.body {
            Body::Join(join) => {
                let join = self.memory.joins[join];
                (
                    join.stage == Stage::Conjunct,
                    join.whole.is_some_and(|whole| whole.pending.is_some()),
                )
            }
            Body::BeforeHead(..) | Body::Adjoining { .. } => (above.in_conjunct, above.sharing),
            Body::Phrase(_) => {
                let may_strand = !self.tables.grammar.coordination.stranding.is_empty();
                (false, above.sharing && (may_strand || matches!(goal.target, Target::Part { .. })))
            }
            _ => (false, false),
        };
        let unanchored = if matches!(key.body, Body::BeforeLeft(_)) { PREDICTED } else { 0 };
        let is_followed = match key.body {
            Body::Top(_) => false,
            Body::BeforeHead(corner, _) => self.tables.shapes.corners[corner].followed,
            Body::Phrase(Phrase { todo: Some(todo), stack, .. }) => {
                self.memory.parts.split(todo).1.is_some() || stack.constraint != Stacking::null()
            }
            _ => true,
        };
        let new = Goal {
            tail: if is_followed || above.tail == 0 { 0 } else { goal.tail.min(above.tail + 1) },
            outside: goal.outside.min(above.outside + cost),
            outside_open: goal.outside_open.min(above.outside_open + cost + unanchored),
            in_conjunct: goal.in_conjunct | in_conjunct,
            sharing: goal.sharing | sharing,
            ..goal
        };
        self.chart.goals[id] = new;
        let context = |goal: Goal| {
            (goal.outside, goal.outside_open, goal.in_conjunct, goal.sharing, goal.tail)
        };
        context(new) != context(goal)
    }
}

/// Results under this many goals that no word can follow wait for the end of the utterance.
const LONG_TAIL: u8 = 8;

/// Items of one goal that are processed once the budget is spent, within half as much again.
const BEAM: usize = 6;

/// Above every real cost, with room to add one to it.
const UNREACHED: Cost = Cost::MAX / 4;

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
