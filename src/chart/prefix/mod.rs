//! Connects a prefix into partial derivations.
//!
//! The search starts from the last token and climbs to the top through the callers of each goal,
//! by the same rules as parsing, but taking for granted what has not been heard. It goes best
//! first, guided by [estimates](estimates). A prefix is dead when it cannot reach the top.

pub mod estimates;
mod live;
pub mod open;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use self::estimates::promise_of;
use self::open::adjoin_futures;
use super::agenda::{Agenda, mend_costs};
use super::budget::Task;
use super::deduction::{Deduction, Phase};
use super::goals::{GoalId, Target};
use super::item::{Body, ItemId};
use super::rules::process;
use super::rules::scan::scan;
use super::token::Token;
use super::{Chart, Mark, Workspace};
use crate::ids::Id;
use crate::score::{FUTURE, Guide, PREDICTED};
use crate::tables::{COST_UNIT, Cost};

/// A guided search looks no further than this past the best derivation.
const GUIDED_MARGIN: Cost = 4 * COST_UNIT;

/// And it takes the shortest way after this many steps. By then the likely ones have all failed.
const GUIDED_PATIENCE: usize = 5000;

/// The derivations that are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Any one, as a sign of life. It is not to be read.
    Life,
    /// About this many of the best.
    Best(usize),
    /// Those that cost at most this much more than the best.
    Within { margin: Cost, most: usize },
}

impl Aim {
    pub fn best(count: usize) -> Self {
        if count == 0 { Self::Life } else { Self::Best(count) }
    }
}

/// What came of connecting a prefix.
#[derive(Clone, Copy)]
pub(crate) struct Connection {
    /// The root of the partial derivations that were found.
    pub root: Option<ItemId>,
    /// No limit stood in the way of finding the best.
    pub exact: bool,
}

/// What a search keeps beside its agenda.
pub struct Search<'a> {
    pub aim: Aim,
    /// With one, the likeliest derivation is the best, rather than that with the fewest predicted nodes.
    pub guide: Option<&'a Guide<'a>>,
    /// It has used half of its work or all its patience, and any derivation will do.
    pub is_hurried: bool,
    /// The index of the first item that it made.
    pub first_item: usize,
    /// The goals whose results are assumed, by target and by whether they share on the right.
    pub assumed: FxHashMap<(Target, bool), GoalId>,
}

/// What a search does next.
#[derive(Clone, Copy)]
enum Step {
    Process(ItemId),
    AdjoinFutures(ItemId),
}

impl Chart {
    /// Connects the first `len` tokens, of which there is at least one, into partial derivations.
    /// Their forest lasts as long as `read` runs.
    pub fn connect<R>(
        &mut self,
        workspace: &mut Workspace,
        len: usize,
        aim: Aim,
        guide: Option<&Guide<'_>>,
        read: impl FnOnce(&Self, Connection) -> R,
    ) -> R {
        let (token, task) =
            (self.tokens[len - 1].clone(), Task::Search { row_work: self.rows[len].work });
        self.search(workspace, len, task, (aim, guide), |cx, start| {
            let mut found = climb(cx, &token, aim);
            if aim != Aim::Life {
                mend_costs(cx, start.items);
            }
            found.exact &= cx.chart.rows[len - 1].exact;
            read(cx.chart, found)
        })
    }

    /// Whether the prefix would be alive after one more token. With an `allowance` of work the try
    /// is only for a suggestion: it draws on that, and gives up early.
    pub fn try_token(
        &mut self,
        workspace: &mut Workspace,
        token: &Token,
        allowance: Option<&mut usize>,
    ) -> bool {
        self.prepare_for(workspace, Some(&token.word), None);
        self.predict_row(workspace, None);
        let task = allowance
            .as_ref()
            .map_or(Task::Search { row_work: 0 }, |left| Task::Suggestion { left: **left });
        workspace.steering.trying = Some(self.len() as u32);
        let (is_alive, work) =
            self.search(workspace, self.len() + 1, task, (Aim::Life, None), |cx, start| {
                (reaches_top(cx, token, start), cx.work())
            });
        workspace.steering.trying = None;
        allowance.into_iter().for_each(|left| *left = left.saturating_sub(work));
        is_alive
    }

