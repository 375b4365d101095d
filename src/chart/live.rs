//! What is certain in every continuation of a prefix.
//!
//! Every derivation of every continuation scans the last token for some goal, and goes on from
//! there through that goal's callers. So what holds of all those paths holds of them all.

use rustc_hash::FxHashSet;

use super::item::{Body, GoalId, Key, Phrase, Stage, Target};
use super::run::Run;
use super::{Aim, Chart, Memory};
use crate::grammar::Symbol;
use crate::tables::{Part, PartId, PartList};

impl Chart {
    /// Where the conjunct that holds the last of `len` tokens may start, if it certainly is a later
    /// conjunct of one of these categories, with no gap and nothing shared on the right.
    pub fn conjunct_starts(
        &mut self,
        memory: &mut Memory,
        len: usize,
        categories: &[Symbol],
    ) -> Option<Vec<usize>> {
        // Each goal with the last leaf that its result may leave pending, where that is known.
        let mut waiting: Vec<(GoalId, Option<PartId>)> =
            self.scanning_goals(memory, len)?.into_iter().map(|goal| (goal, None)).collect();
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
                let Some(whole) = conjuncts_so_far(memory, key) else {
                    let todo = if let Body::Phrase(phrase) = key.body { phrase.todo } else { None };
                    waiting.push((key.goal, last_leaf(memory, todo)));
                    continue;
                };
                let corner = self.goals[key.goal].target.corner();
                let category = corner.map(|corner| memory.tables.shapes.corners[corner].category);
                match last_leaf(memory, whole.pending) {
                    None if whole.pending.is_none()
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
    fn scanning_goals(&mut self, memory: &mut Memory, len: usize) -> Option<Vec<GoalId>> {
        if self.tokens[len - 1].word.ignorable {
            return None;
        }
        let (mark, tables, token) =
            (self.mark(), memory.tables.clone(), self.tokens[len - 1].clone());
        let mut run = Run::new(&tables, memory, self, len as u32, &[]);
        run.scan_open(&token, Aim::Life);
        let is_exact = run.exact && self.rows[len - 1].exact;
        let goals = self.items.ids_from(mark.items).map(|item| self.items[item].key.goal).collect();
        self.rewind(mark);
        is_exact.then_some(goals)
    }
}

/// The conjuncts of an item that waits for one more, which is not gapped.
fn conjuncts_so_far(memory: &Memory, key: Key) -> Option<Phrase> {
    let Body::Join(join) = key.body else { return None };
    let join = memory.joins[join];
    join.whole.filter(|_| (join.stage, join.words, join.held) == (Stage::Conjunct, None, None))
}

fn last_leaf(memory: &Memory, parts: Option<PartList>) -> Option<PartId> {
    let last = memory.parts.iter(parts).last()?;
    match memory.tables.shapes.parts[last] {
        Part::Phrase { children, .. } => last_leaf(memory, children),
        _ => Some(last),
    }
}
