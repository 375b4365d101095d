//! The rules of the recovery chart, which has an analysis for any tokens.
//!
//! It has all the rules of the grammar, and four that relax it at a cost. `[top •, 0, j]` is the
//! cheapest way to cover the first j tokens with pieces and loose words. Every row has that item,
//! and keeps only the items that cost little more.

use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::goals::{Goal, Target, call, new_goal};
use super::item::{Action, Body, Foot, Home, ItemId, Key, Phrase};
use super::rules::Pair;
use super::rules::substitute::{Filler, fill, is_sentence, perform_at};
use super::{Chart, Kind, Token};
use crate::features::Features;
use crate::score::{self, Guide, PieceKind, RECOVERY_SLACK, RIVAL_SLACK, UNFILLED};
use crate::tables::{Cost, Part, PartId, Role};

/// A phrase that could stand alone.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub item: ItemId,
    pub start: usize,
    pub kind: PieceKind,
}

impl Chart {
    /// In the recovery chart, the phrases that end before the token at `end` and could stand alone.
    pub fn pieces(&self, end: usize) -> &[Standing] {
        &self.rows[end].pieces
    }

    /// The best cover of all the tokens, in the recovery chart.
    pub fn cover(&self) -> Option<ItemId> {
        self.rows.last()?.accept
    }
}

/// Starts a row with its cover: the empty one, or the last one and a loose word.
pub fn begin_cover(cx: &mut Deduction<'_>, token: Option<&Token>) {
    let now = cx.now as usize;
    let Some(token) = token else {
        let key = Key::new(new_goal(cx, Target::Top), false, Body::Accept);
        cx.chart.rows[now].accept = cx.add(key, Edge::leaf(Rule::Predict));
        return;
    };
    let Some(cover) = cx.chart.rows[now - 1].accept else { return };
    cx.chart.rows[now].accept = pass_over(cx, cover, token);
    let mut callers: Vec<ItemId> = cx.chart.rows[now - 1].calls.iter().map(|it| it.1).collect();
    callers.dedup();
    for caller in callers.into_iter().filter(|&caller| caller != cover) {
        pass_over(cx, caller, token);
    }
}

/// Lets the next piece start here, even if pruning has passed over the cover.
pub fn end_cover(cx: &mut Deduction<'_>) {
    if let Some(cover) = cx.chart.rows[cx.now as usize].accept
        && !std::mem::replace(&mut cx.chart.items[cover].processed, true)
    {
        predict_pieces(cx, cover);
    }
}

/// Whether an item of this cost is not worth keeping: it is much worse than the cover of the same
/// tokens, or than another item over its own.
pub fn is_hopeless(cx: &mut Deduction<'_>, key: &Key, cost: Cost) -> bool {
    if key.body == Body::Accept {
        return false;
    }
    let Goal { start, outside, .. } = cx.chart.goals[key.goal];
    let cover = cx.chart.rows[cx.now as usize].accept;
    if cover.is_some_and(|cover| cost + outside > cx.chart.items[cover].cost + RECOVERY_SLACK) {
        return true;
    }
    let least = cx.chart.agenda.least_from.entry(start).or_insert(cost);
    *least = cost.min(*least);
    cost > *least + RIVAL_SLACK
}

/// Predict a piece.
///
/// ```text
/// [top •, 0, j]
/// -------------  A is the category of an initial tree
///     ?A@j
/// ```
pub fn predict_pieces(cx: &mut Deduction<'_>, cover: ItemId) {
    if cx.chart.kind == Kind::Recovery && !cx.chart.is_full(cx.cache) {
        for root in cx.tables.shapes.roots(Role::Initial) {
            call(cx, Target::Corner(root), cover);
        }
    }
}

/// Let a phrase stand alone.
///
/// ```text
/// [top •, 0, j]   [A •, j, k]
/// ---------------------------  A is the root of an initial tree
///        [top •, 0, k]
/// ```
pub fn stand_alone(cx: &mut Deduction<'_>, pair: &Pair) -> Option<ItemId> {
    let phrase =
        cx.phrase_of(pair.result).filter(|_| !pair.found.open && cx.is_wide(pair.found))?;
    if !is_whole(&phrase) {
        return None;
    }
    let goal = cx.chart.goals[pair.found.goal].target.corner()?;
    let kind = match cx.tables.starts.contains(&goal) {
        true if is_sentence(cx, pair.found) => PieceKind::Sentence,
        true => PieceKind::Clause,
        false => PieceKind::Phrase,
    };
    let start = cx.chart.goals[pair.found.goal].start as usize;
    cx.chart.rows[cx.now as usize].pieces.push(Standing { item: pair.result, start, kind });
    let cost = score::piece(kind, start > 0);
    let sentence = kind == PieceKind::Sentence;
    cx.add(pair.key(Foot::Absent, Body::Accept), pair.edge(Rule::Piece { sentence }).costing(cost))
}

