//! One utterance after another: push, revoke, end. No I/O.

mod approximate;
mod charts;
mod clauses;
mod conjuncts;
mod context;
mod expect;
mod failure;
mod judging;
mod options;
mod parser;
mod partial;
mod pruned;
mod report;
mod scanner;
mod sentence;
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
use self::scanner::Scanner;
use crate::derivation::{Derivation, Unbuildable};
use crate::score::model::Beam;
use crate::tables::Definition;

type Built = Result<Vec<Derivation>, Unbuildable>;

fn error_of(built: &Built) -> Option<StreamError> {
    built.as_ref().err().map(|unbuildable| match unbuildable {
        Unbuildable::Fault => StreamError::UnbuildableDerivation,
        Unbuildable::TooLarge => StreamError::DerivationTooLarge,
    })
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
}
