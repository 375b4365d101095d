//! Equations as a network in which each value remembers where it came from.
//!
//! The parser's unifier forgets that, and stops at the first clash.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::replay::Replay;
use crate::features::Feature;
use crate::grammar::{Equation, Place, Span, Symbol, Term};
use crate::workbench::elementary::mark;
use crate::workbench::notation::Notation;
use crate::workbench::reading::words_of;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Tree,
    Word,
    Join,
    Start,
}

#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// A node of the graph.
    pub node: usize,
    pub source: Source,
}

/// A value that one equation gives to a feature.
#[derive(Clone)]
pub(super) struct Fact {
    pub origin: Origin,
    structure: usize,
    feature: Feature,
    atoms: SmallVec<[Symbol; 2]>,
    span: Span,
}

pub(super) struct Clash {
    pub feature: Feature,
    pub facts: [Fact; 2],
    /// The structures, on the way from the one fact to the other, at which two were unified.
    meetings: Vec<usize>,
}

/// One feature of structures that have been unified.
#[derive(Default)]
struct Cell {
    facts: SmallVec<[usize; 1]>,
    /// The structure here that an equation names, the other cell, and the structure there.
    links: SmallVec<[(usize, usize, usize); 2]>,
}

pub(super) struct Network<'a> {
    notation: &'a Notation<'a>,
    /// By structure, the one that stands for all that it is unified with.
    merged: &'a [usize],
    cells: IndexMap<(usize, Feature), Cell, FxBuildHasher>,
    facts: Vec<Fact>,
}

impl<'a> Network<'a> {
    pub fn new(notation: &'a Notation<'a>, merged: &'a [usize]) -> Self {
        Self { notation, merged, cells: IndexMap::default(), facts: Vec::new() }
    }

    pub fn state(
        &mut self,
        equations: &[Equation],
        origin: Origin,
        structure_of: impl Fn(&Place) -> Option<usize>,
    ) {
        for Equation { place, term, span } in equations {
            let Some(structure) = structure_of(place) else { continue };
            for (index, &feature) in self.notation.under(&place.path).iter().enumerate() {
                match term {
                    Term::Values(atoms) => {
                        let cell = self.cell((structure, feature));
                        self.cells[cell].facts.push(self.facts.len());
                        self.facts.push(Fact {
                            origin,
                            structure,
                            feature,
                            atoms: atoms.clone(),
                            span: *span,
                        });
                    }
                    Term::Place(other) => {
                        if let Some(other) = structure_of(other)
                            .zip(self.notation.under(&other.path).get(index).copied())
                        {
                            self.link([(structure, feature), other]);
                        }
                    }
                }
            }
        }
    }

    pub fn link(&mut self, ends: [(usize, Feature); 2]) {
        let [a, b] = ends.map(|end| self.cell(end));
        self.cells[a].links.push((ends[0].0, b, ends[1].0));
        self.cells[b].links.push((ends[1].0, a, ends[0].0));
    }

    /// One clash for each set of linked cells whose values have nothing in common.
    pub fn clashes(&self) -> Vec<Clash> {
        let mut seen = vec![false; self.cells.len()];
        let mut clashes = Vec::new();
        for start in 0..self.cells.len() {
            if seen[start] || self.cells[start].facts.is_empty() {
                continue;
            }
            let reached = self.walk(start);
            reached.keys().for_each(|&cell| seen[cell] = true);
            let facts = || {
                reached
                    .keys()
                    .flat_map(|&cell| &self.cells[cell].facts)
                    .map(|&fact| &self.facts[fact])
            };
            let mut common = self.facts[self.cells[start].facts[0]].atoms.clone();
            let breaks = |fact: &&Fact| {
                common.retain(|atom| fact.atoms.contains(atom));
                common.is_empty()
            };
            clashes.extend(facts().find(breaks).map(|fact| self.clash(fact)));
        }
        clashes
    }

