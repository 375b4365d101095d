//! One stream of a client: utterance after utterance, with its own grammar and choices.

mod listening;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use conjoin::Definition;
use conjoin::workbench::elementary_tree;

use super::Service;
use super::catalogue::Edition;
use super::chart::{Chart, Setup};
use super::segmenter::{Rules, Segmenter, is_sentence_mark};
use super::stabiliser::Stabiliser;
use super::token::Token;
use super::utterance::{Outcome, Utterance};
use crate::protocol::delta;
use crate::protocol::event::{
    Body, Content, EndedBy, Final, FinalStatus, Partial, Reason, Remarks, Snapshot, Status,
};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::request::Link;
use crate::protocol::settings::{Emit, Punctuation, Settings};

pub struct Conversation {
    service: Arc<Service>,
    pub settings: Settings,
    /// The edition of the grammar that was last looked at.
    edition: Weak<Edition>,
    /// The number of the open utterance.
    pub number: u64,
    utterance: Utterance,
    progress: Progress,
    segmenter: Segmenter,
    stabiliser: Stabiliser,
    speech: Option<listening::Position>,
    /// When the words last changed, if silence can end the utterance.
    changed_at: Option<Instant>,
    /// Events that have not been collected.
    pub replies: Vec<Body>,
}

/// What is known of the open utterance beside its tokens.
#[derive(Default)]
struct Progress {
    committed: usize,
    /// What the client's edits have built so far.
    sent: Snapshot,
    /// The last hypothesis and its alternatives, with their ranks, to choose from again at the end.
    candidates: Vec<(usize, Vec<Token>)>,
    alternative: usize,
    /// Why a word of it was dropped.
    lost: Option<Code>,
    /// Bytes that were no word were dropped.
    had_junk: bool,
}

impl Conversation {
    pub fn new(service: Arc<Service>, settings: Settings, setup: Setup) -> Result<Self, Fault> {
        let limits = service.limits;
        if settings.best > limits.best {
            let message = format!("`best` can be at most {}", limits.best);
            return Err(Fault::new(Code::BestTooLarge, message));
        }
        let edition = service.catalogue.edition(&settings.grammar)?;
        let engine = edition.engine(&settings.recipe(&limits), limits.variants)?;
        let chart = Chart::new(engine, setup)?;
        let utterance = Utterance::new(chart, settings.robust == Some(true), limits);
        Ok(Self {
            service,
            settings,
            edition: Arc::downgrade(&edition),
            number: 1,
            utterance,
            progress: Progress::default(),
            segmenter: Segmenter::default(),
            stabiliser: Stabiliser::default(),
            speech: None,
            changed_at: None,
            replies: Vec::new(),
        })
    }

    /// The utterance with whatever the stabiliser holds back.
    fn heard(&self) -> &[Token] {
        self.stabiliser.latest().unwrap_or(self.utterance.tokens())
    }

    pub fn is_open(&self) -> bool {
        !self.utterance.tokens().is_empty() || !self.heard().is_empty()
    }

    /// Between utterances, moves to a grammar that has been reloaded.
    pub fn refresh(&mut self) {
        let Service { catalogue, limits, .. } = &*self.service;
        if !self.is_open()
            && let Ok(edition) = catalogue.edition(&self.settings.grammar)
            && Arc::as_ptr(&edition) != self.edition.as_ptr()
        {
            self.edition = Arc::downgrade(&edition);
            // If this stream's options or names no longer fit, the old edition goes on serving it.
            let engine = edition.engine(&self.settings.recipe(limits), limits.variants);
            if let Ok(chart) = engine.and_then(|engine| self.utterance.chart.on(engine)) {
                self.utterance.chart = chart;
                self.segmenter = Segmenter::default();
            }
        }
    }

    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Fault> {
        self.utterance.define(definitions, replace)?;
        self.segmenter = Segmenter::default();
        Ok(())
    }

    pub fn token(&mut self, token: Token) -> Result<(), Fault> {
        let is_mark = is_sentence_mark(&token.text);
        self.add(token)?;
        if is_mark {
            self.end_at_mark(Punctuation::Never);
        }
        Ok(())
    }

