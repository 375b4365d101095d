//! One stream of a client: a listener, with its grammar, its choices and its clock.

use std::sync::{Arc, Weak};
use std::time::Instant;

use parking_lot::Mutex;

use super::Service;
use super::catalogue::{Edition, Engine};
use super::events::EventWriter;
use super::names::Names;
use super::own_grammar;
use crate::protocol::delta;
use crate::protocol::describe::Described;
use crate::protocol::event::{Body, Content, Snapshot};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::settings::Settings;
use crate::protocol::source::{Note, Source};
use crate::speech::{self, Listener};
use crate::workbench::elementary_tree;

/// About what a node of a graph takes, with its share of all else in the graph.
const NODE_BYTES: usize = 1 << 10;

/// Graphs that edits refer to are shed only if they take more than this, since they must be sent again.
const KEPT_GRAPH_BYTES: usize = 256 << 10;

pub struct Conversation {
    service: Arc<Service>,
    pub settings: Settings,
    /// The edition of the grammar that was last looked at.
    edition: Weak<Edition>,
    pub engine: Arc<Engine>,
    names: Arc<Mutex<Names>>,
    pub listener: Listener,
    /// The number of the open utterance.
    pub number: u64,
    /// What the client's edits have built so far.
    sent: Snapshot,
    /// Its derivations were shed, so the client must drop them too.
    has_shed_graphs: bool,
    /// How the open utterance was written.
    pub source: Source,
    /// When the words last changed, if silence can end the utterance.
    changed_at: Option<Instant>,
}

impl Conversation {
    pub fn new(
        service: Arc<Service>,
        settings: Settings,
        names: Arc<Mutex<Names>>,
        has_few_variants: bool,
    ) -> Result<Self, Fault> {
        let limits = service.limits;
        if settings.best > limits.best {
            let message = format!("`best` can be at most {}", limits.best);
            return Err(Fault::new(Code::BestTooLarge, message));
        }
        let edition = service.catalogue.edition(&settings.grammar)?;
        // As many again are kept for clients that have few, so that one cannot shut out the others.
        let variants = limits.variants.saturating_mul(1 + usize::from(has_few_variants));
        let engine = edition.engine(&settings.recipe(&limits), variants)?;
        let mut stream = names.lock().stream(&engine)?;
        stream.set_context(settings.context.clone());
        let options = settings.listening(&limits, engine.interpreter.is_some());
        Ok(Self {
            listener: Listener::with_interpreter(stream, engine.interpreter.clone(), options),
            service,
            settings,
            edition: Arc::downgrade(&edition),
            engine,
            names,
            number: 1,
            sent: Snapshot::default(),
            has_shed_graphs: false,
            source: Source::default(),
            changed_at: None,
        })
    }

    /// Between utterances, moves to a grammar that has been reloaded.
    pub fn refresh(&mut self) {
        let Service { catalogue, limits, .. } = &*self.service;
        if !self.listener.is_open()
            && let Ok(edition) = catalogue.edition(&self.settings.grammar)
            && Arc::as_ptr(&edition) != self.edition.as_ptr()
        {
            self.edition = Arc::downgrade(&edition);
            // If this stream's options or names no longer fit, the old edition goes on serving it.
            let variants = limits.variants.saturating_mul(2);
            if let Ok(engine) = edition.engine(&self.settings.recipe(limits), variants)
                && let Ok(stream) = self.names.lock().stream(&engine)
            {
                let options = self.settings.listening(limits, engine.interpreter.is_some());
                self.listener.move_to(stream, engine.interpreter.clone(), options);
                self.engine = engine;
            }
        }
    }

    pub fn tree(&mut self, name: &str, word: Option<&str>) -> Result<Body, Fault> {
        let tree = speech::contained(|| elementary_tree(&self.engine.parser, name, word))?;
        let unknown = || Fault::new(Code::UnknownTree, format!("no tree is named {name:?}"));
        Ok(Body::Tree(tree.ok_or_else(unknown)?.into()))
    }

    pub fn describe(&self) -> Described {
        let grammar = self.engine.parser.grammar();
        // The file names in other grammars' warnings are not for clients.
        let is_own = self.settings.grammar == own_grammar::NAME;
        let entries = self.names.lock().iter().map(Into::into).collect();
        let warnings = if is_own { grammar.warnings() } else { &[] };
        let area = self.settings.context.get("area").map(str::to_owned);
        Described { area, ..Described::new(grammar, entries, warnings) }
    }

    /// Roughly the memory that [`shed`](Self::shed) would free.
    pub fn bytes(&self) -> usize {
        self.listener.bytes() + self.graph_bytes()
    }

    pub fn shed(&mut self) {
        self.listener.shed();
        if self.graph_bytes() > KEPT_GRAPH_BYTES {
            (self.sent.derivations, self.has_shed_graphs) = (Vec::new(), true);
        }
    }

    fn graph_bytes(&self) -> usize {
        self.sent.derivations.iter().map(|graph| graph.nodes.len() * NODE_BYTES).sum()
    }

    pub fn note(&mut self, note: Note) {
        self.source.add(note, &self.service.limits);
    }

    /// Notes the time if the words have changed since the last call.
    pub fn watch(&mut self, clock: impl FnOnce() -> Instant) {
        if self.listener.take_changed() {
            self.changed_at = self.settings.silence().map(|_| clock());
        }
    }

    /// When silence will end the open utterance.
    pub fn deadline(&self) -> Option<Instant> {
        Some(self.changed_at? + self.settings.silence()?).filter(|_| self.listener.is_open())
    }

    /// Adds the listener's events to `replies`.
    pub fn collect(&mut self, replies: &mut Vec<Body>) {
        let writer = EventWriter {
            engine: &self.engine,
            settings: &self.settings,
            limits: &self.service.limits,
        };
        for event in self.listener.events() {
            replies.push(match event {
                speech::Event::Partial(heard) => {
                    match writer.partial(heard, self.number, &mut self.sent) {
                        Ok(mut partial) => {
                            if let Content::Delta { edits } = &mut partial.content
                                && std::mem::take(&mut self.has_shed_graphs)
                            {
                                edits.insert(0, delta::without_derivations());
                            }
                            Body::Partial(partial)
                        }
                        Err(error) => Body::Error(error.into()),
                    }
                }
                speech::Event::Final(heard) => {
                    (self.sent, self.has_shed_graphs) = (Snapshot::default(), false);
                    self.number += 1;
                    Body::Final(writer.last(
                        heard,
                        self.number - 1,
                        std::mem::take(&mut self.source),
                    ))
                }
            });
        }
    }
}
