//! What a meaning can know beside the tokens.

use std::collections::BTreeMap;

/// Where a speaker is, as fields that a meaning reads with `context(area)` and the like.
///
/// ```
/// let context = conjoin::Context::default().with("area", "Kitchen");
/// assert_eq!(context.get("area"), Some("Kitchen"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Context {
    fields: BTreeMap<String, String>,
    /// The utterance as it was typed or transcribed, where the stream was told.
    pub(crate) transcript: Option<String>,
}

impl Context {
    /// Sets a field. The `home` grammar reads `area`.
    #[must_use]
    pub fn with(mut self, field: impl Into<String>, value: impl Into<String>) -> Self {
        self.fields.insert(field.into(), value.into());
        self
    }

    /// The value of a field.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.fields.get(field).map(String::as_str)
    }

    /// Whether the utterance has a question mark, among its tokens or only in its transcript.
    pub(crate) fn is_question(&self, tokens: &[String]) -> bool {
        tokens.iter().chain(&self.transcript).any(|text| has_question_mark(text))
    }
}

pub(crate) fn has_question_mark(text: &str) -> bool {
    text.contains(['?', '¿', '？', '؟', '\u{37e}', '՞', '‽', '⁇', '⁈', '⁉'])
}
