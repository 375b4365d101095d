//! No derivation of `english`, whole or partial, has a broken meaning.

use std::ops::ControlFlow;
use std::process::Command;

use conjoin::workbench::{Generation, generate};
use conjoin::{Derivation, SiteKind};

use crate::needs::shared;
use crate::support::ENGLISH;

/// Each fault among the best derivations after each token.
fn faults(sentences: &[String], best: usize) -> Vec<String> {
    let (mut stream, mut faults) = (ENGLISH.parser.stream(), Vec::new());
    for sentence in sentences {
        for token in ENGLISH.parser.tokenize(sentence) {
            stream.push(&token).unwrap();
            for derivation in stream.partial(best).derivations {
                let meaning = ENGLISH.interpreter.meaning(&derivation, stream.tokens());
                let fault = match meaning.map(|it| it.to_string()) {
                    Err(error) => Some(error.to_string()),
                    Ok(text) if derivation.open.is_empty() => {
                        applies_a_variable(&text).then_some(text)
                    }
                    Ok(text) => {
                        lost_word(&derivation, &text).map(|it| format!("{text} lacks {it}"))
                    }
                };
                faults.extend(fault.map(|fault| format!("{}: {fault}", stream.tokens().join(" "))));
            }
        }
        stream.end(0);
    }
    faults
}

/// A name, noun, adjective or main verb that a partial derivation has heard and its formula lacks.
fn lost_word<'a>(derivation: &'a Derivation, formula: &str) -> Option<&'a str> {
    const FAMILIES: [&str; 7] =
        ["name", "noun", "compound", "adjective", "intransitive", "transitive", "clausal"];
    let is_open =
        |node: usize| derivation.open.iter().any(|it| it.node == node && it.kind == SiteKind::Word);
    let heard = derivation.nodes.iter().enumerate().filter(|(index, node)| {
        let family = node.tree.as_deref().and_then(|tree| tree.split('.').next());
        family.is_some_and(|it| FAMILIES.contains(&it))
            && node.copy_of.is_none()
            && !is_open(*index)
    });
    let mut lemmas = heard.filter_map(|(_, node)| node.lemma.as_deref());
    lemmas.find(|lemma| !formula.contains(&lemma.replace('"', "\\\"")))
}

#[test]
fn an_unheard_verb_has_the_arguments_that_were_heard() {
    for (prefix, wanted) in [
        ("Kim", "?V(Kim)"),
        ("every dog", "every(x1, dog(x1), ?V(x1))"),
        ("Kim thinks that Lee", "think(e1, Kim, ?V(Lee))"),
    ] {
        let mut stream = ENGLISH.parser.stream();
        stream.replace(&ENGLISH.parser.tokenize(prefix)).unwrap();
        let best = &stream.partial(1).derivations[0];
        assert_eq!(ENGLISH.interpreter.meaning(best, stream.tokens()).unwrap().to_string(), wanted);
    }
}

fn applies_a_variable(formula: &str) -> bool {
    let mut heads = formula.split('(').rev().skip(1).filter_map(|it| it.rsplit([' ', '.']).next());
    heads.any(|head| head.strip_prefix('x').is_some_and(|number| number.parse::<u32>().is_ok()))
}

#[test]
fn hard_sentences_have_meanings() {
    let sentences = [
        "Tell me more about your trip",
        "they sleeps",
        "they are and were tipped to",
        "Pat is a Republican and proud of it",
        "Pat is proud and a Republican",
    ];
    assert_eq!(faults(&sentences.map(str::to_owned), 100), [""; 0]);
}

#[test]
fn generated_sentences_have_meanings() {
    let (mut request, mut sentences) = (Generation::default(), Vec::new());
    (request.seed, request.count, request.lengths) = (Some(1), 60, 3..=9);
    let keep = &mut |sentence: &str| {
        sentences.push(sentence.to_owned());
        ControlFlow::Continue(())
    };
    generate(&ENGLISH.parser, &request, keep).unwrap();
    assert_eq!((sentences.len(), faults(&sentences, 20)), (60, Vec::new()));
}

#[test]
fn web_text_has_meanings() {
    let Some(path) = shared("treebanks/ewt-dev.conllu.gz") else { return };
    let text = Command::new("gzip").arg("-dc").arg(path).output().unwrap().stdout;
    let text = String::from_utf8(text).unwrap();
    let all = text.lines().filter_map(|line| line.strip_prefix("# text = "));
    let short: Vec<_> = all.filter(|it| it.split(' ').count() <= 8).map(str::to_owned).collect();
    assert!(short.len() > 700);
    assert_eq!(faults(&short, 3), [""; 0]);
}

#[test]
fn tense_and_number_are_details() {
    let detailed = ENGLISH.interpreter.clone().with_details(true);
    for (sentence, details) in [
        ("the dogs sang", "plural past"),
        ("the dogs barked", "plural past"),
        ("a dog barks", "singular present"),
        ("they sing", "present"),
        ("Kim seemed to sing", "past"),
        ("Kim left to sing", "past"),
        ("Kim did not sing", "past"),
        ("Kim has left", "present"),
        ("Kim was invited", "past"),
        ("Kim wants to sing", "present"),
        ("Kim sang and Lee dances", "past present"),
        ("Kim can sing", ""),
    ] {
        let result = ENGLISH.parse(&mut ENGLISH.parser.stream(), sentence, 1);
        let [with, without] = [&detailed, &ENGLISH.interpreter].map(|interpreter| {
            let formula =
                interpreter.meaning(&result.derivations[0], &result.tokens).unwrap().to_string();
            let names = formula.split(|it: char| !it.is_alphabetic());
            let found = names.filter(|it| ["singular", "plural", "past", "present"].contains(it));
            found.collect::<Vec<_>>().join(" ")
        });
        assert_eq!((&*with, &*without), (details, ""), "{sentence}");
    }
}
