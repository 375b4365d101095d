//! Feature constraints, as equations between paths and values.

use smallvec::SmallVec;

use super::{NodeId, Span, Symbol};

/// Feature names from the outside in, such as `agr num`. The empty path is the whole structure.
pub(crate) type Path = SmallVec<[Symbol; 2]>;

/// The owner of a feature structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeRef {
    /// A node of the tree that states the equation.
    Index(NodeId),
    /// In a [`Frame`](super::Frame): the node of this name. An equation is skipped for a tree
    /// that has no such node.
    Named(Symbol),
    /// In a [`Frame`](super::Frame): the node that its anchor of this number fills.
    Anchor(u8),
    /// A structure beside the tree's nodes, through which a frame reaches its variables.
    Interface,
    /// The one node in question: a reading's anchor, the utterance's root or a whole coordination.
    Own,
    /// In a [`JoinRule`](super::JoinRule): the conjuncts so far.
    Left,
    /// In a [`JoinRule`](super::JoinRule): the next conjunct.
    Right,
}

/// One of a node's two structures. They are one and the same where nothing can adjoin, on the
/// interface and on the nodes of readings and join rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Top,
    Bottom,
}

/// A path in one feature structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub node: NodeRef,
    pub side: Side,
    pub path: Path,
}

/// The right side of an equation. Readers turn a variable into equations between its places.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Place(Place),
    /// Any one of these atoms.
    Values(SmallVec<[Symbol; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Equation {
    pub place: Place,
    pub term: Term,
    pub span: Span,
}
