//! What stands between conjuncts: links, separators or nothing.
//!
//! A comma could begin any conjunction. So a coordination starts as one undecided item, and splits
//! only when a link is heard, or when the features of a second conjunct depend on the conjunction.
//! Those are the same for kin, such as *and* and *and then*, so a list stays undecided among them.

use smallvec::SmallVec;

use super::costs::{BARE_MEMBER, GAPPED};
use super::item::{Body, Edge, ItemId, Join, Key, Phrase, Rule, Stage, Undecided};
use super::run::Run;
use crate::grammar::{Joins, Symbol};
use crate::tables::{ConjunctionId, Cost, Spelling, SupertreeId};

/// Ways to go on, each with its cost.
type Ways = SmallVec<[(Join, Cost); 4]>;

impl Undecided {
    pub(super) fn new(suits: impl Fn(Joins) -> bool) -> Self {
        Self {
            all: suits(Joins::All),
            gapped: suits(Joins::Gapped),
            stripped: suits(Joins::Stripped),
            listed: false,
        }
    }

    fn suits(self, joins: Joins) -> bool {
        match joins {
            Joins::All => self.all,
            Joins::Gapped => self.gapped,
            Joins::Stripped => self.stripped,
        }
    }
}

impl Join {
    /// The stage in which the next conjunct starts.
    fn next_stage(self) -> Stage {
        self.template.map_or(Stage::Conjunct, |todo| Stage::Remnants { todo, parted: true })
    }

    fn gap_cost(self) -> Cost {
        Cost::from(self.template.is_some() || self.held.is_some()) * GAPPED
    }

    /// Whether it is a list that may yet have any of its conjunction's kin, and no other.
    pub(super) fn is_among_kin(self) -> bool {
        self.template.is_none() && self.undecided.is_some_and(|undecided| undecided.listed)
    }

    pub(super) fn decided(self, conjunction: ConjunctionId) -> Self {
        Self { conjunction, undecided: None, ..self }
    }
}

