//! Conjuncts that copy a whole one, with remnants in place of some of its fillers and modifiers.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use super::choices::{Choices, count_slots};
use super::grammar::{COMMA, Joins};
use super::lists::{Layout, UNPARALLEL};
use super::parse::{BruteForce, MOST_PHRASES};
use super::phrase::{Hole, Member, Node, Phrase, Place, Remnant, Slot};
use crate::model::{Name, Role};

/// What docs/ranking.md subtracts for a gapped conjunct.
const GAPPED: f64 = 2.0;
const MOST_REMNANTS: u32 = 3;

/// The remnants of one conjunct, each with its first word.
type Remnants<'a> = Vec<(usize, Phrase<'a>)>;

/// A whole conjunct, and the slots that remnants stand for.
struct Template<'a, 'b> {
    whole: &'b Phrase<'a>,
    choices: Choices<'a, 'b>,
    /// A modifier that has no original, and comes before the other remnants.
    added: Option<Slot<'a>>,
}

impl<'a> BruteForce<'a> {
    pub fn gappings(
        &mut self,
        words: &[Name],
        layout: &Layout,
        found: &mut Vec<Phrase<'a>>,
    ) -> Option<()> {
        self.gap(words, layout, 0, found)?;
        if self.grammar.anchor_last
            && layout.conjunction.opener.is_none()
            && layout.bare == 0
            && layout.conjunction.joins != Joins::Stripped
        {
            self.gap(words, layout, layout.conjuncts.len() - 1, found)?;
        }
        Some(())
    }

    /// Adds the coordinations in which only the conjunct of index `leader` is whole.
    fn gap(
        &mut self,
        words: &[Name],
        layout: &Layout,
        leader: usize,
        found: &mut Vec<Phrase<'a>>,
    ) -> Option<()> {
        for whole in self.phrases(&words[layout.conjuncts[leader].clone()])?.iter() {
            let gaps = self.grammar.gapping.contains(&whole.lead().category())
                && whole.todo.is_empty()
                && !whole.is_grounded
                && whole.open_modifier().is_none()
                && (whole.open.is_empty()
                    || (leader == 0 && layout.conjunction.joins != Joins::Stripped))
                && whole.foot != Some(true)
                && (whole.foot.is_none() || layout.conjunction.opener.is_none())
                && self.may_join(whole.lead(), layout);
            let templates = if gaps { templates(whole, layout) } else { Vec::new() };
            for template in templates {
                let choices = &template.choices;
                if choices.is_lowest(&self.grammar.gapping)
                    && (leader == 0 || (whole.foot.is_none() && choices.precede_anchor()))
                    && choices.is_well_formed()
                    && !(self.grammar.remnant_last
                        && layout.conjunction.joins != Joins::Stripped
                        && choices.has_trailing_site())
                {
                    found.extend(self.fill(words, layout, leader, &template)?);
                    (found.len() < MOST_PHRASES).then_some(())?;
                }
            }
        }
        Some(())
    }

