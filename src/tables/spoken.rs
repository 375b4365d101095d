//! Names as they are spoken: without punctuation or accents, and with numbers as digits or words.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::grammar::Saying;

/// The most ways to say one name that are kept.
const MOST_FORMS: usize = 64;

/// A word, a number, or one symbol, in lower case and without accents.
type Piece = String;

fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::new();
    for letter in text.nfkd().flat_map(char::to_lowercase) {
        match letter {
            // Only European accents: in other scripts a combining mark makes another word.
            '\u{300}'..='\u{36f}' | '\u{fe00}'..='\u{fe0f}' | '\u{2bc}' => {}
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            'ı' => folded.push('i'),
            '−' => folded.push('-'),
            other => folded.push(other),
        }
    }
    folded
}

fn is_letter(character: char) -> bool {
    let is_mark =
        !character.is_ascii() && unicode_normalization::char::is_combining_mark(character);
    character.is_alphabetic() || is_mark
}

fn is_symbol(piece: &str) -> bool {
    !piece.contains(|it: char| is_letter(it) || it.is_numeric())
}

/// Cuts at spaces and symbols, between letters and digits, and where a capital follows a small letter.
fn pieces(text: &str) -> Vec<Piece> {
    let mut spaced = String::with_capacity(text.len() + 4);
    for character in text.chars() {
        spaced.extend(
            (character.is_uppercase() && spaced.ends_with(char::is_lowercase)).then_some(' '),
        );
        spaced.push(character);
    }
    let (mut pieces, mut last) = (Vec::<Piece>::new(), [' '; 2]);
    for character in folded(&spaced).chars() {
        // A minus sign is part of its number, unlike the hyphen in `spot-2`.
        let goes_on = match character.is_numeric() {
            true => last[1].is_numeric() || last == [' ', '-'],
            false => is_letter(character) && is_letter(last[1]),
        };
        match pieces.last_mut() {
            Some(piece) if goes_on => piece.push(character),
            _ => pieces.extend((!character.is_whitespace()).then(|| character.to_string())),
        }
        last = [last[1], character];
    }
    pieces
}

/// Adds a piece to a key. Only numbers are kept apart, so that `1.5` is not `15`.
pub(crate) fn extend_key(key: &mut String, piece: &str) {
    if key.ends_with(char::is_numeric) && piece.starts_with(char::is_numeric) {
        key.push(' ');
    }
    key.push_str(piece);
}

/// What all spellings of the same spoken words have in common.
pub(crate) fn spoken_key(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return text.to_owned();
    }
    let mut key = String::new();
    spoken_words(text).iter().for_each(|piece| extend_key(&mut key, piece));
    key
}

/// The words and numbers of a text.
pub(crate) fn spoken_words(text: &str) -> Vec<Piece> {
    let mut words = pieces(text);
    words.retain(|piece| !is_symbol(piece));
    words
}

/// A grammar's `say` statements, indexed in both directions.
#[derive(Default)]
pub(crate) struct Sayings {
    /// By what is written: `2`, `2nd`, `20+` or `&`.
    spoken: HashMap<String, Vec<Vec<Piece>>>,
    /// By first word, the phrases with what each stands for.
    written: HashMap<Piece, Vec<(Vec<Piece>, String)>>,
}

impl Sayings {
    pub fn new(declared: &[Saying]) -> Self {
        let mut sayings = Self::default();
        for Saying { written, spoken } in declared {
            let written = folded(written);
            for phrase in spoken.iter().map(|it| spoken_words(it)).filter(|it| !it.is_empty()) {
                let by_first = sayings.written.entry(phrase[0].clone()).or_default();
                by_first.push((phrase.clone(), written.clone()));
                sayings.spoken.entry(written.clone()).or_default().push(phrase);
            }
        }
        sayings
    }

    /// Whether a word begins a way to say a number.
    pub fn is_number(&self, word: &str) -> bool {
        let mut phrases = self.written.get(word).into_iter().flatten();
        phrases.any(|(phrase, written)| phrase.len() == 1 && !is_symbol(written))
    }

    /// The longest phrase that `pieces` start with: its length, and how it is written.
    fn read(&self, pieces: &[Piece]) -> Option<(usize, String)> {
        let phrases = self.written.get(pieces.first()?)?;
        let whole = |(phrase, written): &(Vec<Piece>, String)| {
            let Some(round) = written.strip_suffix('+').and_then(|it| it.parse().ok()) else {
                return Some((phrase.len(), written.clone()));
            };
            // A round number is followed by a smaller one, which bounds this recursion.
            let smaller = &pieces[phrase.len()..pieces.len().min(phrase.len() + 8)];
            let (length, rest) = self.read(smaller)?;
            let (rest, ending) = split_number(&rest).filter(|it| completes(round, it.0))?;
            Some((phrase.len() + length, format!("{}{ending}", round + rest)))
        };
        phrases
            .iter()
            .filter(|it| pieces.starts_with(&it.0))
            .filter_map(whole)
            .max_by_key(|it| it.0)
    }

