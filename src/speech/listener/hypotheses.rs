//! Input that says the whole thing again each time: hypotheses, and recognisers' stretches.

use super::Listener;
use crate::grammar::WordList;
use crate::speech::alternatives::choose;
use crate::speech::marks::{is_punctuation, is_sentence_mark, note, split_marked};
use crate::speech::report::{Ending, Report, State, Stretch, Word};
use crate::speech::token::{Token, common_prefix};
use crate::speech::words::Words;
use crate::speech::{Error, Punctuation};
use crate::stream::{Status, StreamError};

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

impl Listener {
    /// Takes a guess at the whole utterance so far, with less likely ones, best first.
    pub fn hypothesis(&mut self, text: &str, alternatives: &[&str]) -> Result<(), Error> {
        let limit = self.options.alternatives;
        if alternatives.len() > limit {
            return Err(Error::TooManyAlternatives(limit));
        }
        let shown = self.utterance.tokens().to_vec();
        let committed = self.progress.committed;
        let mut candidates = Vec::new();
        let texts = std::iter::once(text).chain(alternatives.iter().copied());
        for (rank, text) in texts.enumerate() {
            let tokens = self.utterance.tokenize(text);
            self.utterance.check(0, &tokens)?;
            if common_prefix(&shown, &tokens) >= committed {
                candidates.push((rank, tokens));
            }
        }
        let heard = self.heard().to_vec();
        let Some((rank, tokens)) = choose(&candidates, false, &mut self.utterance).cloned() else {
            return Err(Error::Committed(self.progress.committed));
        };
        if !same_words(&heard, &tokens) {
            self.changed = true;
        }
        (self.progress.alternative, self.progress.candidates) = (rank, candidates);
        let passed = self.stabiliser.pass(&shown, tokens, 0, self.options.stabilise);
        self.stabiliser.count_output(&shown, &passed);
        self.segmenter.rewind(common_prefix(&shown, &passed));
        self.utterance.hold(&passed)?;
        self.report();
        Ok(())
    }

    /// Takes in what the stabiliser has held back, and says whether that was anything.
    pub(super) fn catch_up(&mut self) -> bool {
        self.progress.candidates.clear();
        let Some(mut latest) = self.stabiliser.release() else { return false };
        if latest.len() > self.utterance.longest() {
            latest.truncate(self.utterance.longest());
            self.progress.lost = Some(StreamError::TooManyTokens(latest.len()).into());
        }
        let shown = self.utterance.tokens();
        let changed = !same_words(shown, &latest);
        self.stabiliser.count_output(shown, &latest);
        self.segmenter.rewind(common_prefix(shown, &latest));
        self.utterance.hold(&latest).is_ok() && changed
    }

    /// Chooses among the last alternatives again, now that the utterance is whole.
    pub(super) fn choose_last_hypothesis(&mut self) {
        let candidates = std::mem::take(&mut self.progress.candidates);
        let length = self.heard().len();
        self.catch_up();
        if let Some((rank, tokens)) = choose(&candidates, true, &mut self.utterance)
            && self.utterance.hold(tokens).is_ok()
        {
            self.progress.alternative = *rank;
        }
        if let Some(position) = &mut self.speech {
            position.advance(length);
        }
    }

    /// Takes words that will not change, from a recogniser that never says where an utterance
    /// ends. By default they are repaired, and cut into utterances.
    pub fn append(&mut self, text: &str) -> Result<(), Error> {
        let words = split_marked(text).into_iter().map(|it| Word::new(it, Default::default()));
        self.hear(Report::endless(words.collect(), State::Fixed))
    }

    /// The input has ended, and with it the recogniser's stretch.
    pub(crate) fn stop_listening(&mut self) {
        (self.speech, self.replays) = (None, Default::default());
    }

    pub(crate) fn hear(&mut self, report: Report) -> Result<(), Error> {
        self.utterance.robust = self.options.robust.unwrap_or(true);
        match report {
            Report::Stretch(mut stretch) => {
                self.replays.remove_from(&mut stretch);
                self.stretch(stretch)
            }
            Report::Trouble(message) => Err(Error::Recogniser(message)),
            Report::Pause(time) => {
                let position = *self.speech.get_or_insert_default();
                let resumed = self.heard().get(position.before).and_then(|next| next.timing.start);
                // A pause can be reported after the first guess at the words that followed it.
                if resumed.zip(time).is_some_and(|(resumed, time)| resumed >= time) {
                    if position.before == 0 {
                        return Ok(());
                    }
                    let nothing = Stretch {
                        alternatives: vec![],
                        state: State::Last,
                        ending: Ending::Reported,
                    };
                    return self.stretch(nothing);
                }
                self.end_if_open(None);
                Ok(())
            }
        }
    }

