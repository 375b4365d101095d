//! The new items of a run: which are known, which comes next, and when the budget is spent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::costs::FUTURE;
use super::item::{Body, Edge, Foot, Item, ItemId, Key};
use super::run::Run;
use crate::ids::Id;
use crate::tables::Cost;

/// Items of one goal that are processed once the budget is spent, within a quarter as much again.
const BEAM: usize = 6;

/// The steps between two looks at the size of the chart.
const SIZE_CHECK: usize = 1024;

/// The most promising first and, of those, the latest.
type Queue = BinaryHeap<(Reverse<Cost>, ItemId)>;

/// It outlasts its run for the sake of its allocations.
#[derive(Default)]
pub(super) struct Agenda {
    /// Each item with its hash.
    table: HashTable<(ItemId, u32)>,
    /// Items that cover words.
    wide: Queue,
    /// Items that cover none. The grammar bounds their number, so the budget never cuts them.
    predictions: Vec<ItemId>,
    /// Open nodes that have been processed, but for the adjunction that they may yet take.
    futures: Queue,
}

impl Agenda {
    pub fn clear(&mut self) {
        if self.table.capacity() > 8 * self.table.len() + 4096 {
            self.table = HashTable::with_capacity(1024);
        }
        self.table.clear();
        self.wide.clear();
        self.predictions.clear();
        self.futures.clear();
    }
}

/// What a search does next.
pub(super) enum Task {
    Process(ItemId),
    AdjoinFutures(ItemId),
}

