//! The results of operations, in tables that threads read without taking a lock.
//!
//! Slots are only ever filled, by one writer at a time, so a reader sees one empty or whole.

use std::num::NonZeroU32;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex};

use crate::ids::lock;

/// The tables grow one by one, each when it is between 1/2 and 3/4 full, so no token waits for all.
const TABLES: usize = 16;
const FIRST_SLOTS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Question {
    pub operation: NonZeroU32,
    pub operands: u64,
}

impl Question {
    #[inline]
    fn hash(self) -> u64 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (self.operands ^ u64::from(self.operation.get()) << 24).wrapping_mul(ODD);
        (mixed ^ mixed >> 32).wrapping_mul(ODD)
    }

    #[inline]
    fn table(self) -> usize {
        (self.hash() >> 16) as usize % TABLES
    }
}

#[derive(Default)]
struct Slot {
    /// The operation above the result, or 0 while the slot is empty. It is written last.
    answer: AtomicU64,
    operands: AtomicU64,
}

/// Its slots are a power of two in number, and never all filled.
#[derive(Clone)]
struct Table(Arc<[Slot]>);

impl Default for Table {
    fn default() -> Self {
        Self::with_slots(FIRST_SLOTS)
    }
}

impl Table {
    fn with_slots(count: usize) -> Self {
        Self((0..count).map(|_| Slot::default()).collect())
    }

    /// The result, or else the slot for it.
    #[inline]
    fn find(&self, question: Question) -> Result<u32, &Slot> {
        let (operation, mask) = (u64::from(question.operation.get()), self.0.len() - 1);
        // The high bits choose the slot, so growing reads and writes in order.
        let mut at = (question.hash() >> (mask as u64).leading_zeros()) as usize;
        loop {
            let slot = &self.0[at & mask];
            let answer = slot.answer.load(Acquire);
            if answer >> 32 == operation && slot.operands.load(Relaxed) == question.operands {
                return Ok(answer as u32);
            } else if answer == 0 {
                return Err(slot);
            }
            at += 1;
        }
    }

    /// Says if the result is new.
    fn insert(&self, question: Question, result: u32) -> bool {
        let Err(slot) = self.find(question) else { return false };
        slot.operands.store(question.operands, Relaxed);
        slot.answer.store(u64::from(question.operation.get()) << 32 | u64::from(result), Release);
        true
    }

    fn grown(&self) -> Self {
        let grown = Self::with_slots(2 * self.0.len());
        for slot in self.0.iter() {
            let answer = slot.answer.load(Acquire);
            if let Some(operation) = NonZeroU32::new((answer >> 32) as u32) {
                let operands = slot.operands.load(Relaxed);
                grown.insert(Question { operation, operands }, answer as u32);
            }
        }
        grown
    }
}

/// The latest tables, each with how many results it has.
#[derive(Default)]
pub(super) struct Results([Mutex<(Table, usize)>; TABLES]);

/// One reader's tables. One that has been outgrown stays true, but learns no more.
pub(super) struct View([Table; TABLES]);

impl Results {
    pub fn view(&self) -> View {
        View(self.0.each_ref().map(|table| lock(table).0.clone()))
    }

    /// Records a result, which `view` then has too.
    pub fn record(&self, question: Question, result: u32, view: &mut View) {
        let at = question.table();
        let (latest, count) = &mut *lock(&self.0[at]);
        if *count * 4 * TABLES >= latest.0.len() * (2 * TABLES + at) {
            *latest = latest.grown();
        }
        *count += usize::from(latest.insert(question, result));
        if !Arc::ptr_eq(&view.0[at].0, &latest.0) {
            view.0[at] = latest.clone();
        }
    }
}

impl View {
    #[inline]
    pub fn get(&self, question: Question) -> Option<u32> {
        self.0[question.table()].find(question).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_see_only_true_results_and_none_is_lost() {
        let question = |n: u32| Question {
            operation: NonZeroU32::MIN.saturating_add(n % 3),
            operands: u64::from(n / 3),
        };
        let results = Results::default();
        let work = || {
            let mut view = results.view();
            for n in 0..20_000 {
                assert!(view.get(question(n)).is_none_or(|known| known == n));
                results.record(question(n), n, &mut view);
                assert_eq!(view.get(question(n)), Some(n));
            }
        };
        std::thread::scope(|scope| [scope.spawn(work), scope.spawn(work)].map(drop));
        let view = results.view();
        assert!((0..20_000).all(|n| view.get(question(n)) == Some(n)));
        assert_eq!(view.get(question(20_000)), None);
    }
}
