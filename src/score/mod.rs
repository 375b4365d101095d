//! What analyses cost. The chart asks, and knows no formula.

mod costs;
mod guide;

pub(crate) mod model;
mod recovery;
mod trees;
mod weights;

pub(crate) use costs::*;
pub(crate) use guide::{
    DISAGREES, Footprint, GAP_ALLOWANCE, Guide, OVERRULES, Purpose, STANDS_BESIDE, is_functional,
};
pub(crate) use model::inventory::universal;
pub(crate) use recovery::*;
pub(crate) use trees::{Attach, TreeModel, word_key};
pub(crate) use weights::{Manner, TreeWeights};
pub use weights::{Weights, WeightsError};

use std::sync::Arc;

use self::guide::Labels;
use self::model::{Analysis, Extent, Model};
use crate::grammar::{Diagnostic, Grammar, TreeId};
use crate::tables::{Cost, Lexeme, Tables};

/// What one parser has learned: weights in place of its grammar's own, or a model, or neither.
#[derive(Default)]
pub(crate) struct Scorer {
    trees: Option<TreeModel>,
    model: Option<(Arc<Model>, Labels)>,
}

impl Scorer {
    pub fn new(
        grammar: &Grammar,
        weights: Option<&Weights>,
        with_model: bool,
    ) -> Result<Self, Vec<Diagnostic>> {
        let model = match weights {
            Some(weights) if weights.model().is_none() => {
                return Ok(Self { trees: Some(TreeModel::new(grammar, weights)?), model: None });
            }
            _ if !with_model => None,
            Some(weights) => weights.model().cloned(),
            None => grammar.model.and_then(Model::builtin),
        };
        Ok(Self { trees: None, model: model.map(|model| (model, Labels::new(grammar))) })
    }

    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref().map(|it| &*it.0)
    }

    /// The costs of departing from an analysis of the model.
    pub fn guide<'a>(
        &'a self,
        tables: &'a Tables,
        analysis: &Analysis<'a>,
        extent: Extent,
    ) -> Option<Guide<'a>> {
        self.model.as_ref().map(|(_, labels)| Guide::new(tables, labels, analysis, extent))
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
