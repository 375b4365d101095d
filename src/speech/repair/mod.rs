//! Decides which tokens of untidy speech the parser is given.
//!
//! The result depends only on the tokens, so revoking and chunking change nothing. Words that parse
//! as they were said are left alone, but for fillers and marks.

mod corrections;
mod fragments;
mod names;

use std::borrow::Cow;

pub use self::fragments::fragments;
use super::guarded::GuardedStream;
use super::marks::is_pause;
use super::token::Token;
use super::words::Words;
use super::{Mended, SkipReason};
use crate::grammar::WordList;
use crate::stream::Status;

/// The most words that a speaker is taken to repeat or to take back.
const REACH: usize = 12;

/// Bounds the search: the tokens in all the lists that are tried for one result.
const TRIED_TOKENS: usize = 4000;

/// What the parser is given.
#[derive(Clone, Default)]
pub struct Plan {
    /// Indices of tokens. They ascend, unless a correction goes in the middle of what it corrects.
    /// An index that comes again stands for the stop that a recogniser put after that token.
    pub kept: Vec<usize>,
    pub skipped: Vec<(usize, SkipReason)>,
    pub mended: Vec<Mended>,
    /// The last words begin a repeat or a correction.
    pub pending: bool,
}

impl Plan {
    pub fn unchanged(length: usize) -> Self {
        Self { kept: (0..length).collect(), ..Self::default() }
    }

    pub fn select<'a>(&self, tokens: &'a [Token]) -> Vec<Cow<'a, Token>> {
        let token = |&index: &usize| match self.mended.iter().find(|it| it.token == index) {
            Some(mended) => {
                Cow::Owned(Token { text: mended.word.clone(), ..tokens[index].clone() })
            }
            None => Cow::Borrowed(&tokens[index]),
        };
        let is_stop = |at: usize| at > 0 && self.kept[at - 1] == self.kept[at];
        let stop = || Cow::Owned(Token { is_glued: true, ..".".to_owned().into() });
        self.kept
            .iter()
            .enumerate()
            .map(|(at, it)| if is_stop(at) { stop() } else { token(it) })
            .collect()
    }

    /// The status of the utterance, given that of the kept tokens.
    pub fn status(&self, kept: Status) -> Status {
        if self.pending && kept == Status::Complete { Status::Viable } else { kept }
    }

    /// With the stops that a recogniser put between its tokens.
    fn with_stops(&self, tokens: &[Token]) -> Self {
        let has_stop = |index: usize| {
            tokens[index].ends_sentence
                && !tokens[index].marks.is_empty()
                && Some(&index) != self.kept.last()
        };
        let kept =
            self.kept.iter().flat_map(|&it| std::iter::repeat_n(it, 1 + usize::from(has_stop(it))));
        Self { kept: kept.collect(), ..self.clone() }
    }

    /// Without the kept tokens in this range.
    fn without(&self, range: std::ops::Range<usize>, reason: SkipReason) -> Self {
        let mut plan = self.clone();
        plan.skipped.extend(plan.kept.drain(range).map(|index| (index, reason)));
        plan
    }
}

/// The plan for the start of an utterance, or for a `whole` one.
pub fn plan(tokens: &[Token], whole: bool, stream: &mut GuardedStream) -> Plan {
    let words = tokens.iter().map(|token| token.text.to_lowercase()).collect();
    let parser = stream.parser().clone();
    let lists = Words::of(parser.grammar());
    let mut search = Search { tokens, words, lists, whole, stream, budget: TRIED_TOKENS };
    let plain = search.without_noise();
    let is_untidy = (0..plain.kept.len()).any(|at| search.may_be_disfluent(&plain, at));
    let mut plan = is_untidy.then(|| search.mend(&plain, 0)).flatten().unwrap_or(plain);
    if parser.grammar().has_actions() || lists.is_declared(WordList::Strays) {
        plan = search.without_strays(&plan).unwrap_or(plan);
    }
    if whole && stream.defined().len() > 0 && !is_sentence(&plan, tokens, stream) {
        plan = names::mend_names(tokens, &plan, stream).unwrap_or(plan);
    }
    // A recogniser's stop is no token, but it may be all that joins two commands.
    if whole && parser.grammar().has_actions() {
        let with_stops = plan.with_stops(tokens);
        if with_stops.kept != plan.kept
            && !is_sentence(&plan, tokens, stream)
            && is_sentence(&with_stops, tokens, stream)
        {
            plan = with_stops;
        }
    }
    plan.skipped.sort_by_key(|&(index, _)| index);
    plan
}

