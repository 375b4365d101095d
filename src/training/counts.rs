//! How often each event is expected to occur in the examples.

use std::collections::BTreeMap;

use crate::chart::{Chart, ItemId, Memory, Rule};
use crate::forest;
use crate::grammar::{Symbol, TreeId};
use crate::tables::Attach;

#[derive(Default)]
pub(super) struct Counts {
    pub trees: BTreeMap<TreeId, f64>,
    pub words: BTreeMap<(TreeId, String), f64>,
    pub attachments: BTreeMap<Attach, f64>,
    /// Conjuncts after the first, by the name of their conjunction.
    pub conjuncts: BTreeMap<Symbol, f64>,
}

impl Counts {
    /// Gives the logarithm of the forest's total weight.
    pub fn add(&mut self, chart: &Chart, memory: &Memory, root: ItemId) -> f64 {
        let tables = &memory.tables;
        forest::expectations(chart, root, |edge, uses| {
            memory
                .attachments(edge)
                .for_each(|attach| *self.attachments.entry(attach).or_default() += uses);
            match edge.rule {
                Rule::Anchor(anchor) => {
                    let anchor = chart.anchor(anchor);
                    let tree = tables.plans[anchor.plan].tree;
                    *self.trees.entry(tree).or_default() += uses;
                    if let Some(word) = tables.word_key(anchor.lexeme) {
                        *self.words.entry((tree, word)).or_default() += uses;
                    }
                }
                Rule::Separate { conjunction, .. } => {
                    *self
                        .conjuncts
                        .entry(tables.joins.conjunctions[conjunction].name)
                        .or_default() += uses
                }
                _ => {}
            }
        })
    }
}
