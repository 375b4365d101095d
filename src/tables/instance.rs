//! The features of a tree once words anchor it.

use super::lookup::{Lookup, Selection};
use super::schema::{FORM, LEMMA, PART_OF_SPEECH, Schema, clash};
use super::stacking::Stacking;
use super::{PlanId, Tables};
use crate::features::{Feature, Port, Ports, Store, Unifier, Value};
use crate::grammar::{
    Diagnostic, Equation, Filler, Grammar, NodeId, NodeKind, NodeRef, Place, Side, Symbol, Tree,
};

/// The grammar's own equations, solved. A store with no ports is that of equations that clash.
pub(crate) struct Stores {
    /// By tree: two ports for each node, then the interface.
    pub trees: Vec<Store>,
    /// By inflection: one port.
    pub inflections: Vec<Store>,
}

impl Stores {
    pub fn new(grammar: &Grammar, schema: &Schema, errors: &mut Vec<Diagnostic>) -> Self {
        // An imported grammar is taken as it is: what clashes in it is never used.
        let mut slips = Vec::new();
        let errors = if grammar.imported { &mut slips } else { errors };
        let mut solve_tree = |tree: &Tree| {
            let solved =
                schema.solve(&tree.equations, port_count(tree), |place| port_in(tree, &[], place));
            solved.unwrap_or_else(|equation| {
                errors.push(clash(
                    grammar,
                    equation,
                    &format!("the tree `{}`", grammar.symbols.text(tree.name)),
                ));
                Store::default()
            })
        };
        let trees = grammar.trees.iter().map(&mut solve_tree).collect();
        let solve_inflection =
            |equations: &Vec<_>| solve_own(grammar, schema, equations, "the word", errors);
        Self {
            trees,
            inflections: grammar.lexicon.inflections.iter().map(solve_inflection).collect(),
        }
    }
}

/// Solves equations on a single node.
pub(super) fn solve_own(
    grammar: &Grammar,
    schema: &Schema,
    equations: &[Equation],
    owner: &str,
    errors: &mut Vec<Diagnostic>,
) -> Store {
    schema.solve(equations, 1, |_| Some(0)).unwrap_or_else(|equation| {
        errors.push(clash(grammar, equation, owner));
        Store::default()
    })
}

pub(crate) fn port_count(tree: &Tree) -> usize {
    2 * tree.nodes.len() + 1
}

pub(crate) fn port(node: NodeId, side: Side) -> usize {
    2 * usize::from(node.0) + usize::from(side == Side::Bottom)
}

pub(crate) fn port_in(tree: &Tree, anchors: &[NodeId], place: &Place) -> Option<usize> {
    let node = match place.node {
        NodeRef::Index(node) => node,
        NodeRef::Named(name) => tree.node_ids().find(|&id| tree.node(id).name == Some(name))?,
        NodeRef::Anchor(slot) => *anchors.get(usize::from(slot))?,
        NodeRef::Interface => return Some(port_count(tree) - 1),
        NodeRef::Own | NodeRef::Left | NodeRef::Right => return None,
    };
    Some(port(node, place.side))
}

impl Tables {
    /// A tree's ports in the order of its plan, as a word selects it or, without one, as it is
    /// predicted. `None` if the word's features clash with the tree's.
    pub fn instantiate(
        &self,
        unifier: &mut Unifier,
        id: PlanId,
        selection: Option<&Selection>,
    ) -> Option<Store> {
        let (plan, tree, sets) = (&self.plans[id], self.tree(id), self.sets());
        unifier.clear();
        let mut ports = unifier.load(&self.stores.trees[plan.tree.0 as usize]).stack;
        ports.first()?;
        if let Some(selection) = selection {
            self.anchor(unifier, &mut ports, id, selection)?;
        }
        for node in tree.node_ids() {
            let at = port(node, Side::Top);
            let category = tree.node(node).label;
            let takes_adjunction = plan.constraints[usize::from(node.0)] != Stacking::null()
                || (node == NodeId::ROOT && tree.foot().is_some());
            let is_joined = tree.node(node).kind != NodeKind::Substitution
                && plan.levels.iter().any(|level| level.node == node);
            let pair = [ports[at], ports[at + 1]];
            let tied = match self
                .outlook
                .always_passed(category, takes_adjunction)
                .filter(|_| takes_adjunction || is_joined)
            {
                Some(features) => unifier.tie(pair, features, sets)?,
                None => [unifier.unify(pair[0], pair[1], sets)?; 2],
            };
            ports[at..at + 2].copy_from_slice(&tied);
        }
        let chosen = plan
            .ports
            .iter()
            .map(|at| at.map_or(Port::default(), |(node, side)| ports[port(node, side)]));
        Some(unifier.save(&Ports::stacked(chosen)))
    }

