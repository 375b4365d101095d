//! Small random grammars, the same for the same seed.

use fastrand::Rng;

use crate::model::{
    Constraint, Entry, Features, Grammar, Kind, Lemma, Name, Node, Role, START, Tree, Value,
};

pub const WORDS: [Name; 3] = ["a", "b", "c"];
const LEMMAS: [Name; 4] = ["la", "lb", "lc", "ld"];
const CATEGORIES: [Name; 3] = [START, "A", "B"];
const ATOMS: [Name; 3] = ["u", "v", "w"];
const ATOMIC_PATHS: [&[Name]; 5] = [&["f"], &["f"], &["g"], &["agr", "n"], &["agr", "p"]];
const AGR: &[Name] = &["agr"];
/// The features at the outermost level.
pub const FEATURES: [Name; 3] = ["f", "g", "agr"];

pub fn grammar(seed: u64) -> Grammar {
    let mut rng = Rng::with_seed(seed);
    let categories = &CATEGORIES[..rng.usize(1..=3).max(rng.usize(1..=3))];
    let mut maker = Maker { density: 0.15 + 0.5 * rng.f64(), rng, categories };
    let mut grammar = Grammar { trees: Vec::new(), lemmas: Vec::new(), entries: Vec::new() };

    let mut roots: Vec<(Name, bool)> = categories.iter().map(|&root| (root, false)).collect();
    for auxiliary in [false, true] {
        for _ in 0..maker.rng.usize(if auxiliary { 1..=4 } else { 0..=2 }) {
            roots.push((maker.pick(categories), auxiliary));
        }
    }
    for (root, auxiliary) in roots {
        let mut nodes = maker.nodes(root, auxiliary);
        // Most categories get a tree that needs no other, or few grammars would have sentences.
        if grammar.trees.len() < categories.len() && nodes.iter().any(|n| n.kind == Kind::Site) {
            nodes = maker.nodes(root, auxiliary);
        }
        let roles = [None, Some(Role::Predicative), Some(Role::Scopal), Some(Role::Intersective)];
        grammar.trees.push(Tree {
            name: format!("t{}", grammar.trees.len()),
            nodes,
            declared_role: maker.pick(&roles).filter(|_| auxiliary),
            weight: f64::from(maker.rng.u8(1..=10)) / 10.0,
        });
    }
    maker.constrain(&mut grammar.trees);
    maker.break_wordless_cycles(&mut grammar);
    grammar.trees.iter_mut().for_each(|tree| maker.decorate(tree));
    maker.lexicon(&mut grammar);
    grammar
}

struct Maker {
    rng: Rng,
    categories: &'static [Name],
    /// How likely a feature structure is to say something.
    density: f64,
}

fn node(label: Name, kind: Kind) -> Node {
    let constraint = Constraint::default();
    Node { label, kind, constraint, children: vec![], top: vec![], bottom: vec![] }
}

