//! The term language, and the bounds on reducing it.

use conjoin::meaning::{Limits, Meaning, MeaningError};

use crate::support::{LOGIC, Language};

fn language(kind: &str, term: &str) -> Language {
    Language::new(&format!(
        "ctag 1\ntarget {kind}\ntree only (S V<>) => {term}\nspelling ed: * -> *ed\n\
         paradigm verb V\n form past spelling ed [tense=past]\nwords verb -> only: walk => stroll"
    ))
}

fn reduce(kind: &str, term: &str) -> Result<Meaning, MeaningError> {
    let language = language(kind, term);
    language.best(&mut language.parser.stream(), "Walked").unwrap()
}

#[track_caller]
fn assert_all(kind: &str, cases: &[(&str, &str)]) {
    for (term, expected) in cases {
        let found = reduce(kind, term).map_or_else(|error| error.to_string(), |it| it.to_string());
        assert_eq!(found, *expected, "{term}");
    }
}

#[test]
fn json_terms_reduce() {
    assert_all(
        "json",
        &[
            ("[word lemma token features]", r#"["stroll","walk","Walked",{"tense":"past"}]"#),
            (
                r#"[1, -2.5, true, null, "7", "say ""hi"""]"#,
                r#"[1,-2.5,true,null,"7","say \"hi\""]"#,
            ),
            ("{a: 1, b: 2} + {a: null, b: 3, c: 4}", r#"{"b":3,"c":4}"#),
            ("[0.1 + 0.2, [a] + [b], a + b, null + 1]", r#"[0.3,["a","b"],"ab",1]"#),
            ("let x = {a: {b: 1}} in [x.a.b, x.c, x.c.d, (x).a]", r#"[1,null,null,{"b":1}]"#),
            ("each([1 2], \\n -> [n, times(n, 10)])", "[1,10,2,20]"),
            ("[quotient(7, 2) remainder(7, 2) lower(AB) spaced(a, b)]", r#"[3,1,"ab","a b"]"#),
            (
                r#"each(["20.5°" "-3" "2,700K" ".5" "no. 4."], \t -> number(t))"#,
                "[20.5,-3,2700,0.5,4]",
            ),
            ("each([a b 0 null], \\k -> case k {a/0: 1, null: 2, _: 3})", "[1,3,1,2]"),
        ],
    );
}

#[test]
fn lambda_terms_reduce_without_capture() {
    assert_all(
        "logic",
        &[
            ("\\y -> (\\x y -> f(x, y))(y)", "λx1.λx2.f(x1, x2)"),
            ("(λf x -> f(f(x)))(g)(a)", "g(g(a))"),
            ("(p & (\\x -> q(x) & p(x)) & true)(?e)", "p(e1) & q(e1)"),
            (
                r#"f(?x, ?y, ?x, "x1", "a b", "times"(2))"#,
                r#"f(x1, y1, x1, "x1", "a b", times(2))"#,
            ),
        ],
    );
}

#[test]
fn a_term_of_the_wrong_type_is_an_error_that_names_the_tree() {
    let cases = [
        ("(1).a", "a number has no field `a`"),
        ("[] + {}", "cannot add an object to a list"),
        ("f(1)", "the constant \"f\" is no function"),
        ("\\x -> x", "a function is no JSON value"),
        ("case b {a: 1}", "no branch for the constant \"b\""),
        ("quotient(1, 0)", "the result is no finite number"),
        ("number(a)", "there is no number in \"a\""),
    ];
    for (term, message) in cases {
        assert_all("json", &[(term, &format!("in the target of tree `only`: {message}"))]);
    }
}

#[test]
fn a_looping_or_exploding_term_is_an_error() {
    let often = |step| format!("let two = \\f x -> f(f(x)) in two(two)(two)(two)(\\x -> {step})");
    for term in [
        "(\\x -> x(x))(\\x -> x(x))".to_owned(),
        "(\\x -> f(x(x)))(\\x -> f(x(x)))".to_owned(),
        often("x + x") + "(a)",
        often("x + x") + "([a])",
        often("x & x") + "(a)",
        often("[x x]") + "(a)",
    ] {
        let outcome = reduce("logic", &term);
        assert!(matches!(outcome, Err(MeaningError::Unfinished { .. })), "{term}: {outcome:?}");
    }
    let endless = "(\\x y -> x(x))(\\x y -> x(x))";
    assert_eq!(reduce("logic", endless), Err(MeaningError::TooDeep(500)));
}

#[test]
fn limits_can_be_changed() {
    let mut language = language("json", "[[[1]]]");
    let mut limits = Limits::default();
    limits.depth = 2;
    language.interpreter = language.interpreter.with_limits(limits);
    let outcome = language.best(&mut language.parser.stream(), "walked");
    assert_eq!(outcome, Some(Err(MeaningError::TooDeep(2))));
}

#[test]
fn meanings_are_equal_whatever_the_order_of_fields() {
    let meanings =
        ["{a: 1, b: 2}", "{b: 2, a: 1}", "{a: 2, b: 1}"].map(|it| reduce("json", it).unwrap());
    assert_eq!(std::collections::HashSet::from(meanings).len(), 2);
}

#[test]
fn a_derivation_of_other_tokens_is_refused() {
    let result = LOGIC.parse(&mut LOGIC.parser.stream(), "Kim sang", 1);
    let outcome = LOGIC.interpreter.meaning(&result.derivations[0], &[]);
    assert_eq!(outcome, Err(MeaningError::ForeignDerivation));
}

#[test]
fn a_long_sentence_is_within_the_limits() {
    let sentence = format!("Kim sang{}", " and Lee danced".repeat(40));
    let meaning = LOGIC.best(&mut LOGIC.parser.stream(), &sentence).unwrap().unwrap();
    assert!(meaning.to_string().ends_with("danced(e41, lee)"));
}
