//! A stream behind a guard against panics, and the actions that settle on it.

use std::borrow::Borrow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use super::Error;
use super::steering::Constraint;
use super::token::{Token, common_prefix};
use crate::meaning::{Interpreter, Meaning, MeaningError, Settled, Settler};
use crate::pace::{self, Interruption};
use crate::tables::Defined;
use crate::{
    Context, Definition, Derivation, Edge, Failure, Final, FinalStatus, Operation, Parser, Status,
    Stream,
};

/// Runs `work`, and lets out neither a panic nor an interruption that costs only an utterance.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast_ref() {
        Some(Interruption::OutOfMemory) => Error::OutOfMemory,
        Some(Interruption::Abandoned) => resume_unwind(payload),
        None => Error::Internal,
    })
}

/// A stream that was left in the middle of a step is replaced, and its utterance is lost.
struct Guard {
    stream: Stream,
    lost: Option<Error>,
}

impl Guard {
    fn run<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Error> {
        self.lost.clone().map_or(Ok(()), Err)?;
        self.run_anyway(work)
    }

    /// For work that outlasts the utterance.
    fn run_anyway<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Error> {
        contained(|| work(&mut self.stream)).inspect_err(|error| {
            (self.stream, self.lost) = (self.stream.sibling(), Some(error.clone()));
        })
    }
}

pub struct GuardedStream {
    guard: Guard,
    pub interpreter: Option<Interpreter>,
    /// What the stream holds, which may be only a trial.
    held: Vec<Token>,
    constraints: Vec<Constraint>,
    settler: Option<Settler>,
    /// The tokens that the settler has seen, if actions are to settle early. It sees no trial.
    observed: Option<Vec<Token>>,
}

impl GuardedStream {
    pub fn new(stream: Stream, interpreter: Option<Interpreter>, settles_early: bool) -> Self {
        let settler = interpreter.as_ref().and_then(Interpreter::settler);
        Self {
            guard: Guard { stream, lost: None },
            interpreter,
            held: Vec::new(),
            constraints: Vec::new(),
            observed: (settles_early && settler.is_some()).then(Vec::new),
            settler,
        }
    }

    /// An empty one with the same grammar and names.
    pub fn sibling(&self) -> Self {
        let (stream, settles_early) = (self.guard.stream.sibling(), self.observed.is_some());
        Self::new(stream, self.interpreter.clone(), settles_early)
    }

    pub fn parser(&self) -> &Parser {
        self.guard.stream.parser()
    }

    /// Roughly the memory that [`shed`](Self::shed) would free.
    pub fn bytes(&self) -> usize {
        self.guard.stream.bytes()
    }

    /// How many tokens have been parsed.
    pub fn len(&self) -> usize {
        self.held.len()
    }

    /// Frees the charts and caches. The tokens are parsed again when next they are shown.
    pub fn shed(&mut self) {
        self.guard.stream = self.guard.stream.sibling();
        self.held.clear();
    }

    pub fn defined(&self) -> &Arc<Defined> {
        self.guard.stream.defined()
    }

    pub fn context(&self) -> &Context {
        self.guard.stream.context()
    }

    pub fn set_context(&mut self, context: Context) {
        // It is set before anything can fail, so a stream that takes a lost one's place has it too.
        let _ = self.guard.run_anyway(|stream| stream.set_context(context));
        self.restart_settler();
    }

    pub fn set_transcript(&mut self, text: &str) {
        self.guard.stream.set_transcript(text);
    }

    /// The meaning of the best analysis of what is held, if the grammar has meanings.
    pub fn meaning(&mut self) -> Option<Result<Meaning, MeaningError>> {
        let interpreter = self.interpreter.clone()?;
        let best = self.analyses(1).pop()?;
        self.run(|stream| interpreter.meaning(&best, stream.tokens())).ok()
    }

    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Error> {
        // With no tokens to read again, nothing can interrupt it once it has begun to add.
        self.truncate(0);
        self.guard.run_anyway(|stream| stream.define(definitions, replace))??;
        self.restart_settler();
        Ok(())
    }

    /// Rejects or requires an attachment between two of the tokens that are held.
    pub fn steer(&mut self, required: bool, ends: [usize; 2]) -> Result<(), Error> {
        let constraint = Constraint::new(required, ends, &self.held);
        if !self.constraints.iter().any(|known| known.is_like(&constraint)) {
            self.run(|stream| constraint.impose(stream))??;
            self.constraints.push(constraint);
            self.restart_settler();
        }
        Ok(())
    }

    /// Has the settler start again, since the same tokens may read otherwise now.
    fn restart_settler(&mut self) {
        if let Some(observed) = &mut self.observed {
            observed.clear();
            self.truncate(0);
            self.observe();
        }
    }

    pub fn is_lost(&self) -> bool {
        self.guard.lost.is_some()
    }

    /// Makes it fit for the next utterance, if trials after the end have lost it.
    pub fn recover(&mut self) {
        if self.is_lost() {
            *self = self.sibling();
        }
    }

    /// Runs the parser. A panic loses the stream, and with it this utterance.
    pub fn run<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Error> {
        self.guard.run(work)
    }

    pub fn tokenize(&self, text: &str) -> Vec<String> {
        contained(|| self.parser().tokenize(text))
            .unwrap_or_else(|_| text.split_whitespace().map(str::to_owned).collect())
    }

    /// Holds `tokens`, keeping the work on the common prefix. They are within the limits.
    pub fn try_out(&mut self, tokens: &[impl Borrow<Token>]) {
        self.truncate(common_prefix(&self.held, tokens.iter().map(Borrow::borrow)));
        tokens[self.held.len()..].iter().for_each(|token| self.push(token.borrow()));
    }

