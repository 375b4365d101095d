//! What derivations mean, by the target side of a synchronous grammar.

#![allow(unused_variables, missing_docs)]

use std::sync::Arc;

use crate::{Derivation, Final, Grammar, Stream};

/// The names of a small house for the `home` grammar: a JSON list of `define` entries.
pub const DEMO_HOUSE: &str = include_str!("../../grammars/home/house.json");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    pub steps: usize,
    pub depth: usize,
    pub readings: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 200_000, depth: 500, readings: 120 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeaningError {
    #[error("the meaning was not reduced in {0} steps")]
    TooManySteps(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Meaning {}

impl Meaning {
    pub fn to_json(&self) -> serde_json::Value {
        todo!()
    }

    pub fn has_holes(&self) -> bool {
        todo!()
    }
}

impl std::fmt::Display for Meaning {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        todo!()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Readings {
    pub meanings: Vec<Meaning>,
    pub truncated: bool,
}

#[derive(Clone, Debug)]
pub struct Interpreter {}

impl Interpreter {
    pub fn new(grammar: Arc<Grammar>) -> Option<Self> {
        None
    }

    pub fn with_limits(self, limits: Limits) -> Self {
        todo!()
    }

    pub fn meaning(
        &self,
        derivation: &Derivation,
        tokens: &[String],
    ) -> Result<Meaning, MeaningError> {
        todo!()
    }

    pub fn readings(
        &self,
        derivation: &Derivation,
        tokens: &[String],
    ) -> Result<Readings, MeaningError> {
        todo!()
    }

    pub fn settler(&self) -> Option<Settler> {
        todo!()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settled {
    pub actions: Vec<Meaning>,
    pub kept: usize,
    pub undone: Vec<Meaning>,
}

#[derive(Clone, Debug)]
pub struct Settler {}

impl Settler {
    pub fn observe(&mut self, stream: &mut Stream) {
        todo!()
    }

    pub fn report(&mut self) -> Settled {
        todo!()
    }

    pub fn end(&mut self, result: &Final) -> Settled {
        todo!()
    }
}
