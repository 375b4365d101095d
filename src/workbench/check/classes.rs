//! Whether a grammar keeps within the two restrictions of TAG that are context-free.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::grammar::{NodeId, NodeKind, Tree, TreeId};
use crate::rtg::{Anchorings, Rtg};

/// For each auxiliary tree, those that can adjoin between its root and its foot.
type Nesting = IndexMap<TreeId, IndexSet<TreeId>>;

pub(super) fn describe(anchorings: &Anchorings, useful: &[TreeId]) -> [String; 2] {
    let rtg = anchorings.rtg;
    let auxiliary: Vec<TreeId> =
        useful.iter().copied().filter(|&it| rtg.signature(it).foot.is_some()).collect();
    let nesting = nesting(rtg, &auxiliary);
    let verdict = |class: &str, breach: Option<String>| match breach {
        Some(breach) => format!("{class}: no, {breach}"),
        None => format!("{class}: yes"),
    };
    [
        verdict("Tree insertion grammar", insertion(rtg, &nesting)),
        verdict("Regular form", regular_form(rtg, &nesting)),
    ]
}

fn nesting(rtg: &Rtg, auxiliary: &[TreeId]) -> Nesting {
    let fitting = |host, node| {
        Vec::from_iter(auxiliary.iter().copied().filter(|&it| rtg.can_adjoin(it, host, node)))
    };
    let mut at_root = FxHashMap::default();
    let mut inside = |host: TreeId| {
        let spine = rtg.tree(host).spine();
        let mut found = IndexSet::new();
        for &node in spine.iter().skip(1) {
            // What adjoins at the root of an adjoined tree stands on the spine too.
            let mut stacked = IndexSet::<TreeId>::from_iter(fitting(host, node));
            let mut next = 0;
            while let Some(&below) = stacked.get_index(next) {
                stacked
                    .extend(&*at_root.entry(below).or_insert_with(|| fitting(below, NodeId::ROOT)));
                next += 1;
            }
            found.extend(stacked);
        }
        found
    };
    auxiliary.iter().map(|&host| (host, inside(host))).collect()
}

/// Whether there are words or sites to the left of the foot, and to the right.
fn sides(tree: &Tree) -> [bool; 2] {
    let (left, right) = tree.nodes.split_at(tree.foot().map_or(0, |foot| usize::from(foot.0)));
    let filled = [NodeKind::Substitution, NodeKind::Anchor, NodeKind::Word];
    [left, right].map(|nodes| nodes.iter().any(|node| filled.contains(&node.kind)))
}

/// Schabes and Waters (1995): no auxiliary tree wraps its foot, or can be made to.
fn insertion(rtg: &Rtg, nesting: &Nesting) -> Option<String> {
    let name = |tree| rtg.tables.text(rtg.tree(tree).name);
    if let Some(&tree) = nesting.keys().find(|&&tree| sides(rtg.tree(tree)) == [true, true]) {
        return Some(format!("{} has words on both sides of its foot", name(tree)));
    }
    nesting.iter().find_map(|(&host, guests)| {
        let guest =
            guests.iter().find(|&&guest| sides(rtg.tree(guest)) != sides(rtg.tree(host)))?;
        Some(format!(
            "{} can adjoin on the spine of {} from the other side",
            name(*guest),
            name(host)
        ))
    })
}

/// Rogers (1994): adjunction between a root and its foot is not recursive.
fn regular_form(rtg: &Rtg, nesting: &Nesting) -> Option<String> {
    // What is left once trees that host none of the rest are gone can only lead into a cycle.
    let mut cyclic: IndexSet<TreeId> = nesting.keys().copied().collect();
    loop {
        let hosts = cyclic
            .iter()
            .copied()
            .filter(|host| nesting[host].iter().any(|it| cyclic.contains(it)));
        let hosts: IndexSet<TreeId> = hosts.collect();
        if hosts.len() == cyclic.len() {
            break;
        }
        cyclic = hosts;
    }
    let (mut path, mut tree) = (IndexSet::new(), *cyclic.first()?);
    while path.insert(tree) {
        let guests = || nesting[&tree].iter().copied().filter(|it| cyclic.contains(it));
        tree = guests().find(|it| path.contains(it)).or_else(|| guests().next())?;
    }
    let cycle =
        path.iter().skip_while(|&&it| it != tree).map(|&it| rtg.tables.text(rtg.tree(it).name));
    Some(match &cycle.collect::<Vec<_>>()[..] {
        [only] => format!("{only} can adjoin on its own spine"),
        names => format!("{} can adjoin on one another's spines", names.join(" and ")),
    })
}
