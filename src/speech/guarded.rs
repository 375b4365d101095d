//! A stream behind a guard against panics, and the actions that settle on it.

use std::borrow::Borrow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::Error;
use super::steering::Constraint;
use super::token::{Token, common_prefix};
use crate::meaning::{Interpreter, Meaning, MeaningError, Settled, Settler};
use crate::tables::Defined;
use crate::{
    Context, Definition, Derivation, Edge, Failure, Final, FinalStatus, Operation, Parser, Status,
    Stream,
};

/// Called between the tokens of one request, so that a long one can let other clients by.
pub type Pace = Arc<dyn Fn() + Send + Sync>;

/// Runs `work`, and lets no panic out of it.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Error::Internal)
}

/// A stream that a panic has left in doubt is not run again.
struct Guard {
    stream: Stream,
    is_lost: bool,
}

impl Guard {
    fn run<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Error> {
        if self.is_lost {
            return Err(Error::Internal);
        }
        contained(|| work(&mut self.stream)).inspect_err(|_| self.is_lost = true)
    }
}

pub struct GuardedStream {
    guard: Guard,
    pub interpreter: Option<Interpreter>,
    pub pace: Pace,
    /// What the stream holds, which may be only a trial.
    held: Vec<Token>,
    constraints: Vec<Constraint>,
    settler: Option<Settler>,
    /// The tokens that the settler has seen, if actions are to settle early. It sees no trial.
    observed: Option<Vec<Token>>,
}

impl GuardedStream {
    pub fn new(
        stream: Stream,
        interpreter: Option<Interpreter>,
        pace: Pace,
        settles_early: bool,
    ) -> Self {
        let settler = interpreter.as_ref().and_then(Interpreter::settler);
        Self {
            guard: Guard { stream, is_lost: false },
            interpreter,
            pace,
            held: Vec::new(),
            constraints: Vec::new(),
            observed: (settles_early && settler.is_some()).then(Vec::new),
            settler,
        }
    }

    /// An empty one with the same grammar and names.
    pub fn sibling(&self) -> Self {
        let (stream, settles_early) = (self.guard.stream.sibling(), self.observed.is_some());
        Self::new(stream, self.interpreter.clone(), self.pace.clone(), settles_early)
    }

    pub fn parser(&self) -> &Parser {
        self.guard.stream.parser()
    }

    pub fn chart_bytes(&self) -> usize {
        self.guard.stream.chart_bytes()
    }

    pub fn drop_charts(&mut self) {
        self.guard.stream.drop_charts();
    }

    pub fn defined(&self) -> &Arc<Defined> {
        self.guard.stream.defined()
    }

    pub fn context(&self) -> &Context {
        self.guard.stream.context()
    }

    pub fn set_context(&mut self, context: Context) {
        if self.run(|stream| stream.set_context(context.clone())).is_err() {
            // The stream that takes the lost one's place must have it.
            self.guard.stream = self.guard.stream.sibling();
            self.guard.stream.set_context(context);
        }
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
        self.run(|stream| stream.define(definitions, replace))??;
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
        self.guard.is_lost
    }

    /// Runs the parser. A panic loses the stream, and with it this utterance.
    pub fn run<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Error> {
        self.guard.run(work)
    }

    pub fn tokenize(&mut self, text: &str) -> Vec<String> {
        self.run(|stream| stream.parser().tokenize(text))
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
        (self.pace)();
        let pushed = self.run(|stream| match &token.tag {
            Some(tag) => stream.push_tagged(&token.text, tag),
            None => stream.push(&token.text),
        });
        if let Ok(Err(_)) = pushed {
            self.guard.is_lost = true;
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

    /// Ends the utterance, as a failure if there is a `refusal`. After a panic, the next starts on
    /// a new stream.
    pub fn end(&mut self, best: usize, refusal: Option<String>) -> Result<(Final, Settled), Error> {
        let Self { guard, settler, .. } = self;
        let ended = guard.run(|stream| {
            let mut result = stream.end(best.max(usize::from(settler.is_some())));
            if let Some(message) = refusal {
                (result.status, result.count) = (FinalStatus::Failed, "0".to_owned());
                result.derivations.clear();
                result.failure = Some(Failure::Refused { message });
            }
            let settled = settler.as_mut().map(|settler| settler.end(&result));
            result.derivations.truncate(best);
            (result, settled.unwrap_or_default())
        });
        self.held.clear();
        self.constraints.clear();
        self.observed.iter_mut().for_each(Vec::clear);
        if ended.is_err() {
            *self = self.sibling();
        }
        ended
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_utterance() {
        let toy = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/daemon/toy.ctag");
        let parser = Parser::new(crate::Grammar::load(toy).unwrap(), &Default::default()).unwrap();
        let mut stream = GuardedStream::new(parser.stream(), None, Arc::new(|| ()), true);
        let tokens = ["Kim", "sleeps"].map(|word| Token::from(word.to_owned()));
        stream.show(&[&tokens[0]]);
        assert_eq!(stream.run::<()>(|_| panic!()), Err(Error::Internal));
        stream.show(&tokens.each_ref());
        assert!(stream.end(1, None).is_err());

        stream.show(&tokens.each_ref());
        assert_eq!(stream.status(), Status::Complete);
    }
}
