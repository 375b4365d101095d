//! Which coordinations can be split without changing what is said.

use super::selection::Selection;
use super::structure::{Joint, Structure};
use super::{Conjunct, Split};
use crate::derivation::{Derivation, Node};
use crate::grammar::{self, Grammar, NodeId, NodeKind, Splitting, Symbol, WordList, allows};

pub(super) struct Rules<'s, 'a> {
    grammar: &'a Grammar,
    declared: &'a Splitting,
    tokens: &'a [String],
    structure: &'s Structure<'a>,
    derivation: &'a Derivation,
    /// By token, the node that has it.
    owners: Vec<Option<&'a Node>>,
    /// The categories of a clause and of the phrases that head it.
    clausal: Vec<Symbol>,
}

impl<'s, 'a> Rules<'s, 'a> {
    pub fn new(
        grammar: &'a Grammar,
        derivation: &'a Derivation,
        tokens: &'a [String],
        structure: &'s Structure<'a>,
    ) -> Self {
        let declared = &grammar.coordination.splitting;
        let mut owners = vec![None; tokens.len()];
        for node in &derivation.nodes {
            let own = node.tokens.iter().chain(&node.fixed).filter(|&&token| token < tokens.len());
            own.for_each(|&token| owners[token] = Some(node));
        }
        let unconditional = declared.splits.iter().filter(|split| split.is_unconditional());
        let mut clausal: Vec<Symbol> = unconditional.flat_map(|it| it.categories.clone()).collect();
        if clausal.is_empty() {
            clausal = head_categories(grammar, derivation);
        }
        Self { grammar, declared, tokens, structure, derivation, owners, clausal }
    }

    /// The first joint that distributes and has at most `room` conjuncts, or all that are paired.
    pub fn next_to_split(&self, selection: &Selection, room: usize) -> Vec<usize> {
        let Structure { branches, joints, paired, .. } = self.structure;
        if self.is_denied(selection) {
            return Vec::new();
        }
        let kept = selection.branches().into_iter().filter_map(|branch| branches[branch].joint);
        let mut whole =
            kept.filter(|&it| !selection.is_split(it) && joints[it].conjuncts.len() <= room);
        let next = whole.find(|joint| {
            let is_paired = paired.contains(joint);
            (is_paired || self.distributes(&joints[*joint], selection))
                && !self.is_barred(&joints[*joint], is_paired, selection)
        });
        match next {
            Some(joint) if paired.contains(&joint) => paired.clone(),
            next => Vec::from_iter(next),
        }
    }

    pub fn finish(&self, selection: &Selection) -> Split {
        let Structure { branches, joints, pairing, paired } = self.structure;
        let leaves: Vec<(usize, usize)> = (selection.branches().into_iter())
            .filter_map(|branch| Some((branch, branches[branch].token?)))
            .collect();
        let mut tokens: Vec<usize> = leaves.iter().map(|leaf| leaf.1).collect();
        tokens.retain(|&token| selection.choices.is_empty() || !self.is_floating_opener(token));
        if let Some(word) = pairing.filter(|_| selection.is_split(paired[0])) {
            let is_separator = |token: usize| {
                self.symbol(&self.tokens[token])
                    .is_some_and(|it| self.grammar.coordination.separators.contains(&it))
            };
            tokens.retain(|&it| it != word && !(it.abs_diff(word) == 1 && is_separator(it)));
        }
        let conjunct = |&(joint, index): &(usize, usize)| Conjunct {
            node: joints[joint].node,
            conjunction: self.grammar.symbols.text(joints[joint].conjunction).to_owned(),
            index,
        };
        let splits_a_phrase = selection
            .choices
            .iter()
            .any(|it| !self.is_clausal(branches[joints[it.0].branch].label));
        let may_disagree = splits_a_phrase || selection.fills_a_gap();
        let verbs = leaves.iter().filter(|&&(leaf, _)| {
            may_disagree && selection.labels_above(leaf).skip(1).all(|it| self.is_clausal(it))
        });
        Split {
            tokens: self.with_ignored(&tokens),
            conjuncts: selection.choices.iter().map(conjunct).collect(),
            denied: self.is_denied(selection),
            copied: verbs.clone().filter(|it| selection.is_in_a_gap(it.0)).map(|it| it.1).collect(),
            agreeing: verbs.map(|leaf| leaf.1).collect(),
        }
    }

    /// Whether a token is the first word of a pair, which a tree of the grammar has put inside a conjunct.
    fn is_floating_opener(&self, token: usize) -> bool {
        let Some(tree) = self.owners[token].and_then(|node| node.tree_id) else { return false };
        let mut own =
            self.grammar.relations.range((tree, NodeId::ROOT)..).take_while(|it| it.0.0 == tree);
        own.any(|(_, &relation)| {
            self.grammar.symbols.text(relation).replace('.', ":") == "cc:preconj"
        })
    }

    /// Puts back the tokens that the grammar passed over, where what was spoken around them is kept.
    fn with_ignored(&self, kept: &[usize]) -> Vec<usize> {
        let run =
            |start: usize| (start..self.tokens.len()).take_while(|&it| self.owners[it].is_none());
        let (mut all, mut start) = (Vec::new(), 0);
        for &token in kept.iter().chain([&self.tokens.len()]) {
            all.extend(
                (start + run(start).count() == token).then_some(start..token).into_iter().flatten(),
            );
            all.extend((token < self.tokens.len()).then_some(token));
            start = token + 1;
        }
        all
    }

