//! Free text, as it was typed.

use std::ops::Range;

use super::outline::Outline;
use crate::grammar::Members;

const BRACKETS: [(char, char); 5] = [('(', ')'), ('[', ']'), ('"', '"'), ('“', '”'), ('«', '»')];

impl Outline<'_> {
    /// The tokens of a node's anchor. A word of free text includes the words of it that follow.
    pub fn typed(&self, node: usize) -> String {
        let own = &self.node(node).tokens;
        let (Some(&first), true) = (own.first(), self.is_free_text(node)) else {
            return own.iter().map(|&at| &*self.tokens[at]).collect::<Vec<_>>().join(" ");
        };
        let (mut last, mut waiting) = (first, vec![node]);
        let mut seen = vec![false; self.edges.len()];
        while let Some(node) = waiting.pop() {
            last = self.node(node).tokens.iter().fold(last, |last, &at| last.max(at));
            let children = self.edges[node].iter().map(|edge| edge.child);
            // A conjunction has no tree.
            let goes_on = |&it: &usize| self.is_free_text(it) || self.tree(it).is_none();
            waiting.extend(
                children.filter(goes_on).filter(|&it| !std::mem::replace(&mut seen[it], true)),
            );
        }
        let transcript = self.derivation.context.transcript.as_deref();
        let quoted = transcript.and_then(|text| quote(text, &self.tokens[..=last], first));
        quoted.map_or_else(|| self.joined(first..last + 1), str::to_owned)
    }

    fn is_free_text(&self, node: usize) -> bool {
        let mut classes = self.words.grammar.lexicon.classes.iter();
        self.node(node).class.as_deref().is_some_and(|name| {
            classes.any(|it| {
                matches!(it.members, Members::Anything) && self.words.text(it.name) == name
            })
        })
    }

    /// Tokens with the usual spacing, for when there is no transcript.
    fn joined(&self, tokens: Range<usize>) -> String {
        let mut text = String::new();
        for token in &self.tokens[tokens] {
            let mut clitics = self.words.grammar.clitics.iter().map(|&it| self.words.text(it));
            let leans_left = token.chars().all(|it| ",.;:!?)]%".contains(it))
                || clitics.any(|it| it == token.to_lowercase());
            text.extend(
                (!text.is_empty() && !leans_left && !text.ends_with(['(', '['])).then_some(' '),
            );
            text.push_str(token);
        }
        text
    }
}

/// The part of a text that has the tokens from `first` on, with any bracket that they leave open.
fn quote<'a>(text: &'a str, tokens: &[String], first: usize) -> Option<&'a str> {
    let (mut start, mut end) = (0, 0);
    for (index, token) in tokens.iter().enumerate() {
        let at = end + text[end..].find(token.as_str())?;
        (start, end) = (if index == first { at } else { start }, at + token.len());
    }
    for (open, close) in BRACKETS {
        let count = |mark| text[start..end].matches(mark).count();
        let is_open =
            if open == close { count(open) % 2 == 1 } else { count(open) != count(close) };
        if is_open && text[end..].starts_with(close) {
            end += close.len_utf8();
        } else if is_open && text[..start].ends_with(open) {
            start -= open.len_utf8();
        }
    }
    Some(&text[start..end])
}
