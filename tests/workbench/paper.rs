//! The example of Schmitz and Le Roux (2008), whose figure 2 is rebuilt from the rules they give.

use std::collections::BTreeSet;

use conjoin::Options;
use conjoin::workbench::{self, Form, Format};

use crate::support::{export, into, native, native_with, request};

const FIGURE_2: &str = r#"ctag 1
tree caught (S NP![agr=?x] (VP[agr=?x mode=ind | mode=ppart] (V "caught") NP!))
tree cats (NP[| agr=3pl] (N "cats"))
tree fish (NP (N "fish"))
tree the (NP[| agr=?x const=+ def=+] (D "the") NP*[| agr=?x const=-])
tree a (NP[| agr=3sg const=+ def=-] (D "a") NP*[| agr=3sg const=-])
tree one-of (NP[| agr=3sg const=+] (D (N "one") (P "of")) NP*[| agr=3pl def=+])
tree has (VP[| agr=3sg mode=ind] (V "has") VP*[| mode=ppart])
"#;

#[track_caller]
fn assert_rules(features: bool, form: Form, expected: &[&str]) {
    let mut options = Options::default();
    options.features = features;
    let text = export(&native_with(FIGURE_2, &options), Format::TreeGrammar(form));
    let rules: BTreeSet<&str> = text.lines().filter(|line| line.contains("->")).collect();
    assert_eq!(rules, expected.iter().copied().collect());
}

#[test]
fn example_2_is_the_plain_form_without_features() {
    let rules = [
        "S_S -> caught(NP_S, VP_A, NP_S)",
        "NP_S -> cats(NP_A)",
        "NP_S -> fish(NP_A)",
        "NP_A -> the(NP_A)",
        "NP_A -> a(NP_A)",
        "NP_A -> one-of(NP_A)",
        "NP_A -> ε_A",
        "VP_A -> has(VP_A)",
        "VP_A -> ε_A",
    ];
    assert_rules(false, Form::Plain, &rules);
}

#[test]
fn example_5_is_the_plain_form() {
    let rules = [
        "S_S -> caught(NP_S[agr=?1], VP_A[agr=?1 mode=ind | mode=ppart], NP_S)",
        "NP_S[?t] -> cats(NP_A[?t | agr=3pl])",
        "NP_S[?t] -> fish(NP_A[?t |])",
        "NP_A[?t | agr=?1 const=-] -> the(NP_A[?t | agr=?1 const=+ def=+])",
        "NP_A[?t | agr=3sg const=-] -> a(NP_A[?t | agr=3sg const=+ def=-])",
        "NP_A[?t | agr=3pl def=+] -> one-of(NP_A[?t | agr=3sg const=+])",
        "NP_A[?t | ?t] -> ε_A",
        "VP_A[?t | mode=ppart] -> has(VP_A[?t | agr=3sg mode=ind])",
        "VP_A[?t | ?t] -> ε_A",
    ];
    assert_rules(true, Form::Plain, &rules);
}

/// The paper's list lacks the rule for `a`, which its example 8 has.
#[test]
fn example_6_is_the_left_corner_form_without_features() {
    let rules = [
        "S_S -> caught(NP_S, VP_A, NP_S)",
        "NP_S -> ε_S(NP)",
        "NP -> cats",
        "NP -> fish",
        "NP -> the(NP)",
        "NP -> a(NP)",
        "NP -> one-of(NP)",
        "VP_A -> has(VP_A)",
        "VP_A -> ε_A",
    ];
    assert_rules(false, Form::LeftCorner, &rules);
}

#[test]
fn example_8_is_the_left_corner_form() {
    let rules = [
        "S_S -> caught(NP_S[agr=?1], VP_A[agr=?1 mode=ind | mode=ppart], NP_S)",
        "NP_S[?t] -> ε_S(NP[?t | ?t])",
        "NP[| agr=3pl] -> cats",
        "NP -> fish",
        "NP[?t | agr=?1 const=+ def=+] -> the(NP[?t | agr=?1 const=-])",
        "NP[?t | agr=3sg const=+ def=-] -> a(NP[?t | agr=3sg const=-])",
        "NP[?t | agr=3sg const=+] -> one-of(NP[?t | agr=3pl def=+])",
        "VP_A[?t | mode=ppart] -> has(VP_A[?t | agr=3sg mode=ind])",
        "VP_A[?t | ?t] -> ε_A",
    ];
    assert_rules(true, Form::LeftCorner, &rules);
}

#[test]
fn both_forms_generate_figure_1_and_the_left_corner_form_searches_less() {
    let parser = native(FIGURE_2);
    let [plain, corner] = [Form::Plain, Form::LeftCorner].map(|form| {
        let mut trees = Vec::new();
        let summary = workbench::derivations(
            &parser,
            &request(8..=8, 1000, None),
            form,
            true,
            &mut into(&mut trees),
        );
        (BTreeSet::from_iter(trees), summary.unwrap().steps)
    });
    assert!(
        plain.0.contains("(caught 1:(cats 0:(the 0:(one-of))) 2:(has) 2.2:(fish 0:(a)))"),
        "{plain:?}"
    );
    assert_eq!(plain.0, corner.0);
    assert!(corner.1 < plain.1, "{} steps against {}", corner.1, plain.1);
}
