//! A stretch of words with its graph: part of one tree, or of several that were joined.

use std::ops::Range;
use std::rc::Rc;

use super::grammar::{Leaf, START, Tree};
use crate::graph::Graph;
use crate::model::Name;

pub fn label(tree: &str, tokens: &[usize], gapped: bool) -> String {
    format!("{tree}{tokens:?}{}", if gapped { "gapped" } else { "" })
}

/// Only its number of parents tells a shared empty tree from several.
pub fn spell(mut graph: Graph) -> String {
    for (node, label) in graph.labels.iter_mut().enumerate() {
        *label += &"^".repeat(graph.edges.iter().filter(|edge| edge.2 == node).skip(1).count());
    }
    graph.spell()
}

#[derive(Clone)]
pub struct Node<'a> {
    pub tree: &'a str,
    pub tokens: Vec<usize>,
    pub gapped: bool,
}

/// In place of an operation: the site of a grounded tree, which adjoins to its filler in the graph.
pub const EMBED: &str = "embed";

/// A parent, with an operation and an address in it.
pub type Place = (usize, Rc<str>);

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
    pub places: Vec<Place>,
}

/// What a remnant must be.
#[derive(Clone, Copy)]
pub enum Remnant<'a> {
    Filler(Leaf),
    /// Its category, and whether it precedes its foot.
    Modifier(Name, bool),
    /// A node like this one, to which this tree adjoins. Its top in the graph has this index.
    Host(Member<'a>, &'a Tree, usize),
}

/// A filler, a modifier or a node, for which a remnant may stand.
#[derive(Clone)]
pub struct Slot<'a> {
    pub remnant: Remnant<'a>,
    pub places: Vec<Place>,
    /// The edges inside it, and those that lead to it.
    pub edges: Range<usize>,
    /// The trees on whose roots another can stack.
    pub roots: Vec<usize>,
}

/// How a phrase grew. Gapping reads it.
#[derive(Clone, Default)]
pub struct Step<'a> {
    pub on_left: bool,
    /// The category that it had before, if it was a phrase of its own.
    pub below: Option<Name>,
    /// A site was filled.
    pub fills: bool,
    /// What was attached left a site open.
    pub strands: bool,
    pub slot: Option<Slot<'a>>,
    /// The steps of a predicative tree that adjoined, in which remnants may stand too.
    pub inner: Vec<Step<'a>>,
    /// That tree's slots are spoken before the phrase, and its anchor after it.
    pub wraps: bool,
}

impl Step<'_> {
    /// The step in a graph whose nodes and edges have moved up.
    pub fn moved(&self, nodes: usize, edges: usize) -> Self {
        let mut step = self.clone();
        // No node inside a predicative tree is replaced.
        step.slot.take_if(|slot| matches!(slot.remnant, Remnant::Host(..)));
        if let Some(slot) = &mut step.slot {
            slot.places.iter_mut().for_each(|place| place.0 += nodes);
            slot.roots.iter_mut().for_each(|root| *root += nodes);
            slot.edges = slot.edges.start + edges..slot.edges.end + edges;
        }
        step.inner = self.inner.iter().map(|it| it.moved(nodes, edges)).collect();
        step
    }
}

#[derive(Clone, Default)]
pub struct Phrase<'a> {
    pub width: usize,
    pub nodes: Vec<Node<'a>>,
    pub edges: Vec<(Place, usize)>,
    pub top: usize,
    pub members: Vec<Member<'a>>,
    pub value: Option<Name>,
    /// Leaves on the right that come next, and those that are left to be shared.
    pub todo: Vec<Hole>,
    pub open: Vec<Hole>,
    /// One of those belongs to a tree that is attached to it.
    pub raised: bool,
    /// Its tree is grounded, so it can only be a conjunct.
    pub is_grounded: bool,
    /// The words precede the foot (`true`) or follow it.
    pub foot: Option<bool>,
    /// The tree and the roots of each that adjoined at this node, innermost first.
    pub stack: Vec<(&'a Tree, Vec<usize>)>,
    /// The node below, if it has all the words.
    pub lower: Option<Member<'a>>,
    /// The phrase is nothing but a list with the conjunction of this index.
    pub list: Option<usize>,
    /// Innermost first, since the last coordination.
    pub steps: Vec<Step<'a>>,
    pub score: f64,
    /// The constructions in it, by which the test shows that it met each.
    pub uses: Vec<Name>,
}

/// What two values of `f` allow together.
pub fn meet(a: Option<Name>, b: Option<Name>) -> Option<Option<Name>> {
    (a.is_none() || b.is_none() || a == b).then_some(a.or(b))
}

