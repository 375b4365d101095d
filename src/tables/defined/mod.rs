//! Words that one stream adds to the grammar's open classes.
//!
//! A name is found under two keys. Its exact key is its tokens in lower case, with single spaces
//! between them. Its spoken keys have no spaces, punctuation or accents, and there is one for each
//! way to say its numbers and symbols.

mod definition;
mod near;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use smallvec::SmallVec;

pub use self::definition::Definition;
pub(crate) use self::definition::FeatureValues;
use super::spoken::{extend_key, spoken_forms, spoken_key};
use super::{Lookup, Tables};
use crate::grammar::{Equation, Members, NodeRef, Path, Place, Side, Span, Symbol, Term, respell};
use crate::ids::{Arena, id_type};

id_type!(DefinitionId);

/// The feature by which a name without its last word asks for that word.
const LAST: &str = "last";

/// The most names that are found by the same words without their last.
const MOST_SHORTENED: usize = 32;

/// How much of a name some words are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    Whole,
    WithoutLast,
    LastWord,
}

impl Extent {
    fn of(members: &Members) -> Self {
        match members {
            Members::Listed | Members::Anything => Self::Whole,
            Members::WithoutLast => Self::WithoutLast,
            Members::LastWord(_) => Self::LastWord,
        }
    }
}

/// What names that parse alike have in common.
#[derive(Clone)]
struct Kind {
    class: Symbol,
    extent: Extent,
    equations: Arc<[Equation]>,
}

/// How well a key fits a name. Within a class, only the best fits count.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    ExactAlias,
    Spoken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Member {
    id: DefinitionId,
    kind: u32,
    fit: Fit,
}

/// An `IndexMap` keeps its hashes, so growing one reads no name again.
#[derive(Clone, Default)]
struct Index {
    members: IndexMap<Box<str>, SmallVec<[Member; 1]>>,
    /// The kinds of the names that go on after a prefix. Their number does not grow with the names'.
    prefixes: IndexMap<Box<str>, SmallVec<[u32; 2]>>,
}

impl Index {
    fn add_prefix(&mut self, prefix: &str, kind: u32) {
        match self.prefixes.get_mut(prefix) {
            Some(kinds) => kinds.extend((!kinds.contains(&kind)).then_some(kind)),
            None => _ = self.prefixes.insert(prefix.into(), SmallVec::from_slice(&[kind])),
        }
    }

    fn add(&mut self, key: &str, member: Member) {
        let members = self.members.entry(key.into()).or_default();
        members.extend((members.last() != Some(&member)).then_some(member));
    }

    fn members(&self, key: &str) -> &[Member] {
        self.members.get(key).map_or(&[], SmallVec::as_slice)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Defined {
    /// The definitions, and one for each last word.
    definitions: Arena<DefinitionId, Definition>,
    /// How many names and aliases were defined.
    count: usize,
    /// By the numbers of their symbols, which are quick to hash.
    kinds: IndexMap<(Extent, SmallVec<[u32; 6]>), Kind>,
    exact: Index,
    spoken: Index,
    /// Names without their last words, and those words, by their spoken keys.
    parts: Index,
    last_words: IndexSet<(Symbol, String)>,
}

impl Defined {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id]
    }

    /// `keys` are the exact keys of its text and then of its aliases.
    pub fn add(&mut self, tables: &Tables, class: Symbol, keys: &[String], given: &Definition) {
        let mut definition = given.clone();
        for (path, value) in &mut definition.features {
            if let Some(known) = tables.feature_values().respelled(path, value) {
                known.clone_into(value);
            }
        }
        let features = constraints(tables, &definition);
        let kind = self.kind(class, Extent::Whole, &features);
        let is_same = |it: &&Member| {
            (it.kind, it.fit) == (kind, Fit::Exact)
                && self.definitions[it.id].features == definition.features
        };
        let known = self.exact.members(&keys[0]).iter().find(is_same).map(|it| it.id);
        let id = known.unwrap_or_else(|| self.definitions.push(definition));
        let texts = std::iter::once(&given.text).chain(&given.aliases);
        for (index, (key, text)) in keys.iter().zip(texts).enumerate() {
            if self.exact.members(key).iter().any(|it| it.id == id) {
                continue;
            }
            self.count += 1;
            let fit = if index == 0 { Fit::Exact } else { Fit::ExactAlias };
            self.exact.add(key, Member { id, kind, fit });
            key.match_indices(' ').for_each(|(end, _)| self.exact.add_prefix(&key[..end], kind));
            let forms = spoken_forms(text, tables.sayings());
            for form in &forms {
                let key = add_prefixes(&mut self.spoken, tables, form, kind);
                self.spoken.add(&key, Member { id, kind, fit: Fit::Spoken });
            }
            self.add_parts(tables, class, id, &forms, &features);
        }
    }

