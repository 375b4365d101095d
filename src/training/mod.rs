//! Estimates weights from sentences by inside-outside.
//!
//! A chosen derivation is a sentence whose trees and attachments are given, which leaves one
//! derivation in its forest. So both kinds of example, and any between, are counted alike.

mod counts;
mod estimate;
mod model;

use std::sync::Arc;

pub use self::model::{Accuracy, ModelTrainer, Training, TrainingError, Treebank, TreebankError};

use self::counts::Counts;
use crate::grammar::GrammarError;
use crate::score::Weights;
use crate::stream::{Attachment, Parser, Stream, StreamError};

/// A sentence to learn from, with as much of its derivation as is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// Each token, with the name of the tree that it heads or any other [tag](crate::Stream::push_tagged).
    pub tokens: Vec<(String, Option<String>)>,
    /// Attachments that the derivation has.
    pub attachments: Vec<Attachment>,
}

impl Example {
    /// A plain sentence.
    pub fn new(tokens: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            tokens: tokens.into_iter().map(|token| (token.into(), None)).collect(),
            attachments: Vec::new(),
        }
    }
}

/// One pass over the examples, which gives weights under which they are likelier.
///
/// ```
/// use conjoin::{Example, Grammar, Options, Parser, Trainer};
///
/// let grammar = Grammar::from_native("ctag 1\ntree call (S V<>)\nwords V -> call: stop go")?;
/// let mut parser = Parser::new(grammar, &Options::default())?;
/// for _pass in 0..3 {
///     let mut trainer = Trainer::new(&parser);
///     for word in ["go", "go", "stop"] {
///         trainer.add(&Example::new([word]))?;
///     }
///     parser = trainer.parser()?;
/// }
/// let mut stream = parser.stream();
/// stream.push("stop")?;
/// assert!(stream.surprisal().is_some_and(|bits| bits > 1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Trainer {
    parser: Parser,
    stream: Stream,
    counts: Counts,
}

impl Trainer {
    /// Starts a pass in which derivations are as likely as the parser's present weights say.
    pub fn new(parser: &Parser) -> Self {
        Self {
            parser: parser.clone(),
            stream: parser.stream().recording(),
            counts: Counts::default(),
        }
    }

    /// Counts an example. Gives the natural logarithm of its present weight, or `None` if it has no
    /// derivation and so teaches nothing.
    pub fn add(&mut self, example: &Example) -> Result<Option<f64>, StreamError> {
        let (chart, cache) = self.stream.parse_whole(&example.tokens, &example.attachments)?;
        Ok(chart.accepted().map(|root| self.counts.add(chart, cache, root)))
    }

    /// The weights that the examples so far give. Where they say little, the grammar's own prevail.
    pub fn weights(&self) -> Weights {
        estimate::estimate(self.parser.tables(), &self.counts)
    }

    /// The same parser with those weights, for the next pass.
    pub fn parser(&self) -> Result<Parser, GrammarError> {
        let mut options = self.parser.options().clone();
        options.weights = Some(Arc::new(self.weights()));
        Parser::new(self.parser.grammar().clone(), &options)
    }
}
