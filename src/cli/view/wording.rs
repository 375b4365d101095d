//! What every view says in words.

use std::io;

use conjoin::protocol::event::{
    Body, Content, Event, Expected, Failure, Final, FinalStatus, Partial, Reason, Remarks,
    ShownGraph, Snapshot, Status,
};
use conjoin::protocol::fault::Fault;
use conjoin::protocol::graph::{Edge, Graph, Node, NodeKind, RelaxationKind};
use conjoin::protocol::json::{JsonLines, View, name_of};
use serde_json::Value;

/// The most words that the reason for a failure lists.
const SAMPLE: usize = 8;

/// The tokens and graphs of an event that has them.
pub fn snapshot(event: &Event) -> Option<(&Snapshot, &Remarks)> {
    match &event.body {
        Body::Partial(Partial { content: Content::Whole(snapshot), remarks, .. })
        | Body::Final(Final { snapshot, remarks, .. }) => Some((snapshot, remarks)),
        _ => None,
    }
}

/// The graphs that a view shows of an event.
pub fn shown(event: &Event) -> Vec<ShownGraph<'_>> {
    snapshot(event).into_iter().flat_map(|(snapshot, _)| snapshot.shown()).collect()
}

/// An event in one line. It may hold a user's text as it came.
pub fn summary(event: &Event) -> io::Result<String> {
    Ok(match (&event.body, snapshot(event)) {
        (_, Some((snapshot, remarks))) => {
            let reason = reason(snapshot, remarks).map(|it| format!(": {}", failure(it)));
            let tokens = snapshot.tokens.join(" ");
            format!("{tokens}: {}{}", verdict(&event.body), reason.unwrap_or_default())
        }
        (Body::Error(fault), _) => format!("error: {}", error(fault)),
        (Body::Expected(next), _) => format!("next: {}", expected(next, usize::MAX)),
        _ => {
            let mut line = Vec::new();
            JsonLines.write(event, &mut line)?;
            String::from_utf8_lossy(line.trim_ascii_end()).into_owned()
        }
    })
}

pub fn verdict(body: &Body) -> String {
    let (verdict, remarks) = match body {
        Body::Partial(partial) => {
            let verdict = match partial.status {
                Status::Viable => "unfinished",
                Status::Complete => "a sentence so far",
                Status::Dead => "stuck",
            };
            (verdict.to_owned(), &partial.remarks)
        }
        Body::Final(end) => {
            let count =
                format!("{} derivation{}", end.count, if end.count == "1" { "" } else { "s" });
            let verdict = match end.status {
                FinalStatus::Complete => count,
                FinalStatus::Repaired if !end.remarks.mended.is_empty() => {
                    format!("{count}, after mending a name")
                }
                FinalStatus::Repaired => format!("{count}, after skipping some input"),
                FinalStatus::Failed if stands_alone(&end.snapshot) => {
                    "a phrase that stands alone".to_owned()
                }
                FinalStatus::Failed => "no derivation".to_owned(),
                FinalStatus::Limit => "no derivation within the limits".to_owned(),
            };
            (verdict, &end.remarks)
        }
        _ => return String::new(),
    };
    match (remarks.limit, remarks.exact) {
        (Some(limit), _) => format!("{verdict} ({})", name_of(limit).replace('_', " ")),
        (None, Some(false)) => format!("{verdict} (some may have been lost)"),
        _ => verdict,
    }
}

/// Whether the tokens are one phrase, give or take punctuation: a heading, say, and no error.
pub fn stands_alone(snapshot: &Snapshot) -> bool {
    let Some(graph) = &snapshot.approximate else { return false };
    let is_mark = |&token: &usize| !snapshot.tokens[token].chars().any(char::is_alphanumeric);
    let mut kinds = graph
        .relaxations
        .iter()
        .filter(|it| it.kind != RelaxationKind::Learned && !it.tokens.iter().all(is_mark))
        .map(|it| it.kind);
    (kinds.next(), kinds.next()) == (Some(RelaxationKind::Phrase), None)
}

