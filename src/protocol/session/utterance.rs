//! The open utterance: the tokens that were heard, and what the parser makes of them.

use conjoin::meaning::{Meaning, Settled};
use conjoin::{Definition, StreamError};

use super::chart::Chart;
use super::readings::Reader;
use super::repair::{self, Plan};
use super::token::Token;
use crate::protocol::event::{
    Actions, Expected, Failure, FinalStatus, Fragment, Reason, Remarks, Skipped, Snapshot, Status,
    Timing,
};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::request::{Link, LinkEnd};
use crate::protocol::settings::{Limits, Settings};
use crate::protocol::speech::split_marked;

/// How an utterance came out.
pub struct Outcome {
    pub status: FinalStatus,
    pub count: String,
    pub snapshot: Snapshot,
    pub fragments: Vec<Fragment>,
    pub remarks: Remarks,
}

impl Outcome {
    /// Takes away whatever a client could act on.
    pub fn void(&mut self, status: FinalStatus, remarks: Remarks) {
        let Actions { kept, undone, .. } = self.remarks.actions;
        let actions = Actions { undone: kept + undone, ..Actions::default() };
        (self.status, self.count) = (status, "0".to_owned());
        self.snapshot.derivations.clear();
        self.remarks = Remarks { exact: Some(false), actions, ..remarks };
    }
}

pub struct Utterance {
    pub chart: Chart,
    /// Disfluencies are repaired.
    pub robust: bool,
    tokens: Vec<Token>,
    /// What the chart is given of the tokens, once that has been worked out.
    plan: Option<Plan>,
    /// How many settled actions the client knows of.
    settled: usize,
    limits: Limits,
}

impl Utterance {
    pub fn new(chart: Chart, robust: bool, limits: Limits) -> Self {
        Self { chart, robust, tokens: Vec::new(), plan: None, settled: 0, limits }
    }

