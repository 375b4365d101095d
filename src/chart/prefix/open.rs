//! The rules for open items, which take for granted what has not been heard.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Aim;
use super::estimates::{open_parts, promise_of};
use crate::chart::conjoin::share::{coordination_around, finish_coordination};
use crate::chart::conjoin::state::{Join, Stage};
use crate::chart::conjoin::{add_join, can_be_first, finish_rule};
use crate::chart::deduction::{Deduction, Phase};
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::{Target, deliver, inherit, new_goal, wait_for};
use crate::chart::heads::Tracking;
use crate::chart::item::{Action, Assumed, Body, Home, ItemId, Key, Phrase};
use crate::chart::rules::adjoin::adjoined;
use crate::chart::rules::predict::side_phrase;
use crate::chart::rules::substitute::perform_at;
use crate::grammar::Joins;
use crate::score::{FUTURE, OPEN_PART, PREDICTED, UNPARALLEL};
use crate::tables::{ConjunctionId, Cost, Future, FutureId, PartList, Stack};

/// Assume the rest of a node.
///
/// ```text
/// [A -> α • β, i, j] open
/// -----------------------
/// [A -> α β •, i, j] open
/// ```
pub fn assume_rest(
    cx: &mut Deduction<'_>,
    id: ItemId,
    key: Key,
    mut phrase: Phrase,
    todo: PartList,
) {
    let facts = &cx.tables.shapes.facts;
    let ports = cx.cache.parts.iter(Some(todo)).map(|part| facts[part].ports).sum();
    if cx.chart.goals[key.goal].around.shares_right {
        phrase.sharing.pending = cx.cache.parts.concat(phrase.sharing.pending, Some(todo));
    }
    if let Some(home) = perform_at(cx, phrase.home, Some(Action::Drop(ports))) {
        let body = Body::Phrase(Phrase { home, todo: None, ..phrase });
        cx.add(
            Key { body, ..key },
            Edge::unary(Rule::Pass, id).costing(open_parts(cx, Some(todo))),
        );
    }
}

/// An open node is a result as it stands, and may yet take adjunction.
pub fn offer_open(cx: &mut Deduction<'_>, id: ItemId, key: Key, phrase: Phrase) {
    if cx.aim().is_none() {
        adjoin_futures(cx, id);
        return deliver(cx, id, key);
    }
    let promise = promise_of(cx, &key, cx.chart.items[id].cost) + FUTURE;
    cx.chart.agenda.futures.push((Reverse(promise), id));
    match loosened(cx, key, phrase) {
        Some(looser) => {
            cx.add(Key { body: Body::Phrase(looser), ..key }, Edge::unary(Rule::Pass, id));
        }
        None => deliver(cx, id, key),
    }
}

/// Assume an adjunction, or a conjunct.
///
/// ```text
/// [A •, i, j] open
/// ----------------  with the features and constraint that such a tree would leave
/// [A •, i, j] open
/// ```
pub fn adjoin_futures(cx: &mut Deduction<'_>, node: ItemId) {
    let key = cx.chart.items[node].key;
    let Body::Phrase(phrase) = key.body else { return };
    let edge = |rule| Edge::unary(rule, node).costing(FUTURE);
    if let Some(conjunction) = future_conjunction(cx, key, phrase) {
        let join = Join::new(conjunction, Some(phrase.with_pending(None)), Stage::Between);
        add_join(cx, key, join, edge(Rule::Begin { conjunction, headless: false }));
    }
    if loosened(cx, key, phrase).is_some() {
        return;
    }
    for future in futures_of(cx, key, phrase) {
        if let Some(later) = after_future(cx, phrase, future)
            && (cx.tracking != Tracking::Off
                || later.home != phrase.home
                || !admit_alike(later, phrase))
        {
            let rule = Rule::Future(cx.tables.outlook.futures[future].example);
            cx.add(Key { body: Body::Phrase(later), ..key }, edge(rule));
        }
    }
}

/// An open coordination takes its remaining words, remnants and conjuncts for granted.
pub fn finish_open_coordination(cx: &mut Deduction<'_>, id: ItemId, key: Key, join: Join) {
    let Some(mut whole) = join.whole else {
        if join.words.is_some() {
            add_join(cx, key, Join { words: None, ..join }, Edge::unary(Rule::Pass, id));
        } else {
            assume_goal(cx, cx.chart.goals[key.goal].target, id);
        }
        return;
    };
    let (unstarted, open_parts) = match join.stage {
        Stage::Remnants { todo, .. } => {
            (Some(todo) == join.template, cx.cache.slots.iter(Some(todo.remnants)).count())
        }
        stage => (stage == Stage::Conjunct, 0),
    };
    let short = unstarted || !join.linked;
    let predicted = Cost::from(short) + Cost::from(!join.spoken);
    let cost = predicted * PREDICTED
        + open_parts as Cost * OPEN_PART
        + Cost::from(whole.sharing.lower.is_some()) * UNPARALLEL;
    let category = cx.category_of(cx.chart.goals[key.goal].target);
    if let Some(future) =
        category.and_then(|category| cx.tables.outlook.coordination_of(category)).filter(|_| short)
    {
        whole.home = weakened(cx, whole.home, future).unwrap_or(whole.home);
    }
    finish_coordination(
        cx,
        key,
        join,
        whole,
        Edge::unary(finish_rule(key, short), id).costing(cost),
    );
}

/// A node's features once an unheard tree has adjoined.
fn weakened(cx: &mut Deduction<'_>, home: Home, future: FutureId) -> Option<Home> {
    let tree = cx.cache.future(future)?;
    adjoined(cx, home, tree)
}

