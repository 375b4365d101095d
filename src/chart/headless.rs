//! The rules for conjuncts that share the last one's anchor, as in verb-final clauses.
//!
//! Such a conjunct is what stands before a tree's head, cut off by a conjunction. Its remnants are
//! held until the last conjunct is whole, and then tried on the holes of that conjunct's markings.

use super::item::{
    Action, Body, Edge, Foot, GoalId, Held, HeldList, ItemId, Join, Key, Phrase, Remnant, Rule,
    Stage,
};
use super::marks::Marking;
use super::run::{Pair, Run};
use crate::grammar::{Joins, TreeKind};
use crate::tables::{CornerId, Role};

impl Run<'_> {
    /// Before a conjunction, a corner may stay unheard.
    pub(super) fn predict_headless(&mut self, goal: GoalId, corner: CornerId) {
        if !self.conjunctions.is_empty()
            && self.tables.grammar.coordination.gapping.anchor_last
            && let Some(&(plan, level)) = self.tables.shapes.corners[corner].plans.first()
        {
            let key = Key::new(goal, false, Body::Headless(None));
            self.add(key, Edge::leaf(Rule::Guess { plan, level, sole: false }));
        }
    }

    /// A left part or modifier, and a conjunct that lacks its head, give the longer such conjunct.
    pub(super) fn extend_headless(
        &mut self,
        pair: &Pair,
        held: Option<HeldList>,
    ) -> Option<ItemId> {
        let shapes = &self.tables.shapes;
        let corner = self.chart.goals[pair.found.goal].target.corner()?;
        let (remnant, rule) = match pair.waiting.body {
            Body::Join(join) => {
                return self.add_headless_conjunct(pair, self.memory.joins[join], held?);
            }
            Body::BeforeHead(_, action) => {
                (shapes.corners[corner].left.map(|part| (Remnant::Part(part), action)), Rule::Lift)
            }
            Body::Adjoining { tree, wraps: false }
                if self.tables.stacking.classes[tree.class].kind == TreeKind::Intersective =>
            {
                let modifier = Remnant::Modifier(Role::Left, shapes.corners[corner].category);
                (
                    Some((modifier, Some(Action::Adjoin(tree.features)))),
                    Rule::AdjoinLeft { host: 0 },
                )
            }
            _ => return None,
        };
        // The conjunct ends at the corner right after its last remnant, and at no lower one.
        let list = remnant
            .map(|(remnant, action)| self.memory.held.cons(Held { remnant, corner, action }, held))
            .or(held)?;
        let count = self.memory.held.iter(Some(list)).count();
        if pair.waiting.foot != Foot::Absent || count > self.chart.bounds.remnants {
            return None;
        }
        let key = pair.key(Foot::Absent, Body::Headless(Some(list)));
        let known = self.chart.items.len();
        let id = self.add(key, pair.edge(rule))?;
        let category = self.category_of(self.chart.goals[key.goal].target)?;
        if self.chart.items.len() > known
            && count > 1
            && self.tables.grammar.coordination.gapping.categories.contains(&category)
        {
            for (conjunction, declared) in self.tables.joins.iter() {
                if declared.opener.is_none() && declared.joins != Joins::Stripped {
                    self.begin(
                        key,
                        Join {
                            held: Some((list, count as u8)),
                            ..Join::new(conjunction, None, Stage::Between)
                        },
                        id,
                    );
                }
            }
        }
        Some(id)
    }

    /// Puts off a last conjunct until its forest is whole.
    pub(super) fn defer_anchor_last(&mut self, pair: &Pair, join: Join) -> Option<ItemId> {
        if join.linked {
            self.deferred.push((self.chart.goals[pair.found.goal].start, pair.caller, pair.result));
        }
        None
    }

    /// Conjuncts that lack their head, and a marking of a whole one whose holes they fit, give the
    /// coordination.
    pub(super) fn conjoin_anchor_last(&mut self, caller: ItemId, conjunct: ItemId) {
        let key = self.chart.items[caller].key;
        let (Body::Join(join), Some(whole)) = (key.body, self.gappable(conjunct)) else { return };
        let join = self.memory.joins[join];
        let held: Vec<Held> = self.memory.held.iter(join.held.map(|held| held.0)).collect();
        for (marked, marking) in self.markings(conjunct).iter() {
            let fits = marking.tight
                && join.held.is_some_and(|held| usize::from(held.1) == marking.holes.len());
            if fits
                && held
                    .chunks(marking.holes.len())
                    .all(|remnants| self.fit(marking, whole, remnants))
            {
                let join = Join { whole: Some(whole), stage: Stage::Between, ..join };
                self.add_join(key, join, Edge::binary(Rule::Conjunct, caller, *marked));
            }
        }
    }

    fn fit(&mut self, marking: &Marking, whole: Phrase, remnants: &[Held]) -> bool {
        marking
            .holes
            .iter()
            .zip(remnants)
            .all(|(hole, held)| (hole.remnant, hole.corner) == (held.remnant, Some(held.corner)))
            && self.slots_for(marking, whole).is_some_and(|slots| {
                let place =
                    |features, held: &Held| self.memory.place(held.remnant, held.action, features);
                remnants.iter().try_fold(slots.features, place).is_some()
            })
    }

    fn add_headless_conjunct(&mut self, pair: &Pair, join: Join, list: HeldList) -> Option<ItemId> {
        let (earlier, count) = join.held.filter(|_| join.stage == Stage::Conjunct)?;
        let [mut all, new] =
            [earlier, list].map(|list| self.memory.held.iter(Some(list)).collect::<Vec<_>>());
        let shape = |held: &Held| (held.remnant, held.corner);
        if !new.iter().map(shape).eq(all[..usize::from(count)].iter().map(shape)) {
            return None;
        }
        if all.chunks(new.len()).all(|known| known != new) {
            all.extend(new);
        }
        let held = Some((self.memory.held.build(&all)?, count));
        let join = Join { held, stage: Stage::Between, linked: false, ..join };
        self.add_join(pair.key(Foot::Absent, Body::Blank), join, pair.edge(Rule::Headless))
    }
}
