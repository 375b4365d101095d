//! The active nodes of an elementary tree, and the feature structures that its rules keep.

use rustc_hash::FxHashSet;

use super::Sides;
use crate::features::{Port, Ports, Store, Unifier, ValueSets};
use crate::grammar::{Grammar, NodeId, NodeKind, Side, Symbol, Tree};
use crate::tables::Tables;
use crate::tables::instance::port;

pub(crate) struct Signature {
    /// The substitution sites and the nodes where something may or must adjoin, in pre-order.
    pub active: Vec<(NodeId, Sides)>,
    pub root: Sides,
    /// The port of the foot, whose top and bottom are one.
    pub foot: Option<usize>,
    /// `None` if the tree's own features clash.
    pub store: Option<Store>,
    /// For each port of the store, its port among all of the tree's.
    kept: Vec<usize>,
    /// The nodes whose top and bottom are one.
    closed: Vec<NodeId>,
}

impl Signature {
    pub(super) fn of_all(tables: &Tables) -> Vec<Self> {
        let grammar: &Grammar = &tables.grammar;
        let auxiliary = grammar.trees.iter().filter(|tree| tree.foot().is_some());
        let adjoinable: FxHashSet<Symbol> = auxiliary.map(Tree::category).collect();
        let mut unifier = Unifier::default();
        let signature = |(tree, id): (&Tree, u32)| {
            let mut signature = Self::new(tree, &adjoinable);
            unifier.clear();
            let ports = solved(&tables.stores.trees[id as usize]).map(|it| unifier.load(it).stack);
            signature.store =
                ports.and_then(|mut it| signature.project(&mut unifier, &mut it, tables.sets()));
            signature
        };
        grammar.trees.iter().zip(0..).map(signature).collect()
    }

    fn new(tree: &Tree, adjoinable: &FxHashSet<Symbol>) -> Self {
        let (active, kept, closed) = Default::default();
        let mut signature = Self { active, root: [0; 2], foot: None, store: None, kept, closed };
        for id in tree.node_ids() {
            let node = tree.node(id);
            let admits_some = node.constraint.only.as_ref().is_none_or(|only| !only.is_empty());
            let is_open = matches!(node.kind, NodeKind::Inner | NodeKind::Anchor)
                && (node.constraint.obligatory || admits_some && adjoinable.contains(&node.label));
            let is_active = is_open || node.kind == NodeKind::Substitution;
            let sides = [signature.kept.len(), signature.kept.len() + usize::from(is_open)];
            if is_active || id == NodeId::ROOT || node.kind == NodeKind::Foot {
                signature.kept.push(port(id, Side::Top));
            }
            match is_open {
                true => signature.kept.push(port(id, Side::Bottom)),
                false => signature.closed.push(id),
            }
            signature.active.extend(is_active.then_some((id, sides)));
            if id == NodeId::ROOT {
                signature.root = sides;
            } else if node.kind == NodeKind::Foot {
                signature.foot = Some(sides[0]);
            }
        }
        signature
    }

    pub fn has_active_root(&self) -> bool {
        self.root[0] != self.root[1]
    }

    /// From all of a tree's ports to those that its rules keep.
    pub(super) fn project(
        &self,
        unifier: &mut Unifier,
        ports: &mut [Port],
        sets: &ValueSets,
    ) -> Option<Store> {
        for &node in &self.closed {
            let (top, bottom) = (port(node, Side::Top), port(node, Side::Bottom));
            ports[top] = unifier.unify(ports[top], ports[bottom], sets)?;
        }
        Some(unifier.save(&Ports::stacked(self.kept.iter().map(|&at| ports[at]))))
    }
}

/// One of the tables' stores, unless it stands for equations that clash.
pub(crate) fn solved(store: &Store) -> Option<&Store> {
    (*store != Store::default()).then_some(store)
}
