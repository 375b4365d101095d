//! What a grammar declares about splitting a sentence into clauses.

use super::{Symbol, TreeId};

/// An empty list allows anything.
pub(crate) fn allows(list: &[Symbol], symbol: Option<Symbol>) -> bool {
    list.is_empty() || symbol.is_some_and(|symbol| list.contains(&symbol))
}

/// Coordinations that distribute.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub categories: Vec<Symbol>,
    /// The categories that may lie above them, up to and with the nearest that belongs to a clause.
    pub within: Vec<Symbol>,
    /// The names of the conjunctions it holds for, or none for all.
    pub conjunctions: Vec<Symbol>,
    /// The sentence must have one of these trees, if there are any.
    pub under: Vec<TreeId>,
}

impl Split {
    /// Whether its categories are those of clauses, through which any coordination may distribute.
    pub fn is_unconditional(&self) -> bool {
        self.within.is_empty() && self.conjunctions.is_empty() && self.under.is_empty()
    }
}

/// Coordinations, picked by their category, their conjunction and a word.
#[derive(Clone, Debug)]
pub(crate) struct Occasion {
    /// Those it holds for, or none for all.
    pub categories: Vec<Symbol>,
    pub conjunctions: Vec<Symbol>,
    /// Lemmas, forms or the categories of words. With none, no word is needed.
    pub words: Vec<Symbol>,
}

/// The conjuncts that a conjunction says are false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Denied {
    Left,
    Right,
    Both,
}

impl Denied {
    pub const KEYWORDS: [(&str, Self); 3] =
        [("left", Self::Left), ("right", Self::Right), ("both", Self::Both)];

    pub fn holds_of(self, conjunct: usize) -> bool {
        self == Self::Both || (self == Self::Left) == (conjunct == 0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Splitting {
    pub splits: Vec<Split>,
    /// Those that stay whole.
    pub barriers: Vec<Occasion>,
    /// By the name of the conjunction.
    pub denied: Vec<(Symbol, Denied)>,
    /// Words that pair the conjuncts of the coordinations before them, first with first.
    pub pairing: Vec<Symbol>,
}
