//! Gapped conjuncts: copies of the whole one, with remnants in its slots.
//!
//! Every node above a slot is copied. The copies share the rest with their originals.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{DraftEdge, DraftNode, DraftWord};
use super::sketch::{SketchId, SketchNode};
use super::{Builder, Built, Loose, Member, Site, Sites};
use crate::derivation::syntax::Attached;
use crate::derivation::{Operation, SiteKind};
use crate::ids::deeper;

/// The lengths of the draft's lists at some time.
#[derive(Clone, Copy)]
pub(super) struct Position {
    edges: usize,
    words: usize,
}

/// What a remnant stands for.
pub(super) struct Slot {
    order: u32,
    sites: Sites,
    edges: Range<usize>,
    words: Range<usize>,
    sketch: SketchId,
    /// For a modifier: its roots, and the derived tree under its foot.
    modifier: Option<(Sites, SketchId)>,
}

/// How to copy a whole conjunct.
pub(super) struct Template {
    /// In spoken order.
    slots: Vec<Slot>,
    /// The nodes to copy, ascending.
    copied: Vec<usize>,
    /// The edges from copied nodes, and those that stack on a replaced modifier.
    edges: Vec<usize>,
    words: Vec<DraftWord>,
}

impl Template {
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }
}

/// One copy in the making.
#[derive(Default)]
struct Copying {
    /// The nodes that take an original's place as a parent.
    nodes: FxHashMap<usize, Vec<usize>>,
    /// By the derived tree of each slot.
    sketches: FxHashMap<SketchId, Replacement>,
}

/// A remnant's derived tree, as far as it has been heard.
#[derive(Clone, Copy)]
enum Replacement {
    Part(Option<SketchId>),
    /// Its foot takes a copy of `inner`.
    Modifier {
        sketch: Option<SketchId>,
        foot: Option<SketchId>,
        inner: SketchId,
    },
}

impl Copying {
    fn sites(&self, sites: &[Site]) -> Sites {
        let copies = |&Site { node, at }: &Site| {
            self.nodes.get(&node).into_iter().flatten().map(move |&node| Site { node, at })
        };
        let mut all: Sites = sites.iter().flat_map(copies).collect();
        let mut seen = FxHashSet::default();
        all.retain(|site| seen.insert(site.node));
        all
    }

    fn node(&self, original: usize) -> usize {
        self.nodes.get(&original).and_then(|nodes| nodes.first()).copied().unwrap_or(original)
    }
}

