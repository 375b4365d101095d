//! Stacks of fragments, and the moves that build them.
//!
//! A fragment is a tree over adjacent words. Only its right frontier, the path from its root to its
//! last word, can still take dependents, so a stack is kept as one linked list of frontier nodes,
//! from the last word down. Nodes never change, and stacks share them.

use smallvec::SmallVec;

use super::Model;
use super::inventory::{RelationId, Role, TreeId};
use super::weights::{Score, mix, pack};

pub(crate) type NodeId = u32;
pub(crate) type StateId = u32;

/// No node, state or token.
pub(crate) const NONE: u32 = u32::MAX;
/// No relation or tree.
pub(crate) const UNSET: u8 = u8::MAX;

/// A word takes a tree, then any number of fragments, and then attaches or waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    /// The next word is taken in hand with this tree.
    Anchor(TreeId),
    /// The top fragment becomes a dependent of the word in hand.
    Take(RelationId),
    /// The word in hand becomes a dependent of a node on the top fragment's frontier.
    Attach(NodeId, RelationId),
    /// The word in hand becomes the top fragment.
    Wait,
    /// After the last word, the top fragment is taken in hand again, since it has no head.
    Resume,
    /// After the last word, the only fragment is the sentence.
    Accept,
}

/// A dependent, as its head remembers it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Child {
    pub token: u32,
    pub marker: u32,
    pub tree: TreeId,
    pub relation: RelationId,
}

impl Child {
    const ABSENT: Self = Self { token: NONE, marker: NONE, tree: UNSET, relation: UNSET };
}

/// A word with what it has taken so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub token: u32,
    pub tree: TreeId,
    /// To its head, unless it waits.
    pub relation: RelationId,
    /// Its head or, if it waits, the last word of the fragment before.
    pub below: NodeId,
    /// The root of its fragment.
    pub root: NodeId,
    /// The fragments on the stack, up to and with its own.
    pub fragments: u32,
    /// The first token of its phrase.
    pub start: u32,
    /// The token of its outermost adposition or subordinator.
    pub marker: u32,
    /// The sets of the relations of its dependents on each side.
    pub left: u16,
    pub right: u16,
    /// Its outermost dependents, and the relations of those next to them.
    pub first: Child,
    pub last: Child,
    pub second: RelationId,
    pub second_last: RelationId,
    /// Stacks with the same signature will score much alike from now on.
    pub signature: u64,
    /// A hash of its word, its tree and its dependents, by which its scores are remembered.
    pub identity: u64,
}

impl Node {
    pub const ABSENT: Self = Self {
        token: NONE,
        tree: UNSET,
        relation: UNSET,
        below: NONE,
        root: NONE,
        fragments: 0,
        start: NONE,
        marker: NONE,
        left: 0,
        right: 0,
        first: Child::ABSENT,
        last: Child::ABSENT,
        second: UNSET,
        second_last: UNSET,
        signature: 0,
        identity: 0,
    };

    /// Notes a dependent in its identity, and gives what it remembers of it.
    fn adopt(&mut self, dependent: &Self, relation: RelationId) -> Child {
        let kinds = u32::from_le_bytes([dependent.tree, relation, 0, 0]);
        let parts = [pack(dependent.token, dependent.marker), pack(dependent.start, kinds)];
        self.identity = parts.into_iter().fold(self.identity, mix);
        Child { token: dependent.token, marker: dependent.marker, tree: dependent.tree, relation }
    }
}

/// A stack, with the moves that led to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub previous: StateId,
    pub made: Move,
    /// The last word of the top fragment.
    pub top: NodeId,
    /// The word whose moves are being made.
    pub hand: NodeId,
    /// The trees of the last two words.
    pub trees: [TreeId; 2],
    /// The words that have a tree.
    pub len: u32,
    pub score: i64,
}

impl State {
    const EMPTY: Self = Self {
        previous: NONE,
        made: Move::Wait,
        top: NONE,
        hand: NONE,
        trees: [UNSET; 2],
        len: 0,
        score: 0,
    };
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub nodes: Vec<Node>,
    pub states: Vec<State>,
}

/// The stacks of earlier words, which are only read, and those made since. [`NONE`] is the state
/// before the first word.
pub(crate) struct Stacks<'a> {
    kept: &'a Arena,
    pub fresh: Arena,
}

/// A dependency between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub head: u32,
    pub relation: RelationId,
}

impl<'a> Stacks<'a> {
    pub fn new(kept: &'a Arena) -> Self {
        let fresh = Arena { nodes: Vec::with_capacity(64), states: Vec::with_capacity(64) };
        Self { kept, fresh }
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        let (id, kept) = (id as usize, &self.kept.nodes);
        kept.get(id).or_else(|| self.fresh.nodes.get(id - kept.len())).unwrap_or(&Node::ABSENT)
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        let (id, kept) = (id as usize, &self.kept.states);
        kept.get(id).or_else(|| self.fresh.states.get(id - kept.len())).unwrap_or(&State::EMPTY)
    }

    /// The root of the fragment that a node is in.
    #[inline]
    pub fn root(&self, id: NodeId) -> &Node {
        self.node(self.node(id).root)
    }

    /// The nodes from this one up to the root of its fragment.
    pub fn frontier(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let head = |&id: &NodeId| Some(self.node(id)).filter(|it| it.root != id).map(|it| it.below);
        std::iter::successors((top != NONE).then_some(top), head)
    }

