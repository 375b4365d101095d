//! Finds the ways in which a finished conjunct can be copied with some of its material replaced.
//!
//! The conjunct's forest is walked again, edge by edge. At each edge what was attached is either
//! shared with the copy, marked as a slot for a remnant, or entered to find slots inside it. The
//! marked derivations form a packed forest of their own, and the walk works out the copy's features
//! with the slots' ports parked, so that they say what a remnant must be.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::state::Remnant;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::heads::{TrackId, track_of};
use crate::chart::item::{Action, Body, Foot, Item, ItemId, Key};
use crate::chart::rules::adjoin::auxiliary_of;
use crate::chart::rules::substitute::filler_of;
use crate::features::Features;
use crate::grammar::TreeKind;
use crate::ids::deeper;
use crate::score::UNPARALLEL;
use crate::tables::{CornerId, Cost, Part, PartId, Role};

/// A slot, with where its ports are parked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hole {
    pub remnant: Remnant,
    pub offset: u16,
    pub ports: u16,
    /// Left of the anchor, the corner that is predicted after it.
    pub corner: Option<CornerId>,
}

type Holes = SmallVec<[Hole; 3]>;

/// What marked derivations of one item can have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Marking {
    pub features: Features,
    /// In spoken order.
    pub holes: Holes,
    /// The elementary trees in the chain that is copied.
    depth: usize,
    /// The copy could not be joined at a lower node, or under the latest left adjunction.
    pub tight: bool,
    /// Shared words follow the last hole.
    pub trailing: bool,
    track: Option<TrackId>,
}

type Marked = Rc<[(ItemId, Marking)]>;

/// What is known of the items visited so far.
#[derive(Default)]
pub struct Marks {
    phrases: FxHashMap<ItemId, Marked>,
    attached: FxHashMap<(ItemId, Option<PartId>), Rc<[Attached]>>,
}

/// One treatment of what an edge attaches.
#[derive(Clone)]
struct Attached {
    item: ItemId,
    actions: [Option<Action>; 2],
    holes: Holes,
    depth: usize,
}

impl Marks {
    /// The markings of a phrase on the head path that have at least one hole, each with its forest.
    pub fn markings(&mut self, cx: &mut Deduction<'_>, id: ItemId) -> Marked {
        if let Some(known) = self.phrases.get(&id) {
            return known.clone();
        }
        // A tree with no word and an unfilled site can hold itself.
        self.phrases.insert(id, Marked::default());
        let mut found = indexmap::IndexMap::<Marking, ItemId, rustc_hash::FxBuildHasher>::default();
        for edge in cx.chart.edges(id).copied().collect::<Vec<_>>() {
            for (mut marking, edge) in deeper(|| self.mark_edge(cx, edge)).unwrap_or_default() {
                marking.track = track_of(cx, &{ cx.chart.items[id].key }, &mut { edge }).flatten();
                let node = marked_node(cx, id, found.get(&marking).copied(), edge);
                found.insert(marking, node);
            }
        }
        let found: Marked = found.into_iter().map(|(marking, node)| (node, marking)).collect();
        self.phrases.insert(id, found.clone());
        found
    }

