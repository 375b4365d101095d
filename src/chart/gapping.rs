//! The rules for conjuncts that share the first one's anchor, and so hold only remnants.

use super::item::{
    Action, Body, Edge, Foot, ItemId, Join, Key, Phrase, Remnant, Rule, Slots, Stage, Target,
    Undecided,
};
use super::marks::{Hole, Marking};
use super::run::{Pair, Run};

use crate::grammar::{Joins, TreeKind};
use crate::tables::{Part, Role};

impl Run<'_> {
    /// Each marking of a finished node before a conjunction is a first conjunct, and its holes are
    /// the template for the conjuncts that follow.
    pub(super) fn begin_gapping(&mut self) {
        let first = self.chart.rows[self.now as usize].start.items;
        let mut conjuncts: Vec<(ItemId, Phrase)> = self
            .chart
            .items
            .ids_from(first)
            .filter(|&id| self.may_end_conjunct(self.chart.items[id].key))
            .filter_map(|id| Some((id, self.gappable(id)?)))
            .collect();
        // The budget goes to the most promising first.
        conjuncts.sort_by_key(|&(id, _)| {
            self.chart.items[id].cost + self.chart.goals[self.chart.items[id].key.goal].outside
        });
        // Marking is slow, and every way to gap waits in the next rows too, so it may not take all
        // of this one's budget. The best conjuncts get a little in any case.
        self.budget = (self.budget / 4 * 3).max(self.work() + self.budget / 16);
        for (id, whole) in conjuncts {
            if self.is_spent() {
                break;
            }
            let key = self.chart.items[id].key;
            for (marked, marking) in self.markings(id).iter().filter(|entry| entry.1.tight) {
                let suited = Undecided::new(|joins| self.suits(marking, joins));
                if self.may_link(suited)
                    && let Some(template) = self.slots_for(marking, whole)
                {
                    let join = Join { template: Some(template), ..Join::undecided(whole, suited) };
                    self.begin(key, join, *marked);
                }
            }
            self.drain();
        }
    }

    /// A gapped conjunct calls for its next remnant, or for a separator before it.
    pub(super) fn predict_remnant(
        &mut self,
        id: ItemId,
        key: Key,
        join: Join,
        todo: Slots,
        parted: bool,
    ) {
        let target = match self.memory.slots.split(todo.remnants).0 {
            Remnant::Part(part) => self.target_of(part, false),
            Remnant::Modifier(role, category) => {
                self.tables.shapes.root(role, category).map(Target::Corner)
            }
        };
        target.into_iter().for_each(|target| self.call(target, id));
        let may_part = !parted && !self.conjunctions.is_empty();
        for &separator in self.tables.joins.separators.iter().filter(|_| may_part) {
            let join = Join {
                words: Some(separator),
                stage: Stage::Remnants { todo, parted: true },
                ..join
            };
            self.add_join(key, join, Edge::unary(Rule::Pass, id));
        }
    }

    /// A gapped conjunct and a result that fits its next slot give the conjunct past that slot.
    pub(super) fn add_remnant(
        &mut self,
        pair: &Pair,
        join: Join,
        todo: Slots,
        phrase: Phrase,
    ) -> Option<ItemId> {
        let (remnant, rest) = self.memory.slots.split(todo.remnants);
        let action = match remnant {
            Remnant::Part(_) => {
                self.filler(pair.found)
                    .filter(|filler| filler.pending.is_none() || filler.open)?
                    .action
            }
            Remnant::Modifier(role, _) => {
                let is_modifier =
                    |class| self.tables.stacking.classes[class].kind == TreeKind::Intersective;
                let is_whole = phrase.pending.is_none() || pair.found.open;
                let one_sided =
                    role == Role::Right || matches!(pair.found.foot, Foot::Last | Foot::Absent);
                Some(Action::Adjoin(
                    self.auxiliary(pair.found, phrase)
                        .filter(|tree| is_whole && one_sided && is_modifier(tree.class))?
                        .features,
                ))
            }
        };
        let features = self.memory.place(remnant, action, todo.features)?;
        let stage = rest.map_or(Stage::Between, |remnants| Stage::Remnants {
            todo: Slots { remnants, features },
            parted: false,
        });
        self.add_join(
            pair.key(pair.waiting.foot, Body::Blank),
            Join { stage, ..join },
            pair.edge(Rule::Remnant),
        )
    }

    pub(super) fn slots_for(&mut self, marking: &Marking, whole: Phrase) -> Option<Slots> {
        let (supertree, features) = whole.head()?;
        let category = self.tables.shapes.supertrees[supertree].category;
        let features = self.memory.extract(marking.features, features, category, &marking.holes)?;
        let remnants: Vec<Remnant> = marking.holes.iter().map(|hole| hole.remnant).collect();
        Some(Slots { remnants: self.memory.slots.build(&remnants)?, features })
    }

    /// An item as the whole conjunct of a gapping, if it can be one.
    pub(super) fn gappable(&self, id: ItemId) -> Option<Phrase> {
        let (item, phrase) = (&self.chart.items[id], self.phrase_of(id)?);
        let category = self.tables.shapes.supertrees[phrase.head()?.0].category;
        let is_whole =
            phrase.todo.is_none() && phrase.pending.is_none() && !item.key.open && item.processed;
        let fits = is_whole
            && self.tables.grammar.coordination.gapping.categories.contains(&category)
            && matches!(item.key.foot, Foot::Absent | Foot::First)
            && !(phrase.grounded || (phrase.stack.wanting && phrase.stack.used));
        fits.then_some(Phrase { lower: None, ..phrase })
    }

    /// One remnant alone would be a second derivation of a plain coordination of its kind, unless the
    /// conjunction strips or the remnant is a final phrase that has words of the tree's own.
    fn suits(&self, marking: &Marking, joins: Joins) -> bool {
        match (joins, marking.holes.as_slice()) {
            (Joins::Stripped, holes) => holes.len() == 1,
            (Joins::All, [Hole { remnant: Remnant::Part(part), ports, .. }]) => {
                matches!(self.tables.shapes.parts[*part], Part::Phrase { .. })
                    && *ports > 2
                    && !marking.trailing
            }
            (_, holes) => holes.len() > 1,
        }
    }
}
