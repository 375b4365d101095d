//! A derivation graph as an outline: words, trees, attachments and notes, in four columns.

use std::collections::HashMap;

use conjoin::protocol::graph::{Edge, Graph, Node, OpenSite, Operation, SiteKind};

use super::ink::{AWAITED, FAINT, GAPPED, Ink, PLAIN, SHARED, STRONG};
use super::wording::{label, tree_name};

/// A cell that is wider than this does not push the whole of the next column along.
const WIDEST_COLUMN: usize = 48;

type Row = [Ink; 4];

/// What hangs from a node.
#[derive(Clone, Copy)]
enum Branch<'a> {
    Node(&'a Node, Option<&'a Edge>),
    Open(&'a OpenSite),
}

struct Outline<'a> {
    tokens: &'a [String],
    nodes: HashMap<&'a str, &'a Node>,
    parents: HashMap<&'a str, Vec<&'a str>>,
    branches: HashMap<&'a str, Vec<Branch<'a>>>,
    /// The shared nodes that have been drawn, each with its number.
    marks: HashMap<&'a str, usize>,
}

pub fn draw(graph: &Graph, tokens: &[String]) -> Vec<Ink> {
    let mut outline = Outline::new(graph, tokens);
    let roots = graph.nodes.iter().rev().filter(|node| !outline.parents.contains_key(&*node.id));
    // Each with the lines that lead to it, and those that pass on below it.
    let mut to_draw: Vec<_> =
        roots.map(|root| (Branch::Node(root, None), "  ".to_owned(), "  ".to_owned())).collect();
    let mut rows = Vec::new();
    while let Some((branch, lead, below)) = to_draw.pop() {
        let lead = Ink::new(FAINT, &lead);
        match branch {
            Branch::Open(site) => rows.push(open_row(lead, site)),
            Branch::Node(node, edge) => {
                rows.push(outline.node_row(lead, node, edge));
                // Taken, so that what hangs from a shared node is drawn once.
                let branches = outline.branches.remove(&*node.id).unwrap_or_default();
                for (from_last, branch) in branches.into_iter().rev().enumerate() {
                    let (fork, line) =
                        if from_last == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                    to_draw.push((branch, format!("{below}{fork}"), format!("{below}{line}")));
                }
            }
        }
    }
    align(rows)
}

impl<'a> Outline<'a> {
    fn new(graph: &'a Graph, tokens: &'a [String]) -> Self {
        let nodes: HashMap<_, _> = graph.nodes.iter().map(|node| (&*node.id, node)).collect();
        let mut parents: HashMap<_, Vec<_>> = HashMap::new();
        for edge in &graph.edges {
            parents.entry(&*edge.child).or_default().push(&*edge.parent);
        }
        let first = first_tokens(graph, &parents);
        let mut edges: Vec<&Edge> = graph.edges.iter().collect();
        edges.sort_by_key(|edge| match edge.op {
            Operation::Conjoin => None,
            _ => Some(first.get(&*edge.child).copied().unwrap_or(usize::MAX)),
        });
        let mut branches: HashMap<_, Vec<_>> = HashMap::new();
        for edge in edges {
            let child = nodes.get(&*edge.child).map(|child| Branch::Node(child, Some(edge)));
            branches.entry(&*edge.parent).or_default().extend(child);
        }
        for site in &graph.open {
            branches.entry(&*site.node).or_default().push(Branch::Open(site));
        }
        Self { tokens, nodes, parents, branches, marks: HashMap::new() }
    }

    fn node_row(&mut self, mut words: Ink, node: &'a Node, edge: Option<&Edge>) -> Row {
        let is_shared = self.parents.get(&*node.id).is_some_and(|parents| parents.len() > 1);
        let is_repeat = self.marks.contains_key(&*node.id);
        let style = match node {
            Node { predicted: true, .. } => AWAITED,
            Node { gapped: true, .. } => GAPPED,
            _ if is_shared => SHARED,
            _ => STRONG,
        };
        words.push(SHARED, if is_repeat { "↑ " } else { "" });
        words.push(style, &label(node, self.tokens));

        let mut notes = Ink::default();
        let mut note = |style, text: &str| {
            notes.push(FAINT, if notes.width() > 0 { ", " } else { "" });
            notes.push(style, text);
        };
        if is_shared {
            let next = self.marks.len() + 1;
            let mark = *self.marks.entry(&node.id).or_insert(next);
            words.push(SHARED, &format!(" #{mark}"));
            note(SHARED, if is_repeat { "shared, see above" } else { "shared" });
        }
        for (holds, style, text) in [
            (node.predicted, AWAITED, "predicted"),
            (node.gapped, GAPPED, "gapped copy"),
            (node.guessed, AWAITED, "guessed"),
        ] {
            if holds && !is_repeat {
                note(style, text);
            }
        }
        if let Some(original) = edge.and_then(|edge| self.nodes.get(edge.stands_for.as_deref()?)) {
            note(GAPPED, &format!("in place of {}", label(original, self.tokens)));
        }

        let is_named = !is_repeat && node.tree.is_some();
        let tree = if is_named { tree_name(node) } else { String::new() };
        let attachment = edge.map_or(String::new(), |edge| match edge.op {
            _ if edge.loose => "loose".to_owned(),
            Operation::Subst => format!("subst {}", edge.address),
            Operation::Adjoin => format!("adjoin {}", edge.address),
            Operation::Conjoin => "conjunct".to_owned(),
        });
        [words, Ink::new(PLAIN, &tree), Ink::new(FAINT, &attachment), notes]
    }
}

fn open_row(lead: Ink, site: &OpenSite) -> Row {
    let kind = match site.kind {
        SiteKind::Subst => "subst",
        SiteKind::Adjoin => "adjoin",
        SiteKind::Word => "word",
    };
    [
        lead.and(AWAITED, &format!("○ {}", site.category)),
        Ink::default(),
        Ink::new(FAINT, &format!("{kind} {}", site.address)),
        Ink::new(AWAITED, "open").and(SHARED, if site.shared { ", to be shared" } else { "" }),
    ]
}

/// The first token at or below each node, by which siblings are put in spoken order.
fn first_tokens<'a>(
    graph: &'a Graph,
    parents: &HashMap<&'a str, Vec<&'a str>>,
) -> HashMap<&'a str, usize> {
    let own = |node: &'a Node| Some((*node.tokens.iter().chain(&node.fixed).min()?, &*node.id));
    let mut heard: Vec<_> = graph.nodes.iter().filter_map(own).collect();
    heard.sort_unstable();
    let mut first = HashMap::new();
    for (token, id) in heard {
        let mut above = vec![id];
        while let Some(id) = above.pop() {
            if !first.contains_key(id) {
                first.insert(id, token);
                above.extend(parents.get(id).into_iter().flatten());
            }
        }
    }
    first
}

fn align(rows: Vec<Row>) -> Vec<Ink> {
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths = [0, 1, 2, 3].map(|column| widest(column).min(WIDEST_COLUMN));
    let join = |row: Row| {
        let mut line = Ink::default();
        for (cell, width) in row.into_iter().zip(widths).filter(|(_, width)| *width > 0) {
            let padding = " ".repeat(width.saturating_sub(cell.width()) + 2);
            line.append(cell.and(PLAIN, &padding));
        }
        line
    };
    rows.into_iter().map(join).collect()
}
