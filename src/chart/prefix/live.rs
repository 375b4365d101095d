//! What is certain in every continuation of a prefix.
//!
//! Every derivation of every continuation scans the last token for some goal, and goes on from
//! there through that goal's callers. So what holds of all those paths holds of them all.

use rustc_hash::FxHashSet;

use super::{Aim, scan_open};
use crate::chart::budget::Task;
use crate::chart::cache::Cache;
use crate::chart::conjoin::state::Stage;
use crate::chart::goals::{GoalId, Target};
use crate::chart::item::{Body, Key, Phrase};
use crate::chart::{Chart, Workspace};
use crate::grammar::Symbol;
use crate::tables::{Part, PartId, PartList};

impl Chart {
    /// Where the conjunct that holds the last of `len` tokens may start, if it certainly is a later
    /// conjunct of one of these categories, with no gap and nothing shared on the right.
    pub fn conjunct_starts(
        &mut self,
        workspace: &mut Workspace,
        len: usize,
        categories: &[Symbol],
    ) -> Option<Vec<usize>> {
        // Each goal with the last leaf that its result may leave pending, where that is known.
        let mut waiting: Vec<(GoalId, Option<PartId>)> =
            self.scanning_goals(workspace, len)?.into_iter().map(|goal| (goal, None)).collect();
        let cache = &workspace.cache;
        let (mut seen, mut starts) = (FxHashSet::default(), Vec::new());
        while let Some((id, leaves)) = waiting.pop() {
            let goal = self.goals[id];
            if goal.target == Target::Top {
                return None;
            }
            let mut next = goal.callers.filter(|_| seen.insert((id, leaves)));
            while let Some(caller) = next.map(|link| self.links[link]) {
                next = caller.next;
                let key = self.items[caller.item].key;
                let Some(whole) = conjuncts_so_far(cache, key) else {
                    let todo = if let Body::Phrase(phrase) = key.body { phrase.todo } else { None };
                    waiting.push((key.goal, last_leaf(cache, todo)));
                    continue;
                };
                let corner = self.goals[key.goal].target.corner();
                let category = corner.map(|corner| cache.tables.shapes.corners[corner].category);
                match last_leaf(cache, whole.sharing.pending) {
                    None if whole.sharing.pending.is_none()
                        && category.is_some_and(|it| categories.contains(&it)) =>
                    {
                        starts.push(goal.start as usize);
                    }
                    // Conjuncts must leave the same parts pending.
                    Some(shared) if leaves.is_some_and(|own| own != shared) => {}
                    shared => waiting.push((key.goal, shared)),
                }
            }
        }
        Some(starts).filter(|starts| !starts.is_empty())
    }

    /// The goals that take the last token, also as the start of a longer form. `None` if a limit
    /// may have lost some, or if the token may be passed over.
    fn scanning_goals(&mut self, workspace: &mut Workspace, len: usize) -> Option<Vec<GoalId>> {
        let token = self.tokens[len - 1].clone();
        if token.word.ignorable {
            return None;
        }
        self.search(workspace, len, Task::Search { row_work: 0 }, (Aim::Life, None), |cx, start| {
            scan_open(cx, &token);
            let items = &cx.chart.items;
            let goals = items.ids_from(start.items).map(|item| items[item].key.goal);
            (cx.budget.exact && cx.chart.rows[len - 1].exact).then(|| goals.collect())
        })
    }
}

/// The conjuncts of an item that waits for one more, which is not gapped.
fn conjuncts_so_far(cache: &Cache, key: Key) -> Option<Phrase> {
    let Body::Join(join) = key.body else { return None };
    let join = cache.joins[join];
    join.whole.filter(|_| (join.stage, join.words, join.held) == (Stage::Conjunct, None, None))
}

fn last_leaf(cache: &Cache, parts: Option<PartList>) -> Option<PartId> {
    let last = cache.parts.iter(parts).last()?;
    match cache.tables.shapes.parts[last] {
        Part::Phrase { children, .. } => last_leaf(cache, children),
        _ => Some(last),
    }
}