    fn fill(
        &mut self,
        words: &[Name],
        layout: &Layout,
        leader: usize,
        template: &Template<'a, '_>,
    ) -> Option<Vec<Phrase<'a>>> {
        let (slots, commas) = (template.slots(), self.grammar.commas && leader == 0);
        let mut choices = Vec::new();
        for (index, range) in layout.conjuncts.iter().enumerate() {
            choices.push(match index == leader {
                true => vec![Vec::new()],
                false => self.remnants(words, range.clone(), &slots, commas)?,
            });
        }
        match choices.iter().map(Vec::len).product::<usize>() {
            0 => return Some(Vec::new()),
            MOST_PHRASES.. => return None,
            _ => {}
        }
        let mut start = layout.begin(template.whole, leader);
        start.todo = std::mem::take(&mut start.open);
        start.score -= template.choices.askew() as f64 * UNPARALLEL;
        let uses = [
            ("gapping", true),
            ("stripping", layout.conjunction.joins == Joins::Stripped),
            ("added modifier", template.added.is_some()),
            ("gapping after an opener", layout.conjunction.opener.is_some()),
            ("gapping with raising", !template.whole.open.is_empty()),
            ("gapped auxiliary", slots.iter().any(|it| matches!(it.remnant, Remnant::Host(..)))),
            ("gapping through a tree that embeds", template.choices.enters(false)),
            ("gapping through a tree that wraps", template.choices.enters(true)),
            ("anchor-last", leader > 0),
            ("gapped list", layout.conjuncts.len() > 2),
            (
                "modifier remnant",
                slots.iter().any(|it| matches!(it.remnant, Remnant::Modifier(..))),
            ),
        ];
        start.uses.extend(uses.iter().filter(|it| it.1).map(|it| it.0));
        let mut found = vec![start];
        for (choices, range) in choices.iter().zip(&layout.conjuncts) {
            let add = |mut list: Phrase<'a>, remnants: &Remnants<'a>| {
                match remnants.is_empty() {
                    true => list.add_conjunct(template.whole.top, template.whole.lead()),
                    false => self.add_copy(&mut list, template, remnants, range.clone()),
                }
                list
            };
            let longer =
                found.iter().flat_map(|list| choices.iter().map(|it| add(list.clone(), it)));
            found = longer.collect();
        }
        Some(found)
    }

    /// Each way to read some words as remnants for these slots, perhaps with `commas` between.
    fn remnants(
        &mut self,
        words: &[Name],
        range: Range<usize>,
        slots: &[&Slot<'a>],
        commas: bool,
    ) -> Option<Vec<Remnants<'a>>> {
        let Some((slot, others)) = slots.split_first() else {
            return Some(if range.is_empty() { vec![Vec::new()] } else { Vec::new() });
        };
        let mut found = Vec::new();
        for end in range.start + 1..=range.end {
            let phrases = self.phrases(&words[range.start..end])?;
            let fitting: Vec<_> = phrases.iter().filter(|it| self.fits(it, slot.remnant)).collect();
            let has_comma = commas && !others.is_empty() && end < range.end && words[end] == COMMA;
            if fitting.is_empty() {
                continue;
            }
            let next = end + usize::from(has_comma);
            for rest in self.remnants(words, next..range.end, others, commas)? {
                let with =
                    |&it: &&Phrase<'a>| [vec![(range.start, it.clone())], rest.clone()].concat();
                found.extend(fitting.iter().map(with));
            }
            (found.len() < MOST_PHRASES).then_some(())?;
        }
        Some(found)
    }

    fn fits(&self, phrase: &Phrase, remnant: Remnant) -> bool {
        phrase.open.is_empty()
            && match remnant {
                Remnant::Filler(leaf) => phrase.fills(leaf),
                Remnant::Modifier(category, before) => {
                    phrase.is_whole_tree()
                        && phrase.lead().tree.role == Some(Role::Intersective)
                        && (phrase.lead().category(), phrase.foot) == (category, Some(before))
                }
                Remnant::Host(node, shared, _) => {
                    phrase.todo.is_empty()
                        && phrase.foot.is_none()
                        && !phrase.is_grounded
                        && phrase.lead().is_like(&node)
                        && self.places(phrase, shared, true).is_some()
                }
            }
    }
}

/// A conjunction that strips takes one remnant, and any other takes several.
fn templates<'a, 'b>(whole: &'b Phrase<'a>, layout: &Layout) -> Vec<Template<'a, 'b>> {
    let counts =
        if layout.conjunction.joins == Joins::Stripped { 1..=1 } else { 2..=MOST_REMNANTS };
    let template = |mut subset: u32| Template {
        whole,
        choices: Choices::new(&whole.steps, &mut subset),
        added: None,
    };
    let subsets =
        (0..1u32 << count_slots(&whole.steps)).filter(|it| counts.contains(&it.count_ones()));
    let mut all: Vec<Template> = subsets.clone().map(template).collect();
    let lead = whole.lead();
    if layout.conjunction.joins == Joins::Stripped && whole.stack.is_empty() && lead.is_adjoinable()
    {
        let places = whole.members.iter().map(|member| member.place("adjoin", None)).collect();
        let remnant = Remnant::Modifier(lead.category(), true);
        let added = Some(Slot { remnant, places, edges: 0..0, roots: Vec::new() });
        all.extend(subsets.map(|it| Template { added: added.clone(), ..template(it) }));
    }
    all
}

impl<'a> Template<'a, '_> {
    /// In spoken order.
    fn slots(&self) -> Vec<&Slot<'a>> {
        self.added.iter().chain(self.choices.slots()).collect()
    }
}

