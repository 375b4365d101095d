//! Holds conjoin against a brute-force parser that lists every reading of a string, with its score.

mod choices;
mod gapping;
mod grammar;
mod lists;
mod parse;
mod phrase;
mod strings;

use std::collections::BTreeSet;

use conjoin::{Derivation, DerivedKind, Operation, Options, Parser, Status};
use fastrand::Rng;

use self::grammar::Grammar;
use self::parse::BruteForce;
use self::phrase::Phrase;
use crate::case::{Reading, Tally, ensure, seeds};
use crate::model::Name;
use crate::{finals, observe, steering};

/// Strings that are made for each grammar.
const TRIES: usize = 500;
/// Of those, this many with each construction are parsed, and as many that are no sentence.
const EACH: usize = 8;
const MOST_GRAPHS: usize = 300;

/// Each must occur in the readings of this many sentences.
const LEAST: usize = 20;
const CONSTRUCTIONS: [Name; 30] = [
    "added modifier",
    "anchor-last",
    "bare list",
    "comma between remnants",
    "comma list",
    "conjunct that embeds",
    "empty tree",
    "gapped auxiliary",
    "gapped list",
    "gapping",
    "gapping after an opener",
    "gapping through a tree that embeds",
    "gapping through a tree that wraps",
    "gapping with raising",
    "list",
    "modifier remnant",
    "modifiers side by side",
    "nested",
    "opener",
    "precedence",
    "raised modifier",
    "raising out of a first conjunct's clause",
    "raising out of a phrase",
    "right-node raising",
    "shared argument",
    "shared empty tree",
    "shared foot",
    "shared modifier",
    "stranding",
    "stripping",
];

fn spell(derivation: &Derivation) -> String {
    let mut graph = observe::graph(derivation);
    for (label, node) in graph.labels.iter_mut().zip(&derivation.nodes) {
        *label = phrase::label(
            node.tree.as_deref().unwrap_or("?"),
            &node.tokens,
            node.copy_of.is_some(),
        );
    }
    phrase::spell(graph)
}

/// Any graph is connected and acyclic, and accounts for each token once.
fn check_shape(derivation: &Derivation, tokens: usize) -> Result<(), String> {
    let Derivation { nodes, edges, derived, .. } = derivation;
    let mut left: BTreeSet<usize> = (0..nodes.len()).collect();
    let is_source = |node: usize, left: &BTreeSet<usize>| {
        edges.iter().all(|edge| edge.child != node || !left.contains(&edge.parent))
    };
    // The clause that a conjunct embeds has no parent either.
    let is_conjunct =
        |node| edges.iter().any(|edge| (edge.child, edge.operation) == (node, Operation::Conjoin));
    let embedding =
        edges.iter().filter(|it| it.operation == Operation::Adjoin && is_conjunct(it.child));
    ensure!(
        left.iter().filter(|&&node| is_source(node, &left)).count() <= 1 + embedding.count(),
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
    grammar: &Grammar,
    parser: &Parser,
    words: &[Name],
    readings: &[Phrase],
    tally: &mut Tally,
) -> Result<(), String> {
    let mut stream = parser.stream();
    for (index, word) in words.iter().enumerate() {
        stream.push(word).map_err(|error| error.to_string())?;
        let partial = stream.partial(3);
        ensure!(
            readings.is_empty() || !partial.derivations.is_empty(),
            "{:?} with no graph at {index}",
            partial.status
        );
        partial.derivations.iter().try_for_each(|derivation| check_shape(derivation, index + 1))?;
        tally.count("dead", partial.status == Status::Dead);
    }
    let result = stream.end(2 * MOST_GRAPHS);
    result.derivations.iter().try_for_each(|derivation| check_shape(derivation, words.len()))?;
    let found =
        result.derivations.iter().map(|it| Reading { spelling: spell(it), score: it.score });
    let wanted = readings.iter().map(|it| Reading { spelling: it.spell(), score: it.score });
    finals::compare(found.collect(), wanted.collect(), tally)?;
    ensure!(
        result.exact && result.count == readings.len().to_string(),
        "count {}, not {}",
        result.count,
        readings.len()
    );
    // The partial graph of a conjunct that waits for its anchor can only guess at its attachments.
    steering::check_sentence(|| parser.stream(), words, !grammar.anchor_last, tally)
}

fn check_grammar(grammar: &Grammar, rng: &mut Rng, tally: &mut Tally) -> Result<(), String> {
    let loaded =
        conjoin::Grammar::from_native(&grammar.native()).map_err(|error| error.to_string())?;
    let parser = Parser::new(loaded, &Options::default()).map_err(|error| error.to_string())?;
    let strings: BTreeSet<_> = (0..TRIES).filter_map(|_| strings::random(grammar, rng)).collect();
    let mut strings = Vec::from_iter(strings);
    rng.shuffle(&mut strings);
    let (mut brute_force, mut seen, mut faults) =
        (BruteForce::new(grammar), Vec::new(), Vec::new());
    for words in &strings {
        let Some(readings) = brute_force.readings(words).filter(|all| all.len() < MOST_GRAPHS)
        else {
            continue;
        };
        let mut uses: BTreeSet<Name> = readings.iter().flat_map(|it| it.uses.clone()).collect();
        if uses.contains(lists::UNCOMPARED) {
            continue;
        }
        uses.extend(readings.is_empty().then_some("rejected"));
        if uses.iter().any(|kind| seen.iter().filter(|&other| other == kind).count() < EACH) {
            let outcome = check_sentence(grammar, &parser, words, &readings, tally);
            faults.extend(outcome.err().map(|fault| (words.len(), words.join(" "), fault)));
            uses.iter().for_each(|kind| tally.count(kind, true));
            seen.extend(uses);
        }
    }
    faults.iter().min().map_or(Ok(()), |(_, words, fault)| Err(format!("{words}: {fault}")))
}

#[test]
fn conjoin_gives_each_graph_of_the_definition_once_and_in_order() {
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
    println!("{tally:?}");
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} grammars fail:\n{}", failures.len(), failures.join("\n\n"));
    CONSTRUCTIONS.iter().for_each(|kind| tally.require(kind, LEAST));
    ["rejected", "dead", "ranked", "steered"].iter().for_each(|kind| tally.require(kind, 100));
}
