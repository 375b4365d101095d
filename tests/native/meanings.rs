//! The logical forms of the English grammar.

use std::sync::LazyLock;

use conjoin::Final;
use conjoin::meaning::Interpreter;

use crate::sentences::{CONSTRUCTIONS, ENGLISH, parse};

static INTERPRETER: LazyLock<Interpreter> =
    LazyLock::new(|| Interpreter::new(ENGLISH.grammar().clone()).unwrap());

/// The readings of a sentence's best derivation.
fn readings(sentence: &str) -> Vec<String> {
    let result = parse(&ENGLISH, sentence);
    let found = INTERPRETER.readings(&result.derivations[0], &result.tokens).unwrap();
    found.meanings.iter().map(ToString::to_string).collect()
}

#[test]
fn quantifiers_take_either_scope() {
    assert_eq!(
        readings("every student read a book"),
        [
            "every(x1, student(x1), some(x2, book(x2), read(e1, x1, x2)))",
            "some(x1, book(x1), every(x2, student(x2), read(e1, x2, x1)))",
        ]
    );
}

#[test]
fn sentences_mean_what_they_say() {
    for (sentence, meaning) in [
        ("Kim knocked intentionally twice", "twice(intentionally(knock(e1, Kim)))"),
        ("Kim knocked twice intentionally", "intentionally(twice(knock(e1, Kim)))"),
        ("a man sang and danced", "some(x1, man(x1), sing(e1, x1) & dance(e2, x1))"),
        ("Kim saw Lee and Sue , Tom", "see(e1, Kim, Lee) & see(e2, Sue, Tom)"),
        ("Kim did not sing or dance", "not(or(sing(e1, Kim), dance(e2, Kim)))"),
        ("Lee was hired by Kim in Paris", "hire(e1, Kim, Lee) & in(e1, Paris)"),
        ("Kim persuaded Lee to sing", "persuade(e1, Kim, Lee, sing(e2, Lee))"),
        ("Kim must n't sing", "must(not(sing(e1, Kim)))"),
        ("ca n't Kim sing", "whether(not(can(sing(e1, Kim))))"),
        ("what does Kim want to eat", "which(x1, thing(x1), want(e1, Kim, eat(e2, Kim, x1)))"),
    ] {
        assert_eq!(readings(sentence)[0], meaning);
    }
}

#[test]
fn every_construction_has_a_form_with_nothing_left_unreduced() {
    let fault = |result: &Final| {
        let form = match INTERPRETER.meaning(result.derivations.first()?, &result.tokens) {
            Ok(form) => Some(form.to_string()).filter(|it| it.contains('{') || it.contains("null")),
            Err(error) => Some(error.to_string()),
        };
        Some((result.tokens.join(" "), form?))
    };
    let faults: Vec<_> = CONSTRUCTIONS.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