    /// An empty utterance for trials on the same grammar.
    pub fn spare(&self) -> Option<Self> {
        let chart = self.chart.on(self.chart.engine.clone()).ok()?;
        Some(Self::new(chart, self.robust, self.limits))
    }

    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Fault> {
        self.plan = None;
        self.chart.define(definitions, replace)
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// A recogniser's mark, such as `[door slams]`, stays one token if it may be skipped.
    pub fn tokenize(&mut self, text: &str) -> Vec<Token> {
        if !self.robust {
            return self.chart.tokenize(text).into_iter().map(Token::from).collect();
        }
        let tokens = split_marked(text).into_iter().flat_map(|piece| {
            match repair::words::noise(&piece.to_lowercase()) {
                Some(_) => vec![piece.to_owned()],
                None => self.chart.tokenize(piece),
            }
        });
        tokens.map(Token::from).collect()
    }

    /// Refuses what the stream would, before anything has changed: `tokens` after `held` others.
    pub fn check(&self, held: usize, tokens: &[Token]) -> Result<(), Fault> {
        let longer = |text: &String| text.len() > self.limits.token_bytes;
        let refusal = if tokens.iter().any(|token| token.text.is_empty()) {
            StreamError::EmptyToken
        } else if tokens.iter().any(|it| longer(&it.text) || it.tag.as_ref().is_some_and(longer)) {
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
        self.tokens.push(token);
        self.plan = None;
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        self.tokens.truncate(length);
        self.plan = None;
    }

    /// Makes `tokens` the whole utterance.
    pub fn hold(&mut self, tokens: &[Token]) -> Result<(), Fault> {
        self.check(0, tokens)?;
        tokens.clone_into(&mut self.tokens);
        self.plan = None;
        Ok(())
    }

    fn plan_for(chart: &mut Chart, tokens: &[Token], robust: bool, whole: bool) -> Plan {
        match robust {
            true => repair::plan(tokens, whole, chart),
            false => Plan::unchanged(tokens.len()),
        }
    }

    /// Brings the chart up to the tokens.
    pub fn parse(&mut self) -> (&mut Chart, &Plan) {
        let Self { chart, tokens, robust, plan, .. } = self;
        let plan = plan.get_or_insert_with(|| Self::plan_for(chart, tokens, *robust, false));
        chart.show(&plan.select(tokens));
        (chart, plan)
    }

    pub fn steer(&mut self, required: bool, link: &Link, best: usize) -> Result<(), Fault> {
        let (chart, plan) = self.parse();
        let mut place = |end: &LinkEnd| {
            let (place, message) = match end {
                LinkEnd::Token(index) => {
                    let place = plan.kept.iter().position(|kept| kept == index);
                    (place, format!("the parser holds no token {index}"))
                }
                LinkEnd::Node(id) => {
                    let mut nodes = chart.analyses(best.max(1)).into_iter().flat_map(|it| it.nodes);
                    let node = nodes.find(|node| node.id == *id && node.copy_of.is_none());
                    let place = node.and_then(|it| it.tokens.first().or(it.fixed.first()).copied());
                    (place, format!("no node with a word of its own has the id {id:?}"))
                }
            };
            place.ok_or_else(|| Fault::new(Code::UnknownNode, message))
        };
        let ends = [place(&link.parent)?, place(&link.child)?];
        chart.steer(required, ends)
    }

    pub fn status(&mut self) -> Status {
        let (chart, plan) = self.parse();
        plan.status(chart.status())
    }

    /// Where other tokens would stand: as the start of an utterance, or as a `whole` one.
    pub fn status_of(&mut self, tokens: &[Token], whole: bool) -> Status {
        if self.check(0, tokens).is_err() {
            return Status::Dead;
        }
        let plan = Self::plan_for(&mut self.chart, tokens, self.robust, whole);
        self.chart.try_out(&plan.select(tokens));
        plan.status(self.chart.status())
    }

    /// What may come next, of the words that start with `prefix` in any letter case.
    pub fn expected(&mut self, limit: usize, prefix: &str) -> Result<Expected, Fault> {
        self.parse().0.guarded(|stream| stream.expected_starting(prefix, limit).into())
    }

    pub fn partial(&mut self, settings: &Settings) -> Result<(Status, Snapshot, Remarks), Fault> {
        let (mut snapshot, limits) = (snapshot(&self.tokens), self.limits);
        let (chart, plan) = self.parse();
        let engine = chart.engine.clone();
        let reader = Reader { engine: &engine, settings, plan };
        let (status, mut remarks) = chart.guarded(|stream| {
            let partial = stream.partial(reader.wanted(&limits));
            snapshot.derivations = reader.graphs(partial.derivations, stream.tokens());
            (partial.status, remarks(partial.limit, partial.failure, plan, &snapshot))
        })?;
        let (status, settled) = (plan.status(status.into()), chart.settled());
        remarks.actions = actions(settled);
        self.settled = remarks.actions.settled.len();
        Ok((status, snapshot, remarks))
    }

    /// That of the last token, if the last partial has just been given and the token was not skipped.
    pub fn surprisal(&mut self) -> Option<f64> {
        self.plan.as_ref()?.kept.last().filter(|&last| last + 1 == self.tokens.len())?;
        let bits = self.chart.guarded(|stream| stream.surprisal()).ok()??;
        Some((bits * 1e4).round() / 1e4).filter(|bits| bits.is_finite())
    }

    pub fn end(&mut self, settings: &Settings) -> Outcome {
        let tokens = std::mem::take(&mut self.tokens);
        let plan = Self::plan_for(&mut self.chart, &tokens, self.robust, true);
        self.plan = None;
        self.chart.show(&plan.select(&tokens));
        let mut outcome = Outcome {
            status: FinalStatus::Failed,
            count: String::new(),
            snapshot: snapshot(&tokens),
            fragments: Vec::new(),
            remarks: Remarks::default(),
        };
        outcome.remarks.actions.kept = std::mem::take(&mut self.settled);
        let engine = self.chart.engine.clone();
        let reader = Reader { engine: &engine, settings, plan: &plan };
        let ended = self.chart.end(reader.wanted(&self.limits), |result, settled| {
            outcome.status = match result.status {
                conjoin::FinalStatus::Complete if plan.skipped.is_empty() => FinalStatus::Complete,
                conjoin::FinalStatus::Complete => FinalStatus::Repaired,
                conjoin::FinalStatus::Limit => FinalStatus::Limit,
                _ => FinalStatus::Failed,
            };
            outcome.count = result.count;
            outcome.snapshot.derivations = reader.graphs(result.derivations, &result.tokens);
            outcome.remarks = remarks(result.limit, result.failure, &plan, &outcome.snapshot);
            outcome.remarks.actions = actions(settled);
        });
        if ended.is_err() {
            outcome.void(FinalStatus::Failed, Remarks::failed(Reason::Internal));
        } else if self.robust && outcome.status == FinalStatus::Failed {
            outcome.fragments =
                repair::fragments(&tokens, &plan, settings.derived, &mut self.chart);
        }
        outcome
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

fn remarks(
    limit: Option<conjoin::Limit>,
    failure: Option<conjoin::Failure>,
    plan: &Plan,
    Snapshot { tokens, .. }: &Snapshot,
) -> Remarks {
    let skipped =
        |&(token, reason): &(usize, _)| Skipped { token, text: tokens[token].clone(), reason };
    Remarks {
        exact: limit.map(|_| false),
        limit: limit.map(Code::from),
        failure: failure.and_then(|failure| Failure::new(failure, &plan.kept, tokens)),
        skipped: plan.skipped.iter().map(skipped).collect(),
        ..Remarks::default()
    }
}

fn actions(settled: Option<Settled>) -> Actions {
    let Settled { actions, kept, undone, .. } = settled.unwrap_or_default();
    Actions { settled: actions.iter().map(Meaning::to_json).collect(), kept, undone: undone.len() }
}
