//! The exact number of derivations.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::chart::{Chart, ItemId};
use crate::ids::{Id, deeper};

/// In decimal.
pub(crate) fn count(chart: &Chart, root: ItemId) -> String {
    let mut counts = vec![0; chart.item_count()];
    match small(chart, root, &mut counts) {
        u64::MAX => {
            let mut large = FxHashMap::default();
            visit_large(chart, root, &counts, &mut large);
            large.remove(&root).unwrap_or_default().to_string()
        }
        count => count.to_string(),
    }
}

/// The count, or `u64::MAX` if it is no less. `counts` has 0 for the items not yet counted.
fn small(chart: &Chart, item: ItemId, counts: &mut [u64]) -> u64 {
    if counts[item.index()] > 0 {
        return counts[item.index()];
    }
    let total = deeper(|| {
        let ways = chart.edges(item).map(|edge| {
            let below = edge.items.iter().flatten().map(|&below| small(chart, below, counts));
            below.fold(1, u64::saturating_mul)
        });
        ways.fold(0, u64::saturating_add)
    });
    counts[item.index()] = total;
    total
}

fn visit_large(
    chart: &Chart,
    item: ItemId,
    small: &[u64],
    counts: &mut FxHashMap<ItemId, BigUint>,
) {
    if counts.contains_key(&item) {
        return;
    }
    crate::pace::checkpoint(0);
    let mut total = BigUint::ZERO;
    if small[item.index()] < u64::MAX {
        total += small[item.index()];
    } else {
        for edge in chart.edges(item) {
            for &below in edge.items.iter().flatten() {
                deeper(|| visit_large(chart, below, small, counts));
            }
            match edge.items {
                [Some(first), Some(second)] => total += &counts[&first] * &counts[&second],
                [Some(only), None] | [None, Some(only)] => total += &counts[&only],
                [None, None] => total += 1u32,
            }
        }
    }
    counts.insert(item, total);
}
