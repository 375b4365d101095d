//! Finds out, in the middle of a step, whether its client has gone.
//!
//! Over TCP a client that has closed looks like one that has only finished sending and still waits for
//! its answers. Only writing tells them apart, since the first then resets the connection.

use std::cell::Cell;
use std::os::fd::OwnedFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::SendFlags;

/// The wait before the first probe. Each later wait is twice the one before.
const FIRST_WAIT: Duration = Duration::from_millis(20);

/// The peer has finished sending. Other systems do not say so while input is unread.
#[cfg(target_os = "linux")]
const FINISHED: PollFlags = PollFlags::RDHUP;
#[cfg(not(target_os = "linux"))]
const FINISHED: PollFlags = PollFlags::empty();

/// What can be written without changing what a client reads.
#[derive(Clone, Copy)]
pub enum Probe {
    /// The next event starts with these bytes, which go ahead of it one by one.
    Opening(&'static [u8]),
    /// A WebSocket may get a pong that it did not ask for.
    Pong,
}

pub struct Presence {
    socket: Arc<OwnedFd>,
    probe: Probe,
    /// When to probe next, and the wait that leads there.
    due: Cell<(Instant, Duration)>,
    /// How many bytes of the opening have been written.
    written: Cell<usize>,
}

impl Presence {
    /// For a request that has waited `since` then.
    pub fn new(socket: Arc<OwnedFd>, probe: Probe, since: Instant) -> Self {
        Self { socket, probe, due: (since + FIRST_WAIT, FIRST_WAIT).into(), written: 0.into() }
    }

    pub fn written(&self) -> usize {
        self.written.get()
    }

    pub fn is_gone(&self) -> bool {
        let mut watched = [PollFd::new(&self.socket, FINISHED)];
        let _ = poll(&mut watched, Some(&Timespec::default()));
        let (happened, (due, wait)) = (watched[0].revents(), self.due.get());
        if happened.intersects(FINISHED) && due <= Instant::now() {
            self.due.set((Instant::now() + 2 * wait, 2 * wait));
            self.write_probe();
        }
        happened.intersects(PollFlags::HUP | PollFlags::ERR)
    }

    fn write_probe(&self) {
        let send = |bytes: &[u8]| rustix::net::send(&self.socket, bytes, SendFlags::DONTWAIT);
        match self.probe {
            // Only a socket with room to spare is sure to take the whole frame.
            Probe::Pong if super::socket::is_writable(&self.socket) => _ = send(&[0x8a, 0]),
            Probe::Pong => {}
            Probe::Opening(bytes) => {
                let next = bytes.get(self.written()..=self.written());
                self.written.set(self.written() + next.and_then(|it| send(it).ok()).unwrap_or(0));
            }
        }
    }
}
