//! Phrases within an elementary tree: its head path, and the parts that hang off it.

use smallvec::{SmallVec, smallvec};

use super::draft::{DraftOpen, DraftWord, Origin};
use super::sketch::{Children, SketchId, SketchNode};
use super::{Builder, Built, Loose, Member, Owed, Site, Sites};
use crate::derivation::syntax::{Attached, Core, Fill, PhraseId};
use crate::derivation::{Operation, SiteKind};
use crate::grammar::{NodeId, NodeKind, TreeNode};
use crate::ids::deeper;
use crate::tables::{Plan, PlanId, PlanLevel};

impl<'a> Builder<'a> {
    /// A whole elementary tree, or a coordination of such, with all that is attached.
    pub(super) fn tree(&mut self, id: PhraseId) -> Option<Built> {
        let mut built = self.phrase(id)?;
        for owed in std::mem::take(&mut built.loose.owed) {
            self.fill_owed(owed, None, &mut Loose::default());
        }
        Some(built)
    }

    pub(super) fn phrase(&mut self, id: PhraseId) -> Option<Built> {
        let (phrase, start) = (&self.syntax.phrases[id], self.position());
        let mut built = deeper(|| match phrase.core {
            Core::Anchor(anchor) => {
                let node = self.draft.add_node(Origin::Heard(anchor), anchor.plan);
                let head = self.plan(node).head.map(|at| Site { node, at });
                let fixed = head.is_some_and(|head| self.tree_node(head).kind == NodeKind::Word);
                self.draft.words.extend((anchor.start..anchor.end).map(|token| DraftWord {
                    node,
                    token,
                    fixed,
                }));
                if let Some(head) = head.filter(|_| anchor.unfinished) {
                    self.open(&[head], SiteKind::Word);
                }
                let tokens = (anchor.start..anchor.end)
                    .map(|token| self.sketch.add(SketchNode::Token(token)))
                    .collect();
                Some(self.level(
                    smallvec![Member { node, level: 0 }],
                    node,
                    None,
                    tokens,
                    Loose::default(),
                    &phrase.children,
                ))
            }
            Core::Guess { plan, level, sole } => Some(self.predicted(plan, level, sole)),
            Core::Level { left, head } => {
                let Built { mut members, top, sketch, loose, .. } = self.phrase(head)?;
                members.iter_mut().for_each(|member| member.level += 1);
                members.retain(|member| member.level < self.plan(member.node).levels.len());
                (!members.is_empty()).then(|| {
                    self.level(members, top, left, smallvec![sketch], loose, &phrase.children)
                })
            }
            Core::Joined(ref coordination) => self.coordination(coordination, &phrase.children),
            Core::Side => None,
        })?;
        let sites = self.sites_of(&built.members);
        built.hosts = self.stack(
            &sites,
            phrase,
            Some((start, &built.members)),
            &mut built.sketch,
            &mut built.loose,
        );
        Some(built)
    }

    /// A tree of which nothing has been heard up to some level.
    pub(super) fn predicted(&mut self, plan: PlanId, level: usize, sole: bool) -> Built {
        let node = self.draft.add_node(Origin::Predicted { sole }, plan);
        let mut below = Children::new();
        if let Some(head) = self.plan(node).head.map(|at| Site { node, at }) {
            self.draft.open.push(DraftOpen { site: head, kind: SiteKind::Word, shared: false });
            below.push(self.sketch.add(SketchNode::Open(self.tree_node(head).label)));
        }
        let mut built = self.level(
            smallvec![Member { node, level: 0 }],
            node,
            None,
            below,
            Loose::default(),
            &[],
        );
        for level in 1..=level {
            built = self.level(
                smallvec![Member { node, level }],
                node,
                None,
                smallvec![built.sketch],
                built.loose,
                &[],
            );
        }
        built
    }

