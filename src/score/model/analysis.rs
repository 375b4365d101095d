//! What the model makes of the tokens so far.

use super::Model;
use super::inventory::TreeId;
use super::stack::Link;

/// A word's head and its relation to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attached<'a> {
    /// The index of a token.
    pub head: usize,
    /// A relation of the treebank, with its subtype. Never `root`.
    pub relation: &'a str,
}

/// One token in an [`Analysis`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Analysed<'a> {
    /// Its tree: the tag, perhaps with features after bars, such as `VERB|VerbForm=Inf`.
    pub tree: &'a str,
    /// Its universal part of speech.
    pub tag: &'a str,
    /// None for the root, and for a word that waits.
    pub attached: Option<Attached<'a>>,
    /// In a partial, the likeliest head even if it is too uncertain to show. Else as `attached`.
    pub likeliest: Option<Attached<'a>>,
    /// The share of the beam's weight that has another head for it, or another part of speech.
    pub doubt: f32,
}

/// A core argument of a first conjunct that a later one has too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shared<'a> {
    pub conjunct: usize,
    pub argument: usize,
    /// The argument's relation to the later conjunct.
    pub relation: &'a str,
}

/// A projective tree over the tokens or, for a prefix, a forest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Analysis<'a> {
    pub words: Vec<Analysed<'a>>,
    pub shared: Vec<Shared<'a>>,
    /// Of the likeliest heads, in nats. Only differences on the same tokens mean anything.
    pub score: f64,
    /// The trees and the likeliest heads, by their numbers.
    pub(super) read: Vec<(TreeId, Option<Link>)>,
}

impl Model {
    pub(super) fn analysed(&self, (tree, link): (TreeId, Option<Link>)) -> Analysed<'_> {
        let tree = &self.trees[usize::from(tree)];
        let attached = link.map(|Link { head, relation }| Attached {
            head: head as usize,
            relation: &self.relations[usize::from(relation)].name,
        });
        Analysed { tree: &tree.name, tag: tree.tag(), attached, likeliest: attached, doubt: 0.0 }
    }
}
