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
        let (Some(dependent), first) = (index(word.id), arcs.len()) else { continue };
        let basic = word.head.iter().map(|link| (link, false));
        for ((head, relation), enhanced) in basic.chain(word.enhanced.iter().map(|it| (it, true))) {
            let head = index(*head);
            if head != Some(dependent) && arcs[first..].iter().all(|arc| arc.head != head) {
                arcs.push(DependencyArc { head, dependent, relation: relation.clone(), enhanced });
            }
        }
    }
    arcs
}
