//! Flat semantics: the literals of a derivation's trees, once its feature structures are unified.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::outline::Outline;
use super::value::Value;
use crate::derivation::{Operation, SiteKind};
use crate::grammar::{
    Argument, Equation, FlatSemantics, NodeId, NodeRef, Place, Side, Symbol, Term, Tree,
};
use crate::ids::deeper;

/// What tells apart the structures and variables of one node of the graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Node(NodeId, Side),
    Interface,
    Own(Symbol),
}

/// A feature structure, an atom or a variable. The parser has found that they all unify.
#[derive(Default)]
struct Cell {
    merged_into: Option<usize>,
    atoms: Vec<Symbol>,
    parts: Vec<(Symbol, usize)>,
}

struct Unification<'a> {
    outline: &'a Outline<'a>,
    cells: Vec<Cell>,
    keys: HashMap<(usize, Key), usize>,
}

pub(super) fn value(outline: &Outline, flat: &FlatSemantics) -> Value {
    let mut all = Unification { outline, cells: Vec::new(), keys: HashMap::new() };
    let mut order: Vec<usize> = (0..outline.derivation.nodes.len()).collect();
    order.sort_by_key(|&node| outline.node(node).tokens.first().copied().unwrap_or(usize::MAX));
    for &node in &order {
        all.add(node, flat);
    }
    // Each literal as its node, whether it is negated, and its label, predicate and arguments.
    let mut literals = Vec::new();
    for &node in order.iter().filter(|&&node| !outline.node(node).predicted) {
        for literal in outline
            .node(node)
            .tree_id
            .and_then(|tree| flat.literals.get(tree.0 as usize))
            .into_iter()
            .flatten()
        {
            let label = literal.label.as_ref().map(|label| all.argument(node, label));
            let cells = std::iter::once(&literal.predicate).chain(&literal.arguments);
            literals.push((
                node,
                literal.negated,
                label,
                cells.map(|it| all.argument(node, it)).collect::<Vec<_>>(),
            ));
        }
    }
    for &node in order.iter().rev().filter(|&&node| outline.tree(node).is_none()) {
        let mentioned: IndexSet<usize> =
            literals.iter().flat_map(|it| &it.3).map(|&cell| all.find(cell)).collect();
        literals.extend(
            all.coordinated(node, &mentioned).into_iter().map(|cells| (node, false, None, cells)),
        );
    }

    let uses: Vec<usize> = literals
        .iter()
        .flat_map(|it| it.2.iter().chain(&it.3))
        .map(|&cell| all.find(cell))
        .collect();
    let mut variables = IndexSet::new();
    let mut members = Vec::new();
    for (node, negated, label, cells) in &literals {
        // A label that nothing refers to says nothing.
        let label =
            label.filter(|&label| uses.iter().filter(|&&it| it == all.find(label)).count() > 1);
        let mut show = |&cell: &usize| {
            all.atom(cell).unwrap_or_else(|| {
                Value::Variable(format!("x{}", variables.insert_full(all.find(cell)).0 + 1))
            })
        };
        let lemma = || {
            Value::Text(outline.node(*node).lemma.clone().unwrap_or_else(|| outline.name(*node)))
        };
        let predicate = Box::new(all.atom(cells[0]).unwrap_or_else(lemma));
        let arguments: Vec<Value> = label.iter().chain(&cells[1..]).map(&mut show).collect();
        let literal =
            if arguments.is_empty() { *predicate } else { Value::Apply(predicate, arguments) };
        members.push(if *negated {
            Value::Apply(Box::new(Value::Text("not".to_owned())), vec![literal])
        } else {
            literal
        });
    }
    let open = outline
        .derivation
        .open
        .iter()
        .filter(|site| site.kind != SiteKind::Word)
        .map(|site| &site.category);
    let predicted =
        outline.derivation.nodes.iter().filter(|node| node.predicted).map(|node| &node.category);
    members.extend(predicted.chain(open).cloned().map(Value::Hole));
    Value::and(members)
}

