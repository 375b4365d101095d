//! A run as a file, and what has changed since.

use std::time::Duration;

use indexmap::IndexMap;

use super::report::{Tally, table};
use super::run::{Outcome, Run};
use crate::workbench::Error;

const HEADER: &str = "run 1";

impl Run {
    /// The run as text for a later [`compare`](Self::compare): after a version, a line for each
    /// case with its sentence, star, count, microseconds, best derivation and meaning between tabs.
    pub fn record(&self) -> String {
        let lines = self.cases().map(|(case, Outcome { count, time, best, meaning, .. })| {
            let star = if case.starred { "*" } else { "" };
            format!("{}\t{star}\t{count}\t{}\t{best}\t{meaning}\n", case.sentence, time.as_micros())
        });
        format!("{HEADER}\n{}", lines.collect::<String>())
    }

    /// A report of the sentences whose results differ from those in an earlier run's
    /// [`record`](Self::record), and of both runs' figures.
    pub fn compare(&self, earlier: &str) -> Result<String, Error> {
        let earlier = read(earlier).map_err(Error::Refused)?;
        let (mut before, mut after) = (Tally::default(), Tally::default());
        let (mut report, mut changed, mut new) = (String::new(), 0, 0);
        for (case, now) in self.cases() {
            let Some(then) = earlier.get(case.sentence.as_str()) else {
                new += 1;
                continue;
            };
            before.add(case.starred, then);
            after.add(case.starred, now);
            let changes = match (then.parses(), now.parses()) {
                (false, true) => vec![format!("it parses now, as {}", now.best)],
                (true, false) => vec!["it no longer parses".to_owned()],
                _ => [
                    ("readings", &then.count, &now.count),
                    ("best", &then.best, &now.best),
                    ("meaning", &then.meaning, &now.meaning),
                ]
                .iter()
                .filter(|(_, then, now)| then != now)
                .map(|(what, then, now)| format!("{what}:\n    before {then}\n    now    {now}"))
                .collect(),
            };
            if !changes.is_empty() {
                report += &format!(
                    "{}{}\n  {}\n\n",
                    if case.starred { "*" } else { "" },
                    case.sentence,
                    changes.join("\n  ")
                );
                changed += 1;
            }
        }
        report += &table([("before", &before), ("now", &after)]);
        let common = self.outcomes.len() - new;
        Ok(report + &format!("{changed} of the {common} sentences in both runs changed\n"))
    }
}

fn read(text: &str) -> Result<IndexMap<&str, Outcome>, String> {
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    if lines.next().is_none_or(|(first, _)| first.trim() != HEADER) {
        return Err(format!("a saved run starts with the line `{HEADER}`"));
    }
    let outcome = |line| {
        let mut fields = str::split(line, '\t');
        let (sentence, count, time) =
            (fields.next()?, fields.nth(1)?.to_owned(), fields.next()?.parse().ok()?);
        let mut outcome = Outcome::default();
        (outcome.count, outcome.time) = (count, Duration::from_micros(time));
        [outcome.best, outcome.meaning] =
            [(); 2].map(|()| fields.next().unwrap_or_default().to_owned());
        Some((sentence, outcome))
    };
    lines
        .map(|(line, number)| {
            outcome(line).ok_or_else(|| format!("line {number} of the saved run is damaged"))
        })
        .collect()
}
