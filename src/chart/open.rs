//! Connects a prefix into partial derivations.
//!
//! The search starts from the last token and climbs to the top through the callers of each goal,
//! by the same rules as parsing, but taking for granted what has not been heard. It goes best
//! first, guided by each goal's outside cost. A prefix is dead when the climb cannot reach the top.

use super::costs::{FUTURE, OPEN_PART, OPEN_PORT, PREDICTED};
use super::item::{Action, Body, Edge, Home, ItemId, Join, Key, Phrase, Rule, Stage, Target};
use super::memory::Source;
use super::run::Run;
use super::{Connection, Token};
use crate::grammar::Joins;
use crate::ids::Id;
use crate::tables::{ConjunctionId, Cost, Future, FutureId, PartList, Stack};

impl Run<'_> {
    /// Whether the prefix is alive with this token. What the search learns serves the next try.
    pub(super) fn try_token(&mut self, token: &Token) -> bool {
        let start = self.chart.mark();
        self.scan_open(token);
        let mut alive = None;
        while alive.is_none()
            && let Some((_, id)) = self.next_on_agenda()
        {
            let key = self.chart.items[id].key;
            match self
                .chart
                .verdicts
                .get(&key)
                .copied()
                .or((key.body == Body::Accept).then_some(true))
            {
                Some(verdict) => alive = verdict.then_some(id),
                None => self.process(id),
            }
        }
        let is_new = |item: &ItemId| item.index() >= start.items;
        let judged: Vec<ItemId> = match alive {
            Some(top) => std::iter::successors(Some(top), |&item| {
                self.chart.edges(item).next()?.items.into_iter().flatten().find(is_new)
            })
            .collect(),
            None => self.chart.items.ids_from(start.items).filter(|_| self.exact).collect(),
        };
        let keys = judged.into_iter().map(|item| self.chart.items[item].key);
        let lasting = keys
            .filter(|key| key.goal.index() < start.goals && !matches!(key.body, Body::Later(_)));
        self.chart.verdicts.extend(lasting.map(|key| (key, alive.is_some())));
        alive.is_some()
    }

    fn scan_open(&mut self, token: &Token) {
        self.searching = true;
        self.scan(self.now - 1, token, true);
        if token.word.ignorable {
            for index in self.chart.origins(self.now - 1).filter_map(|origin| origin.checked_sub(1))
            {
                self.scan(index, &self.chart.tokens[index as usize].clone(), true);
            }
        }
    }

    pub(super) fn connect(mut self, token: &Token, wanted: usize) -> Connection {
        self.scan_open(token);
        let mut found: Option<(ItemId, Cost)> = None;
        while let Some((promise, id)) = self.next_on_agenda() {
            if self.chart.items[id].key.body == Body::Accept {
                found = Some((id, promise / PREDICTED));
            }
            if found.is_some_and(|(root, predicted)| {
                promise / PREDICTED > predicted
                    || self.chart.edges(root).nth(wanted.saturating_sub(1)).is_some()
            }) {
                break;
            }
            self.process(id);
        }
        Connection { root: found.map(|found| found.0), exact: self.exact || found.is_some() }
    }

    /// An open phrase takes its remaining parts for granted.
    pub(super) fn skip_rest(&mut self, id: ItemId, key: Key, mut phrase: Phrase, todo: PartList) {
        let facts = self.memory.parts.iter(Some(todo)).map(|part| self.tables.shapes.facts[part]);
        let (ports, cost) =
            facts.fold((0, 0), |sum, facts| (sum.0 + facts.ports, sum.1 + OPEN_PART));
        if self.chart.goals[key.goal].sharing {
            phrase.pending = self.memory.parts.concat(phrase.pending, Some(todo));
        }
        if let Some(home) = self.perform_at(phrase.home, Some(Action::Drop(ports))) {
            let body = Body::Phrase(Phrase { home, todo: None, ..phrase });
            self.add(
                Key { body, ..key },
                Edge::unary(Rule::Pass, id).costing(cost + Cost::from(ports) * OPEN_PORT),
            );
        }
    }

    /// An open node may yet take adjunction. Working that out is put off until nothing cheaper is left.
    pub(super) fn await_future(&mut self, id: ItemId, key: Key, phrase: Phrase) {
        if self.futures(key, phrase).next().is_some()
            || self.future_conjunction(key, phrase).is_some()
        {
            self.add(
                Key { body: Body::Later(id), ..key },
                Edge::unary(Rule::Pass, id).costing(FUTURE),
            );
        }
    }

    /// An open node and a tree that has not been heard give the node with the features and the
    /// constraint that such a tree would leave.
    pub(super) fn adjoin_future(&mut self, id: ItemId, node: ItemId) {
        let key = self.chart.items[node].key;
        let Body::Phrase(phrase) = key.body else { return };
        if let Some(conjunction) = self.future_conjunction(key, phrase) {
            let join =
                Join::new(conjunction, Some(Phrase { pending: None, ..phrase }), Stage::Between);
            self.add_join(key, join, Edge::unary(Rule::Begin { conjunction, headless: false }, id));
        }
        for future in self.futures(key, phrase).collect::<Vec<_>>() {
            let Future { class, example, .. } = self.tables.outlook.futures[future];
            let stack =
                class.and_then(|class| self.tables.stacking.adjoin(phrase.stack, class).next());
            let stack =
                stack.map_or(phrase.stack, |stack| Stack { hosts: phrase.stack.hosts, ..stack });
            if let Some(home) = self.weakened(phrase.home, future) {
                let body = Body::Phrase(Phrase {
                    home,
                    stack,
                    awaits: phrase.awaits || class.is_some(),
                    ..phrase
                });
                self.add(Key { body, ..key }, Edge::unary(Rule::Future(example), id));
            }
        }
    }

    pub(super) fn weakened(&mut self, home: Home, future: FutureId) -> Option<Home> {
        let tree = self.memory.source(Source::Future(future))?;
        self.adjoined(home, tree)
    }

    /// Gives an open item a goal of its own, whose results are predicted rather than heard.
    pub(super) fn guess(&mut self, target: Target, caller: ItemId) {
        let goal = self.new_goal(target);
        self.add_caller(goal, caller);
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
        let Some(guess) = guesses.get(index as usize) else { return };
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
        if let Some(next) = guesses.get(index as usize + 1) {
            let edge = Edge::leaf(Rule::Predict).costing(PREDICTED + plans[next.plan].cost);
            self.add(Key { body: Body::Guess(index + 1), ..key }, edge);
        }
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

    fn futures(&self, key: Key, phrase: Phrase) -> impl Iterator<Item = FutureId> {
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
        all.copied().filter(move |&future| fits(&outlook.futures[future]))
    }
}
