//! The library's stream behind a guard against panics, and the actions that settle on it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use conjoin::meaning::{Interpreter, Settled, Settler};
use conjoin::{Definition, Derivation, Edge, Operation, Stream};
use parking_lot::Mutex;

use super::catalogue::Engine;
use super::names::Names;
use super::steering::Constraint;
use super::token::{Token, common_prefix};
use crate::protocol::event::Status;
use crate::protocol::fault::{Code, Fault};

/// Called between the tokens of one request, so that a long one can let other clients by.
pub type Pace = Arc<dyn Fn() + Send + Sync>;

/// What a stream's charts have in common, whatever the edition of their grammar.
#[derive(Clone)]
pub struct Setup {
    pub names: Arc<Mutex<Names>>,
    pub pace: Pace,
    /// Actions are to settle before the utterance ends.
    pub settles_early: bool,
}

pub struct Chart {
    pub engine: Arc<Engine>,
    setup: Setup,
    /// `None` from a panic until the utterance ends. It keeps its caches from one to the next.
    stream: Option<Stream>,
    /// What the stream holds, which may be only a trial.
    held: Vec<Token>,
    constraints: Vec<Constraint>,
    settler: Option<Settler>,
    /// The tokens that the settler has seen, if actions are to settle early. It sees no trial.
    observed: Option<Vec<Token>>,
}

impl Chart {
    /// Fails if the names do not fit the grammar.
    pub fn new(engine: Arc<Engine>, setup: Setup) -> Result<Self, Fault> {
        let stream = setup.names.lock().stream(&engine)?;
        let settler = engine.interpreter.as_ref().and_then(Interpreter::settler);
        Ok(Self {
            stream: Some(stream),
            held: Vec::new(),
            constraints: Vec::new(),
            observed: (setup.settles_early && settler.is_some()).then(Vec::new),
            settler,
            engine,
            setup,
        })
    }

    /// An empty chart like this one, on this or another edition of the grammar.
    pub fn on(&self, engine: Arc<Engine>) -> Result<Self, Fault> {
        Self::new(engine, self.setup.clone())
    }

    pub fn define(&mut self, definitions: &[Definition], replace: bool) -> Result<(), Fault> {
        self.guarded(|stream| stream.define(definitions, replace))??;
        self.unsettle();
        Ok(())
    }

    /// Rejects or requires an attachment between two of the tokens that are held.
    pub fn steer(&mut self, required: bool, ends: [usize; 2]) -> Result<(), Fault> {
        let constraint = Constraint::new(required, ends, &self.held);
        if !self.constraints.iter().any(|known| known.is_like(&constraint)) {
            self.guarded(|stream| constraint.impose(stream))??;
            self.constraints.push(constraint);
            self.unsettle();
        }
        Ok(())
    }

    /// Has the settler start again, since the same tokens may read otherwise now.
    fn unsettle(&mut self) {
        if let Some(observed) = &mut self.observed {
            observed.clear();
            self.truncate(0);
            self.observe();
        }
    }

    pub fn is_lost(&self) -> bool {
        self.stream.is_none()
    }

