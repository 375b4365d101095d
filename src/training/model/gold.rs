//! The right analysis of a sentence, in a model's terms.

use super::treebank::Sentence;
use crate::score::model::Model;
use crate::score::model::forced::{make_projective, next_move};
use crate::score::model::inventory::{RelationId, TreeId};
use crate::score::model::stack::{Move, NONE, Stacks, State};
use crate::score::model::word::Word;

pub(super) struct Gold {
    pub words: Vec<Word>,
    pub trees: Vec<TreeId>,
    pub heads: Vec<Option<usize>>,
    pub relations: Vec<RelationId>,
    /// Each argument with the word that has it, if the treebank says what conjuncts share.
    pub arguments: Option<Vec<(usize, usize)>>,
}

impl Gold {
    pub fn new(model: &Model, sentence: &Sentence) -> Self {
        let entries = &sentence.words;
        let mut heads: Vec<_> = entries.iter().map(|word| word.head).collect();
        make_projective(&mut heads);
        let arguments = (0..).zip(entries).flat_map(|(argument, word)| {
            word.argument_of.iter().map(move |&head| (argument, head))
        });
        Self {
            words: model.words(entries.iter().map(|entry| &entry.token)),
            trees: entries.iter().map(|word| model.tree_of(word).unwrap_or(0)).collect(),
            heads,
            relations: entries.iter().map(|word| model.relation_of(word).unwrap_or(0)).collect(),
            arguments: sentence.is_enhanced.then(|| arguments.collect()),
        }
    }

    pub fn next_move(&self, stacks: &Stacks, state: &State) -> Move {
        match state.hand {
            NONE => self.trees.get(state.len as usize).map_or(Move::Accept, |&it| Move::Anchor(it)),
            _ => next_move(stacks, state, &self.heads, |word| self.relations[word]),
        }
    }

    /// How wrong the last move of a state is.
    pub fn cost(&self, stacks: &Stacks, state: &State) -> f64 {
        match (state.made, stacks.link(state)) {
            (_, Some((word, link))) if self.heads[word as usize] != Some(link.head as usize) => 1.0,
            (_, Some((word, link))) if self.relations[word as usize] != link.relation => 0.7,
            (Move::Anchor(tree), _) if self.trees[state.len as usize - 1] != tree => 0.5,
            (Move::Wait, _) => {
                let word = state.len as usize - 1;
                f64::from(self.heads[word].is_some_and(|head| head < word))
            }
            _ => 0.0,
        }
    }
}
