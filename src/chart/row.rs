//! Building a row, in two steps: what its token completes, and what it predicts for the next.
//!
//! Both may depend on the next token, but only to save work. Conjoin starts at the conjunction, so
//! a row is built anew if one follows it, and predictions are made only for the word that follows.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::agenda::mend_costs;
use super::beam::{Ranked, WIDEST};
use super::budget::Task;
use super::conjoin::anchor_last::conjoin_anchor_last;
use super::conjoin::gapping::begin_gapping;
use super::conjoin::lists::{may_conjoin_here, resume_list};
use super::conjoin::marks::Marks;
use super::deduction::{Deduction, Phase};
use super::edge::Edge;
use super::goals::{Goal, GoalId, Target, call, pass_context_down};
use super::item::{Item, ItemId};
use super::recover::{Standing, begin_cover, end_cover, is_hopeless};
use super::rules::predict::predict_start;
use super::rules::process;
use super::rules::scan::scan;
use super::token::{Token, Word};
use super::{Chart, Kind, Mark, Workspace};
use crate::grammar::Symbol;
use crate::ids::Id;
use crate::score::{Guide, Purpose};
use crate::tables::Beginnings;

/// Room for a usual command, which a chart keeps between utterances.
const KEPT_ITEMS: usize = 512;

/// A narrow row leaves room for this many more like it.
const ROWS_AHEAD: usize = 256;

/// Words that may begin a conjunction.
type Conjunctions = SmallVec<[Symbol; 2]>;

#[derive(Default)]
pub(super) struct Row {
    pub start: Mark,
    /// By [the target's number](Chart::number_of), once it has any.
    goals: Vec<Option<GoalId>>,
    /// Calls that wait for the next token.
    pub calls: Vec<(Target, ItemId)>,
    /// Conjuncts and coordinations that the next token may go on from, with nothing between.
    pub listable: Vec<ItemId>,
    /// Results that end here and lie under the foot of a tree that wraps them, sorted.
    pub wrapped: Vec<(GoalId, ItemId)>,
    pub accept: Option<ItemId>,
    /// In the recovery chart, the phrases that end here and could stand alone.
    pub pieces: Vec<Standing>,
    /// What it took to derive its results.
    pub work: usize,
    /// Neither this row nor an earlier one was cut short.
    pub exact: bool,
    /// It is narrow: it or an earlier row outgrew the budget, so it was built with a beam this wide.
    width: Option<usize>,
    /// It is the first narrow row, and had little of the budget left.
    is_second_try: bool,
    /// The callers of its goals, as far as narrow rows have asked for them.
    pub ranked: FxHashMap<GoalId, Ranked>,
    /// It left out results that only the end of the utterance could use.
    pub lacks_tail: bool,
    /// It was built knowing that these follow.
    conjunctions: Conjunctions,
    predicted: Option<Predicted>,
}

/// What it takes to undo a row's predictions.
struct Predicted {
    before: Mark,
    goals: Vec<Goal>,
    /// They serve any token.
    all: bool,
}

impl Chart {
    /// Adds those of `tokens` that the chart lacks. A `guide` is for the recovery chart or a pruned one.
    pub fn extend(
        &mut self,
        workspace: &mut Workspace,
        tokens: &[Token],
        guide: Option<&Guide<'_>>,
    ) {
        self.is_pruned = guide.is_some_and(|it| matches!(it.purpose, Purpose::Prune { .. }));
        while let Some(token) = tokens.get(self.len()) {
            let next = tokens.get(self.len() + 1).map(|next| &*next.word);
            let ahead = conjunctions_at(self.len() + 1, next, guide);
            self.push(workspace, token.clone(), ahead, guide);
        }
    }

    /// The conjunctions that are known to be `ahead` spare the row a second building.
    fn push(
        &mut self,
        workspace: &mut Workspace,
        token: Token,
        ahead: Conjunctions,
        guide: Option<&Guide<'_>>,
    ) {
        self.prepare_for(workspace, Some(&token.word), guide);
        // Surprisal compares the token with all that could have come.
        let filters = workspace.cache.scorer.trees().is_none() || self.kind == Kind::Recovery;
        let beginnings = token
            .beginnings(&workspace.cache.tables, self.kind, self.len() as u32, guide)
            .filter(|_| filters);
        self.predict_row(workspace, beginnings.as_deref());
        self.tokens.push(token);
        self.add_row(workspace, ahead, false, guide);
    }

