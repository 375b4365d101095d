//! Typing at a terminal: the graph is drawn again under the line as each word is finished.

mod screen;

use std::io;
use std::sync::Arc;

use self::screen::{Key, Screen};
use super::exit::Exit;
use super::view::Pretty;
use crate::protocol::event::{Body, Event};
use crate::protocol::input::{Action, Decoder, Input};
use crate::protocol::request::Request;
use crate::protocol::session::{Service, Session};
use crate::protocol::settings::Format;
use crate::server::signals::Stop;

const HINT: &str = "Type a sentence. Space adds a word, Enter ends it, Ctrl-D quits.";

struct Prompt {
    service: Arc<Service>,
    session: Session,
    pretty: Pretty,
    screen: Screen,
    line: String,
    /// The start of the line that the parser has been given.
    given: String,
    drawing: String,
}

pub fn run(service: Arc<Service>, pretty: Pretty, stop: &Stop) -> Result<(), Exit> {
    let run = || {
        let mut prompt = Prompt {
            session: Session::new(service.clone()),
            service,
            drawing: pretty.faint(HINT),
            pretty,
            screen: Screen::open()?,
            line: String::new(),
            given: String::new(),
        };
        prompt.converse(stop)
    };
    run().map_err(|error| Exit::Io(format!("cannot use the terminal: {error}")))
}

impl Prompt {
    fn converse(&mut self, stop: &Stop) -> io::Result<()> {
        loop {
            self.screen.draw(&self.line, &self.drawing)?;
            let Some(keys) = self.screen.keys(stop, self.session.deadline())? else {
                let mut events = Vec::new();
                self.session.end_silent(&mut events);
                self.show(events)?;
                continue;
            };
            for key in keys {
                match key {
                    Key::Text(character) if self.line.len() < self.service.limits.line_bytes => {
                        self.line.push(character);
                    }
                    Key::Text(_) => {}
                    Key::Backspace => drop(self.line.pop()),
                    Key::EraseWord => self.line.truncate(finished(self.line.trim_end()).len()),
                    Key::EraseLine => self.line.clear(),
                    Key::Enter => self.enter()?,
                    Key::Quit => return self.enter(),
                    Key::Suspend => self.screen.suspend()?,
                }
                self.follow(false)?;
            }
        }
    }

    fn is_request(&self) -> bool {
        self.service.input == Format::Auto && self.given.is_empty() && self.line.starts_with('{')
    }

    /// Brings the parser up to the finished words of the line, or to all of them at its end.
    fn follow(&mut self, ends_line: bool) -> io::Result<()> {
        let words = if ends_line { &self.line } else { finished(&self.line) };
        if self.is_request() || words == self.given {
            return Ok(());
        }
        let action = match words.strip_prefix(&self.given) {
            Some(new) => Action::Word { text: new.to_owned(), ends_line },
            None => Action::Request(Request::Hypothesis {
                text: words.to_owned(),
                alternatives: vec![],
            }),
        };
        self.given = words.to_owned();
        self.handle(Input::new(action, 0))
    }

    fn enter(&mut self) -> io::Result<()> {
        if self.is_request() {
            let mut decoder = Decoder::new(Format::Json, self.service.limits);
            decoder.feed_message(self.line.as_bytes());
            self.screen.print(&format!("> {}\n", super::view::inert(&self.line)))?;
            decoder.try_for_each(|input| self.handle(input))?;
        } else {
            self.follow(true)?;
            self.handle(Input::new(Action::LineEnd, 0))?;
        }
        self.line.clear();
        self.given.clear();
        Ok(())
    }

    fn handle(&mut self, input: Input) -> io::Result<()> {
        let mut events = Vec::new();
        self.session.handle(input, &mut events);
        self.show(events)
    }

    /// A partial takes the place of the last one. Everything else stays on the screen.
    fn show(&mut self, events: Vec<Event>) -> io::Result<()> {
        for mut event in events {
            if let Body::Error(fault) = &mut event.body {
                fault.line = None;
            }
            let text = self.pretty.text(&event)?;
            match event.body {
                Body::Partial(partial) if partial.position == 0 => self.drawing.clear(),
                Body::Partial(_) => self.drawing = text,
                Body::Final(_) => {
                    self.line.drain(..std::mem::take(&mut self.given).len().min(self.line.len()));
                    self.drawing.clear();
                    self.screen.print(&text)?;
                }
                _ => self.screen.print(&text)?,
            }
        }
        Ok(())
    }
}

/// The text up to and with its last white space.
fn finished(line: &str) -> &str {
    line.trim_end_matches(|character: char| !character.is_whitespace())
}
