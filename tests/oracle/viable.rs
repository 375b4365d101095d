//! Whether any sentence, however long, starts with a prefix, features aside.
//!
//! Listing cannot show that none does. So positions here run from 0 to the prefix's length, the
//! last position takes any word without moving, and the spans that each tree can cover are
//! recomputed until they stop changing.

use std::collections::BTreeMap;

use crate::model::{Anchored, Constraint, Kind, Mode, Name, START};

/// Start, the gap at the foot, end.
type Span = (usize, Option<(usize, usize)>, usize);
/// Spans, each with the fewest predicted trees that cover it.
type Spans = BTreeMap<Span, usize>;

/// The fewest predicted trees in a derivation that starts with `prefix`, if there is one. A tree
/// is predicted if it or a tree attached to it has a heard word, though none of its anchors is heard,
/// or with no anchor, none of its fixed words.
pub fn fewest_predicted(trees: &[Anchored], mode: Mode, prefix: &[Name]) -> Option<usize> {
    let mut table =
        Table { trees, mode, prefix, fillers: BTreeMap::new(), stacks: BTreeMap::new() };
    let mut hosts: Vec<(Name, Constraint)> = Vec::new();
    for node in trees.iter().flat_map(|anchored| &anchored.tree.nodes) {
        hosts.push((node.label, node.constraint.clone()));
        for of_modifiers in [false, node.constraint.only.is_some()] {
            hosts.push((
                node.label,
                Constraint { obligatory: false, of_modifiers, ..node.constraint.clone() },
            ));
        }
    }
    hosts.sort();
    hosts.dedup();
    while table.grow(&hosts) {}
    table.fillers.get(START)?.get(&(0, None, prefix.len())).copied()
}

struct Table<'a> {
    trees: &'a [Anchored<'a>],
    mode: Mode,
    prefix: &'a [Name],
    fillers: BTreeMap<Name, Spans>,
    /// The stacks of at least one tree that a host takes.
    stacks: BTreeMap<(Name, Constraint), Spans>,
}

fn cheapest(spans: impl IntoIterator<Item = (Span, usize)>) -> Spans {
    let mut best = Spans::new();
    for (span, cost) in spans {
        best.entry(span).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
    }
    best
}

fn combine(lefts: &Spans, rights: &Spans, join: impl Fn(Span, Span) -> Option<Span>) -> Spans {
    let pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
    cheapest(pairs.filter_map(|((&left, a), (&right, b))| Some((join(left, right)?, a + b))))
}

/// Adds a tree whose anchor is unheard to the cost of the spans in which a word is heard.
fn predict(spans: Spans, unheard: bool) -> impl Iterator<Item = (Span, usize)> {
    spans.into_iter().map(move |(span @ (start, gap, end), cost)| {
        let has_words = end - start > gap.map_or(0, |(from, to)| to - from);
        (span, cost + usize::from(unheard && has_words))
    })
}

impl Table<'_> {
    /// One round over all trees. Says whether anything changed.
    fn grow(&mut self, hosts: &[(Name, Constraint)]) -> bool {
        let (mut fillers, mut stacks) = (self.fillers.clone(), self.stacks.clone());
        let merge = |known: &mut Spans, more| {
            *known = cheapest(predict(std::mem::take(known), false).chain(more))
        };
        for anchored in self.trees {
            let (tree, category) = (anchored.tree, anchored.tree.category());
            for unheard in
                [false, true].into_iter().take(1 + usize::from(anchored.head().is_some()))
            {
                let body = self.bottom(anchored, 0, unheard);
                if !tree.is_auxiliary() {
                    let spans = self.adjoin(category, &tree.nodes[0].constraint, &body);
                    merge(fillers.entry(category).or_default(), predict(spans, unheard));
                }
                for host in hosts.iter().filter(|(label, host)| host.admits(label, anchored)) {
                    let spans = self.adjoin(category, &host.1.after(tree, self.mode), &body);
                    merge(stacks.entry(host.clone()).or_default(), predict(spans, unheard));
                }
            }
        }
        let changed = fillers != self.fillers || stacks != self.stacks;
        (self.fillers, self.stacks) = (fillers, stacks);
        changed
    }

    fn adjoin(&self, category: Name, host: &Constraint, below: &Spans) -> Spans {
        let wrap = |(start, gap, end): Span, inner: Span| {
            (gap == Some((inner.0, inner.2))).then_some((start, inner.1, end))
        };
        let stacks = self.stacks.get(&(category, host.clone()));
        let wrapped = stacks.map(|stacks| combine(stacks, below, wrap)).unwrap_or_default();
        cheapest(wrapped.into_iter().chain(below.clone().into_iter().filter(|_| !host.obligatory)))
    }

    fn bottom(&self, anchored: &Anchored, index: usize, unheard: bool) -> Spans {
        let (node, last) = (&anchored.tree.nodes[index], self.prefix.len());
        let heard = |word| {
            (0..last).filter(move |&at| self.prefix[at] == word).map(|at| (at, None, at + 1))
        };
        let later = [(last, None, last)];
        let free = |spans: Vec<Span>| spans.into_iter().map(|span| (span, 0)).collect::<Spans>();
        let nothing = || free((0..=last).map(|at| (at, None, at)).collect());
        match node.kind {
            Kind::Empty => nothing(),
            _ if unheard && anchored.head() == Some(index) => free(later.into()),
            Kind::Anchor(number) if anchored.head() == Some(index) => {
                free(heard(anchored.words[number]).collect())
            }
            Kind::Word if anchored.head() == Some(index) => free(heard(node.label).collect()),
            Kind::Anchor(number) => free(heard(anchored.words[number]).chain(later).collect()),
            Kind::Word => free(heard(node.label).chain(later).collect()),
            Kind::Site => self.fillers.get(node.label).cloned().unwrap_or_default(),
            Kind::Foot => {
                let gaps = (0..=last).flat_map(|from| (from..=last).map(move |to| (from, to)));
                free(gaps.map(|gap| (gap.0, Some(gap), gap.1)).collect())
            }
            Kind::Inner => node.children.iter().fold(nothing(), |before, &index| {
                let child = &anchored.tree.nodes[index];
                let mut spans = self.bottom(anchored, index, unheard);
                if child.takes_adjunction() {
                    spans = self.adjoin(child.label, &child.constraint, &spans);
                }
                combine(&before, &spans, |a, b| (a.2 == b.0).then_some((a.0, a.1.or(b.1), b.2)))
            }),
        }
    }
}
