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
    let (timing, text) = fields(line).ok_or_else(|| {
        Fault::new(
            Code::BadInput,
            "a line of whisper_streaming is `[emit_ms] begin_ms end_ms text`",
        )
    })?;
    Ok(vec![(None, Report::endless(whispered(text, timing), State::Fixed))])
}

/// The text is what follows one space after the times.
pub(super) fn fields(line: &str) -> Option<(Timing, &str)> {
    let (first, rest) = number(line)?;
    let (second, rest) = number(rest)?;
    // The text may start with a number too. The time of emission has decimals or, failing that, is
    // later than the begin. The server's begin can be after its end, but then a second space follows.
    let has_decimals = line.split_whitespace().next()?.contains('.');
    let is_emission = |third: f64| first > second && third >= second && !rest.starts_with(' ');
    let (begin, end, text) = match number(rest) {
        Some((third, text)) if has_decimals || is_emission(third) => (second, third, text),
        _ => (first, second, rest),
    };
    let (start, end) = (Some(begin / 1e3), Some(end.max(begin) / 1e3));
    Some((Timing { start, end, confidence: None }, text))
}

fn number(text: &str) -> Option<(f64, &str)> {
    let text = text.trim_start();
    let (digits, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    Some((digits.parse().ok().filter(|value: &f64| value.is_finite())?, rest))
}
