//! The rules that read a token.

use std::ops::Range;

use crate::chart::conjoin::scan_opener;
use crate::chart::conjoin::share::may_ground;
use crate::chart::conjoin::state::Sharing;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Anchor, Edge, Rule};
use crate::chart::goals::{GoalId, Target};
use crate::chart::guided::admitted;
use crate::chart::item::{Body, Home, Key, Phrase};
use crate::chart::token::{Anchoring, Token, Word};
use crate::features::Features;
use crate::tables::Cost;

/// Scan (Schabes and Shieber 6.1, Scanner): every way to read the token at `index`.
///
/// ```text
///      ?w@j
/// -------------  w is a fixed word or a co-anchor, and token j matches it
/// [w •, j, j+1]
/// ```
///
/// Open items also take forms of several tokens that are not finished.
pub fn scan(cx: &mut Deduction<'_>, index: u32, token: &Token, open: bool) {
    for origin in cx.chart.origins(index) {
        scan_heads(cx, &token.word, origin, index..index + 1, false, open);
        for &(part, action) in &token.word.leaves {
            if let Some(goal) = cx.chart.goal_at(origin, Target::Part { part, foot_first: false }) {
                cx.add(Key::new(goal, open, Body::Leaf(action)), Edge::leaf(Rule::Word(index)));
            }
        }
        scan_opener(cx, &token.word, origin, index, open);
    }
    for stretch in token.stretches.iter().filter(|stretch| stretch.finished || open) {
        for origin in cx.chart.origins(stretch.start) {
            scan_heads(
                cx,
                &stretch.word,
                origin,
                stretch.start..index + 1,
                !stretch.finished,
                open,
            );
        }
    }
}

/// Scan a head (Schabes and Shieber 6.1, Scanner). A tree enters the chart here.
///
/// ```text
///        ?A@i
/// ------------------  the tokens i..j are w, which heads a tree at corner A
/// [A -> w • β, i, j]
/// ```
fn scan_heads(
    cx: &mut Deduction<'_>,
    word: &Word,
    origin: u32,
    tokens: Range<u32>,
    unfinished: bool,
    open: bool,
) {
    for anchoring in admitted(word, cx.row_guide(), tokens.start as usize..tokens.end as usize) {
        let Anchoring { plan, lexeme, cost, ref selections, ref features } = *anchoring;
        let anchor = Anchor { plan, start: tokens.start, end: tokens.end, lexeme, unfinished };
        for &corner in &cx.tables.plans[plan].corners {
            if let Some(goal) = cx.chart.goal_at(origin, Target::Corner(corner))
                && (!cx.tables.plans[plan].grounded || may_ground(cx, goal, plan, open))
                && let Some(features) =
                    *features.get_or_init(|| cx.cache.anchored(plan, selections))
            {
                start_tree(cx, goal, anchor, features, cost, open);
            }
        }
    }
}

pub fn start_tree(
    cx: &mut Deduction<'_>,
    goal: GoalId,
    anchor: Anchor,
    features: Features,
    cost: Cost,
    open: bool,
) {
    let plan = &cx.tables.plans[anchor.plan];
    let level = &plan.levels[0];
    let home = Home::Head { supertree: level.supertree, features };
    let phrase = Phrase {
        sharing: Sharing { grounded: plan.grounded, ..Sharing::default() },
        ..Phrase::new(home, level.rights, cx.empty_stack(level.supertree))
    };
    let rule = Rule::Anchor(cx.chart.anchors.push(anchor));
    cx.add(Key::new(goal, open, Body::Phrase(phrase)), Edge::leaf(rule).costing(cost));
}
