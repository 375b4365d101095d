//! What one client's input does: its streams, and the events that they answer with.

mod budget;
mod catalogue;
mod conversation;
mod events;
mod graphs;
mod names;
mod own_grammar;
mod service;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;

pub use self::catalogue::{Catalogue, Edition};
use self::conversation::Conversation;
use self::names::Names;
pub use self::service::Service;
use super::describe;
use super::event::{Body, EndedBy, Event, Hello};
use super::fault::{Code, Fault};
use super::input::{Action, Decoder, Input};
use super::request::{self, Entries, Link, LinkEnd, Open, Request};
use super::settings::{Emit, Format, Limits, Settings};
use crate::speech::{self, NodeName, Token};
use crate::{Definition, StreamError};

/// The most words that `expect` lists unless it is told.
const EXPECTED_WORDS: usize = 10_000;

/// A client has few variants while it has less than one part in this many of their limit.
const FEW_VARIANTS: usize = 8;

/// About what an idle stream takes, and what each defined name adds to it.
const STREAM_BYTES: usize = 64 << 10;
const NAME_BYTES: usize = 1 << 10;
const HOUSE_BYTES: usize = 500 * NAME_BYTES;

/// What becomes of the rest of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    Switch(Format),
    Close,
}

pub struct Session {
    service: Arc<Service>,
    /// The connection's own stream has no name.
    streams: BTreeMap<Option<String>, Conversation>,
    /// By grammar.
    names: BTreeMap<String, Arc<Mutex<Names>>>,
    has_defined: bool,
    admitted: bool,
    clock: Box<dyn Fn() -> Instant + Send>,
}

impl Session {
    pub fn new(service: Arc<Service>, clock: impl Fn() -> Instant + Send + 'static) -> Self {
        let admitted = service.admits(None);
        Self {
            service,
            streams: BTreeMap::new(),
            names: BTreeMap::new(),
            has_defined: false,
            admitted,
            clock: Box::new(clock),
        }
    }

    /// The client has given the secret by other means.
    pub fn admit(&mut self) {
        self.admitted = true;
    }

    pub fn is_admitted(&self) -> bool {
        self.admitted
    }

    /// A decoder for the start of this client's input.
    pub fn decoder(&self) -> Decoder {
        let format = if self.admitted { self.service.input } else { Format::Json };
        Decoder::new(format, self.service.limits)
    }

    /// The number of the next utterance on the connection's own stream, if it is still as the
    /// command line set it up and the only one.
    pub fn plain_numbering(&mut self) -> Option<&mut u64> {
        let (alone, service) =
            (!self.has_defined && self.streams.keys().all(Option::is_none), self.service.clone());
        let own =
            self.stream(&None).ok().filter(|own| alone && own.settings == service.defaults)?;
        Some(&mut own.number)
    }

    pub fn handle(&mut self, input: Input, events: &mut Vec<Event>) -> Flow {
        let Input { action, line, id, stream } = input;
        let mut replies = Vec::new();
        let result = match self.admitted {
            true => self.apply(action, &stream, &mut replies),
            false => self.challenge(&action, &mut replies),
        };
        let flow = result.unwrap_or_else(|fault| {
            replies.push(Body::Error(Fault { line: Some(line), ..fault }));
            if self.admitted { Flow::Continue } else { Flow::Close }
        });
        let event = |body| Event { body, id: id.clone(), stream: stream.clone() };
        events.extend(replies.into_iter().map(event));
        flow
    }

    fn challenge(&mut self, action: &Action, replies: &mut Vec<Body>) -> Result<Flow, Fault> {
        let message = match action {
            Action::Request(Request::Hello { secret })
                if self.service.admits(secret.as_deref()) =>
            {
                self.admitted = true;
                replies.push(self.hello());
                return Ok(match self.service.input {
                    Format::Auto => Flow::Continue,
                    format => Flow::Switch(format),
                });
            }
            Action::Request(Request::Hello { secret: Some(_) }) => "that is not the secret",
            _ => r#"the first line must be {"op":"hello","secret":"..."}"#,
        };
        Err(Fault::new(Code::Unauthorized, message))
    }

