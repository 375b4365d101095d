//! Goals: how items call for them, get their results, and pass on what they know of their context.

use super::beam::ranked_callers;
use super::conjoin::lists::is_bare_category;
use super::conjoin::share::{coordination_around, is_grounded_in_vain, may_hand_up};
use super::conjoin::state::{Around, Pending, Stage};
use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::item::{Body, Foot, ItemId, Key, Phrase};
use super::prefix::estimates::outside_through;
use super::rules::combine;
use super::rules::predict::predict;
use crate::ids::{Id, id_type};
use crate::tables::{Beginnings, CornerId, Cost, PartId, PartList, Stacking, SupertreeId};

id_type!(GoalId);
id_type!(LinkId);

/// Results under this many goals that no word can follow wait for the end of the utterance.
const LONG_TAIL: u8 = 8;

/// Above every real cost, with room to add one to it.
const UNREACHED: Cost = Cost::MAX / 4;

/// Passing over this many callers counts as one step.
const SKIPS_PER_STEP: usize = 16;

/// What a goal asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// A whole utterance.
    Top,
    /// A node on the head path of any tree that begins as the corner says.
    Corner(CornerId),
    /// A word, a foot, or a subtree off the head path. With `foot_first`, no word precedes its foot.
    Part { part: PartId, foot_first: bool },
}

impl Target {
    pub fn is_in(self, set: &Beginnings) -> bool {
        match self {
            Self::Top => true,
            Self::Corner(corner) => set.has_corner(corner),
            Self::Part { part, .. } => set.has_part(part),
        }
    }

    pub fn corner(self) -> Option<CornerId> {
        if let Self::Corner(corner) = self { Some(corner) } else { None }
    }
}

/// A prediction: a target at a position, with the items that wait for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    pub target: Target,
    pub start: u32,
    pub callers: Option<LinkId>,
    /// Results that cover no word, kept for callers that come later.
    pub empty_results: Option<LinkId>,
    /// The cost of the best way from the start of the utterance to here.
    pub outside: Cost,
    /// The same, with the least that a partial derivation would pay for what it has not heard: for
    /// a result whose foot has no span, and for any.
    pub outside_open: [Cost; 2],
    /// No word may come before the foot.
    pub foot_first: bool,
    /// Its results may be listed with nothing between them.
    pub goes_bare: bool,
    pub around: Around,
    /// Its depth in a right recursion that no word can follow, up to [`LONG_TAIL`]. 0 outside one.
    pub tail: u8,
}

/// A cell in a goal's list of callers, or of results.
#[derive(Clone, Copy)]
pub(crate) struct Waiter {
    pub item: ItemId,
    pub next: Option<LinkId>,
    pub need: Need,
}

/// A cheap filter, checked before a rule is tried on a caller and a result.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Any,
    /// It leaves nothing pending, or is stranded.
    Whole,
    /// It hands up a pending part, without which its grounded caller is of no use.
    Raising,
    /// It is a conjunct with this supertree, that leaves these parts pending.
    Like(SupertreeId, Option<PartList>),
}

/// Makes `caller` wait for a target that starts here, predicting it if it is new.
pub fn call(cx: &mut Deduction<'_>, target: Target, caller: ItemId) {
    if cx.postpones_calls() && !target.is_in(&cx.tables.starters.wordless) {
        return cx.chart.rows[cx.now as usize].calls.push((target, caller));
    } else if !can_begin(cx, target) {
        return;
    }
    let goal = cx.chart.goal_at(cx.now, target).unwrap_or_else(|| {
        let goal = new_goal(cx, target);
        cx.chart.register(goal);
        predict(cx, goal, target);
        goal
    });
    wait_for(cx, goal, caller);
}

/// Whether the next token, if it is known, leaves a goal any chance of a result.
pub fn can_begin(cx: &Deduction<'_>, target: Target) -> bool {
    cx.beginnings().is_none_or(|beginnings| {
        target.is_in(beginnings) || target.is_in(&cx.tables.starters.wordless)
    })
}

pub fn new_goal(cx: &mut Deduction<'_>, target: Target) -> GoalId {
    let outside = if target == Target::Top { 0 } else { UNREACHED };
    let foot_first = match target {
        Target::Corner(corner) => cx.tables.shapes.corners[corner].foot_first,
        Target::Part { foot_first, .. } => foot_first,
        Target::Top => false,
    };
    let goes_bare = cx.chart.may_go_bare(cx.now)
        && cx.category_of(target).is_some_and(|category| is_bare_category(cx, category));
    cx.chart.goals.push(Goal {
        target,
        start: cx.now,
        callers: None,
        empty_results: None,
        outside,
        outside_open: [outside; 2],
        foot_first,
        goes_bare,
        around: Around {
            pending: if goes_bare { Pending::Any } else { Pending::Never },
            ..Around::default()
        },
        tail: if target == Target::Top { 1 } else { LONG_TAIL },
    })
}

/// Adds a caller to a goal that starts here, and gives it the results so far.
pub fn wait_for(cx: &mut Deduction<'_>, goal: GoalId, caller: ItemId) {
    let Goal { target, callers, empty_results: mut next, .. } = cx.chart.goals[goal];
    debug_assert_eq!(cx.chart.goals[goal].start, cx.now, "only a goal of this row takes callers");
    let waiter = Waiter { item: caller, next: callers, need: need_of(cx, caller, target) };
    cx.chart.goals[goal].callers = Some(cx.chart.links.push(waiter));
    while let Some(result) = next.map(|link| cx.chart.links[link]) {
        combine(cx, caller, result.item);
        next = result.next;
    }
}

/// Adds an item that has heard nothing yet.
pub fn add_prediction(cx: &mut Deduction<'_>, goal: GoalId, body: Body) {
    cx.add(Key::new(goal, false, body), Edge::leaf(Rule::Predict));
}

