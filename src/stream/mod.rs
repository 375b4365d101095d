//! One utterance after another: push, revoke, end. No I/O.

mod approximate;
mod charts;
mod clauses;
mod conjuncts;
mod context;
mod expect;
mod judging;
mod options;
mod parser;
mod pruned;
mod report;
mod scanner;
mod steer;
mod templates;
mod tokenizer;
mod vocabulary;
mod weighing;

pub use options::{Limits, Options};
pub use parser::Parser;
pub use report::{
    Expected, Failure, Final, FinalStatus, Limit, Partial, Statistics, Status, StreamError,
};
pub use steer::Attachment;
pub(crate) use tokenizer::normalised;

use self::charts::Charts;
use self::judging::Judgement;
use self::pruned::Attempt;
use self::scanner::Scanner;
use crate::chart::Aim;
use crate::derivation::{Context, Derivation, Unbuildable, best_derivations};
use crate::forest;
use crate::score::Guide;
use crate::score::model::{Beam, Extent};
use crate::tables::Definition;

type Built = Result<Vec<Derivation>, Unbuildable>;

fn error_of(built: &Built) -> Option<StreamError> {
    built.as_ref().err().map(|unbuildable| match unbuildable {
        Unbuildable::Fault => StreamError::UnbuildableDerivation,
        Unbuildable::TooLarge => StreamError::DerivationTooLarge,
    })
}

fn answer(status: Status, derivations: Built, limit: Option<Limit>) -> Partial {
    Partial {
        status,
        approximate: None,
        error: error_of(&derivations),
        exact: limit.is_none() && derivations.is_ok(),
        derivations: derivations.unwrap_or_default(),
        limit,
        failure: None,
    }
}

/// The utterance in progress. A stream can move between threads.
///
/// Its derivations depend only on the tokens that it holds, never on how they got there.
pub struct Stream {
    parser: Parser,
    tokens: Vec<String>,
    scanner: Scanner,
    context: std::sync::Arc<crate::Context>,
    charts: Charts,
    /// The defined words, as templates match them.
    names: std::sync::Arc<crate::templates::Names>,
    /// The model's analyses of a prefix of the tokens. It reads them only when it is asked to.
    beam: Beam,
    /// Every prefix up to this length is known to be alive.
    alive: usize,
    /// The index of the first impossible token, once it is known, and why, once that was asked.
    dead: Option<(usize, Option<Failure>)>,
}

impl Stream {
    fn new(parser: Parser) -> Self {
        let (scanner, charts) = (Scanner::default(), Charts::new(&parser));
        Self {
            beam: Beam::new(parser.options().beam),
            parser,
            tokens: Vec::new(),
            scanner,
            context: Default::default(),
            charts,
            names: templates::no_names(),
            alive: 0,
            dead: None,
        }
    }

    pub(crate) fn parser(&self) -> &Parser {
        &self.parser
    }

    pub(crate) fn defined(&self) -> &std::sync::Arc<crate::tables::Defined> {
        &self.scanner.defined
    }

    /// The tokens of the open utterance.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    /// Adds exactly one token.
    pub fn push(&mut self, token: &str) -> Result<(), StreamError> {
        self.check(token, self.tokens.len() + 1)?;
        self.add(token, None);
        Ok(())
    }

    /// Adds a token that a tagger has labelled. It then anchors only the trees that fit the tag: a
    /// category of anchors, a tree's name, or a tag that the grammar declares. Any other tag is ignored.
    pub fn push_tagged(&mut self, token: &str, tag: &str) -> Result<(), StreamError> {
        self.check(token, self.tokens.len() + 1)?;
        self.add(token, Some(tag));
        Ok(())
    }

    /// Takes back the last `count` tokens.
    pub fn revoke(&mut self, count: usize) -> Result<(), StreamError> {
        let held = self.tokens.len();
        self.truncate(
            held.checked_sub(count).ok_or(StreamError::RevokeTooFar { asked: count, held })?,
        );
        Ok(())
    }

