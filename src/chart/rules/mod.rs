//! The inference rules of TAG, and the one place that says which rule applies to what.
//!
//! `[A -> α • β, i, j]` is an item for node A that has the children α over the tokens `i..j`, and
//! `[A •, i, j]` has them all. `?A@j` is a goal. A rule gives its conclusion, or `None` if it does
//! not apply.

pub mod adjoin;
mod lift;
pub mod predict;
pub mod scan;
pub mod substitute;

use self::adjoin::{adjoin_left, adjoin_right, host_auxiliary};
use self::lift::lift;
use self::predict::{
    descend, predict_left_auxiliary, predict_left_part, predict_right_auxiliary, predict_right_part,
};
use self::substitute::{accept, complete, substitute};
use super::conjoin::anchor_last::extend_headless;
use super::conjoin::modifiers::{leave_modifier, share_modifier, waits_for_modifier};
use super::conjoin::{begin_coordination, continue_coordination, extend_coordination};
use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::goals::{Target, call, deliver};
use super::guided::rules_out;
use super::item::{Body, Foot, ItemId, Key};
use super::prefix::open::{assume_rest, assume_tree, finish_open_coordination, offer_open};
use super::recover::{predict_pieces, stand_alone};

/// Applies every rule that has `id` as its only premise, or as its latest.
pub fn process(cx: &mut Deduction<'_>, id: ItemId) {
    let key = cx.chart.items[id].key;
    match key.body {
        Body::Top(root) => call(cx, Target::Corner(root), id),
        Body::Host => predict_left_auxiliary(cx, id, key),
        Body::BeforeLeft(corner) => predict_left_part(cx, id, key, corner),
        Body::BeforeHead(corner, _) => descend(cx, Target::Corner(corner), id, key),
        Body::Adjoining { .. } => descend(cx, cx.chart.goals[key.goal].target, id, key),
        Body::Phrase(phrase) => match phrase.todo {
            Some(todo) if key.open => assume_rest(cx, id, key, phrase, todo),
            Some(todo) => predict_right_part(cx, id, key, phrase, todo),
            None if key.open => offer_open(cx, id, key, phrase),
            None => {
                predict_right_auxiliary(cx, id, key, phrase);
                leave_modifier(cx, id, key, phrase);
                begin_coordination(cx, id, key, phrase);
                deliver(cx, id, key);
            }
        },
        Body::Leaf(_) | Body::Headless(_) => deliver(cx, id, key),
        Body::Join(join) if key.open => finish_open_coordination(cx, id, key, cx.cache.joins[join]),
        Body::Join(join) => continue_coordination(cx, id, key, cx.cache.joins[join]),
        Body::Guess(index) => assume_tree(cx, key, index),
        Body::Accept => predict_pieces(cx, id),
        Body::Marked(_) | Body::Blank => {}
    }
}

/// Applies the rule for a waiting item and a result of the goal that it called.
pub fn combine(cx: &mut Deduction<'_>, caller: ItemId, result: ItemId) {
    cx.budget.steps += 1;
    let pair = Pair {
        caller,
        waiting: cx.chart.items[caller].key,
        result,
        found: cx.chart.items[result].key,
    };
    debug_assert!(pair.found.open || !pair.waiting.open, "an open item takes only open results");
    if rules_out(cx, &pair) {
        return;
    }
    if let Body::Headless(held) = pair.found.body {
        extend_headless(cx, &pair, held);
        return;
    }
    let found = cx.phrase_of(result);
    match pair.waiting.body {
        Body::Top(_) => accept(cx, &pair),
        Body::Host => found.and_then(|tree| host_auxiliary(cx, &pair, tree)),
        Body::Adjoining { tree, wraps } => {
            found.and_then(|node| adjoin_left(cx, &pair, tree, wraps, node))
        }
        Body::BeforeHead(_, left) => found.and_then(|head| lift(cx, &pair, left, head)),
        Body::Phrase(node) if node.todo.is_none() => {
            found.and_then(|tree| adjoin_right(cx, &pair, node, tree))
        }
        Body::Phrase(whole) if waits_for_modifier(cx, &whole) => {
            found.and_then(|tree| share_modifier(cx, &pair, tree))
        }
        Body::Phrase(_) | Body::BeforeLeft(_) => match found.and_then(|it| it.head()) {
            Some(_) => substitute(cx, &pair),
            None => complete(cx, &pair),
        },
        Body::Join(join) => extend_coordination(cx, &pair, cx.cache.joins[join]),
        Body::Accept => stand_alone(cx, &pair),
        Body::Leaf(_) | Body::Headless(_) | Body::Guess(_) | Body::Marked(_) | Body::Blank => {
            debug_assert!(false, "{:?} calls no goal", pair.waiting.body);
            None
        }
    };
}

/// The premises of a binary rule.
pub struct Pair {
    pub caller: ItemId,
    pub waiting: Key,
    pub result: ItemId,
    pub found: Key,
}

impl Pair {
    /// The key of a conclusion, which answers the caller's goal and is open if the result is.
    pub fn key(&self, foot: Foot, body: Body) -> Key {
        Key { goal: self.waiting.goal, foot, open: self.found.open, body, track: None }
    }

    pub fn edge(&self, rule: Rule) -> Edge {
        Edge::binary(rule, self.caller, self.result)
    }
}
