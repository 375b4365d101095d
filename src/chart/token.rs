//! Tokens as the chart sees them.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Kind;
use super::cache::Cache;
use super::guided::admitted;
use super::item::Action;
use crate::features::Features;
use crate::grammar::Symbol;
use crate::score::Guide;
use crate::tables::{Beginnings, Cost, Lexeme, Lookup, Part, PartId, PlanId, Selection, Tables};

/// One tree under one lexeme. The entries and readings that give it are alternatives within it.
pub(super) struct Anchoring {
    pub plan: PlanId,
    pub lexeme: Lexeme,
    pub cost: Cost,
    pub selections: SmallVec<[Selection; 1]>,
    /// Worked out only once the tree fits some prediction.
    pub features: OnceLock<Option<Features>>,
}

/// What a form of one or more tokens can be.
pub(crate) struct Word {
    pub spellings: SmallVec<[Symbol; 2]>,
    /// The grammar has some use for it.
    pub usable: bool,
    /// It may be passed over, as stray punctuation is.
    pub ignorable: bool,
    /// It has no letter and no digit.
    pub(super) is_punctuation: bool,
    /// The cost of its cheapest tree, or 0 if it heads none.
    pub least_cost: Cost,
    /// Those of its spellings that may begin a conjunction.
    pub(super) conjunctions: SmallVec<[Symbol; 2]>,
    pub(super) anchorings: Vec<Anchoring>,
    /// The fixed words and co-anchors that it matches.
    pub(super) leaves: Vec<(PartId, Option<Action>)>,
    /// In the exact charts, and in the recovery chart.
    beginnings: [OnceLock<Beginnings>; 2],
}

/// A form of several tokens that reaches up to the latest one.
#[derive(Clone)]
pub(crate) struct Stretch {
    pub start: u32,
    pub word: Arc<Word>,
    /// It has all its tokens.
    pub finished: bool,
}

/// One step of input.
#[derive(Clone)]
pub(crate) struct Token {
    pub word: Arc<Word>,
    pub stretches: Vec<Stretch>,
}

impl Word {
    fn beginnings(&self, tables: &Tables, kind: Kind) -> &Beginnings {
        let known = &self.beginnings[usize::from(kind == Kind::Recovery)];
        known.get_or_init(|| self.beginnings_of(tables, kind, self.anchorings.iter()))
    }

    fn beginnings_of<'a>(
        &self,
        tables: &Tables,
        kind: Kind,
        trees: impl Iterator<Item = &'a Anchoring>,
    ) -> Beginnings {
        let corners = trees.flat_map(|tree| tables.plans[tree.plan].corners.iter().copied());
        tables.starters.beginnings(
            corners,
            self.leaves.iter().map(|leaf| leaf.0),
            kind == Kind::Recovery,
        )
    }
}

impl Token {
    /// The goals that the token at `index` can begin, unless it needs them all.
    pub(super) fn beginnings(
        &self,
        tables: &Tables,
        kind: Kind,
        index: u32,
        guide: Option<&Guide<'_>>,
    ) -> Option<Cow<'_, Beginnings>> {
        let mut openers = tables.joins.iter().filter_map(|(_, conjunction)| conjunction.opener);
        if self.word.ignorable || openers.any(|opener| self.word.spellings.contains(&opener.0)) {
            return None;
        }
        let mut all = match guide {
            Some(_) => {
                let trees = admitted(&self.word, guide, index as usize..index as usize + 1);
                Cow::Owned(self.word.beginnings_of(tables, kind, trees))
            }
            None => Cow::Borrowed(self.word.beginnings(tables, kind)),
        };
        for stretch in self.stretches.iter().filter(|stretch| stretch.start == index) {
            all.to_mut().add_all(stretch.word.beginnings(tables, kind));
        }
        Some(all)
    }
}

impl Cache {
    /// The word for a token. Only listed words are remembered, since there is no end to others.
    pub fn word(
        &mut self,
        text: &str,
        tag: Option<&str>,
        lookup: impl FnOnce() -> Lookup,
    ) -> Arc<Word> {
        if let Some(known) = self.words.get(text).filter(|_| tag.is_none()) {
            return known.clone();
        }
        let lookup = lookup();
        let word = self.passing_word(&lookup, tag);
        if tag.is_none() && lookup.is_listed() {
            self.words.insert(text.into(), word.clone());
        }
        word
    }

    pub fn forget_words(&mut self) {
        self.words.clear();
    }

    /// The word for a lookup that is not worth remembering.
    pub fn passing_word(&mut self, lookup: &Lookup, tag: Option<&str>) -> Arc<Word> {
        let tables = self.tables.clone();
        let tag = tag.and_then(|tag| tables.tag(tag));
        let mut anchorings: Vec<Anchoring> = Vec::new();
        let mut index = FxHashMap::default();
        let new = |plan, lexeme, cost| Anchoring {
            plan,
            lexeme,
            cost,
            selections: SmallVec::new(),
            features: OnceLock::new(),
        };
        for of in &lookup.uses {
            let frame_cost = tables.frame_cost(of.selection.frame);
            for plan in tables
                .words
                .plans(of)
                .filter(|&plan| tag.as_ref().is_none_or(|tag| tables.fits_tag(plan, tag)))
            {
                let cost = tables.plans[plan].cost
                    + self.scorer.word_cost(
                        &tables,
                        tables.plans[plan].tree,
                        of.lexeme,
                        frame_cost,
                    );
                let at = *index
                    .entry((
                        plan,
                        of.lexeme.lemma,
                        of.lexeme.definition,
                        of.selection.words.as_slice(),
                    ))
                    .or_insert_with(|| {
                        anchorings.push(new(plan, of.lexeme, cost));
                        anchorings.len() - 1
                    });
                anchorings[at].cost = anchorings[at].cost.min(cost);
                anchorings[at].selections.push(of.selection.clone());
            }
        }
        let mut leaves = Vec::new();
        for &word in &lookup.spellings {
            let heads = tables.words.fixed_heads(word).iter();
            anchorings
                .extend(heads.map(|&plan| new(plan, Lexeme::default(), tables.plans[plan].cost)));
            leaves.extend(tables.shapes.parts.find(&Part::Word(word)).map(|part| (part, None)));
        }
        let categories = tables.words.coanchor_categories(lookup);
        if !categories.is_empty()
            && let Some(features) =
                self.solver.state(|unifier| tables.coanchor_stores(unifier, lookup))
        {
            let parts = categories
                .into_iter()
                .filter_map(|category| tables.shapes.parts.find(&Part::Coanchor(category)));
            leaves.extend(parts.map(|part| (part, Some(Action::Word(features)))));
        }
        let ignorable = lookup.spellings.iter().any(|word| tables.grammar.ignored.contains(word));
        let conjunctions =
            lookup.spellings.iter().copied().filter(|&word| tables.joins.may_begin(word)).collect();
        let usable = ignorable || lookup.known || !anchorings.is_empty();
        let is_letter = |&word: &Symbol| tables.text(word).chars().any(char::is_alphanumeric);
        Arc::new(Word {
            is_punctuation: !lookup.spellings.is_empty() && !lookup.spellings.iter().any(is_letter),
            least_cost: anchorings.iter().map(|it| it.cost).min().unwrap_or(0),
            spellings: lookup.spellings.clone(),
            usable,
            ignorable,
            conjunctions,
            anchorings,
            leaves,
            beginnings: Default::default(),
        })
    }
}