    /// Keeps the first `len` tokens.
    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        if len == 0 {
            // They may name coordinations of an utterance that is over.
            self.verdicts.clear();
        }
        self.drop_rows_from(len + 1);
    }

    /// Lets lists go without separators before the token at `index`, and drops the rows that this changes.
    pub fn go_bare_until(&mut self, workspace: &mut Workspace, index: usize) {
        let old = std::mem::replace(&mut self.bare_until, index);
        if old != index {
            let changed = old.min(index);
            self.tokens.truncate(changed.saturating_sub(1));
            self.drop_rows_from(changed);
            if changed == 0 {
                self.add_row(workspace, Conjunctions::new(), false, None);
            }
        }
    }

    /// Whether conjuncts may meet at this position with nothing between them.
    pub(super) fn may_go_bare(&self, position: u32) -> bool {
        (position as usize) < self.bare_until
    }

    /// Gives back the room that a large utterance took, for other streams to use.
    pub fn shrink(&mut self) {
        self.items.shrink_to(KEPT_ITEMS);
        self.edges.shrink_to(KEPT_ITEMS);
        self.links.shrink_to(KEPT_ITEMS);
        self.goals.shrink_to(KEPT_ITEMS);
    }

    /// Makes the last row that of a whole utterance, before its results are read.
    pub fn close_row(&mut self, workspace: &mut Workspace, guide: Option<&Guide<'_>>) {
        self.verdicts.clear();
        self.prepare_for(workspace, None, guide);
    }

    /// Builds again the rows that `next`, or else the end, would be scanned from, where they need it.
    pub(super) fn prepare_for(
        &mut self,
        workspace: &mut Workspace,
        next: Option<&Word>,
        guide: Option<&Guide<'_>>,
    ) {
        let mut ahead = conjunctions_at(self.len(), next, guide);
        let mut wanted: SmallVec<[Conjunctions; 1]> = SmallVec::new();
        let mut stale = None;
        for index in self.origins(self.len() as u32).map(|row| row as usize).filter(|&row| row > 0)
        {
            if let Some(skipped) = self.tokens.get(index) {
                // If this token is passed over, the conjunction after it comes next, unless the
                // token is a separator and so part of that conjunction.
                let separators = &workspace.cache.tables.grammar.coordination.separators;
                ahead.retain(|word| {
                    !skipped
                        .word
                        .spellings
                        .iter()
                        .any(|own| own == word || separators.contains(own))
                });
                ahead.extend(conjunctions_at(index, Some(&skipped.word), guide));
            }
            let row = &self.rows[index];
            stale = (row.conjunctions != ahead || (row.lacks_tail && next.is_none()))
                .then_some(index)
                .or(stale);
            wanted.push(ahead.clone());
        }
        let Some(first) = stale else { return };
        self.drop_rows_from(first);
        for ahead in wanted.drain(..=self.len() - first).rev() {
            if self.rows.len() > first {
                self.predict_row(workspace, None);
            }
            self.add_row(workspace, ahead, next.is_none(), guide);
        }
    }

    pub(super) fn add_row(
        &mut self,
        workspace: &mut Workspace,
        conjunctions: Conjunctions,
        is_last: bool,
        guide: Option<&Guide<'_>>,
    ) {
        let (now, exact) = (self.rows.len(), self.rows.last().is_none_or(|row| row.exact));
        let (tables, token) = (
            workspace.cache.tables.clone(),
            now.checked_sub(1).map(|last| self.tokens[last].clone()),
        );
        let recovers = self.kind == Kind::Recovery;
        let skips_tails =
            !is_last && conjunctions.is_empty() && !recovers && !self.may_go_bare(now as u32);
        let mut width = self.next_width(workspace).filter(|_| !recovers);
        let mut task = if recovers { Task::RecoveryRow } else { Task::Row };
        loop {
            let calls = Vec::with_capacity(self.rows.last().map_or(0, |row| row.calls.len()));
            let (start, exact) = (self.mark(), exact && width.is_none());
            self.rows.push(Row { start, exact, width, calls, ..Row::default() });
            let phase = Phase::Complete { conjunctions: &conjunctions, skips_tails, width, guide };
            let cx = &mut Deduction::new(&tables, workspace, self, now, phase, task);
            if complete_row(cx, token.as_ref()).is_some() {
                break;
            }
            self.drop_rows_from(now);
            // Without bare lists there is no second chart, whose share is then free.
            (width, task) = match tables.grammar.coordination.bare_lists.is_empty() {
                true => (Some(WIDEST), Task::Row),
                false => (Some(0), Task::SecondTry),
            };
        }
        self.rows[now].is_second_try = matches!(task, Task::SecondTry);
        self.rows[now].conjunctions = conjunctions;
        self.verdicts.clear();
    }

    /// The beam of the next row, if it needs one. It halves after each row that took much of the
    /// budget, or of the room that is left.
    fn next_width(&self, workspace: &Workspace) -> Option<usize> {
        let (last, room) = (self.rows.last()?, self.bounds.bytes.saturating_sub(self.bytes()));
        let Some(width) = last.width.filter(|_| !last.is_second_try) else {
            return (last.is_second_try || room < self.bounds.bytes / 2).then_some(WIDEST);
        };
        let bytes = (self.edges.len() - last.start.edges) * size_of::<Edge>()
            + (self.items.len() - last.start.items) * size_of::<Item>();
        let is_large =
            workspace.budget.is_strained_by(last.work, self.is_pruned) || bytes > room / ROWS_AHEAD;
        Some(if is_large { width / 2 } else { width })
    }

    /// Makes the last row's predictions: those that a word with these beginnings can use, or all.
    pub(super) fn predict_row(
        &mut self,
        workspace: &mut Workspace,
        beginnings: Option<&Beginnings>,
    ) {
        let now = self.rows.len() - 1;
        let first_goal = self.rows[now].start.goals;
        if self.rows[now]
            .predicted
            .as_ref()
            .is_some_and(|predicted| predicted.all && beginnings.is_none())
        {
            return;
        }
        if let Some(Predicted { before, goals, .. }) = self.rows[now].predicted.take() {
            self.rewind(before);
            self.rows[now].ranked.clear();
            for goal in &mut self.rows[now].goals {
                goal.take_if(|goal| goal.index() >= before.goals);
            }
            self.goals.ids_from(first_goal).zip(goals).for_each(|(id, goal)| self.goals[id] = goal);
            self.verdicts.clear();
        }
        let goals = self.goals.ids_from(first_goal).map(|id| self.goals[id]).collect();
        self.rows[now].predicted =
            Some(Predicted { before: self.mark(), goals, all: beginnings.is_none() });
        let tables = workspace.cache.tables.clone();
        let phase = Phase::Predict(beginnings);
        answer_calls(&mut Deduction::new(&tables, workspace, self, now, phase, Task::Predictions));
    }

    pub(super) fn goal_at(&self, row: u32, target: Target) -> Option<GoalId> {
        *self.rows[row as usize].goals.get(self.number_of(target)?)?
    }

    /// Makes a goal the one that answers its row's calls for its target.
    pub(super) fn register(&mut self, id: GoalId) {
        let Goal { target, start, .. } = self.goals[id];
        if let Some(number) = self.number_of(target) {
            let goals = &mut self.rows[start as usize].goals;
            goals.resize(self.targets, None);
            goals[number] = Some(id);
        }
    }

    /// The registered goals of a row, in the order in which they were made.
    pub(super) fn goals_at(&self, row: u32) -> Vec<GoalId> {
        let mut goals: Vec<_> = self.rows[row as usize].goals.iter().flatten().copied().collect();
        goals.sort_unstable();
        goals
    }

    /// Corners count up from the first number, and parts down from the last.
    fn number_of(&self, target: Target) -> Option<usize> {
        match target {
            Target::Top => None,
            Target::Corner(corner) => Some(corner.index()),
            Target::Part { part, foot_first } => {
                Some(self.targets - 1 - 2 * part.index() - usize::from(foot_first))
            }
        }
    }

    /// The rows from which the token at `index` can be scanned: its own, and those before the
    /// ignorable tokens that precede it.
    pub(super) fn origins(&self, index: u32) -> impl Iterator<Item = u32> + use<> {
        let skipped =
            self.tokens[..index as usize].iter().rev().take_while(|token| token.word.ignorable);
        (index - skipped.count() as u32..=index).rev()
    }

    fn drop_rows_from(&mut self, row: usize) {
        if let Some(start) = self.rows.get(row).map(|row| row.start) {
            self.rewind(start);
            self.rows.truncate(row);
            self.verdicts.clear();
        }
    }
}

