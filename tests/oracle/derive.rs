//! Carries out a derivation: its derived tree, its words and where each of them came from.

use crate::enumerate::Derivation;
use crate::model::{Anchored, Kind, Name};

/// A node of a use: indices into [`Derived::uses`] and into that use's tree.
pub type Place = (usize, usize);

/// One occurrence of an elementary tree.
pub struct Use<'a> {
    pub anchored: &'a Anchored<'a>,
    /// For each node, the uses that fill it or are stacked on it.
    pub attached: Vec<Vec<usize>>,
    /// For an auxiliary tree, the node that comes to hang at its foot.
    below: Option<Place>,
    /// For each node, the words under it, not counting what adjoins at it.
    pub extents: Vec<std::ops::Range<usize>>,
    /// Positions of the anchor and co-anchors.
    pub tokens: Vec<usize>,
    /// Positions of the fixed words.
    pub fixed: Vec<usize>,
}

#[derive(Default)]
pub struct Derived<'a> {
    /// The root of the derivation is first.
    pub uses: Vec<Use<'a>>,
    pub words: Vec<Name>,
    /// The derived tree in pre-order, as `depth:label`.
    pub tree: Vec<String>,
    /// How many words precede the first site that is not filled.
    pub first_hole: Option<usize>,
}

impl<'a> Derived<'a> {
    pub fn new(derivation: &Derivation<'a>) -> Self {
        let mut derived = Self::default();
        derived.add_use(derivation, None);
        derived.walk_top((0, 0), 0);
        derived
    }

    /// The natural logarithm of the product of the trees' weights.
    pub fn score(&self) -> f64 {
        self.uses.iter().map(|one| one.anchored.tree.weight.ln()).sum()
    }

    fn add_use(&mut self, derivation: &Derivation<'a>, below: Option<Place>) -> usize {
        let (index, nodes) = (self.uses.len(), derivation.attached.len());
        self.uses.push(Use {
            anchored: derivation.anchored,
            attached: vec![Vec::new(); nodes],
            below,
            extents: vec![0..0; nodes],
            tokens: Vec::new(),
            fixed: Vec::new(),
        });
        for (node, stack) in derivation.attached.iter().enumerate() {
            let mut below = (index, node);
            for child in stack {
                let child = self.add_use(child, Some(below));
                self.uses[index].attached[node].push(child);
                below = (child, 0);
            }
        }
        index
    }

    /// Walks what stands in a node's place: its filler, its outermost auxiliary tree, or itself.
    fn walk_top(&mut self, (user, node): Place, depth: usize) {
        match self.uses[user].attached[node].last() {
            Some(&outermost) => self.walk_top((outermost, 0), depth),
            None => self.walk_bottom((user, node), depth),
        }
    }

    fn walk_bottom(&mut self, (user, index): Place, depth: usize) {
        let anchored = self.uses[user].anchored;
        let (node, start) = (&anchored.tree.nodes[index], self.words.len());
        match node.kind {
            Kind::Foot => self.walk_bottom(self.uses[user].below.expect("it adjoined"), depth),
            Kind::Site => _ = self.first_hole.get_or_insert(start),
            Kind::Empty => self.tree.push(format!("{depth}:ε")),
            Kind::Word => {
                self.uses[user].fixed.push(start);
                self.say(node.label, depth);
            }
            Kind::Anchor(number) => {
                self.tree.push(format!("{depth}:{}", node.label));
                self.uses[user].tokens.push(start);
                self.say(anchored.words[number], depth + 1);
            }
            Kind::Inner => {
                self.tree.push(format!("{depth}:{}", node.label));
                node.children.iter().for_each(|&child| self.walk_top((user, child), depth + 1));
            }
        }
        self.uses[user].extents[index] = start..self.words.len();
    }

    fn say(&mut self, word: Name, depth: usize) {
        self.tree.push(format!("{depth}:{word}@{}", self.words.len()));
        self.words.push(word);
    }
}
