//! A run's failures and its figures by section.

use std::fmt;
use std::time::Duration;

use indexmap::IndexMap;

use super::Key;
use super::run::{Outcome, Run};
use crate::workbench::notation::counted;

#[derive(Default)]
pub(super) struct Tally {
    /// Of the good sentences and of the starred ones: how many parse, and how many there are.
    parsed: [(usize, usize); 2],
    /// The counts of the good sentences that parse.
    readings: Vec<f64>,
    time: Duration,
}

impl Tally {
    pub fn add(&mut self, starred: bool, outcome: &Outcome) {
        let parsed = &mut self.parsed[usize::from(starred)];
        *parsed = (parsed.0 + usize::from(outcome.parses()), parsed.1 + 1);
        self.readings
            .extend(outcome.count.parse::<f64>().ok().filter(|_| !starred && outcome.parses()));
        self.time += outcome.time;
    }

    fn cells(&self) -> [String; 4] {
        let share = |(part, whole): (usize, usize)| match whole {
            0 => "-".to_owned(),
            _ => format!("{part}/{whole} {:5.1}%", 100.0 * part as f64 / whole as f64),
        };
        let mut readings = self.readings.clone();
        readings.sort_by(f64::total_cmp);
        let ambiguity =
            readings.last().map(|most| format!("{} / {most}", readings[(readings.len() - 1) / 2]));
        let time = format!("{:.1} ms", self.time.as_secs_f64() * 1e3);
        [share(self.parsed[0]), share(self.parsed[1]), ambiguity.unwrap_or("-".to_owned()), time]
    }
}

pub(super) fn table<'a>(tallies: impl IntoIterator<Item = (&'a str, &'a Tally)>) -> String {
    let heading =
        ["coverage", "overgeneration", "readings (median / most)", "time"].map(str::to_owned);
    let rows = tallies.into_iter().map(|(name, tally)| (name, tally.cells()));
    let rows: Vec<(&str, [String; 4])> = std::iter::once(("", heading)).chain(rows).collect();
    let first = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0).min(60);
    let widths = [0, 1, 2, 3]
        .map(|column| rows.iter().map(|row| row.1[column].len()).max().unwrap_or(0).min(60));
    let line = |(name, cells): &(&str, [String; 4])| {
        let cells: String =
            cells.iter().zip(widths).map(|(cell, width)| format!("   {cell:>width$}")).collect();
        format!("{name:first$}{cells}\n")
    };
    rows.iter().map(line).collect()
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut sections, mut all) = (IndexMap::<&str, Tally>::new(), Tally::default());
        let mut gaps = 0;
        for (case, outcome) in self.cases() {
            sections.entry(&case.section).or_default().add(case.starred, outcome);
            all.add(case.starred, outcome);
            let star = if case.starred { "*" } else { "" };
            let place = format!("{}:{}: {star}{}", self.suite.name, case.line + 1, case.sentence);
            match (case.has(Key::Todo), outcome.faults.is_empty()) {
                (true, true) => writeln!(out, "{place}\n  it passes now, so its `todo` can go\n")?,
                (true, false) => gaps += 1,
                (false, true) => {}
                (false, false) => writeln!(out, "{place}\n  {}\n", outcome.faults.join("\n  "))?,
            }
        }
        let named =
            sections.iter().filter(|_| sections.len() > 1).map(|(&name, tally)| (name, tally));
        out.write_str(&table(named.chain([("all", &all)])))?;
        write!(
            out,
            "{}: {}, {} failed",
            self.suite.name,
            counted(self.outcomes.len(), "case"),
            self.failures()
        )?;
        if gaps > 0 { writeln!(out, ", {}", counted(gaps, "known gap")) } else { writeln!(out) }
    }
}
