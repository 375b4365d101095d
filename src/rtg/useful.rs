//! Which rules take part in a derivation, features considered.
//!
//! First the features that each nonterminal can derive are gathered bottom-up, then those that it
//! can be called with, top-down. A set that outgrows a cap gives way to something more general, so
//! a rule that is found useless is always so, and with no cap reached all such rules are found.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::narrowing::{Call, Pair};
use super::{Anchorings, Argument, Nonterminal, Rule, RuleId};
use crate::features::{Port, Store, Unifier};
use crate::grammar::{NodeId, TreeId};
use crate::ids::Id;

/// Caps to try in turn, each with the unifications that it may take.
const ATTEMPTS: [(usize, u64); 4] =
    [(512, 300_000), (32, 1_000_000), (4, 4_000_000), (1, u64::MAX)];

type Set<T> = IndexSet<T, FxBuildHasher>;

/// What becomes of a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Useful,
    /// It can be completed, but no sentence has a place for it.
    Unreachable,
    /// A top clashes with its bottom where nothing can adjoin.
    Inconsistent,
    Unselected,
    /// Its features clash with those of every word that selects it.
    Unanchored,
    /// Nothing can fill these nodes. With none, its nodes cannot be filled together.
    Unfilled(Vec<NodeId>),
}

pub(crate) struct Usefulness {
    /// By tree.
    pub verdicts: Vec<Verdict>,
    /// No cap was reached, so the trees called useful are so.
    pub exact: bool,
}

impl Usefulness {
    /// The grammar must be in the plain form.
    pub fn of(lexicon: &Anchorings) -> Self {
        let attempt = |&(cap, budget): &(usize, u64)| {
            let rules = lexicon.rtg.rules.len();
            let (derived, matches, unifier) = Default::default();
            let (answers, reached) = (vec![Set::default(); rules], vec![false; rules]);
            Analysis {
                lexicon,
                cap,
                budget,
                exact: true,
                answers,
                derived,
                matches,
                reached,
                unifier,
            }
            .run()
        };
        ATTEMPTS.iter().find_map(attempt).unwrap_or(Self { verdicts: Vec::new(), exact: false })
    }
}

struct Analysis<'a, 'b> {
    lexicon: &'b Anchorings<'a>,
    cap: usize,
    budget: u64,
    exact: bool,
    /// By rule, the features of its left side. One more than the cap ends with the most general.
    answers: Vec<Set<Pair>>,
    derived: FxHashMap<Nonterminal, Vec<(RuleId, Pair)>>,
    /// What a call can become, or `None` where that is too much to list.
    matches: FxHashMap<Call, Option<Vec<Pair>>>,
    reached: Vec<bool>,
    unifier: Unifier,
}

impl Analysis<'_, '_> {
    fn run(mut self) -> Option<Usefulness> {
        while self.derive_more()? {}
        self.reach()?;
        self.budget = u64::MAX;
        let rtg = self.lexicon.rtg;
        let unused =
            |tree| match (&rtg.signature(TreeId(tree)).store, self.lexicon.selecting(TreeId(tree)))
            {
                (None, _) => Verdict::Inconsistent,
                (_, Some([])) => Verdict::Unselected,
                _ if self.lexicon.of(TreeId(tree)).is_empty() => Verdict::Unanchored,
                _ => Verdict::Unreachable,
            };
        let mut verdicts: Vec<Verdict> = (0..rtg.signatures.len() as u32).map(unused).collect();
        for id in rtg.rules.ids_from(0) {
            let rule = &rtg.rules[id];
            let Some(verdict) = rule.tree().map(|tree| &mut verdicts[tree.0 as usize]) else {
                continue;
            };
            if self.reached[id.index()] {
                *verdict = Verdict::Useful;
            } else if self.answers[id.index()].is_empty() && *verdict == Verdict::Unreachable {
                let states = self.anchored(rule);
                let mut is_stuck =
                    |it: &&Argument| self.fill(&states, it, &[]).is_some_and(|it| it.is_empty());
                *verdict = Verdict::Unfilled(
                    rule.arguments.iter().filter(&mut is_stuck).map(|it| it.node).collect(),
                );
            }
        }
        Some(Usefulness { verdicts, exact: self.exact })
    }

    /// One round bottom-up. Says whether it found anything new.
    fn derive_more(&mut self) -> Option<bool> {
        let rtg = self.lexicon.rtg;
        let mut new = Vec::new();
        self.matches.clear();
        for id in rtg.rules.ids_from(0) {
            let rule = &rtg.rules[id];
            if self.answers[id.index()].len() > self.cap {
                continue;
            }
            let states = self.anchored(rule);
            for state in self.complete(rule, states, true)? {
                let answers = &mut self.answers[id.index()];
                let mut answer = left_side(&mut self.unifier, rule, &state);
                if answers.len() == self.cap && !answers.contains(&answer) {
                    self.exact = false;
                    answer = left_side(&mut self.unifier, rule, rtg.store(rule));
                }
                if answers.len() <= self.cap && answers.insert(answer.clone()) {
                    new.push((id, answer));
                }
            }
        }
        let found = !new.is_empty();
        for (id, answer) in new {
            let derived = self.derived.entry(rtg.rules[id].left).or_default();
            if answer == left_side(&mut self.unifier, &rtg.rules[id], rtg.store(&rtg.rules[id])) {
                derived.retain(|(rule, _)| *rule != id);
            }
            derived.push((id, answer));
        }
        Some(found)
    }

