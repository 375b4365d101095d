//! Elementary trees in brackets.

use super::cursor::{Cursor, Pattern};
use super::features::{Scope, Sides};
use super::lexer::{Kind, Token};
use super::{Parsed, Reader};
use crate::grammar::{
    Constraint, MAX_NODES, NodeId, NodeKind, NodeRef, Side, Symbol, Tree, TreeId, TreeKind,
    TreeNode,
};

pub(super) const KINDS: [(&str, TreeKind); 3] = [
    ("predicative", TreeKind::Predicative),
    ("scopal", TreeKind::Scopal),
    ("intersective", TreeKind::Intersective),
];

/// A co-anchor whose word the tree spells out, as `P<by>` does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SpelledAnchor {
    pub node: Symbol,
    pub word: Symbol,
}

/// A selective constraint, whose names can be resolved only when all trees are known.
pub(super) struct Selective {
    pub tree: TreeId,
    pub node: NodeId,
    pub names: Vec<Pattern>,
}

/// A tree being read.
#[derive(Default)]
struct Draft {
    nodes: Vec<TreeNode>,
    scope: Scope,
    spelled: Vec<SpelledAnchor>,
    selective: Vec<(NodeId, Vec<Pattern>)>,
    links: Vec<(Symbol, NodeId)>,
    relations: Vec<(NodeId, Symbol)>,
}

