//! What a client can ask about a stream's grammar, in order to explain it to a person.

use std::collections::{BTreeMap, BTreeSet};

use schemars::JsonSchema;
use serde::Serialize;

use super::is_default;
use crate::grammar::NodeKind;
use crate::{Definition, Grammar};

/// A stream's grammar.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Described {
    /// Each category, with the words that the grammar has for it, if any.
    pub categories: BTreeMap<String, Option<String>>,
    /// The open classes that only `define` fills.
    pub classes: BTreeSet<String>,
    /// The names that are defined.
    pub entries: Vec<Name>,
    /// Where the speaker is, if that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<String>,
    /// The reader's warnings about a grammar that came as `files`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
}

/// A defined name, as `define` takes it.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Name {
    class: String,
    text: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    features: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<String>,
}

/// An error or a warning in a grammar's text.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Diagnostic {
    message: String,
    /// Absent where the fault has no place.
    #[serde(skip_serializing_if = "is_default")]
    file: String,
    /// From 1.
    #[serde(skip_serializing_if = "is_default")]
    line: usize,
    /// In characters, from 1.
    #[serde(skip_serializing_if = "is_default")]
    column: usize,
}

impl Described {
    pub fn new(grammar: &Grammar, entries: Vec<Name>, warnings: &[crate::Diagnostic]) -> Self {
        let text = |symbol| grammar.symbols.text(symbol).to_owned();
        let nodes = grammar.trees.iter().flat_map(|tree| &tree.nodes);
        let phrases = nodes.filter(|node| !matches!(node.kind, NodeKind::Word | NodeKind::Empty));
        let labels: BTreeSet<_> = phrases.map(|node| node.label).collect();
        let glossed = |label| (text(label), grammar.glosses.get(&label).map(|&gloss| text(gloss)));
        let classes = grammar.lexicon.classes.iter().filter(|class| class.pattern.is_none());
        Self {
            categories: labels.into_iter().map(glossed).collect(),
            classes: classes.map(|class| text(class.name)).collect(),
            entries,
            area: None,
            diagnostics: warnings.iter().map(Into::into).collect(),
        }
    }
}

/// The other forms of each lemma that `word` is a form of, sorted.
pub fn other_forms(grammar: &Grammar, word: &str) -> Vec<String> {
    let lower = word.to_lowercase();
    let readings = [word, &lower].into_iter().flat_map(|form| grammar.readings(form));
    let lemmas: BTreeSet<_> = readings.map(|it| (it.lemma, it.part_of_speech)).collect();
    let forms = lemmas.into_iter().flat_map(|(lemma, part_of_speech)| {
        let forms = grammar.forms_of(lemma).into_iter();
        forms.filter(move |(_, it)| it.part_of_speech == part_of_speech).map(|(form, _)| form)
    });
    let others: BTreeSet<String> = forms.filter(|form| form.to_lowercase() != lower).collect();
    others.into_iter().collect()
}

impl From<&Definition> for Name {
    fn from(definition: &Definition) -> Self {
        let Definition { class, text, features, aliases } = definition.clone();
        Self { class, text, features: features.into_iter().collect(), aliases }
    }
}

impl From<&crate::Diagnostic> for Diagnostic {
    fn from(diagnostic: &crate::Diagnostic) -> Self {
        let crate::Diagnostic { message, file, line, column, .. } = diagnostic.clone();
        Self { message, file, line, column }
    }
}
