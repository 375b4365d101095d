//! A model of which words go together, learned from a treebank.
//!
//! It follows Shen and Joshi's incremental parser for spinal LTAG (2005). Each word anchors a small
//! tree, and trees attach from head word to head word. A [`Beam`] keeps the likeliest stacks of
//! fragments from token to token, and scores any other analysis of the same tokens.

mod analysis;
mod beam;
pub(crate) mod counts;
pub(crate) mod features;
mod file;
pub(crate) mod forced;
pub(crate) mod inventory;
mod lanes;
mod lexicon;
mod likelihood;
pub(crate) mod morphology;
mod partners;
pub(crate) mod prediction;
pub(crate) mod scorer;
pub(crate) mod search;
mod sharing;
pub(crate) mod stack;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;
pub(crate) mod weights;
pub(crate) mod word;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

pub(crate) use self::analysis::{Analysed, Analysis, Attached};
pub(crate) use self::beam::{Beam, DEFAULT_WIDTH};
pub use self::file::ModelError;
pub(crate) use self::forced::{Extent, Given};
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::word::Token;

use self::counts::Counts;
use self::inventory::{Relation, Tree};
use self::morphology::Paradigm;
use self::vocabulary::Vocabulary;
use self::weights::{NAT, Table};
use self::word::Word;

/// A model of which words go together, built in or from a [`ModelTrainer`](crate::ModelTrainer).
#[derive(Clone, PartialEq, Eq)]
pub struct Model {
    pub(crate) credit: String,
    /// Neither this nor `relations` is empty.
    pub(crate) trees: Vec<Tree>,
    pub(crate) relations: Vec<Relation>,
    pub(crate) paradigms: Vec<Paradigm>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) counts: Counts,
    pub(crate) table: Table,
}

impl Model {
    /// The model of the built-in grammar of this name, if it has one.
    pub fn builtin(grammar: &str) -> Option<Arc<Self>> {
        static BYTES: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/english/english.model"));
        static ENGLISH: LazyLock<Option<Arc<Model>>> =
            LazyLock::new(|| Model::from_static(BYTES).ok().map(Arc::new));
        (grammar == "english").then(|| ENGLISH.clone()).flatten()
    }

    /// A model that must be given trees and relations before it is used.
    pub(crate) fn blank(table: Table) -> Self {
        let (credit, trees, relations, paradigms, counts) = Default::default();
        Self { credit, trees, relations, paradigms, vocabulary: Vocabulary::new([]), counts, table }
    }

    /// Whose data it was trained on, and under what licence, if its trainer said.
    pub fn credit(&self) -> &str {
        &self.credit
    }

    pub(crate) fn words<'a>(&self, tokens: impl IntoIterator<Item = &'a Token>) -> Vec<Word> {
        let mut words = Vec::new();
        for token in tokens {
            words.push(Word::new(&self.vocabulary, token, words.last()));
        }
        words
    }

    fn nats(&self, score: i64) -> f64 {
        score as f64 / f64::from(NAT)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (out.debug_struct("Model"))
            .field("words", &self.vocabulary.len())
            .field("weights", &self.table.bytes.len())
            .finish_non_exhaustive()
    }
}

impl Hash for Model {
    /// Leaves out the weights, which are many.
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.credit, self.vocabulary.len(), self.table.bytes.len()).hash(state);
    }
}
