//! Files, folders, side files and their faults.

use conjoin::{FinalStatus, Grammar};

use crate::support::{HOUSE_FILE, Speaker, compile, load, write};

const PACKAGED: &str = r#"{"language": "en", "expansion_rules": {"the": "the"}, "lists": {"pet": {"values": ["cat"]}},
 "intents": {"Feed": {"data": [{"sentences": ["feed <the> {pet}", "smile \ud83d\ude00"]}]}}}"#;
const CUSTOM: &str = "language: en
lists: {pet: {values: [dog]}}
intents:
  Walk: {data: [&walk {sentences: ['walk <the> {pet}', 'feed [<the>] {pet} [now]']}]}
  Zoom: {data: [{<<: *walk, required_keywords: [zoom]}]}";

#[test]
fn custom_sentences_are_merged_and_win() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "en.json", PACKAGED);
    write(folder.path(), "custom_sentences/en/pets.yaml", CUSTOM);
    write(folder.path(), "custom_sentences/en/empty.yaml", "# nothing yet\n");
    write(
        folder.path(),
        "custom_sentences/de/tiere.yaml",
        "language: de\nintents: {X: {data: [{sentences: [x]}]}}",
    );
    let joined =
        std::env::join_paths(["custom_sentences", "en.json"].map(|it| folder.path().join(it)))
            .unwrap();
    for source in [folder.path().as_os_str(), &joined] {
        Speaker::new(&compile(Grammar::load(source).unwrap())).check(
            "walk the cat and the dog => Walk pet=cat; Walk pet=dog
            feed the cat => Walk pet=cat
            smile 😀 => Feed
            x => -",
        );
    }
    let error = |path| Grammar::load(folder.path().join(path)).unwrap_err().to_string();
    assert!(error("custom_sentences").contains("name those of one language"));
    assert!(error("custom_sentences/en").contains("load the language's JSON file too"));
}

#[test]
fn a_side_file_replaces_the_conjunctions() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "own.ctag", "ctag 1\nconjunction and: _ plus _\n");
    let grammar = Grammar::load_with(HOUSE_FILE, folder.path().join("own.ctag")).unwrap();
    Speaker::new(&compile(grammar)).check(
        "turn off the radio plus the TV => TurnOff name=Radio; TurnOff name=TV
        turn off the radio and the TV => -",
    );
    write(folder.path(), "own.ctag", "ctag 1\nconjunction nor: _ nor _\n");
    let error = Grammar::load_with(HOUSE_FILE, folder.path().join("own.ctag")).unwrap_err();
    assert_eq!(error.diagnostics()[0].line, 2);
}

#[test]
fn every_built_in_side_file_loads() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/templates/languages");
    let warnings =
        |code: &str| load(&format!("language: {code}\nintents: {{}}")).unwrap().warnings().len();
    let files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert_eq!(files.len(), 65);
    files.iter().for_each(|file| {
        assert_eq!(warnings(file.file_stem().unwrap().to_str().unwrap()), 0, "{file:?}")
    });
    assert_eq!((warnings("en-GB"), warnings("tlh")), (0, 1));
}

#[test]
fn a_fault_has_its_line_and_column() {
    let sentence = |text: &str| {
        format!("language: en\nintents:\n  Ü:\n    data:\n      - sentences:\n          - {text}\n")
    };
    let cases = [
        (sentence("\"tür (on|off\""), 6, 18, "has no `)`"),
        (sentence("turn on]"), 6, 20, "closes nothing"),
        (sentence("turn <on>"), 6, 18, "no rule is named `<on>`"),
        (sentence("'a {b:c}'"), 6, 16, "no list is named `{b}`"),
        (sentence("'{9..1:c}'"), 6, 14, "cannot end before"),
        (sentence("[the] lamp"), 6, 19, ""),
        (sentence("[the]"), 6, 13, "in quotes"),
        (sentence("<a>") + "expansion_rules: {a: x <a>}", 7, 24, "contains itself"),
        (sentence("'{a}'") + "lists: {a: {range: {from: 1, to: x}}}", 7, 34, "a number"),
        (sentence("'{a}'") + "lists: {a: {}}", 7, 12, "a list needs"),
        (sentence(&format!("{}a", "(".repeat(5000))), 6, 113, "nested"),
        ("intents: {}".to_owned(), 1, 1, "`language` is missing"),
        ("- a".to_owned(), 1, 1, "a mapping"),
    ];
    for (yaml, line, column, message) in cases {
        let error = load(&yaml).unwrap_err();
        let fault = &error.diagnostics()[0];
        assert!(fault.file.ends_with("own.yaml") && fault.message.contains(message), "{fault}");
        assert_eq!((fault.line, fault.column), (line, column), "{fault}");
    }
    assert_eq!(load(&sentence("<a> <b> {c}")).unwrap_err().diagnostics().len(), 3);
    let slip = load(&(sentence("a") + "        slot: {}")).unwrap();
    assert!(slip.warnings()[0].message.contains("`slot`"));
}

#[test]
fn nothing_is_multiplied_out() {
    let doubling: String =
        (1..60).map(|n| format!("  r{n}: '[<r{0}>] [<r{0}>]'\n", n - 1)).collect();
    let mut speaker = Speaker::of(&format!(
        "language: en\nexpansion_rules:\n  r0: (a|b)\n{doubling}intents: {{X: {{data: [{{sentences: [go <r59>]}}]}}}}"
    ));
    assert_eq!(speaker.say("go a b b a b a a b"), "X");

    let aliases: String = (1..40).map(|n| format!("k{n}: &k{n} [*k{0}, *k{0}]\n", n - 1)).collect();
    assert!(load(&format!("k0: &k0 x\n{aliases}")).unwrap_err().to_string().contains("aliases"));
}

#[test]
fn endless_ambiguity_meets_the_limit_on_work() {
    let template = "{t:a} x {t:b} x {t:c} x {t:d} x {t:e} x {t:f}";
    let yaml = format!(
        "language: en\nlists: {{t: {{wildcard: true}}}}\nintents: {{X: {{data: [{{sentences: ['{template}']}}]}}}}"
    );
    assert_eq!(Speaker::of(&yaml).end(&"x ".repeat(300)).status, FinalStatus::Limit);
}
