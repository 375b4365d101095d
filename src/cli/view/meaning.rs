//! Meanings alone.

use std::io::{self, Write};

use conjoin::protocol::event::Event;
use conjoin::protocol::json::{View, is_active};
use serde_json::Value;

use super::ink::inert;
use super::wording;

/// One line for each reading. An event without any is a comment.
pub struct Meanings;

impl View for Meanings {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        let graphs = wording::shown(event);
        if graphs.is_empty() {
            return writeln!(out, "# {}", inert(&wording::summary(event)?));
        }
        for (graph, is_approximate) in graphs {
            if is_approximate {
                writeln!(out, "# {}", inert(&wording::approximate(graph)))?;
                for piece in &graph.pieces {
                    writeln!(out, "{}", line(&piece.meaning))?;
                }
                continue;
            }
            for reading in wording::readings(graph) {
                writeln!(out, "{}", line(reading))?;
            }
            if graph.meaning.is_none() {
                let reason =
                    graph.meaning_error.as_deref().unwrap_or("the grammar has no meanings");
                writeln!(out, "# {}", inert(reason))?;
            }
        }
        Ok(())
    }
}

/// A meaning in which nothing can act on the terminal. One that is JSON stays JSON.
fn line(meaning: &Value) -> String {
    let escaped = |character: char| match is_active(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    meaning.as_str().map_or_else(|| meaning.to_string().chars().map(escaped).collect(), inert)
}
