//! The derived tree while it is built.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Context;
use crate::derivation::{Derived, DerivedKind};
use crate::grammar::Symbol;
use crate::ids::{Arena, deeper, id_type};

id_type!(SketchId);

pub(super) type Children = SmallVec<[SketchId; 3]>;

#[derive(Clone)]
pub(super) enum SketchNode {
    Phrase(Symbol, Children),
    /// Its children stand in its place: a level that the grammar lacks, or a leaf that was filled.
    Group(Symbol, Children),
    Token(u32),
    Empty(Symbol),
    /// What it stands for is spelled out at the other node.
    Gap(Symbol, Option<SketchId>),
    /// A gap for a word that has no phrase of its own.
    SharedToken(u32, SketchId),
    Open(Symbol),
}

pub(super) struct Sketch {
    pub nodes: Arena<SketchId, SketchNode>,
}

impl Sketch {
    pub fn add(&mut self, node: SketchNode) -> SketchId {
        self.nodes.push(node)
    }

    /// Puts a subtree in the place of a leaf.
    pub fn fill(&mut self, leaf: SketchId, subtree: SketchId) {
        if let SketchNode::Gap(label, _) | SketchNode::Open(label) = self.nodes[leaf] {
            self.nodes[leaf] = SketchNode::Group(label, [subtree].into_iter().collect());
        }
    }

    /// Makes a leaf stand for what another node holds.
    pub fn share(&mut self, leaf: SketchId, holder: SketchId) {
        if let SketchNode::Gap(label, _) | SketchNode::Open(label) = self.nodes[leaf] {
            self.nodes[leaf] = SketchNode::Gap(label, Some(holder));
        }
    }

    /// Shows a level that the grammar lacks as a phrase, as a conjunct must be.
    pub fn bracket(&mut self, id: SketchId) {
        if let SketchNode::Group(label, children) = &mut self.nodes[id] {
            self.nodes[id] = SketchNode::Phrase(*label, std::mem::take(children));
        }
    }

    /// Puts a token before the first later one in a subtree, as high as it can. Says if there was one.
    pub fn insert_token(&mut self, mut root: SketchId, token: u32) -> bool {
        while let SketchNode::Phrase(_, children) | SketchNode::Group(_, children) =
            &self.nodes[root]
        {
            let Some(at) =
                children.iter().position(|&child| self.has_token(child, &|other| other > token))
            else {
                break;
            };
            if self.has_token(children[at], &|other| other < token) {
                root = children[at];
                continue;
            }
            let leaf = self.add(SketchNode::Token(token));
            if let SketchNode::Phrase(_, children) | SketchNode::Group(_, children) =
                &mut self.nodes[root]
            {
                children.insert(at, leaf);
            }
            return true;
        }
        false
    }

    fn has_token(&self, root: SketchId, fits: &dyn Fn(u32) -> bool) -> bool {
        match &self.nodes[root] {
            SketchNode::Phrase(_, children) | SketchNode::Group(_, children) => {
                children.iter().any(|&child| deeper(|| self.has_token(child, fits)))
            }
            node => matches!(*node, SketchNode::Token(token) if fits(token)),
        }
    }

    pub fn flatten(&self, context: Context<'_>, root: SketchId) -> Derived {
        let text = |symbol| context.tables.text(symbol);
        let mut nodes = Vec::with_capacity(self.nodes.len());
        let mut labels = String::with_capacity(4 * self.nodes.len());
        let (mut places, mut gaps) = (FxHashMap::default(), Vec::new());
        let shares =
            self.nodes.ids_from(0).any(|id| matches!(self.nodes[id], SketchNode::Gap(_, Some(_))));
        let mut todo: SmallVec<[_; 32]> = smallvec![(root, 0)];
        while let Some((id, depth)) = todo.pop() {
            if shares {
                places.insert(id, nodes.len());
            }
            let (kind, label) = match &self.nodes[id] {
                SketchNode::Group(_, children) => {
                    todo.extend(children.iter().rev().map(|&child| (child, depth)));
                    continue;
                }
                SketchNode::Phrase(label, children) => {
                    todo.extend(children.iter().rev().map(|&child| (child, depth + 1)));
                    (DerivedKind::Phrase, text(*label))
                }
                &SketchNode::Token(token) => {
                    (DerivedKind::Token(token as usize), context.tokens[token as usize].as_str())
                }
                &SketchNode::Empty(label) => (DerivedKind::Empty, text(label)),
                &SketchNode::Open(label) => (DerivedKind::Open, text(label)),
                &SketchNode::SharedToken(token, holder) => {
                    gaps.push((nodes.len(), holder));
                    (DerivedKind::Gap, context.tokens[token as usize].as_str())
                }
                &SketchNode::Gap(label, holder) => {
                    gaps.extend(holder.map(|holder| (nodes.len(), holder)));
                    (DerivedKind::Gap, text(label))
                }
            };
            nodes.push((depth, kind, labels.len()..labels.len() + label.len()));
            labels.push_str(label);
        }
        let shared = gaps
            .into_iter()
            .filter_map(|(gap, holder)| Some((gap, *places.get(&holder)?)))
            .collect();
        Derived { nodes, labels, shared }
    }
}
