//! `conjoin explain`, `lookup` and `tree`.

use conjoin::Definition;
use conjoin::workbench::{self, elementary_tree, lookup, tree_names};

use crate::support::{SMALL, assert_has, native};

fn explain(sentence: &str) -> String {
    workbench::explain(&native(SMALL), sentence, &[]).unwrap()
}

#[test]
fn a_clash_names_its_features_node_tree_and_words() {
    assert_has(
        &explain("Kim sleep"),
        &[
            "at NP! (address 1) of intransitive, on \"sleep\"",
            "num=sg comes from the word \"Kim\" (<text>:13)",
            "num=pl comes from the word \"sleep\" (<text>:10)",
        ],
    );
    assert_has(
        &explain("Kim sees she"),
        &[
            "case=acc comes from NP! (address 2.2) of transitive, on \"sees\"",
            "case=nom comes from the word \"she\"",
        ],
    );
}

#[test]
fn every_clash_is_listed_through_adjoined_trees() {
    assert_has(
        &explain("her with Kim sleep"),
        &["has 2 clashes", "case=acc comes from the word \"her\"", "num=pl comes"],
    );
}

#[test]
fn clashes_are_followed_through_coordination() {
    assert_has(
        &explain("Kim and Lee sleeps"),
        &["1 clash", "num=pl comes from the rule that joins with \"and\""],
    );
    assert_has(
        &explain("Kim sleeps and see Lee"),
        &["1 clash", "num=pl comes from the word \"see\""],
    );
    assert_has(
        &explain("Kim sees Lee and she"),
        &["1 clash", "case=nom comes from the word \"she\""],
    );
}

#[test]
fn defined_words_bring_their_features() {
    let parser = native(&format!("{SMALL}class team N -> name"));
    let team = [Definition::new("team", "Red Sox").with_feature("num", "pl")];
    assert_has(
        &workbench::explain(&parser, "Red Sox sleeps", &team).unwrap(),
        &["num=pl comes from the word \"Red Sox\""],
    );
}

#[test]
fn other_failures_are_told_apart() {
    assert_has(&explain("Kim snores"), &["does not know \"snores\" (word 2)"]);
    assert_has(
        &explain("sleeps Kim"),
        &["\"sleeps\" (word 1) cannot stand there", "even without features"],
    );
    assert_has(&explain("Kim sees"), &["unfinished"]);
}

#[test]
fn readings_are_compared_where_they_differ() {
    let report = explain("Kim sees Lee with her");
    let (_, differences) = report.split_once("They differ at:").unwrap();
    assert_has(&report, &["2 readings"]);
    assert_has(
        differences,
        &[
            "verbal, adjoined at 2 of \"sees\" (word 2)",
            "nominal, adjoined at 0 of \"Lee\" (word 3)",
        ],
    );
    assert_eq!(differences.lines().filter(|line| line.starts_with("  \"")).count(), 1, "{report}");
}

#[test]
fn words_are_looked_up() {
    let parser = native(SMALL);
    assert_eq!(lookup(&parser, "sees"), "see [num=sg]: 1 tree\n  transitive\n");
    assert_eq!(lookup(&parser, "and"), "a word of the conjunction and: _ and _\n");
    assert_has(&lookup(&parser, "snores"), &["does not know"]);
}

#[test]
fn trees_are_drawn_with_their_features() {
    let parser = native(SMALL);
    let drawing = "\
transitive: initial, weight 1
  0    S
  1    ├─ NP!     top    num=?1 case=nom
  2    └─ VP
  2.1     ├─ V<>  both   num=?1
  2.2     └─ NP!  top    case=acc
";
    assert_eq!(elementary_tree(&parser, "transitive", None).unwrap().to_string(), drawing);
    let anchored = elementary_tree(&parser, "transitive", Some("sees")).unwrap();
    assert_eq!(anchored.nodes[1].top[0], ("num".to_owned(), "sg".to_owned()));
    assert_eq!(tree_names(&parser, "*al"), ["verbal", "nominal"]);
    assert!(elementary_tree(&parser, "nothing", None).is_none());
}
