//! Clauses as sentences. A shared verb that no longer agrees is inflected anew: of its forms that
//! differ only as gapping allows, the clause takes the first with which it parses.

use std::collections::BTreeSet;

use super::{Parser, Status, Stream};
use crate::derivation::clauses::{self, Clause, Split};
use crate::derivation::{Derivation, Node};
use crate::grammar::{Equation, Filler, Reading, Term};
use crate::tables::Definition;

/// Readings of a clause among which the verb must keep its tree.
const READINGS: usize = 8;

impl Parser {
    /// Each conjunct of a derivation of `tokens` as a sentence, with what it shares repeated.
    /// A sentence in which nothing distributes is its own only clause.
    ///
    /// `text` is what the tokens were cut from, and gives the spacing. If it is empty, there is a
    /// space between all tokens.
    ///
    /// ```
    /// use conjoin::{Grammar, Options, Parser};
    ///
    /// let parser = Parser::new(Grammar::load("english")?, &Options::default())?;
    /// let (text, mut stream) = ("I like tea and she coffee.", parser.stream());
    /// stream.replace(&parser.tokenize(text))?;
    /// let result = stream.end(1);
    /// let clauses = parser.clauses(&result.derivations[0], &result.tokens, text);
    /// assert_eq!([&clauses[0].text, &clauses[1].text], ["I like tea.", "she likes coffee."]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn clauses(&self, derivation: &Derivation, tokens: &[String], text: &str) -> Vec<Clause> {
        let attached = clauses::attached(text, tokens.iter().map(String::as_str));
        self.spaced_clauses(derivation, tokens, &attached)
    }

    /// `attached` says of each token whether no space came before it.
    pub(crate) fn spaced_clauses(
        &self,
        derivation: &Derivation,
        tokens: &[String],
        attached: &[bool],
    ) -> Vec<Clause> {
        let mut spoken = derivation.nodes.iter().flat_map(|it| it.tokens.iter().chain(&it.fixed));
        if spoken.any(|&token| token >= tokens.len()) {
            return Vec::new();
        }
        if let Some(commands) = &derivation.commands {
            return super::templates::clauses(commands, derivation, tokens);
        }
        let splits =
            clauses::split(self.grammar(), derivation, tokens, self.options().limits.clauses);
        let mut stream = None;
        let spell = |split: Split| {
            let mut words: Vec<String> =
                split.tokens.iter().map(|&at| tokens[at].clone()).collect();
            if !split.agreeing.is_empty() {
                let stream = stream.get_or_insert_with(|| self.stream_with_names(derivation));
                self.agree(stream, derivation, &split, &mut words);
            }
            let Split { tokens, conjuncts, denied, .. } = split;
            Clause {
                text: clauses::spell(&tokens, &words, attached),
                tokens,
                words,
                conjuncts,
                denied,
            }
        };
        splits.into_iter().map(spell).collect()
    }

    /// A stream that knows the defined words of a derivation.
    fn stream_with_names(&self, derivation: &Derivation) -> Stream {
        let definition = |node: &Node| {
            let name = Definition::new(node.class.as_deref()?, node.lemma.as_deref()?);
            (!node.guessed).then(|| Definition { features: node.features.clone(), ..name })
        };
        let mut stream = self.stream();
        // Without its names a clause does not parse, and keeps its words.
        _ = stream.define(&Vec::from_iter(derivation.nodes.iter().filter_map(definition)), false);
        stream
    }

    fn agree(
        &self,
        stream: &mut Stream,
        derivation: &Derivation,
        split: &Split,
        words: &mut [String],
    ) {
        let verb = |token: &usize| {
            let node = derivation.nodes.iter().find(|node| node.tokens.first() == Some(token))?;
            Some((split.tokens.iter().position(|it| it == token)?, node))
        };
        for (at, node) in split.agreeing.iter().filter_map(verb) {
            let readings = self.readings_of(node, &words[at]);
            let mut parses = |words: &[String]| {
                let has_tree = |it: &Derivation| {
                    it.nodes
                        .iter()
                        .any(|own| own.tree_id == node.tree_id && own.tokens.contains(&at))
                };
                stream.replace(words).is_ok()
                    && (stream.status() == Status::Complete || !derivation.open.is_empty())
                    && stream.partial(READINGS).derivations.iter().any(has_tree)
            };
            // A form that says nothing of agreement parses anywhere, so one that agrees is preferred.
            let is_neutral = readings.iter().all(|it| self.equations(it, true).next().is_none());
            let (spoken, is_copy) = (words[at].clone(), split.copied.contains(&split.tokens[at]));
            let mut forms = self.other_forms(&spoken, &readings);
            forms.retain(|&(contradictions, _)| !is_neutral || contradictions == 0);
            if forms.is_empty() || if is_neutral { !is_copy } else { parses(words) } {
                continue;
            }
            let fits = forms.into_iter().any(|(_, form)| {
                words[at] = in_the_case_of(&spoken, &form);
                parses(words)
            });
            if !fits {
                words[at] = spoken;
            }
        }
    }

    /// The equations of a reading on the paths that gapping frees, or those on the others.
    fn equations(&self, reading: &Reading, free: bool) -> impl Iterator<Item = &Equation> {
        let grammar = self.grammar();
        let all = grammar.lexicon.inflections[reading.inflection.0 as usize].iter();
        all.filter(move |it| {
            let mut paths = grammar.coordination.gapping.free.iter();
            paths.any(|path| it.place.path.starts_with(path)) == free
        })
    }

    /// The readings of a node's word.
    fn readings_of(&self, node: &Node, word: &str) -> Vec<Reading> {
        let grammar = self.grammar();
        let word = super::normalised(word);
        let all = [word.to_string(), word.to_lowercase()].map(|it| grammar.readings(&it));
        let frames = grammar.lexicon.frames.iter();
        let frames = frames.filter(|it| node.tree_id.is_some_and(|tree| it.trees.contains(&tree)));
        let fillers: Vec<_> = frames.flat_map(|it| &it.slots).map(|it| &it.filler).collect();
        let fits = |it: &Reading| {
            Some(grammar.symbols.text(it.lemma)) == node.lemma.as_deref()
                && fillers.iter().any(|filler| {
                    matches!(filler, Filler::Lemma(part) | Filler::LemmaOrForm(part) if *part == it.part_of_speech)
                })
        };
        all.into_iter().flatten().filter(fits).collect()
    }

    /// The forms that differ from a reading on those paths, the most alike first. Each comes with the
    /// number of other features on which it contradicts that reading.
    fn other_forms(&self, spoken: &str, readings: &[Reading]) -> Vec<(usize, String)> {
        let grammar = self.grammar();
        let is_clitic =
            |form: &str| grammar.clitics.iter().any(|&it| grammar.symbols.text(it) == form);
        let lacking = |one: &Reading, other: &Reading, free: bool| {
            let has = |a: &Equation| {
                self.equations(other, free).any(|b| (&a.place, &a.term) == (&b.place, &b.term))
            };
            self.equations(one, free).filter(|it| !has(it)).count()
        };
        let mut forms = BTreeSet::new();
        let contradictions = |one: &Reading, other: &Reading| {
            let clash = |a: &Equation, b: &Equation| match (&a.term, &b.term) {
                (Term::Values(x), Term::Values(y)) => {
                    a.place == b.place && !x.iter().any(|value| y.contains(value))
                }
                _ => false,
            };
            self.equations(one, false)
                .filter(|a| self.equations(other, false).any(|b| clash(a, b)))
                .count()
        };
        for (form, other) in readings.first().into_iter().flat_map(|it| grammar.forms_of(it.lemma))
        {
            let alike = readings.iter().filter(|own| {
                own.part_of_speech == other.part_of_speech
                    && lacking(&other, own, true) + lacking(own, &other, true) > 0
                    && !form.eq_ignore_ascii_case(spoken)
            });
            let distance = alike.map(|own| {
                (
                    contradictions(own, &other),
                    lacking(own, &other, false) + lacking(&other, own, false),
                )
            });
            let is_odd = is_clitic(&form) != is_clitic(&super::normalised(spoken));
            forms.extend(distance.min().map(|distance| (is_odd, distance, form)));
        }
        forms.into_iter().map(|(_, (contradictions, _), form)| (contradictions, form)).collect()
    }
}

fn in_the_case_of(spoken: &str, form: &str) -> String {
    let mut letters = form.chars();
    match letters.next() {
        _ if spoken.len() > 1 && !spoken.chars().any(char::is_lowercase) => form.to_uppercase(),
        Some(first) if spoken.starts_with(char::is_uppercase) => {
            first.to_uppercase().chain(letters).collect()
        }
        _ => form.to_owned(),
    }
}