    /// Lets a name share its last word with others, if its class allows that.
    fn add_parts(
        &mut self,
        tables: &Tables,
        class: Symbol,
        id: DefinitionId,
        forms: &[Vec<String>],
        features: &[(Path, Symbol)],
    ) {
        let symbols = &tables.grammar.symbols;
        let mut classes = tables.grammar.lexicon.classes.iter().filter(|it| it.name == class);
        let Some(spelling) = classes.find_map(|it| match &it.members {
            Members::LastWord(spelling) => Some(spelling),
            _ => None,
        }) else {
            return;
        };
        let Some((last, words)) = forms.first().and_then(|form| form.split_last()) else { return };
        let is_word = last.chars().count() > 1 && !last.contains(char::is_numeric);
        if !is_word
            || words.is_empty()
            || self.parts.members(&words.concat()).len() >= MOST_SHORTENED
        {
            return;
        }
        // Each last word is a value of its own, numbered after the grammar's symbols.
        let (index, is_new) = self.last_words.insert_full((class, last.clone()));
        let value = Symbol(symbols.stranger().0 + 1 + index as u32);
        let link = symbols.get(LAST).map(|name| (Path::from_slice(&[name]), value));
        let link = Vec::from_iter(link.filter(|link| tables.schema.has(&link.0)));
        if is_new {
            let kind = self.kind(class, Extent::LastWord, &link);
            let id = self.definitions.push(Definition::new(tables.text(class), last));
            let mut inflected = last.clone();
            respell(&mut inflected, spelling);
            for key in [last, &inflected] {
                self.parts.add(key, Member { id, kind, fit: Fit::Exact });
            }
        }
        let unfinished = self.kind(class, Extent::WithoutLast, features);
        let kind = self.kind(class, Extent::WithoutLast, &[features, &link].concat());
        for (_, words) in forms
            .iter()
            .filter_map(|form| form.split_last())
            .filter(|it| it.0 == last && !it.1.is_empty())
        {
            let key = add_prefixes(&mut self.parts, tables, words, unfinished);
            self.parts.add(&key, Member { id, kind, fit: Fit::Spoken });
        }
    }

    fn kind(&mut self, class: Symbol, extent: Extent, features: &[(Path, Symbol)]) -> u32 {
        let mut key = SmallVec::from_slice(&[class.0]);
        for (path, value) in features {
            key.extend([path.len() as u32, value.0].into_iter().chain(path.iter().map(|it| it.0)));
        }
        let entry = self.kinds.entry((extent, key));
        let index = entry.index() as u32;
        entry.or_insert_with(|| Kind { class, extent, equations: equations(features) });
        index
    }

