//! Examples of gapping through trees that embed or wrap, and subtrees.

use crate::{CLAUSES, parse, parser, readings};

const DUTCH: &str = "ctag 1
tree infinitive (S{NA} (S NP! (VP ())) V<>)
tree raising predicative (S{NA} (S{NA} NP! (VP S* ())) V<>)
tree name (NP N<>)
words N -> name: Jan Piet Marie Henk
words V -> infinitive: zwemmen
words V -> raising: zag
conjunction en: _ en _
gapping at S
";

#[test]
fn remnants_lie_in_and_under_a_tree_that_wraps() {
    let parser = parser(DUTCH);
    assert_eq!(
        readings(&parser, "Jan Piet zag zwemmen en Henk Marie"),
        ["zag'(Henk) zag(Jan) zwemmen'(zag' Marie) zwemmen(zag Piet)"]
    );
}

#[test]
fn a_clause_is_a_remnant_under_a_shared_verb() {
    let text = "Kim thinks Lee won and Sam Kim slept";
    let wanted = "slept(thinks' Kim) thinks'(Sam) thinks(Kim) won(thinks Lee)".to_owned();
    assert!(!readings(&parser(CLAUSES), text).contains(&wanted));
    assert!(readings(&parser(&format!("{CLAUSES}gapping at S under S")), text).contains(&wanted));
}

#[test]
fn a_subtree_without_words_is_not_shared() {
    let parser = parser(
        "ctag 1\ntree clause (S N! V<> (VP ()))\ntree adverb (VP VP* A<>)\ntree name N<>
words N -> name: Kim Lee\nwords V -> clause: is\nwords A -> adverb: here\nconjunction and: _ and _",
    );
    assert_eq!(parse(&parser, "Kim is and Lee is").count, "1");
    assert_eq!(parse(&parser, "Kim is and Lee is here").count, "2");
}

#[test]
fn a_selective_site_governs_every_modifier_that_attaches_to_it() {
    let parser = parser(
        r#"ctag 1
adjunction mixed
tree s (S "Kim" (VP{SA time twice seems} "resembled"))
tree time (VP VP* "yesterday")
tree goal (VP VP* "homewards")
tree twice scopal (VP VP* "twice")
tree again scopal (VP VP* "again")
tree seems predicative (VP VP* "seemingly")"#,
    );
    for (modifiers, count) in [
        ("yesterday yesterday", "1"),
        ("yesterday homewards", "0"),
        ("yesterday again", "0"),
        ("twice again", "1"),
        ("twice homewards", "0"),
        // A modifier attaches to a predicative tree or, if the site admits it, past it.
        ("seemingly yesterday", "2"),
        ("seemingly homewards", "1"),
        ("seemingly yesterday homewards", "1"),
    ] {
        assert_eq!(
            parse(&parser, &format!("Kim resembled {modifiers}")).count,
            count,
            "{modifiers}"
        );
    }
}
