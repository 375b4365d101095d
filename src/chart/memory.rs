//! What a stream remembers from one utterance to the next. It only ever saves work: no result and
//! no order may depend on the ids in here.

use std::collections::HashMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::item::{
    Action, AttachList, Edge, Held, HeldList, Join, JoinId, Remnant, Script, SlotList, TrackId,
};
use super::marks::Hole;
use super::steering::Steering;
use super::token::Word;
use super::track::Track;
use crate::features::{Features, Pool, Port, Ports, Store, Unifier};
use crate::grammar::Symbol;
use crate::ids::{Interner, Lists};
use crate::tables::{
    Attach, CornerId, FutureId, PartId, PartList, PlanId, RuleId, Selection, Tables,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Fill,
    Word,
    Adjoin,
    Close,
    Drop(u16),
    Park(u16),
    ParkCopy,
    Unpark,
    Seal,
    Prepare(RuleId, u16),
    Join(RuleId, u16),
    JoinUnlike,
    Agree(Symbol),
    Extract(u16, u16, bool),
    DropParked,
}

/// Feature states that come straight from the tables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Start,
    Tree(PlanId, Option<Selection>),
    Future(FutureId),
    Rule(RuleId),
}

/// A tree that may be predicted at a corner, with its features at that level.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub plan: PlanId,
    pub level: u16,
    pub features: Features,
}

pub(crate) struct Memory {
    pub tables: Arc<Tables>,
    pool: Pool<Operation>,
    unifier: Unifier,
    sources: FxHashMap<Source, Option<Features>>,
    guesses: FxHashMap<CornerId, Arc<[Guess]>>,
    pub(super) words: HashMap<Box<str>, Arc<Word>>,
    pub(super) parts: Lists<PartList, PartId>,
    pub(super) scripts: Lists<Script, Action>,
    pub(super) slots: Lists<SlotList, Remnant>,
    pub(super) held: Lists<HeldList, Held>,
    pub(super) joins: Interner<JoinId, Join>,
    pub(super) tracks: Interner<TrackId, Track>,
    pub(super) attached: Lists<AttachList, Attach>,
    /// The one thing here that is no mere memory.
    pub steering: Steering,
    /// How many items have been made.
    pub(super) items: u64,
}

impl Memory {
    pub fn new(tables: Arc<Tables>) -> Self {
        let (pool, unifier, sources, guesses, words, scripts, slots, held, joins) =
            Default::default();
        Self {
            parts: tables.shapes.lists.clone(),
            tables,
            pool,
            unifier,
            sources,
            guesses,
            words,
            scripts,
            slots,
            held,
            joins,
            tracks: Interner::default(),
            attached: Lists::default(),
            steering: Steering::default(),
            items: 0,
        }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        let entries = self.sources.len()
            + self.parts.len()
            + self.scripts.len()
            + self.slots.len()
            + self.held.len();
        self.pool.bytes()
            + entries * 48
            + self.joins.len() * 96
            + self.tracks.len() * 400
            + self.words.len() * 2048
    }

    /// The items that have been made, and the unifications that have been worked out.
    pub fn statistics(&self) -> (u64, u64) {
        (self.items, self.pool.operations() as u64)
    }

    /// The attachments of an edge that was made while recording.
    pub fn attachments(&self, edge: &Edge) -> impl Iterator<Item = Attach> {
        self.attached.iter(edge.attachments)
    }

    pub(super) fn has_cut(&self) -> bool {
        self.pool.has_cut
    }

    pub(super) fn is_cut(&self, features: Features) -> bool {
        self.pool.is_cut(features)
    }

    pub(super) fn intern(
        &mut self,
        stores: impl FnOnce(&Tables, &mut Unifier) -> Vec<Store>,
    ) -> Option<Features> {
        self.pool.state(stores(&self.tables, &mut self.unifier))
    }

    pub(super) fn source(&mut self, source: Source) -> Option<Features> {
        if let Some(&known) = self.sources.get(&source) {
            return known;
        }
        let features = self.intern(|tables, unifier| match &source {
            Source::Start => vec![tables.start_features.clone()],
            Source::Tree(plan, selection) => {
                tables.instantiate(unifier, *plan, selection.as_ref()).into_iter().collect()
            }
            Source::Future(future) => vec![tables.outlook.futures[*future].store.clone()],
            Source::Rule(rule) => tables.joins.rules[*rule].alternatives.clone(),
        });
        self.sources.insert(source, features);
        features
    }