/// Makes an open item wait for a goal whose results are predicted rather than heard.
pub fn assume_goal(cx: &mut Deduction<'_>, target: Target, caller: ItemId) {
    let name = (target, coordination_around(cx, &cx.chart.items[caller].key, target).shares_right);
    let known = cx.search().and_then(|search| search.assumed.get(&name).copied());
    if let Some(goal) = known {
        return wait_for(cx, goal, caller);
    }
    let goal = new_goal(cx, target);
    if let Phase::Search(search) = &mut cx.phase {
        search.assumed.insert(name, goal);
    }
    wait_for(cx, goal, caller);
    inherit(cx, goal, caller);
    let key = |body| Key::new(goal, true, body);
    if let Target::Part { part, .. } = target {
        let assumed = Assumed { node: true, ..Assumed::default() };
        let phrase = side_phrase(cx, part).map(|phrase| Phrase { assumed, ..phrase });
        phrase.and_then(|phrase| cx.add(key(Body::Phrase(phrase)), Edge::leaf(Rule::Predict)));
    } else {
        cx.add(key(Body::Guess(0)), Edge::leaf(Rule::Predict).costing(PREDICTED));
    }
}

/// Assume a tree. The next tree of the corner is assumed only if the search gets that far.
///
/// ```text
/// ?A@j for an open item
/// ---------------------  some tree has the corner A
///    [A •, j, j] open
/// ```
pub fn assume_tree(cx: &mut Deduction<'_>, key: Key, index: u32) {
    let Target::Corner(corner) = cx.chart.goals[key.goal].target else { return };
    let guesses = cx.cache.guesses(corner);
    let Some(&guess) = guesses.get(index as usize) else { return };
    let next = guesses.get(index as usize + 1).copied();
    let plans = &cx.tables.plans;
    let (plan, cost) = (&plans[guess.plan], PREDICTED + plans[guess.plan].cost);
    let supertree = plan.levels[usize::from(guess.level)].supertree;
    let phrase = Phrase::new(
        Home::Head { supertree, features: guess.features },
        None,
        cx.empty_stack(supertree),
    );
    let sole =
        cx.tables.shapes.corners[corner].plans.iter().all(|other| plans[other.0].tree == plan.tree);
    let assumed = Assumed { tree: true, node: true, adjunction: false };
    let body = Body::Phrase(Phrase { assumed, ..phrase });
    cx.add(
        Key { body, ..key },
        Edge::leaf(Rule::Guess { plan: guess.plan, level: guess.level, sole }).costing(cost),
    );
    if let Some(next) = next {
        let edge = Edge::leaf(Rule::Predict).costing(PREDICTED + plans[next.plan].cost);
        cx.add(Key { body: Body::Guess(index + 1), ..key }, edge);
    }
}

fn after_future(cx: &mut Deduction<'_>, phrase: Phrase, future: FutureId) -> Option<Phrase> {
    let class = cx.tables.outlook.futures[future].class;
    let stack = class.and_then(|class| cx.tables.stacking.adjoin(phrase.stack, class).next());
    Some(Phrase {
        home: weakened(cx, phrase.home, future)?,
        stack: stack.map_or(phrase.stack, |stack| Stack { hosts: phrase.stack.hosts, ..stack }),
        assumed: Assumed {
            adjunction: phrase.assumed.adjunction || class.is_some(),
            ..phrase.assumed
        },
        ..phrase
    })
}

/// The node after every unheard adjunction that only frees features, if there is one. That fits
/// wherever the node does, so a search for a sign of life goes on with it alone.
fn loosened(cx: &mut Deduction<'_>, key: Key, phrase: Phrase) -> Option<Phrase> {
    if cx.aim() != Some(Aim::Life) || cx.tracking != Tracking::Off || phrase.stack.wanting {
        return None;
    }
    let loosest = futures_of(cx, key, phrase).into_iter().fold(phrase, |so_far, future| {
        let frees = |later: &Phrase| later.home != so_far.home && admit_alike(*later, so_far);
        after_future(cx, so_far, future).filter(frees).unwrap_or(so_far)
    });
    (loosest.home != phrase.home).then_some(loosest)
}

/// A node that has trees on it may turn out to be a first conjunct. The next tree then adjoins to
/// the whole coordination, where it may fit though it does not fit this stack.
fn future_conjunction(cx: &Deduction<'_>, key: Key, phrase: Phrase) -> Option<ConjunctionId> {
    let plain = cx.tables.joins.iter().filter(|(_, declared)| {
        phrase.stack.used
            && !phrase.assumed.adjunction
            && declared.opener.is_none()
            && declared.joins == Joins::All
    });
    plain.map(|entry| entry.0).find(|&conjunction| can_be_first(cx, key, phrase, conjunction))
}

fn futures_of(cx: &Deduction<'_>, key: Key, phrase: Phrase) -> SmallVec<[FutureId; 16]> {
    let (outlook, stacking) = (&cx.tables.outlook, &cx.tables.stacking);
    let category = cx.category_of(cx.chart.goals[key.goal].target);
    let fits = move |future: &Future| match future.class {
        Some(class) => {
            stacking.admits(phrase.stack.constraint, class)
                && (phrase.assumed.node || !future.leftward)
        }
        None => phrase.head().is_some(),
    };
    let all = category.into_iter().flat_map(|category| outlook.futures_of(category));
    all.copied().filter(move |&future| fits(&outlook.futures[future])).collect()
}

/// Whether the same trees may and must adjoin to two nodes.
fn admit_alike(a: Phrase, b: Phrase) -> bool {
    (a.stack.constraint, a.stack.wanting) == (b.stack.constraint, b.stack.wanting)
}
