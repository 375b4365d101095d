//! Near misses in names.

use super::{Plan, is_sentence};
use crate::speech::guarded::GuardedStream;
use crate::speech::words::Words;
use crate::speech::{Mended, SkipReason, Token};
use crate::tables::Defined;

/// With more unknown words than this, the utterance is something else than a command.
const MOST_UNKNOWN: usize = 8;

/// The plan with each near miss mended, if it then gives a sentence.
pub fn mend_names(tokens: &[Token], plan: &Plan, stream: &mut GuardedStream) -> Option<Plan> {
    let (parser, defined) = (stream.parser().clone(), stream.defined().clone());
    let (tables, lists) = (parser.tables(), Words::of(parser.grammar()));
    let words: Vec<&str> = plan.kept.iter().map(|&index| &*tokens[index].text).collect();
    let is_unknown = |word: &str| !tables.lookup(word, &Defined::default()).known;
    if defined.len() == 0 || words.iter().filter(|word| is_unknown(word)).count() > MOST_UNKNOWN {
        return None;
    }
    let may_change = |word: &&str| {
        let word = word.to_lowercase();
        !lists.is_negation(&word) && !lists.is_number(&word)
    };
    let (mut mended, mut at) = (plan.clone(), 0);
    while at < words.len() {
        let misspelled =
            || is_unknown(words[at]).then(|| defined.misspelled(tables, &words, at))?;
        let miss = defined.split_in_two(&words, at).or_else(misspelled);
        at += 1;
        if let Some(miss) = miss.filter(|miss| words[miss.tokens.clone()].iter().all(may_change)) {
            let (token, rest) = plan.kept[miss.tokens.clone()].split_first()?;
            mended.kept.retain(|index| !rest.contains(index));
            mended.skipped.extend(rest.iter().map(|&index| (index, SkipReason::Mended)));
            mended.mended.push(Mended { token: *token, word: miss.word, name: miss.name });
            at = miss.tokens.end;
        }
    }
    (!mended.mended.is_empty() && is_sentence(&mended, tokens, stream)).then_some(mended)
}
