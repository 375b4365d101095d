//! A table of the results of operations, which threads read without taking a lock.
//!
//! Slots are only ever filled, by one writer at a time, so a reader sees one empty or whole.

use std::num::NonZeroU32;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const FIRST_SLOTS: usize = 1 << 8;

#[derive(Clone, Copy)]
pub(super) struct Question {
    pub operation: NonZeroU32,
    pub operands: u64,
}

#[derive(Default)]
struct Slot {
    /// The operation above the result, or 0 while the slot is empty. It is written last.
    answer: AtomicU64,
    operands: AtomicU64,
}

pub(super) struct Results {
    /// A power of two in number, and never full.
    slots: Box<[Slot]>,
}

impl Default for Results {
    fn default() -> Self {
        Self::with_slots(FIRST_SLOTS)
    }
}

impl Results {
    #[inline]
    pub fn get(&self, question: Question) -> Option<u32> {
        self.find(question).ok()
    }

    /// Says if the result is new. Only one thread may insert at a time.
    pub fn insert(&self, question: Question, result: u32) -> bool {
        let Err(slot) = self.find(question) else { return false };
        slot.operands.store(question.operands, Relaxed);
        slot.answer.store(u64::from(question.operation.get()) << 32 | u64::from(result), Release);
        true
    }

    pub fn has_room_for(&self, results: usize) -> bool {
        results <= self.slots.len() / 2
    }

    /// A copy with twice the room.
    pub fn grown(&self) -> Self {
        let grown = Self::with_slots(2 * self.slots.len());
        for slot in &self.slots {
            let answer = slot.answer.load(Acquire);
            if let Some(operation) = NonZeroU32::new((answer >> 32) as u32) {
                let operands = slot.operands.load(Relaxed);
                grown.insert(Question { operation, operands }, answer as u32);
            }
        }
        grown
    }

    fn with_slots(count: usize) -> Self {
        Self { slots: (0..count).map(|_| Slot::default()).collect() }
    }

    /// The result, or else the slot for it.
    #[inline]
    fn find(&self, Question { operation, operands }: Question) -> Result<u32, &Slot> {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let (operation, mask) = (u64::from(operation.get()), self.slots.len() - 1);
        let mixed = (operands ^ operation << 24).wrapping_mul(ODD);
        // The high bits choose the slot, so growing reads and writes in order.
        let mut at = ((mixed ^ mixed >> 32).wrapping_mul(ODD) >> mask.leading_zeros()) as usize;
        loop {
            let slot = &self.slots[at & mask];
            let answer = slot.answer.load(Acquire);
            if answer >> 32 == operation && slot.operands.load(Relaxed) == operands {
                return Ok(answer as u32);
            } else if answer == 0 {
                return Err(slot);
            }
            at += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_keeps_every_result() {
        let question = |n: u32| Question {
            operation: NonZeroU32::MIN.saturating_add(n % 3),
            operands: u64::from(n / 3),
        };
        let mut results = Results::default();
        for n in 0..5000 {
            if !results.has_room_for(n as usize + 1) {
                results = results.grown();
            }
            assert!(results.insert(question(n), n));
            assert!(!results.insert(question(n), 0));
        }
        assert!((0..5000).all(|n| results.get(question(n)) == Some(n)));
        assert_eq!(results.get(question(5000)), None);
    }
}
