//! The graph while it is built, and how it gets its ids, names and order.

use super::{Context, Site};
use crate::chart::Anchor;
use crate::derivation::{
    Derivation, Derived, Edge, GraphNodeKind, Node, OpenSite, Operation, SiteKind,
};
use crate::grammar::{NodeId, Symbol, Tree};
use crate::tables::{ConjunctionId, PlanId};

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Heard(Anchor),
    /// It is `sole` if no other tree fits.
    Predicted {
        sole: bool,
    },
    Conjunction(ConjunctionId, Symbol),
}

#[derive(Clone, Copy)]
pub(super) struct DraftNode {
    pub origin: Origin,
    /// For a conjunction, that of its leading conjunct.
    pub plan: PlanId,
    pub copy_of: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct DraftEdge {
    /// For [`Operation::Conjoin`], the tree node is the child's.
    pub parent: Site,
    pub child: usize,
    pub operation: Operation,
    pub stands_for: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct DraftWord {
    pub node: usize,
    pub token: u32,
    pub fixed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct DraftOpen {
    pub site: Site,
    pub kind: SiteKind,
    pub shared: bool,
}

/// The lists only grow, so what a phrase added is a range of each.
pub(super) struct Draft {
    pub nodes: Vec<DraftNode>,
    pub edges: Vec<DraftEdge>,
    pub words: Vec<DraftWord>,
    pub open: Vec<DraftOpen>,
}

impl Draft {
    pub fn with_capacity(nodes: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(nodes),
            edges: Vec::with_capacity(nodes),
            words: Vec::with_capacity(nodes),
            open: Vec::new(),
        }
    }

    pub fn add_node(&mut self, origin: Origin, plan: PlanId) -> usize {
        self.nodes.push(DraftNode { origin, plan, copy_of: None });
        self.nodes.len() - 1
    }

    pub fn attach(&mut self, sites: &[Site], child: usize, operation: Operation) {
        self.edges.extend(sites.iter().map(|&parent| DraftEdge {
            parent,
            child,
            operation,
            stands_for: None,
        }));
    }

    /// Whether the node is one of several predicted trees, of which only the anchor is certain.
    pub fn is_vague(&self, node: usize) -> bool {
        matches!(self.nodes[node].origin, Origin::Predicted { sole: false })
    }

    /// Nodes come in the order of their first tokens, and edges in that of their parents.
    pub fn finish(&self, context: Context<'_>, derived: Derived, score: f64) -> Derivation {
        let mut nodes: Vec<Node> = self.nodes.iter().map(|node| describe(context, node)).collect();
        for word in &self.words {
            let node = &mut nodes[word.node];
            if word.fixed { &mut node.fixed } else { &mut node.tokens }.push(word.token as usize);
        }
        for node in &mut nodes {
            node.tokens.sort_unstable();
            node.fixed.sort_unstable();
        }
        self.name(&mut nodes);
        let start = |node| first_token(node).unwrap_or(usize::MAX);
        let mut order: Vec<(usize, usize)> = nodes.iter().map(start).zip(0..).collect();
        order.sort_unstable();
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &(_, old))| place[old] = new);

        let tree = |node: usize| context.tables.tree(self.nodes[node].plan);
        let edge = |&DraftEdge { parent, child, operation, stands_for }: &DraftEdge| Edge {
            parent: place[parent.node],
            child: place[child],
            operation,
            address: address(
                tree(if operation == Operation::Conjoin { child } else { parent.node }),
                parent.at,
            ),
            stands_for: stands_for.map(|node| place[node]),
            loose: false,
            site: parent.at,
        };
        let mut edges: Vec<Edge> = self.edges.iter().map(edge).collect();
        edges.sort_by_key(|edge| {
            (edge.parent, (edge.operation != Operation::Conjoin).then_some(edge.site))
        });
        let open = |&DraftOpen { site, kind, shared }: &DraftOpen| OpenSite {
            node: place[site.node],
            address: address(tree(site.node), site.at),
            category: context.tables.text(tree(site.node).node(site.at).label).to_owned(),
            kind,
            shared,
            site: site.at,
        };
        let open = self.open.iter().map(open).collect();
        Derivation {
            context: Default::default(),
            nodes: order.iter().map(|&(_, old)| std::mem::take(&mut nodes[old])).collect(),
            edges,
            open,
            score,
            derived,
            is_phrase: false,
            loose_arcs: Vec::new(),
            commands: None,
        }
    }

