//! The rules for conjuncts that share the last one's anchor, as in verb-final clauses.
//!
//! Such a conjunct is what stands before a tree's head, cut off by a conjunction. Its remnants are
//! held until the last conjunct is whole, and then tried on the holes of that conjunct's markings.

use super::add_join;
use super::gapping::{gappable, slots_for};
use super::lists::begin_list;
use super::marks::{Marking, Marks};
use super::state::{Held, HeldList, Join, Remnant, Stage};
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::GoalId;
use crate::chart::item::{Action, Body, Foot, ItemId, Key, Phrase};
use crate::chart::rules::Pair;
use crate::grammar::{Joins, TreeKind};
use crate::tables::{CornerId, Role};

/// Before a conjunction, a corner may stay unheard.
pub fn predict_headless(cx: &mut Deduction<'_>, goal: GoalId, corner: CornerId) {
    if !cx.conjunctions().is_empty()
        && cx.tables.grammar.coordination.gapping.anchor_last
        && let Some(&(plan, level)) = cx.tables.shapes.corners[corner].plans.first()
    {
        let key = Key::new(goal, false, Body::Headless(None));
        cx.add(key, Edge::leaf(Rule::Guess { plan, level, sole: false }));
    }
}

/// Hold a remnant (Sarkar and Joshi 6, with the anchor in the last conjunct).
///
/// ```text
/// [A -> X • B, i, j]   [B headless with γ, j, k]
/// ----------------------------------------------  X is a left part or a modifier
///          [A headless with X γ, i, k]
/// ```
pub fn extend_headless(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    held: Option<HeldList>,
) -> Option<ItemId> {
    let shapes = &cx.tables.shapes;
    let corner = cx.chart.goals[pair.found.goal].target.corner()?;
    let (remnant, rule) = match pair.waiting.body {
        Body::Join(join) => {
            return add_headless_conjunct(cx, pair, cx.cache.joins[join], held?);
        }
        Body::BeforeHead(_, action) => {
            (shapes.corners[corner].left.map(|part| (Remnant::Part(part), action)), Rule::Lift)
        }
        Body::Adjoining { tree, wraps: false }
            if cx.tables.stacking.classes[tree.class].kind == TreeKind::Intersective =>
        {
            let modifier = Remnant::Modifier(Role::Left, shapes.corners[corner].category);
            (Some((modifier, Some(Action::Adjoin(tree.features)))), Rule::AdjoinLeft { host: 0 })
        }
        _ => return None,
    };
    // The conjunct ends at the corner right after its last remnant, and at no lower one.
    let list = remnant
        .map(|(remnant, action)| cx.cache.held.cons(Held { remnant, corner, action }, held))
        .or(held)?;
    let count = cx.cache.held.iter(Some(list)).count();
    let is_silent =
        cx.chart.goals[pair.waiting.goal].start == cx.chart.goals[pair.found.goal].start;
    if (remnant.is_some() && is_silent)
        || pair.waiting.foot != Foot::Absent
        || count > cx.chart.bounds.remnants
    {
        return None;
    }
    let key = pair.key(Foot::Absent, Body::Headless(Some(list)));
    let known = cx.chart.items.len();
    let id = cx.add(key, pair.edge(rule))?;
    let category = cx.category_of(cx.chart.goals[key.goal].target)?;
    if cx.chart.items.len() > known
        && count > 1
        && cx.tables.grammar.coordination.gapping.categories.contains(&category)
    {
        for (conjunction, declared) in cx.tables.joins.iter() {
            if declared.opener.is_none()
                && declared.joins != Joins::Stripped
                && declared.applies_to(category)
            {
                begin_list(
                    cx,
                    key,
                    Join {
                        held: Some((list, count as u8)),
                        ..Join::new(conjunction, None, Stage::Between)
                    },
                    id,
                );
            }
        }
    }
    Some(id)
}

/// Puts off a last conjunct until its forest is whole.
pub fn defer_anchor_last(cx: &mut Deduction<'_>, pair: &Pair, join: Join) -> Option<ItemId> {
    if join.linked {
        cx.chart.agenda.last_conjuncts.push((
            cx.chart.goals[pair.found.goal].start,
            pair.caller,
            pair.result,
        ));
    }
    None
}

/// Conjoin with the anchor last (Sarkar and Joshi 6).
///
/// ```text
/// [X Y and • A, i, j]   [A •, j, k]
/// ---------------------------------  X and Y fit the holes of a marking of A
///        [X Y and A •, i, k]
/// ```
pub fn conjoin_anchor_last(
    cx: &mut Deduction<'_>,
    marks: &mut Marks,
    caller: ItemId,
    conjunct: ItemId,
) {
    let key = cx.chart.items[caller].key;
    let (Body::Join(join), Some(whole)) = (key.body, gappable(cx, conjunct)) else { return };
    let join = cx.cache.joins[join];
    let held: Vec<Held> = cx.cache.held.iter(join.held.map(|held| held.0)).collect();
    for (marked, marking) in marks.markings(cx, conjunct).iter() {
        let fits = marking.tight
            && whole.sharing.pending.is_none()
            && join.held.is_some_and(|held| usize::from(held.1) == marking.holes.len());
        if fits
            && held
                .chunks(marking.holes.len())
                .all(|remnants| fits_holes(cx, marking, whole, remnants))
        {
            let join = Join { whole: Some(whole), stage: Stage::Between, ..join };
            add_join(cx, key, join, Edge::binary(Rule::Conjunct, caller, *marked));
        }
    }
}

fn fits_holes(cx: &mut Deduction<'_>, marking: &Marking, whole: Phrase, remnants: &[Held]) -> bool {
    marking
        .holes
        .iter()
        .zip(remnants)
        .all(|(hole, held)| (hole.remnant, hole.corner) == (held.remnant, Some(held.corner)))
        && slots_for(cx, marking, whole).is_some_and(|slots| {
            let place = |features, held: &Held| cx.cache.place(held.remnant, held.action, features);
            remnants.iter().try_fold(slots.features, place).is_some()
        })
}

fn add_headless_conjunct(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    join: Join,
    list: HeldList,
) -> Option<ItemId> {
    let (earlier, count) = join.held.filter(|_| join.stage == Stage::Conjunct)?;
    let [mut all, new] =
        [earlier, list].map(|list| cx.cache.held.iter(Some(list)).collect::<Vec<_>>());
    let shape = |held: &Held| (held.remnant, held.corner);
    if !new.iter().map(shape).eq(all[..usize::from(count)].iter().map(shape)) {
        return None;
    }
    if all.chunks(new.len()).all(|known| known != new) {
        all.extend(new);
    }
    let held = Some((cx.cache.held.build(&all)?, count));
    let join = Join { held, stage: Stage::Between, linked: false, ..join };
    add_join(cx, pair.key(Foot::Absent, Body::Blank), join, pair.edge(Rule::Headless))
}
