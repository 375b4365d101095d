//! What one event may hold, and so cost.
//!
//! Bytes of JSON stand for work and memory too, and unlike those they are the same on every run.

use std::io;

use serde::Serialize;

use crate::Derivation;
use crate::meaning::{Interpreter, MeaningError, Readings};
use crate::protocol::graph::Graph;
use crate::protocol::settings::Limits;
use crate::speech::Pace;

/// Further scope readings may take one part in this many, so that they cannot crowd out graphs.
const READINGS_SHARE: usize = 16;

pub struct EventBudget<'a> {
    bytes: usize,
    reading_bytes: usize,
    /// Those that it may still be asked about. The last need not be measured.
    derivations: usize,
    limits: &'a Limits,
    pace: &'a Pace,
    /// Some derivation was left out.
    pub is_truncated: bool,
}

impl<'a> EventBudget<'a> {
    pub fn new(limits: &'a Limits, pace: &'a Pace, derivations: usize) -> Self {
        let (bytes, reading_bytes) = (limits.event_bytes, limits.event_bytes / READINGS_SHARE);
        Self {
            bytes: bytes.max(1),
            reading_bytes: reading_bytes.max(1),
            derivations,
            limits,
            pace,
            is_truncated: false,
        }
    }

    /// Whether another derivation may be looked at. The first always may. Other clients get by here.
    pub fn admits(&mut self) -> bool {
        (self.pace)();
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
        let orders = if self.reading_bytes == 0 { 1 } else { self.limits.readings };
        let readings = interpreter.first_readings(derivation, words, orders);
        if self.derivations > 0 {
            // An order of scope costs as much to try where it gives nothing new, or fails.
            let (each, orders) =
                readings.as_ref().map_or((self.limits.meaning_steps / 100, 1), |it| {
                    (size(&it.meanings.first().map(|meaning| meaning.to_json())), it.orders)
                });
            self.reading_bytes = self.reading_bytes.saturating_sub(each.saturating_mul(orders - 1));
            self.bytes = self.bytes.saturating_sub(each.saturating_mul(orders));
        }
        readings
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
