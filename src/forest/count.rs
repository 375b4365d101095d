//! The exact number of derivations.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::chart::{Chart, ItemId};
use crate::ids::deeper;

pub(crate) fn count(chart: &Chart, root: ItemId) -> BigUint {
    let mut counts = FxHashMap::default();
    visit(chart, root, &mut counts);
    counts.remove(&root).unwrap_or_default()
}

fn visit(chart: &Chart, item: ItemId, counts: &mut FxHashMap<ItemId, BigUint>) {
    if counts.contains_key(&item) {
        return;
    }
    let mut total = BigUint::ZERO;
    for edge in chart.edges(item) {
        edge.items.iter().flatten().for_each(|&below| deeper(|| visit(chart, below, counts)));
        match edge.items {
            [Some(first), Some(second)] => total += &counts[&first] * &counts[&second],
            [Some(only), None] | [None, Some(only)] => total += &counts[&only],
            [None, None] => total += 1u32,
        }
    }
    counts.insert(item, total);
}
