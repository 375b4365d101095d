//! The native grammar format, and the built-in grammars written in it.

mod clauses;
mod dependencies;
mod errors;
mod files;
mod format;
mod limits;
mod meanings;
#[path = "../common/needs.rs"]
mod needs;
mod sentences;

use conjoin::Grammar;

/// A whole grammar of four lines, so that what a test adds starts on line 5.
const BASE: &str = "ctag 1
tree clause (S NP! (VP V<>))
tree name (NP N<>)
words N -> name: Kim
";

/// The faults of the base grammar with `more` added, each as `line:column: message`.
fn faults(more: &str) -> Vec<String> {
    let Err(error) = Grammar::from_native(&format!("{BASE}{more}")) else { return Vec::new() };
    error
        .diagnostics()
        .iter()
        .map(|it| format!("{}:{}: {}", it.line, it.column, it.message))
        .collect()
}

#[track_caller]
fn assert_only_fault(more: &str, expected: &str) {
    let found = faults(more);
    assert!(matches!(&found[..], [only] if only.contains(expected)), "{expected}: {found:#?}");
}

#[test]
fn built_in_grammars_load_without_warnings() {
    for name in ["english", "german"] {
        let grammar = Grammar::load(name).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(grammar.warnings(), []);
    }
}

#[test]
fn usual_slips_are_named() {
    assert_only_fault("target text\nwords V -> clause: lets => let", "`let` is a keyword");
    assert_only_fault("start s", "did you mean `S`?");
}