/// The conjunctions that a word may begin as the token at `index`.
fn conjunctions_at(index: usize, word: Option<&Word>, guide: Option<&Guide<'_>>) -> Conjunctions {
    let word = word.filter(|_| guide.is_none_or(|guide| guide.may_conjoin(index)));
    word.map(|word| word.conjunctions.clone()).unwrap_or_default()
}

/// Derives all that ends with a token or, with none, at the start. `None` if the row must narrow.
fn complete_row(cx: &mut Deduction<'_>, token: Option<&Token>) -> Option<()> {
    let (now, recovers) = (cx.now as usize, cx.chart.kind == Kind::Recovery);
    if recovers {
        begin_cover(cx, token);
    }
    match token {
        Some(token) => scan(cx, cx.now - 1, token, false),
        None if recovers => {}
        None => predict_start(cx),
    }
    drain(cx);
    cx.chart.rows[now].work = cx.work();
    // These two read the forest, so they wait until it is whole.
    let mut marks = Marks::default();
    while let Some((_, join, conjunct)) = cx.chart.agenda.last_conjuncts.pop() {
        conjoin_anchor_last(cx, &mut marks, join, conjunct);
        drain(cx);
    }
    if cx.must_narrow() {
        return None;
    }
    // No gap agrees with a model, whose analyses have none.
    if may_conjoin_here(cx) && cx.row_guide().is_none_or(|guide| guide.purpose != Purpose::Agree) {
        begin_gapping(cx, &mut marks);
    }
    if recovers {
        end_cover(cx);
    }
    mend_costs(cx, cx.chart.rows[now].start.items);
    let row = &mut cx.chart.rows[now];
    row.exact &= cx.budget.exact;
    row.wrapped.sort_unstable();
    row.wrapped.dedup();
    Some(())
}

