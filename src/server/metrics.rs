//! Counts of what the daemon has done, in Prometheus's text format.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::time::Duration;

use conjoin::protocol::event::{Body, Event};
use conjoin::protocol::json::name_of;
use parking_lot::Mutex;

/// Upper bounds, in seconds.
const BUCKETS: [f64; 9] = [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0];

#[derive(Clone, Default)]
struct Counts {
    connections: u64,
    abandoned: u64,
    sheds: u64,
    steps: [u64; BUCKETS.len() + 1],
    step_time: Duration,
    utterances: BTreeMap<String, u64>,
    errors: BTreeMap<String, u64>,
    reloads: BTreeMap<String, u64>,
}

#[derive(Default)]
pub struct Metrics(Mutex<Counts>);

impl Metrics {
    pub fn count_connection(&self) {
        self.0.lock().connections += 1;
    }

    pub fn count_abandoned(&self) {
        self.0.lock().abandoned += 1;
    }

    pub fn count_shed(&self) {
        self.0.lock().sheds += 1;
    }

    pub fn count_step(&self, time: Duration) {
        let mut counts = self.0.lock();
        counts.steps[BUCKETS.partition_point(|&bound| bound < time.as_secs_f64())] += 1;
        counts.step_time += time;
    }

    pub fn count_event(&self, event: &Event) {
        match &event.body {
            Body::Final(end) => {
                *self.0.lock().utterances.entry(name_of(end.status)).or_default() += 1
            }
            Body::Error(fault) => {
                *self.0.lock().errors.entry(name_of(fault.code)).or_default() += 1
            }
            _ => {}
        }
    }

    pub fn count_reload(&self, result: &str) {
        *self.0.lock().reloads.entry(result.to_owned()).or_default() += 1;
    }

    /// The counts, after `gauges`: names, meanings and present values.
    pub fn write(&self, gauges: &[(&str, &str, usize)], out: &mut String) -> fmt::Result {
        let counts = self.0.lock().clone();
        let heading = |out: &mut String, name: &str, kind: &str, help: &str| {
            writeln!(out, "# HELP conjoin_{name} {help}\n# TYPE conjoin_{name} {kind}")
        };
        for (name, help, value) in gauges {
            heading(out, name, "gauge", help)?;
            writeln!(out, "conjoin_{name} {value}")?;
        }
        for (name, help, value) in [
            ("connections_total", "Clients that have connected.", counts.connections),
            (
                "abandoned_total",
                "Requests that were stopped since their client had gone.",
                counts.abandoned,
            ),
            (
                "sheds_total",
                "Times that a connection has freed its charts and caches.",
                counts.sheds,
            ),
        ] {
            heading(out, name, "counter", help)?;
            writeln!(out, "conjoin_{name} {value}")?;
        }
        for (name, label, help, values) in [
            ("utterances_total", "status", "Final events.", &counts.utterances),
            ("errors_total", "code", "Error events.", &counts.errors),
            ("reloads_total", "result", "Attempts to reload a grammar.", &counts.reloads),
        ] {
            heading(out, name, "counter", help)?;
            for (value, count) in values {
                writeln!(out, "conjoin_{name}{{{label}=\"{value}\"}} {count}")?;
            }
        }
        let help = "Time to answer a request or word, with the wait for a worker.";
        heading(out, "request_seconds", "histogram", help)?;
        let bounds = BUCKETS.iter().map(f64::to_string).chain(["+Inf".to_owned()]);
        let mut total = 0;
        for (bound, count) in bounds.zip(counts.steps) {
            total += count;
            writeln!(out, "conjoin_request_seconds_bucket{{le=\"{bound}\"}} {total}")?;
        }
        writeln!(out, "conjoin_request_seconds_sum {}", counts.step_time.as_secs_f64())?;
        writeln!(out, "conjoin_request_seconds_count {total}")
    }
}
