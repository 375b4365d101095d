//! An incremental parser for feature-based tree-adjoining grammars.

#![deny(missing_docs)]
#![allow(dead_code)]

mod derivation;
mod grammar;
mod load;
pub mod meaning;
mod rtg;
mod stream;
pub mod workbench;

pub use derivation::{Derivation, Derived, DerivedKind, Edge, Node, OpenSite, Operation, SiteKind};
pub use grammar::{Adjunction, Diagnostic, Grammar, GrammarError};
pub use stream::{
    Expected, Failure, Final, FinalStatus, Limits, Options, Parser, Partial, Status, Stream,
    StreamError,
};
