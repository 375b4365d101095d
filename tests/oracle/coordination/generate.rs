//! Lists all phrases by their number of words, with no chart and no input.

use std::collections::BTreeMap;

use super::grammar::{CONJUNCTIONS, GAPPING, Grammar, Leaf, START, Tree};
use super::phrase::{Hole, Member, Node, Phrase, Step, meet};
use crate::model::Name;

/// No longer phrases are made once there are this many of one length.
const ALLOWANCE: usize = 1200;

/// Every sentence of up to `most` words, or as many as can be afforded, with its sorted graphs.
pub fn sentences(grammar: &Grammar, most: usize) -> BTreeMap<Vec<Name>, Vec<String>> {
    let mut by_size: Vec<Vec<Phrase>> = vec![Vec::new()];
    while by_size.len() <= most && by_size[by_size.len() - 1].len() < ALLOWANCE {
        let mut phrases = match by_size.len() {
            1 => grammar.trees.iter().map(anchor).collect(),
            size => combinations(&by_size, size),
        };
        let mut next = 0;
        while let Some(phrase) = phrases.get(next) {
            phrases.extend([skip(phrase), rise(phrase, None)].into_iter().flatten());
            next += 1;
        }
        by_size.push(phrases);
    }
    let mut sentences = BTreeMap::<_, Vec<_>>::new();
    for phrase in by_size
        .iter()
        .flatten()
        .filter(|phrase| is_filler(phrase) && phrase.lead().category() == START)
    {
        sentences.entry(phrase.words.clone()).or_default().push(phrase.spell());
    }
    sentences.values_mut().for_each(|graphs| graphs.sort());
    sentences
}

fn is_filler(phrase: &Phrase) -> bool {
    phrase.is_whole_tree() && !phrase.lead().tree.is_auxiliary()
}

fn combinations<'a>(by_size: &[Vec<Phrase<'a>>], size: usize) -> Vec<Phrase<'a>> {
    let mut found = Vec::new();
    for (own, phrases) in by_size.iter().enumerate().skip(1) {
        for other in by_size[size - own].iter().filter(|other| other.is_whole_tree()) {
            for phrase in phrases {
                match is_filler(other) {
                    true => found
                        .extend(fill(phrase, other).into_iter().chain(rise(phrase, Some(other)))),
                    false => found.extend(adjoin(phrase, other)),
                }
            }
        }
        for phrase in phrases.iter().filter(|phrase| phrase.todo.is_empty()) {
            for conjunction in CONJUNCTIONS {
                extend_list(by_size, &mut vec![phrase], conjunction, size - own, &mut found);
                found.extend(gappings(by_size, phrase, conjunction, size - own));
            }
        }
    }
    found
}

fn anchor(tree: &Tree) -> Phrase<'_> {
    Phrase {
        words: vec![tree.word],
        nodes: vec![Node { tree: &tree.name, tokens: vec![0], gapped: false }],
        members: vec![Member { node: 0, tree, depth: tree.spine.len() - 1, outside: 0 }],
        value: tree.value,
        ..Phrase::default()
    }
}

fn fill<'a>(phrase: &Phrase<'a>, filler: &Phrase<'a>) -> Option<Phrase<'a>> {
    phrase.todo.first().filter(|_| phrase.open.is_empty())?;
    let mut next = Phrase { lower: None, list: None, ..phrase.clone() };
    let hole = next.todo.remove(0);
    let edges = next.substitute(&hole, filler, false)?;
    next.steps.push(Step::Filled(hole, edges));
    Some(next)
}

/// Passes a final foot, or leaves a site to be shared, and with it all that follows.
fn skip<'a>(phrase: &Phrase<'a>) -> Option<Phrase<'a>> {
    let (hole, mut next) = (phrase.todo.first()?, phrase.clone());
    match hole.leaf {
        Leaf::Foot if phrase.open.is_empty() => next.foot = Some(true),
        Leaf::Foot => return None,
        Leaf::Site(..) => next.open.push(hole.clone()),
    }
    next.todo.remove(0);
    Some(next)
}

/// Takes in the next leaf on the left or, if the node has no more, goes up to its parent.
fn rise<'a>(phrase: &Phrase<'a>, filler: Option<&Phrase<'a>>) -> Option<Phrase<'a>> {
    let lead = phrase.lead();
    let takes_site =
        lead.outside > 0 && lead.tree.spine[lead.depth].lefts[lead.outside - 1] != Leaf::Foot;
    if lead.is_whole() || !phrase.todo.is_empty() || takes_site != filler.is_some() {
        return None;
    }
    let mut next =
        Phrase { lower: Some(lead.context()), list: None, stack: None, ..phrase.clone() };
    next.steps.push(Step::Rose(lead.category()));
    if lead.outside == 0 {
        for member in &mut next.members {
            (member.depth, member.outside) =
                (member.depth - 1, member.tree.spine[member.depth - 1].lefts.len());
        }
        for index in 0..lead.tree.spine[lead.depth - 1].rights.len() {
            next.todo.push(next.hole(|member| {
                (member.tree.spine[member.depth].rights[index], member.outside + 1 + index)
            })?);
        }
        return Some(next);
    }
    next.members.iter_mut().for_each(|member| member.outside -= 1);
    let hole = next
        .hole(|member| (member.tree.spine[member.depth].lefts[member.outside], member.outside))?;
    match filler {
        None => next.foot = Some(false),
        Some(filler) => {
            let edges = next.substitute(&hole, filler, true)?;
            next.steps.push(Step::Filled(hole, edges));
            next.lower = None;
        }
    }
    Some(next)
}

