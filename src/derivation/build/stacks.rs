//! Adjunction: a node's stack of auxiliary trees.

use smallvec::smallvec;

use super::gapping::Position;
use super::sketch::{SketchId, SketchNode};
use super::{Builder, Built, Loose, Member, Owed, Site, Sites};
use crate::derivation::syntax::{Attached, Fill, Phrase};
use crate::derivation::{Operation, SiteKind};
use crate::grammar::NodeId;
use crate::tables::{ClassId, Hosts};

impl Builder<'_> {
    /// Adjoins a phrase's stack at its sites, and around its derived tree. `own` is where a
    /// phrase of a head path began, and its members.
    pub(super) fn stack(
        &mut self,
        sites: &[Site],
        phrase: &Phrase,
        own: Option<(Position, &[Member])>,
        sketch: &mut SketchId,
        loose: &mut Loose,
    ) -> Hosts<Sites> {
        let mut hosts = Hosts::default();
        let heard = phrase
            .stack
            .iter()
            .rposition(|entry| !matches!(entry.0.fill, Fill::Unheard(_)))
            .map_or(0, |last| last + 1);
        let is_covered =
            self.covered.is_some_and(|id| std::ptr::eq(&self.syntax.phrases[id], phrase));
        let heard = if is_covered { phrase.stack.len() } else { heard };
        for (index, &(attached, chosen)) in phrase.stack[..heard].iter().enumerate() {
            let start = self.position();
            let tree = match attached.fill {
                Fill::Parked => {
                    let category = self.tree_node(sites[0]).label;
                    *sketch = self.sketch.add(SketchNode::Group(category, smallvec![*sketch]));
                    loose.owed.push(Owed {
                        sites: sites.into(),
                        leaves: smallvec![*sketch],
                        adjoins: true,
                    });
                    continue;
                }
                Fill::Unheard(plan) => Some(self.predicted(
                    plan,
                    self.context.tables.plans[plan].levels.len() - 1,
                    false,
                )),
                _ => attached.phrase().and_then(|id| self.phrase(id)),
            };
            let Some(mut tree) = tree else { continue };
            loose.owed.append(&mut tree.loose.owed);
            let host = hosts.push(
                &self.context.tables.stacking,
                self.class(tree.members[0].node),
                chosen,
                tree.roots(),
            );
            let (host, inner) =
                (host.as_deref().unwrap_or(sites), std::mem::replace(sketch, tree.sketch));
            self.adjoin(host, &tree);
            tree.loose.foot.inspect(|&foot| self.sketch.fill(foot, inner));
            if let Some((begin, members)) = own.filter(|_| phrase.replaced == Some(index)) {
                self.note_host_slot(members, begin..start, &tree, inner);
            }
            if attached.is_slot {
                self.note_modifier_slot(host, start, &tree, inner);
            }
        }
        if heard < phrase.stack.len() {
            self.open(sites, SiteKind::Adjunction);
        }
        hosts
    }

    /// Adjoins a modifier that conjuncts left for later. It is spelled out in the last of them.
    pub(super) fn share_modifier(&mut self, owed: &Owed, attached: Option<Attached>) {
        let Some(tree) = attached.and_then(Attached::phrase).and_then(|id| self.tree(id)) else {
            return self.open(&owed.sites, SiteKind::Adjunction);
        };
        self.adjoin(&owed.sites, &tree);
        let words = match self.sketch.nodes[tree.sketch].clone() {
            SketchNode::Phrase(_, children) if children.first().copied() == tree.loose.foot => {
                children[1..].to_vec()
            }
            _ => Vec::new(),
        };
        for (index, &leaf) in owed.leaves.iter().enumerate() {
            let SketchNode::Group(category, mut children) = self.sketch.nodes[leaf].clone() else {
                continue;
            };
            self.sketch.nodes[leaf] = if index + 1 == owed.leaves.len() {
                tree.loose.foot.inspect(|&foot| self.sketch.fill(foot, children[0]));
                SketchNode::Group(category, smallvec![tree.sketch])
            } else {
                children.extend(words.iter().map(|&word| self.gap(word)));
                SketchNode::Phrase(category, children)
            };
        }
    }

    /// A grounded tree has its clause at the foot. In the graph it adjoins to that clause like any other.
    pub(super) fn adjoin_grounded(&mut self, node: usize, clause: &Built) {
        let host = clause.hosts.clone().push(&self.context.tables.stacking, None, 0, Sites::new());
        self.draft.attach(&host.unwrap_or_else(|| clause.roots()), node, Operation::Adjoin);
    }

    /// Where only the first conjunct embeds the clause, the others have no edge from it.
    pub(super) fn adjoin(&mut self, sites: &[Site], tree: &Built) {
        let mut adjoining: Vec<usize> = tree
            .members
            .iter()
            .map(|member| member.node)
            .filter(|&node| self.class(node).is_some())
            .collect();
        if adjoining.len() == tree.members.len() {
            adjoining = vec![tree.top];
        }
        adjoining.into_iter().for_each(|child| self.draft.attach(sites, child, Operation::Adjoin));
    }

    pub(super) fn class(&self, node: usize) -> Option<ClassId> {
        self.context
            .tables
            .stacking
            .class_of(self.plan(node).tree)
            .filter(|_| !self.plan(node).grounded)
    }
}

impl Built {
    pub(super) fn roots(&self) -> Sites {
        self.members.iter().map(|member| Site { node: member.node, at: NodeId::ROOT }).collect()
    }
}
