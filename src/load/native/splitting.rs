//! Statements about splitting a sentence into clauses.

use super::cursor::Cursor;
use super::{Parsed, Reader};
use crate::grammar::{Denied, Occasion, Split};

impl Reader<'_> {
    /// `split CATEGORIES in CATEGORIES by CONJUNCTIONS under TREES`
    pub(super) fn split(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let categories = self.category_list(cursor, &["in", "by", "under"])?;
        let within =
            self.keyword(cursor, "in").then(|| self.category_list(cursor, &["by", "under"]));
        let within = within.transpose()?.unwrap_or_default();
        let conjunctions = self.by_conjunctions(cursor, &["under"])?;
        let mut under = Vec::new();
        if self.keyword(cursor, "under") {
            for name in self.tree_names(cursor, &[])? {
                under.extend(self.select(&name, 0)?);
            }
        }
        let split = Split { categories, within, conjunctions, under };
        self.grammar.coordination.splitting.splits.push(split);
        Ok(())
    }

    /// `unsplit CATEGORIES by CONJUNCTIONS: WORDS`
    pub(super) fn unsplit(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let occasion = self.occasion(cursor)?;
        self.grammar.coordination.splitting.barriers.push(occasion);
        Ok(())
    }

    /// `distribute CATEGORIES by CONJUNCTIONS: WORDS`
    pub(super) fn distribute(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let occasion = self.occasion(cursor)?;
        self.grammar.coordination.distributing.push(occasion);
        Ok(())
    }

    fn occasion(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Occasion> {
        let has_categories =
            cursor.peek().is_some_and(|it| it.is_word() && !self.is_keyword(it, "by"));
        let categories =
            if has_categories { self.category_list(cursor, &["by"])? } else { Vec::new() };
        let conjunctions = self.by_conjunctions(cursor, &[])?;
        let words = if cursor.eat(':') { self.words(cursor, "a word", &[])? } else { Vec::new() };
        let words = words.iter().map(|word| word.symbol).collect();
        Ok(Occasion { categories, conjunctions, words })
    }

    /// `denies left|right|both: CONJUNCTIONS`
    pub(super) fn denies(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let Some(denied) = self.choice(cursor, &Denied::KEYWORDS) else {
            return self.expected(cursor, "`left`, `right` or `both`");
        };
        self.mark(cursor, ':')?;
        let names = self.conjunction_names(cursor, &[])?;
        self.grammar.coordination.splitting.denied.extend(names.iter().map(|&it| (it, denied)));
        Ok(())
    }

    pub(super) fn pairing(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let words = self.tokens(cursor, "a word")?;
        self.grammar.coordination.splitting.pairing.extend(words);
        Ok(())
    }
}
