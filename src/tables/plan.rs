//! Cuts an elementary tree along its head path into the shapes that the chart works with.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::productive::{Productive, Variant, holds_foot};
use super::shapes::{
    Above, CornerId, CornerKey, Level, Part, PartFacts, PartId, PartList, Role, Shapes, Supertree,
    SupertreeId,
};
use super::stacking::{ClassId, ConstraintId, Stacking};
use super::{Cost, PlanId, cost_of};
use crate::grammar::{NodeId, NodeKind, Side, Symbol, Tree, TreeId};

/// How the chart walks one tree: from the head outwards, level by level.
pub(crate) struct Plan {
    pub tree: TreeId,
    /// The leftmost anchor; failing that the leftmost fixed word.
    pub head: Option<NodeId>,
    /// A predicative tree whose foot is parsed as a substitution site, for a later conjunct that
    /// has an embedded clause of its own.
    pub grounded: bool,
    pub silent: SmallVec<[NodeId; 2]>,
    /// From the head up.
    pub levels: Vec<PlanLevel>,
    /// Where the head may stand, in each of the tree's roles.
    pub corners: SmallVec<[CornerId; 2]>,
    /// By node: it can cover no word.
    pub hollow: Vec<bool>,
    /// By node: what can adjoin there.
    pub constraints: Vec<ConstraintId>,
    /// The stack of feature ports, with the last to be needed at the bottom: first the foot's,
    /// then for each level its top, bottom, right parts and left part.
    pub ports: Vec<Option<(NodeId, Side)>>,
    pub cost: Cost,
}

pub(crate) struct PlanLevel {
    pub node: NodeId,
    pub supertree: SupertreeId,
    pub rights: Option<PartList>,
    /// The node's children that this level has before and after the head, hollow ones included.
    pub before: Vec<NodeId>,
    pub after: Vec<NodeId>,
    /// The height of the stack of ports when the level's children are done.
    pub height: usize,
}

pub(super) struct Planner<'a> {
    pub shapes: &'a mut Shapes,
    pub productive: &'a Productive<'a>,
    pub variant: &'a Variant,
    pub tree: &'a Tree,
    pub class: Option<ClassId>,
    pub grounded: bool,
    pub forks: &'a FxHashSet<Fork>,
}

/// A level before it is interned.
struct Cut {
    node: NodeId,
    added: bool,
    before: Vec<NodeId>,
    after: Vec<NodeId>,
}

/// A node's category, and those of its children left of the head path.
type Fork = (Symbol, SmallVec<[Symbol; 2]>);

fn fork(tree: &Tree, node: NodeId, head_at: usize) -> Fork {
    (
        tree.node(node).label,
        tree.node(node).children[..head_at].iter().map(|&child| tree.node(child).label).collect(),
    )
}

/// The beginnings of nodes after which trees go on differently. Such trees can share the beginning
/// only if all of them group the rest, even those in which the rest is one child.
pub(super) fn forks(trees: &[Tree]) -> FxHashSet<Fork> {
    let (mut rests, mut forks) = (FxHashMap::default(), FxHashSet::default());
    for tree in trees {
        let head = tree.node_ids().find(|&id| tree.node(id).kind == NodeKind::Anchor);
        let mut node = NodeId::ROOT;
        while let Some(at) =
            head.and_then(|head| tree.node(node).children.iter().rposition(|&child| child <= head))
        {
            let children = &tree.node(node).children;
            let child = tree.node(children[at]);
            for lefts in (1..=at).filter(|&lefts| !holds_foot(tree, children[lefts - 1])) {
                let rest = (lefts == at).then_some((
                    child.label,
                    &child.constraint,
                    children.len() > at + 1,
                ));
                if *rests.entry(fork(tree, node, lefts)).or_insert(rest) != rest {
                    forks.insert(fork(tree, node, lefts));
                }
            }
            node = children[at];
        }
    }
    forks
}

