//! The Earley chart: one row of items for each token.
//!
//! Prediction knows only shapes. Features enter with the anchor and flow upwards, so one result
//! serves every context. The inference rules, one function each, are dispatched in [`run`]:
//!
//! | Rules | Module |
//! |---|---|
//! | scan | [`token`] |
//! | predict, complete a part, lift a head | [`descend`] |
//! | adjoin on the left, on the right, around | [`adjoin`] |
//! | conjoin, share on the right | [`conjoin`], [`separate`] |
//! | gap | [`gapping`], [`marks`], [`headless`] |
//! | obey a client's constraints | [`track`] |
//! | take for granted what has not been heard | [`open`], in the order of [`search`] |

mod adjoin;
mod agenda;
mod conjoin;
mod costs;
mod descend;
mod estimates;
mod gapping;
mod goals;
mod headless;
mod item;
mod knowledge;
mod live;
mod marks;
mod memory;
mod open;
mod operations;
mod rows;
mod run;
mod search;
mod separate;
mod steering;
mod sums;
mod token;
mod track;

use rustc_hash::FxHashMap;

pub(crate) use costs::PREDICTED;
pub(crate) use item::{Anchor, Edge, ItemId, Rule};
pub(crate) use knowledge::Commons;
pub(crate) use memory::Memory;
pub(crate) use steering::{Link, Steering, link};
pub(crate) use sums::Inside;
use token::Word;
pub(crate) use token::{Stretch, Token};

use self::agenda::Agenda;
use self::item::{AnchorId, Body, EdgeId, Goal, GoalId, Item, Key, LinkId, Target, Waiter};
use self::rows::Row;
use self::run::Run;
use crate::grammar::Symbol;
use crate::ids::Arena;
use crate::tables::{CornerId, Cost, Part};

/// Steps in a try that is only for a sample. One that succeeds seldom needs more.
const QUICK_TRY: usize = 5000;

/// How much the chart may do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub work: usize,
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

/// The derivations that are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Any one, as a sign of life. It is not to be read.
    Life,
    /// About this many of the best.
    Best(usize),
    /// Those that cost at most this much more than the best.
    Within { margin: Cost, most: usize },
}

impl Aim {
    pub fn best(count: usize) -> Self {
        if count == 0 { Self::Life } else { Self::Best(count) }
    }
}

/// What came of connecting a prefix.
#[derive(Clone, Copy)]
pub(crate) struct Connection {
    /// The root of the partial derivations that were found.
    pub root: Option<ItemId>,
    /// No limit stood in the way of finding the best.
    pub exact: bool,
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
    /// Lists may go without separators, so any boundary may lie between conjuncts.
    bare_lists: bool,
    /// Whether an open item after the last row can reach the top, as far as tries have shown.
    verdicts: FxHashMap<Key, bool>,
    agenda: Agenda,
}

impl Chart {
    pub fn new(memory: &mut Memory, bounds: Bounds, bare_lists: bool) -> Self {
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
            targets: memory.tables.shapes.corners.len() + 2 * memory.tables.shapes.parts.len(),
            bounds,
            bare_lists,
            verdicts,
            agenda,
        };
        chart.add_row(memory, Default::default(), false);
        chart
    }

    /// The number of tokens held.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn is_full(&self, memory: &Memory) -> bool {
        self.bytes().max(memory.bytes()) > self.bounds.bytes
    }

    /// The words and heads that the last row waits for, the likeliest first.
    pub fn wanted(&mut self, memory: &mut Memory) -> Vec<Wanted> {
        self.predict_row(memory, None);
        let tables = &memory.tables;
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

    /// Connects the first `len` tokens, of which there is at least one, into partial derivations.
    /// Their forest lasts as long as `read` runs.
    pub fn connect<R>(
        &mut self,
        memory: &mut Memory,
        len: usize,
        aim: Aim,
        read: impl FnOnce(&Self, Connection) -> R,
    ) -> R {
        let (mark, tables, token) =
            (self.mark(), memory.tables.clone(), self.tokens[len - 1].clone());
        let mut found = Run::new(&tables, memory, self, len as u32, &[]).connect(&token, aim);
        found.exact &= self.rows[len - 1].exact;
        let result = read(self, found);
        self.rewind(mark);
        result
    }

    /// Whether the prefix would be alive after one more token. A try that has an `allowance` of work
    /// draws on it, and gives up early.
    pub fn try_token(
        &mut self,
        memory: &mut Memory,
        token: &Token,
        allowance: Option<&mut usize>,
    ) -> bool {
        self.prepare_for(memory, Some(&token.word));
        self.predict_row(memory, None);
        let (mark, tables, index) = (self.mark(), memory.tables.clone(), self.len() as u32);
        memory.steering.trying = Some(index);
        let mut run = Run::new(&tables, memory, self, index + 1, &[]);
        run.budget = allowance.as_ref().map_or(run.budget, |left| QUICK_TRY.min(**left));
        let is_alive = run.try_token(token);
        allowance.into_iter().for_each(|left| *left = left.saturating_sub(run.work()));
        memory.steering.trying = None;
        self.rewind(mark);
        is_alive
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

    fn bytes(&self) -> usize {
        self.items.bytes()
            + self.edges.bytes()
            + self.goals.bytes()
            + self.links.bytes()
            + self.anchors.bytes()
            + self.rows.len() * self.targets * size_of::<GoalId>()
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
