//! Derivations in order of cost, found lazily as in Huang and Chiang's third algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::chart::{Chart, Edge, ItemId};
use crate::ids::deeper;
use crate::score::Guide;
use crate::tables::Cost;

/// Above every real cost, with room to add a few.
const UNRANKED: Cost = Cost::MAX / 4;

const CHECKPOINT_ITEMS: usize = 256;

/// An item's derivation of some rank, 0 being the best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pick {
    pub item: ItemId,
    pub rank: u32,
}

/// An edge with a derivation of each of its items. Ties go to the edge that was found first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    cost: Cost,
    edge: u32,
    ranks: [u32; 2],
}

/// What is known of an item whose second derivation was asked for.
struct Ranked<'a> {
    edges: Vec<&'a Edge>,
    found: Vec<Choice>,
    candidates: BinaryHeap<Reverse<Choice>>,
    /// How many of those found have had their successors made candidates.
    expanded: usize,
}

pub(crate) struct Ranking<'a> {
    pub chart: &'a Chart,
    guide: Option<&'a Guide<'a>>,
    /// Under a guide, the cost of each visited item's best derivation, and its last edge.
    guided: FxHashMap<ItemId, (Cost, Option<&'a Edge>)>,
    items: FxHashMap<ItemId, Ranked<'a>>,
}

impl<'a> Ranking<'a> {
    pub fn new(chart: &'a Chart, guide: Option<&'a Guide<'a>>) -> Self {
        Self { chart, guide, guided: FxHashMap::default(), items: FxHashMap::default() }
    }

    /// The cost of a derivation, if the item has that many.
    pub fn cost(&mut self, pick: Pick) -> Option<Cost> {
        if pick.rank == 0 {
            return Some(self.best_cost(pick.item));
        }
        let mut ranked = self.items.remove(&pick.item).unwrap_or_else(|| self.start(pick.item));
        while ranked.found.len() <= pick.rank as usize && self.advance(&mut ranked) {}
        let cost = ranked.found.get(pick.rank as usize).map(|choice| choice.cost);
        self.items.insert(pick.item, ranked);
        cost
    }

    /// The last edge of a derivation that has a [cost](Self::cost), and the derivations of its premises.
    pub fn step(&self, pick: Pick) -> Option<(&'a Edge, [Option<Pick>; 2])> {
        let chosen = if pick.rank == 0 && self.guide.is_some() {
            self.guided.get(&pick.item)?.1.map(|edge| (edge, [0, 0]))
        } else if pick.rank == 0 {
            // Edges are listed latest first.
            let better = |later, earlier| {
                if self.chart.cost(later) < self.chart.cost(earlier) { later } else { earlier }
            };
            self.chart.edges(pick.item).reduce(better).map(|edge| (edge, [0, 0]))
        } else {
            self.items.get(&pick.item).and_then(|ranked| {
                let choice = ranked.found.get(pick.rank as usize)?;
                Some((ranked.edges[choice.edge as usize], choice.ranks))
            })
        };
        let (edge, ranks) = chosen?;
        Some((
            edge,
            [0, 1].map(|side| edge.items[side].map(|item| Pick { item, rank: ranks[side] })),
        ))
    }

    pub fn best_cost(&mut self, item: ItemId) -> Cost {
        if self.guide.is_none() {
            return self.chart.best_cost(item);
        }
        if let Some(&(known, _)) = self.guided.get(&item) {
            return known;
        }
        if self.guided.len() % CHECKPOINT_ITEMS == CHECKPOINT_ITEMS - 1 {
            crate::pace::checkpoint(0);
        }
        // Recovery can derive an item from itself, which is never the best way.
        let mut best = (UNRANKED, None);
        self.guided.insert(item, best);
        for edge in self.chart.edges(item) {
            // Edges are listed latest first.
            let cost = deeper(|| self.edge_cost(item, edge));
            if cost <= best.0 && cost < UNRANKED {
                best = (cost, Some(edge));
            }
        }
        self.guided.insert(item, best);
        best.0
    }

    /// The cost of the best derivation that ends with an edge.
    fn edge_cost(&mut self, item: ItemId, edge: &Edge) -> Cost {
        let Some(guide) = self.guide else { return self.chart.cost(edge) };
        let premises: Cost = edge.items.iter().flatten().map(|&it| self.best_cost(it)).sum();
        premises + self.chart.guided_cost(guide, item, edge)
    }

    fn start(&mut self, item: ItemId) -> Ranked<'a> {
        let mut edges: Vec<&Edge> = self.chart.edges(item).collect();
        edges.reverse();
        let best = |(edge, index)| {
            Reverse(Choice { cost: self.edge_cost(item, edge), edge: index, ranks: [0, 0] })
        };
        let candidates = edges.iter().copied().zip(0..).map(best).collect();
        Ranked { edges, found: Vec::new(), candidates, expanded: 0 }
    }

    /// Finds an item's next derivation, and says if there was one.
    fn advance(&mut self, ranked: &mut Ranked<'a>) -> bool {
        if let Some(&last) = ranked.found.get(ranked.expanded) {
            ranked.expanded += 1;
            // The first rank moves only while the second is 0, so each pair is reached once.
            for side in usize::from(last.ranks[1] > 0)..2 {
                let Some(item) = ranked.edges[last.edge as usize].items[side] else { continue };
                let mut ranks = last.ranks;
                let old = self.cost(Pick { item, rank: ranks[side] }).unwrap_or(0);
                ranks[side] += 1;
                if let Some(new) = deeper(|| self.cost(Pick { item, rank: ranks[side] })) {
                    ranked.candidates.push(Reverse(Choice {
                        cost: last.cost + new - old,
                        ranks,
                        ..last
                    }));
                }
            }
        }
        ranked.candidates.pop().map(|best| ranked.found.push(best.0)).is_some()
    }
}
