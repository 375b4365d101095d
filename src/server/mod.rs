//! The daemon: connections wait in a lobby, and a bounded number of them are at work.

mod admission;
mod connection;
mod http;
mod link;
mod listener;
mod lobby;
pub mod memory;
mod metrics;
mod outbox;
mod pacing;
mod playground;
mod presence;
pub mod signals;
mod socket;
mod state;
mod threads;
mod workers;

use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use conjoin::protocol::session::{Edition, Service};
use rustix::net::SendFlags;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use signal_hook::consts::SIGHUP;
use signal_hook::iterator::Signals;
use tungstenite::http::StatusCode;

use self::admission::Admission;
use self::link::Link;
pub use self::listener::{Address, Listener};
use self::lobby::Lobby;
use self::memory::Memory;
use self::metrics::Metrics;
pub use self::playground::Desk;
use self::signals::{Stop, Wake};
use self::socket::Socket;
pub use self::state::Config;
use self::state::{Seats, State};
pub use self::threads::STACK_BYTES;
use self::threads::Threads;
use self::workers::Workers;

/// Sockets beyond the limit on clients, so that a full daemon can still answer HTTP and say why.
const SPARE_SOCKETS: usize = 64;

/// How long busy connections have to tell their clients that the time to finish has run out.
const FAREWELL_TIME: Duration = Duration::from_secs(2);

/// What a listener speaks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    Lines,
    Http,
}

pub struct Server {
    state: Arc<State>,
}

impl Server {
    /// Takes over the signals. On SIGHUP, `load` is asked for each grammar by its name.
    pub fn new(
        service: Service,
        config: Config,
        load: impl Fn(&str) -> Result<Edition, String> + Send + 'static,
    ) -> io::Result<Self> {
        let clients = service.limits.connections.unwrap_or(usize::MAX);
        let sockets = clients.saturating_add(SPARE_SOCKETS);
        allow_open_files(sockets as u64);
        let stop = Stop::on_signals()?;
        let (workers, memory) = (Workers::new(config.workers), Memory::new(config.memory_bytes));
        if !memory.is_plentiful() {
            let (resident, limit) = (memory.resident(), memory.limit);
            tracing::warn!(resident, limit, "the grammars take over half of --max-memory-bytes");
        }
        let state = Arc::new(State {
            service: Arc::new(service),
            admission: Admission::new(workers.slow_count, memory.clone()),
            compiler: Workers::new(1),
            workers,
            memory,
            config,
            metrics: Metrics::default(),
            threads: Threads::default(),
            lobby: Lobby::open(stop.clone())?,
            stop,
            overdue: AtomicBool::new(false),
            sockets: Seats::new(sockets),
            clients: Seats::new(clients),
        });
        let (mut hangups, shared) = (Signals::new([SIGHUP])?, state.clone());
        let reloader = thread::Builder::new().stack_size(STACK_BYTES);
        reloader.spawn(move || hangups.forever().for_each(|_| reload(&shared, &load)))?;
        Ok(Self { state })
    }

    /// Serves until a signal comes and the connections have finished. Says whether they all did
    /// so in time.
    pub fn run(self, listeners: Vec<(Listener, Scheme)>) -> bool {
        let state = &self.state;
        thread::scope(|scope| {
            for (listener, scheme) in listeners {
                scope.spawn(move || accept(state, &listener, scheme));
            }
        });
        tracing::info!(connections = state.clients.taken(), "stopping");
        state.sockets.wait_until_empty(state.config.shutdown_timeout);
        let connections = state.clients.taken();
        if connections == 0 {
            tracing::info!("stopped");
        } else {
            state.overdue.store(true, Ordering::Relaxed);
            state.sockets.wait_until_empty(FAREWELL_TIME);
            tracing::warn!(connections, "stopped before all had finished");
        }
        connections == 0
    }
}

/// Raises the soft limit on open files, which is often too low for the limit on connections.
fn allow_open_files(sockets: u64) {
    let wanted = sockets.saturating_add(64);
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return };
    let allowed = wanted.min(maximum.unwrap_or(u64::MAX)).max(current);
    let raised = setrlimit(Resource::Nofile, Rlimit { current: Some(allowed), maximum });
    if raised.is_err() || allowed < wanted {
        tracing::warn!(wanted, "the limit on open files is too low for --max-connections");
    }
}

fn reload(state: &State, load: &impl Fn(&str) -> Result<Edition, String>) {
    for grammar in state.service.catalogue.names() {
        let loaded = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| load(&grammar)));
        match loaded.unwrap_or_else(|_| Err("a fault in the reader".to_owned())) {
            Ok(edition) => {
                state.service.catalogue.publish(&grammar, edition);
                state.metrics.count_reload("ok");
                tracing::info!(grammar, "reloaded");
            }
            Err(error) => {
                state.metrics.count_reload("failed");
                tracing::error!(grammar, error, "not reloaded; the old grammar goes on serving");
            }
        }
    }
}

fn accept(state: &Arc<State>, listener: &Listener, scheme: Scheme) {
    let next = || listener.accept().and_then(|(socket, peer)| start(state, socket, &peer, scheme));
    loop {
        let result = match state.stop.wait(listener, None) {
            Ok(Wake::Stop) => break,
            waited => waited.and_then(|_| next()),
        };
        if let Err(error) = result
            && !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::ConnectionAborted)
        {
            tracing::warn!(%error, "could not accept a connection");
            // Files have run out, and trying again at once would only spin.
            thread::sleep(Duration::from_millis(100));
        }
    }
    // Connections that arrived just before the signal are still served.
    let _ = (0..state.sockets.limit).try_for_each(|_| next());
}

fn start(state: &Arc<State>, socket: OwnedFd, peer: &str, scheme: Scheme) -> io::Result<()> {
    let Some(seat) = state.sockets.take() else { return turn_away(state, &socket, scheme) };
    let socket = Socket::new(socket, seat, state.stop.clone(), state.config.write_timeout)?;
    let (shared, span) = (state.clone(), tracing::warn_span!("connection", peer));
    match scheme {
        Scheme::Lines => span.in_scope(|| connection::serve(state, Link::Lines(socket), false)),
        Scheme::Http => state.threads.run(move || {
            let _entered = span.enter();
            http::serve(&shared, socket).unwrap_or_else(|error| tracing::debug!(%error, "lost"));
        }),
    }
    Ok(())
}

/// Refuses a connection for which there is not even a spare socket, without waiting for it.
fn turn_away(state: &State, socket: &OwnedFd, scheme: Scheme) -> io::Result<()> {
    let event = connection::too_many_connections(state).into();
    state.metrics.count_event(&event);
    let mut bytes = Vec::new();
    match scheme {
        Scheme::Lines => (state.config.view)().write(&event, &mut bytes)?,
        Scheme::Http => {
            bytes = http::Page::refusal((StatusCode::SERVICE_UNAVAILABLE, "too many connections"))
                .response(true);
        }
    }
    let _ = rustix::net::send(socket, &bytes, SendFlags::DONTWAIT);
    Ok(())
}
