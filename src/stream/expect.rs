//! What may come next. Each word is tried as a real token, so the list is exactly what is accepted.

use std::collections::BTreeSet;

use super::charts::Sample;
use super::{Expected, Status, Stream};
use crate::chart::{Token, Wanted};
use crate::score::model::prediction::Prediction;
use crate::stream::Parser;
use crate::tables::{Lookup, Tables};

/// A failure lists all that could have come if the grammar has no more forms than this.
const SMALL_LEXICON: usize = 100;
/// In a larger one, the words tried and the steps taken for each suggestion.
const TRIES_PER_SUGGESTION: usize = 3;
const WORK_PER_SUGGESTION: usize = 1500;

impl Stream {
    /// What may come next, with at most `limit` words.
    pub fn expected(&mut self, limit: usize) -> Expected {
        self.expected_starting("", limit)
    }

    /// What may come next, with at most `limit` words, all of which start with `prefix` in any case.
    pub fn expected_starting(&mut self, prefix: &str, limit: usize) -> Expected {
        if let Some(expected) = self.template_expected(self.tokens.len(), prefix, limit) {
            return expected;
        }
        match self.status() {
            Status::Dead => Expected::default(),
            _ => self.expected_after(self.tokens.len(), &prefix.to_lowercase(), limit),
        }
    }

    /// A sample of what may follow the first `len` tokens, for a failure to show.
    pub(super) fn suggestions(&mut self, len: usize) -> Expected {
        let parser = self.parser.clone();
        let (tables, wanted) = (parser.tables(), parser.options().limits.suggestions);
        if wanted > 0 && tables.forms().nth(SMALL_LEXICON).is_none() {
            return self.expected_after(len, "", wanted.max(SMALL_LEXICON));
        }
        let end = self.charts.is_sentence(len);
        if wanted == 0 {
            return Expected { end, truncated: true, ..Expected::default() };
        }
        let (mut tried, work) = (BTreeSet::new(), wanted.saturating_mul(WORK_PER_SUGGESTION));
        let (mut sample, goals) = self.charts.sample(len, work);
        let mut words = self.continuations(len);
        words.truncate(wanted);
        words.retain(|word| self.allows(len, word, Some(&mut sample)));
        let next = self.prediction(&parser, len);
        let likely = next.iter().flat_map(Prediction::likeliest);
        for token in likely.filter_map(|word| as_listed(tables, word)).take(2 * wanted) {
            if words.len() >= wanted || sample.work == 0 {
                break;
            }
            if tried.insert(token) && self.allows(len, token, Some(&mut sample)) {
                words.push(token.to_owned());
            }
        }
        for goal in goals {
            // A failure that can name no word is of little use, so the first is worth more work.
            if words.is_empty() {
                sample.renew(work);
            }
            if words.len() >= wanted
                || tried.len() / TRIES_PER_SUGGESTION >= wanted
                || sample.work == 0
            {
                break;
            }
            let examples = match &goal {
                Wanted::Word(word) => std::slice::from_ref(word),
                Wanted::Head(corner) => parser.examples().at(*corner),
            };
            let mut tokens =
                examples.iter().filter_map(|&form| tables.text(form).split(' ').next());
            words.extend(
                tokens
                    .find(|&token| {
                        tried.insert(token) && self.allows(len, token, Some(&mut sample))
                    })
                    .map(str::to_owned),
            );
        }
        // No goal waits for a conjunction, yet a list with no commas can go on with nothing else.
        if let Some((_, conjunction)) = tables.joins.iter().next().filter(|_| words.is_empty()) {
            let link = tables.text(conjunction.spellings[0].first);
            sample.renew(work);
            words.extend(self.allows(len, link, Some(&mut sample)).then(|| link.to_owned()));
        }
        if words.len() < wanted / 2 {
            // The classes say most where the words say little.
            sample.renew(work.saturating_mul(2));
        }
        order(&mut words, next.as_ref());
        Expected { words, classes: self.classes(len, Some(&mut sample)), end, truncated: true }
    }