    /// One level of the members' head paths, around what lies `below`.
    fn level(
        &mut self,
        members: SmallVec<[Member; 2]>,
        top: usize,
        left: Option<Attached>,
        below: Children,
        mut loose: Loose,
        rights: &[Attached],
    ) -> Built {
        let levels: SmallVec<[(usize, &PlanLevel); 2]> =
            members.iter().map(|&member| (member.node, self.level_of(member))).collect();
        let before: SmallVec<[_; 2]> =
            levels.iter().map(|(node, level)| (*node, level.before.as_slice())).collect();
        let after: SmallVec<[_; 2]> =
            levels.iter().map(|(node, level)| (*node, level.after.as_slice())).collect();
        let mut children = self.row(&before, left.as_slice(), &mut loose);
        children.extend(below);
        children.extend(self.row(&after, rights, &mut loose));
        let supertree = self.context.tables.shapes.supertrees[levels[0].1.supertree];
        let shape = if supertree.added { SketchNode::Group } else { SketchNode::Phrase };
        let sketch = self.sketch.add(shape(supertree.category, children));
        Built { members, top, sketch, loose, hosts: Default::default() }
    }

    /// Fills a run of sibling nodes, given for each member. The solid ones correspond by order.
    fn row(
        &mut self,
        rows: &[(usize, &[NodeId])],
        fills: &[Attached],
        loose: &mut Loose,
    ) -> Children {
        let (leader, nodes) = rows[0];
        let mut children = Children::new();
        let mut index = 0;
        for &at in nodes {
            let first = Site { node: leader, at };
            if self.is_hollow(first) {
                children.extend(self.unheard(&[first], false, loose));
                continue;
            }
            let others = rows[1..].iter().filter_map(|&(node, nodes)| {
                let mut solid =
                    nodes.iter().map(|&at| Site { node, at }).filter(|&site| !self.is_hollow(site));
                solid
                    .nth(index)
                    .filter(|&site| self.tree_node(site).label == self.tree_node(first).label)
            });
            let sites: Sites = std::iter::once(first).chain(others).collect();
            children.extend(self.part(&sites, fills.get(index).copied(), loose));
            index += 1;
        }
        children
    }

    /// Fills a part with what was heard of it.
    pub(super) fn part(
        &mut self,
        sites: &[Site],
        attached: Option<Attached>,
        loose: &mut Loose,
    ) -> Option<SketchId> {
        let Some(attached) = attached else { return self.unheard(sites, sites.len() > 1, loose) };
        let (node, start) = (self.tree_node(sites[0]), self.position());
        let sketch = match attached.fill {
            Fill::Word(token) => {
                let fixed = node.kind == NodeKind::Word;
                self.draft.words.extend(sites.iter().map(|site| DraftWord {
                    node: site.node,
                    token,
                    fixed,
                }));
                self.sketch.add(SketchNode::Token(token))
            }
            Fill::Foot => *loose.foot.insert(self.sketch.add(SketchNode::Open(node.label))),
            Fill::Unheard(_) => return None,
            Fill::Unfilled => return self.unheard(sites, sites.len() > 1, loose),
            Fill::Parked => {
                let leaf = self.sketch.add(SketchNode::Gap(node.label, None));
                loose.owed.push(Owed {
                    sites: sites.into(),
                    leaves: smallvec![leaf],
                    adjoins: false,
                });
                leaf
            }
            Fill::Phrase(id) if matches!(node.kind, NodeKind::Substitution | NodeKind::Foot) => {
                self.substitute(sites, id, loose)?
            }
            Fill::Phrase(id) => deeper(|| self.side_phrase(sites, id, loose)),
        };
        if attached.is_slot {
            self.note_part_slot(sites, start, sketch);
        }
        Some(sketch)
    }

    /// Fills a part that conjuncts left for later. It is spelled out in the last of them.
    pub(super) fn fill_owed(&mut self, owed: Owed, attached: Option<Attached>, loose: &mut Loose) {
        let sketch = match attached {
            Some(Attached { fill: Fill::Parked, .. }) => return loose.owed.push(owed),
            _ if owed.adjoins => return self.share_modifier(&owed, attached),
            Some(_) => self.part(&owed.sites, attached, loose),
            None => self.unheard(&owed.sites, true, loose),
        };
        if let (Some(sketch), Some((&last, earlier))) = (sketch, owed.leaves.split_last()) {
            self.sketch.fill(last, sketch);
            earlier.iter().for_each(|&leaf| self.sketch.share(leaf, sketch));
        }
    }