impl Run<'_> {
    /// Adds a way to derive an item, and the item itself if it is new.
    pub fn add(&mut self, mut key: Key, mut edge: Edge) -> Option<ItemId> {
        self.steps += 1;
        let goal = &self.chart.goals[key.goal];
        let (is_wide, outside) = (goal.start < self.now, goal.outside);
        if key.foot == Foot::Absent && is_wide && goal.foot_first {
            return None;
        }
        if let Body::Phrase(phrase) = &key.body {
            if phrase.pending.is_some() && !key.open && !self.may_leave_pending(key.goal) {
                return None;
            }
            self.exact &= phrase.head().is_none_or(|(_, features)| !features.is_cut());
        }
        key.track = self.track(&key, &mut edge)?;
        let (id, is_new) = self.intern(&key);
        // A span under a foot is no derivation.
        if !is_new && (matches!(key.body, Body::Leaf(_)) || self.may_close_circle(id, &edge)) {
            return None;
        }
        let cost = self.chart.cost(&edge);
        let item = &mut self.chart.items[id];
        edge.next = item.edges;
        item.edges = Some(self.chart.edges.push(edge));
        if cost < item.cost {
            item.cost = cost;
            self.stale_costs |= item.processed;
            if self.aim.is_some() {
                let promise = self.promise(&key, cost);
                self.chart.agenda.wide.push((Reverse(promise), id));
            } else if is_wide {
                self.chart.agenda.wide.push((Reverse(cost + outside), id));
            } else if is_new {
                self.chart.agenda.predictions.push(id);
            }
        }
        Some(id)
    }

    /// Processes every item of a row.
    pub fn drain(&mut self) {
        while let Some(id) = self.next_wide().or_else(|| self.chart.agenda.predictions.pop()) {
            self.chart.items[id].processed = true;
            self.process(id);
        }
    }

    /// Puts off the futures of an open node until nothing cheaper is left.
    pub fn await_futures(&mut self, id: ItemId, key: &Key) {
        let promise = self.promise(key, self.chart.items[id].cost) + FUTURE;
        self.chart.agenda.futures.push((Reverse(promise), id));
    }

    /// The most promising task of a search, with its promise, while the budget lasts.
    pub fn next_task(&mut self) -> Option<(Cost, Task)> {
        if !self.is_hurried && self.work() > self.budget / 2 {
            self.hurry();
        }
        loop {
            let Agenda { wide, futures, .. } = &mut self.chart.agenda;
            let is_future = futures.peek() > wide.peek();
            let (Reverse(promise), id) = if is_future { futures.pop() } else { wide.pop() }?;
            if (is_future || !self.chart.items[id].processed) && self.may_take(id) {
                self.chart.items[id].processed = true;
                let task = if is_future { Task::AdjoinFutures } else { Task::Process };
                return Some((promise, task(id)));
            }
        }
    }

    /// The steps so far, of which those on large feature structures count for more.
    pub fn work(&self) -> usize {
        self.steps + self.memory.solver.effort
    }

    /// Whether the budget is used up. Asking means that work is left, so the row is then inexact.
    pub fn is_spent(&mut self) -> bool {
        if self.work() >= self.next_size_check {
            self.next_size_check = self.work() + SIZE_CHECK;
            self.is_full = self.chart.is_full(self.memory);
        }
        let spent = self.work() > self.budget || self.is_full;
        self.exact &= !spent;
        spent
    }

    /// The agenda's order is only nearly that of the best derivations, so costs may need mending.
    pub fn settle_costs(&mut self, first: usize) {
        while std::mem::take(&mut self.stale_costs) {
            for id in self.chart.items.ids_from(first) {
                let best =
                    self.chart.edges(id).map(|edge| self.chart.cost(edge)).min().unwrap_or(0);
                self.stale_costs |= best < self.chart.items[id].cost;
                self.chart.items[id].cost = best;
            }
        }
    }

    /// Gives up on the best partial derivation, and makes for the top by the shortest way.
    fn hurry(&mut self) {
        self.is_hurried = true;
        let Agenda { wide, futures, .. } = &mut self.chart.agenda;
        let [wide, futures] =
            [(std::mem::take(wide), 0), (std::mem::take(futures), FUTURE)].map(|(queue, delay)| {
                let again =
                    |(_, id)| (Reverse(self.promise(&self.chart.items[id].key, 0) + delay), id);
                queue.into_iter().map(again).collect()
            });
        (self.chart.agenda.wide, self.chart.agenda.futures) = (wide, futures);
    }

    #[inline]
    fn intern(&mut self, key: &Key) -> (ItemId, bool) {
        let (items, table) = (&mut self.chart.items, &mut self.chart.agenda.table);
        let hash = FxBuildHasher.hash_one(key) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(known) =
            table.find(spread(hash), |&(id, its)| its == hash && items[id].key == *key)
        {
            return (known.0, false);
        }
        self.memory.items += 1;
        let id = items.push(Item { key: *key, cost: Cost::MAX, edges: None, processed: false });
        table.insert_unique(spread(hash), (id, hash), |entry| spread(entry.1));
        (id, true)
    }

    /// Open items can derive each other in a circle, though never from one that starts later.
    fn may_close_circle(&self, id: ItemId, edge: &Edge) -> bool {
        let (item, start) = (&self.chart.items[id], |key: &Key| self.chart.goals[key.goal].start);
        let is_safe = |premise: &ItemId| {
            let key = &self.chart.items[*premise].key;
            premise.index() < self.first_item || start(key) > start(&item.key)
        };
        item.processed
            && item.key.open
            && item.key.body != Body::Accept
            && !(self.aim.is_some() && edge.items.iter().flatten().all(is_safe))
    }

    fn next_wide(&mut self) -> Option<ItemId> {
        loop {
            let (_, id) = self.chart.agenda.wide.pop()?;
            if !self.chart.items[id].processed && self.may_take(id) {
                return Some(id);
            }
        }
    }

    fn may_take(&mut self, id: ItemId) -> bool {
        if !self.is_spent() {
            return true;
        }
        if self.work() > self.budget.saturating_add(self.budget / 4) || self.is_full {
            self.chart.agenda.wide.clear();
            self.chart.agenda.futures.clear();
            return false;
        }
        // The cheapest items may all be dead ends, so each goal gets a few more.
        let taken = self.beams.entry(self.chart.items[id].key.goal).or_default();
        *taken += 1;
        *taken <= BEAM
    }
}