    /// The exact keys.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.exact.members.keys().map(|name| &**name)
    }

    /// The spoken key of tokens, unless they start with a mark.
    fn spoken_key(&self, tokens: &str) -> Option<String> {
        let first = tokens.split(' ').next().filter(|_| self.count > 0)?;
        first.contains(char::is_alphanumeric).then(|| spoken_key(tokens))
    }

    /// The kinds of the names that go on after these tokens.
    fn unfinished(&self, prefix: &str) -> IndexSet<u32> {
        let key = self.spoken_key(prefix).unwrap_or_default();
        let indexes = [(&self.exact, prefix), (&self.spoken, &key), (&self.parts, &key)];
        indexes
            .iter()
            .filter_map(|(index, key)| index.prefixes.get(*key))
            .flatten()
            .copied()
            .collect()
    }

    pub fn continues(&self, prefix: &str) -> bool {
        self.count > 0 && !self.unfinished(prefix).is_empty()
    }

    /// Adds the readings of the names that these tokens are.
    pub fn read(&self, tables: &Tables, tokens: &str, lookup: &mut Lookup) {
        let ends_in_word =
            tokens.rsplit(' ').next().is_some_and(|it| it.contains(char::is_alphanumeric));
        let key = self.spoken_key(tokens).filter(|_| ends_in_word).unwrap_or_default();
        let whole = [self.exact.members(tokens), self.spoken.members(&key)].concat();
        let class = |member: &Member| self.kinds[member.kind as usize].class;
        // For each class its best fit, and the one name that fits so, if there is only one.
        let mut best = IndexMap::<Symbol, (Fit, Option<&str>)>::new();
        for member in &whole {
            let text = Some(&*self.definitions[member.id].text);
            let known = best.entry(class(member)).or_insert((member.fit, text));
            if member.fit < known.0 {
                *known = (member.fit, text);
            } else if member.fit == known.0 && known.1 != text {
                known.1 = None;
            }
        }
        // Words that could be either of two names are neither, unless both are spelled so.
        let is_best = |member: &&Member| {
            let (fit, only) = best[&class(member)];
            member.fit == fit && (only.is_some() || fit == Fit::Exact)
        };
        let parts = self.parts.members(&key);
        let is_unrivalled = |member: &&Member| {
            let text = |it: &Member| &self.definitions[it.id].text;
            parts.iter().all(|other| other.kind != member.kind || text(other) == text(member))
        };
        for member in whole.iter().filter(is_best).chain(parts.iter().filter(is_unrivalled)) {
            read_kind(tables, &self.kinds[member.kind as usize], Some(member.id), lookup);
        }
    }

    /// Adds the readings of the names that go on after this prefix.
    pub fn read_unfinished(&self, tables: &Tables, prefix: &str, lookup: &mut Lookup) {
        for kind in self.unfinished(prefix) {
            read_kind(tables, &self.kinds[kind as usize], None, lookup);
        }
    }

    /// The ways in which a definition, or a part of it, selects trees.
    pub fn look_up(tables: &Tables, definition: &Definition) -> Lookup {
        let mut lookup = Lookup::default();
        if let Some(class) = tables.grammar.symbols.get(&definition.class) {
            let equations = equations(&constraints(tables, definition));
            for extent in [Extent::Whole, Extent::WithoutLast, Extent::LastWord] {
                let kind = Kind { class, extent, equations: equations.clone() };
                read_kind(tables, &kind, None, &mut lookup);
            }
        }
        lookup
    }
}

/// Notes where tokens may end inside these words, and gives their spoken key.
fn add_prefixes(index: &mut Index, tables: &Tables, words: &[String], kind: u32) -> String {
    let mut key = String::new();
    for word in words {
        if !key.is_empty() {
            index.add_prefix(&key, kind);
        }
        extend_key(&mut key, word);
        // `Robins Study` may be heard as `robin 's study`.
        for &clitic in &tables.grammar.clitics {
            let clitic = tables.text(clitic).trim_start_matches('\'');
            if word.len() > clitic.len() + 2 && word.ends_with(clitic) {
                index.add_prefix(&key[..key.len() - clitic.len()], kind);
            }
        }
    }
    key
}

fn read_kind(tables: &Tables, kind: &Kind, definition: Option<DefinitionId>, lookup: &mut Lookup) {
    let (first, was_known) = (lookup.uses.len(), lookup.known);
    for (index, class) in tables.grammar.lexicon.classes.iter().enumerate() {
        if class.name == kind.class && Extent::of(&class.members) == kind.extent {
            tables.read_member(index, None, lookup);
        }
    }
    // A part of a name may still be guessed to be something else.
    lookup.known = was_known || kind.extent == Extent::Whole;
    for of in &mut lookup.uses[first..] {
        of.lexeme.definition = definition;
        of.selection.equations = Some(kind.equations.clone());
    }
}

/// The paths and values of a definition's features, as far as the grammar has the paths.
fn constraints(tables: &Tables, definition: &Definition) -> Vec<(Path, Symbol)> {
    let symbols = &tables.grammar.symbols;
    let constraint = |(path, value): &(String, String)| {
        let path = path.split('.').map(|name| symbols.get(name)).collect::<Option<_>>()?;
        tables.schema.has(&path).then(|| (path, symbols.get(value).unwrap_or(symbols.stranger())))
    };
    definition.features.iter().filter_map(constraint).collect()
}

fn equations(features: &[(Path, Symbol)]) -> Arc<[Equation]> {
    let equation = |(path, value): &(Path, Symbol)| Equation {
        place: Place { node: NodeRef::Own, side: Side::Bottom, path: path.clone() },
        term: Term::Values(SmallVec::from_slice(&[*value])),
        span: Span::default(),
    };
    features.iter().map(equation).collect()
}
