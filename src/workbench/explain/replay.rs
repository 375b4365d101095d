//! Lays out the feature structures of a derivation that was found without them.

use super::clashes::{Clash, Network, Origin, Source};
use super::words::{self, Choice};
use crate::features::FeatureSet;
use crate::grammar::{JoinRule, NodeId, NodeKind, NodeRef, Side, Tree};
use crate::ids::deeper;
use crate::tables::instance::{port, port_count, port_in};
use crate::workbench::notation::Notation;
use crate::workbench::reading::parents;
use crate::{Derivation, Operation, Parser};

/// Two conjuncts, or a list and its next member, and their whole.
struct Join<'a> {
    node: usize,
    /// The structures of the left, the right and the whole.
    structures: [usize; 3],
    /// Features that need not agree.
    free: FeatureSet,
    alike: bool,
    rules: Vec<&'a JoinRule>,
}

pub(super) struct Replay<'a> {
    pub parser: &'a Parser,
    pub notation: &'a Notation<'a>,
    pub derivation: &'a Derivation,
    pub tokens: &'a [String],
    /// By node of the graph, the first of its structures.
    bases: Vec<usize>,
    /// By structure, another that it is one with, or itself.
    merged: Vec<usize>,
    /// By structure, the node of the graph and of its tree that it belongs to.
    pub owners: Vec<(usize, NodeId)>,
    /// By node of the graph.
    words: Vec<Vec<Choice>>,
    joins: Vec<Join<'a>>,
    /// The alternative that is taken for each node's words, and then for each join.
    chosen: Vec<usize>,
    root: usize,
}

impl<'a> Replay<'a> {
    pub fn new(
        parser: &'a Parser,
        notation: &'a Notation<'a>,
        derivation: &'a Derivation,
        tokens: &'a [String],
    ) -> Self {
        let (bases, merged, owners, words, joins, chosen) = Default::default();
        let mut replay = Self {
            parser,
            notation,
            derivation,
            tokens,
            bases,
            merged,
            owners,
            words,
            joins,
            chosen,
            root: 0,
        };
        for (index, node) in derivation.nodes.iter().enumerate() {
            replay.bases.push(replay.merged.len());
            // A conjunction has the top and the bottom that its parent sees.
            let ports = replay.tree(index).map_or(2, port_count);
            (0..ports).for_each(|port| _ = replay.add(index, NodeId(port as u16 / 2)));
            let anchored = node.tree_id.filter(|_| node.copy_of.is_none());
            replay.words.push(
                anchored.map(|tree| words::choices(parser, node, tree, tokens)).unwrap_or_default(),
            );
        }
        for index in 0..derivation.nodes.len() {
            match replay.tree(index) {
                Some(tree) => tree.node_ids().for_each(|node| replay.attach(index, node)),
                None => replay.conjoin(index),
            }
        }
        replay.root =
            (0..derivation.nodes.len()).find(|&node| parents(derivation, node) == 0).unwrap_or(0);
        replay.chosen = vec![0; replay.words.len() + replay.joins.len()];
        replay
    }