    fn symbol(&self, text: &str) -> Option<Symbol> {
        self.grammar.symbols.get(text)
    }

    fn is_clausal(&self, label: &str) -> bool {
        self.symbol(label).is_some_and(|category| self.clausal.contains(&category))
    }

    fn is_denied(&self, selection: &Selection) -> bool {
        selection.choices.iter().any(|&(joint, index)| {
            let name = self.structure.joints[joint].conjunction;
            self.declared.denied.iter().any(|&(own, denied)| own == name && denied.holds_of(index))
        })
    }

    fn distributes(&self, joint: &Joint, selection: &Selection) -> bool {
        let label = self.structure.branches[joint.branch].label;
        let above: Vec<&str> = selection.labels_above(joint.branch).collect();
        // Above the nearest phrase of a clause there must be nothing but clauses.
        let inside = above.iter().position(|it| self.is_clausal(it)).unwrap_or(above.len());
        let is_asserted = above[inside..].iter().all(|it| self.is_clausal(it));
        let holds = |split: &grammar::Split| {
            let is_under = |node: &Node| node.tree_id.is_some_and(|it| split.under.contains(&it));
            let trees = selection.branches().into_iter().filter_map(|it| self.owner(it));
            allows(&split.categories, self.symbol(label))
                && allows(&split.conjunctions, Some(joint.conjunction))
                && (inside == 0 || !split.within.is_empty())
                && above.iter().take(inside + 1).all(|it| allows(&split.within, self.symbol(it)))
                && (split.under.is_empty() || { trees }.any(is_under))
        };
        (self.grammar.has_actions() && self.declared.splits.is_empty())
            || (is_asserted
                && ((inside == 0 && self.is_clausal(label))
                    || self.declared.splits.iter().any(holds)))
    }

    fn owner(&self, branch: usize) -> Option<&'a Node> {
        *self.owners.get(self.structure.branches[branch].token?)?
    }

    /// Whether a word outside a coordination would make its clauses say something else.
    fn is_barred(&self, joint: &Joint, is_paired: bool, selection: &Selection) -> bool {
        let is_negation = |token: usize| {
            let word = self.tokens[token].to_lowercase().replace('’', "'");
            self.grammar.speech.declares(WordList::Negations, &word)
        };
        // Unless the grammar says which conjuncts are denied, such a conjunction stays.
        let own = &self.derivation.nodes[joint.node];
        if self.declared.denied.is_empty() && own.tokens.iter().any(|&token| is_negation(token)) {
            return true;
        }
        let category = self.symbol(self.structure.branches[joint.branch].label);
        let barriers: Vec<_> = (self.declared.barriers.iter())
            .filter(|it| !is_paired && allows(&it.categories, category))
            .filter(|it| allows(&it.conjunctions, Some(joint.conjunction)))
            .collect();
        let bars = |text: &str| {
            self.symbol(text).is_some_and(|word| barriers.iter().any(|it| it.words.contains(&word)))
        };
        // What a gapped conjunct shares may take scope over the whole, although it is spoken inside.
        let (nodes, edges) = (&self.derivation.nodes, &self.derivation.edges);
        let is_outscoped = (0..nodes.len()).any(|node| {
            self.grammar.coordination.may_outscope(nodes[node].tree_id, Some(joint.conjunction))
                && edges.iter().filter(|edge| edge.child == node).count() > 1
        });
        let over =
            if is_outscoped { selection.branches() } else { selection.outside(joint.branch) };
        let branches = &self.structure.branches;
        barriers.iter().any(|it| it.words.is_empty())
            || over.into_iter().any(|leaf| {
                let Some(token) = branches[leaf].token else { return false };
                let lemma = self.owners[token].and_then(|node| node.lemma.as_deref());
                let category = branches[leaf].parent.map(|parent| branches[parent].label);
                is_negation(token)
                    || bars(&self.tokens[token].to_lowercase())
                    || lemma.into_iter().chain(category).any(bars)
            })
    }
}

/// The categories on the way from the root to the anchor, in the derivation's trees of a start category.
fn head_categories(grammar: &Grammar, derivation: &Derivation) -> Vec<Symbol> {
    let mut categories = grammar.start.clone();
    let trees = derivation.nodes.iter().filter_map(|it| grammar.trees.get(it.tree_id?.0 as usize));
    for tree in trees.filter(|it| it.foot().is_none() && grammar.start.contains(&it.category())) {
        let anchor = tree.node_ids().find(|&id| tree.node(id).kind == NodeKind::Anchor);
        // Nodes are in pre-order, so the anchor lies under the last child that is not after it.
        let toward = |&node: &NodeId| {
            tree.node(node).children.iter().rfind(|&&child| Some(child) <= anchor).copied()
        };
        let path = std::iter::successors(Some(NodeId::ROOT), toward);
        categories.extend(path.map(|node| tree.node(node).label));
    }
    categories
}
