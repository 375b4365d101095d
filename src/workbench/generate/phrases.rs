//! A phrase list for a speech recogniser's run-time grammar.

use std::collections::{BTreeSet, HashSet};
use std::ops::ControlFlow;

use super::words::with_lexicon;
use super::{Form, Generation, generate};
use crate::Parser;
use crate::workbench::Error;

/// Sentences that are sampled for each phrase that may be kept.
const SAMPLES_PER_PHRASE: usize = 5;

/// Phrases as they are spoken: in lower case, with clitics attached and without punctuation.
///
/// A recogniser such as Vosk learns pairs of words from them. So these are up to `count` sampled
/// sentences that each bring a new pair, and then the lexicon's words that none of them has. Words
/// with digits are left out, since a recogniser spells numbers.
pub fn phrases(parser: &Parser, request: &Generation) -> Result<Vec<String>, Error> {
    let (mut phrases, mut pairs) = (Vec::new(), HashSet::new());
    let count = request.count.saturating_mul(SAMPLES_PER_PHRASE);
    let sampled = Generation { seed: request.seed.or(Some(0)), count, ..request.clone() };
    generate(parser, &sampled, &mut |sentence| {
        let words = spoken(parser, sentence);
        let padded: Vec<&str> =
            std::iter::once("").chain(words.iter().map(String::as_str)).chain([""]).collect();
        let known = pairs.len();
        if !words.is_empty() {
            pairs.extend(padded.windows(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned())));
        }
        phrases.extend((pairs.len() > known).then(|| words.join(" ")));
        if phrases.len() < request.count {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    let trees = crate::workbench::templates::as_trees(parser)?;
    let parser = trees.as_ref().unwrap_or(parser);
    let heard: HashSet<&String> = pairs.iter().map(|pair| &pair.0).collect();
    let missing: BTreeSet<Vec<String>> =
        with_lexicon(parser, request, Form::LeftCorner, |lexicon, _| {
            let forms = lexicon.groups.values().flatten().flat_map(|lexeme| &lexeme.forms);
            forms
                .map(|form| spoken(parser, form))
                .filter(|words| words.iter().any(|word| !heard.contains(word)))
                .collect()
        });
    phrases.extend(missing.iter().map(|words| words.join(" ")));
    Ok(phrases)
}

/// No words at all if one of them has a digit.
fn spoken(parser: &Parser, text: &str) -> Vec<String> {
    let grammar = parser.grammar();
    let mut words: Vec<String> = Vec::new();
    for token in
        text.to_lowercase().split_whitespace().filter(|token| token.contains(char::is_alphanumeric))
    {
        let is_clitic =
            grammar.symbols.get(token).is_some_and(|token| grammar.clitics.contains(&token));
        match words.last_mut() {
            _ if token.contains(char::is_numeric) => return Vec::new(),
            Some(last) if is_clitic => *last += token,
            None if is_clitic => {}
            _ => words.push(token.to_owned()),
        }
    }
    words
}
