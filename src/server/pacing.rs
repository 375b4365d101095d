//! What a client's steps have cost, and what happens at the checkpoints of one that is under way.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use conjoin::protocol::{Interruption, Pacer};
use rustix::time::{ClockId, clock_gettime};

use super::admission::Pass;
use super::memory::Claim;
use super::presence::Presence;
use super::state::State;
use super::workers::{Lane, Turn};

/// The processor time after which a step is long, and goes on in the slow lane.
const QUICK: Duration = Duration::from_millis(4);
/// A turn in the slow lane.
const SLICE: Duration = Duration::from_millis(10);
/// Checkpoints come far more often than they need to be looked at.
const LOOK_INTERVAL: Duration = Duration::from_micros(500);
/// A client stays in the quick lane while it is parsed for at most one part in this many of the time.
/// Waiting for a worker counts as rest, or a light client that fell behind would never catch up.
const REST_PER_WORK: u32 = 10;
/// A low guess at what a token costs, for a client that has yet to show it.
const TOKEN_COST: Duration = Duration::from_micros(200);
/// A step that held less than this is no reason to keep the next from beginning, however long it took.
const HARMLESS_BYTES: usize = 1 << 20;

/// What a step has taken.
pub struct Cost {
    began: Instant,
    time: Duration,
    bytes: usize,
}

/// One connection's recent use of the processor.
pub struct Usage {
    /// What it had used, and not yet made up for by resting, when its last step ended.
    debt: Duration,
    rests_since: Instant,
    /// What its last large steps took.
    step: Duration,
}

impl Usage {
    pub fn new() -> Self {
        Self { debt: Duration::ZERO, rests_since: Instant::now(), step: Duration::ZERO }
    }

    pub fn add(&mut self, Cost { began, time, bytes }: Cost) {
        self.debt = (self.debt_at(began) + time).min(2 * QUICK);
        self.step = (self.step / 4).max(if bytes < HARMLESS_BYTES { Duration::ZERO } else { time });
        self.rests_since = Instant::now();
    }

    pub fn lane(&self) -> Lane {
        if self.debt_at(Instant::now()) > QUICK { Lane::Slow } else { Lane::Quick }
    }

    /// What a step that parses so many tokens may take, if that makes it long.
    pub fn long_cost(&self, tokens: usize) -> Option<Duration> {
        let cost = self.step.max(TOKEN_COST.saturating_mul(tokens.try_into().unwrap_or(u32::MAX)));
        Some(cost).filter(|&cost| tokens > 0 && cost > QUICK)
    }

    fn debt_at(&self, time: Instant) -> Duration {
        self.debt.saturating_sub(time.saturating_duration_since(self.rests_since) / REST_PER_WORK)
    }
}

/// One request that is being answered.
pub struct Step {
    state: Arc<State>,
    pub presence: Presence,
    began: Instant,
    looked: Cell<Instant>,
    /// The thread's processor time at the start of the step, and of its turn.
    clock_at_start: Duration,
    clock_at_turn: Cell<Duration>,
    turn: RefCell<Option<Turn>>,
    /// That turn is the compiler's.
    is_compiling: Cell<bool>,
    pass: RefCell<Option<Pass>>,
    claim: Claim,
}

impl Step {
    pub fn begin(state: &Arc<State>, presence: Presence, turn: Turn, pass: Option<Pass>) -> Self {
        let (began, clock) = (Instant::now(), processor_time());
        Self {
            state: state.clone(),
            presence,
            began,
            looked: began.into(),
            clock_at_start: clock,
            clock_at_turn: clock.into(),
            turn: Some(turn).into(),
            is_compiling: false.into(),
            pass: pass.into(),
            claim: Claim::new(state.memory.clone()),
        }
    }

    /// Gives up the worker. Returns what the step cost, and its pass if it has one.
    pub fn end(&self) -> (Cost, Option<Pass>) {
        self.turn.take();
        let (time, bytes) = (processor_time() - self.clock_at_start, self.claim.bytes());
        (Cost { began: self.began, time, bytes }, self.pass.take())
    }

    fn is_slow(&self) -> bool {
        self.turn.borrow().as_ref().is_some_and(|turn| turn.is_slow)
    }

    fn give_way(&self) {
        let State { admission, memory, workers, .. } = &*self.state;
        self.pass.borrow_mut().get_or_insert_with(|| admission.force());
        let must_finish = self.claim.is_large() && !memory.is_plentiful();
        let lane = if must_finish { Lane::Large(self.began) } else { Lane::Slow };
        self.turn.replace(workers.exchange(self.turn.take(), lane));
        self.clock_at_turn.set(processor_time());
    }
}

impl Pacer for Step {
    fn checkpoint(&self, bytes: usize) -> Result<(), Interruption> {
        self.claim.raise(bytes);
        if self.looked.get().elapsed() < LOOK_INTERVAL {
            return Ok(());
        }
        let allowed = if self.is_slow() { SLICE } else { QUICK };
        if self.is_compiling.take() || processor_time() - self.clock_at_turn.get() > allowed {
            self.give_way();
        } else if self.is_slow() && self.state.workers.has_quick_steps() {
            // There are more workers than cores.
            std::thread::yield_now();
        }
        self.looked.set(Instant::now());
        if self.state.overdue.load(Ordering::Relaxed) || self.presence.is_gone() {
            return Err(Interruption::Abandoned);
        }
        self.state.relieve_memory();
        match self.claim.must_end(bytes > 0) {
            true => Err(Interruption::OutOfMemory),
            false => Ok(()),
        }
    }

    fn expect_long_work(&self) {
        if !self.is_compiling.replace(true) {
            self.pass.borrow_mut().get_or_insert_with(|| self.state.admission.force());
            self.turn.replace(self.state.compiler.exchange(self.turn.take(), Lane::Quick));
        }
    }

    fn has_room(&self, bytes: usize) -> bool {
        self.state.memory.has_room(bytes)
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slow_step_does_not_mark_a_light_client_for_long() {
        let cost = |bytes| Cost { began: Instant::now(), time: 20 * QUICK, bytes };
        let mut usage = Usage::new();
        usage.add(cost(HARMLESS_BYTES / 2));
        assert!(usage.debt_at(usage.rests_since) > QUICK);
        assert!(usage.debt_at(usage.rests_since + 11 * QUICK) < QUICK);
        assert!(usage.long_cost(1).is_none() && usage.long_cost(80).is_some());
        usage.add(cost(HARMLESS_BYTES));
        assert_eq!((usage.long_cost(1), usage.long_cost(0)), (Some(20 * QUICK), None));
    }
}