impl Planner<'_> {
    pub fn plan(mut self, id: PlanId) -> Plan {
        let tree = self.tree;
        let first = |kind| {
            tree.node_ids()
                .find(|id| tree.node(*id).kind == kind && !self.variant.silent.contains(id))
        };
        let head = first(NodeKind::Anchor).or_else(|| first(NodeKind::Word));
        let mut plan = Plan {
            tree: self.variant.tree,
            head,
            grounded: self.grounded,
            silent: self.variant.silent.clone(),
            levels: Vec::new(),
            corners: SmallVec::new(),
            hollow: vec![false; tree.nodes.len()],
            constraints: tree
                .node_ids()
                .map(|node| self.productive.constraint(tree, node))
                .collect(),
            ports: vec![tree.foot().filter(|_| !self.grounded).map(|foot| (foot, Side::Top))],
            cost: cost_of(tree.weight),
        };
        if self.class.is_some() {
            // What adjoins at an auxiliary tree's root is parsed as the next tree on the site's stack.
            plan.constraints[0] = Stacking::null();
        }
        self.find_hollow(&mut plan);
        let mut above =
            self.class.filter(|_| !self.grounded).map_or(Above::Initial, Above::Auxiliary);
        let mut lefts = vec![None];
        for cut in self.cut(&plan) {
            let constraint = match cut.added {
                true => Stacking::null(),
                false if self.grounded => self.productive.constraint(tree, cut.node),
                false => plan.constraints[usize::from(cut.node.0)],
            };
            let category = tree.node(cut.node).label;
            let supertree = self.shapes.supertrees.intern(Supertree {
                category,
                constraint,
                added: cut.added,
                above,
            });
            plan.ports.extend(
                [Side::Top, Side::Bottom].map(|side| (!cut.added).then_some((cut.node, side))),
            );
            let height = plan.ports.len();
            for &child in cut.after.iter().rev().chain(&cut.before) {
                self.push_ports(&mut plan, child);
            }
            let ([left, left_hollow], [rights, right_hollow]) =
                (self.parts(&plan, &cut.before), self.parts(&plan, &cut.after));
            let left = left.map(|list| self.shapes.lists.split(list).0);
            let level =
                Level { left, rights, hollow: [left_hollow, right_hollow], parent: supertree };
            above = Above::Level(self.shapes.levels.intern(level));
            lefts.push(left);
            plan.levels.push(PlanLevel {
                node: cut.node,
                supertree,
                rights,
                before: cut.before,
                after: cut.after,
                height,
            });
        }
        for role in self.roles(&plan) {
            let corner = self.add_corners(id, &plan, role, &lefts);
            plan.corners.push(corner);
        }
        plan.levels.reverse();
        plan
    }

    fn find_hollow(&self, plan: &mut Plan) {
        for (index, node) in self.tree.nodes.iter().enumerate().rev() {
            let is_wordless = match node.kind {
                NodeKind::Empty => true,
                NodeKind::Anchor => plan.silent.contains(&NodeId(index as u16)),
                NodeKind::Inner => {
                    node.children.iter().all(|child| plan.hollow[usize::from(child.0)])
                }
                _ => false,
            };
            plan.hollow[index] = is_wordless && plan.constraints[index] == Stacking::null();
        }
    }

    /// The levels from the root down.
    fn cut(&self, plan: &Plan) -> Vec<Cut> {
        let is_solid = |child: &NodeId| !plan.hollow[usize::from(child.0)];
        let mut cuts = Vec::new();
        let mut node = NodeId::ROOT;
        loop {
            let children = &self.tree.node(node).children;
            // Nodes are in pre-order, so the head lies under the last child that is not after it.
            let Some(at) =
                plan.head.and_then(|head| children.iter().rposition(|&child| child <= head))
            else {
                let is_leaf =
                    children.is_empty() && self.tree.node(node).kind == NodeKind::Substitution;
                let after = if is_leaf { vec![node] } else { children.clone() };
                cuts.push(Cut { node, added: false, before: Vec::new(), after });
                return cuts;
            };
            let (mut before, after) = (&children[..at], &children[at + 1..]);
            let is_word = self.tree.node(children[at]).kind == NodeKind::Word;
            let groups_rest = is_word
                || after.iter().any(is_solid)
                || self.forks.contains(&fork(self.tree, node, at));
            let mut added = false;
            while let Some(left) = before.iter().position(is_solid) {
                if !groups_rest && !before[left + 1..].iter().any(is_solid) {
                    break;
                }
                cuts.push(Cut { node, added, before: before[..=left].to_vec(), after: Vec::new() });
                (before, added) = (&before[left + 1..], true);
            }
            cuts.push(Cut { node, added, before: before.to_vec(), after: after.to_vec() });
            if is_word {
                return cuts;
            }
            node = children[at];
        }
    }

    fn roles(&self, plan: &Plan) -> SmallVec<[Role; 2]> {
        let Some(foot) = self.tree.foot().filter(|_| !self.grounded) else {
            return [Role::Initial].into_iter().collect();
        };
        let can_precede = (1..foot.0).map(NodeId).any(|id| match holds_foot(self.tree, id) {
            true => plan.constraints[usize::from(id.0)] != Stacking::null(),
            false => !plan.hollow[usize::from(id.0)],
        });
        let right = self.productive.can_adjoin_right(self.variant);
        can_precede.then_some(Role::Left).into_iter().chain(right.then_some(Role::Right)).collect()
    }

    /// Enters the levels, still listed from the root down, in the trie. Returns the head's corner.
    fn add_corners(
        &mut self,
        id: PlanId,
        plan: &Plan,
        role: Role,
        lefts: &[Option<PartId>],
    ) -> CornerId {
        let mut corner = self.shapes.add_corner(CornerKey::Root(role, self.tree.category()));
        for (depth, level) in plan.levels.iter().enumerate() {
            let Supertree { category, constraint, added, .. } =
                self.shapes.supertrees[level.supertree];
            if depth > 0 {
                corner = self.shapes.add_corner(CornerKey::Child {
                    parent: corner,
                    left: lefts[depth],
                    category,
                    added,
                });
            }
            if let Some(above) = self.shapes.level_above(level.supertree) {
                let parent = self.shapes.supertrees[above.parent];
                self.shapes.corners[corner].followed |=
                    above.rights.is_some() || parent.constraint != Stacking::null();
            }
            self.shapes.corners[corner].adjoinable |= constraint != Stacking::null();
            self.shapes.corners[corner].plans.push((id, (plan.levels.len() - 1 - depth) as u16));
        }
        if plan.head.is_none() {
            self.shapes.corners[corner].wordless.push(id);
        }
        corner
    }

    /// The solid and the hollow ones among `nodes`.
    fn parts(&mut self, plan: &Plan, nodes: &[NodeId]) -> [Option<PartList>; 2] {
        [false, true].map(|hollow| {
            let chosen = nodes.iter().filter(|node| plan.hollow[usize::from(node.0)] == hollow);
            let parts: Vec<PartId> = chosen.map(|&node| self.part(plan, node)).collect();
            self.shapes.lists.build(&parts)
        })
    }

    fn part(&mut self, plan: &Plan, id: NodeId) -> PartId {
        let node = self.tree.node(id);
        let leaf = |ports, holds_foot, nullable| PartFacts { ports, holds_foot, nullable };
        let (part, facts) = match node.kind {
            _ if plan.hollow[usize::from(id.0)] => {
                let first_leaf = self.tree.nodes[usize::from(id.0)..]
                    .iter()
                    .find(|node| node.children.is_empty());
                (Part::Hollow(node.label, first_leaf.unwrap_or(node).label), leaf(0, false, true))
            }
            NodeKind::Foot if !self.grounded => (Part::Foot(node.label), leaf(0, true, true)),
            NodeKind::Foot | NodeKind::Substitution => (
                Part::Site(node.label),
                leaf(1, false, self.productive.is_nullable(self.variant, id)),
            ),
            NodeKind::Word | NodeKind::Empty => {
                return self.shapes.add_word(Part::Word(node.label));
            }
            NodeKind::Anchor | NodeKind::Inner => {
                let children = if node.kind == NodeKind::Anchor && !plan.silent.contains(&id) {
                    let word = self.shapes.add_word(Part::Coanchor(node.label));
                    self.shapes.lists.build(&[word])
                } else {
                    self.parts(plan, &node.children)[0]
                };
                let mut facts = leaf(2, false, true);
                for child in self.shapes.lists.iter(children).map(|child| self.shapes.facts[child])
                {
                    facts.ports += child.ports;
                    facts.holds_foot |= child.holds_foot;
                    facts.nullable &= child.nullable;
                }
                let constraint = plan.constraints[usize::from(id.0)];
                (Part::Phrase { category: node.label, constraint, children }, facts)
            }
        };
        self.shapes.add_part(part, facts)
    }

    fn push_ports(&self, plan: &mut Plan, id: NodeId) {
        let node = self.tree.node(id);
        match node.kind {
            _ if plan.hollow[usize::from(id.0)] => {}
            NodeKind::Substitution => plan.ports.push(Some((id, Side::Top))),
            NodeKind::Foot if self.grounded => plan.ports.push(Some((id, Side::Top))),
            NodeKind::Anchor | NodeKind::Inner => {
                plan.ports.extend([Some((id, Side::Top)), Some((id, Side::Bottom))]);
                node.children.iter().rev().for_each(|&child| self.push_ports(plan, child));
            }
            _ => {}
        }
    }
}
