//! What the templates show of their words: which are verbs, and which merely lead to a name.
//!
//! No language's words are known here. A word's kind follows from where the templates put it, and
//! from how many intents use it.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::trie::Trie;
use super::{Expression, ExpressionId, Templates};
use crate::ids::deeper;

/// A function word is used by at least one intent in this many.
const COMMON: usize = 6;

/// For each way in which a chunk is used, the number of intents that use it so.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    any: usize,
    first: usize,
    later: usize,
    last: usize,
    optional: usize,
    /// In a template that is not for the speaker's area.
    elsewhere: usize,
    queries: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Word {
    /// It starts commands and seldom stands later, as an imperative does.
    pub opens: bool,
    /// Many intents use it and some leave it out, as with an article or a preposition.
    pub is_function: bool,
    /// It can end a command, as a particle can.
    pub closes: bool,
    /// Only commands for the speaker's area have it.
    pub means_here: bool,
    /// Questions have it too.
    pub asks: bool,
}

#[derive(Debug)]
pub(super) struct Vocabulary {
    words: Trie<Word>,
    /// The domains that each intent's templates name.
    domains: HashMap<String, BTreeSet<String>>,
    /// Most commands start with their verb.
    pub is_verb_first: bool,
}

/// Where an expression stands in a template.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    is_first: bool,
    is_last: bool,
    is_optional: bool,
    is_here: bool,
}

struct Survey<'a> {
    templates: &'a Templates,
    seen: HashSet<(ExpressionId, Place)>,
    /// For one intent, so each count is 0 or 1.
    counts: HashMap<&'a [char], Counts>,
}

impl<'a> Survey<'a> {
    fn visit(&mut self, id: ExpressionId, place: Place) {
        let expressions = &self.templates.expressions;
        if !self.seen.insert((id, place)) {
            return;
        }
        match &expressions[id] {
            Expression::Text(chunk) => {
                for word in chunk.folded.split(|&it| it == ' ').filter(|word| !word.is_empty()) {
                    let counts = self.counts.entry(word).or_default();
                    counts.any = 1;
                    counts.first |= usize::from(place.is_first);
                    counts.later |= usize::from(!place.is_first);
                    counts.last |= usize::from(place.is_last);
                    counts.optional |= usize::from(place.is_optional);
                    counts.elsewhere |= usize::from(!place.is_here);
                }
            }
            Expression::Sequence(items) => {
                let is_needed = |&item: &ExpressionId| !expressions.facts(item).is_optional;
                let first = items.iter().position(is_needed).unwrap_or(items.len());
                let last = items.iter().rposition(is_needed).unwrap_or(0);
                for (at, &item) in items.iter().enumerate() {
                    let (is_first, is_last) =
                        (place.is_first && at <= first, place.is_last && at >= last);
                    deeper(|| self.visit(item, Place { is_first, is_last, ..place }));
                }
            }
            Expression::Choice(items) => {
                let is_optional = place.is_optional || expressions.facts(id).is_optional;
                items
                    .iter()
                    .for_each(|&item| deeper(|| self.visit(item, Place { is_optional, ..place })));
            }
            Expression::Slot(slot) => {
                if let super::Members::Values(values) = &self.templates.lists[slot.list].members {
                    values.iter().for_each(|it| deeper(|| self.visit(it.expression, place)));
                }
            }
        }
    }
}

impl Vocabulary {
    pub fn new(templates: &Templates) -> Self {
        let mut totals: HashMap<&[char], Counts> = HashMap::new();
        let mut intents = 0;
        let intent_of = |template: &super::Template| &templates.blocks[template.block].intent;
        for own in templates.templates.chunk_by(|a, b| intent_of(a) == intent_of(b)) {
            let mut survey = Survey { templates, seen: HashSet::new(), counts: HashMap::new() };
            for template in own {
                let is_here = templates.blocks[template.block].means_here();
                survey.visit(
                    template.expression,
                    Place { is_first: true, is_last: true, is_optional: false, is_here },
                );
            }
            intents += 1;
            let is_query = super::is_query(intent_of(&own[0]));
            for (word, own) in survey.counts {
                let total = totals.entry(word).or_default();
                total.any += own.any;
                total.first += own.first;
                total.later += own.later;
                total.last += own.last;
                total.optional += own.optional;
                total.elsewhere += own.elsewhere;
                total.queries += usize::from(is_query);
            }
        }
        let mut words = Trie::default();
        for (text, counts) in totals {
            let opens = counts.first > 2 * counts.later;
            let is_common = counts.any >= (intents / COMMON).max(2);
            words.entry(text.iter().copied()).push(Word {
                opens,
                is_function: is_common && counts.optional > 0 && !opens,
                closes: counts.last > 0,
                asks: counts.queries > 0,
                means_here: counts.elsewhere == 0 && counts.optional > 0 && !opens,
            });
        }
        let mut own = Self { words, domains: domains(templates), is_verb_first: false };
        let verb_first =
            templates.templates.iter().filter(|it| own.may_open(templates, it.expression)).count();
        own.is_verb_first = 2 * verb_first > templates.templates.len();
        own
    }

    /// Whether an expression's first alternative starts with a verb.
    fn may_open(&self, templates: &Templates, mut id: ExpressionId) -> bool {
        loop {
            id = match &templates.expressions[id] {
                Expression::Text(chunk) => return self.word(&chunk.folded).opens,
                Expression::Sequence(items) | Expression::Choice(items) if !items.is_empty() => {
                    items[0]
                }
                _ => return false,
            };
        }
    }

    /// The length of the longest chunk that starts the text.
    pub fn longest(&self, text: &[char]) -> Option<usize> {
        self.words.prefixes(text).last().map(|found| found.0)
    }

    /// What is known of a word. One that has an ending is a verb if its stem is.
    pub fn word(&self, text: &[char]) -> Word {
        match self.words.prefixes(text).last() {
            Some((len, words)) if len == text.len() => words[0],
            Some((len, words)) if 2 * len > text.len() => {
                Word { opens: words[0].opens, asks: words[0].asks, ..Word::default() }
            }
            _ => Word::default(),
        }
    }

    pub fn has_domain(&self, intent: &str, domain: &str) -> bool {
        self.domains.get(intent).is_some_and(|domains| domains.contains(domain))
    }
}

fn domains(templates: &Templates) -> HashMap<String, BTreeSet<String>> {
    let mut domains: HashMap<String, BTreeSet<String>> = HashMap::new();
    for block in &templates.blocks {
        let required =
            block.requires.iter().filter(|it| it.key == "domain").flat_map(|it| it.texts());
        let names = required.chain(block.slots.get("domain").and_then(|it| it.as_str()));
        domains.entry(block.intent.clone()).or_default().extend(names.map(str::to_owned));
    }
    domains
}
