//! Untidy speech.

use serde_json::{Value, json};

use crate::support::*;

fn robust(options: &str, sentences: &[&str]) -> Vec<Value> {
    let requests: Vec<_> = sentences.iter().flat_map(|text| [hypothesis(text), end()]).collect();
    ask(&format!("{options} --robust on --emit final"), &requests)
}

fn skipped(event: &Value) -> String {
    words(&list(&event["skipped"]).iter().map(|it| it["text"].clone()).collect())
}

/// Untidy sentences, each with what was meant.
const MENDED: [(&str, &str); 30] = [
    ("turn on the radio and, sorry, the TV", "turn on the radio and the TV"),
    ("turn on, you know, the like radio", "turn on the radio"),
    ("turn on the kitchen lights I mean the office", "turn on the office lights"),
    ("turn on the radio I mean the TV I mean the desk lamp", "turn on the desk lamp"),
    ("um turn on the uh kitchen lights", "turn on the kitchen lights"),
    ("Um, turn on, er, the radio", "turn on the radio"),
    ("turn on [door slams] the <noise> radio (coughs)", "turn on the radio"),
    ("turn turn on the the the radio", "turn on the radio"),
    ("turn on the turn on the radio", "turn on the radio"),
    ("turn on the kitchen kitchen lights", "turn on the kitchen lights"),
    ("turn on the kit- kitchen lights", "turn on the kitchen lights"),
    ("turn on the radio turn on the radio", "turn on the radio"),
    ("turn on the kitchen, I mean the bedroom lights", "turn on the bedroom lights"),
    ("turn on the kitchen i mean bedroom lights", "turn on the bedroom lights"),
    ("turn on the kitchen uh no the living room lights", "turn on the living room lights"),
    ("turn on the kitchen lights, sorry, the bedroom lights", "turn on the bedroom lights"),
    ("turn on the kitchen lights I mean the radio", "turn on the radio"),
    ("turn on the radio I mean TV", "turn on the TV"),
    ("turn on the chicken I mean the kitchen lights", "turn on the kitchen lights"),
    ("turn on I mean off the radio", "turn off the radio"),
    ("turn the radio on no wait off", "turn the radio off"),
    ("open I mean close the garage door", "close the garage door"),
    ("turn on the radio actually turn off the TV", "turn off the TV"),
    ("turn on the lights in the kitchen I mean the office", "turn on the lights in the office"),
    ("turn on the lights I mean in the office", "turn on the lights in the office"),
    ("set the desk lamp to twenty I mean five percent", "set the desk lamp to 5 percent"),
    ("set the desk lamp to 20 percent make that 30 percent", "set the desk lamp to 30 percent"),
    ("set the desk lamp to 20 percent I mean the floor lamp", "set the floor lamp to 20 percent"),
    ("turn on the lights in the kitchen sorry please", "turn on the lights in the kitchen"),
    (
        "turn off the radio and turn on the kitchen I mean the office lights",
        "turn off the radio and turn on the office lights",
    ),
];

#[test]
fn a_repair_gives_what_was_meant() {
    let (heard, meant) =
        (robust(HOME, &MENDED.map(|it| it.0)), robust(HOME, &MENDED.map(|it| it.1)));
    let result = |event: &Value| {
        format!("{} {}", event["status"], actions(&event["derivations"][0]["meaning"]))
    };
    let wrong: Vec<_> = (heard.iter().zip(&meant))
        .filter(|(heard, meant)| {
            meant["status"] != "complete"
                || result(heard) != result(meant).replace("complete", "repaired")
        })
        .map(|(heard, meant)| format!("{}: {}, not {}", gist(heard), result(heard), result(meant)))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn no_repair_makes_a_command_that_was_not_given() {
    let events = robust(
        HOME,
        &[
            "do not turn on the radio",
            "um don't turn on the radio",
            "never uh turn on the radio",
            "don't turn on the TV I mean turn on the radio",
            "turn on the kitchen not the bedroom lights",
            "turn on the radio and no lights",
            "no turn on the radio",
            "turn on the radio (not now)",
            "turn on the radio no",
            "turn on the radio I mean",
            "turn on the radio tomorrow",
            "turn off the lights in the attic",
            "turn off all the lights except the kitchen",
            "start a timer for two two minutes",
            "turn on the radio I mean don't",
        ],
    );
    for event in &events {
        assert!(event["status"] == "failed" && !event.to_string().contains("Hass"), "{event}");
    }
}

#[test]
fn indices_count_the_skipped_tokens() {
    let event = &robust(&format!("{TOY} --derived"), &["um Kim Kim sleeps"])[0];
    assert_eq!(
        event["skipped"],
        json!([
            {"token": 0, "text": "um", "reason": "filler"},
            {"token": 2, "text": "Kim", "reason": "repeat"},
        ])
    );
    let graph = &event["derivations"][0];
    let mut tokens: Vec<_> =
        list(&graph["nodes"]).iter().map(|it| it["tokens"][0].as_u64().unwrap()).collect();
    tokens.sort_unstable();
    assert_eq!(tokens, [1, 3]);
    assert_eq!(robust(TOY, &["uh Kim sleep"])[0]["failure"]["token"], 2);
}

#[test]
fn a_word_of_the_grammar_is_no_filler() {
    let define = json!({"op": "define", "entries": [{"class": "person", "text": "Er"}]});
    let events =
        ask(&format!("{TOY} --robust on --emit final"), &[define, hypothesis("er um sleeps")]);
    assert_eq!(
        (gist(&events[1]), skipped(&events[1])),
        ("final repaired er um sleeps".into(), "um".into())
    );
}

#[test]
fn a_correction_in_progress_is_not_dead() {
    let events = parse(&format!("{HOME} --robust on"), "turn on the radio I mean the TV");
    let statuses: Vec<_> = events[3..].iter().map(|event| event["status"].clone()).collect();
    assert_eq!(words(&statuses.into()), "complete viable viable viable complete repaired");
    assert_eq!(skipped(&events[8]), "the radio I mean");
}

#[test]
fn a_repair_does_not_depend_on_how_the_words_came() {
    let options = format!("{HOME} --robust on");
    let sentence = "um turn off the the radio and open I mean close the garage door";
    let (by_word, at_once) = (parse(&options, sentence), ask(&options, &[hypothesis(sentence)]));
    let last = |events: &[Value]| events[events.len() - 2]["derivations"].clone();
    assert_eq!((last(&by_word), by_word.last()), (last(&at_once), at_once.last()));
}

#[test]
fn a_failure_offers_its_fragments() {
    let event = &robust(TOY, &["so Kim um sleeps whereas Lee ate"])[0];
    let fragments = list(&event["fragments"]).iter();
    let fragments: Vec<_> =
        fragments.map(|it| json!([it["text"], it["tokens"], it["status"]])).collect();
    assert_eq!(
        fragments,
        [json!(["Kim sleeps", [1, 3], "complete"]), json!(["Lee ate", [5, 6], "viable"])]
    );
    assert!(event["status"] == "failed" && !event["fragments"].to_string().contains("meaning"));
}

#[test]
fn repair_is_off_for_text() {
    assert_eq!(
        gists(&parse(&format!("{TOY} --emit final"), "Kim um sleeps")),
        ["final failed Kim um sleeps"]
    );
}
