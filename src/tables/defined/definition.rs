//! A name that a client defines, and what may be amiss with it.

use std::collections::{BTreeSet, HashMap};

use crate::grammar::{Grammar, Op, Symbol, Term};

/// A name of one or more words for an open class of the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// The name of the class.
    pub class: String,
    /// The words. They match as they are spoken, and graphs show them as written here.
    pub text: String,
    /// Paths, such as `agr.num`, with the values that the anchor has there.
    pub features: Vec<(String, String)>,
    /// Other words for the same thing. Graphs show `text` for them too.
    pub aliases: Vec<String>,
}

impl Definition {
    /// A definition with no features.
    pub fn new(class: impl Into<String>, text: impl Into<String>) -> Self {
        Self { class: class.into(), text: text.into(), features: Vec::new(), aliases: Vec::new() }
    }

    /// Adds a feature. One that the grammar lacks constrains nothing, but still shows in graphs.
    pub fn with_feature(mut self, path: impl Into<String>, value: impl Into<String>) -> Self {
        self.features.push((path.into(), value.into()));
        self
    }

    /// Adds other words for the same thing.
    #[must_use]
    pub fn with_alias(mut self, alias: impl Into<String>) -> Self {
        self.aliases.push(alias.into());
        self
    }
}

/// The features that a grammar has a use for, by path, each with the values that it mentions.
pub(crate) struct FeatureValues(HashMap<String, BTreeSet<String>>);

impl FeatureValues {
    pub fn new(grammar: &Grammar) -> Self {
        let text = |&symbol: &Symbol| grammar.symbols.text(symbol);
        let (lexicon, mut known) = (&grammar.lexicon, HashMap::<_, BTreeSet<_>>::new());
        let equations = (grammar.trees.iter().flat_map(|tree| &tree.equations))
            .chain(lexicon.frames.iter().flat_map(|frame| &frame.equations))
            .chain(lexicon.inflections.iter().flatten());
        for equation in equations {
            let values = known.entry(&equation.place.path).or_default();
            match &equation.term {
                Term::Values(atoms) => values.extend(atoms),
                Term::Place(other) => _ = known.entry(&other.path).or_default(),
            }
        }
        let mut by_name: HashMap<String, BTreeSet<String>> = HashMap::new();
        for (path, values) in known {
            let path = path.iter().map(text).collect::<Vec<_>>().join(".");
            by_name.insert(path, values.into_iter().map(|it| text(it).to_owned()).collect());
        }
        // A meaning may read a feature that no tree constrains.
        if let Some(semantics) = &grammar.semantics {
            let parts = semantics.targets.iter().flat_map(|target| &target.parts);
            for term in parts.chain(semantics.classes.values()).chain(&semantics.start) {
                term.walk(&mut |op| {
                    if let Op::Field(name) = op {
                        by_name.entry(text(name).to_owned()).or_default();
                    }
                });
            }
        }
        for (key, values) in grammar.templates.iter().flat_map(|it| it.features()) {
            by_name
                .entry(key.to_owned())
                .or_default()
                .extend(values.into_iter().map(str::to_owned));
        }
        Self(by_name)
    }

    /// The grammar's spelling of a value, where that differs only in letter case.
    pub fn respelled(&self, path: &str, value: &str) -> Option<&str> {
        let values = self.0.get(path).filter(|values| !values.contains(value))?;
        values.iter().map(String::as_str).find(|it| it.to_lowercase() == value.to_lowercase())
    }

    /// What is probably a slip in a feature.
    pub fn warning(&self, path: &str, value: &str) -> Option<String> {
        let Some(values) = self.0.get(path) else {
            return Some(format!("the grammar has no feature `{path}`"));
        };
        if let Some(known) = self.respelled(path, value) {
            return Some(format!("`{path}` has the value `{value}`, which is read as `{known}`"));
        }
        (!values.is_empty() && !values.contains(value)).then(|| {
            let known: Vec<&str> = values.iter().map(String::as_str).take(40).collect();
            format!("the grammar knows no `{path}` `{value}`; it knows {}", known.join(", "))
        })
    }
}
