//! The lexicon, indexed by word.

use std::collections::HashMap;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::defined::FeatureValues;
use super::lookup::{Lookup, Use};
use super::shapes::{Part, Shapes};
use super::spoken::Sayings;
use super::{Cost, Plan, PlanId, Tables};
use crate::grammar::{Filler, Grammar, NodeKind, OpenClass, Reading, Symbol, is_plain};
use crate::ids::Arena;
use crate::load::default_speech;

pub(crate) struct Words {
    /// By frame: the trees it selects, each with the slot that is the tree's head.
    frames: Vec<Vec<(PlanId, u8)>>,
    pub(super) entries: EntryIndex,
    /// Trees with no anchor, by their first fixed word.
    fixed_heads: FxHashMap<Symbol, Vec<PlanId>>,
    /// Fixed words, conjunctions, and words that entries give by their form.
    literals: FxHashSet<Symbol>,
    /// The categories of the nodes at which a word is a co-anchor.
    coanchors: FxHashMap<Symbol, SmallVec<[Symbol; 2]>>,
    /// Forms of several tokens, by each of their proper prefixes in lower case.
    phrases: HashMap<Box<str>, Vec<Symbol>>,
    /// Those forms by their lower case and, if the grammar folds case, the forms with capitals.
    folded: HashMap<Box<str>, SmallVec<[Symbol; 2]>>,
    /// Some clitic has only ASCII letters and digits, so even such a word may have to be split.
    pub has_bare_clitics: bool,
    /// By open class, whether its pattern takes a word with any punctuation after it.
    pub(super) catch_alls: Vec<bool>,
    /// These two are worked out when the first name is defined.
    sayings: OnceLock<Sayings>,
    feature_values: OnceLock<FeatureValues>,
}

/// For each word the entries that have it, each with the word's slot.
pub(super) struct EntryIndex {
    /// By symbol, where its run of `places` starts. The next symbol's start ends it.
    starts: Vec<u32>,
    places: Vec<(u32, u8)>,
}

impl EntryIndex {
    fn new(grammar: &Grammar) -> Self {
        let entries = &grammar.lexicon.entries;
        let mut starts = vec![0; grammar.symbols.len() + 2];
        entries.iter().flat_map(|it| &it.words).for_each(|word| starts[word.0 as usize] += 1);
        let mut total = 0;
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        // Filling each run from its end moves that end to the start.
        let mut places = vec![(0, 0); total as usize];
        for (index, entry) in entries.iter().enumerate().rev() {
            for (slot, word) in entry.words.iter().enumerate().rev() {
                let start = &mut starts[word.0 as usize];
                *start -= 1;
                places[*start as usize] = (index as u32, slot as u8);
            }
        }
        Self { starts, places }
    }

    pub fn of(&self, Symbol(word): Symbol) -> &[(u32, u8)] {
        &self.places[self.starts[word as usize] as usize..self.starts[word as usize + 1] as usize]
    }
}

