//! What the lexicon says that a token may be, in the few strings that a trained model takes.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, OnceLock};

use super::{Defined, Tables};
use crate::grammar::{InflectionId, NodeKind, Symbol, Term};

const SLOTS: usize = 1 << 14;
/// A token may take one of this many slots.
const CHOICES: usize = 4;
/// Longer tokens are not remembered.
const LONGEST: usize = 32;

pub(crate) type Categories = Arc<[String]>;
type Slot = OnceLock<Box<(Box<str>, Categories)>>;

/// The categories of the first tokens that were asked about, which include the common ones.
#[derive(Default)]
pub(super) struct Remembered {
    hasher: RandomState,
    slots: OnceLock<Box<[Slot]>>,
}

impl Tables {
    /// Each category of an anchor that the token may fill, with its inflection and roughly its
    /// weight, likeliest first. A guess is marked with `?`.
    pub fn categories(&self, token: &str) -> Categories {
        let Remembered { hasher, slots } = &self.remembered;
        let slots = slots.get_or_init(|| (0..SLOTS + CHOICES).map(|_| Slot::new()).collect());
        let first = hasher.hash_one(token) as usize % SLOTS;
        let choices = if token.len() <= LONGEST { &slots[first..][..CHOICES] } else { &[] };
        let entry = || Box::new((token.into(), self.find_categories(token)));
        let found = choices.iter().map(|slot| slot.get_or_init(entry)).find(|it| &*it.0 == token);
        found.map_or_else(|| self.find_categories(token), |it| it.1.clone())
    }

    fn find_categories(&self, token: &str) -> Categories {
        let (lexicon, lookup) = (&self.grammar.lexicon, self.lookup(token, &Defined::default()));
        let mut found: Vec<(Symbol, Option<InflectionId>, f64)> = Vec::new();
        for of in lookup.uses.iter().filter(|of| of.selection.words.is_empty()) {
            let frame = &lexicon.frames[of.selection.frame.0 as usize];
            let tree = frame.trees.first().map(|tree| &self.grammar.trees[tree.0 as usize]);
            let anchor = tree.and_then(|it| it.nodes.iter().find(|it| it.kind == NodeKind::Anchor));
            let slot = frame.slots[usize::from(of.slot)].category;
            let Some(category) = slot.or(anchor.map(|node| node.label)) else { continue };
            match found.iter_mut().find(|it| (it.0, it.1) == (category, of.selection.inflection)) {
                Some(known) => known.2 = known.2.max(frame.weight),
                None => found.push((category, of.selection.inflection, frame.weight)),
            }
        }
        let name = |(category, inflection, weight): (Symbol, Option<InflectionId>, f64)| {
            let rarity = [0.5, 0.05].iter().filter(|&&bound| weight < bound).count();
            let mut name = String::from(["0", "1", "2"][rarity]);
            name.extend([if lookup.known { "" } else { "?" }, self.text(category)]);
            for equation in inflection.iter().flat_map(|it| &lexicon.inflections[it.0 as usize]) {
                if let Term::Values(values) = &equation.term {
                    name.extend(values.first().into_iter().flat_map(|&it| [" ", self.text(it)]));
                }
            }
            name
        };
        let mut names: Vec<String> = found.into_iter().map(name).collect();
        names.sort_unstable();
        names.dedup();
        names.into()
    }
}
