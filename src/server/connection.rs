//! One client, from its first byte to its last event.

use std::io::{self, ErrorKind};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::link::{Link, Received};
use super::state::{GREETING_TIME, State};
use super::workers::Client;
use crate::protocol::event::{Body, EndedBy, Event};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::input::Decoder;
use crate::protocol::json::{JsonLines, View, name_of};
use crate::protocol::session::{Flow, Session};

/// A buffer that one large event has grown past this is not kept.
const KEPT_BYTES: usize = 64 << 10;

/// A stranger cannot make the daemon hold more than this.
const GREETING_BYTES: usize = 16 << 10;

struct Connection<'a> {
    state: &'a State,
    link: Link,
    session: Session,
    worker: Rc<Client>,
    view: Box<dyn View>,
    events: Vec<Event>,
    bytes: Vec<u8>,
}

/// Serves a client. It is `admitted` if it has given the secret already.
pub fn serve(state: &State, link: Link, admitted: bool) {
    let worker = Rc::new(Client::new(state.workers.clone()));
    let pacer = worker.clone();
    let mut session = Session::new(state.service.clone()).paced(move || pacer.give_way());
    if admitted {
        session.admit();
    }
    let view = match link {
        Link::Lines(_) => (state.config.view)(),
        Link::Web(_) => Box::new(JsonLines),
    };
    let mut connection =
        Connection { state, link, session, worker, view, events: Vec::new(), bytes: Vec::new() };
    let result = match state.clients.take() {
        Some(_seat) => {
            state.metrics.count_connection();
            tracing::debug!("connected");
            connection.converse()
        }
        None => connection.refuse(too_many_connections(state)),
    };
    match result {
        Ok(()) => tracing::debug!("closed"),
        Err(error) if error.kind() == ErrorKind::TimedOut => {
            return tracing::warn!("dropped a client that does not read its events");
        }
        Err(error) => tracing::debug!(%error, "lost"),
    }
    connection.link.close();
}

pub fn too_many_connections(state: &State) -> Fault {
    let message = format!("the daemon serves at most {} connections", state.clients.limit);
    Fault::new(Code::TooManyConnections, message)
}

impl Connection<'_> {
    fn converse(&mut self) -> io::Result<()> {
        let mut decoder = self.session.decoder();
        let idle_seconds = self.state.service.limits.idle_seconds;
        let connected = Instant::now();
        // Only whole words and requests count, so that a trickle of bytes holds no seat for ever.
        let mut active = connected;
        self.link.socket().allowance = Some(GREETING_BYTES);
        loop {
            if self.session.is_admitted() {
                self.link.socket().allowance = None;
            }
            let patience = match self.session.is_admitted() {
                true => idle_seconds.map(|seconds| active + Duration::from_secs(seconds.into())),
                false => Some(connected + GREETING_TIME),
            };
            self.link.socket().deadline = patience.into_iter().chain(self.session.deadline()).min();
            let received = self.link.receive(&mut decoder)?;
            if matches!(received, Received::End) {
                decoder.finish();
            }
            let Some(answered) = self.answer(&mut decoder)? else { return Ok(()) };
            match received {
                Received::Input if answered > 0 => {
                    active = Instant::now();
                    continue;
                }
                Received::Input => {}
                Received::Nothing => self.step(Session::end_silent)?,
                Received::Broken(fault) => return self.part(None, Some(fault)),
                Received::End => {
                    let cause = self.link.socket().stopped.then_some(EndedBy::Shutdown);
                    return self.part(cause, None);
                }
            }
            if patience.is_some_and(|patience| patience <= Instant::now()) {
                let fault = match idle_seconds.filter(|_| self.session.is_admitted()) {
                    Some(limit) => Fault::new(Code::IdleTimeout, format!("no input for {limit} s")),
                    None => Fault::new(Code::Unauthorized, "the secret did not come in time"),
                };
                return self.part(Some(EndedBy::Idle), Some(fault));
            }
        }
    }

    /// Answers the inputs that are whole and counts them, unless one closes the connection.
    fn answer(&mut self, decoder: &mut Decoder) -> io::Result<Option<usize>> {
        let mut answered = 0;
        while let Some(input) = decoder.next() {
            match self.step(|session, events| session.handle(input, events))? {
                Flow::Continue => {}
                Flow::Switch(format) => decoder.switch(format),
                Flow::Close => return Ok(None),
            }
            answered += 1;
        }
        Ok(Some(answered))
    }

    /// Ends the open utterances, and then says why if the client did not ask for it.
    fn part(&mut self, cause: Option<EndedBy>, fault: Option<Fault>) -> io::Result<()> {
        self.step(|session, events| session.end_all(cause, events))?;
        fault.map_or(Ok(()), |fault| self.refuse(fault))
    }

    fn refuse(&mut self, fault: Fault) -> io::Result<()> {
        self.events.push(fault.into());
        self.send()
    }

    fn step<T>(&mut self, step: impl FnOnce(&mut Session, &mut Vec<Event>) -> T) -> io::Result<T> {
        let began = Instant::now();
        let result = self.worker.work(|| step(&mut self.session, &mut self.events));
        self.state.metrics.count_step(began.elapsed());
        self.send().map(|()| result)
    }

    fn send(&mut self) -> io::Result<()> {
        for event in self.events.drain(..) {
            self.state.metrics.count_event(&event);
            log(&event);
            self.view.write(&event, &mut self.bytes)?;
            self.view.finish(&mut self.bytes)?;
            self.link.send(&self.bytes)?;
            self.bytes.clear();
            self.bytes.shrink_to(KEPT_BYTES);
        }
        Ok(())
    }
}

/// What users said, and the messages that may quote it, are logged only at the level `trace`.
fn log(event: &Event) {
    match &event.body {
        Body::Final(end) => {
            let (status, tokens) = (end.status, &end.snapshot.tokens);
            tracing::debug!(
                utterance = end.utterance,
                status = name_of(status),
                length = tokens.len(),
                "final"
            );
            tracing::trace!(utterance = end.utterance, ?tokens, "words");
        }
        Body::Error(Fault {
            code: code @ (Code::Unauthorized | Code::TooManyConnections), ..
        }) => {
            tracing::warn!(code = name_of(code), "turned a client away");
        }
        Body::Error(fault) => {
            tracing::debug!(code = name_of(fault.code), "refused input");
            tracing::trace!(reason = ?fault.message, "refused input");
        }
        _ => {}
    }
}