impl<'a> BruteForce<'a> {
    /// Adds a gapped conjunct. Every node above a slot is copied, and the copies share the rest.
    fn add_copy(
        &self,
        list: &mut Phrase<'a>,
        template: &Template<'a, '_>,
        remnants: &Remnants<'a>,
        range: Range<usize>,
    ) {
        let (whole, slots) = (template.whole, template.slots());
        list.score -= GAPPED;
        let is_comma = |token: &usize| {
            !remnants.iter().any(|(start, it)| (*start..start + it.width).contains(token))
        };
        let commas: Vec<usize> = range.filter(is_comma).collect();
        list.uses.extend(commas.first().map(|_| "comma between remnants"));
        list.nodes[list.top].tokens.extend(commas);
        list.nodes[list.top].tokens.sort_unstable();

        // What takes the place of each node as a parent.
        let mut stand_ins = BTreeMap::<usize, Vec<usize>>::new();
        let (mut tops, mut host) = (Vec::new(), None);
        for (slot, (start, remnant)) in slots.iter().zip(remnants) {
            let moved = list.absorb(remnant, *start);
            tops.push(moved + remnant.top);
            if let Remnant::Host(_, tree, shared) = slot.remnant {
                let places = self.places(remnant, tree, true).into_iter().flatten();
                host = Some((
                    remnant,
                    moved,
                    shared,
                    Vec::from_iter(places.map(|(node, how)| (node + moved, how))),
                ));
            }
            stand_ins.extend(slot.roots.iter().map(|&root| (root, remnant.roots(moved))));
        }
        let is_kept = |index: usize| slots.iter().all(|slot| !slot.edges.contains(&index));
        let mut above: Vec<usize> = slots.iter().flat_map(|it| &it.places).map(|it| it.0).collect();
        while let Some(node) = above.pop() {
            if let Entry::Vacant(stand_in) = stand_ins.entry(node) {
                stand_in.insert(vec![list.nodes.len()]);
                list.nodes.push(Node { gapped: true, ..list.nodes[node].clone() });
                // The tree above a replaced node adjoins to the remnant instead.
                let is_moved = host.as_ref().is_some_and(|(.., shared, _)| *shared == node);
                let edges = whole.edges.iter().enumerate().filter(|_| !is_moved);
                above.extend(
                    edges.filter(|(at, it)| is_kept(*at) && it.1 == node).map(|it| it.1.0.0),
                );
            }
        }
        let copy = |node: usize| stand_ins.get(&node).map_or(node, |nodes| nodes[0]);
        let copies = |places: &[Place]| {
            let of = |(parent, how): &Place| {
                Vec::from_iter(
                    stand_ins.get(parent).into_iter().flatten().map(|&it| (it, how.clone())),
                )
            };
            places.iter().flat_map(of).collect::<Vec<Place>>()
        };
        let mut edges = Vec::new();
        for (index, (place, child)) in whole.edges.iter().enumerate() {
            let (places, child) = match slots.iter().position(|slot| slot.edges.contains(&index)) {
                Some(slot) => (&slots[slot].places[..], tops[slot]),
                None => (std::slice::from_ref(place), copy(*child)),
            };
            let places = match &host {
                Some((.., shared, places)) if *shared == whole.edges[index].1 => places.clone(),
                _ => copies(places),
            };
            for edge in places.into_iter().map(|place| (place, child)) {
                edges.extend((!edges.contains(&edge)).then_some(edge));
            }
        }
        let added = template.added.iter().flat_map(|slot| copies(&slot.places));
        edges.extend(added.map(|place| (place, tops[0])));
        for (Hole { places, .. }, own) in list.todo.iter_mut().zip(&whole.open) {
            let new: Vec<_> = copies(&own.places);
            new.into_iter()
                .for_each(|place| places.extend((!places.contains(&place)).then_some(place)));
        }
        list.edges.extend(edges);
        let lead = whole.lead();
        let (top, members) = match host {
            Some((remnant, moved, ..)) => {
                let risen =
                    |it: &Member<'a>| Member { node: it.node + moved, tree: it.tree, ..lead };
                (remnant.top + moved, Vec::from_iter(remnant.members.iter().map(risen)))
            }
            None => (
                copy(whole.top),
                whole.members.iter().map(|&it| Member { node: copy(it.node), ..it }).collect(),
            ),
        };
        list.add_conjunct(top, lead);
        list.members.extend(members);
    }
}
