//! Top-down search for derivations, leftmost nonterminal first.

use std::ops::{ControlFlow, RangeInclusive};
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bag::{Bag, Taken};
use super::narrowing::{Call, Pair};
use super::{Anchorings, Guard, Nonterminal, Rtg, Rule, RuleId, Sort, meet};
use crate::features::{Port, Ports, Store, Unifier};
use crate::grammar::TreeId;
use crate::ids::{Id, deeper};

/// Entries in each of the search's memos. A full one starts afresh.
const MOST_REMEMBERED: usize = 100_000;

/// One rewrite. A derivation lists them in pre-order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub rule: RuleId,
    /// An index into the anchorings of the rule's tree.
    pub anchoring: usize,
    /// The pin that it followed.
    pub pin: Option<usize>,
}

impl Step {
    /// The index after the last step of the subtree that starts at `start`.
    pub fn end(rtg: &Rtg, steps: &[Self], start: usize) -> usize {
        let (mut next, mut open) = (start, 1);
        while open > 0 {
            open = open - 1 + rtg.rules[steps[next].rule].arguments.len();
            next += 1;
        }
        next
    }
}

/// A step that a derivation must take. The first pin is for the axiom.
pub(crate) struct Pin {
    pub rule: RuleId,
    pub anchoring: Option<usize>,
    /// For each argument, its pin if it has one.
    pub arguments: Vec<Option<usize>>,
}

/// Why a search ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Satisfied,
    OutOfSteps,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    nonterminal: Nonterminal,
    guard: Guard,
    tied: bool,
    pin: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The last is rewritten next.
    goals: Vec<Goal>,
    /// Two ports for each goal.
    store: Store,
    tokens: usize,
    taken: Taken,
}

/// The rules that fit a call, and a lower bound on the tokens that it derives.
struct Choices {
    rules: Vec<RuleId>,
    fewest: Option<usize>,
}

/// Says whether the derivation was of use.
type Visit<'v> = dyn FnMut(&[Step]) -> ControlFlow<Stop, bool> + 'v;

pub(crate) struct Search<'a, 'b> {
    pub lexicon: &'b Anchorings<'a>,
    /// With it, choices are tried in a random order that heeds their weights.
    pub rng: Option<Rng>,
    pub pins: Vec<Pin>,
    pub bag: Bag,
    /// Rewrite steps taken so far.
    pub steps: u64,
    /// The steps that a search may take without finding anything new.
    pub patience: u64,
    last_step: u64,
    /// By rule: a lower bound on its tokens, features aside.
    fewest: Vec<Option<usize>>,
    /// By rule.
    weights: Vec<f64>,
    choices: FxHashMap<Call, Rc<Choices>>,
    /// States that lead to no derivation, so that unrelated choices are not tried against them again.
    dead: FxHashSet<State>,
    lengths: RangeInclusive<usize>,
    trail: Vec<Step>,
    unifier: Unifier,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(lexicon: &'b Anchorings<'a>) -> Self {
        let (rng, pins, choices, dead, trail, unifier) = Default::default();
        let (fewest, lengths, rules) = (fewest_tokens(lexicon), 0..=0, &lexicon.rtg.rules);
        let weights =
            rules.ids_from(0).map(|id| rules[id].tree().map_or(1.0, |it| tree_weight(lexicon, it)));
        Self {
            lexicon,
            rng,
            pins,
            bag: Bag::default(),
            weights: weights.collect(),
            steps: 0,
            patience: u64::MAX,
            last_step: 0,
            fewest,
            choices,
            dead,
            lengths,
            trail,
            unifier,
        }
    }

    /// Visits each derivation with so many tokens.
    pub fn run(&mut self, lengths: RangeInclusive<usize>, visit: &mut Visit) -> ControlFlow<Stop> {
        (self.lengths, self.last_step) = (lengths, self.steps.saturating_add(self.patience));
        self.dead.clear();
        self.trail.clear();
        let mut axioms: Vec<Call> = Call::axioms(self.lexicon.rtg).collect();
        self.rng.iter_mut().for_each(|rng| rng.shuffle(&mut axioms));
        for Call { nonterminal, guard, features } in axioms {
            let pin = (!self.pins.is_empty()).then_some(0);
            let goals = vec![Goal { nonterminal, guard, tied: true, pin }];
            self.unifier.clear();
            let ports = Ports::stacked(features.load(&mut self.unifier));
            let store = self.unifier.save(&ports);
            self.explore(State { goals, store, tokens: 0, taken: 0 }, visit)?;
        }
        ControlFlow::Continue(())
    }

