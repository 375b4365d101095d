//! Feature-based regular tree grammars of derivation trees, after Schmitz and Le Roux (2008).
//!
//! The paper leaves out adjunction constraints. Here they are guards on nonterminals, so that a
//! tree still gives one rule, or two in the left-corner form.

mod anchoring;
mod bag;
mod narrowing;
mod search;
mod signature;
mod spellings;
mod term;
mod translate;
mod useful;

use rustc_hash::FxHashMap;

pub(crate) use self::anchoring::{Anchorings, Lexeme, Member, anchored_ports};
pub(crate) use self::bag::{Bag, Claims};
pub(crate) use self::narrowing::meet;
pub(crate) use self::search::{Pin, Search, Step, Stop};
pub(crate) use self::signature::{Signature, solved};
pub(crate) use self::spellings::{Listing, MOST_SPELLINGS, Spellings};
pub(crate) use self::term::{Term, Token, Words};
pub(crate) use self::useful::{Usefulness, Verdict};
use crate::features::Store;
use crate::grammar::{Constraint, Grammar, NodeId, Symbol, Tree, TreeId};
use crate::ids::{Arena, id_type};
use crate::tables::Tables;

id_type!(RuleId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sort {
    /// `X_S`: what fills a substitution site.
    Substitution,
    /// `X_A`: what adjoins at a node, if anything.
    Adjunction,
    /// `X`, in the left-corner form: an initial tree under the trees that adjoin at its root.
    Root,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Nonterminal {
    pub sort: Sort,
    pub category: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Terminal {
    Tree(TreeId),
    /// `ε_A`
    NoAdjunction,
    /// `ε_S`
    Substitution,
}

/// Which rules may rewrite a nonterminal, features aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    Free,
    /// Those whose terminal meets the constraint of this node.
    Node(TreeId, NodeId),
    /// Trees whose root can do without adjunction.
    Outermost,
    /// Trees whose root admits this tree. `None` is any tree that no constraint names.
    Under(Option<TreeId>),
}

/// The ports of a top and a bottom in a rule's store. A port that stands twice in a rule is a
/// variable for a whole structure.
pub(crate) type Sides = [usize; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Argument {
    pub nonterminal: Nonterminal,
    pub guard: Guard,
    pub sides: Sides,
    /// The node of the rule's tree that it stands for; for the left corner, the root.
    pub node: NodeId,
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub left: Nonterminal,
    pub sides: Sides,
    pub terminal: Terminal,
    pub arguments: Vec<Argument>,
}

impl Rule {
    pub fn tree(&self) -> Option<TreeId> {
        if let Terminal::Tree(tree) = self.terminal { Some(tree) } else { None }
    }
}

pub(crate) struct Rtg<'a> {
    pub tables: &'a Tables,
    pub rules: Arena<RuleId, Rule>,
    /// By tree.
    pub signatures: Vec<Signature>,
    pub axioms: Vec<Nonterminal>,
    by_left: FxHashMap<Nonterminal, Vec<RuleId>>,
    /// One port that says nothing: the store of the rules for `ε_A` and `ε_S`.
    blank: Store,
}

impl<'a> Rtg<'a> {
    pub fn grammar(&self) -> &'a Grammar {
        &self.tables.grammar
    }

    pub fn tree(&self, id: TreeId) -> &'a Tree {
        &self.grammar().trees[id.0 as usize]
    }

    pub fn signature(&self, id: TreeId) -> &Signature {
        &self.signatures[id.0 as usize]
    }

    pub fn rules_for(&self, nonterminal: Nonterminal) -> &[RuleId] {
        self.by_left.get(&nonterminal).map_or(&[], Vec::as_slice)
    }

    /// A rule's features before any word anchors it.
    pub fn store(&self, rule: &Rule) -> &Store {
        rule.tree().and_then(|tree| self.signature(tree).store.as_ref()).unwrap_or(&self.blank)
    }

    pub fn admits(&self, guard: Guard, rule: &Rule) -> bool {
        let meets = |constraint: &Constraint, tree: Option<TreeId>| match &constraint.only {
            Some(only) => tree.is_some_and(|tree| only.contains(&tree)),
            None => true,
        };
        let constraint = |tree, node| &self.tree(tree).node(node).constraint;
        match (guard, rule.tree()) {
            (Guard::Node(host, node), None) => !constraint(host, node).obligatory,
            (Guard::Node(host, node), tree) => meets(constraint(host, node), tree),
            (Guard::Outermost, Some(tree)) => !constraint(tree, NodeId::ROOT).obligatory,
            (Guard::Under(above), Some(tree)) => meets(constraint(tree, NodeId::ROOT), above),
            _ => true,
        }
    }
}
