//! Statements about the grammar as a whole.

use super::coordination::merge;
use super::cursor::Cursor;
use super::features::{Scope, Sides};
use super::lexer::Token;
use super::{Parsed, Reader};
use crate::grammar::{Adjunction, NodeRef, Side, Symbol, Term};

impl Reader<'_> {
    /// `start CATEGORIES [FEATURES]`
    pub(super) fn start(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.set_once("start", cursor)?;
        let categories = self.category_list(cursor, &[])?;
        let mut scope = Scope::default();
        self.structures(cursor, NodeRef::Own, Sides::One(Side::Top), &mut scope)?;
        self.grammar.start_features = self.close(scope)?;
        self.grammar.start.clear();
        merge(&mut self.grammar.start, categories);
        self.utterance_meaning(cursor)
    }

    pub(super) fn adjunction(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.set_once("adjunction", cursor)?;
        let modes = [
            ("standard", Adjunction::Standard),
            ("extended", Adjunction::Extended),
            ("mixed", Adjunction::Mixed),
        ];
        let Some(mode) = self.choice(cursor, &modes) else {
            return self.expected(cursor, "`standard`, `extended` or `mixed`");
        };
        self.grammar.adjunction = mode;
        Ok(())
    }

    /// `model NAME`
    pub(super) fn model(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.set_once("model", cursor)?;
        let Some(name) = self.choice(cursor, &[("english", "english")]) else {
            return self.expected(cursor, "the name of a built-in model: `english`");
        };
        self.grammar.model = Some(name);
        Ok(())
    }

    pub(super) fn clitics(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let clitics = self.tokens(cursor, "a clitic")?;
        merge(&mut self.grammar.clitics, clitics);
        Ok(())
    }

    pub(super) fn ignore(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let tokens = self.tokens(cursor, "a token in quotes")?;
        merge(&mut self.grammar.ignored, tokens);
        Ok(())
    }

    /// `tag LABELS: CATEGORIES`
    pub(super) fn tag(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let labels = self.words(cursor, "a tagger's label", &[])?;
        self.mark(cursor, ':')?;
        let categories = self.category_list(cursor, &[])?;
        for label in labels {
            self.spend(self.grammar.lexicon.tags.len() + categories.len(), label.span)?;
            if self.grammar.lexicon.tags.iter().any(|(known, _)| *known == label.symbol) {
                return self.duplicate("tag", label);
            }
            self.grammar.lexicon.tags.push((label.symbol, categories.clone()));
        }
        Ok(())
    }

    /// `gloss CATEGORIES "WORDS", ...`
    pub(super) fn gloss(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        loop {
            let mut categories = self.words(cursor, "a category", &[])?;
            let Some(gloss) = categories.pop().filter(|_| !categories.is_empty()) else {
                return self.expected(cursor, "what the category is called, in quotes");
            };
            // An unused category is no error, so that a tree can go without its gloss.
            self.grammar.glosses.extend(categories.iter().map(|it| (it.symbol, gloss.symbol)));
            if !cursor.eat(',') {
                return Ok(());
            }
        }
    }

    pub(super) fn fold_case(&mut self, _: &mut Cursor<'_>) -> Parsed<()> {
        self.grammar.lexicon.fold_case = true;
        Ok(())
    }

    fn set_once(&mut self, setting: &'static str, cursor: &Cursor<'_>) -> Parsed<()> {
        if self.settings.insert(setting) {
            return Ok(());
        }
        self.fail(cursor.span(), format!("`{setting}` is declared twice"))
    }

    /// The word, which must be able to match one token of input.
    pub(super) fn single_token(&mut self, word: Token) -> Symbol {
        if self.text(word.symbol).contains(char::is_whitespace) {
            self.error(word.span, "only one word can stand here; write the words apart");
        }
        word.symbol
    }

    pub(super) fn tokens(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Vec<Symbol>> {
        let words = self.words(cursor, what, &[])?;
        self.spend(
            self.grammar.clitics.len()
                + self.grammar.ignored.len()
                + self.grammar.coordination.separators.len(),
            cursor.span(),
        )?;
        Ok(words.into_iter().map(|word| self.single_token(word)).collect())
    }

    /// Categories that some tree has.
    pub(super) fn category_list(
        &mut self,
        cursor: &mut Cursor<'_>,
        until: &[&str],
    ) -> Parsed<Vec<Symbol>> {
        let mut categories = Vec::new();
        self.spend(self.categories.len(), cursor.span())?;
        for word in self.words(cursor, "a category", until)? {
            if self.categories.contains(&word.symbol) {
                categories.push(word.symbol);
            } else {
                _ = self.unknown::<()>("category", word);
            }
        }
        Ok(categories)
    }

    pub(super) fn is_used_feature(&mut self, feature: Symbol) -> bool {
        let grammar = &*self.grammar;
        let used = self.used_features.get_or_insert_with(|| {
            (grammar.trees.iter().map(|tree| &tree.equations))
                .chain(grammar.lexicon.frames.iter().map(|frame| &frame.equations))
                .chain(&grammar.lexicon.inflections)
                .flatten()
                .flat_map(|equation| match &equation.term {
                    Term::Place(other) => [&equation.place.path[..], &other.path[..]],
                    Term::Values(_) => [&equation.place.path[..], &[]],
                })
                .flatten()
                .copied()
                .collect()
        });
        used.contains(&feature)
    }
}
