//! What the parser says about a line while it is typed, and when it is entered.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use std::time::Instant;

use conjoin::protocol::event::{Body, Event, Status};
use conjoin::protocol::input::{Action, Input};
use conjoin::protocol::request::Request;
use conjoin::protocol::session::{Service, Session};
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::cli::view::{Pretty, inert};

const COMPLETIONS: usize = 10_000;

pub struct Typing {
    session: RefCell<Session>,
    pretty: Pretty,
    line: RefCell<String>,
    /// The finished words that were last drawn, and their drawing.
    drawn: RefCell<(String, String)>,
}

impl Typing {
    pub fn new(service: Arc<Service>, pretty: Pretty) -> Self {
        let session = Session::new(service, Instant::now).into();
        Self { session, pretty, line: RefCell::default(), drawn: RefCell::default() }
    }

    /// The line as it was last seen.
    pub fn line(&self) -> String {
        self.line.borrow().clone()
    }

    fn ask(&self, request: Request) -> Option<Event> {
        let mut events = Vec::new();
        self.session.borrow_mut().handle(Input::new(Action::Request(request), 0), &mut events);
        events.pop()
    }

    /// Gives the parser the last sentence of `words`.
    fn suppose(&self, mut words: &str) -> Option<Event> {
        loop {
            let text = words.to_owned();
            let event = self.ask(Request::Hypothesis { text, alternatives: Vec::new() })?;
            let is_dead = matches!(&event.body, Body::Partial(it) if it.status == Status::Dead);
            match [". ", "? ", "! "].into_iter().filter_map(|stop| words.find(stop)).min() {
                Some(stop) if is_dead => words = &words[stop + 2..],
                _ => return Some(event),
            }
        }
    }

    /// Reads the line as any other input, which may be a JSON request, and shows the results.
    pub fn enter(&self, line: &str) -> io::Result<String> {
        self.suppose("");
        self.line.take();
        self.drawn.take();
        let (mut session, mut events) = (self.session.borrow_mut(), Vec::new());
        let mut decoder = session.decoder();
        decoder.feed(line.as_bytes());
        decoder.feed(b"\n");
        decoder.for_each(|input| _ = session.handle(input, &mut events));
        events.retain(|event| !matches!(event.body, Body::Partial(_)));
        events.into_iter().map(|event| self.show(event)).collect()
    }

    fn show(&self, mut event: Event) -> io::Result<String> {
        if let Body::Error(fault) = &mut event.body {
            fault.line = None;
        }
        self.pretty.text(&event)
    }
}

pub struct Drawing(String);

impl Hint for Drawing {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for &Typing {
    type Hint = Drawing;

    fn hint(&self, line: &str, _: usize, _: &Context<'_>) -> Option<Drawing> {
        self.line.replace(line.to_owned());
        let words = finished(line);
        if words.trim().is_empty() || line.starts_with('{') {
            return None;
        }
        if self.drawn.borrow().0 != words {
            let drawing = self.show(self.suppose(words)?).ok()?;
            self.drawn.replace((words.to_owned(), drawing));
        }
        Some(Drawing(fitted(line, &self.drawn.borrow().1)))
    }
}

impl Completer for &Typing {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let words = finished(&line[..at]);
        self.suppose(words);
        let prefix = line[words.len()..at].to_owned();
        let next = match self.ask(Request::Expect { limit: Some(COMPLETIONS), prefix }) {
            Some(Event { body: Body::Expected(next), .. }) => next.words,
            _ => Vec::new(),
        };
        let pair = |word: &String| Pair { display: inert(word), replacement: inert(word) + " " };
        Ok((words.len(), next.iter().map(pair).collect()))
    }
}

impl Highlighter for &Typing {}
impl Validator for &Typing {}
impl Helper for &Typing {}

/// The text up to and with its last white space.
fn finished(line: &str) -> &str {
    line.trim_end_matches(|character: char| !character.is_whitespace())
}

/// As much of a drawing as fits on the screen under the line.
fn fitted(line: &str, drawing: &str) -> String {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok();
    let size = size.filter(|size| size.ws_row > 0 && size.ws_col > 0);
    let (rows, columns): (usize, usize) =
        size.map_or((24, 80), |size| (size.ws_row.into(), size.ws_col.into()));
    let height = |text: &str| (crate::cli::view::width(text) + 2) / columns + 1;
    let mut room = rows.saturating_sub(height(line) + 1);
    let (mut text, lines) = (String::new(), drawing.trim_end().lines());
    for (index, line) in lines.clone().enumerate() {
        let Some(left) = room.checked_sub(height(line)) else {
            return format!("{text}\n… {} more lines", lines.count() - index);
        };
        text = text + "\n" + line;
        room = left;
    }
    text
}
