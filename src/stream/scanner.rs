//! From a token's text to what the chart scans: its word, and the forms of several tokens that reach it.

use std::borrow::Cow;
use std::sync::Arc;

use super::tokenizer::normalised;
use super::{Parser, StreamError};
use crate::chart::{Cache, Stretch, Token};
use crate::derivation::Context;
use crate::tables::{Defined, Definition, Lookup, Tables};

/// A token as it was read.
pub(super) struct Step {
    pub token: Token,
    tag: Option<String>,
    /// The forms of several tokens that may go on: where each starts, and its text so far.
    prefixes: Vec<(u32, String)>,
}

#[derive(Default)]
pub(super) struct Scanner {
    pub defined: Arc<Defined>,
    steps: Vec<Step>,
}

impl Scanner {
    /// Reads a token as the one at `index`.
    pub fn read(
        &self,
        tables: &Tables,
        cache: &mut Cache,
        index: usize,
        text: &str,
        tag: Option<&str>,
    ) -> Step {
        let text = normalised(text);
        let is_lower = text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
        let lower = if is_lower { Cow::Borrowed(&*text) } else { text.to_lowercase().into() };
        let word = cache.word(&text, tag, || tables.lookup(&text, &self.defined));
        let (mut stretches, mut prefixes) = (Vec::new(), Vec::new());
        let mut stretch = |start, finished, lookup: Lookup| {
            if !lookup.uses.is_empty() {
                stretches.push(Stretch {
                    start,
                    word: cache.passing_word(&lookup, None),
                    finished,
                });
            }
        };
        let longer = self
            .prefixes(index)
            .iter()
            .map(|(start, prefix)| (*start, format!("{prefix} {lower}").into()));
        for (start, key) in longer.chain([(index as u32, Cow::Borrowed(&*lower))]) {
            if start < index as u32 {
                let mut lookup = Lookup::default();
                tables
                    .words
                    .folded(&key)
                    .iter()
                    .for_each(|&form| tables.read_form(form, &mut lookup));
                self.defined.read(tables, &key, &mut lookup);
                stretch(start, true, lookup);
            }
            let forms = tables.words.phrases(&key);
            if !forms.is_empty() || self.defined.continues(&key) {
                let mut lookup = Lookup::default();
                forms.iter().for_each(|&form| tables.read_form(form, &mut lookup));
                self.defined.read_unfinished(tables, &key, &mut lookup);
                stretch(start, false, lookup);
                prefixes.push((start, key.into_owned()));
            }
        }
        Step { token: Token { word, stretches }, tag: tag.map(str::to_owned), prefixes }
    }

    /// What gives the derivations of these tokens their names.
    pub fn context<'a>(&'a self, parser: &'a Parser, tokens: &'a [String]) -> Context<'a> {
        Context { tables: parser.tables(), defined: &self.defined, tokens }
    }

    pub fn keep(&mut self, step: Step) -> Token {
        let token = step.token.clone();
        self.steps.push(step);
        token
    }

    pub fn truncate(&mut self, len: usize) {
        self.steps.truncate(len);
    }

    pub fn tag(&self, index: usize) -> Option<&str> {
        self.steps.get(index)?.tag.as_deref()
    }

    pub fn tags(&self) -> Vec<Option<String>> {
        self.steps.iter().map(|step| step.tag.clone()).collect()
    }

    /// How many tokens come before the first that has a tag.
    pub fn untagged(&self) -> usize {
        self.steps.iter().take_while(|step| step.tag.is_none()).count()
    }

    /// Whether the first `len` tokens may all be passed over.
    pub fn is_blank(&self, len: usize) -> bool {
        self.steps[..len].iter().all(|step| step.token.word.ignorable)
    }

    /// Whether the grammar has any use for the token at `index`.
    pub fn is_known(&self, index: usize) -> bool {
        self.steps
            .get(index)
            .is_some_and(|step| step.token.word.usable || !step.token.stretches.is_empty())
    }

    /// The forms of several tokens that the token at `index` may continue.
    pub fn prefixes(&self, index: usize) -> &[(u32, String)] {
        index
            .checked_sub(1)
            .and_then(|last| self.steps.get(last))
            .map_or(&[], |step| &step.prefixes)
    }

    /// Adds all of the definitions, or none.
    pub fn define(
        &mut self,
        parser: &Parser,
        definitions: &[Definition],
        replace: bool,
    ) -> Result<(), StreamError> {
        let (tables, limits) = (parser.tables(), &parser.options().limits);
        let count: usize = definitions.iter().map(|it| 1 + it.aliases.len()).sum();
        if count + if replace { 0 } else { self.defined.len() } > limits.definitions {
            return Err(StreamError::TooManyDefinitions(limits.definitions));
        }
        let check = |(index, definition): (usize, &Definition)| {
            crate::pace::checkpoint(0);
            let mut names = tables.grammar.lexicon.classes.iter().map(|class| class.name);
            let class = names.find(|&name| tables.text(name) == definition.class);
            let class = class.ok_or_else(|| StreamError::UnknownClass {
                index,
                class: definition.class.clone(),
                known: tables.class_names(),
            })?;
            let features = definition.features.iter();
            let bytes: usize = features.map(|(path, value)| path.len() + value.len() + 2).sum();
            let key = |text: &String| {
                let key = (bytes + text.len() <= limits.token_bytes)
                    .then(|| normalised(&parser.tokenize(text).join(" ")).to_lowercase());
                key.filter(|key| !key.is_empty())
                    .ok_or(StreamError::BadDefinition { index, bytes: limits.token_bytes })
            };
            let keys = std::iter::once(&definition.text).chain(&definition.aliases).map(key);
            Ok::<_, StreamError>((class, keys.collect::<Result<Vec<_>, _>>()?))
        };
        let keys = definitions.iter().enumerate().map(check).collect::<Result<Vec<_>, _>>()?;
        if replace {
            self.defined = Arc::default();
        }
        let defined = Arc::make_mut(&mut self.defined);
        for ((class, key), definition) in keys.into_iter().zip(definitions) {
            crate::pace::checkpoint(0);
            defined.add(tables, class, &key, definition);
        }
        Ok(())
    }
}
