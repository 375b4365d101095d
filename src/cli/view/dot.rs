//! Derivation graphs for Graphviz.

use std::io::{self, Write};

use conjoin::protocol::event::{Event, ShownGraph};
use conjoin::protocol::graph::Operation;
use conjoin::protocol::json::View;

use super::ink::inert;
use super::wording;

/// One digraph for each derivation. An event without any is a comment.
pub struct Dot;

impl View for Dot {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        match wording::snapshot(event).map(|(snapshot, _)| snapshot) {
            Some(snapshot) if snapshot.shown().next().is_some() => {
                snapshot.shown().try_for_each(|it| digraph(it, &snapshot.tokens, out))
            }
            _ => writeln!(out, "// {}", inert(&wording::summary(event)?)),
        }
    }
}

/// Graphviz reads escapes and entities inside quotes.
fn escape(text: &str) -> String {
    inert(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn digraph(
    (graph, is_approximate): ShownGraph<'_>,
    tokens: &[String],
    out: &mut Vec<u8>,
) -> io::Result<()> {
    writeln!(out, "digraph derivation {{")?;
    let mark = is_approximate.then(|| format!("\\n{}", escape(&wording::approximate(graph))));
    writeln!(
        out,
        "  label=\"{}{}\"; ordering=out;",
        escape(&tokens.join(" ")),
        mark.unwrap_or_default()
    )?;
    writeln!(out, "  node [shape=box, style=rounded]; edge [fontsize=10];")?;
    for node in &graph.nodes {
        let parents = graph.edges.iter().filter(|edge| edge.child == node.id).count();
        let line = match (node.predicted, node.gapped) {
            (true, _) => ", style=\"rounded,dotted\", color=darkorange",
            (_, true) => ", style=\"rounded,dashed\", color=purple",
            _ => "",
        };
        let border = if parents > 1 { ", peripheries=2" } else { "" };
        let (id, words) = (escape(&node.id), escape(&wording::label(node, tokens)));
        let tree = escape(&node.tree.clone().unwrap_or_else(|| wording::tree_name(node)));
        writeln!(out, "  \"n {id}\" [label=\"{words}\\n{tree}\"{line}{border}];")?;
    }
    for edge in &graph.edges {
        let line = match edge.op {
            _ if edge.loose => ", style=dotted",
            Operation::Subst => "",
            Operation::Adjoin => ", style=dashed",
            Operation::Conjoin => ", style=bold",
        };
        let [parent, child, address] =
            [&edge.parent, &edge.child, wording::place(edge)].map(escape);
        writeln!(out, "  \"n {parent}\" -> \"n {child}\" [label=\" {address}\"{line}];")?;
    }
    for (index, site) in graph.open.iter().enumerate() {
        let [node, category, address] =
            [&site.node, &site.category, &site.address].map(|it| escape(it));
        let note = if site.shared { "\\nto be shared" } else { "" };
        writeln!(
            out,
            "  open{index} [label=\"{category}?{note}\", shape=plain, fontcolor=darkorange];"
        )?;
        writeln!(out, "  \"n {node}\" -> open{index} [label=\" {address}\", style=dotted];")?;
    }
    writeln!(out, "}}")
}