    /// Runs a search that ends after `len` tokens, and drops the items that it made.
    fn search<R>(
        &mut self,
        workspace: &mut Workspace,
        len: usize,
        task: Task,
        (aim, guide): (Aim, Option<&Guide<'_>>),
        run: impl FnOnce(&mut Deduction<'_>, Mark) -> R,
    ) -> R {
        let (start, tables) = (self.mark(), workspace.cache.tables.clone());
        let search = Search {
            aim,
            guide,
            is_hurried: false,
            first_item: start.items,
            assumed: FxHashMap::default(),
        };
        let result = run(
            &mut Deduction::new(&tables, workspace, self, len, Phase::Search(search), task),
            start,
        );
        self.rewind(start);
        result
    }
}

fn climb(cx: &mut Deduction<'_>, token: &Token, aim: Aim) -> Connection {
    scan_open(cx, token);
    let mut found: Option<(ItemId, Cost)> = None;
    let mut is_best = false;
    while let Some((promise, step)) = next_step(cx) {
        if let Step::Process(id) = step
            && cx.chart.items[id].key.body == Body::Accept
        {
            found = Some((id, promise));
            // A guide only estimates which is the likeliest, so no limit stands in the way of that.
            is_best =
                aim == Aim::Life || !cx.is_hurried() || cx.work() <= cx.budget.allowance() / 2;
        }
        let is_done = |(root, best): (ItemId, Cost)| match aim {
            _ if cx.is_hurried() => true,
            Aim::Life => true,
            Aim::Best(wanted) => {
                promise / PREDICTED > best / PREDICTED
                    || (cx.guide().is_some() && promise > best + GUIDED_MARGIN)
                    || cx.chart.edges(root).nth(wanted.saturating_sub(1)).is_some()
            }
            Aim::Within { margin, .. } => promise > best + margin,
        };
        if found.is_some_and(is_done) {
            break;
        }
        take_step(cx, step);
    }
    Connection {
        root: found.map(|found| found.0),
        exact: if found.is_some() { is_best } else { cx.budget.exact },
    }
}

/// Whether the prefix is alive with this token. What the search learns serves the next try.
fn reaches_top(cx: &mut Deduction<'_>, token: &Token, start: Mark) -> bool {
    scan_open(cx, token);
    let mut alive = None;
    while alive.is_none()
        && let Some((_, step)) = next_step(cx)
    {
        let Step::Process(id) = step else {
            take_step(cx, step);
            continue;
        };
        let key = &cx.chart.items[id].key;
        match cx.chart.verdicts.get(key).copied().or((key.body == Body::Accept).then_some(true)) {
            Some(verdict) => alive = verdict.then_some(id),
            None => process(cx, id),
        }
    }
    let is_new = |item: &ItemId| item.index() >= start.items;
    let judged: Vec<ItemId> = match alive {
        Some(top) => std::iter::successors(Some(top), |&item| {
            cx.chart.edges(item).next()?.items.into_iter().flatten().find(is_new)
        })
        .collect(),
        None => cx.chart.items.ids_from(start.items).filter(|_| cx.budget.exact).collect(),
    };
    let keys = judged.into_iter().map(|item| cx.chart.items[item].key);
    let lasting = keys.filter(|key| key.goal.index() < start.goals);
    cx.chart.verdicts.extend(lasting.map(|key| (key, alive.is_some())));
    alive.is_some()
}

/// Starts from the last token and, if that may be passed over, from those before it.
fn scan_open(cx: &mut Deduction<'_>, token: &Token) {
    scan(cx, cx.now - 1, token, true);
    if token.word.ignorable {
        for index in cx.chart.origins(cx.now - 1).filter_map(|origin| origin.checked_sub(1)) {
            scan(cx, index, &cx.chart.tokens[index as usize].clone(), true);
        }
    }
}

/// The most promising step, with its promise, while the budget lasts.
fn next_step(cx: &mut Deduction<'_>) -> Option<(Cost, Step)> {
    let patience = if cx.guide().is_some() { GUIDED_PATIENCE } else { usize::MAX };
    if !cx.is_hurried() && cx.work() > patience.min(cx.budget.allowance() / 2) {
        hurry(cx);
    }
    loop {
        let Agenda { wide, futures, .. } = &mut cx.chart.agenda;
        let is_future = futures.peek() > wide.peek();
        let (Reverse(promise), id) = if is_future { futures.pop() } else { wide.pop() }?;
        if (is_future || !cx.chart.items[id].processed) && cx.may_take(id) {
            cx.chart.items[id].processed = true;
            let step = if is_future { Step::AdjoinFutures } else { Step::Process };
            return Some((promise, step(id)));
        }
    }
}

fn take_step(cx: &mut Deduction<'_>, step: Step) {
    match step {
        Step::Process(id) => process(cx, id),
        Step::AdjoinFutures(id) => adjoin_futures(cx, id),
    }
}

/// Gives up on the best partial derivation, and makes for the top by the shortest way.
fn hurry(cx: &mut Deduction<'_>) {
    if let Phase::Search(search) = &mut cx.phase {
        search.is_hurried = true;
    }
    let Agenda { wide, futures, .. } = &mut cx.chart.agenda;
    let [wide, futures] =
        [(std::mem::take(wide), 0), (std::mem::take(futures), FUTURE)].map(|(queue, delay)| {
            let again = |(_, id)| (Reverse(promise_of(cx, &cx.chart.items[id].key, 0) + delay), id);
            queue.into_iter().map(again).collect()
        });
    (cx.chart.agenda.wide, cx.chart.agenda.futures) = (wide, futures);
}
