//! A compiled grammar, from which streams are opened.

use std::sync::{Arc, OnceLock};

use super::vocabulary::{Examples, Vocabulary};
use super::{Options, Stream, tokenizer};
use crate::chart::{Cache, SharedCacheSlot};
use crate::derivation::{Dependencies, Derivation};
use crate::grammar::{Grammar, GrammarError};
use crate::score::Scorer;
use crate::score::model::{Lexicon, Model};
use crate::tables::{Definition, Reweighting, Settings, Tables};

/// A grammar compiled with its options. It is cheap to clone and shared between threads.
///
/// Its streams reuse each other's work on features, so open them all from one parser.
#[derive(Clone)]
pub struct Parser(Arc<Compiled>, Arc<Options>);

struct Compiled {
    tables: Arc<Tables>,
    scorer: Arc<Scorer>,
    shared: SharedCacheSlot,
    /// These two are worked out when a stream first says what may come next.
    vocabulary: OnceLock<Vocabulary>,
    examples: OnceLock<Examples>,
    /// And this when it first gives a surprisal under a model.
    lexicon: OnceLock<Lexicon>,
}

impl Parser {
    /// Compiles a grammar.
    pub fn new(grammar: impl Into<Arc<Grammar>>, options: &Options) -> Result<Self, GrammarError> {
        let grammar = grammar.into();
        let scorer = Scorer::new(&grammar, options.weights.as_deref(), options.model)
            .map_err(GrammarError::new)?;
        let settings = Settings {
            adjunction: options.adjunction.unwrap_or(grammar.adjunction),
            coordination: options.coordination,
            features: options.features,
            start: options.start.as_deref(),
            reweighting: scorer.trees().map(|trees| trees as &dyn Reweighting),
        };
        let tables = Arc::new(Tables::compile(grammar, &settings).map_err(GrammarError::new)?);
        let compiled = Compiled {
            tables,
            scorer: Arc::new(scorer),
            shared: SharedCacheSlot::default(),
            vocabulary: OnceLock::new(),
            examples: OnceLock::new(),
            lexicon: OnceLock::new(),
        };
        Ok(Self(Arc::new(compiled), Arc::new(options.clone())))
    }

    /// The same compiled grammar, with other values for the options that only its streams read.
    #[cfg(feature = "protocol")]
    pub(crate) fn with_choices(&self, Options { beam, approximate, .. }: &Options) -> Self {
        let options = Options { beam: *beam, approximate: *approximate, ..self.options().clone() };
        Self(self.0.clone(), Arc::new(options))
    }

    /// Opens a stream of utterances.
    pub fn stream(&self) -> Stream {
        Stream::new(self.clone())
    }

    /// Splits text at white space, and splits off punctuation and clitics as the grammar needs.
    pub fn tokenize(&self, text: &str) -> Vec<String> {
        match &self.grammar().templates {
            Some(templates) => templates.tokenize(text),
            None => tokenizer::tokenize(self.tables(), text),
        }
    }

    /// What is probably a slip in a definition: a feature or a value that the grammar lacks.
    pub fn warnings_for(&self, definition: &Definition) -> Vec<String> {
        let warning =
            |(path, value): &(String, String)| self.tables().feature_values().warning(path, value);
        definition.features.iter().filter_map(warning).collect()
    }

    /// As [`Dependencies::new`], with the words' features if there is a model.
    pub fn dependencies(&self, tokens: &[String], derivation: &Derivation) -> Dependencies {
        let mut sentence = Dependencies::new(self.grammar(), tokens, Some(derivation));
        if let Some(model) = self.scorer().model() {
            sentence.add_features(self.tables(), model);
        }
        sentence
    }

    /// The grammar that was compiled.
    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.0.tables.grammar
    }

    /// The options that it was compiled with.
    pub fn options(&self) -> &Options {
        &self.1
    }

    pub(crate) fn tables(&self) -> &Arc<Tables> {
        &self.0.tables
    }

    pub(super) fn scorer(&self) -> &Scorer {
        &self.0.scorer
    }

    pub(super) fn new_cache(&self) -> Cache {
        Cache::new(self.tables().clone(), self.0.scorer.clone(), self.shared_cache())
    }

    pub(super) fn shared_cache(&self) -> &SharedCacheSlot {
        &self.0.shared
    }

    /// Has later streams start a new shared cache, if the present one has more than `bytes`.
    #[cfg(feature = "protocol")]
    pub(crate) fn limit_shared_cache(&self, bytes: usize) {
        self.0.shared.drop_above(bytes);
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        crate::pace::once(&self.0.vocabulary, || Vocabulary::new(self.tables()))
    }

    /// `model` is this parser's.
    pub(super) fn lexicon(&self, model: &Model) -> &Lexicon {
        crate::pace::once(&self.0.lexicon, || {
            Lexicon::new(model, self.vocabulary().classes(self.tables()))
        })
    }

    pub(super) fn examples(&self) -> &Examples {
        self.0.examples.get_or_init(|| crate::pace::unbroken(|| Examples::new(self.tables())))
    }
}
