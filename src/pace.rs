//! Lets whoever runs the parser on a thread pause or end its long steps.
//!
//! Every loop whose length a client can choose calls [`checkpoint`]. That may wait or unwind, so
//! code that holds a lock or fills a `OnceLock` must be [`unbroken`].

// Only the daemon sets a pacer.
#![cfg_attr(not(feature = "protocol"), allow(dead_code))]

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::rc::Rc;
use std::sync::OnceLock;

/// Why a step must end. It unwinds with this as its payload, and no panic is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// The utterance is to end with a limit, and the client goes on.
    OutOfMemory,
    /// Nobody waits for the answer.
    Abandoned,
}

/// Shares out processor time and memory.
pub trait Pacer {
    /// May wait for the step's next turn. The step holds about `bytes` that ending its utterance
    /// would free; 0 says nothing of that, and must not be answered with `OutOfMemory`.
    fn checkpoint(&self, bytes: usize) -> Result<(), Interruption>;

    /// The step is about to work for long with no checkpoint.
    fn expect_long_work(&self);

    /// Whether the step may take this much memory for good.
    fn has_room(&self, bytes: usize) -> bool;
}

thread_local!(static PACER: RefCell<Option<Rc<dyn Pacer>>> = const { RefCell::new(None) });

/// Does `work` under a pacer.
pub fn paced<T>(pacer: Rc<dyn Pacer>, work: impl FnOnce() -> T) -> T {
    under(Some(pacer), work)
}

/// Does `work` with no pause, since other threads may be waiting for it.
pub(crate) fn unbroken<T>(work: impl FnOnce() -> T) -> T {
    under(None, work)
}

/// What `cell` holds, if need be after long work to fill it.
pub(crate) fn once<T>(cell: &OnceLock<T>, fill: impl FnOnce() -> T) -> &T {
    if cell.get().is_none() {
        expect_long_work();
    }
    cell.get_or_init(|| unbroken(fill))
}

pub(crate) fn checkpoint(bytes: usize) {
    if let Some(Err(interruption)) = ask(|pacer| pacer.checkpoint(bytes)) {
        resume_unwind(Box::new(interruption));
    }
}

pub(crate) fn expect_long_work() {
    ask(|pacer| pacer.expect_long_work());
}

pub(crate) fn has_room(bytes: usize) -> bool {
    ask(|pacer| pacer.has_room(bytes)).unwrap_or(true)
}

fn ask<T>(question: impl FnOnce(&dyn Pacer) -> T) -> Option<T> {
    PACER.with_borrow(|pacer| pacer.as_deref().map(question))
}

fn under<T>(pacer: Option<Rc<dyn Pacer>>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Rc<dyn Pacer>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            PACER.set(self.0.take());
        }
    }

    let _restore = Restore(PACER.replace(pacer));
    work()
}
