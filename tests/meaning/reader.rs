//! Faults in the target side of a grammar.

use conjoin::Grammar;

#[test]
fn each_fault_is_reported_once_at_its_place() {
    let deep = format!("tree t (S V<>) => \\{} -> a", "x ".repeat(200));
    let cases = [
        ("tree t (S NP!~subject) => ~subjct", "4:28: no node has the link `~subjct`; did you mean"),
        ("tree t (S~s V<>) => ~s", "4:22: `~s` takes adjunction"),
        ("tree t (S NP!~a NP!~a) => ~a", "4:21: there is already a link named `a`"),
        ("tree t (S V<>) => *", "4:19: `*` is the foot, and there is none here"),
        ("tree t (S V<>) => _", "4:19: `_` stands only in a part after `|`"),
        ("tree t (S V<>) => a | b", "4:23: this part needs a `_`"),
        ("tree t (S \"hi\") => word", "4:20: `word` needs a tree with an anchor"),
        ("tree t (S V<>) => \\x. x", "4:19: a name has no `.`"),
        ("tree t (S V<>) => each(a)", "4:19: `each` takes 2 arguments, not 1"),
        ("tree t (S V<>) => {a: 1, a: 2}", "4:26: there is already a field named `a`"),
        ("tree t (S V<>) =>", "4:18: expected a term, found the end of the statement"),
        ("tree t (S V<> NP!)", "4:6: tree `t` needs a target"),
        (
            "words V -> one: a => 1\nwords V -> one [f=x]: a => 2",
            "`a` has two meanings in tree `one`",
        ),
        ("conjunction c: _ a _ => left\nconjunction c: _ b _ => right", "`c` has another meaning"),
        ("target text", "`target` is declared twice"),
        (&deep, "terms nest more than 100 deep"),
    ];
    for (more, expected) in cases {
        let text = format!("ctag 1\ntarget json\ntree one (S V<>)\n{more}");
        let error = Grammar::from_native(&text).expect_err(more);
        let found: Vec<String> = error.diagnostics().iter().map(ToString::to_string).collect();
        assert!(matches!(&found[..], [only] if only.contains(expected)), "{more}: {found:#?}");
    }
}

#[test]
fn a_meaning_needs_a_kind_of_target() {
    let error = Grammar::from_native("ctag 1\ntree a (S V<>)\ntree b (S V<>) => b").unwrap_err();
    assert!(error.to_string().contains("`=>` needs a statement `target logic`"), "{error}");
}