impl Reader<'_> {
    /// `tree NAME KIND weight W NODE => TARGET`. The name gets `prefix`, and the weight is multiplied.
    pub(super) fn tree(
        &mut self,
        cursor: &mut Cursor<'_>,
        prefix: &str,
        weight: f64,
    ) -> Parsed<TreeId> {
        let mut name = self.word(cursor, "the tree's name")?;
        self.spend(prefix.len(), name.span)?;
        name.symbol = self.intern(&format!("{prefix}{}", self.text(name.symbol)));
        let kind = self.choice(cursor, &KINDS);
        let mut draft = Draft { scope: Scope::for_tree(), ..Draft::default() };
        let read = self.optional_weight(cursor).and_then(|own| {
            self.node(cursor, &mut draft)?;
            Ok((weight * own, self.target_parts(cursor, &draft.nodes, &draft.links)?))
        });
        let (weight, parts) = read.inspect_err(|_| _ = self.broken.insert(name.symbol))?;
        let Draft { nodes, scope, spelled, selective, relations, .. } = draft;
        let equations = self.close(scope)?;
        let tree = Tree { name: name.symbol, nodes, equations, kind, weight, span: name.span };
        if kind.is_some() && tree.foot().is_none() {
            self.error(name.span, "only an auxiliary tree has a kind, and this tree has no foot");
        }
        let id = TreeId(self.grammar.trees.len() as u32);
        if !spelled.is_empty() {
            if tree.nodes.iter().filter(|n| n.kind == NodeKind::Anchor).count() == spelled.len() {
                self.error(
                    name.span,
                    "a tree with a co-anchor also needs an anchor, such as `V<>`",
                );
            }
            self.spelled.insert(id, spelled);
        }
        (self.selective).extend(selective.into_iter().map(|(node, names)| Selective {
            tree: id,
            node,
            names,
        }));
        self.grammar.relations.extend(relations.into_iter().map(|(node, it)| ((id, node), it)));
        if !parts.is_empty() {
            self.written_targets.insert(id, parts);
        }
        self.grammar.trees.push(tree);
        self.name_trees(name, vec![id], Vec::new());
        Ok(id)
    }

    fn node(&mut self, cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<NodeId> {
        if draft.nodes.len() == MAX_NODES {
            return self.fail(cursor.span(), format!("a tree has at most {MAX_NODES} nodes"));
        }
        let (index, span) = (draft.nodes.len(), cursor.span());
        let id = NodeId(index as u16);
        let blank = |label, kind, span| TreeNode {
            label,
            name: None,
            kind,
            constraint: Constraint::default(),
            children: Vec::new(),
            span,
        };
        let inner = cursor.eat('(');
        if if inner { cursor.eat(')') } else { self.keyword(cursor, "ε") } {
            draft.nodes.push(blank(self.intern("ε"), NodeKind::Empty, span));
            return Ok(id);
        }
        let label = self.word(cursor, if inner { "a category" } else { "a node" })?;
        let mut name = self.node_name(cursor, draft)?;
        let (kind, word) = if inner { (NodeKind::Inner, None) } else { self.leaf(cursor, label)? };
        if name.is_none() {
            name = self.node_name(cursor, draft)?;
        }
        if let Some(word) = word {
            let node = *name.get_or_insert_with(|| self.intern(&format!("co-anchor {index}")));
            draft.spelled.push(SpelledAnchor { node, word });
        }
        self.node_link(cursor, kind, draft)?;
        if cursor.eat('^') {
            let relation = self.word(cursor, "a dependency relation")?;
            if id == NodeId::ROOT {
                return self.fail(relation.span, "a root has no relation; its site or foot has");
            }
            draft.relations.push((id, relation.symbol));
        }
        draft.nodes.push(TreeNode { name, ..blank(label.symbol, kind, label.span) });
        let adjoinable = matches!(kind, NodeKind::Inner | NodeKind::Anchor);
        let sides = if kind == NodeKind::Substitution { Sides::One(Side::Top) } else { Sides::Two };
        if kind == NodeKind::Word && cursor.at('[') {
            return self
                .fail(cursor.span(), "a fixed word has no features; put them on its parent");
        }
        self.structures(cursor, NodeRef::Index(id), sides, &mut draft.scope)?;
        if cursor.at('{') {
            if !adjoinable {
                return self.fail(cursor.span(), "nothing adjoins here, so it takes no constraint");
            }
            draft.nodes[index].constraint = self.constraint(cursor, id, draft)?;
            self.structures(cursor, NodeRef::Index(id), sides, &mut draft.scope)?;
        }
        while inner && !cursor.eat(')') {
            let child = self.node(cursor, draft)?;
            draft.nodes[index].children.push(child);
        }
        Ok(id)
    }

    /// What the mark after `label` makes of a leaf, and the word of a spelled co-anchor.
    fn leaf(
        &mut self,
        cursor: &mut Cursor<'_>,
        label: Token,
    ) -> Parsed<(NodeKind, Option<Symbol>)> {
        let mut word = None;
        let kind = if cursor.eat('!') {
            NodeKind::Substitution
        } else if cursor.eat('*') {
            NodeKind::Foot
        } else if cursor.eat('◇') {
            NodeKind::Anchor
        } else if cursor.eat('<') {
            word = cursor.next_if(Token::is_word).map(|token| self.single_token(token));
            self.mark(cursor, '>')?;
            NodeKind::Anchor
        } else if label.kind == Kind::Quoted {
            self.single_token(label);
            NodeKind::Word
        } else {
            let text = self.text(label.symbol);
            let message = format!(
                "a leaf needs a mark: `{text}!` for substitution, `{text}*` for the foot, \
                 `{text}<>` for an anchor, or quotes for a fixed word"
            );
            return self.fail(label.span, message);
        };
        Ok((kind, word))
    }

    fn node_name(&mut self, cursor: &mut Cursor<'_>, draft: &Draft) -> Parsed<Option<Symbol>> {
        if !cursor.eat(':') {
            return Ok(None);
        }
        let name = self.word(cursor, "the node's name")?;
        if draft.nodes.iter().any(|node| node.name == Some(name.symbol)) {
            return self.duplicate("node", name);
        }
        Ok(Some(name.symbol))
    }

    /// `~NAME`, for the node that is about to be added.
    fn node_link(
        &mut self,
        cursor: &mut Cursor<'_>,
        kind: NodeKind,
        draft: &mut Draft,
    ) -> Parsed<()> {
        if !cursor.eat('~') {
            return Ok(());
        }
        let link = self.word(cursor, "the link's name")?;
        if kind == NodeKind::Word {
            return self.fail(link.span, "a fixed word has no link; put it on its parent");
        }
        if draft.links.iter().any(|&(other, _)| other == link.symbol) {
            return self.duplicate("link", link);
        }
        draft.links.push((link.symbol, NodeId(draft.nodes.len() as u16)));
        Ok(())
    }

    /// `{NA}`, `{OA}`, `{OA TREES}` or `{SA TREES}`
    fn constraint(
        &mut self,
        cursor: &mut Cursor<'_>,
        node: NodeId,
        draft: &mut Draft,
    ) -> Parsed<Constraint> {
        self.mark(cursor, '{')?;
        if self.keyword(cursor, "NA") {
            return self.mark(cursor, '}').map(|()| Constraint::NULL);
        }
        let Some(obligatory) = self.choice(cursor, &[("OA", true), ("SA", false)]) else {
            return self.expected(cursor, "`NA`, `OA` or `SA`");
        };
        if !(obligatory && cursor.at('}')) {
            draft.selective.push((node, self.tree_names(cursor, &[])?));
        }
        self.mark(cursor, '}')?;
        Ok(Constraint { only: None, obligatory })
    }
}
