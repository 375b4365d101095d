//! One speaker: utterance after utterance, from tokens, text or a recogniser's guesses.

mod hypotheses;

use super::guarded::GuardedStream;
use super::marks::is_sentence_mark;
use super::replays::Replays;
use super::report::Ending;
use super::segmenter::{Rules, Segmenter};
use super::stabiliser::Stabiliser;
use super::utterance::Utterance;
use super::{EndedBy, Error, Event, Heard, NodeName, Options, Punctuation, Token};
use crate::meaning::Interpreter;
use crate::{Context, Definition, Expected, Status, Stream, StreamError};

/// Follows one speaker. Give it what was heard, and then take its [`events`](Self::events).
///
/// A panic in the parser costs one utterance.
pub struct Listener {
    options: Options,
    utterance: Utterance,
    progress: Progress,
    segmenter: Segmenter,
    stabiliser: Stabiliser,
    speech: Option<hypotheses::Position>,
    replays: Replays,
    /// The words have changed since this was last asked.
    changed: bool,
    events: Vec<Event>,
}

/// What is known of the open utterance beside its tokens.
#[derive(Default)]
struct Progress {
    committed: usize,
    /// The last hypothesis and its alternatives, with their ranks, to choose from again at the end.
    candidates: Vec<(usize, Vec<Token>)>,
    alternative: usize,
    /// Why a word of it was dropped.
    lost: Option<Error>,
    /// Bytes that were no word were dropped.
    had_junk: bool,
    /// Its charts were freed.
    was_shed: bool,
}

impl Listener {
    /// A listener on a stream that holds no tokens. It keeps the stream's defined words and context.
    pub fn new(stream: Stream, options: Options) -> Self {
        let interpreter = Interpreter::new(stream.parser().grammar().clone());
        Self::with_interpreter(stream.sibling(), interpreter, options)
    }

    pub(crate) fn with_interpreter(
        stream: Stream,
        interpreter: Option<Interpreter>,
        options: Options,
    ) -> Self {
        let stream = GuardedStream::new(stream, interpreter, options.partials);
        Self {
            utterance: Utterance::new(stream, options.robust == Some(true)),
            options,
            progress: Progress::default(),
            segmenter: Segmenter::default(),
            stabiliser: Stabiliser::default(),
            speech: None,
            replays: Replays::default(),
            changed: false,
            events: Vec::new(),
        }
    }

    /// Goes on with another edition of the grammar. For between utterances.
    pub(crate) fn move_to(
        &mut self,
        mut stream: Stream,
        interpreter: Option<Interpreter>,
        options: Options,
    ) {
        stream.set_context(self.utterance.stream.context().clone());
        let stream = GuardedStream::new(stream, interpreter, options.partials);
        self.utterance = Utterance::new(stream, self.utterance.robust);
        (self.options, self.segmenter) = (options, Segmenter::default());
    }

    /// Takes the events that have come about since the last call, oldest first.
    pub fn events(&mut self) -> impl Iterator<Item = Event> {
        self.events.drain(..)
    }

    /// Whether the words have changed since the last call.
    pub(crate) fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// The utterance with whatever the stabiliser holds back.
    fn heard(&self) -> &[Token] {
        self.stabiliser.latest().unwrap_or(self.utterance.tokens())
    }

    /// Roughly the memory that [`shed`](Self::shed) would free.
    pub(crate) fn bytes(&self) -> usize {
        self.utterance.stream.bytes() + self.segmenter.bytes()
    }

    /// Frees what can be built again from the tokens.
    pub(crate) fn shed(&mut self) {
        self.progress.was_shed = self.is_open();
        self.utterance.stream.shed();
        self.segmenter.shed();
    }

    /// How many tokens the next answer must parse first.
    pub(crate) fn backlog(&self) -> usize {
        self.heard().len().saturating_sub(self.utterance.stream.len())
    }

    /// Whether an utterance has begun.
    pub fn is_open(&self) -> bool {
        !self.utterance.tokens().is_empty() || !self.heard().is_empty()
    }

