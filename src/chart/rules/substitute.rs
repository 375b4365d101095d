//! The rules that move an item past its next part.

use super::Pair;
use crate::chart::conjoin::share::{
    cannot_be_embedded, is_grounded_in_vain, may_hand_up, shares_nothing,
};
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::item::{Action, Body, Foot, Home, ItemId, Key, Script};
use crate::chart::recover::{clashing_filler, perform_or_clash};
use crate::features::Features;
use crate::tables::PartList;

/// What takes the place of a part.
#[derive(Clone, Copy)]
pub struct Filler {
    pub action: Option<Action>,
    pub foot: Foot,
    pub pending: Option<PartList>,
    pub open: bool,
    /// It is the tree's own material, which a coordination must cover, and not shared.
    pub own: bool,
}

impl Filler {
    pub const fn foot(foot: Foot, open: bool) -> Self {
        Self { action: None, foot, pending: None, open, own: false }
    }
}

/// Substitute (Schabes and Shieber 6.1, Type 6 Completor).
///
/// ```text
/// [A -> α • B↓ β, i, j]   [B •, j, k]
/// -----------------------------------  B is an initial tree's root, and unifies with the site
///        [A -> α B↓ • β, i, k]
/// ```
pub fn substitute(cx: &mut Deduction<'_>, pair: &Pair) -> Option<ItemId> {
    if cannot_be_embedded(cx, pair) {
        return None;
    }
    let edge = pair.edge(Rule::Substitute);
    let (filler, edge) = match filler_of(cx, pair.found) {
        Some(filler) => (filler, edge),
        None => (clashing_filler(cx, pair.found)?, edge.with_clash()),
    };
    let foot = foot_of_both(cx, pair)?;
    fill(cx, pair.waiting, Filler { foot, ..filler }, edge)
}

/// Complete (Schabes and Shieber 6.1, Type 1 and 2 Completor).
///
/// ```text
/// [A -> α • B β, i, j]   [B •, j, k]
/// ----------------------------------  B is a word, a foot or a subtree of the same tree
///        [A -> α B • β, i, k]
/// ```
pub fn complete(cx: &mut Deduction<'_>, pair: &Pair) -> Option<ItemId> {
    if shares_nothing(cx, pair) {
        return None;
    }
    let filler = filler_of(cx, pair.found)?;
    let foot = foot_of_both(cx, pair)?;
    let is_foot = matches!(pair.found.body, Body::Leaf(_)) && filler.foot != Foot::Absent;
    let edge =
        if is_foot { Edge::unary(Rule::Foot, pair.caller) } else { pair.edge(Rule::Complete) };
    fill(cx, pair.waiting, Filler { foot, ..filler }, edge)
}

/// Accept (Schabes and Shieber 6.1).
///
/// ```text
/// [top -> • S, 0, 0]   [S •, 0, j]
/// --------------------------------  S has the start features
///          [top •, 0, j]
/// ```
pub fn accept(cx: &mut Deduction<'_>, pair: &Pair) -> Option<ItemId> {
    if !is_sentence(cx, pair.found) {
        return None;
    }
    let accept = cx.add(pair.key(Foot::Absent, Body::Accept), Edge::unary(Rule::Pass, pair.result));
    if cx.aim().is_none() && accept.is_some() {
        cx.chart.rows[cx.now as usize].accept = accept;
    }
    accept
}

/// Whether the root of a start tree is finished, and has the start features.
pub fn is_sentence(cx: &mut Deduction<'_>, root: Key) -> bool {
    let filler = filler_of(cx, root).filter(|filler| filler.pending.is_none());
    filler
        .zip(cx.cache.start())
        .is_some_and(|(filler, start)| cx.cache.perform(filler.action, start).is_some())
}

/// A result as the filler of a part: nothing more can adjoin to it.
pub fn filler_of(cx: &mut Deduction<'_>, result: Key) -> Option<Filler> {
    let filler = |action, pending| {
        Some(Filler { action, foot: result.foot, pending, open: result.open, own: true })
    };
    let phrase = match result.body {
        Body::Leaf(action) => return filler(action, None),
        Body::Phrase(phrase) if !phrase.stack.wanting && !phrase.sharing.grounded => phrase,
        _ => return None,
    };
    match phrase.home {
        Home::Head { .. }
            if phrase.sharing.pending.is_some()
                && !result.open
                && !may_hand_up(cx, result, &phrase) =>
        {
            None
        }
        Home::Head { features, .. } => filler(
            Some(Action::Fill(cx.cache.seal(features)?)),
            phrase.sharing.pending.filter(|_| !result.open),
        ),
        Home::Side { script, adjoined, .. } => {
            filler(Some(close_side(cx, script, adjoined)), phrase.sharing.pending)
        }
    }
}

/// All that happened in a finished subtree off the head path, as one action.
pub fn close_side(
    cx: &mut Deduction<'_>,
    script: Option<Script>,
    adjoined: Option<Features>,
) -> Action {
    let script =
        adjoined.map(|tree| cx.cache.scripts.cons(Action::Adjoin(tree), script)).or(script);
    Action::Run(cx.cache.scripts.cons(Action::Close, script))
}

/// Moves an item past its next part. The filler's foot is that of the conclusion.
pub fn fill(cx: &mut Deduction<'_>, key: Key, filler: Filler, mut edge: Edge) -> Option<ItemId> {
    let body = match key.body {
        Body::BeforeLeft(_)
            if filler.foot == Foot::Last || (filler.pending.is_some() && !filler.open) =>
        {
            return None;
        }
        Body::BeforeLeft(corner) => Body::BeforeHead(corner, filler.action),
        Body::Phrase(mut phrase) => {
            let pending = filler.pending.is_some();
            phrase.home = perform_or_clash(cx, phrase.home, filler.action, pending, &mut edge)?;
            phrase.todo = cx.cache.parts.split(phrase.todo?).1;
            phrase.sharing.pending = cx.cache.parts.concat(phrase.sharing.pending, filler.pending);
            if filler.own {
                phrase.sharing.raised |= filler.pending.is_some() && !filler.open;
                (phrase.sharing.lower, phrase.sharing.joined) = (None, None);
            }
            if is_grounded_in_vain(cx, Key { open: filler.open, ..key }, &phrase) {
                return None;
            }
            Body::Phrase(phrase)
        }
        _ => return None,
    };
    cx.add(Key { foot: filler.foot, open: filler.open, body, ..key }, edge)
}

/// Performs an action on the head path, and records it elsewhere.
pub fn perform_at(cx: &mut Deduction<'_>, home: Home, action: Option<Action>) -> Option<Home> {
    Some(match (home, action) {
        (_, None) => home,
        (Home::Head { supertree, features }, Some(action)) => {
            Home::Head { supertree, features: cx.cache.act(action, features)? }
        }
        (Home::Side { part, script, adjoined }, Some(action)) => {
            Home::Side { part, script: Some(cx.cache.scripts.cons(action, script)), adjoined }
        }
    })
}

/// The foot of a caller and a result side by side, unless a word falls on the wrong side of it.
pub fn foot_of_both(cx: &Deduction<'_>, pair: &Pair) -> Option<Foot> {
    let caller_is_wide =
        cx.chart.goals[pair.waiting.goal].start < cx.chart.goals[pair.found.goal].start;
    match (pair.waiting.foot, pair.found.foot) {
        (Foot::Last, _) if cx.is_wide(pair.found) => None,
        (_, Foot::First) if caller_is_wide => None,
        (Foot::Absent, foot) | (foot, _) => Some(foot),
    }
}
