//! The rules that ask for what may come next.

use super::scan::start_tree;
use super::substitute::{Filler, fill};
use crate::chart::Kind;
use crate::chart::conjoin::anchor_last::predict_headless;
use crate::chart::conjoin::share::share_right;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Anchor, Edge, Rule};
use crate::chart::goals::{GoalId, Target, add_prediction, call, can_begin, new_goal};
use crate::chart::item::{Body, Foot, Home, ItemId, Key, Phrase};
use crate::chart::prefix::open::assume_goal;
use crate::chart::recover::leave_unfilled;
use crate::tables::{CornerId, Part, PartId, PartList, Role, Stacking};

/// The axioms (Schabes and Shieber 6.1).
///
/// ```text
///
/// ------------------  S is a start category
/// [top -> • S, 0, 0]
/// ```
pub fn predict_start(cx: &mut Deduction<'_>) {
    let goal = new_goal(cx, Target::Top);
    cx.tables.starts.iter().for_each(|&root| add_prediction(cx, goal, Body::Top(root)));
}

/// Predict (Schabes and Shieber 6.1, Predictor): an item for each way in which a node can begin.
///
/// ```text
///        ?A@j
/// ------------------  some tree has α before B, the next node on its head path
/// [A -> • α B, j, j]
/// ```
///
/// If trees can adjoin on the left of A, a host waits for them too.
pub fn predict(cx: &mut Deduction<'_>, goal: GoalId, target: Target) {
    let shapes = &cx.tables.shapes;
    let adjoinable = match target {
        Target::Corner(corner) => {
            for &child in &shapes.corners[corner].children {
                let left = shapes.corners[child].left;
                let first = left
                    .map_or(Target::Corner(child), |part| Target::Part { part, foot_first: false });
                let may_lack_left =
                    cx.chart.kind == Kind::Recovery && can_begin(cx, Target::Corner(child));
                if !can_begin(cx, first) && !may_lack_left {
                    continue;
                }
                let has_left = left.is_some();
                add_prediction(
                    cx,
                    goal,
                    if has_left { Body::BeforeLeft(child) } else { Body::BeforeHead(child, None) },
                );
            }
            for &plan in &shapes.corners[corner].wordless {
                if let Some(features) =
                    cx.cache.anchored(plan, &[]).filter(|_| !cx.tables.plans[plan].grounded)
                {
                    let anchor = Anchor {
                        plan,
                        start: cx.now,
                        end: cx.now,
                        lexeme: Default::default(),
                        unfinished: false,
                    };
                    start_tree(cx, goal, anchor, features, cx.tables.plans[plan].cost, false);
                }
            }
            predict_headless(cx, goal, corner);
            shapes.corners[corner].adjoinable
        }
        Target::Part { part, .. } => side_phrase(cx, part).is_some_and(|phrase| {
            add_prediction(cx, goal, Body::Phrase(phrase));
            phrase.stack.constraint != Stacking::null()
        }),
        Target::Top => false,
    };
    let left = cx
        .category_of(target)
        .filter(|_| adjoinable)
        .and_then(|category| shapes.root(Role::Left, category));
    if left.is_some_and(|root| can_begin(cx, Target::Corner(root)))
        && !cx.chart.goals[goal].foot_first
    {
        add_prediction(cx, goal, Body::Host);
    }
}

/// A subtree off the head path, before its first child.
pub fn side_phrase(cx: &Deduction<'_>, part: PartId) -> Option<Phrase> {
    let Part::Phrase { constraint, children, .. } = cx.tables.shapes.parts[part] else {
        return None;
    };
    Some(Phrase::new(
        Home::Side { part, script: None, adjoined: None },
        children,
        cx.tables.stacking.empty(constraint),
    ))
}

/// An item waits for the node below it or, if it is open, takes that node for granted.
pub fn descend(cx: &mut Deduction<'_>, target: Target, id: ItemId, key: Key) {
    if key.open { assume_goal(cx, target, id) } else { call(cx, target, id) }
}