    /// Says where the speaker is, as [`Stream::set_context`] does.
    pub fn set_context(&mut self, context: Context) {
        self.utterance.stream.set_context(context);
        self.segmenter = Segmenter::default();
    }

    /// Adds words to open classes, as [`Stream::define`] does.
    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Error> {
        self.utterance.define(definitions, replace)?;
        self.segmenter = Segmenter::default();
        Ok(())
    }

    pub(crate) fn token(&mut self, token: Token) -> Result<(), Error> {
        let is_mark = is_sentence_mark(&token.text);
        self.add(token)?;
        if is_mark {
            self.end_at_mark(Punctuation::Never);
        }
        Ok(())
    }

    /// Adds the tokens of a word of text.
    pub(crate) fn word(&mut self, text: &str, ends_line: bool) -> Result<(), Error> {
        let mut tokens = self.utterance.tokenize(text);
        let is_mark = tokens.last().is_some_and(|token| is_sentence_mark(&token.text));
        let waits = self.is_wary() && self.options.punctuation != Some(Punctuation::Never);
        if let Some(last) = tokens.last_mut() {
            last.ends_sentence = is_mark && waits;
        }
        if let Err(error) = tokens.into_iter().try_for_each(|token| self.add(token)) {
            return self.lose_word(error);
        }
        if is_mark && !ends_line && !waits {
            self.end_at_mark(Punctuation::Complete);
        }
        Ok(())
    }

    /// Notes that a word was left out. Text cannot be sent again as a request can, so the
    /// utterance then has no result. Passing the limit on tokens is an error only once.
    pub(crate) fn lose_word(&mut self, error: Error) -> Result<(), Error> {
        if matches!(self.progress.lost, Some(Error::Stream(StreamError::TooManyTokens(_)))) {
            return Ok(());
        }
        self.progress.lost = Some(error.clone());
        Err(error)
    }

    /// Notes that bytes which were no word were left out.
    pub(crate) fn drop_junk(&mut self) {
        self.progress.had_junk = true;
    }

    fn add(&mut self, token: Token) -> Result<(), Error> {
        let mut rules = self.rules(Punctuation::Complete, Ending::Reported);
        let held = if rules.cut { 0 } else { self.heard().len() };
        self.utterance.check(held, std::slice::from_ref(&token))?;
        self.catch_up();
        let is_timed = rules.silence.is_some() && token.timing.start.is_some();
        if rules.cut || is_timed || self.utterance.tokens().iter().any(|it| it.ends_sentence) {
            rules.longest.take_if(|_| !rules.cut);
            let mut tokens = self.utterance.tokens().to_vec();
            tokens.push(token);
            let firm = tokens.len();
            self.end_finished(&mut tokens, firm, &rules)?;
            self.utterance.hold(&tokens)?;
        } else {
            self.utterance.push(token)?;
        }
        self.changed = true;
        self.report();
        Ok(())
    }

    fn end_at_mark(&mut self, default: Punctuation) {
        let ends = match self.options.punctuation.unwrap_or(default) {
            Punctuation::Never => false,
            Punctuation::Complete => self.utterance.status() == Status::Complete,
            Punctuation::Always => true,
        };
        if ends {
            self.end_by(Some(EndedBy::Punctuation));
        }
    }

    /// Whether a stop waits for what follows it. `--punctuation always` turns that off.
    fn is_wary(&self) -> bool {
        self.utterance.stream.parser().grammar().has_actions()
            && self.options.punctuation != Some(Punctuation::Always)
    }

    fn rules(&self, punctuation: Punctuation, ending: Ending) -> Rules {
        Rules {
            punctuation: self.options.punctuation.unwrap_or(punctuation),
            silence: self.options.silence.map(|silence| silence.as_secs_f64()),
            cut: self.options.cut.unwrap_or(ending != Ending::Reported),
            wary: self.is_wary(),
            ending,
            longest: Some(self.utterance.longest()),
        }
    }

