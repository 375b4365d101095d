//! A grammar as its files state it: trees, lexicon and conjunctions, whatever the format.

mod coordination;
mod diagnostic;
mod equation;
mod flat;
mod lexicon;
mod paradigm;
mod semantics;
mod speech;
mod splitting;
mod symbols;
mod tree;
mod validate;

use std::collections::BTreeMap;

pub(crate) use coordination::*;
pub use diagnostic::{Diagnostic, GrammarError};
pub(crate) use diagnostic::{Sources, Span};
pub(crate) use equation::*;
pub(crate) use flat::*;
pub(crate) use lexicon::*;
pub(crate) use paradigm::{Cell, Paradigm, Spelled, SpellingRule, is_plain, respell};
pub(crate) use semantics::*;
pub(crate) use speech::{Saying, Speech, WordList};
pub(crate) use splitting::*;
pub(crate) use symbols::{Symbol, SymbolMap, Symbols};
pub(crate) use tree::*;
pub(crate) use validate::{MAX_NODES, validate};

/// Each takes two bits of an item.
pub(crate) const MAX_PRECEDENCES: usize = 16;

/// What may adjoin at one node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adjunction {
    /// At most one auxiliary tree.
    #[default]
    Standard,
    /// Any number of modifiers, and at most one predicative tree, outermost.
    Extended,
    /// Intersective modifiers attach to what they modify, and scopal trees stack on each other.
    Mixed,
}

/// A loaded grammar. Compile it into a [`Parser`](crate::Parser) to use it.
#[derive(Debug, Default)]
pub struct Grammar {
    pub(crate) symbols: Symbols,
    pub(crate) sources: Sources,
    pub(crate) trees: Vec<Tree>,
    pub(crate) lexicon: Lexicon,
    pub(crate) coordination: Coordination,
    /// Categories that a whole utterance may have.
    pub(crate) start: Vec<Symbol>,
    /// Equations on the top of [`NodeRef::Own`], the root of the utterance.
    pub(crate) start_features: Vec<Equation>,
    pub(crate) adjunction: Adjunction,
    /// Of two trees at one node, one in the first list is spoken before one in the second.
    pub(crate) precedence: Vec<[Vec<TreeId>; 2]>,
    /// Endings that the tokeniser splits from a word, such as `n't`.
    pub(crate) clitics: Vec<Symbol>,
    /// Tokens that may stand anywhere and add nothing, such as stray punctuation.
    pub(crate) ignored: Vec<Symbol>,
    pub(crate) speech: Speech,
    /// The name of the built-in model that ranks its derivations.
    pub(crate) model: Option<&'static str>,
    /// The dependency relation of each node that has one to the head of its parent.
    pub(crate) relations: BTreeMap<(TreeId, NodeId), Symbol>,
    /// What a category is called for people, such as "a noun phrase".
    pub(crate) glosses: BTreeMap<Symbol, Symbol>,
    /// The target side, if the grammar has one.
    pub(crate) semantics: Option<Semantics>,
    /// Home Assistant's templates, which take the place of trees and words if they are there.
    pub(crate) templates: Option<crate::templates::Templates>,
    /// It comes from another format, so a tree whose equations clash is unused and no error.
    pub(crate) imported: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Whether its meanings are things to do, so that a wrong one is worse than none.
    pub(crate) fn has_actions(&self) -> bool {
        self.semantics.as_ref().is_some_and(|it| it.kind == TargetKind::Json && it.flat.is_none())
    }

    /// What the reader passed over or mended while loading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
