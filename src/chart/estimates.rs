//! What an open item must still pay on its way to the top. No estimate is too high, so the search
//! finds the best partial derivation first; the closer they are, the less else it looks at.

use super::Aim;
use super::costs::{self, PREDICTED};
use super::item::{Body, Foot, Join, Key, Phrase, Stage};
use super::run::Run;
use crate::ids::Arena;
use crate::tables::{COST_UNIT, CornerId, Cost, PartList, SupertreeId, Tables};

/// What a predicted node weighs where any partial derivation will do.
const DETOUR: Cost = 2 * COST_UNIT;

/// The estimates that depend on the grammar alone.
pub(super) struct Estimates {
    /// For all that follows a node in its tree.
    rest: Arena<SupertreeId, Cost>,
    /// For a predicted tree at a corner, with all that follows there.
    guess: Arena<CornerId, Cost>,
}

impl Estimates {
    pub fn new(tables: &Tables) -> Self {
        let shapes = &tables.shapes;
        let rest = |(supertree, _)| {
            let parts = shapes.levels_above(supertree).flat_map(|it| shapes.lists.iter(it.rights));
            parts.map(|part| costs::open_part(shapes.facts[part].ports)).sum()
        };
        let rest: Arena<_, Cost> = shapes.supertrees.iter().map(rest).collect();
        let guess = |corner| {
            let plans = shapes.corners[corner].plans.iter().map(|&(plan, level)| {
                let plan = &tables.plans[plan];
                plan.cost + rest[plan.levels[usize::from(level)].supertree]
            });
            PREDICTED + plans.min().unwrap_or(0)
        };
        Self { guess: shapes.corners.ids_from(0).map(guess).collect(), rest }
    }
}

impl Run<'_> {
    /// The place of an open item of this cost in the order of the search.
    pub(super) fn promise(&self, key: &Key, cost: Cost) -> Cost {
        let own = match &key.body {
            Body::Phrase(phrase) => self.open_parts(phrase.todo) + self.rest_of(phrase),
            Body::BeforeHead(corner, _) => self.estimates().guess[*corner],
            Body::Adjoining { .. } => self.guess_at(key),
            Body::Join(join) => match &self.memory.joins[*join] {
                join @ Join { whole: Some(whole), .. } => {
                    unheard_of(join, join.stage == Stage::Conjunct) + self.rest_of(whole)
                }
                _ => PREDICTED,
            },
            _ => 0,
        };
        let outside = self.chart.goals[key.goal].outside_open[usize::from(has_wrapped(key))];
        let total = own + outside + if self.is_hurried { 0 } else { cost };
        match self.is_hurried || self.aim == Some(Aim::Life) {
            true => total % PREDICTED + total / PREDICTED * DETOUR,
            false => total,
        }
    }

    /// The [`outside_open`](super::item::Goal::outside_open) that a caller offers, less its own cost.
    pub(super) fn outside_through(&self, caller: &Key) -> [Cost; 2] {
        let above = self.chart.goals[caller.goal].outside_open;
        let own = match &caller.body {
            // A tree that has wrapped its host needs no predicted one.
            Body::Host => return [above[0] + self.guess_at(caller), above[1]],
            Body::BeforeLeft(corner) => self.estimates().guess[*corner],
            Body::Phrase(phrase) => {
                let later = phrase.todo.and_then(|todo| self.memory.parts.split(todo).1);
                self.open_parts(later) + self.rest_of(phrase)
            }
            Body::Join(join) => {
                let join = &self.memory.joins[*join];
                let (is_next, has_words) = (join.stage == Stage::Conjunct, join.words.is_some());
                // A conjunct counts the rest of the tree itself.
                let rest = join.whole.filter(|_| has_words || !is_next);
                unheard_of(join, is_next && has_words) + rest.map_or(0, |it| self.rest_of(&it))
            }
            _ => 0,
        };
        [above[usize::from(has_wrapped(caller))] + own, above[1] + own]
    }

    /// The cost of taking these parts for granted.
    pub(super) fn open_parts(&self, parts: Option<PartList>) -> Cost {
        let facts = &self.tables.shapes.facts;
        self.memory.parts.iter(parts).map(|part| costs::open_part(facts[part].ports)).sum()
    }

    fn rest_of(&self, phrase: &Phrase) -> Cost {
        phrase.head().map_or(0, |(supertree, _)| self.estimates().rest[supertree])
    }

    fn guess_at(&self, key: &Key) -> Cost {
        let corner = self.chart.goals[key.goal].target.corner();
        corner.map_or(0, |corner| self.estimates().guess[corner])
    }

    fn estimates(&self) -> &Estimates {
        &self.memory.knowledge.estimates
    }
}

fn has_wrapped(key: &Key) -> bool {
    matches!(key.foot, Foot::Span(..))
}

/// The conjunct and the conjunction that would have to be predicted, were a coordination to end.
fn unheard_of(join: &Join, needs_conjunct: bool) -> Cost {
    (Cost::from(needs_conjunct || !join.linked) + Cost::from(!join.spoken)) * PREDICTED
}
