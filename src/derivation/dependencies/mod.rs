//! Universal Dependencies, basic and enhanced, from a derivation and the grammar's `^` labels.
//!
//! [`arcs`] reads the graph, in which a shared word has several heads and a gapped word is a copy.
//! [`basic`] picks a tree of the spoken words from those arcs, and [`enhanced`] completes them.
//! [`guidelines`] then mends what Universal Dependencies does not allow.

mod arcs;
mod basic;
mod enhanced;
mod guidelines;

use std::collections::BTreeMap;
use std::fmt;

use self::arcs::{Arc, Arcs, Place};
pub(super) use self::arcs::{head_token, is_punctuation};
use super::Derivation;
use crate::grammar::Grammar;
use crate::score::model::{Attached, Given, Model, Token};
use crate::score::universal;
use crate::tables::Tables;

/// A sentence as CoNLL-U has it. [`Display`](fmt::Display) writes its word lines.
///
/// ```
/// use conjoin::{Dependencies, Grammar, Options, Parser};
///
/// let grammar = Grammar::from_native(
///     "ctag 1\n\
///      tree name (NP N<>)\n\
///      tree intransitive (S NP!^nsubj (VP V<>))\n\
///      words N -> name: Kim\n\
///      words V -> intransitive: sleeps",
/// )?;
/// let parser = Parser::new(grammar, &Options::default())?;
/// let mut stream = parser.stream();
/// stream.push("Kim")?;
/// stream.push("sleeps")?;
/// let result = stream.end(1);
/// let sentence = Dependencies::new(parser.grammar(), &result.tokens, result.derivations.first());
/// assert!(sentence.to_string().starts_with("1\tKim\tKim\tX\tN\t_\t2\tnsubj\t2:nsubj\t"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependencies {
    /// The tokens and the empty nodes, in order.
    pub words: Vec<DependencyWord>,
}

/// The number of a token, from 1, or of an empty node after it. 0 is the root's head.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct WordId {
    /// The token's number.
    pub token: usize,
    /// 0 for the token itself, and from 1 for the empty nodes that follow it.
    pub empty: usize,
}

/// A token, or an empty node for a word that a gapped conjunct shares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DependencyWord {
    /// Its place in the sentence.
    pub id: WordId,
    /// The token as typed.
    pub form: String,
    /// Its lemma, if it was parsed.
    pub lemma: Option<String>,
    /// Its universal part of speech, from the grammar's `tag` statements.
    pub tag: Option<String>,
    /// The category of its node in the grammar.
    pub category: Option<String>,
    /// Its universal features, such as `Number=Plur`, in CoNLL-U's order. Most need a
    /// [model](crate::Parser::dependencies).
    pub features: Vec<String>,
    /// Its head and relation in the basic tree. An empty node has none.
    pub head: Option<(WordId, String)>,
    /// Its heads and relations in the enhanced graph, sorted.
    pub enhanced: Vec<(WordId, String)>,
    /// For an empty node, the token that it repeats.
    pub copy_of: Option<WordId>,
    /// The elementary tree that it belongs to.
    pub tree: Option<String>,
    /// The text has no space after it.
    pub no_space_after: bool,
}

impl Dependencies {
    /// The dependencies of a derivation of `tokens` in `grammar`. With no derivation, only the tokens.
    pub fn new(grammar: &Grammar, tokens: &[String], derivation: Option<&Derivation>) -> Self {
        let arcs = derivation.map(|it| Arcs::read(grammar, tokens, it)).unwrap_or_default();
        let (basic, enhanced) = (basic::tree(&arcs), enhanced::graph(&arcs));
        let ids = number(&arcs, tokens.len());
        let link =
            |arc: &Arc| (arc.head.map_or_else(WordId::default, |it| ids[&it]), arc.label.clone());
        let mut heads: BTreeMap<Place, Vec<_>> = BTreeMap::new();
        enhanced.iter().for_each(|arc| heads.entry(arc.dependent).or_default().push(link(arc)));
        let describe = |(&place, &id): (&Place, &WordId)| {
            let form = tokens[place.token].clone();
            let Some(word) = arcs.words.get(&place) else {
                return DependencyWord { id, form, ..DependencyWord::default() };
            };
            let mut enhanced = heads.remove(&place).unwrap_or_default();
            enhanced.sort();
            enhanced.dedup();
            let relation = enhanced.first().map_or("", |(_, label)| label);
            DependencyWord {
                id,
                lemma: Some(word.lemma.clone()),
                tag: word.tag.clone().or_else(|| {
                    Some(universal_tag(grammar, word.category.as_deref(), relation, &form))
                }),
                category: word.category.clone(),
                head: basic.get(&place).map(link),
                copy_of: place.copy.map(|_| ids[&Place::spoken(place.token)]),
                tree: word.tree.clone(),
                enhanced,
                form,
                ..DependencyWord::default()
            }
        };
        let mut words: Vec<_> = ids.iter().map(describe).collect();
        words.sort_by_key(|word| word.id);
        guidelines::follow(&mut words);
        Self { words }
    }

