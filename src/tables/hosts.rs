//! Where the graph attaches each tree of a node's stack, under each adjunction mode.

use super::stacking::{ClassId, Stacking};
use crate::grammar::{Adjunction, TreeKind};

/// The trees of one stack to whose roots another may still attach. `T` names a tree.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Hosts<T> {
    /// The tree below the next or, in `extended`, the last that took the site over.
    last: Option<T>,
    /// In `mixed`: the predicative trees that modifiers can reach. With the site they are the levels.
    open: Vec<T>,
    /// By level: a scopal or predicative tree is attached there.
    taken: Vec<bool>,
    /// The level to which the last tree is attached, unless it is `buried` in a chain of scopal trees.
    level: usize,
    buried: bool,
    last_is_open: bool,
}

impl<T: Clone> Hosts<T> {
    /// Adds a tree, and gives its host: `None` for the site. An intersective tree has `chosen` its
    /// level. One with no class is grounded, and so predicative.
    pub fn push(
        &mut self,
        stacking: &Stacking,
        class: Option<ClassId>,
        chosen: u16,
        tree: T,
    ) -> Option<T> {
        match stacking.mode {
            Adjunction::Extended if class.is_some_and(|class| !stacking.takes_over(class)) => {
                self.last.clone()
            }
            Adjunction::Standard | Adjunction::Extended => self.last.replace(tree),
            Adjunction::Mixed => self.push_mixed(
                class.map_or(TreeKind::Predicative, |class| stacking.classes[class].kind),
                chosen,
                tree,
            ),
        }
    }

    fn push_mixed(&mut self, kind: TreeKind, chosen: u16, tree: T) -> Option<T> {
        if kind == TreeKind::Intersective {
            self.open.truncate(chosen.into());
            (self.level, self.buried) = (self.open.len(), false);
        }
        self.taken.resize(self.open.len() + 1, false);
        let stacks = kind != TreeKind::Intersective && (self.buried || self.taken[self.level]);
        let host = if stacks {
            self.last.clone()
        } else {
            self.level.checked_sub(1).map(|level| self.open[level].clone())
        };
        if stacks {
            (self.level, self.buried) = (self.open.len(), !self.last_is_open);
        }
        self.taken[self.level] |= kind != TreeKind::Intersective && !self.buried;
        self.last_is_open = kind == TreeKind::Predicative;
        self.open.extend(self.last_is_open.then(|| tree.clone()));
        self.last = Some(tree);
        host
    }
}
