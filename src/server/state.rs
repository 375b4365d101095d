//! What the daemon's threads share.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use conjoin::protocol::json::View;
use conjoin::protocol::session::Service;
use parking_lot::{Condvar, Mutex};

use super::admission::Admission;
use super::lobby::Lobby;
use super::memory::{Memory, SMALL_BYTES};
use super::metrics::Metrics;
use super::playground::Desk;
use super::signals::Stop;
use super::threads::Threads;
use super::workers::Workers;

/// How long a client has to give the secret, or to send the head of an HTTP request.
pub const GREETING_TIME: Duration = Duration::from_secs(10);

/// A connection that has been quiet for longer than this needs its charts less than others do.
const PAUSE_IN_SPEECH: Duration = Duration::from_secs(2);

pub struct Config {
    pub workers: usize,
    pub memory_bytes: usize,
    /// That of lines on a socket, if it is not UTF-8.
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// How long a client may leave its events unread once its socket is full.
    pub write_timeout: Duration,
    /// How long open utterances have to finish after a signal.
    pub shutdown_timeout: Duration,
    pub allowed_origins: Vec<String>,
    pub allowed_hosts: Vec<String>,
    /// Only for `conjoin playground`.
    pub desk: Option<Desk>,
    pub view: Box<dyn Fn() -> Box<dyn View> + Send + Sync>,
}

pub struct State {
    pub service: Arc<Service>,
    pub config: Config,
    pub workers: Arc<Workers>,
    /// One turn, for work that has no checkpoints, such as compiling. It would keep a worker too long.
    pub compiler: Arc<Workers>,
    pub admission: Arc<Admission>,
    pub threads: Threads,
    pub lobby: Arc<Lobby>,
    pub memory: Arc<Memory>,
    pub metrics: Metrics,
    pub stop: Stop,
    /// The time to finish after a signal has run out.
    pub overdue: AtomicBool,
    /// Open sockets: of clients, of HTTP requests, and of refused connections.
    pub sockets: Arc<Seats>,
    pub clients: Arc<Seats>,
}

impl State {
    /// If memory is wanted, frees what idle connections and the grammars' caches hold.
    pub fn relieve_memory(self: &Arc<Self>) {
        if !self.memory.needs_sweep() {
            return;
        }
        let state = self.clone();
        self.threads.run(move || {
            let is_short = state.memory.is_short();
            if is_short {
                state.service.catalogue.shed(state.memory.limit / 8);
            }
            state.lobby.rouse(|bytes, waited| match bytes >= SMALL_BYTES {
                true => is_short || waited > PAUSE_IN_SPEECH,
                // Even one that holds nothing may keep an old shared cache alive.
                false => is_short && waited > 5 * PAUSE_IN_SPEECH,
            });
        });
    }
}

/// Counts something of which there may be only so many.
pub struct Seats {
    pub limit: usize,
    taken: Mutex<usize>,
    emptied: Condvar,
}

/// Is given up when dropped.
pub struct Seat(Arc<Seats>);

impl Seats {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, taken: Mutex::new(0), emptied: Condvar::new() })
    }

    pub fn take(self: &Arc<Self>) -> Option<Seat> {
        let mut taken = self.taken.lock();
        (*taken < self.limit).then(|| {
            *taken += 1;
            Seat(self.clone())
        })
    }

    pub fn taken(&self) -> usize {
        *self.taken.lock()
    }

    pub fn wait_until_empty(&self, timeout: Duration) {
        self.emptied.wait_while_for(&mut self.taken.lock(), |taken| *taken > 0, timeout);
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let mut taken = self.0.taken.lock();
        *taken -= 1;
        if *taken == 0 {
            self.0.emptied.notify_all();
        }
    }
}
