//! What stands between conjuncts: links, separators or nothing.
//!
//! A comma could begin any conjunction. So a coordination starts as one undecided item, and splits
//! only when a link is heard, or when the features of a second conjunct depend on the conjunction.
//! Those are the same for kin, such as *and* and *and then*, so a list stays undecided among them.

use smallvec::SmallVec;

use super::state::{Join, Stage, Undecided};
use super::{add_join, begin_coordination, can_be_first, conjunct_targets};

use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::can_begin;
use crate::chart::item::{Body, ItemId, Key, Phrase};
use crate::grammar::{Joins, Symbol};
use crate::score::{BARE_MEMBER, GAPPED};
use crate::tables::{ConjunctionId, Cost, Spelling, SupertreeId};

/// Ways to go on, each with its cost.
type Ways = SmallVec<[(Join, Cost); 4]>;

impl Undecided {
    pub fn new(suits: impl Fn(Joins) -> bool) -> Self {
        Self {
            all: suits(Joins::All),
            gapped: suits(Joins::Gapped),
            stripped: suits(Joins::Stripped),
            listed: false,
        }
    }

    pub fn suits(self, joins: Joins) -> bool {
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
    pub fn is_among_kin(self) -> bool {
        self.template.is_none() && self.is_listed()
    }

    fn is_listed(self) -> bool {
        self.undecided.is_some_and(|undecided| undecided.listed)
    }

    pub fn decided(self, conjunction: ConjunctionId) -> Self {
        Self { conjunction, undecided: None, ..self }
    }
}

/// Whether a conjunct can end here with another to follow.
pub fn may_conjoin_here(cx: &Deduction<'_>) -> bool {
    !cx.conjunctions().is_empty() || cx.chart.may_go_bare(cx.now)
}

/// Whether this item can be a conjunct with another to follow.
pub fn may_end_conjunct(cx: &Deduction<'_>, key: Key) -> bool {
    !cx.conjunctions().is_empty() || goes_bare(cx, key)
}

/// Whether a conjunction of these kinds may follow here, or after more conjuncts.
pub fn may_link(cx: &Deduction<'_>, kinds: Undecided) -> bool {
    let begins = |spelling: &Spelling| cx.conjunctions().contains(&spelling.first);
    cx.tables.joins.iter().any(|(_, conjunction)| {
        kinds.suits(conjunction.joins)
            && (cx.chart.may_go_bare(cx.now) || conjunction.spellings.iter().any(begins))
    })
}

/// Leaves a list that could only go on bare until the next token shows whether it can.
pub fn postpones_list(cx: &mut Deduction<'_>, id: ItemId, key: Key) -> bool {
    let postpones = cx.postpones_calls() && cx.conjunctions().is_empty() && goes_bare(cx, key);
    cx.chart.rows[cx.now as usize].listable.extend(postpones.then_some(id));
    postpones
}

pub fn resume_list(cx: &mut Deduction<'_>, id: ItemId) {
    let key = cx.chart.items[id].key;
    let can_go_on = |whole: Option<Phrase>| {
        let lists = cx.tables.joins.iter().filter(|(_, it)| it.lists());
        let joins = lists.map(|(conjunction, _)| Join::new(conjunction, whole, Stage::Conjunct));
        joins.flat_map(|join| conjunct_targets(cx, key, join)).any(|it| can_begin(cx, it))
    };
    match key.body {
        Body::Phrase(first) if can_go_on(Some(first)) => {
            begin_coordination(cx, id, key, first);
        }
        Body::Join(join) => {
            let join = cx.cache.joins[join];
            if join.template.is_some() || can_go_on(join.whole) {
                separate(cx, id, key, join);
            }
        }
        _ => {}
    }
}

/// Starts a coordination from the item of its first conjunct, if the next token allows another.
pub fn begin_list(cx: &mut Deduction<'_>, key: Key, mut join: Join, first: ItemId) {
    if join.undecided.is_some() {
        let Some(conjunction) = candidates(cx, key, join).next() else { return };
        join.conjunction = conjunction;
    }
    if !separations(cx, key, join).is_empty() {
        let rule = Rule::Begin { conjunction: join.conjunction, headless: join.held.is_some() };
        add_join(cx, key, join, Edge::unary(rule, first));
    }
}

/// Separate conjuncts (Sarkar and Joshi 4.2, extended to lists).
///
/// ```text
/// [A • and A, i, j]
/// -----------------  a link, a separator or, in a bare list, nothing follows
/// [A and • A, i, j]
/// ```
///
/// The conclusion calls for those words first, and then for the conjunct.
pub fn separate(cx: &mut Deduction<'_>, id: ItemId, key: Key, join: Join) {
    for (next, cost) in separations(cx, key, join) {
        let rule = match next.stage {
            Stage::Parted => Rule::Pass,
            _ => Rule::Separate { conjunction: next.conjunction, gapped: join.template.is_some() },
        };
        add_join(cx, key, next, Edge::unary(rule, id).costing(cost));
    }
}

fn separations(cx: &Deduction<'_>, key: Key, join: Join) -> Ways {
    let conjunction = &cx.tables.joins.conjunctions[join.conjunction];
    let mut ways = Ways::new();
    if let Some(undecided) = join.undecided {
        return undecided_separations(cx, key, join, undecided);
    } else if (conjunction.binary && (join.linked || join.spoken && join.held.is_some()))
        || (join.held.is_some() && join.whole.is_some())
    {
        return ways;
    }
    let (stage, cost) = (join.next_stage(), conjunction.cost + join.gap_cost());
    for spelling in
        conjunction.spellings.iter().filter(|spelling| cx.conjunctions().contains(&spelling.first))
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
    if conjunction.lists() && goes_bare(cx, key) {
        ways.push((without_separator(cx, join), cost + BARE_MEMBER));
    }
    ways
}

fn undecided_separations(cx: &Deduction<'_>, key: Key, join: Join, undecided: Undecided) -> Ways {
    let (joins, separators) = (&cx.tables.joins, &cx.tables.grammar.coordination.separators);
    let (is_parted, stage) = (join.stage == Stage::Parted, join.next_stage());
    let (mut ways, mut lists) = (Ways::new(), SmallVec::<[ConjunctionId; 16]>::new());
    for id in candidates(cx, key, join) {
        let (conjunction, link) = (&joins.conjunctions[id], joins.conjunctions[id].spellings[0]);
        // A link that starts with a separator takes none before it, and makes its own lists.
        let stands_alone = separators.contains(&link.first);
        if cx.conjunctions().contains(&link.first)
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
            .filter(|(word, _)| cx.conjunctions().contains(word));
        ways.extend(heard.map(|(_, &words)| {
            (Join { words: Some(words), stage: Stage::Parted, spoken: true, ..join }, 0)
        }));
        lists.retain(|id| joins.conjunctions[*id].joins == Joins::All && goes_bare(cx, key));
    }
    let (member, cost) = if is_parted {
        (Join { stage, ..join }, 0)
    } else {
        (without_separator(cx, join), BARE_MEMBER)
    };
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
    } else {
        // A gapped list stays undecided among the conjunctions that cost the same.
        let own = |id: &ConjunctionId| joins.conjunctions[*id].cost;
        for (at, id) in lists.iter().enumerate() {
            if lists[..at].iter().all(|earlier| own(earlier) != own(id)) {
                let conjunction = if join.is_listed() { join.conjunction } else { *id };
                ways.push((Join { conjunction, undecided, ..member }, cost + own(id) + GAPPED));
            }
        }
    }
    ways
}

