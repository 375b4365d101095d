//! Runs a suite, and writes its expectations anew.

use std::time::{Duration, Instant};

use super::read::spaced;
use super::{Case, KEYS, Key, Suite};
use crate::meaning::Interpreter;
use crate::workbench::Error;
use crate::workbench::reading::{open, parse, spell};
use crate::{Failure, Final, FinalStatus, Parser};

/// The best derivations among which a `reading:` is looked for.
const SEARCHED: usize = 1000;

/// What the parser made of one case.
#[derive(Clone, Debug, Default)]
pub(super) struct Outcome {
    /// In decimal.
    pub count: String,
    pub time: Duration,
    pub best: String,
    pub meaning: String,
    pub faults: Vec<String>,
    /// The lines of the expectations that do not hold, each with the value that would.
    corrections: Vec<(usize, String)>,
}

impl Outcome {
    pub fn parses(&self) -> bool {
        self.count != "0"
    }
}

/// The results of a suite. It displays the failures, and then coverage, overgeneration, ambiguity
/// and time by section.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) suite: Suite,
    /// By case.
    pub(super) outcomes: Vec<Outcome>,
}

impl Suite {
    /// Parses every sentence. The parser's own options hold, whatever the suite sets.
    pub fn run(&self, parser: &Parser) -> Result<Run, Error> {
        let mut stream = open(parser, &self.definitions)?;
        let interpreter = Interpreter::new(parser.grammar().clone());
        let mut outcomes = Vec::new();
        for case in &self.cases {
            let began = Instant::now();
            let best = if case.has(Key::Reading) { SEARCHED } else { 1 };
            outcomes.push(match parse(parser, &mut stream, &case.sentence, best) {
                Ok(result) => {
                    Outcome { time: began.elapsed(), ..judge(case, &result, interpreter.as_ref()) }
                }
                Err(error) => Outcome {
                    count: "0".to_owned(),
                    faults: vec![error.to_string()],
                    ..Outcome::default()
                },
            });
        }
        Ok(Run { suite: self.clone(), outcomes })
    }
}

impl Case {
    pub fn has(&self, key: Key) -> bool {
        self.expectations.iter().any(|expectation| expectation.key == key)
    }
}

fn judge(case: &Case, result: &Final, interpreter: Option<&Interpreter>) -> Outcome {
    let readings: Vec<String> =
        result.derivations.iter().map(|it| spaced(&spell(it, &result.tokens))).collect();
    let meaning = interpreter
        .zip(result.derivations.first())
        .map(|(it, best)| it.meaning(best, &result.tokens));
    let meaning = meaning
        .map(|it| it.map_or_else(|error| format!("error: {error}"), |it| spaced(&it.to_string())));
    let mut outcome = Outcome {
        count: result.count.clone(),
        best: readings.first().cloned().unwrap_or_default(),
        meaning: meaning.unwrap_or_default(),
        ..Outcome::default()
    };
    match (result.status, case.starred) {
        (FinalStatus::Complete, true) => {
            outcome.faults.push(format!("it parses, as {}", outcome.best))
        }
        (FinalStatus::Complete, false) => {}
        (FinalStatus::Failed, true) => {}
        _ => outcome.faults.push(failure(result)),
    }
    for expectation in case.expectations.iter().filter(|_| result.status == FinalStatus::Complete) {
        let actual = match expectation.key {
            Key::Readings => &outcome.count,
            Key::Meaning if interpreter.is_none() => {
                outcome.faults.push("the grammar gives no meanings".to_owned());
                continue;
            }
            Key::Meaning => &outcome.meaning,
            Key::Reading if readings.contains(&expectation.value) => continue,
            Key::Best | Key::Reading => &outcome.best,
            Key::Todo => continue,
        };
        if *actual != expectation.value {
            let name = KEYS[expectation.key as usize].0;
            outcome.faults.push(match expectation.value.as_str() {
                "" => format!("{name}: not filled in yet; found {actual}"),
                value if expectation.key == Key::Reading => format!("{name}: none is {value}"),
                value if expectation.key == Key::Readings => {
                    format!("{name}: expected {value}, found {actual}")
                }
                value => format!("{name}:\n    expected {value}\n    found    {actual}"),
            });
            outcome.corrections.push((expectation.line, actual.clone()));
        }
    }
    outcome
}

fn failure(result: &Final) -> String {
    match &result.failure {
        Some(Failure::UnknownWord { token }) => {
            format!("the grammar does not know \"{}\"", result.tokens[*token])
        }
        Some(Failure::UnexpectedWord { token, .. }) => {
            format!(
                "it does not parse: \"{}\" (word {}) cannot stand there",
                result.tokens[*token],
                token + 1
            )
        }
        Some(_) => "it does not parse: the sentence is unfinished".to_owned(),
        None => "the parser reached a limit".to_owned(),
    }
}

impl Run {
    /// The cases that fail and are not marked `todo`.
    pub fn failures(&self) -> usize {
        self.cases()
            .filter(|(case, outcome)| !outcome.faults.is_empty() && !case.has(Key::Todo))
            .count()
    }

    /// The suite's text with the expectations that this run met, if that changes any. Stars stay as
    /// they are, and so do the cases marked `todo`.
    pub fn updated(&self) -> Option<String> {
        let mut lines: Vec<String> = self.suite.text.lines().map(str::to_owned).collect();
        let mut changed = false;
        for (_, outcome) in self.cases().filter(|(case, _)| !case.has(Key::Todo)) {
            for (line, value) in &outcome.corrections {
                lines[*line] = format!(
                    "{}: {value}",
                    lines[*line].split(':').next().unwrap_or_default().trim_end()
                );
                changed = true;
            }
        }
        changed.then(|| lines.join("\n") + "\n")
    }

    pub(super) fn cases(&self) -> impl Iterator<Item = (&Case, &Outcome)> {
        self.suite.cases.iter().zip(&self.outcomes)
    }
}