impl Words {
    pub(super) fn new(
        grammar: &Grammar,
        plans: &Arena<PlanId, Plan>,
        shapes: &Shapes,
        by_frame: Vec<Vec<PlanId>>,
    ) -> Self {
        let lexicon = &grammar.lexicon;
        let entries = EntryIndex::new(grammar);
        let (frames, fixed_heads, literals, coanchors, phrases, folded) = Default::default();
        let mut clitics = grammar.clitics.iter().map(|&clitic| grammar.symbols.text(clitic));
        let has_bare_clitics =
            clitics.any(|it| it.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        let is_catch_all = |class: &OpenClass| {
            let takes =
                |it: &regex_lite::Regex| ["a?", "a,", "a."].iter().all(|run| it.is_match(run));
            class.pattern.as_ref().is_some_and(takes)
        };
        let mut words = Self {
            frames,
            entries,
            fixed_heads,
            literals,
            coanchors,
            phrases,
            folded,
            has_bare_clitics,
            catch_alls: lexicon.classes.iter().map(is_catch_all).collect(),
            sayings: OnceLock::new(),
            feature_values: OnceLock::new(),
        };
        let mut later_slots: Vec<Vec<(usize, Symbol)>> = vec![Vec::new(); by_frame.len()];
        for ((frame, selected), later) in lexicon.frames.iter().zip(by_frame).zip(&mut later_slots)
        {
            let mut heads = Vec::new();
            for id in selected {
                let tree = &grammar.trees[plans[id].tree.0 as usize];
                for (slot, node) in frame.place(tree).into_iter().flatten().enumerate() {
                    if Some(node) == plans[id].head {
                        heads.push((id, slot as u8));
                    } else if !later.contains(&(slot, tree.node(node).label)) {
                        later.push((slot, tree.node(node).label));
                    }
                }
            }
            words.frames.push(heads);
        }
        for entry in &lexicon.entries {
            let slots = &lexicon.frames[entry.frame.0 as usize].slots;
            for (slot, &word) in slots.iter().zip(&entry.words) {
                if slot.filler == Filler::Form {
                    words.literals.insert(word);
                }
            }
            for &(slot, category) in &later_slots[entry.frame.0 as usize] {
                let categories = words.coanchors.entry(entry.words[slot]).or_default();
                if !categories.contains(&category) {
                    categories.push(category);
                }
            }
        }
        for id in plans.ids_from(0) {
            let head =
                plans[id].head.map(|head| grammar.trees[plans[id].tree.0 as usize].node(head));
            if let Some(word) = head.filter(|node| node.kind == NodeKind::Word) {
                words.fixed_heads.entry(word.label).or_default().push(id);
            }
        }
        let fixed = shapes
            .parts
            .iter()
            .filter_map(|(_, part)| if let Part::Word(word) = part { Some(*word) } else { None });
        let openers = grammar
            .coordination
            .conjunctions
            .iter()
            .flat_map(|conjunction| conjunction.opener.first().copied());
        words.literals.extend(fixed.chain(openers).chain(words.fixed_heads.keys().copied()));
        for (&form, _) in lexicon.forms.iter() {
            let text = grammar.symbols.text(form);
            if is_plain(text) {
                continue;
            }
            if text.contains(' ') || (lexicon.fold_case && text.chars().any(char::is_uppercase)) {
                let text = text.to_lowercase();
                for (end, _) in text.match_indices(' ') {
                    words.phrases.entry(text[..end].into()).or_default().push(form);
                }
                words.folded.entry(text.into()).or_default().push(form);
            }
        }
        words.phrases.values_mut().for_each(|forms| forms.sort_unstable());
        words.folded.values_mut().for_each(|forms| forms.sort_unstable());
        words
    }

    /// The trees whose head a use of a token is.
    pub fn plans(&self, of: &Use) -> impl Iterator<Item = PlanId> {
        let slot = of.slot;
        self.frames[of.selection.frame.0 as usize]
            .iter()
            .filter(move |head| head.1 == slot)
            .map(|head| head.0)
    }

    pub fn fixed_heads(&self, word: Symbol) -> &[PlanId] {
        self.fixed_heads.get(&word).map_or(&[], Vec::as_slice)
    }

    /// The categories of the co-anchor nodes that a token may fill.
    pub fn coanchor_categories(&self, lookup: &Lookup) -> Vec<Symbol> {
        let words = lookup
            .spellings
            .iter()
            .chain(lookup.readings.iter().map(|(_, reading)| &reading.lemma));
        let mut categories: Vec<Symbol> =
            words.filter_map(|word| self.coanchors.get(word)).flatten().copied().collect();
        categories.sort_unstable();
        categories.dedup();
        categories
    }

    /// The forms of several tokens that start with `prefix`, and go on.
    pub fn phrases(&self, prefix: &str) -> &[Symbol] {
        self.phrases.get(prefix).map_or(&[], Vec::as_slice)
    }

    /// The forms that match a text in lower case, though they are not spelled as one token so.
    pub fn folded(&self, text: &str) -> &[Symbol] {
        self.folded.get(text).map_or(&[], SmallVec::as_slice)
    }

    pub fn literals(&self) -> impl Iterator<Item = Symbol> {
        self.literals.iter().copied()
    }

    pub fn is_literal(&self, word: Symbol) -> bool {
        self.literals.contains(&word)
    }
}

impl Tables {
    /// How numbers and symbols in names are said.
    pub fn sayings(&self) -> &Sayings {
        self.words.sayings.get_or_init(|| match &self.grammar.speech.sayings[..] {
            [] => Sayings::new(&default_speech().sayings),
            own => Sayings::new(own),
        })
    }

    pub fn feature_values(&self) -> &FeatureValues {
        self.words.feature_values.get_or_init(|| FeatureValues::new(&self.grammar))
    }

    /// The listed forms, once for each of their readings. Only a large lexicon has others.
    pub fn forms(&self) -> impl Iterator<Item = (Symbol, Reading)> {
        self.grammar.lexicon.listed_forms()
    }

    /// For each tree of each frame, its cost and the head word of the frame's first entry.
    pub fn head_examples(&self) -> Vec<(PlanId, Cost, Symbol)> {
        let mut examples = Vec::new();
        for entry in self.grammar.lexicon.first_entries() {
            for &(plan, slot) in &self.words.frames[entry.frame.0 as usize] {
                examples.push((
                    plan,
                    self.frame_cost(entry.frame) + self.plans[plan].cost,
                    entry.words[usize::from(slot)],
                ));
            }
        }
        let fixed = self
            .words
            .fixed_heads
            .iter()
            .flat_map(|(&word, plans)| plans.iter().map(move |&plan| (plan, word)));
        examples.extend(fixed.map(|(plan, word)| (plan, self.plans[plan].cost, word)));
        examples
    }
}
