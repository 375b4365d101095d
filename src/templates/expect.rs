//! Whether an utterance can go on, and with which words.

use std::collections::BTreeSet;

use super::matcher::{Matcher, Wanted};
use super::phrases::Phrases;
use super::reading::Judge;
use super::text::{Line, is_boundary, is_cjk};
use super::{Members, Skipping};

/// A word is spelled out through no more chunks than this.
const MOST_CHUNKS: usize = 6;

impl Judge<'_> {
    /// The line without its skip words, and with them, each ready for its next word.
    fn beginnings(&self, line: &Line) -> Vec<Vec<char>> {
        let variants = self.recogniser.variants(line).into_iter().map(|it| it.0.folded.clone());
        variants.map(|text| if text == [' '] { Vec::new() } else { text }).collect()
    }

    /// What the templates wait for after a text, and whether one of them may end there.
    fn wanted(&self, text: &[char]) -> (Wanted, bool) {
        let recogniser = &self.recogniser;
        let mut matcher =
            Matcher::new(recogniser.templates, recogniser.names, text, &recogniser.budget);
        matcher.wanted = Some(Wanted::default());
        let matches = Skipping::ALL.into_iter().flat_map(|way| matcher.run(way));
        let is_whole = matches
            .filter(|it| it.fills.iter().all(|it| it.filler != super::matcher::Filler::Text))
            .count()
            > 0;
        (matcher.wanted.unwrap_or_default(), is_whole)
    }

    fn begins_template(&self, line: &Line) -> bool {
        self.beginnings(line).iter().any(|text| {
            let (wanted, is_whole) = self.wanted(text);
            is_whole || !wanted.texts.is_empty() || !wanted.lists.is_empty()
        })
    }

    /// Whether more words could make commands of the utterance. After a link that is taken for granted.
    pub fn is_viable(&mut self) -> bool {
        let (templates, line) = (self.recogniser.templates, self.whole_line());
        // Most languages have a template that starts with free text, and so with anything.
        let starts_free = templates
            .templates
            .iter()
            .any(|it| matches!(it.skipping, Skipping::AtEnd | Skipping::Nowhere));
        if starts_free || self.begins_template(&line) {
            return true;
        }
        self.phrases = Phrases::new(&self.recogniser);
        let text = &line.folded;
        let is_unfinished = |at: usize| {
            let rest: String = text[at..].iter().collect();
            templates.skip_words.find(&text[at..]).is_some()
                || templates.links.conjunctions().iter().any(|it| it.starts_with(&rest))
        };
        let unfinished = (0..text.len()).filter(|&at| is_boundary(text, at) && is_unfinished(at));
        let linked = self
            .phrases
            .links
            .iter()
            .map(|link| link.span.start)
            .filter(|&at| self.joins && at > 0);
        let begins = |end: usize| {
            self.begins_template(&self.recogniser.utterance.line(std::slice::from_ref(&(0..end))))
        };
        unfinished.chain(linked).any(begins) || self.recogniser.budget.is_spent()
    }

    /// The words that may come next and start with `prefix`, at most `most` of them, and the lists
    /// that may be filled next.
    pub fn expected(&mut self, prefix: &str, most: usize) -> (BTreeSet<String>, BTreeSet<String>) {
        self.phrases = Phrases::new(&self.recogniser);
        let (templates, utterance) = (self.recogniser.templates, &self.recogniser.utterance);
        let mut lines = vec![self.whole_line()];
        if let Some(link) = self.phrases.links.last().filter(|_| self.joins) {
            // The last conjunct may follow any beginning of an earlier one.
            let own = (link.span.end
                + usize::from(utterance.typed.get(link.span.end) == Some(&' ')))
                ..utterance.len();
            let earlier = &self.phrases.segments[..self.phrases.segments.len() - 1];
            let shared = earlier.iter().flat_map(|segment| {
                let atoms = &self.phrases.atoms[segment.clone()];
                atoms.iter().map(|atom| {
                    atoms[0].span.start
                        ..atom.span.start.saturating_sub(usize::from(
                            atom.span.start > 0 && utterance.typed[atom.span.start - 1] == ' ',
                        ))
                })
            });
            lines.extend(
                shared
                    .chain(std::iter::once(0..0))
                    .map(|shared| utterance.line(&[shared, own.clone()])),
            );
        }
        let (mut words, mut classes) = (BTreeSet::new(), BTreeSet::new());
        let beginnings: BTreeSet<Vec<char>> =
            lines.iter().flat_map(|line| self.beginnings(line)).collect();
        for text in beginnings {
            let (wanted, is_whole) = self.wanted(&text);
            let lists = wanted.lists.iter().map(|&list| &templates.lists[list]);
            classes.extend(lists.map(|list| {
                if matches!(list.members, Members::Range(_)) { "number" } else { &list.name }
                    .to_owned()
            }));
            let links = templates.links.conjunctions().iter().filter(|_| is_whole && self.joins);
            words.extend(
                links
                    .filter_map(|it| templates.tokenize(it).into_iter().next())
                    .filter(|it| it.starts_with(prefix)),
            );
            self.spell(&text, wanted, prefix, most, &mut words);
        }
        (words, classes)
    }

    /// Adds the words that follow a text. A chunk may be part of a word, so each is tried in turn
    /// to see what follows it.
    fn spell(
        &self,
        text: &[char],
        first: Wanted,
        prefix: &str,
        most: usize,
        words: &mut BTreeSet<String>,
    ) {
        let mut waiting: Vec<(String, usize)> =
            first.texts.into_iter().rev().map(|it| (it, 1)).collect();
        let mut seen = BTreeSet::new();
        while let Some((start, chunks)) = waiting.pop().filter(|_| words.len() < most) {
            let (word, mut is_word) = self.first_word(start.trim_start());
            if word.is_empty() || !(word.starts_with(prefix) || prefix.starts_with(word)) {
                continue;
            }
            if !is_word && seen.insert(word.to_owned()) {
                let mut longer: Vec<char> = text.iter().copied().chain(word.chars()).collect();
                let (unspaced, is_whole) = self.wanted(&longer);
                longer.push(' ');
                let (spaced, _) = self.wanted(&longer);
                is_word = is_whole
                    || !spaced.texts.is_empty()
                    || unspaced.texts.iter().any(|it| it.starts_with(' '));
                // hassil lets any word follow a name with no space, which is no spelling to offer.
                let is_ending = |it: &&String| {
                    chunks < MOST_CHUNKS && !it.starts_with(' ') && !spaced.texts.contains(*it)
                };
                waiting.extend(
                    unspaced
                        .texts
                        .iter()
                        .filter(is_ending)
                        .map(|it| (format!("{word}{it}"), chunks + 1)),
                );
            }
            if is_word && word.starts_with(prefix) {
                words.insert(word.to_owned());
            }
        }
    }

    /// The first token of some text, and whether that is certain to end there.
    fn first_word<'a>(&self, text: &'a str) -> (&'a str, bool) {
        match text
            .chars()
            .next()
            .filter(|&it| self.recogniser.templates.ignore_whitespace && is_cjk(it))
        {
            Some(first) => (&text[..first.len_utf8()], true),
            None => text.split_once(' ').map_or((text, false), |halves| (halves.0, true)),
        }
    }
}
