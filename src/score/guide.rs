//! What the steps of a derivation cost where they depart from the model's analysis.
//!
//! The costs belong to single edges of the forest, so ranking under them is exact, and no item
//! needs to know its head. They never remove a derivation.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::PREDICTED;
use super::model::inventory::universal;
use super::model::{Analysis, Extent};
use crate::grammar::{Grammar, Symbol};
use crate::tables::{COST_UNIT, Cost, PlanId, Tables};

/// An anchor of another part of speech.
const OTHER_TAG: Cost = 4 * COST_UNIT;
/// Two phrases that the analysis does not attach to each other.
const OTHER_ATTACHMENT: Cost = 3 * COST_UNIT;
/// Each relation of a tree that its word lacks. It counts only in choosing among phrases that agree
/// otherwise, since a basic dependency tree does not show all that conjuncts share.
const OTHER_RELATION: Cost = 2 * COST_UNIT;
/// What a predicted node costs.
const PREDICTION: Cost = 4 * COST_UNIT;
/// A departure costs less as the model's doubt about the word grows, and nothing from this share on.
const MOST_DOUBT: f32 = 0.05;

/// The model overrules the grammar's first reading of a sentence if it finds another this much
/// likelier, in nats.
pub(crate) const OVERRULES: f64 = 6.0;
/// Its own analysis stands beside the first reading if it is this much likelier.
pub(crate) const STANDS_BESIDE: f64 = 10.0;
/// And this much more for a reading with a gap, of which a treebank has too few to judge them.
pub(crate) const GAP_ALLOWANCE: f64 = 20.0;

/// A cost that no derivation which agrees with the analysis reaches.
pub(crate) const DISAGREES: Cost = 100_000 * COST_UNIT;

/// A set of universal relations, by [`Labels::bits`].
type Relations = u64;

/// The dependency labels of a grammar's trees.
pub(crate) struct Labels {
    bits: FxHashMap<String, Relations>,
    /// By tree.
    trees: Vec<Relations>,
}

impl Labels {
    pub fn new(grammar: &Grammar) -> Self {
        let mut labels = Self { bits: FxHashMap::default(), trees: vec![0; grammar.trees.len()] };
        for (&(tree, _), &label) in &grammar.relations {
            // A grammar writes a full stop before a subtype.
            let label = grammar.symbols.text(label).replace('.', ":");
            let name = universal(&label);
            // Universal Dependencies has 37 relations. A grammar's own beyond 64 are not compared.
            let next = 1_u64.checked_shl(labels.bits.len() as u32).unwrap_or(0);
            if !matches!(name, "ref" | "punct") {
                labels.trees[tree.0 as usize] |=
                    *labels.bits.entry(name.to_owned()).or_insert(next);
            }
        }
        labels
    }
}

/// Whether a word with this relation only marks or links another.
pub(crate) fn is_functional(relation: &str) -> bool {
    matches!(
        universal(relation),
        "case" | "mark" | "cop" | "aux" | "det" | "cc" | "punct" | "fixed"
    )
}

/// A token's part of speech, and its arcs to and from earlier tokens.
#[derive(PartialEq, Eq)]
pub(crate) struct Footprint {
    tag: String,
    arcs: SmallVec<[(usize, usize); 4]>,
}

#[derive(Clone)]
struct GuideWord<'a> {
    tag: &'a str,
    head: Option<usize>,
    /// In hundredths: how much of its cost a departure at this word pays.
    certainty: Cost,
    /// Punctuation and conjunctions go with either neighbour, so they count for nothing.
    is_link: bool,
    /// The categories that the grammar declares for its tag.
    categories: Option<&'a [Symbol]>,
    /// The relations that its tree may have.
    relations: Relations,
}

#[derive(Clone)]
pub(crate) struct Guide<'a> {
    tables: &'a Tables,
    labels: &'a Labels,
    words: Vec<GuideWord<'a>>,
    extent: Extent,
    /// A wrong tag or attachment costs [`DISAGREES`].
    is_strict: bool,
}

