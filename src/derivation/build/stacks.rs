//! Where the graph attaches each tree of a node's stack.

use super::sketch::SketchId;
use super::{Builder, Built, Site, Sites};
use crate::derivation::syntax::Phrase;
use crate::derivation::{Operation, SiteKind};
use crate::grammar::{Adjunction, NodeId, TreeKind};

/// The site, or the root of the stack's tree of this index.
type Host = Option<usize>;

#[derive(Clone)]
struct Layer {
    host: Host,
    kind: TreeKind,
    takes_over: bool,
    roots: Sites,
}

/// The trees that have adjoined at one node.
#[derive(Clone, Default)]
pub(super) struct Stacked {
    site: Sites,
    layers: Vec<Layer>,
    /// In `mixed`, the predicative trees to which a modifier may still attach.
    open: Vec<usize>,
}

impl Stacked {
    /// The host of the next tree. An intersective one has `chosen` among the open hosts.
    pub fn next_host(&self, mode: Adjunction, kind: TreeKind, chosen: u16) -> Host {
        let previous = self.layers.len().checked_sub(1);
        match mode {
            Adjunction::Standard => previous,
            Adjunction::Extended => self.layers.iter().rposition(|layer| layer.takes_over),
            Adjunction::Mixed if kind == TreeKind::Intersective => {
                self.open.iter().take(chosen.into()).next_back().copied()
            }
            Adjunction::Mixed => {
                let beside = self.layers.last()?.host;
                let is_taken = self
                    .layers
                    .iter()
                    .any(|layer| layer.host == beside && layer.kind != TreeKind::Intersective);
                if is_taken { previous } else { beside }
            }
        }
    }

    pub fn sites(&self, host: Host) -> &[Site] {
        host.map_or(&self.site, |layer| &self.layers[layer].roots)
    }
}

impl Builder<'_> {
    /// Adjoins a phrase's stack at its sites, and around its derived tree.
    pub(super) fn stack(&mut self, site: Sites, phrase: &Phrase, sketch: &mut SketchId) -> Stacked {
        let mut stacked = Stacked { site, ..Stacked::default() };
        for &(attached, chosen) in &phrase.stack {
            let start = self.position();
            let Some(tree) = attached.phrase().and_then(|id| self.tree(id)) else { continue };
            let host = self.add_layer(&mut stacked, &tree, chosen);
            let inner = *sketch;
            *sketch = self.adjoin(stacked.sites(host), &tree, inner);
            if let Some(order) = attached.slot {
                self.note_modifier_slot(order, stacked.sites(host), start, &tree, inner);
            }
        }
        if phrase.future {
            self.open(&stacked.site, SiteKind::Adjunction);
        }
        stacked
    }

    /// Attaches an auxiliary tree, and gives the derived tree that has `inner` under the foot.
    pub(super) fn adjoin(&mut self, sites: &[Site], tree: &Built, inner: SketchId) -> SketchId {
        let adjoins = |node: usize| {
            !self.plan(node).grounded
                && self.context.tables.stacking.class_of(self.plan(node).tree).is_some()
        };
        // Where only the first conjunct embeds the clause, the others have nothing to do with it.
        let all_adjoin = tree.members.iter().all(|member| adjoins(member.node));
        let embedding: Vec<usize> = tree
            .members
            .iter()
            .map(|member| member.node)
            .filter(|&node| !all_adjoin && adjoins(node))
            .collect();
        for child in embedding.into_iter().chain(all_adjoin.then_some(tree.top)) {
            self.draft.attach(sites, child, Operation::Adjoin);
        }
        tree.loose.foot.inspect(|&foot| self.sketch.fill(foot, inner));
        tree.sketch
    }

    fn add_layer(&self, stacked: &mut Stacked, tree: &Built, chosen: u16) -> Host {
        let stacking = &self.context.tables.stacking;
        let class = stacking.class_of(self.plan(tree.members[0].node).tree);
        let kind = class.map_or(TreeKind::Predicative, |class| stacking.classes[class].kind);
        let host = stacked.next_host(stacking.mode, kind, chosen);
        match kind {
            TreeKind::Intersective => stacked.open.truncate(chosen.into()),
            TreeKind::Predicative => stacked.open.push(stacked.layers.len()),
            TreeKind::Scopal => {}
        }
        let takes_over = class.is_some_and(|class| stacking.takes_over(class));
        stacked.layers.push(Layer { host, kind, takes_over, roots: tree.roots() });
        host
    }
}

impl Built {
    pub(super) fn roots(&self) -> Sites {
        self.members.iter().map(|member| Site { node: member.node, at: NodeId::ROOT }).collect()
    }
}