    fn expected_after(&mut self, len: usize, prefix: &str, limit: usize) -> Expected {
        let starts = |word: &str| prefix.is_empty() || word.to_lowercase().starts_with(prefix);
        let (parser, end) = (self.parser.clone(), self.charts.is_sentence(len));
        let mut own = self.continuations(len);
        own.extend(
            self.scanner
                .defined
                .names()
                .filter_map(|name| name.split(' ').next())
                .map(str::to_owned)
                .collect::<BTreeSet<_>>(),
        );
        // These may parse unlike the rest of their group, so each is tried by itself.
        let apart: BTreeSet<&str> = own.iter().map(String::as_str).collect();
        let mut words: Vec<String> = Vec::new();
        for &word in &apart {
            if words.len() <= limit && starts(word) && self.allows(len, word, None) {
                words.push(word.to_owned());
            }
        }
        let vocabulary = parser.vocabulary();
        let mut verdicts = vec![None; vocabulary.groups];
        let next = self.prediction(&parser, len);
        let likely = next.iter().flat_map(Prediction::likeliest).filter(|word| starts(word));
        let likely = likely.filter(|word| word.starts_with(char::is_alphabetic));
        let likely = likely.filter_map(|word| vocabulary.by_lower_case.get(word).copied());
        let mut is_tried = vec![false; vocabulary.tokens.len()];
        for index in likely.chain(0..vocabulary.tokens.len()) {
            let (word, group) = &vocabulary.tokens[index];
            if words.len() > limit {
                break;
            }
            if !std::mem::replace(&mut is_tried[index], true)
                && verdicts[*group] != Some(false)
                && starts(word)
                && (apart.is_empty() || !apart.contains(word.to_lowercase().as_str()))
                && *verdicts[*group].get_or_insert_with(|| self.allows(len, word, None))
            {
                words.push(word.to_string());
            }
        }
        let truncated = words.len() > limit;
        words.truncate(limit);
        order(&mut words, next.as_ref());
        Expected { words, classes: self.classes(len, None), end, truncated }
    }

    /// What the model expects after the first `len` tokens, if there is one.
    fn prediction<'a>(&mut self, parser: &'a Parser, len: usize) -> Option<Prediction<'a>> {
        let model = parser.scorer().model()?;
        self.move_beam(len);
        Some(self.beam.predict(model))
    }

    /// The next tokens of the forms of several tokens that have begun, sorted.
    fn continuations(&self, len: usize) -> Vec<String> {
        let tables = self.parser.tables();
        let mut tokens = BTreeSet::new();
        for (_, prefix) in self.scanner.prefixes(len) {
            let forms =
                tables.words.phrases(prefix).iter().map(|&form| tables.text(form).to_lowercase());
            let defined = self
                .scanner
                .defined
                .names()
                .filter(|name| name.starts_with(prefix))
                .map(str::to_owned);
            for form in forms.chain(defined) {
                let rest = form.strip_prefix(prefix).and_then(|rest| rest.strip_prefix(' '));
                tokens.extend(rest.and_then(|rest| rest.split(' ').next()).map(str::to_owned));
            }
        }
        tokens.into_iter().collect()
    }

    /// The open classes that have a pattern, and whose members may come next.
    fn classes(&mut self, len: usize, mut sample: Option<&mut Sample>) -> Vec<String> {
        let tables = self.parser.tables().clone();
        let mut names = BTreeSet::new();
        for (index, class) in tables.grammar.lexicon.classes.iter().enumerate() {
            let name = tables.text(class.name);
            if class.pattern.is_some()
                && !names.contains(name)
                && sample.as_ref().is_none_or(|sample| sample.work > 0)
            {
                let mut lookup = Lookup::default();
                tables.read_member(index, None, &mut lookup);
                let token = Token {
                    word: self.charts.workspace.cache.passing_word(&lookup, None),
                    stretches: Vec::new(),
                };
                names
                    .extend(self.charts.allows(len, &token, sample.as_deref_mut()).then_some(name));
            }
        }
        names.into_iter().map(str::to_owned).collect()
    }

    fn allows(&mut self, len: usize, word: &str, sample: Option<&mut Sample>) -> bool {
        let step = self.scanner.read(
            self.parser.tables(),
            &mut self.charts.workspace.cache,
            len,
            word,
            None,
        );
        self.charts.allows(len, &step.token, sample)
    }
}

/// Puts the likeliest first or, with no model, sorts. Drops repeats.
fn order(words: &mut Vec<String>, next: Option<&Prediction>) {
    words.sort_unstable();
    words.dedup();
    if let Some(next) = next {
        // The bits of positive numbers sort as the numbers do.
        words.sort_by_cached_key(|word| next.surprisal(word).to_bits());
    }
}

/// A word in lower case as the lexicon spells it, unless it is a mark or the lexicon lacks it.
fn as_listed<'a>(tables: &'a Tables, word: &'a str) -> Option<&'a str> {
    if !word.starts_with(char::is_alphabetic) || !tables.knows(word) {
        return None;
    }
    let has_readings = tables.grammar.readings(word).into_iter().next().is_some();
    let capitalised = tables.words.folded(word).first().filter(|_| !has_readings);
    Some(capitalised.map_or(word, |&form| tables.text(form)))
}
