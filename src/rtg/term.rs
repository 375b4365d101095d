//! Derivation trees: the inverse of the left-corner transform, and the words that they yield.

use super::{Anchorings, Lexeme, Rtg, Sort, Step, Terminal};
use crate::grammar::{NodeId, NodeKind, TreeId};
use crate::ids::deeper;

/// A derivation tree in the plain form, with its `ε_A` leaves left out.
pub(crate) struct Term {
    pub tree: TreeId,
    /// The index of the step that brought the tree in.
    pub step: usize,
    /// In the order of their nodes.
    pub children: Vec<(NodeId, Term)>,
}

/// A token, and the index of the step whose tree holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub step: usize,
    pub is_anchor: bool,
}

/// For each step, the index of a group and one of its lexemes, if its tree takes an entry.
pub(crate) type Words<'a, 'b> = [Option<(usize, &'b Lexeme<'a>)>];

impl Term {
    /// The tree of a whole derivation in either form. For the left-corner form this is `lc⁻¹`.
    pub fn of(rtg: &Rtg, steps: &[Step]) -> Option<Self> {
        Self::read(rtg, steps, &mut 0, None)
    }

    /// Reads the steps from `next` on. `above` adjoins at the root: it is the second argument of
    /// the paper's function `s`.
    fn read(rtg: &Rtg, steps: &[Step], next: &mut usize, above: Option<Self>) -> Option<Self> {
        let (step, rule) = (*next, &rtg.rules[steps[*next].rule]);
        *next += 1;
        let tree = match rule.terminal {
            Terminal::NoAdjunction => return None,
            Terminal::Substitution => return Self::read(rtg, steps, next, None),
            Terminal::Tree(tree) => tree,
        };
        let mut children = Vec::from_iter(above.map(|above| (NodeId::ROOT, above)));
        let mut corner = None;
        for argument in &rule.arguments {
            if argument.nonterminal.sort == Sort::Root {
                corner = Some(*next);
                *next = Step::end(rtg, steps, *next);
            } else {
                let child = deeper(|| Self::read(rtg, steps, next, None));
                children.extend(child.map(|child| (argument.node, child)));
            }
        }
        let term = Self { tree, step, children };
        match corner {
            Some(mut corner) => deeper(|| Self::read(rtg, steps, &mut corner, Some(term))),
            None => Some(term),
        }
    }

    pub fn tokens<'a>(&self, lexicon: &Anchorings<'a>, words: &Words<'a, '_>) -> Vec<Token<'a>> {
        self.yield_of(NodeId::ROOT, lexicon, words, &mut Vec::new())
    }

    /// `foot` holds the tokens that go under the foot, until they are taken.
    fn yield_of<'a>(
        &self,
        id: NodeId,
        lexicon: &Anchorings<'a>,
        words: &Words<'a, '_>,
        foot: &mut Vec<Token<'a>>,
    ) -> Vec<Token<'a>> {
        let node = lexicon.rtg.tree(self.tree).node(id);
        let token =
            |text| Token { text, step: self.step, is_anchor: node.kind == NodeKind::Anchor };
        let mut own = match node.kind {
            NodeKind::Foot => std::mem::take(foot),
            NodeKind::Word => vec![token(lexicon.rtg.tables.text(node.label))],
            NodeKind::Anchor => {
                self.form(id, lexicon, words).split_whitespace().map(token).collect()
            }
            _ => (node.children.iter())
                .flat_map(|&child| deeper(|| self.yield_of(child, lexicon, words, foot)))
                .collect(),
        };
        match self.children.iter().find(|child| child.0 == id) {
            Some((_, child)) => deeper(|| child.yield_of(NodeId::ROOT, lexicon, words, &mut own)),
            None => own,
        }
    }

    /// The word at an anchor node, or its category if the tree was left without words.
    fn form<'a>(&self, node: NodeId, lexicon: &Anchorings<'a>, words: &Words<'a, '_>) -> &'a str {
        let (grammar, tree) = (lexicon.rtg.grammar(), lexicon.rtg.tree(self.tree));
        let spelled = words[self.step].and_then(|(group, lexeme)| {
            let nodes =
                grammar.lexicon.frames[lexicon.group(group).frame.0 as usize].place(tree)?;
            Some(lexeme.forms[nodes.iter().position(|&slot| slot == node)?])
        });
        spelled.unwrap_or_else(|| grammar.symbols.text(tree.node(node).label))
    }

    /// `(tree@word+word address:(child) ...)`
    pub fn spell<'a>(&self, lexicon: &Anchorings<'a>, words: &Words<'a, '_>) -> String {
        let tree = lexicon.rtg.tree(self.tree);
        let anchors = tree.node_ids().filter(|&id| tree.node(id).kind == NodeKind::Anchor);
        let forms = anchors.flat_map(|id| self.form(id, lexicon, words).split_whitespace());
        let mut text = format!("({}", lexicon.rtg.tables.text(tree.name));
        for (index, form) in forms.enumerate() {
            text += if index == 0 { "@" } else { "+" };
            text += form;
        }
        let addresses = tree.addresses();
        for (node, child) in &self.children {
            let child = deeper(|| child.spell(lexicon, words));
            text += &format!(" {}:{child}", addresses[usize::from(node.0)]);
        }
        text + ")"
    }
}