    pub fn tree(&self, node: usize) -> Option<&'a Tree> {
        self.derivation.nodes[node].tree_id.map(|id| &self.parser.grammar().trees[id.0 as usize])
    }

    /// Takes the readings of the words that clash least, and returns the number of clashes.
    pub fn minimise(&mut self) -> usize {
        let mut fewest = self.clashes().len();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (point, alternative) in self.changes() {
                let before = std::mem::replace(&mut self.chosen[point], alternative);
                match self.clashes().len() {
                    clashes if clashes < fewest => (fewest, improved) = (clashes, true),
                    _ => self.chosen[point] = before,
                }
            }
        }
        fewest
    }

    /// The clashes under the chosen readings, and under others that clash no more often.
    /// Those between two words come first.
    pub fn alternatives(&mut self, most: usize) -> Vec<Vec<Clash>> {
        let mut all = vec![self.clashes()];
        for (point, alternative) in self.changes() {
            let before = std::mem::replace(&mut self.chosen[point], alternative);
            let clashes = self.clashes();
            self.chosen[point] = before;
            let features =
                |clashes: &[Clash]| Vec::from_iter(clashes.iter().map(|clash| clash.feature));
            if clashes.len() == all[0].len()
                && all.iter().all(|known| features(known) != features(&clashes))
            {
                all.push(clashes);
            }
        }
        let from_words = |clashes: &Vec<Clash>| {
            clashes
                .iter()
                .flat_map(|it| &it.facts)
                .filter(|it| it.origin.source == Source::Word)
                .count()
        };
        all.sort_by_key(|clashes| std::cmp::Reverse(from_words(clashes)));
        all.truncate(most);
        all
    }

    fn changes(&self) -> Vec<(usize, usize)> {
        let counts =
            self.words.iter().map(Vec::len).chain(self.joins.iter().map(|join| join.rules.len()));
        let ambiguous = counts.enumerate().filter(|point| point.1 > 1);
        ambiguous
            .flat_map(|(point, count)| (0..count).map(move |alternative| (point, alternative)))
            .collect()
    }

    fn clashes(&self) -> Vec<Clash> {
        let (tables, grammar) = (self.parser.tables(), self.parser.grammar());
        let merged: Vec<usize> =
            (0..self.merged.len()).map(|structure| self.find(structure)).collect();
        let mut network = Network::new(self.notation, &merged);
        for (node, &base) in self.bases.iter().enumerate() {
            let Some(tree) = self.tree(node) else { continue };
            let origin = |source| Origin { node, source };
            let choice = self.words[node].get(self.chosen[node]);
            let anchors: Vec<NodeId> =
                choice.iter().flat_map(|it| &it.slots).map(|slot| slot.0).collect();
            let structure = |place: &_| Some(base + port_in(tree, &anchors, place)?);
            network.state(&tree.equations, origin(Source::Tree), structure);
            let Some(choice) = choice else { continue };
            network.state(
                &grammar.lexicon.frames[choice.frame.0 as usize].equations,
                origin(Source::Word),
                structure,
            );
            let inflected = choice.slots.iter().filter_map(|&(anchor, inflection)| {
                Some((anchor, grammar.lexicon.inflections[inflection?.0 as usize].as_slice()))
            });
            for (anchor, equations) in
                inflected.chain(choice.defined.as_deref().map(|it| (anchors[0], it)))
            {
                network.state(equations, origin(Source::Word), |_| {
                    Some(base + port(anchor, Side::Bottom))
                });
            }
        }
        for (join, &chosen) in self.joins.iter().zip(&self.chosen[self.words.len()..]) {
            let [left, right, whole] = join.structures;
            for feature in tables.schema.all_features().iter().filter(|&it| !join.free.contains(it))
            {
                network.link([(left, feature), (whole, feature)]);
                network.link([(left, feature), (if join.alike { right } else { left }, feature)]);
            }
            let equations = join.rules.get(chosen).map_or(&[][..], |rule| &rule.equations);
            network.state(equations, Origin { node: join.node, source: Source::Join }, |place| {
                Some(match place.node {
                    NodeRef::Left => left,
                    NodeRef::Right => right,
                    _ => whole,
                })
            });
        }
        network.state(
            &grammar.start_features,
            Origin { node: self.root, source: Source::Start },
            |_| Some(self.bases[self.root]),
        );
        network.clashes()
    }

    /// Unifies a node's structures with those of what is attached there.
    fn attach(&mut self, index: usize, id: NodeId) {
        let [top, bottom] =
            [Side::Top, Side::Bottom].map(|side| self.bases[index] + port(id, side));
        let stack = self.stack(index, id);
        if self.tree(index).is_some_and(|tree| tree.node(id).kind == NodeKind::Substitution) {
            self.merge(top, bottom);
            stack.iter().take(1).for_each(|&filler| self.merge(top, self.bases[filler]));
        } else if !self.is_joined(index, id) && !self.is_stacked(index, id) {
            self.adjoin(top, bottom, &stack);
        }
    }

    /// Stacks trees between a top and a bottom, innermost first.
    fn adjoin(&mut self, top: usize, mut bottom: usize, stack: &[usize]) {
        for &tree in stack {
            self.merge(top, self.bases[tree]);
            self.feet(tree).into_iter().for_each(|foot| self.merge(bottom, foot));
            bottom = self.bases[tree] + 1;
        }
        self.merge(top, bottom);
    }

    fn conjoin(&mut self, index: usize) {
        let (tables, derivation) = (self.parser.tables(), self.derivation);
        let conjuncts = derivation
            .edges
            .iter()
            .filter(|it| it.parent == index && it.operation == Operation::Conjoin);
        let conjuncts: Vec<(usize, NodeId)> =
            conjuncts.map(|edge| (edge.child, edge.site)).collect();
        let mut so_far: Option<(usize, _)> = None;
        let mut shared = Vec::new();
        for &(conjunct, site) in &conjuncts {
            let site = if self.tree(conjunct).is_some() { site } else { NodeId::ROOT };
            let at = self.bases[conjunct] + port(site, Side::Top);
            // Below the root, a top belongs to the tree around the coordination.
            let top = if site == NodeId::ROOT { at } else { self.add(conjunct, site) };
            let mut own = self.stack(conjunct, site);
            shared = own.split_off(
                own.iter().position(|&it| parents(derivation, it) > 1).unwrap_or(own.len()),
            );
            self.adjoin(top, at + 1, &own);
            let category = match self.tree(conjunct) {
                Some(tree) => Some(tree.node(site).label),
                None => tables.grammar.symbols.get(&derivation.nodes[conjunct].category),
            };
            let Some((left, first)) = so_far else {
                so_far = Some((top, category));
                continue;
            };
            let name = derivation.nodes[index]
                .lemma
                .as_deref()
                .and_then(|name| tables.grammar.symbols.get(name));
            let applies = |rule: &&JoinRule| {
                (Some(rule.category), Some(rule.next)) == (first, category)
                    && (rule.conjunctions.is_empty()
                        || name.is_some_and(|name| rule.conjunctions.contains(&name)))
            };
            let compiled = tables.joins.iter().find(|it| Some(it.1.name) == name).zip(first);
            let partners =
                compiled.map_or(&[][..], |((id, _), first)| tables.joins.partners(id, first));
            let rule = partners.iter().find(|partner| Some(partner.0) == category);
            let whole = self.add(index, NodeId::ROOT);
            self.joins.push(Join {
                node: index,
                structures: [left, top, whole],
                free: rule.map(|rule| tables.joins.rules[rule.1].free.clone()).unwrap_or_default(),
                alike: first == category,
                rules: tables.grammar.coordination.rules.iter().filter(applies).collect(),
            });
            so_far = Some((whole, first));
        }
        let Some(((whole, _), &(first, site))) = so_far.zip(conjuncts.first()) else { return };
        let base = self.bases[index];
        if site == NodeId::ROOT || self.tree(first).is_none() {
            let top = self.add(index, NodeId::ROOT);
            self.adjoin(top, whole, &shared);
            self.merge(base + 1, top);
        } else {
            self.adjoin(self.bases[first] + port(site, Side::Top), whole, &shared);
            for &(conjunct, own) in
                conjuncts.iter().filter(|it| self.derivation.nodes[it.0].tree_id.is_some())
            {
                self.merge(
                    self.bases[first] + port(site, Side::Top),
                    self.bases[conjunct] + port(own, Side::Top),
                );
            }
            self.merge(base + 1, self.bases[first]);
        }
        if !self.is_stacked(index, NodeId::ROOT) && !self.is_joined(index, NodeId::ROOT) {
            self.adjoin(base, base + 1, &self.stack(index, NodeId::ROOT));
        }
    }

    /// What is attached at a node. After each auxiliary tree come those at its root.
    fn stack(&self, index: usize, site: NodeId) -> Vec<usize> {
        let here = |edge: &&crate::Edge| {
            edge.parent == index && edge.site == site && edge.operation != Operation::Conjoin
        };
        let with_those_above = |edge: &crate::Edge| {
            let above = (edge.operation == Operation::Adjoin)
                .then(|| deeper(|| self.stack(edge.child, NodeId::ROOT)));
            std::iter::once(edge.child).chain(above.into_iter().flatten())
        };
        self.derivation.edges.iter().filter(here).flat_map(with_those_above).collect()
    }

    fn feet(&self, index: usize) -> Vec<usize> {
        match self.tree(index) {
            Some(tree) => {
                Vec::from_iter(tree.foot().map(|foot| self.bases[index] + port(foot, Side::Bottom)))
            }
            None => (self.derivation.edges.iter())
                .filter(|edge| edge.parent == index && edge.operation == Operation::Conjoin)
                .flat_map(|edge| deeper(|| self.feet(edge.child)))
                .collect(),
        }
    }

    /// The root of an adjoined tree, whose top and bottom meet others in the stack of its site.
    fn is_stacked(&self, index: usize, id: NodeId) -> bool {
        id == NodeId::ROOT
            && self
                .derivation
                .edges
                .iter()
                .any(|it| it.child == index && it.operation == Operation::Adjoin)
    }

    fn is_joined(&self, index: usize, id: NodeId) -> bool {
        let joined_at = |edge: &crate::Edge| edge.site == id || self.tree(index).is_none();
        self.derivation
            .edges
            .iter()
            .any(|it| it.child == index && it.operation == Operation::Conjoin && joined_at(it))
    }

    fn add(&mut self, index: usize, node: NodeId) -> usize {
        self.owners.push((index, node));
        self.merged.push(self.merged.len());
        self.merged.len() - 1
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.merged[b] = a;
    }

    fn find(&self, mut structure: usize) -> usize {
        while self.merged[structure] != structure {
            structure = self.merged[structure];
        }
        structure
    }
}
