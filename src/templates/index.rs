//! The templates as tries of their items, so that a beginning which many share is matched once.

use std::collections::HashMap;

use super::expression::Starts;
use super::{ExpressionId, Skipping, Templates};

#[derive(Debug)]
pub(super) struct Branch {
    pub item: ExpressionId,
    /// What the rest of a template may start with, from this item on.
    pub starts: Starts,
    pub node: usize,
}

#[derive(Debug, Default)]
pub(super) struct Node {
    pub branches: Vec<Branch>,
    /// The templates that end here.
    pub templates: Vec<usize>,
}

/// The first nodes are the roots, one for each way of [`Skipping`].
#[derive(Debug)]
pub(super) struct Index(pub Vec<Node>);

impl Index {
    pub fn new(templates: &Templates) -> Self {
        let mut nodes: Vec<Node> = Skipping::ALL.iter().map(|_| Node::default()).collect();
        let mut branches = HashMap::new();
        for (number, template) in templates.templates.iter().enumerate() {
            let items = templates.expressions.items(&template.expression);
            let mut starts = vec![Starts::ANY; items.len() + 1];
            for (at, &item) in items.iter().enumerate().rev() {
                let facts = templates.expressions.facts(item);
                starts[at] = facts.starts.with(if facts.is_optional {
                    starts[at + 1]
                } else {
                    Starts::NONE
                });
            }
            let mut node = template.skipping as usize;
            for (&item, starts) in items.iter().zip(starts) {
                let at = *branches.entry((node, item)).or_insert_with(|| {
                    let branch = Branch { item, starts, node: nodes.len() };
                    nodes.push(Node::default());
                    nodes[node].branches.push(branch);
                    nodes[node].branches.len() - 1
                });
                let branch = &mut nodes[node].branches[at];
                branch.starts = branch.starts.with(starts);
                node = branch.node;
            }
            nodes[node].templates.push(number);
        }
        Self(nodes)
    }
}