    /// What a token offers to the node of a co-anchor: one port for each way to read it.
    pub fn coanchor_stores(&self, unifier: &mut Unifier, lookup: &Lookup) -> Vec<Store> {
        let mut stores = Vec::new();
        let mut offer = |lemma, form, part_of_speech, inflection: Option<&Store>| {
            unifier.clear();
            let word = self.word_port(
                unifier,
                &[(LEMMA, lemma), (FORM, Some(form)), (PART_OF_SPEECH, part_of_speech)],
            );
            let inflected =
                inflection.map_or(Some(Port::default()), |store| unifier.load(store).stack.pop());
            let port = inflected.and_then(|inflected| unifier.unify(word, inflected, self.sets()));
            stores.extend(port.map(|port| unifier.save(&Ports::stacked([port]))));
        };
        for &form in &lookup.spellings {
            offer(None, form, None, None);
        }
        for (form, reading) in &lookup.readings {
            let inflection = Some(&self.stores.inflections[reading.inflection.0 as usize]);
            offer(Some(reading.lemma), reading.lemma, Some(reading.part_of_speech), inflection);
            offer(None, *form, Some(reading.part_of_speech), inflection);
        }
        stores
    }

    fn anchor(
        &self,
        unifier: &mut Unifier,
        ports: &mut [Port],
        id: PlanId,
        selection: &Selection,
    ) -> Option<()> {
        let (lexicon, tree, sets) = (&self.grammar.lexicon, self.tree(id), self.sets());
        let frame = &lexicon.frames[selection.frame.0 as usize];
        let nodes = frame.place(tree)?;
        if !frame.equations.is_empty() {
            let lexical = self
                .schema
                .solve(&frame.equations, ports.len(), |place| port_in(tree, &nodes, place));
            for (port, other) in ports.iter_mut().zip(unifier.load(&lexical.ok()?).stack) {
                *port = unifier.unify(*port, other, sets)?;
            }
        }
        if let (Some(equations), Some(head)) = (&selection.equations, self.plans[id].head) {
            let (at, defined) =
                (port(head, Side::Bottom), self.schema.solve(equations, 1, |_| Some(0)).ok()?);
            let defined = unifier.load(&defined).stack[0];
            ports[at] = unifier.unify(ports[at], defined, sets)?;
        }
        for (slot, &node) in nodes.iter().enumerate() {
            let word = selection.words.get(slot).copied();
            let demand = match frame.slots[slot].filler {
                _ if Some(node) == self.plans[id].head => match selection.inflection {
                    Some(inflection) => {
                        unifier.load(&self.stores.inflections[inflection.0 as usize]).stack.pop()?
                    }
                    None => continue,
                },
                Filler::Lemma(kind) => {
                    self.word_port(unifier, &[(LEMMA, word), (PART_OF_SPEECH, Some(kind))])
                }
                Filler::LemmaOrForm(kind) => {
                    self.word_port(unifier, &[(FORM, word), (PART_OF_SPEECH, Some(kind))])
                }
                Filler::Form => self.word_port(unifier, &[(FORM, word), (PART_OF_SPEECH, None)]),
                Filler::Nothing => continue,
            };
            let at = port(node, Side::Bottom);
            ports[at] = unifier.unify(ports[at], demand, sets)?;
        }
        Some(())
    }

    /// A port with the engine's own features. `None` is an atom that no word equals.
    fn word_port(&self, unifier: &mut Unifier, values: &[(Feature, Option<Symbol>)]) -> Port {
        let atom = |symbol: Option<Symbol>| {
            Value::atom(symbol.unwrap_or(self.grammar.symbols.stranger()).0)
        };
        let entries: Vec<_> = values
            .iter()
            .map(|&(feature, value)| (feature, unifier.variable(atom(value))))
            .collect();
        unifier.port(entries)
    }
}
