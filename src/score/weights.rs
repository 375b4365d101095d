//! Trained weights, and the file that holds them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::de::{self, Deserializer};
use serde::{Deserialize, Serialize, Serializer};

use super::model::Model;
use crate::load;
use crate::tables::{COST_UNIT, Cost, cost_of};

const FORMAT: &str = "conjoin-weights";
const VERSION: u64 = 1;

/// How a child is attached: by substitution on one side of the parent's head, or by adjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Manner {
    Left,
    Right,
    Adjoin,
}

/// Probabilities by name, as costs.
pub(crate) type Table = BTreeMap<String, Cost>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TreeWeights {
    /// Of the tree, among those that could stand in its place.
    pub choice: Cost,
    /// Of no more trees adjoining at any of its nodes.
    pub stop: Cost,
    pub words: Table,
    /// Of each other lemma, on top of its entry's weight.
    pub other_words: Cost,
    /// Of each child tree.
    pub children: BTreeMap<Manner, Table>,
    /// Of each other child of a category, on top of that child's `choice`.
    pub other_children: BTreeMap<Manner, Table>,
}

/// Probabilities of trees, words, attachments and conjunctions that replace a grammar's own weights.
///
/// A [`Trainer`](crate::Trainer) estimates them, and [`Options::weights`](crate::Options) applies
/// them. They display as the versioned JSON that [`from_json`](Self::from_json) reads.
///
/// Weights that are made [from](From) a [`Model`] stand for that model instead, and display as empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weights {
    pub(crate) trees: BTreeMap<String, TreeWeights>,
    pub(crate) conjunctions: Table,
    pub(crate) model: Option<Arc<Model>>,
}

impl From<Model> for Weights {
    fn from(model: Model) -> Self {
        Self { model: Some(Arc::new(model)), ..Self::default() }
    }
}

/// What is wrong with a file of weights, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WeightsError(String);

/// In the file any value may be left out or `null`. A probability is then 1, and a table empty.
type Names<T> = Option<BTreeMap<String, T>>;
type ByManner = Option<BTreeMap<Manner, Names<Probability>>>;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
struct File {
    format: String,
    version: u64,
    trees: Names<Option<FileTree>>,
    conjunctions: Names<Probability>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, expecting = "an object")]
struct FileTree {
    choice: Probability,
    stop: Probability,
    words: Names<Probability>,
    other_words: Probability,
    children: ByManner,
    other_children: ByManner,
}

#[derive(Clone, Copy, Default)]
struct Probability(Cost);

impl<'de> Deserialize<'de> for Probability {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match Option::<f64>::deserialize(input)?.unwrap_or(1.0) {
            weight if weight > 0.0 && weight <= 1.0 => Ok(Self(cost_of(weight))),
            _ => Err(de::Error::custom("it must be a number above 0 and at most 1")),
        }
    }
}

impl Serialize for Probability {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        // Eight digits give back the same cost.
        let rounded = format!("{:.7e}", (-(self.0 as f64) / COST_UNIT as f64).exp());
        output.serialize_f64(rounded.parse::<f64>().unwrap_or(1.0).max(f64::MIN_POSITIVE))
    }
}

impl Weights {
    /// Reads a file that holds weights or a [`Model`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, WeightsError> {
        let path = path.as_ref();
        let bytes = load::read_bytes(path).map_err(WeightsError)?;
        let weights = match Model::is_model(&bytes) {
            true => Model::from_bytes(&bytes).map(Self::from).map_err(|error| error.to_string()),
            false => load::decode(bytes).and_then(|text| Self::from_json(&text).map_err(|it| it.0)),
        };
        weights.map_err(|cause| WeightsError(format!("{}: {cause}", path.display())))
    }

    /// The model that they were made from, if any.
    pub fn model(&self) -> Option<&Arc<Model>> {
        self.model.as_ref()
    }

    /// Reads the text of a file of weights.
    pub fn from_json(text: &str) -> Result<Self, WeightsError> {
        let value: serde_json::Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| {
                WeightsError(format!("not JSON: {error}{}", load::slip(text, error.line())))
            })?;
        // These come first, since another format's fields would only give confusing errors.
        if value["format"] != FORMAT {
            return Err(WeightsError(format!("`format` must be \"{FORMAT}\"")));
        } else if value["version"] != VERSION {
            return Err(WeightsError(format!(
                "`version` must be {VERSION}, the only one that this release reads"
            )));
        }
        let file: File = serde_path_to_error::deserialize(value).map_err(|error| {
            WeightsError(
                format!("`{}`: {}", error.path(), error.inner()).escape_debug().to_string(),
            )
        })?;
        let table = |table: Names<Probability>| -> Table {
            table.into_iter().flatten().map(|(name, it)| (name, it.0)).collect()
        };
        let tables = |tables: ByManner| {
            let given = tables.into_iter().flatten().filter(|(_, it)| it.is_some());
            given.map(|(manner, it)| (manner, table(it))).collect()
        };
        let tree = |tree: FileTree| TreeWeights {
            choice: tree.choice.0,
            stop: tree.stop.0,
            words: table(tree.words),
            other_words: tree.other_words.0,
            children: tables(tree.children),
            other_children: tables(tree.other_children),
        };
        let trees = file.trees.into_iter().flatten();
        Ok(Self {
            trees: trees.map(|(name, it)| (name, tree(it.unwrap_or_default()))).collect(),
            conjunctions: table(file.conjunctions),
            model: None,
        })
    }
}

impl fmt::Display for Weights {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = |table: &Table| -> Names<Probability> {
            Some(table.iter().map(|(name, &cost)| (name.clone(), Probability(cost))).collect())
        };
        let tables = |tables: &BTreeMap<Manner, Table>| {
            Some(tables.iter().map(|(&manner, it)| (manner, table(it))).collect())
        };
        let tree = |tree: &TreeWeights| FileTree {
            choice: Probability(tree.choice),
            stop: Probability(tree.stop),
            words: table(&tree.words),
            other_words: Probability(tree.other_words),
            children: tables(&tree.children),
            other_children: tables(&tree.other_children),
        };
        let file = File {
            format: FORMAT.to_owned(),
            version: VERSION,
            trees: Some(
                self.trees.iter().map(|(name, it)| (name.clone(), Some(tree(it)))).collect(),
            ),
            conjunctions: table(&self.conjunctions),
        };
        writeln!(out, "{}", serde_json::to_string_pretty(&file).map_err(|_| fmt::Error)?)
    }
}
