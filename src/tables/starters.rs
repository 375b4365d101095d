//! Which goals a word can begin: the left-corner relation, read from the word upwards.

use super::shapes::{CornerId, Part, PartId, PartList, Role, Shapes};
use super::{Plan, PlanId};
use crate::grammar::Symbol;
use crate::ids::{Arena, Id};

/// A set of corners and parts.
#[derive(Clone)]
pub(crate) struct Beginnings {
    corners: usize,
    members: Vec<bool>,
}

impl Beginnings {
    pub fn has_corner(&self, corner: CornerId) -> bool {
        self.members[corner.index()]
    }

    pub fn has_part(&self, part: PartId) -> bool {
        self.members[self.corners + part.index()]
    }

    pub fn add_all(&mut self, other: &Self) {
        self.members.iter_mut().zip(&other.members).for_each(|(own, other)| *own |= other);
    }
}

pub(crate) struct Starters {
    /// For each corner, and then each part: those that can begin with it.
    above: Vec<Vec<usize>>,
    /// For each corner, its parent if only a site precedes it there. Recovery may leave that unfilled.
    after_site: Vec<Option<usize>>,
    /// What can have a result before any word of its own, and so is predicted whatever follows.
    pub wordless: Beginnings,
}

impl Starters {
    pub(super) fn new(shapes: &Shapes, plans: &Arena<PlanId, Plan>) -> Self {
        let size = shapes.corners.len() + shapes.parts.len();
        let wordless = Beginnings { corners: shapes.corners.len(), members: vec![false; size] };
        let mut new =
            Self { above: vec![Vec::new(); size], after_site: vec![None; size], wordless };
        for (id, &part) in shapes.parts.iter() {
            let (node, facts) = (new.part(id), shapes.facts[id]);
            new.wordless.members[node] = facts.nullable || facts.holds_foot;
            match part {
                Part::Site(category) => new.link_root(shapes, node, Role::Initial, category),
                Part::Phrase { category, children, .. } => {
                    new.link_parts(shapes, node, children);
                    new.link_root(shapes, node, Role::Left, category);
                    if facts.nullable {
                        new.link_root(shapes, node, Role::Right, category);
                    }
                }
                _ => {}
            }
        }
        // Children come after their parents, so this goes from the heads up.
        for id in shapes.corners.ids_from(0).rev() {
            let (node, corner) = (id.index(), &shapes.corners[id]);
            if corner.adjoinable && !corner.foot_first {
                new.link_root(shapes, node, Role::Left, corner.category);
            }
            let mut meets_foot = false;
            for &child in &corner.children {
                let left = shapes.corners[child].left;
                left.into_iter().for_each(|part| new.link(node, new.part(part)));
                if left.is_some_and(|part| matches!(shapes.parts[part], Part::Site(_))) {
                    new.after_site[child.index()] = Some(node);
                }
                if left.is_none_or(|part| shapes.facts[part].nullable) {
                    new.link(node, child.index());
                    meets_foot |= new.wordless.members[child.index()];
                }
                meets_foot |=
                    left.is_some_and(|part| shapes.facts[part].holds_foot) && !corner.foot_first;
            }
            for &plan in &corner.wordless {
                new.link_parts(shapes, node, plans[plan].levels[0].rights);
                new.link_root(shapes, node, Role::Right, corner.category);
            }
            let is_root = shapes.root(Role::Left, corner.category) == Some(id);
            new.wordless.members[node] = !corner.wordless.is_empty() || (meets_foot && !is_root);
        }
        new
    }

    /// All that can begin with a word that heads trees at these corners, or fills these parts. If
    /// `relaxed`, sites before it may stay unfilled.
    pub fn beginnings(
        &self,
        corners: impl Iterator<Item = CornerId>,
        parts: impl Iterator<Item = PartId>,
        relaxed: bool,
    ) -> Beginnings {
        let mut members = vec![false; self.above.len()];
        let mut todo: Vec<usize> =
            corners.map(Id::index).chain(parts.map(|part| self.part(part))).collect();
        while let Some(node) = todo.pop() {
            if !std::mem::replace(&mut members[node], true) {
                todo.extend(&self.above[node]);
                todo.extend(self.after_site[node].filter(|_| relaxed));
            }
        }
        Beginnings { corners: self.wordless.corners, members }
    }

    fn part(&self, part: PartId) -> usize {
        self.wordless.corners + part.index()
    }

    fn link(&mut self, node: usize, first: usize) {
        self.above[first].push(node);
    }

    fn link_root(&mut self, shapes: &Shapes, node: usize, role: Role, category: Symbol) {
        shapes.root(role, category).into_iter().for_each(|root| self.link(node, root.index()));
    }

    fn link_parts(&mut self, shapes: &Shapes, node: usize, parts: Option<PartList>) {
        for part in shapes.lists.iter(parts) {
            self.link(node, self.part(part));
            if !shapes.facts[part].nullable {
                break;
            }
        }
    }
}
