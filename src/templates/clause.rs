//! The clauses that conjoin makes of some segments, and those of them that are commands.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::action::Action;
use super::phrases::Role;
use super::reading::{Judge, Refusal};

/// The letters that a plural may add to the last word of two names.
const LONGEST_ENDING: usize = 2;

/// What conjoin is given for each segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Level {
    /// Its words, of which conjuncts may share the first and the last.
    Words,
    /// Its phrases, which a gapped conjunct may replace.
    Phrases,
}

/// For each conjunct, its clause: the numbers of the units in it, counted through all the segments.
pub(crate) type Analysis = Vec<Vec<u16>>;

/// The parser's own coordination.
pub(crate) trait Conjoin {
    /// The analyses of conjuncts that have these numbers of units, the least nested first.
    fn analyses(&self, level: Level, sizes: &[usize]) -> Arc<[Analysis]>;
}

/// A clause that is a command.
#[derive(Clone, Debug)]
pub(super) struct Conjunct {
    pub action: Rc<Action>,
    /// The characters of the clause, in its own order.
    pub stretches: Vec<Range<usize>>,
    /// The atoms of the clause, in its own order.
    pub atoms: Vec<usize>,
    /// Those that no other conjunct has.
    pub own: Vec<usize>,
}

impl Conjunct {
    pub fn borrows_left(&self) -> bool {
        self.atoms.first() != self.own.first()
    }

    pub fn borrows_right(&self) -> bool {
        self.atoms.last() != self.own.last()
    }
}

impl Judge<'_> {
    /// The characters of some atoms. Neighbours keep what stands between them.
    pub(super) fn stretches(&self, atoms: &[usize]) -> Vec<Range<usize>> {
        let all = &self.phrases.atoms;
        let adjoin = |&a: &usize, &b: &usize| {
            a + 1 == b && self.phrases.segments.iter().all(|it| it.start != b)
        };
        atoms
            .chunk_by(adjoin)
            .map(|run| all[run[0]].span.start..all[run[run.len() - 1]].span.end)
            .collect()
    }

    /// The command that some characters make, if they make one.
    pub(super) fn command(&self, stretches: &[Range<usize>]) -> Option<Rc<Action>> {
        if let Some(known) = self.commands.borrow().get(stretches) {
            return known.clone();
        }
        let found = self.recogniser.recognise(&self.recogniser.utterance.line(stretches), 1);
        if found.is_unsure {
            self.note(Refusal::Tie);
        }
        let action = found.actions.into_iter().next().filter(|_| !found.is_unsure).map(Rc::new);
        self.commands.borrow_mut().insert(stretches.to_vec(), action.clone());
        action
    }

    /// Some segments as one command, which shares nothing.
    pub(super) fn whole(&self, segments: Range<usize>) -> Option<Conjunct> {
        let stretches = vec![self.phrases.span(segments.clone())];
        let action = self.command(&stretches)?;
        let all = &self.phrases.segments;
        let atoms: Vec<usize> = (all[segments.start].start..all[segments.end - 1].end).collect();
        Some(Conjunct { action, stretches, own: atoms.clone(), atoms })
    }

    /// Each way in which these segments are one command each, by sharing or gapping or neither.
    pub(super) fn coordinations(&self, segments: Range<usize>) -> Vec<Vec<Conjunct>> {
        let mut found = Vec::new();
        for level in [Level::Words, Level::Phrases] {
            let units_of = |segment: usize| match level {
                Level::Words => {
                    self.phrases.segments[segment].clone().map(|at| at..at + 1).collect()
                }
                Level::Phrases => self.phrases.chunks(segment),
            };
            let units: Vec<Vec<Range<usize>>> = segments.clone().map(units_of).collect();
            let sizes: Vec<usize> = units.iter().map(Vec::len).collect();
            let units = units.concat();
            for analysis in self.conjoin.analyses(level, &sizes).iter() {
                if !self.recogniser.budget.spend(units.len()) {
                    return found;
                }
                if level == Level::Words || self.is_parallel(analysis, &units) {
                    found.extend(self.clauses(analysis, &units));
                }
            }
        }
        found
    }

    /// Whether each remnant is of the kind that it replaces: a thing, a place or neither.
    fn is_parallel(&self, analysis: &Analysis, units: &[Range<usize>]) -> bool {
        let roles = |clause: &[u16]| -> Vec<Role> {
            clause.iter().map(|&unit| self.phrases.role(units[usize::from(unit)].clone())).collect()
        };
        analysis.windows(2).all(|pair| roles(&pair[0]) == roles(&pair[1]))
    }

    fn clauses(&self, analysis: &Analysis, units: &[Range<usize>]) -> Option<Vec<Conjunct>> {
        let atoms_of = |unit: &u16| units[usize::from(*unit)].clone();
        let is_own =
            |unit: &&u16| analysis.iter().filter(|clause| clause.contains(unit)).count() == 1;
        let conjunct = |clause: &Vec<u16>| {
            let own: Vec<usize> = clause.iter().filter(is_own).flat_map(atoms_of).collect();
            own.iter().any(|&atom| self.has_content(atom)).then_some(())?;
            let atoms: Vec<usize> = clause.iter().flat_map(atoms_of).collect();
            let stretches = self.stretches(&atoms);
            let (action, stretches) = match self.command(&stretches) {
                Some(action) => (action, stretches),
                None => self.with_singular(&atoms, &own)?,
            };
            Some(Conjunct { action, stretches, atoms, own })
        };
        analysis.iter().map(conjunct).collect()
    }

    /// The command of a clause once its first shared word on the right has lost an ending, if that
    /// completes a name: "the desk and floor lamps".
    fn with_singular(
        &self,
        atoms: &[usize],
        own: &[usize],
    ) -> Option<(Rc<Action>, Vec<Range<usize>>)> {
        let (all, utterance) = (&self.phrases.atoms, &self.recogniser.utterance);
        let at = atoms.iter().position(|atom| Some(atom) == own.last())?;
        let (stem, word) = (&all[atoms[at]].span, &all[*atoms.get(at + 1)?].span);
        (1..=LONGEST_ENDING).filter(|ending| word.len() > 2 * ending).find_map(|ending| {
            let end = word.end - ending;
            let name = utterance.line(&[stem.clone(), word.start..end]).folded;
            self.recogniser.names.at(&name, 0).find(|it| it.end == name.len())?;
            let mut stretches = self.stretches(&atoms[..=at + 1]);
            stretches.last_mut()?.end = end;
            stretches.extend(self.stretches(&atoms[at + 2..]));
            let action = self
                .command(&stretches)
                .filter(|it| it.said("name").is_some_and(|name| name.span.end == end))?;
            Some((action, stretches))
        })
    }
}
