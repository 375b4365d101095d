//! The logical forms of the English grammar.

use conjoin::meaning::Interpreter;

use crate::sentences::{ENGLISH, cases, parse};

/// The readings of a sentence's best derivation.
fn readings(sentence: &str) -> Vec<String> {
    let interpreter = Interpreter::new(ENGLISH.grammar().clone()).unwrap();
    let result = parse(&ENGLISH, sentence);
    let derivation = result.derivations.first().unwrap_or_else(|| panic!("no parse: {sentence}"));
    let found = interpreter.readings(derivation, &result.tokens);
    let found = found.unwrap_or_else(|error| panic!("{sentence}: {error}"));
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
    let good = cases(include_str!("english.txt")).filter(|case| case.good);
    let forms = good.map(|case| (case.sentence, readings(case.sentence).remove(0)));
    let faulty: Vec<_> = forms.filter(|(_, it)| it.contains(['{', '?']) || it.contains("null")).collect();
    assert!(faulty.is_empty(), "{faulty:#?}");
}
