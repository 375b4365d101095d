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
use crate::chart::item::{Action, Body, Foot, Home, Item, ItemId, Key, Phrase};
use crate::chart::rules::adjoin::{adjoined, auxiliary_of};
use crate::chart::rules::substitute::{close_side, filler_of, perform_at};
use crate::features::Features;
use crate::grammar::TreeKind;
use crate::ids::{Id, deeper};
use crate::score::UNPARALLEL;
use crate::tables::{CornerId, Cost, Part, PartId, Role, Stacking};

/// A slot, with where its ports are parked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hole {
    pub remnant: Remnant,
    pub offset: u16,
    pub ports: u16,
    /// Left of the anchor, the corner that is predicted after it.
    pub corner: Option<CornerId>,
    /// It is spoken after the foot of the tree that is being marked.
    after_foot: bool,
}

impl Hole {
    fn new(remnant: Remnant, ports: u16, corner: Option<CornerId>) -> Self {
        Self { remnant, offset: 0, ports, corner, after_foot: false }
    }
}

/// What is shared after the last hole.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Trailing {
    Nothing,
    Words,
    Site,
    /// The anchor itself.
    Anchor,
}

type Holes = SmallVec<[Hole; 3]>;

/// What marked derivations of one item can have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Marking {
    home: Home,
    /// In spoken order.
    pub holes: Holes,
    /// The ports that are parked: those of the holes, and of the parts that are pending.
    parked: u16,
    /// The elementary trees in the chain that is copied.
    depth: usize,
    /// The copy could not be joined at a lower node, or under the latest left adjunction.
    pub tight: bool,
    pub trailing: Trailing,
    /// It leaves parts to be shared on the right.
    pub pending: bool,
    /// A tree has adjoined around this node.
    is_wrapped: bool,
    track: Option<TrackId>,
}

impl Marking {
    /// A phrase in which everything is shared.
    fn of(cx: &Deduction<'_>, phrase: &Phrase) -> Self {
        let pending = cx.cache.parts.iter(phrase.sharing.pending);
        Self {
            home: phrase.home,
            holes: Holes::new(),
            parked: pending.map(|part| cx.tables.shapes.facts[part].ports).sum(),
            depth: 1,
            tight: false,
            trailing: Trailing::Nothing,
            pending: phrase.sharing.pending.is_some(),
            is_wrapped: false,
            track: None,
        }
    }

    /// Those of the copy, on a head path.
    pub fn features(&self) -> Option<Features> {
        if let Home::Head { features, .. } = self.home { Some(features) } else { None }
    }
}

/// Where an edge puts what it attaches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
    Around,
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
    parked: u16,
    depth: usize,
    /// It is an embedding tree, and its holes all precede its anchor.
    is_far: bool,
}

impl Attached {
    fn shared(item: ItemId, action: Option<Action>, depth: usize) -> Self {
        Self { item, actions: [action, None], holes: Holes::new(), parked: 0, depth, is_far: false }
    }
}

