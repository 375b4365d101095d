//! A derived tree, indexed for walking, and the coordinations in it.

use crate::derivation::{Derivation, DerivedKind, Node};
use crate::grammar::{Grammar, NodeKind, Symbol};

pub(super) struct Branch<'a> {
    pub label: &'a str,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub token: Option<usize>,
    pub is_open: bool,
    /// For a gap, the branch that has its words.
    pub holder: Option<usize>,
    /// An index into [`Structure::joints`].
    pub joint: Option<usize>,
}

/// A phrase that is a coordination.
pub(super) struct Joint {
    pub branch: usize,
    /// The node of the graph that joins it.
    pub node: usize,
    pub conjunction: Symbol,
    pub conjuncts: Vec<usize>,
}

pub(super) struct Structure<'a> {
    /// In pre-order.
    pub branches: Vec<Branch<'a>>,
    pub joints: Vec<Joint>,
    /// The token of a word such as *respectively*, and the joints that it pairs.
    pub pairing: Option<usize>,
    pub paired: Vec<usize>,
}

pub(super) fn pairing_word(grammar: &Grammar, tokens: &[String]) -> Option<usize> {
    let words = &grammar.coordination.splitting.pairing;
    let is = |token: &str, word| token.to_lowercase() == grammar.symbols.text(word);
    tokens.iter().position(|token| words.iter().any(|&word| is(token, word)))
}

impl<'a> Structure<'a> {
    pub fn new(grammar: &Grammar, derivation: &'a Derivation, tokens: &[String]) -> Self {
        let (mut branches, mut path) = (Vec::<Branch>::new(), Vec::<usize>::new());
        for (index, (depth, kind, label)) in derivation.derived.nodes().enumerate() {
            path.truncate(depth);
            let parent = path.last().copied();
            parent.inspect(|&parent| branches[parent].children.push(index));
            let token = if let DerivedKind::Token(token) = kind { Some(token) } else { None };
            let is_open = kind == DerivedKind::Open;
            let (children, holder, joint) = Default::default();
            branches.push(Branch { label, parent, children, token, is_open, holder, joint });
            path.push(index);
        }
        derivation.derived.shared().for_each(|(gap, holder)| branches[gap].holder = Some(holder));
        let mut structure =
            Self { branches, joints: Vec::new(), pairing: None, paired: Vec::new() };
        for (index, node) in derivation.nodes.iter().enumerate() {
            if let Some(conjunction) = conjunction_of(grammar, node, tokens) {
                structure.add_joints(index, node, conjunction);
            }
        }
        structure.joints.sort_by_key(|joint| joint.branch);
        for (index, joint) in structure.joints.iter().enumerate() {
            structure.branches[joint.branch].joint = Some(index);
        }
        pairing_word(grammar, tokens).inspect(|&token| structure.pair(token));
        structure
    }

    pub fn above(&self, branch: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.branches[branch].parent, |&at| self.branches[at].parent)
    }

    /// The token that a leaf is, or that it is a gap for.
    fn token_at(&self, branch: usize) -> Option<usize> {
        self.branches[self.branches[branch].holder.unwrap_or(branch)].token
    }

    /// Whether a subtree is still to come, and has no word yet.
    fn is_unheard(&self, root: usize) -> bool {
        let below = (root + 1..self.branches.len())
            .take_while(|&at| self.branches[at].parent >= Some(root));
        let subtree = &self.branches[root..=below.last().unwrap_or(root)];
        subtree.iter().any(|it| it.is_open) && subtree.iter().all(|it| it.token.is_none())
    }

    /// A conjunction's phrase is the lowest of its category above its first word. A gapped copy of
    /// a conjunction has the same words, and takes the next such phrase that is free.
    fn add_joints(&mut self, index: usize, node: &Node, conjunction: Symbol) {
        let words: Vec<usize> = node.tokens.iter().chain(&node.fixed).copied().collect();
        let Some(&first) = words.iter().min() else { return };
        let leaves = (0..self.branches.len()).filter(|&at| self.token_at(at) == Some(first));
        let (mut spoken, copies): (Vec<_>, Vec<_>) =
            leaves.partition(|&at| self.branches[at].token.is_some());
        spoken.extend(copies);
        let phrase =
            |leaf: usize| self.above(leaf).find(|&at| self.branches[at].label == node.category);
        let is_free = |branch: &usize| self.joints.iter().all(|joint| joint.branch != *branch);
        let copies = usize::from(node.copy_of.is_some());
        let Some(branch) = spoken.into_iter().skip(copies).filter_map(phrase).find(is_free) else {
            return;
        };
        let is_conjunct = |&child: &usize| {
            let mut below = std::iter::successors(Some(child), |&at| {
                self.branches[at].children.first().copied()
            });
            // A word of the conjunction may have a phrase of its own, as in XTAG.
            let is_word = below.any(|at| self.token_at(at).is_some_and(|it| words.contains(&it)));
            !is_word && !self.is_unheard(child)
        };
        let conjuncts: Vec<usize> =
            self.branches[branch].children.iter().copied().filter(is_conjunct).collect();
        if !conjuncts.is_empty() {
            self.joints.push(Joint { branch, node: index, conjunction, conjuncts });
        }
    }

    /// Pairs the last coordination before a word with the earlier ones that have as many conjuncts.
    fn pair(&mut self, token: usize) {
        let Some(leaf) = self.branches.iter().position(|it| it.token == Some(token)) else {
            return;
        };
        for (index, joint) in self.joints.iter().enumerate().rev() {
            let is_over = |branch: usize| self.above(branch).any(|at| at == joint.branch);
            let mut later = self.paired.iter().map(|&other| &self.joints[other]);
            let fits =
                later.all(|it| it.conjuncts.len() == joint.conjuncts.len() && !is_over(it.branch));
            if joint.branch < leaf && fits && (self.paired.len() < 2 || !is_over(leaf)) {
                self.paired.insert(0, index);
            }
        }
        if self.paired.len() < 2 {
            self.paired.clear();
        }
        self.pairing = self.paired.first().map(|_| token);
    }
}

/// The name of the conjunction that a node is, or of which it is the grammar's own tree.
fn conjunction_of(grammar: &Grammar, node: &Node, tokens: &[String]) -> Option<Symbol> {
    let Some(tree) = node.tree_id else { return grammar.symbols.get(node.lemma.as_deref()?) };
    let tree = grammar.trees.get(tree.0 as usize)?;
    let sites = tree.nodes.iter().filter(|it| it.kind == NodeKind::Substitution);
    (tree.foot().is_some() && sites.map(|it| it.label).eq([tree.category()])).then_some(())?;
    let mut own: Vec<usize> = node.tokens.iter().chain(&node.fixed).copied().collect();
    own.sort_unstable();
    let own: Vec<String> =
        own.iter().filter_map(|&at| Some(tokens.get(at)?.to_lowercase())).collect();
    let declared = grammar.coordination.conjunctions.iter().find(|it| {
        let words = it.opener.iter().chain(&it.link).chain(&it.closer);
        words.map(|&word| grammar.symbols.text(word)).eq(&own)
    });
    Some(declared?.name)
}
