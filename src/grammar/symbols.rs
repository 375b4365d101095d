//! Interned names and words, and maps that they index.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxSeededState;

/// A category, feature, value, node name, lemma or word form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

/// The text of every [`Symbol`] of one grammar, end to end in one string.
#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    text: String,
    /// Where each symbol starts, and where the last one ends.
    bounds: Vec<usize>,
    /// Each symbol with its hash, so that growing the table reads no text.
    table: HashTable<(Symbol, u32)>,
    seed: usize,
}

impl Default for Symbols {
    fn default() -> Self {
        let seed = RandomState::new().hash_one(()) as usize;
        Self { text: String::new(), bounds: vec![0], table: HashTable::new(), seed }
    }
}

/// The table reads both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        let hash = self.hash(text);
        let Self { text: all, bounds, table, .. } = self;
        let is_it = |&(Symbol(index), other): &(Symbol, u32)| {
            other == hash
                && all.as_bytes()[bounds[index as usize]..bounds[index as usize + 1]]
                    == *text.as_bytes()
        };
        match table.entry(widened(hash), is_it, |&(_, hash)| widened(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(free) => {
                let symbol = Symbol(bounds.len() as u32 - 1);
                free.insert((symbol, hash));
                all.push_str(text);
                bounds.push(all.len());
                symbol
            }
        }
    }

    pub fn get(&self, text: &str) -> Option<Symbol> {
        let found = self.table.find(widened(self.hash(text)), |it| self.is(it.0, text));
        found.map(|&(symbol, _)| symbol)
    }

    /// Makes room for about this many more symbols.
    pub fn reserve(&mut self, more: usize) {
        self.table.reserve(more, |&(_, hash)| widened(hash));
    }

    #[inline]
    pub fn is(&self, Symbol(index): Symbol, text: &str) -> bool {
        let range = self.bounds[index as usize]..self.bounds[index as usize + 1];
        range.len() == text.len() && self.text.as_bytes()[range] == *text.as_bytes()
    }

    #[inline]
    pub fn text(&self, Symbol(index): Symbol) -> &str {
        &self.text[self.bounds[index as usize]..self.bounds[index as usize + 1]]
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Stands for any text that has no symbol. It equals none that has.
    pub fn stranger(&self) -> Symbol {
        Symbol(self.len() as u32)
    }

    fn hash(&self, text: &str) -> u32 {
        FxSeededState::with_seed(self.seed).hash_one(text) as u32
    }
}

/// A map that most symbols are keys of, in the order of insertion. It hashes nothing.
#[derive(Debug, Default)]
pub(crate) struct SymbolMap<T> {
    /// By symbol, one more than its index in `items`, or 0.
    places: Vec<u32>,
    items: Vec<(Symbol, T)>,
}

impl<T: Default> SymbolMap<T> {
    pub fn get(&self, key: &Symbol) -> Option<&T> {
        let place = self.places.get(key.0 as usize)?.checked_sub(1)?;
        Some(&self.items[place as usize].1)
    }

    pub fn get_or_default(&mut self, key: Symbol) -> &mut T {
        if self.places.len() <= key.0 as usize {
            self.places.resize(key.0 as usize + 1, 0);
        }
        let place = &mut self.places[key.0 as usize];
        if *place == 0 {
            self.items.push((key, T::default()));
            *place = self.items.len() as u32;
        }
        &mut self.items[*place as usize - 1].1
    }

    pub fn contains_key(&self, key: &Symbol) -> bool {
        self.get(key).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Symbol, &T)> {
        self.items.iter().map(|(key, value)| (key, value))
    }
}
