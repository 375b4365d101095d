//! Strings to try: clauses in which some stretch is said again, whole or in part.
//!
//! This knows nothing of what may be joined, so it makes near misses as well as sentences.

use fastrand::Rng;

use super::grammar::{COMMA, Grammar, Leaf, START, Tree, pick};
use crate::model::Name;

const MOST_WORDS: usize = 10;
const MOST_IN_A_CLAUSE: usize = 6;

pub fn random(grammar: &Grammar, rng: &mut Rng) -> Option<Vec<Name>> {
    let mut words = clause(grammar, rng)?;
    for _ in 0..pick(rng, &[1, 1, 1, 2]) {
        words = coordinate(grammar, &words, rng)?;
    }
    if rng.u8(..10) == 0 {
        let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
        words.swap(from, to);
    }
    (words.len() <= MOST_WORDS).then_some(words)
}

fn clause(grammar: &Grammar, rng: &mut Rng) -> Option<Vec<Name>> {
    let mut tries = (0..20).filter_map(|_| filler(grammar, START, 3, rng));
    tries.find(|words| words.len() <= MOST_IN_A_CLAUSE)
}

fn filler(grammar: &Grammar, category: Name, fuel: u8, rng: &mut Rng) -> Option<Vec<Name>> {
    let tree = choose(grammar, category, false, rng)?;
    expand(grammar, tree, 0, &[], fuel.checked_sub(1)?, rng)
}

fn choose<'a>(
    grammar: &'a Grammar,
    category: Name,
    auxiliary: bool,
    rng: &mut Rng,
) -> Option<&'a Tree> {
    let fits = |tree: &&Tree| tree.category() == category && tree.role.is_some() == auxiliary;
    rng.choice(grammar.trees.iter().filter(fits).collect::<Vec<_>>())
}

/// Random words for a spine node, with `foot` under its tree's foot.
fn expand(
    grammar: &Grammar,
    tree: &Tree,
    depth: usize,
    foot: &[Name],
    fuel: u8,
    rng: &mut Rng,
) -> Option<Vec<Name>> {
    let node = &tree.spine[depth];
    let mut words = Vec::new();
    let head = [None].into_iter();
    for child in node.lefts.iter().map(Some).chain(head).chain(node.rights.iter().map(Some)) {
        words.extend(match child {
            Some(Leaf::Foot | Leaf::Modifier(_)) => foot.to_vec(),
            Some(Leaf::Site(category, _)) => filler(grammar, category, fuel, rng)?,
            None if depth + 1 == tree.spine.len() => tree.word.into_iter().collect(),
            None => expand(grammar, tree, depth + 1, foot, fuel, rng)?,
        });
    }
    while node.adjoinable && fuel > 0 && rng.u8(..3) == 0 {
        let modifier = choose(grammar, node.category, true, rng)?;
        words = expand(grammar, modifier, 0, &words, fuel - 1, rng)?;
    }
    Some(words)
}

fn coordinate(grammar: &Grammar, words: &[Name], rng: &mut Rng) -> Option<Vec<Name>> {
    let start = if rng.bool() { 0 } else { rng.usize(..words.len()) };
    let end = if rng.u8(..4) > 0 { words.len() } else { rng.usize(start + 1..=words.len()) };
    let own = words[start..end].to_vec();
    let conjunction = pick(rng, &grammar.conjunctions);
    // The other conjuncts come before this one or after it.
    let (other, before) = match rng.u8(..11) {
        0 => (own.clone(), false),
        1 => (clause(grammar, rng)?.get(start..)?.to_vec(), false),
        2 => (own[..own.len() - 1].to_vec(), true),
        3 => (own[..rng.usize(..own.len())].to_vec(), true),
        4 => (clause(grammar, rng)?.get(start..)?.split_last()?.1.to_vec(), true),
        _ => {
            let mut remnants = own.clone();
            for _ in 0..pick(rng, &[1, 1, 2, 3]).min(own.len() - 1) {
                remnants.remove(rng.usize(..remnants.len()));
            }
            if conjunction.closer.is_some() && rng.bool() {
                remnants.insert(0, choose(grammar, START, true, rng)?.word?);
            }
            if grammar.commas && rng.u8(..3) == 0 {
                remnants.insert(1, COMMA);
            }
            (remnants, grammar.anchor_last && rng.bool())
        }
    };
    (!other.is_empty()).then_some(())?;
    // A last word may be left for all to share.
    let shares = !before && own.len() > 2 && other.len() > 2 && rng.u8(..5) == 0;
    let other = if shares { other[..other.len() - 1].to_vec() } else { other };
    let (own, end) = if shares { (own[..own.len() - 1].to_vec(), end - 1) } else { (own, end) };
    let mut conjuncts = vec![other; pick(rng, &[1, 1, 2])];
    conjuncts.insert(if before { conjuncts.len() } else { 0 }, own);

    let mut all = words[..start].to_vec();
    all.extend(conjunction.opener);
    for (index, conjunct) in conjuncts.iter().enumerate() {
        let is_last = index + 1 == conjuncts.len();
        let (link, comma) = (conjunction.link, grammar.commas);
        match rng.u8(..6) {
            _ if index == 0 => {}
            0 if comma => all.extend([COMMA, link]),
            1..=3 if !is_last && !grammar.bare_lists.is_empty() => {}
            1..=4 if !is_last && comma => all.push(COMMA),
            _ => all.push(link),
        }
        all.extend(conjunct);
    }
    all.extend(conjunction.closer);
    all.extend(&words[end..]);
    Some(all)
}
