//! Derivation graphs and derived trees.

mod derived;
mod graph;

pub use derived::{Derived, DerivedKind};
pub use graph::{Derivation, Edge, Node, OpenSite, Operation, SiteKind};
