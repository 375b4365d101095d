//! Finds the trees that can take part in a derivation, features aside. Only those are compiled,
//! which is what makes every prediction good for some sentence.

use rustc_hash::FxHashSet;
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

/// Classes of auxiliary trees, each with its category.
type Classes = Vec<(Symbol, ClassId)>;

pub(super) struct Productive<'a> {
    grammar: &'a Grammar,
    stacking: &'a Stacking,
    fillable: FxHashSet<Symbol>,
    nullable: FxHashSet<Symbol>,
    /// Classes that can adjoin, whatever their root then asks for.
    pub classes: Classes,
    /// Those that can do so with no word left of the foot.
    pub right_classes: Classes,
}

impl<'a> Productive<'a> {
    pub fn new(grammar: &'a Grammar, stacking: &'a Stacking, variants: &[Variant]) -> Self {
        let (fillable, nullable, classes, right_classes) = Default::default();
        let mut found = Self { grammar, stacking, fillable, nullable, classes, right_classes };
        loop {
            let before = found.size();
            variants.iter().for_each(|variant| found.learn(variant));
            if found.size() == before {
                return found;
            }
        }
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

    fn learn(&mut self, variant: &Variant) {
        if !self.is_productive(variant) {
            return;
        }
        let category = self.tree(variant).category();
        let Some(class) = self.stacking.class_of(variant.tree) else {
            self.fillable.insert(category);
            if self.is_nullable(variant, NodeId::ROOT) {
                self.nullable.insert(category);
            }
            return;
        };
        if !self.classes.contains(&(category, class)) {
            self.classes.push((category, class));
        }
        if !self.right_classes.contains(&(category, class)) && self.can_adjoin_right(variant) {
            self.right_classes.push((category, class));
        }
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
        let fits = move |entry: &&(Symbol, ClassId)| {
            entry.0 == category && self.stacking.admits(constraint, entry.1)
        };
        classes.iter().filter(fits).map(|entry| entry.1)
    }

    fn tree(&self, variant: &Variant) -> &'a Tree {
        &self.grammar.trees[variant.tree.0 as usize]
    }

    fn size(&self) -> usize {
        self.fillable.len() + self.nullable.len() + self.classes.len() + self.right_classes.len()
    }
}

pub(super) fn holds_foot(tree: &Tree, id: NodeId) -> bool {
    let node = tree.node(id);
    node.kind == NodeKind::Foot || node.children.iter().any(|&child| holds_foot(tree, child))
}
