//! The workbench against the parser, on the oracle's seeded random grammars.

use std::collections::BTreeSet;

use conjoin::workbench::{self, Form, Format};
use conjoin::{Derivation, Final, Parser};

use crate::files::{parse, plain_options};
use crate::random::{self, WORDS};
use crate::render;
use crate::support::{export, into, native_with, request, sentences, strings};

const GRAMMARS: u64 = 150;
const LENGTH: usize = 4;
/// A grammar with more derivations than this is passed over.
const MOST: usize = 3000;

fn parsers() -> impl Iterator<Item = (String, Parser)> {
    let texts = (0..GRAMMARS).map(|seed| render::native(&random::grammar(seed)));
    texts.map(|text| (text.clone(), native_with(&text, &plain_options())))
}

/// The parser's results for all short sentences, unless they are too many.
fn language(parser: &Parser) -> Option<Vec<Final>> {
    let mut results: Vec<Final> =
        strings(&WORDS, LENGTH).iter().map(|text| parse(parser, text, MOST)).collect();
    results.retain(|result| result.count != "0");
    (results.iter().map(|result| result.derivations.len()).sum::<usize>() < MOST).then_some(results)
}

fn spell(derivation: &Derivation, node: usize, tokens: &[String]) -> String {
    let own = &derivation.nodes[node];
    let words: Vec<&str> = own.tokens.iter().map(|&at| tokens[at].as_str()).collect();
    let mut edges: Vec<_> = derivation.edges.iter().filter(|edge| edge.parent == node).collect();
    edges.sort_by_key(|edge| &edge.address);
    let children = edges
        .iter()
        .map(|edge| format!(" {}:{}", edge.address, spell(derivation, edge.child, tokens)));
    let at = if words.is_empty() { "" } else { "@" };
    format!(
        "({}{at}{}{})",
        own.tree.as_ref().unwrap(),
        words.join("+"),
        children.collect::<String>()
    )
}

fn derivation_trees(results: &[Final]) -> BTreeSet<String> {
    let mut trees = BTreeSet::new();
    for Final { derivations, tokens, .. } in results {
        for derivation in derivations {
            let root = (0..).find(|&node| derivation.edges.iter().all(|edge| edge.child != node));
            trees.insert(spell(derivation, root.unwrap(), tokens));
        }
    }
    trees
}

#[test]
fn each_form_generates_exactly_the_parsers_derivations() {
    let (mut grammars, mut stacked) = (0, 0);
    for (text, parser) in parsers() {
        let Some(results) = language(&parser) else { continue };
        let expected = derivation_trees(&results);
        for form in [Form::Plain, Form::LeftCorner] {
            let mut trees = Vec::new();
            let all = request(1..=LENGTH, usize::MAX, None);
            assert!(
                !workbench::derivations(&parser, &all, form, true, &mut into(&mut trees))
                    .unwrap()
                    .gave_up
            );
            assert_eq!(BTreeSet::from_iter(trees), expected, "{form:?} of\n{text}");
        }
        let listed = sentences(&parser, &request(1..=LENGTH, usize::MAX, None));
        assert!(listed.is_sorted_by_key(String::len), "{listed:?}");
        let accepted: BTreeSet<String> =
            results.iter().map(|result| result.tokens.join(" ")).collect();
        assert_eq!(
            (listed.len(), BTreeSet::from_iter(listed)),
            (accepted.len(), accepted),
            "{text}"
        );
        grammars += usize::from(!expected.is_empty());
        stacked += expected.iter().filter(|tree| tree.matches(" 0:").count() > 1).count();
    }
    assert!(grammars > 50 && stacked > 500, "{grammars} grammars, {stacked} stacks");
}

#[test]
fn the_left_corner_form_is_at_most_twice_the_size() {
    for (text, parser) in parsers() {
        let rules = |form| export(&parser, Format::TreeGrammar(form)).matches(" -> ").count();
        assert!(rules(Form::LeftCorner) <= 2 * rules(Form::Plain), "{text}");
    }
}

#[test]
fn check_reports_just_the_trees_that_no_derivation_has() {
    let (mut reported, mut witnessed, mut unwitnessed) = (0, 0, 0);
    for ((text, parser), seed) in parsers().zip(0..) {
        let report = workbench::check(&parser);
        let of_trees = report.findings().filter(|(kind, _)| kind.to_lowercase().contains("trees"));
        let useless: Vec<&str> =
            of_trees.map(|(_, finding)| finding.message.split(':').next().unwrap()).collect();
        let mut trees = Vec::new();
        for length in 0..=9 {
            let mut some = request(length..=length, 100, None);
            some.patience = 2000;
            workbench::derivations(&parser, &some, Form::LeftCorner, true, &mut into(&mut trees))
                .unwrap();
        }
        for name in random::grammar(seed).trees.iter().map(|tree| tree.name.as_str()) {
            let is_used =
                trees.iter().any(|tree| tree.split(['(', ')', '@', ' ']).any(|part| part == name));
            assert!(!(is_used && useless.contains(&name)), "{name} is used in\n{text}\n{report:#}");
            reported += usize::from(useless.contains(&name));
            witnessed += usize::from(is_used);
            unwitnessed += usize::from(!is_used && !useless.contains(&name));
        }
    }
    // A few useful trees first show in sentences longer than those tried.
    assert!(
        reported > 100 && unwitnessed * 15 < witnessed,
        "{reported}, {witnessed}, {unwitnessed}"
    );
}

#[test]
fn the_native_export_parses_alike() {
    let mut compared = 0;
    for (text, parser) in parsers().step_by(2) {
        let exported = export(&parser, Format::Native);
        let (Some(before), Some(after)) =
            (language(&parser), language(&native_with(&exported, &plain_options())))
        else {
            continue;
        };
        let scores = |results: &[Final]| -> Vec<Vec<f64>> {
            results
                .iter()
                .map(|result| result.derivations.iter().map(|it| it.score).collect())
                .collect()
        };
        assert_eq!(derivation_trees(&before), derivation_trees(&after), "{text}\n\n{exported}");
        assert_eq!(scores(&before), scores(&after), "{text}\n\n{exported}");
        compared += before.len();
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn explain_finds_a_clash_in_every_sentence_that_only_features_rule_out() {
    let mut loose = plain_options();
    loose.features = false;
    let mut explained = 0;
    for (text, parser) in parsers() {
        let without = native_with(&text, &loose);
        let clashes = |it: &&String| {
            parse(&parser, it, 0).count == "0" && parse(&without, it, 0).count != "0"
        };
        for sentence in strings(&WORDS, 3).iter().filter(clashes).take(3) {
            let report = workbench::explain(&parser, sentence, &[]).unwrap();
            assert!(report.contains(" clashes with "), "{sentence}: {report}\n{text}");
            explained += 1;
        }
    }
    assert!(explained > 50, "{explained}");
}
