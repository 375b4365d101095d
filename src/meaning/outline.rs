//! A derivation graph, indexed for walking from its root.

use super::words::Words;
use crate::derivation::{Derivation, Edge, Node, Operation, SiteKind};
use crate::grammar::{NodeId, NodeKind, Target, TargetKind, Tree};

pub(super) struct Outline<'a> {
    pub words: &'a Words,
    pub derivation: &'a Derivation,
    pub tokens: &'a [String],
    pub root: usize,
    /// The edges from each node.
    pub edges: Vec<Vec<&'a Edge>>,
    /// For a conjunct that embeds a clause of its own, the top of that clause.
    pub feet: Vec<Option<usize>>,
    /// For a node with several parents, the lowest node above them all.
    pub sharers: Vec<Option<usize>>,
    /// For a gapped copy the node that has its anchor, and for any other node itself.
    pub originals: Vec<usize>,
    /// Conjuncts to leave out.
    pub dropped: Vec<usize>,
    /// What targets mark as a detail is part of the meaning.
    pub has_details: bool,
}

impl<'a> Outline<'a> {
    /// `None` if the graph is not one of this grammar over these tokens.
    pub fn new(words: &'a Words, derivation: &'a Derivation, tokens: &'a [String]) -> Option<Self> {
        let (nodes, trees) = (&derivation.nodes, &words.grammar.trees);
        let fits = |node: &Node| {
            node.tree_id.is_none_or(|tree| (tree.0 as usize) < trees.len())
                && node.tokens.iter().all(|&at| at < tokens.len())
        };
        let is_inside = |edge: &Edge| edge.parent.max(edge.child) < nodes.len();
        if !nodes.iter().all(fits) || !derivation.edges.iter().all(is_inside) {
            return None;
        }
        let feet = own_clauses(derivation);
        let (mut edges, mut parents) = (vec![Vec::new(); nodes.len()], vec![0; nodes.len()]);
        let mut children: Vec<Vec<usize>> = feet.iter().map(|foot| Vec::from_iter(*foot)).collect();
        for edge in &derivation.edges {
            if edge.operation != Operation::Adjoin || feet[edge.child].is_none() {
                edges[edge.parent].push(edge);
                children[edge.parent].push(edge.child);
            }
        }
        children.iter().flatten().for_each(|&child| parents[child] += 1);
        let root = parents.iter().position(|&count| count == 0)?;
        let sharers = (dominators(root, &children, parents.clone()).into_iter().zip(parents))
            .map(|(dominator, parents)| dominator.filter(|_| parents > 1))
            .collect();
        let originals = (0..nodes.len()).map(|node| original(nodes, node)).collect();
        Some(Self {
            words,
            derivation,
            tokens,
            root,
            edges,
            feet,
            sharers,
            originals,
            dropped: Vec::new(),
            has_details: false,
        })
    }

