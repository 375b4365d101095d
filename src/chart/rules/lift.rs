//! The rule that climbs a head path.

use super::Pair;
use super::substitute::foot_of_both;
use crate::chart::deduction::Deduction;
use crate::chart::edge::Rule;
use crate::chart::item::{Action, Body, Foot, Home, ItemId, Phrase};
use crate::chart::recover::{act_or_clash, perform_or_clash};

/// Lift (Schabes and Shieber 6.1, Type 3 and then Type 1 and 2 Completor).
///
/// ```text
/// [A -> α • B, i, j]   [B •, j, k]
/// --------------------------------  B's top unifies with its bottom, and α with its site
///       [A -> α B • β, i, k]
/// ```
///
/// B is on the head path, so only now is the tree known, and with it β.
pub fn lift(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    left: Option<Action>,
    head: Phrase,
) -> Option<ItemId> {
    let shapes = &cx.tables.shapes;
    let (supertree, features) = head.head()?;
    let level = shapes.level_above(supertree)?;
    // No conjunct is the root of a grounded tree, and a first one is closed.
    let is_stuck = || {
        !cx.chart.goals[pair.waiting.goal].around.in_conjunct
            && (pair.found.open || shapes.level_above(level.parent).is_none())
    };
    if head.stack.wanting || (head.sharing.grounded && is_stuck()) {
        return None;
    }
    let foot = foot_of_both(cx, pair)?;
    let mut edge = pair.edge(Rule::Lift);
    let features = act_or_clash(cx, Action::Close, features, &mut edge)?;
    let home = Home::Head { supertree: level.parent, features };
    let home = perform_or_clash(cx, home, left, false, &mut edge)?;
    let has_own_left = level.left.is_some() && (left.is_some() || pair.waiting.foot != Foot::First);
    let joinable = cx.tables.joins.is_joinable(shapes.supertrees[supertree].category);
    let lower =
        if joinable { Some(supertree) } else { head.sharing.lower }.filter(|_| !has_own_left);
    let stack = cx.empty_stack(level.parent);
    let phrase = Phrase { home, todo: level.rights, stack, ..head.grown(lower) };
    cx.add(pair.key(foot, Body::Phrase(phrase)), edge)
}
