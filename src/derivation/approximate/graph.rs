//! Joins pieces and loose words into one graph and one derived tree.

use std::ops::Range;

use super::piece::Piece;
use crate::derivation::build::Context;
use crate::derivation::graph::LooseArc;
use crate::derivation::{
    Derivation, Derived, DerivedKind, Edge, GraphNodeKind, Node, OpenSite, Operation,
};
use crate::grammar::NodeId;

/// A token that is in no piece, with its tree from a treebank if it has one.
pub(super) struct LooseWord<'a> {
    pub token: usize,
    pub tree: Option<&'a str>,
    pub category: &'a str,
}

/// An edge from the node of one token to the loose word, or the top of the piece, that has another.
pub(super) struct LooseEdge {
    /// `None` for a word that waits for its head.
    pub parent: Option<usize>,
    pub child: usize,
    pub operation: Operation,
}

/// What holds the pieces of an analysis together.
pub(super) struct Joining<'a> {
    /// Ascending.
    pub words: Vec<LooseWord<'a>>,
    pub edges: Vec<LooseEdge>,
    /// The dependencies that the edges stand for.
    pub arcs: Vec<LooseArc>,
    /// The derived tree's phrases above the pieces and words, in pre-order. One covers all the tokens.
    pub phrases: Vec<(Range<usize>, String)>,
}

impl Joining<'_> {
    pub fn graph(self, context: Context<'_>, pieces: &[Piece], score: f64) -> Derivation {
        let (nodes, edges, open, speaker) = Default::default();
        let derived = self.derived_tree(context, pieces);
        let mut graph = Derivation {
            nodes,
            edges,
            open,
            score,
            derived,
            is_phrase: false,
            loose_arcs: self.arcs,
            context: speaker,
            commands: None,
        };
        // By token: the node that has it, and the node that an edge to it leads to.
        let mut holders = vec![(0, 0); context.tokens.len()];
        pieces.iter().for_each(|piece| add_piece(&mut graph, piece, &mut holders));
        for word in &self.words {
            holders[word.token] = (graph.nodes.len(), graph.nodes.len());
            graph.nodes.push(Node {
                id: format!("t{}", word.token),
                kind: GraphNodeKind::Word,
                tree: word.tree.map(str::to_owned),
                category: word.category.to_owned(),
                tokens: vec![word.token],
                ..Node::default()
            });
        }
        // The words that wait hang from one predicted node, which stands for what is to come.
        let predicted = graph.nodes.len();
        if self.edges.iter().any(|edge| edge.parent.is_none()) {
            let category = self.phrases.first().map(|it| it.1.clone()).unwrap_or_default();
            graph.nodes.push(Node {
                id: "p1".to_owned(),
                kind: GraphNodeKind::Word,
                category,
                predicted: true,
                ..Node::default()
            });
        }
        graph.edges.extend(self.edges.iter().map(|edge| Edge {
            parent: edge.parent.map_or(predicted, |token| holders[token].0),
            child: holders[edge.child].1,
            operation: edge.operation,
            address: "0".to_owned(),
            stands_for: None,
            loose: true,
            site: NodeId::ROOT,
        }));
        in_spoken_order(graph)
    }

    /// The pieces' trees under the phrases. A word inside a piece stands as high as its place allows.
    fn derived_tree(&self, context: Context<'_>, pieces: &[Piece]) -> Derived {
        let mut tree = Derived::default();
        let (mut words, mut pieces) = (self.words.iter().peekable(), pieces.iter().peekable());
        let (mut phrases, mut ends) = (self.phrases.iter().peekable(), Vec::new());
        let add_word = |tree: &mut Derived, depth, word: &LooseWord<'_>| {
            if word.tree.is_some() {
                tree.push(depth, DerivedKind::Phrase, word.category);
            }
            let depth = depth + usize::from(word.tree.is_some());
            tree.push(depth, DerivedKind::Token(word.token), &context.tokens[word.token]);
        };
        for token in 0..context.tokens.len() {
            ends.retain(|&end| end > token);
            while let Some((tokens, label)) = phrases.next_if(|it| it.0.start <= token) {
                if tokens.start == token {
                    tree.push(ends.len(), DerivedKind::Phrase, label);
                    ends.push(tokens.end);
                }
            }
            if let Some(word) = words.next_if(|word| word.token == token) {
                add_word(&mut tree, ends.len(), word);
            } else if let Some(piece) = pieces.next_if(|piece| piece.tokens.start == token) {
                let nodes: Vec<_> = piece.derivation.derived.nodes().collect();
                let mut places = Vec::with_capacity(nodes.len());
                for (index, &(depth, kind, label)) in nodes.iter().enumerate() {
                    let next = nodes[index..].iter().find_map(|node| match node.1 {
                        DerivedKind::Token(token) => Some(token),
                        _ => None,
                    });
                    while let Some(word) = words.next_if(|word| Some(word.token) < next) {
                        add_word(&mut tree, ends.len() + depth, word);
                    }
                    places.push(tree.nodes.len());
                    tree.push(ends.len() + depth, kind, label);
                }
                let shared = piece.derivation.derived.shared();
                tree.shared.extend(shared.map(|(gap, holder)| (places[gap], places[holder])));
                while phrases.next_if(|it| it.0.start < piece.tokens.end).is_some() {}
            }
        }
        tree
    }
}

fn add_piece(graph: &mut Derivation, piece: &Piece, holders: &mut [(usize, usize)]) {
    let (own, first) = (&piece.derivation, graph.nodes.len());
    let is_top = |node: &usize| own.edges.iter().all(|edge| edge.child != *node);
    let top = first + (0..own.nodes.len()).find(is_top).unwrap_or(0);
    for node in &own.nodes {
        for &token in node.tokens.iter().chain(&node.fixed).filter(|_| node.copy_of.is_none()) {
            holders[token] = (graph.nodes.len(), top);
        }
        // Only the ids of trees with no word do not come from a token.
        let unique = |id: &String| match id.starts_with('e') && first > 0 {
            true => format!("{id}p{}", piece.tokens.start),
            false => id.clone(),
        };
        graph.nodes.push(Node {
            id: unique(&node.id),
            copy_of: node.copy_of.as_ref().map(unique),
            ..node.clone()
        });
    }
    graph.edges.extend(own.edges.iter().map(|edge| Edge {
        parent: first + edge.parent,
        child: first + edge.child,
        stands_for: edge.stands_for.map(|node| first + node),
        ..edge.clone()
    }));
    graph
        .open
        .extend(own.open.iter().map(|site| OpenSite { node: first + site.node, ..site.clone() }));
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
