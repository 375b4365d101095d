//! Where candidate sentences go: each is parsed back, and passed on once.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::{Generation, check_lengths};
use crate::rtg::Stop;
use crate::workbench::Error;
use crate::workbench::reading::open;
use crate::{Parser, Status, Stream};

/// The steps of search that one parse counts as.
pub(super) const PARSE_STEPS: u64 = 20;

pub(in crate::workbench) struct Sink<'a> {
    pub parser: &'a Parser,
    pub request: &'a Generation,
    pub stream: Stream,
    visit: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    seen: HashSet<String>,
    /// The work since the last new sentence.
    idle: u64,
}

impl<'a> Sink<'a> {
    pub fn new(
        parser: &'a Parser,
        request: &'a Generation,
        visit: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        check_lengths(request)?;
        let stream = open(parser, &request.definitions)?;
        Ok(Self { parser, request, stream, visit, seen: HashSet::new(), idle: 0 })
    }

    pub fn count(&self) -> usize {
        self.seen.len()
    }

    /// Whether sentences may have coordination.
    pub fn conjoins(&self) -> bool {
        self.parser.options().coordination
            && !self.parser.grammar().coordination.conjunctions.is_empty()
    }

    /// Passes the tokens on if they are a new sentence, and says whether they were.
    pub fn offer(&mut self, tokens: &[&str]) -> ControlFlow<Stop, bool> {
        let text = tokens.join(" ");
        self.spend(1)?;
        if !self.request.lengths.contains(&tokens.len())
            || self.seen.contains(&text)
            || self.status(&text)? != Status::Complete
        {
            return ControlFlow::Continue(false);
        }
        let flow = (self.visit)(&text);
        self.seen.insert(text);
        self.idle = 0;
        match flow.is_break() || self.count() == self.request.count {
            true => ControlFlow::Break(Stop::Satisfied),
            false => ControlFlow::Continue(true),
        }
    }

    /// Reads text as a user's would be read.
    pub fn status(&mut self, text: &str) -> ControlFlow<Stop, Status> {
        self.spend(PARSE_STEPS)?;
        let read = self.stream.replace(&self.parser.tokenize(text));
        ControlFlow::Continue(read.map_or(Status::Dead, |()| self.stream.partial(0).status))
    }

    pub fn spend(&mut self, steps: u64) -> ControlFlow<Stop> {
        self.idle += steps;
        if self.idle > self.request.patience {
            ControlFlow::Break(Stop::OutOfSteps)
        } else {
            ControlFlow::Continue(())
        }
    }
}
