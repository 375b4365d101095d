//! One budget for each token, on which everything done for that token draws.
//!
//! A result may not depend on what else was asked: a row is the same whether or not partials were.
//! So each task has a fixed share of the budget, and the shares add up to the whole.

/// The budget is dealt out in hundredths.
const WHOLE: usize = 100;
/// A token's row is built in at most two exact charts, and in each a second time if a conjunction
/// follows. With two searches, that is 88 hundredths.
const ROW: usize = 20;
const SEARCH: usize = 4;
/// The row of the recovery chart, which may be built twice as well.
const RECOVERY: usize = 4;
/// All the suggestions of a failure.
const SUGGESTIONS: usize = 4;
const _: () = assert!(2 * (2 * ROW + SEARCH) + 2 * RECOVERY + SUGGESTIONS == WHOLE);

/// A chart that a model prunes stands for the exact ones, and gets one part in this many of their shares.
const PRUNED: usize = 10;

/// Steps in a try that is only for a suggestion. One that succeeds seldom needs more.
const QUICK_TRY: usize = 5000;

/// Something that is done for a token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Row,
    /// A row that was given up is built again with what is left of its share.
    SecondTry,
    RecoveryRow,
    /// Never cut, since the grammar and the row's own share bound their number.
    Predictions,
    /// It may also use what its row left.
    Search {
        row_work: usize,
    },
    /// One word is tried, with what is left for suggestions.
    Suggestion {
        left: usize,
    },
}

pub(crate) struct Budget {
    per_token: usize,
    /// The inference steps that the stream has taken.
    pub(super) steps: usize,
    /// Past this the present task is pruned. It stops at a quarter as much again, which is its share.
    allowance: usize,
    /// Nothing has been lost in the present task.
    pub(super) exact: bool,
    /// The row is whole but for gapping.
    pub(super) is_holding_back: bool,
}

impl Budget {
    pub fn new(per_token: usize) -> Self {
        Self { per_token, steps: 0, allowance: 0, exact: true, is_holding_back: false }
    }

    /// The work that all the suggestions of one failure may take.
    pub fn for_suggestions(&self) -> usize {
        self.before_pruning(SUGGESTIONS)
    }

    pub(super) fn begin(&mut self, task: Task, is_pruned: bool) {
        (self.exact, self.is_holding_back) = (true, false);
        self.allowance = match task {
            Task::Row => self.for_row(is_pruned),
            Task::SecondTry => self.for_row(is_pruned) / 5,
            Task::RecoveryRow => self.before_pruning(RECOVERY),
            Task::Predictions => usize::MAX,
            Task::Search { .. } if is_pruned => self.before_pruning(SEARCH) / PRUNED,
            Task::Search { row_work } => {
                self.before_pruning(ROW).saturating_sub(row_work).max(self.before_pruning(SEARCH))
            }
            Task::Suggestion { left } => left.min(QUICK_TRY),
        };
    }

    pub(super) fn allowance(&self) -> usize {
        self.allowance
    }

    /// Keeps the last quarter of a row's allowance from gapping, since every way to gap waits in the
    /// next rows too. After `work` steps, the best conjuncts still get a little, which is all that
    /// they get in the narrowest rows.
    pub(super) fn hold_back(&mut self, work: usize, is_narrowest: bool) {
        self.is_holding_back = true;
        let most = if is_narrowest { 0 } else { self.allowance / 4 * 3 };
        self.allowance = most.max(work + self.allowance / 16).min(self.allowance);
    }

    /// Whether a row that took this much work came near to being pruned.
    pub(super) fn is_strained_by(&self, work: usize, is_pruned: bool) -> bool {
        work > self.for_row(is_pruned) / 2
    }

    /// Whether the present task has used up its whole share after `work` steps.
    pub(super) fn is_exhausted(&self, work: usize) -> bool {
        work > self.allowance.saturating_add(self.allowance / 4)
    }

    fn for_row(&self, is_pruned: bool) -> usize {
        self.before_pruning(ROW) / if is_pruned { PRUNED } else { 1 }
    }

    fn before_pruning(&self, share: usize) -> usize {
        (self.per_token as u128 * share as u128 / WHOLE as u128) as usize / 5 * 4
    }
}