    fn mark_edge(&mut self, cx: &mut Deduction<'_>, edge: Edge) -> Option<Vec<(Marking, Edge)>> {
        let on_left = match edge.rule {
            Rule::Lift | Rule::AdjoinLeft { .. } => true,
            Rule::Substitute | Rule::Complete | Rule::Foot | Rule::Adjoin { .. } => false,
            // Nothing is attached to the head path by these, or it is part of a coordination.
            Rule::Predict
            | Rule::Anchor(_)
            | Rule::Word(_)
            | Rule::Guess { .. }
            | Rule::Pass
            | Rule::Park
            | Rule::Host
            | Rule::Future(_)
            | Rule::Opener(..)
            | Rule::Begin { .. }
            | Rule::Separate { .. }
            | Rule::Link
            | Rule::Conjunct
            | Rule::Headless
            | Rule::Remnant
            | Rule::Finish { .. }
            | Rule::Slot
            | Rule::Piece { .. }
            | Rule::Unfilled => return None,
        };
        let (carrier, attached) =
            (edge.items[usize::from(on_left)]?, edge.items[usize::from(!on_left)]);
        let phrase = cx.phrase_of(carrier)?;
        let (supertree, features) = phrase.head().filter(|_| !edge.clashes && !cx.is_spent())?;
        let unmarked = Marking {
            features,
            holes: Holes::new(),
            depth: 1,
            tight: false,
            trailing: false,
            track: None,
        };
        let marked = self.markings(cx, carrier);
        let treatments = match attached {
            Some(attached) => {
                self.treatments(cx, attached, phrase.todo.map(|todo| cx.cache.parts.split(todo).0))?
            }
            None => Rc::new([Attached {
                item: carrier,
                actions: [None; 2],
                holes: Holes::new(),
                depth: 0,
            }]),
        };
        let gaps_below = cx
            .tables
            .grammar
            .coordination
            .gapping
            .categories
            .contains(&cx.tables.shapes.supertrees[supertree].category);
        let mut results = Vec::new();
        for (below, marking) in std::iter::once((carrier, &unmarked))
            .chain(marked.iter().map(|entry| (entry.0, &entry.1)))
        {
            for treatment in treatments.iter() {
                let is_shared = treatment.holes.is_empty();
                let Some(mut next) =
                    attach(cx, marking, treatment, edge.rule == Rule::Lift, on_left)
                else {
                    continue;
                };
                next.tight = if is_shared && on_left {
                    marking.tight && !gaps_below
                } else {
                    marking.tight || edge.rule != Rule::Foot
                };
                next.trailing =
                    if on_left { marking.trailing || marking.holes.is_empty() } else { is_shared };
                let is_askew =
                    !marking.holes.is_empty() && if on_left { !is_shared } else { is_shared };
                let mut items = [Some(below), attached.map(|_| treatment.item)];
                if on_left {
                    items.reverse();
                }
                results.push((
                    next,
                    Edge::new(edge.rule, items)
                        .costing(edge.cost + Cost::from(is_askew) * UNPARALLEL),
                ));
            }
        }
        Some(results)
    }

    /// The treatments of a filler of `part`, of an auxiliary tree, or of an item that holds either.
    fn treatments(
        &mut self,
        cx: &mut Deduction<'_>,
        id: ItemId,
        part: Option<PartId>,
    ) -> Option<Rc<[Attached]>> {
        if let Some(known) = self.attached.get(&(id, part)) {
            return Some(known.clone());
        }
        let key = cx.chart.items[id].key;
        let treatments: Rc<[Attached]> = match (key.body, part) {
            (Body::BeforeHead(corner, action), _) => {
                self.treat_part(cx, id, cx.tables.shapes.corners[corner].left, action, Some(corner))
            }
            (Body::Adjoining { .. }, _) | (_, None) => self.treat_auxiliary(cx, id, key)?,
            (_, Some(_)) => {
                let action = filler_of(cx, key)?.action;
                self.treat_part(cx, id, part, action, None)
            }
        }
        .into();
        self.attached.insert((id, part), treatments.clone());
        Some(treatments)
    }

    fn treat_part(
        &mut self,
        cx: &mut Deduction<'_>,
        id: ItemId,
        part: Option<PartId>,
        action: Option<Action>,
        corner: Option<CornerId>,
    ) -> Vec<Attached> {
        let mut treatments =
            vec![Attached { item: id, actions: [action, None], holes: Holes::new(), depth: 0 }];
        let Some((part, facts)) = part.map(|part| (part, cx.tables.shapes.facts[part])) else {
            return treatments;
        };
        if facts.ports > 0 && !facts.holds_foot && !facts.nullable {
            let hole = Hole { remnant: Remnant::Part(part), offset: 0, ports: facts.ports, corner };
            treatments.push(slot_for(cx, id, [Some(Action::Park(facts.ports)), None], hole));
        }
        if matches!(cx.tables.shapes.parts[part], Part::Site(category) if cx.tables.grammar.coordination.gapping.through.contains(&category))
        {
            self.enter(cx, id, &mut treatments, |cx, features| {
                cx.cache.seal(features).map(Action::Fill)
            });
        }
        treatments
    }

