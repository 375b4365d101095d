//! The scores of the moves that one word may make.

use super::features::{Context, Features};
use super::lanes::{LANES, greatest};
use super::stack::{Move, Node, NodeId, Stacks, State};
use super::weights::{LONGEST_RUN, NAT, Row, Score, mix, pack};

/// An arc is scored by at most this many of the frontier's nodes that it goes past.
pub(super) const REACH: usize = 10;

/// An arc is expected to score at most this much more than its two words do alone. Once they have been
/// scored in some stacks, it is expected to score no more than in the best of those.
const HOPE: Score = 3 * NAT;

/// Fills a row beyond its outcomes. No sum of weights comes near it.
const NO_OUTCOME: i16 = i16::MIN / 2;

/// An arc's score, and what each relation adds to it.
#[derive(Clone, Copy)]
pub(crate) struct ArcScore {
    pub score: Score,
    /// What the best relation adds.
    pub best: i16,
    /// Where its row is among the scorer's.
    row: usize,
}

/// What two words give to every arc between them.
struct Pair {
    arc: ArcScore,
    /// The most that such an arc is expected to score, with its best relation.
    hope: Score,
    is_tried: bool,
}

/// Results by the hashes of what they depend on. There are few, so a search is quickest.
struct Memo<T> {
    keys: Vec<u64>,
    values: Vec<T>,
}

impl<T> Memo<T> {
    fn new() -> Self {
        Self { keys: Vec::with_capacity(32), values: Vec::with_capacity(32) }
    }

    fn find(&self, key: u64) -> Option<usize> {
        self.keys.iter().rposition(|&it| it == key)
    }

    fn insert(&mut self, key: u64, value: T) -> usize {
        self.keys.push(key);
        self.values.push(value);
        self.keys.len() - 1
    }
}

/// Scores moves, and remembers the parts that many stacks have in common.
pub(crate) struct Scorer<'a> {
    pub context: Context<'a>,
    features: Features,
    spelling: Option<Row>,
    pairs: Memo<Pair>,
    arcs: Memo<ArcScore>,
    passes: Memo<Score>,
    waits: Memo<Score>,
    /// The rows of `pairs` and `arcs`: a score for any relation, and then one for each.
    rows: Vec<i16>,
    row: Row,
}

