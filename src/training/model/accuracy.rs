//! How well a model parses a treebank.

use super::treebank::Treebank;
use crate::score::model::inventory::universal;
use crate::score::model::{Beam, DEFAULT_WIDTH, Model, Token};
use crate::stream::Parser;

/// The percentages of words that a model gets right. Punctuation counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// With the right universal part of speech.
    pub tags: f64,
    /// With the right head.
    pub unlabelled: f64,
    /// With the right head and relation, subtypes aside.
    pub labelled: f64,
}

impl Treebank {
    /// How well a model parses its words, with the parser's lexicon but not its derivations.
    pub fn accuracy(&self, parser: &Parser, model: &Model) -> Accuracy {
        let (mut beam, mut counts, mut total) = (Beam::new(DEFAULT_WIDTH), [0u32; 3], 0u32);
        for sentence in &self.sentences {
            beam.truncate(0);
            for word in &sentence.words {
                beam.push(model, &Token::read(parser.tables(), &word.token.text, None));
            }
            for (wanted, got) in sentence.words.iter().zip(beam.finish(model).words) {
                let head = got.attached.map(|it| it.head) == wanted.head;
                let relation = universal(&wanted.relation);
                let labelled =
                    head && got.attached.is_none_or(|it| universal(it.relation) == relation);
                for (count, right) in counts.iter_mut().zip([got.tag == wanted.tag, head, labelled])
                {
                    *count += u32::from(right);
                }
                total += 1;
            }
        }
        let [tags, unlabelled, labelled] =
            counts.map(|count| 100.0 * f64::from(count) / f64::from(total.max(1)));
        Accuracy { tags, unlabelled, labelled }
    }
}
