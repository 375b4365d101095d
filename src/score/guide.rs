//! What the steps of a derivation cost where they depart from the model's analysis.
//!
//! The costs belong to single edges of the forest, so ranking under them is exact, and no item
//! needs to know its head. What comes of them depends on the guide's [`Purpose`].

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::PREDICTED;
use super::model::inventory::universal;
use super::model::{Analysed, Analysis, Attached, Extent};
use crate::grammar::Grammar;
use crate::tables::{COST_UNIT, Cost, PlanId, Tables};

/// An anchor of another part of speech.
const OTHER_TAG: Cost = 4 * COST_UNIT;
/// Two phrases that the analysis does not attach to each other.
const OTHER_ATTACHMENT: Cost = 3 * COST_UNIT;
/// Each relation of a tree that its word lacks. It does not count in ranking, since a basic
/// dependency tree does not show all that conjuncts share.
const OTHER_RELATION: Cost = 2 * COST_UNIT;

/// The pieces of a prefix have only trees that cost at most this much more than their word's best.
const PREFIX_MARGIN: Cost = 4 * COST_UNIT;
/// What a predicted node costs.
const PREDICTION: Cost = 4 * COST_UNIT;
/// A departure costs less as the model's doubt about the word grows, and nothing from this share on.
const MOST_DOUBT: f32 = 0.05;

/// The model overrules the grammar's first reading of a sentence if it finds another this much
/// likelier, in nats.
pub(crate) const OVERRULES: f64 = 6.0;
/// Its own analysis stands beside the first reading if it is this much likelier.
pub(crate) const STANDS_BESIDE: f64 = 10.0;
/// And this much more for each gapped conjunct, of which a treebank has too few to judge them.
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

    /// For each word of a sentence, the relations that its tree may have.
    fn of_words(&self, arcs: &[Option<Attached<'_>>]) -> Vec<Relations> {
        let bit = |arc: &Option<Attached<'_>>| {
            arc.and_then(|it| self.bits.get(universal(it.relation))).copied().unwrap_or(0)
        };
        let mut own: Vec<Relations> = arcs.iter().map(bit).collect();
        for arc in arcs {
            arc.iter().for_each(|it| own[it.head] |= bit(arc));
        }
        // Conjuncts may share their relations, and a function word's tree has those of its head.
        let heads = |fits: fn(&str) -> bool| {
            let head = move |(token, arc): (usize, &Option<Attached<'_>>)| {
                Some((token, arc.filter(|it| fits(it.relation))?.head))
            };
            arcs.iter().enumerate().filter_map(head)
        };
        heads(|it| it == "conj").for_each(|(token, first)| own[first] |= own[token]);
        heads(|it| it == "conj")
            .chain(heads(is_functional))
            .for_each(|(token, head)| own[token] |= own[head]);
        own
    }
}

/// Whether a word with this relation only marks or links another.
pub(crate) fn is_functional(relation: &str) -> bool {
    matches!(
        universal(relation),
        "case" | "mark" | "cop" | "aux" | "det" | "cc" | "punct" | "fixed"
    )
}

/// What a guide is used for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The costs order a whole forest, and remove nothing from it.
    Rank,
    /// A word brings into a chart only the trees that cost at most this much more than its best.
    Prune {
        margin: Cost,
        /// Any separator before a conjunction may part conjuncts, wherever the analysis has its lists.
        doubts_lists: bool,
    },
    /// A wrong tag or attachment costs [`DISAGREES`], so a chart has only what agrees in full.
    Agree,
}

/// All that a chart takes from a guide for the row of one token.
#[derive(PartialEq, Eq)]
pub(crate) struct Footprint {
    word: GuideWord,
    /// The ends of its arcs to earlier tokens.
    arcs: SmallVec<[usize; 4]>,
    ends_conjunct: bool,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct GuideWord {
    /// Its tag among those that the grammar declares.
    tag: Option<usize>,
    /// Punctuation and conjunctions go with either neighbour, so they count for nothing.
    is_link: bool,
    is_conjunction: bool,
    is_auxiliary: bool,
    /// The relations that its tree may have.
    relations: Relations,
}

#[derive(Clone)]
pub(crate) struct Guide<'a> {
    tables: &'a Tables,
    labels: &'a Labels,
    words: Vec<GuideWord>,
    arcs: Vec<Option<Attached<'a>>>,
    /// By token, in hundredths: how much of its cost a departure there pays in ranking.
    certainties: Vec<Cost>,
    /// By token, whether a conjunct may end with it. Empty in ranking.
    ends_conjunct: Vec<bool>,
    extent: Extent,
    pub purpose: Purpose,
}

