//! Holds derivations to the client's [steering](super::steering), and weighs their attachments.
//!
//! Items do not know their anchors, so an attachment cannot be read off an edge. While there are
//! constraints, each item also carries a track of the tokens that they name. Items with different
//! tracks stay apart, so a forbidden step is simply never taken, and counts remain exact.
//! Weights on attachments need the trees of the heads in the same way.

use smallvec::SmallVec;

use super::item::{Body, Edge, Foot, ItemId, Key, Rule, TrackId};
use super::run::Run;
use super::steering::{Link, link};
use crate::grammar::{Symbol, TreeId};
use crate::tables::{Above, Attach, ClassId, Cost, Hosts, Manner, PlanId};

/// Unheard trees can stack without end, so a track follows only this many at one node.
const MOST_UNHEARD: u8 = 3;

/// As much of an anchored tree as matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Head {
    token: Option<u32>,
    tree: Option<TreeId>,
}

/// Ascending, and without those of which nothing matters.
type Heads = SmallVec<[Head; 2]>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Track {
    /// The heads of the phrase's trees. `None` off the head path, and before the head.
    heads: Option<Heads>,
    /// The children of heads that are not known yet.
    waiting: Heads,
    /// The heads that a parent is attached to, if not all.
    offered: Option<Heads>,
    /// The parents of the first pending part, if a stranded word is among them.
    stranded: Option<Heads>,
    hosts: Hosts<Heads>,
    /// How many of those hosts are trees that must still adjoin.
    unheard: u8,
    /// The category at a grounded tree's foot.
    grounded: Option<Symbol>,
    /// The required links that have been made.
    met: SmallVec<[Link; 2]>,
    /// A remnant stands for this item.
    is_slot: bool,
    /// The parents of the slots inside it, in spoken order and each with whether it is on their left,
    /// and the index of the next to be filled.
    slots: Vec<(Heads, bool)>,
    next_slot: usize,
    /// The remnants of conjuncts whose anchor is still to come.
    held: Vec<Heads>,
}

impl Track {
    /// What a parent gets as children from this item.
    fn children(&self) -> Heads {
        self.offered.as_ref().or(self.heads.as_ref()).unwrap_or(&self.waiting).clone()
    }

    fn meet(&mut self, other: &Self) {
        self.met = union(&self.met, &other.met);
    }
}

fn union<T: Copy + Ord>(a: &[T], b: &[T]) -> SmallVec<[T; 2]> {
    let mut all: SmallVec<[T; 2]> = a.iter().chain(b).copied().collect();
    all.sort_unstable();
    all.dedup();
    all
}