    /// A tree's features under any of the selections, or with none if it needs none.
    pub(super) fn anchored(&mut self, plan: PlanId, selections: &[Selection]) -> Option<Features> {
        if selections.is_empty() {
            return self.source(Source::Tree(plan, None));
        }
        let each = selections
            .iter()
            .filter_map(|selection| self.source(Source::Tree(plan, Some(selection.clone()))));
        let each: SmallVec<[Features; 8]> = each.collect();
        self.pool.union(&each)
    }

    /// The trees that may be predicted at a corner, best first, leaving out those that act alike.
    pub(super) fn guesses(&mut self, corner: CornerId) -> Arc<[Guess]> {
        if let Some(known) = self.guesses.get(&corner) {
            return known.clone();
        }
        let tables = self.tables.clone();
        let mut plans = tables.shapes.corners[corner].plans.clone();
        plans.retain(|&(plan, _)| !tables.plans[plan].grounded);
        plans.sort_by_key(|&(plan, _)| tables.plans[plan].cost);
        let mut seen = rustc_hash::FxHashSet::default();
        let guess = |(plan, level): (PlanId, u16)| {
            let at = &tables.plans[plan].levels[usize::from(level)];
            let whole = self.source(Source::Tree(plan, None))?;
            let features =
                self.act(Action::Drop((tables.plans[plan].ports.len() - at.height) as u16), whole)?;
            seen.insert((at.supertree, features)).then_some(Guess { plan, level, features })
        };
        let guesses: Arc<[Guess]> = plans.into_iter().filter_map(guess).collect();
        self.guesses.insert(corner, guesses.clone());
        guesses
    }

    pub(super) fn perform(
        &mut self,
        action: Option<Action>,
        features: Features,
    ) -> Option<Features> {
        action.map_or(Some(features), |action| self.act(action, features))
    }

    pub(super) fn act(&mut self, action: Action, features: Features) -> Option<Features> {
        let sets = self.tables.sets();
        let pool = &mut self.pool;
        match action {
            Action::Drop(0) | Action::Park(0) => Some(features),
            Action::Fill(filler) => {
                pool.apply(Operation::Fill, features, Some(filler), |unifier, own, mut other| {
                    unifier.unify(own.stack.pop()?, other.stack.pop()?, sets)?;
                    own.parked.extend(other.parked);
                    Some(())
                })
            }
            Action::Word(word) => {
                pool.apply(Operation::Word, features, Some(word), |unifier, own, mut other| {
                    let bottom = own.stack.last_mut()?;
                    *bottom = unifier.unify(*bottom, other.stack.pop()?, sets)?;
                    Some(())
                })
            }
            Action::Adjoin(tree) => {
                pool.apply(Operation::Adjoin, features, Some(tree), |unifier, own, other| {
                    let ([.., top, bottom], &[foot, root_top, root_bottom]) =
                        (&mut own.stack[..], &other.stack[..])
                    else {
                        return None;
                    };
                    unifier.unify(*bottom, foot, sets)?;
                    (*top, *bottom) = (unifier.unify(*top, root_top, sets)?, root_bottom);
                    own.parked.extend(other.parked);
                    Some(())
                })
            }
            Action::Close => pool.apply(Operation::Close, features, None, |unifier, own, _| {
                unifier.unify(own.stack.pop()?, own.stack.pop()?, sets).map(drop)
            }),
            Action::Drop(count) => {
                pool.apply(Operation::Drop(count), features, None, |_, own, _| {
                    own.stack.truncate(own.stack.len().checked_sub(count.into())?);
                    Some(())
                })
            }
            Action::Park(count) => {
                pool.apply(Operation::Park(count), features, None, |_, own, _| {
                    let from = own.stack.len().checked_sub(count.into())?;
                    own.parked.extend(own.stack.drain(from..).rev());
                    Some(())
                })
            }
            Action::ParkCopy => pool.apply(Operation::ParkCopy, features, None, |_, own, _| {
                own.parked.push(*own.stack.last()?);
                Some(())
            }),
            Action::Unpark => pool.apply(Operation::Unpark, features, None, |_, own, _| {
                own.stack.extend(own.parked.drain(..).rev());
                Some(())
            }),
            Action::Run(script) => {
                let actions: SmallVec<[Action; 8]> = self.scripts.iter(Some(script)).collect();
                actions
                    .into_iter()
                    .rev()
                    .try_fold(features, |features, action| self.act(action, features))
            }
        }
    }

