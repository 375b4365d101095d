//! The open utterance: its tokens, and the parser's stream behind a guard against panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

use conjoin::{Parser, Stream, StreamError};

use crate::protocol::event::{
    Expected, Failure, FinalStatus, Reason, Remarks, Snapshot, Status, Timing,
};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::graph::Graph;
use crate::protocol::settings::{Limits, Settings};

/// Called between the tokens of one request, so that a long one can let other clients by.
pub type Pace = Rc<dyn Fn()>;

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub text: String,
    pub timing: Timing,
    /// A recogniser put a full stop or the like after it.
    pub ends_sentence: bool,
}

impl From<String> for Token {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl AsRef<str> for Token {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// How many tokens at the start of two lists are spelt alike.
pub fn common_prefix(one: &[Token], other: &[Token]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one.text == other.text).count()
}

/// How an utterance came out.
pub struct Outcome {
    pub status: FinalStatus,
    pub count: String,
    pub snapshot: Snapshot,
    pub remarks: Remarks,
}

pub struct Utterance {
    parser: Arc<Parser>,
    /// `None` from a panic until the utterance ends. It keeps its caches from one to the next.
    stream: Option<Stream>,
    tokens: Vec<Token>,
    limits: Limits,
    pace: Pace,
}

impl Utterance {
    pub fn new(parser: Arc<Parser>, limits: Limits, pace: Pace) -> Self {
        Self { stream: Some(parser.stream()), parser, tokens: Vec::new(), limits, pace }
    }

    /// An empty utterance on `parser`, or on the same parser.
    pub fn fresh(&self, parser: Option<Arc<Parser>>) -> Self {
        Self::new(parser.unwrap_or_else(|| self.parser.clone()), self.limits, self.pace.clone())
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub fn is_lost(&self) -> bool {
        self.stream.is_none()
    }

    /// Runs the parser. A panic loses the stream, and with it this utterance.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Fault> {
        let stream = self.stream.as_mut();
        let result = stream.and_then(|stream| catch_unwind(AssertUnwindSafe(|| work(stream))).ok());
        result.ok_or_else(|| {
            self.stream = None;
            Fault::new(Code::Internal, "a fault in the parser has cost this utterance")
        })
    }

    pub fn tokenize(&mut self, text: &str) -> Vec<Token> {
        let tokens = catch_unwind(AssertUnwindSafe(|| self.parser.tokenize(text)));
        let tokens = tokens.unwrap_or_else(|_| {
            self.stream = None;
            text.split_whitespace().map(str::to_owned).collect()
        });
        tokens.into_iter().map(Token::from).collect()
    }

    /// Refuses what the stream would, before anything has changed: `tokens` after `held` others.
    pub fn check(&self, held: usize, tokens: &[Token]) -> Result<(), Fault> {
        let refusal = if tokens.iter().any(|token| token.text.is_empty()) {
            StreamError::EmptyToken
        } else if tokens.iter().any(|token| token.text.len() > self.limits.token_bytes) {
            StreamError::TokenTooLong(self.limits.token_bytes)
        } else if held + tokens.len() > self.limits.tokens {
            StreamError::TooManyTokens(self.limits.tokens)
        } else {
            return Ok(());
        };
        Err(refusal.into())
    }

    pub fn push(&mut self, token: Token) -> Result<(), Fault> {
        self.check(self.tokens.len(), std::slice::from_ref(&token))?;
        self.guarded(|stream| stream.push(&token.text)).unwrap_or(Ok(()))?;
        self.tokens.push(token);
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        let count = self.tokens.len().saturating_sub(length);
        if count > 0 {
            // It holds that many, or it is lost and says so when asked for a result.
            let _ = self.guarded(|stream| stream.revoke(count));
            self.tokens.truncate(length);
        }
    }

    /// Makes `tokens` the whole utterance, keeping the work on the common prefix.
    ///
    /// This is [`Stream::replace`] taken a token at a time, to keep the pace.
    pub fn hold(&mut self, tokens: &[Token]) -> Result<(), Fault> {
        self.check(0, tokens)?;
        let kept = common_prefix(&self.tokens, tokens);
        self.truncate(kept);
        self.tokens.clone_from_slice(&tokens[..kept]);
        tokens[kept..].iter().try_for_each(|token| {
            (self.pace)();
            self.push(token.clone())
        })
    }

    pub fn status(&mut self) -> Status {
        self.guarded(|stream| status(stream.partial(0).status)).unwrap_or(Status::Dead)
    }

    /// Holds `tokens`, and says where they stand.
    pub fn status_of(&mut self, tokens: &[Token]) -> Status {
        self.hold(tokens).map_or(Status::Dead, |()| self.status())
    }

    pub fn expected(&mut self, limit: usize) -> Result<Expected, Fault> {
        self.guarded(|stream| stream.expected(limit).into())
    }

    pub fn partial(&mut self, settings: &Settings) -> Result<(Status, Snapshot, Remarks), Fault> {
        let mut snapshot = snapshot(&self.tokens);
        self.guarded(|stream| {
            let partial = stream.partial(settings.best);
            snapshot.derivations = graphs(partial.derivations, settings);
            let remarks = remarks(partial.exact, partial.failure, &snapshot);
            (status(partial.status), snapshot, remarks)
        })
    }

    pub fn end(&mut self, settings: &Settings) -> Outcome {
        let mut snapshot = snapshot(&std::mem::take(&mut self.tokens));
        let ended = self.guarded(|stream| {
            let result = stream.end(settings.best);
            snapshot.derivations = graphs(result.derivations, settings);
            let status = match result.status {
                conjoin::FinalStatus::Complete => FinalStatus::Complete,
                conjoin::FinalStatus::Limit => FinalStatus::Limit,
                _ => FinalStatus::Failed,
            };
            (status, result.count, remarks(result.exact, result.failure, &snapshot))
        });
        let (status, count, remarks) = ended.unwrap_or_else(|_| {
            self.stream = Some(self.parser.stream());
            let failure =
                Failure { reason: Reason::Internal, token: None, word: None, expected: None };
            let remarks =
                Remarks { exact: Some(false), failure: Some(failure), ..Remarks::default() };
            (FinalStatus::Failed, "0".to_owned(), remarks)
        });
        Outcome { status, count, snapshot, remarks }
    }
}

fn status(status: conjoin::Status) -> Status {
    match status {
        conjoin::Status::Complete => Status::Complete,
        conjoin::Status::Dead => Status::Dead,
        _ => Status::Viable,
    }
}

fn snapshot(tokens: &[Token]) -> Snapshot {
    let timings = tokens.iter().map(|token| token.timing);
    let timed = timings.clone().any(|timing| timing != Timing::default());
    Snapshot {
        tokens: tokens.iter().map(|token| token.text.clone()).collect(),
        timings: if timed { timings.collect() } else { Vec::new() },
        derivations: Vec::new(),
    }
}

fn graphs(derivations: Vec<conjoin::Derivation>, settings: &Settings) -> Vec<Graph> {
    derivations.into_iter().map(|derivation| Graph::new(derivation, settings.derived)).collect()
}

fn remarks(exact: bool, failure: Option<conjoin::Failure>, snapshot: &Snapshot) -> Remarks {
    Remarks {
        exact: (!exact).then_some(false),
        failure: failure.and_then(|failure| Failure::new(failure, &snapshot.tokens)),
        ..Remarks::default()
    }
}
