//! Bounds how many clients are parsed for at once.
//!
//! A worker is a turn that a connection's own thread takes, so that a token passes through no
//! queue when one is free. It is never held while reading or writing. Clients whose last step was
//! slow share half of the workers, which keeps the rest free for the others.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;
use parking_lot::Mutex;
use rustix::time::{ClockId, clock_gettime};

/// The processor time that makes a step slow.
const SLOW: Duration = Duration::from_millis(15);

/// Turns that are given out in the order in which they were asked for.
struct Turns {
    /// How many are free, and who waits: at most one entry for each connection.
    state: Mutex<(usize, VecDeque<Sender<()>>)>,
}

impl Turns {
    fn new(count: usize) -> Self {
        Self { state: Mutex::new((count, VecDeque::new())) }
    }

    fn take(&self) {
        let mut state = self.state.lock();
        if state.0 > 0 {
            state.0 -= 1;
            return;
        }
        let (wake, woken) = crossbeam_channel::bounded(1);
        state.1.push_back(wake);
        drop(state);
        let _ = woken.recv();
    }

    fn give_back(&self) {
        let mut state = self.state.lock();
        match state.1.pop_front() {
            Some(next) => drop(next.send(())),
            None => state.0 += 1,
        }
    }
}

pub struct Workers {
    count: usize,
    all: Turns,
    slow: Turns,
}

impl Workers {
    pub fn new(count: usize) -> Self {
        Self { count, all: Turns::new(count), slow: Turns::new(count.div_ceil(2)) }
    }

    /// How many workers are busy, and how many clients wait for one.
    pub fn load(&self) -> (usize, usize) {
        let waiting_in_slow_lane = self.slow.state.lock().1.len();
        let state = self.all.state.lock();
        (self.count - state.0, state.1.len() + waiting_in_slow_lane)
    }
}

/// One connection's use of the workers.
pub struct Client {
    workers: Arc<Workers>,
    is_slow: Cell<bool>,
    /// The thread's processor time when its turn began, while it has one.
    began: Cell<Option<Duration>>,
}

impl Client {
    pub fn new(workers: Arc<Workers>) -> Self {
        Self { workers, is_slow: Cell::new(false), began: Cell::new(None) }
    }

    pub fn work<T>(&self, step: impl FnOnce() -> T) -> T {
        self.begin();
        let result = step();
        self.end();
        result
    }

    /// In the middle of a step, goes to the back of the queue if the step has been slow.
    pub fn give_way(&self) {
        if self.began.get().is_some_and(|began| processor_time() - began > SLOW) {
            self.end();
            self.begin();
        }
    }

    fn begin(&self) {
        if self.is_slow.get() {
            self.workers.slow.take();
        }
        self.workers.all.take();
        self.began.set(Some(processor_time()));
    }

    fn end(&self) {
        let Some(began) = self.began.take() else { return };
        self.workers.all.give_back();
        if self.is_slow.replace(processor_time() - began > SLOW) {
            self.workers.slow.give_back();
        }
    }
}

/// A thread that unwinds in the middle of a step must not take its worker with it.
impl Drop for Client {
    fn drop(&mut self) {
        self.end();
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn slow_clients_leave_workers_for_the_others() {
        let workers = Arc::new(Workers::new(2));
        let (release, released) = crossbeam_channel::bounded::<()>(0);
        thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    let client = Client::new(workers.clone());
                    client.is_slow.set(true);
                    client.work(|| released.recv())
                });
            }
            while workers.load() != (1, 2) {
                thread::yield_now();
            }
            assert_eq!(Client::new(workers.clone()).work(|| workers.load()), (2, 2));
            drop(release);
        });
        assert_eq!(workers.load(), (0, 0));
    }

    #[test]
    fn a_panic_gives_the_worker_back() {
        let workers = Arc::new(Workers::new(1));
        let shared = workers.clone();
        assert!(thread::spawn(|| Client::new(shared).work(|| panic!())).join().is_err());
        assert_eq!(workers.load(), (0, 0));
    }
}
