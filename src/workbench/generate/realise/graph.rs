//! A generated derivation tree as the graph that the interpreter reads.

use crate::grammar::{NodeKind, Symbol};
use crate::rtg::{Anchorings, Term, Token, Words};
use crate::{Derivation, Edge, Node, Operation};

/// It has only what meanings depend on.
pub(super) fn of<'a>(
    term: &Term,
    lexicon: &Anchorings<'a>,
    words: &Words<'a, '_>,
) -> (Derivation, Vec<String>) {
    let tokens: Vec<Token> = term.tokens(lexicon, words);
    let (nodes, edges, open, derived, loose_arcs, context) = Default::default();
    let mut derivation = Derivation {
        commands: None,
        nodes,
        edges,
        open,
        score: 0.0,
        derived,
        is_phrase: false,
        loose_arcs,
        context,
    };
    let (rtg, mut pending) = (lexicon.rtg, vec![term]);
    let text = |symbol: Symbol| rtg.tables.text(symbol).to_owned();
    while let Some(&term) = pending.get(derivation.nodes.len()) {
        let (tree, parent) = (rtg.tree(term.tree), derivation.nodes.len());
        let lexeme = words[term.step].map(|(_, lexeme)| lexeme);
        derivation.nodes.push(Node {
            tree: Some(text(tree.name)),
            tree_id: Some(term.tree),
            category: text(tree.category()),
            lemma: lexeme.map(|lexeme| lexeme.lemma.to_owned()),
            class: lexeme
                .and_then(|lexeme| lexeme.member)
                .map(|it| text(rtg.grammar().lexicon.classes[it.class].name)),
            features: lexeme
                .and_then(|lexeme| lexeme.member)
                .map(|it| it.definition.features.clone())
                .unwrap_or_default(),
            tokens: (0..tokens.len())
                .filter(|&at| tokens[at].step == term.step && tokens[at].is_anchor)
                .collect(),
            ..Node::default()
        });
        for (site, child) in &term.children {
            let substitutes = tree.node(*site).kind == NodeKind::Substitution;
            let operation = if substitutes { Operation::Substitute } else { Operation::Adjoin };
            derivation.edges.push(Edge {
                parent,
                child: pending.len(),
                operation,
                address: String::new(),
                stands_for: None,
                loose: false,
                site: *site,
            });
            pending.push(child);
        }
    }
    (derivation, tokens.iter().map(|token| token.text.to_owned()).collect())
}
