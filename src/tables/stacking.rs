//! What may adjoin next at a node, under each adjunction mode.
//!
//! The trees at one node are parsed as a stack, innermost first, whatever the mode. The mode only
//! decides whose constraint the next tree must meet and where the graph attaches it.

use crate::grammar::{Adjunction, Constraint, Grammar, NodeKind, Tree, TreeId, TreeKind};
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
    /// The lists of the grammar's `precede` statements that hold them, one bit for each.
    lists: u32,
    /// The lists whose trees they may not lie outside.
    excludes: u32,
}

/// What a node's stack so far allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stack {
    pub constraint: ConstraintId,
    /// In `mixed`, the predicative trees to whose roots a modifier may still attach.
    pub hosts: u16,
    /// In `mixed`, the site's selective constraint, which holds for every modifier that attaches there.
    pub site: Option<ConstraintId>,
    /// Another tree must adjoin.
    pub wanting: bool,
    /// A tree has adjoined.
    pub used: bool,
    /// The lists that hold a tree that has adjoined.
    pub lists: u32,
}

pub(crate) struct Stacking {
    pub mode: Adjunction,
    constraints: Interner<ConstraintId, Constraint>,
    pub classes: Arena<ClassId, Class>,
    class_of: Vec<Option<ClassId>>,
    /// By constraint, the one that applies it to intersective trees and admits all others.
    for_modifiers: Vec<ConstraintId>,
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
        let for_modifiers = for_modifiers(grammar, mode, &mut constraints);
        let (classes, class_of) = Default::default();
        let mut stacking = Self { mode, constraints, classes, class_of, for_modifiers };
        let mut signatures = Interner::<ClassId, _>::default();
        for (index, tree) in grammar.trees.iter().enumerate() {
            let class = tree.effective_kind().map(|kind| {
                let (member, root) =
                    (TreeId(index as u32), stacking.constraint(&tree.nodes[0].constraint));
                let all = stacking.constraints.iter().map(|(id, _)| id);
                let admitted_by: Vec<_> =
                    all.filter(|&id| stacking.admits_tree(id, member)).collect();
                let (lists, excludes) = precedence(grammar, tree, member);
                let id =
                    signatures.intern((tree.category(), kind, root, admitted_by, lists, excludes));
                if id.index() == stacking.classes.len() {
                    stacking.classes.push(Class { kind, root, member, lists, excludes });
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

    pub fn admits_all(&self, constraint: ConstraintId) -> bool {
        self.constraints[constraint].only.is_none()
    }

    pub fn is_obligatory(&self, constraint: ConstraintId) -> bool {
        self.constraints[constraint].obligatory
    }

    pub fn empty(&self, constraint: ConstraintId) -> Stack {
        Stack {
            constraint,
            hosts: 0,
            site: (self.mode == Adjunction::Mixed && !self.admits_all(constraint))
                .then_some(constraint),
            wanting: self.is_obligatory(constraint),
            used: false,
            lists: 0,
        }
    }

    /// In `extended`, whether the next tree attaches at the root of a tree of this class.
    pub fn takes_over(&self, class: ClassId) -> bool {
        let class = self.classes[class];
        class.kind == TreeKind::Predicative || self.is_obligatory(class.root)
    }

    /// Each stack that adjoining a tree of `class` can give. They differ in [`Stack::hosts`], which
    /// for an intersective tree is the host it attaches to, 0 being the site.
    pub fn adjoin(&self, stack: Stack, class: ClassId) -> impl Iterator<Item = Stack> + use<> {
        let Class { kind, root, lists, excludes, .. } = self.classes[class];
        // The next tree may attach beside this one, and must then meet the same constraint.
        let is_free = self.constraints[root] == Constraint::default();
        let is_selective = self.constraints[stack.constraint].only.is_some();
        let constraint = match (self.mode, kind) {
            (Adjunction::Extended, _) if !self.takes_over(class) => stack.constraint,
            (Adjunction::Mixed, TreeKind::Intersective) if is_free && is_selective => {
                stack.constraint
            }
            (Adjunction::Mixed, TreeKind::Scopal) if is_free && is_selective => {
                self.for_modifiers[stack.constraint.index()]
            }
            _ => root,
        };
        let wanting = self.is_obligatory(root);
        let hosts = match (self.mode, kind) {
            (Adjunction::Mixed, TreeKind::Intersective) => {
                u16::from(stack.site.is_some_and(|site| !self.admits(site, class)))..=stack.hosts
            }
            (Adjunction::Mixed, TreeKind::Predicative) => {
                stack.hosts.saturating_add(1)..=stack.hosts.saturating_add(1)
            }
            _ => stack.hosts..=stack.hosts,
        };
        let site = stack.site.filter(|_| is_free);
        let admitted = self.admits(stack.constraint, class) && stack.lists & excludes == 0;
        hosts.rev().filter(move |_| admitted).map(move |hosts| Stack {
            constraint,
            hosts,
            site,
            wanting,
            used: true,
            lists: stack.lists | lists,
        })
    }

    fn admits_tree(&self, constraint: ConstraintId, tree: TreeId) -> bool {
        self.constraints[constraint].only.as_ref().is_none_or(|only| only.contains(&tree))
    }
}

fn for_modifiers(
    grammar: &Grammar,
    mode: Adjunction,
    constraints: &mut Interner<ConstraintId, Constraint>,
) -> Vec<ConstraintId> {
    let mut found = Vec::new();
    while mode == Adjunction::Mixed && found.len() < constraints.len() {
        let id = ConstraintId::new(found.len());
        let Some(only) = constraints[id].only.clone().filter(|only| !only.is_empty()) else {
            found.push(id);
            continue;
        };
        let admitted = grammar.trees.iter().zip((0..).map(TreeId)).filter(|(tree, id)| {
            tree.effective_kind()
                .is_some_and(|it| it != TreeKind::Intersective || only.contains(id))
        });
        let only = Some(admitted.map(|(_, id)| id).collect());
        found.push(constraints.intern(Constraint { only, obligatory: false }));
    }
    found
}

/// The lists that hold a tree, and those that it excludes. A tree with its head on the left of its
/// foot is spoken before those inside it, and any other after them.
fn precedence(grammar: &Grammar, tree: &Tree, id: TreeId) -> (u32, u32) {
    let first = |kind| tree.node_ids().find(|&node| tree.node(node).kind == kind);
    let is_left = first(NodeKind::Anchor).or(first(NodeKind::Word)) < tree.foot();
    let (mut lists, mut excludes) = (0, 0);
    for (bit, list) in grammar.precedence.iter().flatten().enumerate() {
        if list.contains(&id) {
            lists |= 1 << bit;
            excludes |= u32::from(is_left == (bit % 2 == 1)) << (bit ^ 1);
        }
    }
    (lists, excludes)
}
