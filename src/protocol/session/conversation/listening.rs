//! Input that says the whole thing again each time: hypotheses, and recognisers' stretches.

use super::Conversation;
use crate::protocol::event::Status;
use crate::protocol::fault::{Code, Fault};
use crate::protocol::session::repair::words::{is_negation, note};
use crate::protocol::session::segmenter::is_sentence_mark;
use crate::protocol::session::token::{Token, common_prefix};
use crate::protocol::settings::{Emit, Punctuation};
use crate::protocol::speech::{Report, State, Stretch, Word};

/// A recogniser's full stop after one of these ends no sentence, whatever the grammar knows.
const TITLES: [&str; 6] = ["mr", "mrs", "ms", "dr", "prof", "st"];

/// Where the recogniser's open stretch lies in the open utterance.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// Tokens of the utterance that came before the stretch.
    before: usize,
    /// Tokens of the stretch that went into earlier utterances.
    spent: usize,
}

impl Position {
    fn advance(&mut self, ended: usize) {
        self.spent += ended.saturating_sub(self.before);
        self.before = self.before.saturating_sub(ended);
    }
}

impl Conversation {
    pub fn hypothesis(&mut self, text: &str, alternatives: &[String]) -> Result<(), Fault> {
        let limit = self.service.limits.alternatives;
        if alternatives.len() > limit {
            let message = format!("a hypothesis can have at most {limit} alternatives");
            return Err(Fault::new(Code::TooManyAlternatives, message));
        }
        let shown = self.utterance.tokens().to_vec();
        let committed = self.progress.committed;
        let mut candidates = Vec::new();
        let texts = std::iter::once(text).chain(alternatives.iter().map(String::as_str));
        for (rank, text) in texts.enumerate() {
            let tokens = self.utterance.tokenize(text);
            self.utterance.check(0, &tokens)?;
            if common_prefix(&shown, &tokens) >= committed {
                candidates.push((rank, tokens));
            }
        }
        let heard = self.heard().to_vec();
        let Some((rank, tokens)) = self.choose(&candidates, false).cloned() else {
            return Err(self.committed_fault());
        };
        if !same_words(&heard, &tokens) {
            self.note_change();
        }
        (self.progress.alternative, self.progress.candidates) = (rank, candidates);
        let passed = self.stabiliser.pass(&shown, tokens, 0, self.settings.stabilise);
        self.stabiliser.count_output(&shown, &passed);
        self.segmenter.rewind(common_prefix(&shown, &passed));
        self.utterance.hold(&passed)?;
        self.report();
        Ok(())
    }

