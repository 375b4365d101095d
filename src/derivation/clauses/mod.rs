//! Each conjunct as a sentence of its own.
//!
//! A clause is a choice of one conjunct in each coordination that distributes. Its words are read
//! off the derived tree, with what it shares put back in its gaps.

mod rules;
mod selection;
mod spelling;
mod structure;

use self::rules::Rules;
use self::selection::Selection;
pub(crate) use self::spelling::{attached, spell};
use self::structure::Structure;
use super::Derivation;
use crate::grammar::Grammar;

/// One conjunct with all that it shares, as a sentence. See [`Parser::clauses`](crate::Parser::clauses).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clause {
    /// The sentence.
    pub text: String,
    /// The indices of its tokens, in the order of `text`.
    pub tokens: Vec<usize>,
    /// Each token as it stands in `text`. A verb may be inflected anew.
    pub words: Vec<String>,
    /// The conjuncts that it is made of, outermost first. None if nothing was split.
    pub conjuncts: Vec<Conjunct>,
    /// The utterance says that it is false, as with *but not* or *neither*.
    pub denied: bool,
}

/// The conjunct of one coordination that a clause has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conjunct {
    /// The node that joins it, as an index into [`Derivation::nodes`].
    pub node: usize,
    /// The name of the conjunction.
    pub conjunction: String,
    /// Its place among the conjuncts, from 0.
    pub index: usize,
}

/// A clause before it is spelled.
pub(crate) struct Split {
    pub tokens: Vec<usize>,
    pub conjuncts: Vec<Conjunct>,
    pub denied: bool,
    /// The tokens that may have to agree with another word than they did.
    pub agreeing: Vec<usize>,
    /// Those of them that have moved into a gap.
    pub copied: Vec<usize>,
}

/// The clauses of a derivation, in spoken order. A coordination that would make more than `most`
/// stays whole.
pub(crate) fn split(
    grammar: &Grammar,
    derivation: &Derivation,
    tokens: &[String],
    most: usize,
) -> Vec<Split> {
    let structure = Structure::new(grammar, derivation, tokens);
    let rules = Rules::new(grammar, derivation, tokens, &structure);
    let (mut clauses, mut todo) = (Vec::new(), vec![Selection::new(&structure, Vec::new())]);
    while let Some(selection) = todo.pop() {
        let room = most.saturating_sub(clauses.len() + todo.len());
        let together = rules.next_to_split(&selection, room);
        let Some(&first) = together.first() else {
            clauses.push(rules.finish(&selection));
            continue;
        };
        for index in (0..structure.joints[first].conjuncts.len()).rev() {
            let more = together.iter().map(|&joint| (joint, index));
            let choices = selection.choices.iter().copied().chain(more).collect();
            todo.push(Selection::new(&structure, choices));
        }
    }
    clauses
}

/// The conjunction nodes whose conjuncts a word such as *respectively* pairs, if there are any.
pub(crate) fn paired(grammar: &Grammar, derivation: &Derivation, tokens: &[String]) -> Vec<usize> {
    if structure::pairing_word(grammar, tokens).is_none() {
        return Vec::new();
    }
    let structure = Structure::new(grammar, derivation, tokens);
    structure.paired.iter().map(|&joint| structure.joints[joint].node).collect()
}
