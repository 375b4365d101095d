//! Gapped conjuncts: copies of the whole one, with remnants in its slots.
//!
//! Every node above a slot is copied. The copies share the rest with their originals.
//! Where the slot is a node under a shared auxiliary, the remnant's tree takes the place of a copy.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{DraftEdge, DraftNode, DraftWord};
use super::sketch::{SketchId, SketchNode};
use super::{Builder, Built, Loose, Member, Owed, Site, Sites};
use crate::derivation::syntax::Attached;
use crate::derivation::{Operation, SiteKind};
use crate::grammar::NodeId;
use crate::ids::deeper;
use crate::tables::ClassId;

/// The lengths of the draft's lists at some time.
#[derive(Clone, Copy)]
pub(super) struct Position {
    nodes: usize,
    edges: usize,
    words: usize,
}

/// What a remnant stands for.
pub(super) struct Slot {
    sites: Sites,
    edges: Range<usize>,
    words: Range<usize>,
    sketch: SketchId,
    original: Original,
}

enum Original {
    Part,
    /// Its roots, and the derived tree under its foot.
    Modifier(Sites, SketchId),
    Host(Host),
}

/// A node with all under it, to which a shared tree adjoins.
struct Host {
    members: Vec<Member>,
    /// The graph's nodes that it consists of.
    nodes: Range<usize>,
    /// The top of the shared tree, and its class.
    shared: (usize, Option<ClassId>),
}

impl Slot {
    /// The nodes of the original that trees outside it can be attached to.
    fn replaced(&self) -> Vec<usize> {
        match &self.original {
            Original::Part => Vec::new(),
            Original::Modifier(roots, _) => roots.iter().map(|root| root.node).collect(),
            Original::Host(host) => host.nodes.clone().collect(),
        }
    }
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
    /// The copy of each node that has one.
    nodes: FxHashMap<usize, usize>,
    /// The sites that take the place of one in a replaced tree.
    moved: FxHashMap<(usize, NodeId), Sites>,
    /// The remnant that replaces a host, and where the tree that they share adjoins to it.
    host: Option<(Built, usize, Sites)>,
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
        let copies = |&Site { node, at }: &Site| match self.moved.get(&(node, at)) {
            Some(moved) => moved.clone(),
            None => self.nodes.get(&node).into_iter().map(|&node| Site { node, at }).collect(),
        };
        let mut all: Sites = sites.iter().flat_map(copies).collect();
        let mut seen = FxHashSet::default();
        all.retain(|site| seen.insert(site.node));
        all
    }

    fn node(&self, original: usize) -> usize {
        self.nodes.get(&original).copied().unwrap_or(original)
    }
}

