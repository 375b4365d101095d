//! Approximate analyses: one graph over all the tokens, where the grammar derives none.
//!
//! [`cover`] reads the pieces and loose words from the recovery chart, and [`graph`] joins them.

mod cover;
mod graph;

use std::ops::Range;

pub(crate) use self::cover::read_cover;
use super::Derivation;

/// An analysis of all the tokens that the grammar does not derive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximate {
    /// The pieces and the other words, connected by [loose](crate::Edge::loose) edges.
    pub graph: Derivation,
    /// The parts that the grammar's trees build, in spoken order. Each can be
    /// [interpreted](crate::meaning::Interpreter), which the whole graph cannot.
    pub pieces: Vec<Derivation>,
    /// How it departs from the grammar, in the order of the tokens.
    pub relaxations: Vec<Relaxation>,
}

/// One way in which an approximate analysis departs from the grammar. Numbers are token indices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaxation {
    /// A phrase stands alone, as a heading or an answer does.
    #[non_exhaustive]
    Phrase {
        /// Its tokens.
        tokens: Range<usize>,
        /// Its category, unless it is a word with no tree.
        category: Option<String>,
    },
    /// A phrase or a word is attached where no tree has a place for it.
    #[non_exhaustive]
    Loose {
        /// Its tokens.
        tokens: Range<usize>,
        /// The word that it depends on.
        head: usize,
    },
    /// A site of a tree stays empty.
    #[non_exhaustive]
    Unfilled {
        /// The tree's head.
        token: usize,
        /// The site's category.
        category: String,
    },
    /// Features clash.
    #[non_exhaustive]
    Clash {
        /// The head of the tree in which they do.
        token: usize,
        /// The head of what is attached to it, unless the tree clashes in itself.
        other: Option<usize>,
    },
}

impl Relaxation {
    /// The tokens that it concerns, ascending.
    pub fn tokens(&self) -> Vec<usize> {
        match self {
            Self::Phrase { tokens, .. } | Self::Loose { tokens, .. } => tokens.clone().collect(),
            Self::Unfilled { token, .. } | Self::Clash { token, other: None } => vec![*token],
            Self::Clash { token, other: Some(other) } => vec![*token.min(other), *token.max(other)],
        }
    }

    /// What was relaxed, in a sentence that quotes the utterance's `tokens`.
    pub fn describe(&self, tokens: &[String]) -> String {
        let quoted = |range: Range<usize>| {
            format!("\"{}\"", tokens.get(range).unwrap_or_default().join(" "))
        };
        let word = |&token: &usize| quoted(token..token + 1);
        match self {
            Self::Phrase { tokens, category } => {
                let category = category.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
                format!("{} is a phrase{category} that stands alone", quoted(tokens.clone()))
            }
            Self::Loose { tokens, head } => {
                format!("{} is attached loosely to {}", quoted(tokens.clone()), word(head))
            }
            Self::Unfilled { token, category } => format!("{} lacks its {category}", word(token)),
            Self::Clash { token, other: Some(other) } => {
                format!("{} does not agree with {}", word(token), word(other))
            }
            Self::Clash { token, other: None } => {
                format!("{} has the wrong form for its place, or lacks a word", word(token))
            }
        }
    }
}
