//! Paradigms, spelling rules and irregular forms: from lemmas to word forms.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::cursor::Cursor;
use super::features::{Scope, Sides};
use super::lexer::{Kind, Token};
use super::{Map, Parsed, Reader, limits};
use crate::grammar::{
    self, Cell, InflectionId, NodeRef, Reading, Side, Span, SpellingRule, Symbol, is_plain, respell,
};

/// A paradigm's first lemmas are spelled at once, so a small grammar has nothing to undo.
const SPELLED_AT_ONCE: usize = 256;

type Forms = SmallVec<[Symbol; 2]>;

pub(super) struct Paradigm {
    pub category: Symbol,
    cells: Vec<Cell>,
    /// The lemmas of its entries, once for each mention.
    pub lemmas: Vec<(Symbol, Span)>,
    /// By lemma, the cells that are irregular.
    irregular: Map<Symbol, Vec<(usize, Forms)>>,
    /// The lemmas that `irregular` and `forms` statements mention.
    mentioned: Vec<Token>,
    /// The lemmas that have a `forms` statement.
    listed: IndexSet<Symbol, FxBuildHasher>,
}

impl Reader<'_> {
    /// `spelling NAME: FROM -> TO, ...`
    pub(super) fn spelling(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.word(cursor, "the spelling's name")?;
        self.mark(cursor, ':')?;
        let mut rules = Vec::new();
        while rules.is_empty() || cursor.eat(',') {
            let from = self.affixes(cursor)?;
            self.arrow(cursor)?;
            rules.push(SpellingRule { from, to: self.affixes(cursor)? });
        }
        match self.spellings.insert(name.symbol, rules.into()) {
            Some(_) => self.duplicate("spelling", name),
            None => Ok(()),
        }
    }

    fn affixes(&mut self, cursor: &mut Cursor<'_>) -> Parsed<[String; 2]> {
        let pattern = self.pattern(cursor, "a pattern such as `*ies`")?;
        (pattern.pieces.try_into())
            .or_else(|_| self.fail(pattern.span, "each side of a spelling rule has one `*`"))
    }

    /// `paradigm NAME CATEGORY`, then any `form|stem NAME from CELL spelling NAME [FEATURES]`
    pub(super) fn paradigm(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.word(cursor, "the paradigm's name")?;
        let category = self.word(cursor, "the category of its words")?.symbol;
        let mut cells: Vec<Cell> = Vec::new();
        while cursor.peek().is_some() {
            let Some(is_form) = self.choice(cursor, &[("form", true), ("stem", false)]) else {
                return self.expected(cursor, "`form` or `stem`");
            };
            let name = self.word(cursor, "its name")?;
            self.spend(cells.len(), name.span)?;
            if cells.iter().any(|cell| cell.name == name.symbol) {
                return self.duplicate("form", name);
            }
            let mut cell =
                Cell { name: name.symbol, source: None, spelling: None, inflection: None };
            if self.keyword(cursor, "from") {
                let source = self.word(cursor, "an earlier form or stem")?;
                cell.source = cells.iter().position(|cell| cell.name == source.symbol);
                if cell.source.is_none() {
                    return self.unknown("earlier form or stem", source);
                }
            }
            if self.keyword(cursor, "spelling") {
                let spelling = self.word(cursor, "a spelling's name")?;
                cell.spelling = self.spellings.get(&spelling.symbol).cloned();
                if cell.spelling.is_none() {
                    return self.unknown("spelling", spelling);
                }
            }
            cell.inflection = is_form.then(|| self.inflection(cursor)).transpose()?;
            cells.push(cell);
        }
        let (lemmas, irregular, mentioned, listed) = Default::default();
        let paradigm = Paradigm { category, cells, lemmas, irregular, mentioned, listed };
        match self.paradigms.insert(name.symbol, paradigm) {
            Some(_) => self.duplicate("paradigm", name),
            None => Ok(()),
        }
    }

    fn inflection(&mut self, cursor: &mut Cursor<'_>) -> Parsed<InflectionId> {
        let mut scope = Scope::default();
        self.structures(cursor, NodeRef::Own, Sides::One(Side::Bottom), &mut scope)?;
        let equations = self.close(scope)?;
        let inflections = &mut self.grammar.lexicon.inflections;
        inflections.push(equations);
        Ok(InflectionId(inflections.len() as u32 - 1))
    }

    /// The inflection with no features.
    pub(super) fn uninflected(&mut self) -> InflectionId {
        let inflections = &mut self.grammar.lexicon.inflections;
        *self.uninflected.get_or_insert_with(|| {
            inflections.push(Vec::new());
            InflectionId(inflections.len() as u32 - 1)
        })
    }

    fn known_paradigm(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Symbol> {
        let name = self.word(cursor, "a paradigm's name")?;
        if !self.paradigms.contains_key(&name.symbol) {
            return self.unknown("paradigm", name);
        }
        Ok(name.symbol)
    }

    /// `irregular PARADIGM CELL ...: LEMMA FORM ..., ...`
    pub(super) fn irregular(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let paradigm = self.known_paradigm(cursor)?;
        let mut columns = Vec::new();
        for column in self.words(cursor, "the name of a form or stem", &[])? {
            match self.paradigms[&paradigm].cells.iter().position(|c| c.name == column.symbol) {
                Some(cell) => {
                    columns.push((cell, format!("the {} form", self.show(column.symbol))))
                }
                None => return self.unknown("form or stem", column),
            }
        }
        self.mark(cursor, ':')?;
        while cursor.peek().is_some() {
            if self.irregular_row(cursor, paradigm, &columns).is_err() {
                while cursor.next().is_some_and(|token| !token.is(',')) {}
            }
        }
        Ok(())
    }

    fn irregular_row(
        &mut self,
        cursor: &mut Cursor<'_>,
        paradigm: Symbol,
        columns: &[(usize, String)],
    ) -> Parsed<()> {
        let lemma = self.form(cursor, "a lemma")?;
        self.paradigms[&paradigm].mentioned.push(lemma);
        for (cell, what) in columns {
            if self.keyword(cursor, "_") {
                continue;
            }
            let mut forms = Forms::new();
            if !self.keyword(cursor, "-") {
                while forms.is_empty() || cursor.eat('/') {
                    forms.push(self.form(cursor, what)?.symbol);
                }
            }
            self.spend(self.paradigms[&paradigm].cells.len() / 8, lemma.span)?;
            let known = self.paradigms[&paradigm].irregular.entry(lemma.symbol).or_default();
            if known.iter().all(|(other, _)| other != cell) {
                known.push((*cell, forms));
            } else {
                let message = format!("{what} of {} is given twice", self.show(lemma.symbol));
                self.error(lemma.span, message);
            }
        }
        if cursor.peek().is_some() { self.mark(cursor, ',') } else { Ok(()) }
    }

    /// `forms PARADIGM LEMMA: FORM[FEATURES] ...`
    pub(super) fn listed_forms(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let part_of_speech = self.known_paradigm(cursor)?;
        let lemma = self.form(cursor, "a lemma")?;
        self.paradigms[&part_of_speech].mentioned.push(lemma);
        self.paradigms[&part_of_speech].listed.insert(lemma.symbol);
        self.mark(cursor, ':')?;
        loop {
            let mut forms = Vec::new();
            while forms.is_empty() || cursor.eat('/') {
                forms.push(self.form(cursor, "a word form")?);
            }
            let inflection = self.inflection(cursor)?;
            for form in forms {
                let reading = Reading { lemma: lemma.symbol, part_of_speech, inflection };
                self.add_reading(form.symbol, reading, form.span)?;
            }
            if cursor.peek().is_none() {
                return Ok(());
            }
        }
    }

    /// A word, or several in quotes, which get single spaces between them.
    pub(super) fn form(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Token> {
        let mut token = self.word(cursor, what)?;
        if token.kind == Kind::Quoted {
            let text = self.text(token.symbol);
            token.symbol = self.intern(&text.split_whitespace().collect::<Vec<_>>().join(" "));
        }
        Ok(token)
    }

    pub(super) fn add_reading(&mut self, form: Symbol, reading: Reading, span: Span) -> Parsed<()> {
        let readings = self.grammar.lexicon.forms.get_or_default(form);
        if !readings.contains(&reading) {
            readings.push(reading);
        }
        let work = 1 + readings.len() / 8 + self.text(form).len() / 32;
        self.spend(work, span)
    }

    /// Lists the forms of each lemma that cannot be left to its paradigm's rules.
    pub(super) fn inflect_lemmas(&mut self) -> Parsed<()> {
        let mut scratch = Scratch::default();
        let is_special = self.special_lemmas();
        for (name, mut paradigm) in std::mem::take(&mut self.paradigms) {
            sort_first_mentions(&mut paradigm.lemmas);
            let mut rules = grammar::Paradigm::new(name, std::mem::take(&mut paradigm.cells));
            let growth = rules.growth();
            let spellings = rules.cells.iter().flat_map(|cell| &cell.spelling);
            let steps = spellings.map(|rules| rules.len()).sum::<usize>() / 16;
            for (index, &(lemma, span)) in paradigm.lemmas.iter().enumerate() {
                let text = self.text(lemma);
                let longest = growth.map(|growth| text.len() + growth).filter(|&longest| {
                    index >= SPELLED_AT_ONCE
                        && longest <= limits::WORD_BYTES
                        && !is_special[lemma.0 as usize]
                        && is_plain(text)
                });
                match longest {
                    Some(longest) => {
                        self.spend(rules.cells.len() * (2 + longest / 32) + steps, span)?;
                        rules.unspelled.push(lemma);
                    }
                    None => self.inflect(&rules, &paradigm, (lemma, span), &mut scratch)?,
                }
            }
            self.grammar.lexicon.paradigms.push(rules);
            for lemma in &paradigm.mentioned {
                if paradigm.lemmas.binary_search_by_key(&lemma.symbol, |it| it.0).is_err() {
                    let (shown, name) = (self.show(lemma.symbol), self.text(name));
                    self.warn(lemma.span, format!("no `words {name}` statement lists {shown}"));
                }
            }
        }
        Ok(())
    }

    /// By symbol, whether it is irregular or in a frame's first entry, whose forms failures suggest.
    fn special_lemmas(&self) -> Vec<bool> {
        let mut is_special = vec![false; self.grammar.symbols.len()];
        let examples = self.grammar.lexicon.first_entries().flat_map(|entry| &entry.words);
        let irregular = self.paradigms.values().flat_map(|paradigm| paradigm.irregular.keys());
        examples.chain(irregular).for_each(|lemma| is_special[lemma.0 as usize] = true);
        is_special
    }

    fn inflect(
        &mut self,
        &grammar::Paradigm { name: part_of_speech, cells: ref declared, .. }: &grammar::Paradigm,
        paradigm: &Paradigm,
        (lemma, span): (Symbol, Span),
        Scratch { forms, cells, text }: &mut Scratch,
    ) -> Parsed<()> {
        let irregular = paradigm.irregular.get(&lemma).map_or(&[][..], Vec::as_slice);
        let mut has_form = false;
        forms.clear();
        cells.clear();
        for (index, cell) in declared.iter().enumerate() {
            let (start, listed) = (forms.len(), irregular.iter().find(|it| it.0 == index));
            match (listed, cell.source) {
                (Some((_, listed)), _) => forms.extend_from_slice(listed),
                (None, Some(source)) => forms.extend_from_within(cells[source].clone()),
                (None, None) => forms.push(lemma),
            }
            cells.push(start..forms.len());
            self.spend((forms.len() - start).max(1) + irregular.len() / 8, span)?;
            for form in &mut forms[start..] {
                if let (None, Some(rules)) = (listed, &cell.spelling) {
                    *form = self.spell(*form, rules, (cell.name, span), text)?;
                }
                if let Some(inflection) = cell.inflection {
                    self.add_reading(*form, Reading { lemma, part_of_speech, inflection }, span)?;
                    has_form = true;
                }
            }
        }
        if !has_form && !paradigm.listed.contains(&lemma) {
            let (lemma, paradigm) = (self.show(lemma), self.show(part_of_speech));
            self.error(span, format!("{lemma} has no form in paradigm {paradigm}"));
        }
        Ok(())
    }

    fn spell(
        &mut self,
        form: Symbol,
        rules: &[SpellingRule],
        (cell, span): (Symbol, Span),
        spelled: &mut String,
    ) -> Parsed<Symbol> {
        self.spend(rules.len() / 16, span)?;
        self.text(form).clone_into(spelled);
        if respell(spelled, rules) && (1..=limits::WORD_BYTES).contains(&spelled.len()) {
            return Ok(self.intern(spelled));
        }
        let (shown, cell) = (self.show(form), self.show(cell));
        self.error(span, format!("no spelling rule gives the {cell} form of {shown}"));
        Ok(form)
    }
}

/// Sorts lemmas, and keeps the first mention of each.
fn sort_first_mentions(lemmas: &mut Vec<(Symbol, Span)>) {
    // Symbols are numbered as they are met, so most are in order, and two runs are quick to merge.
    let (mut highest, mut stragglers) = (Symbol(0), Vec::new());
    lemmas.retain(|&mention| {
        highest = highest.max(mention.0);
        if mention.0 < highest {
            stragglers.push(mention);
        }
        mention.0 == highest
    });
    stragglers.sort_by_key(|mention| mention.0);
    lemmas.append(&mut stragglers);
    lemmas.sort_by_key(|mention| mention.0);
    lemmas.dedup_by_key(|mention| mention.0);
}

/// Buffers for one lemma after another.
#[derive(Default)]
struct Scratch {
    forms: Vec<Symbol>,
    /// By cell, its place in `forms`.
    cells: Vec<Range<usize>>,
    text: String,
}