    fn apply(
        &mut self,
        action: Action,
        name: &Option<String>,
        replies: &mut Vec<Body>,
    ) -> Result<Flow, Fault> {
        match action {
            Action::Refuse(fault) => return Err(fault),
            Action::Request(Request::Hello { .. }) => replies.push(self.hello()),
            Action::Request(Request::Ping {}) => replies.push(Body::Pong {}),
            Action::Request(Request::Open(open)) => return self.open(name, *open, replies),
            Action::Request(Request::Define { entries, replace }) => {
                let entries = Entries::from(entries);
                let stream = self.stream(name)?;
                stream.refresh();
                let warnings = entries.warnings(&stream.engine.parser);
                let count = self.define(name, entries.definitions, replace)?;
                replies.push(Body::Defined { count, warnings });
            }
            Action::Request(Request::Close {}) => {
                let stream = self.stream(name)?;
                stream.listener.end_if_open(None);
                stream.collect(replies);
                self.streams.remove(name);
                replies.push(Body::Closed {});
            }
            action => {
                // A recogniser's further audio channels open their own streams.
                if matches!(action, Action::Speech(_)) && !self.streams.contains_key(name) {
                    let settings = self.stream(&None)?.settings.clone();
                    self.start(name, settings)?;
                }
                let stream = self.stream(name)?;
                stream.refresh();
                let result = converse(stream, action);
                stream.collect(replies);
                if let Some(stream) = self.streams.get_mut(name) {
                    stream.watch(&self.clock);
                }
                replies.extend(result?);
            }
        }
        Ok(Flow::Continue)
    }

    fn hello(&self) -> Body {
        Body::Hello(Box::new(Hello {
            version: env!("CARGO_PKG_VERSION"),
            protocol: super::VERSION,
            grammars: self.service.catalogue.names(),
            defaults: self.service.defaults.clone(),
            limits: self.service.limits,
        }))
    }

    fn open(
        &mut self,
        name: &Option<String>,
        mut open: Open,
        replies: &mut Vec<Body>,
    ) -> Result<Flow, Fault> {
        let files = open.files.take();
        if name.is_some() && (open.input.is_some() || files.is_some()) {
            let message =
                "a connection has one `input` and one `files`, so they go without `stream`";
            return Err(Fault::new(Code::BadRequest, message));
        }
        let flow = open.input.map_or(Flow::Continue, Flow::Switch);
        let mut settings = open.over(&self.service.defaults);
        if let Some(old) = self.streams.get(name) {
            settings.context = old.settings.context.clone();
        }
        if let Some(files) = files {
            own_grammar::NAME.clone_into(&mut settings.grammar);
            let own = Arc::new(own_grammar::service(&self.service, files, &settings)?);
            // The names of the last text may not fit this one.
            let names = Arc::<Mutex<Names>>::default();
            self.start_with(name, settings.clone(), own, names.clone())?;
            self.names.insert(settings.grammar.clone(), names);
        } else {
            self.start(name, settings.clone())?;
        }
        replies.push(Body::Opened(settings));
        Ok(flow)
    }

    /// Adds words to all of the connection's streams that have the grammar of this one. Returns
    /// how many they have then.
    fn define(
        &mut self,
        name: &Option<String>,
        definitions: Vec<Definition>,
        replace: bool,
    ) -> Result<usize, Fault> {
        let grammar = self.stream(name)?.settings.grammar.clone();
        let (names, limit) = (self.names(&grammar), self.service.limits.definitions);
        if definitions.len() + if replace { 0 } else { names.lock().count() } > limit {
            return Err(StreamError::TooManyDefinitions(limit).into());
        }
        // Each stream has its own copy. A house's names, or as many in place of the old, always fit.
        let dropped = if replace { names.lock().own_count() } else { 0 };
        let bytes = definitions.len().saturating_sub(dropped) * NAME_BYTES * self.streams.len();
        if bytes > HOUSE_BYTES {
            Fault::need_room(bytes, "so many names")?;
        }
        let stream = self.stream(name)?;
        stream.refresh();
        stream.listener.define(&definitions, replace)?;
        for (_, other) in self.streams.iter_mut().filter(|(other, _)| *other != name) {
            if other.settings.grammar == grammar {
                // It refuses only if it is on an older edition, and it gets them with the new one.
                let _ = other.listener.define(&definitions, replace);
            }
        }
        self.has_defined = true;
        names.lock().record(definitions, replace);
        Ok(names.lock().count())
    }

