//! Tells new speech from old where whisper.cpp transcribes the last seconds again in each block.

use super::Word;

/// How far Whisper's times for the same speech may differ, in seconds.
const SLACK: f64 = 0.5;
/// The most old words that a segment is compared with.
const MOST_WORDS: usize = 200;

#[derive(Default)]
pub struct Reheard {
    /// The words that were passed on, as long as a block can hear them again.
    said: Vec<Word>,
    /// Those of earlier blocks that the open block has not heard again yet.
    unmatched: Vec<Word>,
    /// When the audio of the open block ends, and that of the block before it.
    block_end: f64,
    heard_until: f64,
    /// When the last speech of earlier blocks ended.
    spoken_until: f64,
}

impl Reheard {
    /// A block begins, whose audio runs between these times.
    pub fn begin(&mut self, start: f64, end: f64) {
        if end < self.block_end {
            // The recogniser has been started again.
            *self = Self::default();
        }
        self.said.drain(..self.said.len().saturating_sub(MOST_WORDS));
        self.said.retain(|word| word.timing.end.is_some_and(|end| end > start));
        self.spoken_until = self.said.iter().filter_map(|it| it.timing.end).fold(0.0, f64::max);
        self.unmatched.clone_from(&self.said);
        self.heard_until = std::mem::replace(&mut self.block_end, end);
    }

    /// The words of a segment that no earlier block had. `span` is the block's, for a segment
    /// with no times of its own.
    pub fn new_words(&mut self, mut words: Vec<Word>, span: (f64, f64)) -> Vec<Word> {
        let Some(timing) = words.first().map(|word| word.timing) else { return words };
        let start = timing.start.unwrap_or(span.0);
        // Whisper may run a segment on past the end of the audio.
        let end = timing.end.unwrap_or(span.1).min(span.1.max(start));
        if start < self.heard_until
            && start < self.spoken_until + SLACK * 4.0
            && !self.said.is_empty()
        {
            let old = self.old_words(&words, start, end);
            words.drain(..old);
        }
        let timed = |word: &Word| {
            Word::new(
                &word.text,
                super::Timing { start: Some(start), end: Some(end), confidence: None },
            )
        };
        let is_speech = |word: &&Word| !word.is_note();
        self.said.extend(words.iter().filter(is_speech).take(MOST_WORDS).map(timed));
        self.said.drain(..self.said.len().saturating_sub(2 * MOST_WORDS));
        words
    }

    /// How many words at the start of a segment are of audio that has been acted on.
    fn old_words(&mut self, words: &[Word], start: f64, end: f64) -> usize {
        let middle = |word: &Word| {
            word.timing.start.zip(word.timing.end).map_or(0.0, |(a, b)| (a + b) / 2.0)
        };
        let is_mostly_old = (start + end) / 2.0 < self.spoken_until;
        if is_mostly_old && end <= self.spoken_until + SLACK {
            self.unmatched.retain(|word| middle(word) > end);
            return words.len();
        }
        // The segment has old audio and new, so only its words can tell them apart.
        let Some(length) = alike(&self.unmatched, words) else {
            return if is_mostly_old { words.len() } else { 0 };
        };
        let had_ended = self.unmatched.last().is_some_and(|word| has_stop(&word.text));
        self.unmatched.clear();
        // The rest of a sentence is no command: its start may have been "do not".
        let is_boundary =
            |word: &Word| has_stop(&word.text) || (had_ended && word.text.ends_with(','));
        match words[length - 1..].iter().position(is_boundary) {
            Some(further) => length + further,
            None => length,
        }
    }
}

fn has_stop(word: &str) -> bool {
    word.ends_with(['.', '?', '!'])
}

/// How many words at the start of `new` are most like the end of `old`, if at least half agree.
fn alike(old: &[Word], new: &[Word]) -> Option<usize> {
    let old: Vec<String> = old.iter().map(Word::bare).collect();
    // By how many old words are used, the fewest edits to the new words so far. Old words at the
    // start may be left out at no cost, since the block may have begun after them.
    let mut row = vec![0; old.len() + 1];
    let mut best = None;
    for (index, word) in new.iter().take(MOST_WORDS).enumerate() {
        let (bare, cost) = (word.bare(), usize::from(!word.is_note()));
        let mut diagonal = row[0];
        row[0] += cost;
        for (at, own) in old.iter().enumerate() {
            let edits =
                (diagonal + usize::from(*own != bare)).min(row[at] + 1).min(row[at + 1] + cost);
            diagonal = std::mem::replace(&mut row[at + 1], edits);
        }
        let agreement =
            (index + 1).checked_sub(2 * row[old.len()]).filter(|_| cost > 0 && !old.is_empty());
        best = best.max(agreement.map(|agreement| (agreement, std::cmp::Reverse(index + 1))));
    }
    best.map(|(_, length)| length.0)
}
