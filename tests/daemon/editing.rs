//! What an editor needs: a grammar sent as text, and answers about it.

use serde_json::{Value, json};

use crate::support::{ask, gist, hypothesis, list, words};

const ALLOWED: &str = "--max-grammar-bytes 1000";
const GREETING: &str = "ctag 1\ntree greeting (S W<>)\nwords W -> greeting: hello\n";

fn open(files: &[(&str, &str)]) -> Value {
    let files: Vec<_> = files.iter().map(|it| json!({"name": it.0, "text": it.1})).collect();
    json!({"op": "open", "files": files})
}

#[test]
fn grammar_text_is_taken_only_within_its_limit() {
    let request = [open(&[("a.ctag", GREETING)])];
    assert_eq!(ask(ALLOWED, &request)[0]["event"], "opened");
    for options in ["", "--max-grammar-bytes 20"] {
        assert_eq!(ask(options, &request)[0]["code"], "grammar_too_large");
    }
    let mut named = request[0].clone();
    named["stream"] = "second".into();
    assert_eq!(ask(ALLOWED, &[named])[0]["code"], "bad_request");
}

#[test]
fn a_bad_grammar_says_where_and_leaves_the_last_one() {
    let bad = format!("{GREETING}words W -> missing: bye");
    let requests = [open(&[("a.ctag", GREETING)]), open(&[("a.ctag", &bad)]), hypothesis("hello")];
    let events = ask(ALLOWED, &requests);
    assert_eq!(events[1]["code"], "bad_grammar");
    let fault = &events[1]["diagnostics"][0];
    assert_eq!(json!([fault["file"], fault["line"], fault["column"]]), json!(["a.ctag", 4, 12]));
    assert_eq!(gist(&events[2]), "complete hello");
}

#[test]
fn grammar_text_includes_its_own_files_and_none_from_disk() {
    let on_disk =
        concat!("ctag 1\ninclude \"", env!("CARGO_MANIFEST_DIR"), "/tests/daemon/toy.ctag\"");
    let events = ask(ALLOWED, &[open(&[("a.ctag", on_disk)])]);
    assert!(events[0]["diagnostics"].to_string().contains("not among the given files"));
    let files = [
        ("a.ctag", "ctag 1\ninclude \"parts/b.ctag\""),
        ("parts/b.ctag", "ctag 1\ninclude \"../c.ctag\""),
        ("c.ctag", GREETING),
    ];
    assert_eq!(gist(&ask(ALLOWED, &[open(&files), hypothesis("hello")])[1]), "complete hello");
}

#[test]
fn templates_can_be_sent_as_text() {
    let text = "language: en\nintents:\n  Greet:\n    data:\n      - sentences: [\"say hello\"]\n";
    let events = ask(ALLOWED, &[open(&[("a.yaml", text)]), hypothesis("say hello")]);
    assert_eq!(events[1]["derivations"][0]["meaning"][0]["intent"], "Greet");
}

#[test]
fn a_grammar_is_described_with_its_glosses_and_names() {
    let described = &ask("--grammar home --define demo", &[json!({"op": "describe"})])[0];
    assert_eq!(described["categories"]["Area"], "an area");
    assert_eq!(words(&described["classes"]), "area floor name");
    assert!(list(&described["entries"]).contains(&json!({"class": "area", "text": "Kitchen"})));
}

#[test]
fn a_word_has_other_forms() {
    let events = ask("", &["Is", "qqq"].map(|word| json!({"op": "forms", "word": word})));
    let forms = list(&events[0]["words"]);
    assert!(forms.contains(&"are".into()) && !forms.contains(&"is".into()));
    assert_eq!(events[1]["words"], json!([]));
}

#[test]
fn arcs_give_a_shared_subject_to_both_verbs() {
    let events = ask("--arcs", &[hypothesis("Kim slept and laughed")]);
    let arcs = list(&events[0]["derivations"][0]["arcs"]);
    let of_kim: Vec<_> = arcs.iter().filter(|arc| arc["dependent"] == 0).collect();
    let expected = json!([
        {"head": 1, "dependent": 0, "relation": "nsubj"},
        {"head": 3, "dependent": 0, "relation": "nsubj", "enhanced": true},
    ]);
    assert_eq!(json!(of_kim), expected);
}