/// Answers the calls that waited for the next token.
fn answer_calls(cx: &mut Deduction<'_>) {
    let (now, first) = (cx.now as usize, cx.chart.items.len());
    let calls = std::mem::take(&mut cx.chart.rows[now].calls);
    calls.iter().for_each(|&(target, caller)| call(cx, target, caller));
    debug_assert!(cx.chart.rows[now].calls.is_empty(), "no call waits a second time");
    cx.chart.rows[now].calls = calls;
    for index in 0..cx.chart.rows[now].listable.len() {
        resume_list(cx, cx.chart.rows[now].listable[index]);
    }
    drain(cx);
    mend_costs(cx, first);
    pass_context_down(cx, cx.chart.rows[now].start.goals);
}

/// Processes every item on the agenda that escapes pruning.
pub(super) fn drain(cx: &mut Deduction<'_>) {
    while let Some(id) = next_wide(cx).or_else(|| cx.chart.agenda.predictions.pop()) {
        cx.chart.items[id].processed = true;
        process(cx, id);
    }
}

fn next_wide(cx: &mut Deduction<'_>) -> Option<ItemId> {
    loop {
        let (_, id) = cx.chart.agenda.wide.pop()?;
        let is_pruned = cx.chart.kind == Kind::Recovery && {
            let Item { key, cost, .. } = cx.chart.items[id];
            is_hopeless(cx, &key, cost)
        };
        if !cx.chart.items[id].processed && !is_pruned && cx.may_take(id) {
            return Some(id);
        }
    }
}
