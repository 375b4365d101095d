//! What speech recognisers send, read into one shape.

pub mod aws;
pub mod deepgram;
mod sherpa;
pub mod vosk;
mod whisper_cpp;
pub mod whisper_streaming;

pub use sherpa::Sherpa;
pub use whisper_cpp::WhisperCpp;

use super::event::Timing;
use super::fault::{Code, Fault};

/// The longest note on another sound.
const NOTE_CHARACTERS: usize = 80;

/// Reports, each with the stream of its audio channel. The first channel has no name.
pub type Reports = Vec<(Option<String>, Report)>;

#[derive(Debug)]
pub enum Report {
    Stretch(Stretch),
    /// The speaker has stopped, at this time if it is known.
    Pause(Option<f64>),
}

/// The present guess at the audio since the last stretch was fixed.
#[derive(Debug)]
pub struct Stretch {
    /// Best first.
    pub alternatives: Vec<Vec<Word>>,
    pub state: State,
    /// The recogniser never says where an utterance ends.
    pub endless: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// It may be revised.
    Open,
    /// It may be revised, and its last word may be only the start of one.
    MidWord,
    /// It stands, and the utterance goes on.
    Fixed,
    /// It stands, and ends the utterance.
    Last,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub timing: Timing,
    /// It stands, although its stretch is open.
    pub stable: bool,
}

impl Word {
    fn new(text: impl Into<String>, timing: Timing) -> Self {
        Self { text: text.into(), timing, stable: false }
    }
}

impl Report {
    fn marked(alternatives: Vec<Vec<Word>>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives, state, endless: false })
    }

    fn endless(words: Vec<Word>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives: vec![words], state, endless: true })
    }
}

/// The words of a text, each with the timing of the whole.
fn split(text: &str, timing: Timing) -> Vec<Word> {
    split_marked(text).into_iter().map(|word| Word::new(word, timing)).collect()
}

/// The detailed words where a recogniser was asked for them, else those of its transcript.
fn words_or_transcript(words: impl Iterator<Item = Word>, transcript: &str) -> Vec<Word> {
    let words: Vec<Word> = words.collect();
    if words.is_empty() { split(transcript, Timing::default()) } else { words }
}

/// Splits at white space, but keeps a note in brackets, such as `[door slams]`, in one piece.
pub fn split_marked(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    loop {
        text = text.trim_start();
        let closing = match text.chars().next() {
            None => return pieces,
            Some('[') => Some(']'),
            Some('(') => Some(')'),
            Some(_) => None,
        };
        let note =
            closing.and_then(|it| text.char_indices().take(NOTE_CHARACTERS).find(|at| at.1 == it));
        let word = || text.find(char::is_whitespace).unwrap_or(text.len());
        let (piece, rest) = text.split_at(note.map_or_else(word, |(index, _)| index + 1));
        pieces.push(piece);
        text = rest;
    }
}

/// Whisper's words and its notes on other sounds, but for those that say there was none.
fn whispered(text: &str, timing: Timing) -> Vec<Word> {
    let is_silence = |piece: &str| {
        let note = piece.trim_matches(['[', ']', '(', ')', ' ']).to_lowercase();
        note.len() < piece.len() && matches!(&*note, "blank_audio" | "silence" | "speaker_turn")
    };
    let text = text.replace(['♪', '\0'], " ");
    let pieces = split_marked(&text).into_iter().filter(|piece| !is_silence(piece));
    pieces.map(|piece| Word::new(piece, timing)).collect()
}

fn parse<T: serde::de::DeserializeOwned>(object: &str, recogniser: &str) -> Result<T, Fault> {
    serde_json::from_str(object).map_err(|error| {
        let code = if error.is_data() { Code::BadInput } else { Code::BadJson };
        Fault::new(code, format!("not a message from {recogniser}: {error} of the object"))
    })
}
