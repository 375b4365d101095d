//! Approximate analyses, against a plain search over the oracle's sentences.

use conjoin::{Approximate, Relaxation};
use fastrand::Rng;

use crate::case::{Case, Tally, check_all, ensure};
use crate::model::Name;
use crate::observe;
use crate::random::WORDS;

/// The costs that the manual gives.
const LATER_PIECE: f64 = 5.0;
const CLASH: f64 = 5.0;

/// The best score of the words cut into whole sentences, if they can be.
fn run_together(case: &Case, words: &[Name]) -> Option<f64> {
    let best = |words| case.readings(words).iter().map(|it| it.score).reduce(f64::max);
    let cut = |at| Some(best(&words[..at])? + run_together(case, &words[at..])? - LATER_PIECE);
    (1..words.len()).filter_map(cut).chain(best(words)).reduce(f64::max)
}

/// A piece that is said to be a sentence is one, or would be but for the clashes that are named.
fn check_pieces(
    case: &Case,
    words: &[Name],
    found: &Approximate,
    tally: &mut Tally,
) -> Result<(), String> {
    let [piece] = &found.pieces[..] else { return Ok(()) };
    let is_clash = |it: &Relaxation| matches!(it, Relaxation::Clash { .. });
    if found.relaxations.iter().all(is_clash) {
        ensure!(!found.relaxations.is_empty(), "nothing was relaxed");
        let is_known = case.clashing.contains(words) || case.sentences.contains_key(words);
        ensure!(is_known, "more than features stand in the way: {found:?}");
        ensure!(piece.score <= -CLASH * found.relaxations.len() as f64, "a clash is free");
        tally.count("only clashes", true);
    }
    Ok(())
}

fn check_string(case: &Case, words: &[Name], tally: &mut Tally) -> Result<(), String> {
    let result = case.stream(words).end(1);
    let Some(found) = &result.approximate else {
        ensure!(words.is_empty() || !result.derivations.is_empty(), "there is no analysis");
        return Ok(());
    };
    observe::check_shape(&found.graph, words.len())?;
    let units = found.graph.edges.iter().filter(|edge| edge.loose).count();
    let named = found.relaxations.iter().filter(|it| matches!(it, Relaxation::Loose { .. }));
    ensure!(units == named.count(), "loose edges are not all named: {found:?}");
    let unfilled = found.relaxations.iter().any(|it| matches!(it, Relaxation::Unfilled { .. }));
    ensure!(
        unfilled || found.graph.open.iter().all(|it| it.kind != conjoin::SiteKind::Substitution),
        "an open site is not named"
    );
    tally.count("unfilled", unfilled);
    tally.count("loose", units > 0);
    if words.len() <= case.length && !words.contains(&"unknown") {
        check_pieces(case, words, found, tally)?;
        // Pruning may lose the best analysis, but seldom.
        if let Some(plain) = run_together(case, words) {
            tally.count("run together", true);
            tally.count("pruned", found.graph.score < plain - 1e-3);
        }
    }
    Ok(())
}

#[test]
fn any_words_have_one_connected_analysis() {
    let tally = check_all(true, |case, tally| {
        let mut rng = Rng::with_seed(case.seed);
        let mut samples = Vec::from_iter(case.samples(4));
        for _ in 0..6 {
            let mut words: Vec<Name> =
                (0..2).flat_map(|_| rng.choice(case.sentences.keys())).flatten().copied().collect();
            samples.push(words.clone());
            let stray = if rng.bool() { "unknown" } else { WORDS[rng.usize(..WORDS.len())] };
            words.insert(rng.usize(..=words.len()), stray);
            samples.push(words);
        }
        samples.iter().try_for_each(|words| {
            check_string(case, words, tally).map_err(|fault| format!("{words:?}: {fault}"))
        })
    });
    tally.require("only clashes", 50);
    tally.require("unfilled", 50);
    tally.require("loose", 500);
    tally.require("run together", 100);
    assert!(50 * tally.seen("pruned") <= tally.seen("run together"), "{tally:?}");
}
