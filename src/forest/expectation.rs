//! How often each step is used, over all derivations by their weights: inside and outside.

use rustc_hash::FxHashMap;

use crate::chart::{Chart, Edge, Inside, ItemId};

/// Calls `count` with each edge and its expected number of uses. Gives the logarithm of the total weight.
pub(crate) fn expectations(chart: &Chart, root: ItemId, mut count: impl FnMut(&Edge, f64)) -> f64 {
    let mut inside = Inside::new(chart);
    let total = inside.item(root);
    let mut uses = FxHashMap::from_iter([(root, 1.0)]);
    // An item is summed after all that it is derived from, so the reverse order goes from the root down.
    for item in inside.summed().into_iter().rev() {
        let (own, whole) = (uses.get(&item).copied().unwrap_or(0.0), inside.item(item));
        for edge in chart.edges(item) {
            let share = own * (inside.edge(edge) - whole).exp();
            count(edge, share);
            edge.items.iter().flatten().for_each(|&below| *uses.entry(below).or_default() += share);
        }
    }
    total
}