    /// A fact against the nearest that excludes it, or else the nearest that narrows it.
    fn clash(&self, fact: &Fact) -> Clash {
        let reached = self.walk(
            self.cells.get_index_of(&(self.merged[fact.structure], fact.feature)).unwrap_or(0),
        );
        let others = reached.keys().flat_map(|&cell| {
            self.cells[cell].facts.iter().map(move |&it| (cell, &self.facts[it]))
        });
        let overlap =
            |other: &Fact| other.atoms.iter().filter(|atom| fact.atoms.contains(atom)).count();
        let (mut cell, other) = others.min_by_key(|(_, other)| overlap(other)).unwrap_or((0, fact));
        let (mut meetings, mut entered) = (Vec::new(), other.structure);
        loop {
            let step = reached.get(&cell).copied().flatten();
            let left = step.map_or(fact.structure, |step| step.2);
            meetings.extend((left != entered).then_some(self.merged[left]));
            let Some((next, structure, _)) = step else { break };
            (cell, entered) = (next, structure);
        }
        Clash { feature: fact.feature, facts: [other.clone(), fact.clone()], meetings }
    }

    /// The cells linked to one, nearest first, each with the way back: the cell before it, the
    /// structure there and the structure here.
    fn walk(&self, start: usize) -> IndexMap<usize, Option<(usize, usize, usize)>, FxBuildHasher> {
        let mut reached: IndexMap<_, _, _> = [(start, None)].into_iter().collect();
        let mut next = 0;
        while let Some((&cell, _)) = reached.get_index(next) {
            for &(here, other, there) in &self.cells[cell].links {
                reached.entry(other).or_insert(Some((cell, here, there)));
            }
            next += 1;
        }
        reached
    }

    fn cell(&mut self, (structure, feature): (usize, Feature)) -> usize {
        let entry = self.cells.entry((self.merged[structure], feature));
        let index = entry.index();
        entry.or_default();
        index
    }
}

pub(super) fn describe(replay: &Replay, clash: &Clash) -> String {
    let notation = replay.notation;
    let value =
        |fact: &Fact| format!("{}={}", notation.feature(fact.feature), notation.atoms(&fact.atoms));
    // The meeting that is highest in the derivation is where the two sides come together.
    let meeting =
        clash.meetings.iter().min_by_key(|&&structure| depth(replay, replay.owners[structure].0));
    let place = node(replay, *meeting.unwrap_or(&clash.facts[0].structure));
    let mut text =
        format!("{} clashes with {} at {place}\n", value(&clash.facts[0]), value(&clash.facts[1]));
    for fact in &clash.facts {
        let words = words_of(replay.derivation, fact.origin.node, replay.tokens);
        let source = match fact.origin.source {
            Source::Tree => node(replay, fact.structure),
            Source::Word => format!("the word \"{words}\""),
            Source::Join => format!("the rule that joins with \"{words}\""),
            Source::Start => "the start of the grammar".to_owned(),
        };
        let written = replay.parser.grammar().sources.diagnose(fact.span, "");
        let written = if fact.span == Span::default() {
            String::new()
        } else {
            format!(" ({}:{})", written.file, written.line)
        };
        text += &format!("  {} comes from {source}{written}\n", value(fact));
    }
    text
}

/// `NP! (address 1) of transitive, on "eat"`
fn node(replay: &Replay, structure: usize) -> String {
    let (tables, (index, id)) = (replay.parser.tables(), replay.owners[structure]);
    let words = words_of(replay.derivation, index, replay.tokens);
    let Some(tree) = replay.tree(index) else {
        return format!("the {} joined by \"{words}\"", replay.derivation.nodes[index].category);
    };
    let words = if words.is_empty() { words } else { format!(", on \"{words}\"") };
    let place = tree.nodes.get(usize::from(id.0)).map_or("the interface".to_owned(), |node| {
        format!(
            "{}{} (address {})",
            tables.text(node.label),
            mark(node.kind),
            tree.addresses()[usize::from(id.0)]
        )
    });
    format!("{place} of {}{words}", tables.text(tree.name))
}

fn depth(replay: &Replay, node: usize) -> usize {
    let parent = |&node: &usize| {
        replay.derivation.edges.iter().find(|edge| edge.child == node).map(|edge| edge.parent)
    };
    std::iter::successors(Some(node), parent).count()
}
