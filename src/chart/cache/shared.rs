//! What the streams of one parser work out for each other. It only ever saves work: no result and
//! no order may depend on the ids in here.

use std::num::NonZeroU32;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::chart::prefix::estimates::Estimates;
use crate::features::{Features, Pool};
use crate::grammar::Symbol;
use crate::ids::{Arena, lock};
use crate::tables::{CornerId, FutureId, PlanId, RuleId, Selection, Tables};

/// Once this much is known, later utterances start again from nothing.
const MOST_BYTES: usize = 96 << 20;
const TREE_BYTES: usize = 96;

/// A state that is made when it is first needed.
pub type Lazy = OnceLock<Option<Features>>;

type SelectedTree = (PlanId, Option<Selection>);

/// A tree that may be predicted at a corner, with its features at that level.
#[derive(Clone, Copy)]
pub struct Guess {
    pub plan: PlanId,
    pub level: u16,
    pub features: Features,
}

/// An operation whose arguments do not fit in its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tailored {
    Prepare(RuleId, u16),
    Join(RuleId, u16),
    Agree(Symbol),
    Extract(u16, u16, bool),
}

pub struct SharedCache {
    pub pool: Arc<Pool>,
    pub start: Lazy,
    pub futures: Arena<FutureId, Lazy>,
    pub rules: Arena<RuleId, Lazy>,
    pub guesses: Arena<CornerId, OnceLock<Box<[Guess]>>>,
    pub trees: Mutex<FxHashMap<SelectedTree, Option<Features>>>,
    pub names: Mutex<FxHashMap<Tailored, NonZeroU32>>,
    pub estimates: Estimates,
}

impl SharedCache {
    fn new(tables: &Tables) -> Self {
        Self {
            pool: Arc::default(),
            start: Lazy::new(),
            futures: tables.outlook.futures.ids_from(0).map(|_| Lazy::new()).collect(),
            rules: tables.joins.rules.ids_from(0).map(|_| Lazy::new()).collect(),
            guesses: tables.shapes.corners.ids_from(0).map(|_| OnceLock::new()).collect(),
            trees: Mutex::default(),
            names: Mutex::default(),
            estimates: Estimates::new(tables),
        }
    }

    pub fn is_overgrown(&self) -> bool {
        self.pool.bytes() + lock(&self.trees).len() * TREE_BYTES > MOST_BYTES
    }
}

/// The shared cache that new utterances start with.
#[derive(Default)]
pub(crate) struct SharedCacheSlot(Mutex<Option<Arc<SharedCache>>>);

impl SharedCacheSlot {
    #[cfg(feature = "protocol")]
    pub fn drop_above(&self, bytes: usize) {
        // It is freed after the lock is.
        let _dropped = lock(&self.0).take_if(|shared| shared.pool.bytes() > bytes);
    }

    pub fn latest(&self, tables: &Tables) -> Arc<SharedCache> {
        let mut latest = lock(&self.0);
        latest.take_if(|shared| shared.is_overgrown());
        latest.get_or_insert_with(|| Arc::new(SharedCache::new(tables))).clone()
    }
}
