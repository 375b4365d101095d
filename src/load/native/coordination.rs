//! Conjunctions, join rules and gapping.

use super::cursor::Cursor;
use super::features::{Scope, Sides};
use super::{Parsed, Reader};
use crate::grammar::{Conjunction, JoinRule, Joins, NodeRef, Path, Side, Symbol, WideScope};

impl Reader<'_> {
    /// `conjunction NAME binary gapped|stripped at CATEGORIES weight W: OPENER _ LINK _ CLOSER, ... => TERM`
    pub(super) fn conjunction(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.word(cursor, "the conjunction's name")?.symbol;
        let binary = self.keyword(cursor, "binary");
        let joins =
            self.choice(cursor, &[("gapped", Joins::Gapped), ("stripped", Joins::Stripped)]);
        let categories =
            self.keyword(cursor, "at").then(|| self.category_list(cursor, &["weight"]));
        let categories = categories.transpose()?.unwrap_or_default();
        let (joins, weight) = (joins.unwrap_or_default(), self.optional_weight(cursor)?);
        self.mark(cursor, ':')?;
        loop {
            let span = cursor.span();
            let words = self.words(cursor, "a pattern such as `both _ and _`", &[])?;
            let parts: Vec<_> = words.split(|&word| self.is_keyword(word, "_")).collect();
            let [opener, link @ [_, ..], closer] = parts[..] else {
                let message = "write two conjuncts as `_` with a word between them: `_ and _`";
                return self.fail(span, message);
            };
            let [opener, link, closer] = [opener, link, closer]
                .map(|part| part.iter().map(|&word| self.single_token(word)).collect::<Vec<_>>());
            self.spend(self.grammar.coordination.conjunctions.len(), span)?;
            let conjunctions = &mut self.grammar.coordination.conjunctions;
            if (conjunctions.iter()).any(|it| {
                (&it.opener, &it.link, &it.closer, it.joins) == (&opener, &link, &closer, joins)
            }) {
                self.error(span, "this conjunction is declared twice");
            } else {
                conjunctions.push(Conjunction {
                    name,
                    opener,
                    link,
                    closer,
                    binary,
                    joins,
                    categories: categories.clone(),
                    weight,
                    span,
                });
            }
            if !cursor.eat(',') {
                return self.conjunction_meaning(cursor, name);
            }
        }
    }

    pub(super) fn separators(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let tokens = self.tokens(cursor, "a separator in quotes")?;
        merge(&mut self.grammar.coordination.separators, tokens);
        Ok(())
    }

    pub(super) fn joinable(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        merge(self.grammar.coordination.categories.get_or_insert_default(), categories);
        Ok(())
    }

    pub(super) fn stranding(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        merge(&mut self.grammar.coordination.stranding, categories);
        Ok(())
    }

    pub(super) fn raising(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        merge(&mut self.grammar.coordination.raising, categories);
        Ok(())
    }

    pub(super) fn shared_modifiers(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        merge(&mut self.grammar.coordination.shared_modifiers, categories);
        Ok(())
    }

    /// `wide-scope TREES by CONJUNCTIONS`
    pub(super) fn wide_scope(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let mut trees = Vec::new();
        for name in self.tree_names(cursor, &["by"])? {
            trees.extend(self.select(&name, 0)?);
        }
        let conjunctions = self.by_conjunctions(cursor, &[])?;
        self.grammar.coordination.wide_scope.push(WideScope { trees, conjunctions });
        Ok(())
    }

    pub(super) fn bare_lists(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        merge(&mut self.grammar.coordination.bare_lists, categories);
        Ok(())
    }

    /// `free CATEGORIES: PATHS`
    pub(super) fn free_paths(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &[])?;
        self.mark(cursor, ':')?;
        let paths = self.used_paths(cursor, &[])?;
        self.spend(categories.len().saturating_mul(paths.len()), cursor.span())?;
        for category in categories {
            self.grammar.coordination.free.extend(paths.iter().map(|it| (category, it.clone())));
        }
        Ok(())
    }

    /// `join CATEGORIES with CATEGORIES by CONJUNCTIONS weight W: left[...] right[...] whole[...]`
    pub(super) fn join_rule(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let span = cursor.span();
        let categories = self.category_list(cursor, &["with", "by", "weight"])?;
        let unlike =
            self.keyword(cursor, "with").then(|| self.category_list(cursor, &["by", "weight"]));
        let unlike = unlike.transpose()?;
        let conjunctions = self.by_conjunctions(cursor, &["weight"])?;
        let weight = self.optional_weight(cursor)?;
        let mut scope = Scope::default();
        if cursor.peek().is_some() {
            self.mark(cursor, ':')?;
        }
        while cursor.peek().is_some() {
            let nodes =
                [("left", NodeRef::Left), ("right", NodeRef::Right), ("whole", NodeRef::Own)];
            let Some(node) = self.choice(cursor, &nodes).filter(|_| cursor.at('[')) else {
                return self.expected(cursor, "`left[...]`, `right[...]` or `whole[...]`");
            };
            self.structures(cursor, node, Sides::One(Side::Top), &mut scope)?;
        }
        let equations = self.close(scope)?;
        for &category in &categories {
            for &next in unlike.as_deref().unwrap_or(&[category]) {
                self.spend(1 + equations.len() + conjunctions.len(), span)?;
                let (conjunctions, equations) = (conjunctions.clone(), equations.clone());
                let rule = JoinRule { conjunctions, category, next, equations, weight };
                self.grammar.coordination.rules.push(rule);
            }
        }
        Ok(())
    }

    /// `gapping at CATEGORIES through CATEGORIES under CATEGORIES free PATHS remnant-last anchor-last`
    pub(super) fn gapping(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        const PARTS: [&str; 5] = ["through", "under", "free", "remnant-last", "anchor-last"];
        if !self.keyword(cursor, "at") {
            return self.expected(cursor, "`at`");
        }
        let categories = self.category_list(cursor, &PARTS)?;
        merge(&mut self.grammar.coordination.gapping.categories, categories);
        while cursor.peek().is_some() {
            if self.keyword(cursor, "through") {
                let categories = self.category_list(cursor, &PARTS)?;
                merge(&mut self.grammar.coordination.gapping.through, categories);
            } else if self.keyword(cursor, "under") {
                let categories = self.category_list(cursor, &PARTS)?;
                merge(&mut self.grammar.coordination.gapping.under, categories);
            } else if self.keyword(cursor, "remnant-last") {
                self.grammar.coordination.gapping.remnant_last = true;
            } else if self.keyword(cursor, "free") {
                let paths = self.used_paths(cursor, &PARTS)?;
                self.grammar.coordination.gapping.free.extend(paths);
            } else if self.keyword(cursor, "anchor-last") {
                self.grammar.coordination.gapping.anchor_last = true;
            } else {
                return self.expected(
                    cursor,
                    "`through`, `under`, `free`, `remnant-last` or `anchor-last`",
                );
            }
        }
        Ok(())
    }

    /// The names after `by`, if that comes next.
    pub(super) fn by_conjunctions(
        &mut self,
        cursor: &mut Cursor<'_>,
        until: &[&str],
    ) -> Parsed<Vec<Symbol>> {
        if self.keyword(cursor, "by") {
            self.conjunction_names(cursor, until)
        } else {
            Ok(Vec::new())
        }
    }

    pub(super) fn conjunction_names(
        &mut self,
        cursor: &mut Cursor<'_>,
        until: &[&str],
    ) -> Parsed<Vec<Symbol>> {
        let mut names = Vec::new();
        for name in self.words(cursor, "a conjunction's name", until)? {
            self.spend(self.grammar.coordination.conjunctions.len(), name.span)?;
            if !self.grammar.coordination.conjunctions.iter().any(|it| it.name == name.symbol) {
                _ = self.unknown::<()>("conjunction", name);
            }
            names.push(name.symbol);
        }
        Ok(names)
    }

    /// Paths whose features some tree or word mentions; any other would be a slip.
    fn used_paths(&mut self, cursor: &mut Cursor<'_>, until: &[&str]) -> Parsed<Vec<Path>> {
        let mut paths = Vec::new();
        for written in self.words(cursor, "a feature path", until)? {
            let path = self.path(written)?;
            if self.features.is_empty()
                && let Some(&feature) = path.iter().find(|&&it| !self.is_used_feature(it))
            {
                let message = format!("no tree or word has the feature {}", self.show(feature));
                self.error(written.span, message);
            }
            paths.push(path);
        }
        Ok(paths)
    }
}

/// Adds what is new, keeping the order.
pub(super) fn merge(list: &mut Vec<Symbol>, more: Vec<Symbol>) {
    let merged: indexmap::IndexSet<Symbol> = list.drain(..).chain(more).collect();
    list.extend(merged);
}
