//! How often each event is expected to occur in the examples.

use std::collections::BTreeMap;

use crate::chart::{Cache, Chart, ItemId, Rule};
use crate::forest;
use crate::grammar::{Symbol, TreeId};
use crate::score::{Attach, word_key};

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
    pub fn add(&mut self, chart: &Chart, cache: &Cache, root: ItemId) -> f64 {
        let tables = &cache.tables;
        forest::expectations(chart, root, |edge, uses| {
            cache
                .attachments(edge)
                .for_each(|attach| *self.attachments.entry(attach).or_default() += uses);
            match edge.rule {
                Rule::Anchor(anchor) => {
                    let anchor = chart.anchor(anchor);
                    let tree = tables.plans[anchor.plan].tree;
                    *self.trees.entry(tree).or_default() += uses;
                    if let Some(word) = word_key(tables, anchor.lexeme) {
                        *self.words.entry((tree, word)).or_default() += uses;
                    }
                }
                Rule::Separate { conjunction, .. } => {
                    *self
                        .conjuncts
                        .entry(tables.joins.conjunctions[conjunction].name)
                        .or_default() += uses
                }
                Rule::Predict
                | Rule::Word(_)
                | Rule::Guess { .. }
                | Rule::Pass
                | Rule::Substitute
                | Rule::Complete
                | Rule::Link
                | Rule::Foot
                | Rule::Park
                | Rule::ParkModifier
                | Rule::Lift
                | Rule::Host
                | Rule::AdjoinLeft { .. }
                | Rule::Adjoin { .. }
                | Rule::Future(_)
                | Rule::Opener(..)
                | Rule::Begin { .. }
                | Rule::Conjunct
                | Rule::Headless
                | Rule::Remnant
                | Rule::Finish { .. }
                | Rule::Slot
                | Rule::Piece { .. }
                | Rule::Unfilled => {}
            }
        })
    }
}
