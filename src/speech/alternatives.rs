//! Chooses among a recogniser's hypotheses.

use super::token::Token;
use super::utterance::Utterance;
use super::words::Words;
use crate::grammar::WordList;
use crate::stream::Status;

/// The likeliest candidate that may go on or, if it is to be `whole`, that is a sentence. Failing
/// that, the likeliest of all.
pub(super) fn choose<'a, T>(
    candidates: &'a [(T, Vec<Token>)],
    whole: bool,
    utterance: &mut Utterance,
) -> Option<&'a (T, Vec<Token>)> {
    let likeliest = candidates.first()?;
    // Where the likeliest is silence, no command is made out of noise.
    if candidates.len() == 1 || likeliest.1.is_empty() {
        return Some(likeliest);
    }
    let parser = utterance.stream.parser().clone();
    let words = Words::of(parser.grammar());
    let heard = spoken_words(&likeliest.1, words);
    let fits = |(_, tokens): &&(T, Vec<Token>)| {
        !may_lose_negation(&heard, &spoken_words(tokens, words), words)
            && match utterance.status_of(tokens, whole) {
                Status::Complete => true,
                Status::Viable => !whole && !tokens.is_empty(),
                Status::Dead => false,
            }
    };
    candidates.iter().find(fits).or(Some(likeliest))
}

/// In lower case, without fillers and marks.
fn spoken_words(tokens: &[Token], words: Words<'_>) -> Vec<String> {
    let all = tokens.iter().map(|token| token.text.to_lowercase());
    all.filter(|it| it.contains(char::is_alphanumeric) && words.noise(it).is_none()).collect()
}

/// Where the grammar does not say which words are negations, any word may be one.
fn may_lose_negation(heard: &[String], other: &[String], words: Words<'_>) -> bool {
    let negations = |all: &[String]| all.iter().filter(|it| words.is_negation(it)).count();
    negations(other) < negations(heard)
        || (!words.is_declared(WordList::Negations) && drops_word(heard, other))
}

/// Whether `other` lacks a word of `heard` with no word in its place, when as many words as
/// possible are paired with their equals.
fn drops_word(heard: &[String], other: &[String]) -> bool {
    // For each prefix of `other`, the best alignment with the words of `heard` so far: how many
    // equal pairs it has, and whether it has kept a place for every word.
    let mut row = vec![(0, true); other.len() + 1];
    for word in heard {
        let mut diagonal = std::mem::take(&mut row[0]);
        for (index, own) in other.iter().enumerate() {
            let above = row[index + 1];
            let paired = (diagonal.0 + usize::from(own == word), diagonal.1);
            row[index + 1] = paired.max(row[index]).max((above.0, false));
            diagonal = above;
        }
    }
    !row[other.len()].1
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_is_dropped_where_nothing_takes_its_place() {
        let words = |text: &str| text.split(' ').map(str::to_owned).collect::<Vec<_>>();
        let drops = |other| super::drops_word(&words("allume pas tout"), &words(other));
        assert!(drops("allume tout") && drops("allume tout merci") && drops("pas tout"));
        assert!(!drops("allume pas tout") && !drops("allumez pas tout"));
        assert!(!drops("allume pas du tout"));
    }
}
