//! Which word heads an item, for [steering] and for weights on attachments.
//!
//! Items do not know their anchors, so an attachment cannot be read off an edge. Where that is
//! needed, each item also carries a track of its heads. Items with different tracks stay apart, so
//! a forbidden step is simply never taken, and counts remain exact.

pub mod steering;

use smallvec::SmallVec;

use self::steering::{Link, Steering, link};
use super::Kind;
use super::deduction::Deduction;
use super::edge::{Edge, Rule};
use super::item::{Body, Foot, ItemId, Key};
use super::rules::adjoin::auxiliary_of;
use crate::grammar::{Symbol, TreeId};
use crate::ids::id_type;
use crate::score::{Attach, Manner, Scorer};
use crate::tables::{Above, ClassId, Cost, Hosts, PlanId};

id_type!(TrackId);

/// Unheard trees can stack without end, so a track follows only this many at one node.
const MOST_UNHEARD: u8 = 3;

/// An anchored tree: its token if steering watches that, and its tree if attachments are weighed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Head {
    token: Option<u32>,
    tree: Option<TreeId>,
}

/// Sorted. A head with neither a watched token nor a tracked tree is left out.
type Heads = SmallVec<[Head; 2]>;

/// What a remnant is attached to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Parents {
    /// The slot lies off the head path, whose heads are not known yet.
    Unknown,
    Known(Heads),
    /// The remnant of the modifier that starts here, on which its original is stacked.
    Remnant(u32),
    /// The tree that another remnant brings.
    Replacement,
    /// The remnant is that tree, and these trees of this class adjoin to it.
    None(Heads, Option<ClassId>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Slot {
    start: u32,
    parents: Parents,
    on_left: bool,
    /// The shared trees that are stacked on the original, and so on the remnant too.
    stacked: Heads,
    /// The heads of its remnant in the latest conjunct, once that has been heard.
    remnant: Option<Heads>,
}

impl Slot {
    fn new(start: u32, parents: Parents, on_left: bool) -> Self {
        Self { start, parents, on_left, stacked: Heads::new(), remnant: None }
    }
}

/// A tree of a stack.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Host {
    heads: Heads,
    /// A remnant stands for it, and it starts here.
    slot_at: Option<u32>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Track {
    /// The heads of the phrase's trees. `None` off the head path, and before the head.
    heads: Option<Heads>,
    /// The children of heads that are not known yet.
    waiting: Heads,
    /// The heads that a parent is attached to, if not all.
    offered: Option<Heads>,
    /// The parents of the first pending part, if a stranded word is among them.
    stranded: Option<Heads>,
    hosts: Hosts<Host>,
    /// How many of those hosts are trees that must still adjoin.
    unheard: u8,
    /// The category at a grounded tree's foot.
    grounded: Option<Symbol>,
    /// The required links that have been made.
    met: SmallVec<[Link; 2]>,
    /// A remnant stands for this item, which starts here.
    slot_at: Option<u32>,
    /// The slots inside it, in spoken order, and the index of the next to be filled.
    slots: Vec<Slot>,
    next_slot: usize,
    /// Where a remnant replaces the phrase's own tree: the children that it will share, each with
    /// whether it is on the left.
    handed_over: Option<Vec<(Heads, bool)>>,
    /// The same for the remnants that come before that tree, and then the tree's heads.
    early: Vec<(Heads, bool)>,
    replacement: Option<Heads>,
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

/// What the items of a deduction know of their heads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tracking {
    Off,
    /// The tokens that steering names.
    Tokens,
    /// Those, and every head's tree.
    Trees,
}

impl Tracking {
    pub fn needed(steering: &Steering, scorer: &Scorer) -> Self {
        if steering.recording || scorer.has_attachments() {
            Self::Trees
        } else if steering.is_idle() {
            Self::Off
        } else {
            Self::Tokens
        }
    }
}

/// Works out the track of one edge's conclusion.
#[derive(Default)]
struct Tracker {
    /// The attachments that the edge makes.
    attached: SmallVec<[Attach; 4]>,
}

impl Tracker {
    fn follow(
        &mut self,
        cx: &mut Deduction<'_>,
        key: Key,
        edge: &mut Edge,
    ) -> Option<Option<TrackId>> {
        let track = self.next_track(cx, key, edge)?;
        if let Some(model) = cx.cache.scorer.trees() {
            edge.cost += self
                .attached
                .iter()
                .map(|&attach| model.attach_cost(&cx.tables.grammar, attach))
                .sum::<Cost>();
            let roots = track
                .heads
                .iter()
                .flatten()
                .filter_map(|head| head.tree)
                .filter(|_| key.body == Body::Accept);
            edge.cost += roots.map(|tree| model.root_cost(tree)).sum::<Cost>();
        }
        if cx.steering.recording {
            edge.attachments = cx.cache.attached.build(&self.attached);
        }
        if key.body == Body::Accept {
            // Any tokens have a cover, so it obeys what was rejected but not what was required.
            let is_met = cx.steering.due(cx.now).all(|link| track.met.contains(link));
            return (is_met || cx.chart.kind == Kind::Recovery).then_some(None);
        }
        Some(Some(cx.cache.tracks.intern(track)))
    }

    fn next_track(&mut self, cx: &mut Deduction<'_>, key: Key, edge: &Edge) -> Option<Track> {
        let track = |item: Option<ItemId>| {
            item.and_then(|item| cx.chart.items[item].key.track)
                .map(|id| cx.cache.tracks[id].clone())
        };
        let [mut first, mut second] = edge.items.map(|item| track(item).unwrap_or_default());
        let phrase = |side: usize| {
            edge.items[side]
                .filter(|&item| !cx.chart.items[item].key.open)
                .and_then(|item| cx.phrase_of(item))
        };
        let is_attachment =
            matches!(edge.rule, Rule::Substitute | Rule::Complete | Rule::Adjoin { .. })
                && phrase(0).is_some();
        let shared_by = first.stranded.take_if(|_| is_attachment);
        if is_attachment && phrase(1).is_some_and(|child| child.sharing.pending.is_some()) {
            first.stranded = second.stranded.clone().or_else(|| second.heads.clone());
        }
        if key.open {
            // Until the anchor is heard, a remnant that waits for it may yet be attached to anything.
            let is_held =
                |&token: &u32| first.held.iter().flatten().any(|it| it.token == Some(token));
            let links = cx.steering.required.iter().filter(|link| link.iter().any(is_held));
            first.met = union(&first.met, &links.copied().collect::<Vec<_>>());
        }
        match edge.rule {
            Rule::Anchor(anchor) => {
                let anchor = cx.chart.anchor(anchor);
                let is_watched = anchor.start < anchor.end && cx.steering.watches(anchor.start);
                first.heads = Some(heads_of(cx, anchor.plan, is_watched.then_some(anchor.start)));
                first.grounded = cx.tables.plans[anchor.plan]
                    .grounded
                    .then(|| cx.tables.tree(anchor.plan).category());
            }
            Rule::Guess { plan, .. } => first.heads = Some(heads_of(cx, plan, None)),
            Rule::Future(Some(plan)) => {
                let class = cx.tables.stacking.class_of(cx.tables.plans[plan].tree);
                if first.unheard < MOST_UNHEARD {
                    first.unheard += 1;
                    first.hosts.push(&cx.tables.stacking, class, u16::MAX, Host::default());
                }
            }
            Rule::Host => return Some(second),
            Rule::Slot => first.slot_at = Some(cx.chart.goals[key.goal].start),
            Rule::Lift | Rule::AdjoinLeft { .. } if matches!(key.body, Body::Headless(_)) => {
                let is_bare = matches!(cx.chart.items[edge.items[0]?].key.body, Body::BeforeHead(corner, _) if cx.tables.shapes.corners[corner].left.is_none());
                second.held.splice(0..0, (!is_bare).then(|| first.children()));
                second.meet(&first);
                return Some(second);
            }
            Rule::Lift => {
                (second.hosts, second.unheard) = Default::default();
                return self.attach_track(cx, second, None, &first, true);
            }
            Rule::AdjoinLeft { host } => {
                return self.adjoin_track(cx, second, &first, edge.items[0]?, host, true);
            }
            Rule::Adjoin { host } => {
                return self.adjoin_track(cx, first, &second, edge.items[1]?, host, false);
            }
            Rule::Substitute
                if first.grounded.is_some()
                    && first.grounded == root_category(cx, edge.items[1]?) =>
            {
                let host = second.hosts.clone().push(&cx.tables.stacking, None, 0, Host::default());
                first.meet(&second);
                let heads = first.children();
                self.link_all(
                    cx,
                    &mut first,
                    &host.map(|it| it.heads).or(second.heads).unwrap_or_default(),
                    &heads,
                    false,
                )?;
            }
            Rule::Substitute | Rule::Complete | Rule::Link => {
                let host = shared_by.map(|heads| Host { heads, slot_at: None });
                return self.attach_track(cx, first, host, &second, false);
            }
            Rule::Conjunct => return self.conjoin_tracks(cx, key, first, second),
            Rule::Headless => {
                first.held.append(&mut second.held);
                first.meet(&second);
            }
            Rule::Remnant => return self.place_remnant(cx, first, second),
            Rule::Begin { headless, .. } => {
                first.heads = first.heads.filter(|_| !headless);
                first.hosts = Hosts::default();
                // A slot for the whole conjunct is one for a modifier that is added to it.
                if let Some(start) = first.slot_at.take() {
                    let parents = Parents::Known(first.heads.clone().unwrap_or_default());
                    first.slots.insert(0, Slot::new(start, parents, true));
                }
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
            | Rule::ParkModifier
            | Rule::Piece { .. }
            | Rule::Unfilled
            | Rule::Future(None)
            | Rule::Separate { .. } => {}
        }
        Some(first)
    }

    fn adjoin_track(
        &mut self,
        cx: &mut Deduction<'_>,
        mut node: Track,
        tree: &Track,
        item: ItemId,
        chosen: u16,
        on_left: bool,
    ) -> Option<Track> {
        let host = node.hosts.push(
            &cx.tables.stacking,
            class_of(cx, item),
            chosen,
            Host { heads: tree.heads.clone().unwrap_or_default(), slot_at: tree.slot_at },
        );
        let Some(start) = node.slot_at.take() else {
            return self.attach_track(cx, node, host, tree, on_left);
        };
        let parents = Parents::None(tree.children(), class_of(cx, item));
        node.slots.push(Slot::new(start, parents, on_left));
        let node = self.attach_track(cx, node, host, tree, on_left)?;
        Some(Track { handed_over: Some(Vec::new()), ..node })
    }

    fn place_remnant(
        &mut self,
        cx: &mut Deduction<'_>,
        mut whole: Track,
        mut remnant: Track,
    ) -> Option<Track> {
        whole.meet(&remnant);
        let slot = whole.slots.get(whole.next_slot).cloned();
        let Some(Slot { parents, on_left, stacked, .. }) = slot else { return Some(whole) };
        let children = remnant.children();
        self.link_all(cx, &mut whole, &children, &stacked, on_left)?;
        self.stack_remnants(cx, &mut whole, &children)?;
        match (parents, whole.replacement.clone()) {
            (Parents::Known(parents), _) | (Parents::Replacement, Some(parents)) => {
                self.link_all(cx, &mut whole, &parents, &children, on_left)?;
            }
            (Parents::Remnant(_), _) => {}
            (Parents::Replacement | Parents::Unknown, _) => whole.early.push((children, on_left)),
            (Parents::None(shared, class), _) => {
                let host =
                    remnant.hosts.push(&cx.tables.stacking, class, u16::MAX, Host::default());
                let host = host.as_ref().map_or(&children, |host| &host.heads);
                self.link_all(cx, &mut whole, host, &shared, true)?;
                let mut others = std::mem::take(&mut whole.early);
                others.extend(whole.handed_over.iter().flatten().cloned());
                for (others, on_left) in others {
                    self.link_all(cx, &mut whole, &children, &others, on_left)?;
                }
                whole.heads = Some(union(&whole.heads.unwrap_or_default(), &children));
                whole.replacement = Some(children);
            }
        }
        whole.next_slot = (whole.next_slot + 1) % whole.slots.len();
        if whole.next_slot == 0 {
            whole.replacement = None;
            whole.slots.iter_mut().for_each(|slot| slot.remnant = None);
        }
        Some(whole)
    }

    /// Links the next remnant with the earlier ones that it lies on or under in a stack.
    fn stack_remnants(
        &mut self,
        cx: &mut Deduction<'_>,
        whole: &mut Track,
        heads: &Heads,
    ) -> Option<()> {
        let slots = whole.slots.clone();
        let own = &slots[whole.next_slot];
        // An added modifier comes first, and may start where the next slot does.
        let is_under = |upper: &Slot, index: usize| {
            matches!(upper.parents, Parents::Remnant(start)
                if slots.iter().rposition(|it| it.start == start) == Some(index))
        };
        for (index, other) in slots.iter().enumerate() {
            let Some(others) = &other.remnant else { continue };
            if is_under(own, index) {
                self.link_all(cx, whole, others, heads, own.on_left)?;
            } else if is_under(other, whole.next_slot) {
                self.link_all(cx, whole, heads, others, other.on_left)?;
            }
        }
        if slots.iter().any(|slot| matches!(slot.parents, Parents::Remnant(_))) {
            whole.slots[whole.next_slot].remnant = Some(heads.clone());
        }
        Some(())
    }

    /// Attaches a child to some trees of a phrase's stack or else to the phrase's own.
    fn attach_track(
        &mut self,
        cx: &mut Deduction<'_>,
        mut phrase: Track,
        host: Option<Host>,
        child: &Track,
        on_left: bool,
    ) -> Option<Track> {
        phrase.meet(child);
        let is_replaced = host.is_none() && phrase.handed_over.is_some();
        let under = host.as_ref().and_then(|host| host.slot_at);
        let parents = host.map(|host| host.heads).or_else(|| phrase.heads.clone());
        let own = match (&parents, under) {
            _ if is_replaced => Parents::Replacement,
            (_, Some(start)) => Parents::Remnant(start),
            (Some(parents), _) => Parents::Known(parents.clone()),
            (None, _) => Parents::Unknown,
        };
        if let Some(slot) = phrase.slots.iter_mut().find(|slot| Some(slot.start) == under)
            && child.slot_at.is_none()
        {
            slot.stacked = union(&slot.stacked, &child.children());
        }
        let new = child.slot_at.map(|start| Slot::new(start, Parents::Unknown, on_left));
        for mut slot in new.into_iter().chain(child.slots.iter().cloned()) {
            if slot.parents == Parents::Unknown {
                (slot.parents, slot.on_left) = (own.clone(), on_left);
            }
            phrase.slots.push(slot);
        }
        phrase.slots.sort_by_key(|slot| slot.start);
        let children = child.children();
        let Some(parents) = parents else {
            // Each child is weighed, so two of the same tree are both kept.
            phrase.waiting.extend(children);
            phrase.waiting.sort_unstable();
            return Some(phrase);
        };
        self.link_all(cx, &mut phrase, &parents, &children, on_left)?;
        if is_replaced && child.slot_at.is_none() && !children.is_empty() {
            phrase.handed_over.get_or_insert_default().push((children, on_left));
        }
        Some(phrase)
    }

    fn conjoin_tracks(
        &mut self,
        cx: &mut Deduction<'_>,
        key: Key,
        mut whole: Track,
        next: Track,
    ) -> Option<Track> {
        whole.meet(&next);
        let held = std::mem::take(&mut whole.held);
        if !held.is_empty() {
            let mut copy = Track { slots: next.slots.clone(), ..Track::default() };
            for heads in held.iter().cloned().map(Some) {
                copy = self.place_remnant(cx, copy, Track { heads, ..Track::default() })?;
            }
            whole.meet(&copy);
        }
        if held.is_empty() && !next.slots.is_empty() {
            // It is the whole conjunct of a gapping, after an opener.
            (whole.slots, whole.handed_over) = (next.slots.clone(), next.handed_over.clone());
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
        cx: &mut Deduction<'_>,
        track: &mut Track,
        parents: &[Head],
        children: &[Head],
        on_left: bool,
    ) -> Option<()> {
        let steering = &mut cx.steering;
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
                    manner: cx.tables.stacking.class_of(child).map_or(side, |_| Manner::Adjoin),
                    child,
                });
            }
        }
        Some(())
    }
}

