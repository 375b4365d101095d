//! Events as one SVG document.

use std::io::{self, Write};

use conjoin::protocol::event::Event;
use conjoin::protocol::json::View;

use super::canvas::{self, Canvas, FAINT, WORD};
use super::{Subject, graph, tree};
use crate::cli::view::wording;

/// A document that has this many pictures is written and another begun, so that memory stays flat.
const MOST_PICTURES: usize = 1000;

/// A picture for each derivation, one below the other. An event without any is told in words.
pub struct Svg {
    subject: Subject,
    title: String,
    pictures: Vec<Canvas>,
}

impl Svg {
    pub fn new(subject: Subject) -> Self {
        Self { subject, title: String::new(), pictures: Vec::new() }
    }
}

fn paragraph(text: &str) -> Canvas {
    const WIDTH: f64 = 480.0;
    const LINE_HEIGHT: f64 = 22.0;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if WORD.width(line) + WORD.width(word) < WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    let width = lines.iter().map(|line| WORD.width(line)).fold(0.0, f64::max);
    let mut canvas = Canvas::new(width, lines.len() as f64 * LINE_HEIGHT, &[]);
    for (index, line) in lines.iter().enumerate() {
        canvas.text((width / 2.0, (index as f64 + 0.5) * LINE_HEIGHT), line, WORD.coloured(FAINT));
    }
    canvas
}

impl View for Svg {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        let summary = wording::summary(event)?;
        if self.pictures.is_empty() {
            self.title.clone_from(&summary);
        }
        match wording::snapshot(event) {
            Some((snapshot, _)) if snapshot.shown().next().is_some() => {
                for (derivation, is_approximate) in snapshot.shown() {
                    if is_approximate {
                        self.pictures.push(paragraph(&wording::approximate(derivation)));
                    }
                    if self.subject.has_graph() {
                        self.pictures.push(graph::draw(derivation, &snapshot.tokens));
                    }
                    if self.subject.has_tree() {
                        self.pictures.push(tree::draw(&derivation.derived, &snapshot.tokens));
                    }
                }
            }
            _ => self.pictures.push(paragraph(&summary)),
        }
        if self.pictures.len() >= MOST_PICTURES { self.finish(out) } else { Ok(()) }
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        match &std::mem::take(&mut self.pictures)[..] {
            [] => Ok(()),
            pictures => out.write_all(canvas::document(&self.title, pictures).as_bytes()),
        }
    }
}
