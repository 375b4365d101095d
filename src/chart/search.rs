//! Connects a prefix into partial derivations.
//!
//! The search starts from the last token and climbs to the top through the callers of each goal,
//! by the same rules as parsing, but taking for granted what has not been heard. It goes best
//! first, guided by [estimates](super::estimates). A prefix is dead when it cannot reach the top.

use super::agenda::Task;
use super::costs::PREDICTED;
use super::item::{Body, ItemId};
use super::run::Run;
use super::{Aim, Connection, Token};
use crate::ids::Id;
use crate::tables::Cost;

impl Run<'_> {
    pub(super) fn connect(mut self, token: &Token, aim: Aim) -> Connection {
        // The token's row has had its share.
        let spent = self.chart.rows[self.now as usize].work;
        self.budget = self.budget.saturating_sub(spent).max(self.budget / 4);
        self.scan_open(token, aim);
        let mut found: Option<(ItemId, Cost)> = None;
        let mut is_best = false;
        while let Some((promise, task)) = self.next_task() {
            if let Task::Process(id) = task
                && self.chart.items[id].key.body == Body::Accept
            {
                found = Some((id, promise));
                is_best = aim == Aim::Life || !self.is_hurried;
            }
            let is_done = |(root, best): (ItemId, Cost)| match aim {
                _ if self.is_hurried => true,
                Aim::Life => true,
                Aim::Best(wanted) => {
                    promise / PREDICTED > best / PREDICTED
                        || self.chart.edges(root).nth(wanted.saturating_sub(1)).is_some()
                }
                Aim::Within { margin, .. } => promise > best + margin,
            };
            if found.is_some_and(is_done) {
                break;
            }
            self.perform(task);
        }
        if aim != Aim::Life {
            self.settle_costs(self.first_item);
        }
        Connection {
            root: found.map(|found| found.0),
            exact: if found.is_some() { is_best } else { self.exact },
        }
    }

    /// Whether the prefix is alive with this token. What the search learns serves the next try.
    pub(super) fn try_token(&mut self, token: &Token) -> bool {
        let start = self.chart.mark();
        self.scan_open(token, Aim::Life);
        let mut alive = None;
        while alive.is_none()
            && let Some((_, task)) = self.next_task()
        {
            let Task::Process(id) = task else {
                self.perform(task);
                continue;
            };
            let key = &self.chart.items[id].key;
            match self
                .chart
                .verdicts
                .get(key)
                .copied()
                .or((key.body == Body::Accept).then_some(true))
            {
                Some(verdict) => alive = verdict.then_some(id),
                None => self.process(id),
            }
        }
        let is_new = |item: &ItemId| item.index() >= start.items;
        let judged: Vec<ItemId> = match alive {
            Some(top) => std::iter::successors(Some(top), |&item| {
                self.chart.edges(item).next()?.items.into_iter().flatten().find(is_new)
            })
            .collect(),
            None => self.chart.items.ids_from(start.items).filter(|_| self.exact).collect(),
        };
        let keys = judged.into_iter().map(|item| self.chart.items[item].key);
        let lasting = keys.filter(|key| key.goal.index() < start.goals);
        self.chart.verdicts.extend(lasting.map(|key| (key, alive.is_some())));
        alive.is_some()
    }

    pub(super) fn scan_open(&mut self, token: &Token, aim: Aim) {
        self.aim = Some(aim);
        self.scan(self.now - 1, token, true);
        if token.word.ignorable {
            for index in self.chart.origins(self.now - 1).filter_map(|origin| origin.checked_sub(1))
            {
                self.scan(index, &self.chart.tokens[index as usize].clone(), true);
            }
        }
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Process(id) => self.process(id),
            Task::AdjoinFutures(id) => self.adjoin_futures(id),
        }
    }
}