    /// Says whether the state leads to any derivation.
    fn explore(&mut self, state: State, visit: &mut Visit) -> ControlFlow<Stop, bool> {
        let Some(&goal) = state.goals.last() else {
            let fits = self.lengths.contains(&state.tokens) && self.bag.is_met(state.taken);
            if fits && visit(&self.trail)? {
                self.last_step = self.steps.saturating_add(self.patience);
            }
            return ControlFlow::Continue(fits);
        };
        let Some((choices, others)) = self.look_ahead(&state) else {
            return ControlFlow::Continue(false);
        };
        let Some(room) = self.lengths.end().checked_sub(state.tokens + others) else {
            return ControlFlow::Continue(false);
        };
        let pin = goal.pin.map(|pin| (self.pins[pin].rule, self.pins[pin].anchoring));
        let mut rules = choices.rules.clone();
        rules.retain(|&rule| {
            self.fewest[rule.index()] <= Some(room) && pin.is_none_or(|pin| pin.0 == rule)
        });
        let missing = self.lengths.start().saturating_sub(state.tokens + others);
        self.shuffle_rules(&mut rules, missing, state.goals.len());

        let mut found = false;
        for rule in rules {
            let pinned = pin.and_then(|pin| pin.1);
            for anchoring in pinned.map_or_else(|| self.anchorings(rule), |only| vec![only]) {
                let step = Step { rule, anchoring, pin: goal.pin };
                let Some(next) = self.rewrite(&state, step) else { continue };
                self.steps += 1;
                if self.steps > self.last_step {
                    return ControlFlow::Break(Stop::OutOfSteps);
                }
                self.trail.push(step);
                found |= deeper(|| self.explore(next, visit))?;
                self.trail.pop();
            }
        }
        if !found {
            if self.dead.len() == MOST_REMEMBERED {
                self.dead.clear();
            }
            self.dead.insert(state);
        }
        ControlFlow::Continue(found)
    }

    /// The choices for the next goal and the fewest tokens of the others, if all can be rewritten.
    fn look_ahead(&mut self, state: &State) -> Option<(Rc<Choices>, usize)> {
        if self.dead.contains(state) {
            return None;
        }
        self.unifier.clear();
        let ports = self.unifier.load(&state.store).stack;
        let call = |(&Goal { nonterminal, guard, tied, .. }, sides): (&Goal, &[Port])| Call {
            nonterminal,
            guard,
            features: Pair::save(&mut self.unifier, [sides[0], sides[1]], tied),
        };
        let mut calls: Vec<Call> = state.goals.iter().zip(ports.chunks(2)).map(call).collect();
        let next = self.choices(calls.pop()?);
        let others =
            calls.into_iter().map(|call| self.choices(call).fewest).sum::<Option<usize>>()?;
        Some((next, others))
    }

    fn choices(&mut self, call: Call) -> Rc<Choices> {
        if let Some(known) = self.choices.get(&call) {
            return known.clone();
        }
        let rtg = self.lexicon.rtg;
        let mut rules = rtg.rules_for(call.nonterminal).to_vec();
        rules.retain(|&id| {
            self.fewest[id.index()].is_some() && call.fits(rtg, &rtg.rules[id], &mut self.unifier)
        });
        let fewest = rules.iter().filter_map(|id| self.fewest[id.index()]).min();
        if self.choices.len() == MOST_REMEMBERED {
            self.choices.clear();
        }
        self.choices.entry(call).or_insert(Rc::new(Choices { rules, fewest })).clone()
    }

