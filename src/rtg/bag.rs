//! Things that a derivation must use up, such as the constants of a meaning.

use smallvec::SmallVec;

use super::Anchorings;
use crate::grammar::TreeId;

/// Indices of things in a [`Bag`], one for each copy that is taken.
pub(crate) type Claims = SmallVec<[usize; 2]>;

/// A bit for each copy that has been taken.
pub(super) type Taken = u128;

/// Parts of a token, in which a word's length is shared among the things that it claims.
const PARTS: usize = 12;

#[derive(Default)]
pub(crate) struct Bag {
    /// By thing, the bits of its copies. Things beyond the bits have none, and are not counted.
    copies: Vec<Taken>,
    /// The things that must be taken: their copies, and the fewest parts of tokens that takes.
    needed: Vec<(Taken, Option<usize>)>,
}

impl Bag {
    /// From each thing's number of copies, and whether one of them must be taken.
    pub fn new(lexicon: &Anchorings, things: impl Iterator<Item = (usize, bool)>) -> Self {
        let (mut bag, mut bits) = (Self::default(), (0..Taken::BITS).map(|bit| 1 << bit));
        let trees = (0..lexicon.rtg.signatures.len() as u32).map(TreeId);
        let anchorings: Vec<_> = trees.flat_map(|tree| lexicon.of(tree)).collect();
        for (thing, (count, is_needed)) in things.enumerate() {
            let copies: Taken = bits.by_ref().take(count).sum();
            let claiming = anchorings.iter().filter(|it| it.claims.contains(&thing));
            let cost = claiming.map(|it| PARTS * it.tokens / it.claims.len()).min();
            bag.copies.push(copies);
            bag.needed.extend((is_needed && copies != 0).then_some((copies, cost)));
        }
        bag
    }

    pub(super) fn take(&self, taken: Taken, claims: &Claims) -> Option<Taken> {
        claims.iter().filter(|&&thing| self.copies[thing] != 0).try_fold(taken, |taken, &thing| {
            let left = self.copies[thing] & !taken;
            (left != 0).then(|| taken | 1 << left.trailing_zeros())
        })
    }

    /// A lower bound on the tokens that take what is still needed, if any can.
    pub(super) fn fewest_tokens(&self, taken: Taken) -> Option<usize> {
        let missing = self.needed.iter().filter(|(copies, _)| copies & taken == 0);
        Some(missing.map(|need| need.1).sum::<Option<usize>>()?.div_ceil(PARTS))
    }

    pub(super) fn is_met(&self, taken: Taken) -> bool {
        self.needed.iter().all(|(copies, _)| copies & taken != 0)
    }
}
