//! The rules for conjoin.
//!
//! Two nodes can be conjuncts when their supertrees have the same shape. Everything in the supertree
//! is then shared, and so are the parts that both nodes leave pending at their right edge: together
//! they are the contraction set. The coordination goes on as one phrase of that shape.
//!
//! `[A and • , i, j]` is a coordination of As that waits for a conjunct, and `A/B` leaves B pending.

pub mod anchor_last;
pub mod gapping;
pub mod lists;
pub mod marks;
pub mod modifiers;
pub mod share;
pub mod state;

use smallvec::SmallVec;

use self::anchor_last::defer_anchor_last;
use self::gapping::{add_remnant, predict_remnant};
use self::lists::{begin_list, may_end_conjunct, postpones_list, separate};
use self::share::{conjoin, finish_coordination};
use self::state::{Join, Stage, Undecided};
use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::goals::{Target, call};
use super::item::{Body, Foot, ItemId, Key, Phrase};
use super::rules::Pair;
use super::rules::substitute::foot_of_both;
use super::token::Word;
use crate::grammar::{Joins, TreeKind};
use crate::tables::{Above, ConjunctionId, Role, SupertreeId};

/// Open a coordination (Sarkar and Joshi 7.4, predicting the schema).
///
/// ```text
///            ?A@j
/// --------------------------  token j is the first word of a pair of conjunctions
/// [opener • A and A, j, j+1]
/// ```
pub fn scan_opener(cx: &mut Deduction<'_>, word: &Word, origin: u32, token: u32, open: bool) {
    for (id, conjunction) in cx.tables.joins.iter() {
        let Some((_, words)) =
            conjunction.opener.filter(|opener| word.spellings.contains(&opener.0))
        else {
            continue;
        };
        for goal in cx.chart.goals_at(origin) {
            let target = cx.chart.goals[goal].target;
            let category = target.corner().and(cx.category_of(target));
            if category
                .is_some_and(|it| cx.tables.joins.is_joinable(it) && conjunction.applies_to(it))
            {
                let join = Join { words, spoken: true, ..Join::new(id, None, Stage::Conjunct) };
                add_join(
                    cx,
                    Key::new(goal, open, Body::Blank),
                    join,
                    Edge::leaf(Rule::Opener(id, token)),
                );
            }
        }
    }
}

/// Begin a coordination (Sarkar and Joshi 7.4, completing a node of the schema).
///
/// ```text
///    [A •, i, j]
/// -----------------  a conjunction may follow
/// [A • and A, i, j]
/// ```
pub fn begin_coordination(cx: &mut Deduction<'_>, id: ItemId, key: Key, phrase: Phrase) {
    if may_end_conjunct(cx, key) && cx.is_wide(key) && !postpones_list(cx, id, key) {
        begin_list(
            cx,
            key,
            Join::undecided(phrase, Undecided::new(|joins| joins == Joins::All)),
            id,
        );
    }
}

/// A coordination calls for what its stage needs, goes on to another conjunct, or ends.
pub fn continue_coordination(cx: &mut Deduction<'_>, id: ItemId, key: Key, join: Join) {
    let conjunction = &cx.tables.joins.conjunctions[join.conjunction];
    if let Some(words) = join.words {
        return call(
            cx,
            Target::Part { part: cx.cache.parts.split(words).0, foot_first: false },
            id,
        );
    }
    match join.stage {
        Stage::Conjunct => {
            conjunct_targets(cx, key, join).into_iter().for_each(|target| call(cx, target, id))
        }
        Stage::Remnants { todo, parted } => predict_remnant(cx, id, key, join, todo, parted),
        Stage::Between => {
            if join.linked {
                add_join(
                    cx,
                    key,
                    Join { words: conjunction.closer, stage: Stage::End, ..join },
                    Edge::unary(Rule::Pass, id),
                );
            }
            if !postpones_list(cx, id, key) {
                separate(cx, id, key, join);
            }
        }
        Stage::Parted => separate(cx, id, key, join),
        Stage::End => {
            // FindRoot: conjuncts that a lower node covers are joined there and nowhere else.
            let applies =
                |lower| conjunction.applies_to(cx.tables.shapes.supertrees[lower].category);
            if let Some(whole) =
                join.whole.filter(|whole| !whole.sharing.lower.is_some_and(applies))
            {
                finish_coordination(cx, key, join, whole, Edge::unary(finish_rule(key, false), id));
            }
        }
    }
}

