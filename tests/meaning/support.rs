//! A parser and an interpreter for one grammar.

use std::sync::{Arc, LazyLock};

use conjoin::meaning::{DEMO_HOUSE, Interpreter, Meaning, MeaningError};
use conjoin::{Definition, Final, Grammar, Options, Parser, Stream};
use serde_json::{Value, json};

pub struct Language {
    pub parser: Parser,
    pub interpreter: Interpreter,
}

pub static ENGLISH: LazyLock<Language> = LazyLock::new(|| Language::built_in("english"));
pub static HOME: LazyLock<Language> = LazyLock::new(|| Language::built_in("home"));
pub static LOGIC: LazyLock<Language> = LazyLock::new(|| Language::new(include_str!("logic.ctag")));

impl Language {
    pub fn new(text: &str) -> Self {
        Self::of(Grammar::from_native(text).unwrap_or_else(|error| panic!("{error}")))
    }

    pub fn built_in(name: &str) -> Self {
        Self::of(Grammar::load(name).unwrap_or_else(|error| panic!("{error}")))
    }

    fn of(grammar: Grammar) -> Self {
        assert_eq!(grammar.warnings(), []);
        let grammar = Arc::new(grammar);
        let parser = Parser::new(grammar.clone(), &Options::default()).unwrap();
        Self { parser, interpreter: Interpreter::new(grammar).unwrap() }
    }

    pub fn parse(&self, stream: &mut Stream, text: &str, best: usize) -> Final {
        stream.replace(&self.parser.tokenize(text)).unwrap();
        stream.end(best)
    }

    /// The meaning of the best derivation, if there is one.
    pub fn best(&self, stream: &mut Stream, text: &str) -> Option<Result<Meaning, MeaningError>> {
        let result = self.parse(stream, text, 1);
        Some(self.interpreter.meaning(result.derivations.first()?, &result.tokens))
    }

    /// All readings of all derivations, sorted and without repeats.
    pub fn readings(&self, text: &str) -> Vec<String> {
        let result = self.parse(&mut self.parser.stream(), text, 100);
        let mut all: Vec<String> = (result.derivations.iter())
            .flat_map(|it| self.interpreter.readings(it, &result.tokens).unwrap().meanings)
            .map(|meaning| meaning.to_string())
            .collect();
        all.sort();
        all.dedup();
        all
    }

    /// The meaning of the best derivation of the stream's tokens so far, unless it is refused.
    pub fn so_far(&self, stream: &mut Stream) -> Option<Meaning> {
        let partial = stream.partial(1);
        let meaning = self.interpreter.meaning(partial.derivations.first()?, stream.tokens());
        match meaning {
            Err(MeaningError::Refused(_)) => None,
            other => Some(other.unwrap_or_else(|error| panic!("{:?}: {error}", stream.tokens()))),
        }
    }
}

/// From the entries of a `define` request.
pub fn definitions(entries: &Value) -> Vec<Definition> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let definition = |entry: &Value| {
        let features = entry["features"].as_object().into_iter().flatten();
        features.fold(
            Definition::new(text(&entry["class"]), text(&entry["text"])),
            |it, (name, value)| it.with_feature(name.clone(), text(value)),
        )
    };
    entries.as_array().unwrap().iter().map(definition).collect()
}

pub fn demo_house() -> Stream {
    let mut stream = HOME.parser.stream();
    stream.define(&definitions(&serde_json::from_str(DEMO_HOUSE).unwrap()), true).unwrap();
    stream
}

/// The actions of a command; none if it has no derivation or is refused.
pub fn whole_actions(stream: &mut Stream, text: &str) -> Vec<Value> {
    match HOME.best(stream, text) {
        None | Some(Err(MeaningError::Refused(_))) => Vec::new(),
        Some(Err(error)) => panic!("{text}: {error}"),
        Some(Ok(meaning)) => meaning.to_json().as_array().unwrap().clone(),
    }
}

/// Their intents and slots.
pub fn actions(stream: &mut Stream, text: &str) -> Vec<Value> {
    let bare = |it: &Value| json!({"intent": it["intent"], "slots": it["slots"]});
    whole_actions(stream, text).iter().map(bare).collect()
}