/// Pass over a word, which is then attached loosely.
///
/// ```text
///  [X, i, j]
/// -----------  X covers a word and waits for more, or is the cover
/// [X, i, j+1]
/// ```
fn pass_over(cx: &mut Deduction<'_>, id: ItemId, token: &Token) -> Option<ItemId> {
    let key = cx.chart.items[id].key;
    let is_inside = key.body != Body::Accept;
    // The grammar's own rules pass over the tokens that it ignores.
    if is_inside && (token.word.ignorable || cx.chart.goals[key.goal].start + 1 == cx.now) {
        return None;
    }
    // A model attaches the words itself, so a piece need not stretch over more than one.
    let has_passed = || cx.chart.edges(id).all(|edge| edge.rule == Rule::Pass && edge.cost > 0);
    let is_barred = |guide: &Guide<'_>| !guide.may_interrupt(cx.now as usize - 1) || has_passed();
    if is_inside && cx.row_guide().is_some_and(is_barred) {
        return None;
    }
    let cost = match token.word.ignorable {
        true => 0,
        false => token.word.least_cost + score::loose_word(token.word.is_punctuation, is_inside),
    };
    cx.add(key, Edge::unary(Rule::Pass, id).costing(cost))
}

/// Leave a site unfilled.
///
/// ```text
/// [A -> α • B↓ β, i, j]
/// ---------------------
/// [A -> α B↓ • β, i, j]
/// ```
pub fn leave_unfilled(cx: &mut Deduction<'_>, id: ItemId, key: Key, part: PartId) {
    // A tree must have a word of its own, so on the right one must have been heard.
    if cx.chart.kind == Kind::Recovery
        && matches!(cx.tables.shapes.parts[part], Part::Site(_))
        && (cx.is_wide(key) || matches!(key.body, Body::BeforeLeft(_)))
    {
        let filler = Filler { action: Some(Action::Drop(1)), ..Filler::foot(key.foot, false) };
        fill(cx, key, filler, Edge::unary(Rule::Unfilled, id).costing(UNFILLED));
    }
}

/// Performs an action on features. The recovery chart lets a clash through: it forgets what the
/// action would have unified, and marks the edge.
#[inline]
pub fn act_or_clash(
    cx: &mut Deduction<'_>,
    action: Action,
    features: Features,
    edge: &mut Edge,
) -> Option<Features> {
    let exact = cx.cache.act(action, features);
    if exact.is_some() || cx.chart.kind != Kind::Recovery {
        return exact;
    }
    let ports = match action {
        Action::Fill(_) => 1,
        Action::Close => 2,
        // The features of a co-anchor say which word it is, and a script may hold one.
        Action::Word(_) | Action::Run(_) => return None,
        Action::Adjoin(_)
        | Action::Drop(_)
        | Action::Park(_)
        | Action::ParkCopy
        | Action::Blank
        | Action::ParkModifier(_)
        | Action::Match(_)
        | Action::Unpark => return None,
    };
    *edge = edge.with_clash();
    cx.cache.act(Action::Drop(ports), features)
}

/// The same, for a phrase. One that has parts pending must keep their features, so it gets no clash.
pub fn perform_or_clash(
    cx: &mut Deduction<'_>,
    home: Home,
    action: Option<Action>,
    pending: bool,
    edge: &mut Edge,
) -> Option<Home> {
    match (home, action) {
        (Home::Head { supertree, features }, Some(action)) if !pending => {
            Some(Home::Head { supertree, features: act_or_clash(cx, action, features, edge)? })
        }
        _ => perform_at(cx, home, action),
    }
}

/// A filler for a tree whose root clashes in itself, such as a noun that lacks its determiner.
pub fn clashing_filler(cx: &Deduction<'_>, result: Key) -> Option<Filler> {
    let Body::Phrase(root) = result.body else { return None };
    (cx.chart.kind == Kind::Recovery && is_whole(&root) && !result.open).then_some(Filler {
        action: Some(Action::Drop(1)),
        own: true,
        ..Filler::foot(result.foot, false)
    })
}

/// Whether a root needs no adjunction, no conjunction and no shared part.
fn is_whole(root: &Phrase) -> bool {
    !root.stack.wanting && !root.sharing.grounded && root.sharing.pending.is_none()
}
