//! Derived trees.

use std::ops::Range;

/// What a node of a derived tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DerivedKind {
    /// A phrase, labelled with its category.
    Phrase,
    /// The token at this index, labelled with its text.
    Token(usize),
    /// A leaf that covers no word, such as a trace.
    Empty,
    /// What a conjunct shares with another, where it is spelled out. It is labelled with its category.
    Gap,
    /// Something that has not been heard yet, labelled with its category or spelling.
    Open,
}

/// A phrase-structure tree, stored flat so that its depth costs no stack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derived {
    pub(super) nodes: Vec<(usize, DerivedKind, Range<usize>)>,
    /// The nodes' labels, one after another.
    pub(super) labels: String,
    pub(super) shared: Vec<(usize, usize)>,
}

impl Derived {
    /// Adds the next node in pre-order, and gives its index.
    pub(crate) fn push(&mut self, depth: usize, kind: DerivedKind, label: &str) -> usize {
        let start = self.labels.len();
        self.labels.push_str(label);
        self.nodes.push((depth, kind, start..self.labels.len()));
        self.nodes.len() - 1
    }

    /// Links a gap to the node that it stands for.
    pub(crate) fn share(&mut self, link: (usize, usize)) {
        self.shared.push(link);
    }

    /// The nodes in pre-order, each with its depth (0 for the root), kind and label.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, DerivedKind, &str)> {
        self.nodes.iter().map(|(depth, kind, label)| (*depth, *kind, &self.labels[label.clone()]))
    }

    /// Each [gap](DerivedKind::Gap) with the node that it stands for, as indices into
    /// [`nodes`](Self::nodes). These links make the tree Sarkar and Joshi's derived structure, in
    /// which a shared node has a parent in every conjunct.
    pub fn shared(&self) -> impl Iterator<Item = (usize, usize)> {
        self.shared.iter().copied()
    }
}