    /// Makes `tokens` the whole utterance so far, with no tags, keeping the work on the common prefix.
    pub fn replace(&mut self, tokens: &[impl AsRef<str>]) -> Result<(), StreamError> {
        tokens.iter().try_for_each(|token| self.check(token.as_ref(), tokens.len()))?;
        let same = self.tokens.iter().zip(tokens).take_while(|(old, new)| *old == new.as_ref());
        let common = same.count().min(self.scanner.untagged());
        self.truncate(common);
        tokens[common..].iter().for_each(|token| self.add(token.as_ref(), None));
        Ok(())
    }

    /// Adds words to the grammar's open classes, for this stream alone. With `replace` the earlier
    /// ones are dropped. The open utterance is read again.
    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), StreamError> {
        self.scanner.define(&self.parser, definitions, replace)?;
        self.define_names(definitions, replace);
        self.charts.workspace.cache.forget_words();
        self.read_again();
        Ok(())
    }

    /// A stream with no tokens that shares this one's defined words and context, at no cost.
    pub fn sibling(&self) -> Self {
        self.sibling_on(&self.parser)
    }

    /// The same on a parser that shares this one's compiled grammar.
    pub(crate) fn sibling_on(&self, parser: &Parser) -> Self {
        let mut stream = parser.stream();
        stream.scanner.defined = self.scanner.defined.clone();
        stream.names = self.names.clone();
        stream.context = self.context.clone();
        stream.set_transcript("");
        stream
    }

    /// Where the tokens stand. It builds no graph, and no model prunes it.
    pub fn status(&mut self) -> Status {
        if let Some(partial) = self.template_partial(0) {
            return partial.status;
        }

        let len = self.tokens.len();
        match self.dead.is_some() {
            false if self.charts.main().0.accepted().is_some() => Status::Complete,
            false if self.first_dead(len).is_none() => Status::Viable,
            _ => Status::Dead,
        }
    }

    /// Where the tokens stand, with at most `best` derivations.
    pub fn partial(&mut self, best: usize) -> Partial {
        if best == 0 || self.templates().is_some() {
            return self.exact_partial(best);
        }
        let parser = self.parser.clone();
        if let Some(partial) = self.sentence_that_shares(&parser, best) {
            return partial;
        }
        let judgement = self.ask_model(&parser, Extent::Prefix);
        let mut partial = self.partial_for(Aim::Best(best), judgement.as_ref());
        partial.approximate = self.approximate(partial.derivations.first(), judgement.as_ref());
        self.rescore(judgement.as_ref(), &mut partial.derivations, &mut partial.approximate);
        partial
    }

    /// The same by the grammar's weights alone, and with no approximate analysis.
    pub(crate) fn exact_partial(&mut self, best: usize) -> Partial {
        self.template_partial(best).unwrap_or_else(|| self.partial_for(Aim::best(best), None))
    }

    fn partial_for(&mut self, aim: Aim, judgement: Option<&Judgement<'_>>) -> Partial {
        let guide = judgement.map(|it| &it.guide);
        let pruning = judgement.and_then(|it| it.pruning.as_ref());
        if self.dead.is_none()
            && let Some(derivations) = self.whole_derivations(aim, pruning, guide)
        {
            return answer(Status::Complete, derivations, self.limit(pruning));
        }
        let (len, last) = (self.tokens.len(), self.tokens.len().saturating_sub(1));
        if let Some(judgement) = judgement.filter(|_| pruning.is_some()) {
            if self.first_dead(self.exact_len()).is_none() {
                return answer(
                    Status::Viable,
                    self.connect_pruned(judgement, aim),
                    self.limit(pruning),
                );
            }
        } else if self.first_dead(last).is_none() {
            if let Some((derivations, limit)) = self.connect(len, aim, guide) {
                return answer(Status::Viable, derivations, limit);
            }
            self.dead = Some((last, None));
        }
        let failure = self.parser.options().explain.then(|| self.find_death(len)).flatten();
        Partial { failure, ..answer(Status::Dead, Ok(Vec::new()), None) }
    }

    /// Ends the utterance, with at most `best` derivations, and starts the next.
    pub fn end(&mut self, best: usize) -> Final {
        if let Some(result) = self.template_final(best) {
            return result;
        }
        let parser = self.parser.clone();
        let (aim, explains) = (Aim::best(best), parser.options().explain);
        let mut judgement = (best > 0 || self.is_pruned())
            .then(|| self.ask_model(&parser, Extent::Sentence))
            .flatten();
        let mut sentence = self.sentence(judgement.as_ref(), aim);
        if sentence.is_none()
            && explains
            && let Some(judgement) = judgement.as_mut().filter(|it| it.pruning.is_some())
        {
            judgement.pruning = self.pruning(&judgement.guide, Attempt::Second);
            sentence = self.sentence(Some(judgement), aim);
        }
        let pruning = judgement.as_ref().and_then(|it| it.pruning.as_ref());
        let mut limit = self.limit(pruning).filter(|_| pruning.is_some() || self.dead.is_none());
        let (derivations, count) = sentence.unzip();
        let (count, mut failure) = (count.unwrap_or_else(|| "0".to_owned()), None);
        if derivations.is_none() && explains {
            if let Some(death) = self.find_death(self.exact_len()) {
                (failure, limit) = (Some(death), None);
            } else if limit.is_none() {
                failure =
                    Some(Failure::UnexpectedEnd { expected: self.suggestions(self.tokens.len()) });
            }
        }
        let status = match (&derivations, limit) {
            (Some(_), _) => FinalStatus::Complete,
            (None, Some(_)) => FinalStatus::Limit,
            (None, None) => FinalStatus::Failed,
        };
        let error = derivations.as_ref().and_then(error_of);
        let mut derivations = derivations.and_then(Result::ok).unwrap_or_default();
        let mut approximate =
            (best > 0).then(|| self.approximate(derivations.first(), judgement.as_ref())).flatten();
        self.rescore(judgement.as_ref(), &mut derivations, &mut approximate);
        let tokens = std::mem::take(&mut self.tokens);
        self.truncate(0);
        self.charts.shrink();
        self.set_transcript("");
        Final {
            tokens,
            status,
            count,
            derivations,
            approximate,
            exact: limit.is_none() && error.is_none(),
            error,
            limit,
            failure,
        }
    }

    /// Roughly the memory that it holds beyond that of a [`sibling`](Self::sibling).
    pub(crate) fn bytes(&self) -> usize {
        self.charts.bytes() + self.beam.bytes()
    }

    /// The work that the stream has done since it was opened.
    pub fn statistics(&self) -> Statistics {
        self.charts.statistics()
    }

    fn check(&self, token: &str, tokens: usize) -> Result<(), StreamError> {
        let limits = &self.parser.options().limits;
        match token.len() {
            0 => Err(StreamError::EmptyToken),
            bytes if bytes > limits.token_bytes => {
                Err(StreamError::TokenTooLong(limits.token_bytes))
            }
            _ if tokens > limits.tokens => Err(StreamError::TooManyTokens(limits.tokens)),
            _ => Ok(()),
        }
    }

    fn add(&mut self, token: &str, tag: Option<&str>) {
        self.tokens.push(token.to_owned());
        if self.templates().is_some() {
            return;
        }
        self.charts.workspace.steering.push(token);
        let step = self.scanner.read(
            self.parser.tables(),
            &mut self.charts.workspace.cache,
            self.tokens.len() - 1,
            token,
            tag,
        );
        // If the utterance grows too long to be parsed exactly, work on it now would be lost.
        let is_due = self.dead.is_none() && !self.may_prune();
        self.charts.push(self.scanner.keep(step), is_due);
    }

    fn truncate(&mut self, len: usize) {
        let is_released = self.charts.workspace.steering.release(len);
        self.cut(len);
        if is_released {
            self.read_again();
        }
    }

    fn cut(&mut self, len: usize) {
        self.charts.workspace.steering.truncate(len);
        self.tokens.truncate(len);
        self.scanner.truncate(len);
        self.charts.truncate(len);
        self.beam.truncate(len);
        self.alive = self.alive.min(len);
        self.dead.take_if(|dead| dead.0 >= len);
    }

    /// Parses the tokens afresh, once their readings or the constraints on them have changed.
    fn read_again(&mut self) {
        if self.templates().is_some() {
            return;
        }
        let (tokens, tags) = (std::mem::take(&mut self.tokens), self.scanner.tags());
        self.cut(0);
        self.charts.restart();
        tokens.iter().zip(tags).for_each(|(token, tag)| self.add(token, tag.as_deref()));
    }

    /// The best derivations of the tokens as a sentence and the number of all, if they are one.
    fn sentence(&mut self, judgement: Option<&Judgement<'_>>, aim: Aim) -> Option<(Built, String)> {
        self.dead.is_none().then_some(())?;
        let (chart, _) = self.charts.pruned(judgement.and_then(|it| it.pruning.as_ref()));
        let count = forest::count(chart, chart.accepted()?);
        let derivations = match judgement {
            Some(judgement) => self.ranked_sentence(judgement, aim),
            None => self.whole_derivations(aim, None, None),
        };
        Some((derivations?, count))
    }

    /// What may have lost derivations. A model's pruning is flagged as the budget's is.
    fn limit(&self, pruning: Option<&Guide<'_>>) -> Option<Limit> {
        pruning.map(|_| Limit::Work).or_else(|| self.charts.limit())
    }

    /// The best derivations of the tokens as a sentence, if they are one.
    fn whole_derivations(
        &mut self,
        aim: Aim,
        pruning: Option<&Guide<'_>>,
        guide: Option<&Guide<'_>>,
    ) -> Option<Built> {
        let context = Context {
            tables: self.parser.tables(),
            defined: &self.scanner.defined,
            tokens: &self.tokens,
        };
        let (chart, _) = self.charts.pruned(pruning);
        let derivations = best_derivations(context, chart, chart.accepted()?, guide, aim, false);
        self.alive = self.tokens.len();
        Some(derivations.map(|it| self.in_context(it)))
    }

    fn is_alive(&mut self, len: usize) -> bool {
        self.connect(len, Aim::Life, None).is_some()
    }

    /// The best partial derivations of a prefix, unless it is certainly dead.
    fn connect(
        &mut self,
        len: usize,
        aim: Aim,
        guide: Option<&Guide<'_>>,
    ) -> Option<(Built, Option<Limit>)> {
        if self.scanner.is_blank(len) {
            return Some((Ok(Vec::new()), None));
        }
        let context = Context {
            tables: self.parser.tables(),
            defined: &self.scanner.defined,
            tokens: &self.tokens,
        };
        let (found, limit) = self.charts.connect(len, aim, guide, |chart, root| {
            best_derivations(context, chart, root, guide, aim, true)
        })?;
        self.alive = self.alive.max(len);
        Some((found.unwrap_or(Ok(Vec::new())).map(|it| self.in_context(it)), limit))
    }

    /// The first impossible token, if it is known or among the first `len`. No prefix is passed over,
    /// since a search takes unheard features for granted and may find life after a dead one.
    fn first_dead(&mut self, len: usize) -> Option<usize> {
        if self.dead.is_none() {
            self.alive = self.alive.max(self.charts.longest_sentence());
            let token = (self.alive..len).find(|&token| !self.is_alive(token + 1))?;
            self.dead = Some((token, None));
        }
        self.dead.as_ref().map(|dead| dead.0)
    }

    /// Why that token is impossible.
    fn find_death(&mut self, len: usize) -> Option<Failure> {
        let token = self.first_dead(len)?;
        let known = self.dead.as_mut().and_then(|dead| dead.1.take());
        let failure = known.unwrap_or_else(|| match self.scanner.is_known(token) {
            true => Failure::UnexpectedWord { token, expected: self.suggestions(token) },
            false => Failure::UnknownWord { token },
        });
        self.dead = Some((token, Some(failure.clone())));
        Some(failure)
    }
}
