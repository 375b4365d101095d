//! Rejecting or requiring an attachment leaves exactly the derivations that obey.

use std::collections::BTreeSet;

use conjoin::{Attachment, Derivation, Node, Operation, Status, Stream};

use crate::case::{Tally, check_all, ensure};
use crate::observe;

const MOST_GRAPHS: usize = 300;

/// The pairs of head tokens whose trees are attached, directly or through conjunctions.
fn attachments(derivation: &Derivation) -> BTreeSet<(usize, usize)> {
    let Derivation { nodes, edges, .. } = derivation;
    let head = |node: usize| {
        let Node { tokens, fixed, predicted, .. } = &nodes[node];
        tokens.first().or(fixed.first()).filter(|_| !predicted).copied()
    };
    let mut found = BTreeSet::new();
    let mut todo: Vec<_> = edges
        .iter()
        .filter(|edge| edge.operation != Operation::Conjoin)
        .map(|edge| (edge.parent, edge.child))
        .collect();
    while let Some((parent, child)) = todo.pop() {
        if nodes[child].tree.as_deref() == Some("conjoin") {
            todo.extend(
                edges.iter().filter(|edge| edge.parent == child).map(|edge| (parent, edge.child)),
            );
        } else {
            found.extend(head(parent).zip(head(child)));
        }
    }
    found
}

fn has(derivation: &Derivation, (a, b): (usize, usize)) -> bool {
    attachments(derivation).iter().any(|&pair| pair == (a, b) || pair == (b, a))
}

fn spellings<'a>(derivations: impl IntoIterator<Item = &'a Derivation>) -> Vec<String> {
    let mut all: Vec<String> =
        derivations.into_iter().map(|derivation| observe::graph(derivation).spell()).collect();
    all.sort();
    all
}

/// Tries an attachment that only some derivations have, as soon as both its tokens are there.
pub fn check_sentence(
    open: impl Fn() -> Stream,
    words: &[&str],
    partials_obey: bool,
    tally: &mut Tally,
) -> Result<(), String> {
    let mut stream = open();
    stream.replace(words).map_err(|error| error.to_string())?;
    let all = stream.end(MOST_GRAPHS).derivations;
    let disputed = all
        .iter()
        .rev()
        .flat_map(attachments)
        .find(|&pair| !all.iter().all(|derivation| has(derivation, pair)));
    let Some(pair @ (parent, child)) = disputed.filter(|_| all.len() < MOST_GRAPHS) else {
        return Ok(());
    };
    for way in ["reject", "require", "callback"] {
        let mut stream = open();
        let wanted =
            spellings(all.iter().filter(|derivation| has(derivation, pair) == (way == "require")));
        for (index, word) in words.iter().enumerate() {
            stream.push(word).map_err(|error| error.to_string())?;
            match way {
                _ if index != parent.max(child) => {}
                "reject" => stream
                    .reject(Attachment::new(parent, child))
                    .map_err(|error| error.to_string())?,
                "require" => stream
                    .require(Attachment::new(parent, child))
                    .map_err(|error| error.to_string())?,
                _ => stream.steer(move |it, _| {
                    (it.parent, it.child) != pair && (it.child, it.parent) != pair
                }),
            }
            let partial = stream.partial(3);
            ensure!(partial.status != Status::Dead, "{way} {pair:?}: dead at {index}");
            let obeys = |derivation: &Derivation| {
                index < parent.max(child) || has(derivation, pair) == (way == "require")
            };
            ensure!(
                !partials_obey || partial.derivations.iter().all(obeys),
                "{way} {pair:?}: {:?}",
                spellings(&partial.derivations)
            );
        }
        let result = stream.end(MOST_GRAPHS);
        let found = spellings(&result.derivations);
        ensure!(
            found == wanted && result.count == wanted.len().to_string(),
            "{way} {pair:?}: {found:?}, not {wanted:?}"
        );
    }
    tally.count("steered", true);
    Ok(())
}

#[test]
fn constraints_leave_the_derivations_that_obey() {
    let tally = check_all(false, |case, tally| {
        let check = |words: &Vec<_>| {
            check_sentence(|| case.stream(&[]), words, true, tally)
                .map_err(|fault| format!("{words:?}: {fault}"))
        };
        case.samples(4).iter().try_for_each(check)
    });
    tally.require("steered", 100);
}
