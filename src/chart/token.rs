//! Tokens as the chart sees them, and the scan rules.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Memory;
use super::item::{Action, Anchor, Body, Edge, GoalId, Home, Key, Phrase, Rule, Target};
use super::run::Run;
use crate::features::Features;
use crate::grammar::Symbol;
use crate::tables::{Beginnings, Cost, Lexeme, Lookup, Part, PartId, PlanId, Selection, Tables};

/// One tree under one lexeme. The entries and readings that give it are alternatives within it.
struct Anchoring {
    plan: PlanId,
    lexeme: Lexeme,
    cost: Cost,
    selections: SmallVec<[Selection; 1]>,
    /// Worked out only once the tree fits some prediction.
    features: OnceLock<Option<Features>>,
}

/// What a form of one or more tokens can be.
pub(crate) struct Word {
    pub spellings: SmallVec<[Symbol; 2]>,
    /// The grammar has some use for it.
    pub usable: bool,
    /// It may be passed over, as stray punctuation is.
    pub ignorable: bool,
    /// Those of its spellings that may begin a conjunction.
    pub(super) conjunctions: SmallVec<[Symbol; 2]>,
    anchorings: Vec<Anchoring>,
    /// The fixed words and co-anchors that it matches.
    leaves: Vec<(PartId, Option<Action>)>,
    beginnings: OnceLock<Beginnings>,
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
    fn beginnings(&self, tables: &Tables) -> &Beginnings {
        let corners = self
            .anchorings
            .iter()
            .flat_map(|anchoring| tables.plans[anchoring.plan].corners.iter().copied());
        self.beginnings.get_or_init(|| {
            tables.starters.beginnings(corners, self.leaves.iter().map(|leaf| leaf.0))
        })
    }
}

impl Token {
    /// The goals that the token at `index` can begin, unless it needs them all. Surprisal does.
    pub(super) fn beginnings(&self, tables: &Tables, index: u32) -> Option<Cow<'_, Beginnings>> {
        let mut openers = tables.joins.iter().filter_map(|(_, conjunction)| conjunction.opener);
        if self.word.ignorable
            || tables.model.is_some()
            || openers.any(|opener| self.word.spellings.contains(&opener.0))
        {
            return None;
        }
        let mut all = Cow::Borrowed(self.word.beginnings(tables));
        for stretch in self.stretches.iter().filter(|stretch| stretch.start == index) {
            all.to_mut().add_all(stretch.word.beginnings(tables));
        }
        Some(all)
    }
}

impl Memory {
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
                    + tables.word_cost(tables.plans[plan].tree, of.lexeme, frame_cost);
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
        Arc::new(Word {
            spellings: lookup.spellings.clone(),
            usable,
            ignorable,
            conjunctions,
            anchorings,
            leaves,
            beginnings: OnceLock::new(),
        })
    }
}

impl Run<'_> {
    /// Every way to read the token at `index`. Open items also take forms that go on.
    pub(super) fn scan(&mut self, index: u32, token: &Token, open: bool) {
        for origin in self.chart.origins(index) {
            self.scan_heads(&token.word, origin, index..index + 1, false, open);
            for &(part, action) in &token.word.leaves {
                if let Some(goal) =
                    self.chart.goal_at(origin, Target::Part { part, foot_first: false })
                {
                    self.add(
                        Key::new(goal, open, Body::Leaf(action)),
                        Edge::leaf(Rule::Word(index)),
                    );
                }
            }
            self.scan_opener(&token.word, origin, index, open);
        }
        for stretch in token.stretches.iter().filter(|stretch| stretch.finished || open) {
            for origin in self.chart.origins(stretch.start) {
                self.scan_heads(
                    &stretch.word,
                    origin,
                    stretch.start..index + 1,
                    !stretch.finished,
                    open,
                );
            }
        }
    }

    /// A goal for a corner, and a word that heads a tree there, give the tree's lowest level.
    fn scan_heads(
        &mut self,
        word: &Word,
        origin: u32,
        tokens: Range<u32>,
        unfinished: bool,
        open: bool,
    ) {
        for anchoring in &word.anchorings {
            let Anchoring { plan, lexeme, cost, ref selections, ref features } = *anchoring;
            let anchor = Anchor { plan, start: tokens.start, end: tokens.end, lexeme, unfinished };
            for &corner in &self.tables.plans[plan].corners {
                if let Some(goal) = self.chart.goal_at(origin, Target::Corner(corner))
                    && (self.chart.goals[goal].in_conjunct || !self.tables.plans[plan].grounded)
                    && let Some(features) =
                        *features.get_or_init(|| self.memory.anchored(plan, selections))
                {
                    self.start_tree(goal, anchor, features, cost, open);
                }
            }
        }
    }

    pub(super) fn start_tree(
        &mut self,
        goal: GoalId,
        anchor: Anchor,
        features: Features,
        cost: Cost,
        open: bool,
    ) {
        let plan = &self.tables.plans[anchor.plan];
        let level = &plan.levels[0];
        let home = Home::Head { supertree: level.supertree, features };
        let phrase = Phrase {
            grounded: plan.grounded,
            ..Phrase::new(home, level.rights, self.empty_stack(level.supertree))
        };
        let rule = Rule::Anchor(self.chart.anchors.push(anchor));
        self.add(Key::new(goal, open, Body::Phrase(phrase)), Edge::leaf(rule).costing(cost));
    }
}
