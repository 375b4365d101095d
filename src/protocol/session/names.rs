//! The words that a connection has added to one grammar.

use std::sync::Arc;

use indexmap::IndexSet;

use super::catalogue::Engine;
use crate::{Definition, Stream, StreamError};

/// They are kept to be given to further streams, and to the grammar when it is reloaded.
#[derive(Default)]
pub struct Names {
    /// From the command line, and the same for all connections until one replaces them.
    given: Arc<[Definition]>,
    own: IndexSet<Definition>,
}

impl Names {
    pub fn new(given: Arc<[Definition]>) -> Self {
        Self { given, own: IndexSet::new() }
    }

    pub fn count(&self) -> usize {
        self.given.len() + self.own.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Definition> {
        self.given.iter().chain(&self.own)
    }

    pub fn own_count(&self) -> usize {
        self.own.len()
    }

    pub fn record(&mut self, definitions: Vec<Definition>, replace: bool) {
        if replace {
            *self = Self::default();
        }
        self.own.extend(definitions);
    }

    /// A new stream that has them.
    pub fn stream(&self, engine: &Engine) -> Result<Stream, StreamError> {
        let mut stream = match self.given.is_empty() {
            true => engine.parser.stream(),
            false => engine.stream_with(&self.given)?,
        };
        if !self.own.is_empty() {
            stream.define(&self.own.iter().cloned().collect::<Vec<_>>(), false)?;
        }
        Ok(stream)
    }
}