    /// Holds `tokens` for real and not as a trial, so that actions may settle on them.
    pub fn show(&mut self, tokens: &[impl Borrow<Token>]) {
        self.constraints
            .retain(|constraint| constraint.holds_for(tokens.iter().map(Borrow::borrow)));
        let Some(mut observed) = self.observed.take() else { return self.try_out(tokens) };
        let kept = common_prefix(&observed, tokens.iter().map(Borrow::borrow));
        self.try_out(&tokens[..kept]);
        if kept < observed.len() {
            observed.truncate(kept);
            self.observe();
        }
        for token in tokens[kept..].iter().map(Borrow::borrow) {
            self.push(token);
            observed.push(token.clone());
            if !token.may_be_cut {
                self.observe();
            }
        }
        self.observed = Some(observed);
    }

    fn observe(&mut self) {
        if let Some(settler) = &mut self.settler {
            let _ = self.guard.run(|stream| settler.observe(stream));
        }
    }

    fn truncate(&mut self, length: usize) {
        let count = self.held.len() - length;
        if count > 0 {
            // A stream that is lost says so when it is asked for a result.
            let _ = self.run(|stream| stream.revoke(count));
            self.held.truncate(length);
        }
    }

    fn push(&mut self, token: &Token) {
        pace::checkpoint(0);
        let pushed = self.run(|stream| match &token.tag {
            Some(tag) => stream.push_tagged(&token.text, tag),
            None => stream.push(&token.text),
        });
        if let Ok(Err(_)) = pushed {
            self.guard.lost = Some(Error::Internal);
        }
        self.held.push(token.clone());
        for constraint in self.constraints.iter().filter(|it| it.starts_at(&self.held)) {
            let _ = self.guard.run(|stream| constraint.impose(stream));
        }
    }

    pub fn status(&mut self) -> Status {
        self.run(Stream::status).unwrap_or(Status::Dead)
    }

    /// The best analyses of what is held.
    pub fn analyses(&mut self, best: usize) -> Vec<Derivation> {
        self.run(|stream| stream.exact_partial(best).derivations).unwrap_or_default()
    }

    /// Whether the best analysis has conjuncts side by side with no word or mark between them, at
    /// any category or only at that of the whole.
    pub fn has_bare_list(&mut self, of_sentences: bool) -> bool {
        let Some(Derivation { nodes, edges, .. }) = self.analyses(1).pop() else { return false };
        let root = (0..nodes.len()).find(|&node| edges.iter().all(|edge| edge.child != node));
        nodes.iter().enumerate().any(|(index, node)| {
            let joins = |edge: &&Edge| edge.parent == index && edge.operation == Operation::Conjoin;
            edges.iter().filter(joins).count() > node.tokens.len() + 1
                && (!of_sentences || root.is_some_and(|it| nodes[it].category == node.category))
        })
    }

    pub fn settled(&mut self) -> Settled {
        self.settler.as_mut().map(Settler::report).unwrap_or_default()
    }

    /// Ends the utterance, as a failure if its actions are refused. They are if they are cautious and
    /// the words are not `sure`. After a panic, the next starts on a new stream.
    pub fn end(&mut self, best: usize, sure: bool) -> Result<(Final, Settled), Error> {
        let Self { guard, settler, interpreter, .. } = self;
        let ended = guard.run(|stream| {
            let has_actions = stream.parser().grammar().has_actions();
            let interpreter = interpreter.as_ref().filter(|_| has_actions || settler.is_some());
            let mut result = stream.end(best.max(usize::from(interpreter.is_some())));
            let first = interpreter.zip(result.derivations.first());
            let mut meaning = first.map(|(it, first)| it.meaning(first, &result.tokens));
            if let Some(message) =
                meaning.as_ref().filter(|_| has_actions).and_then(|it| refusal(it, sure))
            {
                (result.status, result.count, meaning) =
                    (FinalStatus::Failed, "0".to_owned(), None);
                result.derivations.clear();
                result.failure = Some(Failure::Refused { message });
            }
            let settled =
                settler.as_mut().map(|settler| settler.end_with(meaning.and_then(Result::ok)));
            result.derivations.truncate(best);
            (result, settled.unwrap_or_default())
        });
        self.held.clear();
        self.constraints.clear();
        self.observed.iter_mut().for_each(Vec::clear);
        self.recover();
        ended
    }
}

/// Why a sentence with this meaning is not to be acted on, if it is not.
fn refusal(meaning: &Result<Meaning, MeaningError>, sure: bool) -> Option<String> {
    match meaning {
        Err(MeaningError::Refused(message)) => Some(message.clone()),
        Ok(meaning) if meaning.is_cautious() && !sure => {
            Some("this action needs words that were heard clearly".to_owned())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_utterance() {
        let toy = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/daemon/toy.ctag");
        let parser = Parser::new(crate::Grammar::load(toy).unwrap(), &Default::default()).unwrap();
        let mut stream = GuardedStream::new(parser.stream(), None, true);
        let tokens = ["Kim", "sleeps"].map(|word| Token::from(word.to_owned()));
        stream.show(&[&tokens[0]]);
        assert_eq!(stream.run::<()>(|_| panic!()), Err(Error::Internal));
        stream.show(&tokens.each_ref());
        assert!(stream.end(1, true).is_err());

        stream.show(&tokens.each_ref());
        assert_eq!(stream.status(), Status::Complete);
    }
}