/// The conjunctions that an undecided coordination may still turn out to have.
fn candidates(cx: &Deduction<'_>, key: Key, join: Join) -> impl Iterator<Item = ConjunctionId> {
    let fits = cx.tables.joins.iter().filter(move |&(id, declared)| {
        if join.is_among_kin() {
            return declared.kin.first() == Some(&join.conjunction);
        }
        declared.opener.is_none()
            && join.undecided.is_some_and(|undecided| {
                undecided.suits(declared.joins) && !(undecided.listed && declared.binary)
            })
            && match join.template {
                Some(_) => {
                    cx.category_of(cx.chart.goals[key.goal].target)
                        .is_some_and(|it| declared.applies_to(it))
                        && (!join.is_listed()
                            || declared.cost == cx.tables.joins.conjunctions[join.conjunction].cost)
                }
                None => join.whole.is_some_and(|first| can_be_first(cx, key, first, id)),
            }
    });
    fits.map(|entry| entry.0)
}

/// The coordination before a conjunct that nothing parts from the last.
fn without_separator(cx: &Deduction<'_>, join: Join) -> Join {
    let lower_goes_bare =
        |lower: &SupertreeId| is_bare_category(cx, cx.tables.shapes.supertrees[*lower].category);
    let whole =
        join.whole.map(|whole| whole.with_lower(whole.sharing.lower.filter(lower_goes_bare)));
    Join { whole, stage: join.next_stage(), linked: false, ..join }
}

fn goes_bare(cx: &Deduction<'_>, key: Key) -> bool {
    cx.chart.goals[key.goal].goes_bare && cx.chart.may_go_bare(cx.now)
}

pub fn is_bare_category(cx: &Deduction<'_>, category: Symbol) -> bool {
    cx.tables.grammar.coordination.bare_lists.contains(&category)
}