impl Run<'_> {
    /// The track of the item that an edge derives. `None` if the edge breaks a constraint.
    #[inline]
    pub(super) fn track(&mut self, key: &Key, edge: &mut Edge) -> Option<Option<TrackId>> {
        if self.tracking { self.follow(*key, edge) } else { Some(None) }
    }

    fn follow(&mut self, key: Key, edge: &mut Edge) -> Option<Option<TrackId>> {
        self.attached.clear();
        let track = self.step(key, edge)?;
        if let Some(model) = &self.tables.model {
            edge.cost += self
                .attached
                .iter()
                .map(|&attach| model.attach_cost(&self.tables.grammar, attach))
                .sum::<Cost>();
            let roots = track
                .heads
                .iter()
                .flatten()
                .filter_map(|head| head.tree)
                .filter(|_| key.body == Body::Accept);
            edge.cost += roots.map(|tree| model.root_cost(tree)).sum::<Cost>();
        }
        if self.memory.steering.recording {
            edge.attachments = self.memory.attached.build(&self.attached);
        }
        if key.body == Body::Accept {
            return self
                .memory
                .steering
                .due(self.now)
                .all(|link| track.met.contains(link))
                .then_some(None);
        }
        Some(Some(self.memory.tracks.intern(track)))
    }

    fn step(&mut self, key: Key, edge: &Edge) -> Option<Track> {
        let track = |item: Option<ItemId>| {
            item.and_then(|item| self.chart.items[item].key.track)
                .map(|id| self.memory.tracks[id].clone())
        };
        let [mut first, mut second] = edge.items.map(|item| track(item).unwrap_or_default());
        let phrase = |side: usize| {
            edge.items[side]
                .filter(|&item| !self.chart.items[item].key.open)
                .and_then(|item| self.phrase_of(item))
        };
        let is_attachment =
            matches!(edge.rule, Rule::Child | Rule::Adjoin { .. }) && phrase(0).is_some();
        let shared_by = first.stranded.take_if(|_| is_attachment);
        if is_attachment && phrase(1).is_some_and(|child| child.pending.is_some()) {
            first.stranded = second.stranded.clone().or_else(|| second.heads.clone());
        }
        match edge.rule {
            Rule::Anchor(anchor) => {
                let anchor = self.chart.anchor(anchor);
                let is_watched =
                    anchor.start < anchor.end && self.memory.steering.watches(anchor.start);
                first.heads = Some(self.heads(anchor.plan, is_watched.then_some(anchor.start)));
                first.grounded = self.tables.plans[anchor.plan]
                    .grounded
                    .then(|| self.tables.tree(anchor.plan).category());
            }
            Rule::Guess { plan, .. } => first.heads = Some(self.heads(plan, None)),
            Rule::Future(Some(plan)) => {
                let class = self.tables.stacking.class_of(self.tables.plans[plan].tree);
                if first.unheard < MOST_UNHEARD {
                    first.unheard += 1;
                    first.hosts.push(&self.tables.stacking, class, u16::MAX, Heads::new());
                }
            }
            Rule::Host => return Some(second),
            Rule::Slot => first.is_slot = true,
            Rule::Lift | Rule::AdjoinLeft { .. } if matches!(key.body, Body::Headless(_)) => {
                let is_bare = matches!(self.chart.items[edge.items[0]?].key.body, Body::BeforeHead(corner, _) if self.tables.shapes.corners[corner].left.is_none());
                second.held.splice(0..0, (!is_bare).then(|| first.children()));
                second.meet(&first);
                return Some(second);
            }
            Rule::Lift => {
                (second.hosts, second.unheard) = Default::default();
                return self.attach_track(second, None, &first, true);
            }
            Rule::AdjoinLeft { host } => {
                return self.adjoin_track(second, &first, edge.items[0]?, host, true);
            }
            Rule::Adjoin { host } => {
                return self.adjoin_track(first, &second, edge.items[1]?, host, false);
            }
            Rule::Child
                if first.grounded.is_some()
                    && first.grounded == self.root_category(edge.items[1]?) =>
            {
                let host = second.hosts.clone().push(&self.tables.stacking, None, 0, Heads::new());
                first.meet(&second);
                let heads = first.children();
                self.link_all(
                    &mut first,
                    &host.or(second.heads).unwrap_or_default(),
                    &heads,
                    false,
                )?;
            }
            Rule::Child => return self.attach_track(first, shared_by, &second, false),
            Rule::Conjunct => return self.conjoin_tracks(key, first, second),
            Rule::Headless => {
                first.held.append(&mut second.held);
                first.meet(&second);
            }
            Rule::Remnant => {
                let (parents, on_left) =
                    first.slots.get(first.next_slot).cloned().unwrap_or_default();
                first.next_slot = (first.next_slot + 1) % first.slots.len().max(1);
                first.meet(&second);
                self.link_all(&mut first, &parents, &second.children(), on_left)?;
            }
            Rule::Begin { headless, .. } => {
                first.heads = first.heads.filter(|_| !headless);
                first.hosts = Hosts::default();
            }
            Rule::Finish { .. } => {
                return Some(Track {
                    heads: first.heads,
                    offered: first.offered,
                    stranded: first.stranded,
                    met: first.met,
                    ..Track::default()
                });
            }
            Rule::Predict
            | Rule::Word(_)
            | Rule::Opener(..)
            | Rule::Pass
            | Rule::Foot
            | Rule::Park
            | Rule::Future(None)
            | Rule::Separate { .. } => {}
        }
        Some(first)
    }

    fn adjoin_track(
        &mut self,
        mut node: Track,
        tree: &Track,
        item: ItemId,
        chosen: u16,
        on_left: bool,
    ) -> Option<Track> {
        let host = node.hosts.push(
            &self.tables.stacking,
            self.class_of(item),
            chosen,
            tree.heads.clone().unwrap_or_default(),
        );
        self.attach_track(node, host, tree, on_left)
    }

    /// Attaches a child to some trees of a phrase's stack or else to the phrase's own.
    fn attach_track(
        &mut self,
        mut phrase: Track,
        host: Option<Heads>,
        child: &Track,
        on_left: bool,
    ) -> Option<Track> {
        phrase.meet(child);
        let Some(parents) = host.or_else(|| phrase.heads.clone()) else {
            phrase.waiting = union(&phrase.waiting, &child.children());
            phrase.slots.extend(child.slots.iter().cloned());
            return Some(phrase);
        };
        self.link_all(&mut phrase, &parents, &child.children(), on_left)?;
        let at = if on_left { 0 } else { phrase.slots.len() };
        phrase.slots.splice(
            at..at,
            child
                .is_slot
                .then_some((parents, on_left))
                .into_iter()
                .chain(child.slots.iter().cloned()),
        );
        Some(phrase)
    }

    fn conjoin_tracks(&mut self, key: Key, mut whole: Track, next: Track) -> Option<Track> {
        whole.meet(&next);
        for (remnant, (parents, on_left)) in
            std::mem::take(&mut whole.held).iter().zip(next.slots.iter().cycle())
        {
            self.link_all(&mut whole, parents, remnant, *on_left)?;
        }
        if whole.stranded.is_some() || next.stranded.is_some() {
            let parents = |track: &Track| {
                track.stranded.clone().or_else(|| track.heads.clone()).unwrap_or_default()
            };
            whole.stranded = Some(union(&parents(&whole), &parents(&next)));
        }
        // A first conjunct that wraps its clause is the only one attached to it.
        if matches!(key.foot, Foot::Span(..)) && whole.offered.is_none() {
            whole.offered = whole.heads.clone();
        }
        whole.heads =
            Some(union(&whole.heads.unwrap_or_default(), &next.heads.unwrap_or_default()));
        Some(whole)
    }

    fn link_all(
        &mut self,
        track: &mut Track,
        parents: &[Head],
        children: &[Head],
        on_left: bool,
    ) -> Option<()> {
        let steering = &mut self.memory.steering;
        for (parent, child) in
            parents.iter().flat_map(|parent| children.iter().map(move |child| (parent, child)))
        {
            if let Some((parent, child)) = parent.token.zip(child.token) {
                steering.allows(parent, child).then_some(())?;
                if steering.required.contains(&link(parent, child)) {
                    track.met = union(&track.met, &[link(parent, child)]);
                }
            }
            if let Some((parent, child)) = parent.tree.zip(child.tree) {
                let side = if on_left { Manner::Left } else { Manner::Right };
                self.attached.push(Attach {
                    parent,
                    manner: self.tables.stacking.class_of(child).map_or(side, |_| Manner::Adjoin),
                    child,
                });
            }
        }
        Some(())
    }

    fn heads(&self, plan: PlanId, token: Option<u32>) -> Heads {
        let tree = self.weighing.then_some(self.tables.plans[plan].tree);
        (token.is_some() || tree.is_some()).then_some(Head { token, tree }).into_iter().collect()
    }

    /// The class of the auxiliary tree that an item is or holds.
    fn class_of(&self, item: ItemId) -> Option<ClassId> {
        let key = self.chart.items[item].key;
        match key.body {
            Body::Adjoining { tree, .. } => Some(tree.class),
            Body::Phrase(phrase) => self.auxiliary(key, phrase).map(|tree| tree.class),
            _ => self.class_of(self.chart.original_of(item)?),
        }
    }

    fn root_category(&self, item: ItemId) -> Option<Symbol> {
        let supertree = self.tables.shapes.supertrees[self.phrase_of(item)?.head()?.0];
        (supertree.above == Above::Initial).then_some(supertree.category)
    }
}
