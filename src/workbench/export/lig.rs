//! The linear indexed grammar of Schabes and Shieber (1994, section 5).

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::grammar::{NodeId, NodeKind, Symbol, Tree, TreeId, TreeKind};
use crate::workbench::notation::{Notation, quoted};
use crate::{Adjunction, Parser};

struct Compiler<'a> {
    trees: &'a [Tree],
    notation: Notation<'a>,
    mode: Adjunction,
    /// By tree and node, its index symbol.
    indices: Vec<Vec<String>>,
    /// By category, and whether they are auxiliary.
    rooted: FxHashMap<(Symbol, bool), Vec<usize>>,
}

/// Each production follows the number of its type in the paper.
pub(super) fn write(parser: &Parser, out: &mut dyn Write) -> io::Result<()> {
    let (trees, notation) = (&parser.grammar().trees, Notation::new(parser.tables()));
    let name = |tree: &Tree| {
        Vec::from_iter(
            tree.addresses().iter().map(|at| format!("{}/{at}", notation.word(tree.name))),
        )
    };
    let indices = trees.iter().map(name).collect();
    let mut rooted: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, tree) in trees.iter().enumerate() {
        rooted.entry((tree.category(), tree.foot().is_some())).or_default().push(index);
    }
    let compiler =
        Compiler { trees, notation, mode: parser.tables().stacking.mode, indices, rooted };
    writeln!(out, "lig 1")?;
    for &root in parser
        .tables()
        .start_categories
        .iter()
        .flat_map(|&category| compiler.rooted(category, false))
    {
        writeln!(out, "start t[{}]", compiler.indices[root][0])?;
    }
    for (index, tree) in trees.iter().enumerate() {
        let spine = tree.spine();
        tree.node_ids().try_for_each(|node| compiler.node(index, node, &spine, out))?;
    }
    Ok(())
}

impl Compiler<'_> {
    fn node(
        &self,
        index: usize,
        id: NodeId,
        spine: &[NodeId],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (tree, name) =
            (&self.trees[index], |id: NodeId| &self.indices[index][usize::from(id.0)]);
        let (node, own) = (tree.node(id), name(id));
        let rest = |id| if spine.contains(&id) { ".." } else { "" };
        let child = |&child: &NodeId| match tree.node(child).kind {
            NodeKind::Empty => None,
            NodeKind::Word => Some(quoted(self.notation.tables.text(tree.node(child).label))),
            _ => Some(format!("t[{}{}]", rest(child), name(child))),
        };
        let right = match node.kind {
            NodeKind::Word | NodeKind::Empty => return Ok(()),
            NodeKind::Foot => return writeln!(out, "3   t[..{own}] -> b[..{own}]"),
            NodeKind::Substitution => {
                let mut fillers = self.rooted(node.label, false).iter();
                return fillers.try_for_each(|&filler| {
                    writeln!(out, "6   t[{own}] -> t[{}]", self.indices[filler][0])
                });
            }
            NodeKind::Anchor => format!("{}<>", self.notation.word(node.label)),
            NodeKind::Inner => node.children.iter().filter_map(child).collect::<Vec<_>>().join(" "),
        };
        let right = if right.is_empty() { "ε" } else { &right };
        writeln!(
            out,
            "{}   b[{}{own}] -> {right}",
            if spine.contains(&id) { 1 } else { 2 },
            rest(id)
        )?;
        if !node.constraint.obligatory {
            writeln!(out, "3   t[..{own}] -> b[..{own}]")?;
        }
        // Independent modifiers attach to their site, and so does whatever comes after them.
        if id == NodeId::ROOT && self.is_independent(tree) && !node.constraint.obligatory {
            return Ok(());
        }
        for &guest in self.rooted(node.label, true) {
            if node
                .constraint
                .only
                .as_ref()
                .is_some_and(|only| !only.contains(&TreeId(guest as u32)))
            {
                continue;
            }
            let (kind, from) = match self.is_independent(&self.trees[guest]) {
                true => ("4b", 'b'),
                false if self.mode == Adjunction::Standard => ("4", 't'),
                false => ("4a", 't'),
            };
            let foot = self.trees[guest].foot().map_or(0, |foot| usize::from(foot.0));
            writeln!(out, "{kind:3} {from}[..{own}] -> t[..{own} {}]", self.indices[guest][0])?;
            writeln!(out, "5   b[..{own} {}] -> b[..{own}]", self.indices[guest][foot])?;
        }
        Ok(())
    }

    fn is_independent(&self, tree: &Tree) -> bool {
        match (self.mode, tree.effective_kind()) {
            (Adjunction::Standard, _) | (_, None | Some(TreeKind::Predicative)) => false,
            (mode, Some(kind)) => mode == Adjunction::Extended || kind == TreeKind::Intersective,
        }
    }

    fn rooted(&self, category: Symbol, auxiliary: bool) -> &[usize] {
        self.rooted.get(&(category, auxiliary)).map_or(&[], Vec::as_slice)
    }
}
