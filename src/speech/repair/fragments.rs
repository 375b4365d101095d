//! The parts of a failed utterance that parse alone.

use std::borrow::Cow;

use super::Plan;
use crate::speech::guarded::GuardedStream;
use crate::speech::{Fragment, Token};
use crate::stream::Status;

const MOST: usize = 16;

/// From left to right, the longest whole sentences, or else the longest starts of sentences.
///
/// They have no meanings: the words around them may have been "do not".
pub fn fragments(tokens: &[Token], plan: &Plan, stream: &mut GuardedStream) -> Vec<Fragment> {
    let words = plan.select(tokens);
    let (mut fragments, mut start) = (Vec::new(), 0);
    while start < words.len() && fragments.len() < MOST {
        let Some((end, status)) = longest(&words, start, stream) else {
            start += 1;
            continue;
        };
        stream.try_out(&words[start..end]);
        let best = stream.analyses(1).pop();
        let kept = &plan.kept[start..end];
        let tokens = kept.to_vec();
        fragments.extend(best.map(|derivation| Fragment { tokens, status, derivation }));
        start = end;
    }
    stream.try_out(&words[..0]);
    fragments
}

fn longest(
    words: &[Cow<'_, Token>],
    start: usize,
    stream: &mut GuardedStream,
) -> Option<(usize, Status)> {
    let mut best = None;
    for end in start + 1..=words.len() {
        stream.try_out(&words[start..end]);
        match (stream.status(), best) {
            (Status::Dead, _) => break,
            (Status::Viable, Some((_, Status::Complete))) => {}
            (Status::Viable, _) if end == start + 1 => {}
            (status, _) => best = Some((end, status)),
        }
    }
    best
}
