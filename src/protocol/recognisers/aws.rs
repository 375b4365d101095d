//! Amazon Transcribe: a result is revised while `IsPartial`, and `Stable` fixes a word early.
//!
//! Its Python SDK has the same fields in snake case.

use serde::Deserialize;

use super::{Report, Reports, State, Word, parse, words_or_transcript};
use crate::protocol::event::Timing;
use crate::protocol::fault::Fault;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Message {
    #[serde(alias = "transcript")]
    transcript: Transcript,
}

/// How the SDKs hand a message over.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Wrapped {
    #[serde(alias = "transcript_event")]
    transcript_event: Message,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Transcript {
    #[serde(default, alias = "results")]
    results: Vec<Segment>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Segment {
    #[serde(alias = "is_partial")]
    is_partial: bool,
    #[serde(alias = "channel_id")]
    channel_id: Option<String>,
    #[serde(default, alias = "alternatives")]
    alternatives: Vec<Alternative>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Alternative {
    #[serde(default, alias = "transcript")]
    transcript: String,
    #[serde(alias = "items")]
    items: Option<Vec<Item>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Item {
    #[serde(alias = "content")]
    content: String,
    #[serde(alias = "start_time")]
    start_time: Option<f64>,
    #[serde(alias = "end_time")]
    end_time: Option<f64>,
    #[serde(alias = "confidence")]
    confidence: Option<f64>,
    #[serde(alias = "stable")]
    stable: Option<bool>,
}

pub fn read(object: &str) -> Result<Reports, Fault> {
    let message: Message = parse(object, "Amazon Transcribe").or_else(|fault| {
        serde_json::from_str(object).map(|it: Wrapped| it.transcript_event).map_err(|_| fault)
    })?;
    let report = |segment: Segment| {
        let state = if segment.is_partial { State::Open } else { State::Last };
        let alternatives = segment.alternatives.into_iter().map(words).collect();
        (segment.channel_id.filter(|id| id != "ch_0"), Report::marked(alternatives, state))
    };
    Ok(message.transcript.results.into_iter().map(report).collect())
}

fn words(alternative: Alternative) -> Vec<Word> {
    let word = |item: Item| Word {
        text: item.content,
        timing: Timing { start: item.start_time, end: item.end_time, confidence: item.confidence },
        stable: item.stable == Some(true),
    };
    words_or_transcript(alternative.items.into_iter().flatten().map(word), &alternative.transcript)
}
