//! The grammar writer's tools on templates.

use std::ops::ControlFlow;

use conjoin::Grammar;
use conjoin::workbench::{self, Form, Format, Generation};

use crate::support::{HOUSE, Speaker, compile, load, names};

fn sentences(request: &mut Generation) -> Vec<String> {
    request.definitions = names();
    let mut all = Vec::new();
    let visit = &mut |sentence: &str| {
        all.push(sentence.to_owned());
        ControlFlow::Continue(())
    };
    workbench::generate(&HOUSE, request, visit).unwrap();
    all
}

#[test]
fn check_finds_dead_and_hidden_templates() {
    let yaml = "language: en\nexpansion_rules: {idle: x}\nintents:
  A: {data: [{sentences: [go home, 'what now?']}]}
  B: {data: [{sentences: [go home, go away]}]}";
    let report = workbench::check(&compile(load(yaml).unwrap()));
    let findings: Vec<_> =
        report.findings().map(|(_, it)| (it.line, it.message.as_str())).collect();
    let expected = [
        (4, "A.2: nothing matches \"what now?\""),
        (5, "B.1: \"go home\" matches A.1"),
        (0, "<idle>"),
    ];
    assert_eq!(findings, expected);
    assert_eq!(workbench::check(&HOUSE).findings().count(), 0);
}

#[test]
fn explain_names_templates_and_reasons() {
    let explain = |text| workbench::explain(&HOUSE, text, &names()).unwrap();
    let report = explain("turn off the hall and kitchen lights");
    assert!(
        report.contains("turn off the hall lights\n") && report.contains("house.yaml:"),
        "{report}"
    );
    assert!(explain("turn off the radio or the TV").starts_with("Refused: it offers a choice"));
    assert!(explain("turn off the toaster").contains("\"toaster\" (word 4)"));
    assert!(workbench::lookup(&HOUSE, "unlock").contains("in 1 template"));
}

#[test]
fn generate_lists_and_samples() {
    let mut request = Generation::default();
    request.words = Some(["pause", "the", "tv"].map(str::to_owned).to_vec());
    assert_eq!(sentences(&mut request), ["TV", "the TV", "pause TV", "pause the TV"]);
    (request.words, request.seed, request.count) = (None, Some(3), 60);
    let sampled = sentences(&mut request);
    let mut speaker = Speaker::new(&HOUSE);
    let counts: Vec<usize> = sampled.iter().map(|it| speaker.actions(it).len()).collect();
    assert!(counts.len() == 60 && counts.contains(&2) && !counts.contains(&0));
    assert!(workbench::phrases(&HOUSE, &request).unwrap().iter().any(|it| it.contains("unlock")));
}

#[test]
fn the_native_export_has_the_same_commands() {
    let export = |format| {
        let mut out = Vec::new();
        workbench::export(&HOUSE, format, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let native =
        Grammar::from_native(&export(Format::Native)).unwrap_or_else(|error| panic!("{error}"));
    let (mut own, mut exported) = (Speaker::new(&HOUSE), Speaker::new(&compile(native)));
    let mut request = Generation::default();
    (request.seed, request.count) = (Some(5), 300);
    let singles = sentences(&mut request)
        .into_iter()
        .filter(|it| !it.contains('%'))
        .filter(|it| own.actions(it).len() == 1);
    let singles: Vec<String> =
        singles.filter(|it| !it.contains("xyz") || it.split(' ').count() < 6).collect();
    assert!(singles.len() > 100);
    singles.iter().for_each(|text| assert_eq!(exported.say(text), own.say(text), "{text}"));
    assert_eq!(exported.say("lock the radio"), "-");
    assert!(export(Format::TreeGrammar(Form::Plain)).contains("HassTurnOn.1"));
    assert!(!export(Format::LinearIndexed).is_empty());
}
