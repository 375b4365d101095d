//! A derivation graph in rows and in spoken order, for any format to draw.

use std::collections::HashMap;

use conjoin::protocol::graph::{Graph, Node, NodeKind, Operation};

use crate::cli::view::wording::{self, label, tree_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Heard,
    Conjunction,
    Shared,
    Gapped,
    Predicted,
    /// A site that later words must fill.
    Open,
}

/// A node, or an open site.
pub struct Item {
    pub role: Role,
    pub title: String,
    pub detail: String,
    /// The longest path from a root.
    pub row: usize,
    pub place: Place,
}

/// Where an item stands among the tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The index of a token, or their number for what is yet to come.
    pub token: usize,
    /// The item is that token's own. Otherwise it stands before the token.
    pub is_spoken: bool,
    tie: isize,
}

pub struct Link {
    pub parent: usize,
    pub child: usize,
    /// `None` for a link to an open site.
    pub operation: Option<Operation>,
    pub address: String,
}

pub struct Plan {
    /// The graph's nodes in their order, then its open sites.
    pub items: Vec<Item>,
    pub links: Vec<Link>,
}

/// The graph by indices.
struct IndexedGraph<'a> {
    nodes: &'a [Node],
    parents: Vec<Vec<usize>>,
    /// Each with the node that it stands for, if it is a remnant.
    children: Vec<Vec<(usize, Option<usize>)>>,
    rows: Vec<usize>,
    /// The first and last token at or below each node, leaving out the anchors of gapped copies.
    spans: Vec<Option<(usize, usize)>>,
}

impl Plan {
    pub fn new(graph: &Graph, tokens: &[String]) -> Self {
        let index: HashMap<&str, usize> = graph.nodes.iter().map(|it| &*it.id).zip(0..).collect();
        let find = |id: &str| index.get(id).copied();
        let (mut links, mut originals) = (Vec::new(), Vec::new());
        for edge in &graph.edges {
            if let (Some(parent), Some(child)) = (find(&edge.parent), find(&edge.child)) {
                let (operation, address) = (Some(edge.op), wording::place(edge).to_owned());
                links.push(Link { parent, child, operation, address });
                originals.push(edge.stands_for.as_deref().and_then(find));
            }
        }
        let indexed = IndexedGraph::new(&graph.nodes, &links, &originals);
        let mut items: Vec<Item> =
            (0..graph.nodes.len()).map(|it| indexed.item(it, tokens)).collect();
        for site in &graph.open {
            let Some(parent) = find(&site.node) else { continue };
            let address = site.address.clone();
            links.push(Link { parent, child: items.len(), operation: None, address });
            let row = indexed.rows[parent] + 1;
            // What conjuncts share on the right comes after the last of them.
            let tie = if site.shared { isize::MAX } else { innermost_first(row - 1) + 1 };
            items.push(Item {
                role: Role::Open,
                title: format!("{}?", site.category),
                detail: if site.shared { "to be shared" } else { "open" }.to_owned(),
                row,
                place: Place { token: tokens.len(), is_spoken: false, tie },
            });
        }
        Self { items, links }
    }

    /// The items' indices from the first spoken to the last.
    pub fn spoken_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by_key(|&item| self.items[item].place);
        order
    }
}

fn innermost_first(row: usize) -> isize {
    -2 * row as isize
}

/// The token over which a node is drawn. For a conjunction it is not the `both` or a comma.
fn main_token(node: &Node) -> Option<usize> {
    let anchor = if is_conjunction(node) { node.tokens.last() } else { node.tokens.first() };
    anchor.or(node.fixed.first()).copied()
}

fn is_conjunction(node: &Node) -> bool {
    node.kind == NodeKind::Conjunction
}

impl<'a> IndexedGraph<'a> {
    fn new(nodes: &'a [Node], links: &[Link], originals: &[Option<usize>]) -> Self {
        let mut parents = vec![Vec::new(); nodes.len()];
        let mut children = vec![Vec::new(); nodes.len()];
        for (link, original) in links.iter().zip(originals) {
            parents[link.child].push(link.parent);
            children[link.parent].push((link.child, *original));
        }
        let mut waiting: Vec<usize> = parents.iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (0..nodes.len()).filter(|&it| waiting[it] == 0).collect();
        let (mut rows, mut downwards) = (vec![0; nodes.len()], Vec::new());
        while let Some(node) = ready.pop() {
            downwards.push(node);
            for &(child, _) in &children[node] {
                rows[child] = rows[child].max(rows[node] + 1);
                waiting[child] -= 1;
                ready.extend((waiting[child] == 0).then_some(child));
            }
        }
        let mut spans: Vec<Option<(usize, usize)>> = vec![None; nodes.len()];
        for &index in downwards.iter().rev() {
            let node = &nodes[index];
            let own = node.tokens.iter().chain(&node.fixed).filter(|_| !node.gapped);
            let below = children[index].iter().filter_map(|&(child, _)| spans[child]);
            spans[index] = (own.map(|&token| (token, token)).chain(below))
                .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)));
        }
        Self { nodes, parents, children, rows, spans }
    }

    fn item(&self, index: usize, tokens: &[String]) -> Item {
        let (node, row) = (&self.nodes[index], self.rows[index]);
        let role = match node {
            Node { predicted: true, .. } => Role::Predicted,
            Node { gapped: true, .. } => Role::Gapped,
            _ if self.parents[index].len() > 1 => Role::Shared,
            _ if is_conjunction(node) => Role::Conjunction,
            _ => Role::Heard,
        };
        let before = |token: Option<usize>, tie| Place {
            token: token.unwrap_or(tokens.len()),
            is_spoken: false,
            tie,
        };
        let place = match (role, main_token(node)) {
            (Role::Gapped, anchor) => {
                before(self.gap(index, anchor), anchor.unwrap_or_default() as isize)
            }
            (_, Some(token)) => Place { token, is_spoken: true, tie: 0 },
            (Role::Predicted, None) => before(None, innermost_first(row)),
            (_, None) => before(self.spans[index].map(|span| span.0), row as isize),
        };

        Item { role, title: label(node, tokens), detail: tree_name(node), row, place }
    }

    /// The token before which a copy's anchor would be spoken: it stands among the remnants as the
    /// anchor stands among their originals.
    fn gap(&self, copy: usize, anchor: Option<usize>) -> Option<usize> {
        let (mut after, mut first) = (None, None::<usize>);
        for member in self.chain(copy) {
            for &(child, original) in &self.children[member] {
                let is_own = self.parents[child].len() == 1 && !self.nodes[child].gapped;
                let Some((start, end)) = self.spans[child].filter(|_| is_own) else { continue };
                first = Some(first.map_or(start, |first| first.min(start)));
                if original.and_then(|it| self.spans[it]).is_some_and(|it| Some(it.0) < anchor) {
                    after = after.max(Some(end + 1));
                }
            }
        }
        after.or(first)
    }

    /// The gapped copies that are attached to this one, and itself.
    fn chain(&self, copy: usize) -> Vec<usize> {
        let (mut chain, mut next) = (vec![copy], 0);
        while let Some(&member) = chain.get(next) {
            let below = self.children[member].iter().map(|(child, _)| child);
            for &other in below.chain(&self.parents[member]) {
                if self.nodes[other].gapped && !chain.contains(&other) {
                    chain.push(other);
                }
            }
            next += 1;
        }
        chain
    }
}