impl Member<'_> {
    pub fn category(&self) -> Name {
        self.tree.spine[self.depth].category
    }

    pub fn is_whole(&self) -> bool {
        (self.depth, self.outside) == (0, 0)
    }

    pub fn is_adjoinable(&self) -> bool {
        self.outside == 0
            && self.tree.spine[self.depth].adjoinable
            && !(self.is_whole() && self.tree.role.is_some())
    }

    /// Whether all that lies outside the two phrases has the same shape, as it has for conjuncts.
    pub fn is_like(&self, other: &Self) -> bool {
        self.tree.spine[0].adjoinable == other.tree.spine[0].adjoinable
            && self.is_like_below_root(other)
    }

    /// The same, whatever may adjoin at their roots.
    pub fn is_like_below_root(&self, other: &Self) -> bool {
        let alike =
            |a: &[Leaf], b: &[Leaf]| a.iter().map(Leaf::category).eq(b.iter().map(Leaf::category));
        let same_level = |depth: usize| {
            let (a, b) = (&self.tree.spine[depth], &other.tree.spine[depth]);
            a.category == b.category
                && (depth == 0 || a.adjoinable == b.adjoinable)
                && match depth == self.depth {
                    true => alike(&a.lefts[..self.outside], &b.lefts[..self.outside]),
                    false => alike(&a.lefts, &b.lefts) && alike(&a.rights, &b.rights),
                }
        };
        self.tree.is_later == other.tree.is_later
            && (self.tree.role, self.depth, self.outside)
                == (other.tree.role, other.depth, other.outside)
            && (0..=self.depth).all(same_level)
    }

    pub fn place(&self, operation: &str, child: Option<usize>) -> Place {
        (self.node, format!("{operation} {}", self.tree.address(self.depth, child)).into())
    }
}

impl<'a> Phrase<'a> {
    pub fn lead(&self) -> Member<'a> {
        self.members[0]
    }

    /// The category of the modifier that it has left to be shared, if it has.
    pub fn open_modifier(&self) -> Option<Name> {
        self.open.iter().find_map(|hole| {
            if let Leaf::Modifier(category) = hole.leaf { Some(category) } else { None }
        })
    }

    pub fn is_whole_tree(&self) -> bool {
        self.lead().is_whole() && self.todo.is_empty()
    }

    /// Whether it is an initial tree that can fill a site, once it has what it left open.
    pub fn fills(&self, leaf: Leaf) -> bool {
        matches!(leaf, Leaf::Site(category, value)
            if self.is_whole_tree()
                && !self.is_grounded
                && self.lead().tree.role.is_none()
                && self.lead().category() == category
                && meet(value, self.value).is_some())
    }

    /// The leaf of this index among each member's children.
    pub fn hole(&self, leaf: impl Fn(&Member) -> (Leaf, usize)) -> Option<Hole> {
        let holes = self.members.iter().map(|member| {
            let (leaf, child) = leaf(member);
            let place = match member.tree.is_grounded && leaf.category() == Some(START) {
                true => (member.node, EMBED.into()),
                false => member.place("subst", Some(child)),
            };
            Hole { leaf, places: vec![place] }
        });
        Hole::merge(holes)
    }

    /// Makes room for some words before these.
    pub fn shift(&mut self, by: usize) {
        self.nodes.iter_mut().flat_map(|node| &mut node.tokens).for_each(|token| *token += by);
    }

    /// Takes in the graph of a phrase that starts at some word. Gives the number by which its nodes moved.
    pub fn absorb(&mut self, other: &Self, start: usize) -> usize {
        let moved = self.nodes.len();
        self.nodes.extend(other.nodes.iter().cloned());
        let tokens = self.nodes[moved..].iter_mut().flat_map(|node| &mut node.tokens);
        tokens.for_each(|token| *token += start);
        let edges = other.edges.iter();
        self.edges.extend(
            edges.map(|((parent, how), child)| ((parent + moved, how.clone()), child + moved)),
        );
        self.score += other.score;
        self.uses.extend(&other.uses);
        moved
    }

    pub fn roots(&self, moved: usize) -> Vec<usize> {
        self.members.iter().map(|member| member.node + moved).collect()
    }

    pub fn spell(&self) -> String {
        let labels =
            self.nodes.iter().map(|node| label(node.tree, &node.tokens, node.gapped)).collect();
        let edges =
            self.edges.iter().map(|((parent, how), child)| (*parent, how.to_string(), *child));
        spell(Graph { labels, edges: edges.collect(), passed: 0 })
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
                (a, b) if a == b => a,
                _ => return None,
            };
            all.places.extend(hole.places);
            Some(all)
        })
    }

    pub fn moved(&self, by: usize) -> Self {
        let places = self.places.iter().map(|(node, how)| (node + by, how.clone()));
        Self { leaf: self.leaf, places: places.collect() }
    }
}
