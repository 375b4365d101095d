//! Any grammar as one native file: here its trees.

use std::collections::BTreeSet;
use std::io::Write;

use super::{lexicon, settings};
use crate::Parser;
use crate::features::{Ports, Store, Unifier};
use crate::grammar::{Filler, Frame, Grammar, NodeId, NodeKind, Side, Tree, TreeId};
use crate::rtg::solved;
use crate::tables::instance::{port, port_count};
use crate::workbench::Error;
use crate::workbench::elementary::{constraint, kind, mark};
use crate::workbench::notation::{Notation, Structure, quoted, word};

/// The anchors that an entry leaves empty. The native format has no such entries, so the tree is
/// written again with empty leaves there.
pub(super) type Silence = Vec<NodeId>;

pub(super) struct Writer<'a> {
    pub grammar: &'a Grammar,
    pub notation: Notation<'a>,
    /// By tree.
    variants: Vec<BTreeSet<Silence>>,
}

pub(super) fn write(parser: &Parser, out: &mut dyn Write) -> Result<(), Error> {
    let grammar = &**parser.grammar();
    let mut variants = vec![BTreeSet::from([Silence::new()]); grammar.trees.len()];
    for frame in &grammar.lexicon.frames {
        for &id in &frame.trees {
            let nodes = frame.place(&grammar.trees[id.0 as usize]);
            let silence = nodes.map(|nodes| silence(frame, &nodes));
            variants[id.0 as usize]
                .extend(silence.filter(|silence| silence.len() < frame.slots.len()));
        }
    }
    let writer = Writer { grammar, notation: Notation::new(parser.tables()), variants };
    writeln!(out, "ctag 1\n\n{}", settings::spell(&writer, parser)?)?;
    for (variants, id) in writer.variants.iter().zip(0..) {
        variants
            .iter()
            .try_for_each(|silence| writeln!(out, "{}", writer.tree(TreeId(id), silence)))?;
    }
    Ok(lexicon::write(&writer, out)?)
}

pub(super) fn silence(frame: &Frame, nodes: &[NodeId]) -> Silence {
    let silent = frame.slots.iter().zip(nodes).filter(|(slot, _)| slot.filler == Filler::Nothing);
    BTreeSet::from_iter(silent.map(|(_, &node)| node)).into_iter().collect()
}

/// ` weight W`, unless it is 1.
pub(super) fn weight(weight: f64) -> String {
    if weight < 1.0 { format!(" weight {weight}") } else { String::new() }
}

impl<'a> Writer<'a> {
    pub fn tree_name(&self, id: TreeId, silence: &Silence) -> String {
        let suffix: String = silence.iter().map(|node| format!("~e{}", node.0)).collect();
        word(&format!(
            "{}{suffix}",
            self.grammar.symbols.text(self.grammar.trees[id.0 as usize].name)
        ))
        .into()
    }

    /// A name that no other node of the tree has.
    pub fn node_name(&self, tree: &Tree, id: NodeId) -> String {
        let name = tree.node(id).name.map(|name| self.grammar.symbols.text(name));
        let is_first =
            tree.node_ids().find(|&other| tree.node(other).name == tree.node(id).name) == Some(id);
        let is_usable = |name: &&str| {
            is_first
                && !name.contains('.')
                && name.strip_prefix('n').is_none_or(|rest| rest.parse::<u16>().is_err())
        };
        name.filter(is_usable).map_or_else(|| format!("n{}", id.0), |name| word(name).into())
    }

