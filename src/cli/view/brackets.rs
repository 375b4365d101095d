//! Derived trees in the brackets of treebanks.

use std::io::{self, Write};

use conjoin::protocol::event::Event;
use conjoin::protocol::graph::{Constituent, Leaf};
use conjoin::protocol::json::View;

use super::ink::inert;
use super::wording;

/// One line for each derivation. An event without any is a comment.
pub struct Brackets;

impl View for Brackets {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        let graphs = wording::shown(event);
        if graphs.is_empty() {
            return writeln!(out, "# {}", inert(&wording::summary(event)?));
        }
        for (graph, is_approximate) in graphs {
            if is_approximate {
                writeln!(out, "# {}", inert(&wording::approximate(graph)))?;
            }
            writeln!(out, "{}", bracketed(&graph.derived))?;
        }
        Ok(())
    }
}

pub fn bracketed(tree: &[Constituent]) -> String {
    let (mut text, mut open) = (String::new(), 0_usize);
    for node in tree {
        text += &")".repeat(open.saturating_sub(node.depth));
        open = open.min(node.depth);
        if !text.is_empty() {
            text.push(' ');
        }
        let label = inert(&node.label).replace('(', "-LRB-").replace(')', "-RRB-");
        let label = label.replace(char::is_whitespace, "_");
        text += &match node.leaf {
            None => format!("({label}"),
            Some(Leaf::Token) => label,
            Some(Leaf::Empty) => "ε".to_owned(),
            Some(Leaf::Gap) => format!("({label} *gap*)"),
            Some(Leaf::Open) => format!("{label}?"),
        };
        open += usize::from(node.leaf.is_none());
    }
    text + &")".repeat(open)
}