    /// Adds the tokens of a word of text.
    pub fn word(&mut self, text: &str, ends_line: bool) -> Result<(), Fault> {
        let tokens = self.utterance.tokenize(text);
        let is_mark = tokens.last().is_some_and(|token| is_sentence_mark(&token.text));
        if let Err(fault) = tokens.into_iter().try_for_each(|token| self.add(token)) {
            return self.lose_word(fault);
        }
        if is_mark && !ends_line {
            self.end_at_mark(Punctuation::Complete);
        }
        Ok(())
    }

    /// Text cannot be sent again as a request can, so the final must own up to the loss.
    pub fn lose_word(&mut self, fault: Fault) -> Result<(), Fault> {
        if self.progress.lost == Some(Code::TooManyTokens) {
            return Ok(());
        }
        self.progress.lost = Some(fault.code);
        Err(fault)
    }

    pub fn drop_junk(&mut self, fault: Fault) -> Result<(), Fault> {
        self.progress.had_junk = true;
        Err(fault)
    }

    fn add(&mut self, token: Token) -> Result<(), Fault> {
        let mut rules = self.rules(Punctuation::Never, false);
        let held = if rules.cut { 0 } else { self.heard().len() };
        self.utterance.check(held, std::slice::from_ref(&token))?;
        self.catch_up();
        if rules.cut || (rules.silence.is_some() && token.timing.start.is_some()) {
            rules.longest.take_if(|_| !rules.cut);
            let mut tokens = self.utterance.tokens().to_vec();
            tokens.push(token);
            let firm = tokens.len();
            self.end_finished(&mut tokens, firm, &rules)?;
            self.utterance.hold(&tokens)?;
        } else {
            self.utterance.push(token)?;
        }
        self.note_change();
        self.report();
        Ok(())
    }

    fn end_at_mark(&mut self, default: Punctuation) {
        let ends = match self.settings.punctuation.unwrap_or(default) {
            Punctuation::Never => false,
            Punctuation::Complete => self.utterance.status() == Status::Complete,
            Punctuation::Always => true,
        };
        if ends {
            self.end(Some(EndedBy::Punctuation));
        }
    }

    fn rules(&self, punctuation: Punctuation, cut: bool) -> Rules {
        Rules {
            punctuation: self.settings.punctuation.unwrap_or(punctuation),
            silence: self.silence().map(|silence| silence.as_secs_f64()),
            cut: self.settings.cut.unwrap_or(cut),
            longest: Some(self.service.limits.tokens),
        }
    }

    /// Ends each utterance that the `firm` first tokens finish, and takes it out of `tokens`.
    /// Returns how many tokens that was.
    fn end_finished(
        &mut self,
        tokens: &mut Vec<Token>,
        firm: usize,
        rules: &Rules,
    ) -> Result<usize, Fault> {
        let mut ended = 0;
        while let Some((length, cause)) =
            self.segmenter.next_end(&tokens[ended..firm], rules, &self.utterance)
        {
            self.utterance.hold(&tokens[ended..ended + length])?;
            let committed = self.progress.committed.saturating_sub(length);
            self.write_final(Some(cause));
            self.progress.committed = committed;
            ended += length;
        }
        tokens.drain(..ended);
        Ok(ended)
    }

    pub fn revoke(&mut self, count: usize) -> Result<(), Fault> {
        let held = self.heard().len();
        let Some(length) = held.checked_sub(count) else {
            let message = format!("cannot revoke {count} tokens: the utterance has {held}");
            return Err(Fault::new(Code::RevokeTooFar, message));
        };
        if length < self.progress.committed {
            return Err(self.committed_fault());
        }
        self.catch_up();
        self.utterance.truncate(length);
        self.segmenter.rewind(length);
        self.note_change();
        self.report();
        Ok(())
    }

    pub fn commit(&mut self, position: Option<usize>) -> Result<(), Fault> {
        let held = self.heard().len();
        let position = position.unwrap_or(held);
        if position > held {
            let message = format!("cannot commit {position} tokens: the utterance has {held}");
            return Err(Fault::new(Code::BadRequest, message));
        }
        if self.catch_up() {
            self.report();
        }
        self.progress.committed = self.progress.committed.max(position);
        let position = self.progress.committed;
        self.replies.push(Body::Committed { utterance: self.number, position });
        Ok(())
    }

    fn committed_fault(&self) -> Fault {
        let message = format!("the first {} tokens are committed", self.progress.committed);
        Fault::new(Code::Committed, message)
    }

