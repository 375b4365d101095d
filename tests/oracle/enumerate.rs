//! Lists every derivation up to a size, straight from the definition and without features.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::model::{Anchored, Constraint, Grammar, Kind, Mode, Name, START};

/// An anchored tree and what is attached to it.
#[derive(Clone)]
pub struct Derivation<'a> {
    pub anchored: &'a Anchored<'a>,
    /// For each node: its filler, or the stack adjoined there, innermost first. The stack at an
    /// auxiliary tree's root is empty, as those trees are the rest of the stack that it is in.
    pub attached: Vec<Stack<'a>>,
}

pub type Stack<'a> = Vec<Rc<Derivation<'a>>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Whole derivations. Their size is their number of words.
    Sentences,
    /// Derivations that may leave sites and obligations open. Their size is their number of trees.
    Fragments,
}

pub struct Enumerator<'a> {
    grammar: &'a Grammar,
    trees: &'a [Anchored<'a>],
    mode: Mode,
    goal: Goal,
    /// How many more pieces may be built.
    allowance: usize,
    fillers: BTreeMap<(Name, usize), Vec<Stack<'a>>>,
    stacks: BTreeMap<(Name, Constraint, usize), Vec<Stack<'a>>>,
}

impl<'a> Enumerator<'a> {
    pub fn new(grammar: &'a Grammar, trees: &'a [Anchored<'a>], mode: Mode, goal: Goal) -> Self {
        let (fillers, stacks) = Default::default();
        Self { grammar, trees, mode, goal, allowance: 6000, fillers, stacks }
    }

    /// The greatest size up to `most` that can be afforded, and all derivations up to that size.
    pub fn up_to(mut self, most: usize) -> Option<(usize, Stack<'a>)> {
        let by_size: Vec<_> = (0..=most).map_while(|size| self.fillers(START, size)).collect();
        Some((by_size.len().checked_sub(1)?, by_size.into_iter().flatten().flatten().collect()))
    }

    /// The ways to fill a site with exactly this size. `None` when the allowance is spent.
    fn fillers(&mut self, category: Name, size: usize) -> Option<Vec<Stack<'a>>> {
        if let Some(known) = self.fillers.get(&(category, size)) {
            return Some(known.clone());
        }
        let mut found = Vec::new();
        found.extend((self.goal == Goal::Fragments && size == 0).then(Vec::new));
        for anchored in self.trees {
            if !anchored.tree.is_auxiliary() && anchored.tree.category() == category {
                found.extend(self.derivations(anchored, size)?.into_iter().map(|one| vec![one]));
            }
        }
        self.fillers.insert((category, size), found.clone());
        Some(found)
    }

    /// The stacks of exactly this size that a node with this constraint takes.
    fn stacks(&mut self, category: Name, host: &Constraint, size: usize) -> Option<Vec<Stack<'a>>> {
        let key = (category, host.clone(), size);
        if let Some(known) = self.stacks.get(&key) {
            return Some(known.clone());
        }
        let mut found = Vec::new();
        let may_stop = !host.obligatory || self.goal == Goal::Fragments;
        found.extend((size == 0 && may_stop).then(Vec::new));
        for anchored in self.trees.iter().filter(|anchored| host.admits(category, anchored)) {
            let next = host.after(anchored.tree, self.mode);
            for own in 0..=size {
                for lowest in self.derivations(anchored, own)? {
                    for rest in self.stacks(category, &next, size - own)? {
                        self.allowance = self.allowance.checked_sub(1)?;
                        found.push([vec![lowest.clone()], rest].concat());
                    }
                }
            }
        }
        self.stacks.insert(key, found.clone());
        Some(found)
    }

    /// The derivations of exactly this size that start with this tree.
    fn derivations(&mut self, anchored: &'a Anchored<'a>, size: usize) -> Option<Stack<'a>> {
        let tree = anchored.tree;
        // Setting the least size of every part aside first is what ends the recursion.
        let least = |node: &crate::model::Node| match (node.kind, self.goal) {
            (Kind::Site, Goal::Sentences) => self.grammar.shortest(node.label),
            _ => Some(0),
        };
        let own = if self.goal == Goal::Sentences { tree.word_count() } else { 1 };
        let least: Option<Vec<usize>> = tree.nodes.iter().map(least).collect();
        let spare = least.as_ref().and_then(|l| size.checked_sub(own + l.iter().sum::<usize>()));
        let (Some(least), Some(spare)) = (least, spare) else { return Some(Vec::new()) };

        let mut partial: Vec<(usize, Vec<Stack>)> = vec![(spare, Vec::new())];
        for (index, node) in tree.nodes.iter().enumerate() {
            let mut longer = Vec::new();
            for (spare, attached) in partial {
                for extra in 0..=spare {
                    let options = if node.kind == Kind::Site {
                        self.fillers(node.label, least[index] + extra)?
                    } else if node.takes_adjunction() && !(index == 0 && tree.is_auxiliary()) {
                        self.stacks(node.label, &node.constraint, extra)?
                    } else {
                        vec![Vec::new(); usize::from(extra == 0)]
                    };
                    let extend =
                        |option| (spare - extra, [attached.clone(), vec![option]].concat());
                    longer.extend(options.into_iter().map(extend));
                    self.allowance.checked_sub(longer.len())?;
                }
            }
            partial = longer;
        }
        partial.retain(|(spare, _)| *spare == 0);
        self.allowance = self.allowance.checked_sub(partial.len())?;
        Some(
            partial
                .into_iter()
                .map(|(_, attached)| Rc::new(Derivation { anchored, attached }))
                .collect(),
        )
    }
}
