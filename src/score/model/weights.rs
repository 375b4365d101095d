//! The table of weights, addressed by the hashes of features.
//!
//! The table stores no keys. A feature owns a run of weights that starts where its hash points, one
//! for each outcome that it tells apart, and runs may overlap. All sums are of integers, so every
//! machine gets the same results.

use std::borrow::Cow;

use super::lanes::{self, LANES};

/// A sum of weights.
pub(crate) type Score = i32;

/// A nat, in the unit of weights.
pub(crate) const NAT: Score = 64;
/// The most outcomes that one feature tells apart.
pub(crate) const LONGEST_RUN: usize = 256;

/// A score for each outcome.
pub(crate) type Row = [i16; LONGEST_RUN];

/// Combines two hashes.
#[inline(always)]
pub(crate) const fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Two numbers as one, to be hashed together.
#[inline(always)]
pub(crate) fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// A hash that is the same on every machine and in every version.
pub(crate) fn hash(text: &str) -> u64 {
    text.bytes().fold(0x243f_6a88_85a3_08d3, |hash, byte| mix(hash, byte.into()))
}

/// The hash of a feature: its template's number, which files depend on, and its values.
macro_rules! key {
    ($template:literal $(; $($value:expr),+)?) => {{
        let hash = const { $crate::score::model::weights::mix(0x1319_8a2e_0370_7344, $template) };
        $($(let hash = $crate::score::model::weights::mix(hash, u64::from($value));)+)?
        hash
    }};
}
pub(super) use key;

/// `e` to the power of a score in nats, from operations that round alike everywhere.
pub(crate) fn exp(nats: f64) -> f64 {
    if nats < -200.0 {
        return 0.0;
    }
    let x = nats / 1024.0;
    let root = 1.0 + x * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0)));
    (0..10).fold(root, |power, _| power * power)
}

/// Shares that sum to 1, in proportion to `e` to the power of each value.
pub(crate) fn softmax(nats: impl Iterator<Item = f64> + Clone) -> Vec<f64> {
    let best = nats.clone().fold(f64::MIN, f64::max);
    let mut shares: Vec<f64> = nats.map(|nats| exp(nats - best)).collect();
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= total);
    shares
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Table {
    /// Signed bytes. There are more than [`LONGEST_RUN`].
    pub bytes: Cow<'static, [u8]>,
}

impl Table {
    pub fn zeros(len: usize) -> Self {
        Self { bytes: vec![0; len.max(2 * LONGEST_RUN)].into() }
    }

    /// Where a feature's run starts.
    #[inline(always)]
    pub fn start(&self, feature: u64) -> usize {
        start(&self.bytes, feature)
    }

    /// The sum of the first weight of each feature.
    pub fn sum(&self, features: &[u64]) -> Score {
        let bytes = &*self.bytes;
        features.iter().map(|&feature| Score::from(bytes[start(bytes, feature)] as i8)).sum()
    }

    /// Adds the features' weights for the first `outcomes` outcomes to a row, and perhaps a few more.
    #[inline]
    pub fn add(&self, features: &[u64], outcomes: usize, row: &mut [i16]) {
        let (bytes, row) = (&*self.bytes, &mut row[..outcomes.next_multiple_of(LANES)]);
        lanes::add(bytes, features.iter().map(|&feature| start(bytes, feature)), row);
    }
}

#[inline(always)]
fn start(bytes: &[u8], feature: u64) -> usize {
    (((feature >> 32) * (bytes.len() - LONGEST_RUN) as u64) >> 32) as usize
}