    /// Closes the root of an initial tree, leaving the one port that a site sees.
    pub(super) fn seal(&mut self, features: Features) -> Option<Features> {
        let sets = self.tables.sets();
        self.pool.apply(Operation::Seal, features, None, |unifier, own, _| {
            let root = unifier.unify(own.stack.pop()?, own.stack.pop()?, sets)?;
            own.stack = [root].into_iter().collect();
            Some(())
        })
    }

    /// Unifies two conjuncts port by port. The rule alone decides the features that it frees on the
    /// joined node's bottom, which lies `depth` ports below the top. An `unlike` conjunct is sealed.
    pub(super) fn join(
        &mut self,
        rule: RuleId,
        depth: u16,
        first: Features,
        next: Features,
        unlike: bool,
    ) -> Option<Features> {
        let alternatives = self.source(Source::Rule(rule))?;
        let (sets, free) = (self.tables.sets(), &self.tables.joins.rules[rule].free);
        let bottom = |ports: &Ports| ports.stack.len().checked_sub(1 + usize::from(depth));
        // The first step leaves the agreeing features in place, and pushes the rule's other two ports.
        let prepared = self.pool.apply(
            Operation::Prepare(rule, depth),
            first,
            Some(alternatives),
            |unifier, own, rule| {
                let (at, &[left, right, whole]) = (bottom(own)?, &rule.stack[..]) else {
                    return None;
                };
                unifier.unify(own.stack[at], left, sets)?;
                own.stack[at] = unifier.filter(own.stack[at], |feature| !free.contains(feature));
                own.stack.extend([whole, right]);
                Some(())
            },
        )?;
        let operation = if unlike { Operation::JoinUnlike } else { Operation::Join(rule, depth) };
        self.pool.apply(operation, prepared, Some(next), |unifier, own, mut other| {
            let (right, whole) = (own.stack.pop()?, own.stack.pop()?);
            let (at, other_at) = (bottom(own)?, bottom(&other)?);
            unifier.unify(other.stack[other_at], right, sets)?;
            if !unlike {
                other.stack[other_at] =
                    unifier.filter(other.stack[other_at], |feature| !free.contains(feature));
                let stacked = own.stack.iter_mut().zip(other.stack);
                for (mine, theirs) in stacked.chain(own.parked.iter_mut().zip(other.parked)) {
                    *mine = unifier.unify(*mine, theirs, sets)?;
                }
            }
            own.stack[at] = unifier.unify(own.stack[at], whole, sets)?;
            Some(())
        })
    }

    /// What a gapped copy asks of its remnants: the ports parked for its holes, the first on top. At
    /// the joined node and above, the copy agrees with the whole conjunct as any conjunct does.
    pub(super) fn extract(
        &mut self,
        copy: Features,
        whole: Features,
        category: Symbol,
        holes: &[Hole],
    ) -> Option<Features> {
        let (joins, sets) = (&self.tables.joins, self.tables.sets());
        let mut features = self.pool.apply(
            Operation::Agree(category),
            copy,
            Some(whole),
            |unifier, own, other| {
                for (mine, theirs) in own.stack.drain(..).zip(other.stack) {
                    let theirs = unifier.filter(theirs, |feature| {
                        !joins.remnant_free.contains(feature) && !joins.frees(category, feature)
                    });
                    unifier.unify(mine, theirs, sets)?;
                }
                Some(())
            },
        )?;
        for &Hole { remnant, offset, ports, .. } in holes.iter().rev() {
            // A modifier has only a bottom to adjoin to, so it gets an empty top.
            let adjoins = matches!(remnant, Remnant::Modifier(..));
            features = self.pool.apply(
                Operation::Extract(offset, ports, adjoins),
                features,
                None,
                |unifier, own, _| {
                    let ports = own
                        .parked
                        .get(usize::from(offset)..usize::from(offset + ports))?
                        .iter()
                        .rev();
                    own.stack.extend(adjoins.then(Port::default));
                    own.stack.extend(ports.map(|&port| {
                        unifier.filter(port, |feature| !joins.remnant_free.contains(feature))
                    }));
                    Some(())
                },
            )?;
        }
        self.pool.apply(Operation::DropParked, features, None, |_, own, _| {
            own.parked.clear();
            Some(())
        })
    }

    /// Puts a remnant in the next slot, and leaves the ports of the later ones.
    pub(super) fn place(
        &mut self,
        remnant: Remnant,
        action: Option<Action>,
        slots: Features,
    ) -> Option<Features> {
        let features = self.perform(action, slots)?;
        self.perform(matches!(remnant, Remnant::Modifier(..)).then_some(Action::Drop(2)), features)
    }
}
