//! `conjoin generate --meaning`.

use conjoin::Parser;
use conjoin::workbench::{Generation, realise};

use crate::support::{assert_has, built_in, conjoin, into, native};

const LOGIC: &str = r#"ctag 1
target logic
tree active (S NP!~subject (VP~verb V<>[form=active] NP!~object)) => scope(~verb(word(~subject, ~object)))
tree passive (S NP!~object (VP~verb "is" V<>[form=passive] "by" NP!~subject)) => scope(~verb(word(~subject, ~object)))
tree name (NP Name<>)
tree noun (N N<>) => \x -> word(x)
tree adjective (N A<> N*) => \x -> *(x) & word(x)
tree quantified (NP Det<> N!~noun) => ?x | word(?x, ~noun(?x), _)
paradigm verb V
forms verb see: sees[form=active] seen[form=passive]
words verb -> active passive: see
words Name -> name: Kim => kim, Lee => lee, Sam => sam
words N -> noun: cat dog hound => dog
words A -> adjective: big red
words Det -> quantified: every, a => some
conjunction and: _ and _ => left & right
conjunction or: _ or _
joinable S VP NP
gapping at S
"#;

fn sentences(parser: &Parser, meaning: &str) -> Vec<String> {
    let mut found = Vec::new();
    realise(parser, &Generation::default(), meaning, &mut into(&mut found)).unwrap();
    found
}

#[test]
fn all_paraphrases_are_found_and_nothing_else() {
    let parser = native(LOGIC);
    assert_eq!(sentences(&parser, "see(kim, lee)"), ["Kim sees Lee", "Lee is seen by Kim"]);
    assert_eq!(
        sentences(&parser, "some(y7, dog(y7), see(kim, y7))"),
        ["Kim sees a dog", "Kim sees a hound", "a dog is seen by Kim", "a hound is seen by Kim"]
    );
    assert_eq!(sentences(&parser, "see(kim, unicorn)"), [""; 0]);
}

#[test]
fn any_scope_and_any_order_of_modifiers_will_do() {
    let found = sentences(
        &native(LOGIC),
        "some(x1, red(x1) & cat(x1) & big(x1), every(x2, cat(x2), see(x2, x1)))",
    );
    assert_has(
        &found.join("\n"),
        &["every cat sees a big red cat", "every cat sees a red big cat"],
    );
}

#[test]
fn coordinations_share_what_they_can() {
    let parser = native(LOGIC);
    assert_has(
        &sentences(&parser, "or(see(kim, lee), see(kim, sam))").join("\n"),
        &["Kim sees Lee or sees Sam"],
    );
    assert_has(
        &sentences(&parser, "see(kim, lee) & see(sam, kim)").join("\n"),
        &["Kim sees Lee and Sam Kim"],
    );
}

#[test]
fn home_actions_are_realised() {
    let home = built_in("home");
    let lights =
        |area| format!(r#"{{"intent":"HassTurnOn","slots":{{"domain":"light","area":"{area}"}}}}"#);
    let (mut request, mut one, mut both) = (Generation::default(), Vec::new(), Vec::new());
    request.count = 4;
    realise(&home, &request, &format!("[{}]", lights("Den")), &mut into(&mut one)).unwrap();

    assert!(
        one.len() == 4 && one.iter().all(|it| it.contains("Den") && !it.contains("off")),
        "{one:?}"
    );

    realise(
        &home,
        &request,
        &format!("[{},{}]", lights("Den"), lights("Attic")),
        &mut into(&mut both),
    )
    .unwrap();
    assert_has(&both.join("\n"), &["Den and Attic"]);
}

#[test]
fn english_says_what_it_understood() {
    let english = built_in("english");
    let mut stream = english.stream();
    stream.replace(&["every", "cat", "chased", "Kim"]).unwrap();
    let result = stream.end(1);
    let interpreter = conjoin::meaning::Interpreter::new(english.grammar().clone()).unwrap();
    let meaning = interpreter.meaning(&result.derivations[0], &result.tokens).unwrap();
    let mut request = Generation::default();
    (request.lengths, request.count) = (4..=4, 100);
    let mut found = Vec::new();
    realise(&english, &request, &meaning.to_string(), &mut into(&mut found)).unwrap();
    assert!(found.iter().any(|it| it == "every cat chased Kim"), "{meaning}: {found:?}");
    assert!(!found.iter().any(|it| it == "Kim chased every cat"), "{meaning}: {found:?}");
}

#[test]
fn a_bad_meaning_is_refused() {
    for meaning in ["see(kim", "see(kim) lee", "", &"(".repeat(5000), &"f(a)".repeat(5000)] {
        assert!(
            realise(&native(LOGIC), &Generation::default(), meaning, &mut into(&mut Vec::new()))
                .is_err()
        );
    }
    let (status, message) = conjoin(&["generate", "-g", "german", "--meaning", "x"]);
    assert_eq!((status, message.as_str()), (1, "error: the grammar gives no meanings\n"));
}

#[test]
fn a_translation_runs_backwards() {
    let parser = built_in("translation");
    for (japanese, english) in [
        ("Kim wa nashi o tabemasu", "Kim eats pears"),
        ("Kim wa nemashita", "Kim slept"),
        ("Kim to Lee wa nemasu", "Kim and Lee sleep"),
        ("Kim wa nashi o, soshite Lee wa sumomo o tabemasu", "Kim eats pears and Lee plums"),
    ] {
        let found = sentences(&parser, japanese);
        assert!(found.iter().any(|it| it == english), "{japanese}: {found:?}");
    }
}
