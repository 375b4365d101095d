//! Each conjunct as a sentence.

use std::io::{self, Write};

use conjoin::protocol::event::Event;
use conjoin::protocol::json::View;

use super::ink::inert;
use super::wording;

/// One line for each clause. One that is denied is a comment, and so is an event without any.
pub struct Clauses;

impl View for Clauses {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        let graphs: Vec<_> =
            wording::snapshot(event).into_iter().flat_map(|it| it.0.shown()).collect();
        if graphs.is_empty() {
            return writeln!(out, "# {}", inert(&wording::summary(event)?));
        }
        for (rank, (graph, is_approximate)) in graphs.into_iter().enumerate() {
            out.extend((rank > 0).then_some(b'\n'));
            if is_approximate {
                writeln!(out, "# {}", inert(&wording::approximate(graph)))?;
            }
            for clause in &graph.clauses {
                let mark = if clause.denied { "# not: " } else { "" };
                writeln!(out, "{mark}{}", inert(&clause.text))?;
            }
        }
        Ok(())
    }
}
