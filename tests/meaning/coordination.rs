//! Conjoin on the target side, given only the meanings of the conjunctions.

use crate::support::LOGIC;

#[track_caller]
fn assert_has(sentence: &str, reading: &str) {
    let readings = LOGIC.readings(sentence);
    assert!(readings.iter().any(|it| it == reading), "{readings:#?}");
}

#[test]
fn a_shared_argument_is_one_referent() {
    assert_eq!(
        LOGIC.readings("a man sang and danced"),
        ["some(x1, man(x1), sang(e1, x1) & danced(e2, x1))"]
    );
    assert_eq!(
        LOGIC.readings("Kim wrote and Lee read a book"),
        ["some(x1, book(x1), wrote(e1, kim, x1) & read(e2, lee, x1))"]
    );
}

#[test]
fn an_argument_of_one_conjunct_takes_scope_inside_it() {
    assert_eq!(
        LOGIC.readings("a man read no book and sang"),
        ["some(x1, man(x1), no(x2, book(x2), read(e1, x1, x2)) & sang(e2, x1))"]
    );
}

#[test]
fn a_gapped_verb_is_a_second_event() {
    assert_has(
        "Kim read a book and Lee no book",
        "some(x1, book(x1), read(e1, kim, x1)) & no(x2, book(x2), read(e2, lee, x2))",
    );
}

#[test]
fn a_shared_modifier_applies_once() {
    assert_has("Kim never sang or danced", "not(or(sang(e1, kim), danced(e2, kim)))");
    assert_has("Kim never sang or danced", "or(not(sang(e1, kim)), danced(e2, kim))");
    assert_has("Kim said Lee sang or danced", "said(kim, or(sang(e1, lee), danced(e2, lee)))");
    assert_has(
        "a man that never sang or danced read Kim",
        "some(x1, man(x1) & not(or(sang(e1, x1), danced(e2, x1))), read(e3, x1, kim))",
    );
}

#[test]
fn a_shared_modifier_applies_once_to_nested_coordinations() {
    assert_has(
        "a man never sang and danced or read Lee",
        "some(x1, man(x1), not(or(sang(e1, x1) & danced(e2, x1), read(e3, x1, lee))))",
    );
}

#[test]
fn a_conjunct_may_embed_a_clause_of_its_own() {
    assert_eq!(
        LOGIC.readings("Lee sang or tried to dance"),
        ["or(sang(e1, lee), tried(lee, dance(e2, lee)))"]
    );
    assert_has("Lee tried to dance or sang", "or(tried(lee, dance(e1, lee)), sang(e2, lee))");
    assert_has(
        "a man said Kim sang or said Lee danced",
        "some(x1, man(x1), or(said(x1, sang(e1, kim)), said(x1, danced(e2, lee))))",
    );
}

#[test]
fn functions_are_joined_argument_by_argument() {
    assert_has("Kim tried to sing or to dance", "tried(kim, or(sing(e1, kim), dance(e2, kim)))");
    assert_eq!(
        LOGIC.readings("a big and red man sang"),
        ["some(x1, big(x1) & man(x1) & red(x1), sang(e1, x1))"]
    );
}

#[test]
fn conjuncts_do_not_take_scope_over_each_other() {
    assert_eq!(
        LOGIC.readings("a man , a student and Kim sang"),
        ["some(x1, man(x1), some(x2, student(x2), sang(e1, x1 & x2 & kim)))"]
    );
}

#[test]
fn a_conjunct_that_is_still_to_come_is_a_hole() {
    let mut stream = LOGIC.parser.stream();
    stream.replace(&["Kim", "sang", "or"]).unwrap();
    let meaning = LOGIC.so_far(&mut stream).unwrap();
    assert!(meaning.to_string().starts_with("or(sang(e1, kim), ?"), "{meaning}");
}
