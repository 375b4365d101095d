//! One client, from its first byte to its last event.

use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use conjoin::protocol::event::{Body, EndedBy, Event};
use conjoin::protocol::fault::{Code, Fault};
use conjoin::protocol::input::Decoder;
use conjoin::protocol::json::{JsonLines, View, name_of};
use conjoin::protocol::session::{Flow, Session};
use tracing::Span;

use super::link::{Link, Received};
use super::memory::Holding;
use super::state::{GREETING_TIME, Seat, State};
use super::workers::Client;

/// A buffer that one large event has grown past this is not kept.
const KEPT_BYTES: usize = 64 << 10;

/// A stranger cannot make the daemon hold more than this.
const GREETING_BYTES: usize = 16 << 10;

struct Connection {
    state: Arc<State>,
    span: Span,
    /// It is turned away without one.
    seat: Option<Seat>,
    link: Link,
    decoder: Decoder,
    session: Session,
    worker: Arc<Client>,
    holding: Holding,
    /// It has taken a step since it was last given a thread.
    has_had_turn: bool,
    view: Box<dyn View>,
    events: Vec<Event>,
    bytes: Vec<u8>,
    connected: Instant,
    /// Only a whole word or request resets the idle timeout, so a trickle of bytes cannot.
    active: Instant,
}

/// Why a connection needs its thread no longer.
enum Pause {
    ForInput,
    Finished,
}

/// Starts to serve a client. It is `admitted` if it has given the secret already.
pub fn serve(state: &Arc<State>, mut link: Link, admitted: bool) {
    let worker = Arc::new(Client::new(state.workers.clone()));
    let (pacer, shared) = (worker.clone(), state.clone());
    let mut session = Session::new(state.service.clone(), Instant::now).paced(move || {
        if shared.overdue.load(Ordering::Relaxed) {
            // Leaves a long step without reporting a panic. `step` catches it.
            resume_unwind(Box::new(()));
        }
        pacer.give_way(|| shared.memory.is_short());
    });
    if admitted {
        session.admit();
    }
    let view = match link {
        Link::Lines(_) => (state.config.view)(),
        Link::Web(_) => Box::new(JsonLines),
    };
    link.socket().allowance = Some(GREETING_BYTES);
    let seat = state.clients.take().inspect(|_| {
        state.metrics.count_connection();
        tracing::debug!("connected");
    });
    let connection = Connection {
        state: state.clone(),
        span: Span::current(),
        seat,
        link,
        decoder: session.decoder(),
        session,
        worker,
        holding: Holding::new(state.memory.clone()),
        has_had_turn: false,
        view,
        events: Vec::new(),
        bytes: Vec::new(),
        connected: Instant::now(),
        active: Instant::now(),
    };
    Box::new(connection).queue();
}

pub fn too_many_connections(state: &State) -> Fault {
    let message = format!("the daemon serves at most {} connections", state.clients.limit);
    Fault::new(Code::TooManyConnections, message)
}

impl Connection {
    /// A connection gets a thread only once it has a worker, so threads stay few.
    fn queue(mut self: Box<Self>) {
        let state = self.state.clone();
        state.workers.clone().ask(move |turn| {
            (self.link.socket().turn, self.has_had_turn) = (Some(turn), false);
            state.threads.run(move || self.run());
        });
    }

    fn run(mut self: Box<Self>) {
        let _entered = self.span.clone().entered();
        let result = match self.seat {
            Some(_) => self.converse(),
            None => self.refuse(too_many_connections(&self.state)),
        };
        match result {
            Ok(Pause::ForInput) => return self.wait(),
            Ok(Pause::Finished) => tracing::debug!("closed"),
            Err(error) if error.kind() == ErrorKind::TimedOut => {
                return tracing::warn!("dropped a client that does not read its events");
            }
            Err(error) => tracing::debug!(%error, "lost"),
        }
        self.seat = None;
        self.link.close();
    }

    fn wait(mut self: Box<Self>) {
        let (lobby, socket) = (self.state.lobby.clone(), self.link.socket());
        if let Err(error) = lobby.wait(socket.descriptor(), socket.deadline, move || self.queue()) {
            tracing::warn!(%error, "dropped a client whose socket could not be watched");
        }
    }

    fn converse(&mut self) -> io::Result<Pause> {
        let idle_seconds = self.state.service.limits.idle_seconds;
        loop {
            let patience = match self.session.is_admitted() {
                true => {
                    idle_seconds.map(|seconds| self.active + Duration::from_secs(seconds.into()))
                }
                false => Some(self.connected + GREETING_TIME),
            };
            let deadline = patience.into_iter().chain(self.session.deadline()).min();
            let socket = self.link.socket();
            socket.allowance.take_if(|_| self.session.is_admitted());
            socket.deadline = deadline;
            // Keeping the thread spares each token a hand-over, and a few threads cost nothing.
            socket.waits = self.state.clients.taken() <= self.state.workers.count;
            let received = match self.link.receive(&mut self.decoder) {
                Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                    Received::Broken(Fault::line_too_long(GREETING_BYTES))
                }
                received => received?,
            };
            if matches!(received, Received::End) {
                self.decoder.finish();
            }
            let Some(answered) = self.answer()? else { return Ok(Pause::Finished) };
            match received {
                Received::Input if answered > 0 => {
                    self.active = Instant::now();
                    continue;
                }
                // Give the worker back, or an endless line or endless pings would keep it.
                Received::Input => self.link.socket().turn = None,
                Received::Nothing if deadline.is_none_or(|deadline| deadline > Instant::now()) => {
                    return Ok(Pause::ForInput);
                }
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
    fn answer(&mut self) -> io::Result<Option<usize>> {
        let mut answered = 0;
        while let Some(input) = self.decoder.next() {
            match self.step(|session, events| session.handle(input, events))? {
                Flow::Continue => {}
                Flow::Switch(format) => self.decoder.switch(format),
                Flow::Close => return Ok(None),
            }
            answered += 1;
        }
        Ok(Some(answered))
    }

    /// Ends the open utterances, and then says why if the client did not ask for it.
    fn part(&mut self, cause: Option<EndedBy>, fault: Option<Fault>) -> io::Result<Pause> {
        self.step(|session, events| session.end_all(cause, events))?;
        fault.map_or(Ok(Pause::Finished), |fault| self.refuse(fault))
    }

    fn refuse(&mut self, fault: Fault) -> io::Result<Pause> {
        self.events.push(fault.into());
        self.send().map(|()| Pause::Finished)
    }

    fn step<T>(&mut self, step: impl FnOnce(&mut Session, &mut Vec<Event>) -> T) -> io::Result<T> {
        let mut turn = self.link.socket().turn.take();
        if std::mem::replace(&mut self.has_had_turn, true) && turn.take().is_some() {
            // A client with requests queued up can wait, so others get the worker and the core first.
            std::thread::yield_now();
        }
        let began = turn.as_ref().map_or_else(Instant::now, |turn| turn.asked);
        let (result, turn) = self.worker.work(turn, || {
            catch_unwind(AssertUnwindSafe(|| step(&mut self.session, &mut self.events)))
        });
        if self.state.overdue.load(Ordering::Relaxed) {
            self.events.clear();
            let message = "the daemon is stopping, and had no more time for this connection";
            self.refuse(Fault::new(Code::ShutdownTimeout, message))?;
            return Err(io::Error::other(message));
        }
        let result = result.unwrap_or_else(|panic| resume_unwind(panic));
        if !self.holding.may_keep(self.session.chart_bytes()) {
            self.session.drop_charts();
        }
        self.link.socket().turn = turn;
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