    /// The likeliest candidate that may go on or, if it is to be `whole`, that is a sentence.
    /// Failing that, the likeliest of all.
    fn choose<'a, T>(
        &mut self,
        candidates: &'a [(T, Vec<Token>)],
        whole: bool,
    ) -> Option<&'a (T, Vec<Token>)> {
        // Where the likeliest is silence, no command is made out of noise.
        let contested = candidates.len() > 1 && !candidates[0].1.is_empty();
        let negations = |tokens: &[Token]| tokens.iter().filter(|it| is_negation(&it.text)).count();
        let mut parses = |tokens: &[Token]| {
            // Nor is "do not" passed over for a likeness that happens to parse.
            negations(tokens) >= negations(&candidates[0].1)
                && match self.utterance.status_of(tokens, whole) {
                    Status::Complete => true,
                    Status::Viable => !whole && !tokens.is_empty(),
                    Status::Dead => false,
                }
        };
        candidates.iter().find(|candidate| contested && parses(&candidate.1)).or(candidates.first())
    }

    /// Takes in what the stabiliser has held back, and says whether that was anything.
    pub(super) fn catch_up(&mut self) -> bool {
        self.progress.candidates.clear();
        let Some(mut latest) = self.stabiliser.release() else { return false };
        if latest.len() > self.service.limits.tokens {
            latest.truncate(self.service.limits.tokens);
            self.progress.lost = Some(Code::TooManyTokens);
        }
        let shown = self.utterance.tokens();
        let changed = !same_words(shown, &latest);
        self.stabiliser.count_output(shown, &latest);
        self.segmenter.rewind(common_prefix(shown, &latest));
        self.utterance.hold(&latest).is_ok() && changed
    }

    /// Makes the utterance what it will be in its final.
    pub(super) fn settle_hypothesis(&mut self) {
        let candidates = std::mem::take(&mut self.progress.candidates);
        let length = self.heard().len();
        self.catch_up();
        if let Some((rank, tokens)) = self.choose(&candidates, true)
            && self.utterance.hold(tokens).is_ok()
        {
            self.progress.alternative = *rank;
        }
        if let Some(position) = &mut self.speech {
            position.advance(length);
        }
    }

    /// The input has ended, and with it the recogniser's stretch.
    pub fn stop_listening(&mut self) {
        self.speech = None;
    }

    pub fn hear(&mut self, report: Report) -> Result<(), Fault> {
        self.utterance.robust = self.settings.robust.unwrap_or(true);
        match report {
            Report::Stretch(stretch) => self.stretch(stretch),
            Report::Pause(time) => {
                let position = *self.speech.get_or_insert_default();
                let resumed = self.heard().get(position.before).and_then(|next| next.timing.start);
                // Word of a pause can come after the first guess at what followed it.
                if resumed.zip(time).is_some_and(|(resumed, time)| resumed >= time) {
                    if position.before == 0 {
                        return Ok(());
                    }
                    let nothing =
                        Stretch { alternatives: vec![], state: State::Last, endless: false };
                    return self.stretch(nothing);
                }
                self.end_if_open(None);
                Ok(())
            }
        }
    }

    fn stretch(&mut self, mut stretch: Stretch) -> Result<(), Fault> {
        let mut position = *self.speech.get_or_insert_default();
        let (shown, heard) = (self.utterance.tokens().to_vec(), self.heard().to_vec());
        let closed = matches!(stretch.state, State::Fixed | State::Last);
        let count = stretch.alternatives.len().clamp(1, self.service.limits.alternatives + 1);
        stretch.alternatives.resize_with(count, Vec::new);

        let mut candidates = Vec::new();
        for (rank, words) in stretch.alternatives.iter().enumerate() {
            let earlier = shown[..position.before.min(shown.len())].to_vec();
            let spoken = self.spoken(earlier, words, position.spent, closed);
            candidates.push(((rank, spoken.firm, spoken.fault), spoken.tokens));
        }
        let chosen = self.choose(&candidates, stretch.state == State::Last).cloned();
        let ((rank, firm, fault), tokens) = chosen.unwrap_or_default();
        self.progress.alternative = rank;
        let lost = fault.map_or(Ok(()), |fault| self.lose_word(fault));
        if !same_words(&heard, &tokens) {
            self.note_change();
        }

        let delay = if closed { 0 } else { self.settings.stabilise };
        let length = tokens.len();
        let mut passed = self.stabiliser.pass(&shown, tokens, firm, delay);
        if stretch.state == State::MidWord && passed.len() == length && length > firm {
            self.hide_fragment(&mut passed);
        }
        self.stabiliser.count_output(&shown, &passed);
        self.segmenter.rewind(common_prefix(&shown, &passed).min(firm));
        let rules = self.rules(Punctuation::Always, stretch.endless);
        let ended = self.end_finished(&mut passed, firm, &rules)?;
        self.stabiliser.advance(ended);
        position.advance(ended);
        self.speech =
            Some(if closed { Position { before: passed.len(), spent: 0 } } else { position });

        passed.truncate(self.service.limits.tokens);
        self.utterance.hold(&passed)?;
        let committed = std::mem::replace(&mut self.progress.committed, firm - ended);
        let changed = match ended {
            0 => !same_words(&shown, &passed) || committed != firm,
            _ => !passed.is_empty(),
        };
        if stretch.state == State::Last && !passed.is_empty() {
            self.end(None);
        } else if changed {
            self.report();
        }
        lost
    }

    /// Keeps back a last word that kills the sentence, since it may be only the start of a word.
    fn hide_fragment(&mut self, tokens: &mut Vec<Token>) {
        if self.settings.emit != Emit::Final
            && self.utterance.status_of(tokens, false) == Status::Dead
        {
            tokens.pop();
        }
    }

    /// Adds the tokens of `words` to `tokens`, but for the `spent` first ones.
    ///
    /// Punctuation was not spoken, so it only marks where sentences end.
    fn spoken(
        &mut self,
        tokens: Vec<Token>,
        words: &[Word],
        mut spent: usize,
        closed: bool,
    ) -> Spoken {
        let mut spoken = Spoken { firm: tokens.len(), tokens, fault: None };
        let mut stands = true;
        for word in words {
            stands &= closed || word.stable;
            for token in self.utterance.tokenize(&word.text) {
                if is_punctuation(&token.text) {
                    if let Some(last) = spoken.tokens.last_mut() {
                        last.before_comma |= token.text == ",";
                    }
                    if let Some(last) = spoken.tokens.last_mut()
                        && stands
                        && is_sentence_mark(&token.text)
                    {
                        last.ends_sentence = !TITLES.contains(&last.text.to_lowercase().as_str());
                    }
                } else if let Err(fault) = self.utterance.check(0, std::slice::from_ref(&token)) {
                    spoken.fault = closed.then_some(fault);
                } else if spent > 0 {
                    spent -= 1;
                } else {
                    spoken.tokens.push(Token { timing: word.timing, ..token });
                    spoken.firm += usize::from(stands);
                }
            }
        }
        // Other sounds make no utterance by themselves.
        let last_word = spoken.tokens.iter().rposition(|token| note(&token.text).is_none());
        if last_word.is_none_or(|index| spoken.tokens[index].ends_sentence) {
            spoken.tokens.truncate(last_word.map_or(0, |index| index + 1));
            spoken.firm = spoken.firm.min(spoken.tokens.len());
        }
        spoken
    }
}

struct Spoken {
    tokens: Vec<Token>,
    /// How many of them will not change.
    firm: usize,
    /// Why a word was left out.
    fault: Option<Fault>,
}

fn same_words(one: &[Token], other: &[Token]) -> bool {
    one.len() == other.len() && common_prefix(one, other) == one.len()
}

fn is_punctuation(token: &str) -> bool {
    token.chars().all(|mark| ".,;:?!…\"“”¿¡。、，？！؟،".contains(mark))
}
