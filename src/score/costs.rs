//! What the engine itself adds to the grammar's weights.

use crate::tables::{COST_UNIT, Cost};

/// A predicted node. It outweighs all else, so that partial derivations have as few as they can.
pub(crate) const PREDICTED: Cost = 1 << 44;
/// An adjunction that has not been heard, but without which features clash.
pub(crate) const FUTURE: Cost = 30 * COST_UNIT;
/// A part that has not been heard.
pub(crate) const OPEN_PART: Cost = COST_UNIT;
/// Each predicative tree that a modifier reaches past.
pub(crate) const DISTANT_HOST: Cost = COST_UNIT / 2;
/// Each token of a node that takes a tree on its right. It only breaks ties, for the nearer host.
pub(crate) const HOST_TOKEN: Cost = 2;
/// Conjuncts that differ in form, or remnants that are not the last of their originals' tree.
pub(crate) const UNPARALLEL: Cost = COST_UNIT / 2;
/// A list member with no separator before it.
pub(crate) const BARE_MEMBER: Cost = 3 * COST_UNIT;
/// A gapped conjunct. It spares the weight of a tree, which would otherwise favour it unduly.
pub(crate) const GAPPED: Cost = 2 * COST_UNIT;

/// A part that has not been heard. Its ports only break ties, for a plain site over a particular word.
pub(crate) fn open_part(ports: u16) -> Cost {
    OPEN_PART + 2 * Cost::from(ports)
}
