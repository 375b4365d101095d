//! The difference between two snapshots, as a JSON Patch (RFC 6902).

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::Hash;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::arcs::DependencyArc;
use super::event::{Snapshot, Timing};
use super::graph::{Clause, Constituent, Edge, Graph, Node, OpenSite, Piece, Relaxation};
use super::is_default;

/// One step of a JSON Patch. Steps apply in order.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(tag = "op", rename_all = "snake_case")]
pub enum Edit {
    /// Inserts into a list, or sets a field.
    Add {
        path: String,
        value: Part,
    },
    Replace {
        path: String,
        value: Part,
    },
    Remove {
        path: String,
    },
}

/// A part of a snapshot.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Part {
    Token(String),
    Graph(Graph),
    Node(Node),
    Edge(Edge),
    Site(OpenSite),
    Constituent(Constituent),
    Relaxation(Relaxation),
    Piece(Piece),
    Clause(Clause),
    Arc(DependencyArc),
    Timing(Timing),
    List(Vec<Part>),
    /// A score, a meaning or another field of a graph.
    Field(Value),
}

/// The edits that turn `old` into `new`.
pub fn diff(old: &Snapshot, new: &Snapshot) -> Vec<Edit> {
    let mut patch = Patch(Vec::new());
    patch.by_index("/tokens", &old.tokens, &new.tokens, Part::Token);
    patch.by_index("/timings", &old.timings, &new.timings, Part::Timing);
    match (&old.approximate, &new.approximate) {
        (Some(old), Some(new)) => patch.graph("/approximate", old, new),
        (None, Some(new)) => patch.add("", "approximate", Part::Graph(Graph::clone(new))),
        (Some(_), None) => patch.remove("", "approximate"),
        (None, None) => {}
    }
    let (old, new) = (&old.derivations, &new.derivations);
    for (rank, (old, new)) in old.iter().zip(new).enumerate() {
        crate::pace::checkpoint(0);
        patch.graph(&format!("/derivations/{rank}"), old, new);
    }
    patch.resize("/derivations", old.len(), new, Part::Graph);
    patch.0
}

/// The edit that drops all derivations.
pub fn without_derivations() -> Edit {
    Edit::Replace { path: "/derivations".to_owned(), value: Part::List(Vec::new()) }
}

struct Patch(Vec<Edit>);

impl Patch {
    fn add(&mut self, parent: &str, key: impl Display, value: Part) {
        self.0.push(Edit::Add { path: format!("{parent}/{key}"), value });
    }

    fn replace(&mut self, parent: &str, key: impl Display, value: Part) {
        self.0.push(Edit::Replace { path: format!("{parent}/{key}"), value });
    }

    fn remove(&mut self, parent: &str, key: impl Display) {
        self.0.push(Edit::Remove { path: format!("{parent}/{key}") });
    }

    fn graph(&mut self, path: &str, old: &Graph, new: &Graph) {
        let Graph { nodes, edges, open, derived, .. } = new;
        self.by_key(&format!("{path}/nodes"), &old.nodes, nodes, |node| &node.id, Part::Node);
        self.by_key(&format!("{path}/edges"), &old.edges, edges, |edge| edge, Part::Edge);
        self.optional_list(path, "open", &old.open, open, Part::Site);
        self.optional_list(path, "derived", &old.derived, derived, Part::Constituent);
        self.optional_list(
            path,
            "relaxations",
            &old.relaxations,
            &new.relaxations,
            Part::Relaxation,
        );
        self.optional_list(path, "pieces", &old.pieces, &new.pieces, Part::Piece);
        self.optional_list(path, "clauses", &old.clauses, &new.clauses, Part::Clause);
        self.optional_list(path, "arcs", &old.arcs, &new.arcs, Part::Arc);
        self.field(path, "score", &old.score, &new.score);
        self.field(path, "meaning", &old.meaning, &new.meaning);
        self.field(path, "readings", &old.readings, &new.readings);
        self.field(path, "readings_truncated", &old.readings_truncated, &new.readings_truncated);
        self.field(path, "meaning_error", &old.meaning_error, &new.meaning_error);
        self.field(path, "merged", &old.merged, &new.merged);
    }

