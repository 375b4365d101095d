//! The rules for open items, which take for granted what has not been heard.

use smallvec::SmallVec;

use super::Aim;
use super::costs::{FUTURE, PREDICTED};
use super::item::{Action, Body, Edge, Home, ItemId, Join, Key, Phrase, Rule, Stage, Target};
use super::run::Run;
use crate::grammar::Joins;
use crate::tables::{ConjunctionId, Future, FutureId, PartList, Stack};

impl Run<'_> {
    /// An open phrase takes its remaining parts for granted.
    pub(super) fn skip_rest(&mut self, id: ItemId, key: Key, mut phrase: Phrase, todo: PartList) {
        let facts = &self.tables.shapes.facts;
        let ports = self.memory.parts.iter(Some(todo)).map(|part| facts[part].ports).sum();
        if self.chart.goals[key.goal].sharing {
            phrase.pending = self.memory.parts.concat(phrase.pending, Some(todo));
        }
        if let Some(home) = self.perform_at(phrase.home, Some(Action::Drop(ports))) {
            let body = Body::Phrase(Phrase { home, todo: None, ..phrase });
            self.add(
                Key { body, ..key },
                Edge::unary(Rule::Pass, id).costing(self.open_parts(Some(todo))),
            );
        }
    }

    /// An open node is a result as it stands, and may yet take adjunction.
    pub(super) fn offer(&mut self, id: ItemId, key: Key, phrase: Phrase) {
        if self.aim.is_none() {
            self.adjoin_futures(id);
            return self.deliver(id, key);
        }
        self.await_futures(id, &key);
        match self.loosened(key, phrase) {
            Some(looser) => {
                self.add(Key { body: Body::Phrase(looser), ..key }, Edge::unary(Rule::Pass, id));
            }
            None => self.deliver(id, key),
        }
    }

    /// An open node and a tree that has not been heard give the node with the features and the
    /// constraint that such a tree would leave.
    pub(super) fn adjoin_futures(&mut self, node: ItemId) {
        let key = self.chart.items[node].key;
        let Body::Phrase(phrase) = key.body else { return };
        let edge = |rule| Edge::unary(rule, node).costing(FUTURE);
        if let Some(conjunction) = self.future_conjunction(key, phrase) {
            let join =
                Join::new(conjunction, Some(Phrase { pending: None, ..phrase }), Stage::Between);
            self.add_join(key, join, edge(Rule::Begin { conjunction, headless: false }));
        }
        if self.loosened(key, phrase).is_some() {
            return;
        }
        for future in self.futures(key, phrase) {
            if let Some(later) = self.after(phrase, future)
                && (self.tracking || later.home != phrase.home || !admit_alike(later, phrase))
            {
                let rule = Rule::Future(self.tables.outlook.futures[future].example);
                self.add(Key { body: Body::Phrase(later), ..key }, edge(rule));
            }
        }
    }

    pub(super) fn weakened(&mut self, home: Home, future: FutureId) -> Option<Home> {
        let tree = self.memory.future(future)?;
        self.adjoined(home, tree)
    }

    /// Makes an open item wait for a goal whose results are predicted rather than heard.
    pub(super) fn guess(&mut self, target: Target, caller: ItemId) {
        let (_, sharing, _) = self.coordination_around(&self.chart.items[caller].key, target);
        let known = self.guessed.get(&(target, sharing)).copied().filter(|_| self.aim.is_some());
        if let Some(goal) = known {
            return self.wait_for(goal, caller);
        }
        let goal = self.new_goal(target);
        self.guessed.insert((target, sharing), goal);
        self.wait_for(goal, caller);
        self.inherit(goal, caller);
        let key = |body| Key::new(goal, true, body);
        if let Target::Part { part, .. } = target {
            let phrase = self.side_phrase(part).map(|phrase| Phrase { untouched: true, ..phrase });
            phrase
                .and_then(|phrase| self.add(key(Body::Phrase(phrase)), Edge::leaf(Rule::Predict)));
        } else {
            self.add(key(Body::Guess(0)), Edge::leaf(Rule::Predict).costing(PREDICTED));
        }
    }

    /// Predicts one tree at a corner, and leaves the next for when it is needed.
    pub(super) fn guess_tree(&mut self, key: Key, index: u32) {
        let Target::Corner(corner) = self.chart.goals[key.goal].target else { return };
        let guesses = self.memory.guesses(corner);
        let Some(&guess) = guesses.get(index as usize) else { return };
        let next = guesses.get(index as usize + 1).copied();
        let plans = &self.tables.plans;
        let (plan, cost) = (&plans[guess.plan], PREDICTED + plans[guess.plan].cost);
        let supertree = plan.levels[usize::from(guess.level)].supertree;
        let phrase = Phrase::new(
            Home::Head { supertree, features: guess.features },
            None,
            self.empty_stack(supertree),
        );
        let sole = self.tables.shapes.corners[corner]
            .plans
            .iter()
            .all(|other| plans[other.0].tree == plan.tree);
        let body = Body::Phrase(Phrase { unheard: true, untouched: true, ..phrase });
        self.add(
            Key { body, ..key },
            Edge::leaf(Rule::Guess { plan: guess.plan, level: guess.level, sole }).costing(cost),
        );
        if let Some(next) = next {
            let edge = Edge::leaf(Rule::Predict).costing(PREDICTED + plans[next.plan].cost);
            self.add(Key { body: Body::Guess(index + 1), ..key }, edge);
        }
    }

    fn after(&mut self, phrase: Phrase, future: FutureId) -> Option<Phrase> {
        let class = self.tables.outlook.futures[future].class;
        let stack = class.and_then(|class| self.tables.stacking.adjoin(phrase.stack, class).next());
        Some(Phrase {
            home: self.weakened(phrase.home, future)?,
            stack: stack.map_or(phrase.stack, |stack| Stack { hosts: phrase.stack.hosts, ..stack }),
            awaits: phrase.awaits || class.is_some(),
            ..phrase
        })
    }

    /// The node after all the futures that free some feature and change nothing else, if there are
    /// any. It fits wherever the node does, so it stands for it where any derivation will do.
    fn loosened(&mut self, key: Key, phrase: Phrase) -> Option<Phrase> {
        if self.aim != Some(Aim::Life) || self.tracking || phrase.stack.wanting {
            return None;
        }
        let loosest = self.futures(key, phrase).into_iter().fold(phrase, |so_far, future| {
            let frees = |later: &Phrase| later.home != so_far.home && admit_alike(*later, so_far);
            self.after(so_far, future).filter(frees).unwrap_or(so_far)
        });
        (loosest.home != phrase.home).then_some(loosest)
    }

    /// A node that has trees on it may turn out to be a first conjunct. The next tree then adjoins to
    /// the whole coordination, where it may fit though it does not fit this stack.
    fn future_conjunction(&self, key: Key, phrase: Phrase) -> Option<ConjunctionId> {
        let plain = self.tables.joins.iter().filter(|(_, declared)| {
            phrase.stack.used
                && !phrase.awaits
                && declared.opener.is_none()
                && declared.joins == Joins::All
        });
        plain.map(|entry| entry.0).find(|&conjunction| self.can_be_first(key, phrase, conjunction))
    }

    fn futures(&self, key: Key, phrase: Phrase) -> SmallVec<[FutureId; 16]> {
        let (outlook, stacking) = (&self.tables.outlook, &self.tables.stacking);
        let category = self.category_of(self.chart.goals[key.goal].target);
        let fits = move |future: &Future| match future.class {
            Some(class) => {
                stacking.admits(phrase.stack.constraint, class)
                    && (phrase.untouched || !future.leftward)
            }
            None => phrase.head().is_some(),
        };
        let all = category.into_iter().flat_map(|category| outlook.futures_of(category));
        all.copied().filter(move |&future| fits(&outlook.futures[future])).collect()
    }
}

/// Whether the same trees may and must adjoin to two nodes.
fn admit_alike(a: Phrase, b: Phrase) -> bool {
    (a.stack.constraint, a.stack.wanting) == (b.stack.constraint, b.stack.wanting)
}
