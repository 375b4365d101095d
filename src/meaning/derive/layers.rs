//! The layers of a conjunct's target that stand around the link at which it is joined.

use super::Deriver;
use crate::grammar::{NodeId, Op, TargetTerm};
use crate::meaning::limits::{Bounded, Outcome};

#[derive(Clone, Copy)]
pub(super) enum Layer<'a> {
    Adjunct(usize),
    /// An adjunct of this category that must still come.
    Awaited(&'a str),
    Scope {
        optional: bool,
    },
    /// A term, of which the argument with this index holds the link.
    Around(&'a TargetTerm, usize),
}

/// A conjunct that is one tree, with the first part of its target cut open at the link.
pub(super) struct Conjunct<'a> {
    pub node: usize,
    /// Outermost first.
    pub layers: Vec<Layer<'a>>,
    pub core: &'a TargetTerm,
}

fn binder(term: &TargetTerm) -> Option<u32> {
    match term.op {
        Op::Lambda(number) | Op::Let(number) => Some(number),
        _ => None,
    }
}

/// The numbers of the names that these layers bind.
pub(super) fn binders(layers: &[Layer<'_>]) -> Vec<u32> {
    let bound = |layer: &Layer<'_>| match *layer {
        Layer::Around(term, at) if at + 1 == term.args.len() => binder(term),
        _ => None,
    };
    layers.iter().filter_map(bound).collect()
}

/// The indices of the arguments that lead to a link, last step first.
fn path_to(term: &TargetTerm, link: NodeId) -> Option<Vec<usize>> {
    if term.op == Op::Adjoin(link) {
        return Some(vec![0]);
    }
    term.args.iter().enumerate().find_map(|(at, argument)| {
        let mut path = path_to(argument, link)?;
        path.push(at);
        Some(path)
    })
}

impl<'a> Deriver<'a, '_> {
    /// `None` if the node is a conjunction.
    pub(super) fn cut_open(&mut self, node: usize, site: NodeId) -> Outcome<Option<Conjunct<'a>>> {
        let outline = self.outline;
        let Some((_, target)) = outline.tree(node) else { return Ok(None) };
        let (mut layers, mut core) = (Vec::new(), &target.parts[0]);
        let path = outline.host(node, site).and_then(|link| path_to(core, link));
        for at in path.unwrap_or_default().into_iter().rev() {
            match core.op {
                Op::Adjoin(link) => {
                    layers.extend(outline.awaited_adjunct(node, link).map(Layer::Awaited));
                    layers
                        .extend(outline.adjuncts(node, link).into_iter().rev().map(Layer::Adjunct));
                }
                Op::Scope { optional } => layers.push(Layer::Scope { optional }),
                _ => layers.push(Layer::Around(core, at)),
            }
            core = &core.args[at];
        }
        self.spend(1 + layers.len())?;
        Ok(Some(Conjunct { node, layers, core }))
    }

    /// How many outer layers of two conjuncts are the same, and hold nothing of either alone.
    pub(super) fn common_layers(&self, one: &Conjunct<'a>, other: &Conjunct<'a>) -> usize {
        let (nodes, names) = ((one.node, other.node), &mut Vec::new());
        let same = |pair: &(&Layer<'a>, &Layer<'a>)| match (*pair.0, *pair.1) {
            (Layer::Adjunct(a), Layer::Adjunct(b)) => a == b,
            (Layer::Awaited(a), Layer::Awaited(b)) => a == b,
            (Layer::Scope { optional: a }, Layer::Scope { optional: b }) => a == b,
            (Layer::Around(a, at), Layer::Around(b, other)) => {
                at == other && self.same((a, b), Some(at), nodes, names)
            }
            _ => false,
        };
        one.layers.iter().zip(&other.layers).take_while(same).count()
    }

    /// Compares two terms, but for one argument. `names` pairs the names that they bind.
    fn same(
        &self,
        (a, b): (&TargetTerm, &TargetTerm),
        but: Option<usize>,
        nodes: (usize, usize),
        names: &mut Vec<(u32, u32)>,
    ) -> bool {
        let outline = self.outline;
        let heads = match (&a.op, &b.op) {
            (&Op::Lambda(x), &Op::Lambda(y)) | (&Op::Let(x), &Op::Let(y)) => {
                names.push((x, y));
                true
            }
            (&Op::Local(x), &Op::Local(y)) => names.contains(&(x, y)),
            (&Op::Site(x), &Op::Site(y)) => {
                outline.filler(nodes.0, x) == outline.filler(nodes.1, y)
            }
            (&Op::Adjoin(x), &Op::Adjoin(y)) => {
                outline.adjuncts(nodes.0, x) == outline.adjuncts(nodes.1, y)
            }
            (Op::Foot, Op::Foot) => outline.feet[nodes.0] == outline.feet[nodes.1],
            (Op::Variable(_) | Op::Word | Op::Lemma | Op::Token | Op::Features, _) => false,
            (x, y) => x == y,
        };
        heads
            && a.args.len() == b.args.len()
            && (a.args.iter().zip(&b.args).enumerate())
                .all(|(at, pair)| Some(at) == but || self.same(pair, None, nodes, names))
    }
}
