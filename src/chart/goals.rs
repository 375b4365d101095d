//! Goals: how items call for them, get their results, and pass on what they know of their context.

use super::item::{
    Body, Edge, Foot, Goal, GoalId, ItemId, Key, Need, Pending, Phrase, Rule, Stage, Target, Waiter,
};
use super::run::Run;
use crate::ids::Id;
use crate::tables::{Cost, Stacking};

/// Results under this many goals that no word can follow wait for the end of the utterance.
const LONG_TAIL: u8 = 8;

/// Above every real cost, with room to add one to it.
const UNREACHED: Cost = Cost::MAX / 4;

/// Passing over this many callers counts as one step.
const SKIPS_PER_STEP: usize = 16;

impl Run<'_> {
    /// Makes `caller` wait for a target that starts here, predicting it if it is new.
    pub fn call(&mut self, target: Target, caller: ItemId) {
        if self.postponing && !target.is_in(&self.tables.starters.wordless) {
            return self.chart.rows[self.now as usize].calls.push((target, caller));
        } else if !self.can_begin(target) {
            return;
        }
        let goal = self.chart.goal_at(self.now, target).unwrap_or_else(|| {
            let goal = self.new_goal(target);
            self.chart.register(goal);
            self.predict(goal, target);
            goal
        });
        self.wait_for(goal, caller);
    }

    /// Whether the next token, if it is known, leaves a goal any chance of a result.
    pub fn can_begin(&self, target: Target) -> bool {
        self.beginnings.is_none_or(|beginnings| {
            target.is_in(beginnings) || target.is_in(&self.tables.starters.wordless)
        })
    }

    pub fn new_goal(&mut self, target: Target) -> GoalId {
        let outside = if target == Target::Top { 0 } else { UNREACHED };
        let foot_first = match target {
            Target::Corner(corner) => self.tables.shapes.corners[corner].foot_first,
            Target::Part { foot_first, .. } => foot_first,
            Target::Top => false,
        };
        let goes_bare = self.chart.bare_lists
            && self.category_of(target).is_some_and(|category| self.is_bare_category(category));
        self.chart.goals.push(Goal {
            target,
            start: self.now,
            callers: None,
            empty_results: None,
            outside,
            outside_open: [outside; 2],
            foot_first,
            goes_bare,
            in_conjunct: false,
            sharing: false,
            pending: if goes_bare { Pending::Any } else { Pending::Never },
            tail: if target == Target::Top { 1 } else { LONG_TAIL },
        })
    }

    /// Adds a caller to a goal that starts here, and gives it the results so far.
    pub fn wait_for(&mut self, goal: GoalId, caller: ItemId) {
        let Goal { target, callers, empty_results: mut next, .. } = self.chart.goals[goal];
        let waiter = Waiter { item: caller, next: callers, need: self.need(caller, target) };
        self.chart.goals[goal].callers = Some(self.chart.links.push(waiter));
        while let Some(result) = next.map(|link| self.chart.links[link]) {
            self.combine(caller, result.item);
            next = result.next;
        }
    }

    /// Adds an item that has heard nothing yet.
    pub fn add_prediction(&mut self, goal: GoalId, body: Body) {
        self.add(Key::new(goal, false, body), Edge::leaf(Rule::Predict));
    }

    /// Gives a result to the callers of its goal.
    pub fn deliver(&mut self, result: ItemId, key: Key) {
        let Goal { start, tail, empty_results, callers: mut next, .. } = self.chart.goals[key.goal];
        // As Leo's optimisation does, this keeps right recursion from costing its depth at every token.
        if self.skips_tails && tail == LONG_TAIL && start < self.now && !key.open {
            self.chart.rows[self.now as usize].lacks_tail = true;
            return;
        }
        if start == self.now {
            let link = Waiter { item: result, next: empty_results, need: Need::Any };
            self.chart.goals[key.goal].empty_results = Some(self.chart.links.push(link));
        }
        let phrase = if let Body::Phrase(phrase) = key.body { Some(phrase) } else { None };
        let head = phrase.and_then(|phrase| Some((phrase.head()?.0, phrase.pending)));
        let is_whole = key.open
            || head.is_none_or(|(_, pending)| pending.is_none())
            || phrase.is_some_and(|phrase| self.is_stranded(key, &phrase));
        let mut skipped = 0;
        while let Some(caller) = next.map(|link| self.chart.links[link]) {
            next = caller.next;
            let fits = match caller.need {
                Need::Any => true,
                Need::Whole => is_whole,
                Need::Like(supertree, pending) => {
                    head.is_none_or(|head| head.0 == supertree && (key.open || head.1 == pending))
                }
            };
            if fits { self.combine(caller.item, result) } else { skipped += 1 }
        }
        self.steps += skipped / SKIPS_PER_STEP;
    }

    /// Whether some coordination could fill what a phrase of this goal leaves pending here.
    pub fn may_leave_pending(&self, goal: GoalId) -> bool {
        let goal = &self.chart.goals[goal];
        !self.conjunctions.is_empty()
            || goal.pending == Pending::Any
            || (goal.pending == Pending::Stranded && goal.start + 1 == self.now)
    }

    /// Lets each new goal learn from its callers, and again whenever one of those learns more.
    pub fn settle_goals(&mut self, first: usize) {
        let goals = &self.chart.goals;
        // The time of each goal's last news, and of what each caller in this row last passed on.
        let mut news = vec![0; goals.len() - first];
        let (mut within_row, mut time) = (Vec::with_capacity(2 * goals.len() - 2 * first), 0);
        for goal in goals.ids_from(first) {
            let mut next = self.chart.goals[goal].callers;
            while let Some(caller) = next.map(|link| self.chart.links[link]) {
                time += 1;
                if self.inherit(goal, caller.item) {
                    news[goal.index() - first] = time;
                }
                let above = self.chart.items[caller.item].key.goal.index().checked_sub(first);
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
                    if self.inherit(*goal, *caller) {
                        (news[goal.index() - first], is_settled) = (time, false);
                    }
                }
            }
        }
    }

    /// Passes on to a goal what one caller knows of its context. Says if that was news.
    pub fn inherit(&mut self, id: GoalId, caller: ItemId) -> bool {
        let (key, cost) = (&self.chart.items[caller].key, self.chart.items[caller].cost);
        let (above, goal) = (&self.chart.goals[key.goal], &self.chart.goals[id]);
        let (in_conjunct, sharing, pending) = self.coordination_around(key, goal.target);
        let is_followed = match key.body {
            Body::Top(_) => false,
            Body::BeforeHead(corner, _) => self.tables.shapes.corners[corner].followed,
            Body::Phrase(Phrase { todo: Some(todo), stack, .. }) => {
                self.memory.parts.split(todo).1.is_some() || stack.constraint != Stacking::null()
            }
            _ => true,
        };
        let open = self.outside_through(key);
        let new = Goal {
            tail: if is_followed || above.tail == 0 { 0 } else { goal.tail.min(above.tail + 1) },
            outside: goal.outside.min(above.outside + cost),
            outside_open: [0, 1].map(|at| goal.outside_open[at].min(open[at] + cost)),
            in_conjunct: goal.in_conjunct | in_conjunct,
            sharing: goal.sharing | sharing,
            pending: goal.pending.max(pending),
            ..*goal
        };
        let is_news = new != *goal;
        self.chart.goals[id] = new;
        is_news
    }

    /// What a caller gives as [`Goal::in_conjunct`], [`Goal::sharing`] and [`Goal::pending`].
    pub fn coordination_around(&self, caller: &Key, target: Target) -> (bool, bool, Pending) {
        let above = &self.chart.goals[caller.goal];
        match caller.body {
            Body::Join(join) => {
                let join = &self.memory.joins[join];
                let sharing = join.whole.is_some_and(|whole| whole.pending.is_some());
                let pending = if sharing { Pending::Any } else { Pending::Never };
                (join.stage == Stage::Conjunct, sharing, pending)
            }
            Body::BeforeHead(..) | Body::Adjoining { .. } => {
                (above.in_conjunct, above.sharing, above.pending)
            }
            Body::Phrase(_) if matches!(target, Target::Part { .. }) => {
                (false, above.sharing, above.pending)
            }
            Body::Phrase(_) if !self.tables.grammar.coordination.stranding.is_empty() => {
                (false, false, above.pending.min(Pending::Stranded))
            }
            _ => (false, false, Pending::Never),
        }
    }

    fn need(&self, caller: ItemId, target: Target) -> Need {
        let key = &self.chart.items[caller].key;
        let join = match key.body {
            Body::BeforeHead(..) | Body::Adjoining { .. } => return Need::Any,
            Body::Join(join) => &self.memory.joins[join],
            _ => return Need::Whole,
        };
        let first = join.whole.and_then(|whole| Some((whole.head()?.0, whole.pending)));
        match (join.stage, first) {
            (Stage::Remnants { .. }, _) => Need::Whole,
            (Stage::Conjunct, Some((supertree, pending)))
                if join.held.is_none()
                    && !matches!(key.foot, Foot::Span(..))
                    && target == self.chart.goals[key.goal].target =>
            {
                Need::Like(supertree, pending)
            }
            _ => Need::Any,
        }
    }
}
