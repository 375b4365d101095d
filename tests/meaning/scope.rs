//! Modifiers and quantifiers take scope.

use conjoin::meaning::Limits;

use crate::support::LOGIC;

#[test]
fn modifiers_at_one_node_keep_their_order() {
    assert_eq!(
        LOGIC.readings("Kim sang intentionally twice"),
        ["twice(intentionally(sang(e1, kim)))"]
    );
    assert_eq!(
        LOGIC.readings("Kim sang twice intentionally"),
        ["intentionally(twice(sang(e1, kim)))"]
    );
}

#[test]
fn modifiers_on_both_sides_have_both_orders() {
    assert_eq!(
        LOGIC.readings("Kim often sang twice"),
        ["often(twice(sang(e1, kim)))", "twice(often(sang(e1, kim)))"]
    );
}

#[test]
fn two_quantifiers_have_two_readings() {
    assert_eq!(
        LOGIC.readings("every student read a book"),
        [
            "every(x1, student(x1), some(x2, book(x2), read(e1, x1, x2)))",
            "some(x1, book(x1), every(x2, student(x2), read(e1, x2, x1)))"
        ]
    );
}

#[test]
fn a_quantifier_stays_outside_the_one_that_it_rose_from() {
    let readings = LOGIC.readings("every friend of a man read no book");
    assert_eq!(readings.len(), 3);
    assert!(readings.iter().all(|it| it.find("some") < it.find("every")), "{readings:#?}");
}

#[test]
fn a_quantifier_stops_at_the_nearest_scope() {
    assert_eq!(
        LOGIC.readings("Kim said a man sang"),
        ["said(kim, some(x1, man(x1), sang(e1, x1)))"]
    );
    assert_eq!(
        LOGIC.readings("Kim tried to read a book"),
        ["tried(kim, some(x1, book(x1), read(e1, kim, x1)))"]
    );
}

#[test]
fn a_quantifier_may_pass_an_optional_scope() {
    assert_eq!(
        LOGIC.readings("Kim said every man said Lee sang"),
        [
            "every(x1, man(x1), said(kim, said(x1, sang(e1, lee))))",
            "said(kim, every(x1, man(x1), said(x1, sang(e1, lee))))"
        ]
    );
}

#[test]
fn readings_are_bounded() {
    let result = LOGIC.parse(&mut LOGIC.parser.stream(), "every student read a book", 1);
    let readings = |limit| {
        let mut limits = Limits::default();
        limits.readings = limit;
        let interpreter = LOGIC.interpreter.clone().with_limits(limits);
        let readings = interpreter.readings(&result.derivations[0], &result.tokens).unwrap();
        (readings.meanings.len(), readings.truncated)
    };
    assert_eq!([readings(1), readings(2)], [(1, true), (2, false)]);
}

#[test]
fn a_prefix_has_holes() {
    let mut stream = LOGIC.parser.stream();
    stream.replace(&["every", "student", "read"]).unwrap();
    let meaning = LOGIC.so_far(&mut stream).unwrap();
    assert_eq!(meaning.to_string(), "every(x1, student(x1), read(e1, x1, ?NP))");
    assert!(meaning.has_holes());
}

#[test]
fn co_anchors_tell_entries_apart() {
    assert_eq!(LOGIC.readings("Kim gave up"), ["gave_up(kim)"]);
    assert_eq!(LOGIC.readings("Kim gave in"), ["gave_in(kim)"]);
}
