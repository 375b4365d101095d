//! One thread's use of a pool: operations on states, each worked out once for all who share it.

use std::num::NonZeroU32;
use std::sync::Arc;

use super::pool::{Alternatives, ENTRY_BYTES};
use super::results::{Question, View};
use super::{Features, Pool, Ports, Store, Unifier};

const STEPS_PER_BULK: usize = 2;

pub(crate) trait Clash: Fn(&Store, &Store) -> bool {}
impl<F: Fn(&Store, &Store) -> bool> Clash for F {}

pub(crate) trait Work: Fn(&mut Unifier, &mut Ports, Ports) -> Option<()> {}
impl<F: Fn(&mut Unifier, &mut Ports, Ports) -> Option<()>> Work for F {}

/// What is done to one store of each operand. With one operand, both arguments are that one.
pub(crate) struct Operation<C, W> {
    /// Operations with the same name must do the same.
    pub name: NonZeroU32,
    /// A quick look that may show the work to be in vain.
    pub clashes: C,
    /// Leaves its result in the first ports. The ports parked in the second are its to keep.
    pub work: W,
}

pub(crate) struct Solver {
    pool: Arc<Pool>,
    results: View,
    unifier: Unifier,
    /// What it was asked to do, in steps. That does not depend on what it knew already.
    pub effort: usize,
    /// How many operations it has worked out rather than looked up.
    pub worked: u64,
    /// Roughly the memory that it has added to the pool.
    pub added: usize,
}

impl Solver {
    pub fn new(pool: Arc<Pool>) -> Self {
        Self {
            results: pool.results.view(),
            pool,
            unifier: Unifier::default(),
            effort: 0,
            worked: 0,
            added: 0,
        }
    }

    /// The state with these alternatives, if there are any.
    pub fn state(&mut self, stores: impl FnOnce(&mut Unifier) -> Vec<Store>) -> Option<Features> {
        let stores = stores(&mut self.unifier);
        let all = stores.into_iter().map(|store| self.charged(self.pool.single(store))).collect();
        Some(self.charged(self.pool.several(all, false)?))
    }

    pub fn union(&mut self, states: &[Features]) -> Option<Features> {
        let all = states.iter().flat_map(|&state| self.pool.alternatives(state)).collect();
        Some(self.charged(self.pool.several(all, states.iter().any(|state| state.is_cut()))?))
    }

    /// Applies an operation to each alternative of `a` with each of `b`, and keeps what succeeds.
    #[inline]
    pub fn apply(
        &mut self,
        a: Features,
        b: Option<Features>,
        operation: &Operation<impl Clash, impl Work>,
    ) -> Option<Features> {
        self.effort += STEPS_PER_BULK * a.bulk() as usize;
        self.answer(a, b, operation)
    }

    #[inline]
    fn answer(
        &mut self,
        a: Features,
        b: Option<Features>,
        operation: &Operation<impl Clash, impl Work>,
    ) -> Option<Features> {
        let operands = u64::from(a.bits()) << 32 | u64::from(b.map_or(0, Features::bits));
        let question = Question { operation: operation.name, operands };
        match self.results.get(question) {
            Some(known) => NonZeroU32::new(known).map(Features),
            None => self.work_out(question, a, b, operation),
        }
    }

    #[inline(never)]
    fn work_out(
        &mut self,
        question: Question,
        a: Features,
        b: Option<Features>,
        operation: &Operation<impl Clash, impl Work>,
    ) -> Option<Features> {
        let result = if a.is_single() && b.is_none_or(Features::is_single) {
            self.worked += 1;
            self.unify(a, b, operation).map(|store| self.pool.single(store))
        } else {
            let (seconds, mut all) = (b.map(|b| self.pool.alternatives(b)), Alternatives::new());
            for first in self.pool.alternatives(a) {
                match &seconds {
                    Some(seconds) => all.extend(
                        seconds.iter().filter_map(|&b| self.answer(first, Some(b), operation)),
                    ),
                    None => all.extend(self.answer(first, None, operation)),
                }
            }
            self.pool.several(all, a.is_cut() || b.is_some_and(Features::is_cut))
        };
        let (result, bytes) = result.unzip();
        self.pool.results.record(question, result.map_or(0, Features::bits), &mut self.results);
        self.charged((result, ENTRY_BYTES + bytes.unwrap_or(0)))
    }

    fn unify(
        &mut self,
        a: Features,
        b: Option<Features>,
        operation: &Operation<impl Clash, impl Work>,
    ) -> Option<Store> {
        let (first, second) = (self.pool.store(a), b.map(|b| self.pool.store(b)));
        if (operation.clashes)(first, second.unwrap_or(first)) {
            return None;
        }
        self.unifier.clear();
        let mut ports = self.unifier.load(first);
        let other = second.map(|store| self.unifier.load(store)).unwrap_or_default();
        (operation.work)(&mut self.unifier, &mut ports, other)?;
        Some(self.unifier.save(&ports))
    }

    fn charged<T>(&mut self, (value, bytes): (T, usize)) -> T {
        self.added += bytes;
        self.pool.charge(bytes);
        value
    }
}
