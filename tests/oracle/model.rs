//! A tree-adjoining grammar in the oracle's own terms.

pub type Name = &'static str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Standard,
    Extended,
    Mixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Inner,
    Site,
    Foot,
    /// The anchor is number 0, and co-anchors follow.
    Anchor(usize),
    Word,
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Predicative,
    Scopal,
    Intersective,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    /// The trees that may adjoin, if not all.
    pub only: Option<Vec<usize>>,
    pub obligatory: bool,
    /// `only` holds for intersective trees alone.
    pub of_modifiers: bool,
}

#[derive(Clone, Debug)]
pub enum Value {
    OneOf(Vec<Name>),
    /// Its scope is one use of one tree.
    Variable(Name),
}

/// Paths with their values.
pub type Features = Vec<(&'static [Name], Value)>;

#[derive(Clone, Debug)]
pub struct Node {
    pub label: Name,
    pub kind: Kind,
    pub constraint: Constraint,
    pub children: Vec<usize>,
    pub top: Features,
    pub bottom: Features,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub name: String,
    /// In pre-order.
    pub nodes: Vec<Node>,
    pub declared_role: Option<Role>,
    pub weight: f64,
}

/// A lemma with the features that each of its forms gives to its anchor's bottom.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub name: Name,
    pub forms: Vec<(Name, Features)>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub lemma: usize,
    pub tree: usize,
    pub coanchors: Vec<Name>,
    /// On the anchor's bottom.
    pub features: Features,
}

/// Category `S` starts a sentence.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub trees: Vec<Tree>,
    pub lemmas: Vec<Lemma>,
    pub entries: Vec<Entry>,
}

pub const START: Name = "S";

/// A tree with its words. Entries and readings that give the same one are alternatives within it.
#[derive(Clone, Debug)]
pub struct Anchored<'a> {
    pub id: usize,
    pub tree: &'a Tree,
    pub lemma: Option<Name>,
    /// By anchor number.
    pub words: Vec<Name>,
    /// Any one of these holds of the anchor's bottom.
    pub alternatives: Vec<Features>,
}

impl Node {
    pub fn takes_adjunction(&self) -> bool {
        matches!(self.kind, Kind::Inner | Kind::Anchor(_))
    }
}

impl Tree {
    pub fn category(&self) -> Name {
        self.nodes[0].label
    }

    pub fn find(&self, kind: Kind) -> Option<usize> {
        self.nodes.iter().position(|node| node.kind == kind)
    }

    pub fn is_auxiliary(&self) -> bool {
        self.find(Kind::Foot).is_some()
    }

    pub fn anchor_count(&self) -> usize {
        self.nodes.iter().filter(|node| matches!(node.kind, Kind::Anchor(_))).count()
    }

    pub fn word_count(&self) -> usize {
        self.anchor_count() + self.nodes.iter().filter(|node| node.kind == Kind::Word).count()
    }

    pub fn sites(&self) -> impl Iterator<Item = Name> {
        self.nodes.iter().filter(|node| node.kind == Kind::Site).map(|node| node.label)
    }

    pub fn role(&self) -> Role {
        let root = &self.nodes[0];
        let modifies = root.constraint == Constraint::default()
            && root.children.iter().any(|&child| self.nodes[child].kind == Kind::Foot);
        self.declared_role.unwrap_or(if modifies { Role::Intersective } else { Role::Predicative })
    }

    /// The Gorn address of a node.
    pub fn address(&self, node: usize) -> String {
        for (parent, above) in self.nodes.iter().enumerate() {
            match above.children.iter().position(|&child| child == node) {
                Some(index) if parent == 0 => return format!("{}", index + 1),
                Some(index) => return format!("{}.{}", self.address(parent), index + 1),
                None => {}
            }
        }
        "0".to_owned()
    }
}

impl Constraint {
    pub fn admits(&self, category: Name, tree: &Anchored) -> bool {
        tree.tree.is_auxiliary()
            && tree.tree.category() == category
            && (self.only.as_ref().is_none_or(|only| only.contains(&tree.id))
                || (self.of_modifiers && tree.tree.role() != Role::Intersective))
    }

    /// The constraint on the next tree of a stack, once `tree` has met this one.
    pub fn after(&self, tree: &Tree, mode: Mode) -> Self {
        if mode == Mode::Extended && !tree.becomes_host() {
            Self { obligatory: false, ..self.clone() }
        } else if mode == Mode::Mixed
            && tree.nodes[0].constraint == Self::default()
            && tree.role() != Role::Predicative
            && self.only.is_some()
        {
            // A later modifier attaches beside this tree, so it must meet the same constraint.
            let of_modifiers = self.of_modifiers || tree.role() == Role::Scopal;
            Self { obligatory: false, of_modifiers, ..self.clone() }
        } else {
            tree.nodes[0].constraint.clone()
        }
    }
}

impl Tree {
    /// In extended adjunction, whether the next tree of a stack attaches at this one's root.
    pub fn becomes_host(&self) -> bool {
        self.role() == Role::Predicative || self.nodes[0].constraint.obligatory
    }
}

impl Grammar {
    pub fn anchored_trees(&self) -> Vec<Anchored<'_>> {
        let mut all: Vec<Anchored> = Vec::new();
        for (id, tree) in self.trees.iter().enumerate().filter(|(_, t)| t.anchor_count() == 0) {
            all.push(Anchored { id, tree, lemma: None, words: vec![], alternatives: vec![vec![]] });
        }
        for entry in &self.entries {
            let Lemma { name, forms } = &self.lemmas[entry.lemma];
            for (form, inflection) in forms {
                let (id, lemma) = (entry.tree, Some(*name));
                let words = [&[*form], &entry.coanchors[..]].concat();
                let features = [inflection.clone(), entry.features.clone()].concat();
                match all.iter_mut().find(|a| (a.id, a.lemma, &a.words) == (id, lemma, &words)) {
                    Some(same) => same.alternatives.push(features),
                    None => {
                        let (tree, alternatives) = (&self.trees[id], vec![features]);
                        all.push(Anchored { id, tree, lemma, words, alternatives });
                    }
                }
            }
        }
        all
    }

    /// The fewest words in a phrase of this category, heeding substitution alone.
    pub fn shortest(&self, category: Name) -> Option<usize> {
        self.shortest_avoiding(category, &[])
    }

    fn shortest_avoiding(&self, category: Name, above: &[Name]) -> Option<usize> {
        if above.contains(&category) {
            return None;
        }
        let above = [above, &[category]].concat();
        let words = |tree: &Tree| {
            let sites = tree.sites().map(|site| self.shortest_avoiding(site, &above));
            Some(tree.word_count() + sites.sum::<Option<usize>>()?)
        };
        let initial = |tree: &&Tree| !tree.is_auxiliary() && tree.category() == category;
        self.trees.iter().filter(initial).filter_map(words).min()
    }
}

impl Anchored<'_> {
    /// The leftmost anchor or, failing that, the leftmost fixed word.
    pub fn head(&self) -> Option<usize> {
        let kinds = || self.tree.nodes.iter().map(|node| node.kind);
        let anchor = kinds().position(|kind| matches!(kind, Kind::Anchor(_)));
        anchor.or_else(|| kinds().position(|kind| kind == Kind::Word))
    }
}