    pub fn expect(&mut self, limit: usize, prefix: &str) -> Result<(), Fault> {
        let expected = self.utterance.expected(limit, prefix)?;
        self.replies.push(Body::Expected(expected));
        Ok(())
    }

    pub fn steer(&mut self, required: bool, link: &Link) -> Result<(), Fault> {
        self.utterance.steer(required, link, self.settings.best)?;
        self.report();
        Ok(())
    }

    pub fn tree(&mut self, name: &str, word: Option<&str>) -> Result<(), Fault> {
        let parser = self.utterance.chart.engine.parser.clone();
        let tree = self.utterance.chart.guarded(|_| elementary_tree(&parser, name, word))?;
        let unknown = || Fault::new(Code::UnknownTree, format!("no tree is named {name:?}"));
        self.replies.push(Body::Tree(tree.ok_or_else(unknown)?.into()));
        Ok(())
    }

    fn silence(&self) -> Option<Duration> {
        let milliseconds = self.settings.silence_ms;
        (milliseconds > 0).then(|| Duration::from_millis(milliseconds.into()))
    }

    fn note_change(&mut self) {
        self.changed_at = self.silence().map(|_| Instant::now());
    }

    /// When silence will end the open utterance.
    pub fn deadline(&self) -> Option<Instant> {
        Some(self.changed_at? + self.silence()?).filter(|_| self.is_open())
    }

    /// Ends the utterance if it has any words.
    pub fn end_if_open(&mut self, cause: Option<EndedBy>) {
        let overlong = self.progress.lost.is_some_and(|code| !is_unreadable(code));
        if self.is_open() || overlong {
            self.end(cause);
        }
        (self.progress.lost, self.progress.had_junk) = (None, false);
    }

    pub fn end(&mut self, cause: Option<EndedBy>) {
        self.settle_hypothesis();
        self.write_final(cause);
        self.segmenter.rewind(0);
    }

    fn report(&mut self) {
        if self.settings.emit == Emit::Final {
            // Parsing now shortens the wait for the final. Repair is better done once, at the end.
            if !self.utterance.robust {
                self.utterance.parse();
            }
            return;
        }
        let (status, snapshot, remarks) = match self.utterance.partial(&self.settings) {
            Ok(partial) => partial,
            Err(fault) => return self.replies.push(Body::Error(fault)),
        };
        let position = snapshot.tokens.len();
        let content = if self.settings.emit == Emit::Delta {
            let edits = delta::diff(&self.progress.sent, &snapshot);
            self.progress.sent = snapshot;
            Content::Delta { edits }
        } else {
            Content::Whole(snapshot)
        };
        self.replies.push(Body::Partial(Partial {
            utterance: self.number,
            position,
            status,
            content,
            surprisal: self.utterance.surprisal(),
            committed: self.progress.committed,
            remarks: Remarks { alternative: self.progress.alternative, ..remarks },
        }));
    }

    fn write_final(&mut self, ended_by: Option<EndedBy>) {
        let mut outcome = self.utterance.end(&self.settings);
        let progress = std::mem::take(&mut self.progress);
        match progress.lost {
            // The word may have been "not".
            Some(code) if is_unreadable(code) => {
                outcome.void(FinalStatus::Failed, Remarks::failed(Reason::UnreadableWord));
            }
            limit @ Some(_) => {
                outcome.void(FinalStatus::Limit, Remarks { limit, ..Remarks::default() })
            }
            None if progress.had_junk && outcome.status == FinalStatus::Complete => {
                outcome.status = FinalStatus::Repaired;
            }
            None => {}
        }
        let Outcome { status, count, snapshot, fragments, remarks } = outcome;
        let overhead = self.stabiliser.take_overhead(snapshot.tokens.len());
        let measured = self.speech.is_some() || self.settings.stabilise > 0;
        self.replies.push(Body::Final(Final {
            utterance: self.number,
            status,
            count,
            snapshot,
            fragments,
            ended_by,
            edit_overhead: measured.then_some(overhead),
            remarks: Remarks { alternative: progress.alternative, ..remarks },
        }));
        self.number += 1;
    }
}

fn is_unreadable(code: Code) -> bool {
    matches!(code, Code::BadUtf8 | Code::BadInput)
}
