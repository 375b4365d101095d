//! Random grammars of single clauses, whose trees are spines with leaves on either side.

use fastrand::Rng;

use crate::model::Name;

pub const CONJUNCTIONS: [Name; 2] = ["and", "or"];
pub const START: Name = "S";
pub const GAPPING: Name = "S";
const WORDS: [Name; 5] = ["a", "b", "c", "d", "e"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Leaf {
    /// Its category, and the value of `f` that its filler must be able to have.
    Site(Name, Option<Name>),
    Foot,
}

#[derive(Clone, Debug)]
pub struct SpineNode {
    pub category: Name,
    pub adjoinable: bool,
    pub lefts: Vec<Leaf>,
    pub rights: Vec<Leaf>,
}

#[derive(Debug)]
pub struct Tree {
    pub name: String,
    pub word: Name,
    /// The value of `f` at the root.
    pub value: Option<Name>,
    /// From the root down to the anchor.
    pub spine: Vec<SpineNode>,
}

pub struct Grammar {
    pub trees: Vec<Tree>,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn value(rng: &mut Rng) -> Option<Name> {
    pick(rng, &[None, None, None, None, Some("u"), Some("v")])
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        let mut roots = vec!["N", START, START];
        roots.extend((0..rng.usize(..3)).map(|_| pick(rng, &["N", START])));
        let mut trees: Vec<Tree> = roots.into_iter().map(|root| Tree::random(rng, root)).collect();
        trees[0].spine.iter_mut().for_each(|node| (node.lefts, node.rights) = Default::default());
        for _ in 0..rng.usize(..3) {
            let root = pick(rng, &["N", "V", START]);
            trees.push(Tree::random(rng, root).with_foot(rng));
        }
        trees.iter_mut().enumerate().for_each(|(index, tree)| tree.name = format!("t{index}"));
        let adjoining: Vec<Name> = trees
            .iter()
            .filter(|tree| tree.is_auxiliary())
            .map(|tree| tree.spine[0].category)
            .collect();
        trees
            .iter_mut()
            .flat_map(|tree| &mut tree.spine)
            .for_each(|node| node.adjoinable &= adjoining.contains(&node.category));
        Self { trees }
    }

    pub fn native(&self) -> String {
        let mut lines = vec!["ctag 1".to_owned(), format!("gapping at {GAPPING}")];
        lines.extend(CONJUNCTIONS.map(|word| format!("conjunction {word}: _ {word} _")));
        for tree in &self.trees {
            lines.push(format!(
                "tree {} {} {}",
                tree.name,
                if tree.is_auxiliary() { "scopal" } else { "" },
                tree.bracketed(0)
            ));
            lines.push(format!(
                "words {} -> {}: {}",
                tree.spine[tree.spine.len() - 1].category,
                tree.name,
                tree.word
            ));
        }
        lines.join("\n")
    }
}

impl Tree {
    fn random(rng: &mut Rng, root: Name) -> Self {
        let mut spine = Vec::new();
        let depth = if root == START { rng.usize(1..3) } else { rng.usize(..2) };
        for level in 0..=depth {
            let category = if level == 0 { root } else { pick(rng, &["V", "V", "V", "N"]) };
            let mut leaves = |counts: &[usize]| {
                let count = if level == depth { 0 } else { pick(rng, counts) };
                (0..count)
                    .map(|_| Leaf::Site(pick(rng, &["N", "N", "N", "N", "N", START]), value(rng)))
                    .collect()
            };
            let (lefts, rights) = (
                leaves(if level == 0 { &[0, 1, 1, 1, 2] } else { &[0, 0, 0, 1] }),
                leaves(&[0, 0, 1, 1, 2]),
            );
            spine.push(SpineNode { category, adjoinable: rng.u8(..5) > 0, lefts, rights });
        }
        Self { name: String::new(), word: pick(rng, &WORDS), value: value(rng), spine }
    }

    /// The foot is the root's first or last child, and the root takes any adjunction.
    fn with_foot(mut self, rng: &mut Rng) -> Self {
        let category = self.spine[0].category;
        if self.spine.len() == 1 || rng.bool() {
            self.spine.drain(..self.spine.len() - 1);
            self.spine.insert(
                0,
                SpineNode { category, adjoinable: true, lefts: Vec::new(), rights: Vec::new() },
            );
        }
        let root = &mut self.spine[0];
        root.adjoinable = true;
        if rng.bool() {
            root.lefts.insert(0, Leaf::Foot)
        } else {
            root.rights.push(Leaf::Foot)
        }
        Self { value: None, ..self }
    }

    pub fn is_auxiliary(&self) -> bool {
        self.spine[0].lefts.contains(&Leaf::Foot) || self.spine[0].rights.contains(&Leaf::Foot)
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
        if depth + 1 == self.spine.len() {
            return format!("{}<>{marks}", node.category);
        }
        let leaves = |leaves: &[Leaf]| {
            let spell = |leaf: &Leaf| match leaf {
                Leaf::Foot => format!(" {}*", node.category),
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
