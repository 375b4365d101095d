//! What a stack says of the next word: its tree, and the words that it may be linked to.

use smallvec::SmallVec;

use super::features::{Context, distance};
use super::inventory::TreeId;
use super::stack::{NONE, Node, Stacks, State};
use super::weights::{Table, key, mix};

/// The most partners on the frontier, and the most that wait.
const MOST: usize = 4;

/// A word that waits for a head, or one on the frontier that may take a dependent.
pub(crate) struct Partner {
    pub token: u32,
    /// Its index in the vocabulary.
    pub word: Option<u32>,
    /// Each has a weight for each tree of the next word.
    features: [u64; 4],
}

impl Partner {
    /// The places of the weights whose sum is the log odds of a link to a word with this tree.
    pub fn places(&self, table: &Table, tree: TreeId) -> impl Iterator<Item = usize> {
        self.features.map(|feature| table.start(feature) + usize::from(tree)).into_iter()
    }
}

impl Context<'_> {
    pub fn partners(&self, stacks: &Stacks, state: &State) -> SmallVec<[Partner; 2 * MOST]> {
        let attached = stacks.frontier(state.top).map(|it| stacks.node(it));
        let attached = attached.filter(|it| it.token != stacks.root(state.top).token).take(MOST);
        let (mut partners, mut nearer) = (SmallVec::new(), 0);
        for node in attached.chain(waiting(stacks, state).take(MOST)) {
            let (word, rank) = (self.word(node.token), partners.len() as u32);
            let features = [
                key!(450; node.tree, node.relation, rank),
                key!(451; node.tree, node.relation, nearer),
                key!(452; word.form, rank.min(1)),
                key!(453; self.part(node.tree), node.left, node.right, state.trees[0]),
            ];
            partners.push(Partner { token: node.token, word: word.index, features });
            nearer = mix(nearer, self.part(node.tree));
        }
        partners
    }

    /// The features by which a stack predicts the end, or else the next word's tree.
    pub fn prediction(&self, stacks: &Stacks, state: &State) -> [u64; 20] {
        let (top, root) = (stacks.node(state.top), stacks.root(state.top));
        let (under, outer) = (stacks.node(top.below), stacks.root(root.below));
        let ([last, before], word) = (state.trees, self.word(top.token));
        let parts = waiting(stacks, state).take(MOST).map(|it| self.part(it.tree)).fold(0, mix);
        let relations = stacks.frontier(state.top).take(MOST).map(|it| stacks.node(it).relation);
        let relations = relations.map(u64::from).fold(0, mix);
        // A subject, an auxiliary, a copula, an adposition or a subordinator.
        let (role, last_part) = (root.left & 0x387, self.part(last));
        [
            key!(400),
            key!(401; last),
            key!(402; last, before),
            key!(403; word.form, last),
            key!(404; self.form(top.token.wrapping_sub(1)), last),
            key!(405; last, top.relation, under.tree),
            key!(406; last, top.left, top.relation),
            key!(407; root.tree, root.left),
            key!(408; root.tree, root.fragments.min(3), last_part),
            key!(409; root.tree, outer.tree, root.token == top.token),
            key!(410; self.part(root.tree), root.right, root.last.relation),
            key!(411; self.form(outer.token), self.part(root.tree)),
            key!(412; word.is_cased, word.shape, distance(state.len)),
            key!(413; self.form(under.token), top.relation),
            key!(414; parts, role),
            key!(415; parts, role, last_part),
            key!(416; relations, self.part(root.tree)),
            key!(417; self.form(root.token), root.token == top.token),
            key!(418; root.tree, role, root.right != 0),
            key!(419; word.all_categories, last),
        ]
    }
}

/// The roots of a stack's fragments, from the top.
fn waiting<'a>(stacks: &'a Stacks, state: &State) -> impl Iterator<Item = &'a Node> {
    let root = |top| (top != NONE).then(|| stacks.root(top));
    std::iter::successors(root(state.top), move |it| root(it.below))
}