impl Run<'_> {
    /// Whether a conjunct can end here with another to follow.
    pub(super) fn may_conjoin_here(&self) -> bool {
        !self.conjunctions.is_empty() || self.chart.bare_lists
    }

    /// Whether that holds of an item of this goal.
    pub(super) fn may_end_conjunct(&self, key: Key) -> bool {
        !self.conjunctions.is_empty() || self.goes_bare(key)
    }

    /// Whether a conjunction of these kinds may follow here, or after more conjuncts.
    pub(super) fn may_link(&self, kinds: Undecided) -> bool {
        let begins = |spelling: &Spelling| self.conjunctions.contains(&spelling.first);
        self.tables.joins.iter().any(|(_, conjunction)| {
            kinds.suits(conjunction.joins)
                && (self.chart.bare_lists || conjunction.spellings.iter().any(begins))
        })
    }

    /// Leaves a list that could only go on bare until the next token shows whether it can.
    pub(super) fn postpones_list(&mut self, id: ItemId, key: Key) -> bool {
        let postpones = self.postponing && self.conjunctions.is_empty() && self.goes_bare(key);
        self.chart.rows[self.now as usize].listable.extend(postpones.then_some(id));
        postpones
    }

    pub(super) fn resume_list(&mut self, id: ItemId) {
        let key = self.chart.items[id].key;
        let can_go_on = |whole: Option<Phrase>| {
            let lists = self.tables.joins.iter().filter(|(_, it)| it.lists());
            let joins =
                lists.map(|(conjunction, _)| Join::new(conjunction, whole, Stage::Conjunct));
            joins.flat_map(|join| self.conjunct_targets(key, join)).any(|it| self.can_begin(it))
        };
        match key.body {
            Body::Phrase(first) if can_go_on(Some(first)) => {
                self.begin_coordination(id, key, first);
            }
            Body::Join(join) => {
                let join = self.memory.joins[join];
                if join.template.is_some() || can_go_on(join.whole) {
                    self.separate(id, key, join);
                }
            }
            _ => {}
        }
    }

    /// Starts a coordination from the item of its first conjunct, if the next token allows another.
    pub(super) fn begin(&mut self, key: Key, mut join: Join, first: ItemId) {
        if join.undecided.is_some() {
            let Some(conjunction) = self.candidates(key, join).next() else { return };
            join.conjunction = conjunction;
        }
        if !self.separations(key, join).is_empty() {
            let rule = Rule::Begin { conjunction: join.conjunction, headless: join.held.is_some() };
            self.add_join(key, join, Edge::unary(rule, first));
        }
    }

    /// A coordination that is between conjuncts goes on to the next.
    pub(super) fn separate(&mut self, id: ItemId, key: Key, join: Join) {
        for (next, cost) in self.separations(key, join) {
            let rule = match next.stage {
                Stage::Parted => Rule::Pass,
                _ => Rule::Separate {
                    conjunction: next.conjunction,
                    gapped: join.template.is_some(),
                },
            };
            self.add_join(key, next, Edge::unary(rule, id).costing(cost));
        }
    }

    fn separations(&self, key: Key, join: Join) -> Ways {
        let conjunction = &self.tables.joins.conjunctions[join.conjunction];
        let mut ways = Ways::new();
        if let Some(undecided) = join.undecided {
            return self.undecided_separations(key, join, undecided);
        } else if (conjunction.binary && join.linked)
            || (join.held.is_some() && join.whole.is_some())
        {
            return ways;
        }
        let (stage, cost) = (join.next_stage(), conjunction.cost + join.gap_cost());
        for spelling in conjunction
            .spellings
            .iter()
            .filter(|spelling| self.conjunctions.contains(&spelling.first))
        {
            ways.push((
                Join {
                    words: Some(spelling.words),
                    stage,
                    linked: spelling.links,
                    spoken: true,
                    ..join
                },
                cost,
            ));
        }
        if conjunction.lists() && self.goes_bare(key) {
            ways.push((self.bare(join), cost + BARE_MEMBER));
        }
        ways
    }

    fn undecided_separations(&self, key: Key, join: Join, undecided: Undecided) -> Ways {
        let (joins, separators) =
            (&self.tables.joins, &self.tables.grammar.coordination.separators);
        let (is_parted, stage) = (join.stage == Stage::Parted, join.next_stage());
        let (mut ways, mut lists) = (Ways::new(), SmallVec::<[ConjunctionId; 16]>::new());
        for id in self.candidates(key, join) {
            let (conjunction, link) =
                (&joins.conjunctions[id], joins.conjunctions[id].spellings[0]);
            // A link that starts with a separator takes none before it, and makes its own lists.
            let stands_alone = separators.contains(&link.first);
            if self.conjunctions.contains(&link.first)
                && !(stands_alone && (is_parted || undecided.listed))
            {
                let linked = Join {
                    words: Some(link.words),
                    stage,
                    linked: true,
                    spoken: true,
                    ..join.decided(id)
                };
                ways.push((linked, conjunction.cost + join.gap_cost()));
            }
            lists.extend((!conjunction.binary && !stands_alone).then_some(id));
        }
        if !is_parted {
            let heard = separators
                .iter()
                .zip(&joins.separators)
                .filter(|(word, _)| self.conjunctions.contains(word));
            ways.extend(heard.map(|(_, &words)| {
                (Join { words: Some(words), stage: Stage::Parted, spoken: true, ..join }, 0)
            }));
            lists.retain(|id| joins.conjunctions[*id].joins == Joins::All && self.goes_bare(key));
        }
        let (member, cost) =
            if is_parted { (Join { stage, ..join }, 0) } else { (self.bare(join), BARE_MEMBER) };
        let undecided = Some(Undecided { listed: true, ..undecided });
        if join.template.is_none() {
            for &id in &lists {
                let (kin, own) = (&joins.conjunctions[id].kin, joins.conjunctions[id].cost);
                if kin.len() < 2 || !kin.iter().all(|other| lists.contains(other)) {
                    ways.push((member.decided(id), cost + own));
                } else if id == kin[0] {
                    ways.push((Join { conjunction: id, undecided, ..member }, cost + own));
                }
            }
        } else if let Some(&id) = lists.first() {
            ways.push((Join { undecided, ..member }, cost + joins.conjunctions[id].cost + GAPPED));
        }
        ways
    }

    /// The conjunctions that an undecided coordination may still turn out to have.
    fn candidates(&self, key: Key, join: Join) -> impl Iterator<Item = ConjunctionId> {
        let fits = self.tables.joins.iter().filter(move |&(id, declared)| {
            if join.is_among_kin() {
                return declared.kin.first() == Some(&join.conjunction);
            }
            declared.opener.is_none()
                && join.undecided.is_some_and(|undecided| {
                    undecided.suits(declared.joins) && !(undecided.listed && declared.binary)
                })
                && (join.template.is_some()
                    || join.whole.is_some_and(|first| self.can_be_first(key, first, id)))
        });
        fits.map(|entry| entry.0)
    }

    /// The coordination before a conjunct that nothing parts from the last.
    fn bare(&self, join: Join) -> Join {
        let lower_goes_bare = |lower: &SupertreeId| {
            self.is_bare_category(self.tables.shapes.supertrees[*lower].category)
        };
        let whole =
            join.whole.map(|whole| Phrase { lower: whole.lower.filter(lower_goes_bare), ..whole });
        Join { whole, stage: join.next_stage(), linked: false, ..join }
    }

    fn goes_bare(&self, key: Key) -> bool {
        self.chart.goals[key.goal].goes_bare
    }

    pub(super) fn is_bare_category(&self, category: Symbol) -> bool {
        self.tables.grammar.coordination.bare_lists.contains(&category)
    }
}
