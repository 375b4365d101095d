//! `conjoin generate`.

use std::collections::BTreeSet;

use conjoin::workbench::{self, Generation};
use conjoin::{Definition, Parser};

use crate::files::{parse, plain_options};
use crate::support::{
    SMALL, assert_has, built_in, conjoin, into, native, native_with, request, sentences, strings,
};

fn has_conjoin(parser: &Parser, sentence: &str) -> bool {
    let mut stream = parser.stream();
    stream.replace(&parser.tokenize(sentence)).unwrap();
    stream.end(1).derivations[0].nodes.iter().any(|node| node.tree.as_deref() == Some("conjoin"))
}

#[test]
fn a_listing_has_every_sentence_with_coordination_too() {
    let (parser, words) = (native(SMALL), ["Kim", "her", "sleep", "sleeps", "sees", "and"]);
    let mut all = request(1..=5, usize::MAX, None);
    all.words = Some(words.map(str::to_owned).into());
    let accepted =
        strings(&words, 5).into_iter().filter(|text| parse(&parser, text, 0).count != "0");
    let listed = BTreeSet::from_iter(sentences(&parser, &all));
    assert_eq!(listed, accepted.collect());
    assert!(listed.contains("Kim and Kim sleep") && listed.contains("Kim sleeps and sees her"));
}

#[test]
fn samples_follow_their_seed_and_their_lengths() {
    let parser = native_with(SMALL, &plain_options());
    let [first, again, other] =
        [1, 1, 2].map(|seed| sentences(&parser, &request(5..=9, 30, Some(seed))));
    assert!(first == again && first != other && first.len() == 30);
    assert!(first.iter().all(|it| (5..=9).contains(&it.split(' ').count()) && !it.contains("and")));
}

#[test]
fn samples_of_the_built_in_grammars_parse_back() {
    for name in ["english", "german", "home"] {
        let parser = built_in(name);
        let samples = sentences(&parser, &request(3..=8, 20, Some(7)));
        let coordinated = samples.iter().filter(|sentence| has_conjoin(&parser, sentence)).count();
        assert!(samples.len() == 20 && (2..20).contains(&coordinated), "{samples:#?}");
    }
}

#[test]
fn samples_have_plural_subjects_shared_arguments_and_gaps() {
    let samples = sentences(&native(SMALL), &request(4..=7, 300, Some(1)));
    let has = |test: fn(&[&str]) -> bool| {
        samples.iter().any(|it| test(&it.split(' ').collect::<Vec<_>>()))
    };
    assert!(has(|words| matches!(words, [_, "and", _, "sleep" | "see", ..])));
    assert!(has(|words| matches!(
        words,
        [_, "sees", _, "and", "Kim" | "Lee" | "she", "Kim" | "Lee" | "her"]
    )));
}

#[test]
fn a_small_language_is_used_up() {
    let parser = native("ctag 1\ntree s (S W<>)\nwords W -> s: yes no");
    let mut found = Vec::new();
    let summary =
        workbench::generate(&parser, &request(1..=5, 10, Some(1)), &mut into(&mut found)).unwrap();
    assert_eq!((found.len(), summary.gave_up), (2, true));
    assert!(
        workbench::generate(&parser, &request(1..=201, 10, None), &mut into(&mut found)).is_err()
    );
}

#[test]
fn phrases_are_spoken_and_hold_every_word() {
    let parser =
        native(&format!("{SMALL}separators \",\"\nclass thing N matches \"[0-9]+\" -> name"));
    let mut few: Generation = request(1..=8, 5, None);
    few.definitions.push(Definition::new("thing", "Desk Lamp"));
    let phrases = workbench::phrases(&parser, &few).unwrap().join(" ");
    assert!(phrases.chars().all(|it| it == ' ' || it.is_ascii_lowercase()), "{phrases}");
    for word in
        ["kim", "lee", "she", "her", "sleep", "sleeps", "see", "sees", "with", "desk", "lamp"]
    {
        assert!(phrases.split(' ').any(|it| it == word), "no {word} in {phrases}");
    }
}

#[test]
fn the_command_lists_and_writes_a_phrase_list() {
    let (status, listed) =
        conjoin(&["generate", "-g", "home", "--words", "lights on", "--length", "2"]);
    assert_eq!(status, 0);
    assert_has(&listed, &["lights on\n"]);
    let (_, list) = conjoin(&[
        "export",
        "vosk",
        "-g",
        "home",
        "--words",
        "lights on",
        "--length",
        "2",
        "-n",
        "1",
    ]);
    let list: Vec<String> = serde_json::from_str(&list).unwrap();
    assert_eq!(list.last().unwrap(), "[unk]");
    assert_eq!(conjoin(&["generate", "--length", "9-3"]).0, 2);
}
