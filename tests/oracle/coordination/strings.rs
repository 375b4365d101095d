//! Strings to try: clauses in which some stretch is said again, whole or in part.
//!
//! This knows nothing of what may be joined, so it makes near misses as well as sentences.

use fastrand::Rng;

use super::grammar::{COMMA, EMBEDS, Grammar, Leaf, START, Tree, WRAPS, pick};
use crate::model::Name;

const MOST_WORDS: usize = 10;
const MOST_IN_A_CLAUSE: usize = 6;

/// `N` is a phrase, `V` a verb and `&` a conjunction. The other words are the grammar's.
const FRAMES: [&str; 10] = [
    "N p N V N & N N",
    "N p N V N & N N N",
    "N p N V N & N N V N",
    "N V N & p N V N",
    "N V & p N V N",
    "N p N V & V N",
    "N p N V & p N V N",
    "m N V N w & m N",
    "m N V N w & m N N",
    "N p m N V N w & N m",
];

pub fn random(grammar: &Grammar, rng: &mut Rng) -> Option<Vec<Name>> {
    let framed = (rng.u8(..5) == 0).then(|| framed(grammar, rng)).flatten();
    let rounds = if framed.is_some() { 0 } else { pick(rng, &[1, 1, 1, 2]) };
    let mut words = framed.or_else(|| clause(grammar, rng))?;
    for _ in 0..rounds {
        words = coordinate(grammar, &words, rng)?;
    }
    if rng.u8(..10) == 0 {
        let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
        words.swap(from, to);
    }
    // The brute force has no limit on the depth of a gap, and joins no trees that wrap.
    let count = |word| words.iter().filter(|&&it| it == word).count();
    (words.len() <= MOST_WORDS && count(EMBEDS) <= 2 && count(WRAPS) <= 1).then_some(words)
}

/// A coordination around a predicative tree, which chance alone makes too seldom.
fn framed(grammar: &Grammar, rng: &mut Rng) -> Option<Vec<Name>> {
    let is_transitive = |tree: &&Tree| {
        tree.role.is_none()
            && tree.category() == START
            && tree.spine.iter().any(|it| it.rights.len() == 1)
    };
    let verbs: Vec<Name> =
        grammar.trees.iter().filter(is_transitive).filter_map(|it| it.word).collect();
    let mut words = Vec::new();
    for word in pick(rng, &FRAMES).split(' ') {
        match word {
            "N" => words.extend(filler(grammar, "N", pick(rng, &[1, 1, 1, 2]), rng)?),
            "V" => words.push(*rng.choice(&verbs)?),
            "&" => words.push(pick(rng, &grammar.conjunctions).link),
            _ => words.push(grammar.trees.iter().find(|it| it.word == Some(word))?.word?),
        }
    }
    Some(words)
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
    let anywhere = rng.usize(..words.len());
    let start = pick(rng, &[0, 0, 0, 1, anywhere, anywhere]).min(words.len() - 1);
    let end = if rng.u8(..4) > 0 { words.len() } else { rng.usize(start + 1..=words.len()) };
    let own = words[start..end].to_vec();
    let conjunction = pick(rng, &grammar.conjunctions);
    // The other conjuncts come before this one or after it.
    let (other, before) = match rng.u8(..12) {
        0 => (own.clone(), false),
        1 => (clause(grammar, rng)?.get(start..)?.to_vec(), false),
        2 => (own[..own.len() - 1].to_vec(), true),
        3 => (own[..rng.usize(..own.len())].to_vec(), true),
        4 | 5 => (clause(grammar, rng)?.get(start..)?.split_last()?.1.to_vec(), true),
        _ => {
            let mut remnants = own.clone();
            for _ in 0..pick(rng, &[1, 1, 2, 3]).min(own.len() - 1) {
                remnants.remove(rng.usize(..remnants.len()));
            }
            if conjunction.closer.is_some() && rng.bool() {
                remnants.truncate(1);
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
