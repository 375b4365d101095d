//! The scores of the moves that one word may make.

use super::features::{Context, Features};
use super::stack::{Move, Node, NodeId, Stacks, State};
use super::weights::{LONGEST_RUN, Row, Score};

/// An arc is scored by at most this many of the frontier's nodes that it goes past.
pub(super) const REACH: usize = 10;

/// Scores moves, and remembers the parts that many stacks have in common.
pub(crate) struct Scorer<'a> {
    pub context: Context<'a>,
    features: Features,
    spelling: Option<Row>,
    /// The pairs of words seen so far, each with its score and its place in `pair_rows`.
    pairs: Vec<([u32; 5], Score)>,
    pair_rows: Vec<i16>,
    row: Row,
}

impl<'a> Scorer<'a> {
    pub fn new(context: Context<'a>) -> Self {
        let features = Features { plain: Vec::with_capacity(32), runs: Vec::with_capacity(32) };
        let (pairs, pair_rows) = (Vec::with_capacity(32), Vec::with_capacity(2048));
        Self { context, features, spelling: None, pairs, pair_rows, row: [0; LONGEST_RUN] }
    }

    /// The score of each tree for the word.
    pub fn trees(&mut self, stacks: &Stacks, state: &State) -> &[i16] {
        let (model, features) = (self.context.model, &mut self.features);
        self.row = *self.spelling.get_or_insert_with(|| {
            let mut row = [0; LONGEST_RUN];
            features.clear();
            self.context.spelling(features);
            model.table.add(&features.runs, model.trees.len(), &mut row);
            row
        });
        features.clear();
        self.context.anchor(stacks, state, features);
        model.table.add(&features.runs, model.trees.len(), &mut self.row);
        &self.row[..model.trees.len()]
    }

    /// The score of an arc, and what each relation adds to it.
    pub fn arc(&mut self, stacks: &Stacks, head: &Node, dependent: &Node) -> (Score, &[i16]) {
        let (table, len) = (&self.context.model.table, self.context.model.relations.len() + 1);
        let trees = u32::from(head.tree) << 8 | u32::from(dependent.tree);
        let key = [head.token, dependent.token, trees, head.marker, dependent.marker];
        let pair = match self.pairs.iter().position(|pair| pair.0 == key) {
            Some(index) => {
                self.row[..len].copy_from_slice(&self.pair_rows[index * len..][..len]);
                self.pairs[index].1
            }
            None => {
                self.features.clear();
                self.context.pair(head, dependent, &mut self.features);
                self.row[..len].fill(0);
                let score = table.sum(&self.features.plain);
                table.add(&self.features.runs, len, &mut self.row);
                self.pair_rows.extend_from_slice(&self.row[..len]);
                self.pairs.push((key, score));
                score
            }
        };
        self.features.clear();
        self.context.arc(stacks, head, dependent, &mut self.features);
        let own = table.sum(&self.features.plain);
        table.add(&self.features.runs, len, &mut self.row);
        (pair + own + Score::from(self.row[0]), &self.row[1..len])
    }

    /// The score of closing one node of the frontier.
    pub fn pass(&mut self, closed: &Node, hand: &Node) -> Score {
        self.plain(|context, features| context.pass(closed, hand, features))
    }

    /// The score of closing the frontier below a node.
    pub fn passes(&mut self, stacks: &Stacks, state: &State, site: NodeId) -> Score {
        self.plain(|context, features| passes(context, stacks, state, site, features))
    }

    pub fn wait(&mut self, stacks: &Stacks, state: &State) -> Score {
        self.plain(|context, features| context.wait(stacks, state, features))
    }

    pub fn end(&mut self, stacks: &Stacks, state: &State) -> Score {
        self.plain(|context, features| context.end(stacks, state, features))
    }

    fn plain(&mut self, find: impl FnOnce(&Context, &mut Features)) -> Score {
        self.features.clear();
        find(&self.context, &mut self.features);
        self.context.model.table.sum(&self.features.plain)
    }

    /// The places in the table of the weights whose sum is a move's score.
    pub fn places(&mut self, stacks: &Stacks, state: &State, made: Move, places: &mut Vec<usize>) {
        let (context, features) = (&self.context, &mut self.features);
        let (hand, root) = (stacks.node(state.hand), stacks.node(state.top).root);
        features.clear();
        let mut arc = |site: NodeId, head: &Node, dependent: &Node, relation: u8| {
            passes(context, stacks, state, site, features);
            context.pair(head, dependent, features);
            context.arc(stacks, head, dependent, features);
            [Some(0), Some(usize::from(relation) + 1)]
        };
        let outcomes = match made {
            Move::Take(relation) => arc(root, hand, stacks.node(root), relation),
            Move::Attach(site, relation) => arc(site, stacks.node(site), hand, relation),
            Move::Anchor(tree) => {
                context.spelling(features);
                context.anchor(stacks, state, features);
                [Some(usize::from(tree)), None]
            }
            Move::Wait => {
                context.wait(stacks, state, features);
                [None; 2]
            }
            Move::Resume | Move::Accept => {
                context.end(stacks, state, features);
                [None; 2]
            }
        };
        let start = |&feature: &u64| context.model.table.start(feature);
        places.clear();
        places.extend(features.plain.iter().map(start));
        for outcome in outcomes.into_iter().flatten() {
            places.extend(features.runs.iter().map(|feature| start(feature) + outcome));
        }
    }
}

fn passes(context: &Context, stacks: &Stacks, state: &State, site: NodeId, out: &mut Features) {
    for closed in stacks.frontier(state.top).take_while(|&node| node != site).take(REACH) {
        context.pass(stacks.node(closed), stacks.node(state.hand), out);
    }
}
