//! The score of an analysis that is given: its moves are made, and no others.

use super::Model;
use super::analysis::Attached;
use super::beam::Beam;
use super::features::Context;
use super::inventory::{RelationId, universal};
use super::scorer::Scorer;
use super::stack::{Arena, Move, NONE, Stacks, State, StateId};
use super::weights::{NAT, Score, hash};
use super::word::Word;

/// One token of an analysis to be scored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Given<'a> {
    /// A universal part of speech. Without one that the model has, its best tree is taken.
    pub tag: Option<&'a str>,
    /// None for the root, and for a word that waits. A relation that the model lacks stands for
    /// all those of the same universal relation, or failing that for any.
    pub attached: Option<Attached<'a>>,
}

/// Whether the tokens are a whole sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Prefix,
    Sentence,
}

/// The choices of trees that are kept for a word.
const WIDTH: usize = 3;
const MARGIN: Score = 5 * NAT;
/// The cost of each step by which an arc is raised so that it crosses no other.
const RAISING: Score = NAT;
/// The cost of each root of a sentence but the first.
const LOOSE_ROOT: Score = 10 * NAT;

impl Beam {
    /// The score of any analysis of the tokens, in nats, to compare with that of another or of
    /// [`Beam::partial`] or [`Beam::finish`]. Tokens that `given` is too short for have no head.
    pub fn score(&self, model: &Model, given: &[Given], extent: Extent) -> f64 {
        let given = |token: usize| given.get(token).copied().unwrap_or_default();
        let heads = (0..self.len()).map(|token| given(token).attached.map(|it| it.head));
        let mut heads: Vec<Option<usize>> = heads.collect();
        let raised = make_projective(&mut heads);
        let arena = Arena::default();
        let (mut stacks, mut beam) = (Stacks::new(&arena), vec![NONE]);
        let last = if extent == Extent::Sentence { &Word::END } else { &Word::UNHEARD };
        let relations: Vec<Vec<RelationId>> = (0..self.len())
            .map(|token| model.relations_like(given(token).attached.map_or("", |it| it.relation)))
            .collect();
        let context = |len: usize| Context {
            model,
            words: &self.words[..len],
            next: self.words.get(len).unwrap_or(last),
        };
        for token in 0..self.len() {
            crate::pace::checkpoint(0);
            let mut scorer = Scorer::new(context(token + 1));
            let part = given(token).tag.map(hash).or(self.words[token].part);
            beam = anchor(&mut scorer, &mut stacks, &beam, part);
            for state in &mut beam {
                while stacks.state(*state).hand != NONE {
                    *state = follow(&mut scorer, &mut stacks, *state, &heads, &relations);
                }
            }
        }
        let mut scorer = Scorer::new(context(self.len()));
        let score = |&state: &StateId| {
            let state = stacks.state(state);
            let ending = match stacks.node(state.top).fragments {
                fragments @ 1.. if extent == Extent::Sentence => {
                    i64::from(scorer.end(&stacks, state))
                        - i64::from(fragments - 1) * i64::from(LOOSE_ROOT)
                }
                _ => 0,
            };
            state.score + ending
        };
        model.nats(beam.iter().map(score).max().unwrap_or(0) - raised as i64 * i64::from(RAISING))
    }
}

impl Model {
    fn relations_like(&self, name: &str) -> Vec<RelationId> {
        let those = |fits: &dyn Fn(&str) -> bool| {
            let ids = (0..).zip(&self.relations).filter(|(_, it)| fits(&it.name));
            Some(ids.map(|(id, _)| id).collect::<Vec<_>>()).filter(|ids| !ids.is_empty())
        };
        // A grammar that does not tell subtypes apart means any of them.
        those(&|it| it == name && name.contains(':'))
            .or_else(|| {
                those(&|it| it.starts_with(universal(name)) && universal(it) == universal(name))
            })
            .or_else(|| those(&|_| true))
            .unwrap_or_default()
    }
}

/// The best few ways to give the next word a tree with this part of speech.
fn anchor(
    scorer: &mut Scorer,
    stacks: &mut Stacks,
    beam: &[StateId],
    part: Option<u64>,
) -> Vec<StateId> {
    let model = scorer.context.model;
    let part = part.filter(|&part| model.trees.iter().any(|tree| tree.part == part));
    let (mut options, mut best) = (Vec::new(), i64::MIN + i64::from(MARGIN));
    for &from in beam {
        let state = stacks.state(from);
        for ((id, tree), &gain) in (0..).zip(&model.trees).zip(scorer.trees(stacks, state)) {
            let score = state.score + i64::from(gain);
            if part.is_none_or(|part| tree.part == part) && score >= best - i64::from(MARGIN) {
                best = best.max(score);
                options.push((score, from, Move::Anchor(id), Score::from(gain)));
            }
        }
    }
    options.retain(|option| option.0 >= best - i64::from(MARGIN));
    options.sort_by_key(|option| std::cmp::Reverse(option.0));
    let best = options.into_iter().take(WIDTH);
    best.map(|(_, from, made, gain)| stacks.apply(model, from, made, gain)).collect()
}

