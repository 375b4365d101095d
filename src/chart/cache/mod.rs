//! What a stream remembers from one utterance to the next. It only ever saves work: no result and
//! no order may depend on the ids in here.

mod operations;
pub mod shared;

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::shared::{Guess, SharedCache, SharedCacheSlot, Tailored};
use super::conjoin::state::{Held, HeldList, Join, JoinId, Remnant, SlotList};
use super::edge::{AttachList, Edge};
use super::heads::{Track, TrackId};
use super::item::{Action, Script};
use super::token::Word;
use crate::features::{Features, Solver};
use crate::ids::{Interner, Lists, lock};
use crate::score::{Attach, Scorer};
use crate::tables::{CornerId, FutureId, PartId, PartList, PlanId, RuleId, Selection, Tables};

/// A stream starts its next utterance with a new cache once its own part is this large.
const MOST_BYTES: usize = 32 << 20;

pub(crate) struct Cache {
    pub tables: Arc<Tables>,
    pub scorer: Arc<Scorer>,
    pub shared: Arc<SharedCache>,
    pub solver: Solver,
    pub names: FxHashMap<Tailored, NonZeroU32>,
    pub words: HashMap<Box<str>, Arc<Word>>,
    pub parts: Lists<PartList, PartId>,
    pub scripts: Lists<Script, Action>,
    pub slots: Lists<SlotList, Remnant>,
    pub held: Lists<HeldList, Held>,
    /// The coordinations of the open utterance.
    pub joins: Interner<JoinId, Join>,
    pub tracks: Interner<TrackId, Track>,
    pub attached: Lists<AttachList, Attach>,
    /// How many items have been made.
    pub items: u64,
}

impl Cache {
    pub fn new(tables: Arc<Tables>, scorer: Arc<Scorer>, slot: &SharedCacheSlot) -> Self {
        let (names, words, scripts, slots, held, joins, tracks, attached) = Default::default();
        let shared = slot.latest(&tables);
        Self {
            parts: tables.shapes.lists.clone(),
            solver: Solver::new(shared.pool.clone()),
            tables,
            scorer,
            shared,
            names,
            words,
            scripts,
            slots,
            held,
            joins,
            tracks,
            attached,
            items: 0,
        }
    }

    /// Drops what only the last utterance needed. Says if all was dropped, and the charts must go too.
    pub fn clear_utterance(&mut self, slot: &SharedCacheSlot) -> bool {
        self.joins.clear();
        self.solver.added = 0;
        let is_overgrown = self.bytes() > MOST_BYTES || self.shared.is_overgrown();
        if is_overgrown {
            let old =
                std::mem::replace(self, Self::new(self.tables.clone(), self.scorer.clone(), slot));
            (self.items, self.solver.worked, self.solver.effort) =
                (old.items, old.solver.worked, old.solver.effort);
        }
        is_overgrown
    }

    /// Roughly the memory held, and what the open utterance has added to that of all streams.
    pub fn bytes(&self) -> usize {
        let entries = self.parts.len() + self.scripts.len() + self.slots.len() + self.held.len();
        self.solver.added
            + entries * 48
            + self.joins.len() * 96
            + self.tracks.len() * 400
            + self.words.len() * 2048
    }

    /// The attachments of an edge that was made while recording.
    pub fn attachments(&self, edge: &Edge) -> impl Iterator<Item = Attach> {
        self.attached.iter(edge.attachments)
    }

    /// What the root of an utterance must have.
    pub fn start(&mut self) -> Option<Features> {
        let stores = |_: &mut _| vec![self.tables.start_features.clone()];
        *self.shared.start.get_or_init(|| self.solver.state(stores))
    }

    pub fn future(&mut self, future: FutureId) -> Option<Features> {
        let stores = |_: &mut _| vec![self.tables.outlook.futures[future].store.clone()];
        *self.shared.futures[future].get_or_init(|| self.solver.state(stores))
    }

    pub fn rule(&mut self, rule: RuleId) -> Option<Features> {
        let stores = |_: &mut _| self.tables.joins.rules[rule].alternatives.clone();
        *self.shared.rules[rule].get_or_init(|| self.solver.state(stores))
    }

    /// A tree's features under any of the selections, or with none if it needs none.
    pub fn anchored(&mut self, plan: PlanId, selections: &[Selection]) -> Option<Features> {
        if let [] | [_] = selections {
            return self.tree(plan, selections.first());
        }
        let each = selections.iter().filter_map(|selection| self.tree(plan, Some(selection)));
        let each: SmallVec<[Features; 8]> = each.collect();
        self.solver.union(&each)
    }

    /// The trees that may be predicted at a corner, best first, leaving out those that act alike.
    pub fn guesses(&mut self, corner: CornerId) -> &[Guess] {
        if self.shared.guesses[corner].get().is_none() {
            // What is done once for all is charged to no token.
            let (effort, guesses) = (self.solver.effort, self.find_guesses(corner));
            self.solver.effort = effort;
            return self.shared.guesses[corner].get_or_init(|| guesses);
        }
        self.shared.guesses[corner].get_or_init(Box::default)
    }

    fn find_guesses(&mut self, corner: CornerId) -> Box<[Guess]> {
        let tables = self.tables.clone();
        let mut plans = tables.shapes.corners[corner].plans.clone();
        plans.retain(|&(plan, _)| !tables.plans[plan].grounded);
        plans.sort_by_key(|&(plan, _)| tables.plans[plan].cost);
        let mut seen = FxHashSet::default();
        let guess = |(plan, level): (PlanId, u16)| {
            let at = &tables.plans[plan].levels[usize::from(level)];
            let whole = self.tree(plan, None)?;
            let features =
                self.act(Action::Drop((tables.plans[plan].ports.len() - at.height) as u16), whole)?;
            seen.insert((at.supertree, features)).then_some(Guess { plan, level, features })
        };
        plans.into_iter().filter_map(guess).collect()
    }

    fn tree(&mut self, plan: PlanId, selection: Option<&Selection>) -> Option<Features> {
        let key = (plan, selection.cloned());
        if let Some(&known) = lock(&self.shared.trees).get(&key) {
            return known;
        }
        let features = (self.solver).state(|unifier| {
            self.tables.instantiate(unifier, plan, selection).into_iter().collect()
        });
        lock(&self.shared.trees).insert(key, features);
        features
    }
}
