//! Interned feature states, and memoised operations on them.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Ports, Store, Unifier};
use crate::ids::{Interner, id_type};

/// Alternatives in one state. More are cut, and the state says so.
const MAX_ALTERNATIVES: usize = 256;

id_type!(StoreId);
id_type!(
    /// The stores that one derivation may have. Keeping the alternatives that lexical ambiguity
    /// gives in one state is what lets the chart derive each derivation only once.
    Features
);

#[derive(PartialEq, Eq, Hash)]
struct Alternatives {
    stores: SmallVec<[StoreId; 4]>,
    cut: bool,
}

/// `K` names an operation, so that its results can be remembered.
pub(crate) struct Pool<K> {
    stores: Interner<StoreId, Store>,
    states: Interner<Features, Alternatives>,
    results: FxHashMap<(K, Features, Option<Features>), Option<Features>>,
    unifier: Unifier,
    cells: usize,
    /// Some state has lost alternatives.
    pub has_cut: bool,
}

impl<K> Default for Pool<K> {
    fn default() -> Self {
        let (stores, states, results, unifier) = Default::default();
        Self { stores, states, results, unifier, cells: 0, has_cut: false }
    }
}

impl<K: Copy + Hash + Eq> Pool<K> {
    /// The state with these alternatives, if there are any.
    pub fn state(&mut self, stores: impl IntoIterator<Item = Store>) -> Option<Features> {
        let stores = stores.into_iter().map(|store| self.intern(store)).collect();
        self.finish(Alternatives { stores, cut: false })
    }

    pub fn union(&mut self, states: &[Features]) -> Option<Features> {
        if let [only] = states {
            return Some(*only);
        }
        let stores = states.iter().flat_map(|&id| &self.states[id].stores).copied().collect();
        let cut = states.iter().any(|&id| self.states[id].cut);
        self.finish(Alternatives { stores, cut })
    }

    /// Applies `operation` to each alternative of `a` with each of `b`, and keeps what succeeds.
    /// The operation leaves its result in the first ports. The ports parked in `b` are its to keep.
    pub fn apply(
        &mut self,
        key: K,
        a: Features,
        b: Option<Features>,
        operation: impl Fn(&mut Unifier, &mut Ports, Ports) -> Option<()>,
    ) -> Option<Features> {
        if let Some(&known) = self.results.get(&(key, a, b)) {
            return known;
        }
        let firsts = self.states[a].stores.clone();
        let seconds: SmallVec<[Option<StoreId>; 4]> = match b {
            Some(b) => self.states[b].stores.iter().copied().map(Some).collect(),
            None => [None].into_iter().collect(),
        };
        let mut stores = SmallVec::new();
        for (first, second) in firsts.iter().flat_map(|&x| seconds.iter().map(move |&y| (x, y))) {
            self.unifier.clear();
            let mut ports = self.unifier.load(&self.stores[first]);
            let other = second.map(|id| self.unifier.load(&self.stores[id])).unwrap_or_default();
            if operation(&mut self.unifier, &mut ports, other).is_some() {
                let store = self.unifier.save(&ports);
                stores.push(self.intern(store));
            }
        }
        let cut = self.is_cut(a) || b.is_some_and(|b| self.is_cut(b));
        let result = self.finish(Alternatives { stores, cut });
        self.results.insert((key, a, b), result);
        result
    }

    /// Some alternatives of this state were dropped.
    pub fn is_cut(&self, state: Features) -> bool {
        self.states[state].cut
    }

    pub fn operations(&self) -> usize {
        self.results.len()
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.cells * 12 + (self.stores.len() + self.states.len() + self.results.len()) * 48
    }

    fn intern(&mut self, store: Store) -> StoreId {
        let (known, cells) = (self.stores.len(), store.cells.len());
        let id = self.stores.intern(store);
        self.cells += cells * (self.stores.len() - known);
        id
    }

    fn finish(&mut self, mut state: Alternatives) -> Option<Features> {
        state.stores.sort_unstable();
        state.stores.dedup();
        if state.stores.len() > MAX_ALTERNATIVES {
            // By content, since ids depend on what was parsed before.
            state.stores.sort_unstable_by_key(|&id| &self.stores[id]);
            state.stores.truncate(MAX_ALTERNATIVES);
            state.stores.sort_unstable();
            (state.cut, self.has_cut) = (true, true);
        }
        (!state.stores.is_empty()).then(|| self.states.intern(state))
    }
}
