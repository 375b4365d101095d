//! Under a file of weights, scores and order are those of the model that docs/ranking.md defines.

use conjoin::Weights;
use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::case::{Case, Reading, Tally, check_all};
use crate::derive::Derived;
use crate::graph::{self, Graph};
use crate::model::{Grammar, Name, Tree};
use crate::{finals, observe};

/// A table that leaves out some of its keys.
fn table<'a>(keys: impl IntoIterator<Item = &'a str>, rng: &mut Rng) -> Value {
    let entry = |key: &str| rng.bool().then(|| (key.to_owned(), json!(0.05 + 0.9 * rng.f64())));
    keys.into_iter().filter_map(entry).collect::<Map<_, _>>().into()
}

fn random_file(grammar: &Grammar, rng: &mut Rng) -> Value {
    let has_attachments = rng.u8(..4) > 0;
    let mut trees = Map::new();
    for tree in &grammar.trees {
        let mut own = table(["choice", "stop", "other_words"], rng);
        own["words"] = table(grammar.lemmas.iter().map(|lemma| lemma.name), rng);
        for how in ["left", "right", "adjoin"].into_iter().filter(|_| has_attachments) {
            own["children"][how] = table(grammar.trees.iter().map(|it| it.name.as_str()), rng);
            own["other_children"][how] = table(grammar.trees.iter().map(Tree::category), rng);
        }
        trees.extend((rng.u8(..5) > 0).then(|| (tree.name.clone(), own)));
    }
    json!({"format": "conjoin-weights", "version": 1, "trees": trees})
}

/// The logarithm of the product of the probabilities of a derivation's events.
fn score(file: &Value, derived: &Derived, graph: &Graph) -> f64 {
    let log = |probability: &Value| probability.as_f64().map(f64::ln);
    let anchored = |user: usize| derived.uses[user].anchored;
    let weights = |user: usize| &file["trees"][&anchored(user).tree.name];
    let choice = |user: usize| match weights(user) {
        Value::Null => anchored(user).tree.weight.ln(),
        own => log(&own["choice"]).unwrap_or(0.0),
    };
    let mut score = choice(0) - 0.5 * graph.passed as f64;
    for user in 0..derived.uses.len() {
        let own = weights(user);
        let word =
            anchored(user).lemma.and_then(|it| log(&own["words"][it]).or(log(&own["other_words"])));
        score += log(&own["stop"]).unwrap_or(0.0) + word.unwrap_or(0.0);
    }
    for &(parent, _, child) in &graph.edges {
        let site = derived.uses[parent].attached.iter().position(|it| it.contains(&child));
        let tree = anchored(child).tree;
        let how = match anchored(parent).head() {
            _ if tree.is_auxiliary() => "adjoin",
            head if site < head => "left",
            _ => "right",
        };
        let other = log(&weights(parent)["other_children"][how][tree.category()]).unwrap_or(0.0);
        score +=
            log(&weights(parent)["children"][how][&tree.name]).unwrap_or(other + choice(child));
    }
    score
}

fn check_sentence(
    case: &Case,
    parser: &conjoin::Parser,
    file: &Value,
    words: &[Name],
    tally: &mut Tally,
) -> Result<(), String> {
    let mut wanted = case.readings(words);
    let graphs = case.sentences[words].iter().flat_map(|derived| {
        graph::graphs(derived, case.mode).into_iter().map(move |graph| (derived, graph))
    });
    let before: Vec<Reading> = wanted.clone();
    for (reading, (derived, graph)) in wanted.iter_mut().zip(graphs) {
        reading.score = score(file, derived, &graph);
    }
    let best = |all: &[Reading]| all.iter().map(|it| it.score).fold(f64::MIN, f64::max);
    let (was, is) = (best(&before), best(&wanted));
    let stays_first = before.iter().zip(&wanted).any(|(a, b)| a.score == was && b.score == is);
    tally.count("another reading first", !stays_first);

    let mut stream = parser.stream();
    stream.replace(words).map_err(|error| error.to_string())?;
    let found = stream.end(wanted.len() + 5).derivations;
    finals::compare(found.iter().map(observe::reading).collect(), wanted, tally)
}

#[test]
fn readings_are_ranked_by_the_weights_of_their_events() {
    let tally = check_all(true, |case, tally| {
        let file = random_file(case.grammar, &mut Rng::with_seed(case.seed));
        let weights = Weights::from_json(&file.to_string()).map_err(|error| error.to_string())?;
        let parser = case.weighted(weights)?;
        for words in case.samples(8).iter().filter(|words| case.sentences.contains_key(*words)) {
            check_sentence(case, &parser, &file, words, tally)
                .map_err(|fault| format!("{words:?}: {fault}\n{file}"))?;
        }
        Ok(())
    });
    tally.require("ranked", 300);
    tally.require("another reading first", 30);
}
