//! The rules for adjunction.
//!
//! Most auxiliary trees have words on one side of the foot only, and those are parsed as a
//! context-free rule would be. Only a tree with words on both sides needs the span of its foot.

use super::Pair;
use super::substitute::{foot_of_both, perform_at};
use crate::chart::Kind;
use crate::chart::conjoin::share::may_hand_up;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::Target;
use crate::chart::item::{Action, Auxiliary, Body, Foot, Home, ItemId, Key, Phrase};
use crate::features::Features;
use crate::grammar::TreeKind;
use crate::score::{DISTANT_HOST, HOST_TOKEN, PREDICTED};
use crate::tables::{Above, Cost, Part};

/// Host a tree with words left of its foot (the first half of Schabes and Shieber 6.1, Type 4 Completor).
///
/// ```text
/// [host A, i, i]   [A -> α A* • β, i, j]
/// --------------------------------------
///       [adjoining A, i, j]   ?A@j
/// ```
///
/// A tree that has already gone past a foot with a span is adjoined around that span instead.
pub fn host_auxiliary(cx: &mut Deduction<'_>, pair: &Pair, phrase: Phrase) -> Option<ItemId> {
    let tree = auxiliary_of(cx, pair.found, phrase)?;
    let (wraps, open) = match pair.found.foot {
        Foot::Span(start, end) => return adjoin_around(cx, pair, tree, start, end),
        Foot::Last => (false, pair.found.open),
        Foot::Reached => (true, false),
        Foot::Absent | Foot::First => (false, true),
    };
    let key = Key { open, ..pair.key(Foot::Absent, Body::Adjoining { tree, wraps }) };
    cx.is_wide(pair.found).then(|| cx.add(key, pair.edge(Rule::Host)))?
}

/// Adjoin on the left (Gardent and Narayan 5.3, Type 4 Completor).
///
/// ```text
/// [adjoining A, i, j]   [A •, j, k]
/// ---------------------------------  the tree ends with its foot
///            [A •, i, k]
/// ```
///
/// A tree that `wraps` has words after its foot, so it goes on by [`complete_foot`].
pub fn adjoin_left(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    tree: Auxiliary,
    wraps: bool,
    node: Phrase,
) -> Option<ItemId> {
    if wraps && !pair.found.open {
        return complete_foot(cx, pair, tree, node);
    }
    let key = pair.key(foot_of_both(cx, pair)?, pair.found.body);
    stack_up(cx, key, node, tree, |host| pair.edge(Rule::AdjoinLeft { host }))
}

/// Adjoin on the right (Gardent and Narayan 5.3, Type 4 Completor).
///
/// ```text
/// [A •, i, j]   [A -> A* β •, j, k]
/// ---------------------------------
///            [A •, i, k]
/// ```
pub fn adjoin_right(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    node: Phrase,
    phrase: Phrase,
) -> Option<ItemId> {
    let tree = auxiliary_of(cx, pair.found, phrase).filter(|_| cx.is_wide(pair.found))?;
    let mut node = node.with_pending(phrase.sharing.pending.filter(|_| !pair.found.open));
    node.sharing.raised = node.sharing.pending.is_some();
    let span = cx.chart.goals[pair.found.goal].start - cx.chart.goals[pair.waiting.goal].start;
    stack_up(cx, pair.key(pair.waiting.foot, pair.waiting.body), node, tree, |host| {
        pair.edge(Rule::Adjoin { host }).costing(Cost::from(span) * HOST_TOKEN)
    })
}

/// Complete a foot (Schabes and Shieber 6.1, Type 5 Completor).
///
/// ```text
/// [adjoining A, i, j]   [A •, j, k]
/// ---------------------------------  the tree can adjoin to that node
///            [A* •, j, k]
/// ```
fn complete_foot(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    tree: Auxiliary,
    node: Phrase,
) -> Option<ItemId> {
    let inner = cx.chart.goals[pair.found.goal];
    let is_enclosable =
        node.sharing.pending.is_none() && !matches!(pair.found.foot, Foot::First | Foot::Last);
    if !is_enclosable || !cx.tables.stacking.admits(node.stack.constraint, tree.class) {
        return None;
    }
    adjoined(cx, node.home, tree.features)?;
    cx.chart.rows[cx.now as usize].wrapped.push((pair.found.goal, pair.result));
    let part = cx.tables.shapes.parts.find(&Part::Foot(cx.category_of(inner.target)?))?;
    let goal = cx.chart.goal_at(inner.start, Target::Part { part, foot_first: false })?;
    let foot = Foot::Span(inner.start, cx.now);
    cx.add(Key { foot, ..Key::new(goal, false, Body::Leaf(None)) }, Edge::leaf(Rule::Predict))
}

