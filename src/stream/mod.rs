//! One utterance after another: push, revoke, end. No I/O.

#![allow(unused_variables)]

mod options;
mod report;

use std::sync::Arc;

pub use options::{Limits, Options};
pub use report::{Expected, Failure, Final, FinalStatus, Partial, Status, StreamError};

use crate::grammar::{Grammar, GrammarError};

/// A grammar compiled with its options. It is immutable, cheap to clone and shared between threads.
#[derive(Clone)]
pub struct Parser {}

impl Parser {
    /// Compiles a grammar.
    pub fn new(grammar: impl Into<Arc<Grammar>>, options: &Options) -> Result<Self, GrammarError> {
        todo!()
    }

    /// Opens a stream of utterances.
    pub fn stream(&self) -> Stream {
        todo!()
    }

    /// Splits text at white space, and splits off punctuation and clitics as the grammar needs.
    pub fn tokenize(&self, text: &str) -> Vec<String> {
        todo!()
    }
}

/// The utterance in progress. A stream can move between threads.
pub struct Stream {}

impl Stream {
    /// The tokens of the open utterance.
    pub fn tokens(&self) -> &[String] {
        todo!()
    }

    /// Adds exactly one token.
    pub fn push(&mut self, token: &str) -> Result<(), StreamError> {
        todo!()
    }

    /// Takes back the last `count` tokens.
    pub fn revoke(&mut self, count: usize) -> Result<(), StreamError> {
        todo!()
    }

    /// Makes `tokens` the whole utterance so far, keeping the work on the common prefix.
    pub fn replace(&mut self, tokens: &[impl AsRef<str>]) -> Result<(), StreamError> {
        todo!()
    }

    /// Where the tokens stand, with at most `best` derivations.
    pub fn partial(&mut self, best: usize) -> Partial {
        todo!()
    }

    /// What may come next, with at most `limit` words.
    pub fn expected(&mut self, limit: usize) -> Expected {
        todo!()
    }

    /// Ends the utterance, with at most `best` derivations, and starts the next.
    pub fn end(&mut self, best: usize) -> Final {
        todo!()
    }
}
