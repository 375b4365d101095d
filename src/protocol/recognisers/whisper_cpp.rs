//! whisper.cpp's `stream`: a line that is redrawn until a newline fixes it, or numbered blocks.

use super::reheard::Reheard;
use super::{Ending, Report, Reports, State, Stretch, Word, whispered};
use crate::protocol::event::Timing;

const BANNER: &str = "[Start speaking]";
const ERASE_LINE: &str = "\x1b[2K";

/// The most words that the 200 ms which two windows share can hold.
const WINDOW_OVERLAP: usize = 2;

/// The most words of a block that are held until its end.
const BLOCK_WORDS: usize = 200;

#[derive(Default)]
pub struct WhisperCpp {
    /// The line has been erased, so what follows is a window's text.
    redrawing: bool,
    /// How many bytes of the unfinished line have been reported.
    glimpsed: usize,
    /// The last words that were fixed.
    previous: Vec<Word>,
    block: Option<Block>,
    reheard: Reheard,
}

/// A transcription in voice-activity mode.
struct Block {
    /// When its audio starts and ends, in seconds.
    span: (f64, f64),
    words: Vec<Word>,
}

impl WhisperCpp {
    /// Reads text that a carriage return or a newline has ended.
    pub fn read(&mut self, text: &str, end: u8) -> Reports {
        let glimpsed = std::mem::take(&mut self.glimpsed);
        let report = match text.strip_suffix(ERASE_LINE) {
            Some(text) => {
                self.redrawing = true;
                (text.len() > glimpsed).then(|| self.update(text, State::Open)).flatten()
            }
            // A terminal writes a carriage return before each newline.
            None if end == b'\r' && text.is_empty() => None,
            None => self.line(text.trim()),
        };
        report.map(|report| (None, report)).into_iter().collect()
    }

    /// Reads the line so far: nothing marks an update's end until the next one begins.
    pub fn glimpse(&mut self, unread: &[u8]) -> Option<(Option<String>, Report)> {
        let text = unread.utf8_chunks().next()?.valid().split('\x1b').next()?;
        if !self.redrawing || text.len() <= self.glimpsed {
            return None;
        }
        self.glimpsed = text.len();
        Some((None, self.update(text, State::MidWord)?))
    }

    fn update(&self, text: &str, state: State) -> Option<Report> {
        // Spaces are only there to wipe the line.
        (!text.trim().is_empty()).then(|| windowed(self.window(text), state))
    }

    fn line(&mut self, line: &str) -> Option<Report> {
        let redrawn = std::mem::take(&mut self.redrawing);
        if let Some(heading) = line.strip_prefix("### Transcription") {
            return self.heading(heading);
        }
        if let Some(block) = &mut self.block {
            block.words.extend(self.reheard.new_words(segment(line, block.span.0), block.span));
            let full = block.words.len() > BLOCK_WORDS;
            return full.then(|| windowed(std::mem::take(&mut block.words), State::Fixed));
        }
        if (line.is_empty() || line == BANNER) && !redrawn {
            return None;
        }
        let words = self.window(line);
        self.previous = segment(line, 0.0);
        // A whole window without speech is a pause.
        let is_pause = self.previous.iter().all(Word::is_note);
        Some(windowed(words, if is_pause { State::Last } else { State::Fixed }))
    }

    fn heading(&mut self, heading: &str) -> Option<Report> {
        if !heading.contains("START") {
            let words = self.block.take().map(|block| block.words).unwrap_or_default();
            return Some(Report::endless(words, State::Last));
        }
        let seconds = |name: &str| {
            let milliseconds = heading.split_once(name)?.1.split_whitespace().next()?;
            Some(f64::from(milliseconds.parse::<u32>().ok()?) / 1e3)
        };
        let start = seconds("t0 =").unwrap_or(0.0);
        let span = (start, seconds("t1 =").unwrap_or(f64::INFINITY));
        self.reheard.begin(span.0, span.1);
        self.block = Some(Block { span, words: Vec::new() });
        None
    }

    /// A window's words, without those that the one before it ended with.
    fn window(&self, text: &str) -> Vec<Word> {
        let mut words = segment(text, 0.0);
        let doubled = overlap(&self.previous, &words);
        let after_stop =
            self.previous.last().is_some_and(|last| last.text.ends_with(['.', '?', '!']));
        let new_sentence = after_stop
            && words.first().is_some_and(|first| first.text.starts_with(char::is_uppercase));
        if !new_sentence {
            words.drain(..doubled);
        }
        words
    }
}

fn windowed(words: Vec<Word>, state: State) -> Report {
    Report::Stretch(Stretch { alternatives: vec![words], state, ending: Ending::Clock })
}

/// How many words both end one window and start the next.
fn overlap(before: &[Word], after: &[Word]) -> usize {
    let before = before[before.len().saturating_sub(WINDOW_OVERLAP)..].iter();
    let before: Vec<String> = before.map(Word::bare).collect();
    let after: Vec<String> = after.iter().take(WINDOW_OVERLAP).map(Word::bare).collect();
    (1..=after.len()).rev().find(|&count| before.ends_with(&after[..count])).unwrap_or(0)
}

/// The words of a line that may start with `[00:00:00.000 --> 00:00:02.000]`.
fn segment(line: &str, offset: f64) -> Vec<Word> {
    let seconds = |clock: &str| {
        let add = |sum: f64, part: &str| Some(sum * 60.0 + part.trim().parse::<f64>().ok()?);
        let time = ((clock.split(':').try_fold(0.0, add)? + offset) * 1e3).round() / 1e3;
        time.is_finite().then_some(time)
    };
    let span = line.strip_prefix('[').and_then(|rest| rest.split_once(']')?.0.split_once("-->"));
    let (start, end) = span.map_or((None, None), |(start, end)| (seconds(start), seconds(end)));
    let text = span.and(line.split_once(']')).map_or(line, |(_, text)| text);
    whispered(text, Timing { start, end, confidence: None })
}
