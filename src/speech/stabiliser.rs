//! Delays the edits of changing hypotheses until they have lasted, and counts what that saves.
//!
//! This is the smoothing, and the measure, of Baumann, Atterer and Schlangen (2009).

use std::collections::VecDeque;

use super::EditOverhead;
use super::token::{Token, common_prefix};

#[derive(Default)]
pub struct Stabiliser {
    /// The last hypotheses, oldest first.
    recent: VecDeque<Vec<Token>>,
    revoked_in_input: usize,
    revoked_in_output: usize,
}

impl Stabiliser {
    /// The newest hypothesis, some of which may have been held back.
    pub fn latest(&self) -> Option<&[Token]> {
        self.recent.back().map(Vec::as_slice)
    }

    /// What to show in place of `shown`. An edit is made once `delay` further hypotheses have
    /// agreed with it, or at once among the `firm` first tokens.
    pub fn pass(&mut self, shown: &[Token], new: Vec<Token>, firm: usize, delay: u8) -> Vec<Token> {
        let before = self.latest().unwrap_or(shown);
        self.revoked_in_input += before.len() - common_prefix(before, &new);
        if self.recent.is_empty() {
            self.recent.push_back(shown.to_vec());
        }
        self.recent.drain(..self.recent.len().saturating_sub(delay.into()));

        let with = |tokens: &[Token]| -> Vec<usize> {
            self.recent.iter().map(|old| common_prefix(old, tokens)).collect()
        };
        let agreed = with(&new).into_iter().fold(new.len(), usize::min).max(firm);
        let current = common_prefix(shown, &new);
        let supported = with(shown).into_iter().fold(current, usize::max);
        let passed = if supported > current && current >= firm {
            shown[..supported].to_vec()
        } else {
            new[..agreed.max(current)].to_vec()
        };
        self.recent.push_back(new);
        passed
    }

    /// Notes that a partial with `new` has followed one with `old`.
    pub fn count_output(&mut self, old: &[Token], new: &[Token]) {
        self.revoked_in_output += old.len() - common_prefix(old, new);
    }

    /// The first `count` tokens have gone into a final.
    pub fn advance(&mut self, count: usize) {
        for hypothesis in &mut self.recent {
            hypothesis.drain(..count.min(hypothesis.len()));
        }
    }

    /// Gives up the newest hypothesis, and forgets the others.
    pub fn release(&mut self) -> Option<Vec<Token>> {
        std::mem::take(&mut self.recent).pop_back()
    }

    /// The overhead of an utterance that ended with `length` tokens. Counting starts again.
    pub fn take_overhead(&mut self, length: usize) -> EditOverhead {
        // A token that was revoked had also been added: two edits that were not needed.
        let share = |revoked: &mut usize| {
            let wasted = 2 * std::mem::take(revoked);
            (1e3 * wasted as f64 / (wasted + length).max(1) as f64).round() / 1e3
        };
        EditOverhead {
            input: share(&mut self.revoked_in_input),
            output: share(&mut self.revoked_in_output),
        }
    }
}