impl<'a> Guide<'a> {
    pub fn new(
        tables: &'a Tables,
        labels: &'a Labels,
        analysis: &Analysis<'a>,
        extent: Extent,
    ) -> Self {
        let arcs: Vec<_> = analysis.words.iter().map(|word| word.likeliest).collect();
        let relations = match extent {
            // In a prefix, more may come.
            Extent::Prefix => vec![Relations::MAX; arcs.len()],
            Extent::Sentence => labels.of_words(&arcs),
        };
        let word = |(word, relations): (&Analysed<'_>, Relations)| {
            let tag = tables.grammar.symbols.get(word.tag);
            GuideWord {
                tag: tables.grammar.lexicon.tags.iter().position(|it| Some(it.0) == tag),
                is_link: matches!(word.tag, "PUNCT" | "CCONJ"),
                is_conjunction: word.tag == "CCONJ",
                is_auxiliary: word.tag == "AUX",
                relations,
            }
        };
        let certainty =
            |word: &Analysed<'_>| (100.0 * (1.0 - word.doubt / MOST_DOUBT)).max(0.0) as Cost;
        Self {
            tables,
            labels,
            words: analysis.words.iter().zip(relations).map(word).collect(),
            certainties: analysis.words.iter().map(certainty).collect(),
            arcs,
            ends_conjunct: Vec::new(),
            extent,
            purpose: Purpose::Rank,
        }
    }

    /// The same guide, for building a chart.
    pub fn to(&self, purpose: Purpose) -> Self {
        let is_lenient = purpose != Purpose::Agree;
        let next = self.words.iter().skip(1).map(|next| is_lenient && next.is_conjunction);
        let mut ends_conjunct: Vec<bool> = next.chain([false]).collect();
        for (token, arc) in self.arcs.iter().enumerate() {
            let Some(arc) = arc.filter(|it| it.head < token) else { continue };
            // The model may take a member of a list, or a gapped clause, for one of the others.
            let is_conjunct = match universal(arc.relation) {
                "conj" => true,
                "appos" | "list" | "orphan" | "parataxis" => is_lenient,
                _ => false,
            };
            if is_conjunct {
                ends_conjunct[arc.head..token].fill(true);
            }
        }
        if let Purpose::Prune { doubts_lists: true, .. } = purpose {
            let last = self.words.iter().rposition(|word| word.is_conjunction);
            ends_conjunct[..last.unwrap_or(0)].fill(true);
        }
        Self { purpose, ends_conjunct, ..self.clone() }
    }

    /// How much more than its word's best a tree may cost, to be let into a chart. Where the relations
    /// are known, they choose the agreeing trees well enough.
    pub fn margin(&self) -> Option<Cost> {
        match (self.purpose, self.extent) {
            (Purpose::Prune { margin, .. }, _) => Some(margin),
            (Purpose::Agree, Extent::Prefix) => Some(PREFIX_MARGIN),
            (Purpose::Agree, Extent::Sentence) | (Purpose::Rank, _) => None,
        }
    }

    /// The footprint of each token. A row stands as long as those up to its own are unchanged.
    pub fn footprints(&self) -> Vec<Footprint> {
        let own = |(&word, &ends_conjunct)| Footprint {
            word,
            arcs: SmallVec::new(),
            ends_conjunct,
            purpose: self.purpose,
        };
        let mut footprints: Vec<Footprint> =
            self.words.iter().zip(&self.ends_conjunct).map(own).collect();
        for (token, arc) in self.arcs.iter().enumerate().filter(|_| self.purpose == Purpose::Agree)
        {
            if let Some(Attached { head, .. }) = *arc {
                footprints[token.max(head)].arcs.extend([head, token]);
            }
        }
        footprints
    }

    /// Whether a conjunct may end before the token at this index.
    pub fn may_conjoin(&self, index: usize) -> bool {
        index.checked_sub(1).and_then(|last| self.ends_conjunct.get(last)).is_some_and(|&it| it)
    }

