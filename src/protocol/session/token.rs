//! A token, with what its sender said about it.

use crate::protocol::event::Timing;

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub text: String,
    /// A part of speech, which narrows the token's trees.
    pub tag: Option<String>,
    pub timing: Timing,
    /// A recogniser put a full stop or the like after it.
    pub ends_sentence: bool,
    /// A recogniser put a comma after it.
    pub before_comma: bool,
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
