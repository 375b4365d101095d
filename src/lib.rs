//! An incremental parser for feature-based tree-adjoining grammars that understands coordination.
//!
//! Load a [`Grammar`], compile it into a [`Parser`], and open a [`Stream`] for each speaker. After
//! every token a stream can show the partial derivation graph, and tokens can be taken back.
//!
//! ```
//! use conjoin::{Grammar, Options, Parser, Status};
//!
//! let parser = Parser::new(Grammar::load("english")?, &Options::default())?;
//! let mut stream = parser.stream();
//! for token in parser.tokenize("Kim ate pears and Lee apples") {
//!     stream.push(&token)?;
//!     assert_ne!(stream.partial(1).status, Status::Dead);
//! }
//! stream.revoke(1)?;
//! stream.push("plums")?;
//!
//! let result = stream.end(1);
//! let copy = result.derivations[0].nodes.iter().find(|node| node.copy_of.is_some());
//! assert_eq!(copy.and_then(|node| node.lemma.as_deref()), Some("eat"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`meaning`] says what a derivation means, [`speech`] copes with a recogniser's output,
//! [`Trainer`] estimates weights, and [`workbench`] has the tools for grammar writers. With the
//! feature `protocol`, the module of that name speaks the daemon's protocol over any transport.

#![deny(missing_docs)]

mod chart;
mod derivation;
mod features;
mod forest;
mod grammar;
mod ids;
mod load;
pub mod meaning;
mod pace;
#[cfg(feature = "protocol")]
pub mod protocol;
mod rtg;
mod score;
pub mod speech;
mod stream;
mod tables;
mod templates;
mod training;
pub mod workbench;

pub use derivation::clauses::{Clause, Conjunct};
pub use derivation::context::Context;
pub use derivation::{Approximate, GraphNodeKind, Relaxation};
pub use derivation::{Dependencies, DependencyWord, WordId};
pub use derivation::{Derivation, Derived, DerivedKind, Edge, Node, OpenSite, Operation, SiteKind};
pub use grammar::{Adjunction, Diagnostic, Grammar, GrammarError};
pub use score::model::{Model, ModelError};
pub use score::{Weights, WeightsError};
pub use stream::{
    Attachment, Expected, Failure, Final, FinalStatus, Limit, Limits, Options, Parser, Partial,
    Statistics, Status, Stream, StreamError,
};
pub use tables::Definition;
pub use training::{Accuracy, ModelTrainer, Training, TrainingError, Treebank, TreebankError};
pub use training::{Example, Trainer};