impl Unification<'_> {
    /// States a tree's equations and those of its word, and unifies it with its children.
    fn add(&mut self, node: usize, flat: &FlatSemantics) {
        let (outline, own) = (self.outline, self.outline.node(node));
        let Some(((tree, _), id)) = outline.tree(node).zip(own.tree_id) else { return };
        self.state(node, tree, &[], &tree.equations);
        let grammar = &outline.words.grammar;
        let frames =
            own.lemma.as_deref().and_then(|lemma| flat.frames.get(&grammar.symbols.get(lemma)?));
        let mut frames =
            frames.into_iter().flatten().map(|frame| &grammar.lexicon.frames[frame.0 as usize]);
        if let Some(frame) = frames.find(|frame| frame.trees.contains(&id)) {
            self.state(node, tree, &frame.place(tree).unwrap_or_default(), &frame.equations);
        }
        let is_adjoined = outline
            .derivation
            .edges
            .iter()
            .any(|it| it.child == node && it.operation == Operation::Adjoin);
        for site in tree.node_ids().filter(|&site| !(is_adjoined && site == NodeId::ROOT)) {
            let [top, bottom] =
                [Side::Top, Side::Bottom].map(|side| self.cell(node, Key::Node(site, side)));
            let bottom = self.stack(node, site, top, bottom);
            self.unify(top, bottom);
        }
    }

    /// Attaches all that stands at a site, and returns the outermost bottom.
    fn stack(&mut self, node: usize, site: NodeId, top: usize, mut bottom: usize) -> usize {
        let outline = self.outline;
        for edge in outline.edges[node]
            .iter()
            .filter(|it| it.site == site && it.operation != Operation::Conjoin)
        {
            let [root, below] = [Side::Top, Side::Bottom]
                .map(|side| self.cell(edge.child, Key::Node(NodeId::ROOT, side)));
            self.unify(top, root);
            if edge.operation == Operation::Adjoin {
                let conjuncts = outline.conjuncts(edge.child).into_iter().map(|edge| edge.child);
                for holder in conjuncts.chain([edge.child]) {
                    let foot = outline.tree(holder).and_then(|(tree, _)| tree.foot());
                    foot.map(|foot| self.cell(holder, Key::Node(foot, Side::Bottom)))
                        .into_iter()
                        .for_each(|foot| self.unify(bottom, foot));
                }
                bottom = deeper(|| self.stack(edge.child, NodeId::ROOT, top, below));
            }
        }
        bottom
    }

    /// For each feature in which the conjuncts have variables of their own, a literal that makes
    /// the whole's their sum: its predicate, left open, then the whole's, then theirs.
    fn coordinated(&mut self, node: usize, mentioned: &IndexSet<usize>) -> Vec<Vec<usize>> {
        let root = Key::Node(NodeId::ROOT, Side::Top);
        let conjuncts: Vec<usize> =
            self.outline.conjuncts(node).iter().map(|edge| self.cell(edge.child, root)).collect();
        let whole = self.cell(node, root);
        let features = conjuncts
            .first()
            .map(|&first| self.cells[self.find(first)].parts.clone())
            .unwrap_or_default();
        let mut literals = Vec::new();
        for (feature, _) in features {
            let own: IndexSet<usize> =
                conjuncts.iter().map(|&conjunct| self.part(conjunct, feature)).collect();
            if own.len() > 1
                && own.iter().all(|&cell| mentioned.contains(&cell) && self.atom(cell).is_none())
            {
                literals.push(
                    [self.fresh(), self.part(whole, feature)].into_iter().chain(own).collect(),
                );
            }
        }
        literals
    }

    fn state(&mut self, node: usize, tree: &Tree, anchors: &[NodeId], equations: &[Equation]) {
        for Equation { place, term, .. } in equations {
            let other = match term {
                Term::Place(other) => self.place(node, tree, anchors, other),
                Term::Values(atoms) => Some(self.constant(atoms)),
            };
            self.place(node, tree, anchors, place)
                .zip(other)
                .into_iter()
                .for_each(|(a, b)| self.unify(a, b));
        }
    }

    fn place(
        &mut self,
        node: usize,
        tree: &Tree,
        anchors: &[NodeId],
        place: &Place,
    ) -> Option<usize> {
        let key = match place.node {
            NodeRef::Index(id) => Key::Node(id, place.side),
            NodeRef::Named(name) => {
                Key::Node(tree.node_ids().find(|&id| tree.node(id).name == Some(name))?, place.side)
            }
            NodeRef::Anchor(slot) => Key::Node(*anchors.get(usize::from(slot))?, place.side),
            _ => Key::Interface,
        };
        let whole = self.cell(node, key);
        Some(place.path.iter().fold(whole, |cell, &feature| self.part(cell, feature)))
    }

    fn argument(&mut self, node: usize, argument: &Argument) -> usize {
        match argument {
            Argument::Constant(atom) => self.constant(&[*atom]),
            Argument::Own(name) => self.cell(node, Key::Own(*name)),
            Argument::Feature(place) => {
                let cell = self
                    .outline
                    .tree(node)
                    .and_then(|(tree, _)| self.place(node, tree, &[], place));
                cell.unwrap_or_else(|| self.fresh())
            }
        }
    }

    fn atom(&self, cell: usize) -> Option<Value> {
        let [atom] = self.cells[self.find(cell)].atoms[..] else { return None };
        Some(Value::Text(self.outline.words.text(atom).to_owned()))
    }

    fn unify(&mut self, a: usize, b: usize) {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let other = std::mem::replace(
                &mut self.cells[b],
                Cell { merged_into: Some(a), ..Cell::default() },
            );
            let own = &mut self.cells[a].atoms;
            if own.is_empty() {
                *own = other.atoms;
            } else if own.iter().any(|atom| other.atoms.contains(atom)) {
                own.retain(|atom| other.atoms.contains(atom));
            }
            pending.extend(
                other.parts.into_iter().map(|(feature, part)| (self.part(a, feature), part)),
            );
        }
    }

    fn part(&mut self, cell: usize, feature: Symbol) -> usize {
        let cell = self.find(cell);
        if let Some(&(_, part)) = self.cells[cell].parts.iter().find(|part| part.0 == feature) {
            return self.find(part);
        }
        let part = self.fresh();
        self.cells[cell].parts.push((feature, part));
        part
    }

    fn cell(&mut self, node: usize, key: Key) -> usize {
        let cell = self.keys.get(&(node, key)).copied().unwrap_or_else(|| self.fresh());
        *self.keys.entry((node, key)).or_insert(cell)
    }

    fn constant(&mut self, atoms: &[Symbol]) -> usize {
        self.cells.push(Cell { atoms: atoms.to_vec(), ..Cell::default() });
        self.cells.len() - 1
    }

    fn fresh(&mut self) -> usize {
        self.constant(&[])
    }

    fn find(&self, cell: usize) -> usize {
        std::iter::successors(Some(cell), |&cell| self.cells[cell].merged_into)
            .last()
            .unwrap_or(cell)
    }
}
