//! A stretch of audio is acted on once, however often a recogniser reports it.

use std::collections::VecDeque;

use super::report::{State, Stretch, Word};

/// How many fixed stretches are remembered.
const REMEMBERED: usize = 8;

/// The last fixed stretches that had times, oldest first.
#[derive(Default)]
pub(super) struct Replays(VecDeque<Vec<Word>>);

impl Replays {
    /// Takes from the start of a stretch the words that were fixed before at the same times.
    pub fn remove_from(&mut self, stretch: &mut Stretch) {
        let Some(words) = stretch.alternatives.first_mut() else { return };
        let length = words.len();
        for earlier in &self.0 {
            let is_same = |(one, other): (&Word, &Word)| {
                (one.timing.start, one.timing.end) == (other.timing.start, other.timing.end)
                    && one.bare() == other.bare()
            };
            if words.len() >= earlier.len() && earlier.iter().zip(&*words).all(is_same) {
                words.drain(..earlier.len());
            }
        }
        let span = words
            .first()
            .zip(words.last())
            .and_then(|(first, last)| first.timing.start.zip(last.timing.end));
        if matches!(stretch.state, State::Fixed | State::Last)
            && span.is_some_and(|(start, end)| start != end)
        {
            self.0.drain(..(self.0.len() + 1).saturating_sub(REMEMBERED));
            self.0.push_back(words.clone());
        }
        if words.len() < length {
            // The others may have the old words in another spelling.
            stretch.alternatives.truncate(1);
        }
    }
}
