//! Conjoin on the target side.
//!
//! As the supertrees of the conjuncts are collapsed in the source, so the outer layers that their
//! targets have in common are derived once, around the whole. A graph gives each conjunct an edge
//! to a shared modifier, and this is what lets the modifier take scope over them all.

use smallvec::{SmallVec, smallvec};

use super::layers::{Conjunct, Layer, binders};
use super::{Deriver, ExprId, Head, Piece, Using};
use crate::derivation::Edge;
use crate::grammar::Op;
use crate::meaning::limits::{Bounded, Outcome};

/// The outer layers that a coordination around this one has taken over.
#[derive(Clone, Default)]
pub(super) struct Collapsed {
    layers: usize,
    /// What stands for each name that they bind.
    names: Vec<ExprId>,
}

impl Collapsed {
    fn aliases(&self, conjunct: &Conjunct<'_>) -> Vec<(u32, ExprId)> {
        binders(&conjunct.layers).into_iter().zip(self.names.iter().copied()).collect()
    }
}

fn is_scope(layer: &Layer<'_>) -> bool {
    matches!(layer, Layer::Scope { .. })
}

impl<'a> Deriver<'a, '_> {
    pub(super) fn coordination(&mut self, using: Using<'_>, outer: &Collapsed) -> Outcome<Piece> {
        let node = using.instance.node;
        let mut trees = Vec::new();
        self.collect_trees(node, &mut trees)?;
        let Some(first) = trees.first() else {
            return Ok(self.hole(&self.outline.node(node).category, using.instance));
        };
        if let Some(whole) = self.under_one_quantifier(using, &trees, outer.layers)? {
            return Ok(whole);
        }
        let common = trees[1..].iter().map(|other| self.common_layers(first, other)).min();
        let common = &first.layers[..common.unwrap_or(0)];
        let needed = common.iter().rposition(|layer| !matches!(layer, Layer::Around(..)));
        let common = &first.layers[..needed.map_or(0, |last| last + 1).max(outer.layers)];
        let own = &common[outer.layers..];

        let instance = self.instance(first.node);
        let mut collapsed = Collapsed { layers: common.len(), names: outer.names.clone() };
        for number in binders(own) {
            collapsed.names.push(self.add(Head::Local(number), smallvec![], instance));
        }
        let lifted = if outer.layers == 0 { self.lift(node, first.node) } else { Vec::new() };
        let mut whole = self.join(using, &collapsed)?;
        self.lifted.retain(|adjunct| !lifted.contains(adjunct));
        for adjunct in lifted {
            whole = self.node(adjunct, Some(&whole), using.shared_by)?;
        }
        if !common.iter().any(is_scope) && self.has_scope(first.node) {
            self.release(&whole, node);
            whole = self.land(whole, false, instance)?;
        }
        let aliases = &outer.aliases(first);
        let whole = self.wrap(own, whole, Using { instance, aliases, ..using }, node)?;
        self.release(&whole, node);
        Ok(whole)
    }

    /// The shared adjuncts that take scope over a gapped coordination in this reading.
    fn lift(&mut self, node: usize, first: usize) -> Vec<usize> {
        let outline = self.outline;
        let (grammar, joined_at) = (&outline.words.grammar, outline.conjuncts(node)[0].site);
        let name = outline.node(node).lemma.as_deref().and_then(|name| grammar.symbols.get(name));
        // In pre-order, the nodes below the joined one come after it.
        let below = outline.edges[first].iter().rev().filter(|edge| edge.site > joined_at);
        let mut lifted: Vec<usize> = below.map(|edge| edge.child).collect();
        lifted.retain(|&it| {
            outline.sharers[it] == Some(node)
                && grammar.coordination.may_outscope(outline.node(it).tree_id, name)
        });
        if lifted.is_empty() || self.choices.choose(2) == 1 {
            return Vec::new();
        }
        self.lifted.extend(&lifted);
        lifted
    }

    /// The conjuncts that are trees, however deep in other coordinations.
    fn collect_trees(&mut self, node: usize, trees: &mut Vec<Conjunct<'a>>) -> Outcome<()> {
        for edge in self.outline.conjuncts(node) {
            match self.cut_open(edge.child, edge.site)? {
                Some(tree) => trees.push(tree),
                None => self.nested(|this| this.collect_trees(edge.child, trees))?,
            }
        }
        Ok(())
    }

    fn has_scope(&self, node: usize) -> bool {
        let mut found = false;
        if let Some((_, target)) = self.outline.tree(node) {
            target.parts[0].walk(&mut |op| found |= *op == Op::Scope { optional: false });
        }
        found
    }

    /// The conjuncts without their collapsed layers, joined by the conjunction's meaning.
    fn join(&mut self, using: Using<'_>, collapsed: &Collapsed) -> Outcome<Piece> {
        let (outline, node) = (self.outline, using.instance.node);
        using.foot.inspect(|foot| self.hold(foot, node));
        let (edges, mut pieces) = (outline.conjuncts(node), Vec::new());
        let only = self.paired.0.contains(&node).then_some(self.paired.1);
        let is_kept = |(index, edge): &(usize, &&Edge)| {
            only.is_none_or(|only| only == *index) && !outline.dropped.contains(&edge.child)
        };
        for (_, edge) in edges.iter().enumerate().filter(is_kept) {
            let own = Using { instance: self.instance(edge.child), ..using };
            let piece = match self.cut_open(edge.child, edge.site)? {
                Some(conjunct) => self.conjunct(&conjunct, own, collapsed)?,
                None => self.nested(|this| this.coordination(own, collapsed))?,
            };
            if let Some(previous) = pieces.last() {
                self.keep_in_order(previous, &piece)?;
            }
            pieces.push(piece);
        }
        if pieces.is_empty() || (edges.len() == 1 && outline.dropped.is_empty()) {
            pieces.push(self.hole(&outline.node(node).category, using.instance));
        }
        if collapsed.layers == 0 && using.foot.is_none() && self.distributes(node, &pieces) {
            return self.distribute(using, pieces);
        }
        self.joined(using, pieces)
    }

    pub(super) fn joined(&mut self, using: Using<'_>, pieces: Vec<Piece>) -> Outcome<Piece> {
        let (outline, node) = (self.outline, using.instance.node);
        let mut args: SmallVec<_> = pieces.iter().map(|piece| piece.expr).collect();
        args.push(self.copy(outline.words.conjunction(outline.node(node)), using)?.expr);
        let mut rising: Vec<usize> = pieces.into_iter().flat_map(|piece| piece.rising).collect();
        rising.sort_unstable();
        rising.dedup();
        Ok(Piece { expr: self.add(Head::Conjoin, args, using.instance), rising })
    }

    /// Where a place for scope is collapsed, what the conjunct has alone still lands inside it.
    fn conjunct(
        &mut self,
        conjunct: &Conjunct<'a>,
        using: Using<'_>,
        collapsed: &Collapsed,
    ) -> Outcome<Piece> {
        let (common, own) = conjunct.layers.split_at(collapsed.layers);
        let using = Using { aliases: &collapsed.aliases(conjunct), ..using };
        let core = self.copy(conjunct.core, using)?;
        let mut piece = self.wrap(own, core, using, conjunct.node)?;
        if common.iter().any(is_scope) {
            piece = self.land(piece, false, using.instance)?;
        }
        self.add_other_parts(piece, using)
    }

    /// Puts layers around a piece, which is the meaning of `node`.
    fn wrap(
        &mut self,
        layers: &[Layer<'a>],
        mut piece: Piece,
        using: Using<'_>,
        node: usize,
    ) -> Outcome<Piece> {
        for &layer in layers.iter().rev() {
            piece = match layer {
                Layer::Adjunct(adjunct) => {
                    let higher = self.outline.sharers[adjunct].filter(|&sharer| sharer != node);
                    self.node(adjunct, Some(&piece), using.shared_by.or(higher))?
                }
                Layer::Awaited(category) => self.await_adjunct(category, piece, using.instance),
                Layer::Scope { optional } => {
                    self.release(&piece, node);
                    self.land(piece, optional, using.instance)?
                }
                Layer::Around(term, inner) => {
                    let mut args = SmallVec::new();
                    for (at, argument) in term.args.iter().enumerate() {
                        if at == inner {
                            args.push(piece.expr);
                        } else {
                            let mut other = self.copy(argument, using)?;
                            args.push(other.expr);
                            piece.rising.append(&mut other.rising);
                        }
                    }
                    Piece { expr: self.add(Head::Written(&term.op), args, using.instance), ..piece }
                }
            };
        }
        Ok(piece)
    }
}
