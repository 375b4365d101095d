//! Whole utterances: acceptance, counts, derivations, derived trees and their order.

use conjoin::FinalStatus;

use crate::case::{Case, Reading, Tally, check_all, ensure};
use crate::model::{Mode, Name};
use crate::observe;

fn same_score(a: f64, b: f64) -> bool {
    (a - b).abs() < 3e-4
}

/// The parser's readings are the oracle's, each once and with its score, and the best come first.
pub fn compare(
    mut found: Vec<Reading>,
    mut wanted: Vec<Reading>,
    tally: &mut Tally,
) -> Result<(), String> {
    let scores: Vec<f64> = found.iter().map(|reading| reading.score).collect();

    for readings in [&mut wanted, &mut found] {
        readings.sort_by(|a, b| a.spelling.cmp(&b.spelling).then(a.score.total_cmp(&b.score)));
    }
    let lacking = |all: &[Reading], some: &[Reading]| {
        let lacks =
            |one: &&Reading| some.binary_search_by(|r| r.spelling.cmp(&one.spelling)).is_err();
        all.iter().find(lacks).map(|reading| reading.spelling.clone())
    };
    let (missing, extra) = (lacking(&wanted, &found), lacking(&found, &wanted));
    ensure!(missing.is_none() && extra.is_none(), "\n missing {missing:?}\n extra   {extra:?}");
    ensure!(found.len() == wanted.len(), "{} derivations, not {}", found.len(), wanted.len());
    for (found, wanted) in found.iter().zip(&wanted) {
        ensure!(same_score(found.score, wanted.score), "{found:?} scores {}", wanted.score);
    }
    ensure!(scores.is_sorted_by(|a, b| a > b || same_score(*a, *b)), "out of order: {scores:?}");
    tally.count("ranked", scores.windows(2).any(|pair| !same_score(pair[0], pair[1])));
    Ok(())
}

fn check_string(case: &Case, words: &[Name], tally: &mut Tally) -> Result<(), String> {
    let wanted = case.readings(words);
    let result = case.stream(words).end(wanted.len() + 5);
    for derivation in &result.derivations {
        observe::check_shape(derivation, words.len())?;
        let whole = derivation.open.is_empty() && derivation.nodes.iter().all(|n| !n.predicted);
        ensure!(whole, "a final derivation is not whole: {derivation:?}");
    }
    compare(result.derivations.iter().map(observe::reading).collect(), wanted.clone(), tally)?;
    ensure!(
        result.count == wanted.len().to_string(),
        "count {}, not {}",
        result.count,
        wanted.len()
    );
    let status = if wanted.is_empty() { FinalStatus::Failed } else { FinalStatus::Complete };
    ensure!(result.status == status && result.exact, "{:?}, exact {}", result.status, result.exact);

    let best = case.stream(words).end(2).derivations;
    ensure!(
        best[..] == result.derivations[..wanted.len().min(2)],
        "the best two are not the first"
    );

    tally.count("accepted", !wanted.is_empty());
    tally.count("rejected", wanted.is_empty());
    tally.count("rejected by features alone", case.clashing.contains(words));
    tally.count("ambiguous", wanted.len() > 1);
    let stacks = case.sentences.get(words).map_or(0, Vec::len);
    tally.count("several graphs for one stack", case.mode == Mode::Mixed && wanted.len() > stacks);
    Ok(())
}

fn check(features: bool) -> Tally {
    let tally = check_all(features, |case, tally| {
        let mut samples = Vec::from_iter(case.samples(12));
        samples.sort_by_key(Vec::len);
        samples.iter().try_for_each(|words| {
            check_string(case, words, tally).map_err(|fault| format!("{words:?}: {fault}"))
        })
    });
    tally.require("accepted", 1000);
    tally.require("rejected", 1000);
    tally.require("ambiguous", 500);
    tally.require("ranked", 150);
    tally.require("several graphs for one stack", 10);
    tally
}

#[test]
fn derivations_agree_without_features() {
    check(false);
}

#[test]
fn derivations_agree_with_features() {
    check(true).require("rejected by features alone", 200);
}
