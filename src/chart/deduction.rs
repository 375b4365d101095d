//! What every rule works with. The drivers are [`row`](super::row) and [`prefix`](super::prefix).

use std::cmp::Reverse;

use super::budget::{Budget, Task};
use super::cache::Cache;
use super::conjoin::share::may_leave_pending;
use super::edge::Edge;
use super::goals::Target;
use super::heads::steering::Steering;
use super::heads::{Tracking, track_of};
use super::item::{Assumed, Body, Foot, ItemId, Key, Phrase};
use super::prefix::estimates::promise_of;
use super::prefix::{Aim, Search};
use super::recover::is_hopeless;
use super::{Chart, Kind, Workspace};
use crate::grammar::Symbol;
use crate::ids::Id;
use crate::score::Guide;
use crate::tables::{Above, Beginnings, Part, Stack, SupertreeId, Tables};

/// Items of one goal that are still processed once pruning has begun.
const BEAM: usize = 6;

/// The steps between two looks at the size of the chart.
const SIZE_CHECK: usize = 1024;

/// Which driver is deducing, with what the rules need to know of it.
pub(crate) enum Phase<'a> {
    /// What a token completes.
    Complete {
        /// The words that come next and may begin a conjunction.
        conjunctions: &'a [Symbol],
        /// Results that only the end of the utterance could use are left out.
        skips_tails: bool,
        /// In a narrow row, results go only to the callers that a [beam](super::beam) this wide keeps.
        width: Option<usize>,
        /// What the model lets into the row, in the recovery chart and in a pruned one.
        guide: Option<&'a Guide<'a>>,
    },
    /// What a row predicts, for a token with these beginnings or for any.
    Predict(Option<&'a Beginnings>),
    /// Partial derivations.
    Search(Search<'a>),
}

/// The deduction of items that end at one position.
pub(crate) struct Deduction<'a> {
    pub tables: &'a Tables,
    pub cache: &'a mut Cache,
    pub steering: &'a mut Steering,
    pub budget: &'a mut Budget,
    pub chart: &'a mut Chart,
    /// The position at which new items end.
    pub now: u32,
    pub phase: Phase<'a>,
    pub tracking: Tracking,
    meter: Meter,
}

/// Measures one deduction against the budget and the bound on cache.
struct Meter {
    /// The stream's work when the deduction began.
    start: usize,
    next_size_check: usize,
    /// The chart was too large at the last check.
    is_full: bool,
}