/// A coordination and the word, conjunct or remnant that it called for give the longer coordination.
pub fn extend_coordination(cx: &mut Deduction<'_>, pair: &Pair, join: Join) -> Option<ItemId> {
    if let Some(words) = join.words {
        let join = Join { words: cx.cache.parts.split(words).1, ..join };
        return add_join(cx, pair.key(pair.waiting.foot, Body::Blank), join, pair.edge(Rule::Link));
    }
    let Body::Phrase(next) = pair.found.body else { return None };
    if pair.found.foot == Foot::Reached || !(cx.is_wide(pair.found) || pair.found.open) {
        return None;
    }
    let kin = &cx.tables.joins.conjunctions[join.conjunction].kin;
    if join.is_among_kin() && !pair.found.open && kin.iter().any(|&id| is_nested(cx, next, id)) {
        // This conjunct rules one of them out.
        return kin.iter().filter_map(|&id| extend_coordination(cx, pair, join.decided(id))).last();
    }
    let takes_whole_conjuncts = cx.tables.joins.conjunctions[join.conjunction].joins == Joins::All;
    let (whole, foot, cost) = match (join.stage, join.whole) {
        (Stage::Remnants { todo, .. }, _) => return add_remnant(cx, pair, join, todo, next),
        _ if join.held.is_some() && !pair.found.open => {
            return defer_anchor_last(cx, pair, join);
        }
        (_, Some(whole)) => conjoin(cx, pair, join, whole, next)?,
        _ if pair.found.open => (next.with_pending(None), foot_of_both(cx, pair)?, 0),
        _ if takes_whole_conjuncts && can_be_first(cx, pair.found, next, join.conjunction) => {
            (next, foot_of_both(cx, pair)?, 0)
        }
        _ => return None,
    };
    let join = Join { whole: Some(whole), stage: Stage::Between, ..join };
    add_join(cx, pair.key(foot, Body::Blank), join, pair.edge(Rule::Conjunct).costing(cost))
}

pub fn add_join(cx: &mut Deduction<'_>, key: Key, join: Join, edge: Edge) -> Option<ItemId> {
    let body = Body::Join(cx.cache.joins.intern(join));
    cx.add(Key { body, ..key }, edge)
}

/// The goals whose results may be the next conjunct.
pub fn conjunct_targets(cx: &Deduction<'_>, key: Key, join: Join) -> SmallVec<[Target; 4]> {
    let shapes = &cx.tables.shapes;
    let Target::Corner(corner) = cx.chart.goals[key.goal].target else {
        return SmallVec::new();
    };
    // A predicative conjunct that has used its foot is followed by trees that need none.
    let like = if matches!(key.foot, Foot::Span(..)) {
        shapes.corner_as_initial(corner)
    } else {
        Some(corner)
    };
    let is_whole_tree = join
        .whole
        .is_some_and(|whole| cx.is_initial_root(&whole) && whole.sharing.pending.is_none());
    let partners =
        cx.tables.joins.partners(join.conjunction, shapes.corners[corner].category).iter();
    let unlike = partners
        .skip(1)
        .filter(|_| is_whole_tree)
        .filter_map(|partner| shapes.root(Role::Initial, partner.0));
    like.into_iter().chain(unlike).map(Target::Corner).collect()
}

pub fn can_be_first(
    cx: &Deduction<'_>,
    key: Key,
    phrase: Phrase,
    conjunction: ConjunctionId,
) -> bool {
    let shapes = &cx.tables.shapes;
    let Some((supertree, _)) = phrase.head() else { return false };
    let embeds_a_clause = || {
        let root = shapes
            .levels_above(supertree)
            .last()
            .map(|level| shapes.supertrees[level.parent].above);
        matches!(root, Some(Above::Auxiliary(class)) if cx.tables.stacking.classes[class].kind == TreeKind::Predicative)
    };
    cx.tables.joins.is_joinable(shapes.supertrees[supertree].category)
        && cx.tables.joins.conjunctions[conjunction]
            .applies_to(shapes.supertrees[supertree].category)
        && cx.is_wide(key)
        && modifiers::left_pending(cx, &phrase) != Some(shapes.supertrees[supertree].category)
        && (!phrase.sharing.grounded
            || (phrase.sharing.raised && !key.open && !cx.is_initial_root(&phrase)))
        && !((phrase.stack.wanting && phrase.stack.used) || is_nested(cx, phrase, conjunction))
        && (!matches!(key.foot, Foot::Span(..))
            || (phrase.sharing.pending.is_none() && embeds_a_clause()))
        && (phrase.sharing.pending.is_some() || !grammar_joins_itself(cx, supertree, conjunction))
}

/// A conjunct that is itself a coordination with the same conjunction belongs in one flat list.
pub fn is_nested(cx: &Deduction<'_>, conjunct: Phrase, conjunction: ConjunctionId) -> bool {
    conjunct.sharing.joined == Some(conjunction)
        && cx.tables.joins.conjunctions[conjunction].opener.is_none()
}

/// Whether a node is all of an initial tree, for which the grammar has its own coordination tree.
fn grammar_joins_itself(
    cx: &Deduction<'_>,
    supertree: SupertreeId,
    conjunction: ConjunctionId,
) -> bool {
    let (shapes, own) = (&cx.tables.shapes, &cx.tables.joins.conjunctions[conjunction].own_trees);
    let path = || {
        std::iter::once(supertree).chain(shapes.levels_above(supertree).map(|level| level.parent))
    };
    path().any(|node| own.contains(&shapes.supertrees[node].category))
        && path().any(|node| shapes.supertrees[node].above == Above::Initial)
        && shapes
            .levels_above(supertree)
            .all(|level| (level.left, level.rights, level.hollow) == (None, None, [None; 2]))
}

pub fn finish_rule(key: Key, short: bool) -> Rule {
    Rule::Finish { short, foot_last: !matches!(key.foot, Foot::First | Foot::Span(..)) }
}
