//! Joins pieces and loose words into one graph and one derived tree.

use super::cover::Piece;
use crate::derivation::build::Context;
use crate::derivation::graph::LooseArc;
use crate::derivation::{
    Derivation, Derived, DerivedKind, Edge, GraphNodeKind, Node, OpenSite, Operation,
};
use crate::grammar::NodeId;

/// A token that is in no piece.
pub(super) struct LooseWord {
    pub token: usize,
    pub tree: Option<String>,
}

/// The `arcs` make a tree of the pieces and the words.
pub(super) fn join(
    context: Context<'_>,
    pieces: &[Piece],
    words: &[LooseWord],
    arcs: Vec<LooseArc>,
    score: f64,
) -> Derivation {
    let (mut nodes, mut edges, mut open) = (Vec::new(), Vec::new(), Vec::new());
    // By token: the node that has it, and the top node of its piece.
    let mut holders = vec![(0, 0); context.tokens.len()];
    for piece in pieces {
        let (graph, first) = (&piece.derivation, nodes.len());
        let is_top = |node: &usize| graph.edges.iter().all(|edge| edge.child != *node);
        let top = first + (0..graph.nodes.len()).find(is_top).unwrap_or(0);
        for node in &graph.nodes {
            for &token in node.tokens.iter().chain(&node.fixed).filter(|_| node.copy_of.is_none()) {
                holders[token] = (nodes.len(), top);
            }
            // Only the ids of trees with no word do not come from a token.
            let unique = |id: &String| match id.starts_with('e') && first > 0 {
                true => format!("{id}p{}", piece.tokens.start),
                false => id.clone(),
            };
            nodes.push(Node {
                id: unique(&node.id),
                copy_of: node.copy_of.as_ref().map(unique),
                ..node.clone()
            });
        }
        edges.extend(graph.edges.iter().map(|edge| Edge {
            parent: first + edge.parent,
            child: first + edge.child,
            stands_for: edge.stands_for.map(|node| first + node),
            ..edge.clone()
        }));
        open.extend(
            graph.open.iter().map(|site| OpenSite { node: first + site.node, ..site.clone() }),
        );
    }
    for word in words {
        holders[word.token] = (nodes.len(), nodes.len());
        nodes.push(Node {
            id: format!("t{}", word.token),
            kind: GraphNodeKind::Word,
            tree: word.tree.clone(),
            category: word.tree.clone().unwrap_or_default(),
            tokens: vec![word.token],
            ..Node::default()
        });
    }
    edges.extend(arcs.iter().map(|arc| Edge {
        parent: holders[arc.head].0,
        child: holders[arc.dependent].1,
        operation: Operation::Adjoin,
        address: "0".to_owned(),
        stands_for: None,
        loose: true,
        site: NodeId::ROOT,
    }));
    let derived = derived_tree(context, pieces, words);
    in_spoken_order(Derivation {
        commands: None,
        nodes,
        edges,
        open,
        score,
        derived,
        is_phrase: false,
        loose_arcs: arcs,
        context: Default::default(),
    })
}

/// Nodes in the order of their first tokens and edges in that of their parents, as in any graph.
fn in_spoken_order(mut graph: Derivation) -> Derivation {
    let mut nodes: Vec<(usize, Node)> =
        std::mem::take(&mut graph.nodes).into_iter().enumerate().collect();
    nodes.sort_by_key(|(_, node)| {
        node.tokens.iter().chain(&node.fixed).min().copied().unwrap_or(usize::MAX)
    });
    let mut place = vec![0; nodes.len()];
    nodes.iter().enumerate().for_each(|(new, &(old, _))| place[old] = new);
    for edge in &mut graph.edges {
        (edge.parent, edge.child) = (place[edge.parent], place[edge.child]);
        edge.stands_for = edge.stands_for.map(|node| place[node]);
    }
    graph.edges.sort_by_key(|edge| edge.parent);
    graph.open.iter_mut().for_each(|site| site.node = place[site.node]);
    Derivation { nodes: nodes.into_iter().map(|it| it.1).collect(), ..graph }
}

/// The pieces' trees side by side under one root, with each loose word as high as its place allows.
fn derived_tree(context: Context<'_>, pieces: &[Piece], words: &[LooseWord]) -> Derived {
    let mut tree = Derived::default();
    let is_whole = matches!((pieces, words), ([_], []));
    if !is_whole {
        let start = context.tables.start_categories.first();
        tree.push(0, DerivedKind::Phrase, start.map_or("", |&it| context.tables.text(it)));
    }
    let mut words = words.iter().map(|word| word.token).peekable();
    for piece in pieces {
        let nodes: Vec<_> = piece.derivation.derived.nodes().collect();
        let mut places = Vec::with_capacity(nodes.len());
        for (index, &(depth, kind, label)) in nodes.iter().enumerate() {
            let depth = depth + usize::from(!is_whole);
            let next_token = nodes[index..].iter().find_map(|node| match node.1 {
                DerivedKind::Token(token) => Some(token),
                _ => None,
            });
            while let Some(word) = words.next_if(|&word| Some(word) < next_token) {
                tree.push(depth, DerivedKind::Token(word), &context.tokens[word]);
            }
            places.push(tree.nodes.len());
            tree.push(depth, kind, label);
        }
        let shared = piece.derivation.derived.shared();
        tree.shared.extend(shared.map(|(gap, holder)| (places[gap], places[holder])));
    }
    words.for_each(|word| _ = tree.push(1, DerivedKind::Token(word), &context.tokens[word]));
    tree
}