/// The track of the item that an edge derives. `None` if the edge breaks a constraint.
#[inline]
pub fn track_of(cx: &mut Deduction<'_>, key: &Key, edge: &mut Edge) -> Option<Option<TrackId>> {
    match cx.tracking {
        Tracking::Off => Some(None),
        Tracking::Tokens | Tracking::Trees => Tracker::default().follow(cx, *key, edge),
    }
}

fn heads_of(cx: &Deduction<'_>, plan: PlanId, token: Option<u32>) -> Heads {
    let tree = (cx.tracking == Tracking::Trees).then_some(cx.tables.plans[plan].tree);
    (token.is_some() || tree.is_some()).then_some(Head { token, tree }).into_iter().collect()
}

/// The class of the auxiliary tree that an item is or holds.
fn class_of(cx: &Deduction<'_>, item: ItemId) -> Option<ClassId> {
    let key = cx.chart.items[item].key;
    match key.body {
        Body::Adjoining { tree, .. } => Some(tree.class),
        Body::Phrase(phrase) => auxiliary_of(cx, key, phrase).map(|tree| tree.class),
        _ => class_of(cx, cx.chart.original_of(item)?),
    }
}

fn root_category(cx: &Deduction<'_>, item: ItemId) -> Option<Symbol> {
    let supertree = cx.tables.shapes.supertrees[cx.phrase_of(item)?.head()?.0];
    (supertree.above == Above::Initial).then_some(supertree.category)
}
