//! Trained weights, and the file that holds them.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Map, Value, json};

use super::{COST_UNIT, Cost, cost_of};

const FORMAT: &str = "conjoin-weights";
const VERSION: u64 = 1;

/// How a child is attached: by substitution on one side of the parent's head, or by adjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Manner {
    Left,
    Right,
    Adjoin,
}

const MANNERS: [(Manner, &str); 3] =
    [(Manner::Left, "left"), (Manner::Right, "right"), (Manner::Adjoin, "adjoin")];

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
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weights {
    pub(crate) trees: BTreeMap<String, TreeWeights>,
    pub(crate) conjunctions: Table,
}

/// What is wrong with a file of weights, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WeightsError(String);

type Read<T> = Result<T, WeightsError>;

/// A JSON value with the path that leads to it.
struct Place<'a>(&'a Value, String);

impl<'a> Place<'a> {
    fn fault<T>(&self, wanted: &str) -> Read<T> {
        Err(WeightsError(format!("`{}` must be {wanted}", self.1.escape_debug())))
    }

    fn field(&self, name: &str) -> Self {
        Place(
            &self.0[name],
            if self.1.is_empty() { name.to_owned() } else { format!("{}.{name}", self.1) },
        )
    }

    /// An object that is absent is empty. One with `known` fields has no others.
    fn fields(&self, known: Option<&[&str]>) -> Read<Vec<(&'a String, Self)>> {
        let names = match self.0 {
            Value::Null => return Ok(Vec::new()),
            Value::Object(fields) => fields.keys(),
            _ => return self.fault("an object"),
        };
        let field = |name: &'a String| match known {
            Some(known) if !known.contains(&name.as_str()) => {
                self.field(name).fault(&format!("one of {}", known.join(", ")))
            }
            _ => Ok((name, self.field(name))),
        };
        names.map(field).collect()
    }

    /// A probability that is absent is 1.
    fn cost(&self) -> Read<Cost> {
        match self.0.as_f64().or(self.0.is_null().then_some(1.0)) {
            Some(weight) if weight > 0.0 && weight <= 1.0 => Ok(cost_of(weight)),
            _ => self.fault("a number above 0 and at most 1"),
        }
    }

    fn table(&self) -> Read<Table> {
        self.fields(None)?
            .into_iter()
            .map(|(name, place)| Ok((name.clone(), place.cost()?)))
            .collect()
    }

    fn tables(&self) -> Read<BTreeMap<Manner, Table>> {
        self.fields(Some(&MANNERS.map(|manner| manner.1)))?;
        let given = MANNERS.into_iter().filter(|(_, name)| !self.0[name].is_null());
        given.map(|(manner, name)| Ok((manner, self.field(name).table()?))).collect()
    }

    fn tree(&self) -> Read<TreeWeights> {
        self.fields(Some(&[
            "choice",
            "stop",
            "words",
            "other_words",
            "children",
            "other_children",
        ]))?;
        Ok(TreeWeights {
            choice: self.field("choice").cost()?,
            stop: self.field("stop").cost()?,
            words: self.field("words").table()?,
            other_words: self.field("other_words").cost()?,
            children: self.field("children").tables()?,
            other_children: self.field("other_children").tables()?,
        })
    }
}

impl Weights {
    /// Reads the text of a file of weights.
    pub fn from_json(text: &str) -> Result<Self, WeightsError> {
        let value: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| WeightsError(error.to_string()))?;
        let file = Place(&value, String::new());
        if value["format"] != FORMAT {
            return file.field("format").fault(&format!("\"{FORMAT}\""));
        } else if value["version"] != VERSION {
            return file
                .field("version")
                .fault(&format!("{VERSION}, the only one that this release reads"));
        }
        file.fields(Some(&["format", "version", "trees", "conjunctions"]))?;
        let trees = file
            .field("trees")
            .fields(None)?
            .into_iter()
            .map(|(name, place)| Ok((name.clone(), place.tree()?)));
        Ok(Self {
            trees: trees.collect::<Read<_>>()?,
            conjunctions: file.field("conjunctions").table()?,
        })
    }
}

pub(crate) fn probability(cost: Cost) -> f64 {
    (-(cost as f64) / COST_UNIT as f64).exp()
}

impl fmt::Display for Weights {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Eight digits give back the same cost.
        let number = |cost| {
            json!(
                format!("{:.7e}", probability(cost))
                    .parse::<f64>()
                    .unwrap_or(1.0)
                    .max(f64::MIN_POSITIVE)
            )
        };
        let table = |table: &Table| {
            table.iter().map(|(name, &cost)| (name.clone(), number(cost))).collect::<Map<_, _>>()
        };
        let tables = |tables: &BTreeMap<Manner, Table>| {
            let given = MANNERS.into_iter().filter_map(|(manner, name)| {
                Some((name.to_owned(), table(tables.get(&manner)?).into()))
            });
            given.collect::<Map<_, _>>()
        };
        let tree = |(name, tree): (&String, &TreeWeights)| {
            let fields = json!({
                "choice": number(tree.choice),
                "stop": number(tree.stop),
                "words": table(&tree.words),
                "other_words": number(tree.other_words),
                "children": tables(&tree.children),
                "other_children": tables(&tree.other_children),
            });
            (name.clone(), fields)
        };
        let trees: Map<_, _> = self.trees.iter().map(tree).collect();
        writeln!(
            out,
            "{:#}",
            json!({"format": FORMAT, "version": VERSION, "trees": trees, "conjunctions": table(&self.conjunctions)})
        )
    }
}
