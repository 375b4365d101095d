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

#[test]
fn the_model_and_the_grammar_give_one_analysis() {
    let input = "honestly lol the staff didn't help us - at all";
    let event = &parse("--emit final", input)[0];
    let graph = &event["approximate"];
    let kinds: Vec<_> = list(&graph["relaxations"]).iter().map(|it| &it["kind"]).collect();
    assert!(kinds.contains(&&json!("learned")), "{kinds:?}");
    let tokens = list(&graph["nodes"]).iter().flat_map(|node| list(&node["tokens"]));
    assert_eq!(tokens.count(), list(&event["tokens"]).len());
    assert_eq!(list(&graph["edges"]).len() + 1, list(&graph["nodes"]).len());
    let meanings = graph["pieces"].to_string();
    assert!(meanings.contains("not(") && meanings.contains("help("), "{meanings}");
}

#[test]
fn a_piece_has_no_meaning_without_its_negation() {
    let meaning =
        |input| parse(&format!("{TOY} --emit final"), input)[0]["approximate"]["meaning"].clone();
    assert_eq!(meaning("Kim zzz ate pears"), "ate(Kim, pears)");
    assert!(meaning("Kim never ate pears").is_null());
}

#[test]
fn a_word_waits_rather_than_take_a_doubtful_head() {
    let events = parse("", "I saw the man with a dog");
    let kinds = list(&events[4]["approximate"]["relaxations"]);
    assert!(
        kinds.iter().any(|it| it["kind"] == "waiting" && it["tokens"] == json!([4])),
        "{kinds:?}"
    );
}

#[test]
fn the_model_ranks_the_derivations_and_changes_no_count() {
    let first = |options: &str| {
        let event =
            &parse(&format!("--emit final {options}"), "Show me flights from Boston to Denver")[0];
        (event["count"].clone(), event["derivations"][0]["meaning"].to_string())
    };
    let ((count, ranked), (plain_count, plain)) = (first(""), first("--model off"));
    assert_eq!(count, plain_count);
    assert!(
        ranked.contains("from(x1, Boston)") && plain.contains("from(e1, Boston)"),
        "{ranked} {plain}"
    );
}

#[test]
fn a_partial_that_is_a_sentence_shows_what_its_conjuncts_share() {
    for input in ["Kim likes and Lee hates pears", "Kim ate pears and Lee plums"] {
        let events = parse("", input);
        let [.., partial, last] = &events[..] else { panic!("{events:?}") };
        assert!(partial["approximate"].is_null(), "{partial}");
        assert_eq!(partial["derivations"], last["derivations"]);
    }
}
