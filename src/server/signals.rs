//! Signals, and waiting for input in a way that they interrupt.

use std::io::{self, PipeReader};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use signal_hook::consts::SIGTERM;
use signal_hook::iterator::Signals;

/// Says when Ctrl-C or SIGTERM has asked the process to finish.
#[derive(Clone)]
pub struct Stop {
    asked: Arc<AtomicBool>,
    /// Its other end is closed to wake every waiting thread at once.
    pipe: Arc<PipeReader>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wake {
    Readable,
    Deadline,
    Stop,
}

impl Stop {
    /// Takes over both signals. A second one ends the process at once.
    pub fn on_signals() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let stop = Self { asked: Arc::default(), pipe: Arc::new(reader) };
        let (asked, writer) = (stop.asked.clone(), Mutex::new(Some(writer)));
        let ask = Arc::new(move |status| {
            if asked.swap(true, Ordering::SeqCst) {
                std::process::exit(status);
            }
            writer.lock().take();
        });
        // ctrlc could take SIGTERM too, but only along with SIGHUP, which means reload.
        let mut terminations = Signals::new([SIGTERM])?;
        let interrupt = ask.clone();
        ctrlc::set_handler(move || interrupt(130)).map_err(io::Error::other)?;
        std::thread::Builder::new().spawn(move || terminations.forever().for_each(|_| ask(143)))?;
        Ok(stop)
    }

    pub fn is_asked(&self) -> bool {
        self.asked.load(Ordering::SeqCst)
    }

    pub fn wait(&self, input: impl AsFd, deadline: Option<Instant>) -> io::Result<Wake> {
        let mut watched =
            [PollFd::new(&*self.pipe, PollFlags::IN), PollFd::new(&input, PollFlags::IN)];
        poll_until(&mut watched, deadline)?;
        Ok(match watched.map(|watched| !watched.revents().is_empty()) {
            [true, _] => Wake::Stop,
            [_, true] => Wake::Readable,
            _ => Wake::Deadline,
        })
    }
}

/// It becomes readable at the signal.
impl AsFd for Stop {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.pipe.as_fd()
    }
}

/// Whether a read would return by the deadline, whatever signals come.
pub fn is_readable(input: impl AsFd, deadline: Instant) -> bool {
    poll_until(&mut [PollFd::new(&input, PollFlags::IN)], Some(deadline))
        .is_ok_and(|ready| ready > 0)
}

fn poll_until(watched: &mut [PollFd<'_>], deadline: Option<Instant>) -> io::Result<usize> {
    loop {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        match poll(watched, left.and_then(|left| Timespec::try_from(left).ok()).as_ref()) {
            Err(Errno::INTR) => {}
            result => return Ok(result?),
        }
    }
}
