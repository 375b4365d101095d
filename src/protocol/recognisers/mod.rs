//! What speech recognisers send, read into reports.

pub mod aws;
pub mod deepgram;
mod openai;
mod reheard;
mod sherpa;
mod simulstreaming;
pub mod vosk;
mod whisper_cpp;
pub mod whisper_streaming;

use super::event::Timing;
use super::fault::{Code, Fault};
use crate::speech::report::{Ending, Report, State, Stretch, Word};
use crate::speech::split_marked;
pub use openai::OpenAi;
pub use sherpa::Sherpa;
pub use simulstreaming::SimulStreaming;
pub use whisper_cpp::WhisperCpp;

/// Reports, each with the stream of its audio channel. The first channel has no name.
pub type Reports = Vec<(Option<String>, Report)>;

/// The words of a text, each with the timing of the whole.
fn split(text: &str, timing: Timing) -> Vec<Word> {
    split_marked(text).into_iter().map(|word| Word::new(word, timing)).collect()
}

/// The detailed words where a recogniser was asked for them, else those of its transcript.
fn words_or_transcript(words: impl Iterator<Item = Word>, transcript: &str) -> Vec<Word> {
    let words: Vec<Word> = words.collect();
    if words.is_empty() { split(transcript, Timing::default()) } else { words }
}

/// Whisper's words and its notes on other sounds, but for those that say there was none.
fn whispered(text: &str, timing: Timing) -> Vec<Word> {
    // These are codes of Whisper's output, and the same in every language.
    let is_silence_mark = |piece: &str| {
        let note = piece.trim_matches(['[', ']', '(', ')', ' ']).to_lowercase();
        note.len() < piece.len() && matches!(&*note, "blank_audio" | "silence" | "speaker_turn")
    };
    let text = with_brackets_for_stars(&text.replace(['♪', '\0'], " ").replace(">>", " "));
    // A dash opens a new speaker's turn, as in subtitles.
    let text = text.trim_start();
    let text =
        text.strip_prefix('-').filter(|it| !it.starts_with(char::is_numeric)).unwrap_or(text);
    let pieces =
        split_marked(text).into_iter().filter(|piece| !is_silence_mark(piece) && *piece != "-");
    pieces.map(|piece| Word::new(piece, timing)).collect()
}

/// Writes a note such as `*coughs*` in brackets, as other notes are.
fn with_brackets_for_stars(text: &str) -> String {
    let (mut written, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('*')
        && let Some((note, after)) = after.split_once('*')
    {
        let is_note =
            note.starts_with(char::is_alphabetic) && !before.ends_with(char::is_alphanumeric);
        let [open, close] = if is_note { ["(", ") "] } else { ["*", "*"] };
        written.extend([before, open, note, close]);
        rest = after;
    }
    written + rest
}

fn parse<T: serde::de::DeserializeOwned>(object: &str, recogniser: &str) -> Result<T, Fault> {
    serde_json::from_str(object).map_err(|error| {
        let code = if error.is_data() { Code::BadInput } else { Code::BadJson };
        Fault::new(code, format!("not a message from {recogniser}: {error} of the object"))
    })
}