    /// Whether a conjunct follows another with nothing between them.
    pub fn has_bare_list(&self) -> bool {
        let mut is_linked = vec![false; self.words.len()];
        for (token, arc) in self.arcs.iter().enumerate() {
            if let Some(arc) = arc.filter(|it| it.head > token && self.words[token].is_link) {
                is_linked[arc.head] = true;
            }
        }
        (self.arcs.iter().zip(is_linked))
            .any(|(arc, is_linked)| !is_linked && arc.is_some_and(|it| it.relation == "conj"))
    }

    /// Whether a phrase may stretch over this token without having it.
    pub fn may_interrupt(&self, token: usize) -> bool {
        let word = self.words[token];
        let categories = word.tag.map(|tag| &self.tables.grammar.lexicon.tags[tag].0);
        word.is_link
            || categories.is_none_or(|&tag| matches!(self.tables.text(tag), "ADV" | "INTJ" | "SYM"))
    }

    /// The cost of a tree with these tokens as its head.
    pub fn anchor(&self, plan: PlanId, tokens: Range<usize>) -> Cost {
        let Some(word) = self.words.get(tokens.start).filter(|_| tokens.len() == 1) else {
            return 0;
        };
        let tags = &self.tables.grammar.lexicon.tags;
        let is_other_tag =
            word.tag.is_some_and(|tag| !self.tables.has_head_among(plan, &tags[tag].1));
        let extra = self.labels.trees[self.tables.plans[plan].tree.0 as usize] & !word.relations;
        let relations = match (self.purpose, Cost::from(extra.count_ones())) {
            (Purpose::Rank, _) => 0,
            (Purpose::Prune { .. }, count) => count * OTHER_RELATION,
            (Purpose::Agree, count) => count.min(1) * DISAGREES,
        };
        Cost::from(is_other_tag) * self.departure(OTHER_TAG, self.certainties[tokens.start])
            + relations
    }

    /// The cost of joining the tokens `start..middle` to `middle..end`. It is nothing if the analysis
    /// has an arc between a root of each. What conjuncts `share` on the right may depend on any of them.
    pub fn join(&self, start: usize, middle: usize, end: usize, share: bool) -> Cost {
        if start >= middle || middle >= end {
            return 0;
        }
        let (left, right) = (self.roots(start..middle), self.roots(middle..end));
        let head = |token: &usize| self.arcs[*token].map(|it| it.head);
        let has_arc = |from: &[Option<usize>; 2], to: &[Option<usize>; 2]| {
            from.iter().flatten().filter_map(head).any(|it| to.contains(&Some(it)))
        };
        let waits = self.extent == Extent::Prefix
            && self.purpose == Purpose::Rank
            && right.iter().flatten().all(|root| head(root).is_none());
        let is_free = waits || left == [None; 2] || right == [None; 2];
        let mut heads = right.iter().flatten().filter_map(head);
        let is_shared = share && heads.any(|head| (start..middle).contains(&head));
        // An auxiliary has no dependents, so a word that modifies it hangs from its head.
        let is_sibling =
            self.words[middle - 1].is_auxiliary && (start + 1, end) == (middle, middle + 1);
        if is_free || is_shared || is_sibling || has_arc(&left, &right) || has_arc(&right, &left) {
            return 0;
        }
        let certainty =
            left.iter().chain(&right).flatten().map(|&root| self.certainties[root]).min();
        self.departure(OTHER_ATTACHMENT, certainty.unwrap_or(0))
    }

    /// A cost in which predicted nodes no longer outweigh all else, so that the likeliest partial
    /// derivation comes first rather than that with the fewest.
    pub fn levelled(cost: Cost) -> Cost {
        cost % PREDICTED + cost / PREDICTED * PREDICTION
    }

    /// Certainty changes with every token, so no row is built on it.
    fn departure(&self, cost: Cost, certainty: Cost) -> Cost {
        match self.purpose {
            Purpose::Rank => cost * certainty / 100,
            Purpose::Prune { .. } => cost,
            Purpose::Agree => DISAGREES,
        }
    }

    /// The highest words above the first and the last of some tokens, among those tokens.
    fn roots(&self, tokens: Range<usize>) -> [Option<usize>; 2] {
        let mut words = tokens.clone().filter(|&token| !self.words[token].is_link);
        let above = |&token: &usize| {
            self.arcs[token].map(|it| it.head).filter(|head| tokens.contains(head))
        };
        [words.next(), words.next_back()].map(|token| std::iter::successors(token, above).last())
    }
}