    fn substitute(&mut self, sites: &[Site], id: PhraseId, loose: &mut Loose) -> Option<SketchId> {
        let mut filler = self.phrase(id)?;
        loose.owed.append(&mut filler.loose.owed);
        for &site in sites {
            if self.tree_node(site).kind == NodeKind::Foot {
                self.adjoin_grounded(site.node, &filler);
            } else {
                self.draft.attach(&[site], filler.top, Operation::Substitute);
            }
        }
        Some(filler.sketch)
    }

    fn side_phrase(&mut self, sites: &[Site], id: PhraseId, loose: &mut Loose) -> SketchId {
        let (phrase, node) = (&self.syntax.phrases[id], self.tree_node(sites[0]));
        let children = match phrase.children.first() {
            _ if !self.holds_word(sites[0]) => {
                let rows: SmallVec<[_; 2]> = sites
                    .iter()
                    .map(|&site| (site.node, self.tree_node(site).children.as_slice()))
                    .collect();
                self.row(&rows, &phrase.children, loose)
            }
            Some(&word) => self.part(sites, Some(word), loose).into_iter().collect(),
            None => {
                self.open(sites, SiteKind::Word);
                smallvec![self.sketch.add(SketchNode::Open(node.label))]
            }
        };
        let mut sketch = self.sketch.add(SketchNode::Phrase(node.label, children));
        self.stack(sites, phrase, None, &mut sketch, loose);
        sketch
    }

    /// A part that is hollow or has not been heard. Of a vague tree only the way to the foot shows.
    fn unheard(&mut self, sites: &[Site], shared: bool, loose: &mut Loose) -> Option<SketchId> {
        let (node, first_open, foot) =
            (self.tree_node(sites[0]), self.draft.open.len(), loose.foot);
        let shape = match node.kind {
            NodeKind::Foot if !self.plan(sites[0].node).grounded => {
                return Some(*loose.foot.insert(self.sketch.add(SketchNode::Open(node.label))));
            }
            NodeKind::Empty => SketchNode::Empty(node.label),
            NodeKind::Foot | NodeKind::Substitution => {
                self.open(sites, SiteKind::Substitution);
                SketchNode::Open(node.label)
            }
            _ if node.kind == NodeKind::Word || self.holds_word(sites[0]) => {
                self.open(sites, SiteKind::Word);
                SketchNode::Open(node.label)
            }
            _ => {
                let rows: SmallVec<[_; 2]> = sites
                    .iter()
                    .map(|&site| (site.node, self.tree_node(site).children.as_slice()))
                    .collect();
                SketchNode::Phrase(node.label, self.row(&rows, &[], loose))
            }
        };
        if node.constraint.obligatory && matches!(node.kind, NodeKind::Inner | NodeKind::Anchor) {
            self.open(sites, SiteKind::Adjunction);
        }
        self.draft.open[first_open..].iter_mut().for_each(|open| open.shared |= shared);
        (!self.draft.is_vague(sites[0].node) || loose.foot != foot).then(|| self.sketch.add(shape))
    }

    pub(super) fn open(&mut self, sites: &[Site], kind: SiteKind) {
        for &site in sites {
            if !self.draft.is_vague(site.node) {
                self.draft.open.push(DraftOpen { site, kind, shared: sites.len() > 1 });
            }
        }
    }

    /// The nodes that the members have reached.
    pub(super) fn sites_of(&self, members: &[Member]) -> Sites {
        members
            .iter()
            .map(|&member| Site { node: member.node, at: self.level_of(member).node })
            .collect()
    }

    pub(super) fn level_of(&self, member: Member) -> &'a PlanLevel {
        &self.plan(member.node).levels[member.level]
    }

    pub(super) fn plan(&self, node: usize) -> &'a Plan {
        &self.context.tables.plans[self.draft.nodes[node].plan]
    }

    pub(super) fn tree_node(&self, site: Site) -> &'a TreeNode {
        self.context.tables.tree(self.draft.nodes[site.node].plan).node(site.at)
    }

    pub(super) fn is_hollow(&self, site: Site) -> bool {
        self.plan(site.node).hollow[usize::from(site.at.0)]
    }

    fn holds_word(&self, site: Site) -> bool {
        self.tree_node(site).kind == NodeKind::Anchor
            && !self.plan(site.node).silent.contains(&site.at)
    }
}
