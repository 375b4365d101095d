//! The rules that walk one elementary tree: predict, complete a part, lift a head.
//!
//! A rule that has a conclusion returns it, or `None` if it does not apply.

use super::item::{
    Action, Anchor, Body, Edge, Foot, GoalId, Home, ItemId, Key, Phrase, Rule, Target,
};
use super::run::{Pair, Run};
use crate::tables::{Above, CornerId, Part, PartId, PartList, Role, Stacking};

/// What takes the place of a part.
#[derive(Clone, Copy)]
pub(super) struct Filler {
    pub action: Option<Action>,
    pub foot: Foot,
    pub pending: Option<PartList>,
    pub open: bool,
    /// It is the tree's own material, which a coordination must cover, and not shared.
    pub own: bool,
}

impl Filler {
    const fn foot(foot: Foot, open: bool) -> Self {
        Self { action: None, foot, pending: None, open, own: false }
    }
}

impl Run<'_> {
    pub(super) fn predict_top(&mut self) {
        let goal = self.new_goal(Target::Top);
        self.tables.starts.iter().for_each(|&root| self.add_prediction(goal, Body::Top(root)));
    }

    /// A new goal gives an item for each way in which its node can begin.
    pub(super) fn predict(&mut self, goal: GoalId, target: Target) {
        let shapes = &self.tables.shapes;
        let adjoinable = match target {
            Target::Corner(corner) => {
                for &child in &shapes.corners[corner].children {
                    let left = shapes.corners[child].left;
                    let first = left.map_or(Target::Corner(child), |part| Target::Part {
                        part,
                        foot_first: false,
                    });
                    if !self.can_begin(first) {
                        continue;
                    }
                    let has_left = left.is_some();
                    self.add_prediction(
                        goal,
                        if has_left {
                            Body::BeforeLeft(child)
                        } else {
                            Body::BeforeHead(child, None)
                        },
                    );
                }
                for &plan in &shapes.corners[corner].wordless {
                    if let Some(features) = self
                        .memory
                        .anchored(plan, &[])
                        .filter(|_| !self.tables.plans[plan].grounded)
                    {
                        let anchor = Anchor {
                            plan,
                            start: self.now,
                            end: self.now,
                            lexeme: Default::default(),
                            unfinished: false,
                        };
                        self.start_tree(
                            goal,
                            anchor,
                            features,
                            self.tables.plans[plan].cost,
                            false,
                        );
                    }
                }
                self.predict_headless(goal, corner);
                shapes.corners[corner].adjoinable
            }
            Target::Part { part, .. } => self.side_phrase(part).is_some_and(|phrase| {
                self.add_prediction(goal, Body::Phrase(phrase));
                phrase.stack.constraint != Stacking::null()
            }),
            Target::Top => false,
        };
        let left = self
            .category_of(target)
            .filter(|_| adjoinable)
            .and_then(|category| shapes.root(Role::Left, category));
        if left.is_some_and(|root| self.can_begin(Target::Corner(root)))
            && !self.chart.goals[goal].foot_first
        {
            self.add_prediction(goal, Body::Host);
        }
    }

    /// A subtree off the head path, before its first child.
    pub(super) fn side_phrase(&self, part: PartId) -> Option<Phrase> {
        let Part::Phrase { constraint, children, .. } = self.tables.shapes.parts[part] else {
            return None;
        };
        Some(Phrase::new(
            Home::Side { part, script: None, adjoined: None },
            children,
            self.tables.stacking.empty(constraint),
        ))
    }

    /// An item waits for the node below it or, if it is open, takes that node for granted.
    pub(super) fn descend(&mut self, target: Target, id: ItemId, key: Key) {
        if key.open { self.guess(target, id) } else { self.call(target, id) }
    }

    pub(super) fn predict_left_part(&mut self, id: ItemId, key: Key, corner: CornerId) {
        if let Some(part) = self.tables.shapes.corners[corner].left {
            self.predict_part(id, key, part, true);
        }
    }

    pub(super) fn predict_right_part(
        &mut self,
        id: ItemId,
        key: Key,
        phrase: Phrase,
        todo: PartList,
    ) {
        let (part, rest) = self.memory.parts.split(todo);
        self.share_right(id, key, part);
        if phrase.pending.is_none()
            && (key.foot != Foot::Last || self.tables.shapes.facts[part].nullable)
        {
            let continues = rest.is_some()
                || phrase.head().is_none_or(|head| self.tables.shapes.can_continue(head.0));
            self.predict_part(id, key, part, continues);
        }
    }

    /// The goal whose results fill a part.
    pub(super) fn target_of(&self, part: PartId, foot_first: bool) -> Option<Target> {
        match self.tables.shapes.parts[part] {
            Part::Site(category) => {
                self.tables.shapes.root(Role::Initial, category).map(Target::Corner)
            }
            _ => Some(Target::Part {
                part,
                foot_first: foot_first && self.tables.shapes.facts[part].holds_foot,
            }),
        }
    }

    /// An item calls for its next part. A foot is passed at once, as the first or the last thing in
    /// its tree; if the tree `continues` after it, it may also wait for a span.
    fn predict_part(&mut self, id: ItemId, key: Key, part: PartId, continues: bool) {
        let foot_first = key.foot == Foot::Absent && self.chart.goals[key.goal].foot_first;
        let is_foot = matches!(self.tables.shapes.parts[part], Part::Foot(_));
        if is_foot {
            let foot = if foot_first { Foot::First } else { Foot::Last };
            self.fill(key, Filler::foot(foot, false), Edge::unary(Rule::Foot, id));
            if foot_first || !continues {
                return;
            }
            self.fill(key, Filler::foot(Foot::Reached, true), Edge::unary(Rule::Foot, id));
        }
        if let Some(target) = self.target_of(part, foot_first) {
            self.call(target, id);
        }
    }

    /// An item and a result for its next part give the item past that part.
    pub(super) fn complete_part(&mut self, pair: &Pair) -> Option<ItemId> {
        let filler = self.filler(pair.found)?;
        let foot = self.foot_of_both(pair)?;
        let rule = if matches!(pair.found.body, Body::Leaf(_)) && filler.foot != Foot::Absent {
            Rule::Foot
        } else {
            Rule::Child
        };
        let edge =
            if rule == Rule::Foot { Edge::unary(rule, pair.caller) } else { pair.edge(rule) };
        self.fill(pair.waiting, Filler { foot, ..filler }, edge)
    }

    /// A result as the filler of a part: nothing more can adjoin to it.
    pub(super) fn filler(&mut self, result: Key) -> Option<Filler> {
        let filler = |action, pending| {
            Some(Filler { action, foot: result.foot, pending, open: result.open, own: true })
        };
        let phrase = match result.body {
            Body::Leaf(action) => return filler(action, None),
            Body::Phrase(phrase) if !phrase.stack.wanting && !phrase.grounded => phrase,
            _ => return None,
        };
        match phrase.home {
            Home::Head { .. }
                if phrase.pending.is_some()
                    && !result.open
                    && !self.is_stranded(result, &phrase) =>
            {
                None
            }
            Home::Head { features, .. } => filler(
                Some(Action::Fill(self.memory.seal(features)?)),
                phrase.pending.filter(|_| !result.open),
            ),
            Home::Side { script, adjoined, .. } => {
                let script = adjoined
                    .map(|tree| self.memory.scripts.cons(Action::Adjoin(tree), script))
                    .or(script);
                filler(
                    Some(Action::Run(self.memory.scripts.cons(Action::Close, script))),
                    phrase.pending,
                )
            }
        }
    }

    /// Moves an item past its next part. The filler's foot is that of the conclusion.
    pub(super) fn fill(&mut self, key: Key, filler: Filler, edge: Edge) -> Option<ItemId> {
        let body = match key.body {
            Body::BeforeLeft(_)
                if filler.foot == Foot::Last || (filler.pending.is_some() && !filler.open) =>
            {
                return None;
            }
            Body::BeforeLeft(corner) => Body::BeforeHead(corner, filler.action),
            Body::Phrase(mut phrase) => {
                phrase.home = self.perform_at(phrase.home, filler.action)?;
                phrase.todo = self.memory.parts.split(phrase.todo?).1;
                phrase.pending = self.memory.parts.concat(phrase.pending, filler.pending);
                if filler.own {
                    (phrase.lower, phrase.joined) = (None, None);
                }
                Body::Phrase(phrase)
            }
            _ => return None,
        };
        self.add(Key { foot: filler.foot, open: filler.open, body, ..key }, edge)
    }

    /// Performs an action on the head path, and records it elsewhere.
    pub(super) fn perform_at(&mut self, home: Home, action: Option<Action>) -> Option<Home> {
        Some(match (home, action) {
            (_, None) => home,
            (Home::Head { supertree, features }, Some(action)) => {
                Home::Head { supertree, features: self.memory.act(action, features)? }
            }
            (Home::Side { part, script, adjoined }, Some(action)) => Home::Side {
                part,
                script: Some(self.memory.scripts.cons(action, script)),
                adjoined,
            },
        })
    }

    /// The left part of a level and its finished head give the level, before its right parts.
    pub(super) fn lift(
        &mut self,
        pair: &Pair,
        left: Option<Action>,
        head: Phrase,
    ) -> Option<ItemId> {
        let shapes = &self.tables.shapes;
        let (supertree, features) = head.head()?;
        if head.stack.wanting || (head.grounded && !self.chart.goals[pair.waiting.goal].in_conjunct)
        {
            return None;
        }
        let level = shapes.level_above(supertree)?;
        let foot = self.foot_of_both(pair)?;
        let features = self.memory.act(Action::Close, features)?;
        let home =
            Home::Head { supertree: level.parent, features: self.memory.perform(left, features)? };
        let has_own_left =
            level.left.is_some() && (left.is_some() || pair.waiting.foot != Foot::First);
        let joinable = self.tables.joins.is_joinable(shapes.supertrees[supertree].category);
        let lower = if joinable { Some(supertree) } else { head.lower }.filter(|_| !has_own_left);
        let stack = self.empty_stack(level.parent);
        let phrase = Phrase {
            home,
            todo: level.rights,
            stack,
            lower,
            joined: None,
            untouched: false,
            awaits: false,
            ..head
        };
        self.add(pair.key(foot, Body::Phrase(phrase)), pair.edge(Rule::Lift))
    }

    /// A start tree over all the tokens, whose root has the start features, is a sentence.
    pub(super) fn accept(&mut self, pair: &Pair) -> Option<ItemId> {
        let action = self.filler(pair.found).filter(|filler| filler.pending.is_none())?.action;
        let start = self.memory.start()?;
        self.memory.perform(action, start)?;
        let accept =
            self.add(pair.key(Foot::Absent, Body::Accept), Edge::unary(Rule::Pass, pair.result));
        if self.aim.is_none() && accept.is_some() {
            self.chart.rows[self.now as usize].accept = accept;
        }
        accept
    }

    /// The foot of a caller and a result side by side, unless a word falls on the wrong side of it.
    pub(super) fn foot_of_both(&self, pair: &Pair) -> Option<Foot> {
        let caller_is_wide =
            self.chart.goals[pair.waiting.goal].start < self.chart.goals[pair.found.goal].start;
        match (pair.waiting.foot, pair.found.foot) {
            (Foot::Last, _) if self.is_wide(pair.found) => None,
            (_, Foot::First) if caller_is_wide => None,
            (Foot::Absent, foot) | (foot, _) => Some(foot),
        }
    }

    /// Whether a phrase is the root of an initial tree.
    pub(super) fn is_initial_root(&self, phrase: &Phrase) -> bool {
        phrase
            .head()
            .is_some_and(|head| self.tables.shapes.supertrees[head.0].above == Above::Initial)
    }
}
