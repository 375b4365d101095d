//! A coordination: its conjunction node, its conjuncts, and what they share on the right.

use super::draft::{DraftWord, Origin};
use super::sketch::{Children, SketchNode};
use super::{Builder, Built, Loose, Owed, Site};
use crate::derivation::syntax::{Attached, Conjunct, Coordination};
use crate::derivation::{Operation, SiteKind};

impl Builder<'_> {
    /// Joins the conjuncts, and fills the parts that they left for later with `shared`.
    pub(super) fn coordination(
        &mut self,
        join: &Coordination,
        shared: &[Attached],
    ) -> Option<Built> {
        let (leader, mut conjuncts) = self.conjuncts(join)?;
        let first = conjuncts[leader].members[0];
        let plan = self.draft.nodes[first.node].plan;
        if join.short {
            conjuncts.push(self.predicted(plan, first.level, false));
        }
        let category =
            self.context.tables.shapes.supertrees[self.level_of(first).supertree].category;
        let node = self.draft.add_node(Origin::Conjunction(join.conjunction, category), plan);
        self.draft.words.extend(join.tokens.iter().map(|&(_, token)| DraftWord {
            node,
            token,
            fixed: false,
        }));

        let mut children = Children::new();
        let mut tokens = join.tokens.iter().peekable();
        let mut members = conjuncts[leader].members.clone();
        for (index, conjunct) in conjuncts.iter().enumerate() {
            while let Some(&(_, token)) = tokens.next_if(|token| token.0 <= index) {
                children.push(self.sketch.add(SketchNode::Token(token)));
            }
            let at = self.level_of(conjunct.members[0]).node;
            self.draft.attach(&[Site { node, at }], conjunct.top, Operation::Conjoin);
            self.sketch.bracket(conjunct.sketch);
            children.push(conjunct.sketch);
            // A separator between remnants stands inside their conjunct.
            let is_gapped = matches!(join.conjuncts.get(index), Some(Conjunct::Gapped(_)));
            while tokens
                .next_if(|&&(begun, token)| {
                    is_gapped
                        && begun == index + 1
                        && self.sketch.insert_token(conjunct.sketch, token)
                })
                .is_some()
            {}
            members.extend(conjunct.members.iter().copied().filter(|_| index != leader));
        }
        children.extend(tokens.map(|&(_, token)| self.sketch.add(SketchNode::Token(token))));

        let mut loose = self.merge(conjuncts, leader, join.foot_last);
        for (index, owed) in std::mem::take(&mut loose.owed).into_iter().enumerate() {
            self.fill_owed(owed, shared.get(index).copied(), &mut loose);
        }
        let sketch = self.sketch.add(SketchNode::Phrase(category, children));
        Some(Built { members, top: node, sketch, loose, hosts: Default::default() })
    }

    /// The conjuncts in spoken order, and the index of the one whose shape the whole has.
    fn conjuncts(&mut self, join: &Coordination) -> Option<(usize, Vec<Built>)> {
        let leader =
            join.conjuncts.iter().position(|conjunct| matches!(conjunct, Conjunct::Whole(_)))?;
        let Conjunct::Whole(id) = join.conjuncts[leader] else { return None };
        let (start, first_slot) = (self.position(), self.slots.len());
        let whole = self.phrase(id)?;
        let template = self.template(start, first_slot);
        let mut conjuncts = Vec::new();
        for conjunct in &join.conjuncts {
            let first_open = self.draft.open.len();
            match *conjunct {
                Conjunct::Whole(other) if other == id => continue,
                Conjunct::Gapped(ref remnants) => {
                    let (added, own) =
                        remnants.split_at(usize::from(join.adds_modifier).min(remnants.len()));
                    let mut copy = self.gapped(&whole, &template, own);
                    added.iter().for_each(|&modifier| self.add_modifier(&mut copy, modifier));
                    conjuncts.push(copy);
                    continue;
                }
                Conjunct::Headless(other) if !template.is_empty() => {
                    conjuncts.push(self.gapped(
                        &whole,
                        &template,
                        &self.syntax.headless_remnants(other),
                    ));
                }
                Conjunct::Whole(other) | Conjunct::Headless(other) => {
                    conjuncts.push(self.phrase(other)?)
                }
            }
            // A conjunct that is still being heard will end by sharing what the first left open.
            let open = self.draft.open[first_open..].iter_mut().rev();
            open.filter(|site| site.kind == SiteKind::Substitution)
                .take(whole.loose.owed.len())
                .for_each(|site| site.shared = true);
        }
        conjuncts.insert(leader, whole);
        Some((leader, conjuncts))
    }

    /// What the conjuncts have left loose, as one. Of their feet, the outermost holds the material.
    fn merge(&mut self, conjuncts: Vec<Built>, leader: usize, foot_last: bool) -> Loose {
        let feet: Vec<_> = conjuncts.iter().filter_map(|conjunct| conjunct.loose.foot).collect();
        let foot = if foot_last { feet.last() } else { feet.first() }.copied();
        for (&other, holder) in
            feet.iter().filter(|&&other| Some(other) != foot).zip(foot.into_iter().cycle())
        {
            self.sketch.share(other, holder);
        }
        let mut owed: Vec<Owed> = Vec::new();
        for conjunct in conjuncts.into_iter().skip(leader) {
            for (index, part) in conjunct.loose.owed.into_iter().enumerate() {
                match owed.get_mut(index) {
                    Some(known) => {
                        known.sites.extend(part.sites);
                        known.leaves.extend(part.leaves);
                    }
                    None => owed.push(part),
                }
            }
        }
        Loose { owed, foot }
    }
}
