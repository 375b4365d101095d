//! What a grammar declares about coordination. The engine supplies the rest.

use super::{Equation, Occasion, Path, Span, Splitting, Symbol, TreeId, allows};

/// What a conjunction may join.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Joins {
    /// Conjuncts with anchors of their own, and gapped ones.
    #[default]
    All,
    /// Gapped conjuncts only, as a bare comma does.
    Gapped,
    /// One remnant, as `and ... too` does.
    Stripped,
}

#[derive(Clone, Debug)]
pub(crate) struct Conjunction {
    /// What join rules call it. Spellings of one conjunction may share a name.
    pub name: Symbol,
    /// Tokens before the first conjunct, such as `both`.
    pub opener: Vec<Symbol>,
    /// Tokens before the last conjunct; never empty.
    pub link: Vec<Symbol>,
    /// Tokens after the last conjunct, such as `too`.
    pub closer: Vec<Symbol>,
    /// Joins exactly two conjuncts.
    pub binary: bool,
    pub joins: Joins,
    /// The categories that it joins, or none for all that are joinable.
    pub categories: Vec<Symbol>,
    /// Above 0 and at most 1.
    pub weight: f64,
    pub span: Span,
}

/// The features of a whole coordination, given those of its conjuncts. The rules for one
/// conjunction and pair of categories are alternatives; a list applies them from left to right.
#[derive(Clone, Debug)]
pub(crate) struct JoinRule {
    /// The names of the conjunctions it holds for, or none for all.
    pub conjunctions: Vec<Symbol>,
    /// The category of the first conjunct and of the whole.
    pub category: Symbol,
    /// The category of the next conjunct. Where it differs, both are whole initial trees, and the
    /// next conjunct's features matter only as far as the equations say.
    pub next: Symbol,
    /// On `Left`, `Right` and `Own`, the whole. Conjuncts need not agree on a path of `Own` that
    /// one of the alternatives mentions.
    pub equations: Vec<Equation>,
    /// Above 0 and at most 1. Of rules that are alternatives, the highest counts.
    pub weight: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Gapping {
    /// Categories at which gapped conjuncts are joined. With none there is no gapping.
    pub categories: Vec<Symbol>,
    /// Categories of substitution sites inside whose fillers a remnant may lie.
    pub through: Vec<Symbol>,
    /// Categories of nodes that a remnant may replace under a shared auxiliary or embedding tree.
    pub under: Vec<Symbol>,
    /// No shared site follows the last of several remnants.
    pub remnant_last: bool,
    /// Paths on which a remnant need not match the shared anchor.
    pub free: Vec<Path>,
    /// The shared anchor may also stand in the last conjunct, after all its remnants.
    pub anchor_last: bool,
}

/// Auxiliary trees that may apply to a whole gapped coordination, where the conjuncts share them.
#[derive(Clone, Debug)]
pub(crate) struct WideScope {
    pub trees: Vec<TreeId>,
    /// The names of the conjunctions it holds for, or none for all.
    pub conjunctions: Vec<Symbol>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Coordination {
    pub conjunctions: Vec<Conjunction>,
    /// Tokens, such as the comma, that part the members of a list, precede a link or part remnants.
    pub separators: Vec<Symbol>,
    /// Categories that may be joined, if not all.
    pub categories: Option<Vec<Symbol>>,
    /// Categories whose lists need no separators, as in speech.
    pub bare_lists: Vec<Symbol>,
    /// Categories whose head may end a conjunct alone, and leave the rest of its phrase to be shared.
    pub stranding: Vec<Symbol>,
    /// Root categories of trees that may leave their last part to be shared outside them.
    pub raising: Vec<Symbol>,
    /// Categories of nodes inside conjuncts that may share one modifier on the right.
    pub shared_modifiers: Vec<Symbol>,
    pub wide_scope: Vec<WideScope>,
    /// Coordinated arguments whose meaning is that of the clause with each conjunct, joined.
    pub distributing: Vec<Occasion>,
    /// Paths on which conjuncts of a category need not agree. The whole leaves them open.
    pub free: Vec<(Symbol, Path)>,
    pub rules: Vec<JoinRule>,
    pub gapping: Gapping,
    pub splitting: Splitting,
}

impl Coordination {
    pub fn may_outscope(&self, tree: Option<TreeId>, conjunction: Option<Symbol>) -> bool {
        self.wide_scope.iter().any(|it| {
            tree.is_some_and(|tree| it.trees.contains(&tree))
                && allows(&it.conjunctions, conjunction)
        })
    }
}
