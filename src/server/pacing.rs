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
/// The same while no more long steps are admitted, since each that pauses holds memory.
const QUICK_WHEN_FULL: Duration = Duration::from_millis(1);
/// A turn in the slow lane.
const SLICE: Duration = Duration::from_millis(10);
/// Checkpoints come far more often than they need to be looked at.
const LOOK_INTERVAL: Duration = Duration::from_micros(500);
/// A client stays in the quick lane while it rests this many times as long as it is parsed for.
const REST_PER_WORK: u32 = 10;
/// A low guess at what a token costs, for a client that has yet to show it.
const TOKEN_COST: Duration = Duration::from_micros(100);

/// One connection's recent use of the processor.
pub struct Usage {
    /// What it has used and not yet made up for by resting.
    debt: Duration,
    rests_since: Instant,
    /// What its last steps cost.
    step: Duration,
}

impl Usage {
    pub fn new() -> Self {
        Self { debt: Duration::ZERO, rests_since: Instant::now(), step: Duration::ZERO }
    }

    /// Ends a wait for input.
    pub fn wake(&mut self) {
        let rested = std::mem::replace(&mut self.rests_since, Instant::now()).elapsed();
        self.debt = self.debt.saturating_sub(rested / REST_PER_WORK);
    }

    pub fn add(&mut self, cost: Duration) {
        self.debt = (self.debt + cost).min(2 * QUICK);
        (self.step, self.rests_since) = (cost.max(self.step / 4), Instant::now());
    }

    pub fn lane(&self) -> Lane {
        if self.debt > QUICK { Lane::Slow } else { Lane::Quick }
    }

    /// What a step that parses so many tokens may cost, if that makes it long.
    pub fn long_cost(&self, tokens: usize, state: &State) -> Option<Duration> {
        let cost = self.step.max(TOKEN_COST.saturating_mul(tokens.try_into().unwrap_or(u32::MAX)));
        Some(cost).filter(|&cost| tokens > 0 && cost > QUICK_WHEN_FULL && cost > quick_time(state))
    }
}

fn quick_time(state: &State) -> Duration {
    if state.admission.is_full() { QUICK_WHEN_FULL } else { QUICK }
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
    pub fn end(&self) -> (Duration, Option<Pass>) {
        self.turn.take();
        (processor_time() - self.clock_at_start, self.pass.take())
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
        let allowed = if self.is_slow() { SLICE } else { quick_time(&self.state) };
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
