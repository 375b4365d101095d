//! Vosk: `partial` is the utterance so far, and `text` or `alternatives` ends it.

use serde::Deserialize;

use super::{Report, Reports, State, Word, parse, words_or_transcript};
use crate::protocol::event::Timing;
use crate::protocol::fault::{Code, Fault};

#[derive(Deserialize)]
struct Message {
    partial: Option<String>,
    text: Option<String>,
    #[serde(default, alias = "partial_result")]
    result: Vec<Detail>,
    /// Already best first. Their `confidence` is a raw score, of no use as a probability.
    alternatives: Option<Vec<Alternative>>,
}

#[derive(Deserialize)]
struct Alternative {
    text: String,
    #[serde(default)]
    result: Vec<Detail>,
}

#[derive(Deserialize)]
struct Detail {
    word: String,
    start: Option<f64>,
    end: Option<f64>,
    conf: Option<f64>,
}

pub fn read(object: &str) -> Result<Reports, Fault> {
    let message: Message = parse(object, "Vosk")
        .or_else(|fault| parse(&with_decimal_points(object), "Vosk").map_err(|_| fault))?;
    let report = match (message.alternatives, message.text, message.partial) {
        (Some(all), ..) => {
            let all = all.into_iter().map(|one| words(one.result, &one.text));
            Report::marked(all.collect(), State::Last)
        }
        (_, Some(text), _) => Report::marked(vec![words(message.result, &text)], State::Last),
        (.., Some(text)) => Report::marked(vec![words(message.result, &text)], State::Open),
        _ => {
            let message = "a message from Vosk has `partial`, `text` or `alternatives`";
            return Err(Fault::new(Code::BadInput, message));
        }
    };
    Ok(vec![(None, report)])
}

fn words(details: Vec<Detail>, text: &str) -> Vec<Word> {
    let word = |Detail { word, start, end, conf }| {
        Word::new(word, Timing { start, end, confidence: conf })
    };
    words_or_transcript(details.into_iter().map(word), text)
}

/// Mends the numbers that Vosk prints in a locale with a decimal comma.
fn with_decimal_points(object: &str) -> String {
    let mut bytes = object.as_bytes().to_vec();
    let mut in_string = false;
    for index in 1..bytes.len().saturating_sub(1) {
        match bytes[index - 1..=index + 1] {
            [before, b'"', _] if before != b'\\' => in_string = !in_string,
            [b'0'..=b'9', b',', b'0'..=b'9'] if !in_string => bytes[index] = b'.',
            _ => {}
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
