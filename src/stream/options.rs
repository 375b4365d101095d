//! How a grammar is compiled, and how much an utterance may cost.

use std::sync::Arc;

use crate::grammar::Adjunction;
use crate::score::Weights;
use crate::score::model::DEFAULT_WIDTH;

/// Choices that shape a [`Parser`](crate::Parser).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// What may adjoin at one node, if not what the grammar declares.
    pub adjunction: Option<Adjunction>,
    /// Derive coordination by conjoin. On by default.
    pub coordination: bool,
    /// Unify features. On by default.
    pub features: bool,
    /// Give an [approximate analysis](crate::Approximate) where the grammar derives nothing likely.
    /// On by default. A grammar whose meanings may be actions never gives one.
    pub approximate: bool,
    /// The category of a whole utterance, if not what the grammar declares.
    pub start: Option<String>,
    /// Trained weights or a trained [`Model`](crate::Model), in place of the grammar's own.
    pub weights: Option<Arc<Weights>>,
    /// Use the grammar's model, or that of `weights`. On by default.
    pub model: bool,
    /// The analyses that a model keeps for each token, from 1 to 255. Fewer is faster. 16 by default.
    /// Where approximate analyses are given, the model also prunes the derivations of an utterance
    /// that has more than two tokens over this number.
    pub beam: usize,
    /// Find out why an utterance has no derivation, which can cost more than parsing it. On by default.
    /// Without it there is no [`Failure`](crate::Failure), and what pruning has lost is not looked for again.
    pub explain: bool,
    /// Bounds on an utterance.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            adjunction: None,
            coordination: true,
            features: true,
            approximate: true,
            start: None,
            weights: None,
            model: true,
            beam: DEFAULT_WIDTH,
            explain: true,
            limits: Limits::default(),
        }
    }
}

/// Bounds on what one utterance may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Tokens in an utterance.
    pub tokens: usize,
    /// Bytes in a token.
    pub token_bytes: usize,
    /// Inference steps for all that is done for one token, those on large feature structures counting
    /// for more. A task that passes its share keeps its best items, and results are inexact.
    pub work: usize,
    /// Bytes of chart. Past it the utterance ends with [`FinalStatus::Limit`](crate::FinalStatus).
    pub chart_bytes: usize,
    /// Elementary trees in the chain that a gapped conjunct copies.
    pub gap_depth: usize,
    /// Remnants in a gapped conjunct.
    pub remnants: usize,
    /// [Clauses](crate::Parser::clauses) of a derivation. A coordination that would give more stays whole.
    pub clauses: usize,
    /// Words that one stream may [define](crate::Stream::define).
    pub definitions: usize,
    /// Words that a failure offers as what could have come. With 0, failing costs least.
    pub suggestions: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            tokens: 1000,
            token_bytes: 1024,
            work: 2_500_000,
            chart_bytes: 512 << 20,
            gap_depth: 4,
            remnants: 3,
            clauses: 100,
            definitions: 100_000,
            suggestions: 6,
        }
    }
}