impl Marks {
    /// The markings of a phrase that have at least one hole, each with its forest.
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
            Rule::Substitute | Rule::Complete | Rule::Foot | Rule::Park | Rule::Adjoin { .. } => {
                false
            }
            // Nothing is attached to the head path by these, or it is part of a coordination.
            Rule::Predict
            | Rule::Anchor(_)
            | Rule::Word(_)
            | Rule::Guess { .. }
            | Rule::Pass
            | Rule::ParkModifier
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
        let phrase = cx.phrase_of(carrier).filter(|_| !cx.is_spent())?;
        let part = phrase.todo.map(|todo| cx.cache.parts.split(todo).0);
        if part.is_some_and(|part| matches!(cx.tables.shapes.parts[part], Part::Modifier(_))) {
            return None;
        }
        let foot = |item: ItemId| cx.chart.items[item].key.foot;
        let feet = [foot(carrier), attached.map_or(Foot::Absent, foot)];
        let side = match (edge.rule, feet[1]) {
            _ if on_left => Side::Left,
            (Rule::Adjoin { .. }, Foot::Span(..)) => Side::Around,
            _ => Side::Right,
        };
        let treatments = match attached {
            // A copy cannot tell where the parts that such a tree has left pending belong.
            Some(tree) if cx.phrase_of(tree).is_some_and(|it| it.sharing.pending.is_some()) => {
                return None;
            }
            Some(attached) => self.treatments(cx, attached, part)?,
            None if edge.rule == Rule::Park => {
                let parked = cx.tables.shapes.facts[part?].ports;
                Rc::new([Attached {
                    parked,
                    ..Attached::shared(carrier, Some(Action::Park(parked)), 0)
                }])
            }
            None => Rc::new([Attached::shared(carrier, None, 0)]),
        };
        let category = cx.category_of(cx.chart.goals[cx.chart.items[carrier].key.goal].target)?;
        let gaps_below = phrase.head().is_some()
            && cx.tables.grammar.coordination.gapping.categories.contains(&category);
        let marked = self.markings(cx, carrier);
        let unmarked = [(carrier, Marking::of(cx, &phrase))];
        let replaced = attached.and_then(|tree| replace_host(cx, carrier, &phrase, tree));
        let mut results = Vec::new();
        for (below, marking) in unmarked.iter().chain(marked.iter()).chain(&replaced) {
            for treatment in treatments.iter() {
                let Some(mut next) = attach(cx, marking, treatment, edge.rule, side, feet) else {
                    continue;
                };
                let is_shared = treatment.holes.is_empty();
                let has_words = !matches!(edge.rule, Rule::Foot | Rule::Park);
                next.tight = match is_shared && on_left {
                    true => marking.tight && !gaps_below,
                    false => marking.tight || has_words,
                };
                next.trailing = match edge.rule {
                    _ if on_left && marking.holes.is_empty() => Trailing::Anchor,
                    _ if on_left || !has_words => marking.trailing,
                    _ if !is_shared => Trailing::Nothing,
                    Rule::Substitute => marking.trailing.max(Trailing::Site),
                    _ => marking.trailing.max(Trailing::Words),
                };
                // Of the arguments before a replaced clause, the nearest is likeliest to be replaced too.
                let is_askew = match marking.holes[..] {
                    [Hole { remnant: Remnant::Host(..), .. }]
                        if treatment.depth > 0 && !is_shared =>
                    {
                        treatment.is_far
                    }
                    _ => !marking.holes.is_empty() && has_words && on_left != is_shared,
                };
                let mut items = [Some(*below), attached.map(|_| treatment.item)];
                if on_left {
                    items.reverse();
                }
                let cost = edge.cost + Cost::from(is_askew) * UNPARALLEL;
                results.push((next, Edge::new(edge.rule, items).costing(cost)));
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
        let mut treatments = vec![Attached::shared(id, action, 0)];
        let Some((part, facts)) = part.map(|part| (part, cx.tables.shapes.facts[part])) else {
            return treatments;
        };
        if facts.ports > 0 && !facts.holds_foot && (!facts.nullable || has_words(cx, id)) {
            let hole = Hole::new(Remnant::Part(part), facts.ports, corner);
            treatments.push(slot_for(cx, id, [Some(Action::Park(facts.ports)), None], hole));
        }
        match cx.tables.shapes.parts[part] {
            Part::Site(category)
                if cx.tables.grammar.coordination.gapping.through.contains(&category) =>
            {
                self.enter(cx, id, 0, &mut treatments, |cx, marking| {
                    cx.cache.seal(marking.features()?).map(Action::Fill)
                });
            }
            // A subtree is one remnant, unless a foot in it or a tree around it keeps it from that.
            Part::Phrase { constraint, .. }
                if facts.holds_foot || constraint != Stacking::null() =>
            {
                self.enter(cx, id, 1, &mut treatments, |cx, marking| {
                    let Home::Side { script, adjoined, .. } = marking.home else { return None };
                    (facts.holds_foot || marking.is_wrapped)
                        .then(|| close_side(cx, script, adjoined))
                });
            }
            _ => {}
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
        let mut treatments = vec![Attached::shared(id, adjoin, depth)];
        match (kind, role) {
            (TreeKind::Intersective, Some(role)) => {
                let corner = target.corner().filter(|_| role == Role::Left);
                let hole = Hole::new(Remnant::Modifier(role, cx.category_of(target)?), 1, corner);
                treatments.push(slot_for(cx, id, [Some(Action::ParkCopy), adjoin], hole));
            }
            (TreeKind::Predicative, _) => {
                self.enter(cx, id, 0, &mut treatments, |_, it| it.features().map(Action::Adjoin))
            }
            _ => {}
        }
        Some(treatments)
    }

    /// Adds the treatments that have holes inside the tree or subtree which `id` is or holds.
    /// `counted` of its trees are already in the chain.
    fn enter(
        &mut self,
        cx: &mut Deduction<'_>,
        id: ItemId,
        counted: usize,
        treatments: &mut Vec<Attached>,
        action: impl Fn(&mut Deduction<'_>, &Marking) -> Option<Action>,
    ) {
        let holders: Vec<Option<Edge>> = match cx.phrase_of(id) {
            Some(_) => vec![None],
            None => cx.chart.edges(id).copied().map(Some).collect(),
        };
        for holder in holders {
            let Some(tree) = holder.map_or(Some(id), |edge| edge.items[1]) else { continue };
            for (marked, marking) in self.markings(cx, tree).iter() {
                let has_host =
                    marking.holes.iter().any(|it| matches!(it.remnant, Remnant::Host(..)));
                let Some(action) = action(cx, marking).filter(|_| !has_host) else { continue };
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
                    parked: marking.parked,
                    depth: marking.depth - counted,
                    is_far: marking.trailing == Trailing::Anchor,
                });
            }
        }
    }
}

/// The marking after one edge, unless it has no hole or passes a limit. `feet` are those of the
/// phrase and of what is attached.
fn attach(
    cx: &mut Deduction<'_>,
    below: &Marking,
    attached: &Attached,
    rule: Rule,
    side: Side,
    feet: [Foot; 2],
) -> Option<Marking> {
    let (count, depth) = (below.holes.len() + attached.holes.len(), below.depth + attached.depth);
    if count == 0 || count > cx.chart.bounds.remnants || depth > cx.chart.bounds.gap_depth {
        return None;
    }
    cx.budget.steps += 1;
    let mut home = perform_at(cx, below.home, (rule == Rule::Lift).then_some(Action::Close))?;
    for action in attached.actions {
        home = match (action, home) {
            (Some(Action::Adjoin(tree)), _) => adjoined(cx, home, tree)?,
            // Off the head path a stack is folded into one tree, in which no modifier has a port.
            (Some(Action::ParkCopy), Home::Side { .. }) => return None,
            _ => perform_at(cx, home, action)?,
        };
    }
    let adjoins = matches!(rule, Rule::Adjoin { .. } | Rule::AdjoinLeft { .. });
    let brings_foot = !adjoins && feet[1] != Foot::Absent;
    let mut holes = below.holes.clone();
    holes.iter_mut().for_each(|hole| hole.after_foot |= brings_foot && side == Side::Left);
    let mut before = 0;
    for &hole in &attached.holes {
        let is_left = side == Side::Left || (side == Side::Around && !hole.after_foot);
        let after_foot = (brings_foot && hole.after_foot) || (!is_left && feet[0] != Foot::Absent);
        let hole = Hole { offset: hole.offset + below.parked, after_foot, ..hole };
        holes.insert(if is_left { before } else { holes.len() }, hole);
        before += usize::from(is_left);
    }
    Some(Marking {
        home,
        holes,
        parked: below.parked + attached.parked,
        depth,
        pending: below.pending || rule == Rule::Park,
        is_wrapped: matches!(home, Home::Side { .. }) && (below.is_wrapped || side == Side::Around),
        ..*below
    })
}

/// The marking in which a remnant stands for a whole node, to which an auxiliary or an embedding
/// verb adjoins on the left. The copy then shares that tree, and has an anchor of its own.
fn replace_host(
    cx: &mut Deduction<'_>,
    id: ItemId,
    node: &Phrase,
    tree: ItemId,
) -> Option<(ItemId, Marking)> {
    let Body::Adjoining { tree, .. } = cx.chart.items[tree].key.body else { return None };
    let (tables, key, (supertree, _)) = (cx.tables, cx.chart.items[id].key, node.head()?);
    let corner = cx.chart.goals[key.goal].target.corner()?;
    let may =
        tables.grammar.coordination.gapping.under.contains(&tables.shapes.corners[corner].category)
            && tables.stacking.classes[tree.class].kind != TreeKind::Intersective
            && key.foot == Foot::Absent
            && node.sharing.pending.is_none()
            && has_words(cx, id);
    let plans = tables.shapes.corners[corner].plans.iter().filter(|_| may);
    let mut levels = plans.map(|&(plan, level)| &tables.plans[plan].levels[usize::from(level)]);
    let ports = levels.find(|level| level.supertree == supertree)?.height as u16;
    let hole = Hole::new(Remnant::Host(corner, supertree, tree.class), ports, None);
    let marking = Marking {
        home: perform_at(cx, node.home, Some(Action::Blank))?,
        holes: [hole].into_iter().collect(),
        parked: ports,
        ..Marking::of(cx, node)
    };
    Some((marked_node(cx, id, None, Edge::unary(Rule::Slot, id)), marking))
}

/// A marking of a whole conjunct with one more remnant before the others: a modifier that has no
/// original, as in *Kim left, and probably Lee too*.
pub fn with_added_modifier(
    cx: &mut Deduction<'_>,
    id: ItemId,
    marked: ItemId,
    marking: &Marking,
) -> Option<(ItemId, Marking)> {
    let stack = cx.phrase_of(id)?.stack;
    let category = cx.category_of(cx.chart.goals[cx.chart.items[id].key.goal].target)?;
    cx.tables.shapes.root(Role::Left, category)?;
    (!stack.used && cx.tables.stacking.admits_all(stack.constraint)).then_some(())?;
    let mut more = marking.clone();
    let hole = Hole::new(Remnant::Modifier(Role::Left, category), 1, None);
    more.holes.insert(0, Hole { offset: marking.parked, ..hole });
    more.home = perform_at(cx, marking.home, Some(Action::ParkCopy))?;
    Some((marked_node(cx, id, None, Edge::unary(Rule::Slot, marked)), more))
}

/// Whether an item of any row covers a word.
fn has_words(cx: &Deduction<'_>, id: ItemId) -> bool {
    let start = cx.chart.goals[cx.chart.items[id].key.goal].start as usize;
    cx.chart.rows.get(start + 1).is_some_and(|next| next.start.items <= id.index())
}

fn slot_for(
    cx: &mut Deduction<'_>,
    id: ItemId,
    actions: [Option<Action>; 2],
    hole: Hole,
) -> Attached {
    let item = marked_node(cx, id, None, Edge::unary(Rule::Slot, id));
    Attached {
        item,
        actions,
        holes: [hole].into_iter().collect(),
        parked: hole.ports,
        depth: 0,
        is_far: false,
    }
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