impl Maker {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    fn nodes(&mut self, root: Name, auxiliary: bool) -> Vec<Node> {
        let mut leaves = Vec::new();
        let anchors = self.pick(&[0, 1, 1, 1, 1, 1, 2]);
        if anchors == 0 && self.chance(0.4) {
            leaves.push(node(self.pick(self.categories), Kind::Site));
        }
        for number in 0..anchors {
            leaves.push(node(self.pick(self.categories), Kind::Anchor(number)));
        }
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2]) {
            leaves.push(match self.rng.u8(..4) {
                0 => node(self.pick(&WORDS), Kind::Word),
                1 => node("ε", Kind::Empty),
                _ => node(self.pick(self.categories), Kind::Site),
            });
        }
        if auxiliary {
            leaves.push(node(root, Kind::Foot));
        } else if leaves.is_empty() {
            leaves.push(node("ε", Kind::Empty));
        } else if leaves.len() == 1 && leaves[0].kind == Kind::Anchor(0) && self.chance(0.4) {
            return vec![node(root, Kind::Anchor(0))];
        }
        self.rng.shuffle(&mut leaves);
        // The native format gives an entry's first word to the leftmost anchor of its category.
        let anchor = |number| leaves.iter().position(|leaf| leaf.kind == Kind::Anchor(number));
        if let (Some(main), Some(other)) = (anchor(0), anchor(1))
            && other < main
            && leaves[other].label == leaves[main].label
        {
            leaves.swap(main, other);
        }
        let mut nodes = Vec::new();
        self.bracket(root, &leaves, 2, &mut nodes);
        nodes
    }

    /// Adds an inner node above `leaves`, with at most `depth` more inner nodes on any path.
    fn bracket(&mut self, label: Name, mut leaves: &[Node], depth: u8, nodes: &mut Vec<Node>) {
        let parent = nodes.len();
        nodes.push(node(label, Kind::Inner));
        while !leaves.is_empty() {
            let child = nodes.len();
            nodes[parent].children.push(child);
            let mut taken = 1;
            if depth > 0 && self.chance(0.25) {
                taken = self.rng.usize(1..=leaves.len());
                let label = self.pick(self.categories);
                self.bracket(label, &leaves[..taken], depth - 1, nodes);
            } else {
                nodes.push(leaves[0].clone());
            }
            leaves = &leaves[taken..];
        }
    }

    fn constrain(&mut self, trees: &mut [Tree]) {
        let auxiliary: Vec<(usize, Name)> = (trees.iter().enumerate())
            .filter_map(|(id, tree)| tree.is_auxiliary().then_some((id, tree.category())))
            .collect();
        for node in trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            let fitting = auxiliary.iter().filter(|(_, category)| *category == node.label);
            let some: Vec<usize> = fitting.map(|&(id, _)| id).filter(|_| self.rng.bool()).collect();
            node.constraint = match self.rng.u8(..20) {
                _ if !node.takes_adjunction() => continue,
                0..4 => Constraint { only: Some(vec![]), obligatory: false, of_modifiers: false },
                4..7 => Constraint { only: Some(some), obligatory: false, of_modifiers: false },
                7 => Constraint { only: None, obligatory: true, of_modifiers: false },
                8 if !some.is_empty() => {
                    Constraint { only: Some(some), obligatory: true, of_modifiers: false }
                }
                _ => continue,
            };
        }
    }

    /// A tree that could repeat without consuming a word would give endless derivations.
    fn break_wordless_cycles(&mut self, grammar: &mut Grammar) {
        let rank = |category| CATEGORIES.iter().position(|&other| other == category);
        for id in 0..grammar.trees.len() {
            let tree = &grammar.trees[id];
            let solid = tree.sites().filter(|&site| grammar.shortest(site) != Some(0)).count();
            let cannot_repeat = match tree.is_auxiliary() {
                true => solid > 0,
                false => solid > 1 || tree.sites().all(|site| rank(site) > rank(tree.category())),
            };
            let tree = &mut grammar.trees[id];
            if tree.word_count() == 0 && !cannot_repeat {
                let last = tree.nodes.len();
                tree.nodes[0].children.push(last);
                tree.nodes.push(node(self.pick(&WORDS), Kind::Word));
            }
        }
    }

    /// Gives features to a tree's nodes. Variables come in pairs, as they do in real grammars.
    fn decorate(&mut self, tree: &mut Tree) {
        let holders: Vec<usize> = (0..tree.nodes.len())
            .filter(|&index| !matches!(tree.nodes[index].kind, Kind::Word | Kind::Empty))
            .collect();
        for variable in ["x", "y", "z"] {
            if !self.chance(self.density + 0.2) {
                continue;
            }
            let path = if variable == "z" { AGR } else { self.pick(&ATOMIC_PATHS) };
            let passed = tree.find(Kind::Foot).filter(|_| self.chance(0.6));
            let ends = match passed {
                Some(foot) => [(0, false), (foot, true)],
                None => [(); 2].map(|()| (self.pick(&holders), self.rng.bool())),
            };
            for (index, top) in ends {
                let crosses = path != AGR && self.chance(0.15);
                let path = if crosses { self.pick(&ATOMIC_PATHS) } else { path };
                set(&mut tree.nodes[index], top, path, Value::Variable(variable));
            }
        }
        for index in holders {
            for top in [true, false] {
                for (path, value) in self.values(self.density) {
                    set(&mut tree.nodes[index], top, path, value);
                }
            }
        }
    }

    /// No feature, or one with a value or a value set.
    fn values(&mut self, probability: f64) -> Features {
        let count = self.pick(&[1, 1, 2]);
        let value = Value::OneOf(self.rng.choose_multiple(ATOMS, count));
        let feature = (self.pick(&ATOMIC_PATHS), value);
        self.chance(probability).then_some(feature).into_iter().collect()
    }

    fn lexicon(&mut self, grammar: &mut Grammar) {
        for (index, name) in LEMMAS.into_iter().enumerate() {
            let mut forms = vec![(WORDS[index % WORDS.len()], self.values(0.6))];
            if self.chance(0.3) {
                forms.push((self.pick(&WORDS), self.values(0.8)));
            }
            grammar.lemmas.push(Lemma { name, forms });
        }
        for (id, tree) in grammar.trees.iter().enumerate().filter(|(_, t)| t.anchor_count() > 0) {
            // A tree with no entry is unproductive, and so may be the trees that need it.
            for _ in 0..if self.chance(0.05) { 0 } else { self.pick(&[1, 1, 1, 2]) } {
                grammar.entries.push(Entry {
                    lemma: self.rng.usize(..LEMMAS.len()),
                    tree: id,
                    coanchors: (1..tree.anchor_count()).map(|_| self.pick(&WORDS)).collect(),
                    features: self.values(0.3),
                });
            }
        }
    }
}

/// Sets a feature unless the structure has it already. Sites and feet have only a top.
fn set(node: &mut Node, top: bool, path: &'static [Name], value: Value) {
    let features = if top || !node.takes_adjunction() { &mut node.top } else { &mut node.bottom };
    if !features.iter().any(|(other, _)| other.starts_with(path) || path.starts_with(other)) {
        features.push((path, value));
    }
}