impl Builder<'_> {
    pub(super) fn position(&self) -> Position {
        Position { edges: self.draft.edges.len(), words: self.draft.words.len() }
    }

    pub(super) fn note_part_slot(
        &mut self,
        order: u32,
        sites: &[Site],
        start: Position,
        sketch: SketchId,
    ) {
        let (edges, words) =
            (start.edges..self.draft.edges.len(), start.words..self.draft.words.len());
        self.slots.push(Slot { order, sites: sites.into(), edges, words, sketch, modifier: None });
    }

    pub(super) fn note_modifier_slot(
        &mut self,
        order: u32,
        sites: &[Site],
        start: Position,
        tree: &Built,
        inner: SketchId,
    ) {
        self.note_part_slot(order, sites, start, tree.sketch);
        self.slots
            .last_mut()
            .into_iter()
            .for_each(|slot| slot.modifier = Some((tree.roots(), inner)));
    }

    /// The template of the conjunct that was built since `start`.
    pub(super) fn template(&mut self, start: Position, first_slot: usize) -> Template {
        let mut slots = self.slots.split_off(first_slot);
        slots.sort_by_key(|slot| slot.order);
        if slots.is_empty() {
            return Template { slots, copied: Vec::new(), edges: Vec::new(), words: Vec::new() };
        }
        let draft = &self.draft;
        let mut edges: Vec<usize> = (start.edges..draft.edges.len())
            .filter(|edge| slots.iter().all(|slot| !slot.edges.contains(edge)))
            .collect();
        let roots = slots.iter().flat_map(|slot| &slot.modifier).flat_map(|modifier| &modifier.0);
        let replaced: FxHashSet<usize> = roots.map(|site| site.node).collect();
        let mut todo: Vec<usize> =
            slots.iter().flat_map(|slot| &slot.sites).map(|site| site.node).collect();
        let mut above: FxHashSet<usize> = todo.iter().copied().collect();
        while let Some(node) = todo.pop() {
            let parents =
                edges.iter().map(|&edge| draft.edges[edge]).filter(|edge| edge.child == node);
            todo.extend(
                parents.map(|edge| edge.parent.node).filter(|&parent| above.insert(parent)),
            );
        }
        let mut copied: Vec<usize> = above.difference(&replaced).copied().collect();
        copied.sort_unstable();
        edges.retain(|&edge| {
            [&above, &replaced].iter().any(|nodes| nodes.contains(&draft.edges[edge].parent.node))
        });
        let words = (start.words..draft.words.len())
            .filter(|word| slots.iter().all(|slot| !slot.words.contains(word)));
        let words = words
            .map(|word| draft.words[word])
            .filter(|word| copied.binary_search(&word.node).is_ok())
            .collect();
        Template { slots, copied, edges, words }
    }

    /// A copy of the whole conjunct, with these remnants in its first slots.
    pub(super) fn gapped(
        &mut self,
        whole: &Built,
        template: &Template,
        remnants: &[Attached],
    ) -> Built {
        let mut copy = Copying::default();
        for &original in &template.copied {
            let node = self.draft.nodes[original];
            copy.nodes.insert(original, vec![self.draft.nodes.len()]);
            self.draft.nodes.push(DraftNode { copy_of: node.copy_of.or(Some(original)), ..node });
        }
        self.draft.words.extend(
            template.words.iter().map(|&word| DraftWord { node: copy.node(word.node), ..word }),
        );

        // Edges are made in their first order, which is that of the trees at each node.
        let mut slots: Vec<_> = template.slots.iter().enumerate().collect();
        slots.sort_by_key(|(_, slot)| slot.edges.start);
        let mut slots = slots.into_iter().peekable();
        for next in template.edges.iter().copied().map(Some).chain([None]) {
            while let Some((index, slot)) =
                slots.next_if(|(_, slot)| next.is_none_or(|edge| slot.edges.start <= edge))
            {
                self.place_remnant(slot, remnants.get(index).copied(), &mut copy);
            }
            if let Some(edge) = next.map(|edge| self.draft.edges[edge]) {
                let child = copy.node(edge.child);
                self.draft.edges.extend(
                    copy.sites(&[edge.parent]).into_iter().map(|parent| DraftEdge {
                        parent,
                        child,
                        ..edge
                    }),
                );
            }
        }
        let members = whole
            .members
            .iter()
            .map(|&member| Member { node: copy.node(member.node), ..member })
            .collect();
        let sketch =
            self.copy_sketch(whole.sketch, &copy).unwrap_or_else(|| self.gap(whole.sketch));
        Built {
            members,
            top: copy.node(whole.top),
            sketch,
            loose: Loose::default(),
            hosts: Default::default(),
        }
    }

    fn place_remnant(&mut self, slot: &Slot, remnant: Option<Attached>, copy: &mut Copying) {
        let (sites, first_edge) = (copy.sites(&slot.sites), self.draft.edges.len());
        if sites.is_empty() {
            return;
        }
        let sketches = match &slot.modifier {
            None => Replacement::Part(self.part(&sites, remnant, &mut Loose::default())),
            Some((roots, inner)) => {
                let tree = remnant.and_then(Attached::phrase).and_then(|id| self.tree(id));
                let stands_in: Vec<usize> =
                    tree.iter().flat_map(|tree| &tree.members).map(|member| member.node).collect();
                for root in roots.iter().filter(|_| tree.is_some()) {
                    copy.nodes.insert(root.node, stands_in.clone());
                }
                match &tree {
                    Some(tree) => self.draft.attach(&sites, tree.top, Operation::Adjoin),
                    None => self.open(&sites, SiteKind::Adjunction),
                }
                Replacement::Modifier {
                    sketch: tree.as_ref().map(|tree| tree.sketch),
                    foot: tree.and_then(|tree| tree.loose.foot),
                    inner: *inner,
                }
            }
        };
        copy.sketches.insert(slot.sketch, sketches);
        for index in first_edge..self.draft.edges.len() {
            let new = self.draft.edges[index];
            let corresponds = |old: &&DraftEdge| {
                (old.parent.at, old.operation) == (new.parent.at, new.operation)
                    && copy.node(old.parent.node) == new.parent.node
            };
            if sites.iter().any(|site| site.node == new.parent.node) {
                self.draft.edges[index].stands_for = self.draft.edges[slot.edges.clone()]
                    .iter()
                    .rfind(corresponds)
                    .map(|old| old.child);
            }
        }
    }

    /// The copy of a derived tree that has a slot in it.
    fn copy_sketch(&mut self, id: SketchId, copy: &Copying) -> Option<SketchId> {
        match copy.sketches.get(&id) {
            Some(&Replacement::Part(remnant)) => return remnant,
            Some(&Replacement::Modifier { sketch: remnant, foot, inner }) => {
                let inner =
                    deeper(|| self.copy_sketch(inner, copy)).unwrap_or_else(|| self.gap(inner));
                foot.inspect(|&foot| self.sketch.fill(foot, inner));
                return remnant.or(Some(inner));
            }
            None => {}
        }
        let mut shape = self.sketch.nodes[id].clone();
        let (SketchNode::Phrase(_, children) | SketchNode::Group(_, children)) = &mut shape else {
            return None;
        };
        let copies: Vec<_> =
            children.iter().map(|&child| deeper(|| self.copy_sketch(child, copy))).collect();
        copies.iter().flatten().next()?;
        for (child, copy) in children.iter_mut().zip(copies) {
            *child = copy.unwrap_or_else(|| self.gap(*child));
        }
        Some(self.sketch.add(shape))
    }

    /// What a copy shows of a derived tree that it shares.
    fn gap(&mut self, id: SketchId) -> SketchId {
        let shape = match self.sketch.nodes[id].clone() {
            SketchNode::Phrase(label, _) | SketchNode::Open(label) => {
                SketchNode::Gap(label, Some(id))
            }
            SketchNode::Group(label, children) => SketchNode::Group(
                label,
                children.into_iter().map(|child| self.gap(child)).collect(),
            ),
            SketchNode::Token(token) => SketchNode::SharedToken(token, id),
            shape @ (SketchNode::Empty(_) | SketchNode::Gap(..) | SketchNode::SharedToken(..)) => {
                shape
            }
        };
        self.sketch.add(shape)
    }
}