fn is_sentence(plan: &Plan, tokens: &[Token], stream: &mut GuardedStream) -> bool {
    stream.try_out(&plan.select(tokens));
    stream.status() == Status::Complete
}

struct Search<'a> {
    tokens: &'a [Token],
    /// The tokens in lower case.
    words: Vec<String>,
    lists: Words<'a>,
    whole: bool,
    stream: &'a mut GuardedStream,
    budget: usize,
}

impl Search<'_> {
    fn word(&self, plan: &Plan, at: usize) -> Option<&str> {
        plan.kept.get(at).map(|&index| &*self.words[index])
    }

    /// The kept words from `at` on, as far as a phrase can reach.
    fn words_from(&self, plan: &Plan, at: usize) -> Vec<&str> {
        (at..at + REACH).map_while(|at| self.word(plan, at)).collect()
    }

    /// The status of these tokens. Once the budget is spent, nothing parses.
    fn status(&mut self, kept: &[usize]) -> Status {
        self.budget = self.budget.saturating_sub(kept.len() + 1);
        if self.budget == 0 {
            return Status::Dead;
        }
        self.stream.try_out(&kept.iter().map(|&index| &self.tokens[index]).collect::<Vec<_>>());
        self.stream.status()
    }

    /// The best analyses of tokens.
    fn analyses(&mut self, kept: &[usize], best: usize) -> Vec<crate::Derivation> {
        if self.status(kept) == Status::Dead {
            return Vec::new();
        }
        self.stream.analyses(best)
    }

    fn without_noise(&mut self) -> Plan {
        let mut plan = Plan::default();
        for index in 0..self.tokens.len() {
            let after_noise = plan.skipped.last().filter(|last| last.0 + 1 == index).copied();
            plan.kept.push(index);
            let reason = match self.lists.noise(&self.words[index]) {
                Some(SkipReason::Filler) if self.ends_with_listed_word(&plan.kept) => None,
                None if is_pause(&self.words[index]) => after_noise.map(|last| last.1),
                reason => reason,
            };
            if let Some(reason) = reason {
                let last = plan.kept.len() - 1;
                let paused = last > 0 && self.word(&plan, last - 1).is_some_and(is_pause);
                plan = plan.without(last - usize::from(paused)..last + 1, reason);
            }
        }
        plan
    }

    /// One language's filler is another's word: German has `um` and `er`.
    fn ends_with_listed_word(&mut self, kept: &[usize]) -> bool {
        let last = kept.len() - 1;
        let analyses = self.analyses(kept, 1);
        let mut nodes = analyses.iter().flat_map(|analysis| &analysis.nodes);
        nodes.any(|node| {
            node.fixed.contains(&last) || (node.tokens.contains(&last) && !node.guessed)
        })
    }

    /// Skips the fewest strays, at the start and the end, that let the plan parse.
    fn without_strays(&mut self, plan: &Plan) -> Option<Plan> {
        let words: Vec<&str> = plan.kept.iter().map(|&index| &*self.words[index]).collect();
        let (starts, ends) = self.lists.runs_at_edges(WordList::Strays, &words);
        let pairs = starts.iter().flat_map(|&start| ends.iter().map(move |&end| (start, end)));
        let mut pairs: Vec<(usize, usize)> = pairs.filter(|(start, end)| start < end).collect();
        pairs.sort_by_key(|(start, end)| std::cmp::Reverse(end - start));
        (pairs.len() > 1).then_some(())?;
        pairs.into_iter().find_map(|(start, end)| {
            let shorter = plan.without(end..plan.kept.len(), SkipReason::Stray);
            let is_trailing = shorter.kept.len() < plan.kept.len();
            let shorter = shorter.without(0..start, SkipReason::Stray);
            let status = self.status(&shorter.kept);
            // Strays come after a whole command, and not in the middle of one.
            let may_go_on = status == Status::Viable && !self.whole && !is_trailing;
            (status == Status::Complete || may_go_on).then_some(shorter)
        })
    }

    fn may_be_disfluent(&self, plan: &Plan, at: usize) -> bool {
        self.stumble(plan, at).is_some() || self.editing_phrase(plan, at).is_some()
    }

    /// Removes disfluencies at or after `from` until the plan parses. `None` if it never does.
    fn mend(&mut self, plan: &Plan, from: usize) -> Option<Plan> {
        let parses = match self.status(&plan.kept) {
            Status::Viable => !self.whole,
            status => status == Status::Complete,
        };
        // Where lists need no commas, "the kitchen the kitchen" parses, and is a repeat all the same.
        if parses && !self.stream.has_bare_list(false) {
            return Some(plan.clone());
        }
        for at in from..plan.kept.len() {
            if !self.may_be_disfluent(plan, at) {
                continue;
            }
            let mended = self.stumble(plan, at).and_then(|shorter| self.mend(&shorter, at));
            let mended = mended.or_else(|| self.correct(plan, at));
            if mended.is_some() {
                return mended;
            } else if self.budget == 0 {
                break;
            }
        }
        parses.then(|| plan.clone())
    }

    /// Whether the best parse of these tokens is a list with no commas or conjunction.
    fn is_bare_list(&mut self, kept: &[usize]) -> bool {
        self.status(kept) != Status::Dead && self.stream.has_bare_list(false)
    }

    /// The plan without the words at `at`, if they may add nothing.
    fn stumble(&self, plan: &Plan, at: usize) -> Option<Plan> {
        let word = |at: usize| self.word(plan, at).unwrap_or_default();
        let start = at + usize::from(is_pause(word(at)));
        if let Some(length) = self.lists.phrase_at(WordList::Hedges, &self.words_from(plan, start))
        {
            let end = start + length + usize::from(is_pause(word(start + length)));
            return Some(plan.without(at..end, SkipReason::Filler));
        }
        // A word that was broken off, and then said whole. Its hyphen may be a token of its own.
        let broken =
            word(at).strip_suffix('-').filter(|stem| !stem.is_empty()).map(|it| (it, at + 1));
        if let Some((stem, end)) = broken.or((word(at + 1) == "-").then(|| (word(at), at + 2)))
            && !self.lists.is_negation(stem)
            && !self.lists.is_number(stem)
            && word(end).starts_with(stem)
        {
            return Some(plan.without(at..end, SkipReason::Repeat));
        }
        self.repeat(plan, at)
    }

    /// The plan without the words at `at`, if they say again what came just before them.
    fn repeat(&self, plan: &Plan, at: usize) -> Option<Plan> {
        let word = |at: usize| self.word(plan, at).unwrap_or_default();
        let start = at + usize::from(is_pause(word(at)));
        let left = plan.kept.len().checked_sub(start).filter(|&left| left > 0)?;
        (1..=at.min(REACH)).find_map(|length| {
            let heard = length.min(left);
            let again = || (start..start + heard).map(word);
            // "Two two" may be twenty-two.
            let is_repeat = (heard == length || !self.whole)
                && again().eq((at - length..at - length + heard).map(word))
                && !again().any(|it| self.lists.is_negation(it))
                && !(at - length..at).map(word).all(|it| self.lists.is_number(it));
            is_repeat.then(|| Plan {
                pending: heard < length,
                ..plan.without(at..start + heard, SkipReason::Repeat)
            })
        })
    }
}
