//! What the word of a graph's node means.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::Deferrable;
use crate::derivation::Node;
use crate::grammar::{
    Filler, FrameId, Grammar, Op, Reading, Semantics, Symbol, TargetKind, TargetTerm, Term, TreeId,
};

/// A grammar that has a target side, with its meanings indexed.
#[derive(Debug)]
pub(super) struct Words {
    pub grammar: Arc<Grammar>,
    /// The entries of each lemma of which some entry has a meaning.
    entries: FxHashMap<Symbol, Vec<usize>>,
    /// Each tree with each part of speech that can anchor it.
    anchors: OnceLock<FxHashSet<(TreeId, Symbol)>>,
    default_conjunction: TargetTerm,
    pub deferrable: Deferrable,
}

impl Words {
    pub fn new(grammar: Arc<Grammar>) -> Option<Self> {
        let (semantics, listed) = (grammar.semantics.as_ref()?, &grammar.lexicon.entries);
        let mut entries: FxHashMap<Symbol, Vec<usize>> =
            semantics.senses.keys().map(|&entry| (listed[entry].words[0], Vec::new())).collect();
        for (index, entry) in listed.iter().enumerate() {
            if let Some(own) = entry.words.first().and_then(|lemma| entries.get_mut(lemma)) {
                own.push(index);
            }
        }
        let (op, args) = match semantics.kind {
            TargetKind::Logic => (Op::Apply, vec![Op::Lemma, Op::Left, Op::Right]),
            TargetKind::Json => (Op::Plus, vec![Op::Left, Op::Right]),
            TargetKind::Text => (Op::List, vec![Op::Left, Op::Lemma, Op::Right]),
        };
        let args = args.into_iter().map(TargetTerm::leaf).collect();
        let default_conjunction = TargetTerm { op, args };
        let deferrable = Deferrable::new(semantics);
        Some(Self { grammar, entries, anchors: OnceLock::new(), default_conjunction, deferrable })
    }

    pub fn semantics(&self) -> &Semantics {
        self.grammar.semantics.as_ref().expect("`new` saw a target side")
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        self.grammar.symbols.text(symbol)
    }

    fn symbol(&self, text: Option<&str>) -> Option<Symbol> {
        self.grammar.symbols.get(text?)
    }

    pub fn conjunction(&self, node: &Node) -> &TargetTerm {
        (self.symbol(node.lemma.as_deref()))
            .and_then(|name| self.semantics().conjunctions.get(&name))
            .unwrap_or(&self.default_conjunction)
    }

    /// Whether this is the head of the meaning that a conjunction has if it states none.
    pub fn is_default_conjunction(&self, head: &Op) -> bool {
        std::ptr::eq(head, &self.default_conjunction.op)
    }

    /// The meaning of the node's entry or class, if that is not its lemma.
    pub fn sense(&self, node: &Node, tokens: &[String]) -> Option<&TargetTerm> {
        let (lexicon, tree) = (&self.grammar.lexicon, node.tree_id?);
        let selects = |frame: &FrameId| lexicon.frames[frame.0 as usize].trees.contains(&tree);
        if let Some(name) = self.symbol(node.class.as_deref()) {
            let class = (lexicon.classes.iter())
                .position(|class| class.name == name && class.frames.iter().any(selects))?;
            return self.semantics().classes.get(&class);
        }
        let heard = |word: &&Symbol| {
            let word = self.text(**word);
            node.tokens.iter().any(|&at| tokens[at] == word || tokens[at].to_lowercase() == word)
        };
        let co_anchors_heard =
            |entry: usize| lexicon.entries[entry].words[1..].iter().filter(heard).count();
        let entry = (self.entries.get(&self.symbol(node.lemma.as_deref())?)?.iter().rev())
            .filter(|&&entry| selects(&lexicon.entries[entry].frame))
            .max_by_key(|&&entry| co_anchors_heard(entry))?;
        self.semantics().senses.get(entry)
    }

    /// The features of a defined name, or else those that all readings of the word form have.
    pub fn features<'a>(&'a self, node: &'a Node, tokens: &[String]) -> Vec<(String, &'a str)> {
        if node.class.is_some() {
            return node.features.iter().map(|(name, value)| (name.clone(), &**value)).collect();
        }
        let lemma = self.symbol(node.lemma.as_deref());
        let mut readings = (node.tokens.iter())
            .flat_map(|&at| [tokens[at].clone(), tokens[at].to_lowercase()])
            .chain(node.lemma.clone().filter(|lemma| lemma.contains(' ')))
            .flat_map(|form| self.grammar.readings(&form))
            .filter(|reading| Some(reading.lemma) == lemma && self.anchors(node, reading))
            .map(|reading| self.inflection(&reading));
        let mut common = readings.next().unwrap_or_default();
        readings.for_each(|other| common.retain(|feature| other.contains(feature)));
        common
    }

    /// Whether a word of this part of speech can be the anchor of the node's tree.
    fn anchors(&self, node: &Node, reading: &Reading) -> bool {
        let anchors = self.anchors.get_or_init(|| {
            let mut anchors = FxHashSet::default();
            for frame in &self.grammar.lexicon.frames {
                for slot in &frame.slots {
                    if let Filler::Lemma(part) | Filler::LemmaOrForm(part) = slot.filler {
                        anchors.extend(frame.trees.iter().map(|&tree| (tree, part)));
                    }
                }
            }
            anchors
        });
        node.tree_id.is_some_and(|tree| anchors.contains(&(tree, reading.part_of_speech)))
    }

    fn inflection(&self, reading: &Reading) -> Vec<(String, &str)> {
        (self.grammar.lexicon.inflections[reading.inflection.0 as usize].iter())
            .filter_map(|equation| match &equation.term {
                Term::Values(values) if values.len() == 1 => {
                    let path: Vec<_> =
                        equation.place.path.iter().map(|&it| self.text(it)).collect();
                    Some((path.join("-"), self.text(values[0])))
                }
                _ => None,
            })
            .collect()
    }
}