    fn reach(&mut self) -> Option<()> {
        let (rtg, sets) = (self.lexicon.rtg, self.lexicon.rtg.tables.sets());
        let mut calls: Set<Call> = Call::axioms(rtg).collect();
        let mut contexts: Vec<Set<Store>> = vec![Set::default(); rtg.rules.len()];
        let mut uses = vec![0; rtg.rules.len()];
        let (mut next, mut called) = (0, Set::default());
        while let Some(call) = calls.get_index(next).cloned() {
            next += 1;
            if called.insert(call.nonterminal) {
                calls.extend(Call::conjuncts(rtg, call.nonterminal));
            }
            for &id in rtg.rules_for(call.nonterminal) {
                let (rule, at) = (&rtg.rules[id], id.index());
                if uses[at] > self.cap || self.answers[at].is_empty() {
                    continue;
                }
                self.spend(1)?;
                if !call.fits(rtg, rule, &mut self.unifier) {
                    continue;
                }
                let anchored = self.anchored(rule);
                self.spend(anchored.len())?;
                let called = anchored.iter().filter_map(|state| {
                    let ports = call.features.meet(&mut self.unifier, state, rule.sides, sets)?;
                    Some(self.unifier.save(&ports))
                });
                let called = called.filter(|state| contexts[at].insert(state.clone())).collect();
                let mut states = self.complete(rule, called, false)?;
                self.reached[at] |= !states.is_empty();
                uses[at] += usize::from(!states.is_empty());
                if uses[at] > self.cap {
                    self.exact &= rule.arguments.is_empty();
                    states = self.complete(rule, anchored, false)?;
                }
                for state in states {
                    self.unifier.clear();
                    let ports = self.unifier.load(&state).stack;
                    calls.extend(
                        rule.arguments.iter().map(|it| Call::of(&mut self.unifier, &ports, it)),
                    );
                }
            }
        }
        Some(())
    }

    /// A rule's stores under its words.
    fn anchored(&mut self, rule: &Rule) -> Set<Store> {
        let general = || Set::from_iter([self.lexicon.rtg.store(rule).clone()]);
        match rule.tree().map(|tree| self.lexicon.of(tree)) {
            None => general(),
            Some(all) if all.len() <= self.cap => all.iter().map(|it| it.store.clone()).collect(),
            Some(_) => {
                self.exact = false;
                general()
            }
        }
    }

    /// What the states become once all arguments are derived, which it may then `forget`.
    fn complete(
        &mut self,
        rule: &Rule,
        mut states: Set<Store>,
        forget: bool,
    ) -> Option<Set<Store>> {
        for argument in &rule.arguments {
            let mut done = argument.sides.to_vec();
            done.retain(|port| forget && !rule.sides.contains(port));
            states = self.fill(&states, argument, &done)?;
        }
        Some(states)
    }

    /// What the states become once one argument is derived, with the ports that are `done` cleared.
    fn fill(
        &mut self,
        states: &Set<Store>,
        argument: &Argument,
        done: &[usize],
    ) -> Option<Set<Store>> {
        let sets = self.lexicon.rtg.tables.sets();
        let (mut refined, mut surviving) = (Set::default(), Set::default());
        for state in states {
            self.unifier.clear();
            let ports = self.unifier.load(state).stack;
            let call = Call::of(&mut self.unifier, &ports, argument);
            let Some(results) = self.matches(call)? else {
                refined.insert(state.clone());
                surviving.insert(state.clone());
                continue;
            };
            surviving.extend((!results.is_empty()).then(|| state.clone()));
            for result in results.iter().take(if refined.len() > self.cap { 0 } else { usize::MAX })
            {
                self.spend(1)?;
                if let Some(mut ports) = result.meet(&mut self.unifier, state, argument.sides, sets)
                {
                    done.iter().for_each(|&port| ports.stack[port] = Port::default());
                    refined.insert(self.unifier.save(&ports));
                }
            }
        }
        self.exact &= refined.len() <= self.cap;
        Some(if refined.len() > self.cap { surviving } else { refined })
    }

    fn matches(&mut self, call: Call) -> Option<Option<Vec<Pair>>> {
        self.spend(1)?;
        if let Some(known) = self.matches.get(&call) {
            return Some(known.clone());
        }
        let rtg = self.lexicon.rtg;
        let (mut results, mut tried) = (Set::default(), 0);
        for (id, answer) in self.derived.get(&call.nonterminal).into_iter().flatten() {
            if results.len() <= self.cap && rtg.admits(call.guard, &rtg.rules[*id]) {
                results.extend(call.features.unify(answer, &mut self.unifier, rtg.tables.sets()));
                tried += 1;
            }
        }
        self.spend(tried)?;
        self.exact &= results.len() <= self.cap;
        let results = (results.len() <= self.cap).then(|| Vec::from_iter(results));
        Some(self.matches.entry(call).or_insert(results).clone())
    }

    fn spend(&mut self, unifications: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(unifications as u64)?;
        Some(())
    }
}

fn left_side(unifier: &mut Unifier, rule: &Rule, store: &Store) -> Pair {
    unifier.clear();
    let ports = unifier.load(store).stack;
    Pair::at(unifier, &ports, rule.sides)
}
