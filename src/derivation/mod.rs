//! Derivation graphs and derived trees, and how they are read from the forest.

mod approximate;
mod build;
pub(crate) mod clauses;
pub(crate) mod context;
mod dependencies;
mod derived;
mod graph;
mod syntax;

pub use approximate::{Approximate, Relaxation};
pub(crate) use approximate::{doubtful_edges, read_analysis, read_cover};
pub(crate) use build::{Context, Unbuildable, best_derivations};
pub(crate) use dependencies::basic_arcs;
pub use dependencies::{Dependencies, DependencyWord, WordId};
pub use derived::{Derived, DerivedKind};
pub use graph::{Derivation, Edge, GraphNodeKind, Node, OpenSite, Operation, SiteKind};
