//! Bounds that keep any input from exhausting the stack, memory or time.

/// Brackets inside brackets, template calls inside calls, and families that use families.
pub(super) const DEPTH: usize = 100;
pub(super) const INCLUDE_DEPTH: usize = 16;
/// Bytes in all of a grammar's files together.
pub(super) const SOURCE_BYTES: usize = 32 << 20;
pub(super) const WORD_BYTES: usize = 1000;
/// Words in one entry.
pub(super) const ANCHORS: usize = 16;
/// Errors, and likewise warnings.
pub(super) const DIAGNOSTICS: usize = 1000;
/// Tokens, forms and selected trees that any grammar may expand to.
pub(super) const EXPANSION: usize = 4_000_000;
/// What each byte of source adds to [`EXPANSION`].
pub(super) const EXPANSION_PER_BYTE: usize = 4;
/// The size of one compiled regular expression.
pub(super) const REGEX_BYTES: usize = 1 << 17;
