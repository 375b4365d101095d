//! Words that one stream adds to the grammar's open classes.

use std::sync::Arc;

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::{Lookup, Tables};
use crate::grammar::{Equation, NodeRef, Path, Place, Side, Span, Symbol, Term};
use crate::ids::{Arena, id_type};

id_type!(DefinitionId);

/// A name of one or more words for an open class of the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// The name of the class.
    pub class: String,
    /// The words. They match in any letter case, and graphs show them as written here.
    pub text: String,
    /// Paths, such as `agr.num`, with the values that the anchor has there.
    pub features: Vec<(String, String)>,
}

impl Definition {
    /// A definition with no features.
    pub fn new(class: impl Into<String>, text: impl Into<String>) -> Self {
        Self { class: class.into(), text: text.into(), features: Vec::new() }
    }

    /// Adds a feature. One that the grammar lacks constrains nothing, but still shows in graphs.
    pub fn with_feature(mut self, path: impl Into<String>, value: impl Into<String>) -> Self {
        self.features.push((path.into(), value.into()));
        self
    }
}

/// What definitions that parse alike have in common: a class and equations.
type Kind = (Symbol, Arc<[Equation]>);

/// Names are keyed by their tokens in lower case, with single spaces between them.
/// An `IndexMap` keeps its hashes, so growing one reads no name again.
#[derive(Clone, Default)]
pub(crate) struct Defined {
    definitions: Arena<DefinitionId, (Definition, usize)>,
    /// By the numbers of their symbols, which are quick to hash.
    kinds: IndexMap<SmallVec<[u32; 6]>, Kind>,
    names: IndexMap<Box<str>, SmallVec<[DefinitionId; 1]>>,
    /// The kinds of the names that go on after a prefix. Their number does not grow with the names'.
    prefixes: IndexMap<Box<str>, SmallVec<[usize; 2]>>,
}

impl Defined {
    pub fn len(&self) -> usize {
        self.definitions.len()
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id].0
    }

    pub fn add(&mut self, tables: &Tables, class: Symbol, key: &str, definition: &Definition) {
        let kind = self.kind(tables, class, &definition.features);
        let known = self.names.entry(key.into()).or_default();
        let is_same = |&id: &DefinitionId| {
            let (other, other_kind) = &self.definitions[id];
            *other_kind == kind && other.features == definition.features
        };
        if known.iter().any(is_same) {
            return;
        }
        known.push(self.definitions.push((definition.clone(), kind)));
        for (end, _) in key.match_indices(' ') {
            let kinds = self.prefixes.entry(key[..end].into()).or_default();
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
    }

    fn kind(&mut self, tables: &Tables, class: Symbol, features: &[(String, String)]) -> usize {
        let constraints = || features.iter().filter_map(|feature| constraint(tables, feature));
        let mut key = SmallVec::from_slice(&[class.0]);
        for (path, value) in constraints() {
            key.extend([path.len() as u32, value.0].into_iter().chain(path.iter().map(|it| it.0)));
        }
        let equation = |(path, value)| Equation {
            place: Place { node: NodeRef::Own, side: Side::Bottom, path },
            term: Term::Values(SmallVec::from_slice(&[value])),
            span: Span::default(),
        };
        let entry = self.kinds.entry(key);
        let index = entry.index();
        entry.or_insert_with(|| (class, constraints().map(equation).collect()));
        index
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(|name| &**name)
    }

    pub fn continues(&self, prefix: &str) -> bool {
        self.prefixes.contains_key(prefix)
    }

    /// Adds the readings of the names with this key.
    pub fn read(&self, tables: &Tables, key: &str, lookup: &mut Lookup) {
        for &id in self.names.get(key).into_iter().flatten() {
            self.read_kind(tables, self.definitions[id].1, Some(id), lookup);
        }
    }

    /// Adds the readings of the names that go on after this prefix.
    pub fn read_unfinished(&self, tables: &Tables, prefix: &str, lookup: &mut Lookup) {
        for &kind in self.prefixes.get(prefix).into_iter().flatten() {
            self.read_kind(tables, kind, None, lookup);
        }
    }

    fn read_kind(
        &self,
        tables: &Tables,
        kind: usize,
        definition: Option<DefinitionId>,
        lookup: &mut Lookup,
    ) {
        let ((name, equations), first) = (&self.kinds[kind], lookup.uses.len());
        let classes = tables.grammar.lexicon.classes.iter().enumerate();
        for (class, _) in classes.filter(|(_, class)| class.name == *name) {
            tables.read_member(class, None, lookup);
        }
        lookup.known = true;
        for of in &mut lookup.uses[first..] {
            of.lexeme.definition = definition;
            of.selection.equations = Some(equations.clone());
        }
    }
}

/// A feature's path and value, if the grammar has the path.
fn constraint(tables: &Tables, (path, value): &(String, String)) -> Option<(Path, Symbol)> {
    let symbols = &tables.grammar.symbols;
    let path = path.split('.').map(|name| symbols.get(name)).collect::<Option<_>>()?;
    tables.schema.has(&path).then(|| (path, symbols.get(value).unwrap_or(symbols.stranger())))
}
