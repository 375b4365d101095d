//! The grammar's words, arranged for finding those that may come next.

use std::collections::{BTreeSet, HashMap};

use rustc_hash::FxHashMap;

use crate::grammar::{Reading, Symbol};
use crate::tables::{CornerId, Defined, Tables, Use};

/// Examples for one corner: this many lemmas, each with this many forms.
const LEMMAS: usize = 2;
const FORMS: usize = 4;

/// A frame with no more entries than this counts as a closed class.
const CLOSED_CLASS: usize = 64;

/// Every token that a word of the grammar starts with, and its group. The tokens of one group parse
/// alike, so one try decides for all.
///
/// A list that is cut should keep the function words, so short lemmas of closed classes come first.
/// Marks, clitics and mere beginnings of longer forms come last.
pub(super) struct Vocabulary {
    pub tokens: Vec<(Box<str>, usize)>,
    pub groups: usize,
    /// For each spelling in lower case, the first of the tokens that has it.
    pub by_lower_case: HashMap<String, usize>,
}

impl Vocabulary {
    pub fn new(tables: &Tables) -> Self {
        let symbols = &tables.grammar.spelled().symbols;
        let forms = tables.grammar.all_forms().map(|(form, _)| form).chain(tables.words.literals());
        let tokens: BTreeSet<&str> =
            forms.filter_map(|form| symbols.text(form).split(' ').next()).collect();
        let (mut ranked, mut groups) = (Vec::new(), HashMap::new());
        let mut entries = vec![0; tables.grammar.lexicon.frames.len()];
        tables
            .grammar
            .lexicon
            .entries
            .iter()
            .for_each(|entry| entries[entry.frame.0 as usize] += 1);
        let defined = Defined::default();
        for token in tokens.into_iter().filter(|token| !token.is_empty()) {
            let lookup = tables.lookup(token, &defined);
            let is_special = lookup.spellings.iter().any(|&word| tables.words.is_literal(word))
                || !tables.words.coanchor_categories(&lookup).is_empty()
                || !tables.words.phrases(&token.to_lowercase()).is_empty();
            let is_closed =
                |of: &Use| (1..=CLOSED_CLASS).contains(&entries[of.selection.frame.0 as usize]);
            let is_inflected = |it: &(Symbol, Reading)| tables.text(it.1.lemma) != token;
            let rank = (
                !lookup.known || !token.starts_with(char::is_alphanumeric),
                !is_special && !lookup.uses.iter().any(is_closed),
                token.starts_with(char::is_uppercase),
                !lookup.readings.is_empty() && lookup.readings.iter().all(is_inflected),
                token.chars().count(),
            );
            let uses: Vec<_> = lookup.uses.into_iter().map(|of| (of.selection, of.slot)).collect();
            let next = groups.len();
            let group = *groups.entry((is_special.then_some(token), uses)).or_insert(next);
            ranked.push((rank, token, group));
        }
        ranked.sort_unstable();
        let lower = ranked.iter().enumerate().map(|(index, it)| (it.1.to_lowercase(), index));
        let by_lower_case = lower.rev().collect();
        let tokens = ranked.into_iter().map(|(_, token, group)| (token.into(), group)).collect();
        Self { tokens, groups: groups.len(), by_lower_case }
    }

    /// Each token with a number for its likeliest category.
    pub fn classes<'a>(&'a self, tables: &Tables) -> impl Iterator<Item = (&'a str, usize)> {
        let (mut numbers, mut by_group) = (HashMap::new(), vec![None; self.groups]);
        self.tokens.iter().map(move |(token, group)| {
            let class = by_group[*group].get_or_insert_with(|| {
                let next = numbers.len();
                *numbers.entry(tables.categories(token).first().cloned()).or_insert(next)
            });
            (&**token, *class)
        })
    }
}

/// A few forms that can head a tree at each corner. They are cheap to find in any lexicon.
pub(super) struct Examples(FxHashMap<CornerId, Vec<Symbol>>);

impl Examples {
    pub fn new(tables: &Tables) -> Self {
        let mut lemmas: FxHashMap<CornerId, Vec<(u64, Symbol)>> = FxHashMap::default();
        for (plan, cost, word) in tables.head_examples() {
            for &corner in &tables.plans[plan].corners {
                let known = lemmas.entry(corner).or_default();
                if known.iter().all(|entry| entry.1 != word) {
                    known.insert(known.partition_point(|entry| entry.0 <= cost), (cost, word));
                    known.truncate(LEMMAS);
                }
            }
        }
        let mut forms: FxHashMap<Symbol, Vec<Symbol>> =
            lemmas.values().flatten().map(|entry| (entry.1, Vec::new())).collect();
        for (form, reading) in tables.forms() {
            forms.get_mut(&reading.lemma).into_iter().for_each(|forms| forms.push(form));
        }
        for (&lemma, forms) in &mut forms {
            forms.push(lemma);
            forms.sort_unstable_by_key(|&form| (form != lemma, tables.text(form)));
            forms.dedup();
            forms.truncate(FORMS);
        }
        let spelled = |lemmas: Vec<(u64, Symbol)>| {
            lemmas.iter().flat_map(|entry| &forms[&entry.1]).copied().collect()
        };
        Self(lemmas.into_iter().map(|(corner, lemmas)| (corner, spelled(lemmas))).collect())
    }

    pub fn at(&self, corner: CornerId) -> &[Symbol] {
        self.0.get(&corner).map_or(&[], Vec::as_slice)
    }
}
