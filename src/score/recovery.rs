//! What it costs to relax the grammar.

use crate::tables::{COST_UNIT, Cost};

/// A piece that is no whole sentence.
const PHRASE: Cost = 3 * COST_UNIT;
/// A piece that does not start the utterance.
const LATER_PIECE: Cost = 5 * COST_UNIT;
/// A word that is in no tree, on top of its cheapest tree.
const LOOSE_WORD: Cost = 8 * COST_UNIT;
const LOOSE_PUNCTUATION: Cost = 4 * COST_UNIT;
/// Such a word stands inside a piece.
const INTERRUPTION: Cost = COST_UNIT;
/// A site that stays empty.
pub(crate) const UNFILLED: Cost = 5 * COST_UNIT;
/// A step in which features clash.
pub(crate) const CLASH: Cost = 5 * COST_UNIT;

/// An item is kept while it costs at most this much more than the best cover of the same tokens.
pub(crate) const RECOVERY_SLACK: Cost = 4 * COST_UNIT;
/// And at most this much more than any other item over its own tokens.
pub(crate) const RIVAL_SLACK: Cost = 8 * COST_UNIT;
/// An approximate analysis stands beside a doubted derivation if it costs this much less.
pub(crate) const FAR_LIKELIER: Cost = 4 * COST_UNIT;

/// What a phrase that stands alone is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PieceKind {
    Sentence,
    /// It has a start category but not the start features: it has a gap, or the wrong verb form.
    Clause,
    Phrase,
}

pub(crate) fn piece(kind: PieceKind, is_later: bool) -> Cost {
    let own = match kind {
        PieceKind::Sentence => 0,
        PieceKind::Clause => PHRASE + CLASH,
        PieceKind::Phrase => PHRASE,
    };
    own + Cost::from(is_later) * LATER_PIECE
}

pub(crate) fn loose_word(is_punctuation: bool, is_inside: bool) -> Cost {
    let own = if is_punctuation { LOOSE_PUNCTUATION } else { LOOSE_WORD };
    own + Cost::from(is_inside) * INTERRUPTION
}

/// A derivation is doubted if it costs this much more than the cheapest trees of its tokens.
pub(crate) fn far_fetched(tokens: usize) -> Cost {
    (8 + 2 * tokens as Cost) * COST_UNIT
}
