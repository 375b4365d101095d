//! What analyses cost. The chart asks, and knows no formula.

mod costs;
#[allow(dead_code, unused_imports)]
pub(crate) mod model;
mod recovery;
mod trees;
mod weights;

pub(crate) use costs::*;
pub(crate) use recovery::*;
pub(crate) use trees::{Attach, TreeModel, word_key};
pub(crate) use weights::{Manner, TreeWeights};
pub use weights::{Weights, WeightsError};

use crate::grammar::{Diagnostic, Grammar, TreeId};
use crate::tables::{Cost, Lexeme, Tables};

/// The trained weights of one parser, if it has any, in place of its grammar's own.
#[derive(Default)]
pub(crate) struct Scorer {
    trees: Option<TreeModel>,
}

impl Scorer {
    pub fn new(grammar: &Grammar, weights: Option<&Weights>) -> Result<Self, Vec<Diagnostic>> {
        Ok(Self { trees: weights.map(|weights| TreeModel::new(grammar, weights)).transpose()? })
    }

    pub fn trees(&self) -> Option<&TreeModel> {
        self.trees.as_ref()
    }

    /// Whether an attachment's cost depends on the trees that it joins.
    pub fn has_attachments(&self) -> bool {
        self.trees().is_some_and(TreeModel::has_attachments)
    }

    /// The cost of a word in a tree, given that of its lexical entry.
    pub fn word_cost(&self, tables: &Tables, tree: TreeId, lexeme: Lexeme, entry: Cost) -> Cost {
        self.trees().map_or(entry, |trees| trees.word_cost(tree, word_key(tables, lexeme), entry))
    }
}
