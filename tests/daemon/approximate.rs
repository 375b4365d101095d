//! Approximate graphs in events and in every view.

use serde_json::json;

use crate::support::*;

#[test]
fn an_event_says_what_was_relaxed_and_what_it_means() {
    let events = parse("--emit final", "they sleeps here\nthey sleep here");
    let (relaxed, exact) = (&events[0]["approximate"], &events[1]["derivations"][0]);
    assert_eq!((&events[0]["status"], &events[0]["count"]), (&json!("failed"), &json!("0")));
    assert_eq!((&relaxed["edges"], &relaxed["meaning"]), (&exact["edges"], &exact["meaning"]));
    let text = r#""sleeps" does not agree with "they""#;
    assert_eq!(relaxed["relaxations"], json!([{"kind": "clash", "tokens": [0, 1], "text": text}]));
    assert!(events[1]["approximate"].is_null());
}

#[test]
fn every_prefix_has_a_graph_unless_that_is_switched_off() {
    let input = "the the ; Kim , ate zzz9 ) pears and and";
    let has_graph = |event: &serde_json::Value| {
        event["approximate"].is_object() || event["derivations"][0].is_object()
    };
    assert!(parse(TOY, input).iter().all(has_graph));
    for options in [format!("{TOY} --approximate off"), HOME.to_owned()] {
        assert!(parse(&options, input).iter().all(|event| event["approximate"].is_null()));
    }
    let asked = ask(TOY, &[json!({"op": "open", "approximate": false}), hypothesis(input)]);
    assert!(asked[1..].iter().all(|event| event["approximate"].is_null()));
}

#[test]
fn every_view_marks_it() {
    for view in ["pretty", "dot", "brackets", "svg", "latex", "conllu", "meaning"] {
        let output = text(&format!("parse --emit final --output {view}"), "they sleeps here");
        assert!(output.contains("approximate") && output.contains("agree"), "{output}");
    }
}

#[test]
fn a_phrase_that_stands_alone_is_no_error() {
    let output = text("parse --emit final --output pretty", "a very good restaurant");
    assert!(
        output.starts_with("≈ a very good restaurant  ·  a phrase that stands alone"),
        "{output}"
    );
    assert!(!output.contains("unfinished"), "{output}");
}

#[test]
fn conllu_is_a_tree_even_with_no_graph() {
    let output = text(&format!("parse {HOME} --output conllu"), "what a day");
    let heads: Vec<_> = output.lines().filter_map(|line| line.split('\t').nth(6)).collect();
    assert_eq!(heads, ["0", "1", "1"]);
}
