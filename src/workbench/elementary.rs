//! One elementary tree with its features, as data and as a drawing.

use std::fmt;

use super::lookup::anchored_store;
use super::notation::{Notation, Structure};
use crate::Parser;
use crate::grammar::{Constraint, NodeKind, Side, Tree, TreeId, TreeKind};
use crate::tables::Defined;
use crate::tables::instance::{port, port_count};

/// An elementary tree. It displays as an outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementaryTree {
    /// Its name in the grammar.
    pub name: String,
    /// `initial`, `predicative`, `scopal` or `intersective`.
    pub kind: String,
    /// Above 0 and at most 1.
    pub weight: f64,
    /// In pre-order.
    pub nodes: Vec<ElementaryNode>,
}

/// A node of an [`ElementaryTree`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ElementaryNode {
    /// 0 for the root.
    pub depth: usize,
    /// Its Gorn address.
    pub address: String,
    /// The category, or the spelling of a fixed word.
    pub label: String,
    /// What lexical entries call it.
    pub name: Option<String>,
    /// `inner`, `subst`, `foot`, `anchor`, `word` or `empty`.
    pub kind: String,
    /// `NA`, `OA`, or `SA` or `OA` and the names of trees.
    pub constraint: Option<String>,
    /// Paths with their values: `sg`, a set `a/b`, a variable `?1`, or both, `?1=a/b`.
    pub top: Vec<(String, String)>,
    /// As `top`.
    pub bottom: Vec<(String, String)>,
}

/// The tree of this name. With a `word` that anchors it, the features include those of the word's
/// first entry and reading that do.
pub fn elementary_tree(parser: &Parser, name: &str, word: Option<&str>) -> Option<ElementaryTree> {
    let tables = &**parser.tables();
    let (tree, id) =
        tables.grammar.trees.iter().zip(0..).find(|(tree, _)| tables.text(tree.name) == name)?;
    let uses = word.map(|word| tables.lookup(word, &Defined::default()).uses).unwrap_or_default();
    let anchored =
        uses.iter().find_map(|of| anchored_store(tables, TreeId(id), &of.selection, of.slot));
    let notation = Notation::new(tables);
    let structures = notation.structures(
        anchored.as_ref().unwrap_or(&tables.stores.trees[id as usize]),
        port_count(tree),
    );
    let spelled = |structure: &Structure| {
        structure.iter().map(|(path, value)| (notation.path(path), value.clone())).collect()
    };
    let describe = |(id, address): (_, String)| {
        let node = tree.node(id);
        ElementaryNode {
            depth: if address == "0" { 0 } else { address.split('.').count() },
            address,
            label: tables.text(node.label).to_owned(),
            name: node.name.map(|name| tables.text(name).to_owned()),
            kind: KINDS.iter().filter(|kind| kind.0 == node.kind).map(|kind| kind.1).collect(),
            constraint: constraint(&node.constraint, |id| {
                notation.word(tables.grammar.trees[id.0 as usize].name).into()
            }),
            top: spelled(&structures[port(id, Side::Top)]),
            bottom: spelled(&structures[port(id, Side::Bottom)]),
        }
    };
    let nodes = tree.node_ids().zip(tree.addresses()).map(describe).collect();
    Some(ElementaryTree {
        name: name.to_owned(),
        kind: kind(tree).to_owned(),
        weight: tree.weight,
        nodes,
    })
}

/// Each kind of node with its name and the native format's mark for it.
const KINDS: [(NodeKind, &str, &str); 6] = [
    (NodeKind::Inner, "inner", ""),
    (NodeKind::Substitution, "subst", "!"),
    (NodeKind::Foot, "foot", "*"),
    (NodeKind::Anchor, "anchor", "<>"),
    (NodeKind::Word, "word", ""),
    (NodeKind::Empty, "empty", ""),
];

pub(super) fn mark(kind: NodeKind) -> &'static str {
    KINDS.iter().find(|entry| entry.0 == kind).map_or("", |entry| entry.2)
}