impl<'a> Guide<'a> {
    pub fn new(
        tables: &'a Tables,
        labels: &'a Labels,
        analysis: &Analysis<'a>,
        extent: Extent,
    ) -> Self {
        let arc = |token: usize| analysis.words[token].likeliest;
        let bit = |token| {
            arc(token).and_then(|it| labels.bits.get(universal(it.relation))).copied().unwrap_or(0)
        };
        let mut own: Vec<Relations> = (0..analysis.words.len()).map(bit).collect();
        for token in 0..own.len() {
            arc(token).into_iter().for_each(|it| own[it.head] |= bit(token));
        }
        // Conjuncts may share their relations, and a function word's tree has those of its head.
        let heads = |fits: fn(&str) -> bool| {
            (0..analysis.words.len()).filter_map(move |token| {
                Some((token, arc(token).filter(|it| fits(it.relation))?.head))
            })
        };
        heads(|it| it == "conj").for_each(|(token, first)| own[first] |= own[token]);
        heads(|it| it == "conj")
            .chain(heads(is_functional))
            .for_each(|(token, head)| own[token] |= own[head]);
        let tags = &tables.grammar.lexicon.tags;
        let word = |(token, relations): (usize, Relations)| {
            let tag = tables.grammar.symbols.get(analysis.words[token].tag);
            GuideWord {
                tag: analysis.words[token].tag,
                head: arc(token).map(|it| it.head),
                certainty: (100.0 * (1.0 - analysis.words[token].doubt / MOST_DOUBT)).max(0.0)
                    as Cost,
                is_link: matches!(analysis.words[token].tag, "PUNCT" | "CCONJ"),
                categories: tags.iter().find(|it| Some(it.0) == tag).map(|it| &it.1[..]),
                // In a prefix, more may come.
                relations: if extent == Extent::Prefix { Relations::MAX } else { relations },
            }
        };
        let words = own.into_iter().enumerate().map(word).collect();
        Self { tables, labels, words, extent, is_strict: false }
    }

    /// For each token, all that the [strict](Self::strict) guide uses for the phrases that end with it.
    pub fn footprints(&self) -> Vec<Footprint> {
        let own =
            |word: &GuideWord<'_>| Footprint { tag: word.tag.to_owned(), arcs: SmallVec::new() };
        let mut footprints: Vec<Footprint> = self.words.iter().map(own).collect();
        for (token, word) in self.words.iter().enumerate() {
            word.head
                .into_iter()
                .for_each(|head| footprints[token.max(head)].arcs.push((head, token)));
        }
        footprints
    }

    /// The same guide, for finding derivations that agree with it in full.
    pub fn strict(&self) -> Self {
        Self { is_strict: true, ..self.clone() }
    }

    /// The cost of a tree with these tokens as its head.
    pub fn anchor(&self, plan: PlanId, tokens: Range<usize>) -> Cost {
        let Some(word) = self.words.get(tokens.start).filter(|_| tokens.len() == 1) else {
            return 0;
        };
        let is_other_tag = word.categories.is_some_and(|it| !self.tables.has_head_among(plan, it));
        let extra = self.labels.trees[self.tables.plans[plan].tree.0 as usize] & !word.relations;
        let relations =
            Cost::from(self.is_strict) * Cost::from(extra.count_ones()) * OTHER_RELATION;
        Cost::from(is_other_tag) * self.departure(OTHER_TAG, word.certainty) + relations
    }

    /// The cost of joining the tokens `start..middle` to `middle..end`. It is nothing if the analysis
    /// has an arc between a root of each. What conjuncts `share` on the right may depend on any of them.
    pub fn join(&self, start: usize, middle: usize, end: usize, share: bool) -> Cost {
        if start >= middle || middle >= end {
            return 0;
        }
        let (left, right) = (self.roots(start..middle), self.roots(middle..end));
        let has_arc = |from: &[Option<usize>; 2], to: &[Option<usize>; 2]| {
            from.iter()
                .flatten()
                .any(|&root| self.words[root].head.is_some_and(|it| to.contains(&Some(it))))
        };
        let waits = self.extent == Extent::Prefix
            && !self.is_strict
            && right.iter().flatten().all(|&root| self.words[root].head.is_none());
        let is_free = waits || left == [None; 2] || right == [None; 2];
        let mut heads = right.iter().flatten().filter_map(|&root| self.words[root].head);
        let is_shared = share && heads.any(|head| (start..middle).contains(&head));
        // An auxiliary has no dependents, so a word that modifies it hangs from its head.
        let is_sibling =
            self.words[middle - 1].tag == "AUX" && (start + 1, end) == (middle, middle + 1);
        if is_free || is_shared || is_sibling || has_arc(&left, &right) || has_arc(&right, &left) {
            return 0;
        }
        let certainty =
            left.iter().chain(&right).flatten().map(|&root| self.words[root].certainty).min();
        self.departure(OTHER_ATTACHMENT, certainty.unwrap_or(0))
    }

    /// A cost in which predicted nodes no longer outweigh all else, so that the likeliest partial
    /// derivation comes first rather than that with the fewest.
    pub fn levelled(cost: Cost) -> Cost {
        cost % PREDICTED + cost / PREDICTED * PREDICTION
    }

    fn departure(&self, cost: Cost, certainty: Cost) -> Cost {
        if self.is_strict { DISAGREES } else { cost * certainty / 100 }
    }

    /// The highest words above the first and the last of some tokens, among those tokens.
    fn roots(&self, tokens: Range<usize>) -> [Option<usize>; 2] {
        let mut words = tokens.clone().filter(|&token| !self.words[token].is_link);
        let above = |&token: &usize| self.words[token].head.filter(|head| tokens.contains(head));
        [words.next(), words.next_back()].map(|token| std::iter::successors(token, above).last())
    }
}
