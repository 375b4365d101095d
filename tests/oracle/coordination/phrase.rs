//! A stretch of words with its graph: part of one tree, or of several that were joined.

use super::grammar::{Leaf, Tree};
use crate::graph::Graph;
use crate::model::Name;

pub fn label(tree: &str, tokens: &[usize], gapped: bool) -> String {
    format!("{tree}{tokens:?}{}", if gapped { "gapped" } else { "" })
}

#[derive(Clone)]
pub struct Node<'a> {
    pub tree: &'a str,
    pub tokens: Vec<usize>,
    pub gapped: bool,
}

/// A tree, heard from its anchor up to a spine node but for the first `outside` of that node's leaves.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub node: usize,
    pub tree: &'a Tree,
    pub depth: usize,
    pub outside: usize,
}

/// A leaf, in each of the trees that share it.
#[derive(Clone)]
pub struct Hole {
    pub leaf: Leaf,
    pub places: Vec<(usize, String)>,
}

/// What was last added to a phrase, innermost first. Gapping reads it.
#[derive(Clone)]
pub enum Step {
    /// A site was filled, on the left or the right, by the edges from this index on.
    Filled(Hole, usize),
    /// Something that a gapped copy always shares was added on the right.
    Right,
    /// The phrase had this category before it grew on the left, or grew no words.
    Rose(Name),
}

#[derive(Clone, Default)]
pub struct Phrase<'a> {
    pub words: Vec<Name>,
    pub nodes: Vec<Node<'a>>,
    pub edges: Vec<(usize, String, usize)>,
    pub top: usize,
    pub members: Vec<Member<'a>>,
    pub value: Option<Name>,
    /// Leaves on the right that come next, and those that are left to be shared.
    pub todo: Vec<Hole>,
    pub open: Vec<Hole>,
    /// The words precede the foot (`true`) or follow it.
    pub foot: Option<bool>,
    /// The roots of the last tree that adjoined at this node.
    pub stack: Option<Vec<usize>>,
    /// The context of the node below, if that node has all the words.
    pub lower: Option<String>,
    /// The phrase is nothing but a list with this conjunction.
    pub list: Option<Name>,
    pub steps: Vec<Step>,
}

/// What two values of `f` allow together.
pub fn meet(a: Option<Name>, b: Option<Name>) -> Option<Option<Name>> {
    (a.is_none() || b.is_none() || a == b).then_some(a.or(b))
}

pub fn shape(leaf: &Leaf) -> Name {
    if let Leaf::Site(category, _) = leaf { category } else { "*" }
}

impl Member<'_> {
    pub fn category(&self) -> Name {
        self.tree.spine[self.depth].category
    }

    pub fn is_whole(&self) -> bool {
        (self.depth, self.outside) == (0, 0)
    }

    /// The shape of all that lies outside the phrase. Conjuncts have the same.
    pub fn context(&self) -> String {
        let shapes = |leaves: &[Leaf]| leaves.iter().map(shape).collect::<Vec<_>>();
        let (own, above) = (&self.tree.spine[self.depth], &self.tree.spine[..self.depth]);
        let above: Vec<_> = above
            .iter()
            .map(|node| (node.category, node.adjoinable, shapes(&node.lefts), shapes(&node.rights)))
            .collect();
        format!(
            "{} {above:?} {:?}",
            self.tree.is_auxiliary(),
            (own.category, own.adjoinable, shapes(&own.lefts[..self.outside]))
        )
    }
}

impl<'a> Phrase<'a> {
    pub fn lead(&self) -> Member<'a> {
        self.members[0]
    }

    pub fn is_whole_tree(&self) -> bool {
        self.lead().is_whole() && self.todo.is_empty() && self.open.is_empty()
    }

    /// The leaf of this index among each member's children.
    pub fn hole(&self, leaf: impl Fn(&Member) -> (Leaf, usize)) -> Option<Hole> {
        let holes = self.members.iter().map(|member| {
            let (leaf, child) = leaf(member);
            Hole {
                leaf,
                places: vec![(member.node, member.tree.address(member.depth, Some(child)))],
            }
        });
        Hole::merge(holes)
    }

    /// Puts another phrase's words before or after these, and takes in its graph. Gives the number
    /// by which its nodes moved.
    pub fn absorb(&mut self, other: &Self, before: bool) -> usize {
        let (moved, own_words) = (self.nodes.len(), self.words.len());
        self.nodes.extend(other.nodes.iter().cloned());
        let (later, by) = if before {
            (0..moved, other.words.len())
        } else {
            (moved..self.nodes.len(), own_words)
        };
        self.nodes[later]
            .iter_mut()
            .flat_map(|node| &mut node.tokens)
            .for_each(|token| *token += by);
        let at = if before { 0 } else { own_words };
        self.words.splice(at..at, other.words.iter().copied());
        self.edges.extend(
            other
                .edges
                .iter()
                .map(|(parent, how, child)| (parent + moved, how.clone(), child + moved)),
        );
        moved
    }

    /// Substitutes a whole initial tree at a hole, and gives the index of the first new edge.
    pub fn substitute(&mut self, hole: &Hole, filler: &Self, before: bool) -> Option<usize> {
        let Leaf::Site(category, value) = hole.leaf else { return None };
        meet(value, filler.value).filter(|_| filler.lead().category() == category)?;
        let child = self.absorb(filler, before) + filler.top;
        self.edges.extend(
            hole.places.iter().map(|(node, address)| (*node, format!("subst {address}"), child)),
        );
        Some(self.edges.len() - hole.places.len())
    }

    pub fn spell(&self) -> String {
        let labels =
            self.nodes.iter().map(|node| label(node.tree, &node.tokens, node.gapped)).collect();
        Graph { labels, edges: self.edges.clone(), passed: 0 }.spell()
    }
}

impl Hole {
    /// One hole for several that are filled at once, unless they ask for different things.
    pub fn merge(holes: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut holes = holes.into_iter();
        let first = holes.next()?;
        holes.try_fold(first, |mut all, hole| {
            all.leaf = match (all.leaf, hole.leaf) {
                (Leaf::Site(category, a), Leaf::Site(other, b)) if category == other => {
                    Leaf::Site(category, meet(a, b)?)
                }
                (Leaf::Foot, Leaf::Foot) => Leaf::Foot,
                _ => return None,
            };
            all.places.extend(hole.places);
            Some(all)
        })
    }

    pub fn moved(&self, by: usize) -> Self {
        Self {
            leaf: self.leaf,
            places: self
                .places
                .iter()
                .map(|(node, address)| (node + by, address.clone()))
                .collect(),
        }
    }
}
