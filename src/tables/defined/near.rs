//! Names that were nearly heard.

use std::ops::Range;

use super::Defined;
use crate::tables::Tables;
use crate::tables::spoken::{spoken_key, spoken_words};

/// The most tokens of a name on each side of the one that was misheard.
const REACH: usize = 4;
/// In a shorter word, one letter is too much of the word.
const SHORTEST: usize = 4;
/// A word of this many letters may differ in two.
const LONG: usize = 10;

/// Tokens that would be part of a name if they were one other word.
pub(crate) struct NearMiss {
    pub tokens: Range<usize>,
    pub word: String,
    /// The name as it was defined.
    pub name: String,
}

impl Defined {
    /// The one name that the token at `at` misses by a letter, with the tokens around it. The
    /// token must be in no name, and no number is ever changed.
    pub fn misspelled(&self, tables: &Tables, tokens: &[&str], at: usize) -> Option<NearMiss> {
        let heard = spoken_key(tokens[at]);
        let is_plain_word = |word: &str| {
            word.chars().count() >= SHORTEST
                && !word.contains(char::is_numeric)
                && !tables.sayings().is_number(word)
        };
        if !is_plain_word(&heard) {
            return None;
        }
        let edits = if heard.chars().count() >= LONG { 2 } else { 1 };
        let (befores, afters) = surroundings(tokens, at..at + 1);
        let mut found = Vec::new();
        for (key, members) in &self.exact.members {
            let words = spoken_words(key);
            if words.contains(&heard) {
                return None;
            }
            // Several words of a name may be heard as one.
            for (start, end) in (0..words.len()).flat_map(|it| [(it, it + 1), (it, it + 2)]) {
                let Some(word) = words.get(start..end).map(<[String]>::concat) else { continue };
                if word.len().abs_diff(heard.len()) <= 4 * edits
                    && strsim::osa_distance(&word, &heard) <= edits
                    && words[start..end].iter().all(|it| !tables.sayings().is_number(it))
                    && is_plain_word(&word)
                    && befores.contains(&spoken_key(&words[..start].join(" ")))
                    && afters.contains(&spoken_key(&words[end..].join(" ")))
                {
                    found.extend(members.iter().map(|it| (it.id, word.clone())));
                }
            }
        }
        self.only(found, at..at + 1)
    }

    /// The one name that has the tokens at `at` and after it as one word, as in "bed room".
    pub fn split_in_two(&self, tokens: &[&str], at: usize) -> Option<NearMiss> {
        let pair = tokens
            .get(at..at + 2)
            .filter(|it| it.iter().all(|it| it.chars().all(char::is_alphabetic)))?;
        let word = spoken_key(&pair.concat());
        let (befores, afters) = surroundings(tokens, at..at + 2);
        let mut found = Vec::new();
        for before in &befores {
            // A name that has two words here needs no mending.
            let apart = self.spoken.prefixes.get(&*(before.clone() + &spoken_key(pair[0])));
            for after in &afters {
                let members = self.spoken.members(&format!("{before}{word}{after}")).iter();
                let joined =
                    members.filter(|it| apart.is_none_or(|kinds| !kinds.contains(&it.kind)));
                found.extend(joined.map(|it| (it.id, word.clone())));
            }
        }
        self.only(found, at..at + 2)
    }

    fn only(
        &self,
        found: Vec<(super::DefinitionId, String)>,
        tokens: Range<usize>,
    ) -> Option<NearMiss> {
        let (id, word) = found.first()?.clone();
        let name = &self.definitions[id].text;
        let is_only = found.iter().all(|it| self.definitions[it.0].text == *name);
        is_only.then(|| NearMiss { tokens, word, name: name.clone() })
    }
}

/// The spoken keys of each run of tokens that ends at the range, and of each that starts after it.
fn surroundings(tokens: &[&str], range: Range<usize>) -> (Vec<String>, Vec<String>) {
    let key = |run: &[&str]| spoken_key(&run.join(" "));
    let starts = range.start.saturating_sub(REACH)..=range.start;
    let ends = range.end..=tokens.len().min(range.end + REACH);
    (
        starts.map(|start| key(&tokens[start..range.start])).collect(),
        ends.map(|end| key(&tokens[range.end..end])).collect(),
    )
}
