//! Deepgram: `is_final` fixes a stretch, and `speech_final` or `UtteranceEnd` ends the utterance.
//!
//! Its Flux model sends the whole turn so far in each `TurnInfo`.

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
    is_final: Option<bool>,
    speech_final: Option<bool>,
    /// The client asked for the audio so far to be finished.
    from_finalize: Option<bool>,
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
struct TurnInfo {
    event: String,
    audio_window_start: Option<f64>,
    audio_window_end: Option<f64>,
    #[serde(flatten)]
    turn: Alternative,
}

#[derive(Deserialize)]
struct Trouble {
    description: Option<String>,
    message: Option<String>,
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
            let is_last = [results.speech_final, results.from_finalize].contains(&Some(true));
            let state = match (is_last, results.is_final == Some(true)) {
                (true, _) => State::Last,
                (false, true) => State::Fixed,
                (false, false) => State::Open,
            };
            let alternatives = results.channel.alternatives.into_iter().map(words).collect();
            (results.channel_index, Report::marked(alternatives, state))
        }
        Some("UtteranceEnd") => {
            let end: UtteranceEnd = parse(object, "Deepgram")?;
            // A time of -1 says that the result it would end was already final.
            if end.last_word_end.is_some_and(|time| time < 0.0) {
                return Ok(Vec::new());
            }
            (end.channel, Report::Pause(end.last_word_end))
        }
        Some("TurnInfo") => {
            let info: TurnInfo = parse(object, "Deepgram")?;
            let mut words = words(info.turn);
            for timing in words.iter_mut().map(|word| &mut word.timing) {
                timing.start = timing.start.or(info.audio_window_start);
                timing.end = timing.end.or(info.audio_window_end);
            }
            let state = if info.event == "EndOfTurn" { State::Last } else { State::Open };
            (Vec::new(), Report::marked(vec![words], state))
        }
        Some(kind @ ("Error" | "ConfigureFailure")) => {
            let Trouble { description, message } = parse(object, "Deepgram")?;
            (Vec::new(), Report::Trouble(description.or(message).unwrap_or_else(|| kind.into())))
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