    pub fn node(&self, node: usize) -> &'a Node {
        &self.derivation.nodes[node]
    }

    /// A phrase that stands alone is no utterance, unless it has an utterance's category.
    pub fn is_utterance(&self) -> bool {
        let grammar = &self.words.grammar;
        let is_start = |label| grammar.start.iter().any(|&it| grammar.symbols.text(it) == label);
        let root = self.derivation.derived.nodes().next();
        !self.derivation.is_phrase || root.is_some_and(|(_, _, label)| is_start(label))
    }

    /// Whether the meaning is the formula of a partial derivation.
    pub fn is_unfinished_formula(&self) -> bool {
        self.words.semantics().kind == TargetKind::Logic && !self.derivation.open.is_empty()
    }

    pub fn name(&self, node: usize) -> String {
        let known = self.tree(node).map(|(tree, _)| self.words.text(tree.name));
        known.or(self.node(node).tree.as_deref()).unwrap_or_default().to_owned()
    }

    /// `None` for a conjunction.
    pub fn tree(&self, node: usize) -> Option<(&'a Tree, &'a Target)> {
        let tree = self.node(node).tree_id?.0 as usize;
        Some((&self.words.grammar.trees[tree], self.words.semantics().targets.get(tree)?))
    }

    pub fn children(&self, node: usize, operation: Operation) -> impl Iterator<Item = &'a Edge> {
        self.edges[node].iter().copied().filter(move |edge| edge.operation == operation)
    }

    /// In spoken order, with those that are dropped.
    pub fn conjuncts(&self, node: usize) -> Vec<&'a Edge> {
        self.children(node, Operation::Conjoin).collect()
    }

    pub fn filler(&self, node: usize, site: NodeId) -> Option<usize> {
        self.children(node, Operation::Substitute).find(|it| it.site == site).map(|it| it.child)
    }

    /// What adjoins at a link and at the unlinked nodes below it, innermost first.
    pub fn adjuncts(&self, node: usize, link: NodeId) -> Vec<usize> {
        let mut edges: Vec<&Edge> = (self.children(node, Operation::Adjoin))
            .filter(|edge| self.host(node, edge.site) == Some(link))
            .filter(|edge| self.suits(edge))
            .collect();
        // In pre-order a node comes after all those above it.
        edges.sort_by_key(|edge| std::cmp::Reverse(edge.site));
        edges.iter().map(|edge| edge.child).collect()
    }

    /// What adjoins to conjuncts of unlike categories applies to those of its own.
    fn suits(&self, edge: &Edge) -> bool {
        let site =
            self.tree(edge.parent).and_then(|(tree, _)| tree.nodes.get(usize::from(edge.site.0)));
        let own = self.tree(edge.child).map(|(tree, _)| tree.category());
        site.zip(own).is_none_or(|(site, own)| site.label == own)
    }

    /// The category of a node under this link at which something must still adjoin.
    pub fn awaited_adjunct(&self, node: usize, link: NodeId) -> Option<&'a str> {
        (self.derivation.open.iter())
            .filter(|open| open.node == node && open.kind == SiteKind::Adjunction)
            .find(|open| self.host(node, open.site) == Some(link))
            .map(|open| &*open.category)
    }

    /// The category of the node's anchor, unless all of that has been heard.
    pub fn unheard_anchor(&self, node: usize) -> Option<&'a str> {
        let ((tree, _), original) = (self.tree(node)?, self.originals[node]);
        let anchor = tree.node_ids().find(|&id| tree.node(id).kind == NodeKind::Anchor)?;
        let is_open = self
            .derivation
            .open
            .iter()
            .any(|it| (it.node, it.site, it.kind) == (original, anchor, SiteKind::Word));
        (is_open || self.node(original).tokens.is_empty())
            .then(|| self.words.text(tree.node(anchor).label))
    }

    pub fn host(&self, node: usize, site: NodeId) -> Option<NodeId> {
        self.tree(node)?.1.hosts.get(usize::from(site.0)).copied()
    }
}

/// A conjunct that adjoins to a clause alone, as in *sang and tried to dance*, is the child of both
/// the clause and the conjunction. Its meaning goes to the conjunction, so the clause is its argument.
fn own_clauses(derivation: &Derivation) -> Vec<Option<usize>> {
    let (edges, count) = (&derivation.edges, derivation.nodes.len());
    let (mut is_conjunct, mut parents) = (vec![false; count], vec![None; count]);
    edges.iter().for_each(|edge| is_conjunct[edge.child] |= edge.operation == Operation::Conjoin);
    let (embedding, others): (Vec<&Edge>, Vec<&Edge>) = edges
        .iter()
        .partition(|edge| edge.operation == Operation::Adjoin && is_conjunct[edge.child]);
    let within = others.iter().filter(|edge| edge.operation != Operation::Substitute);
    within.for_each(|edge| parents[edge.child] = Some(edge.parent));
    let mut clauses = vec![None; count];
    for edge in embedding {
        let above = std::iter::successors(Some(edge.parent), |&node| parents[node]);
        clauses[edge.child] = above.take(count).last();
    }
    clauses
}

fn original(nodes: &[Node], node: usize) -> usize {
    let source = |&node: &usize| {
        let id = nodes[node].copy_of.as_ref()?;
        nodes.iter().position(|other| other.id == *id)
    };
    std::iter::successors(Some(node), source).take(nodes.len()).last().unwrap_or(node)
}

/// For each node, the lowest one through which all paths from the root to it pass.
fn dominators(root: usize, children: &[Vec<usize>], mut unseen: Vec<usize>) -> Vec<Option<usize>> {
    let (mut above, mut depths) = (vec![None; children.len()], vec![0; children.len()]);
    let mut ready = vec![root];
    while let Some(node) = ready.pop() {
        for &child in &children[node] {
            let (mut one, mut other) = (node, above[child].unwrap_or(node));
            while one != other {
                let deeper = if depths[one] > depths[other] { &mut one } else { &mut other };
                *deeper = above[*deeper].unwrap_or(root);
            }
            (above[child], depths[child]) = (Some(one), depths[one] + 1);
            unseen[child] -= 1;
            if unseen[child] == 0 {
                ready.push(child);
            }
        }
    }
    above
}
