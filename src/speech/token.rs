//! A token, with what its sender said about it.

use std::borrow::Cow;

/// What a recogniser says about a word.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "protocol",
    derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)
)]
#[non_exhaustive]
pub struct Timing {
    /// Seconds into the audio.
    #[cfg_attr(feature = "protocol", serde(skip_serializing_if = "Option::is_none"))]
    pub start: Option<f64>,
    /// Seconds into the audio.
    #[cfg_attr(feature = "protocol", serde(skip_serializing_if = "Option::is_none"))]
    pub end: Option<f64>,
    /// From 0 to 1.
    #[cfg_attr(feature = "protocol", serde(skip_serializing_if = "Option::is_none"))]
    pub confidence: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub text: String,
    /// A part of speech, which narrows the token's trees.
    pub tag: Option<String>,
    pub timing: Timing,
    /// It is a stop that may end the utterance, or a recogniser put one after it.
    pub ends_sentence: bool,
    /// The punctuation that a recogniser put after it, which is no token.
    pub marks: String,
    /// It may yet turn out to be of the next utterance, so no action settles on it.
    pub may_be_cut: bool,
    /// No space stood before it.
    pub is_glued: bool,
}

impl Token {
    /// Whether the parser would take the two for the same.
    pub fn is_like(&self, other: &Self) -> bool {
        self.text == other.text && self.tag == other.tag
    }
}

impl From<String> for Token {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

/// How many tokens at the start of two lists are alike.
pub fn common_prefix<'a>(
    one: impl IntoIterator<Item = &'a Token>,
    other: impl IntoIterator<Item = &'a Token>,
) -> usize {
    one.into_iter().zip(other).take_while(|(one, other)| one.is_like(other)).count()
}

/// The text that tokens were cut from.
pub fn transcript(tokens: &[Cow<'_, Token>]) -> String {
    let mut text = String::new();
    for token in tokens {
        text.extend((!token.is_glued && !text.is_empty()).then_some(' '));
        text.extend([&*token.text, &*token.marks]);
    }
    text
}
