//! Refusals, and the codes that name them.

use conjoin::StreamError;
use schemars::JsonSchema;
use serde::Serialize;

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
    UtteranceOpen,
    Unauthorized,
    LineTooLong,
    JsonTooDeep,
    TokenTooLong,
    TooManyTokens,
    TooMuchWork,
    ChartTooLarge,
    TooManyDefinitions,
    TooManyConstraints,
    TooManyAlternatives,
    BestTooLarge,
    TooManyStreams,
    TooManyVariants,
    TooManyConnections,
    IdleTimeout,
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
}

impl Fault {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), line: None }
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
            _ => Code::BadRequest,
        };
        Self::new(code, error.to_string())
    }
}

impl From<conjoin::Limit> for Code {
    fn from(limit: conjoin::Limit) -> Self {
        match limit {
            conjoin::Limit::Chart => Self::ChartTooLarge,
            _ => Self::TooMuchWork,
        }
    }
}
