//! The target side of a synchronous grammar, which docs/meaning.md describes.

use std::collections::BTreeMap;

use super::{FlatSemantics, NodeId, NodeKind, Symbol, Tree};

/// What a grammar's meanings are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TargetKind {
    Logic,
    Json,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Each,
    Number,
    Times,
    Quotient,
    Remainder,
    Lower,
    Spaced,
    WithDetail,
    // Only `target json` has those from here on.
    Count,
    Less,
    Latest,
    Context,
    Refuse,
    Gapped,
}

impl Builtin {
    /// Each with its name and its number of arguments.
    pub const ALL: [(Self, &str, usize); 14] = [
        (Self::Each, "each", 2),
        (Self::Number, "number", 1),
        (Self::Times, "times", 2),
        (Self::Quotient, "quotient", 2),
        (Self::Remainder, "remainder", 2),
        (Self::Lower, "lower", 1),
        (Self::Spaced, "spaced", 2),
        (Self::WithDetail, "with-detail", 2),
        (Self::Count, "count", 1),
        (Self::Less, "less", 2),
        (Self::Latest, "latest", 1),
        (Self::Context, "context", 1),
        (Self::Refuse, "refuse", 1),
        (Self::Gapped, "gapped", 2),
    ];

    /// Whether only `target json` has it. Elsewhere its name is free to be a predicate.
    pub fn is_for_json(self) -> bool {
        self as usize >= Self::Count as usize
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// The head of a [`Target`]'s term. Those that take no arguments come first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    Text(Symbol),
    Number(f64),
    Bool(bool),
    Null,
    /// `?x`, which is new at each use of the tree.
    Variable(Symbol),
    /// The name that the `Lambda` or `Let` of this number binds.
    Local(u32),
    /// What fills this substitution site.
    Site(NodeId),
    Foot,
    /// `_`, what a part takes scope over.
    Body,
    Word,
    Lemma,
    Token,
    Features,
    Left,
    Right,
    Category,
    /// Its argument inside all that adjoins at this node.
    Adjoin(NodeId),
    /// Its argument inside the parts that rise to here. If `optional`, they may rise further.
    Scope {
        optional: bool,
    },
    /// Takes the body.
    Lambda(u32),
    /// Takes the value and the body.
    Let(u32),
    /// Takes the function and its arguments.
    Apply,
    List,
    /// Takes a value for each name.
    Object(Vec<Symbol>),
    Field(Symbol),
    /// Takes a value and a branch for each list of keys. An empty list is `_`.
    Case(Vec<Vec<Symbol>>),
    Plus,
    And,
    Call(Builtin),
}

/// A node of a target tree.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TargetTerm {
    pub op: Op,
    pub args: Vec<TargetTerm>,
}

impl TargetTerm {
    pub fn leaf(op: Op) -> Self {
        Self { op, args: Vec::new() }
    }

    /// Calls `visit` on every head, in pre-order.
    pub fn walk(&self, visit: &mut impl FnMut(&Op)) {
        visit(&self.op);
        self.args.iter().for_each(|argument| argument.walk(visit));
    }
}

/// What a tree is paired with.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// The first goes to the linked place, and the others take scope.
    pub parts: Vec<TargetTerm>,
    /// For each node of the tree, the [`Op::Adjoin`] that receives what adjoins there.
    pub hosts: Vec<NodeId>,
}

impl Target {
    /// Links the root to the whole first part unless it is linked already, so nothing is lost.
    pub fn new(tree: &Tree, mut parts: Vec<TargetTerm>) -> Self {
        let mut hosts = vec![None; tree.nodes.len()];
        for part in &parts {
            part.walk(&mut |op| {
                if let Op::Adjoin(node) = *op {
                    hosts[usize::from(node.0)] = Some(node);
                }
            });
        }
        if hosts.first() == Some(&None) {
            let whole = parts.remove(0);
            parts.insert(0, TargetTerm { op: Op::Adjoin(NodeId::ROOT), args: vec![whole] });
        }
        for (parent, node) in tree.nodes.iter().enumerate() {
            for child in node.children.iter().map(|child| usize::from(child.0)) {
                hosts[child] = hosts[child].or(hosts[parent]);
            }
        }
        Self { parts, hosts: hosts.into_iter().map(|host| host.unwrap_or(NodeId::ROOT)).collect() }
    }

    /// The target of a tree that states none, if this kind has one for it.
    pub fn default_for(tree: &Tree, kind: TargetKind) -> Option<Self> {
        let mut items = Vec::new();
        for id in tree.node_ids() {
            let op = match tree.node(id).kind {
                NodeKind::Anchor if !items.contains(&TargetTerm::leaf(Op::Word)) => Op::Word,
                NodeKind::Substitution => Op::Site(id),
                NodeKind::Foot => Op::Foot,
                _ => continue,
            };
            items.push(TargetTerm::leaf(op));
        }
        let term = match (kind, items.len()) {
            (_, 1) => items.remove(0),
            (TargetKind::Json, _) => return None,
            (TargetKind::Text, _) => TargetTerm { op: Op::List, args: items },
            (TargetKind::Logic, _) => {
                let word = items.iter().position(|item| item.op == Op::Word);
                let head = word.map_or(Op::Text(tree.name), |at| items.remove(at).op);
                items.insert(0, TargetTerm::leaf(head));
                TargetTerm { op: Op::Apply, args: items }
            }
        };
        Some(Self::new(tree, vec![term]))
    }
}

#[derive(Debug)]
pub(crate) struct Semantics {
    pub kind: TargetKind,
    /// One for each tree.
    pub targets: Vec<Target>,
    /// By index of entry, what a word means if not its lemma.
    pub senses: BTreeMap<usize, TargetTerm>,
    /// Likewise by index of open class.
    pub classes: BTreeMap<usize, TargetTerm>,
    /// By name, what a conjunction means if not the default.
    pub conjunctions: BTreeMap<Symbol, TargetTerm>,
    /// What an utterance means, with its root as the foot, if not just that.
    pub start: Option<TargetTerm>,
    /// The categories whose whole conjuncts are settled.
    pub settle: Vec<Symbol>,
    /// If there is this, it gives the meanings and the targets are unused.
    pub flat: Option<FlatSemantics>,
}

impl Semantics {
    pub fn new(kind: TargetKind) -> Self {
        let (targets, senses, classes, conjunctions, start, settle) = Default::default();
        Self { kind, targets, senses, classes, conjunctions, start, settle, flat: None }
    }
}
