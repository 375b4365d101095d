//! The Earley chart: one row of items for each token.
//!
//! Prediction knows only shapes. Features enter with the anchor and flow upwards, so one result
//! serves every context. Each inference rule is one function on a [`Deduction`](deduction::Deduction).
//!
//! | Module | Job |
//! |---|---|
//! | [`item`], [`goals`], [`edge`], [`token`] | what the chart holds |
//! | [`rules`] | scan, predict, substitute, lift, adjoin; and which rule applies to what |
//! | [`conjoin`] | coordination: sharing, lists, gapping, the anchor last |
//! | [`row`] | the driver that builds one row |
//! | [`prefix`] | the driver that searches for partial derivations, and its rules |
//! | [`recover`] | the rules that relax the grammar, for approximate analyses |
//! | [`heads`] | which word heads an item, for steering and scoring |
//! | [`guided`] | what the model's analysis adds to an edge, and keeps out of a row |
//! | [`budget`], [`agenda`] | how much is done for a token, and in what order |
//! | [`beam`] | what is kept once an utterance has outgrown the budget |
//! | [`cache`] | what only saves work |
//! | [`sums`] | total weights, for training and surprisal |

mod agenda;
mod beam;
mod budget;
mod cache;
mod conjoin;
mod deduction;
mod edge;
mod goals;
mod guided;
mod heads;
mod item;
mod prefix;
mod recover;
mod row;
mod rules;
mod sums;
mod token;

pub(crate) use self::budget::Budget;
pub(crate) use self::cache::Cache;
pub(crate) use self::cache::shared::SharedCacheSlot;
pub(crate) use self::edge::{Anchor, Edge, Rule};
pub(crate) use self::heads::steering::{Link, Steering, link};
pub(crate) use self::item::ItemId;
pub(crate) use self::prefix::{Aim, Connection};
pub(crate) use self::sums::Inside;
pub(crate) use self::token::{Stretch, Token};

use rustc_hash::FxHashMap;

use self::agenda::Agenda;
use self::edge::{AnchorId, EdgeId};
use self::goals::{Goal, GoalId, LinkId, Target, Waiter};
use self::item::{Body, Item, Key};
use self::row::Row;
use crate::grammar::Symbol;
use crate::ids::Arena;
use crate::tables::{CornerId, Cost, Part};

/// The charts that an utterance may need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A list may go without separators only if the conjunction that ends it has been heard.
    Plain,
    /// That conjunction may be still to come, so any boundary may lie between conjuncts.
    BareLists,
    /// The grammar is relaxed, so that any tokens have an analysis.
    Recovery,
}

/// What the charts of one stream work with.
pub(crate) struct Workspace {
    pub cache: Cache,
    pub steering: Steering,
    pub budget: Budget,
}

impl Workspace {
    /// The steps that the stream has taken, those on large feature structures counting for more.
    pub fn work(&self) -> usize {
        self.budget.steps + self.cache.solver.effort
    }
}

/// How large the chart and its gaps may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub bytes: usize,
    pub gap_depth: usize,
    pub remnants: usize,
}

/// The lengths of the arenas at some time.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    items: usize,
    edges: usize,
    goals: usize,
    links: usize,
    anchors: usize,
}

/// Something that may come next.
pub(crate) enum Wanted {
    Word(Symbol),
    Head(CornerId),
}

/// Rows only ever grow at the end of the arenas, so taking a token back is a truncation.
pub(crate) struct Chart {
    items: Arena<ItemId, Item>,
    edges: Arena<EdgeId, Edge>,
    goals: Arena<GoalId, Goal>,
    /// The cells of the goals' lists of items.
    links: Arena<LinkId, Waiter>,
    anchors: Arena<AnchorId, Anchor>,
    rows: Vec<Row>,
    tokens: Vec<Token>,
    /// How many targets the grammar has, the top apart.
    targets: usize,
    bounds: Bounds,
    kind: Kind,
    /// A model chooses the trees of its words.
    is_pruned: bool,
    /// Before this position, lists may go without separators.
    bare_until: usize,
    /// Whether an open item after the last row can reach the top, as far as tries have shown.
    verdicts: FxHashMap<Key, bool>,
    agenda: Agenda,
}

