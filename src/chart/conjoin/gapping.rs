//! The rules for conjuncts that share the first one's anchor, and so hold only remnants.

use super::add_join;
use super::lists::{begin_list, may_end_conjunct, may_link};
use super::marks::{Hole, Marking, Marks};
use super::state::{Join, Remnant, Slots, Stage, Undecided};
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::{Target, call};
use crate::chart::item::{Action, Body, Foot, ItemId, Key, Phrase};
use crate::chart::row::drain;
use crate::chart::rules::Pair;
use crate::chart::rules::adjoin::auxiliary_of;
use crate::chart::rules::predict::target_of;
use crate::chart::rules::substitute::filler_of;
use crate::grammar::{Joins, TreeKind};
use crate::tables::{Part, Role};

/// Begin a gapping (Sarkar and Joshi 6.1), from every finished node before a conjunction.
///
/// ```text
///     [A •, i, j]
/// -------------------  a marking of A has the holes X and Y
/// [A • and X Y, i, j]
/// ```
pub fn begin_gapping(cx: &mut Deduction<'_>, marks: &mut Marks) {
    let first = cx.chart.rows[cx.now as usize].start.items;
    let mut conjuncts: Vec<(ItemId, Phrase)> = cx
        .chart
        .items
        .ids_from(first)
        .filter(|&id| may_end_conjunct(cx, cx.chart.items[id].key))
        .filter_map(|id| Some((id, gappable(cx, id)?)))
        .collect();
    // The budget goes to the most promising first.
    conjuncts.sort_by_key(|&(id, _)| {
        cx.chart.items[id].cost + cx.chart.goals[cx.chart.items[id].key.goal].outside
    });
    cx.budget.hold_back(cx.work());
    for (id, whole) in conjuncts {
        if cx.is_spent() {
            break;
        }
        let key = cx.chart.items[id].key;
        for (marked, marking) in marks.markings(cx, id).iter().filter(|entry| entry.1.tight) {
            let suited = Undecided::new(|joins| suits(cx, marking, joins));
            if may_link(cx, suited)
                && let Some(template) = slots_for(cx, marking, whole)
            {
                let join = Join { template: Some(template), ..Join::undecided(whole, suited) };
                begin_list(cx, key, join, *marked);
            }
        }
        drain(cx);
    }
}

/// A gapped conjunct calls for its next remnant, or for a separator before it.
pub fn predict_remnant(
    cx: &mut Deduction<'_>,
    id: ItemId,
    key: Key,
    join: Join,
    todo: Slots,
    parted: bool,
) {
    let target = match cx.cache.slots.split(todo.remnants).0 {
        Remnant::Part(part) => target_of(cx, part, false),
        Remnant::Modifier(role, category) => {
            cx.tables.shapes.root(role, category).map(Target::Corner)
        }
    };
    target.into_iter().for_each(|target| call(cx, target, id));
    let may_part = !parted && !cx.conjunctions().is_empty();
    for &separator in cx.tables.joins.separators.iter().filter(|_| may_part) {
        let join =
            Join { words: Some(separator), stage: Stage::Remnants { todo, parted: true }, ..join };
        add_join(cx, key, join, Edge::unary(Rule::Pass, id));
    }
}

/// Add a remnant (Sarkar and Joshi 6.1).
///
/// ```text
/// [A and • X Y, i, j]   [X •, j, k]
/// ---------------------------------  X unifies with its slot
///        [A and X • Y, i, k]
/// ```
pub fn add_remnant(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    join: Join,
    todo: Slots,
    phrase: Phrase,
) -> Option<ItemId> {
    let (remnant, rest) = cx.cache.slots.split(todo.remnants);
    let action = match remnant {
        Remnant::Part(_) => {
            filler_of(cx, pair.found)
                .filter(|filler| filler.pending.is_none() || filler.open)?
                .action
        }
        Remnant::Modifier(role, _) => {
            let is_modifier =
                |class| cx.tables.stacking.classes[class].kind == TreeKind::Intersective;
            let is_whole = phrase.sharing.pending.is_none() || pair.found.open;
            let one_sided =
                role == Role::Right || matches!(pair.found.foot, Foot::Last | Foot::Absent);
            Some(Action::Adjoin(
                auxiliary_of(cx, pair.found, phrase)
                    .filter(|tree| is_whole && one_sided && is_modifier(tree.class))?
                    .features,
            ))
        }
    };
    let features = cx.cache.place(remnant, action, todo.features)?;
    let stage = rest.map_or(Stage::Between, |remnants| Stage::Remnants {
        todo: Slots { remnants, features },
        parted: false,
    });
    add_join(
        cx,
        pair.key(pair.waiting.foot, Body::Blank),
        Join { stage, ..join },
        pair.edge(Rule::Remnant),
    )
}

pub fn slots_for(cx: &mut Deduction<'_>, marking: &Marking, whole: Phrase) -> Option<Slots> {
    let (supertree, features) = whole.head()?;
    let category = cx.tables.shapes.supertrees[supertree].category;
    let features = cx.cache.extract(marking.features, features, category, &marking.holes)?;
    let remnants: Vec<Remnant> = marking.holes.iter().map(|hole| hole.remnant).collect();
    Some(Slots { remnants: cx.cache.slots.build(&remnants)?, features })
}

/// An item as the whole conjunct of a gapping, if it can be one.
pub fn gappable(cx: &Deduction<'_>, id: ItemId) -> Option<Phrase> {
    let (item, phrase) = (&cx.chart.items[id], cx.phrase_of(id)?);
    let category = cx.tables.shapes.supertrees[phrase.head()?.0].category;
    let is_whole = phrase.todo.is_none()
        && phrase.sharing.pending.is_none()
        && !item.key.open
        && item.processed;
    let fits = is_whole
        && cx.tables.grammar.coordination.gapping.categories.contains(&category)
        && matches!(item.key.foot, Foot::Absent | Foot::First)
        && !(phrase.sharing.grounded || (phrase.stack.wanting && phrase.stack.used));
    fits.then_some(phrase.with_lower(None))
}

/// One remnant alone would be a second derivation of a plain coordination of its kind, unless the
/// conjunction strips or the remnant is a final phrase that has words of the tree's own.
pub fn suits(cx: &Deduction<'_>, marking: &Marking, joins: Joins) -> bool {
    match (joins, marking.holes.as_slice()) {
        (Joins::Stripped, holes) => holes.len() == 1,
        (Joins::All, [Hole { remnant: Remnant::Part(part), ports, .. }]) => {
            matches!(cx.tables.shapes.parts[*part], Part::Phrase { .. })
                && *ports > 2
                && !marking.trailing
        }
        (_, holes) => holes.len() > 1,
    }
}
