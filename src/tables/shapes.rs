//! The shapes of elementary trees, interned so that trees share what they have in common.
//!
//! A tree is cut along its head path, from the root to its leftmost anchor. What hangs off the
//! path is a [`Part`]. What precedes a node of the path is its [`Corner`], which is all that
//! prediction knows of a tree. What surrounds it is its [`Supertree`], which is all that remains
//! of a tree once the node has been heard.

use super::PlanId;
use super::stacking::{ClassId, ConstraintId, Stacking};
use crate::grammar::Symbol;
use crate::ids::{Arena, Id, Interner, Lists, id_type};

id_type!(PartId);
id_type!(
    /// A list of parts that is not empty.
    PartList
);
id_type!(SupertreeId);
id_type!(LevelId);
id_type!(CornerId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Site(Symbol),
    Foot(Symbol),
    /// No part of a tree: a modifier of this category, which conjuncts leave to be shared.
    Modifier(Symbol),
    /// A fixed word.
    Word(Symbol),
    /// The word under a co-anchor node of this category. Features say which word.
    Coanchor(Symbol),
    /// A subtree that can cover no word: its category and the label of its first leaf.
    Hollow(Symbol, Symbol),
    /// A subtree. Its children leave out the hollow ones.
    Phrase {
        category: Symbol,
        constraint: ConstraintId,
        children: Option<PartList>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PartFacts {
    /// The feature ports of its nodes.
    pub ports: u16,
    pub holds_foot: bool,
    /// It can cover no word, apart from what lies under a foot.
    pub nullable: bool,
}

/// A node of a head path, with everything outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Supertree {
    pub category: Symbol,
    pub constraint: ConstraintId,
    /// The node is not in the grammar. It groups the later children of a node, so that each level
    /// has at most one part left of the head and conjuncts can share that part.
    pub added: bool,
    pub above: Above,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Above {
    Initial,
    Auxiliary(ClassId),
    Level(LevelId),
}

/// A node's siblings and parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Level {
    pub left: Option<PartId>,
    pub rights: Option<PartList>,
    /// The hollow siblings on either side, which set apart trees with different gaps.
    pub hollow: [Option<PartList>; 2],
    pub parent: SupertreeId,
}

/// The three sets of trees that are predicted apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Initial,
    /// Auxiliary trees with words left of the foot.
    Left,
    /// Auxiliary trees with none.
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CornerKey {
    Root(Role, Symbol),
    Child { parent: CornerId, left: Option<PartId>, category: Symbol, added: bool },
}

/// A node in the trie of what trees have before their anchor.
#[derive(Debug)]
pub(crate) struct Corner {
    pub category: Symbol,
    /// The part between the parent's start and this node.
    pub left: Option<PartId>,
    pub children: Vec<CornerId>,
    /// Some tree takes adjunction here.
    pub adjoinable: bool,
    /// In some tree a word can follow this node within its parent, or adjoin to that.
    pub followed: bool,
    /// No word may come before the foot, and the foot is still to come.
    pub foot_first: bool,
    /// The trees that pass through here, each with the number of its level.
    pub plans: Vec<(PlanId, u16)>,
    /// Those that start here without a word.
    pub wordless: Vec<PlanId>,
}

#[derive(Default)]
pub(crate) struct Shapes {
    pub parts: Interner<PartId, Part>,
    pub facts: Arena<PartId, PartFacts>,
    pub lists: Lists<PartList, PartId>,
    pub supertrees: Interner<SupertreeId, Supertree>,
    pub levels: Interner<LevelId, Level>,
    corner_keys: Interner<CornerId, CornerKey>,
    pub corners: Arena<CornerId, Corner>,
}

impl Shapes {
    pub fn add_part(&mut self, part: Part, facts: PartFacts) -> PartId {
        let id = self.parts.intern(part);
        if id.index() == self.facts.len() {
            self.facts.push(facts);
        }
        id
    }

    pub fn add_word(&mut self, part: Part) -> PartId {
        self.add_part(part, PartFacts { ports: 0, holds_foot: false, nullable: false })
    }

    pub fn add_corner(&mut self, key: CornerKey) -> CornerId {
        let id = self.corner_keys.intern(key);
        if id.index() == self.corners.len() {
            let (category, left, foot_first) = match key {
                CornerKey::Root(role, category) => (category, None, role == Role::Right),
                CornerKey::Child { parent, left, category, .. } => {
                    self.corners[parent].children.push(id);
                    let passes_foot = left.is_some_and(|part| self.facts[part].holds_foot);
                    (category, left, self.corners[parent].foot_first && !passes_foot)
                }
            };
            let (children, plans, wordless) = Default::default();
            self.corners.push(Corner {
                category,
                left,
                children,
                adjoinable: false,
                followed: false,
                foot_first,
                plans,
                wordless,
            });
        }
        id
    }

    pub fn root(&self, role: Role, category: Symbol) -> Option<CornerId> {
        self.corner_keys.find(&CornerKey::Root(role, category))
    }

    /// The roots of all the categories that have trees in a role.
    pub fn roots(&self, role: Role) -> impl Iterator<Item = CornerId> {
        let keys = self.corner_keys.iter();
        keys.filter(move |(_, key)| matches!(key, CornerKey::Root(its, _) if *its == role))
            .map(|it| it.0)
    }

    pub fn level_above(&self, supertree: SupertreeId) -> Option<Level> {
        match self.supertrees[supertree].above {
            Above::Level(level) => Some(self.levels[level]),
            _ => None,
        }
    }

    /// The levels above a node, from the lowest.
    pub fn levels_above(&self, supertree: SupertreeId) -> impl Iterator<Item = Level> {
        std::iter::successors(self.level_above(supertree), |level| self.level_above(level.parent))
    }

    /// Whether words can follow in the tree once this node's children are done.
    pub fn can_continue(&self, supertree: SupertreeId) -> bool {
        let takes_adjunction = |id: SupertreeId| self.supertrees[id].constraint != Stacking::null();
        takes_adjunction(supertree)
            || self
                .levels_above(supertree)
                .any(|level| level.rights.is_some() || takes_adjunction(level.parent))
    }

    /// The ports that lie under a node's own on the stack, down to those of the nearest node that
    /// the grammar has.
    pub fn ports_above_real_node(&self, mut supertree: SupertreeId) -> usize {
        let mut ports = 0;
        while let Some(level) =
            self.level_above(supertree).filter(|_| self.supertrees[supertree].added)
        {
            let parts = level.left.into_iter().chain(self.lists.iter(level.rights));
            ports += 2 + parts.map(|part| usize::from(self.facts[part].ports)).sum::<usize>();
            supertree = level.parent;
        }
        ports
    }

    /// The corner that is the same as this one but in an initial tree.
    pub fn corner_as_initial(&self, corner: CornerId) -> Option<CornerId> {
        self.corner_keys.find(&match self.corner_keys[corner] {
            CornerKey::Root(_, category) => CornerKey::Root(Role::Initial, category),
            CornerKey::Child { parent, left, category, added } => {
                CornerKey::Child { parent: self.corner_as_initial(parent)?, left, category, added }
            }
        })
    }

    /// Whether two supertrees are the same but for the kind of tree they belong to.
    pub fn same_but_for_root(&self, a: SupertreeId, b: SupertreeId) -> bool {
        let (x, y) = (self.supertrees[a], self.supertrees[b]);
        (x.category, x.added) == (y.category, y.added)
            && match (self.level_above(a), self.level_above(b)) {
                (Some(p), Some(q)) => {
                    x.constraint == y.constraint
                        && Level { parent: q.parent, ..p } == q
                        && self.same_but_for_root(p.parent, q.parent)
                }
                (p, q) => p == q,
            }
    }
}