/// Makes the next move towards the heads, with the best of the dependent's relations.
fn follow(
    scorer: &mut Scorer,
    stacks: &mut Stacks,
    from: StateId,
    heads: &[Option<usize>],
    relations: &[Vec<RelationId>],
) -> StateId {
    let state = stacks.state(from);
    let (hand, root) = (stacks.node(state.hand), stacks.node(state.top).root);
    let mut arc = |site, head, dependent: &super::stack::Node| {
        let passes = scorer.passes(stacks, state, site);
        let arc = scorer.arc(stacks, head, dependent);
        let row = &scorer.relations(arc)[1..];
        let allowed = relations[dependent.token as usize].iter().copied();
        let relation = allowed.max_by_key(|&it| row[usize::from(it)]).unwrap_or(0);
        (relation, passes + arc.score + Score::from(row[usize::from(relation)]))
    };
    let (made, gain) = match next_move(stacks, state, heads, |_| 0) {
        Move::Take(_) => {
            let (relation, gain) = arc(root, hand, stacks.node(root));
            (Move::Take(relation), gain)
        }
        Move::Attach(site, _) => {
            let (relation, gain) = arc(site, stacks.node(site), hand);
            (Move::Attach(site, relation), gain)
        }
        _ => (Move::Wait, scorer.wait(stacks, state)),
    };
    stacks.apply(scorer.context.model, from, made, gain)
}

/// The move of the word in hand that leads to these projective heads.
pub(crate) fn next_move(
    stacks: &Stacks,
    state: &State,
    heads: &[Option<usize>],
    relation: impl Fn(usize) -> RelationId,
) -> Move {
    let (hand, root) = (stacks.node(state.hand).token as usize, stacks.root(state.top).token);
    if heads.get(root as usize) == Some(&Some(hand)) {
        return Move::Take(relation(root as usize));
    }
    let is_head = |&site: &u32| Some(stacks.node(site).token as usize) == heads[hand];
    let earlier = heads[hand].filter(|&head| head < hand);
    let site = earlier.and_then(|_| stacks.frontier(state.top).find(is_head));
    site.map_or(Move::Wait, |site| Move::Attach(site, relation(hand)))
}

/// Turns any heads into a forest in which no arc crosses another or passes over a root, by raising
/// dependents to their heads' heads (Nivre and Nilsson 2005). Gives the number of changes.
pub(crate) fn make_projective(heads: &mut [Option<usize>]) -> usize {
    /// Arcs that still cross after this many steps are cut.
    const MOST_STEPS: usize = 8;
    let mut changes = break_cycles(heads);
    for step in 0.. {
        let crossing = crossing(heads);
        if crossing.is_empty() {
            break;
        }
        changes += crossing.len();
        for dependent in crossing {
            let raised = heads[dependent].and_then(|head| heads[head]);
            heads[dependent] = raised.filter(|_| step < MOST_STEPS);
        }
    }
    changes
}

/// Cuts the arcs that lead nowhere or close a cycle, and gives their number.
fn break_cycles(heads: &mut [Option<usize>]) -> usize {
    let (mut visited_from, mut cuts) = (vec![usize::MAX; heads.len()], 0);
    for start in 0..heads.len() {
        let mut token = start;
        while visited_from[token] == usize::MAX {
            visited_from[token] = start;
            match heads[token] {
                Some(head) if visited_from.get(head).is_some_and(|&it| it != start) => token = head,
                Some(_) => (heads[token], cuts) = (None, cuts + 1),
                None => {}
            }
        }
    }
    cuts
}

/// The dependents in a forest whose arcs pass over a word that is not under their head.
fn crossing(heads: &[Option<usize>]) -> Vec<usize> {
    // Words are numbered so that those under a word follow it without a gap.
    let mut unvisited = vec![0; heads.len()];
    heads.iter().flatten().for_each(|&head| unvisited[head] += 1);
    let mut upward: Vec<usize> = (0..heads.len()).filter(|&it| unvisited[it] == 0).collect();
    let mut sizes = vec![1; heads.len()];
    for index in 0..heads.len() {
        let token = upward[index];
        if let Some(head) = heads[token] {
            sizes[head] += sizes[token];
            unvisited[head] -= 1;
            if unvisited[head] == 0 {
                upward.push(head);
            }
        }
    }
    let (mut numbers, mut free, mut free_for_roots) = (vec![0; heads.len()], unvisited, 0);
    for &token in upward.iter().rev() {
        let next = heads[token].map_or(&mut free_for_roots, |head| &mut free[head]);
        numbers[token] = *next;
        *next += sizes[token];
        free[token] = numbers[token] + 1;
    }
    let crosses = |&token: &usize| {
        heads[token].is_some_and(|head| {
            let under = numbers[head]..numbers[head] + sizes[head];
            numbers[head.min(token)..head.max(token)].iter().any(|it| !under.contains(it))
        })
    };
    (0..heads.len()).filter(crosses).collect()
}
