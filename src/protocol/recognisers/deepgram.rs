//! Deepgram: `is_final` fixes a stretch, and `speech_final` or `UtteranceEnd` ends the utterance.

use serde::Deserialize;

use super::{Report, Reports, State, Word, parse, words_or_transcript};
use crate::protocol::event::Timing;
use crate::protocol::fault::Fault;

#[derive(Deserialize)]
struct Kind {
    r#type: Option<String>,
}

#[derive(Deserialize)]
struct Results {
    #[serde(default)]
    is_final: bool,
    #[serde(default)]
    speech_final: bool,
    #[serde(default)]
    channel_index: Vec<u32>,
    channel: Channel,
}

#[derive(Deserialize)]
struct UtteranceEnd {
    #[serde(default)]
    channel: Vec<u32>,
    last_word_end: Option<f64>,
}

#[derive(Deserialize)]
struct Channel {
    alternatives: Vec<Alternative>,
}

#[derive(Deserialize)]
struct Alternative {
    transcript: String,
    #[serde(default)]
    words: Vec<Detail>,
}

#[derive(Deserialize)]
struct Detail {
    word: String,
    punctuated_word: Option<String>,
    start: Option<f64>,
    end: Option<f64>,
    confidence: Option<f64>,
}

pub fn read(object: &str) -> Result<Reports, Fault> {
    let (channel, report) = match parse::<Kind>(object, "Deepgram")?.r#type.as_deref() {
        Some("Results") | None => {
            let results: Results = parse(object, "Deepgram")?;
            let state = match (results.speech_final, results.is_final) {
                (true, _) => State::Last,
                (false, true) => State::Fixed,
                (false, false) => State::Open,
            };
            let alternatives = results.channel.alternatives.into_iter().map(words).collect();
            (results.channel_index, Report::marked(alternatives, state))
        }
        Some("UtteranceEnd") => {
            let end: UtteranceEnd = parse(object, "Deepgram")?;
            (end.channel, Report::Pause(end.last_word_end))
        }
        Some(_) => return Ok(Vec::new()),
    };
    let stream = channel.first().filter(|&&index| index > 0).map(|index| format!("ch_{index}"));
    Ok(vec![(stream, report)])
}

fn words(alternative: Alternative) -> Vec<Word> {
    let word = |Detail { word, punctuated_word, start, end, confidence }| {
        Word::new(punctuated_word.unwrap_or(word), Timing { start, end, confidence })
    };
    words_or_transcript(alternative.words.into_iter().map(word), &alternative.transcript)
}
