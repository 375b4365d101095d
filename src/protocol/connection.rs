//! The protocol for a program that has its own transport.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::event::Event;
use super::input::Decoder;
use super::json::{JsonLines, View};
use super::session::{Catalogue, Edition, Flow, Service, Session};
use super::settings::{Format, Limits, Settings};
use crate::grammar::{Grammar, GrammarError};

/// Grammars that any number of connections share, with the default choices and limits of
/// `conjoin serve`. It is cheap to clone.
#[derive(Clone)]
pub struct Endpoint(Arc<Service>);

impl Endpoint {
    /// An endpoint whose streams use this grammar unless they choose another.
    pub fn new(name: &str, grammar: Grammar) -> Result<Self, GrammarError> {
        let endpoint = Self(Arc::new(Service {
            catalogue: Catalogue::default(),
            defaults: Settings::new(name),
            input: Format::Auto,
            limits: Limits::default(),
            names: BTreeMap::new(),
            secret: None,
        }));
        endpoint.publish(name, grammar).map(|()| endpoint)
    }

    /// Adds a grammar, or replaces the one of this name for utterances still to begin.
    pub fn publish(&self, name: &str, grammar: Grammar) -> Result<(), GrammarError> {
        let Service { catalogue, defaults, limits, .. } = &*self.0;
        catalogue.publish(name, Edition::new(grammar, None, defaults.recipe(limits))?);
        Ok(())
    }

    /// Starts a connection, which asks `clock` for the time.
    pub fn connect(&self, clock: impl Fn() -> Instant + Send + 'static) -> Connection {
        let session = Session::new(self.0.clone(), clock);
        Connection { decoder: session.decoder(), session }
    }
}

/// One client: bytes in, and lines of JSON out.
pub struct Connection {
    session: Session,
    decoder: Decoder,
}

impl Connection {
    /// Takes input, in pieces of any size, and gives the events that answer it.
    pub fn feed(&mut self, bytes: &[u8]) -> String {
        self.decoder.feed(bytes);
        lines(&self.read())
    }

    /// When to call [`wake`](Self::wake), if no input has come by then.
    pub fn deadline(&self) -> Option<Instant> {
        self.session.deadline()
    }

    /// Ends the utterances whose silence has lasted.
    pub fn wake(&mut self) -> String {
        let mut events = Vec::new();
        self.session.end_silent(&mut events);
        lines(&events)
    }

    /// Ends the input, and with it every open utterance.
    pub fn finish(mut self) -> String {
        self.decoder.finish();
        let mut events = self.read();
        self.session.end_all(None, &mut events);
        lines(&events)
    }

    fn read(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        while let Some(input) = self.decoder.next() {
            if let Flow::Switch(format) = self.session.handle(input, &mut events) {
                self.decoder.switch(format);
            }
        }
        events
    }
}

fn lines(events: &[Event]) -> String {
    let mut bytes = Vec::new();
    for event in events {
        JsonLines.write(event, &mut bytes).expect("an event is JSON, and memory takes any write");
    }
    String::from_utf8(bytes).expect("JSON is UTF-8")
}
