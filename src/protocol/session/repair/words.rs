//! The words that repair knows by sight.

use crate::protocol::event::SkipReason;

const FILLERS: [&str; 20] = [
    "ah", "ahem", "eh", "ehm", "er", "erm", "euh", "hm", "hmm", "hmmm", "mm", "mmm", "oh", "uh",
    "uhh", "uhm", "um", "umm", "äh", "ähm",
];

/// Fillers that are also ordinary words, and are skipped only where they do not parse.
const HEDGES: [&[&str]; 3] = [&["you", "know"], &["like"], &["well"]];

/// What announces a correction. A term stands before any that it starts with.
const EDITING_TERMS: [&[&str]; 17] = [
    &["i", "meant", "to", "say"],
    &["no", "i", "mean"],
    &["no", "i", "meant"],
    &["i", "mean"],
    &["i", "meant"],
    &["or", "rather"],
    &["make", "that"],
    &["excuse", "me"],
    &["no", "wait"],
    &["wait", "no"],
    &["no", "sorry"],
    &["sorry"],
    &["actually"],
    &["correction"],
    &["oops"],
    &["wait"],
    &["no"],
];

const NEGATIONS: [&str; 24] = [
    "no", "not", "never", "neither", "nor", "none", "nothing", "nobody", "nowhere", "without",
    "except", "unless", "cannot", "dont", "doesnt", "didnt", "cant", "wont", "isnt", "nicht",
    "nie", "kein", "keine", "keinen",
];

const NUMBERS: [&str; 31] = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
    "twenty",
    "thirty",
    "forty",
    "fifty",
    "sixty",
    "seventy",
    "eighty",
    "ninety",
    "hundred",
    "thousand",
    "million",
];

/// Why a word in lower case may say nothing.
pub fn noise(word: &str) -> Option<SkipReason> {
    if FILLERS.contains(&word) {
        return Some(SkipReason::Filler);
    }
    let note = note(word)?;
    match note {
        "unk" | "inaudible" | "unintelligible" => Some(SkipReason::Unrecognised),
        _ => (!note.split_whitespace().any(is_negation)).then_some(SkipReason::NonSpeech),
    }
}

/// What a recogniser's mark, such as `[noise]`, holds.
pub fn note(word: &str) -> Option<&str> {
    let inside = |(open, close)| word.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('<', '>')].into_iter().find_map(inside).map(str::trim)
}

/// Punctuation that a writer puts around a hesitation.
pub fn is_pause(word: &str) -> bool {
    matches!(word, "," | "..." | "…" | "-" | "--" | "–" | "—")
}

pub fn is_negation(word: &str) -> bool {
    let word = word.to_lowercase();
    NEGATIONS.contains(&&*word) || word.ends_with("n't") || word.ends_with("n’t")
}

pub fn is_number(word: &str) -> bool {
    NUMBERS.contains(&word) || word.starts_with(|first: char| first.is_numeric())
}

/// The length of the editing term that `words` start with.
pub fn editing_term(words: &[&str]) -> Option<usize> {
    EDITING_TERMS.iter().find(|term| words.starts_with(term)).map(|term| term.len())
}

/// Whether more words could make an editing term of these.
pub fn begins_editing_term(words: &[&str]) -> bool {
    !words.is_empty() && EDITING_TERMS.iter().any(|term| term.starts_with(words))
}

/// The length of the hedge that `words` start with.
pub fn hedge(words: &[&str]) -> Option<usize> {
    HEDGES.iter().find(|hedge| words.starts_with(hedge)).map(|hedge| hedge.len())
}
