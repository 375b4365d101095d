//! Derivation graphs as they are written.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::arcs::DependencyArc;
use super::is_default;
use crate::{Derivation, DerivedKind};

/// One reading: a connected, acyclic graph of elementary trees.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// Edges with one parent and address are listed innermost first, conjuncts in spoken order.
    pub edges: Vec<Edge>,
    /// What later words must fill.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<OpenSite>,
    /// The natural logarithm of the weight: at most 0, and higher is better. Absent where 0.
    #[serde(skip_serializing_if = "is_default")]
    pub score: f64,
    /// The derived tree in pre-order, if it was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derived: Vec<Constituent>,
    /// Each conjunct as a sentence, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub clauses: Vec<Clause>,
    /// The dependencies between tokens, if they were asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub arcs: Vec<DependencyArc>,
    /// What it means, with holes for what has not been heard, where the grammar has meanings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meaning: Option<Value>,
    /// Its meanings in all scope orders, where there are several. The first is `meaning`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<Value>,
    /// It may have more readings than were tried.
    #[serde(skip_serializing_if = "is_default")]
    pub readings_truncated: bool,
    /// Why it has no meaning, although the grammar has meanings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meaning_error: Option<String>,
    /// How many other derivations with its meaning were left out.
    #[serde(skip_serializing_if = "is_default")]
    pub merged: usize,
    /// Only in an approximate analysis: how it departs from the grammar.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub relaxations: Vec<Relaxation>,
    /// Only in an approximate analysis: the parts that have a meaning, in spoken order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pieces: Vec<Piece>,
    /// Only for the command's CoNLL-U.
    #[serde(skip)]
    pub dependencies: Option<crate::Dependencies>,
}

/// One way in which an approximate analysis departs from the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Relaxation {
    pub kind: RelaxationKind,
    /// The indices of the tokens that it concerns, ascending.
    pub tokens: Vec<usize>,
    /// In words, for people.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum RelaxationKind {
    /// A phrase stands alone.
    Phrase,
    /// A phrase or a word is attached loosely.
    Loose,
    /// Words are attached as a treebank's model says.
    Learned,
    /// In a prefix, words are left without a head.
    Waiting,
    /// A site stays empty.
    Unfilled,
    /// Features clash.
    Clash,
}

/// A part of an approximate analysis that the grammar's trees build.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Piece {
    /// The indices of its tokens, ascending.
    pub tokens: Vec<usize>,
    pub meaning: Value,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum NodeKind {
    /// An elementary tree of the grammar.
    #[default]
    Tree,
    /// The conjunction of its children.
    Conjunction,
    /// In an approximate analysis, a word that has no tree of the grammar.
    Word,
}

/// An elementary tree, or the conjunction of several.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct Node {
    /// A node that has been heard keeps its id from word to word.
    pub id: String,
    /// Absent for a tree.
    #[serde(skip_serializing_if = "is_default")]
    pub kind: NodeKind,
    /// The tree's name, `conjoin` for a conjunction, or null where several predicted trees fit.
    pub tree: Option<String>,
    /// The category of the root, or of the node at which conjuncts are joined.
    pub category: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lemma: Option<String>,
    /// The indices of the anchor and co-anchors, ascending.
    pub tokens: Vec<usize>,
    /// The indices of the tree's fixed words, ascending.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fixed: Vec<usize>,
    /// The anchor has not been heard.
    #[serde(skip_serializing_if = "is_default")]
    pub predicted: bool,
    /// The node shares the anchor of another.
    #[serde(skip_serializing_if = "is_default")]
    pub gapped: bool,
    /// The id of that other node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copy_of: Option<String>,
    /// The anchor is not in the lexicon, and was guessed from its spelling.
    #[serde(skip_serializing_if = "is_default")]
    pub guessed: bool,
    /// The open class that holds the anchor, if it is no listed word.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// The features that a defined name was given.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub features: BTreeMap<String, String>,
}

/// A shared argument or modifier is the child of several edges.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Edge {
    pub parent: String,
    pub child: String,
    pub op: Operation,
    /// A Gorn address in the parent; for `conjoin`, in the child.
    pub address: String,
    /// For a remnant, the id of the node that it stands for in the whole conjunct.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stands_for: Option<String>,
    /// In an approximate analysis: the grammar does not license it.
    #[serde(skip_serializing_if = "is_default")]
    pub loose: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    Subst,
    Adjoin,
    Conjoin,
}

/// A place that later words must fill.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct OpenSite {
    pub node: String,
    /// A Gorn address in that node's tree.
    pub address: String,
    /// The site's category, or the spelling of a fixed word.
    pub category: String,
    pub kind: SiteKind,
    /// Its filler will be shared with another conjunct.
    #[serde(skip_serializing_if = "is_default")]
    pub shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SiteKind {
    Subst,
    Adjoin,
    Word,
}

/// One conjunct with all that it shares, as a sentence.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Clause {
    pub text: String,
    /// Its tokens, in the order of `text`.
    pub tokens: Vec<usize>,
    /// The name of the innermost conjunction that was split. Absent if none was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conjunction: Option<String>,
    /// The conjuncts that it is made of, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conjuncts: Vec<Conjunct>,
    /// The utterance says that it is false.
    #[serde(skip_serializing_if = "is_default")]
    pub denied: bool,
}

/// The conjunct of one coordination that a clause has.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Conjunct {
    /// The id of the node that joins it.
    pub node: String,
    pub conjunction: String,
    /// Its place among the conjuncts, from 0.
    pub index: usize,
}

