//! Join rules that some trees never meet, because their conjuncts are joined at a lower node.

use std::collections::BTreeSet;

use crate::grammar::{Grammar, NodeKind, NodeRef, Span, Symbol};

/// Each rule that sets features of the whole, with a tree in which its category has one child that
/// can be joined and has no rule.
pub(super) fn bypassed(grammar: &Grammar) -> Vec<(Span, String)> {
    let (declared, mut seen) = (&grammar.coordination, BTreeSet::new());
    let takes_over = |category: Symbol| {
        declared.categories.as_ref().is_none_or(|only| only.contains(&category))
            && declared.rules.iter().all(|rule| rule.category != category)
    };
    let mut findings = Vec::new();
    // A grammar with a rule for some category of word has chosen where to join.
    let mut anchors =
        grammar.trees.iter().flat_map(|tree| &tree.nodes).filter(|it| it.kind == NodeKind::Anchor);
    if anchors.any(|node| declared.rules.iter().any(|rule| rule.category == node.label)) {
        return findings;
    }
    for rule in declared.rules.iter().filter(|rule| rule.category == rule.next) {
        let sets_the_whole = rule.equations.iter().find(|it| it.place.node == NodeRef::Own);
        let example = grammar.trees.iter().find_map(|tree| {
            let root = &tree.nodes[0];
            let [only] = root.children[..] else { return None };
            let child = tree.node(only);
            (root.label == rule.category
                && child.kind == NodeKind::Anchor
                && takes_over(child.label))
            .then_some([tree.name, child.label, rule.category])
        });
        if let Some((equation, example)) =
            sets_the_whole.zip(example).filter(|_| seen.insert(rule.category))
        {
            let [tree, lower, own] = example.map(|it| grammar.symbols.text(it));
            let advice = format!("give {lower} a rule, or leave it out of `joinable`");
            findings.push((
                equation.span,
                format!("join {own} never applies to two bare {tree} trees, which are joined at {lower}; {advice}"),
            ));
        }
    }
    findings
}
