//! What any recogniser says, whatever its format.

use super::Timing;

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
    pub fn new(text: impl Into<String>, timing: Timing) -> Self {
        Self { text: text.into(), timing, stable: false }
    }
}

impl Report {
    pub fn marked(alternatives: Vec<Vec<Word>>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives, state, endless: false })
    }

    pub fn endless(words: Vec<Word>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives: vec![words], state, endless: true })
    }
}
