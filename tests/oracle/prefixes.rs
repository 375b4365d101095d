//! Open utterances: the first dead token, expected words and partial graphs.

use std::collections::{BTreeMap, BTreeSet};

use conjoin::{Derivation, Operation, Partial, Status};

use crate::case::{Case, Tally, check_all, ensure};
use crate::derive::Derived;
use crate::enumerate::{Enumerator, Goal};
use crate::model::Name;
use crate::random::WORDS;
use crate::unify::{self, Heard};
use crate::{observe, viable};

const MOST_FRAGMENT_TREES: usize = 4;

/// What the oracle knows of the prefixes of a grammar with features.
struct Bounds {
    /// Prefixes of listed sentences, with the fewest predicted trees in their derivations.
    continued: BTreeMap<Vec<Name>, usize>,
    /// Prefixes that at most `trees` trees can connect without a clash among what was heard.
    unclashing: BTreeSet<Vec<Name>>,
    trees: usize,
}

impl Bounds {
    fn new(case: &Case, prefixes: &BTreeSet<Vec<Name>>) -> Self {
        let mut continued = BTreeMap::new();
        for derived in case.sentences.values().flatten() {
            for heard in 0..=derived.words.len() {
                let fewest = continued.entry(derived.words[..heard].to_vec()).or_insert(usize::MAX);
                *fewest = predicted_trees(derived, heard).min(*fewest);
            }
        }
        let enumerator = Enumerator::new(case.grammar, case.trees, case.mode, Goal::Fragments);
        let (trees, fragments) = enumerator.up_to(MOST_FRAGMENT_TREES).unwrap_or_default();
        let mut unclashing = BTreeSet::new();
        for derived in fragments.iter().map(|fragment| Derived::new(fragment)) {
            for words in 1..=derived.first_hole.unwrap_or(derived.words.len()) {
                let prefix = &derived.words[..words];
                let heard = Heard { words, trees: case.trees, mode: case.mode };
                let is_news = prefixes.contains(prefix) && !unclashing.contains(prefix);
                if is_news && unify::unifies(&derived, Some(heard)) {
                    unclashing.insert(prefix.to_vec());
                }
            }
        }
        Self { continued, unclashing, trees }
    }
}

/// How many trees of a derivation connect its first `heard` words before their anchors are heard.
fn predicted_trees(derived: &Derived, heard: usize) -> usize {
    let mut needed = vec![false; derived.uses.len()];
    let mut count = 0;
    for (index, one) in derived.uses.iter().enumerate().rev() {
        for stack in &one.attached {
            // A tree of a stack carries those above it.
            for pair in stack.windows(2).rev() {
                needed[pair[0]] |= needed[pair[1]];
            }
        }
        needed[index] = one.tokens.iter().chain(&one.fixed).any(|&token| token < heard)
            || one.attached.iter().flatten().any(|&child| needed[child]);
    }
    for (one, needed) in derived.uses.iter().zip(needed) {
        let anchor = one.anchored.head();
        count += usize::from(needed && anchor.is_some_and(|at| one.extents[at].start >= heard));
    }
    count
}

fn predicted_nodes(derivation: &Derivation) -> usize {
    derivation.nodes.iter().filter(|node| node.predicted).count()
}

fn check_status(
    case: &Case,
    bounds: Option<&Bounds>,
    words: &[Name],
    partial: &Partial,
    tally: &mut Tally,
) -> Result<(), String> {
    let status = partial.status;
    let (dead, fewest) =
        (status == Status::Dead, viable::fewest_predicted(case.trees, case.mode, words));
    ensure!(partial.exact, "the result is not exact");
    ensure!(dead || fewest.is_some(), "no sentence starts so, but it is {status:?}");
    if words.len() <= case.length {
        let whole = case.sentences.contains_key(words);
        ensure!(whole == (status == Status::Complete), "{status:?}, but sentence is {whole}");
    }
    match bounds {
        None => {
            ensure!(dead == fewest.is_none(), "dead, but a sentence starts so");
        }
        Some(bounds) => {
            let continued = bounds.continued.contains_key(words);
            ensure!(!dead || !continued, "dead, but a sentence with sound features starts so");
            tally.count("dead by features alone", dead && fewest.is_some());
        }
    }
    tally.count("dead", dead);
    tally.count("viable", status == Status::Viable);
    ensure!(dead == partial.failure.is_some(), "{status:?} with {:?}", partial.failure);
    let (Some(fewest), false) = (fewest, dead || words.is_empty()) else { return Ok(()) };

    let first = partial.derivations.first().ok_or("a live prefix has no graph")?;
    let (predicted, graph) = (predicted_nodes(first), observe::graph(first).spell());
    let most = bounds.map_or(Some(fewest), |bounds| bounds.continued.get(words).copied());
    // A tree that stands only under a heard one on a stack is predicted by its class. Its own
    // features may clash. The oracle counts no tree as predicted that has no word at all.
    let is_bare =
        |node: usize| first.edges.iter().all(|edge| edge.parent != node || edge.address == "0");
    let adjoins = |node: usize| {
        first.edges.iter().any(|edge| edge.child == node && edge.operation == Operation::Adjoin)
    };
    let by_class = (0..first.nodes.len())
        .filter(|&node| first.nodes[node].predicted && adjoins(node) && is_bare(node))
        .count();
    let headless = case.trees.iter().any(|tree| tree.head().is_none());
    let forced = fewest..=most.filter(|_| !headless).map_or(usize::MAX, |most| most + by_class);
    ensure!(forced.contains(&predicted), "{graph} predicts {predicted} nodes, not {forced:?}");
    tally.count("predicted", predicted > 0);
    tally.count("predicted twice", predicted > 1);

    // The parser's own graph says how many trees suffice to connect the prefix.
    if let Some(bounds) = bounds.filter(|bounds| first.nodes.len() <= bounds.trees && by_class == 0)
    {
        ensure!(bounds.unclashing.contains(words), "{graph} is alive, but its words clash");
        tally.count("alive without a clash", true);
    }
    Ok(())
}

