//! Trained weights, compiled for one grammar.
//!
//! A tree's probability depends on its parent, which is not known when the tree is anchored. So the
//! anchor pays for the likeliest parent, and the attachment pays the rest.

use rustc_hash::FxHashMap;

use super::weights::{Manner, TreeWeights, Weights};
use crate::grammar::{Diagnostic, Grammar, Symbol, TreeId};
use crate::tables::{Cost, Lexeme, Reweighting, Tables, cost_of};

/// An attachment, as weights see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Attach {
    pub parent: TreeId,
    pub manner: Manner,
    pub child: TreeId,
}

pub(crate) struct TreeModel {
    /// By tree.
    trees: Vec<TreeWeights>,
    /// By tree: the cost of its choice under the likeliest parent.
    floors: Vec<Cost>,
    children: FxHashMap<Attach, Cost>,
    other_children: FxHashMap<(TreeId, Manner, Symbol), Cost>,
    conjunctions: FxHashMap<Symbol, Cost>,
}

impl TreeModel {
    /// A tree that the weights leave out keeps the grammar's own.
    pub(super) fn new(grammar: &Grammar, weights: &Weights) -> Result<Self, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let names = grammar
            .trees
            .iter()
            .zip(0..)
            .map(|(tree, id)| (grammar.symbols.text(tree.name), TreeId(id)));
        let ids: FxHashMap<&str, TreeId> = names.collect();
        let mut find = |name: &String| {
            let message = || {
                format!(
                    "the weights name a tree `{name}`, which the grammar lacks; train them again"
                )
            };
            errors.extend(
                (!ids.contains_key(name.as_str())).then(|| Diagnostic::unplaced(message())),
            );
            ids.get(name.as_str()).copied()
        };
        let own = grammar
            .trees
            .iter()
            .map(|tree| TreeWeights { choice: cost_of(tree.weight), ..TreeWeights::default() });
        let mut model = Self {
            trees: own.collect(),
            floors: Vec::new(),
            children: FxHashMap::default(),
            other_children: FxHashMap::default(),
            conjunctions: (weights.conjunctions.iter())
                .filter_map(|(name, &cost)| Some((grammar.symbols.get(name)?, cost)))
                .collect(),
        };
        for (name, tree) in &weights.trees {
            let Some(parent) = find(name) else { continue };
            model.trees[parent.0 as usize] = tree.clone();
            for (&manner, table) in &tree.children {
                model.children.extend(table.iter().filter_map(|(child, &cost)| {
                    Some((Attach { parent, manner, child: find(child)? }, cost))
                }));
            }
            for (&manner, table) in &tree.other_children {
                let entry = |(category, &cost): (&String, _)| {
                    Some(((parent, manner, grammar.symbols.get(category)?), cost))
                };
                model.other_children.extend(table.iter().filter_map(entry));
            }
        }
        model.floors = model.trees.iter().map(|tree| tree.choice).collect();
        for (attach, &cost) in &model.children {
            let floor = &mut model.floors[attach.child.0 as usize];
            *floor = cost.min(*floor);
        }
        if errors.is_empty() { Ok(model) } else { Err(errors) }
    }

    pub fn has_attachments(&self) -> bool {
        !self.children.is_empty() || !self.other_children.is_empty()
    }

    pub fn choice(&self, tree: TreeId) -> Cost {
        self.trees[tree.0 as usize].choice
    }

    /// What is left for a tree to pay at the root of a derivation.
    pub fn root_cost(&self, tree: TreeId) -> Cost {
        self.choice(tree) - self.floors[tree.0 as usize]
    }

    pub fn attach_cost(&self, grammar: &Grammar, attach: Attach) -> Cost {
        let context =
            (attach.parent, attach.manner, grammar.trees[attach.child.0 as usize].category());
        let unlisted =
            || self.other_children.get(&context).unwrap_or(&0) + self.choice(attach.child);
        self.children.get(&attach).copied().unwrap_or_else(unlisted)
            - self.floors[attach.child.0 as usize]
    }

    /// The cost of a word in a tree, given its [key](word_key) and the cost of its lexical entry.
    pub(super) fn word_cost(&self, tree: TreeId, key: Option<String>, entry: Cost) -> Cost {
        let weights = &self.trees[tree.0 as usize];
        key.and_then(|key| weights.words.get(&key).copied()).unwrap_or(weights.other_words + entry)
    }
}

impl Reweighting for TreeModel {
    fn tree_cost(&self, tree: TreeId) -> Cost {
        self.floors[tree.0 as usize] + self.trees[tree.0 as usize].stop
    }

    fn conjunction_cost(&self, name: Symbol) -> Cost {
        self.conjunctions.get(&name).copied().unwrap_or(0)
    }
}

/// What weights call a word: its lemma or, in angle brackets, its open class.
pub(crate) fn word_key(tables: &Tables, lexeme: Lexeme) -> Option<String> {
    let classes = &tables.grammar.lexicon.classes;
    let class =
        lexeme.class.map(|class| format!("<{}>", tables.text(classes[usize::from(class)].name)));
    class.or_else(|| Some(tables.text(lexeme.lemma?).to_owned()))
}