    /// A field that is left out of its graph when it holds its default.
    fn field<T>(&mut self, path: &str, name: &str, old: &T, new: &T)
    where
        T: Clone + Default + PartialEq + Into<Value>,
    {
        match (old == new, is_default(new)) {
            (true, _) => {}
            (false, true) => self.remove(path, name),
            (false, false) => self.add(path, name, Part::Field(new.clone().into())),
        }
    }

    /// A list that is left out of its graph when it is empty.
    fn optional_list<T: Clone + Eq + Hash>(
        &mut self,
        path: &str,
        field: &str,
        old: &[T],
        new: &[T],
        part: fn(T) -> Part,
    ) {
        match (old.is_empty(), new.is_empty()) {
            (true, true) => {}
            (true, false) => {
                self.add(path, field, Part::List(new.iter().cloned().map(part).collect()));
            }
            (false, true) => self.remove(path, field),
            (false, false) => self.by_key(&format!("{path}/{field}"), old, new, |item| item, part),
        }
    }

    fn by_index<T: Clone + PartialEq>(
        &mut self,
        path: &str,
        old: &[T],
        new: &[T],
        part: fn(T) -> Part,
    ) {
        for (index, (old, new)) in old.iter().zip(new).enumerate() {
            if old != new {
                self.replace(path, index, part(new.clone()));
            }
        }
        self.resize(path, old.len(), new, part);
    }

    fn resize<T: Clone>(&mut self, path: &str, old_length: usize, new: &[T], part: fn(T) -> Part) {
        for index in (new.len()..old_length).rev() {
            self.remove(path, index);
        }
        for (index, item) in new.iter().enumerate().skip(old_length) {
            self.add(path, index, part(item.clone()));
        }
    }

    /// Leaves in place as many items as keep their order, and removes or adds the rest.
    fn by_key<T: Clone + PartialEq, K: Eq + Hash>(
        &mut self,
        path: &str,
        old: &[T],
        new: &[T],
        key: fn(&T) -> &K,
        part: fn(T) -> Part,
    ) {
        let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let old_index: HashMap<&K, usize> = old.iter().map(key).zip(0..).skip(same).collect();
        let pairs: Vec<(usize, usize)> = (same..new.len())
            .filter_map(|index| Some((*old_index.get(key(&new[index]))?, index)))
            .collect();
        let (mut from, mut to) = (same, same);
        for (kept_from, kept_to) in
            longest_rising(&pairs).into_iter().chain([(old.len(), new.len())])
        {
            for _ in from..kept_from {
                self.remove(path, to);
            }
            for (index, item) in new.iter().enumerate().take(kept_to).skip(to) {
                self.add(path, index, part(item.clone()));
            }
            if old.get(kept_from) != new.get(kept_to) {
                self.replace(path, kept_to, part(new[kept_to].clone()));
            }
            (from, to) = (kept_from + 1, kept_to + 1);
        }
    }
}

/// The longest subsequence whose first members rise strictly.
fn longest_rising(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let mut ends: Vec<usize> = Vec::new();
    let mut before = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].0 < pair.0);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let chain = std::iter::successors(ends.last().copied(), |&index| before[index]);
    let mut rising: Vec<_> = chain.map(|index| pairs[index]).collect();
    rising.reverse();
    rising
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_rebuild_shuffled_lists_with_repeats() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..2000 {
            let mut list = || -> Vec<String> {
                (0..random.usize(0..9)).map(|_| random.char('a'..='f').to_string()).collect()
            };
            let (mut old, new) = (list(), list());
            let mut patch = Patch(Vec::new());
            patch.by_key("", &old, &new, |item| item, Part::Token);
            let index = |path: String| path[1..].parse::<usize>().unwrap();
            for edit in patch.0 {
                match edit {
                    Edit::Add { path, value: Part::Token(text) } => old.insert(index(path), text),
                    Edit::Remove { path } => drop(old.remove(index(path))),
                    other => panic!("unexpected {other:?}"),
                }
            }
            assert_eq!(old, new);
        }
    }

    #[test]
    fn moving_one_item_leaves_the_others_alone() {
        let list = |text: &str| text.chars().map(String::from).collect::<Vec<_>>();
        let mut patch = Patch(Vec::new());
        patch.by_key("", &list("abcde"), &list("eabcd"), |item| item, Part::Token);
        assert_eq!(patch.0.len(), 2);
    }
}
