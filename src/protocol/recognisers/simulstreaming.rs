//! SimulStreaming: each line adds text for good, and text with no space before it goes on a word.

use serde::Deserialize;

use super::{Ending, Report, Reports, State, Stretch, Word, parse, whisper_streaming, whispered};
use crate::protocol::event::Timing;
use crate::protocol::fault::{Code, Fault};

/// A word that grows past this is too long for a token anyway.
const LONGEST_WORD: usize = 1 << 16;

#[derive(Deserialize)]
struct Message {
    text: Option<String>,
    start: Option<f64>,
    end: Option<f64>,
    /// Only there with voice activity detection.
    is_final: Option<bool>,
    emission_time: Option<f64>,
}

#[derive(Default)]
pub struct SimulStreaming {
    /// The last word, which the next line may continue.
    unfinished: Option<Word>,
}

impl SimulStreaming {
    /// Reads a line of JSON, or one of `--out-txt`.
    pub fn read(&mut self, line: &str) -> Result<Reports, Fault> {
        let line = line.trim_matches(['\0', '\r']);
        if line.trim().is_empty() {
            return Ok(Vec::new());
        }
        let fault = || {
            let message = "a line of SimulStreaming is JSON with `text` or `is_final`, or \
                           `[emit_ms] begin_ms end_ms text`";
            Fault::new(Code::BadInput, message)
        };
        if !line.trim_start().starts_with('{') {
            let (timing, text) = whisper_streaming::fields(line).ok_or_else(fault)?;
            return Ok(self.add(text, timing, None));
        }
        let Message { text, start, end, is_final, emission_time } = parse(line, "SimulStreaming")?;
        if text.is_none() && is_final.is_none() && emission_time.is_none() {
            return Err(fault());
        }
        Ok(self.add(&text.unwrap_or_default(), Timing { start, end, confidence: None }, is_final))
    }

    fn add(&mut self, text: &str, timing: Timing, is_final: Option<bool>) -> Reports {
        let mut words = Vec::from_iter(self.unfinished.take());
        let mut rest = text;
        if let Some(word) = words.last_mut().filter(|word| word.text.len() < LONGEST_WORD) {
            let ending;
            (ending, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
            word.text.push_str(ending);
            word.timing.end = timing.end.filter(|_| !ending.is_empty()).or(word.timing.end);
        }
        words.extend(whispered(rest, timing));
        let ending = if is_final.is_some() { Ending::Reported } else { Ending::Unreported };
        let report = |words, state, ending| {
            (None, Report::Stretch(Stretch { alternatives: vec![words], state, ending }))
        };
        if is_final == Some(true) {
            return vec![report(words, State::Last, ending)];
        }
        self.unfinished = words.pop_if(|word| !ends_sentence(&word.text));
        let Some(unfinished) = self.unfinished.clone() else {
            return vec![report(words, State::Fixed, ending)];
        };
        // A stop among the fixed words is not the last thing that was heard.
        let ending = if ending == Ending::Unreported { Ending::Clock } else { ending };
        vec![report(words, State::Fixed, ending), report(vec![unfinished], State::MidWord, ending)]
    }
}

/// A full stop after a digit may be a decimal point, so it waits for the next line or a pause.
fn ends_sentence(word: &str) -> bool {
    let is_decimal = word.strip_suffix('.').is_some_and(|it| it.ends_with(char::is_numeric));
    word.ends_with(['.', '?', '!', '。', '？', '！']) && !is_decimal
}
