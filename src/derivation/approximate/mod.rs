//! Approximate analyses: one graph over all the tokens, where the grammar derives none.
//!
//! Its [pieces](piece) come from the recovery chart: the best [`cover`] or, with a model, those that
//! agree with what it has [`learned`]. [`graph`] joins them and the other words.

mod cover;
mod graph;
mod learned;
mod piece;
mod tree;

use std::ops::Range;

pub(crate) use self::cover::read_cover;
pub(crate) use self::learned::{doubtful_edges, read_analysis};
use super::{Derivation, GraphNodeKind};

/// An analysis of all the tokens that the grammar does not derive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximate {
    /// The pieces and the other words, connected by [loose](crate::Edge::loose) edges.
    pub graph: Derivation,
    /// The parts that the grammar's trees build, in spoken order. Each can be
    /// [interpreted](crate::meaning::Interpreter), which the whole graph cannot. A part that lacks a
    /// negation which belongs to it is left out.
    pub pieces: Vec<Derivation>,
    /// How it departs from the grammar, in the order of the tokens.
    pub relaxations: Vec<Relaxation>,
}

impl Approximate {
    /// Keeps a piece from being interpreted if such a word is attached to it loosely, or stands inside
    /// it. Without its negation a piece would mean the opposite of what was said.
    pub(crate) fn drop_pieces_that_miss(&mut self, is_needed: impl Fn(usize) -> bool) {
        let loose = self.graph.nodes.iter().filter(|node| node.kind == GraphNodeKind::Word);
        let missed: Vec<usize> = loose
            .flat_map(|node| node.tokens.iter().copied())
            .filter(|&it| is_needed(it))
            .collect();
        let arcs = &self.graph.loose_arcs;
        self.pieces.retain(|piece| {
            let own = || piece.nodes.iter().flat_map(|node| node.tokens.iter().chain(&node.fixed));
            let is_inside = |word: &usize| own().any(|it| it < word) && own().any(|it| it > word);
            let is_attached = |word: &usize| {
                arcs.iter().any(|arc| arc.dependent == *word && own().any(|&it| it == arc.head))
            };
            !missed.iter().any(|word| is_inside(word) || is_attached(word))
        });
    }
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
    /// Words are attached as a treebank's model says, and not by the grammar's trees.
    #[non_exhaustive]
    Learned {
        /// Those words, and the heads of the pieces that are attached so.
        tokens: Vec<usize>,
    },
    /// In a prefix, words are left without a head rather than given one that may be taken back.
    #[non_exhaustive]
    Waiting {
        /// Those words, and the heads of such pieces.
        tokens: Vec<usize>,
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
            Self::Learned { tokens } | Self::Waiting { tokens } => tokens.clone(),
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
        let subject = |tokens: &[usize]| match tokens {
            [only] => format!("{} is", word(only)),
            [first, second] => format!("{} and {} are", word(first), word(second)),
            many => format!("{} words are", many.len()),
        };
        match self {
            Self::Phrase { tokens, category } => {
                let category = category.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
                format!("{} is a phrase{category} that stands alone", quoted(tokens.clone()))
            }
            Self::Loose { tokens, head } => {
                format!("{} is attached loosely to {}", quoted(tokens.clone()), word(head))
            }
            Self::Learned { tokens } => {
                format!("{} attached as in the treebank, not by the grammar", subject(tokens))
            }
            Self::Waiting { tokens } => {
                format!("{} left waiting for what comes next", subject(tokens))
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
