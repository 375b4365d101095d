//! Derivation graphs on one line, as suites and reports show them.

use crate::ids::deeper;
use crate::{Definition, Derivation, Final, Parser, Stream, StreamError};

pub(super) fn open(parser: &Parser, definitions: &[Definition]) -> Result<Stream, StreamError> {
    let mut stream = parser.stream();
    stream.define(definitions, true)?;
    Ok(stream)
}

/// Parses text as one utterance.
pub(super) fn parse(
    parser: &Parser,
    stream: &mut Stream,
    text: &str,
    best: usize,
) -> Result<Final, StreamError> {
    stream.replace(&parser.tokenize(text))?;
    Ok(stream.end(best))
}

/// The words of a node's anchors, or else its fixed words.
pub(super) fn words_of(derivation: &Derivation, node: usize, tokens: &[String]) -> String {
    let node = &derivation.nodes[node];
    let own = if node.tokens.is_empty() { &node.fixed } else { &node.tokens };
    own.iter().map(|&at| tokens[at].as_str()).collect::<Vec<_>>().join(" ")
}

/// `(tree@word address:(child) ...)`. A shared node is `#1=(...)` at first, and `#1` after that.
pub(super) fn spell(derivation: &Derivation, tokens: &[String]) -> String {
    let mut speller = Speller { derivation, tokens, shared: Vec::new(), text: String::new() };
    let roots = (0..derivation.nodes.len()).filter(|&node| parents(derivation, node) == 0);
    roots.for_each(|root| speller.node(root));
    speller.text
}

pub(super) fn parents(derivation: &Derivation, node: usize) -> usize {
    derivation.edges.iter().filter(|edge| edge.child == node).count()
}

struct Speller<'a> {
    derivation: &'a Derivation,
    tokens: &'a [String],
    shared: Vec<usize>,
    text: String,
}

impl Speller<'_> {
    fn node(&mut self, index: usize) {
        if let Some(mark) = self.shared.iter().position(|&known| known == index) {
            return self.text += &format!("#{}", mark + 1);
        }
        if parents(self.derivation, index) > 1 {
            self.shared.push(index);
            self.text += &format!("#{}=", self.shared.len());
        }
        let node = &self.derivation.nodes[index];
        self.text += "(";
        self.text += node.tree.as_deref().unwrap_or("?");
        for (count, &token) in node.tokens.iter().enumerate() {
            self.text += if count == 0 { "@" } else { "+" };
            self.text += &self.tokens[token];
        }
        let mut edges: Vec<_> =
            self.derivation.edges.iter().filter(|edge| edge.parent == index).collect();
        // Conjuncts keep their spoken order, and trees at one address theirs.
        edges.sort_by_key(|edge| node.tree_id.map(|_| edge.site));
        for edge in edges {
            self.text += &format!(" {}:", edge.address);
            deeper(|| self.node(edge.child));
        }
        self.text += ")";
    }
}