/// Adjoin around (Gardent and Narayan 5.3, Type 4 Completor).
///
/// ```text
/// [host A, i, i]   [A -> α A* β •, i, l] with its foot over j..k   [A •, j, k]
/// ----------------------------------------------------------------------------
///                                 [A •, i, l]
/// ```
///
/// With the span of the node's own foot, this is the rule that has six positions.
fn adjoin_around(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    tree: Auxiliary,
    start: u32,
    end: u32,
) -> Option<ItemId> {
    let host = cx.chart.goals[pair.waiting.goal];
    if start == host.start || end == cx.now {
        return None;
    }
    let inner = cx.chart.goal_at(start, host.target)?;
    let mut next = cx.chart.rows[end as usize].wrapped.partition_point(|entry| entry.0 < inner);
    while let Some(&(_, id)) =
        cx.chart.rows[end as usize].wrapped.get(next).filter(|entry| entry.0 == inner)
    {
        if let Key { foot, body: body @ Body::Phrase(node), .. } = cx.chart.items[id].key {
            stack_up(cx, pair.key(foot, body), node, tree, |host| {
                Edge::binary(Rule::Adjoin { host }, id, pair.result)
            });
        }
        cx.budget.steps += 1;
        next += 1;
    }
    None
}

/// Puts a tree on a node's stack, in each way that the adjunction mode allows.
fn stack_up(
    cx: &mut Deduction<'_>,
    key: Key,
    node: Phrase,
    tree: Auxiliary,
    edge: impl Fn(u16) -> Edge,
) -> Option<ItemId> {
    let stacking = &cx.tables.stacking;
    if !stacking.admits(node.stack.constraint, tree.class)
        || (tree.root_only && !cx.is_initial_root(&node))
    {
        return None;
    }
    let exact = adjoined(cx, node.home, tree.features);
    // Recovery lets a clash through, and then leaves the node's features as they are.
    let may_clash = cx.chart.kind == Kind::Recovery && node.sharing.pending.is_none();
    let home = exact.or(may_clash.then_some(node.home))?;
    let edge = |host| if exact.is_some() { edge(host) } else { edge(host).with_clash() };
    let chooses_host = stacking.classes[tree.class].kind == TreeKind::Intersective;
    stacking.adjoin(node.stack, tree.class).fold(None, |_, stack| {
        let passed = if chooses_host { node.stack.hosts - stack.hosts } else { 0 };
        let phrase = Phrase { home, stack, ..node.grown(None) };
        cx.add(
            Key { body: Body::Phrase(phrase), ..key },
            edge(stack.hosts).costing(
                Cost::from(passed) * DISTANT_HOST + Cost::from(node.assumed.adjunction) * PREDICTED,
            ),
        )
    })
}

/// A node's features once a tree has adjoined.
pub fn adjoined(cx: &mut Deduction<'_>, home: Home, tree: Features) -> Option<Home> {
    let Home::Side { part, script, adjoined } = home else {
        return perform_at(cx, home, Some(Action::Adjoin(tree)));
    };
    let folded = adjoined.map_or(Some(tree), |below| cx.cache.act(Action::Adjoin(tree), below))?;
    Some(Home::Side { part, script, adjoined: Some(folded) })
}

/// The root of an auxiliary tree, as a site sees it.
pub fn auxiliary_of(cx: &Deduction<'_>, key: Key, phrase: Phrase) -> Option<Auxiliary> {
    let (supertree, features) = phrase.head().filter(|_| {
        phrase.sharing.pending.is_none()
            || key.open
            || (key.foot == Foot::First && may_hand_up(cx, key, &phrase))
    })?;
    let Above::Auxiliary(class) = cx.tables.shapes.supertrees[supertree].above else {
        return None;
    };
    Some(Auxiliary { class, features, root_only: phrase.sharing.root_only })
}
