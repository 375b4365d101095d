//! The entries and readings by which a derivation's words may anchor its trees.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::grammar::{
    Equation, Filler, Frame, FrameId, InflectionId, NodeId, Reading, Symbol, TreeId,
};
use crate::tables::{Defined, Lookup, Selection};
use crate::workbench::lookup::look_up_defined;
use crate::{Definition, Node, Parser};

/// Ways to read the words of one tree that are tried.
const MOST: usize = 64;

#[derive(Clone, PartialEq)]
pub(super) struct Choice {
    pub frame: FrameId,
    /// What a definition says of the word.
    pub defined: Option<Arc<[Equation]>>,
    /// For each slot, its node and the inflection of its word.
    pub slots: SmallVec<[(NodeId, Option<InflectionId>); 2]>,
}

pub(super) fn choices(
    parser: &Parser,
    node: &Node,
    tree: TreeId,
    tokens: &[String],
) -> Vec<Choice> {
    let (tables, lexicon) = (parser.tables(), &parser.grammar().lexicon);
    let own: Vec<String> = node.tokens.iter().map(|&at| tokens[at].clone()).collect();
    let look_up = |tokens: &[String]| tables.lookup(&tokens.join(" "), &Defined::default());
    let mut choices = Vec::new();
    // The leftmost word may have several tokens.
    for length in 1..=own.len() {
        let head = match &node.class {
            Some(class) if !node.guessed => {
                let mut definition = Definition::new(class, "");
                definition.features.clone_from(&node.features);
                look_up_defined(tables, &definition)
            }
            _ => look_up(&own[..length]),
        };
        let others: Vec<Lookup> = own[length..].chunks(1).map(look_up).collect();
        for of in &head.uses {
            let frame = &lexicon.frames[of.selection.frame.0 as usize];
            let nodes = frame
                .trees
                .contains(&tree)
                .then(|| frame.place(&parser.grammar().trees[tree.0 as usize]));
            for choice in nodes
                .flatten()
                .map(|nodes| spelled(frame, &nodes, &of.selection, of.slot, &others))
                .unwrap_or_default()
            {
                if choices.len() < MOST && !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
        }
    }
    choices
}

/// The ways in which the `others` fill the slots that the leftmost word leaves.
fn spelled(
    frame: &Frame,
    nodes: &[NodeId],
    selection: &Selection,
    head: u8,
    others: &[Lookup],
) -> Vec<Choice> {
    let mut slots: Vec<usize> =
        (0..nodes.len()).filter(|&slot| frame.slots[slot].filler != Filler::Nothing).collect();
    slots.sort_by_key(|&slot| nodes[slot]);
    if slots.len() != others.len() + 1 || slots[0] != usize::from(head) {
        return Vec::new();
    }
    let mut first = Choice {
        frame: selection.frame,
        defined: selection.equations.clone(),
        slots: nodes.iter().map(|&node| (node, None)).collect(),
    };
    first.slots[slots[0]].1 = selection.inflection;
    slots[1..].iter().zip(others).fold(vec![first], |choices, (&slot, lookup)| {
        let inflections = inflections(frame.slots[slot].filler, selection.words[slot], lookup);
        let inflect = |mut choice: Choice, inflection| {
            choice.slots[slot].1 = inflection;
            choice
        };
        let all = choices
            .iter()
            .flat_map(|choice| inflections.iter().map(move |&it| inflect(choice.clone(), it)));
        all.take(MOST).collect()
    })
}

fn inflections(filler: Filler, word: Symbol, lookup: &Lookup) -> Vec<Option<InflectionId>> {
    let fits = |&&(form, reading): &&(Symbol, Reading)| match filler {
        Filler::Lemma(kind) => reading.part_of_speech == kind && reading.lemma == word,
        Filler::LemmaOrForm(kind) => {
            reading.part_of_speech == kind && [reading.lemma, form].contains(&word)
        }
        _ => false,
    };
    let plain = filler == Filler::Form && lookup.spellings.contains(&word);
    let inflected =
        lookup.readings.iter().filter(fits).map(|(_, reading)| Some(reading.inflection));
    inflected.chain(plain.then_some(None)).collect()
}