    /// The ways to say a symbol, a number, or a number with the ending of an ordinal.
    fn say(&self, written: &str) -> Vec<Vec<Piece>> {
        if let Some(listed) = self.spoken.get(written) {
            return listed.clone();
        }
        let Some((number, ending)) = split_number(written) else { return Vec::new() };
        let scales = std::iter::successors(Some(10_u64), |scale| scale.checked_mul(10));
        let mut rounds = scales.map(|scale| number - number % scale).take_while(|&it| it > 0);
        let composed = rounds.find_map(|round| {
            let heads = self.spoken.get(&format!("{round}+")).filter(|_| round < number)?;
            Some(product(heads, &self.say(&format!("{}{ending}", number - round))))
        });
        composed.unwrap_or_default()
    }

    /// The ways to say a number, with its digits first.
    fn number(&self, written: &str) -> Vec<Vec<Piece>> {
        let mut forms = vec![pieces(written)];
        if let Some((number, ending)) = split_number(written) {
            let plain = format!("{number}{ending}");
            forms.push(pieces(&plain));
            forms.extend(self.say(&plain));
            // `101` is also "one oh one".
            if ending.is_empty() && (written.len() == 3 || (written.len() == 2 && plain != written))
            {
                let digits = written.chars().map(|digit| self.say(&digit.to_string()));
                forms.extend(digits.fold(vec![Vec::new()], |all, next| product(&all, &next)));
            }
        }
        forms
    }
}

fn split_number(written: &str) -> Option<(u64, &str)> {
    let ending = written.trim_start_matches(|it: char| it.is_ascii_digit());
    Some((written[..written.len() - ending.len()].parse().ok()?, ending))
}

/// Whether `rest` fits in the zeros that `round` ends with.
fn completes(round: u64, rest: u64) -> bool {
    let scale = rest.checked_ilog10().and_then(|digits| 10_u64.checked_pow(digits + 1));
    round > 0 && scale.is_some_and(|scale| round.is_multiple_of(scale) && round < u64::MAX - scale)
}

fn product(starts: &[Vec<Piece>], ends: &[Vec<Piece>]) -> Vec<Vec<Piece>> {
    let pairs =
        starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()));
    pairs.take(MOST_FORMS).collect()
}

/// The ways to say a name, each as its words. The first is the name's own words.
pub(crate) fn spoken_forms(name: &str, sayings: &Sayings) -> Vec<Vec<Piece>> {
    let mut pieces = pieces(name);
    pieces.retain(|piece| !is_symbol(piece) || sayings.spoken.contains_key(piece));
    let is_plain =
        |piece: &Piece| piece.starts_with(is_letter) && !sayings.written.contains_key(piece);
    if pieces.iter().all(is_plain) {
        return Vec::from_iter((!pieces.is_empty()).then_some(pieces));
    }
    let (mut forms, mut at) = (vec![Vec::new()], 0);
    while let Some(piece) = pieces.get(at) {
        if is_plain(piece) {
            forms.iter_mut().for_each(|form| form.push(piece.clone()));
            at += 1;
            continue;
        }
        let ordinal = || pieces.get(at + 1).map(|ending| format!("{piece}{ending}"));
        let (length, written) = match piece.starts_with(|it: char| it.is_ascii_digit()) {
            true => (ordinal().filter(|it| !sayings.say(it).is_empty()))
                .map_or_else(|| (1, piece.clone()), |it| (2, it)),
            false => sayings.read(&pieces[at..]).unwrap_or_else(|| (1, piece.clone())),
        };
        let own = pieces[at..at + length].iter().filter(|it| !is_symbol(it));
        let mut ways = vec![own.cloned().collect()];
        if !is_symbol(&written) {
            ways.extend(
                written
                    .starts_with(char::is_numeric)
                    .then(|| sayings.number(&written))
                    .into_iter()
                    .flatten(),
            );
        } else if is_symbol(piece) || (at > 0 && at + length < pieces.len()) {
            // A symbol that is heard as a token adds nothing to a key.
            ways.extend(sayings.say(&written).into_iter().chain([Vec::new()]));
        }
        ways.dedup();
        forms = product(&forms, &ways);
        at += length;
    }
    forms.retain(|form| !form.is_empty());
    forms
}
