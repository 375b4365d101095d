//! sherpa-onnx: `text` is the segment so far, and `is_final` or a new `segment` ends it.

use serde::Deserialize;

use super::{Report, Reports, State, Word, parse, split};
use crate::protocol::event::Timing;
use crate::protocol::fault::Fault;

#[derive(Deserialize)]
struct Message {
    text: String,
    #[serde(default)]
    segment: i64,
    #[serde(default)]
    is_final: bool,
    #[serde(default)]
    is_eof: bool,
    /// Of the segment. `timestamps` count from it.
    #[serde(default)]
    start_time: f64,
    /// Pieces of words. One that starts a word starts with a space or `▁`.
    #[serde(default)]
    tokens: Vec<String>,
    #[serde(default)]
    timestamps: Vec<f64>,
    /// The logarithm of each piece's probability.
    #[serde(default)]
    ys_probs: Vec<f64>,
}

#[derive(Default)]
pub struct Sherpa {
    /// The segment that has not ended, and its words.
    open: Option<(i64, Vec<Word>)>,
}

impl Sherpa {
    pub fn read(&mut self, object: &str) -> Result<Reports, Fault> {
        // It prints the logarithm of 0 as C++ does, which is not JSON.
        let message: Message = parse(object, "sherpa-onnx")
            .or_else(|fault| serde_json::from_str(&object.replace("-inf", "-99")).or(Err(fault)))?;
        let mut reports = Vec::new();
        if let Some((_, words)) = self.open.take().filter(|open| open.0 != message.segment) {
            reports.push((None, Report::marked(vec![words], State::Last)));
        }
        let mut words = split(&message.text.to_lowercase(), Timing::default());
        let timings = message.timings();
        if timings.len() == words.len() {
            words.iter_mut().zip(timings).for_each(|(word, timing)| word.timing = timing);
        }
        let is_last = message.is_final || message.is_eof;
        if !is_last {
            self.open = Some((message.segment, words.clone()));
        }
        let state = if is_last { State::Last } else { State::MidWord };
        reports.push((None, Report::marked(vec![words], state)));
        Ok(reports)
    }
}

impl Message {
    /// A word runs from its first piece to its last, and is as likely as all of them together.
    fn timings(&self) -> Vec<Timing> {
        let rounded = |value: f64| Some((value * 1e4).round() / 1e4).filter(|it| it.is_finite());
        let mut timings: Vec<Timing> = Vec::new();
        let mut log_probability = 0.0;
        for (index, (piece, offset)) in self.tokens.iter().zip(&self.timestamps).enumerate() {
            let time = rounded(self.start_time + offset);
            if timings.is_empty() || piece.starts_with([' ', '▁']) {
                timings.push(Timing { start: time, ..Timing::default() });
                log_probability = 0.0;
            }
            if let Some(timing) = timings.last_mut() {
                timing.end = time;
                timing.confidence = self.ys_probs.get(index).and_then(|own| {
                    log_probability += own;
                    rounded(log_probability.exp())
                });
            }
        }
        timings
    }
}
