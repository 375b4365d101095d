//! Where a stop ends a command.
//!
//! What follows a stop may still qualify the command before it: "Turn off the lights. Except the
//! lamp." So with a grammar of actions, a stop counts only once a command of its own follows it.

use super::token::Token;
use super::utterance::Utterance;
use super::words::Words;
use crate::stream::Status;

/// The length up to the last stop inside `tokens`, if the words after it show that an utterance
/// ended there. With `even_failed`, that may be an utterance which is no sentence.
pub(super) fn confirmed(
    tokens: &[Token],
    even_failed: bool,
    trial: &mut Utterance,
) -> Option<usize> {
    let length = last_stop(tokens)?;
    let has_ended = stands_alone(tokens, length, trial)
        && (trial.status_of(&tokens[..length], true) == Status::Complete
            || (even_failed
                && !may_govern_next(&tokens[..length], trial)
                && trial.status_of(tokens, false) == Status::Dead));
    has_ended.then_some(length)
}

/// Whether tokens that end in a stop are no command, and say nothing about the next one.
pub(super) fn is_other_talk(tokens: &[Token], trial: &mut Utterance) -> bool {
    trial.status_of(tokens, false) == Status::Dead && !may_govern_next(tokens, trial)
}

/// Whether the tokens from `start` on are a command that takes nothing from the one before it.
pub(super) fn stands_alone(tokens: &[Token], start: usize, trial: &mut Utterance) -> bool {
    let Some(own) = trial.actions_of(&tokens[start..]) else { return false };
    let Some((earlier, all)) = trial.actions_of(&tokens[..start]).zip(trial.actions_of(tokens))
    else {
        return true;
    };
    all.strip_prefix(&earlier[..]).is_none_or(|later| later == own)
}

/// The length up to the last stop that has tokens after it.
fn last_stop(tokens: &[Token]) -> Option<usize> {
    Some(tokens.split_last()?.1.iter().rposition(|token| token.ends_sentence)? + 1)
}

/// Whether the last sentence starts or ends with a negation, as "Don't." and "If it's dark." do.
fn may_govern_next(tokens: &[Token], trial: &Utterance) -> bool {
    let lists = Words::of(trial.stream.parser().grammar());
    let sentence = &tokens[last_stop(tokens).unwrap_or(0)..];
    let mut edges = sentence.iter().take(2).chain(sentence.last());
    edges.any(|token| lists.is_negation(&token.text.to_lowercase()))
}
