//! Bounds how many clients are parsed for at once.
//!
//! A worker is a turn, which is never held while waiting for a socket. Clients whose last step was
//! slow share half of the workers, which keeps the rest free for the others.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustix::time::{ClockId, clock_gettime};

/// The processor time that makes a step slow.
const SLOW: Duration = Duration::from_millis(15);

type Waiter = (Instant, Box<dyn FnOnce(Turn) + Send>);

/// Turns that are given out in the order in which they were asked for.
struct Turns {
    /// How many are free, and who waits: at most one entry for each connection.
    state: Mutex<(usize, VecDeque<Waiter>)>,
}

/// Passes to the next in line when it is dropped, also by a panic.
pub struct Turn {
    turns: Arc<Turns>,
    pub asked: Instant,
}

impl Turns {
    fn new(count: usize) -> Arc<Self> {
        Arc::new(Self { state: Mutex::new((count, VecDeque::new())) })
    }

    fn ask(self: &Arc<Self>, grant: impl FnOnce(Turn) + Send + 'static) {
        let (mut state, asked) = (self.state.lock(), Instant::now());
        if state.0 == 0 {
            return state.1.push_back((asked, Box::new(grant)));
        }
        state.0 -= 1;
        drop(state);
        grant(Turn { turns: self.clone(), asked });
    }

    fn take(self: &Arc<Self>) -> Option<Turn> {
        let (grant, granted) = crossbeam_channel::bounded(1);
        self.ask(move |turn| drop(grant.send(turn)));
        granted.recv().ok()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut state = self.turns.state.lock();
        let Some((asked, grant)) = state.1.pop_front() else { return state.0 += 1 };
        drop(state);
        grant(Self { turns: self.turns.clone(), asked });
    }
}

pub struct Workers {
    pub count: usize,
    all: Arc<Turns>,
    slow: Arc<Turns>,
}

impl Workers {
    pub fn new(count: usize) -> Self {
        Self { count, all: Turns::new(count), slow: Turns::new(count.div_ceil(2)) }
    }

    /// Hands a turn to `grant`, which must not block, as soon as one is free.
    pub fn ask(&self, grant: impl FnOnce(Turn) + Send + 'static) {
        self.all.ask(grant);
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
    usage: Mutex<Usage>,
}

#[derive(Default)]
struct Usage {
    is_slow: bool,
    /// During a step: the thread's processor time at its start, and its turns.
    step: Option<(Duration, [Option<Turn>; 2])>,
}

impl Client {
    pub fn new(workers: Arc<Workers>) -> Self {
        Self { workers, usage: Mutex::default() }
    }

    /// Takes a step, in a turn that it was `given` or else waits for, and hands the turn back.
    pub fn work<T>(&self, given: Option<Turn>, step: impl FnOnce() -> T) -> (T, Option<Turn>) {
        self.begin(given);
        (step(), self.end())
    }

    /// In the middle of a step, goes to the back of the queue if the step has been slow.
    /// One that is in the slow lane already stays there if it `must_finish`.
    pub fn give_way(&self, must_finish: impl FnOnce() -> bool) {
        let step = self.usage.lock().step.as_ref().map(|step| (step.0, step.1[1].is_some()));
        if let Some((began, is_in_slow_lane)) = step
            && processor_time() - began > SLOW
            && !(is_in_slow_lane && must_finish())
        {
            self.end();
            self.begin(None);
        }
    }

    fn begin(&self, given: Option<Turn>) {
        let mut usage = self.usage.lock();
        let given = given.filter(|_| !usage.is_slow);
        let slow = usage.is_slow.then(|| self.workers.slow.take()).flatten();
        let turn = given.or_else(|| self.workers.all.take());
        usage.step = Some((processor_time(), [turn, slow]));
    }

    fn end(&self) -> Option<Turn> {
        let mut usage = self.usage.lock();
        let (began, [turn, _]) = usage.step.take()?;
        usage.is_slow = processor_time() - began > SLOW;
        turn.filter(|_| !usage.is_slow)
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
                    client.usage.lock().is_slow = true;
                    client.work(None, || released.recv()).0
                });
            }
            while workers.load() != (1, 2) {
                thread::yield_now();
            }
            assert_eq!(Client::new(workers.clone()).work(None, || workers.load()).0, (2, 2));
            drop(release);
        });
        assert_eq!(workers.load(), (0, 0));
    }

    #[test]
    fn a_panic_gives_the_worker_back() {
        let workers = Arc::new(Workers::new(1));
        let shared = workers.clone();
        assert!(thread::spawn(|| Client::new(shared).work(None, || panic!())).join().is_err());
        assert_eq!(workers.load(), (0, 0));
    }
}
