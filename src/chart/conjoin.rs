//! The rules for conjoin.
//!
//! Two nodes can be conjuncts when their supertrees have the same shape. Everything in the supertree
//! is then shared, and so are the parts that both nodes leave pending at their right edge: together
//! they are the contraction set. The coordination goes on as one phrase of that shape.

use smallvec::SmallVec;

use super::costs::{FUTURE, OPEN_PART, PREDICTED, UNPARALLEL};
use super::descend::Filler;
use super::item::{
    Action, Body, Edge, Foot, Home, ItemId, Join, Key, Phrase, Rule, Stage, Target, Undecided,
};
use super::run::{Pair, Run};
use super::token::Word;
use crate::grammar::{Joins, TreeKind};
use crate::ids::Id;
use crate::tables::{Above, ConjunctionId, Cost, Part, PartId, PartList, Role, Stack, SupertreeId};

impl Join {
    pub(super) fn new(conjunction: ConjunctionId, whole: Option<Phrase>, stage: Stage) -> Self {
        Self {
            conjunction,
            whole,
            words: None,
            stage,
            template: None,
            held: None,
            linked: false,
            spoken: false,
            undecided: None,
        }
    }

    /// A coordination that has its first conjunct. Its conjunction is only a placeholder.
    pub(super) fn undecided(first: Phrase, undecided: Undecided) -> Self {
        Self {
            undecided: Some(undecided),
            ..Self::new(ConjunctionId::new(0), Some(first), Stage::Between)
        }
    }
}

fn finish_rule(key: Key, short: bool) -> Rule {
    Rule::Finish { short, foot_last: !matches!(key.foot, Foot::First | Foot::Span(..)) }
}

