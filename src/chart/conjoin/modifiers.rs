//! Right-node raising of a modifier, which adjoins inside each conjunct: *Kim sang and Lee danced in Paris*.

use super::state::Pending;
use crate::chart::Kind;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::item::{Action, Body, Foot, ItemId, Key, Phrase};
use crate::chart::rules::Pair;
use crate::chart::rules::adjoin::auxiliary_of;
use crate::chart::rules::substitute::{Filler, fill, perform_at};
use crate::grammar::{Adjunction, Symbol, TreeKind};
use crate::score::UNPARALLEL;
use crate::tables::Part;

/// Leave a modifier pending (Sarkar and Joshi 7.4, rule 6, for adjunction).
///
/// ```text
///   [A •, i, j]
/// ----------------  a conjunction follows, or an earlier conjunct did the same
/// [A/β(A) •, i, j]
/// ```
pub fn leave_modifier(
    cx: &mut Deduction<'_>,
    id: ItemId,
    key: Key,
    node: Phrase,
) -> Option<ItemId> {
    let is_in_conjunct =
        !cx.conjunctions().is_empty() || cx.chart.goals[key.goal].around.pending == Pending::Deep;
    let (supertree, _) = node.head().filter(|_| is_in_conjunct)?;
    let (shapes, stacking) = (&cx.tables.shapes, &cx.tables.stacking);
    let category = shapes.supertrees[supertree].category;
    // In standard adjunction, what else adjoins here would have to wait for the modifier's root.
    let may = stacking.mode != Adjunction::Standard
        && cx.chart.kind != Kind::Recovery
        && stacking.admits_all(node.stack.constraint)
        && shapes.level_above(supertree).is_some()
        && node.sharing.pending.is_none()
        && key.foot == Foot::Absent
        && cx.is_wide(key);
    let part = shapes.parts.find(&Part::Modifier(category)).filter(|_| may)?;
    let home = perform_at(cx, node.home, Some(Action::ParkModifier(category)))?;
    let body = Body::Phrase(Phrase { home, ..node.with_pending(cx.cache.parts.build(&[part])) });
    cx.add(Key { body, ..key }, Edge::unary(Rule::ParkModifier, id).costing(UNPARALLEL))
}

/// Share a modifier.
///
/// ```text
/// [B -> • β(A), i, j]   [A -> A* γ •, j, k]
/// -----------------------------------------  B is a coordination, and the tree is intersective
///           [B -> β(A) •, i, k]
/// ```
pub fn share_modifier(cx: &mut Deduction<'_>, pair: &Pair, phrase: Phrase) -> Option<ItemId> {
    let tree = auxiliary_of(cx, pair.found, phrase)?;
    let fits = cx.tables.stacking.classes[tree.class].kind == TreeKind::Intersective
        && (phrase.sharing.pending.is_none() || pair.found.open)
        && cx.is_wide(pair.found);
    let adjoin = fits.then(|| cx.cache.scripts.cons(Action::Adjoin(tree.features), None))?;
    let action = Some(Action::Run(cx.cache.scripts.cons(Action::Drop(2), Some(adjoin))));
    let (foot, open) = (pair.waiting.foot, pair.found.open);
    fill(
        cx,
        pair.waiting,
        Filler { action, foot, pending: None, open, own: true },
        pair.edge(Rule::Substitute),
    )
}

pub fn waits_for_modifier(cx: &Deduction<'_>, whole: &Phrase) -> bool {
    let next = cx.cache.parts.iter(whole.todo).next();
    next.is_some_and(|part| matches!(cx.tables.shapes.parts[part], Part::Modifier(_)))
}

/// The category of the modifier that a phrase has left pending, if it has.
pub fn left_pending(cx: &Deduction<'_>, phrase: &Phrase) -> Option<Symbol> {
    cx.cache.parts.iter(phrase.sharing.pending).find_map(|part| {
        match cx.tables.shapes.parts[part] {
            Part::Modifier(category) => Some(category),
            _ => None,
        }
    })
}
