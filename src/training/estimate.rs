//! From counts to probabilities. Each is a relative frequency, drawn towards a coarser estimate and
//! in the end towards the grammar's own weights.

use std::collections::BTreeMap;

use super::counts::Counts;
use crate::grammar::{Symbol, TreeId};
use crate::score::{Manner, TreeWeights, Weights};
use crate::tables::{Stacking, Tables, cost_of};

/// The coarser estimate counts as this many observations.
const PRIOR: f64 = 1.0;
/// Rarer events are not listed, and get the share of those that were never seen.
const LEAST_COUNT: f64 = 0.01;

fn smoothed(count: f64, total: f64, coarse: f64) -> f64 {
    (count + PRIOR * coarse) / (total + PRIOR)
}

/// The trees that compete for one kind of place: a category, and whether they adjoin.
type Rivals = (Symbol, bool);

struct Estimator<'a> {
    tables: &'a Tables,
    counts: &'a Counts,
    /// For each usable tree, the categories of its nodes that take adjunction, with their numbers.
    nodes: BTreeMap<TreeId, BTreeMap<Symbol, f64>>,
    /// The uses of rivals, and the sum of their weights in the grammar.
    rivals: BTreeMap<Rivals, (f64, f64)>,
    /// By category: the stacks that ended.
    stops: BTreeMap<Symbol, f64>,
    /// The attachments in each place.
    places: BTreeMap<(TreeId, Manner, Symbol), f64>,
}

pub(super) fn estimate(tables: &Tables, counts: &Counts) -> Weights {
    let estimator = Estimator::new(tables, counts);
    let mut trees: BTreeMap<TreeId, TreeWeights> =
        estimator.nodes.keys().map(|&tree| (tree, estimator.tree(tree))).collect();
    estimator.add_words(&mut trees);
    estimator.add_children(&mut trees);
    let total: f64 = counts.trees.values().sum();
    let conjunction = |name: Symbol| {
        (
            tables.text(name).to_owned(),
            cost_of(smoothed(*counts.conjuncts.get(&name).unwrap_or(&0.0), total, 0.1).min(1.0)),
        )
    };
    Weights {
        trees: trees.into_iter().map(|(tree, weights)| (estimator.name(tree), weights)).collect(),
        conjunctions: tables.joins.iter().map(|(_, declared)| conjunction(declared.name)).collect(),
        model: None,
    }
}

impl<'a> Estimator<'a> {
    fn new(tables: &'a Tables, counts: &'a Counts) -> Self {
        let (nodes, rivals, stops, places) = Default::default();
        let mut new = Self { tables, counts, nodes, rivals, stops, places };
        for id in tables.plans.ids_from(0) {
            let (plan, tree) = (&tables.plans[id], tables.tree(id));
            if new.nodes.contains_key(&plan.tree) {
                continue;
            }
            let (uses, mut nodes) = (new.uses(plan.tree), BTreeMap::new());
            for (node, _) in tree
                .nodes
                .iter()
                .zip(&plan.constraints)
                .filter(|(_, constraint)| **constraint != Stacking::null())
            {
                *nodes.entry(node.label).or_default() += 1.0;
                *new.stops.entry(node.label).or_default() += uses;
            }
            let rivals = new.rivals.entry(new.rivals_of(plan.tree)).or_default();
            *rivals = (rivals.0 + uses, rivals.1 + tree.weight);
            new.nodes.insert(plan.tree, nodes);
        }
        for (attach, count) in &counts.attachments {
            *new.places
                .entry((attach.parent, attach.manner, new.rivals_of(attach.child).0))
                .or_default() += count;
        }
        new
    }

    fn tree(&self, tree: TreeId) -> TreeWeights {
        let stop = |(&category, &nodes): (&Symbol, &f64)| {
            let total = self.trials(tree, Manner::Adjoin, category);
            smoothed(nodes * self.uses(tree), total, self.stop(category)).powf(nodes)
        };
        TreeWeights {
            choice: cost_of(self.choice(tree)),
            stop: cost_of(self.nodes[&tree].iter().map(stop).product()),
            ..TreeWeights::default()
        }
    }

