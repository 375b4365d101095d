//! Terms that are the same in every derivation, and so are evaluated where the grammar has them.
//!
//! A grammar of commands has many checks, and copying them would cost more than running them.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Deriver, ExprId, Head, Using};
use crate::grammar::{Op, Semantics, TargetTerm};
use crate::ids::deeper;

/// A smaller term costs less to copy than to defer.
const SMALLEST: usize = 4;

/// Those terms, by their addresses in the grammar.
#[derive(Debug, Default)]
pub(in crate::meaning) struct Deferrable(FxHashSet<usize>);

fn address(term: &TargetTerm) -> usize {
    std::ptr::from_ref(term).addr()
}

/// Whether [`Deriver::copy`] puts something else in its place.
fn depends_on_derivation(op: &Op) -> bool {
    matches!(
        op,
        Op::Foot
            | Op::Scope { .. }
            | Op::Site(_)
            | Op::Adjoin(_)
            | Op::Body
            | Op::Word
            | Op::Lemma
            | Op::Token
            | Op::Features
    )
}

impl Deferrable {
    /// Looks at the meanings of the utterance and of conjunctions, which are the large ones.
    pub fn new(semantics: &Semantics) -> Self {
        let mut terms = Self::default();
        semantics
            .start
            .iter()
            .chain(semantics.conjunctions.values())
            .for_each(|it| _ = terms.find(it));
        terms
    }

    /// Gives the size of a term, if nothing in it depends on the derivation.
    fn find(&mut self, term: &TargetTerm) -> Option<usize> {
        let mut size = (!depends_on_derivation(&term.op)).then_some(1);
        for argument in &term.args {
            let own = deeper(|| self.find(argument));
            if own >= Some(SMALLEST) {
                self.0.insert(address(argument));
            }
            size = size.zip(own).map(|(size, own)| size + own);
        }
        size
    }
}

impl<'a> Deriver<'a, '_> {
    /// Stands in for a term that need not be copied.
    pub(super) fn defer(&mut self, argument: &'a TargetTerm, using: Using<'_>) -> Option<ExprId> {
        let can_wait = !argument.args.is_empty() && using.aliases.is_empty()
            // The constants of a tree that is only a guess become holes.
            && self.outline.node(using.instance.node).tree.is_some()
            && self.outline.words.deferrable.0.contains(&address(argument));
        can_wait.then(|| self.add(Head::Deferred(argument), SmallVec::new(), using.instance))
    }
}
