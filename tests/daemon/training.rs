//! `conjoin train`, and the weights that it writes.

use serde_json::{Value, json};

use crate::support::*;

/// The events for `input` under the weights that the examples give.
fn trained(examples: &str, input: &str) -> Vec<Value> {
    let weights = tempfile::NamedTempFile::new().unwrap();
    text(&format!("train {TOY} --output {}", weights.path().display()), examples);
    parse(&format!("{TOY} --weights {}", weights.path().display()), input)
}

#[test]
fn chosen_derivations_change_the_first_reading() {
    let sentence = "Kim saw Lee with pears";
    let reject = json!({"op": "reject", "parent": 1, "child": 3});
    let chosen = lines(&ask(TOY, &[hypothesis(sentence), reject, end()]));
    let meaning = |events: Vec<Value>| events.last().unwrap()["derivations"][0]["meaning"].clone();
    assert_eq!(meaning(parse(TOY, sentence)), "with(saw(Kim, Lee), pears)");
    assert_eq!(meaning(trained(&chosen.repeat(20), sentence)), "saw(Kim, with(Lee, pears))");
}

#[test]
fn a_frequent_word_surprises_less() {
    let events = trained(&("Kim sleeps\n".repeat(20) + "Kim runs\n"), "Kim sleeps\nKim runs\n");
    let bits = |index: usize| events[index]["surprisal"].as_f64().unwrap();
    assert!(0.0 <= bits(1) && bits(1) < bits(4));
}

#[test]
fn bad_examples_and_bad_weights_are_named() {
    for (arguments, input, status, complaint) in [
        (format!("train {TOY}"), "Kim sleeps\nKim Kim\n", 0, "-:2: no derivation"),
        (format!("train {TOY}"), "Kim Kim\n", 1, "nothing to learn"),
        (format!("train {TOY}"), "\n{\"tokens\": 1}\n", 1, "-:2: not an event"),
        (format!("parse {TOY} --weights Cargo.toml"), "", 1, "Cargo.toml"),
    ] {
        let output = run(&arguments, input);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(complaint), "{said}");
    }
}
