//! A measurement that scripts/benchmark asks for.

use std::path::Path;

use conjoin::{Definition, Options};
use serde_json::Value;

use crate::measure::{Measurement, Mode, Outcome, Utterance};

/// The job names a `grammar`, a `mode`, and an `input` file with a suite's case on each line.
/// With `exact` it lifts the limits, so that nothing is pruned.
pub fn run(job: &str) -> Outcome<Value> {
    let job: Value = serde_json::from_str(job)?;
    let mut options = Options::default();
    if job["exact"] == true {
        (options.limits.work, options.limits.chart_bytes) = (1 << 30, 2 << 30);
    }
    let mode = match text(&job["mode"])? {
        "finals" => Mode::Finals,
        "meanings" => Mode::Meanings,
        "partials" => Mode::Partials,
        "prefixes" => Mode::Prefixes,
        "revoke" => Mode::Revoke,
        other => return Err(format!("there is no mode `{other}`").into()),
    };
    let input = std::fs::read_to_string(text(&job["input"])?)?;
    let utterances = input.lines().map(utterance).collect::<Outcome<Vec<_>>>()?;
    Ok(Measurement::take(Path::new(text(&job["grammar"])?), &options, mode, &utterances)?.to_json())
}

fn text(value: &Value) -> Outcome<&str> {
    value.as_str().ok_or_else(|| format!("expected a string, found {value}").into())
}

fn utterance(line: &str) -> Outcome<Utterance> {
    let case: Value = serde_json::from_str(line)?;
    let definitions = case["define"].as_array().into_iter().flatten().map(definition);
    Ok(Utterance {
        text: text(&case["text"])?.to_owned(),
        raw: case["raw"] == true,
        definitions: definitions.collect::<Outcome<_>>()?,
    })
}

fn definition(entry: &Value) -> Outcome<Definition> {
    let mut definition = Definition::new(text(&entry["class"])?, text(&entry["text"])?);
    for (path, value) in entry["features"].as_object().into_iter().flatten() {
        definition = definition.with_feature(path, text(value)?);
    }
    Ok(definition)
}
