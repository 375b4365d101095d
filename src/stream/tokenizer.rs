//! Splits text into tokens. A run of characters that the grammar knows is never split.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::tables::Tables;

/// A longer run is split at its ends only, so that the time stays linear.
const LONGEST_WORD: usize = 256;

/// The spelling under which a token is looked up: composed, and with straight quotes.
pub(crate) fn normalised(text: &str) -> Cow<'_, str> {
    let straight = |character| match character {
        '\u{2018}' | '\u{2019}' | '\u{2bc}' => '\'',
        '\u{201c}' | '\u{201d}' | '\u{201e}' => '"',
        other => other,
    };
    if text.is_ascii()
        || (is_nfc(text) && text.chars().all(|character| straight(character) == character))
    {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.nfc().map(straight).collect())
}

pub(super) fn tokenize(tables: &Tables, text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    let is_space =
        |character: char| character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}');
    for run in text.split(is_space).filter(|run| !run.is_empty()) {
        crate::pace::checkpoint(0);
        if run.len() > LONGEST_WORD {
            tokens.push(run.to_owned());
        } else {
            split(tables, run, &mut tokens);
        }
    }
    tokens
}

fn split(tables: &Tables, run: &str, tokens: &mut Vec<String>) {
    // A class that takes anything keeps a run whole, unless the grammar knows a part of it.
    let is_caught = |&at: &usize| {
        let is_own = |part| knows(tables, part) || tables.ignores(&normalised(part));
        tables.catches(run) && !is_own(&run[..at]) && !is_own(&run[at..])
    };
    match cut(tables, run).filter(|at| !knows(tables, run) && !is_caught(at)) {
        Some(at) => {
            [&run[..at], &run[at..]].into_iter().for_each(|half| split(tables, half, tokens))
        }
        None => tokens.push(run.to_owned()),
    }
}

fn knows(tables: &Tables, text: &str) -> bool {
    tables.knows(&normalised(text))
}

fn is_mark(character: char) -> bool {
    !character.is_alphanumeric()
        && (character.is_ascii() || !is_combining_mark(character))
        && !matches!(character, '\u{200c}' | '\u{200d}' | '_')
}

/// Where to cut a run, if anywhere, should the grammar not know it.
fn cut(tables: &Tables, run: &str) -> Option<usize> {
    if run.bytes().all(|byte| byte.is_ascii_alphanumeric()) && !tables.words.has_bare_clitics {
        return None;
    }
    let characters: Vec<(usize, char)> = run.char_indices().collect();
    let (&(_, first), &(last_at, last)) =
        characters.first().zip(characters.last()).filter(|_| characters.len() > 1)?;
    if is_mark(first) && characters.iter().all(|entry| entry.1 == first) {
        let mark = tables.grammar.symbols.get(&normalised(&run[last_at..]));
        return mark.filter(|mark| tables.grammar.ignored.contains(mark)).map(|_| last_at);
    }
    let is_clitic = |ending: &str| {
        let ending = normalised(ending).to_lowercase();
        tables.grammar.clitics.iter().any(|&clitic| tables.text(clitic) == ending)
    };
    if is_clitic(run) {
        return None;
    }
    // The longest known beginning keeps its own marks, as in "Mr.," and "-5%".
    let marks = characters.iter().rev().take_while(|entry| is_mark(entry.1)).map(|entry| entry.0);
    if let Some(at) = marks.filter(|&at| at > 0).find(|&at| knows(tables, &run[..at])) {
        return Some(at);
    }
    if is_mark(first) {
        return characters
            .iter()
            .find(|entry| entry.1 != first || !matches!(first, '.' | '-'))
            .map(|entry| entry.0.max(first.len_utf8()));
    }
    if is_mark(last) && !is_abbreviation(run) {
        let repeats = characters
            .iter()
            .rev()
            .take_while(|entry| entry.1 == last && matches!(last, '.' | '-'));
        return Some(repeats.last().map_or(last_at, |entry| entry.0));
    }
    let mut starts = characters[1..].iter().map(|entry| entry.0);
    starts.find(|&at| is_clitic(&run[at..])).or_else(|| inner_cut(tables, run, &characters))
}

/// A mark between words parts them, unless it belongs inside a number or a word.
fn inner_cut(tables: &Tables, run: &str, characters: &[(usize, char)]) -> Option<usize> {
    characters.windows(3).find_map(|window| {
        let [(_, before), (at, mark), (after_at, after)] = *window else { return None };
        let is_in_number = before.is_numeric() && after.is_numeric();
        let parts = match mark {
            ',' | ':' | '/' => !(is_in_number || run.contains("://")),
            ';' | '\u{2014}' | '\u{2013}' | '\u{2026}' | '(' | ')' | '!' | '°' | '%' => true,
            '-' if after == '-' => true,
            '-' => !tables.guesses(run) && knows(tables, &run[..at]) && !run[after_at..].is_empty(),
            _ => false,
        };
        parts.then_some(at)
    })
}

/// Single letters with a full stop after each, as in "U.S.".
fn is_abbreviation(run: &str) -> bool {
    let letters = run.strip_suffix('.').unwrap_or("").split('.');
    run.matches('.').count() > 1
        && letters
            .into_iter()
            .all(|letter| letter.chars().count() == 1 && letter.chars().all(char::is_alphabetic))
}
