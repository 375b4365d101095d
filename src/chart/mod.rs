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
//! | conjoin, share on the right | [`conjoin`] |
//! | gap | [`gapping`], [`marks`], [`headless`] |
//! | connect a prefix into partial derivations | [`open`] |

mod adjoin;
mod conjoin;
mod costs;
mod descend;
mod gapping;
mod headless;
mod item;
mod marks;
mod memory;
mod open;
mod run;
mod token;

use rustc_hash::FxHashMap;

pub(crate) use costs::PREDICTED;
pub(crate) use item::{Anchor, Edge, ItemId, Rule};
pub(crate) use memory::Memory;
use token::Word;
pub(crate) use token::{Stretch, Token};

use self::item::{AnchorId, EdgeId, Goal, GoalId, Item, LinkId, Target};
use self::run::{Run, Scratch};
use crate::grammar::Symbol;
use crate::ids::Arena;
use crate::tables::{CornerId, Cost, Part, Tables};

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

#[derive(Default)]
struct Row {
    start: Mark,
    goals: FxHashMap<Target, GoalId>,
    /// Results that end here and lie under the foot of a tree that wraps them, sorted.
    wrapped: Vec<(GoalId, ItemId)>,
    accept: Option<ItemId>,
    /// Neither this row nor an earlier one was cut short.
    exact: bool,
    /// The row was built knowing that a conjunction follows.
    saw_conjunction: bool,
}

/// Something that may come next.
pub(crate) enum Wanted {
    Word(Symbol),
    Head(CornerId),
}

/// What came of connecting a prefix.
#[derive(Clone, Copy)]
pub(crate) struct Connection {
    /// The root of the partial derivations that were found.
    pub root: Option<ItemId>,
    /// No limit stood in the way of finding one.
    pub exact: bool,
}

/// Rows only ever grow at the end of the arenas, so taking a token back is a truncation.
pub(crate) struct Chart {
    items: Arena<ItemId, Item>,
    edges: Arena<EdgeId, Edge>,
    goals: Arena<GoalId, Goal>,
    /// The cells of the goals' lists of items.
    links: Arena<LinkId, (ItemId, Option<LinkId>)>,
    anchors: Arena<AnchorId, Anchor>,
    rows: Vec<Row>,
    tokens: Vec<Token>,
    bounds: Bounds,
    /// Lists may go without separators, so any boundary may lie between conjuncts.
    bare_lists: bool,
    scratch: Scratch,
}

impl Chart {
    pub fn new(memory: &mut Memory, bounds: Bounds, bare_lists: bool) -> Self {
        let (items, edges, goals, links, anchors, rows, tokens, scratch) = Default::default();
        let mut chart =
            Self { items, edges, goals, links, anchors, rows, tokens, bounds, bare_lists, scratch };
        chart.add_row(memory, None);
        chart
    }

    /// The number of tokens held.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn push(&mut self, memory: &mut Memory, token: Token) {
        self.prepare_for(memory, Some(&token.word));
        self.tokens.push(token);
        self.add_row(memory, None);
    }

    /// Keeps the first `len` tokens.
    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        self.drop_rows_from(len + 1);
    }

    /// Makes the last row forget any token that followed it, before its results are read.
    pub fn settle(&mut self, memory: &mut Memory) {
        self.prepare_for(memory, None);
    }

    pub fn is_full(&self, memory: &Memory) -> bool {
        self.bytes().max(memory.bytes()) > self.bounds.bytes
    }

    /// The words and heads that the last row waits for, the likeliest first.
    pub fn wanted(&self, tables: &Tables) -> Vec<Wanted> {
        let mut goals: Vec<Goal> = self
            .goals
            .ids_from(self.rows[self.len()].start.goals)
            .map(|id| self.goals[id])
            .collect();
        goals.sort_by_key(|goal| goal.outside_open);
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
        self.rows.last()?.accept
    }

    pub fn is_exact(&self) -> bool {
        self.rows.last().is_some_and(|row| row.exact)
    }

    /// Connects the first `len` tokens, of which there is at least one, into about `wanted` partial
    /// derivations. Their forest lasts as long as `read` runs.
    pub fn connect<R>(
        &mut self,
        memory: &mut Memory,
        len: usize,
        wanted: usize,
        read: impl FnOnce(&Self, Connection) -> R,
    ) -> R {
        let token = self.tokens[len - 1].clone();
        self.connect_token(memory, len, &token, wanted, read)
    }

    /// Whether the prefix would be alive after one more token.
    pub fn try_token(&mut self, memory: &mut Memory, token: &Token) -> bool {
        self.prepare_for(memory, Some(&token.word));
        self.connect_token(memory, self.len() + 1, token, 1, |_, found| found.root.is_some())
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

    fn connect_token<R>(
        &mut self,
        memory: &mut Memory,
        end: usize,
        token: &Token,
        wanted: usize,
        read: impl FnOnce(&Self, Connection) -> R,
    ) -> R {
        let (mark, tables) = (self.mark(), memory.tables.clone());
        let mut found = Run::new(&tables, memory, self, end as u32, None).connect(token, wanted);
        found.exact &= self.rows[end - 1].exact;
        let result = read(self, found);
        self.rewind(mark);
        result
    }

    /// Conjoin starts at the conjunction: the last row is built anew if one follows it, and again
    /// if none does after all. Other input pays nothing for coordination.
    fn prepare_for(&mut self, memory: &mut Memory, next: Option<&Word>) {
        let spellings =
            || memory.tables.joins.iter().flat_map(|(_, conjunction)| &conjunction.spellings);
        let next = next.filter(|word| {
            self.len() > 0 && spellings().any(|spelling| word.spellings.contains(&spelling.first))
        });
        if next.is_some() || self.rows[self.len()].saw_conjunction {
            self.drop_rows_from(self.len());
            self.add_row(memory, next);
        }
    }

    fn add_row(&mut self, memory: &mut Memory, conjunction: Option<&Word>) {
        let exact = self.rows.last().is_none_or(|row| row.exact);
        self.rows.push(Row {
            start: self.mark(),
            exact,
            saw_conjunction: conjunction.is_some(),
            ..Row::default()
        });
        let (now, tables, token) =
            (self.len() as u32, memory.tables.clone(), self.tokens.last().cloned());
        Run::new(&tables, memory, self, now, conjunction).close_row(token.as_ref());
    }

    fn drop_rows_from(&mut self, row: usize) {
        if let Some(start) = self.rows.get(row).map(|row| row.start) {
            self.rewind(start);
            self.rows.truncate(row);
        }
    }

    fn goal_at(&self, row: u32, target: Target) -> Option<GoalId> {
        self.rows[row as usize].goals.get(&target).copied()
    }

    fn linked(&self, first: Option<LinkId>) -> impl Iterator<Item = ItemId> {
        std::iter::successors(first.map(|link| self.links[link]), |link| {
            link.1.map(|next| self.links[next])
        })
        .map(|link| link.0)
    }

    fn bytes(&self) -> usize {
        self.items.bytes()
            + self.edges.bytes()
            + self.goals.bytes()
            + self.links.bytes()
            + self.anchors.bytes()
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
