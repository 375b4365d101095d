//! One client, from its first byte to its last event.

use std::io::{self, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use conjoin::protocol::event::{Body, EndedBy, Event};
use conjoin::protocol::fault::{Code, Fault};
use conjoin::protocol::input::{Decoder, Input};
use conjoin::protocol::json::{JsonLines, View, name_of};
use conjoin::protocol::session::{Flow, Session};
use conjoin::protocol::{Interruption, paced};
use tracing::Span;

use super::admission::Pass;
use super::link::{Link, Received};
use super::memory::Holding;
use super::outbox::Outbox;
use super::pacing::{Step, Usage};
use super::presence::{Presence, Probe};
use super::state::{GREETING_TIME, Seat, State};
use super::workers::{Lane, Turn};

/// A stranger cannot make the daemon hold more than this.
const GREETING_BYTES: usize = 16 << 10;

/// A connection keeps its pass, and so its charts, for requests that it has sent ahead, but only for
/// about this long.
const PASS_TIME: Duration = Duration::from_secs(2);

struct Connection {
    state: Arc<State>,
    span: Span,
    /// It is turned away without one.
    seat: Option<Seat>,
    link: Link,
    decoder: Decoder,
    session: Session,
    outbox: Outbox,
    /// What waits for a worker or a pass.
    postponed: Option<Task>,
    /// What is to be done once the decoder has no more.
    afterwards: Option<Task>,
    usage: Usage,
    /// With the time at which it was given.
    pass: Option<(Pass, Instant)>,
    holding: Holding,
    /// Its memory is wanted.
    must_shed: bool,
    /// When the present task began to wait.
    asked: Option<Instant>,
    connected: Instant,
    /// Only a whole word or request resets the idle timeout, so a trickle of bytes cannot.
    active: Instant,
}

/// What takes one step.
enum Task {
    Answer(Input),
    EndSilent,
    /// Ends the open utterances, and then says why if the client did not ask for it.
    Part(Option<EndedBy>, Option<Fault>),
}

/// Why a connection needs its thread no longer.
enum Pause {
    ForInput,
    ForWorker,
    /// With what its step may cost.
    ForPass(Duration),
    Finished,
}

/// Starts to serve a client. It is `admitted` if it has given the secret already.
pub fn serve(state: &Arc<State>, mut link: Link, admitted: bool) {
    let mut session = Session::new(state.service.clone(), Instant::now);
    if admitted {
        session.admit();
    }
    let view: Box<dyn View> = match link {
        Link::Lines(_) => (state.config.view)(),
        Link::Web(_) => Box::new(JsonLines),
    };
    let mut decoder = session.decoder();
    if let (Link::Lines(_), Some(encoding)) = (&link, state.config.encoding) {
        decoder.assume(encoding);
    }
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
        decoder,
        session,
        outbox: Outbox::new(view),
        postponed: None,
        afterwards: None,
        usage: Usage::new(),
        pass: None,
        holding: Holding::new(state.memory.clone()),
        must_shed: false,
        asked: None,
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
        self.asked.get_or_insert_with(Instant::now);
        let state = self.state.clone();
        state.workers.clone().ask(self.usage.lane(), move |turn| {
            self.link.socket().turn = Some(turn);
            state.threads.run(move || self.run());
        });
    }

    fn run(mut self: Box<Self>) {
        let _entered = self.span.clone().entered();
        let result = match self.seat {
            Some(_) => self.converse(),
            None => self.refuse(too_many_connections(&self.state)).map(|()| Pause::Finished),
        };
        self.link.socket().turn = None;
        match result {
            Ok(Pause::ForInput) => return self.wait(),
            Ok(Pause::ForWorker) => return self.queue(),
            Ok(Pause::ForPass(cost)) => {
                return self.state.admission.clone().ask(cost, move |pass| {
                    self.pass = Some((pass, Instant::now()));
                    self.queue();
                });
            }
            Ok(Pause::Finished) => tracing::debug!("closed"),
            Err(error) if error.kind() == ErrorKind::TimedOut => {
                return tracing::warn!("dropped a client that does not read its events");
            }
            Err(error) => tracing::debug!(%error, "lost"),
        }
        // Closing may linger, so all else is freed first.
        let link = { *self }.link;
        link.close();
    }

    fn wait(mut self: Box<Self>) {
        let (lobby, bytes) = (self.state.lobby.clone(), self.holding.bytes());
        let (socket, deadline) = (self.link.socket().descriptor(), self.link.socket().deadline);
        let resume = move |must_shed| {
            self.must_shed = must_shed;
            self.queue();
        };
        if let Err(error) = lobby.wait(socket, deadline, bytes, resume) {
            tracing::warn!(%error, "dropped a client whose socket could not be watched");
        }
    }

    fn converse(&mut self) -> io::Result<Pause> {
        let mut has_read = false;
        loop {
            if let Some(pause) = self.work()? {
                return Ok(pause);
            }
            let patience = self.patience();
            if has_read && patience.is_some_and(|patience| patience <= Instant::now()) {
                self.afterwards = Some(Task::Part(Some(EndedBy::Idle), Some(self.impatience())));
                continue;
            }
            if std::mem::replace(&mut has_read, true) {
                // Give the worker back, or an endless line or endless pings would keep it.
                (self.link.socket().turn, self.asked) = (None, None);
            }
            let deadline = patience.into_iter().chain(self.session.deadline()).min();
            self.afterwards = match self.receive(deadline)? {
                Received::Input => None,
                Received::Nothing if deadline.is_none_or(|deadline| deadline > Instant::now()) => {
                    self.asked = None;
                    return Ok(Pause::ForInput);
                }
                Received::Nothing => Some(Task::EndSilent),
                Received::Broken(fault) => Some(Task::Part(None, Some(fault))),
                Received::End => {
                    self.decoder.finish();
                    Some(Task::Part(self.link.socket().stopped.then_some(EndedBy::Shutdown), None))
                }
            };
        }
    }

    /// When the client will have been quiet for too long.
    fn patience(&self) -> Option<Instant> {
        match (self.session.is_admitted(), self.state.service.limits.idle_seconds) {
            (true, limit) => Some(self.active + Duration::from_secs(limit?.into())),
            (false, _) => Some(self.connected + GREETING_TIME),
        }
    }

    fn impatience(&self) -> Fault {
        match self.state.service.limits.idle_seconds.filter(|_| self.session.is_admitted()) {
            Some(limit) => Fault::new(Code::IdleTimeout, format!("no input for {limit} s")),
            None => Fault::new(Code::Unauthorized, "the secret did not come in time"),
        }
    }

    fn receive(&mut self, deadline: Option<Instant>) -> io::Result<Received> {
        let (socket, State { clients, workers, memory, .. }) = (self.link.socket(), &*self.state);
        socket.allowance.take_if(|_| self.session.is_admitted());
        socket.deadline = deadline;
        // Keeping the thread spares each token a hand-over, and a few threads cost nothing. But only
        // in the lobby can a connection be told to shed.
        socket.waits = clients.taken() <= workers.count
            && self.holding.bytes() < memory.limit / 16 / workers.count;
        let received = self.link.receive(&mut self.decoder);
        if self.link.socket().turn.is_none() {
            // It may have waited for this input.
            self.asked = None;
        }
        match received {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                Ok(Received::Broken(Fault::line_too_long(GREETING_BYTES)))
            }
            received => received,
        }
    }

    /// Does the tasks that are ready, unless it must pause first.
    fn work(&mut self) -> io::Result<Option<Pause>> {
        if std::mem::take(&mut self.must_shed) {
            self.shed();
        }
        while let Some(task) = self.next_task() {
            self.asked.get_or_insert_with(Instant::now);
            let turn = match self.take_turn(&task) {
                Ok(turn) => turn,
                Err(pause) => {
                    self.postponed = Some(task);
                    if self.pass.is_none() {
                        self.rest();
                    }
                    return Ok(Some(pause));
                }
            };
            if !self.step(task, turn)? {
                return Ok(Some(Pause::Finished));
            }
        }
        self.rest();
        Ok(None)
    }

    fn next_task(&mut self) -> Option<Task> {
        (self.postponed.take())
            .or_else(|| self.decoder.next().map(Task::Answer))
            .or_else(|| self.afterwards.take())
    }

    /// A worker for a task, with a pass if it may be long. Otherwise what to wait for.
    fn take_turn(&mut self, task: &Task) -> Result<Turn, Pause> {
        let tokens = self.session.tokens_to_parse(match task {
            Task::Answer(input) => Some(input),
            _ => None,
        });
        if self.pass.is_none()
            && let Some(cost) = self.usage.long_cost(tokens)
        {
            let pass = self.state.admission.try_take().ok_or(Pause::ForPass(cost))?;
            self.pass = Some((pass, Instant::now()));
        }
        let given = self.link.socket().turn.take();
        given.or_else(|| self.state.workers.try_take(self.usage.lane())).ok_or(Pause::ForWorker)
    }

    /// Does a task and sends its events. Says whether the connection goes on.
    fn step(&mut self, task: Task, turn: Turn) -> io::Result<bool> {
        let asked = self.asked.take().unwrap_or_else(Instant::now);
        let probe = match self.link {
            Link::Lines(_) => Probe::Opening(self.outbox.unwritten_opening()),
            Link::Web(_) => Probe::Pong,
        };
        let presence = Presence::new(self.link.socket().shared().clone(), probe, asked);
        let (pass, given) = self.pass.take().unzip();
        let step = Rc::new(Step::begin(&self.state, presence, turn, pass));
        let is_overdue = self.state.overdue.load(Ordering::Relaxed);
        let result = match is_overdue {
            true => Err(Box::new(Interruption::Abandoned) as _),
            false => {
                catch_unwind(AssertUnwindSafe(|| paced(step.clone(), || self.carry_out(task))))
            }
        };
        self.outbox.note_written(step.presence.written());
        let (cost, pass) = step.end();
        drop(step);
        self.usage.add(cost);
        self.pass = pass.map(|pass| (pass, given.unwrap_or_else(Instant::now)));
        self.pass.take_if(|(_, given)| given.elapsed() > PASS_TIME);
        let goes_on = match result {
            Ok(goes_on) => goes_on?,
            Err(payload) if payload.is::<Interruption>() => return Err(self.abandon()),
            Err(panic) => resume_unwind(panic),
        };
        self.holding.set(self.session.bytes());
        self.state.metrics.count_step(asked.elapsed());
        if self.outbox.may_block(self.link.socket()) {
            self.rest();
        }
        self.outbox.send(&mut self.link, !goes_on)?;
        if self.usage.lane() != Lane::Quick && self.state.workers.has_quick_steps() {
            // A client with requests queued up can wait, so others get the core first.
            std::thread::yield_now();
        }
        Ok(goes_on)
    }

    fn carry_out(&mut self, task: Task) -> io::Result<bool> {
        let (mut events, mut goes_on) = (Vec::new(), true);
        match task {
            Task::Answer(input) => {
                match self.session.handle(input, &mut events) {
                    Flow::Continue => {}
                    Flow::Switch(format) => self.decoder.switch(format),
                    Flow::Close => goes_on = false,
                }
                self.active = Instant::now();
            }
            Task::EndSilent => self.session.end_silent(&mut events),
            Task::Part(cause, fault) => {
                self.session.end_all(cause, &mut events);
                events.extend(fault.map(Event::from));
                goes_on = false;
            }
        }
        events.into_iter().try_for_each(|event| self.post(&event)).map(|()| goes_on)
    }

    /// Says why a step was left unfinished, to the client too if it is still there.
    fn abandon(&mut self) -> io::Error {
        if !self.state.overdue.load(Ordering::Relaxed) {
            self.state.metrics.count_abandoned();
            return io::Error::other("the client has gone");
        }
        self.pass = None;
        let message = "the daemon is stopping, and had no more time for this connection";
        let refused = self.refuse(Fault::new(Code::ShutdownTimeout, message));
        refused.err().unwrap_or_else(|| io::Error::other(message))
    }

    /// Before a wait that may be long: gives up the pass, and what others need of its memory.
    fn rest(&mut self) {
        if self.holding.bytes() > 0 && self.holding.is_too_much() {
            self.shed();
        }
        self.pass = None;
        self.state.relieve_memory();
    }

    fn shed(&mut self) {
        self.session.shed();
        self.holding.set(0);
        self.state.metrics.count_shed();
    }

    fn refuse(&mut self, fault: Fault) -> io::Result<()> {
        self.post(&fault.into())?;
        self.outbox.send(&mut self.link, true)
    }

    fn post(&mut self, event: &Event) -> io::Result<()> {
        self.state.metrics.count_event(event);
        log(event);
        self.outbox.add(event)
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
