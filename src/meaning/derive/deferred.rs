//! Branches of a `case` that are copied only if they are taken.
//!
//! A grammar of commands has many checks, of which one utterance meets few.

use std::ops::Index;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Deriver, Expr, ExprId, Head, Instance, Using};
use crate::grammar::{Op, Semantics, TargetTerm};
use crate::ids::deeper;

/// A smaller branch costs less to copy than to defer.
const SMALLEST: usize = 4;

/// The branches that are the same in every derivation, by their addresses in the grammar.
#[derive(Debug, Default)]
pub(in crate::meaning) struct Deferrable(FxHashSet<usize>);

fn address(term: &TargetTerm) -> usize {
    std::ptr::from_ref(term).addr()
}

impl Deferrable {
    /// Looks at the meanings of the utterance and of conjunctions, which are the large ones.
    pub fn new(semantics: &Semantics) -> Self {
        let mut branches = Self::default();
        semantics
            .start
            .iter()
            .chain(semantics.conjunctions.values())
            .for_each(|it| _ = branches.find(it));
        branches
    }

    /// Gives the size of a term, if nothing in it depends on the derivation.
    fn find(&mut self, term: &TargetTerm) -> Option<usize> {
        let mut size = (!matches!(term.op, Op::Foot | Op::Scope { .. })).then_some(1);
        for (index, argument) in term.args.iter().enumerate() {
            let own = deeper(|| self.find(argument));
            if matches!(term.op, Op::Case(_)) && index > 0 && own >= Some(SMALLEST) {
                self.0.insert(address(argument));
            }
            size = size.zip(own).map(|(size, own)| size + own);
        }
        size
    }
}

impl<'a> Deriver<'a, '_> {
    /// Stands in for an argument of `term`, if that is a branch that can wait.
    pub(super) fn defer(
        &mut self,
        term: &TargetTerm,
        argument: &'a TargetTerm,
        using: Using<'_>,
    ) -> Option<ExprId> {
        let can_wait = matches!(term.op, Op::Case(_))
            && using.aliases.is_empty()
            // The constants of a tree that is only a guess become holes.
            && self.outline.node(using.instance.node).tree.is_some()
            && self.outline.words.deferrable.0.contains(&address(argument));
        can_wait.then(|| self.add(Head::Deferred(argument), SmallVec::new(), using.instance))
    }
}

/// The nodes of a derived target tree, and those that are copied into it during reduction.
pub(in crate::meaning) struct Exprs<'a, 's> {
    derived: &'s [Expr<'a>],
    later: boxcar::Vec<Expr<'a>>,
}

impl<'a, 's> Exprs<'a, 's> {
    pub fn new(derived: &'s [Expr<'a>]) -> Self {
        Self { derived, later: boxcar::Vec::new() }
    }

    /// Copies a deferred term, and defers the branches inside it in turn.
    pub fn copy(&self, term: &'a TargetTerm, instance: Instance) -> ExprId {
        let add = |head, args| self.derived.len() + self.later.push(Expr { head, args, instance });
        let argument =
            |(index, argument): (usize, &'a TargetTerm)| match matches!(term.op, Op::Case(_))
                && index > 0
                && !argument.args.is_empty()
            {
                true => add(Head::Deferred(argument), SmallVec::new()),
                false => deeper(|| self.copy(argument, instance)),
            };
        add(Head::Written(&term.op), term.args.iter().enumerate().map(argument).collect())
    }

    pub fn len(&self) -> usize {
        self.derived.len() + self.later.count()
    }
}

impl<'a> Index<ExprId> for Exprs<'a, '_> {
    type Output = Expr<'a>;

    fn index(&self, expr: ExprId) -> &Expr<'a> {
        self.derived.get(expr).unwrap_or_else(|| &self.later[expr - self.derived.len()])
    }
}
