//! Flat semantics, as XMG has it: each tree brings literals, whose arguments unification links.

use rustc_hash::FxHashMap;

use super::{FrameId, Place, Symbol};

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Constant(Symbol),
    /// Whatever value a feature of the tree takes.
    Feature(Place),
    /// A variable that only the tree's literals have.
    Own(Symbol),
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub negated: bool,
    pub label: Option<Argument>,
    pub predicate: Argument,
    pub arguments: Vec<Argument>,
}

#[derive(Debug, Default)]
pub(crate) struct FlatSemantics {
    /// By tree.
    pub literals: Vec<Vec<Literal>>,
    /// By lemma.
    pub frames: FxHashMap<Symbol, Vec<FrameId>>,
}
