//! Families, and the names and globs that select trees.

use super::cursor::{Cursor, Pattern};
use super::lexer::Token;
use super::trees::{KINDS, Selective};
use super::{Parsed, Reader, Stop, limits};
use crate::grammar::{Span, Symbol, TreeId};

/// What the name of a tree, a family or a group stands for.
#[derive(Default)]
pub(super) struct Named {
    pub trees: Vec<TreeId>,
    /// The families that it uses, until they are resolved and join `trees`.
    uses: Vec<Pattern>,
    resolving: bool,
}

const MEMBERS: [&str; 3] = ["tree", "group", "use"];

impl Reader<'_> {
    pub(super) fn name_trees(&mut self, name: Token, trees: Vec<TreeId>, uses: Vec<Pattern>) {
        if self.named.contains_key(&name.symbol) {
            _ = self.duplicate::<()>("tree or family", name);
        } else {
            self.named.insert(name.symbol, Named { trees, uses, resolving: false });
        }
    }

    /// `family NAME weight W MEMBERS`, or inside one, `group NAME weight W { MEMBERS }`.
    pub(super) fn family(
        &mut self,
        cursor: &mut Cursor<'_>,
        prefix: &str,
        weight: f64,
    ) -> Parsed<Vec<TreeId>> {
        let mut name = self.word(cursor, "a name")?;
        self.spend(prefix.len(), name.span)?;
        let full_name = format!("{prefix}{}", self.text(name.symbol));
        name.symbol = self.intern(&full_name);
        let weight = weight * self.optional_weight(cursor)?;
        let is_group = !prefix.is_empty();
        if is_group {
            self.mark(cursor, '{')?;
        }
        let prefix = full_name + ".";
        let (mut trees, mut uses, mut whole) = (Vec::new(), Vec::new(), true);
        while cursor.peek().is_some() && !cursor.eat('}') {
            let start = cursor.position;
            let member = if self.keyword(cursor, "tree") {
                self.tree(cursor, &prefix, weight).map(|tree| trees.push(tree))
            } else if self.keyword(cursor, "group") {
                self.family(cursor, &prefix, weight).map(|group| trees.extend(group))
            } else if !is_group && self.keyword(cursor, "use") {
                self.tree_names(cursor, &MEMBERS).map(|names| uses.extend(names))
            } else {
                self.expected(
                    cursor,
                    if is_group { "`tree` or `group`" } else { "`tree`, `group` or `use`" },
                )
            };
            if member.is_err() {
                whole = false;
                cursor.position = start;
                self.skip_member(cursor);
            }
        }
        if !whole {
            self.broken.insert(name.symbol);
        } else if trees.is_empty() && uses.is_empty() {
            self.error(name.span, format!("{} holds no tree", self.show(name.symbol)));
        }
        self.name_trees(name, trees.clone(), uses);
        Ok(trees)
    }

    fn skip_member(&self, cursor: &mut Cursor<'_>) {
        cursor.next_group();
        while cursor.peek().is_some_and(|token| !token.is('}') && !self.is_among(token, &MEMBERS)) {
            cursor.next_group();
        }
    }

    fn is_among(&self, token: Token, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.is_keyword(token, keyword))
    }

    /// One name or glob or more, up to a mark, a `node[...]` or one of the keywords in `until`.
    pub(super) fn tree_names(
        &mut self,
        cursor: &mut Cursor<'_>,
        until: &[&str],
    ) -> Parsed<Vec<Pattern>> {
        let mut names = Vec::new();
        loop {
            names.push(self.pattern(cursor, "the name of a tree or family")?);
            match *cursor.rest() {
                [_, bracket, ..] if bracket.is('[') && bracket.glued => return Ok(names),
                [next, ..] if next.is('*') || (next.is_word() && !self.is_among(next, until)) => {}
                _ => return Ok(names),
            }
        }
    }

    /// The trees that a name or glob stands for, in order and each once.
    pub(super) fn select(&mut self, pattern: &Pattern, depth: usize) -> Parsed<Vec<TreeId>> {
        let trees = if let [name] = &pattern.pieces[..] {
            let symbol = self.intern(name);
            if self.broken.contains(&symbol) {
                return Err(Stop);
            }
            if !self.named.contains_key(&symbol) {
                let hint = self.hint(name, self.named.keys());
                return self.fail(pattern.span, format!("unknown family or tree `{name}`{hint}"));
            }
            self.resolve(symbol, pattern.span, depth)?;
            self.named[&symbol].trees.clone()
        } else {
            self.spend(self.grammar.trees.len() / 8, pattern.span)?;
            let trees: Vec<TreeId> = (self.grammar.trees.iter().zip(0..))
                .filter(|(tree, _)| pattern.matches(self.text(tree.name)))
                .map(|(_, id)| TreeId(id))
                .collect();
            if trees.is_empty() {
                return self.fail(pattern.span, format!("no tree matches `{}`", pattern.written()));
            }
            trees
        };
        self.spend(trees.len(), pattern.span)?;
        Ok(trees)
    }

    /// Adds to a family the trees of those it uses.
    fn resolve(&mut self, name: Symbol, span: Span, depth: usize) -> Parsed<()> {
        let family = &mut self.named[&name];
        if family.resolving {
            return self.fail(span, format!("family {} uses itself", self.show(name)));
        }
        if family.uses.is_empty() {
            return Ok(());
        }
        if depth == limits::DEPTH {
            return self.fail(span, format!("families use each other more than {depth} deep"));
        }
        family.resolving = true;
        let mut trees = std::mem::take(&mut family.trees);
        for used in std::mem::take(&mut family.uses) {
            match self.select(&used, depth + 1) {
                Ok(more) => trees.extend(more),
                Err(Stop) => _ = self.broken.insert(name),
            }
        }
        trees.sort();
        trees.dedup();
        self.named[&name] = Named { trees, ..Named::default() };
        if self.broken.contains(&name) { Err(Stop) } else { Ok(()) }
    }

    /// Resolves every `use` and every selective constraint.
    pub(super) fn link_trees(&mut self) {
        for name in self.named.keys().copied().collect::<Vec<_>>() {
            _ = self.resolve(name, Span::default(), 0);
        }
        for Selective { tree, node, names } in std::mem::take(&mut self.selective) {
            let category = self.grammar.trees[tree.0 as usize].node(node).label;
            let mut only: Vec<TreeId> = (names.iter())
                .flat_map(|name| self.auxiliaries(name, Some(category)).unwrap_or_default())
                .collect();
            only.sort();
            only.dedup();
            let node = &mut self.grammar.trees[tree.0 as usize].nodes[usize::from(node.0)];
            node.constraint.only = Some(only).filter(|only| !only.is_empty());
        }
    }

    fn auxiliaries(&mut self, name: &Pattern, category: Option<Symbol>) -> Parsed<Vec<TreeId>> {
        let mut trees = self.select(name, 0)?;
        trees.retain(|id| {
            let tree = &self.grammar.trees[id.0 as usize];
            tree.foot().is_some() && category.is_none_or(|wanted| tree.category() == wanted)
        });
        if trees.is_empty() {
            let of = category.map(|it| format!(" of category {}", self.show(it)));
            let message =
                format!("`{}` names no auxiliary tree{}", name.written(), of.unwrap_or_default());
            return self.fail(name.span, message);
        }
        Ok(trees)
    }

    /// `kind KIND: TREES`
    pub(super) fn set_kinds(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let Some(kind) = self.choice(cursor, &KINDS) else {
            return self.expected(cursor, "`predicative`, `scopal` or `intersective`");
        };
        self.mark(cursor, ':')?;
        for name in self.tree_names(cursor, &[])? {
            for tree in self.auxiliaries(&name, None).unwrap_or_default() {
                self.grammar.trees[tree.0 as usize].kind = Some(kind);
            }
        }
        Ok(())
    }

    /// `precede TREES: TREES`
    pub(super) fn precede(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let (span, mut lists) = (cursor.span(), [Vec::new(), Vec::new()]);
        for (index, list) in lists.iter_mut().enumerate() {
            if index > 0 {
                self.mark(cursor, ':')?;
            }
            for name in self.tree_names(cursor, &[])? {
                list.extend(self.auxiliaries(&name, None)?);
            }
        }
        let most = crate::grammar::MAX_PRECEDENCES;
        if self.grammar.precedence.len() == most {
            return self.fail(span, format!("a grammar can have {most} `precede` statements"));
        }
        self.grammar.precedence.push(lists);
        Ok(())
    }

    /// `weight W: TREES`
    pub(super) fn set_weights(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let weight = self.weight(cursor)?;
        self.mark(cursor, ':')?;
        for name in self.tree_names(cursor, &[])? {
            for tree in self.select(&name, 0).unwrap_or_default() {
                self.grammar.trees[tree.0 as usize].weight = weight;
            }
        }
        Ok(())
    }
}
