//! Bounds how many clients are parsed for at once.
//!
//! A worker is a turn, which is never held while waiting for a socket. Long steps and busy clients
//! share half of the workers, which keeps the rest free for the others.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::{Mutex, MutexGuard};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    Quick,
    Slow,
    /// In the slow lane, for a step that began at this time and holds memory that is needed. The
    /// turns of all such steps go to the oldest, so that they finish one after another.
    Large(Instant),
}

struct Waiter {
    lane: Lane,
    asked: Instant,
    grant: Box<dyn FnOnce(Turn) + Send>,
}

/// Each connection is in at most one queue.
struct Queues {
    busy: usize,
    busy_slow: usize,
    quick: VecDeque<Waiter>,
    slow: VecDeque<Waiter>,
    /// When a slow turn last ended. Quick clients that waited then go before the next.
    slow_ended: Instant,
}

pub struct Workers {
    pub count: usize,
    pub slow_count: usize,
    queues: Mutex<Queues>,
}

/// Passes to the next in line when it is dropped, also by a panic.
pub struct Turn {
    workers: Arc<Workers>,
    pub is_slow: bool,
}

impl Workers {
    pub fn new(count: usize) -> Arc<Self> {
        let (quick, slow, slow_ended) = (VecDeque::new(), VecDeque::new(), Instant::now());
        let queues = Mutex::new(Queues { busy: 0, busy_slow: 0, quick, slow, slow_ended });
        Arc::new(Self { count, slow_count: count.div_ceil(2), queues })
    }

    /// Hands a turn to `grant`, which must not block, as soon as one is free.
    pub fn ask(self: &Arc<Self>, lane: Lane, grant: impl FnOnce(Turn) + Send + 'static) {
        let (mut queues, grant) = (self.queues.lock(), Box::new(grant));
        let queue = if lane == Lane::Quick { &mut queues.quick } else { &mut queues.slow };
        queue.push_back(Waiter { lane, asked: Instant::now(), grant });
        self.serve(queues);
    }

    /// A turn, if one is free. Nobody waits for a free one.
    pub fn try_take(self: &Arc<Self>, lane: Lane) -> Option<Turn> {
        let mut queues = self.queues.lock();
        let is_free =
            queues.busy < self.count && (lane == Lane::Quick || queues.busy_slow < self.slow_count);
        is_free.then(|| self.turn(&mut queues, lane))
    }

    /// Gives up a turn for another in `lane`, and waits for that.
    pub fn exchange(self: &Arc<Self>, old: Option<Turn>, lane: Lane) -> Option<Turn> {
        let (grant, granted) = crossbeam_channel::bounded(1);
        self.ask(lane, move |turn| drop(grant.send(turn)));
        drop(old);
        granted.recv().ok()
    }

    /// How many workers are busy, and how many clients wait for one.
    pub fn load(&self) -> (usize, usize) {
        let queues = self.queues.lock();
        (queues.busy, queues.quick.len() + queues.slow.len())
    }

    pub fn has_quick_steps(&self) -> bool {
        let queues = self.queues.lock();
        queues.busy > queues.busy_slow
    }

    fn turn(self: &Arc<Self>, queues: &mut Queues, lane: Lane) -> Turn {
        let is_slow = lane != Lane::Quick;
        queues.busy += 1;
        queues.busy_slow += usize::from(is_slow);
        Turn { workers: self.clone(), is_slow }
    }

    fn serve(self: &Arc<Self>, mut queues: MutexGuard<'_, Queues>) {
        while queues.busy < self.count
            && let Some(next) = queues.next(self.slow_count)
        {
            let turn = self.turn(&mut queues, next.lane);
            MutexGuard::unlocked(&mut queues, || (next.grant)(turn));
        }
    }
}

impl Queues {
    fn next(&mut self, slow_count: usize) -> Option<Waiter> {
        let slow = self.slow.front().filter(|_| self.busy_slow < slow_count);
        let goes_first = |slow: &&Waiter| {
            self.quick.front().is_none_or(|quick| slow.asked.max(self.slow_ended) < quick.asked)
        };
        let Some(first) = slow.filter(goes_first) else { return self.quick.pop_front() };
        if matches!(first.lane, Lane::Large(_)) {
            let large = self.slow.iter().enumerate().filter_map(|(place, it)| match it.lane {
                Lane::Large(began) => Some((began, place)),
                _ => None,
            });
            let (_, oldest) = large.min()?;
            self.slow.swap(0, oldest);
        }
        self.slow.pop_front()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut queues = self.workers.queues.lock();
        queues.busy -= 1;
        if self.is_slow {
            queues.busy_slow -= 1;
            queues.slow_ended = Instant::now();
        }
        self.workers.serve(queues);
    }
}

#[cfg(test)]
mod tests {
    use std::thread;
    use std::time::Duration;

    use super::*;

    /// The order in which one worker that is in a slow turn goes on to serve these.
    fn order(lanes: &[Lane]) -> Vec<usize> {
        let (workers, (grant, granted)) = (Workers::new(1), crossbeam_channel::unbounded());
        let first = workers.try_take(Lane::Slow);
        for (index, &lane) in lanes.iter().enumerate() {
            let grant = grant.clone();
            workers.ask(lane, move |turn| drop(grant.send((index, turn))));
        }
        drop(first);
        granted.try_iter().map(|(index, _turn)| index).collect()
    }

    #[test]
    fn slow_clients_leave_workers_for_the_others() {
        let workers = Workers::new(2);
        let slow = workers.try_take(Lane::Slow);
        assert!(slow.is_some() && workers.try_take(Lane::Slow).is_none());
        workers.ask(Lane::Slow, drop);
        assert_eq!(workers.load(), (1, 1));
        assert!(workers.try_take(Lane::Quick).is_some());
        drop(slow);
        assert_eq!(workers.load(), (0, 0));
    }

    #[test]
    fn quick_clients_go_between_slow_turns_and_large_steps_go_oldest_first() {
        assert_eq!(order(&[Lane::Slow, Lane::Slow, Lane::Quick, Lane::Quick]), [2, 3, 0, 1]);
        let (old, young) = (Instant::now(), Instant::now() + Duration::from_secs(1));
        assert_eq!(order(&[Lane::Large(young), Lane::Slow, Lane::Large(old)]), [2, 1, 0]);
    }

    #[test]
    fn a_panic_gives_the_worker_back() {
        let workers = Workers::new(1);
        let turn = workers.try_take(Lane::Quick);
        assert!(thread::spawn(move || turn.map(|_turn| panic!())).join().is_err());
        assert_eq!(workers.load(), (0, 0));
    }
}
