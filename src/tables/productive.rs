//! Finds the trees that can take part in a derivation, features aside. Only those are compiled,
//! which is what makes every prediction good for some sentence.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::stacking::{ClassId, ConstraintId, Stacking};
use crate::grammar::{Grammar, NodeId, NodeKind, Symbol, Tree, TreeId};

/// A tree as some lexical entry uses it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub tree: TreeId,
    /// Anchor nodes that stay empty.
    pub silent: SmallVec<[NodeId; 2]>,
}

/// Classes of auxiliary trees, by their category.
type Classes = FxHashMap<Symbol, Vec<ClassId>>;

pub(super) struct Productive<'a> {
    grammar: &'a Grammar,
    stacking: &'a Stacking,
    fillable: FxHashSet<Symbol>,
    nullable: FxHashSet<Symbol>,
    /// Classes that can adjoin, whatever their root then asks for.
    classes: Classes,
    /// Those that can do so with no word left of the foot.
    right_classes: Classes,
}

impl<'a> Productive<'a> {
    pub fn new(grammar: &'a Grammar, stacking: &'a Stacking, variants: &[Variant]) -> Self {
        let (fillable, nullable, classes, right_classes) = Default::default();
        let mut found = Self { grammar, stacking, fillable, nullable, classes, right_classes };
        // A tree is looked at again only when more is known of a category that it needs.
        let mut users: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (index, variant) in variants.iter().enumerate() {
            let nodes = found.tree(variant).nodes.iter();
            let needs =
                nodes.filter(|it| it.kind == NodeKind::Substitution || it.constraint.obligatory);
            needs.for_each(|node| users.entry(node.label).or_default().push(index));
        }
        let mut queue: VecDeque<usize> = (0..variants.len()).collect();
        let mut is_queued = vec![true; variants.len()];
        while let Some(index) = queue.pop_front() {
            is_queued[index] = false;
            if found.learn(&variants[index]) {
                let category = found.tree(&variants[index]).category();
                let users = users.get(&category).into_iter().flatten();
                queue.extend(users.filter(|&&user| !std::mem::replace(&mut is_queued[user], true)));
            }
        }
        found
    }

    pub fn is_productive(&self, variant: &Variant) -> bool {
        let tree = self.tree(variant);
        let own_root = usize::from(self.stacking.class_of(variant.tree).is_some());
        tree.node_ids().skip(own_root).all(|id| match tree.node(id).kind {
            NodeKind::Substitution => self.fillable.contains(&tree.node(id).label),
            _ => self.can_close(tree, id, &self.classes),
        })
    }

    /// Whether a productive auxiliary tree can do without words left of its foot.
    pub fn can_adjoin_right(&self, variant: &Variant) -> bool {
        let tree = self.tree(variant);
        let mut node = NodeId::ROOT;
        loop {
            let children = &tree.node(node).children;
            let Some(at) = children.iter().position(|&child| holds_foot(tree, child)) else {
                return true;
            };
            node = children[at];
            if !children[..at].iter().all(|&child| self.is_nullable(variant, child))
                || !self.can_close(tree, node, &self.right_classes)
            {
                return false;
            }
        }
    }

    pub fn is_nullable(&self, variant: &Variant, id: NodeId) -> bool {
        let node = self.tree(variant).node(id);
        match node.kind {
            NodeKind::Empty => true,
            NodeKind::Word | NodeKind::Foot => false,
            NodeKind::Substitution => self.nullable.contains(&node.label),
            NodeKind::Anchor => variant.silent.contains(&id) && !node.constraint.obligatory,
            NodeKind::Inner => {
                !node.constraint.obligatory
                    && node.children.iter().all(|&child| self.is_nullable(variant, child))
            }
        }
    }

    /// A node's constraint, or the null one if nothing in the grammar meets it.
    pub fn constraint(&self, tree: &Tree, id: NodeId) -> ConstraintId {
        let node = tree.node(id);
        let constraint = self.stacking.constraint(&node.constraint);
        let takes_any = matches!(node.kind, NodeKind::Inner | NodeKind::Anchor)
            && self.admitted(node.label, constraint, &self.classes).next().is_some();
        if takes_any { constraint } else { Stacking::null() }
    }

    /// Says whether the tree shows anything new of its category.
    fn learn(&mut self, variant: &Variant) -> bool {
        if !self.is_productive(variant) {
            return false;
        }
        let category = self.tree(variant).category();
        let Some(class) = self.stacking.class_of(variant.tree) else {
            let is_nullable = self.is_nullable(variant, NodeId::ROOT);
            return self.fillable.insert(category)
                | (is_nullable && self.nullable.insert(category));
        };
        let add = |classes: &mut Classes| {
            let known = classes.entry(category).or_default();
            (!known.contains(&class)).then(|| known.push(class)).is_some()
        };
        add(&mut self.classes) | (self.can_adjoin_right(variant) && add(&mut self.right_classes))
    }

    /// Whether some stack of `classes` meets the node's obligatory adjunction, if it has one.
    fn can_close(&self, tree: &Tree, id: NodeId, classes: &Classes) -> bool {
        let node = tree.node(id);
        if !node.constraint.obligatory || !matches!(node.kind, NodeKind::Inner | NodeKind::Anchor) {
            return true;
        }
        let mut reached = vec![self.stacking.constraint(&node.constraint)];
        let mut next = 0;
        while let Some(&constraint) = reached.get(next) {
            for class in self.admitted(node.label, constraint, classes) {
                let root = self.stacking.classes[class].root;
                if !self.stacking.is_obligatory(root) {
                    return true;
                } else if !reached.contains(&root) {
                    reached.push(root);
                }
            }
            next += 1;
        }
        false
    }

    fn admitted(
        &self,
        category: Symbol,
        constraint: ConstraintId,
        classes: &Classes,
    ) -> impl Iterator<Item = ClassId> {
        let classes = classes.get(&category).into_iter().flatten().copied();
        classes.filter(move |&class| self.stacking.admits(constraint, class))
    }

    fn tree(&self, variant: &Variant) -> &'a Tree {
        &self.grammar.trees[variant.tree.0 as usize]
    }
}

pub(super) fn holds_foot(tree: &Tree, id: NodeId) -> bool {
    let node = tree.node(id);
    node.kind == NodeKind::Foot || node.children.iter().any(|&child| holds_foot(tree, child))
}