    fn names(&mut self, grammar: &str) -> Arc<Mutex<Names>> {
        let given = self.service.names.get(grammar).cloned().unwrap_or_default();
        let names = self.names.entry(grammar.to_owned());
        names.or_insert_with(|| Arc::new(Names::new(given).into())).clone()
    }

    fn start(&mut self, name: &Option<String>, settings: Settings) -> Result<(), Fault> {
        self.service.catalogue.edition(&settings.grammar)?;
        let names = self.names(&settings.grammar);
        self.start_with(name, settings, self.service.clone(), names)
    }

    fn start_with(
        &mut self,
        name: &Option<String>,
        settings: Settings,
        service: Arc<Service>,
        names: Arc<Mutex<Names>>,
    ) -> Result<(), Fault> {
        let Limits { streams: limit, variants: limit_on_variants, .. } = self.service.limits;
        let number = match self.streams.get(name) {
            Some(old) if old.listener.is_open() => {
                let message = "end the open utterance before setting its stream up anew";
                return Err(Fault::new(Code::UtteranceOpen, message));
            }
            Some(old) => old.number,
            None if name.is_some() && self.streams.keys().flatten().count() >= limit => {
                let message = format!("a connection can have at most {limit} named streams");
                return Err(Fault::new(Code::TooManyStreams, message));
            }
            None => 1,
        };
        if name.is_some() && !self.streams.contains_key(name) {
            let own_names = names.lock().own_count();
            Fault::need_room(STREAM_BYTES + own_names * NAME_BYTES, "another stream")?;
        }
        let has_few = self.variants_beside(name, &settings.grammar)
            < (limit_on_variants / FEW_VARIANTS).max(1);
        let mut stream = Conversation::new(service, settings, names, has_few)?;
        stream.number = number;
        self.streams.insert(name.clone(), stream);
        Ok(())
    }

    /// How many variants of a grammar the streams other than this one use.
    fn variants_beside(&self, name: &Option<String>, grammar: &str) -> usize {
        let Service { defaults, limits, .. } = &*self.service;
        let others = self.streams.iter().filter(|(other, _)| *other != name);
        let settings = others.map(|(_, it)| &it.settings).filter(|it| it.grammar == grammar);
        let mut recipes: HashSet<_> =
            settings.map(|it| it.recipe(limits).compiled_part()).collect();
        recipes.remove(&defaults.recipe(limits).compiled_part());
        recipes.len()
    }

    fn stream(&mut self, name: &Option<String>) -> Result<&mut Conversation, Fault> {
        if name.is_none() && !self.streams.contains_key(name) {
            self.start(name, self.service.defaults.clone())?;
        }
        self.streams.get_mut(name).ok_or_else(|| {
            Fault::new(Code::UnknownStream, "no stream of that name is open; send `open` first")
        })
    }

    /// Roughly the memory that [`shed`](Self::shed) would free.
    pub fn bytes(&self) -> usize {
        self.streams.values().map(Conversation::bytes).sum()
    }

    /// Frees the charts and caches, which can be built again from the tokens.
    pub fn shed(&mut self) {
        self.streams.values_mut().for_each(Conversation::shed);
    }

    /// About how many tokens must be parsed to answer an input or, with none, to end every utterance.
    pub fn tokens_to_parse(&self, input: Option<&Input>) -> usize {
        let Some(Input { action, stream, .. }) = input else {
            return self.streams.values().map(|stream| stream.listener.backlog()).sum();
        };
        let Some(stream) = self.streams.get(stream) else { return action.words() };
        let (listener, is_quiet) = (&stream.listener, stream.settings.emit == Emit::Final);
        match action {
            Action::Request(Request::Ping {} | Request::Hello { .. }) => 0,
            Action::Request(Request::Token { .. }) | Action::Word { .. } | Action::Token { .. }
                if is_quiet =>
            {
                1
            }
            _ => action.words().max(listener.backlog()),
        }
    }

    /// When silence will next end an utterance.
    pub fn deadline(&self) -> Option<Instant> {
        self.streams.values().filter_map(Conversation::deadline).min()
    }

    /// Ends the utterances whose silence has lasted. For when no input is waiting.
    pub fn end_silent(&mut self, events: &mut Vec<Event>) {
        let now = (self.clock)();
        self.each_stream(events, |stream| {
            if stream.deadline().is_some_and(|deadline| deadline <= now) {
                stream.listener.end_by(Some(EndedBy::Silence));
            }
        });
    }

