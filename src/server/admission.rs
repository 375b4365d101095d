//! Bounds how many long steps are under way.
//!
//! One that has begun holds a thread and its charts even while it waits for a worker. One that waits
//! here holds neither.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};

use super::memory::Memory;

/// While memory is plentiful, this many take turns for each slow worker.
const STEPS_PER_WORKER: usize = 16;

/// But each needs this much of the bound, since all may begin before any has grown.
const STEP_BYTES: usize = 64 << 20;

type Grant = Box<dyn FnOnce(Pass) + Send>;

#[derive(Default)]
struct Queue {
    under_way: usize,
    /// Self-clocked fair queueing: each waits for the `clock` at its arrival plus its expected cost.
    /// So a short step passes long ones, and none waits for ever.
    waiting: BTreeMap<(Duration, u64), Grant>,
    clock: Duration,
    arrivals: u64,
}

pub struct Admission {
    slow_workers: usize,
    memory: Arc<Memory>,
    queue: Mutex<Queue>,
}

/// Held for as long as a long step is under way.
pub struct Pass(Arc<Admission>);

impl Admission {
    pub fn new(slow_workers: usize, memory: Arc<Memory>) -> Arc<Self> {
        Arc::new(Self { slow_workers, memory, queue: Mutex::default() })
    }

    /// Hands a pass to `grant`, which must not block, once there is room.
    pub fn ask(self: &Arc<Self>, cost: Duration, grant: impl FnOnce(Pass) + Send + 'static) {
        let mut queue = self.queue.lock();
        queue.arrivals += 1;
        let place = (queue.clock + cost, queue.arrivals);
        queue.waiting.insert(place, Box::new(grant));
        self.admit(queue);
    }

    /// A pass, if there is room and nobody waits.
    pub fn try_take(self: &Arc<Self>) -> Option<Pass> {
        (!self.is_full()).then(|| self.force())
    }

    /// A pass for a step that has turned out to be long.
    pub fn force(self: &Arc<Self>) -> Pass {
        self.queue.lock().under_way += 1;
        Pass(self.clone())
    }

    fn is_full(&self) -> bool {
        let queue = self.queue.lock();
        !queue.waiting.is_empty() || !self.has_room(&queue)
    }

    pub fn waiting(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    fn has_room(&self, queue: &Queue) -> bool {
        let most = (self.slow_workers * STEPS_PER_WORKER).min(self.memory.limit / STEP_BYTES);
        queue.under_way < self.slow_workers
            || (queue.under_way < most && self.memory.is_plentiful())
    }

    fn admit(self: &Arc<Self>, mut queue: MutexGuard<'_, Queue>) {
        while self.has_room(&queue)
            && let Some(((clock, _), grant)) = queue.waiting.pop_first()
        {
            (queue.clock, queue.under_way) = (clock, queue.under_way + 1);
            MutexGuard::unlocked(&mut queue, || grant(Pass(self.clone())));
        }
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        let mut queue = self.0.queue.lock();
        queue.under_way -= 1;
        self.0.admit(queue);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_no_memory_to_spare_steps_begin_one_by_one_and_the_shortest_first() {
        let (admission, (grant, granted)) =
            (Admission::new(1, Memory::new(0)), crossbeam_channel::unbounded());
        let first = admission.try_take();
        assert!(first.is_some() && admission.try_take().is_none());
        for cost in [900, 5, 40] {
            let grant = grant.clone();
            admission.ask(Duration::from_millis(cost), move |pass| drop(grant.send((cost, pass))));
        }
        assert!(granted.is_empty());
        drop(first);
        assert_eq!(granted.try_iter().map(|(cost, _pass)| cost).collect::<Vec<_>>(), [5, 40, 900]);
    }
}
