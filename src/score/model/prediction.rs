//! The probability of the next token.
//!
//! Each stack of the beam predicts the next word's tree, or the end. The tree and the word before
//! predict the word, by counts with absolute discounting. What is discounted goes in the end to the
//! whole vocabulary and to all spellings. Each step is normalised, so the probabilities of the end
//! and of all tokens sum to 1, where tokens that [`fold`] alike count as one.

use super::Model;
use super::beam::{Beam, shares};
use super::features::{Context, distance};
use super::inventory::TreeId;
use super::stack::{Stacks, State};
use super::weights::{LONGEST_RUN, NAT, key, softmax};
use super::word::{Word, fold};

const DISCOUNT: f64 = 0.75;
/// The discount of the counts after a given word.
const PAIR_DISCOUNT: f64 = 1.0;

/// How often a word took a tree, after a given word or after any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Count {
    /// [`Count::ANY`], [`Count::START`], or [`Count::FIRST_WORD`] plus an index in the vocabulary.
    pub after: u32,
    pub tree: TreeId,
    pub word: u32,
    /// At least 1, and after a given word at least 2. Repeats of a phrase count for less.
    pub times: u16,
}

impl Count {
    pub const ANY: u32 = 0;
    pub const START: u32 = 1;
    pub const FIRST_WORD: u32 = 2;
}

/// A distribution over the next token. What it lacks of 1 is the probability of the end.
pub(crate) struct Prediction<'a> {
    model: &'a Model,
    /// For each word of the vocabulary, beside its share of `spelled`.
    words: Vec<f64>,
    /// What is shared among all spellings.
    pub(super) spelled: f64,
}

impl Beam {
    /// The probability of the end, and then of each tree for the next word.
    pub(super) fn next_trees(&self, model: &Model) -> Vec<f64> {
        let (stacks, beam) = self.advance(model, &Word::UNHEARD);
        let context = Context { model, words: &self.words, next: &Word::UNHEARD };
        let mut trees = vec![0.0; model.trees.len() + 1];
        for (&state, share) in beam.iter().zip(shares(model, &stacks, &beam)) {
            let features = context.prediction(&stacks, stacks.state(state));
            for (sum, own) in
                trees.iter_mut().zip(model.distribution(&features, model.trees.len() + 1))
            {
                *sum += share * own;
            }
        }
        trees
    }

    /// What may come after the tokens so far.
    pub fn predict<'m>(&self, model: &'m Model) -> Prediction<'m> {
        let mut trees = self.next_trees(model).split_off(1);
        let mut words = vec![0.0; model.vocabulary.len()];
        let before = match self.words.last() {
            Some(word) => word.index.map(|index| Count::FIRST_WORD + index),
            None => Some(Count::START),
        };
        if let Some(before) = before {
            model.distribute(before, PAIR_DISCOUNT, &mut trees, &mut words);
        }
        model.distribute(Count::ANY, DISCOUNT, &mut trees, &mut words);
        let left: f64 = trees.iter().sum();
        let each = left / 2.0 / words.len().max(1) as f64;
        words.iter_mut().for_each(|word| *word += each);
        Prediction { model, spelled: left - each * words.len() as f64, words }
    }
}

impl Model {
    /// The probability of each of the outcomes that the features' runs have weights for.
    pub(crate) fn distribution(&self, features: &[u64], outcomes: usize) -> Vec<f64> {
        let mut row = [0; LONGEST_RUN];
        self.table.add(features, outcomes, &mut row);
        softmax(row[..outcomes].iter().map(|&score| f64::from(score) / f64::from(NAT)))
    }

    /// Moves the probability of each tree to the words counted with it, but for the discount.
    fn distribute(&self, after: u32, discount: f64, trees: &mut [f64], words: &mut [f64]) {
        let counts = &self.counts[self.counts.partition_point(|it| it.after < after)..];
        let counts = &counts[..counts.partition_point(|it| it.after == after)];
        for counts in counts.chunk_by(|one, other| one.tree == other.tree) {
            let tree = &mut trees[usize::from(counts[0].tree)];
            // Pairs seen once are not kept. There are about two for each that is.
            let unkept = if after == Count::ANY { 0.0 } else { 2.0 * counts.len() as f64 };
            let total = unkept + counts.iter().map(|it| f64::from(it.times)).sum::<f64>();
            let unit = *tree / total;
            for count in counts {
                let share = unit * (f64::from(count.times) - discount).max(0.0);
                words[count.word as usize] += share;
                *tree -= share;
            }
        }
    }
}

impl Prediction<'_> {
    /// How unexpected a token would be, in bits.
    pub fn surprisal(&self, token: &str) -> f64 {
        let (folded, vocabulary) = (fold(token), &self.model.vocabulary);
        let spelled = -self.spelled.log2() + vocabulary.bits_to_spell(&folded);
        match vocabulary.find(&folded) {
            Some(index) => -(self.words[index] + (-spelled).exp2()).log2(),
            None => spelled,
        }
    }

    /// The model's words, likeliest first.
    pub fn likeliest(&self) -> impl Iterator<Item = &str> {
        let ranked = self.words.iter().enumerate();
        // The bits of positive numbers sort as the numbers do.
        let ranked = ranked.map(|(index, share)| (share.to_bits(), std::cmp::Reverse(index)));
        let mut heap: std::collections::BinaryHeap<_> = ranked.collect();
        std::iter::from_fn(move || Some(self.model.vocabulary.spelling(heap.pop()?.1.0)))
    }
}

impl Context<'_> {
    /// The features by which a stack predicts the end, or else the next word's tree.
    pub fn prediction(&self, stacks: &Stacks, state: &State) -> [u64; 14] {
        let (top, root) = (stacks.node(state.top), stacks.root(state.top));
        let (under, outer) = (stacks.node(top.below), stacks.root(root.below));
        let ([last, before], word) = (state.trees, self.word(top.token));
        [
            key!(400),
            key!(401; last),
            key!(402; last, before),
            key!(403; word.form, last),
            key!(404; self.form(top.token.wrapping_sub(1)), last),
            key!(405; last, top.relation, under.tree),
            key!(406; last, top.left, top.relation),
            key!(407; root.tree, root.left),
            key!(408; root.tree, root.fragments.min(3), self.part(last)),
            key!(409; root.tree, outer.tree, root.token == top.token),
            key!(410; self.part(root.tree), root.right, root.last.relation),
            key!(411; self.form(outer.token), self.part(root.tree)),
            key!(412; word.is_cased, word.shape, distance(state.len)),
            key!(413; self.form(under.token), top.relation),
        ]
    }
}