fn check_graphs(partial: &Partial, tokens: usize) -> Result<(), String> {
    for derivation in partial.derivations.iter().filter(|_| partial.status != Status::Dead) {
        observe::check_shape(derivation, tokens)?;
        let whole = partial.status == Status::Complete;
        let is_open = !derivation.open.is_empty();
        ensure!(!whole || !is_open, "a whole derivation has open sites: {derivation:?}");
    }
    Ok(())
}

fn check_expected(case: &Case, words: &[Name], status: Status) -> Result<(), String> {
    let mut stream = case.stream(words);
    let expected = stream.expected(100);
    let lives =
        |word: &Name| case.stream(&[words, &[word]].concat()).partial(0).status != Status::Dead;
    let alive: Vec<Name> = WORDS.into_iter().filter(lives).collect();
    ensure!(expected.words == alive, "expected {:?}, but {alive:?} live", expected.words);
    ensure!(expected.end == (status == Status::Complete), "{expected:?} when {status:?}");
    ensure!(!expected.truncated && expected.classes.is_empty(), "{expected:?}");
    let cut = stream.expected(1);
    ensure!(cut.words.len() == alive.len().min(1), "{cut:?} of {alive:?}");
    ensure!(cut.truncated == (alive.len() > 1), "{cut:?} of {alive:?}");
    Ok(())
}

/// Visits the samples' prefixes up to their first dead token, and each word that could follow.
fn check_case(case: &Case, tally: &mut Tally) -> Result<(), String> {
    let samples = case.samples(2);
    let stems: BTreeSet<&[Name]> =
        samples.iter().flat_map(|words| (0..=words.len()).map(|end| &words[..end])).collect();
    let mut prefixes = BTreeSet::from([Vec::new()]);
    prefixes.extend(stems.iter().flat_map(|&stem| WORDS.map(|word| [stem, &[word]].concat())));
    let bounds = case.features.then(|| Bounds::new(case, &prefixes));

    let mut in_order = Vec::from_iter(&prefixes);
    in_order.sort_by_key(|words| words.len());
    let mut dead: Vec<&[Name]> = Vec::new();
    for words in in_order {
        let partial = case.stream(words).partial(3);
        let mut check = || {
            if dead.iter().any(|start| words.starts_with(start)) {
                ensure!(partial.status == Status::Dead, "a dead prefix came back to life");
                return Ok(());
            }
            check_graphs(&partial, words.len())?;
            // Before any word, a grammar with no sentences need not say so.
            if !words.is_empty() || !case.sentences.is_empty() {
                check_status(case, bounds.as_ref(), words, &partial, tally)?;
            }
            if stems.contains(&words[..]) {
                check_expected(case, words, partial.status)?;
            }
            Ok(())
        };
        check().map_err(|fault: String| format!("{words:?}: {fault}"))?;
        dead.extend((partial.status == Status::Dead).then_some(&words[..]));
    }
    Ok(())
}

fn check(features: bool) -> Tally {
    let tally = check_all(features, check_case);
    tally.require("dead", 1000);
    tally.require("viable", 1000);
    tally.require("predicted", 200);
    tally.require("predicted twice", 20);
    tally
}

#[test]
fn prefixes_die_at_the_first_impossible_token() {
    check(false);
}

#[test]
fn prefixes_die_between_the_bounds_that_features_set() {
    let tally = check(true);
    tally.require("dead by features alone", 200);
    tally.require("alive without a clash", 500);
}
