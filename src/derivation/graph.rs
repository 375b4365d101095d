//! The derivation graph that callers see.

use super::Derived;
use crate::grammar::{NodeId, TreeId};

/// One reading of the tokens so far: a connected, acyclic graph of elementary trees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivation {
    /// The elementary trees and conjunctions.
    pub nodes: Vec<Node>,
    /// Edges with the same parent and address are listed innermost first, conjuncts in spoken order.
    pub edges: Vec<Edge>,
    /// What must still be filled. Empty in a complete derivation.
    pub open: Vec<OpenSite>,
    /// The natural logarithm of its weight or, under a model, of a probability. Higher is better.
    pub score: f64,
    /// The phrase structure, with the supertrees of conjuncts collapsed.
    pub derived: Derived,
    /// That of the stream, for the meaning.
    pub(crate) context: std::sync::Arc<super::context::Context>,
    /// On templates, each command with its action.
    pub(crate) commands: Option<Vec<crate::templates::Interpretation>>,
    /// It is a piece of an [approximate analysis](crate::Approximate), and no whole sentence.
    pub(crate) is_phrase: bool,
    /// The dependencies that its loose edges stand for.
    pub(crate) loose_arcs: Vec<LooseArc>,
}

/// A dependency between two tokens that no tree of the grammar makes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LooseArc {
    pub head: usize,
    pub dependent: usize,
    pub relation: Option<String>,
}

/// What a node of a graph stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphNodeKind {
    /// An elementary tree of the grammar.
    #[default]
    Tree,
    /// The conjunction of its children.
    Conjunction,
    /// In an approximate analysis, a word that has no tree of the grammar.
    Word,
}

/// An elementary tree, or the conjunction of several.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// Unique in the graph. A node that has been heard keeps its id from word to word.
    pub id: String,
    /// What it stands for.
    pub kind: GraphNodeKind,
    /// The tree's name, `conjoin` for a conjunction, or `None` where several predicted trees fit.
    pub tree: Option<String>,
    /// The category of the tree's root, or of the node at which conjuncts are joined.
    pub category: String,
    /// The lemma of the anchor, or the name of the conjunction.
    pub lemma: Option<String>,
    /// The tokens of the anchor and co-anchors, or of the conjunction and its commas, ascending.
    pub tokens: Vec<usize>,
    /// The tokens of the tree's fixed words, ascending.
    pub fixed: Vec<usize>,
    /// The node is needed to connect what was heard, but its anchor has not been heard.
    pub predicted: bool,
    /// For a gapped copy, the id of the node whose anchor it shares.
    pub copy_of: Option<String>,
    /// The anchor is not in the lexicon, and was guessed from its spelling.
    pub guessed: bool,
    /// The open class that holds the anchor, if it is no listed word.
    pub class: Option<String>,
    /// The features that a defined anchor was given.
    pub features: Vec<(String, String)>,
    /// For a predicted node, the best of the trees that fit. `None` for a conjunction.
    pub(crate) tree_id: Option<TreeId>,
}

/// How a child is attached to its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// The child fills a substitution site.
    Substitute,
    /// The child adjoins.
    Adjoin,
    /// The child is a conjunct.
    Conjoin,
}

/// An operation between two nodes. A shared argument or modifier is the child of several edges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// An index into [`Derivation::nodes`].
    pub parent: usize,
    /// An index into [`Derivation::nodes`].
    pub child: usize,
    /// How the child is attached.
    pub operation: Operation,
    /// A Gorn address in the parent; for [`Operation::Conjoin`], in the child.
    pub address: String,
    /// For a remnant, the index of the node that it stands for in the whole conjunct.
    pub stands_for: Option<usize>,
    /// In an approximate analysis: the grammar does not license it. Its address is the root's.
    pub loose: bool,
    /// The node at `address`.
    pub(crate) site: NodeId,
}

/// What an open site waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SiteKind {
    /// An initial tree.
    Substitution,
    /// An anchor, a co-anchor or a fixed word.
    Word,
    /// An auxiliary tree.
    Adjunction,
}

/// A place in a partial derivation that later words must fill.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenSite {
    /// An index into [`Derivation::nodes`].
    pub node: usize,
    /// The site's Gorn address in that node's tree.
    pub address: String,
    /// The site's category, or the spelling of a fixed word.
    pub category: String,
    /// What it waits for.
    pub kind: SiteKind,
    /// Its filler will be shared with another conjunct.
    pub shared: bool,
    /// The node at `address`.
    pub(crate) site: NodeId,
}
