//! The `home` grammar on lists of commands.

use conjoin::Definition;
use serde_json::{Map, Value, json};

use crate::support::{HOME, actions, definitions, demo_house};

/// From `LightSet name=Desk Lamp, brightness=30`.
fn action(written: &str) -> Value {
    let (intent, slots) = written.trim().split_once(' ').unwrap();
    let slots: Map<String, Value> = (slots.split(", ").map(|slot| slot.split_once('=').unwrap()))
        .map(|(name, value)| (name.to_owned(), value.parse().unwrap_or_else(|_| json!(value))))
        .collect();
    json!({"intent": format!("Hass{intent}"), "slots": slots})
}

#[test]
fn listed_commands_have_their_actions() {
    let mut stream = demo_house();
    let mut wrong = Vec::new();
    for (text, written) in include_str!("commands.txt").lines().filter_map(|it| it.split_once('|'))
    {
        let expected: Vec<Value> = written.split_terminator(';').map(action).collect();
        let found = actions(&mut stream, text);
        if found != expected {
            wrong.push(format!("{text}: {}", Value::from(found)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_shared_suites_pass() {
    let Some(suites) = crate::needs::shared("suites") else { return };
    let mut stream = HOME.parser.stream();
    for suite in ["home.jsonl", "home-coordination.jsonl", "home-safety.jsonl"] {
        for line in std::fs::read_to_string(suites.join(suite)).unwrap().lines() {
            let case: Value = line.parse().unwrap();
            if case["define"].is_array() {
                stream.define(&definitions(&case["define"]), true).unwrap();
            }
            if let Some(area) = case["context"]["area"].as_str() {
                stream.set_context(conjoin::Context::default().with("area", area));
            }
            let text = case["text"].as_str().unwrap();
            let found = actions(&mut stream, text);
            // The suites write some whole numbers as 20.0.
            let expected: Value = case["actions"]
                .to_string()
                .replace(".0}", "}")
                .replace(".0,", ",")
                .parse()
                .unwrap();
            if !(case["may_refuse"] == true && found.is_empty()) {
                assert_eq!(Value::from(found), expected, "{text}");
            }
        }
    }
}

#[test]
fn a_name_may_be_made_of_any_words() {
    let mut stream = HOME.parser.stream();
    for name in [
        "Lights",
        "Turn and Burn",
        "Lamp 2",
        "Kim's Lamp",
        "Wi-Fi Plug",
        "Küche",
        "A/C",
        "Red",
        "St. Ives",
    ] {
        let definition = Definition::new("name", name).with_feature("domain", "light");
        stream.define(&[definition], true).unwrap();
        let found = actions(&mut stream, &format!("Turn on the {}.", name.to_uppercase()));
        assert_eq!(found, [action(&format!("TurnOn name={name}"))]);
    }
}

#[test]
fn a_value_may_come_as_one_token() {
    let mut stream = demo_house();
    for (token, slot, value) in [("40%", "brightness", 40.0), ("19.5°", "temperature", 19.5)] {
        stream.replace(&["set", "office", "to", token]).unwrap();
        let meaning = HOME.so_far(&mut stream).unwrap().to_json();
        assert_eq!(meaning[0]["slots"][slot].as_f64(), Some(value));
    }
}

#[test]
fn what_has_not_been_heard_is_a_hole() {
    let mut stream = demo_house();
    let hole = |category| json!({"$hole": category});
    let mut so_far = |text| {
        stream.replace(&HOME.parser.tokenize(text)).unwrap();
        HOME.so_far(&mut stream).unwrap().to_json()
    };
    assert_eq!(
        so_far("turn off the"),
        json!([{"intent": "HassTurnOff", "slots": hole("NP"), "where": hole("NP")}])
    );
    assert_eq!(so_far("turn off the desk")[0]["slots"]["name"], hole("Name"));
    assert!(so_far("please")[0]["intent"]["$hole"].is_string());
}