/// The failure of an event, unless its approximate analysis says better what is amiss.
pub fn reason<'a>(snapshot: &Snapshot, remarks: &'a Remarks) -> Option<&'a Failure> {
    let relaxations = snapshot.approximate.iter().flat_map(|graph| &graph.relaxations);
    let clashes = relaxations.into_iter().any(|it| it.kind == RelaxationKind::Clash);
    let is_explained = |failure: &&Failure| {
        stands_alone(snapshot) || (clashes && failure.reason == Reason::UnexpectedEnd)
    };
    remarks.failure.as_ref().filter(|failure| !is_explained(failure))
}

/// The line that marks an approximate graph, with what it relaxed.
pub fn approximate(graph: &Graph) -> String {
    let texts: Vec<&str> = graph.relaxations.iter().map(|it| &*it.text).collect();
    if texts.is_empty() {
        "approximate".to_owned()
    } else {
        format!("approximate: {}", texts.join("; "))
    }
}

/// What a node's tree is called.
pub fn tree_name(node: &Node) -> String {
    match (node.kind, &node.tree) {
        (NodeKind::Conjunction, _) => format!("conjoin {}", node.category),
        (_, Some(tree)) => tree.clone(),
        _ if node.predicted => "predicted".to_owned(),
        _ => "no tree".to_owned(),
    }
}

/// Where an edge attaches its child.
pub fn place(edge: &Edge) -> &str {
    if edge.loose { "loose" } else { &edge.address }
}

pub fn error(fault: &Fault) -> String {
    let line = fault.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    format!("{line}{} ({})", fault.message, name_of(fault.code))
}

pub fn failure(failure: &Failure) -> String {
    let word = failure.word.as_deref().unwrap_or_default();
    let place = failure.token.map(|index| format!(" (word {})", index + 1)).unwrap_or_default();
    let cause = match failure.reason {
        Reason::UnknownWord => format!("the grammar does not know \"{word}\"{place}"),
        Reason::UnexpectedWord => format!("\"{word}\"{place} cannot stand there"),
        Reason::UnexpectedEnd => "the sentence is unfinished".to_owned(),
        Reason::UnreadableWord => "a word could not be read".to_owned(),
        Reason::Refused => format!("refused: {}", failure.message.as_deref().unwrap_or_default()),
        Reason::Internal => "a fault in the parser cost this utterance".to_owned(),
    };
    match &failure.expected {
        Some(next) => format!("{cause}; expected {}", expected(next, SAMPLE)),
        None => cause,
    }
}

fn expected(expected: &Expected, most: usize) -> String {
    let words = expected.words.iter().take(most).map(|word| format!("\"{word}\""));
    let classes = expected.classes.iter().map(|class| format!("any {class}"));
    let mut choices: Vec<String> = words.chain(classes).collect();
    if expected.truncated || expected.words.len() > most {
        choices.push("other words".to_owned());
    }
    if expected.end {
        choices.push("the end".to_owned());
    }
    match choices.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// The words that a node has heard, in spoken order, or else its category.
pub fn label(node: &Node, tokens: &[String]) -> String {
    let mut indices: Vec<usize> = node.tokens.iter().chain(&node.fixed).copied().collect();
    indices.sort_unstable();
    let words: Vec<&str> =
        indices.iter().filter_map(|&index| Some(&**tokens.get(index)?)).collect();
    match (words.join(" "), node.predicted) {
        (words, true) if words.is_empty() => format!("{}?", node.category),
        (words, true) => format!("{}? {words}", node.category),
        (words, false) if words.is_empty() => format!("<{}>", node.category),
        (words, false) if node.gapped => format!("({words})"),
        (words, false) => words,
    }
}

/// A graph's meaning in each of its scope orders.
pub fn readings(graph: &Graph) -> &[Value] {
    if graph.readings.is_empty() { graph.meaning.as_slice() } else { &graph.readings }
}

/// A logical form or a translation as it is, and anything else as JSON.
pub fn meaning(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
