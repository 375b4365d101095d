//! An incremental parser for feature-based tree-adjoining grammars.

#![deny(missing_docs)]
#![allow(dead_code)]

mod chart;
mod derivation;
mod features;
mod forest;
mod grammar;
mod ids;
mod load;
pub mod meaning;
mod rtg;
mod stream;
mod tables;
mod training;
pub mod workbench;

pub use derivation::{Derivation, Derived, DerivedKind, Edge, Node, OpenSite, Operation, SiteKind};
pub use derivation::{Dependencies, DependencyWord, WordId};
pub use grammar::{Adjunction, Diagnostic, Grammar, GrammarError};
pub use stream::{
    Attachment, Expected, Failure, Final, FinalStatus, Limit, Limits, Options, Parser, Partial, Statistics, Status, Stream,
    StreamError,
};
pub use tables::{Definition, Weights, WeightsError};
pub use training::{Example, Trainer};
