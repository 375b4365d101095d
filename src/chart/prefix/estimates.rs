//! What an open item must still pay on its way to the top. No estimate is too high, so the search
//! finds the best partial derivation first; the closer they are, the less else it looks at.

use super::Aim;
use crate::chart::conjoin::state::{Join, Stage};
use crate::chart::deduction::Deduction;
use crate::chart::item::{Body, Foot, Key, Phrase};
use crate::ids::Arena;
use crate::score::{Guide, PREDICTED, open_part};
use crate::tables::{COST_UNIT, CornerId, Cost, PartList, SupertreeId, Tables};

/// What a predicted node weighs where any partial derivation will do.
const DETOUR: Cost = 2 * COST_UNIT;

/// The estimates that depend on the grammar alone.
pub struct Estimates {
    /// For all that follows a node in its tree.
    rest: Arena<SupertreeId, Cost>,
    /// For a predicted tree at a corner, with all that follows there.
    guess: Arena<CornerId, Cost>,
}

impl Estimates {
    pub fn new(tables: &Tables) -> Self {
        let shapes = &tables.shapes;
        let rest = |(supertree, _)| {
            let parts = shapes.levels_above(supertree).flat_map(|it| shapes.lists.iter(it.rights));
            parts.map(|part| open_part(shapes.facts[part].ports)).sum()
        };
        let rest: Arena<_, Cost> = shapes.supertrees.iter().map(rest).collect();
        let guess = |corner| {
            let plans = shapes.corners[corner].plans.iter().map(|&(plan, level)| {
                let plan = &tables.plans[plan];
                plan.cost + rest[plan.levels[usize::from(level)].supertree]
            });
            PREDICTED + plans.min().unwrap_or(0)
        };
        Self { guess: shapes.corners.ids_from(0).map(guess).collect(), rest }
    }
}

/// The place of an open item of this cost in the order of the search.
pub fn promise_of(cx: &Deduction<'_>, key: &Key, cost: Cost) -> Cost {
    let own = match &key.body {
        Body::Phrase(phrase) => open_parts(cx, phrase.todo) + rest_of(cx, phrase),
        Body::BeforeHead(corner, _) => estimates_of(cx).guess[*corner],
        Body::Adjoining { .. } => guess_at(cx, key),
        Body::Join(join) => match &cx.cache.joins[*join] {
            join @ Join { whole: Some(whole), .. } => {
                unheard_of(join, join.stage == Stage::Conjunct) + rest_of(cx, whole)
            }
            _ => PREDICTED,
        },
        _ => 0,
    };
    let outside = cx.chart.goals[key.goal].outside_open[usize::from(has_wrapped(key))];
    let total = own + outside + if cx.is_hurried() { 0 } else { cost };
    match cx.is_hurried() || cx.aim() == Some(Aim::Life) {
        true => total % PREDICTED + total / PREDICTED * DETOUR,
        false if cx.guide().is_some() => Guide::levelled(total),
        false => total,
    }
}

/// The [`outside_open`](crate::chart::goals::Goal::outside_open) that a caller offers, less its own cost.
pub fn outside_through(cx: &Deduction<'_>, caller: &Key) -> [Cost; 2] {
    let above = cx.chart.goals[caller.goal].outside_open;
    let own = match &caller.body {
        // A tree that has wrapped its host needs no predicted one.
        Body::Host => return [above[0] + guess_at(cx, caller), above[1]],
        Body::BeforeLeft(corner) => estimates_of(cx).guess[*corner],
        Body::Phrase(phrase) => {
            let later = phrase.todo.and_then(|todo| cx.cache.parts.split(todo).1);
            open_parts(cx, later) + rest_of(cx, phrase)
        }
        Body::Join(join) => {
            let join = &cx.cache.joins[*join];
            let (is_next, has_words) = (join.stage == Stage::Conjunct, join.words.is_some());
            // A conjunct counts the rest of the tree itself.
            let rest = join.whole.filter(|_| has_words || !is_next);
            unheard_of(join, is_next && has_words) + rest.map_or(0, |it| rest_of(cx, &it))
        }
        _ => 0,
    };
    [above[usize::from(has_wrapped(caller))] + own, above[1] + own]
}

/// The cost of taking these parts for granted.
pub fn open_parts(cx: &Deduction<'_>, parts: Option<PartList>) -> Cost {
    let facts = &cx.tables.shapes.facts;
    cx.cache.parts.iter(parts).map(|part| open_part(facts[part].ports)).sum()
}

fn rest_of(cx: &Deduction<'_>, phrase: &Phrase) -> Cost {
    phrase.head().map_or(0, |(supertree, _)| estimates_of(cx).rest[supertree])
}

fn guess_at(cx: &Deduction<'_>, key: &Key) -> Cost {
    let corner = cx.chart.goals[key.goal].target.corner();
    corner.map_or(0, |corner| estimates_of(cx).guess[corner])
}

fn estimates_of<'a>(cx: &'a Deduction<'_>) -> &'a Estimates {
    &cx.cache.shared.estimates
}

fn has_wrapped(key: &Key) -> bool {
    matches!(key.foot, Foot::Span(..))
}

/// The conjunct and the conjunction that would have to be predicted, were a coordination to end.
fn unheard_of(join: &Join, needs_conjunct: bool) -> Cost {
    (Cost::from(needs_conjunct || !join.linked) + Cost::from(!join.spoken)) * PREDICTED
}
