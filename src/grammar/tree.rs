//! Elementary trees.

use super::{Equation, Span, Symbol};

/// An index into [`Grammar::trees`](super::Grammar).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TreeId(pub u32);

/// An index into [`Tree::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u16);

impl NodeId {
    pub const ROOT: Self = Self(0);
}

/// How an auxiliary tree relates to what it adjoins to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TreeKind {
    /// The foot is an argument of the anchor.
    Predicative,
    /// A modifier that takes scope over those below it.
    Scopal,
    /// A modifier that is independent of the others.
    Intersective,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeKind {
    /// Has children. Without any it is a phrase that covers no word.
    Inner,
    /// A leaf that an initial tree replaces.
    Substitution,
    Foot,
    /// A leaf above a word that the lexicon supplies: an anchor or a co-anchor. It takes adjunction.
    Anchor,
    /// A fixed word, spelled by the node's label.
    Word,
    /// A leaf that covers no word.
    Empty,
}

/// What may adjoin at an inner or anchor node.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    /// The only trees that may adjoin, if not all. No trees at all is null adjunction.
    pub only: Option<Vec<TreeId>>,
    pub obligatory: bool,
}

impl Constraint {
    pub const NULL: Self = Self { only: Some(Vec::new()), obligatory: false };
}

#[derive(Clone, Debug)]
pub(crate) struct TreeNode {
    /// The category, or the spelling of a fixed word or an empty leaf.
    pub label: Symbol,
    /// What frames call this node, such as `NP_0`.
    pub name: Option<Symbol>,
    pub kind: NodeKind,
    pub constraint: Constraint,
    pub children: Vec<NodeId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub name: Symbol,
    /// In pre-order, so the root is first. A tree with no anchor node needs no lexical entry.
    pub nodes: Vec<TreeNode>,
    pub equations: Vec<Equation>,
    /// The declared kind of an auxiliary tree; see [`Tree::effective_kind`].
    pub kind: Option<TreeKind>,
    /// Above 0 and at most 1. A derivation's weight is the product of its parts' weights.
    pub weight: f64,
    pub span: Span,
}

impl Tree {
    pub fn node(&self, id: NodeId) -> &TreeNode {
        &self.nodes[usize::from(id.0)]
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u16).map(NodeId)
    }

    pub fn category(&self) -> Symbol {
        self.nodes[0].label
    }

    pub fn foot(&self) -> Option<NodeId> {
        self.node_ids().find(|&id| self.node(id).kind == NodeKind::Foot)
    }

    /// The nodes from the root down to the foot; none for an initial tree.
    pub fn spine(&self) -> Vec<NodeId> {
        let parent =
            |node: &NodeId| self.node_ids().find(|&id| self.node(id).children.contains(node));
        let mut spine: Vec<NodeId> = std::iter::successors(self.foot(), parent).collect();
        spine.reverse();
        spine
    }

    /// The Gorn address of each node.
    pub fn addresses(&self) -> Vec<String> {
        let mut addresses = vec!["0".to_owned(); self.nodes.len()];
        for (parent, node) in self.nodes.iter().enumerate() {
            for (child, number) in node.children.iter().zip(1..) {
                addresses[usize::from(child.0)] = match parent {
                    0 => number.to_string(),
                    _ => format!("{}.{number}", addresses[parent]),
                };
            }
        }
        addresses
    }

    /// The kind of an auxiliary tree. Undeclared, a tree is an intersective modifier if its foot is
    /// a child of a root that takes any adjunction, and predicative otherwise.
    pub fn effective_kind(&self) -> Option<TreeKind> {
        let root = &self.nodes[0];
        let modifies =
            root.children.contains(&self.foot()?) && root.constraint == Constraint::default();
        Some(self.kind.unwrap_or(if modifies {
            TreeKind::Intersective
        } else {
            TreeKind::Predicative
        }))
    }
}