/// Adjoins on a phrase that has all of its node. On the right, nothing may be left to be shared.
fn adjoin<'a>(phrase: &Phrase<'a>, tree: &Phrase<'a>) -> Option<Phrase<'a>> {
    let (lead, before) = (phrase.lead(), tree.foot?);
    let takes_any = lead.outside == 0
        && lead.tree.spine[lead.depth].adjoinable
        && !(lead.is_whole() && lead.tree.is_auxiliary());
    if !takes_any
        || !phrase.todo.is_empty()
        || lead.category() != tree.lead().category()
        || !(before || phrase.open.is_empty())
    {
        return None;
    }
    let mut next = Phrase { lower: None, list: None, ..phrase.clone() };
    let moved = next.absorb(tree, before);
    let hosts: Vec<(usize, String)> = match &phrase.stack {
        Some(roots) => roots.iter().map(|&node| (node, "0".to_owned())).collect(),
        None => phrase
            .members
            .iter()
            .map(|member| (member.node, member.tree.address(member.depth, None)))
            .collect(),
    };
    next.edges.extend(
        hosts
            .into_iter()
            .map(|(node, address)| (node, format!("adjoin {address}"), moved + tree.top)),
    );
    next.stack = Some(tree.members.iter().map(|member| moved + member.node).collect());
    next.steps.push(if before { Step::Rose(lead.category()) } else { Step::Right });
    Some(next)
}

/// Adds conjuncts to a list until they and their conjunctions have `words` more words.
fn extend_list<'a, 'b>(
    by_size: &'b [Vec<Phrase<'a>>],
    list: &mut Vec<&'b Phrase<'a>>,
    conjunction: Name,
    words: usize,
    found: &mut Vec<Phrase<'a>>,
) {
    if words == 0 {
        return found.extend(conjoin(list, conjunction));
    }
    let (first, context) = (list[0], list[0].lead().context());
    for size in 1..words {
        for next in &by_size[size] {
            let looks_alike = (next.lead().depth, next.lead().outside, next.open.len(), next.foot)
                == (first.lead().depth, first.lead().outside, first.open.len(), first.foot);
            if looks_alike && next.todo.is_empty() && next.lead().context() == context {
                list.push(next);
                extend_list(by_size, list, conjunction, words - size - 1, found);
                list.pop();
            }
        }
    }
}

fn conjoin<'a>(list: &[&Phrase<'a>], conjunction: Name) -> Option<Phrase<'a>> {
    // FindRoot: a lower node must not cover them all. And a list holds no list like itself.
    let fit_lower =
        list.iter().all(|conjunct| conjunct.lower.is_some() && conjunct.lower == list[0].lower);
    if fit_lower || list.iter().any(|conjunct| conjunct.list == Some(conjunction)) {
        return None;
    }
    let mut whole = begin(list[0], Some(conjunction));
    whole.todo = std::mem::take(&mut whole.open);
    for next in &list[1..] {
        add_word(&mut whole, conjunction);
        let moved = whole.absorb(next, false);
        add_conjunct(&mut whole, moved + next.top, next.lead());
        whole.members.extend(
            next.members.iter().map(|&member| Member { node: moved + member.node, ..member }),
        );
        whole.value = meet(whole.value, next.value)?;
        for (hole, other) in whole.todo.iter_mut().zip(&next.open) {
            *hole = Hole::merge([hole.clone(), other.moved(moved)])?;
        }
    }
    Some(whole)
}

/// A coordination that has its first conjunct.
fn begin<'a>(first: &Phrase<'a>, list: Option<Name>) -> Phrase<'a> {
    let mut whole = Phrase {
        top: first.nodes.len(),
        lower: None,
        list,
        stack: None,
        steps: Vec::new(),
        ..first.clone()
    };
    whole.nodes.push(Node { tree: "conjoin", tokens: Vec::new(), gapped: false });
    add_conjunct(&mut whole, first.top, first.lead());
    whole
}

fn add_word(whole: &mut Phrase, conjunction: Name) {
    whole.nodes[whole.top].tokens.push(whole.words.len());
    whole.words.push(conjunction);
}