    /// An id comes from the node's head, so that it stays the same as words are added.
    fn name(&self, nodes: &mut [Node]) {
        let mut copies = vec![0; nodes.len()];
        let (mut wordless, mut predicted) = (0, 0);
        let next = |counter: &mut usize| {
            *counter += 1;
            *counter
        };
        for (index, draft) in self.nodes.iter().enumerate() {
            nodes[index].id = match (draft.copy_of, draft.origin, first_token(&nodes[index])) {
                (Some(original), ..) => {
                    nodes[index].copy_of = Some(nodes[original].id.clone());
                    format!("{}g{}", nodes[original].id, next(&mut copies[original]))
                }
                (_, Origin::Heard(anchor), _) if anchor.start < anchor.end => {
                    numbered('t', anchor.start as usize)
                }
                (_, Origin::Heard(_), _) => numbered('e', next(&mut wordless)),
                (_, Origin::Conjunction(..), Some(token)) => numbered('c', token),
                _ => {
                    nodes[index].predicted = true;
                    numbered('p', next(&mut predicted))
                }
            };
        }
    }
}

fn numbered(letter: char, number: usize) -> String {
    let mut id = String::with_capacity(8);
    id.push(letter);
    id.push_str(itoa::Buffer::new().format(number));
    id
}

fn first_token(node: &Node) -> Option<usize> {
    node.tokens.first().into_iter().chain(node.fixed.first()).copied().min()
}

fn describe(context: Context<'_>, draft: &DraftNode) -> Node {
    let tables = context.tables;
    let (tree, text) = (tables.tree(draft.plan), |symbol| tables.text(symbol).to_owned());
    let mut node = Node::default();
    if let Origin::Conjunction(conjunction, category) = draft.origin {
        node.kind = GraphNodeKind::Conjunction;
        (node.tree, node.category) = (Some("conjoin".to_owned()), text(category));
        node.lemma = Some(text(tables.joins.conjunctions[conjunction].name));
        return node;
    }
    (node.category, node.tree_id) = (text(tree.category()), Some(tables.plans[draft.plan].tree));
    node.tree =
        (!matches!(draft.origin, Origin::Predicted { sole: false })).then(|| text(tree.name));
    if let Origin::Heard(Anchor { lexeme, start, end, .. }) = draft.origin {
        let class = lexeme.class.map(|class| &tables.grammar.lexicon.classes[usize::from(class)]);
        let spoken = || context.tokens[start as usize..end as usize].join(" ");
        node.lemma = lexeme.lemma.map(text).or_else(|| class.map(|_| spoken()));
        (node.class, node.guessed) =
            (class.map(|class| text(class.name)), class.is_some_and(|class| class.unknown_only));
        if let Some(definition) = lexeme.definition.map(|id| context.defined.definition(id)) {
            (node.lemma, node.features, node.guessed) =
                (Some(definition.text.clone()), definition.features.clone(), false);
        }
    }
    node
}

/// The Gorn address of a node.
fn address(tree: &Tree, target: NodeId) -> String {
    let mut text = String::new();
    let mut node = NodeId::ROOT;
    // Nodes are in pre-order, so the target lies under the last child that is not after it.
    while let Some(at) = tree.node(node).children.iter().rposition(|&child| child <= target) {
        text.extend((!text.is_empty()).then_some('.'));
        text.push_str(itoa::Buffer::new().format(at + 1));
        node = tree.node(node).children[at];
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
