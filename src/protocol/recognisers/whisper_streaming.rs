//! whisper_streaming: each line adds words for good.

use super::{Report, Reports, State, whispered};
use crate::protocol::event::Timing;
use crate::protocol::fault::{Code, Fault};

/// Reads `emit_ms begin_ms end_ms text`, or the server's `begin_ms end_ms text`.
pub fn read(line: &str) -> Result<Reports, Fault> {
    let line = line.trim_matches(|edge: char| edge == '\0' || edge.is_whitespace());
    // Older versions print an empty result as Python does.
    if line.is_empty() || line.starts_with("(None, None,") {
        return Ok(Vec::new());
    }
    let (begin, end, text) = fields(line).ok_or_else(|| {
        Fault::new(
            Code::BadInput,
            "a line of whisper_streaming is `[emit_ms] begin_ms end_ms text`",
        )
    })?;
    let timing = Timing { start: Some(begin / 1e3), end: Some(end / 1e3), confidence: None };
    Ok(vec![(None, Report::endless(whispered(text, timing), State::Fixed))])
}

fn fields(line: &str) -> Option<(f64, f64, &str)> {
    let (first, rest) = number(line)?;
    let (second, rest) = number(rest)?;
    // The text may start with a number too. Only the time of emission has decimals, and only it
    // can be later than the number after it.
    let has_decimals = line.split_whitespace().next()?.contains('.');
    match number(rest) {
        Some((third, text)) if has_decimals || first > second => Some((second, third, text)),
        _ => Some((first, second, rest)),
    }
}

fn number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    Some((digits.parse().ok().filter(|value: &f64| value.is_finite())?, rest))
}