    /// Ends each utterance that the `firm` first tokens finish, and takes it out of `tokens`.
    /// Returns how many tokens that was.
    fn end_finished(
        &mut self,
        tokens: &mut Vec<Token>,
        firm: usize,
        rules: &Rules,
    ) -> Result<usize, Error> {
        let mut ended = 0;
        while let Some((length, cause)) =
            self.segmenter.next_end(&tokens[ended..firm], rules, &self.utterance)
        {
            self.utterance.hold(&tokens[ended..ended + length])?;
            let committed = self.progress.committed.saturating_sub(length);
            self.write_final(Some(cause));
            self.progress.committed = committed;
            ended += length;
        }
        tokens.drain(..ended);
        Ok(ended)
    }

    pub(crate) fn revoke(&mut self, count: usize) -> Result<(), Error> {
        let held = self.heard().len();
        let too_far = StreamError::RevokeTooFar { asked: count, held };
        let length = held.checked_sub(count).ok_or(too_far)?;
        if length < self.progress.committed {
            return Err(Error::Committed(self.progress.committed));
        }
        self.catch_up();
        self.utterance.truncate(length);
        self.segmenter.rewind(length);
        self.changed = true;
        self.report();
        Ok(())
    }

    /// Fixes the first tokens, or all, against revoking. Returns how many are fixed then.
    pub(crate) fn commit(&mut self, position: Option<usize>) -> Result<usize, Error> {
        let held = self.heard().len();
        let position = position.unwrap_or(held);
        if position > held {
            return Err(Error::CommitTooFar { asked: position, held });
        }
        if self.catch_up() {
            self.report();
        }
        self.progress.committed = self.progress.committed.max(position);
        Ok(self.progress.committed)
    }

    pub(crate) fn expected(&mut self, limit: usize, prefix: &str) -> Result<Expected, Error> {
        self.utterance.expected(limit, prefix)
    }

    /// Requires or rejects an edge between two nodes.
    pub(crate) fn steer(&mut self, required: bool, ends: [NodeName<'_>; 2]) -> Result<(), Error> {
        let best = self.options.best_for(self.utterance.tokens().len());
        self.utterance.steer(required, ends, best)?;
        self.report();
        Ok(())
    }

    /// Ends the utterance if it has any words.
    pub(crate) fn end_if_open(&mut self, cause: Option<EndedBy>) {
        let overlong = self.progress.lost.as_ref().is_some_and(|it| *it != Error::UnreadableWord);
        if self.is_open() || overlong {
            self.end_by(cause);
        }
        (self.progress.lost, self.progress.had_junk) = (None, false);
    }

    /// Ends the utterance, which gives a final even if it has no words.
    pub fn end(&mut self) {
        self.end_by(None);
    }

    pub(crate) fn end_by(&mut self, cause: Option<EndedBy>) {
        self.choose_last_hypothesis();
        self.write_final(cause);
        self.segmenter.rewind(0);
    }

    fn report(&mut self) {
        if self.options.partials {
            let Progress { committed, alternative, .. } = self.progress;
            let best = self.options.best_for(self.utterance.tokens().len());
            let heard = self.utterance.partial(best, self.options.surprisal);
            self.events.push(Event::Partial(Heard { committed, alternative, ..heard }));
        } else if !self.utterance.robust && !self.progress.was_shed {
            // Parsing now shortens the wait for the final. Repair is better done once, at the end, and
            // so is work that may be thrown away again.
            self.utterance.parse();
        }
    }

    fn write_final(&mut self, ended_by: Option<EndedBy>) {
        let Progress { alternative, lost, had_junk, .. } = std::mem::take(&mut self.progress);
        let best = self.options.best_for(self.utterance.tokens().len());
        let heard = self.utterance.end(best, lost, alternative == 0);
        let overhead = self.stabiliser.take_overhead(heard.tokens.len());
        let measured = self.speech.is_some() || self.options.stabilise > 0;
        let edit_overhead = measured.then_some(overhead);
        self.events.push(Event::Final(Heard {
            alternative,
            had_junk,
            ended_by,
            edit_overhead,
            ..heard
        }));
    }
}