impl Clause {
    pub fn new(clause: crate::Clause, derivation: &Derivation) -> Self {
        let crate::Clause { text, tokens, conjuncts, denied, .. } = clause;
        let conjunction = conjuncts.last().map(|last| last.conjunction.clone());
        let conjunct = |crate::Conjunct { node, conjunction, index }| Conjunct {
            node: derivation.nodes[node].id.clone(),
            conjunction,
            index,
        };
        Self {
            text,
            tokens,
            conjunction,
            conjuncts: conjuncts.into_iter().map(conjunct).collect(),
            denied,
        }
    }
}

/// A node of a derived tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Constituent {
    /// 0 for the root.
    pub depth: usize,
    /// A category, or a word.
    pub label: String,
    /// Absent for a phrase.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leaf: Option<Leaf>,
    /// The index of a `token` leaf.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub token: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Leaf {
    /// A word that was heard.
    Token,
    /// Covers no word, as a trace does.
    Empty,
    /// What a gapped conjunct shares with the whole one.
    Gap,
    /// Has not been heard yet.
    Open,
}

impl Graph {
    pub fn new(derivation: Derivation, with_derived: bool) -> Self {
        let Derivation { nodes, edges, open, score, derived, .. } = derivation;
        let id = |index: usize| nodes[index].id.clone();
        let edges = edges.into_iter().map(|edge| Edge {
            parent: id(edge.parent),
            child: id(edge.child),
            op: match edge.operation {
                crate::Operation::Adjoin => Operation::Adjoin,
                crate::Operation::Conjoin => Operation::Conjoin,
                _ => Operation::Subst,
            },
            address: edge.address,
            stands_for: edge.stands_for.map(id),
            loose: edge.loose,
        });
        let open = open.into_iter().map(|site| OpenSite {
            node: id(site.node),
            address: site.address,
            category: site.category,
            kind: match site.kind {
                crate::SiteKind::Adjunction => SiteKind::Adjoin,
                crate::SiteKind::Word => SiteKind::Word,
                _ => SiteKind::Subst,
            },
            shared: site.shared,
        });
        Self {
            edges: edges.collect(),
            open: open.collect(),
            nodes: nodes.into_iter().map(Node::from).collect(),
            // JSON has no infinity, and further digits are only noise.
            score: (score.max(-1e12) * 1e6).round() / 1e6,
            derived: match with_derived {
                true => derived.nodes().map(Constituent::from).collect(),
                false => Vec::new(),
            },
            ..Self::default()
        }
    }

    /// With each token's index replaced by the one that `indices` has in that place.
    pub fn renumbered(mut self, indices: &[usize]) -> Self {
        let of_nodes = self.nodes.iter_mut().flat_map(|node| [&mut node.tokens, &mut node.fixed]);
        let of_relaxations = self.relaxations.iter_mut().map(|it| &mut it.tokens);
        for tokens in
            of_nodes.chain(of_relaxations).chain(self.pieces.iter_mut().map(|it| &mut it.tokens))
        {
            tokens.iter_mut().for_each(|token| *token = indices[*token]);
            tokens.sort_unstable();
        }
        let of_clauses = self.clauses.iter_mut().flat_map(|clause| &mut clause.tokens);
        for token in self.derived.iter_mut().flat_map(|leaf| &mut leaf.token).chain(of_clauses) {
            *token = indices[*token];
        }
        self
    }
}

impl Relaxation {
    pub(crate) fn new(relaxation: &crate::Relaxation, tokens: &[String]) -> Self {
        let kind = match relaxation {
            crate::Relaxation::Phrase { .. } => RelaxationKind::Phrase,
            crate::Relaxation::Loose { .. } => RelaxationKind::Loose,
            crate::Relaxation::Learned { .. } => RelaxationKind::Learned,
            crate::Relaxation::Waiting { .. } => RelaxationKind::Waiting,
            crate::Relaxation::Unfilled { .. } => RelaxationKind::Unfilled,
            crate::Relaxation::Clash { .. } => RelaxationKind::Clash,
        };
        Self { kind, tokens: relaxation.tokens(), text: relaxation.describe(tokens) }
    }
}

impl From<crate::Node> for Node {
    fn from(node: crate::Node) -> Self {
        Self {
            id: node.id,
            kind: match node.kind {
                crate::GraphNodeKind::Tree => NodeKind::Tree,
                crate::GraphNodeKind::Conjunction => NodeKind::Conjunction,
                crate::GraphNodeKind::Word => NodeKind::Word,
            },
            tree: node.tree,
            category: node.category,
            lemma: node.lemma,
            tokens: node.tokens,
            fixed: node.fixed,
            predicted: node.predicted,
            gapped: node.copy_of.is_some(),
            copy_of: node.copy_of,
            guessed: node.guessed,
            class: node.class,
            features: node.features.into_iter().collect(),
        }
    }
}

impl From<(usize, DerivedKind, &str)> for Constituent {
    fn from((depth, kind, label): (usize, DerivedKind, &str)) -> Self {
        let (leaf, token) = match kind {
            DerivedKind::Token(index) => (Some(Leaf::Token), Some(index)),
            DerivedKind::Empty => (Some(Leaf::Empty), None),
            DerivedKind::Gap => (Some(Leaf::Gap), None),
            DerivedKind::Open => (Some(Leaf::Open), None),
            _ => (None, None),
        };
        Self { depth, label: label.to_owned(), leaf, token }
    }
}