    /// Adds the features that a model gives the tokens.
    pub(crate) fn add_features(&mut self, tables: &Tables, model: &Model) {
        let spoken = || self.words.iter().filter(|word| word.id.empty == 0);
        let tokens: Vec<Token> =
            spoken().map(|word| Token::read(tables, &word.form, None)).collect();
        let given: Vec<Given> = spoken()
            .map(|word| Given {
                tag: word.tag.as_deref(),
                attached: word.head.as_ref().and_then(|(head, relation)| {
                    Some(Attached { head: head.token.checked_sub(1)?, relation })
                }),
            })
            .collect();
        let columns = model.morphology(&tokens, &given);
        for word in &mut self.words {
            let column = columns.get(word.copy_of.unwrap_or(word.id).token - 1).unwrap_or(&"");
            // That one depends on the tree, and is already there if it should be.
            let learned =
                column.split('|').filter(|it| !it.is_empty() && !it.starts_with("ExtPos="));
            word.features.extend(learned.map(str::to_owned));
            word.features.sort_by_cached_key(|feature| feature.to_lowercase());
        }
    }
}

/// The basic arcs that a graph's own trees make: each dependent with its head and relation.
pub(crate) fn basic_arcs(
    grammar: &Grammar,
    tokens: &[String],
    graph: &Derivation,
) -> Vec<(usize, usize, String)> {
    let arcs = basic::tree(&arcs::own_arcs(grammar, tokens, graph)).into_values();
    arcs.filter_map(|arc| Some((arc.dependent.token, arc.head?.token, arc.label))).collect()
}

/// Numbers the tokens, and puts each empty node after the first remnant of its conjunct.
fn number(arcs: &Arcs, tokens: usize) -> BTreeMap<Place, WordId> {
    let spoken =
        (0..tokens).map(|token| (Place::spoken(token), WordId { token: token + 1, empty: 0 }));
    let mut ids: BTreeMap<_, _> = spoken.collect();
    let mut taken = vec![0; tokens];
    for (&place, word) in arcs.words.iter().filter(|(place, _)| place.copy.is_some()) {
        taken[word.position] += 1;
        ids.insert(place, WordId { token: word.position + 1, empty: taken[word.position] });
    }
    ids
}

/// The first tag that the grammar declares for a category, unless the relation says better.
fn universal_tag(grammar: &Grammar, category: Option<&str>, relation: &str, form: &str) -> String {
    let category = category.and_then(|it| grammar.symbols.get(it));
    let mut tags = grammar.lexicon.tags.iter();
    let declared = tags.find(|(_, categories)| category.is_some_and(|it| categories.contains(&it)));
    let tag = match (declared.map(|&(tag, _)| grammar.symbols.text(tag)), universal(relation)) {
        (Some("VERB"), "aux" | "cop") => "AUX",
        (Some("ADP"), "mark") => "SCONJ",
        (Some("ADV"), "discourse") => "INTJ",
        (Some("ADV"), "obl") => "NOUN",
        (Some(tag), _) => tag,
        (None, "cc") => "CCONJ",
        (None, _) if is_punctuation(form) => "PUNCT",
        (None, _) => "X",
    };
    tag.to_owned()
}

impl fmt::Display for WordId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.empty {
            0 => write!(out, "{}", self.token),
            empty => write!(out, "{}.{empty}", self.token),
        }
    }
}

impl fmt::Display for Dependencies {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words.iter().try_for_each(|word| writeln!(out, "{word}"))
    }
}

impl fmt::Display for DependencyWord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let enhanced = self.enhanced.iter().map(|(head, label)| format!("{head}:{}", value(label)));
        let notes = [
            self.copy_of.map(|id| format!("CopyOf={id}")),
            self.no_space_after.then(|| "SpaceAfter=No".to_owned()),
            self.tree.as_ref().map(|tree| format!("Tree={}", value(tree))),
        ];
        let columns = [
            Some(self.id.to_string()),
            Some(self.form.clone()),
            self.lemma.clone(),
            self.tag.clone(),
            self.category.as_deref().map(value),
            Some(self.features.join("|")),
            self.head.as_ref().map(|(head, _)| head.to_string()),
            self.head.as_ref().map(|(_, label)| value(label)),
            Some(enhanced.collect::<Vec<_>>().join("|")),
            Some(notes.into_iter().flatten().collect::<Vec<_>>().join("|")),
        ];
        out.write_str(&columns.map(|text| column(&text.unwrap_or_default())).join("\t"))
    }
}

/// Text that cannot break out of its column. Readers take two spaces for a tab.
fn column(text: &str) -> String {
    let parts = text.split(|it: char| it.is_whitespace() || it.is_control());
    let text = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    if text.is_empty() { "_".to_owned() } else { text }
}

/// Text that cannot break out of a list of values.
fn value(text: &str) -> String {
    text.replace(['|', '=', ' '], "_")
}