impl<'a> Scorer<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self {
            context,
            features: Features::new(),
            spelling: None,
            pairs: Memo::new(),
            arcs: Memo::new(),
            passes: Memo::new(),
            waits: Memo::new(),
            rows: Vec::with_capacity(2048),
            row: [0; LONGEST_RUN],
        }
    }

    /// The score of each tree for the word, and then of nothing, to a multiple of [`LANES`].
    pub fn trees(&mut self, stacks: &Stacks, state: &State) -> &[i16] {
        let (model, features) = (self.context.model, &mut self.features);
        let (len, padded) = (model.trees.len(), model.trees.len().next_multiple_of(LANES));
        let spelling = self.spelling.get_or_insert_with(|| {
            let mut row = [NO_OUTCOME; LONGEST_RUN];
            row[..len].fill(0);
            features.clear();
            self.context.spelling(features);
            model.table.add(&features.runs, len, &mut row);
            row
        });
        self.row[..padded].copy_from_slice(&spelling[..padded]);
        features.clear();
        self.context.anchor(stacks, state, features);
        model.table.add(&features.runs, len, &mut self.row);
        &self.row[..padded]
    }

    /// The score of an arc, unless there is no hope that it reaches `needed`.
    pub fn hopeful_arc(
        &mut self,
        stacks: &Stacks,
        head: &Node,
        dependent: &Node,
        needed: i64,
    ) -> Option<ArcScore> {
        let pair = self.pair(head, dependent);
        (i64::from(self.pairs.values[pair].hope) >= needed)
            .then(|| self.arc_of_pair(stacks, head, dependent, pair))
    }

    pub fn arc(&mut self, stacks: &Stacks, head: &Node, dependent: &Node) -> ArcScore {
        let pair = self.pair(head, dependent);
        self.arc_of_pair(stacks, head, dependent, pair)
    }

    /// What each relation adds to an arc, from index 1 on, padded as [`Scorer::trees`] is.
    pub fn relations(&self, arc: ArcScore) -> &[i16] {
        &self.rows[arc.row..][..self.row_len()]
    }

    fn row_len(&self) -> usize {
        (self.context.model.relations.len() + 1).next_multiple_of(LANES)
    }

    /// The index in `pairs`.
    fn pair(&mut self, head: &Node, dependent: &Node) -> usize {
        let trees = u64::from(head.tree) << 8 | u64::from(dependent.tree);
        let parts = [pack(head.token, dependent.token), pack(head.marker, dependent.marker), trees];
        let key = parts.into_iter().fold(0, mix);
        self.pairs.find(key).unwrap_or_else(|| {
            let row = self.rows.len();
            self.rows.resize(row + self.context.model.relations.len() + 1, 0);
            self.rows.resize(row + self.row_len(), NO_OUTCOME);
            self.features.clear();
            self.context.pair(head, dependent, &mut self.features);
            let arc = self.add_features(0, row);
            let hope = arc.score + Score::from(arc.best) + HOPE;
            self.pairs.insert(key, Pair { arc, hope, is_tried: false })
        })
    }

    fn arc_of_pair(
        &mut self,
        stacks: &Stacks,
        head: &Node,
        dependent: &Node,
        pair: usize,
    ) -> ArcScore {
        let earlier = if head.token < dependent.token { head } else { dependent };
        let (under, outer) = (stacks.node(earlier.below), stacks.root(earlier.below));
        let kinds = u32::from_le_bytes([under.tree, outer.tree, earlier.relation, 0]);
        let around = [pack(under.token, kinds), pack(earlier.fragments, outer.left.into())];
        let key = around.into_iter().fold(mix(head.identity, dependent.identity), mix);
        if let Some(index) = self.arcs.find(key) {
            return self.arcs.values[index];
        }
        let (shared, row) = (self.pairs.values[pair].arc, self.rows.len());
        self.rows.extend_from_within(shared.row..shared.row + self.row_len());
        self.features.clear();
        self.context.arc(stacks, head, dependent, &mut self.features);
        let arc = self.add_features(shared.score, row);
        let (pair, hope) = (&mut self.pairs.values[pair], arc.score + Score::from(arc.best));
        (pair.hope, pair.is_tried) = (if pair.is_tried { pair.hope.max(hope) } else { hope }, true);
        self.arcs.insert(key, arc);
        arc
    }

    /// Adds the weights of `features` to a score and to the last row, which starts at `start`.
    fn add_features(&mut self, score: Score, start: usize) -> ArcScore {
        let (table, row) = (&self.context.model.table, &mut self.rows[start..]);
        row[0] = 0;
        table.add(&self.features.runs, row.len(), row);
        let any = Score::from(std::mem::replace(&mut row[0], NO_OUTCOME));
        ArcScore {
            score: score + any + table.sum(&self.features.plain),
            best: greatest(row),
            row: start,
        }
    }

    /// The score of closing one node of the frontier.
    pub fn pass(&mut self, closed: &Node, hand: &Node) -> Score {
        let key = mix(mix(closed.identity, closed.relation.into()), hand.identity);
        let index = self.passes.find(key).unwrap_or_else(|| {
            let score = self.plain(|context, features| context.pass(closed, hand, features));
            self.passes.insert(key, score)
        });
        self.passes.values[index]
    }

    /// The score of closing the frontier below a node.
    pub fn passes(&mut self, stacks: &Stacks, state: &State, site: NodeId) -> Score {
        self.plain(|context, features| passes(context, stacks, state, site, features))
    }

    pub fn wait(&mut self, stacks: &Stacks, state: &State) -> Score {
        let hand = stacks.node(state.hand);
        let index = self.waits.find(hand.identity).unwrap_or_else(|| {
            let score = self.plain(|context, features| context.waiting_word(hand, features));
            self.waits.insert(hand.identity, score)
        });
        self.waits.values[index] + self.plain(|it, features| it.wait(stacks, state, features))
    }

    pub fn end(&mut self, stacks: &Stacks, state: &State) -> Score {
        self.plain(|context, features| context.end(stacks, state, features))
    }

    fn plain(&mut self, find: impl FnOnce(&Context, &mut Features)) -> Score {
        self.features.clear();
        find(&self.context, &mut self.features);
        self.context.model.table.sum(&self.features.plain)
    }
}

impl Context<'_> {
    /// The places in the table of the weights whose sum is a move's score.
    pub fn places(&self, stacks: &Stacks, state: &State, made: Move, places: &mut Vec<usize>) {
        let (context, features) = (self, &mut Features::new());
        let (hand, root) = (stacks.node(state.hand), stacks.node(state.top).root);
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
                context.waiting_word(hand, features);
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
