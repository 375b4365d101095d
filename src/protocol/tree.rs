//! Elementary trees as they are written.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::workbench::ElementaryTree;

/// An elementary tree of the grammar.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Tree {
    pub name: String,
    /// `initial`, `predicative`, `scopal` or `intersective`.
    pub kind: String,
    pub weight: f64,
    /// In pre-order.
    pub nodes: Vec<TreeNode>,
}

#[derive(Debug, Serialize, JsonSchema)]
pub struct TreeNode {
    /// 0 for the root.
    pub depth: usize,
    pub address: String,
    pub label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// `inner`, `subst`, `foot`, `anchor`, `word` or `empty`.
    pub kind: String,
    /// `NA`, `OA`, or `SA` and the trees that may adjoin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraint: Option<String>,
    /// Paths with their values. Variables are spelt `?1`, `?2` and so on.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub top: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub bottom: BTreeMap<String, String>,
}

impl From<ElementaryTree> for Tree {
    fn from(tree: ElementaryTree) -> Self {
        let nodes = tree.nodes.into_iter().map(|node| TreeNode {
            depth: node.depth,
            address: node.address,
            label: node.label,
            name: node.name,
            kind: node.kind,
            constraint: node.constraint,
            top: node.top.into_iter().collect(),
            bottom: node.bottom.into_iter().collect(),
        });
        Self { nodes: nodes.collect(), name: tree.name, kind: tree.kind, weight: tree.weight }
    }
}