impl<'a> Deduction<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        workspace: &'a mut Workspace,
        chart: &'a mut Chart,
        now: usize,
        phase: Phase<'a>,
        task: Task,
    ) -> Self {
        let meter = Meter { start: workspace.work(), next_size_check: 0, is_full: false };
        let Workspace { cache, steering, budget } = workspace;
        chart.agenda.clear();
        budget.begin(task, chart.is_pruned);
        let tracking = Tracking::needed(steering, &cache.scorer);
        Self { tables, cache, steering, budget, chart, now: now as u32, phase, tracking, meter }
    }

    /// Adds a way to derive an item, and the item itself if it is new.
    pub fn add(&mut self, mut key: Key, mut edge: Edge) -> Option<ItemId> {
        self.budget.steps += 1;
        let goal = &self.chart.goals[key.goal];
        debug_assert!(goal.start <= self.now, "an item cannot end before it starts");
        debug_assert!(key.body != Body::Blank, "a placeholder is no item");
        let (is_wide, outside) = (goal.start < self.now, goal.outside);
        if key.foot == Foot::Absent && is_wide && goal.foot_first {
            return None;
        }
        if let Body::Phrase(phrase) = &key.body {
            debug_assert!(
                key.open || phrase.assumed == Assumed::default(),
                "only open items assume"
            );
            if phrase.sharing.pending.is_some() && !key.open && !may_leave_pending(self, key.goal) {
                return None;
            }
            self.budget.exact &= phrase.head().is_none_or(|(_, features)| !features.is_cut());
        }

        if self.chart.kind == Kind::Recovery
            && is_wide
            && is_hopeless(self, &key, self.chart.cost(&edge))
        {
            return None;
        }
        key.track = track_of(self, &key, &mut edge)?;
        if let Some(guide) = self.guide() {
            edge.cost += self.chart.departure(guide, &edge, || self.now as usize);
        }
        let (id, is_new) = self.chart.agenda.intern(&mut self.chart.items, &key);
        self.cache.items += u64::from(is_new);
        // A leaf has one derivation, however many hosts offer the span under a foot.
        if !is_new && (matches!(key.body, Body::Leaf(_)) || self.may_close_cycle(id, &edge)) {
            return None;
        }
        let cost = self.chart.cost(&edge);
        let item = &mut self.chart.items[id];
        edge.next = item.edges;
        item.edges = Some(self.chart.edges.push(edge));
        if cost < item.cost {
            item.cost = cost;
            self.chart.agenda.has_stale_costs |= item.processed;
            if self.search().is_some() {
                let promise = promise_of(self, &key, cost);
                self.chart.agenda.wide.push((Reverse(promise), id));
            } else if is_wide {
                self.chart.agenda.wide.push((Reverse(cost + outside), id));
            } else if is_new {
                self.chart.agenda.predictions.push(id);
            }
        }
        Some(id)
    }

    /// The steps so far, of which those on large feature structures count for more.
    pub fn work(&self) -> usize {
        self.budget.steps + self.cache.solver.effort - self.meter.start
    }

    /// Whether pruning has begun. Asking means that work is left, so the result is then inexact.
    pub fn is_spent(&mut self) -> bool {
        if self.work() >= self.meter.next_size_check {
            self.meter.next_size_check = self.work() + SIZE_CHECK;
            self.meter.is_full = self.chart.is_full(self.cache);
            crate::pace::checkpoint(self.chart.bytes());
        }
        let spent = self.work() > self.budget.allowance() || self.meter.is_full;
        self.budget.exact &= !spent;
        spent
    }

    /// Whether an item that has come up on the agenda escapes pruning.
    pub fn may_take(&mut self, id: ItemId) -> bool {
        if !self.is_spent() {
            return true;
        }
        if self.budget.is_exhausted(self.work()) || self.meter.is_full || self.must_narrow() {
            self.chart.agenda.wide.clear();
            self.chart.agenda.futures.clear();
            return false;
        }
        // The cheapest items may all be dead ends, so each goal gets a few more.
        let taken = self.chart.agenda.taken.entry(self.chart.items[id].key.goal).or_default();
        *taken += 1;
        *taken <= BEAM
    }

    /// The words that come next and may begin a conjunction.
    pub fn conjunctions(&self) -> &'a [Symbol] {
        if let Phase::Complete { conjunctions, .. } = self.phase { conjunctions } else { &[] }
    }

    /// Whether calls wait for the next token. Before a conjunction they cannot if a conjunct may lack
    /// its anchor, since such a conjunct can end at any corner.
    pub fn postpones_calls(&self) -> bool {
        matches!(self.phase, Phase::Complete { conjunctions, .. } if conjunctions.is_empty() || !self.tables.grammar.coordination.gapping.anchor_last)
    }

    pub fn skips_tails(&self) -> bool {
        matches!(self.phase, Phase::Complete { skips_tails: true, .. })
    }

    /// That of the beam, in a narrow row.
    pub fn width(&self) -> Option<usize> {
        if let Phase::Complete { width, .. } = self.phase { width } else { None }
    }

    /// Whether the row has outgrown the budget, and is to be built again as a narrow one.
    pub fn must_narrow(&self) -> bool {
        matches!(self.phase, Phase::Complete { width: None, .. })
            && self.chart.kind != Kind::Recovery
            && !self.budget.is_holding_back
            && self.work() > self.budget.allowance()
    }

    /// What the next token can begin, if that is known.
    pub fn beginnings(&self) -> Option<&'a Beginnings> {
        if let Phase::Predict(beginnings) = self.phase { beginnings } else { None }
    }

    pub fn search(&self) -> Option<&Search<'a>> {
        if let Phase::Search(search) = &self.phase { Some(search) } else { None }
    }

    pub fn aim(&self) -> Option<Aim> {
        self.search().map(|search| search.aim)
    }

    pub fn guide(&self) -> Option<&'a Guide<'a>> {
        self.search().and_then(|search| search.guide)
    }

    pub fn row_guide(&self) -> Option<&'a Guide<'a>> {
        if let Phase::Complete { guide, .. } = self.phase { guide } else { None }
    }

    pub fn is_hurried(&self) -> bool {
        self.search().is_some_and(|search| search.is_hurried)
    }

    /// Whether an item that ends here covers a word.
    pub fn is_wide(&self, key: Key) -> bool {
        self.chart.goals[key.goal].start < self.now
    }

    pub fn empty_stack(&self, supertree: SupertreeId) -> Stack {
        self.tables.stacking.empty(self.tables.shapes.supertrees[supertree].constraint)
    }

    pub fn category_of(&self, target: Target) -> Option<Symbol> {
        match target {
            Target::Corner(corner) => Some(self.tables.shapes.corners[corner].category),
            Target::Part { part, .. } => match self.tables.shapes.parts[part] {
                Part::Phrase { category, .. } => Some(category),
                _ => None,
            },
            Target::Top => None,
        }
    }

    pub fn phrase_of(&self, id: ItemId) -> Option<Phrase> {
        if let Body::Phrase(phrase) = self.chart.items[id].key.body { Some(phrase) } else { None }
    }

    /// Whether a phrase is the root of an initial tree.
    pub fn is_initial_root(&self, phrase: &Phrase) -> bool {
        phrase
            .head()
            .is_some_and(|head| self.tables.shapes.supertrees[head.0].above == Above::Initial)
    }

    /// Open items can derive each other in a cycle, though never from one that starts later.
    fn may_close_cycle(&self, id: ItemId, edge: &Edge) -> bool {
        let (item, start) = (&self.chart.items[id], |key: &Key| self.chart.goals[key.goal].start);
        let is_safe = |search: &Search<'_>| {
            edge.items.iter().flatten().all(|&premise| {
                premise.index() < search.first_item
                    || start(&self.chart.items[premise].key) > start(&item.key)
            })
        };
        item.processed
            && item.key.open
            && item.key.body != Body::Accept
            && !self.search().is_some_and(is_safe)
    }
}
