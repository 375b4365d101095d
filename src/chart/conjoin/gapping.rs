//! The rules for conjuncts that share the first one's anchor, and so hold only remnants.

use super::add_join;
use super::lists::{begin_list, may_end_conjunct, may_link};
use super::marks::{Hole, Marking, Marks, Trailing, with_added_modifier};
use super::modifiers::left_pending;
use super::state::{Join, Remnant, Slots, Stage, Undecided};
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::{Target, call};
use crate::chart::item::{Action, Body, Foot, ItemId, Key, Phrase};
use crate::chart::row::drain;
use crate::chart::rules::Pair;
use crate::chart::rules::adjoin::auxiliary_of;
use crate::chart::rules::predict::target_of;
use crate::chart::rules::substitute::{filler_of, foot_of_both};
use crate::grammar::{Joins, TreeKind};
use crate::score::PREDICTED;
use crate::tables::{Cost, Part, Role};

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
    cx.budget.hold_back(cx.work(), cx.width() == Some(0));
    for (id, whole) in conjuncts {
        if cx.is_spent() {
            break;
        }
        let (key, openers) = (cx.chart.items[id].key, openers_before(cx, id));
        for (marked, marking) in marks.markings(cx, id).iter().filter(|entry| entry.1.tight) {
            let suited = Undecided::new(|joins| suits(cx, marking, joins));
            begin_marked(cx, key, whole, (*marked, marking), suited, &openers);
            // Only stripping adds a modifier: in other conjuncts it would pass for a remnant.
            let stripped = Undecided::new(|joins| joins == Joins::Stripped && suited.stripped);
            if may_link(cx, stripped)
                && let Some((marked, marking)) = with_added_modifier(cx, id, *marked, marking)
            {
                begin_marked(cx, key, whole, (marked, &marking), stripped, &[]);
            }
        }
        drain(cx);
    }
}

/// The coordinations that have heard their opener, and wait for this item as their first conjunct.
fn openers_before(cx: &Deduction<'_>, id: ItemId) -> Vec<(ItemId, Join)> {
    let first =
        cx.chart.goals[cx.chart.items[id].key.goal].callers.map(|link| cx.chart.links[link]);
    let callers =
        std::iter::successors(first, |caller| caller.next.map(|link| cx.chart.links[link]));
    let opener = |caller: ItemId| {
        let Body::Join(join) = cx.chart.items[caller].key.body else { return None };
        Some((caller, cx.cache.joins[join]))
            .filter(|(_, it)| it.whole.is_none() && it.held.is_none())
    };
    callers.filter_map(|caller| opener(caller.item)).collect()
}

/// Starts the coordinations whose first conjunct is marked in this way.
fn begin_marked(
    cx: &mut Deduction<'_>,
    key: Key,
    whole: Phrase,
    (marked, marking): (ItemId, &Marking),
    suited: Undecided,
    openers: &[(ItemId, Join)],
) {
    let Some(template) = may_link(cx, suited).then(|| slots_for(cx, marking, whole)).flatten()
    else {
        return;
    };
    let template = Some(template);
    begin_list(cx, key, Join { template, ..Join::undecided(whole, suited) }, marked);
    for &(caller, join) in openers {
        let pair = Pair { caller, waiting: cx.chart.items[caller].key, result: marked, found: key };
        if suited.suits(cx.tables.joins.conjunctions[join.conjunction].joins)
            && let Some(foot) = foot_of_both(cx, &pair)
        {
            let join = Join { whole: Some(whole), template, stage: Stage::Between, ..join };
            add_join(cx, pair.key(foot, Body::Blank), join, pair.edge(Rule::Conjunct));
        }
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
        Remnant::Host(corner, ..) => Some(Target::Corner(corner)),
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
        Remnant::Host(_, supertree, class) => {
            let fits = (phrase.sharing.pending.is_none() || pair.found.open)
                && !phrase.sharing.grounded
                && pair.found.foot == Foot::Absent
                && cx.tables.stacking.adjoin(phrase.stack, class).next().is_some();
            Some(Action::Match(phrase.head().filter(|head| fits && head.0 == supertree)?.1))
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
    // The shared tree lies above an adjunction that has not been heard, which then needs a node.
    let needs_tree = matches!(remnant, Remnant::Host(..)) && phrase.assumed.adjunction;
    let features = cx.cache.place(remnant, action, todo.features)?;
    let stage = rest.map_or(Stage::Between, |remnants| Stage::Remnants {
        todo: Slots { remnants, features },
        parted: false,
    });
    add_join(
        cx,
        pair.key(pair.waiting.foot, Body::Blank),
        Join { stage, ..join },
        pair.edge(Rule::Remnant).costing(Cost::from(needs_tree) * PREDICTED),
    )
}

pub fn slots_for(cx: &mut Deduction<'_>, marking: &Marking, whole: Phrase) -> Option<Slots> {
    let (supertree, features) = whole.head()?;
    let category = cx.tables.shapes.supertrees[supertree].category;
    let features = cx.cache.extract(marking.features()?, features, category, &marking.holes)?;
    let remnants: Vec<Remnant> = marking.holes.iter().map(|hole| hole.remnant).collect();
    Some(Slots { remnants: cx.cache.slots.build(&remnants)?, features })
}

/// An item as the whole conjunct of a gapping, if it can be one.
pub fn gappable(cx: &Deduction<'_>, id: ItemId) -> Option<Phrase> {
    let (item, phrase) = (&cx.chart.items[id], cx.phrase_of(id)?);
    let category = cx.tables.shapes.supertrees[phrase.head()?.0].category;
    let is_whole = phrase.todo.is_none() && !item.key.open && item.processed;
    let fits = is_whole
        && left_pending(cx, &phrase).is_none()
        && cx.tables.grammar.coordination.gapping.categories.contains(&category)
        && matches!(item.key.foot, Foot::Absent | Foot::First)
        && !(phrase.sharing.grounded || (phrase.stack.wanting && phrase.stack.used));
    fits.then_some(phrase.with_lower(None))
}

/// One remnant alone would be a second derivation of a plain coordination of its kind, unless the
/// conjunction strips or the remnant is a final phrase that has words of the tree's own.
pub fn suits(cx: &Deduction<'_>, marking: &Marking, joins: Joins) -> bool {
    match (joins, marking.holes.as_slice()) {
        // Unless a remnant precedes it, a shared tree stands outside a plain coordination.
        (_, [Hole { remnant: Remnant::Host(..), .. }, ..]) => false,
        (Joins::Stripped, holes) => holes.len() == 1 && !marking.pending,
        _ if marking.trailing == Trailing::Site
            && cx.tables.grammar.coordination.gapping.remnant_last =>
        {
            false
        }
        (Joins::All, [Hole { remnant: Remnant::Part(part), ports, .. }]) => {
            matches!(cx.tables.shapes.parts[*part], Part::Phrase { .. })
                && *ports > 2
                && !marking.pending
                && marking.trailing == Trailing::Nothing
        }
        (_, holes) => holes.len() > 1,
    }
}
