//! Meanings, names and settled actions.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn every_event_has_the_meaning_so_far() {
    let events = parse(TOY, "Kim ate pears");
    let meanings: Vec<_> =
        events.iter().map(|it| it["derivations"][0]["meaning"].clone()).collect();
    assert_eq!(meanings[1..], ["ate(Kim, ?NP)", "ate(Kim, pears)", "ate(Kim, pears)"]);
}

#[test]
fn scope_orders_are_readings_of_one_derivation() {
    let graph = &parse(&format!("{TOY} --emit final"), "every cat saw a dog")[0]["derivations"][0];
    assert_eq!(list(&graph["readings"]).len(), 2);
    assert_eq!(graph["readings"][0], graph["meaning"]);
}

#[test]
fn derivations_with_one_meaning_merge() {
    let last = |options| {
        parse(&format!("{TOY} --emit final {options}"), "Kim really saw Lee with pears").remove(0)
    };
    let (apart, merged) = (last("--best 50"), last("--best 50 --merge"));
    let count = list(&apart["derivations"]).len() as u64;
    assert!(count >= 4 && merged["count"] == apart["count"]);
    let graphs = list(&merged["derivations"]);
    assert_eq!(
        graphs.iter().map(|graph| 1 + graph["merged"].as_u64().unwrap()).sum::<u64>(),
        count
    );
    assert!(graphs.len() == 2 && graphs[0]["meaning"] != graphs[1]["meaning"]);
    assert_eq!(last("--best 2 --merge"), merged);
}

#[test]
fn a_meaning_past_its_limit_is_an_error_of_its_derivation() {
    let last = &parse(&format!("{TOY} --emit final --max-meaning-steps 2"), "Kim ate pears")[0];
    assert_eq!(gist(last), "final complete Kim ate pears");
    assert!(last["derivations"][0]["meaning_error"].as_str().unwrap().contains('2'));
}

fn define(text: &str, replace: bool) -> Value {
    let entry = json!({"class": "person", "text": text, "features": {"num": "sg", "age": 7}});
    json!({"op": "define", "replace": replace, "entries": [entry]})
}

#[test]
fn names_are_added_replaced_and_refused_whole() {
    let bad =
        json!({"op": "define", "replace": true, "entries": [{"class": "pet", "text": "Rex"}]});
    let events = ask(
        TOY,
        &[
            define("Salt and Pepper", false),
            define("Robin", false),
            bad,
            hypothesis("salt AND pepper sleeps"),
            hypothesis("Robin sleep"),
            json!({"op": "open", "stream": "later"}),
            json!({"op": "token", "text": "robin", "stream": "later"}),
            define("Sam", true),
            hypothesis("Robin"),
            json!({"op": "token", "text": "runs", "stream": "later"}),
        ],
    );
    assert_eq!(
        gists(&events[..10]),
        [
            "defined",
            "defined",
            "error unknown_class",
            "complete salt AND pepper sleeps",
            "dead Robin sleep",
            "opened",
            "viable robin",
            "defined",
            "dead Robin",
            "dead robin runs",
        ]
    );
    let name =
        list(&events[3]["derivations"][0]["nodes"]).iter().find(|it| it["class"] == "person");
    assert_eq!(name.unwrap()["lemma"], "Salt and Pepper");
    assert_eq!(name.unwrap()["features"], json!({"age": "7", "num": "sg"}));
}

#[test]
fn a_file_gives_names_in_any_of_its_shapes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, request) = (folder.path().join("names.json"), define("Robin", false));
    let options = format!("{TOY} --emit final --define {}", path.display());
    for content in [
        format!("\u{feff}{:#}", request["entries"]),
        lines(list(&request["entries"])),
        request.to_string(),
    ] {
        std::fs::write(&path, content).unwrap();
        assert_eq!(gists(&parse(&options, "Robin sleeps")), ["final complete Robin sleeps"]);
    }
    std::fs::write(&path, r#"[{"class": "person", "text": "A"}, {"class": "person"}]"#).unwrap();
    let output = run(&format!("parse {options}"), "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("entry 2: missing field `text`"));
}

const TWO: &str = "turn off the kitchen lights and lock the front door";

#[test]
fn an_action_settles_once_the_next_command_has_begun() {
    let events = parse(HOME, TWO);
    let settled: Vec<_> = events.iter().map(|event| actions(&event["settled"])).collect();
    assert_eq!(settled[..6], [""; 6]);
    assert_eq!(settled[8], "TurnOff Kitchen light");
    assert_eq!(settled[10], "TurnOff Kitchen light; TurnOn Front Door");
    let new = |event: &Value| {
        list(&event["settled"]).len() - event["kept"].as_u64().unwrap_or(0) as usize
    };
    assert_eq!(events.iter().map(new).sum::<usize>(), 2);
    assert_eq!(ask(HOME, &[hypothesis(TWO)])[0]["settled"], events[9]["settled"]);
}

#[test]
fn a_revoke_or_a_failure_says_what_it_undoes() {
    let events = ask(HOME, &[hypothesis(TWO), json!({"op": "revoke", "count": 5})]);
    assert_eq!((&events[1]["undone"], &events[1]["settled"]), (&json!(1), &Value::Null));

    let events = parse(HOME, format!("{TWO} banana"));
    assert_eq!(events.iter().filter_map(|event| event["undone"].as_u64()).sum::<u64>(), 1);
    let last = events.last().unwrap();
    assert!(last["status"] == "failed" && !last.to_string().contains("Hass"), "{last}");
}
