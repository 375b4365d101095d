//! What all clients share.

use std::collections::BTreeMap;
use std::sync::Arc;

use subtle::ConstantTimeEq;

use super::catalogue::Catalogue;
use crate::Definition;
use crate::protocol::fault::Fault;
use crate::protocol::request::Entries;
use crate::protocol::settings::{Format, Limits, Settings};

pub struct Service {
    pub catalogue: Catalogue,
    pub defaults: Settings,
    pub input: Format,
    pub limits: Limits,
    /// The words that each connection starts with, by grammar.
    pub names: BTreeMap<String, Arc<[Definition]>>,
    /// What a client must give before anything else.
    pub secret: Option<String>,
}

impl Service {
    /// Adds to the words that each connection starts with, if the grammar takes them. Gives
    /// the warnings about them.
    pub fn define(&mut self, grammar: &str, entries: &Entries) -> Result<Vec<String>, Fault> {
        let definitions = &entries.definitions[..];
        let engine =
            self.catalogue.edition(grammar)?.engine(&self.defaults.recipe(&self.limits), 0)?;
        let earlier = self.names.get(grammar).map_or(&[][..], |names| names);
        let mut stream = engine.parser.stream();
        [earlier, definitions].iter().try_for_each(|list| stream.define(list, false))?;
        let names = [earlier, definitions].concat().into();
        self.names.insert(grammar.to_owned(), names);
        Ok(entries.warnings(&engine.parser))
    }

    pub fn admits(&self, given: Option<&str>) -> bool {
        self.secret.as_ref().is_none_or(|secret| {
            given.is_some_and(|given| given.as_bytes().ct_eq(secret.as_bytes()).into())
        })
    }
}