/// Gives a result to the callers of its goal.
pub fn deliver(cx: &mut Deduction<'_>, result: ItemId, key: Key) {
    let Goal { start, tail, empty_results, callers: mut next, .. } = cx.chart.goals[key.goal];
    // As Leo's optimisation does, this keeps right recursion from costing its depth at every token.
    if cx.skips_tails() && tail == LONG_TAIL && start < cx.now && !key.open {
        cx.chart.rows[cx.now as usize].lacks_tail = true;
        return;
    }
    if start == cx.now {
        let link = Waiter { item: result, next: empty_results, need: Need::Any };
        cx.chart.goals[key.goal].empty_results = Some(cx.chart.links.push(link));
    }
    let phrase = if let Body::Phrase(phrase) = key.body { Some(phrase) } else { None };
    let head = phrase.and_then(|phrase| Some((phrase.head()?.0, phrase.sharing.pending)));
    let is_whole = key.open
        || head.is_none_or(|(_, pending)| pending.is_none())
        || phrase.is_some_and(|phrase| may_hand_up(cx, key, &phrase));
    let mut skipped = 0;
    let mut offer = |cx: &mut Deduction<'_>, caller: Waiter| {
        let fits = match caller.need {
            Need::Any => true,
            Need::Whole => is_whole,
            Need::Raising => is_whole && !key.open && head.is_none_or(|head| head.1.is_some()),
            Need::Like(supertree, pending) => {
                head.is_none_or(|head| head.0 == supertree && (key.open || head.1 == pending))
            }
        };
        if fits { combine(cx, caller.item, result) } else { skipped += 1 }
    };
    if let Some(width) = cx.width().filter(|_| start < cx.now) {
        let ranked = ranked_callers(cx, key.goal);
        ranked.iter().take_while(|it| it.0 <= width).for_each(|it| offer(cx, it.1));
    } else {
        while let Some(caller) = next.map(|link| cx.chart.links[link]) {
            next = caller.next;
            offer(cx, caller);
        }
    }
    cx.budget.steps += skipped / SKIPS_PER_STEP;
}

/// Gives the goals from `first` on their outside costs and what else their callers know.
pub fn pass_context_down(cx: &mut Deduction<'_>, first: usize) {
    let goals = &cx.chart.goals;
    // Callers within the row form cycles. Each is visited again if its own goal has changed since,
    // so `news` holds the time of every goal's last change.
    let mut news = vec![0; goals.len() - first];
    let (mut within_row, mut time) = (Vec::with_capacity(2 * goals.len() - 2 * first), 0);
    for goal in goals.ids_from(first) {
        let mut next = cx.chart.goals[goal].callers;
        while let Some(caller) = next.map(|link| cx.chart.links[link]) {
            time += 1;
            if inherit(cx, goal, caller.item) {
                news[goal.index() - first] = time;
            }
            let above = cx.chart.items[caller.item].key.goal.index().checked_sub(first);
            within_row.extend(above.map(|above| (goal, caller.item, above, time)));
            next = caller.next;
        }
    }
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (goal, caller, above, passed) in &mut within_row {
            if news[*above] >= *passed {
                time += 1;
                *passed = time;
                if inherit(cx, *goal, *caller) {
                    (news[goal.index() - first], is_settled) = (time, false);
                }
            }
        }
    }
}

/// Passes on to a goal what one caller knows of its context. Says if the goal changed.
pub fn inherit(cx: &mut Deduction<'_>, id: GoalId, caller: ItemId) -> bool {
    let (key, cost) = (&cx.chart.items[caller].key, cx.chart.items[caller].cost);
    let (above, goal) = (&cx.chart.goals[key.goal], &cx.chart.goals[id]);

    let is_followed = match key.body {
        Body::Top(_) => false,
        Body::BeforeHead(corner, _) => cx.tables.shapes.corners[corner].followed,
        Body::Phrase(Phrase { todo: Some(todo), stack, .. }) => {
            cx.cache.parts.split(todo).1.is_some() || stack.constraint != Stacking::null()
        }
        _ => true,
    };
    let open = outside_through(cx, key);
    let new = Goal {
        tail: if is_followed || above.tail == 0 { 0 } else { goal.tail.min(above.tail + 1) },
        outside: goal.outside.min(above.outside + cost),
        outside_open: [0, 1].map(|at| goal.outside_open[at].min(open[at] + cost)),
        around: goal.around.or(coordination_around(cx, key, goal.target)),
        ..*goal
    };
    let is_news = new != *goal;
    cx.chart.goals[id] = new;
    is_news
}

fn need_of(cx: &Deduction<'_>, caller: ItemId, target: Target) -> Need {
    let key = &cx.chart.items[caller].key;
    let join = match key.body {
        Body::BeforeHead(..) | Body::Adjoining { .. } => return Need::Any,
        Body::Join(join) => &cx.cache.joins[join],
        Body::Phrase(phrase @ Phrase { todo: Some(todo), .. })
            if is_grounded_in_vain(
                cx,
                *key,
                &Phrase { todo: cx.cache.parts.split(todo).1, ..phrase },
            ) =>
        {
            return Need::Raising;
        }
        _ => return Need::Whole,
    };
    let first = join.whole.and_then(|whole| Some((whole.head()?.0, whole.sharing.pending)));
    match (join.stage, first) {
        (Stage::Remnants { .. }, _) => Need::Whole,
        (Stage::Conjunct, Some((supertree, pending)))
            if join.held.is_none()
                && !matches!(key.foot, Foot::Span(..))
                && target == cx.chart.goals[key.goal].target =>
        {
            Need::Like(supertree, pending)
        }
        _ => Need::Any,
    }
}
