//! The items that a deduction has made, and those of them that are still to be processed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::deduction::Deduction;
use super::goals::GoalId;
use super::item::{Item, ItemId, Key};
use crate::ids::Arena;
use crate::tables::Cost;

/// The most promising first and, of those, the latest.
type Queue = BinaryHeap<(Reverse<Cost>, ItemId)>;

/// It outlasts its deduction for the sake of its allocations.
#[derive(Default)]
pub(super) struct Agenda {
    /// Each item with its hash.
    table: HashTable<(ItemId, u32)>,
    /// Items that cover words.
    pub wide: Queue,
    /// Items that cover none. The grammar bounds their number, so the budget never cuts them.
    pub predictions: Vec<ItemId>,
    /// Open nodes that have been processed, but for the adjunction that they may yet take.
    pub futures: Queue,
    /// Last conjuncts whose earlier ones lack the anchor, innermost on top, each with its coordination.
    pub last_conjuncts: BinaryHeap<(u32, ItemId, ItemId)>,
    /// How many items of each goal have come up since pruning began.
    pub taken: FxHashMap<GoalId, usize>,
    /// In recovery, the least cost of an item from each position.
    pub least_from: FxHashMap<u32, Cost>,
    /// An item got cheaper after others were derived from it.
    pub has_stale_costs: bool,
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
        self.last_conjuncts.clear();
        self.taken.clear();
        self.least_from.clear();
        self.has_stale_costs = false;
    }

    /// The item with this key, and whether it had to be made.
    #[inline]
    pub fn intern(&mut self, items: &mut Arena<ItemId, Item>, key: &Key) -> (ItemId, bool) {
        let hash = FxBuildHasher.hash_one(key) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(known) =
            self.table.find(spread(hash), |&(id, its)| its == hash && items[id].key == *key)
        {
            return (known.0, false);
        }
        let id = items.push(Item { key: *key, cost: Cost::MAX, edges: None, processed: false });
        self.table.insert_unique(spread(hash), (id, hash), |entry| spread(entry.1));
        (id, true)
    }
}

/// The agenda's order is only nearly that of the best derivations, so the costs of the items from
/// `first` on may need mending.
pub(super) fn mend_costs(cx: &mut Deduction<'_>, first: usize) {
    let chart = &mut *cx.chart;
    while std::mem::take(&mut chart.agenda.has_stale_costs) {
        for id in chart.items.ids_from(first) {
            let best = chart.edges(id).map(|edge| chart.cost(edge)).min().unwrap_or(0);
            chart.agenda.has_stale_costs |= best < chart.items[id].cost;
            chart.items[id].cost = best;
        }
    }
}
