//! Holds conjoin against a generator that lists every coordinated sentence up to a length.
//!
//! It covers shared sites and feet on both sides, conjuncts of different shapes, adjunction to one
//! conjunct or to all, flat lists, nesting, and gapping with sites as remnants.

mod generate;
mod grammar;
mod phrase;

use std::collections::{BTreeMap, BTreeSet};

use conjoin::{Derivation, DerivedKind, Operation, Options, Parser, Status};
use fastrand::Rng;

use self::grammar::Grammar;
use crate::case::{Tally, ensure, seeds};
use crate::model::Name;
use crate::{observe, steering};

const MOST_WORDS: usize = 8;
const SENTENCES: usize = 60;
const MOST_GRAPHS: usize = 2000;

fn spell(derivation: &Derivation) -> String {
    let mut graph = observe::graph(derivation);
    for (label, node) in graph.labels.iter_mut().zip(&derivation.nodes) {
        *label = phrase::label(
            node.tree.as_deref().unwrap_or("?"),
            &node.tokens,
            node.copy_of.is_some(),
        );
    }
    graph.spell()
}

/// Any graph is connected and acyclic, and accounts for each token once.
fn check_shape(derivation: &Derivation, tokens: usize) -> Result<(), String> {
    let Derivation { nodes, edges, derived, .. } = derivation;
    let mut left: BTreeSet<usize> = (0..nodes.len()).collect();
    let is_source = |node: usize, left: &BTreeSet<usize>| {
        edges.iter().all(|edge| edge.child != node || !left.contains(&edge.parent))
    };
    ensure!(
        left.iter().filter(|&&node| is_source(node, &left)).count() == 1,
        "not one root: {derivation:?}"
    );
    while let Some(&source) = left.iter().find(|&&node| is_source(node, &left)) {
        left.remove(&source);
    }
    ensure!(left.is_empty(), "a cycle: {derivation:?}");
    let mut covered: Vec<usize> = nodes
        .iter()
        .filter(|node| node.copy_of.is_none())
        .flat_map(|node| node.tokens.clone())
        .collect();
    covered.sort_unstable();
    ensure!(covered.into_iter().eq(0..tokens), "tokens are not covered once: {nodes:?}");
    let spoken = derived.nodes().filter_map(|(_, kind, _)| {
        if let DerivedKind::Token(index) = kind { Some(index) } else { None }
    });
    ensure!(spoken.eq(0..tokens), "the derived tree has other tokens: {derived:?}");
    ensure!(
        nodes.iter().map(|node| &node.id).collect::<BTreeSet<_>>().len() == nodes.len(),
        "ids repeat: {nodes:?}"
    );
    Ok(())
}

fn check_sentence(
    parser: &Parser,
    words: &[Name],
    wanted: &[String],
    tally: &mut Tally,
) -> Result<(), String> {
    let mut stream = parser.stream();
    for (index, word) in words.iter().enumerate() {
        stream.push(word).map_err(|error| error.to_string())?;
        let partial = stream.partial(3);
        ensure!(
            wanted.is_empty() || !partial.derivations.is_empty(),
            "{:?} with no graph at {index}",
            partial.status
        );
        partial.derivations.iter().try_for_each(|derivation| check_shape(derivation, index + 1))?;
        tally.count("dead", partial.status == Status::Dead);
    }
    let result = stream.end(MOST_GRAPHS);
    result.derivations.iter().try_for_each(|derivation| check_shape(derivation, words.len()))?;
    let mut found: Vec<String> = result.derivations.iter().map(spell).collect();
    found.sort();
    let twice = found.windows(2).find(|pair| pair[0] == pair[1]);
    ensure!(twice.is_none(), "derived twice: {twice:?}");
    let lacking = |all: &[String], some: &[String]| {
        all.iter().find(|graph| some.binary_search(graph).is_err()).cloned()
    };
    let (missing, extra) = (lacking(wanted, &found), lacking(&found, wanted));
    ensure!(missing.is_none() && extra.is_none(), "\n missing {missing:?}\n extra   {extra:?}");
    ensure!(
        result.exact && result.count == wanted.len().to_string(),
        "count {}, not {}",
        result.count,
        wanted.len()
    );

    steering::check_sentence(|| parser.stream(), words, tally)?;
    tally.count("rejected", wanted.is_empty());
    for Derivation { nodes, edges, .. } in &result.derivations {
        let is_shared = |operation| {
            (0..nodes.len()).any(|node| {
                edges
                    .iter()
                    .filter(|edge| edge.child == node && edge.operation == operation)
                    .count()
                    > 1
            })
        };
        let conjuncts = |node| {
            edges
                .iter()
                .filter(|edge| edge.parent == node && edge.operation == Operation::Conjoin)
                .count()
        };
        tally.count("shared argument", is_shared(Operation::Substitute));
        tally.count("shared modifier", is_shared(Operation::Adjoin));
        tally.count(
            "shared foot",
            edges
                .iter()
                .any(|edge| edge.operation == Operation::Adjoin && conjuncts(edge.child) > 0),
        );
        tally.count("list", (0..nodes.len()).any(|node| conjuncts(node) > 2));
        tally.count(
            "nested",
            edges.iter().any(|edge| conjuncts(edge.parent) > 0 && conjuncts(edge.child) > 0),
        );
        tally.count("gapped", nodes.iter().any(|node| node.copy_of.is_some()));
    }
    Ok(())
}

fn check_grammar(grammar: &Grammar, rng: &mut Rng, tally: &mut Tally) -> Result<(), String> {
    let loaded =
        conjoin::Grammar::from_native(&grammar.native()).map_err(|error| error.to_string())?;
    let parser = Parser::new(loaded, &Options::default()).map_err(|error| error.to_string())?;
    let sentences: BTreeMap<Vec<Name>, Vec<String>> = generate::sentences(grammar, MOST_WORDS);
    let mut samples: Vec<Vec<Name>> = rng.choose_multiple(sentences.keys().cloned(), SENTENCES);
    let gapped =
        sentences.iter().filter(|(_, graphs)| graphs.iter().any(|graph| graph.contains("gapped")));
    samples.extend(rng.choose_multiple(gapped.map(|entry| entry.0.clone()), SENTENCES / 4));
    for mut words in samples.clone() {
        let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
        if rng.bool() {
            words.swap(from, to)
        } else {
            _ = words.remove(from)
        }
        samples.push(words);
    }
    samples.sort_by_key(Vec::len);
    for words in &samples {
        let wanted = sentences.get(words).map_or(&[][..], Vec::as_slice);
        if wanted.len() < MOST_GRAPHS {
            check_sentence(&parser, words, wanted, tally)
                .map_err(|fault| format!("{}: {fault}", words.join(" ")))?;
        }
    }
    Ok(())
}

#[test]
fn conjoin_gives_each_graph_of_the_definition_once() {
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng);
        failures.extend(
            check_grammar(&grammar, &mut rng, &mut tally)
                .err()
                .map(|fault| format!("seed {seed}: {fault}\n{}", grammar.native())),
        );
    }
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} grammars fail, such as\n{}",
        failures.len(),
        failures[..failures.len().min(3)].join("\n\n")
    );
    for kind in [
        "rejected",
        "dead",
        "shared argument",
        "shared modifier",
        "shared foot",
        "list",
        "nested",
        "gapped",
        "steered",
    ] {
        tally.require(kind, 100);
    }
}