    fn rewrite(&mut self, state: &State, step: Step) -> Option<State> {
        let (rtg, unifier) = (self.lexicon.rtg, &mut self.unifier);
        let rule = &rtg.rules[step.rule];
        let anchoring = rule.tree().map(|tree| &self.lexicon.of(tree)[step.anchoring]);
        let (goal, waiting) = state.goals.split_last()?;
        let tokens = state.tokens + anchoring.map_or(0, |it| it.tokens);
        let taken =
            anchoring.map_or(Some(state.taken), |it| self.bag.take(state.taken, &it.claims))?;
        if tokens + self.bag.fewest_tokens(taken)? > *self.lengths.end() {
            return None;
        }
        unifier.clear();
        let mut ports = unifier.load(&state.store);
        let (bottom, top) = (ports.stack.pop()?, ports.stack.pop()?);
        let mut own = unifier.load(anchoring.map_or(rtg.store(rule), |it| &it.store)).stack;
        meet(unifier, &mut own, rule.sides, [top, bottom], goal.tied, rtg.tables.sets())?;
        let mut goals = waiting.to_vec();
        for (index, argument) in rule.arguments.iter().enumerate().rev() {
            let [top, bottom] = argument.sides;
            goals.push(Goal {
                nonterminal: argument.nonterminal,
                guard: argument.guard,
                tied: top == bottom,
                pin: goal.pin.and_then(|pin| self.pins[pin].arguments[index]),
            });
            ports.stack.extend([own[top], own[bottom]]);
        }
        Some(State { goals, store: unifier.save(&ports), tokens, taken })
    }

    /// The chance that something adjoins grows with the tokens that are `missing`, and is shared
    /// among the `goals` that could supply them.
    fn shuffle_rules(&mut self, rules: &mut [RuleId], missing: usize, goals: usize) {
        let (Some(rng), lexicon) = (&mut self.rng, self.lexicon) else { return };
        let rtg = lexicon.rtg;
        let adjoins =
            |rule: &Rule| rule.tree().is_some_and(|tree| rtg.signature(tree).foot.is_some());
        let may_adjoin =
            rules.first().is_some_and(|&id| rtg.rules[id].left.sort != Sort::Substitution);
        let wants_more = may_adjoin
            && rng.f64() < (missing as f64 / (1.0 + 2.0 * goals as f64)).clamp(0.02, 0.8);
        rules.sort_by_cached_key(|&id| {
            (adjoins(&rtg.rules[id]) != wants_more, race(rng, self.weights[id.index()]))
        });
    }

    fn anchorings(&mut self, rule: RuleId) -> Vec<usize> {
        let lexicon = self.lexicon;
        let Some(tree) = lexicon.rtg.rules[rule].tree() else { return vec![0] };
        let mut order: Vec<usize> = (0..lexicon.of(tree).len()).collect();
        if let Some(rng) = &mut self.rng {
            order.sort_by_cached_key(|&at| {
                race(rng, words_weight(lexicon, &lexicon.of(tree)[at].groups))
            });
        }
        order
    }
}

/// Sorting by this draws without replacement, each with a chance in proportion to its weight.
fn race(rng: &mut Rng, weight: f64) -> u64 {
    ((1.0 - rng.f64()).ln().abs() / weight).to_bits()
}

fn tree_weight(lexicon: &Anchorings, tree: TreeId) -> f64 {
    lexicon.rtg.tree(tree).weight
        * words_weight(lexicon, lexicon.selecting(tree).unwrap_or_default())
}

/// A tree with more words is drawn more often, but less than in proportion to them.
fn words_weight(lexicon: &Anchorings, groups: &[usize]) -> f64 {
    let frames = &lexicon.rtg.grammar().lexicon.frames;
    let weight = |&at: &usize| {
        frames[lexicon.group(at).frame.0 as usize].weight * lexicon.groups[at].len() as f64
    };
    if groups.is_empty() { 1.0 } else { groups.iter().map(weight).sum::<f64>().ln_1p() }
}

fn fewest_tokens(lexicon: &Anchorings) -> Vec<Option<usize>> {
    let rules = &lexicon.rtg.rules;
    let own = |id| rules[id].tree().map_or(Some(0), |tree| lexicon.fewest_tokens(tree));
    let own: Vec<Option<usize>> = rules.ids_from(0).map(own).collect();
    let mut by_left: FxHashMap<Nonterminal, usize> = FxHashMap::default();
    let mut by_rule = vec![None; rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for id in rules.ids_from(0) {
            let arguments =
                rules[id].arguments.iter().map(|it| by_left.get(&it.nonterminal).copied());
            let Some(sum) = arguments
                .chain([own[id.index()]])
                .try_fold(0_usize, |sum, it| Some(sum.saturating_add(it?)))
            else {
                continue;
            };
            // Far beyond any length that is asked for, and safe to add up.
            let sum = sum.min(1 << 20);
            changed |= by_rule[id.index()].replace(sum) != Some(sum);
            by_left
                .entry(rules[id].left)
                .and_modify(|least| *least = sum.min(*least))
                .or_insert(sum);
        }
    }
    by_rule
}
