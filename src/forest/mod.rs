//! Counting and ranking derivations in the chart's packed forest, without listing them.

mod count;
mod expectation;
mod ranking;

pub(crate) use count::count;
pub(crate) use expectation::expectations;
pub(crate) use ranking::{Pick, Ranking};
