//! Feature structures and unification.
//!
//! Nested paths are flattened before they get here, so a structure maps features to values. A
//! [`Store`] holds the structures of several nodes, called ports, with the variables they share.

mod pool;
mod results;
mod solver;
mod store;
mod unifier;
mod values;

pub(crate) use pool::{Features, Pool};
pub(crate) use solver::{Clash, Operation, Solver, Work};
pub(crate) use store::{Feature, FeatureSet, Store};
pub(crate) use unifier::{Port, Ports, Unifier};
pub(crate) use values::{Value, ValueSets};