    /// The top and the bottom of each node. Where nothing can adjoin, the top is all that is left.
    pub fn structures(&self, tree: &Tree, store: &Store) -> Option<Vec<Structure<'a>>> {
        let mut unifier = Unifier::default();
        let mut ports = unifier.load(solved(store)?).stack;
        ports.truncate(port_count(tree) - 1);
        for id in tree.node_ids() {
            let (top, bottom) = (port(id, Side::Top), port(id, Side::Bottom));
            if !matches!(tree.node(id).kind, NodeKind::Inner | NodeKind::Anchor) {
                let both = unifier.unify(
                    ports[top],
                    std::mem::take(&mut ports[bottom]),
                    self.notation.tables.sets(),
                )?;
                let is_written = !matches!(tree.node(id).kind, NodeKind::Word | NodeKind::Empty);
                ports[top] = if is_written { both } else { Default::default() };
            }
        }
        Some(self.notation.structures(&unifier.save(&Ports::stacked(ports)), port_count(tree)))
    }

    pub fn features(&self, tree: &Tree, id: NodeId, structures: &[Structure]) -> String {
        let (top, bottom) = (&structures[port(id, Side::Top)], &structures[port(id, Side::Bottom)]);
        match tree.node(id).kind {
            NodeKind::Inner | NodeKind::Anchor => self.notation.double(top, bottom),
            _ => self.notation.single(top),
        }
    }

    /// A tree whose own features clash is in no derivation.
    pub fn is_sound(&self, id: TreeId) -> bool {
        self.structures(
            &self.grammar.trees[id.0 as usize],
            &self.notation.tables.stores.trees[id.0 as usize],
        )
        .is_some()
    }

    fn tree(&self, id: TreeId, silence: &Silence) -> String {
        let (tree, name) = (&self.grammar.trees[id.0 as usize], self.tree_name(id, silence));
        let Some(structures) =
            self.structures(tree, &self.notation.tables.stores.trees[id.0 as usize])
        else {
            return format!("# {name} is left out: its own features clash.");
        };
        let kind = tree.foot().map(|_| format!(" {}", kind(tree))).unwrap_or_default();
        let nodes = self.node(id, NodeId::ROOT, silence, &structures, 1);
        let parts = self.semantics().into_iter().flat_map(|it| &it.targets[id.0 as usize].parts);
        let parts = parts.zip(std::iter::once("=>").chain(std::iter::repeat("|")));
        let target: String = parts
            .map(|(part, mark)| format!("\n  {mark} {}", self.term(part, Some(tree))))
            .collect();
        format!("tree {name}{kind}{}{nodes}{target}", weight(tree.weight))
    }

    fn node(
        &self,
        of: TreeId,
        id: NodeId,
        silence: &Silence,
        structures: &[Structure],
        depth: usize,
    ) -> String {
        let tree = &self.grammar.trees[of.0 as usize];
        let (node, indent) = (tree.node(id), format!("\n{}", "  ".repeat(depth)));
        let all_variants = |id: TreeId| {
            let names =
                self.variants[id.0 as usize].iter().map(|silence| self.tree_name(id, silence));
            names.collect::<Vec<_>>().join(" ")
        };
        let mut allowed = node.constraint.clone();
        allowed.only.iter_mut().for_each(|only| only.retain(|&tree| self.is_sound(tree)));
        let constraint =
            constraint(&allowed, all_variants).map(|it| format!("{{{it}}}")).unwrap_or_default();
        let (label, rest) =
            (self.notation.word(node.label), self.features(tree, id, structures) + &constraint);
        let relation =
            self.grammar.relations.get(&(of, id)).map(|&it| format!("^{}", self.notation.word(it)));
        let relation = relation.unwrap_or_default();
        let name = self.node_name(tree, id) + &relation;
        match node.kind {
            NodeKind::Empty => format!("{indent}()"),
            NodeKind::Word => {
                format!("{indent}{}{relation}", quoted(self.grammar.symbols.text(node.label)))
            }
            NodeKind::Anchor if silence.contains(&id) => {
                format!("{indent}({label}:{name}{rest} ())")
            }
            NodeKind::Inner => {
                let children = node
                    .children
                    .iter()
                    .map(|&child| self.node(of, child, silence, structures, depth + 1));
                format!("{indent}({label}:{name}{rest}{})", children.collect::<String>())
            }
            kind => format!("{indent}{label}{}:{name}{rest}", mark(kind)),
        }
    }
}
