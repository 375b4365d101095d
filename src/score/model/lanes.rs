//! The inner loops, in the vector instructions of the processor that runs them.
//!
//! They work on integers, so every processor gets the same results.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, i16x16, prelude::*, u8x16};

/// Rows are worked on this many scores at a time, so their lengths are multiples of it.
pub(crate) const LANES: usize = 16;
/// The scores that are kept in registers while runs are added to them.
const BLOCK: usize = 4 * LANES;

static LEVEL: LazyLock<Level> = LazyLock::new(Level::new);

/// Adds to a row the runs of signed bytes that begin at `starts`.
#[inline]
pub(super) fn add(bytes: &[u8], starts: impl Iterator<Item = usize> + Clone, row: &mut [i16]) {
    add_at(*LEVEL, bytes, starts, row);
}

#[inline]
fn add_at(
    level: Level,
    bytes: &[u8],
    starts: impl Iterator<Item = usize> + Clone,
    row: &mut [i16],
) {
    dispatch!(level, simd => {
        for (index, block) in row.chunks_mut(BLOCK).enumerate() {
            let (bytes, starts) = (&bytes[index * BLOCK..], starts.clone());
            match block.len() / LANES {
                1 => add_block::<_, 1>(simd, bytes, starts, block),
                2 => add_block::<_, 2>(simd, bytes, starts, block),
                3 => add_block::<_, 3>(simd, bytes, starts, block),
                _ => add_block::<_, 4>(simd, bytes, starts, block),
            }
        }
    });
}

#[inline(always)]
fn add_block<S: Simd, const VECTORS: usize>(
    simd: S,
    bytes: &[u8],
    starts: impl Iterator<Item = usize>,
    block: &mut [i16],
) {
    let (mut sums, mut excess) = ([i16x16::splat(simd, 0); VECTORS], 0i16);
    let sign = u8x16::splat(simd, 0x80);
    for start in starts {
        let run = &bytes[start..start + VECTORS * LANES];
        for (index, sum) in sums.iter_mut().enumerate() {
            // Only unsigned bytes can be widened. Flipping the sign bit makes them so, and adds 128.
            let weights = u8x16::from_slice(simd, &run[index * LANES..][..LANES]) ^ sign;
            *sum += simd.widen_u8x16(weights).bitcast::<i16x16<S>>();
        }
        excess = excess.wrapping_add(128);
    }
    for (index, sum) in sums.into_iter().enumerate() {
        let scores = &mut block[index * LANES..][..LANES];
        (i16x16::from_slice(simd, scores) + sum - excess).store_slice(scores);
    }
}

/// The greatest score of a row.
#[inline]
pub(super) fn greatest(row: &[i16]) -> i16 {
    dispatch!(*LEVEL, simd => {
        let mut most = i16x16::splat(simd, i16::MIN);
        for scores in row.chunks_exact(LANES) {
            most = most.max(i16x16::from_slice(simd, scores));
        }
        most.as_slice().iter().copied().fold(i16::MIN, i16::max)
    })
}

/// Calls `visit` with the index of each score that is at least `floor`, in order.
#[inline]
pub(super) fn each_at_least(row: &[i16], floor: i16, mut visit: impl FnMut(usize)) {
    for (index, block) in row.chunks(BLOCK).enumerate() {
        let mut found = dispatch!(*LEVEL, simd => {
            let mut found = 0;
            for (index, scores) in block.chunks_exact(LANES).enumerate() {
                let mask = i16x16::from_slice(simd, scores).simd_ge(floor);
                found |= mask.to_bitmask() << (index * LANES);
            }
            found
        });
        while found != 0 {
            visit(index * BLOCK + found.trailing_zeros() as usize);
            found &= found - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_give_what_plain_arithmetic_gives() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..1000).map(|_| random.u8(..)).collect();
        for len in (LANES..=256).step_by(LANES) {
            let starts: Vec<usize> = (0..random.u8(..40)).map(|_| random.usize(..700)).collect();
            let before: Vec<i16> = (0..len).map(|_| random.i16(-9000..9000)).collect();
            let sum = |index: usize| {
                let weights = starts.iter().map(|start| i16::from(bytes[start + index] as i8));
                before[index] + weights.sum::<i16>()
            };
            let wanted: Vec<i16> = (0..len).map(sum).collect();
            for level in [Level::baseline(), Level::new()] {
                let mut row = before.clone();
                add_at(level, &bytes, starts.iter().copied(), &mut row);
                assert_eq!(row, wanted);
            }
            assert_eq!(Some(&greatest(&wanted)), wanted.iter().max());
            let mut found = Vec::new();
            each_at_least(&wanted, wanted[3], |index| found.push(index));
            assert_eq!(found, (0..len).filter(|&it| wanted[it] >= wanted[3]).collect::<Vec<_>>());
        }
    }
}
