//! The words that a connection has added to one grammar.

use std::sync::Arc;

use conjoin::{Definition, Stream, StreamError};
use indexmap::IndexSet;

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

    pub fn record(&mut self, definitions: Vec<Definition>, replace: bool) {
        if replace {
            *self = Self::default();
        }
        self.own.extend(definitions);
    }

    pub fn give_to(&self, stream: &mut Stream) -> Result<(), StreamError> {
        let own: Vec<Definition> = self.own.iter().cloned().collect();
        let lists = [&*self.given, &own].into_iter();
        lists.filter(|list| !list.is_empty()).try_for_each(|list| stream.define(list, false))
    }
}
