//! OpenAI's Realtime API: deltas build up an item's transcript, and `completed` gives it whole.
//!
//! Items may be transcribed out of order, so each waits for those that were spoken before it.

use std::collections::VecDeque;

use serde::Deserialize;

use super::{Report, Reports, State, parse, whispered};
use crate::protocol::event::Timing;
use crate::protocol::fault::{Code, Fault};

/// With more items than this behind it, an item's transcript is taken to be lost.
const MOST_WAITING: usize = 4;
/// How many finished items are remembered, so that none is acted on twice.
const REMEMBERED: usize = 64;
/// Bounds on what is kept of an item.
const ID_BYTES: usize = 256;
const TEXT_BYTES: usize = 1 << 16;

#[derive(Deserialize)]
struct Kind {
    r#type: String,
}

#[derive(Deserialize)]
struct Message {
    #[serde(default)]
    item_id: String,
    delta: Option<String>,
    transcript: Option<String>,
    error: Option<Trouble>,
}

#[derive(Deserialize)]
struct Trouble {
    message: Option<String>,
}

#[derive(Default)]
struct Item {
    id: String,
    text: String,
    is_done: bool,
}

#[derive(Default)]
pub struct OpenAi {
    /// In spoken order.
    open: VecDeque<Item>,
    finished: VecDeque<String>,
}

impl OpenAi {
    pub fn read(&mut self, object: &str) -> Result<Reports, Fault> {
        const NAME: &str = "OpenAI's Realtime API";
        let kind = parse::<Kind>(object, NAME)?.r#type;
        let step = match kind.strip_prefix("conversation.item.input_audio_transcription.") {
            Some(step @ ("delta" | "completed" | "failed")) => step,
            _ if kind == "input_audio_buffer.committed" || kind == "error" => &kind,
            _ => return Ok(Vec::new()),
        };
        let Message { item_id, delta, transcript, error } = parse(object, NAME)?;
        let mut reports = Vec::new();
        if matches!(step, "error" | "failed") {
            let message = error.and_then(|it| it.message).unwrap_or_else(|| kind.clone());
            reports.push((None, Report::Trouble(message)));
        }
        if item_id.len() > ID_BYTES || (step == "completed" && transcript.is_none()) {
            let message = format!(
                "an `item_id` has at most {ID_BYTES} bytes, and a completed item a `transcript`"
            );
            return Err(Fault::new(Code::BadInput, message));
        }
        if step == "error" || self.finished.contains(&item_id) {
            return Ok(reports);
        }
        let at = self.open.iter().position(|item| item.id == item_id).unwrap_or_else(|| {
            self.open.push_back(Item { id: item_id, ..Item::default() });
            self.open.len() - 1
        });
        let item = &mut self.open[at];
        match step {
            _ if item.is_done => {}
            "delta" if item.text.len() < TEXT_BYTES => item.text.extend(delta),
            "completed" | "failed" => {
                (item.text, item.is_done) = (transcript.unwrap_or_default(), true)
            }
            _ => {}
        }
        self.release(MOST_WAITING, &mut reports);
        Ok(reports)
    }

    /// The input has ended, so no item is waited for.
    pub fn finish(&mut self) -> Reports {
        let mut reports = Vec::new();
        self.release(0, &mut reports);
        self.open.clear();
        reports
    }

    /// Reports the items whose turn has come.
    fn release(&mut self, most_waiting: usize, reports: &mut Reports) {
        let stretch = |text: &str, state| {
            (None, Report::marked(vec![whispered(text, Timing::default())], state))
        };
        while let Some(item) = self.open.front() {
            if item.is_done {
                reports.push(stretch(&item.text, State::Last));
            } else if self.open.len() > most_waiting + 1 {
                reports
                    .push((None, Report::Trouble(format!("no transcript came for {}", item.id))));
                reports.push(stretch("", State::Last));
            } else {
                return reports
                    .extend((!item.text.is_empty()).then(|| stretch(&item.text, State::MidWord)));
            }
            self.finished.drain(..(self.finished.len() + 1).saturating_sub(REMEMBERED));
            self.finished.extend(self.open.pop_front().map(|it| it.id).filter(|id| !id.is_empty()));
        }
    }
}
