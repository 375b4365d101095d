//! What may adjoin next at a node, under each adjunction mode.
//!
//! The trees at one node are parsed as a stack, innermost first, whatever the mode. The mode only
//! decides whose constraint the next tree must meet and where the graph attaches it.

use crate::grammar::{Adjunction, Constraint, Grammar, TreeId, TreeKind};
use crate::ids::{Arena, Id, Interner, id_type};

id_type!(ConstraintId);
id_type!(ClassId);

/// Auxiliary trees that stack alike.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    pub kind: TreeKind,
    /// The constraint at the trees' root.
    pub root: ConstraintId,
    /// One of them, which every selective constraint treats as it does the others.
    member: TreeId,
}

/// What a node's stack so far allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stack {
    pub constraint: ConstraintId,
    /// In `mixed`, the predicative trees to whose roots a modifier may still attach.
    pub hosts: u16,
    /// Another tree must adjoin.
    pub wanting: bool,
    /// A tree has adjoined.
    pub used: bool,
}

pub(crate) struct Stacking {
    pub mode: Adjunction,
    constraints: Interner<ConstraintId, Constraint>,
    pub classes: Arena<ClassId, Class>,
    class_of: Vec<Option<ClassId>>,
}

impl Stacking {
    pub fn new(grammar: &Grammar, mode: Adjunction) -> Self {
        let mut constraints = Interner::<ConstraintId, _>::default();
        constraints.intern(Constraint::NULL);
        for node in grammar.trees.iter().flat_map(|tree| &tree.nodes) {
            if constraints.find(&node.constraint).is_none() {
                constraints.intern(node.constraint.clone());
            }
        }
        let mut stacking =
            Self { mode, constraints, classes: Arena::default(), class_of: Vec::new() };
        let mut signatures = Interner::<ClassId, _>::default();
        for (index, tree) in grammar.trees.iter().enumerate() {
            let class = tree.effective_kind().map(|kind| {
                let (member, root) =
                    (TreeId(index as u32), stacking.constraint(&tree.nodes[0].constraint));
                let all = stacking.constraints.iter().map(|(id, _)| id);
                let admitted_by: Vec<_> =
                    all.filter(|&id| stacking.admits_tree(id, member)).collect();
                let id = signatures.intern((tree.category(), kind, root, admitted_by));
                if id.index() == stacking.classes.len() {
                    stacking.classes.push(Class { kind, root, member });
                }
                id
            });
            stacking.class_of.push(class);
        }
        stacking
    }

    /// The constraint of a node where nothing adjoins.
    pub fn null() -> ConstraintId {
        ConstraintId::new(0)
    }

    pub fn constraint(&self, constraint: &Constraint) -> ConstraintId {
        self.constraints.find(constraint).unwrap_or(Self::null())
    }

    pub fn class_of(&self, tree: TreeId) -> Option<ClassId> {
        self.class_of[tree.0 as usize]
    }

    pub fn admits(&self, constraint: ConstraintId, class: ClassId) -> bool {
        self.admits_tree(constraint, self.classes[class].member)
    }

    pub fn is_obligatory(&self, constraint: ConstraintId) -> bool {
        self.constraints[constraint].obligatory
    }

    pub fn empty(&self, constraint: ConstraintId) -> Stack {
        Stack { constraint, hosts: 0, wanting: self.is_obligatory(constraint), used: false }
    }

    /// In `extended`, whether the next tree attaches at the root of a tree of this class.
    pub fn takes_over(&self, class: ClassId) -> bool {
        let class = self.classes[class];
        class.kind == TreeKind::Predicative || self.is_obligatory(class.root)
    }

    /// Each stack that adjoining a tree of `class` can give. They differ in [`Stack::hosts`], which
    /// for an intersective tree is the host it attaches to, 0 being the site.
    pub fn adjoin(&self, stack: Stack, class: ClassId) -> impl Iterator<Item = Stack> + use<> {
        let Class { kind, root, .. } = self.classes[class];
        let keeps_host = self.mode == Adjunction::Extended && !self.takes_over(class);
        let constraint = if keeps_host { stack.constraint } else { root };
        let wanting = self.is_obligatory(root);
        let hosts = match (self.mode, kind) {
            (Adjunction::Mixed, TreeKind::Intersective) => 0..=stack.hosts,
            (Adjunction::Mixed, TreeKind::Predicative) => {
                stack.hosts.saturating_add(1)..=stack.hosts.saturating_add(1)
            }
            _ => stack.hosts..=stack.hosts,
        };
        let admitted = self.admits(stack.constraint, class);
        hosts.rev().filter(move |_| admitted).map(move |hosts| Stack {
            constraint,
            hosts,
            wanting,
            used: true,
        })
    }

    fn admits_tree(&self, constraint: ConstraintId, tree: TreeId) -> bool {
        self.constraints[constraint].only.as_ref().is_none_or(|only| only.contains(&tree))
    }
}