impl Builder<'_> {
    pub(super) fn position(&self) -> Position {
        let draft = &self.draft;
        Position { nodes: draft.nodes.len(), edges: draft.edges.len(), words: draft.words.len() }
    }

    fn note_slot(
        &mut self,
        sites: &[Site],
        span: Range<Position>,
        sketch: SketchId,
        original: Original,
    ) {
        let (edges, words) = (span.start.edges..span.end.edges, span.start.words..span.end.words);
        self.slots.push(Slot { sites: sites.into(), edges, words, sketch, original });
    }

    pub(super) fn note_part_slot(&mut self, sites: &[Site], start: Position, sketch: SketchId) {
        self.note_slot(sites, start..self.position(), sketch, Original::Part);
    }

    pub(super) fn note_modifier_slot(
        &mut self,
        sites: &[Site],
        start: Position,
        tree: &Built,
        inner: SketchId,
    ) {
        let original = Original::Modifier(tree.roots(), inner);
        self.note_slot(sites, start..self.position(), tree.sketch, original);
    }

    pub(super) fn note_host_slot(
        &mut self,
        members: &[Member],
        span: Range<Position>,
        shared: &Built,
        sketch: SketchId,
    ) {
        let host = Host {
            members: members.into(),
            nodes: span.start.nodes..span.end.nodes,
            shared: (shared.top, self.class(shared.members[0].node)),
        };
        self.note_slot(&self.sites_of(members), span, sketch, Original::Host(host));
    }

    /// The template of the conjunct that was built since `start`.
    pub(super) fn template(&mut self, start: Position, first_slot: usize) -> Template {
        let mut slots = self.slots.split_off(first_slot);
        slots.sort_by_key(|slot| {
            self.draft.words[slot.words.clone()].iter().map(|it| it.token).min()
        });
        if slots.is_empty() {
            return Template { slots, copied: Vec::new(), edges: Vec::new(), words: Vec::new() };
        }
        let draft = &self.draft;
        let mut edges: Vec<usize> = (start.edges..draft.edges.len())
            .filter(|edge| slots.iter().all(|slot| !slot.edges.contains(edge)))
            .collect();
        let replaced: FxHashSet<usize> = slots.iter().flat_map(Slot::replaced).collect();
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
            copy.nodes.insert(original, self.draft.nodes.len());
            self.draft.nodes.push(DraftNode { copy_of: node.copy_of.or(Some(original)), ..node });
        }
        self.draft.words.extend(
            template.words.iter().map(|&word| DraftWord { node: copy.node(word.node), ..word }),
        );

        // Edges are made in their first order, which is that of the trees at each node.
        let mut slots: Vec<_> = template.slots.iter().enumerate().collect();
        slots.sort_by_key(|(_, slot)| (slot.edges.start, slot.edges.end));
        let mut made = FxHashSet::default();
        let mut slots = slots.into_iter().peekable();
        for next in template.edges.iter().copied().map(Some).chain([None]) {
            while let Some((index, slot)) =
                slots.next_if(|(_, slot)| next.is_none_or(|edge| slot.edges.start <= edge))
            {
                self.place_remnant(slot, remnants.get(index).copied(), &mut copy);
            }
            if let Some(edge) = next.map(|edge| self.draft.edges[edge]) {
                let child = copy.node(edge.child);
                let parents = match &copy.host {
                    Some((_, shared, sites)) if *shared == edge.child => sites.clone(),
                    _ => copy.sites(&[edge.parent]),
                };
                // Conjoined originals each have an edge, where their remnant needs one.
                let new = parents.into_iter().filter(|it| made.insert((it.node, it.at, child)));
                self.draft.edges.extend(new.map(|parent| DraftEdge { parent, child, ..edge }));
            }
        }
        let owed = whole.loose.owed.iter().map(|owed| self.copy_owed(owed, &mut copy)).collect();
        let copied = |&member: &Member| Member { node: copy.node(member.node), ..member };
        let (top, members) = match &copy.host {
            Some((host, ..)) => {
                let risen = |&member: &Member| self.as_high_as(member, whole.members[0]);
                (host.top, host.members.iter().map(risen).collect())
            }
            None => (copy.node(whole.top), whole.members.iter().map(copied).collect()),
        };
        let sketch =
            self.copy_sketch(whole.sketch, &copy).unwrap_or_else(|| self.gap(whole.sketch));
        let loose = Loose { owed, foot: None };
        Built { members, top, sketch, loose, hosts: Default::default() }
    }

    /// Adjoins a remnant that has no original to a gapped conjunct.
    pub(super) fn add_modifier(&mut self, copy: &mut Built, modifier: Attached) {
        let Some(tree) = modifier.phrase().and_then(|id| self.tree(id)) else { return };
        self.adjoin(&self.sites_of(&copy.members), &tree);
        self.sketch.bracket(copy.sketch);
        tree.loose.foot.inspect(|&foot| self.sketch.fill(foot, copy.sketch));
        copy.sketch = tree.sketch;
    }

    /// The copy leaves open on the right what the whole conjunct does.
    fn copy_owed(&mut self, owed: &Owed, copy: &mut Copying) -> Owed {
        let leaf = |&leaf: &SketchId| {
            let own = self.sketch.add(self.sketch.nodes[leaf].clone());
            copy.sketches.insert(leaf, Replacement::Part(Some(own)));
            own
        };
        let leaves = owed.leaves.iter().map(leaf).collect();
        Owed { sites: copy.sites(&owed.sites), leaves, adjoins: false }
    }

    /// A member at the level that is as far below its root as that of another.
    fn as_high_as(&self, member: Member, other: Member) -> Member {
        let levels = |member: Member| self.plan(member.node).levels.len();
        Member { level: levels(member) - (levels(other) - other.level), ..member }
    }

    /// The member's node, and the nodes outside it in an order that all trees of its shape share.
    fn outside(&self, member: Member) -> Vec<NodeId> {
        let mut found = vec![self.level_of(member).node];
        for level in &self.plan(member.node).levels[member.level + 1..] {
            found.push(level.node);
            let mut todo: Vec<NodeId> = level.before.iter().chain(&level.after).copied().collect();
            while let Some(at) = todo.pop() {
                let site = Site { node: member.node, at };
                if !self.is_hollow(site) {
                    found.push(at);
                    todo.extend(&self.tree_node(site).children);
                }
            }
        }
        found
    }

    /// Until the remnant is heard, a tree like the original stands for it.
    fn place_host(
        &mut self,
        slot: &Slot,
        host: &Host,
        remnant: Option<Attached>,
        copy: &mut Copying,
    ) {
        let first = host.members[0];
        let id = remnant.and_then(Attached::phrase);
        let outer = std::mem::replace(&mut self.covered, id);
        let heard = id.and_then(|id| self.tree(id));
        self.covered = outer;
        let tree = match heard {
            Some(tree) => tree,
            None => self.predicted(self.draft.nodes[first.node].plan, first.level, false),
        };
        let sites = self.sites_of(&tree.members);
        copy.moved.extend(host.nodes.clone().map(|node| ((node, NodeId::ROOT), sites.clone())));
        let new: Vec<_> = tree.members.iter().map(|&it| (it.node, self.outside(it))).collect();
        for &old in &host.members {
            for (index, at) in self.outside(old).into_iter().enumerate() {
                let site = |(node, all): &(usize, Vec<NodeId>)| {
                    Some(Site { node: *node, at: *all.get(index)? })
                };
                copy.moved.insert((old.node, at), new.iter().filter_map(site).collect());
            }
        }
        let (shared, class) = host.shared;
        let below =
            tree.hosts.clone().push(&self.context.tables.stacking, class, u16::MAX, Sites::new());
        copy.sketches.insert(slot.sketch, Replacement::Part(Some(tree.sketch)));
        copy.host = Some((tree, shared, below.unwrap_or(sites)));
    }

    fn place_remnant(&mut self, slot: &Slot, remnant: Option<Attached>, copy: &mut Copying) {
        let (sites, first_edge) = (copy.sites(&slot.sites), self.draft.edges.len());
        let sketches = match &slot.original {
            Original::Host(host) => return self.place_host(slot, host, remnant, copy),
            _ if sites.is_empty() => return,
            Original::Part => Replacement::Part(self.part(&sites, remnant, &mut Loose::default())),
            Original::Modifier(roots, inner) => {
                let tree = remnant.and_then(Attached::phrase).and_then(|id| self.tree(id));
                // What stacks on a remnant that is still unheard waits at its site.
                let stands_in = tree.as_ref().map_or_else(|| sites.clone(), Built::roots);
                copy.moved
                    .extend(roots.iter().map(|root| ((root.node, root.at), stands_in.clone())));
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
                old.operation == new.operation && copy.sites(&[old.parent]).contains(&new.parent)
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
    pub(super) fn gap(&mut self, id: SketchId) -> SketchId {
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