    fn stretch(&mut self, mut stretch: Stretch) -> Result<(), Error> {
        let mut position = *self.speech.get_or_insert_default();
        let (shown, heard) = (self.utterance.tokens().to_vec(), self.heard().to_vec());
        let closed = matches!(stretch.state, State::Fixed | State::Last);
        let count = stretch.alternatives.len().clamp(1, self.options.alternatives + 1);
        stretch.alternatives.resize_with(count, Vec::new);

        let mut candidates = Vec::new();
        for (rank, words) in stretch.alternatives.iter().enumerate() {
            let earlier = shown[..position.before.min(shown.len())].to_vec();
            let spoken = self.spoken(earlier, words, position.spent, closed);
            candidates.push(((rank, spoken.firm, spoken.error), spoken.tokens));
        }
        let chosen =
            choose(&candidates, stretch.state == State::Last, &mut self.utterance).cloned();
        let ((rank, firm, error), tokens) = chosen.unwrap_or_default();
        self.progress.alternative = rank;
        let lost = error.map_or(Ok(()), |error| self.lose_word(error));
        if !same_words(&heard, &tokens) {
            self.changed = true;
        }

        let delay = if closed { 0 } else { self.options.stabilise };
        let length = tokens.len();
        let mut passed = self.stabiliser.pass(&shown, tokens, firm, delay);
        if stretch.state == State::MidWord && passed.len() == length && length > firm {
            self.hide_fragment(&mut passed);
        }
        self.stabiliser.count_output(&shown, &passed);
        self.segmenter.rewind(common_prefix(&shown, &passed).min(firm));
        let mut rules = self.rules(Punctuation::Always, stretch.ending);
        let mut may_be_cut = rules.cut;
        for token in passed.iter_mut().skip(firm) {
            token.may_be_cut = may_be_cut;
            may_be_cut |= token.marks.contains(['.', '?', '!']);
        }
        if stretch.state == State::Last {
            // Nothing more can follow its last stop.
            rules.ending = Ending::Unreported;
        }
        let ended = self.end_finished(&mut passed, firm, &rules)?;
        self.stabiliser.advance(ended);
        position.advance(ended);
        self.speech =
            Some(if closed { Position { before: passed.len(), spent: 0 } } else { position });

        passed.truncate(self.utterance.longest());
        self.utterance.hold(&passed)?;
        let committed = std::mem::replace(&mut self.progress.committed, firm - ended);
        let changed = match ended {
            0 => !same_words(&shown, &passed) || committed != firm,
            _ => !passed.is_empty(),
        };
        if stretch.state == State::Last && !passed.is_empty() {
            self.end_by(None);
        } else if changed {
            self.report();
        }
        lost
    }

    /// Keeps back a last word that kills the sentence, since it may be only the start of a word.
    fn hide_fragment(&mut self, tokens: &mut Vec<Token>) {
        if self.options.partials && self.utterance.status_of(tokens, false) == Status::Dead {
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
        let mut spoken = Spoken { firm: tokens.len(), tokens, error: None };
        let parser = self.utterance.stream.parser().clone();
        let (lists, mut stands) = (Words::of(parser.grammar()), true);
        for word in words {
            stands &= closed || word.stable;
            for token in self.utterance.tokenize(&word.text) {
                if is_punctuation(&token.text) {
                    if let Some(last) = spoken.tokens.last_mut()
                        && !last.marks.contains(&token.text)
                    {
                        last.marks.push_str(&token.text);
                    }
                    if let Some(last) = spoken.tokens.last_mut()
                        && stands
                        && is_sentence_mark(&token.text)
                        && !word.text.ends_with("..")
                    {
                        last.ends_sentence =
                            !lists.has(WordList::Titles, &last.text.to_lowercase());
                    }
                } else if let Err(error) = self.utterance.check(0, std::slice::from_ref(&token)) {
                    spoken.error = closed.then_some(error);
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
    error: Option<Error>,
}

fn same_words(one: &[Token], other: &[Token]) -> bool {
    one.len() == other.len() && common_prefix(one, other) == one.len()
}
