//! What one event may hold, and so cost.
//!
//! Bytes of JSON stand for work and memory too, and unlike those they are the same on every run.

use std::io;

use serde::Serialize;

use crate::Derivation;
use crate::meaning::{Interpreter, Meaning, MeaningError, Readings};
use crate::protocol::graph::Graph;
use crate::protocol::settings::{Limits, Settings};

/// Further scope readings may take one part in this many, so that they cannot crowd out graphs.
const READINGS_SHARE: usize = 16;

/// The memory that building a byte of JSON takes.
const MEMORY_PER_BYTE: usize = 15;

pub struct EventBudget<'a> {
    bytes: usize,
    reading_bytes: usize,
    /// Those that it may still be asked about. The last need not be measured.
    derivations: usize,
    limits: &'a Limits,
    /// The most orders of scope for one derivation.
    orders: usize,
    /// Some derivation was left out.
    pub is_truncated: bool,
}

impl<'a> EventBudget<'a> {
    pub fn new(limits: &'a Limits, settings: &Settings, derivations: usize) -> Self {
        let (bytes, reading_bytes) = (limits.event_bytes, limits.event_bytes / READINGS_SHARE);
        Self {
            bytes: bytes.max(1),
            reading_bytes: reading_bytes.max(1),
            derivations,
            limits,
            orders: settings.readings.map_or(limits.readings, |it| it.get().min(limits.readings)),
            is_truncated: false,
        }
    }

    /// Whether another derivation may be looked at. The first always may. Other clients get by here.
    pub fn admits(&mut self) -> bool {
        let spent = self.limits.event_bytes.saturating_sub(self.bytes);
        crate::pace::checkpoint(spent.saturating_mul(MEMORY_PER_BYTE));
        self.derivations = self.derivations.saturating_sub(1);
        self.is_truncated = self.bytes == 0;
        !self.is_truncated
    }

    /// A derivation's readings or, once their share is spent, only its first.
    pub fn readings(
        &mut self,
        interpreter: &Interpreter,
        derivation: &Derivation,
        words: &[String],
    ) -> Result<Readings, MeaningError> {
        let orders = if self.reading_bytes == 0 { 1 } else { self.orders };
        let readings = interpreter.first_readings(derivation, words, orders);
        if self.derivations > 0 {
            let found = readings.as_ref().ok();
            let each = self.cost(found.and_then(|it| it.meanings.first()));
            let orders = found.map_or(1, |it| it.orders);
            self.reading_bytes = self.reading_bytes.saturating_sub(each.saturating_mul(orders - 1));
            self.bytes = self.bytes.saturating_sub(each.saturating_mul(orders));
        }
        readings
    }

    /// A derivation's first reading, which is only looked at.
    pub fn meaning(
        &mut self,
        interpreter: &Interpreter,
        derivation: &Derivation,
        words: &[String],
    ) -> Option<Meaning> {
        let meaning = interpreter.meaning(derivation, words).ok();
        self.bytes = self.bytes.saturating_sub(self.cost(meaning.as_ref()));
        meaning
    }

    /// What one order of scope costs. It costs as much to try where it gives nothing new, or fails.
    fn cost(&self, meaning: Option<&Meaning>) -> usize {
        meaning.map_or(self.limits.meaning_steps / 100, |meaning| size(&meaning.to_json()))
    }

    /// Counts a graph that has no meanings yet.
    pub fn spend(&mut self, graph: &Graph) {
        if self.derivations > 0 {
            self.bytes = self.bytes.saturating_sub(size(graph));
        }
    }
}

fn size(value: &impl Serialize) -> usize {
    struct Counter(usize);

    impl io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter(0);
    serde_json::to_writer(&mut counter, value).map_or(0, |()| counter.0)
}