impl Chart {
    pub fn new(workspace: &mut Workspace, bounds: Bounds, kind: Kind) -> Self {
        let shapes = &workspace.cache.tables.shapes;
        let (items, edges, goals, links, anchors, rows, tokens, verdicts, agenda) =
            Default::default();
        let mut chart = Self {
            items,
            edges,
            goals,
            links,
            anchors,
            rows,
            tokens,
            targets: shapes.corners.len() + 2 * shapes.parts.len(),
            bounds,
            kind,
            is_pruned: false,
            bare_until: if kind == Kind::BareLists { usize::MAX } else { 0 },
            verdicts,
            agenda,
        };
        chart.add_row(workspace, Default::default(), false, None);
        chart
    }

    /// The number of tokens held.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn is_full(&self, cache: &Cache) -> bool {
        self.bytes() + cache.bytes() > self.bounds.bytes
    }

    /// Sets the bytes that it and the cache may take together.
    pub fn set_room(&mut self, bytes: usize) {
        self.bounds.bytes = bytes;
    }

    /// The words and heads that the last row waits for, the likeliest first.
    pub fn wanted(&mut self, workspace: &mut Workspace) -> Vec<Wanted> {
        self.predict_row(workspace, None);
        let tables = &workspace.cache.tables;
        let mut goals: Vec<Goal> = self
            .goals
            .ids_from(self.rows[self.len()].start.goals)
            .map(|id| self.goals[id])
            .collect();
        goals.sort_by_key(|goal| goal.outside_open[0]);
        let wanted = |goal: Goal| match goal.target {
            Target::Corner(corner) => Some(Wanted::Head(corner)),
            Target::Part { part, .. } => match tables.shapes.parts[part] {
                Part::Word(word) => Some(Wanted::Word(word)),
                _ => None,
            },
            Target::Top => None,
        };
        goals.into_iter().filter_map(wanted).collect()
    }

    /// The root of the forest of the tokens as a whole sentence.
    pub fn accepted(&self) -> Option<ItemId> {
        self.origins(self.len() as u32).find_map(|row| self.rows[row as usize].accept)
    }

    /// The length of the longest prefix that is known to be a sentence, or 0.
    pub fn longest_sentence(&self) -> usize {
        self.rows.iter().rposition(|row| row.accept.is_some()).unwrap_or(0)
    }

    pub fn is_exact(&self) -> bool {
        self.rows.last().is_some_and(|row| row.exact)
    }

    /// The ways to derive an item.
    pub fn edges(&self, item: ItemId) -> impl Iterator<Item = &Edge> {
        let first = self.items[item].edges.map(|edge| &self.edges[edge]);
        std::iter::successors(first, |edge| edge.next.map(|next| &self.edges[next]))
    }

    /// The cost of the best derivation that ends with an edge.
    pub fn cost(&self, edge: &Edge) -> Cost {
        edge.cost + edge.items.iter().flatten().map(|&item| self.items[item].cost).sum::<Cost>()
    }

    pub fn best_cost(&self, item: ItemId) -> Cost {
        self.items[item].cost
    }

    pub fn anchor(&self, anchor: AnchorId) -> Anchor {
        self.anchors[anchor]
    }

    /// The item of which a node of a marked forest is a marking.
    fn original_of(&self, item: ItemId) -> Option<ItemId> {
        if let Body::Marked(original) = self.items[item].key.body { Some(original) } else { None }
    }

    /// The memory that it takes. Capacities depend on what was asked before, and results must not, so
    /// this goes by lengths. A third as much again covers the rows' lists, the agenda, and the copy that a
    /// growing arena makes.
    pub fn bytes(&self) -> usize {
        let held = self.items.bytes()
            + self.edges.bytes()
            + self.goals.bytes()
            + self.links.bytes()
            + self.anchors.bytes()
            + self.rows.len() * self.targets * size_of::<GoalId>();
        held + held / 3
    }

    fn mark(&self) -> Mark {
        let (items, edges, goals) = (self.items.len(), self.edges.len(), self.goals.len());
        Mark { items, edges, goals, links: self.links.len(), anchors: self.anchors.len() }
    }

    fn rewind(&mut self, mark: Mark) {
        self.items.truncate(mark.items);
        self.edges.truncate(mark.edges);
        self.goals.truncate(mark.goals);
        self.links.truncate(mark.links);
        self.anchors.truncate(mark.anchors);
    }
}
