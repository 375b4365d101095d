//! Where connections wait for input, with no thread of their own.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

use mio::unix::SourceFd;
use mio::{Events, Interest, Poll, Registry, Token, Waker};
use parking_lot::Mutex;

use super::signals::Stop;

/// Wakes the watcher to look at the deadlines and the signals.
const BELL: Token = Token(0);

/// The most guests that are roused at once, so that they do not crowd out requests.
const ROUSED_AT_ONCE: usize = 32;

struct Guest {
    /// It stays open, since `resume` owns it.
    socket: RawFd,
    deadline: Option<Instant>,
    came: Instant,
    /// The memory that it could shed.
    bytes: usize,
    /// It is told whether to shed.
    resume: Box<dyn FnOnce(bool) + Send>,
}

#[derive(Default)]
struct Guests {
    by_token: HashMap<Token, Guest>,
    deadlines: BTreeSet<(Instant, Token)>,
    admitted: usize,
    /// When the watcher will next wake by itself.
    alarm: Option<Instant>,
    is_closed: bool,
}

pub struct Lobby {
    registry: Registry,
    bell: Waker,
    guests: Mutex<Guests>,
}

impl Lobby {
    /// Starts the thread that watches it until the daemon stops.
    pub fn open(stop: Stop) -> io::Result<Arc<Self>> {
        let poll = Poll::new()?;
        let registry = poll.registry().try_clone()?;
        registry.register(&mut SourceFd(&stop.as_fd().as_raw_fd()), BELL, Interest::READABLE)?;
        let bell = Waker::new(&registry, BELL)?;
        let lobby = Arc::new(Self { registry, bell, guests: Mutex::default() });
        let watched = lobby.clone();
        std::thread::Builder::new().spawn(move || watched.watch(poll, &stop))?;
        Ok(lobby)
    }

    /// Calls `resume`, which owns `socket` and must not block, once there is input, the deadline
    /// has passed or the daemon stops, or with `true` when its `bytes` are wanted.
    pub fn wait(
        &self,
        socket: RawFd,
        deadline: Option<Instant>,
        bytes: usize,
        resume: impl FnOnce(bool) + Send + 'static,
    ) -> io::Result<()> {
        let mut guests = self.guests.lock();
        if guests.is_closed {
            drop(guests);
            resume(false);
            return Ok(());
        }
        guests.admitted += 1;
        let token = Token(guests.admitted);
        self.registry.register(&mut SourceFd(&socket), token, Interest::READABLE)?;
        let (came, resume) = (Instant::now(), Box::new(resume));
        guests.by_token.insert(token, Guest { socket, deadline, came, bytes, resume });
        guests.deadlines.extend(deadline.map(|deadline| (deadline, token)));
        if deadline.is_some_and(|deadline| guests.alarm.is_none_or(|alarm| deadline < alarm)) {
            guests.alarm = deadline;
            self.bell.wake()?;
        }
        Ok(())
    }

    /// Has the largest of the guests shed that are `wanted`, by their bytes and how long they have waited.
    pub fn rouse(&self, wanted: impl Fn(usize, Duration) -> bool) {
        let (mut guests, now) = (self.guests.lock(), Instant::now());
        let found = guests.by_token.iter().filter(|(_, it)| wanted(it.bytes, now - it.came));
        let mut found: Vec<_> = found.map(|(&token, it)| (Reverse(it.bytes), token)).collect();
        found.sort_unstable();
        found.truncate(ROUSED_AT_ONCE);
        let roused: Vec<_> = found.into_iter().filter_map(|it| guests.remove(it.1)).collect();
        drop(guests);
        roused.into_iter().for_each(|guest| self.dismiss(guest, true));
    }

    fn dismiss(&self, guest: Guest, must_shed: bool) {
        let _ = self.registry.deregister(&mut SourceFd(&guest.socket));
        (guest.resume)(must_shed);
    }

    fn watch(&self, mut poll: Poll, stop: &Stop) {
        let (mut events, mut due) = (Events::with_capacity(256), Vec::new());
        loop {
            let (mut guests, now) = (self.guests.lock(), Instant::now());
            due.extend(events.iter().filter_map(|event| guests.remove(event.token())));
            while let Some(&(_, token)) = guests.deadlines.first().filter(|first| first.0 <= now) {
                due.extend(guests.remove(token));
            }
            // An early alarm is left set: it is harmless, and most connections soon wait again.
            let next = guests.deadlines.first().map(|first| first.0);
            guests.alarm = next.into_iter().chain(guests.alarm.filter(|&alarm| alarm > now)).min();
            guests.is_closed = stop.is_asked();
            let (alarm, is_closed) = (guests.alarm, guests.is_closed);
            if is_closed {
                due.extend(guests.by_token.drain().map(|(_, guest)| guest));
            }
            drop(guests);
            due.drain(..).for_each(|guest| self.dismiss(guest, false));
            if is_closed {
                return;
            }
            let left = alarm.map(|alarm| alarm.saturating_duration_since(Instant::now()));
            if let Err(error) = poll.poll(&mut events, left)
                && error.kind() != ErrorKind::Interrupted
            {
                tracing::error!(%error, "could not wait for input");
            }
        }
    }
}

impl Guests {
    fn remove(&mut self, token: Token) -> Option<Guest> {
        let guest = self.by_token.remove(&token)?;
        guest.deadline.inspect(|&deadline| _ = self.deadlines.remove(&(deadline, token)));
        Some(guest)
    }
}
