//! Events as a terminal shows them.

use std::io;

use anstyle::Style;
use conjoin::protocol::event::{Actions, Body, Event, FinalStatus, Remarks, Snapshot, Status};
use conjoin::protocol::graph::Graph;
use conjoin::protocol::json::View;

use super::ink::{AWAITED, BAD, FAINT, GOOD, Ink, PLAIN, STRONG};
use super::{brackets, drawing, wording};

pub struct Pretty {
    colour: bool,
}

impl Pretty {
    pub fn new(colour: bool) -> Self {
        Self { colour }
    }

    pub fn faint(&self, text: &str) -> String {
        self.join(&[Ink::new(FAINT, text)])
    }

    /// Whole lines, the last of them blank after a graph.
    pub fn text(&self, event: &Event) -> io::Result<String> {
        let mut first = Ink::default();
        if let Some(stream) = &event.stream {
            first.push(FAINT, &format!("[{stream}] "));
        }
        let lines = match (&event.body, wording::snapshot(event)) {
            (body, Some((snapshot, remarks))) => result(first, body, snapshot, remarks),
            (Body::Error(fault), _) => {
                vec![first.and(BAD, "error: ").and(PLAIN, &wording::error(fault))]
            }
            _ => vec![first.and(PLAIN, &wording::summary(event)?)],
        };
        Ok(self.join(&lines))
    }

    fn join(&self, lines: &[Ink]) -> String {
        let mut text = String::new();
        lines.iter().for_each(|line| line.write_line(self.colour, &mut text));
        text
    }
}

impl View for Pretty {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        self.text(event).map(|text| out.extend_from_slice(text.as_bytes()))
    }
}

fn result(mut heading: Ink, body: &Body, snapshot: &Snapshot, remarks: &Remarks) -> Vec<Ink> {
    let (style, sign) = match body {
        Body::Final(end) if end.status == FinalStatus::Complete => (GOOD, "✓"),
        Body::Final(end) if end.status == FinalStatus::Repaired => (AWAITED, "✓"),
        Body::Final(_) if wording::stands_alone(snapshot) => (GOOD, "≈"),
        Body::Partial(partial) if partial.status == Status::Complete => (GOOD, "…"),
        Body::Partial(partial) if partial.status == Status::Viable => (AWAITED, "…"),
        _ => (BAD, "✗"),
    };
    heading.push(style, sign);
    let failure = wording::reason(snapshot, remarks);
    let culprit = failure.and_then(|failure| failure.token);
    let plain = if matches!(body, Body::Final(_)) { STRONG } else { PLAIN };
    for (index, token) in snapshot.tokens.iter().enumerate() {
        heading.push(PLAIN, " ");
        let style = match remarks.skipped.iter().any(|skipped| skipped.token == index) {
            _ if culprit == Some(index) => BAD.underline(),
            true => FAINT.strikethrough(),
            false => plain,
        };
        heading.push(style, token);
    }
    let mut lines = vec![heading.and(FAINT, "  ·  ").and(style, &wording::verdict(body))];
    if let Some(failure) = failure {
        // What was expected can be long, and a line that is being redrawn does not wrap.
        let reason = wording::failure(failure);
        let (cause, expected) = reason.split_at(reason.find("; expected ").unwrap_or(reason.len()));
        let parts = [cause, expected.trim_start_matches("; ")].into_iter();
        lines.extend(
            parts.filter(|it| !it.is_empty()).map(|it| Ink::new(PLAIN, "  ").and(PLAIN, it)),
        );
    }
    if !remarks.skipped.is_empty() {
        let words: Vec<&str> = remarks.skipped.iter().map(|skipped| &*skipped.text).collect();
        lines.push(note("skipped", PLAIN, &words.join(" ")));
    }
    for mended in &remarks.mended {
        let heard = &snapshot.tokens[mended.token];
        lines.push(note("mended", PLAIN, &format!("{heard}, as in {}", mended.name)));
    }
    if let Body::Final(end) = body {
        lines.extend(end.fragments.iter().map(|fragment| note("fragment", PLAIN, &fragment.text)));
    }
    for (rank, (graph, is_approximate)) in snapshot.shown().enumerate() {
        if is_approximate {
            lines.push(Ink::new(AWAITED, "  ≈ approximate"));
            lines.extend(
                graph.relaxations.iter().map(|it| Ink::new(PLAIN, "    ").and(PLAIN, &it.text)),
            );
        } else if snapshot.derivations.len() > 1 {
            lines.push(Ink::new(
                FAINT,
                &format!("  reading {}, score {:.2}", rank + 1, graph.score),
            ));
        }
        lines.extend(drawing::draw(graph, &snapshot.tokens));
        if !graph.derived.is_empty() {
            lines.push(Ink::new(PLAIN, &format!("  {}", brackets::bracketed(&graph.derived))));
        }
        lines.extend(meanings(graph));
    }
    let Actions { settled, undone, .. } = &remarks.actions;
    if matches!(body, Body::Partial(_)) {
        lines.extend(settled.iter().map(|action| note("settled", GOOD, &wording::meaning(action))));
    }
    if *undone > 0 {
        lines.push(note("undone", BAD, &format!("{undone} of the settled actions")));
    }
    lines.push(Ink::default());
    lines
}

fn note(label: &str, style: Style, text: &str) -> Ink {
    Ink::new(FAINT, &format!("  {label}: ")).and(style, text)
}

/// A line for each reading, or for each action of a reading that is a list.
fn meanings(graph: &Graph) -> Vec<Ink> {
    let mut lines = Vec::new();
    let of_pieces = graph.pieces.iter().filter(|_| graph.meaning.is_none()).map(|it| &it.meaning);
    for reading in wording::readings(graph).iter().chain(of_pieces) {
        let list = reading.as_array().filter(|list| !list.is_empty());
        for (index, part) in list.map_or(std::slice::from_ref(reading), |it| it).iter().enumerate()
        {
            let lead = if index == 0 { "  ⇒ " } else { "    " };
            lines.push(Ink::new(FAINT, lead).and(PLAIN, &wording::meaning(part)));
        }
    }
    lines.extend(graph.meaning_error.iter().map(|error| note("no meaning", BAD, error)));
    lines
}
