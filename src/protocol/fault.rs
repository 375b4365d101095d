//! Refusals, and the codes that name them.

use schemars::JsonSchema;
use serde::Serialize;

use super::describe::Diagnostic;
use crate::{StreamError, speech};

/// What went wrong. Later versions may add codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    BadUtf8,
    BadJson,
    BadRequest,
    BadInput,
    UnknownOp,
    EmptyToken,
    RevokeTooFar,
    Committed,
    UnknownStream,
    UnknownGrammar,
    UnknownClass,
    UnknownNode,
    UnknownTree,
    BadOptions,
    BadGrammar,
    UtteranceOpen,
    Unauthorized,
    LineTooLong,
    JsonTooDeep,
    TokenTooLong,
    TooManyTokens,
    TooMuchWork,
    ChartTooLarge,
    OutOfMemory,
    TooManyDefinitions,
    TooManyConstraints,
    TooManyAlternatives,
    BestTooLarge,
    TooManyStreams,
    TooManyVariants,
    GrammarTooLarge,
    TooManyConnections,
    IdleTimeout,
    ShutdownTimeout,
    Internal,
}

/// Input that was refused.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Fault {
    pub code: Code,
    /// The cause in words, for people.
    pub message: String,
    /// The line of input, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// For `bad_grammar`, each fault with its place.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
}

impl Fault {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), line: None, diagnostics: Vec::new() }
    }

    /// Refuses a request that would take `bytes` for good, unless there is room for them.
    pub(crate) fn need_room(bytes: usize, purpose: &str) -> Result<(), Self> {
        let refusal =
            || Self::new(Code::OutOfMemory, format!("the daemon has no memory left for {purpose}"));
        crate::pace::has_room(bytes).then_some(()).ok_or_else(refusal)
    }

    pub fn line_too_long(limit: usize) -> Self {
        Self::new(Code::LineTooLong, format!("a line or message can have at most {limit} bytes"))
    }
}

impl From<StreamError> for Fault {
    fn from(error: StreamError) -> Self {
        let code = match error {
            StreamError::EmptyToken => Code::EmptyToken,
            StreamError::TokenTooLong(_) => Code::TokenTooLong,
            StreamError::TooManyTokens(_) => Code::TooManyTokens,
            StreamError::RevokeTooFar { .. } => Code::RevokeTooFar,
            StreamError::TooManyDefinitions(_) => Code::TooManyDefinitions,
            StreamError::UnknownClass { .. } => Code::UnknownClass,
            StreamError::TooManyConstraints { .. } => Code::TooManyConstraints,
            StreamError::DerivationTooLarge => Code::TooMuchWork,
            StreamError::UnbuildableDerivation => Code::Internal,
            _ => Code::BadRequest,
        };
        Self::new(code, error.to_string())
    }
}

impl From<speech::Error> for Fault {
    fn from(error: speech::Error) -> Self {
        use speech::Error;
        let code = match error {
            Error::Stream(error) => return error.into(),
            Error::Committed(_) => Code::Committed,
            Error::CommitTooFar { .. } => Code::BadRequest,
            Error::TooManyAlternatives(_) => Code::TooManyAlternatives,
            Error::UnknownToken(_) | Error::UnknownNode(_) => Code::UnknownNode,
            Error::UnreadableWord | Error::Recogniser(_) => Code::BadInput,
            Error::OverlongWord => Code::LineTooLong,
            Error::OutOfMemory => Code::OutOfMemory,
            Error::Internal => Code::Internal,
        };
        Self::new(code, error.to_string())
    }
}

impl From<crate::Limit> for Code {
    fn from(limit: crate::Limit) -> Self {
        match limit {
            crate::Limit::Chart => Self::ChartTooLarge,
            _ => Self::TooMuchWork,
        }
    }
}
