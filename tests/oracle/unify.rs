//! Whether the features of a derivation unify, or of as much of it as has been heard.

use std::collections::BTreeMap;

use crate::derive::{Derived, Use};
use crate::model::{Anchored, Constraint, Features, Kind, Mode, Name, Tree, Value};
use crate::random::FEATURES;

#[derive(Clone)]
enum Cell {
    Unknown,
    SameAs(usize),
    Atoms(Vec<Name>),
    Structure(BTreeMap<Name, usize>),
}

/// Feature structures as a graph. Methods give `None` on a clash.
#[derive(Clone, Default)]
struct Store(Vec<Cell>);

/// The top and the bottom of each node of a tree.
type Sides = Vec<(usize, usize)>;

impl Store {
    fn add(&mut self, cell: Cell) -> usize {
        self.0.push(cell);
        self.0.len() - 1
    }

    fn find(&self, cell: usize) -> usize {
        if let Cell::SameAs(other) = self.0[cell] { self.find(other) } else { cell }
    }

    fn unify(&mut self, left: usize, right: usize) -> Option<()> {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return Some(());
        }
        match (std::mem::replace(&mut self.0[left], Cell::SameAs(right)), &mut self.0[right]) {
            (Cell::Unknown, _) => Some(()),
            (known, unknown @ Cell::Unknown) => {
                *unknown = known;
                Some(())
            }
            (Cell::Atoms(some), Cell::Atoms(others)) => {
                others.retain(|atom| some.contains(atom));
                (!others.is_empty()).then_some(())
            }
            (Cell::Structure(parts), Cell::Structure(_)) => {
                parts.into_iter().try_for_each(|(name, part)| {
                    let other = self.follow(right, &[name]);
                    self.unify(part, other)
                })
            }
            _ => None,
        }
    }

    /// The cell at a path, which is made if need be. Random grammars are well typed.
    fn follow(&mut self, cell: usize, path: &[Name]) -> usize {
        let Some((name, rest)) = path.split_first() else { return self.find(cell) };
        let (cell, fresh) = (self.find(cell), self.add(Cell::Unknown));
        if let Cell::Unknown = self.0[cell] {
            self.0[cell] = Cell::Structure(BTreeMap::new());
        }
        let Cell::Structure(parts) = &mut self.0[cell] else { panic!("an atom has no {name}") };
        let part = *parts.entry(name).or_insert(fresh);
        self.follow(part, rest)
    }

    fn assert(
        &mut self,
        cell: usize,
        features: &Features,
        variables: &mut BTreeMap<Name, usize>,
    ) -> Option<()> {
        features.iter().try_for_each(|(path, value)| {
            let place = self.follow(cell, path);
            let value = match value {
                Value::OneOf(atoms) => self.add(Cell::Atoms(atoms.clone())),
                Value::Variable(name) => *variables.entry(name).or_insert(place),
            };
            self.unify(place, value)
        })
    }

    fn add_tree(&mut self, tree: &Tree) -> Option<Sides> {
        let mut variables = BTreeMap::new();
        let sides = tree.nodes.iter().map(|node| {
            let top = self.add(Cell::Unknown);
            let bottom = if node.takes_adjunction() { self.add(Cell::Unknown) } else { top };
            self.assert(top, &node.top, &mut variables)?;
            self.assert(bottom, &node.bottom, &mut variables)?;
            Some((top, bottom))
        });
        sides.collect()
    }

    /// Whether one alternative of each anchor can be chosen.
    fn can_choose(&self, anchors: &[(usize, &[Features])]) -> bool {
        let Some((&(cell, alternatives), rest)) = anchors.split_first() else { return true };
        alternatives.iter().any(|features| {
            let mut store = self.clone();
            store.assert(cell, features, &mut BTreeMap::new()).is_some() && store.can_choose(rest)
        })
    }
}

/// Whether an auxiliary tree gives its root's bottom the same value for a feature as its foot.
fn passes(tree: &Tree, feature: Name) -> bool {
    let mut store = Store::default();
    let Some(sides) = store.add_tree(tree) else { return true };
    let foot = sides[tree.find(Kind::Foot).expect("it is auxiliary")].1;
    store.follow(foot, &[feature]) == store.follow(sides[0].1, &[feature])
}

/// A sentence of which only some words have been heard.
#[derive(Clone, Copy)]
pub struct Heard<'a> {
    pub words: usize,
    pub trees: &'a [Anchored<'a>],
    pub mode: Mode,
}

impl Heard<'_> {
    /// The features that are sure to pass up from a node's bottom, whatever may still adjoin
    /// there, or `None` if nothing may.
    fn passed(&self, below: &Use, node: usize, host: &Constraint) -> Option<Vec<Name>> {
        let category = below.anchored.tree.nodes[node].label;
        let admitted = |host: &Constraint, tree| host.admits(category, tree);
        if below.extents[node].end < self.words || !self.trees.iter().any(|t| admitted(host, t)) {
            return None;
        }
        let free = Constraint::default();
        let all_pass = |feature: &Name| {
            self.trees.iter().filter(|t| admitted(&free, t)).all(|t| passes(t.tree, feature))
        };
        Some(FEATURES.into_iter().filter(all_pass).collect())
    }
}

/// Whether a derivation's features unify: all of them, or those that the words `heard` commit to.
pub fn unifies(derived: &Derived, heard: Option<Heard>) -> bool {
    let mut store = Store::default();
    let Some(sides) = link(&mut store, derived, heard) else { return false };
    let anchors = derived.uses.iter().zip(sides).filter_map(|(one, sides)| {
        let anchor = one.anchored.tree.find(Kind::Anchor(0))?;
        let counts = heard.is_none_or(|heard| one.extents[anchor].start < heard.words);
        counts.then_some((sides[anchor].1, &one.anchored.alternatives[..]))
    });
    store.can_choose(&anchors.collect::<Vec<_>>())
}

fn link(store: &mut Store, derived: &Derived, heard: Option<Heard>) -> Option<Vec<Sides>> {
    let sides: Vec<Sides> =
        derived.uses.iter().map(|one| store.add_tree(one.anchored.tree)).collect::<Option<_>>()?;
    for (user, one) in derived.uses.iter().enumerate() {
        let tree = one.anchored.tree;
        for (index, node) in tree.nodes.iter().enumerate() {
            let (top, stack) = (sides[user][index].0, &one.attached[index]);
            stack.iter().try_for_each(|&child| store.unify(top, sides[child][0].0))?;
            if !node.takes_adjunction() || index == 0 && tree.is_auxiliary() {
                continue;
            }
            // Each bottom meets the foot of the tree above it, and the last meets the top.
            let (mut below, mut host) = ((user, index), node.constraint.clone());
            for above in stack.iter().copied().map(Some).chain([None]) {
                let tree_above = above.map(|child| (child, derived.uses[child].anchored.tree));
                let upper = match tree_above {
                    Some((child, tree)) => sides[child][tree.find(Kind::Foot)?].1,
                    None => top,
                };
                let bottom = sides[below.0][below.1].1;
                match heard.and_then(|heard| heard.passed(&derived.uses[below.0], below.1, &host)) {
                    None => store.unify(bottom, upper)?,
                    Some(features) => features.into_iter().try_for_each(|feature| {
                        let ends = [bottom, upper].map(|cell| store.follow(cell, &[feature]));
                        store.unify(ends[0], ends[1])
                    })?,
                }
                if let Some((child, tree)) = tree_above {
                    below = (child, 0);
                    host = host.after(tree, heard.map_or(Mode::Standard, |heard| heard.mode));
                }
            }
        }
    }
    Some(sides)
}