    /// Ends every open utterance, as the input has ended.
    pub fn end_all(&mut self, cause: Option<EndedBy>, events: &mut Vec<Event>) {
        self.each_stream(events, |stream| {
            stream.listener.end_if_open(cause);
            stream.listener.stop_listening();
        });
    }

    fn each_stream(&mut self, events: &mut Vec<Event>, visit: impl Fn(&mut Conversation)) {
        for (name, stream) in &mut self.streams {
            visit(stream);
            let event = |body| Event { body, id: None, stream: name.clone() };
            let mut replies = Vec::new();
            stream.collect(&mut replies);
            events.extend(replies.into_iter().map(event));
        }
    }
}

/// Does what concerns one stream alone, and gives any reply beside the listener's events.
fn converse(stream: &mut Conversation, action: Action) -> Result<Option<Body>, Fault> {
    let listener = &mut stream.listener;
    match action {
        Action::Word { text, ends_line } => listener.word(&text, ends_line)?,
        Action::LostWord(fault) => {
            let error = match fault.code {
                Code::LineTooLong => speech::Error::OverlongWord,
                _ => speech::Error::UnreadableWord,
            };
            listener.lose_word(error).map_err(|_| fault)?;
        }
        Action::Junk(fault) => {
            listener.drop_junk();
            return Err(fault);
        }
        Action::Token { text, tag } => {
            listener.token(Token { tag, ..text.into() }).or_else(|it| listener.lose_word(it))?;
        }
        Action::Note(note) => stream.note(note),
        Action::LineEnd if listener.is_open() => listener.end_if_open(None),
        Action::LineEnd => {
            listener.end_if_open(None);
            stream.source = Default::default();
        }
        Action::Speech(report) => listener.hear(report)?,
        Action::Refuse(fault) => return Err(fault),
        Action::Request(request) => return answer(stream, request),
    }
    Ok(None)
}

fn answer(stream: &mut Conversation, request: Request) -> Result<Option<Body>, Fault> {
    let listener = &mut stream.listener;
    match request {
        Request::Token { text, tag, timing } => {
            listener.token(Token { tag, timing, ..text.into() })?
        }
        Request::Revoke { count } => listener.revoke(count.unwrap_or(1))?,
        Request::Hypothesis { text, alternatives } => {
            let alternatives: Vec<&str> = alternatives.iter().map(String::as_str).collect();
            listener.hypothesis(&text, &alternatives)?;
        }
        Request::Commit { position } => {
            let position = listener.commit(position)?;
            return Ok(Some(Body::Committed { utterance: stream.number, position }));
        }
        Request::Reject(link) => listener.steer(false, node_names(&link))?,
        Request::Require(link) => listener.steer(true, node_names(&link))?,
        Request::Tree { name, word } => return stream.tree(&name, word.as_deref()).map(Some),
        Request::Describe {} => return Ok(Some(Body::Described(stream.describe()))),
        Request::Forms { word } => {
            let words = describe::other_forms(stream.engine.parser.grammar(), &word);
            return Ok(Some(Body::Forms { words }));
        }
        Request::Context { area, floor } => {
            let most = stream.engine.parser.options().limits.token_bytes;
            if area.iter().chain(&floor).any(|name| name.len() > most) {
                let message = format!("a place in `context` can have at most {most} bytes");
                return Err(Fault::new(Code::BadRequest, message));
            }
            stream.settings.context = request::context(area, floor);
            listener.set_context(stream.settings.context.clone());
            return Ok(Some(Body::Context {}));
        }
        Request::End {} => listener.end(),
        Request::Expect { limit, prefix } => {
            let expected = listener.expected(limit.unwrap_or(EXPECTED_WORDS), &prefix)?;
            return Ok(Some(Body::Expected(expected.into())));
        }
        // These concern the connection, and the session has answered them.
        Request::Hello { .. }
        | Request::Ping {}
        | Request::Define { .. }
        | Request::Open(_)
        | Request::Close {} => {}
    }
    Ok(None)
}

fn node_names(link: &Link) -> [NodeName<'_>; 2] {
    [&link.parent, &link.child].map(|end| match end {
        LinkEnd::Token(index) => NodeName::Token(*index),
        LinkEnd::Node(id) => NodeName::Id(id),
    })
}