pub(super) fn kind(tree: &Tree) -> &'static str {
    match tree.effective_kind() {
        None => "initial",
        Some(TreeKind::Predicative) => "predicative",
        Some(TreeKind::Scopal) => "scopal",
        Some(TreeKind::Intersective) => "intersective",
    }
}

/// What stands between a constraint's braces, if it constrains.
pub(super) fn constraint(
    constraint: &Constraint,
    name: impl Fn(TreeId) -> String,
) -> Option<String> {
    let names: String =
        constraint.only.iter().flatten().map(|&tree| format!(" {}", name(tree))).collect();
    match (constraint.obligatory, &constraint.only) {
        (true, _) => Some(format!("OA{names}")),
        (false, None) => None,
        (false, Some(_)) if names.is_empty() => Some("NA".to_owned()),
        (false, Some(_)) => Some(format!("SA{names}")),
    }
}

impl ElementaryNode {
    fn caption(&self) -> String {
        let mut caption = match KINDS.iter().find(|entry| entry.1 == self.kind) {
            Some((NodeKind::Word, ..)) => format!("\"{}\"", self.label),
            entry => format!("{}{}", self.label, entry.map_or("", |entry| entry.2)),
        };
        caption.extend(
            self.name.iter().filter(|&name| *name != self.label).map(|name| format!(":{name}")),
        );
        caption.extend(self.constraint.iter().map(|constraint| format!("{{{constraint}}}")));
        caption
    }

    fn features(&self) -> Vec<String> {
        let line = |side: &str, pairs: &[(String, String)]| {
            let pairs: Vec<String> =
                pairs.iter().map(|(path, value)| format!("{path}={value}")).collect();
            (!pairs.is_empty()).then(|| format!("{side:<6} {}", pairs.join(" ")))
        };
        match self.top == self.bottom {
            true => Vec::from_iter(line("both", &self.top)),
            false => {
                line("top", &self.top).into_iter().chain(line("bottom", &self.bottom)).collect()
            }
        }
    }
}

impl fmt::Display for ElementaryTree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<(&str, String, String)> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let later = &self.nodes[index + 1..];
            let goes_on = |depth| {
                later.iter().find(|it| it.depth <= depth).is_some_and(|it| it.depth == depth)
            };
            let rails = |depths: std::ops::Range<usize>| -> String {
                depths.map(|depth| if goes_on(depth) { "│  " } else { "   " }).collect()
            };
            let fork = match node.depth {
                0 => "",
                depth if goes_on(depth) => "├─ ",
                _ => "└─ ",
            };
            let mut features = node.features().into_iter();
            let first = format!("{}{fork}{}", rails(1..node.depth), node.caption());
            rows.push((&node.address, first, features.next().unwrap_or_default()));
            rows.extend(features.map(|line| ("", rails(1..node.depth + 2), line)));
        }
        writeln!(out, "{}: {}, weight {}", self.name, self.kind, self.weight)?;
        let left = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
        let middle = rows.iter().map(|row| row.1.chars().count()).max().unwrap_or(0).min(60);
        rows.iter().try_for_each(|(address, outline, features)| {
            writeln!(
                out,
                "{}",
                format!("  {address:left$}  {outline:middle$}  {features}").trim_end()
            )
        })
    }
}

/// The names of the trees that a pattern matches, or that are in a family that it matches. `*`
/// stands for any text.
pub fn tree_names(parser: &Parser, pattern: &str) -> Vec<String> {
    let pieces: Vec<String> = pattern.split('*').map(regex_lite::escape).collect();
    let pattern = regex_lite::Regex::new(&format!(r"^(?s:{}(\..*)?)$", pieces.join(".*")));
    let names = parser.grammar().trees.iter().map(|tree| parser.tables().text(tree.name));
    names
        .filter(|name| pattern.as_ref().is_ok_and(|pattern| pattern.is_match(name)))
        .map(str::to_owned)
        .collect()
}
