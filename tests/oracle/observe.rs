//! The parser's graphs in the oracle's spelling, and what must hold of any of them.

use conjoin::{Derivation, DerivedKind, Operation};

use crate::case::{Reading, ensure};
use crate::graph::{self, Graph};

pub fn reading(derivation: &Derivation) -> Reading {
    let nodes = derivation.derived.nodes().map(|(depth, kind, label)| match kind {
        DerivedKind::Token(index) => format!("{depth}:{label}@{index}"),
        DerivedKind::Empty => format!("{depth}:ε"),
        DerivedKind::Phrase => format!("{depth}:{label}"),
        other => format!("{depth}:{other:?}"),
    });
    let tree = nodes.collect::<Vec<_>>().join(" ");
    Reading { spelling: format!("{} {tree}", graph(derivation).spell()), score: derivation.score }
}

pub fn graph(derivation: &Derivation) -> Graph {
    let labels = derivation.nodes.iter().map(|node| {
        let tree = node.tree.as_deref().unwrap_or("?");
        graph::label(tree, node.lemma.as_deref(), &node.tokens, &node.fixed)
    });
    let edges = derivation.edges.iter().map(|edge| {
        let operation = match edge.operation {
            Operation::Substitute => "subst",
            Operation::Adjoin => "adjoin",
            _ => "conjoin",
        };
        (edge.parent, format!("{operation} {}", edge.address), edge.child)
    });
    Graph { labels: labels.collect(), edges: edges.collect(), passed: 0 }
}

/// Without coordination a graph is a tree, whose nodes share out the tokens.
pub fn check_shape(derivation: &Derivation, tokens: usize) -> Result<(), String> {
    let Derivation { nodes, edges, open, .. } = derivation;
    let parents = |node| edges.iter().filter(move |edge| edge.child == node);
    let mut reached: Vec<usize> = (0..nodes.len()).filter(|&n| parents(n).count() == 0).collect();
    ensure!(reached.len() == 1 || tokens == 0, "the graph is not connected: {derivation:?}");
    ensure!((0..nodes.len()).all(|n| parents(n).count() <= 1), "two parents: {derivation:?}");
    let mut next = 0;
    while let Some(&parent) = reached.get(next) {
        reached.extend(edges.iter().filter(|edge| edge.parent == parent).map(|edge| edge.child));
        next += 1;
    }
    ensure!(reached.len() == nodes.len(), "the graph has a cycle: {derivation:?}");

    let mut covered: Vec<_> = nodes.iter().flat_map(|n| n.tokens.iter().chain(&n.fixed)).collect();
    covered.sort();
    ensure!(covered.into_iter().copied().eq(0..tokens), "tokens are not covered once: {nodes:?}");
    let spoken = derivation.derived.nodes().filter_map(|(_, kind, _)| match kind {
        DerivedKind::Token(index) => Some(index),
        _ => None,
    });
    ensure!(spoken.eq(0..tokens), "the derived tree has other tokens: {:?}", derivation.derived);

    let ids: std::collections::BTreeSet<_> = nodes.iter().map(|node| &node.id).collect();
    ensure!(ids.len() == nodes.len(), "ids repeat: {nodes:?}");
    ensure!(open.iter().all(|site| site.node < nodes.len()), "a site has no node: {open:?}");
    Ok(())
}