impl Run<'_> {
    /// A goal for a joinable node, and a word such as `both`, give a coordination with no conjunct yet.
    pub(super) fn scan_opener(&mut self, word: &Word, origin: u32, token: u32, open: bool) {
        for (id, conjunction) in self.tables.joins.iter() {
            let Some((_, words)) =
                conjunction.opener.filter(|opener| word.spellings.contains(&opener.0))
            else {
                continue;
            };
            for goal in self.chart.goals_at(origin) {
                let target = self.chart.goals[goal].target;
                if matches!(target, Target::Corner(corner) if self.tables.joins.is_joinable(self.tables.shapes.corners[corner].category))
                {
                    let join = Join { words, spoken: true, ..Join::new(id, None, Stage::Conjunct) };
                    self.add_join(
                        Key::new(goal, open, Body::Blank),
                        join,
                        Edge::leaf(Rule::Opener(id, token)),
                    );
                }
            }
        }
    }

    /// A phrase leaves its next part pending, if another conjunct may follow or an earlier one did so.
    pub(super) fn share_right(&mut self, id: ItemId, key: Key, part: PartId) {
        let facts = self.tables.shapes.facts[part];
        if self.may_leave_pending(key.goal)
            && self.is_wide(key)
            && facts.ports > 0
            && !facts.holds_foot
            && key.foot != Foot::Last
        {
            let pending = self.memory.parts.build(&[part]);
            let filler = Filler {
                action: Some(Action::Park(facts.ports)),
                foot: key.foot,
                pending,
                open: false,
                own: false,
            };
            self.fill(key, filler, Edge::unary(Rule::Park, id));
        }
    }

    /// Whether a tree may hand its pending parts to its parent, as a stranded preposition does: it is
    /// one word, in a phrase that the grammar declares as stranding.
    pub(super) fn is_stranded(&self, key: Key, tree: &Phrase) -> bool {
        let (shapes, stranding) =
            (&self.tables.shapes, &self.tables.grammar.coordination.stranding);
        let categories = tree
            .head()
            .map(|head| head.0)
            .into_iter()
            .chain(tree.lower)
            .map(|node| shapes.supertrees[node].category);
        self.chart.goals[key.goal].start + 1 == self.now
            && categories.into_iter().any(|category| stranding.contains(&category))
    }

    /// A finished node before a conjunction is a first conjunct.
    pub(super) fn begin_coordination(&mut self, id: ItemId, key: Key, phrase: Phrase) {
        if self.may_end_conjunct(key) && self.is_wide(key) && !self.postpones_list(id, key) {
            self.begin(
                key,
                Join::undecided(phrase, Undecided::new(|joins| joins == Joins::All)),
                id,
            );
        }
    }

    /// A coordination calls for what its stage needs, goes on to another conjunct, or ends.
    pub(super) fn continue_coordination(&mut self, id: ItemId, key: Key, join: Join) {
        let conjunction = &self.tables.joins.conjunctions[join.conjunction];
        if let Some(words) = join.words {
            return self.call(
                Target::Part { part: self.memory.parts.split(words).0, foot_first: false },
                id,
            );
        }
        match join.stage {
            Stage::Conjunct => self
                .conjunct_targets(key, join)
                .into_iter()
                .for_each(|target| self.call(target, id)),
            Stage::Remnants { todo, parted } => self.predict_remnant(id, key, join, todo, parted),
            Stage::Between => {
                if join.linked {
                    self.add_join(
                        key,
                        Join { words: conjunction.closer, stage: Stage::End, ..join },
                        Edge::unary(Rule::Pass, id),
                    );
                }
                if !self.postpones_list(id, key) {
                    self.separate(id, key, join);
                }
            }
            Stage::Parted => self.separate(id, key, join),
            Stage::End => {
                // FindRoot: conjuncts that a lower node covers are joined there and nowhere else.
                if let Some(whole) = join.whole.filter(|whole| whole.lower.is_none()) {
                    self.finish(key, join, whole, Edge::unary(finish_rule(key, false), id));
                }
            }
        }
    }

    /// A coordination and the word, conjunct or remnant that it called for give the longer coordination.
    pub(super) fn extend_coordination(&mut self, pair: &Pair, join: Join) -> Option<ItemId> {
        if let Some(words) = join.words {
            let join = Join { words: self.memory.parts.split(words).1, ..join };
            return self.add_join(
                pair.key(pair.waiting.foot, Body::Blank),
                join,
                pair.edge(Rule::Child),
            );
        }
        let Body::Phrase(next) = pair.found.body else { return None };
        if pair.found.foot == Foot::Reached || !(self.is_wide(pair.found) || pair.found.open) {
            return None;
        }
        let kin = &self.tables.joins.conjunctions[join.conjunction].kin;
        if join.is_among_kin() && !pair.found.open && kin.iter().any(|&id| self.is_nested(next, id))
        {
            // This conjunct rules one of them out.
            return kin
                .iter()
                .filter_map(|&id| self.extend_coordination(pair, join.decided(id)))
                .last();
        }
        let (whole, foot, cost) = match (join.stage, join.whole) {
            (Stage::Remnants { todo, .. }, _) => return self.add_remnant(pair, join, todo, next),
            _ if join.held.is_some() && !pair.found.open => {
                return self.defer_anchor_last(pair, join);
            }
            (_, Some(whole)) => self.conjoin(pair, join, whole, next)?,
            _ if pair.found.open => (Phrase { pending: None, ..next }, self.foot_of_both(pair)?, 0),
            _ if self.can_be_first(pair.found, next, join.conjunction) => {
                (next, self.foot_of_both(pair)?, 0)
            }
            _ => return None,
        };
        let join = Join { whole: Some(whole), stage: Stage::Between, ..join };
        self.add_join(pair.key(foot, Body::Blank), join, pair.edge(Rule::Conjunct).costing(cost))
    }

    /// An open coordination takes its remaining words, remnants and conjuncts for granted.
    pub(super) fn finish_open_coordination(&mut self, id: ItemId, key: Key, join: Join) {
        let Some(mut whole) = join.whole else {
            if join.words.is_some() {
                self.add_join(key, Join { words: None, ..join }, Edge::unary(Rule::Pass, id));
            } else {
                self.guess(self.chart.goals[key.goal].target, id);
            }
            return;
        };
        let (unstarted, open_parts) = match join.stage {
            Stage::Remnants { todo, .. } => {
                (Some(todo) == join.template, self.memory.slots.iter(Some(todo.remnants)).count())
            }
            stage => (stage == Stage::Conjunct, 0),
        };
        let short = unstarted || !join.linked;
        let predicted = Cost::from(short) + Cost::from(!join.spoken);
        let cost = predicted * PREDICTED
            + open_parts as Cost * OPEN_PART
            + Cost::from(whole.lower.is_some()) * UNPARALLEL;
        let category = self.category_of(self.chart.goals[key.goal].target);
        if let Some(future) = category
            .and_then(|category| self.tables.outlook.coordination_of(category))
            .filter(|_| short)
        {
            whole.home = self.weakened(whole.home, future).unwrap_or(whole.home);
        }
        self.finish(key, join, whole, Edge::unary(finish_rule(key, short), id).costing(cost));
    }

    pub(super) fn add_join(&mut self, key: Key, join: Join, edge: Edge) -> Option<ItemId> {
        let body = Body::Join(self.memory.joins.intern(join));
        self.add(Key { body, ..key }, edge)
    }

    /// The conjuncts so far and the next one, as one phrase, with its foot and the cost of the step.
    fn conjoin(
        &mut self,
        pair: &Pair,
        join: Join,
        whole: Phrase,
        next: Phrase,
    ) -> Option<(Phrase, Foot, Cost)> {
        let shapes = &self.tables.shapes;
        let ((supertree, features), (next_supertree, mut next_features)) =
            (whole.head()?, next.head()?);
        let [category, next_category] =
            [supertree, next_supertree].map(|node| shapes.supertrees[node].category);
        let rule = self
            .tables
            .joins
            .partners(join.conjunction, category)
            .iter()
            .find(|partner| partner.0 == next_category)?
            .1;
        let (open, unlike) = (pair.found.open, category != next_category);
        let embeds = matches!(pair.waiting.foot, Foot::Span(..));
        let foot = match (pair.waiting.foot, pair.found.foot) {
            (foot @ (Foot::Span(..) | Foot::Absent), Foot::Absent) => foot,
            (Foot::First, Foot::First) => Foot::First,
            (Foot::Last, Foot::Last) => Foot::Last,
            (Foot::Last, Foot::Absent) if open => Foot::Absent,
            _ => return None,
        };
        let same =
            |a: SupertreeId, b: SupertreeId| a == b || (embeds && shapes.same_but_for_root(a, b));
        let shares_alike = match open {
            true => {
                next.unheard || self.leaves(next.pending).ends_with(&self.leaves(whole.pending))
            }
            false => next.pending == whole.pending && !self.is_nested(next, join.conjunction),
        };
        // A stranded word may yet come, and leave open what the conjunct so far does not.
        let may_strand = open && !self.tables.grammar.coordination.stranding.is_empty();
        if !(unlike || same(supertree, next_supertree))
            || !(shares_alike || may_strand)
            || (next.stack.wanting && (next.stack.used || unlike))
            || (next.grounded && self.is_initial_root(&next))
        {
            return None;
        }
        if unlike {
            next_features = self.memory.seal(next_features)?;
        }
        let depth = shapes.ports_above_real_node(supertree) as u16;
        let features = self.memory.join(rule, depth, features, next_features, unlike)?;
        let whole = Phrase {
            home: Home::Head { supertree, features },
            stack: Stack { wanting: whole.stack.wanting || next.stack.wanting, ..whole.stack },
            lower: whole.lower.filter(|&lower| next.lower.is_some_and(|other| same(lower, other))),
            root_only: whole.root_only || next.root_only || embeds,
            ..whole
        };
        let unparallel = Cost::from(whole.stack.used != next.stack.used || unlike) * UNPARALLEL
            + Cost::from(!shares_alike) * FUTURE;
        Some((whole, foot, self.tables.joins.rules[rule].cost + unparallel))
    }

    /// A finished coordination is a phrase that has still to fill what its conjuncts left pending.
    fn finish(&mut self, key: Key, join: Join, whole: Phrase, edge: Edge) -> Option<ItemId> {
        let home = self.perform_at(whole.home, whole.pending.map(|_| Action::Unpark))?;
        let stack = Stack { wanting: whole.stack.wanting, ..self.empty_stack(whole.head()?.0) };
        let joined = (join.template.is_none() && join.held.is_none()).then_some(join.conjunction);
        let phrase = Phrase {
            joined,
            root_only: whole.root_only,
            ..Phrase::new(home, whole.pending, stack)
        };
        self.add(Key { body: Body::Phrase(phrase), ..key }, edge)
    }

    /// The goals whose results may be the next conjunct.
    pub(super) fn conjunct_targets(&self, key: Key, join: Join) -> SmallVec<[Target; 4]> {
        let shapes = &self.tables.shapes;
        let Target::Corner(corner) = self.chart.goals[key.goal].target else {
            return SmallVec::new();
        };
        // A predicative conjunct that has used its foot is followed by trees that need none.
        let like = if matches!(key.foot, Foot::Span(..)) {
            shapes.corner_as_initial(corner)
        } else {
            Some(corner)
        };
        let is_whole_tree =
            join.whole.is_some_and(|whole| self.is_initial_root(&whole) && whole.pending.is_none());
        let partners =
            self.tables.joins.partners(join.conjunction, shapes.corners[corner].category).iter();
        let unlike = partners
            .skip(1)
            .filter(|_| is_whole_tree)
            .filter_map(|partner| shapes.root(Role::Initial, partner.0));
        like.into_iter().chain(unlike).map(Target::Corner).collect()
    }

    pub(super) fn can_be_first(
        &self,
        key: Key,
        phrase: Phrase,
        conjunction: ConjunctionId,
    ) -> bool {
        let shapes = &self.tables.shapes;
        let Some((supertree, _)) = phrase.head() else { return false };
        let embeds_a_clause = || {
            let root = shapes
                .levels_above(supertree)
                .last()
                .map(|level| shapes.supertrees[level.parent].above);
            matches!(root, Some(Above::Auxiliary(class)) if self.tables.stacking.classes[class].kind == TreeKind::Predicative)
        };
        self.tables.joins.is_joinable(shapes.supertrees[supertree].category)
            && self.is_wide(key)
            && !(phrase.grounded
                || (phrase.stack.wanting && phrase.stack.used)
                || self.is_nested(phrase, conjunction))
            && (!matches!(key.foot, Foot::Span(..))
                || (phrase.pending.is_none() && embeds_a_clause()))
            && (phrase.pending.is_some() || !self.grammar_joins_itself(supertree, conjunction))
    }

    /// A conjunct that is itself a coordination with the same conjunction belongs in one flat list.
    fn is_nested(&self, conjunct: Phrase, conjunction: ConjunctionId) -> bool {
        conjunct.joined == Some(conjunction)
            && self.tables.joins.conjunctions[conjunction].opener.is_none()
    }

    /// Whether a node is all of an initial tree, for which the grammar has its own coordination tree.
    fn grammar_joins_itself(&self, supertree: SupertreeId, conjunction: ConjunctionId) -> bool {
        let (shapes, own) =
            (&self.tables.shapes, &self.tables.joins.conjunctions[conjunction].own_trees);
        let path = || {
            std::iter::once(supertree)
                .chain(shapes.levels_above(supertree).map(|level| level.parent))
        };
        path().any(|node| own.contains(&shapes.supertrees[node].category))
            && path().any(|node| shapes.supertrees[node].above == Above::Initial)
            && shapes
                .levels_above(supertree)
                .all(|level| (level.left, level.rights, level.hollow) == (None, None, [None; 2]))
    }

    /// The sites and words of some parts, in order.
    fn leaves(&self, parts: Option<PartList>) -> Vec<PartId> {
        let below = |part| match self.tables.shapes.parts[part] {
            Part::Phrase { children, .. } => self.leaves(children),
            _ => vec![part],
        };
        self.memory.parts.iter(parts).flat_map(below).collect()
    }
}
