//! Derivation graphs and derived trees, and how they are read from the forest.

mod build;
pub(crate) mod context;
mod dependencies;
mod derived;
mod graph;
mod syntax;

pub(crate) use build::{Context, best_derivations};
pub use dependencies::{Dependencies, DependencyWord, WordId};
pub use derived::{Derived, DerivedKind};
pub use graph::{Derivation, Edge, Node, OpenSite, Operation, SiteKind};
