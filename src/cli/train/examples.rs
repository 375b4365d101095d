//! Files of sentences and of chosen derivations.

use conjoin::{Attachment, Example, Parser};
use serde::Deserialize;

use super::File;
use crate::cli::exit::Exit;

pub struct Placed {
    /// The file and line.
    pub place: String,
    pub example: Example,
}

/// As much of an event as says what was chosen.
#[derive(Deserialize)]
struct Event {
    event: Option<String>,
    status: Option<String>,
    #[serde(default)]
    tokens: Vec<String>,
    #[serde(default)]
    derivations: Vec<Graph>,
}

#[derive(Deserialize)]
struct Graph {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    tree: Option<String>,
    tokens: Vec<usize>,
    #[serde(default)]
    gapped: bool,
}

#[derive(Deserialize)]
struct Edge {
    parent: String,
    child: String,
    op: String,
}

pub fn read(File { path, text }: &File, parser: &Parser) -> Result<Vec<Placed>, Exit> {
    let mut examples = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let place = format!("{}:{number}", path.display());
        let example = match line.trim_start().starts_with('{') {
            true => chosen(line).map_err(|reason| Exit::Io(format!("{place}: {reason}")))?,
            false => Example::new(parser.tokenize(line)),
        };
        if !example.tokens.is_empty() {
            examples.push(Placed { place, example });
        }
    }
    Ok(examples)
}

/// The trees and attachments of a complete final's first derivation. Other events have no tokens.
fn chosen(line: &str) -> Result<Example, String> {
    let Event { event, status, tokens, derivations } =
        serde_json::from_str(line).map_err(|error| format!("not an event: {error}"))?;
    if event.is_some_and(|it| it != "final") || status.is_some_and(|it| it != "complete") {
        return Ok(Example::default());
    }
    let mut example = Example::new(tokens);
    let Some(Graph { nodes, edges }) = derivations.first() else { return Ok(example) };
    // Events that a release wrote have no `kind`, so a conjunction is known by its edges.
    let is_conjunction = |id: &str| edges.iter().any(|it| it.parent == id && it.op == "conjoin");
    let own = nodes.iter().filter(|node| !node.gapped && !is_conjunction(&node.id));
    let heads = own.filter_map(|node| Some((node, *node.tokens.first()?)));
    for (node, token) in heads.clone() {
        example.tokens.get_mut(token).ok_or(format!("there is no token {token}"))?.1 =
            node.tree.clone();
    }
    let head = |id: &str| heads.clone().find(|(node, _)| node.id == id).map(|(_, token)| token);
    for edge in edges {
        // What attaches a conjunction attaches each of its conjuncts.

        let conjuncts =
            edges.iter().filter(|below| below.parent == edge.child && below.op == "conjoin");
        let attachment = |it: &Edge| Some(Attachment::new(head(&edge.parent)?, head(&it.child)?));
        example.attachments.extend(conjuncts.chain([edge]).filter_map(attachment));
    }
    Ok(example)
}