    /// Runs the parser. A panic loses the stream, and with it this utterance.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Fault> {
        guard(&mut self.stream, work)
    }

    pub fn tokenize(&mut self, text: &str) -> Vec<String> {
        let parser = &self.engine.parser;
        guard(&mut self.stream, |_| parser.tokenize(text))
            .unwrap_or_else(|_| text.split_whitespace().map(str::to_owned).collect())
    }

    /// Holds `tokens`, keeping the work on the common prefix. They are within the limits.
    pub fn try_out(&mut self, tokens: &[&Token]) {
        self.truncate(common_prefix(&self.held, tokens.iter().copied()));
        tokens[self.held.len()..].iter().for_each(|token| self.push(token));
    }

    /// Holds `tokens` as what was said, so that actions may settle on them.
    pub fn show(&mut self, tokens: &[&Token]) {
        self.constraints.retain(|constraint| constraint.holds_for(tokens.iter().copied()));
        let Some(mut observed) = self.observed.take() else { return self.try_out(tokens) };
        let kept = common_prefix(&observed, tokens.iter().copied());
        self.try_out(&tokens[..kept]);
        if kept < observed.len() {
            observed.truncate(kept);
            self.observe();
        }
        for &token in &tokens[kept..] {
            self.push(token);
            observed.push(token.clone());
            self.observe();
        }
        self.observed = Some(observed);
    }

    fn observe(&mut self) {
        if let Some(settler) = &mut self.settler {
            let _ = guard(&mut self.stream, |stream| settler.observe(stream));
        }
    }

    fn truncate(&mut self, length: usize) {
        let count = self.held.len() - length;
        if count > 0 {
            // A stream that is lost says so when it is asked for a result.
            let _ = self.guarded(|stream| stream.revoke(count));
            self.held.truncate(length);
        }
    }

    fn push(&mut self, token: &Token) {
        (self.setup.pace)();
        let pushed = self.guarded(|stream| match &token.tag {
            Some(tag) => stream.push_tagged(&token.text, tag),
            None => stream.push(&token.text),
        });
        if let Ok(Err(_)) = pushed {
            self.stream = None;
        }
        self.held.push(token.clone());
        for constraint in self.constraints.iter().filter(|it| it.starts_at(&self.held)) {
            let _ = guard(&mut self.stream, |stream| constraint.impose(stream));
        }
    }

    pub fn status(&mut self) -> Status {
        self.guarded(|stream| stream.status().into()).unwrap_or(Status::Dead)
    }

    /// The best analyses of what is held.
    pub fn analyses(&mut self, best: usize) -> Vec<Derivation> {
        self.guarded(|stream| stream.partial(best).derivations).unwrap_or_default()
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

    pub fn settled(&mut self) -> Option<Settled> {
        self.settler.as_mut().map(Settler::report)
    }

    /// Ends the utterance, and has `read` look at the result. A panic goes no further than this.
    pub fn end(
        &mut self,
        best: usize,
        read: impl FnOnce(conjoin::Final, Option<Settled>),
    ) -> Result<(), Fault> {
        let Self { stream, settler, .. } = self;
        let ended = guard(stream, |stream| {
            let result = stream.end(best.max(usize::from(settler.is_some())));
            let settled = settler.as_mut().map(|settler| settler.end(&result));
            read(result, settled);
        });
        self.held.clear();
        self.constraints.clear();
        self.observed.iter_mut().for_each(Vec::clear);
        if ended.is_err()
            && let Ok(fresh) = self.on(self.engine.clone())
        {
            *self = fresh;
        }
        ended
    }
}

fn guard<T>(stream: &mut Option<Stream>, work: impl FnOnce(&mut Stream) -> T) -> Result<T, Fault> {
    let result = stream.as_mut().and_then(|it| catch_unwind(AssertUnwindSafe(|| work(it))).ok());
    result.ok_or_else(|| {
        *stream = None;
        Fault::new(Code::Internal, "a fault in the parser has cost this utterance")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_utterance() {
        let toy = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/daemon/toy.ctag");
        let grammar = Arc::new(conjoin::Grammar::load(toy).unwrap());
        let engine = Engine::new(&grammar, None, &Default::default()).unwrap();
        let setup = Setup { names: Arc::default(), pace: Arc::new(|| ()), settles_early: true };
        let mut chart = Chart::new(Arc::new(engine), setup).unwrap();
        let tokens = ["Kim", "sleeps"].map(|word| Token::from(word.to_owned()));
        chart.show(&[&tokens[0]]);
        assert_eq!(chart.guarded::<()>(|_| panic!()).unwrap_err().code, Code::Internal);
        chart.show(&tokens.each_ref());
        assert!(chart.end(1, |_, _| ()).is_err());

        chart.show(&tokens.each_ref());
        assert_eq!(chart.status(), Status::Complete);
    }
}