    /// The states from this one back to the first.
    pub fn history(&self, last: StateId) -> impl Iterator<Item = &State> {
        let known = |id: StateId| (id != NONE).then(|| self.state(id));
        std::iter::successors(known(last), move |state| known(state.previous))
    }

    /// The dependency that a state's last move made, with the dependent's token.
    pub fn link(&self, state: &State) -> Option<(u32, Link)> {
        let before = self.state(state.previous);
        let (head, dependent, relation) = match state.made {
            Move::Take(relation) => (self.node(before.hand), self.root(before.top), relation),
            Move::Attach(site, relation) => (self.node(site), self.node(before.hand), relation),
            Move::Anchor(_) | Move::Wait | Move::Resume | Move::Accept => return None,
        };
        Some((dependent.token, Link { head: head.token, relation }))
    }

    /// Each word's tree, and its head unless it has none.
    pub fn read(&self, last: StateId) -> Vec<(TreeId, Option<Link>)> {
        let mut words = vec![(UNSET, None); self.state(last).len as usize];
        for state in self.history(last) {
            self.note(state, &mut words);
        }
        words
    }

    /// Turns what was [read](Self::read) from one state into what another over the same words has.
    /// Only the moves since they parted are looked at. Gives the tokens that those moves touch.
    pub fn reread(
        &self,
        words: &mut [(TreeId, Option<Link>)],
        mut old: StateId,
        new: StateId,
    ) -> SmallVec<[usize; 32]> {
        let (mut touched, mut shared) = (SmallVec::new(), new);
        while old != shared {
            // A state has a higher number than those before it, of which the first is NONE.
            if old.wrapping_add(1) < shared.wrapping_add(1) {
                shared = self.state(shared).previous;
                continue;
            }
            if let Some((dependent, _)) = self.link(self.state(old)) {
                words[dependent as usize].1 = None;
                touched.push(dependent as usize);
            }
            old = self.state(old).previous;
        }
        let path = std::iter::successors(Some(new), |&it| Some(self.state(it).previous));
        let moves = path.take_while(|&it| it != shared);
        touched.extend(moves.filter_map(|it| self.note(self.state(it), words)));
        touched
    }

    /// Notes what a state's last move gave a word, and gives its token.
    fn note(&self, state: &State, words: &mut [(TreeId, Option<Link>)]) -> Option<usize> {
        if let Move::Anchor(tree) = state.made {
            words[state.len as usize - 1].0 = tree;
            return Some(state.len as usize - 1);
        }
        let (dependent, link) = self.link(state)?;
        words[dependent as usize].1 = Some(link);
        Some(dependent as usize)
    }

    /// The state after a move that adds `gain` to the score.
    pub fn apply(&mut self, model: &Model, from: StateId, made: Move, gain: Score) -> StateId {
        let mut state = *self.state(from);
        (state.previous, state.made, state.score) = (from, made, state.score + i64::from(gain));
        let mut hand = *self.node(state.hand);
        match made {
            Move::Anchor(tree) => {
                let (token, identity) = (state.len, mix(0, pack(state.len + 1, tree.into())));
                let node = Node { token, start: token, tree, identity, ..Node::ABSENT };
                state.hand = self.add(node);
                (state.trees, state.len) = ([tree, state.trees[0]], state.len + 1);
            }
            Move::Take(relation) => {
                let (taken, kind) = (self.root(state.top), &model.relations[usize::from(relation)]);
                (hand.second, hand.first) = (hand.first.relation, hand.adopt(taken, relation));
                (hand.left, hand.start) = (hand.left | kind.bit, taken.start);
                if kind.role == Role::Marker {
                    hand.marker = taken.token;
                }
                state.top = taken.below;
                state.hand = self.add(hand);
            }
            Move::Attach(site, relation) => {
                let mut head = *self.node(site);
                (head.second_last, head.last) = (head.last.relation, head.adopt(&hand, relation));
                head.right |= model.relations[usize::from(relation)].bit;
                let head = self.stack(head, head.below);
                (state.top, state.hand) = (self.stack(Node { relation, ..hand }, head), NONE);
            }
            Move::Wait => (state.top, state.hand) = (self.stack(hand, state.top), NONE),
            Move::Resume => {
                (state.top, state.hand) = (self.root(state.top).below, self.node(state.top).root);
            }
            Move::Accept => {}
        }
        self.fresh.states.push(state);
        (self.kept.states.len() + self.fresh.states.len() - 1) as StateId
    }

    /// Puts a node on another, which is its head if it has a relation.
    fn stack(&mut self, mut node: Node, below: NodeId) -> NodeId {
        let (under, waits) = (self.node(below), node.relation == UNSET);
        node.below = below;
        node.root = if waits { self.next_node() } else { under.root };
        node.fragments = under.fragments + u32::from(waits);
        let kinds = u32::from_le_bytes([node.tree, node.relation, 0, 0]);
        let sets = u32::from(node.left) << 16 | u32::from(node.right);
        let parts = [node.token, node.marker, kinds, sets];
        node.signature = parts.into_iter().fold(under.signature, |all, it| mix(all, it.into()));
        self.add(node)
    }

    fn next_node(&self) -> NodeId {
        (self.kept.nodes.len() + self.fresh.nodes.len()) as NodeId
    }

    fn add(&mut self, node: Node) -> NodeId {
        let id = self.next_node();
        self.fresh.nodes.push(node);
        id
    }
}
