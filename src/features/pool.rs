//! Interned feature states, and the results of operations on them. Threads share a pool.

use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::Store;
use super::results::Results;
use crate::ids::lock;

/// Alternatives in one state. More are cut, and the state says so.
const MAX_ALTERNATIVES: usize = 256;

const CELLS_PER_BULK: usize = 24;

/// What an entry costs beside its contents, in bytes.
pub(super) const ENTRY_BYTES: usize = 48;

/// The stores that one derivation may have. Keeping the alternatives that lexical ambiguity gives
/// in one state is what lets the chart derive each derivation only once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Features(pub(super) NonZeroU32);

impl Features {
    /// The index is that of a list of states, each of one store. Otherwise it is that of a store.
    const SEVERAL: u32 = 1;
    const CUT: u32 = 2;

    /// Where the [bulk](Self::bulk) and the index start.
    const BULK: u32 = 2;
    const INDEX: u32 = 4;

    fn new(index: u32, bulk: u32, flags: u32) -> Self {
        let bits = (index + 1) << Self::INDEX | bulk.min(3) << Self::BULK | flags;
        Self(NonZeroU32::MIN.saturating_add(bits - 1))
    }

    fn index(self) -> usize {
        (self.0.get() >> Self::INDEX) as usize - 1
    }

    /// From 0 to 3, how costly it is to work on.
    pub fn bulk(self) -> u32 {
        self.0.get() >> Self::BULK & 3
    }

    pub(super) fn is_single(self) -> bool {
        self.0.get() & Self::SEVERAL == 0
    }

    /// Some alternatives of this state were dropped.
    pub fn is_cut(self) -> bool {
        self.0.get() & Self::CUT != 0
    }

    pub fn bits(self) -> u32 {
        self.0.get()
    }
}

pub(super) type Alternatives = SmallVec<[Features; 8]>;

/// An interner whose values are read without a lock.
struct Shelf<T> {
    values: boxcar::Vec<T>,
    /// Each value's index with its hash.
    index: Mutex<HashTable<(u32, u32)>>,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { values: boxcar::Vec::new(), index: Mutex::default() }
    }
}

impl<T: Hash + Eq> Shelf<T> {
    /// The value's index, and whether it is new.
    fn intern(&self, value: T) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let mut index = lock(&self.index);
        let is_same = |&(at, its): &(u32, u32)| its == hash && self.values[at as usize] == value;
        if let Some(&(known, _)) = index.find(spread(hash), is_same) {
            return (known, false);
        }
        let at = self.values.push(value) as u32;
        index.insert_unique(spread(hash), (at, hash), |entry| spread(entry.1));
        (at, true)
    }
}

#[derive(Default)]
pub(crate) struct Pool {
    stores: Shelf<Store>,
    lists: Shelf<Box<[Features]>>,
    pub(super) results: Results,
    bytes: AtomicUsize,
}

impl Pool {
    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub(super) fn charge(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }

    /// The store of a state that has only one.
    pub(super) fn store(&self, single: Features) -> &Store {
        &self.stores.values[single.index()]
    }

    pub(super) fn alternatives(&self, state: Features) -> Alternatives {
        match state.is_single() {
            true => smallvec![state],
            false => Alternatives::from_slice(&self.lists.values[state.index()]),
        }
    }

    /// The state of one store, and the bytes that it adds.
    pub(super) fn single(&self, store: Store) -> (Features, usize) {
        let bytes = ENTRY_BYTES + size_of_val(&*store.cells);
        let bulk = store.cells.len().div_ceil(CELLS_PER_BULK) as u32;
        let (index, is_new) = self.stores.intern(store);
        (Features::new(index, bulk, 0), if is_new { bytes } else { 0 })
    }

    /// The state with these alternatives, if there are any, and the bytes that it adds.
    pub(super) fn several(&self, mut all: Alternatives, cut: bool) -> Option<(Features, usize)> {
        all.sort_unstable();
        all.dedup();
        let cut = cut || all.len() > MAX_ALTERNATIVES;
        if all.len() > MAX_ALTERNATIVES {
            // By content, since ids depend on what was parsed before.
            all.sort_unstable_by_key(|&single| self.store(single));
            all.truncate(MAX_ALTERNATIVES);
            all.sort_unstable();
        }
        match all[..] {
            [] => None,
            [only] if !cut => Some((only, 0)),
            _ => {
                let (index, is_new) = self.lists.intern(all[..].into());
                let state = Features::new(
                    index,
                    all[..].iter().map(|it| it.bulk()).sum(),
                    Features::SEVERAL | (u32::from(cut) * Features::CUT),
                );
                Some((state, if is_new { ENTRY_BYTES + size_of_val(&all[..]) } else { 0 }))
            }
        }
    }
}
