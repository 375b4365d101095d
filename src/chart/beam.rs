//! The callers that a narrow row still serves.
//!
//! A long ambiguous utterance has the same waiting item for every place at which its phrase could
//! have begun. They all go on alike until the phrase ends, so the earliest can stand for them, and
//! a row then costs the same however long the utterance is. Every state of every tree survives,
//! which is why a parse does. The most promising callers are kept too, as far as there is room.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::deduction::Deduction;
use super::goals::{GoalId, Waiter};
use super::item::{Foot, Key};
use super::prefix::estimates::outside_through;
use crate::score::PREDICTED;

/// How many callers of a goal are kept for their promise, in the first narrow row.
pub(super) const WIDEST: usize = 16;

/// A caller, with the least width at which it is kept. They are sorted by that.
pub(super) type Ranked = Arc<[(usize, Waiter)]>;

/// The callers of a goal of an earlier row that some width keeps.
pub(super) fn ranked_callers(cx: &mut Deduction<'_>, id: GoalId) -> Ranked {
    let (chart, goal) = (&*cx.chart, cx.chart.goals[id]);
    if let Some(known) = chart.rows[goal.start as usize].ranked.get(&id) {
        return known.clone();
    }
    let first = goal.callers.map(|link| chart.links[link]);
    let measure = |caller: Waiter| {
        let item = &chart.items[caller.item];
        let promise = item.cost + outside_through(cx, &item.key)[1];
        (promise, chart.goals[item.key.goal].start, caller)
    };
    let mut callers: Vec<_> =
        std::iter::successors(first, |it| it.next.map(|link| chart.links[link]))
            .map(measure)
            .collect();
    callers.sort_by_key(|&(promise, start, _)| (promise, start));
    let state = |caller: Waiter| {
        let Key { goal, foot, body, track, .. } = chart.items[caller.item].key;
        let foot = if let Foot::Span(..) = foot { Foot::Reached } else { foot };
        (chart.goals[goal].target, foot, body, track)
    };
    // By state: its earliest start, and the earliest among those that need the fewest unheard trees.
    let mut earliest = FxHashMap::default();
    for &(promise, start, caller) in &callers {
        let own = (promise / PREDICTED, start);
        let (any, nearest) = earliest.entry(state(caller)).or_insert((start, own));
        (*any, *nearest) = (start.min(*any), own.min(*nearest));
    }
    let mut others = 0;
    let rank = |(_, start, caller)| {
        let (any, (_, nearest)) = earliest[&state(caller)];
        let is_needed = [goal.start, any, nearest].contains(&start);
        others += usize::from(!is_needed);
        (if is_needed { 0 } else { others }, caller)
    };
    let mut ranked: Vec<_> = callers.into_iter().map(rank).filter(|it| it.0 <= WIDEST).collect();
    ranked.sort_by_key(|it| it.0);
    let ranked: Ranked = ranked.into();
    cx.chart.rows[goal.start as usize].ranked.insert(id, ranked.clone());
    ranked
}
