//! Random grammars of single clauses, whose trees are spines with leaves on either side.

use fastrand::Rng;

use crate::model::{Mode, Name, Role};

pub const START: Name = "S";
pub const COMMA: Name = ",";
/// The category that may be stranded.
pub const PREPOSITION: Name = "P";
/// The words of the tree that embeds a clause, and of the one that wraps it.
pub const EMBEDS: Name = "p";
pub const WRAPS: Name = "w";
const WORDS: [Name; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leaf {
    /// Its category, and the value of `f` that its filler must be able to have.
    Site(Name, Option<Name>),
    Foot,
    /// In no tree: a modifier of this category that conjuncts leave to be shared.
    Modifier(Name),
}

#[derive(Clone, Debug)]
pub struct SpineNode {
    pub category: Name,
    pub adjoinable: bool,
    pub lefts: Vec<Leaf>,
    pub rights: Vec<Leaf>,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub name: String,
    /// An empty tree has none.
    pub word: Option<Name>,
    /// The value of `f` at the root.
    pub value: Option<Name>,
    /// An initial tree has none.
    pub role: Option<Role>,
    pub weight: f64,
    /// Whether it is among the later trees of the `precede` statement, if it is in that.
    pub is_later: Option<bool>,
    /// It is a predicative tree as a conjunct sees it: an initial one, with a site for its clause.
    pub is_grounded: bool,
    /// From the root down to the anchor.
    pub spine: Vec<SpineNode>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Joins {
    All,
    Gapped,
    Stripped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conjunction {
    pub name: Name,
    pub opener: Option<Name>,
    pub link: Name,
    pub closer: Option<Name>,
    pub binary: bool,
    pub joins: Joins,
    /// The only category that it joins, if there is one.
    pub category: Option<Name>,
    pub weight: f64,
}

pub struct Grammar {
    pub trees: Vec<Tree>,
    pub grounded: Vec<Tree>,
    pub mode: Mode,
    pub conjunctions: Vec<Conjunction>,
    pub commas: bool,
    pub bare_lists: Vec<Name>,
    pub stranding: bool,
    pub gapping: Vec<Name>,
    pub anchor_last: bool,
    pub raising: Vec<Name>,
    pub shared_modifiers: Vec<Name>,
    /// Categories that a remnant may replace under a shared tree.
    pub under: Vec<Name>,
    pub remnant_last: bool,
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn value(rng: &mut Rng) -> Option<Name> {
    pick(rng, &[None, None, None, None, None, None, Some("u"), Some("v")])
}

fn weight(rng: &mut Rng) -> f64 {
    pick(rng, &[1.0, 0.9, 0.5, 0.3])
}

fn one_in(rng: &mut Rng, times: u8) -> bool {
    rng.u8(..times) == 0
}

fn conjunctions(rng: &mut Rng) -> Vec<Conjunction> {
    let mut plain = |name| Conjunction {
        name,
        opener: None,
        link: name,
        closer: None,
        binary: false,
        joins: Joins::All,
        category: None,
        weight: weight(rng),
    };
    let and = plain("and");
    let others = [
        plain("or"),
        Conjunction { link: "plus", ..and },
        Conjunction { opener: Some("both"), ..and },
        Conjunction { category: Some("V"), link: "then", ..and },
        Conjunction { opener: Some("either"), link: "or", binary: true, ..plain("either") },
        Conjunction { binary: true, ..plain("but") },
        Conjunction { link: COMMA, joins: Joins::Gapped, ..plain("comma") },
        Conjunction {
            link: "and",
            closer: Some("too"),
            binary: true,
            joins: Joins::Stripped,
            ..plain("too")
        },
    ];
    std::iter::once(and).chain(others.into_iter().filter(|_| one_in(rng, 3))).collect()
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        let (stranding, anchor_last) = (one_in(rng, 3), one_in(rng, 3));
        let mut sites = vec!["N", "N", "N", "N", "N", START];
        sites.extend([PREPOSITION; 3].iter().filter(|_| stranding));
        let mut roots = vec!["N", START, START];
        roots.extend((0..rng.usize(..3)).map(|_| pick(rng, &["N", START])));
        let mut trees: Vec<Tree> =
            roots.into_iter().map(|root| Tree::random(rng, root, &sites)).collect();
        trees[0].spine.iter_mut().for_each(|node| (node.lefts, node.rights) = Default::default());
        trees[0].value = None;
        if anchor_last {
            // Verb-final clauses.
            trees[1].spine.iter_mut().for_each(|node| node.lefts.append(&mut node.rights));
        }
        for _ in 0..rng.usize(..4) {
            let root = pick(rng, &["N", "V", "V", START]);
            trees.push(Tree::random(rng, root, &sites).with_foot(rng));
        }
        if stranding {
            trees.push(Tree::preposition(rng));
            trees.extend(rng.bool().then(|| Tree::preposition(rng).modifying("V")));
        }
        if one_in(rng, 7) {
            let root = SpineNode { adjoinable: one_in(rng, 3), ..SpineNode::new("N") };
            trees.push(Tree { word: None, ..Tree::new(rng, vec![root]) });
        }
        let has_bare_lists = one_in(rng, 3);
        let has_hosts = one_in(rng, 3);
        if has_hosts {
            // An auxiliary between a subject and its verb. Features are not followed through it.
            let site = || vec![Leaf::Site("N", None)];
            let clause =
                vec![SpineNode { lefts: site(), ..SpineNode::new(START) }, SpineNode::new("V")];
            let auxiliary = vec![
                SpineNode { rights: vec![Leaf::Foot], ..SpineNode::new("V") },
                SpineNode::new("W"),
            ];
            trees.push(Tree::new(rng, clause));
            trees.push(Tree { role: Some(Role::Scopal), ..Tree::new(rng, auxiliary) });
            trees.iter_mut().for_each(Tree::drop_features);
        }
        let conjunctions = conjunctions(rng);
        if conjunctions.iter().any(|it| it.joins == Joins::Stripped) && !one_in(rng, 4) {
            // A modifier that stripping can add.
            trees.push(Tree::modifier(rng, START, true));
        }
        let mut raising = vec!["N", "V", START];
        raising.retain(|_| !has_bare_lists && one_in(rng, 3));
        if raising.contains(&"N") {
            trees.push(Tree::clause(rng, Some(Leaf::Site("N", None))));
            let root = SpineNode { rights: vec![Leaf::Site("N", None)], ..SpineNode::new("N") };
            trees.push(Tree::new(rng, vec![root, SpineNode::new("W")]));
        }
        let shares_modifiers = !has_bare_lists && one_in(rng, 3);
        if shares_modifiers {
            trees.extend([Tree::clause(rng, None), Tree::modifier(rng, "V", false)]);
        }
        if one_in(rng, 8) {
            let before = rng.bool();
            trees.extend([0; 2].map(|_| Tree::modifier(rng, "N", before)));
            let [.., first, last] = &mut trees[..] else { unreachable!() };
            (first.is_later, last.is_later) = (Some(false), Some(true));
        } else if one_in(rng, 2) {
            let auxiliaries: Vec<_> = trees.iter_mut().filter(|it| it.role.is_some()).collect();
            if let [first, .., last] = &mut { auxiliaries }[..] {
                (first.is_later, last.is_later) = (Some(false), Some(true));
            }
        }
        let mode = pick(rng, &[Mode::Standard, Mode::Extended, Mode::Mixed]);
        let (embeds, wraps) = (one_in(rng, 3), one_in(rng, 5));
        if embeds {
            // A modifier of its verb phrase would make it a tree that wraps.
            let [tree, plain] = [Leaf::Foot, Leaf::Site("N", None)].map(|complement| {
                let mut tree = Tree::clause(rng, Some(complement));
                tree.spine[1].adjoinable = false;
                tree
            });
            trees.extend([
                Tree { word: Some(EMBEDS), role: Some(Role::Predicative), ..tree },
                plain,
            ]);
            raising.extend((!has_bare_lists && !raising.contains(&START)).then_some(START));
        }
        if wraps {
            trees.extend(Tree::wrapping(rng));
            trees.push(Tree::clause(rng, Some(Leaf::Site("N", None))));
        }
        for tree in trees.iter_mut().filter(|_| mode == Mode::Mixed && (embeds || wraps)) {
            // The other oracle has the modifiers that choose among several hosts.
            if (tree.category(), tree.role) == (START, Some(Role::Intersective)) {
                tree.role = Some(Role::Scopal);
            }
        }
        trees.iter_mut().enumerate().for_each(|(index, tree)| tree.name = format!("t{index}"));
        let adjoining: Vec<Name> =
            trees.iter().filter(|tree| tree.role.is_some()).map(Tree::category).collect();
        trees
            .iter_mut()
            .flat_map(|tree| &mut tree.spine)
            .for_each(|node| node.adjoinable &= adjoining.contains(&node.category));
        Self {
            grounded: trees
                .iter()
                .filter(|it| it.word == Some(EMBEDS))
                .map(Tree::grounded)
                .collect(),
            trees,
            mode,
            conjunctions,
            commas: rng.bool(),
            bare_lists: [START, "V", "N"]
                .into_iter()
                .filter(|_| has_bare_lists && rng.bool())
                .collect(),
            stranding,
            gapping: if one_in(rng, 3) { vec![START, "V"] } else { vec![START] },
            anchor_last,
            raising,
            shared_modifiers: Vec::from_iter(shares_modifiers.then_some("V")),
            under: if has_hosts { vec!["V", START] } else { Vec::new() },
            remnant_last: one_in(rng, 3),
        }
    }

    pub fn native(&self) -> String {
        let when = |holds: bool, text: &str| if holds { text.to_owned() } else { String::new() };
        let mut lines = vec![
            "ctag 1".to_owned(),
            format!("adjunction {:?}", self.mode).to_lowercase(),
            format!(
                "gapping at {}{}",
                self.gapping.join(" "),
                when(self.anchor_last, " anchor-last")
            ),
            when(self.commas, "separators \",\""),
            when(self.stranding, &format!("stranding {PREPOSITION}")),
            when(!self.bare_lists.is_empty(), &format!("bare-lists {}", self.bare_lists.join(" "))),
        ];
        let list = |keyword: &str, names: &[Name]| {
            when(!names.is_empty(), &format!("{keyword} {}", names.join(" ")))
        };
        lines.push(list("shared-modifiers", &self.shared_modifiers));
        lines.push(list("raising", &self.raising));
        lines.push(list(&format!("gapping at {START} under"), &self.under));
        lines.push(when(self.remnant_last, &format!("gapping at {START} remnant-last")));
        let ordered = |later| self.trees.iter().find(|tree| tree.is_later == Some(later));
        lines.extend(
            ordered(false)
                .zip(ordered(true))
                .map(|(a, b)| format!("precede {}: {}", a.name, b.name)),
        );
        for Conjunction { name, opener, link, closer, binary, joins, category, weight } in
            &self.conjunctions
        {
            let (opener, closer) = (opener.unwrap_or_default(), closer.unwrap_or_default());
            let kind =
                when(*binary, " binary") + &when(*joins != Joins::All, &format!(" {joins:?}"));
            let kind = kind.to_lowercase() + &list(" at", category.as_slice());
            lines.push(format!(
                "conjunction {name}{kind} weight {weight}: {opener} _ \"{link}\" _ {closer}"
            ));
        }
        for tree @ Tree { name, weight, .. } in &self.trees {
            let role = tree.role.map_or(String::new(), |role| format!("{role:?} ").to_lowercase());
            lines.push(format!("tree {name} {role}weight {weight} {}", tree.bracketed(0)));
            let anchor = tree.spine[tree.spine.len() - 1].category;
            lines.extend(tree.word.map(|word| format!("words {anchor} -> {name}: {word}")));
        }
        lines.retain(|line| !line.is_empty());
        lines.join("\n")
    }

    /// Whether what follows the first `outside` leaves of a node is a phrase of its own. It is if it
    /// is several children, or if trees that begin in the same way go on differently.
    pub fn groups(&self, tree: &Tree, depth: usize, outside: usize) -> bool {
        let own = &tree.spine[depth];
        let rest = |tree: &Tree, depth: usize| {
            let (node, child) = (&tree.spine[depth], &tree.spine[depth + 1]);
            (node.lefts.len() == outside && node.rights.is_empty())
                .then_some((child.category, child.adjoinable))
        };
        let labels = |node: &SpineNode| {
            let label = |leaf: &Leaf| leaf.category().unwrap_or(node.category);
            node.lefts.iter().take(outside).map(label).collect::<Vec<_>>()
        };
        let begins_alike = |node: &SpineNode| {
            (node.category, labels(node)) == (own.category, labels(own))
                && node.lefts[outside - 1] != Leaf::Foot
        };
        let goes_on = |other: &Tree| {
            let depths = (0..other.spine.len()).filter(|&at| begins_alike(&other.spine[at]));
            depths.map(|at| rest(other, at)).collect::<Vec<_>>()
        };
        outside == 0 || rest(tree, depth).is_none() || {
            let rests: Vec<_> = self.trees.iter().flat_map(goes_on).collect();
            rests.iter().any(|rest| *rest != rests[0])
        }
    }
}

impl Leaf {
    pub fn category(&self) -> Option<Name> {
        if let Self::Site(category, _) = self { Some(category) } else { None }
    }
}

impl SpineNode {
    fn new(category: Name) -> Self {
        Self { category, adjoinable: true, lefts: Vec::new(), rights: Vec::new() }
    }
}

impl Tree {
    fn new(rng: &mut Rng, spine: Vec<SpineNode>) -> Self {
        let (word, value, weight) = (Some(pick(rng, &WORDS)), value(rng), weight(rng));
        Self {
            name: String::new(),
            word,
            value,
            role: None,
            weight,
            is_later: None,
            is_grounded: false,
            spine,
        }
    }

    fn random(rng: &mut Rng, root: Name, sites: &[Name]) -> Self {
        let mut spine = Vec::new();
        let depth = if root == START { rng.usize(1..3) } else { rng.usize(..2) };
        for level in 0..=depth {
            let category = if level == 0 { root } else { pick(rng, &["V", "V", "V", "N"]) };
            let mut leaves = |counts: &[usize], sites: &[Name]| {
                let count = if level == depth { 0 } else { pick(rng, counts) };
                (0..count).map(|_| Leaf::Site(pick(rng, sites), value(rng))).collect()
            };
            let lefts =
                leaves(if level == 0 { &[0, 1, 1, 1, 2] } else { &[0, 0, 0, 1] }, &sites[..6]);
            let rights = leaves(&[0, 0, 1, 1, 2], sites);
            spine.push(SpineNode { category, adjoinable: !one_in(rng, 5), lefts, rights });
        }
        Self::new(rng, spine)
    }

    /// A subject, a verb and perhaps a complement.
    fn clause(rng: &mut Rng, complement: Option<Leaf>) -> Self {
        let root = SpineNode { lefts: vec![Leaf::Site("N", None)], ..SpineNode::new(START) };
        let phrase = SpineNode { rights: Vec::from_iter(complement), ..SpineNode::new("V") };
        Self { value: None, ..Self::new(rng, vec![root, phrase, SpineNode::new("W")]) }
    }

    /// One word, `before` its foot or after it.
    fn modifier(rng: &mut Rng, category: Name, before: bool) -> Self {
        let mut root = SpineNode::new(category);
        if before { &mut root.rights } else { &mut root.lefts }.push(Leaf::Foot);
        let tree = Self::new(rng, vec![root, SpineNode::new("W")]);
        Self { role: Some(Role::Intersective), value: None, ..tree }
    }

    /// A tree with a site before its foot and its anchor after it, and a tree for that site.
    fn wrapping(rng: &mut Rng) -> [Self; 2] {
        let lefts = vec![Leaf::Site("M", None), Leaf::Foot];
        let tree =
            Self::new(rng, vec![SpineNode { lefts, ..SpineNode::new(START) }, SpineNode::new("W")]);
        [
            Self { word: Some(WRAPS), role: Some(Role::Predicative), value: None, ..tree },
            Self { word: Some("m"), ..Self::new(rng, vec![SpineNode::new("M")]) },
        ]
    }

    fn grounded(&self) -> Self {
        let mut tree = Self { role: None, is_grounded: true, ..self.clone() };
        tree.spine[1].rights = vec![Leaf::Site(START, None)];
        tree
    }

    fn preposition(rng: &mut Rng) -> Self {
        let rights = vec![Leaf::Site("N", value(rng))];
        let spine = vec![SpineNode { rights, ..SpineNode::new(PREPOSITION) }, SpineNode::new("W")];
        Self { value: None, ..Self::new(rng, spine) }
    }

    /// The tree as a modifier that follows its foot.
    fn modifying(mut self, category: Name) -> Self {
        self.spine.insert(0, SpineNode { lefts: vec![Leaf::Foot], ..SpineNode::new(category) });
        Self { role: Some(Role::Intersective), ..self }
    }

    /// The foot is the root's first or last child, and the root takes any adjunction.
    fn with_foot(mut self, rng: &mut Rng) -> Self {
        let category = self.category();
        if self.spine.len() == 1 || !one_in(rng, 3) {
            self.spine.drain(..self.spine.len() - 1);
            self.spine[0].category = pick(rng, &[self.spine[0].category, "W"]);
            self.spine.insert(0, SpineNode::new(category));
        }
        let root = &mut self.spine[0];
        root.adjoinable = true;
        if rng.bool() {
            root.lefts.insert(0, Leaf::Foot)
        } else {
            root.rights.push(Leaf::Foot)
        }
        let role = pick(rng, &[Role::Scopal, Role::Intersective, Role::Intersective]);
        Self { value: None, role: Some(role), ..self }
    }

    fn drop_features(&mut self) {
        self.value = None;
        for leaf in
            self.spine.iter_mut().flat_map(|node| node.lefts.iter_mut().chain(&mut node.rights))
        {
            *leaf = leaf.category().map_or(Leaf::Foot, |category| Leaf::Site(category, None));
        }
    }

    pub fn wraps(&self) -> bool {
        self.word == Some(WRAPS)
    }

    pub fn category(&self) -> Name {
        self.spine[0].category
    }

    /// The Gorn address of a spine node or, with `child` counted from 0, of one of its children.
    pub fn address(&self, depth: usize, child: Option<usize>) -> String {
        let steps = self.spine[..depth].iter().map(|node| node.lefts.len()).chain(child);
        let steps: Vec<String> = steps.map(|step| (step + 1).to_string()).collect();
        if steps.is_empty() { "0".to_owned() } else { steps.join(".") }
    }

    fn bracketed(&self, depth: usize) -> String {
        let node = &self.spine[depth];
        let features = self
            .value
            .filter(|_| depth == 0)
            .map_or(String::new(), |value| format!("[f={value} | ]"));
        let marks = features + if node.adjoinable { "" } else { "{NA}" };
        if self.word.is_none() {
            return format!("({}{marks} ())", node.category);
        } else if depth + 1 == self.spine.len() {
            return format!("{}<>{marks}", node.category);
        }
        let leaves = |leaves: &[Leaf]| {
            let spell = |leaf: &Leaf| match leaf {
                Leaf::Foot | Leaf::Modifier(_) => format!(" {}*", self.category()),
                Leaf::Site(category, None) => format!(" {category}!"),
                Leaf::Site(category, Some(value)) => format!(" {category}![f={value}]"),
            };
            leaves.iter().map(spell).collect::<String>()
        };
        format!(
            "({}{marks}{} {}{})",
            node.category,
            leaves(&node.lefts),
            self.bracketed(depth + 1),
            leaves(&node.rights)
        )
    }
}
