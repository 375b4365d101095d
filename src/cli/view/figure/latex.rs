//! Events as pictures for LaTeX's `forest` package.

use std::io::{self, Write};

use conjoin::protocol::event::Event;
use conjoin::protocol::graph::{Constituent, Leaf, Operation};
use conjoin::protocol::json::View;

use super::Subject;
use super::plan::{Link, Plan, Role};
use crate::cli::view::ink::inert;
use crate::cli::view::wording;

/// A comment for each event, and a `forest` environment for each picture.
pub struct Latex {
    subject: Subject,
}

impl Latex {
    pub fn new(subject: Subject) -> Self {
        Self { subject }
    }
}

impl View for Latex {
    fn write(&mut self, event: &Event, out: &mut Vec<u8>) -> io::Result<()> {
        // TeX reads `^^M` as the end of a line.
        writeln!(out, "% {}", inert(&wording::summary(event)?).replace('^', "^ "))?;
        let Some((snapshot, _)) = wording::snapshot(event) else { return Ok(()) };
        for (derivation, is_approximate) in snapshot.shown() {
            if is_approximate {
                writeln!(
                    out,
                    "\\noindent\\emph{{{}}}\\par",
                    escape(&wording::approximate(derivation))
                )?;
            }
            if self.subject.has_graph() {
                graph(&Plan::new(derivation, &snapshot.tokens), out)?;
            }
            if self.subject.has_tree() {
                tree(&derivation.derived, out)?;
            }
        }
        Ok(())
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in inert(text).chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '[' | ']' | '-' => escaped.extend(['{', character, '}']),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Nodes in pre-order, each with its depth, in the package's brackets.
fn brackets(nodes: impl Iterator<Item = (usize, String)>, out: &mut Vec<u8>) -> io::Result<()> {
    let mut open = 0_usize;
    for (depth, node) in nodes {
        let closed = "]".repeat(open.saturating_sub(depth));
        write!(out, "{closed}\n{}[{node}", "  ".repeat(depth + 1))?;
        open = depth + 1;
    }
    writeln!(out, "{}", "]".repeat(open))
}

fn tree(tree: &[Constituent], out: &mut Vec<u8>) -> io::Result<()> {
    write!(out, "\\begin{{forest}}\n  for tree={{parent anchor=south, child anchor=north}}")?;
    let nodes = tree.iter().map(|node| {
        let label = escape(&node.label);
        let content = match node.leaf {
            None => format!("{{{label}}}"),
            Some(Leaf::Token) => format!("{{{label}}}, font=\\itshape"),
            Some(Leaf::Empty) => r"{$\varepsilon$}".to_owned(),
            Some(Leaf::Gap) => format!("{{({label})}}, text=violet, edge={{dashed, violet}}"),
            Some(Leaf::Open) => format!("{{{label}?}}, text={AWAITED}, edge={{dotted, thick}}"),
        };
        (node.depth, content)
    });
    brackets(nodes, out)?;
    writeln!(out, "\\end{{forest}}\n")
}

const AWAITED: &str = "orange!70!black";

/// A tree of each node under its lowest parent, with a shared node's other links drawn over it.
fn graph(plan: &Plan, out: &mut Vec<u8>) -> io::Result<()> {
    let mut branch: Vec<Option<&Link>> = vec![None; plan.items.len()];
    let mut others = Vec::new();
    let mut nearest_first: Vec<&Link> = plan.links.iter().collect();
    let token = |item: usize| plan.items[item].place.token;
    nearest_first.sort_by_key(|link| token(link.parent).abs_diff(token(link.child)));
    for link in nearest_first {
        let is_lowest = plan.items[link.parent].row + 1 == plan.items[link.child].row;
        match &mut branch[link.child] {
            slot @ None if is_lowest => *slot = Some(link),
            _ => others.push(link),
        }
    }
    let (mut children, mut to_write) = (vec![Vec::new(); plan.items.len()], Vec::new());
    for item in plan.spoken_order().into_iter().rev() {
        branch[item].map_or(&mut to_write, |link| &mut children[link.parent]).push(item);
    }
    let nodes = std::iter::from_fn(|| {
        let index = to_write.pop()?;
        to_write.extend(&children[index]);
        let item = &plan.items[index];
        let (title, detail) = (escape(&item.title), escape(&item.detail));
        let style = node_style(item.role);
        let edge = branch[index].map(|link| {
            format!(", edge={{{}}}, edge label={{{}}}", link_style(link), address(link, 0.55))
        });
        let edge = edge.unwrap_or_default();
        let content = format!("{{{{{title}}}\\\\[-3pt]{{\\scriptsize {detail}}}}}");
        Some((item.row, format!("{content}, name=n{index}{style}{edge}")))
    });
    write!(
        out,
        "\\begin{{forest}}\n  for tree={{draw, rounded corners, align=center, l sep=9mm, \
         parent anchor=south, child anchor=north}}"
    )?;
    brackets(nodes, out)?;
    for link in others {
        let (Link { parent, child, .. }, style) = (link, link_style(link));
        let label = address(link, 0.3);
        writeln!(out, "  \\draw[{style}] (n{parent}.south) -- {label} (n{child}.north);")?;
    }
    writeln!(out, "\\end{{forest}}\n")
}

fn address(link: &Link, position: f64) -> String {
    let address = escape(&link.address);
    format!("node[pos={position}, fill=white, inner sep=1pt, font=\\scriptsize]{{{address}}}")
}

fn node_style(role: Role) -> String {
    match role {
        Role::Heard => String::new(),
        Role::Conjunction => ", very thick, draw=blue!70!black".to_owned(),
        Role::Shared => ", double, draw=teal, text=teal".to_owned(),
        Role::Gapped => ", dashed, draw=violet, text=violet".to_owned(),
        Role::Predicted => format!(", dotted, thick, draw={AWAITED}, text={AWAITED}"),
        Role::Open => format!(", draw=none, text={AWAITED}"),
    }
}

fn link_style(link: &Link) -> &'static str {
    match link.operation {
        Some(Operation::Subst) => "solid",
        Some(Operation::Adjoin) => "dashed",
        Some(Operation::Conjoin) => "very thick, blue!70!black",
        None => "dotted, thick",
    }
}
