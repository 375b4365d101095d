//! What any recogniser says, whatever its format.

use super::Timing;

#[derive(Debug)]
pub enum Report {
    Stretch(Stretch),
    /// The speaker has stopped, at this time if it is known.
    Pause(Option<f64>),
    /// The recogniser has sent an error, with this message.
    Trouble(String),
}

/// The present guess at the audio since the last stretch was fixed.
#[derive(Debug)]
pub struct Stretch {
    /// Best first.
    pub alternatives: Vec<Vec<Word>>,
    pub state: State,
    pub ending: Ending,
}

/// How the end of an utterance shows in a recogniser's output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The recogniser reports it.
    Reported,
    /// Only in its punctuation.
    Unreported,
    /// Only in what comes next: stretches are cut by the clock, and a stop at their end may be false.
    Clock,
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

    /// In lower case, without the punctuation around it.
    pub fn bare(&self) -> String {
        self.text.trim_matches(|edge: char| !edge.is_alphanumeric()).to_lowercase()
    }

    /// Whether it is a note on another sound.
    pub fn is_note(&self) -> bool {
        super::marks::note(&self.text).is_some()
    }
}

impl Report {
    pub fn marked(alternatives: Vec<Vec<Word>>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives, state, ending: Ending::Reported })
    }

    pub fn endless(words: Vec<Word>, state: State) -> Self {
        Self::Stretch(Stretch { alternatives: vec![words], state, ending: Ending::Unreported })
    }
}
