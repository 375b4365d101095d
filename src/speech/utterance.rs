//! The open utterance: the tokens that were heard, and what the parser makes of them.

use super::guarded::GuardedStream;
use super::marks::split_marked;
use super::repair::{self, Plan};
use super::steering::NodeName;
use super::token::{Token, transcript};
use super::words::Words;
use super::{Error, Heard, SkipReason};
use crate::derivation::context::has_question_mark;
use crate::grammar::Members;
use crate::meaning::{Meaning, Settled};
use crate::{Definition, Expected, Failure, Final, FinalStatus, Partial, Status, StreamError};

pub struct Utterance {
    pub stream: GuardedStream,
    /// Disfluencies are repaired.
    pub robust: bool,
    tokens: Vec<Token>,
    /// What the stream is given of the tokens, once that has been worked out.
    plan: Option<Plan>,
    /// The settled actions that the last partial had.
    reported: Vec<Meaning>,
}

impl Utterance {
    pub fn new(stream: GuardedStream, robust: bool) -> Self {
        Self { stream, robust, tokens: Vec::new(), plan: None, reported: Vec::new() }
    }

    /// An empty utterance for trials on the same grammar.
    pub fn spare(&self) -> Self {
        Self::new(self.stream.sibling(), self.robust)
    }

    /// The most tokens that it can have.
    pub fn longest(&self) -> usize {
        self.stream.parser().options().limits.tokens
    }

    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Error> {
        self.plan = None;
        self.stream.define(definitions, replace)
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// A recogniser's mark, such as `[door slams]`, stays one token if it may be skipped.
    pub fn tokenize(&mut self, text: &str) -> Vec<Token> {
        let mut texts = Vec::new();
        for piece in if self.robust { split_marked(text) } else { vec![text] } {
            let lists = Words::of(self.stream.parser().grammar());
            match self.robust && lists.noise(&piece.to_lowercase()).is_some() {
                true => texts.push(piece.to_owned()),
                false => texts.extend(self.stream.tokenize(piece)),
            }
        }
        let mut rest = text;
        let token = |own: String| {
            let is_glued = rest.len() < text.len() && rest.starts_with(&own);
            rest = rest.split_once(&own).map_or(rest, |(_, after)| after);
            Token { is_glued, ..own.into() }
        };
        texts.into_iter().map(token).collect()
    }

    /// Refuses what the stream would, before anything has changed: `tokens` after `held` others.
    pub fn check(&self, held: usize, tokens: &[Token]) -> Result<(), Error> {
        let limits = &self.stream.parser().options().limits;
        let longer = |text: &String| text.len() > limits.token_bytes;
        let refusal = if tokens.iter().any(|token| token.text.is_empty()) {
            StreamError::EmptyToken
        } else if tokens.iter().any(|it| longer(&it.text) || it.tag.as_ref().is_some_and(longer)) {
            StreamError::TokenTooLong(limits.token_bytes)
        } else if held + tokens.len() > limits.tokens {
            StreamError::TooManyTokens(limits.tokens)
        } else {
            return Ok(());
        };
        Err(refusal.into())
    }

    pub fn push(&mut self, token: Token) -> Result<(), Error> {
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
    pub fn hold(&mut self, tokens: &[Token]) -> Result<(), Error> {
        self.check(0, tokens)?;
        tokens.clone_into(&mut self.tokens);
        self.plan = None;
        Ok(())
    }

    /// Plans what the stream is to be given of the tokens.
    fn plan_for(stream: &mut GuardedStream, tokens: &[Token], robust: bool, whole: bool) -> Plan {
        stream.set_transcript("");
        match robust {
            true => repair::plan(tokens, whole, stream),
            false => Plan::unchanged(tokens.len()),
        }
    }

    /// Brings the stream up to the tokens.
    pub fn parse(&mut self) -> (&mut GuardedStream, &Plan) {
        let Self { stream, tokens, robust, plan, .. } = self;
        let plan = plan.get_or_insert_with(|| Self::plan_for(stream, tokens, *robust, false));
        transcribe(stream, tokens, plan);
        stream.show(&plan.select(tokens));
        (stream, plan)
    }

    pub fn steer(
        &mut self,
        required: bool,
        [parent, child]: [NodeName<'_>; 2],
        best: usize,
    ) -> Result<(), Error> {
        let (stream, plan) = self.parse();
        let mut place = |name| match name {
            NodeName::Token(index) => {
                plan.kept.iter().position(|&kept| kept == index).ok_or(Error::UnknownToken(index))
            }
            NodeName::Id(id) => {
                let mut nodes = stream.analyses(best.max(1)).into_iter().flat_map(|it| it.nodes);
                let node = nodes.find(|node| node.id == id && node.copy_of.is_none());
                let place = node.and_then(|it| it.tokens.first().or(it.fixed.first()).copied());
                place.ok_or_else(|| Error::UnknownNode(id.to_owned()))
            }
        };
        let ends = [place(parent)?, place(child)?];
        stream.steer(required, ends)
    }

    pub fn status(&mut self) -> Status {
        let (stream, plan) = self.parse();
        plan.status(stream.status())
    }

    /// Where other tokens would stand: as the start of an utterance, or as a `whole` one.
    pub fn status_of(&mut self, tokens: &[Token], whole: bool) -> Status {
        if self.check(0, tokens).is_err() {
            return Status::Dead;
        }
        let plan = Self::plan_for(&mut self.stream, tokens, self.robust, whole);
        self.stream.try_out(&plan.select(tokens));
        plan.status(self.stream.status())
    }

    /// What may come next, of the words that start with `prefix` in any letter case.
    pub fn expected(&mut self, limit: usize, prefix: &str) -> Result<Expected, Error> {
        self.parse().0.run(|stream| stream.expected_starting(prefix, limit))
    }

    pub fn partial(&mut self, best: usize, with_surprisal: bool) -> Heard<Partial> {
        let (stream, plan) = self.parse();
        let plan = plan.clone();
        let result = stream.run(|stream| stream.partial(best));
        let result = result.map(|it| Partial { status: plan.status(it.status), ..it });
        let last_is_kept = plan.kept.last().is_some_and(|last| last + 1 == self.tokens.len());
        let mut heard = heard(result, &self.tokens, plan);
        if heard.result.is_ok() {
            heard.settled = self.stream.settled();
            self.reported.clone_from(&heard.settled.actions);
        } else {
            // They stand until the final undoes them.
            (heard.settled.actions, heard.settled.kept) =
                (self.reported.clone(), self.reported.len());
        }
        if last_is_kept {
            let surprisal = |stream: &mut crate::Stream| {
                let is_wanted = with_surprisal || stream.parser().options().weights.is_some();
                is_wanted.then(|| stream.surprisal()).flatten()
            };
            heard.surprisal = self.stream.run(surprisal).ok().flatten();
        }
        heard
    }

    /// The actions of other tokens as a whole utterance, if they have any.
    pub fn actions_of(&mut self, tokens: &[Token]) -> Option<Vec<Meaning>> {
        self.check(0, tokens).ok()?;
        let plan = Self::plan_for(&mut self.stream, tokens, self.robust, true);
        transcribe(&mut self.stream, tokens, &plan);
        self.stream.try_out(&plan.select(tokens));
        (self.stream.status() == Status::Complete).then_some(())?;
        Some(self.stream.meaning()?.ok()?.into_members())
    }

    /// An utterance that has `lost` a word gets no result: the word may have been a negation.
    pub fn end(&mut self, best: usize, lost: Option<Error>, is_likeliest: bool) -> Heard<Final> {
        let tokens = std::mem::take(&mut self.tokens);
        let plan = Self::plan_for(&mut self.stream, &tokens, self.robust, true);
        self.plan = None;
        transcribe(&mut self.stream, &tokens, &plan);
        self.stream.show(&plan.select(&tokens));
        let is_guess =
            |it: &(usize, SkipReason)| matches!(it.1, SkipReason::Stray | SkipReason::Unrecognised);
        let is_sure = is_likeliest && plan.mended.is_empty() && !plan.skipped.iter().any(is_guess);
        let ended = self.stream.end(best, is_sure);
        let has_failed = ended.as_ref().is_ok_and(|(end, _)| {
            end.status == FinalStatus::Failed
                && !matches!(end.failure, Some(Failure::Refused { .. }))
        });
        let fragments = match self.robust && has_failed {
            true => repair::fragments(&tokens, &plan, &mut self.stream),
            false => Vec::new(),
        };
        self.stream.recover();
        let undone = std::mem::take(&mut self.reported);
        let (result, settled) = match lost.map_or(ended, Err) {
            Ok((result, settled)) => (Ok(result), settled),
            Err(error) => (Err(error), Settled { undone, ..Settled::default() }),
        };
        Heard { settled, fragments, ..heard(result, &tokens, plan) }
    }
}

/// Tells the stream how the kept tokens were written, if its grammar can have a use for that.
fn transcribe(stream: &mut GuardedStream, tokens: &[Token], plan: &Plan) {
    let grammar = stream.parser().grammar();
    let has_free_text =
        grammar.lexicon.classes.iter().any(|it| matches!(it.members, Members::Anything));
    if grammar.has_actions() || has_free_text {
        let mut text = transcript(&plan.select(tokens));
        let skipped = plan.skipped.iter().map(|it| &tokens[it.0]);
        // A question is still one when its last word is skipped.
        let mut marks = skipped.flat_map(|it| [&it.text, &it.marks]);
        text.extend(marks.any(|it| has_question_mark(it)).then_some(" ?"));
        stream.set_transcript(&text);
    }
}

fn heard<T>(result: Result<T, Error>, tokens: &[Token], plan: Plan) -> Heard<T> {
    Heard {
        result,
        tokens: tokens.iter().map(|token| token.text.clone()).collect(),
        timings: tokens.iter().map(|token| token.timing).collect(),
        words: plan.select(tokens).iter().map(|token| token.text.clone()).collect(),
        kept: plan.kept,
        skipped: plan.skipped,
        mended: plan.mended,
        alternative: 0,
        settled: Settled::default(),
        ended_by: None,
        edit_overhead: None,
        glued: (0..tokens.len()).filter(|&index| tokens[index].is_glued).collect(),
        committed: 0,
        surprisal: None,
        had_junk: false,
        attached: tokens.iter().map(|token| token.is_glued).collect(),
        fragments: Vec::new(),
    }
}
