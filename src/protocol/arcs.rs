//! Dependencies as they are written: arcs between tokens.

use schemars::JsonSchema;
use serde::Serialize;

use super::is_default;
use crate::{Dependencies, WordId};

/// One token depends on another.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct DependencyArc {
    /// A token's index. Absent for the root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head: Option<usize>,
    pub dependent: usize,
    pub relation: String,
    /// It is no part of the basic tree, and comes from a shared word or a gap.
    #[serde(skip_serializing_if = "is_default")]
    pub enhanced: bool,
}

/// The arcs of a gapped copy start at the word that it repeats. `kept` has the index of each token
/// that the parser was given.
pub fn arcs(sentence: &Dependencies, kept: &[usize]) -> Vec<DependencyArc> {
    let index = |id: WordId| {
        let copy = sentence.words.iter().find(|word| id.empty > 0 && word.id == id);
        let spoken = copy.and_then(|word| word.copy_of).unwrap_or(id);
        kept.get(spoken.token.checked_sub(1)?).copied()
    };
    let mut arcs: Vec<DependencyArc> = Vec::new();
    for word in sentence.words.iter().filter(|word| word.id.empty == 0) {
        let Some(dependent) = index(word.id) else { continue };
        let arc = |(head, relation): &(WordId, String), enhanced| DependencyArc {
            head: index(*head),
            dependent,
            relation: relation.clone(),
            enhanced,
        };
        // The enhanced graph repeats most basic arcs, with a subtype or from a gapped copy.
        let is_repeat = |(head, relation): &(WordId, String)| {
            word.head.as_ref().is_some_and(|(own_head, own)| {
                (head == own_head || head.empty > 0)
                    && relation.split(':').next() == own.split(':').next()
            })
        };
        arcs.extend(word.head.iter().map(|link| arc(link, false)));
        let more = word.enhanced.iter().filter(|link| !is_repeat(link)).map(|link| arc(link, true));
        arcs.extend(more.filter(|arc| arc.head != Some(dependent)));
    }
    arcs.dedup();
    arcs
}
