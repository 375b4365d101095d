//! Finds where an utterance ends when the input does not say.

use super::report::Ending;
use super::stops;
use super::token::Token;
use super::utterance::Utterance;
use super::{EndedBy, Punctuation};
use crate::stream::Status;

/// What ends an utterance.
pub struct Rules {
    pub punctuation: Punctuation,
    /// In seconds of audio.
    pub silence: Option<f64>,
    pub cut: bool,
    /// What follows a stop or a cut may qualify a command before it.
    pub wary: bool,
    /// Whether a stop that is the last token so far can be trusted.
    pub ending: Ending,
    /// An utterance is cut at this length whatever it holds.
    pub longest: Option<usize>,
}

/// Looks at each token once, when it will no longer change.
#[derive(Default)]
pub struct Segmenter {
    scanned: usize,
    /// Tries out sentences without disturbing the utterance that the client sees.
    trial: Option<Utterance>,
    /// Where the trial sentence starts: no sentence starts with the tokens before it.
    start: usize,
    /// The lengths at which the trial sentence was complete.
    complete: Vec<usize>,
}

impl Segmenter {
    pub fn bytes(&self) -> usize {
        self.trial.as_ref().map_or(0, |trial| trial.stream.bytes())
    }

    pub fn shed(&mut self) {
        self.trial = None;
    }

    /// Only the first `length` tokens are as they were.
    pub fn rewind(&mut self, length: usize) {
        if length < self.scanned {
            (self.scanned, self.start) = (0, 0);
            self.complete.clear();
        }
    }

    /// The length of the first utterance in `tokens`, if they show it. The next call is to be
    /// given the tokens after it, or else these and more.
    pub fn next_end(
        &mut self,
        tokens: &[Token],
        rules: &Rules,
        model: &Utterance,
    ) -> Option<(usize, EndedBy)> {
        let end = self.scan(tokens, rules, model);
        if self.trial.take_if(|trial| trial.stream.is_lost()).is_some() {
            // To a lost stream nothing is a sentence, so it may have parted a command from its condition.
            self.rewind(0);
            return end.filter(|end| end.1 == EndedBy::Silence || rules.longest == Some(end.0));
        }
        let end = end?;
        self.rewind(0);
        Some(end)
    }

    fn scan(
        &mut self,
        tokens: &[Token],
        rules: &Rules,
        model: &Utterance,
    ) -> Option<(usize, EndedBy)> {
        loop {
            let length = self.scanned;
            let last = tokens.get(..length)?.last();
            if let Some(length) = self.stop(tokens, rules, model) {
                return Some((length, EndedBy::Punctuation));
            }
            let next = tokens.get(length)?;
            let pause = last.and_then(|last| Some(next.timing.start? - last.timing.end?));
            if pause.zip(rules.silence).is_some_and(|(pause, silence)| pause >= silence) {
                return Some((length, EndedBy::Silence));
            }
            if rules.longest == Some(length) {
                return Some((self.complete.last().copied().unwrap_or(length), EndedBy::Cut));
            }
            self.scanned += 1;
            if rules.cut
                && let Some(length) = self.cut(&tokens[..=length], rules.wary, model)
            {
                return Some((length, EndedBy::Cut));
            }
        }
    }

    /// The length up to a stop that ends the utterance, as far as the scanned tokens show.
    fn stop(&mut self, tokens: &[Token], rules: &Rules, model: &Utterance) -> Option<usize> {
        let (scanned, later) = tokens.split_at(self.scanned);
        let (start, always) = (self.start, rules.punctuation == Punctuation::Always);
        if rules.punctuation == Punctuation::Never || !scanned.iter().any(|it| it.ends_sentence) {
            return None;
        }
        if rules.wary
            && let Some(length) = stops::confirmed(scanned, always, self.trial(model))
        {
            return Some(length);
        }
        scanned.last().filter(|last| last.ends_sentence)?;
        let is_trusted = later.is_empty() && rules.ending == Ending::Unreported;
        let ends = if rules.wary && !is_trusted {
            always && stops::is_other_talk(scanned, self.trial(model))
        } else if rules.ending == Ending::Clock
            && later.first().is_none_or(|next| next.text.starts_with(char::is_lowercase))
        {
            false
        } else {
            always || self.trial(model).status_of(&scanned[start..], true) == Status::Complete
        };
        ends.then_some(scanned.len())
    }

    fn trial(&mut self, model: &Utterance) -> &mut Utterance {
        self.trial.get_or_insert_with(|| model.spare())
    }

    /// When the last token kills the sentence, finds the longest whole sentence after which the
    /// rest can start another.
    ///
    /// Failing that, it looks for a later start. The tokens passed over stay in the utterance,
    /// which therefore fails: they might have been "do not".
    fn cut(&mut self, tokens: &[Token], wary: bool, model: &Utterance) -> Option<usize> {
        let trial = self.trial.get_or_insert_with(|| model.spare());
        let mut status = trial.status_of(&tokens[self.start..], false);
        if status == Status::Dead {
            let mut starts = |from: usize| trial.status_of(&tokens[from..], false) != Status::Dead;
            if let Some(&length) = self.complete.iter().rfind(|&&length| starts(length)) {
                // The start of another command may still turn out to be "when I leave".
                return (!wary || trial.actions_of(&tokens[length..]).is_some()).then_some(length);
            }
            self.complete.clear();
            let last = tokens.len() - 1;
            self.start = if last > self.start && starts(last) { last } else { tokens.len() };
            if self.start == last {
                status = trial.status_of(&tokens[last..], false);
            }
        }
        // A grammar whose lists need no commas would take sentence after sentence for one list.
        if status != Status::Dead && !self.complete.is_empty() && trial.stream.has_bare_list(true) {
            let mut ends =
                self.complete.iter().rev().filter(|&&end| !tokens[end - 1].marks.contains(','));
            let is_sentence = |end: &&usize| match wary {
                true => stops::stands_alone(tokens, **end, trial),
                false => trial.status_of(&tokens[**end..], true) == Status::Complete,
            };
            if let Some(&length) = ends.find(is_sentence) {
                return Some(length);
            }
        }
        if status == Status::Complete {
            self.complete.push(tokens.len());
        }
        None
    }
}
