//! What derivations mean, by the target side of a synchronous grammar.
//!
//! A derivation is replayed on the targets of its trees, which gives one derived target tree. That
//! is a term, and its normal form is the [`Meaning`].
//!
//! ```
//! use conjoin::{Grammar, Options, Parser, meaning::Interpreter};
//! use std::sync::Arc;
//!
//! let grammar = Arc::new(Grammar::load("home")?);
//! let interpreter = Interpreter::new(grammar.clone()).expect("home has meanings");
//! let mut stream = Parser::new(grammar, &Options::default())?.stream();
//! stream.replace(&["lights", "off"])?;
//! let result = stream.end(1);
//! let actions = interpreter.meaning(&result.derivations[0], &result.tokens)?.to_json();
//! assert_eq!(actions[0]["intent"], "HassTurnOff");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod derive;
mod flat;
mod heard;
mod limits;
mod outline;
mod reduce;
mod settle;
mod typed;
mod value;
mod words;

use std::sync::Arc;

use indexmap::IndexSet;

use self::derive::{Choices, Deriver};
use self::limits::Budget;
pub use self::limits::{Limits, MeaningError};
use self::outline::Outline;
pub use self::settle::{Settled, Settler};
pub use self::value::Meaning;
use self::words::Words;
use crate::derivation::Derivation;
use crate::grammar::Grammar;

/// The names of a small house for the `home` grammar: a JSON list of `define` entries.
pub const DEMO_HOUSE: &str = include_str!("../../grammars/home/house.json");

/// The meanings of one derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Readings {
    /// One for each order of scope, without repeats. The first has the spoken order.
    pub meanings: Vec<Meaning>,
    /// There are more orders than [`Limits::readings`].
    pub truncated: bool,
    /// The orders that were tried.
    pub(crate) orders: usize,
}

/// Gives the meanings of one grammar's derivations. It is cheap to clone and shared between threads.
#[derive(Clone, Debug)]
pub struct Interpreter {
    words: Arc<Words>,
    limits: Limits,
    has_details: bool,
}

impl Interpreter {
    /// The interpreter of a grammar, if it has a target side.
    pub fn new(grammar: Arc<Grammar>) -> Option<Self> {
        Some(Self {
            words: Arc::new(Words::new(grammar)?),
            limits: Limits::default(),
            has_details: false,
        })
    }

    /// The same interpreter with other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The same interpreter, with or without what the grammar marks as details. Those of `english`
    /// are tense and number. They are left out by default.
    #[must_use]
    pub fn with_details(self, has_details: bool) -> Self {
        Self { has_details, ..self }
    }

    /// The first reading of a derivation of `tokens`. That of a partial derivation has holes.
    pub fn meaning(
        &self,
        derivation: &Derivation,
        tokens: &[String],
    ) -> Result<Meaning, MeaningError> {
        if let Some(meaning) = self.ready_made(derivation) {
            return Ok(meaning);
        }
        self.reading(&self.outline(derivation, tokens)?, &mut Choices::default())
    }

    /// All the readings of a derivation of `tokens`.
    pub fn readings(
        &self,
        derivation: &Derivation,
        tokens: &[String],
    ) -> Result<Readings, MeaningError> {
        self.first_readings(derivation, tokens, self.limits.readings)
    }

    /// The readings in at most this many orders of scope.
    pub(crate) fn first_readings(
        &self,
        derivation: &Derivation,
        tokens: &[String],
        most: usize,
    ) -> Result<Readings, MeaningError> {
        if let Some(meaning) = self.ready_made(derivation) {
            return Ok(Readings { meanings: vec![meaning], truncated: false, orders: 1 });
        }
        let outline = self.outline(derivation, tokens)?;
        let (mut meanings, mut choices) = (IndexSet::new(), Choices::default());
        let (mut truncated, mut orders) = (true, 0);
        while truncated && orders < most.max(1) {
            crate::pace::checkpoint(0);
            meanings.insert(self.reading(&outline, &mut choices)?);
            (truncated, orders) = (choices.advance(), orders + 1);
        }
        Ok(Readings { meanings: meanings.into_iter().collect(), truncated, orders })
    }

    /// The actions that templates have given a derivation, or a hole for them.
    fn ready_made(&self, derivation: &Derivation) -> Option<Meaning> {
        self.words.grammar.templates.as_ref()?;
        let actions = match &derivation.commands {
            Some(commands) => {
                commands.iter().map(|it| value::Value::from_json(&it.action)).collect()
            }
            None => vec![value::Value::Hole("S".to_owned())],
        };
        Some(Meaning { kind: self.words.semantics().kind, value: value::Value::List(actions) })
    }

    /// A tracker for one stream's actions, if the grammar says where they settle.
    pub fn settler(&self) -> Option<Settler> {
        (!self.words.semantics().settle.is_empty()).then(|| Settler::new(self.clone()))
    }

    fn outline<'a>(
        &'a self,
        derivation: &'a Derivation,
        tokens: &'a [String],
    ) -> Result<Outline<'a>, MeaningError> {
        let outline = Outline::new(&self.words, derivation, tokens);
        Ok(Outline {
            has_details: self.has_details,
            ..outline.ok_or(MeaningError::ForeignDerivation)?
        })
    }

    fn reading(
        &self,
        outline: &Outline<'_>,
        choices: &mut Choices,
    ) -> Result<Meaning, MeaningError> {
        if let Some(flat) = &self.words.semantics().flat {
            return Ok(Meaning {
                kind: self.words.semantics().kind,
                value: flat::value(outline, flat),
            });
        }
        let budget = &mut Budget::new(self.limits);
        let derived = Deriver::derive(outline, choices, budget).map_err(|error| *error)?;
        let mut value = reduce::normal_form(outline, &derived, budget).map_err(|error| *error)?;
        if outline.is_unfinished_formula() {
            value = heard::with_lost_words(outline, value);
        }
        Ok(Meaning { kind: self.words.semantics().kind, value })
    }
}