pub fn predict_left_part(cx: &mut Deduction<'_>, id: ItemId, key: Key, corner: CornerId) {
    if let Some(part) = cx.tables.shapes.corners[corner].left {
        predict_part(cx, id, key, part, true);
    }
}

pub fn predict_right_part(
    cx: &mut Deduction<'_>,
    id: ItemId,
    key: Key,
    phrase: Phrase,
    todo: PartList,
) {
    let (part, rest) = cx.cache.parts.split(todo);
    share_right(cx, id, key, part);
    if phrase.sharing.pending.is_none()
        && (key.foot != Foot::Last || cx.tables.shapes.facts[part].nullable)
    {
        let continues = rest.is_some()
            || phrase.head().is_none_or(|head| cx.tables.shapes.can_continue(head.0));
        predict_part(cx, id, key, part, continues);
    }
}

/// Predict adjunction on the left (Schabes and Shieber 6.1, Predictor).
///
/// ```text
/// [host A, j, j]
/// --------------
///   ?left(A)@j
/// ```
pub fn predict_left_auxiliary(cx: &mut Deduction<'_>, id: ItemId, key: Key) {
    call_auxiliary(cx, Role::Left, id, key);
}

/// Predict adjunction on the right (Schabes and Shieber 6.1, Predictor).
///
/// ```text
/// [A •, i, j]
/// -----------  A takes adjunction, and has nothing pending
/// ?right(A)@j
/// ```
pub fn predict_right_auxiliary(cx: &mut Deduction<'_>, id: ItemId, key: Key, node: Phrase) {
    if node.stack.constraint != Stacking::null()
        && node.sharing.pending.is_none()
        && key.foot != Foot::Last
    {
        call_auxiliary(cx, Role::Right, id, key);
    }
}

/// The goal whose results fill a part.
pub fn target_of(cx: &Deduction<'_>, part: PartId, foot_first: bool) -> Option<Target> {
    match cx.tables.shapes.parts[part] {
        Part::Site(category) => cx.tables.shapes.root(Role::Initial, category).map(Target::Corner),
        Part::Modifier(category) => {
            cx.tables.shapes.root(Role::Right, category).map(Target::Corner)
        }
        _ => Some(Target::Part {
            part,
            foot_first: foot_first && cx.tables.shapes.facts[part].holds_foot,
        }),
    }
}

/// Predict a part (Schabes and Shieber 6.1, Predictor).
///
/// ```text
/// [A -> α • B β, i, j]
/// --------------------
///         ?B@j
/// ```
///
/// A foot is passed at once, as the first or the last thing in its tree. If the tree `continues`
/// after it, the foot may also wait for a span.
fn predict_part(cx: &mut Deduction<'_>, id: ItemId, key: Key, part: PartId, continues: bool) {
    let foot_first = key.foot == Foot::Absent && cx.chart.goals[key.goal].foot_first;
    let is_foot = matches!(cx.tables.shapes.parts[part], Part::Foot(_));
    if is_foot {
        let foot = if foot_first { Foot::First } else { Foot::Last };
        fill(cx, key, Filler::foot(foot, false), Edge::unary(Rule::Foot, id));
        if foot_first || !continues {
            return;
        }
        fill(cx, key, Filler::foot(Foot::Reached, true), Edge::unary(Rule::Foot, id));
    }
    leave_unfilled(cx, id, key, part);
    if let Some(target) = target_of(cx, part, foot_first) {
        call(cx, target, id);
    }
}

fn call_auxiliary(cx: &mut Deduction<'_>, role: Role, id: ItemId, key: Key) {
    let category = cx.category_of(cx.chart.goals[key.goal].target);
    if let Some(root) = category.and_then(|category| cx.tables.shapes.root(role, category)) {
        call(cx, Target::Corner(root), id);
    }
}
