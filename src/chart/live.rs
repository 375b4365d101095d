//! What is certain in every continuation of a prefix.
//!
//! Every derivation of every continuation scans the last token for some goal, and goes on from
//! there through that goal's callers. So what holds of all those paths holds of them all.

use rustc_hash::FxHashSet;

use super::item::{Body, GoalId, Key, Rule, Stage, Target};
use super::{Chart, Memory};
use crate::grammar::Symbol;

impl Chart {
    /// Where the conjunct that holds the last of `len` tokens may start, if it certainly is a later
    /// conjunct of one of these categories, with no gap and nothing shared on the right.
    pub fn conjunct_starts(
        &mut self,
        memory: &mut Memory,
        len: usize,
        categories: &[Symbol],
    ) -> Option<Vec<usize>> {
        let mut waiting = self.scanning_goals(memory, len)?;
        let (mut seen, mut starts) = (FxHashSet::default(), Vec::new());
        while let Some(id) = waiting.pop() {
            let goal = self.goals[id];
            if goal.target == Target::Top {
                return None;
            }
            let mut next = goal.callers.filter(|_| seen.insert(id));
            while let Some((caller, rest)) = next.map(|link| self.links[link]) {
                let key = self.items[caller].key;
                if self.awaits_plain_conjunct(memory, key, categories) {
                    starts.push(goal.start as usize);
                } else {
                    waiting.push(key.goal);
                }
                next = rest;
            }
        }
        Some(starts).filter(|starts| !starts.is_empty())
    }

    /// The goals that take the last token, also as the start of a longer form. `None` if a limit
    /// may have lost some, or if the token may be passed over.
    fn scanning_goals(&mut self, memory: &mut Memory, len: usize) -> Option<Vec<GoalId>> {
        if self.tokens[len - 1].word.ignorable {
            return None;
        }
        let first = self.items.len();
        self.connect(memory, len, 1, |chart, found| {
            let is_scan = |rule| matches!(rule, Rule::Anchor(_) | Rule::Word(_) | Rule::Opener(..));
            let goals = (chart.items.ids_from(first))
                .filter(|&item| chart.edges(item).any(|edge| is_scan(edge.rule)))
                .map(|item| chart.items[item].key.goal)
                .filter(|&goal| (chart.goals[goal].start as usize) < len);
            found.exact.then(|| goals.collect())
        })
    }

    fn awaits_plain_conjunct(&self, memory: &Memory, key: Key, categories: &[Symbol]) -> bool {
        let Body::Join(join) = key.body else { return false };
        let (join, corners) = (memory.joins[join], &memory.tables.shapes.corners);
        let corner = self.goals[key.goal].target.corner();
        (join.stage, join.words, join.held) == (Stage::Conjunct, None, None)
            && join.whole.is_some_and(|whole| whole.pending.is_none())
            && corner.is_some_and(|corner| categories.contains(&corners[corner].category))
    }
}
