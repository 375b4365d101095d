//! The rules for adjunction.
//!
//! Most auxiliary trees have words on one side of the foot only, and those are parsed as a
//! context-free rule would be. Only a tree with words on both sides needs the span of its foot.

use super::costs::{DISTANT_HOST, HOST_TOKEN, PREDICTED};
use super::item::{Action, Auxiliary, Body, Edge, Foot, Home, ItemId, Key, Phrase, Rule, Target};
use super::run::{Pair, Run};
use crate::features::Features;
use crate::grammar::{Symbol, TreeKind};
use crate::tables::{Above, Cost, Part, Role, Stacking};

impl Run<'_> {
    /// A node that is about to start calls for trees with words left of the foot.
    pub(super) fn predict_left_auxiliary(&mut self, id: ItemId, key: Key) {
        self.call_auxiliary(Role::Left, id, key);
    }

    /// A finished node calls for trees that start with the foot.
    pub(super) fn predict_right_auxiliary(&mut self, id: ItemId, key: Key, node: Phrase) {
        if node.stack.constraint != Stacking::null()
            && node.pending.is_none()
            && key.foot != Foot::Last
        {
            self.call_auxiliary(Role::Right, id, key);
        }
    }

    /// A host and a tree, as far as its foot, give an item that waits for the host's node again.
    /// If the tree has gone past its foot, it is adjoined around that node.
    pub(super) fn host_auxiliary(&mut self, pair: &Pair, phrase: Phrase) -> Option<ItemId> {
        let tree = self.auxiliary(pair.found, phrase)?;
        let (wraps, open) = match pair.found.foot {
            Foot::Span(start, end) => return self.adjoin_around(pair, tree, start, end),
            Foot::Last => (false, pair.found.open),
            Foot::Reached => (true, false),
            Foot::Absent | Foot::First => (false, true),
        };
        let key = Key { open, ..pair.key(Foot::Absent, Body::Adjoining { tree, wraps }) };
        self.is_wide(pair.found).then(|| self.add(key, pair.edge(Rule::Host)))?
    }

    /// A tree whose foot comes last, and the node under the foot, give the node with the tree on it.
    /// A tree that `wraps` learns from a finished node where its foot can end, and goes on from there.
    pub(super) fn adjoin_left(
        &mut self,
        pair: &Pair,
        tree: Auxiliary,
        wraps: bool,
        node: Phrase,
    ) -> Option<ItemId> {
        if wraps && !pair.found.open {
            return self.finish_foot(pair, tree, node);
        }
        let key = pair.key(self.foot_of_both(pair)?, pair.found.body);
        self.stack_up(key, node, tree, |host| pair.edge(Rule::AdjoinLeft { host }))
    }

    /// A node and a tree whose foot comes first give the node with the tree on it.
    pub(super) fn adjoin_right(
        &mut self,
        pair: &Pair,
        node: Phrase,
        phrase: Phrase,
    ) -> Option<ItemId> {
        let tree = self.auxiliary(pair.found, phrase).filter(|_| self.is_wide(pair.found))?;
        let node = Phrase { pending: phrase.pending.filter(|_| !pair.found.open), ..node };
        let span =
            self.chart.goals[pair.found.goal].start - self.chart.goals[pair.waiting.goal].start;
        self.stack_up(pair.key(pair.waiting.foot, pair.waiting.body), node, tree, |host| {
            pair.edge(Rule::Adjoin { host }).costing(Cost::from(span) * HOST_TOKEN)
        })
    }

    fn finish_foot(&mut self, pair: &Pair, tree: Auxiliary, node: Phrase) -> Option<ItemId> {
        let inner = self.chart.goals[pair.found.goal];
        let is_enclosable =
            node.pending.is_none() && !matches!(pair.found.foot, Foot::First | Foot::Last);
        if !is_enclosable || !self.tables.stacking.admits(node.stack.constraint, tree.class) {
            return None;
        }
        self.adjoined(node.home, tree.features)?;
        self.chart.rows[self.now as usize].wrapped.push((pair.found.goal, pair.result));
        let part = self.tables.shapes.parts.find(&Part::Foot(self.category_of(inner.target)?))?;
        let goal = self.chart.goal_at(inner.start, Target::Part { part, foot_first: false })?;
        let foot = Foot::Span(inner.start, self.now);
        self.add(Key { foot, ..Key::new(goal, false, Body::Leaf(None)) }, Edge::leaf(Rule::Predict))
    }

    /// A host, a tree whose foot spans `start..end`, and the host's node over that span give the
    /// node with the tree on it. With the ends of the tree and of the node's own foot, this is the
    /// rule that has six positions.
    fn adjoin_around(
        &mut self,
        pair: &Pair,
        tree: Auxiliary,
        start: u32,
        end: u32,
    ) -> Option<ItemId> {
        let host = self.chart.goals[pair.waiting.goal];
        if start == host.start || end == self.now {
            return None;
        }
        let inner = self.chart.goal_at(start, host.target)?;
        let mut next =
            self.chart.rows[end as usize].wrapped.partition_point(|entry| entry.0 < inner);
        while let Some(&(_, id)) =
            self.chart.rows[end as usize].wrapped.get(next).filter(|entry| entry.0 == inner)
        {
            if let Key { foot, body: body @ Body::Phrase(node), .. } = self.chart.items[id].key {
                self.stack_up(pair.key(foot, body), node, tree, |host| {
                    Edge::binary(Rule::Adjoin { host }, id, pair.result)
                });
            }
            self.steps += 1;
            next += 1;
        }
        None
    }

    /// Puts a tree on a node's stack, in each way that the adjunction mode allows.
    fn stack_up(
        &mut self,
        key: Key,
        node: Phrase,
        tree: Auxiliary,
        edge: impl Fn(u16) -> Edge,
    ) -> Option<ItemId> {
        let stacking = &self.tables.stacking;
        if !stacking.admits(node.stack.constraint, tree.class)
            || (tree.root_only && !self.is_initial_root(&node))
        {
            return None;
        }
        let home = self.adjoined(node.home, tree.features)?;
        let chooses_host = stacking.classes[tree.class].kind == TreeKind::Intersective;
        stacking.adjoin(node.stack, tree.class).fold(None, |_, stack| {
            let passed = if chooses_host { node.stack.hosts - stack.hosts } else { 0 };
            let phrase = Phrase {
                home,
                stack,
                lower: None,
                joined: None,
                untouched: false,
                awaits: false,
                ..node
            };
            self.add(
                Key { body: Body::Phrase(phrase), ..key },
                edge(stack.hosts).costing(
                    Cost::from(passed) * DISTANT_HOST + Cost::from(node.awaits) * PREDICTED,
                ),
            )
        })
    }

    /// A node's features once a tree has adjoined.
    pub(super) fn adjoined(&mut self, home: Home, tree: Features) -> Option<Home> {
        let Home::Side { part, script, adjoined } = home else {
            return self.perform_at(home, Some(Action::Adjoin(tree)));
        };
        let folded =
            adjoined.map_or(Some(tree), |below| self.memory.act(Action::Adjoin(tree), below))?;
        Some(Home::Side { part, script, adjoined: Some(folded) })
    }

    /// The root of an auxiliary tree, as a site sees it.
    pub(super) fn auxiliary(&self, key: Key, phrase: Phrase) -> Option<Auxiliary> {
        let (supertree, features) = phrase.head().filter(|_| {
            phrase.pending.is_none()
                || key.open
                || (key.foot == Foot::First && self.is_stranded(key, &phrase))
        })?;
        let Above::Auxiliary(class) = self.tables.shapes.supertrees[supertree].above else {
            return None;
        };
        Some(Auxiliary { class, features, root_only: phrase.root_only })
    }

    pub(super) fn category_of(&self, target: Target) -> Option<Symbol> {
        match target {
            Target::Corner(corner) => Some(self.tables.shapes.corners[corner].category),
            Target::Part { part, .. } => match self.tables.shapes.parts[part] {
                Part::Phrase { category, .. } => Some(category),
                _ => None,
            },
            Target::Top => None,
        }
    }

    fn call_auxiliary(&mut self, role: Role, id: ItemId, key: Key) {
        let category = self.category_of(self.chart.goals[key.goal].target);
        if let Some(root) = category.and_then(|category| self.tables.shapes.root(role, category)) {
            self.call(Target::Corner(root), id);
        }
    }
}