fn add_conjunct(whole: &mut Phrase, node: usize, lead: Member) {
    whole.edges.push((whole.top, format!("conjoin {}", lead.tree.address(lead.depth, None)), node));
}

/// The phrase with gapped conjuncts of `words` more words, each with two or three remnants.
fn gappings<'a>(
    by_size: &[Vec<Phrase<'a>>],
    first: &Phrase<'a>,
    conjunction: Name,
    words: usize,
) -> Vec<Phrase<'a>> {
    if first.lead().category() != GAPPING
        || !first.open.is_empty()
        || first.foot == Some(true)
        || words < 3
    {
        return Vec::new();
    }
    let filled: Vec<usize> = (0..first.steps.len())
        .filter(|&step| matches!(first.steps[step], Step::Filled(..)))
        .collect();
    let mut found = Vec::new();
    for subset in (0..1u32 << filled.len()).filter(|subset| (2..=3).contains(&subset.count_ones()))
    {
        let chosen: Vec<usize> = filled
            .iter()
            .enumerate()
            .filter(|(bit, _)| subset >> bit & 1 == 1)
            .map(|entry| *entry.1)
            .collect();
        let slot = |&step: &usize| {
            if let Step::Filled(hole, edges) = &first.steps[step] {
                Some((hole, *edges))
            } else {
                None
            }
        };
        let mut slots: Vec<(&Hole, usize)> = chosen.iter().filter_map(slot).collect();
        slots.sort_by_key(|slot| first.nodes[first.edges[slot.1].2].tokens[0]);
        if is_lowest(first, &chosen) {
            add_gapped(by_size, first, begin(first, None), &slots, conjunction, words, &mut found);
        }
    }
    found
}

/// Whether the remnants' originals, and all that follows them, lie under no lower node that gaps.
fn is_lowest(phrase: &Phrase, chosen: &[usize]) -> bool {
    let first_token = phrase.nodes[phrase.lead().node].tokens[0];
    for (index, step) in phrase.steps.iter().enumerate().rev() {
        match step {
            Step::Rose(category) if *category == GAPPING => return false,
            Step::Filled(_, edges)
                if chosen.contains(&index)
                    || phrase.nodes[phrase.edges[*edges].2].tokens[0] > first_token =>
            {
                break;
            }
            Step::Right => break,
            Step::Rose(_) | Step::Filled(..) => {}
        }
    }
    true
}

fn add_gapped<'a>(
    by_size: &[Vec<Phrase<'a>>],
    first: &Phrase<'a>,
    mut whole: Phrase<'a>,
    slots: &[(&Hole, usize)],
    conjunction: Name,
    words: usize,
    found: &mut Vec<Phrase<'a>>,
) {
    if words <= slots.len() {
        return found.extend((words == 0).then_some(whole));
    }
    add_word(&mut whole, conjunction);
    // The trees that have the slots are copied, with the conjunctions above them.
    let is_above = |node: usize, below: &[usize]| {
        first.edges.iter().any(|edge| edge.0 == node && below.contains(&edge.2))
    };
    let mut copied: Vec<usize> =
        slots.iter().flat_map(|slot| &slot.0.places).map(|place| place.0).collect();
    while let Some(node) =
        (0..first.nodes.len()).find(|node| !copied.contains(node) && is_above(*node, &copied))
    {
        copied.push(node);
    }
    copied.sort_unstable();
    copied.dedup();
    let start = whole.nodes.len();
    let copy = |node: usize| copied.binary_search(&node).map_or(node, |index| start + index);
    whole
        .nodes
        .extend(copied.iter().map(|&node| Node { gapped: true, ..first.nodes[node].clone() }));
    for (index, (parent, how, child)) in first.edges.iter().enumerate() {
        if copied.contains(parent)
            && slots
                .iter()
                .all(|(hole, edges)| !(*edges..edges + hole.places.len()).contains(&index))
        {
            whole.edges.push((copy(*parent), how.clone(), copy(*child)));
        }
    }
    add_conjunct(&mut whole, copy(first.top), first.lead());
    whole
        .members
        .extend(first.members.iter().map(|&member| Member { node: copy(member.node), ..member }));
    let mut partial = vec![(whole, words - 1)];
    for (hole, _) in slots {
        let hole = Hole {
            leaf: hole.leaf,
            places: hole
                .places
                .iter()
                .map(|(node, address)| (copy(*node), address.clone()))
                .collect(),
        };
        let mut longer = Vec::new();
        for (whole, words) in &partial {
            for remnant in by_size[1..=*words].iter().flatten().filter(|phrase| is_filler(phrase)) {
                let mut next = whole.clone();
                longer.extend(
                    next.substitute(&hole, remnant, false)
                        .map(|_| (next, words - remnant.words.len())),
                );
            }
        }
        partial = longer;
    }
    partial.into_iter().for_each(|(whole, words)| {
        add_gapped(by_size, first, whole, slots, conjunction, words, found)
    });
}
