//! A compiled grammar, from which streams are opened.

use std::sync::{Arc, OnceLock};

use super::vocabulary::{Examples, Vocabulary};
use super::{Options, Stream, tokenizer};
use crate::chart::Commons;
use crate::grammar::{Grammar, GrammarError};
use crate::tables::{Settings, Tables};

/// A grammar compiled with its options. It is cheap to clone and shared between threads.
///
/// Its streams reuse each other's work on features, so open them all from one parser.
#[derive(Clone)]
pub struct Parser(Arc<Compiled>);

struct Compiled {
    tables: Arc<Tables>,
    options: Options,
    commons: Commons,
    /// These two are worked out when a stream first says what may come next.
    vocabulary: OnceLock<Vocabulary>,
    examples: OnceLock<Examples>,
}

impl Parser {
    /// Compiles a grammar.
    pub fn new(grammar: impl Into<Arc<Grammar>>, options: &Options) -> Result<Self, GrammarError> {
        let grammar = grammar.into();
        let settings = Settings {
            adjunction: options.adjunction.unwrap_or(grammar.adjunction),
            coordination: options.coordination,
            features: options.features,
            start: options.start.as_deref(),
            weights: options.weights.as_deref(),
        };
        let tables = Arc::new(Tables::compile(grammar, &settings).map_err(GrammarError::new)?);
        Ok(Self(Arc::new(Compiled {
            tables,
            options: options.clone(),
            commons: Commons::default(),
            vocabulary: OnceLock::new(),
            examples: OnceLock::new(),
        })))
    }

    /// Opens a stream of utterances.
    pub fn stream(&self) -> Stream {
        Stream::new(self.clone())
    }

    /// Splits text at white space, and splits off punctuation and clitics as the grammar needs.
    pub fn tokenize(&self, text: &str) -> Vec<String> {
        tokenizer::tokenize(self.tables(), text)
    }

    /// The grammar that was compiled.
    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.0.tables.grammar
    }

    /// The options that it was compiled with.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    pub(crate) fn tables(&self) -> &Arc<Tables> {
        &self.0.tables
    }

    pub(super) fn commons(&self) -> &Commons {
        &self.0.commons
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        self.0.vocabulary.get_or_init(|| Vocabulary::new(self.tables()))
    }

    pub(super) fn examples(&self) -> &Examples {
        self.0.examples.get_or_init(|| Examples::new(self.tables()))
    }
}
