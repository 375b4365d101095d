//! Interned names and words.

use indexmap::IndexSet;

/// A category, feature, value, node name, lemma or word form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

/// The text of every [`Symbol`] of one grammar.
#[derive(Debug, Default)]
pub(crate) struct Symbols(IndexSet<Box<str>>);

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.get(text).unwrap_or_else(|| Symbol(self.0.insert_full(text.into()).0 as u32))
    }

    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get_index_of(text).map(|index| Symbol(index as u32))
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.0[symbol.0 as usize]
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
