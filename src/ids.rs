//! Typed 32-bit ids, and the arenas and interners that hand them out.

use std::cell::Cell;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an id. Zero is kept free so that an optional id is no larger.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(std::num::NonZeroU32);

        impl $crate::ids::Id for $name {
            fn new(index: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(crate) use id_type;

/// A vector indexed by its own kind of id.
#[derive(Clone, Debug)]
pub(crate) struct Arena<I, T>(Vec<T>, PhantomData<I>);

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I: Id, T> Arena<I, T> {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity), PhantomData)
    }

    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    /// Gives up the room for more than `most` values that it does not hold.
    pub fn shrink_to(&mut self, most: usize) {
        self.0.shrink_to(most);
    }

    /// The ids from index `start` to the present end.
    pub fn ids_from(&self, start: usize) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (start..self.0.len()).map(I::new)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

impl<I, T> FromIterator<T> for Arena<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for Arena<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Arena<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// Gives equal values equal ids. Not for keys that a client chooses.
#[derive(Clone, Debug)]
pub(crate) struct Interner<I, T>(IndexSet<T, FxBuildHasher>, PhantomData<I>);

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self(IndexSet::default(), PhantomData)
    }
}

impl<I: Id, T: Hash + Eq> Interner<I, T> {
    pub fn intern(&mut self, value: T) -> I {
        I::new(self.0.insert_full(value).0)
    }

    pub fn find<Q: Hash + indexmap::Equivalent<T> + ?Sized>(&self, value: &Q) -> Option<I> {
        self.0.get_index_of(value).map(I::new)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets every value, and most of the room for them.
    pub fn clear(&mut self) {
        self.0.clear();
        self.0.shrink_to(128);
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, value)| (I::new(index), value))
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

/// Interned linked lists, so that a list and each of its tails is one id. `None` is the empty list.
#[derive(Clone, Debug)]
pub(crate) struct Lists<I, T>(Interner<I, (T, Option<I>)>);

impl<I, T> Default for Lists<I, T> {
    fn default() -> Self {
        Self(Interner::default())
    }
}

impl<I: Id + Hash + Eq, T: Copy + Hash + Eq> Lists<I, T> {
    pub fn cons(&mut self, head: T, tail: Option<I>) -> I {
        self.0.intern((head, tail))
    }

    pub fn split(&self, list: I) -> (T, Option<I>) {
        self.0[list]
    }

    pub fn build(&mut self, values: &[T]) -> Option<I> {
        self.prepend(values, None)
    }

    pub fn concat(&mut self, front: Option<I>, back: Option<I>) -> Option<I> {
        if front.is_none() || back.is_none() {
            return front.or(back);
        }
        let front: Vec<T> = self.iter(front).collect();
        self.prepend(&front, back)
    }

    pub fn iter(&self, list: Option<I>) -> impl Iterator<Item = T> {
        let cells =
            std::iter::successors(list.map(|id| self.0[id]), |cell| cell.1.map(|id| self.0[id]));
        cells.map(|cell| cell.0)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    fn prepend(&mut self, values: &[T], tail: Option<I>) -> Option<I> {
        values.iter().rev().fold(tail, |tail, &value| Some(self.cons(value, tail)))
    }
}

/// Locks what is whole after every step, so that a panic in one thread costs the others nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs one step of a recursion whose depth follows the input, growing the stack if need be.
#[inline]
pub(crate) fn deeper<R>(step: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 96 << 10;
    match stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) {
        true => step(),
        false => on_new_segment(step),
    }
}

#[cold]
fn on_new_segment<R>(step: impl FnOnce() -> R) -> R {
    const SEGMENT: usize = 1 << 20;
    /// Far beyond any real derivation: a fault must cost its utterance, not all the memory there is.
    const MOST_SEGMENTS: usize = 512;
    thread_local!(static SEGMENTS: Cell<usize> = const { Cell::new(0) });

    // Failing leaves the count at zero, for the next utterance.
    let below = SEGMENTS.replace(0);
    assert!(below < MOST_SEGMENTS, "a recursion does not end");
    SEGMENTS.set(below + 1);
    let result = stacker::grow(SEGMENT, step);
    SEGMENTS.set(below);
    result
}
