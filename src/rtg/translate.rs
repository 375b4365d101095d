//! From a tree-adjoining grammar to its rules, in one pass over the trees.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{Argument, Guard, Nonterminal, Rtg, Rule, Sides, Signature, Sort, Terminal};
use crate::features::{Port, Ports, Unifier};
use crate::grammar::{Constraint, NodeId, NodeKind, Symbol, TreeId};
use crate::tables::Tables;

impl<'a> Rtg<'a> {
    /// Definition 4 of the paper, without the nonterminals that only `ε_A` could rewrite.
    pub fn plain(tables: &'a Tables) -> Self {
        Self::translate(tables, false)
    }

    /// Definition 9: the trees at the root of an initial tree come first, outermost first.
    pub fn left_corner(tables: &'a Tables) -> Self {
        Self::translate(tables, true)
    }

    fn translate(tables: &'a Tables, left_corner: bool) -> Self {
        let start = &tables.start_categories;
        let mut rtg = Self {
            tables,
            rules: Default::default(),
            signatures: Signature::of_all(tables),
            axioms: start.iter().map(|&category| Sort::Substitution.of(category)).collect(),
            by_left: Default::default(),
            blank: Unifier::default().save(&Ports::stacked([Port::default()])),
        };
        let sound = (0..rtg.signatures.len() as u32).map(TreeId);
        let sound: Vec<TreeId> =
            sound.filter(|&tree| rtg.signature(tree).store.is_some()).collect();
        let needed = rtg.needed(&sound, left_corner);
        let nodes = rtg.grammar().trees.iter().flat_map(|tree| &tree.nodes);
        let named: FxHashSet<TreeId> =
            nodes.flat_map(|node| node.constraint.only.iter().flatten()).copied().collect();

        for &left in needed.iter().filter(|it| it.sort == Sort::Root) {
            let (guard, node) = (Guard::Outermost, NodeId::ROOT);
            rtg.add(Rule {
                left: Sort::Substitution.of(left.category),
                sides: [0, 0],
                terminal: Terminal::Substitution,
                arguments: vec![Argument { nonterminal: left, guard, sides: [0, 0], node }],
            });
        }
        for &left in needed.iter().filter(|it| it.sort == Sort::Adjunction) {
            let (terminal, arguments) = (Terminal::NoAdjunction, Vec::new());
            rtg.add(Rule { left, sides: [0, 0], terminal, arguments });
        }
        for tree in sound {
            let (signature, category) = (rtg.signature(tree), rtg.tree(tree).category());
            let ([top, _], foot) = (signature.root, signature.foot);
            if foot.is_none() && left_corner && signature.has_active_root() {
                rtg.add(rtg.corner_rule(tree, None));
            } else if foot.is_none() {
                rtg.add(rtg.plain_rule(tree, Sort::Substitution, [top, top]));
            }
            let Some(foot) = foot else { continue };
            if needed.contains(&Sort::Adjunction.of(category)) {
                rtg.add(rtg.plain_rule(tree, Sort::Adjunction, [top, foot]));
            }
            if needed.contains(&Sort::Root.of(category)) {
                let below = Argument {
                    nonterminal: Sort::Root.of(category),
                    guard: Guard::Under(named.contains(&tree).then_some(tree)),
                    sides: [top, foot],
                    node: NodeId::ROOT,
                };
                rtg.add(rtg.corner_rule(tree, Some(below)));
            }
        }
        rtg
    }

    /// The nonterminals for adjunction that some rule other than their own has as an argument.
    fn needed(&self, trees: &[TreeId], left_corner: bool) -> IndexSet<Nonterminal> {
        let mut needed = IndexSet::new();
        for &tree in trees {
            let is_initial = self.signature(tree).foot.is_none();
            for Argument { nonterminal, node, .. } in self.arguments(tree) {
                needed.extend(match (node == NodeId::ROOT, is_initial) {
                    (true, false) => None,
                    (true, true) if left_corner => Some(Sort::Root.of(nonterminal.category)),
                    _ => Some(nonterminal),
                });
            }
        }
        needed
    }

    /// `X_S → α(…)` or `X_A → β(…)`. The root's top is that of the left side too.
    fn plain_rule(&self, tree: TreeId, sort: Sort, sides: Sides) -> Rule {
        let (left, terminal) = (sort.of(self.tree(tree).category()), Terminal::Tree(tree));
        Rule { left, sides, terminal, arguments: self.arguments(tree).collect() }
    }

    /// `X → α(…)` or `X → β(X, …)`. The root is the left side.
    fn corner_rule(&self, tree: TreeId, below: Option<Argument>) -> Rule {
        let others = self.arguments(tree).filter(|argument| argument.node != NodeId::ROOT);
        Rule {
            left: Sort::Root.of(self.tree(tree).category()),
            sides: self.signature(tree).root,
            terminal: Terminal::Tree(tree),
            arguments: below.into_iter().chain(others).collect(),
        }
    }

    fn arguments(&self, tree: TreeId) -> impl Iterator<Item = Argument> {
        self.signature(tree).active.iter().map(move |&(node, sides)| {
            let site = self.tree(tree).node(node);
            let (sort, guard) = match site.kind {
                NodeKind::Substitution => (Sort::Substitution, Guard::Free),
                _ if site.constraint == Constraint::default() => (Sort::Adjunction, Guard::Free),
                _ => (Sort::Adjunction, Guard::Node(tree, node)),
            };
            Argument { nonterminal: sort.of(site.label), guard, sides, node }
        })
    }

    fn add(&mut self, rule: Rule) {
        let same_left = self.by_left.entry(rule.left).or_default();
        same_left.push(self.rules.push(rule));
    }
}

impl Sort {
    pub fn of(self, category: Symbol) -> Nonterminal {
        Nonterminal { sort: self, category }
    }
}