    fn treat_auxiliary(
        &mut self,
        cx: &mut Deduction<'_>,
        id: ItemId,
        key: Key,
    ) -> Option<Vec<Attached>> {
        let target = cx.chart.goals[key.goal].target;
        let (tree, role) = match key.body {
            Body::Adjoining { tree, .. } => (tree, Some(Role::Left)),
            _ => (
                auxiliary_of(cx, key, cx.phrase_of(id)?)?,
                (key.foot == Foot::First).then_some(Role::Right),
            ),
        };
        let (adjoin, kind) =
            (Some(Action::Adjoin(tree.features)), cx.tables.stacking.classes[tree.class].kind);
        let depth = usize::from(kind == TreeKind::Predicative);
        let mut treatments =
            vec![Attached { item: id, actions: [adjoin, None], holes: Holes::new(), depth }];
        match (kind, role) {
            (TreeKind::Intersective, Some(role)) => {
                let corner = target.corner().filter(|_| role == Role::Left);
                let hole = Hole {
                    remnant: Remnant::Modifier(role, cx.category_of(target)?),
                    offset: 0,
                    ports: 1,
                    corner,
                };
                treatments.push(slot_for(cx, id, [Some(Action::ParkCopy), adjoin], hole));
            }
            (TreeKind::Predicative, Some(_)) => {
                self.enter(cx, id, &mut treatments, |_, features| Some(Action::Adjoin(features)))
            }
            _ => {}
        }
        Some(treatments)
    }

    /// Adds the treatments that have holes inside the tree which `id` is or holds.
    fn enter(
        &mut self,
        cx: &mut Deduction<'_>,
        id: ItemId,
        treatments: &mut Vec<Attached>,
        action: impl Fn(&mut Deduction<'_>, Features) -> Option<Action>,
    ) {
        let holders: Vec<Option<Edge>> = match cx.phrase_of(id) {
            Some(_) => vec![None],
            None => cx.chart.edges(id).copied().map(Some).collect(),
        };
        for holder in holders {
            let Some(tree) = holder.map_or(Some(id), |edge| edge.items[1]) else { continue };
            for (marked, marking) in self.markings(cx, tree).iter() {
                let Some(action) = action(cx, marking.features) else { continue };
                let item = holder.map_or(*marked, |edge| {
                    marked_node(
                        cx,
                        id,
                        None,
                        Edge { items: [edge.items[0], Some(*marked)], ..edge },
                    )
                });
                let holes =
                    marking.holes.iter().map(|&hole| Hole { corner: None, ..hole }).collect();
                treatments.push(Attached {
                    item,
                    actions: [Some(action), None],
                    holes,
                    depth: marking.depth,
                });
            }
        }
    }
}

/// The marking after one edge, unless it has no hole or passes a limit.
fn attach(
    cx: &mut Deduction<'_>,
    below: &Marking,
    attached: &Attached,
    lifts: bool,
    on_left: bool,
) -> Option<Marking> {
    let (count, depth) = (below.holes.len() + attached.holes.len(), below.depth + attached.depth);
    if count == 0 || count > cx.chart.bounds.remnants || depth > cx.chart.bounds.gap_depth {
        return None;
    }
    cx.budget.steps += 1;
    let features = cx.cache.perform(lifts.then_some(Action::Close), below.features)?;
    let features = attached
        .actions
        .iter()
        .try_fold(features, |features, &action| cx.cache.perform(action, features))?;
    let parked: u16 = below.holes.iter().map(|hole| hole.ports).sum();
    let mut holes = below.holes.clone();
    let new = attached.holes.iter().map(|&hole| Hole { offset: hole.offset + parked, ..hole });
    holes.insert_many(if on_left { 0 } else { holes.len() }, new);
    Some(Marking { features, holes, depth, ..*below })
}

fn slot_for(
    cx: &mut Deduction<'_>,
    id: ItemId,
    actions: [Option<Action>; 2],
    hole: Hole,
) -> Attached {
    let item = marked_node(cx, id, None, Edge::unary(Rule::Slot, id));
    Attached { item, actions, holes: [hole].into_iter().collect(), depth: 0 }
}

/// Adds an edge to a node of the marked forest, or to a new one that stands for `original`.
fn marked_node(
    cx: &mut Deduction<'_>,
    original: ItemId,
    node: Option<ItemId>,
    edge: Edge,
) -> ItemId {
    let cost = cx.chart.cost(&edge);
    let mut key = Key { body: Body::Marked(original), ..cx.chart.items[original].key };
    // The edge has already paid for its attachments.
    let mut tracked = edge;
    key.track = track_of(cx, &key, &mut tracked).flatten();
    let edge = Edge { cost: edge.cost, ..tracked };
    let id = node
        .unwrap_or_else(|| cx.chart.items.push(Item { key, cost, edges: None, processed: true }));
    let item = &mut cx.chart.items[id];
    item.edges = Some(cx.chart.edges.push(Edge { next: item.edges, ..edge }));
    item.cost = item.cost.min(cost);
    id
}