    fn add_words(&self, trees: &mut BTreeMap<TreeId, TreeWeights>) {
        let lexicon = &self.tables.grammar.lexicon;
        let mut by_frame = vec![0.0; lexicon.frames.len()];
        let listed = lexicon
            .entries
            .iter()
            .map(|entry| entry.frame)
            .chain(lexicon.classes.iter().flat_map(|class| class.frames.clone()));
        listed
            .chain(lexicon.defaults.iter().map(|default| default.1))
            .for_each(|frame| by_frame[frame.0 as usize] += 1.0);
        let mut entries: BTreeMap<TreeId, f64> = BTreeMap::new();
        for (frame, count) in lexicon.frames.iter().zip(by_frame) {
            frame
                .trees
                .iter()
                .for_each(|&tree| *entries.entry(tree).or_default() += count * frame.weight);
        }
        let each =
            |tree: TreeId| entries.get(&tree).map_or(1.0, |entries| entries.max(1.0).recip());
        trees.iter_mut().for_each(|(&tree, weights)| {
            weights.other_words = cost_of(smoothed(0.0, self.uses(tree), each(tree)))
        });
        for ((tree, word), &count) in
            self.counts.words.iter().filter(|entry| *entry.1 >= LEAST_COUNT)
        {
            trees
                .entry(*tree)
                .or_default()
                .words
                .insert(word.clone(), cost_of(smoothed(count, self.uses(*tree), each(*tree))));
        }
    }

    fn add_children(&self, trees: &mut BTreeMap<TreeId, TreeWeights>) {
        let adjoinable = self.nodes.iter().flat_map(|(&tree, nodes)| {
            nodes.keys().map(move |&category| (tree, Manner::Adjoin, category))
        });
        for (parent, manner, category) in self.places.keys().copied().chain(adjoinable) {
            let total = self.trials(parent, manner, category);
            if total >= LEAST_COUNT {
                let table =
                    trees.entry(parent).or_default().other_children.entry(manner).or_default();
                table.insert(
                    self.tables.text(category).to_owned(),
                    cost_of(smoothed(0.0, total, 1.0)),
                );
            }
        }
        for (attach, &count) in
            self.counts.attachments.iter().filter(|entry| *entry.1 >= LEAST_COUNT)
        {
            let total = self.trials(attach.parent, attach.manner, self.rivals_of(attach.child).0);
            let table =
                trees.entry(attach.parent).or_default().children.entry(attach.manner).or_default();
            table.insert(
                self.name(attach.child),
                cost_of(smoothed(count, total, self.choice(attach.child))),
            );
        }
    }

    /// The probability of a tree in any place for it. An auxiliary tree also competes with stopping.
    fn choice(&self, tree: TreeId) -> f64 {
        let (category, adjoins) = self.rivals_of(tree);
        let (uses, weights) = self.rivals.get(&(category, adjoins)).copied().unwrap_or((0.0, 1.0));
        let among_rivals = smoothed(
            self.uses(tree),
            uses,
            self.tables.grammar.trees[tree.0 as usize].weight / weights,
        );
        among_rivals * if adjoins { 1.0 - self.stop(category) } else { 1.0 }
    }

    fn stop(&self, category: Symbol) -> f64 {
        let (stops, adjunctions) = (
            self.stops.get(&category).unwrap_or(&0.0),
            self.rivals.get(&(category, true)).map_or(0.0, |rivals| rivals.0),
        );
        smoothed(*stops, stops + adjunctions, 0.75)
    }

    /// How often something was chosen in a place: a child or, for adjunction, to stop.
    fn trials(&self, parent: TreeId, manner: Manner, category: Symbol) -> f64 {
        let nodes = self
            .nodes
            .get(&parent)
            .and_then(|nodes| nodes.get(&category))
            .filter(|_| manner == Manner::Adjoin);
        self.places.get(&(parent, manner, category)).unwrap_or(&0.0)
            + nodes.unwrap_or(&0.0) * self.uses(parent)
    }

    fn uses(&self, tree: TreeId) -> f64 {
        self.counts.trees.get(&tree).copied().unwrap_or(0.0)
    }

    fn rivals_of(&self, tree: TreeId) -> Rivals {
        (
            self.tables.grammar.trees[tree.0 as usize].category(),
            self.tables.stacking.class_of(tree).is_some(),
        )
    }

    fn name(&self, tree: TreeId) -> String {
        self.tables.text(self.tables.grammar.trees[tree.0 as usize].name).to_owned()
    }
}
