//! The file that holds a model. docs/ranking.md describes it.

use std::borrow::Cow;

use super::Model;
use super::inventory::{MOST, Relation, Tree};
use super::morphology::Paradigm;
use super::prediction::Count;
use super::vocabulary::Vocabulary;
use super::weights::{LONGEST_RUN, Table};

const MAGIC: &[u8] = b"conjoin-model\n";
const VERSION: u32 = 1;

/// Why bytes are not a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// They do not begin as a model does.
    #[error("not a model: it does not begin with \"conjoin-model\"")]
    NotAModel,
    /// The model is of a version that this release does not read.
    #[error("the model is of version {0}, and this release reads version {VERSION}")]
    Version(u32),
    /// They end within the part that is named.
    #[error("the model is cut short in its {0}")]
    CutShort(&'static str),
    /// The part that is named holds what no model does.
    #[error("the model is damaged in its {0}")]
    Damaged(&'static str),
}

impl Model {
    /// Whether bytes begin as a model does, of any version.
    pub(crate) fn is_model(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC)
    }

    /// Reads what [`Model::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ModelError> {
        read(bytes, |weights| weights.to_vec().into())
    }

    /// Reads a model that is part of the program, without copying its weights.
    pub(crate) fn from_static(bytes: &'static [u8]) -> Result<Self, ModelError> {
        read(bytes, Cow::Borrowed)
    }

    /// The model as a file holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer(MAGIC.to_vec());
        out.number(VERSION as usize);
        out.text(&self.credit);
        out.list(self.trees.iter(), |out, tree| out.text(&tree.name));
        out.list(self.relations.iter(), |out, relation| out.text(&relation.name));
        out.list(self.paradigms.iter(), |out, paradigm| {
            out.text(&paradigm.tag);
            out.list(paradigm.columns.iter(), |out, column| out.text(column));
        });
        out.list(0..self.vocabulary.len(), |out, index| {
            out.text(self.vocabulary.spelling(index));
            out.0.extend(self.vocabulary.class(index).to_le_bytes());
        });
        out.list(self.counts.iter(), |out, count| {
            out.0.extend(count.after.to_le_bytes());
            out.0.push(count.tree);
            out.0.extend(count.word.to_le_bytes());
            out.0.extend(count.times.to_le_bytes());
        });
        out.number(self.table.bytes.len());
        out.0.extend_from_slice(&self.table.bytes);
        out.0
    }
}

fn read<'a>(
    bytes: &'a [u8],
    keep: impl FnOnce(&'a [u8]) -> Cow<'static, [u8]>,
) -> Result<Model, ModelError> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(ModelError::NotAModel)?;
    let mut input = Input { rest, part: "heading" };
    match input.number()? {
        VERSION => {}
        version => return Err(ModelError::Version(version)),
    }
    let credit = input.text()?.to_owned();
    let trees = input.list("trees", |input| input.text().map(Tree::new))?;
    input.require((1..=MOST).contains(&trees.len()))?;
    let relations = input.list("relations", |input| input.text().map(Relation::new))?;
    input.require((1..=MOST).contains(&relations.len()))?;
    let paradigms = input.list("features", |input| {
        let tag = input.text()?.to_owned();
        let columns = input.list("features", |input| input.text().map(str::to_owned))?;
        input.require(columns.len() <= MOST).map(|()| Paradigm { tag, columns })
    })?;
    let (mut vocabulary, mut last) = (Vocabulary::default(), None);
    input.list("words", |input| {
        let word = input.text()?;
        vocabulary.push(word, u16::from_le_bytes(input.array()?));
        input.require(last.replace(word) < Some(word))
    })?;
    let counts = input.list("counts", |input| {
        let (after, [tree], word) = (input.number()?, input.array()?, input.number()?);
        let times = u16::from_le_bytes(input.array()?);
        let is_known = usize::from(tree) < trees.len()
            && (word as usize) < vocabulary.len()
            && (after as usize) < Count::FIRST_WORD as usize + vocabulary.len();
        input.require(is_known && times > 0).map(|()| Count { after, tree, word, times })
    })?;
    input.require(counts.is_sorted())?;
    input.part = "weights";
    let weights = input.counted()?;
    input.require(weights.len() > LONGEST_RUN && input.rest.is_empty())?;
    let table = Table { bytes: keep(weights) };
    Ok(Model { credit, trees, relations, paradigms, vocabulary, counts, table })
}

struct Input<'a> {
    rest: &'a [u8],
    /// What is being read, for errors.
    part: &'static str,
}

impl<'a> Input<'a> {
    fn require(&self, holds: bool) -> Result<(), ModelError> {
        holds.then_some(()).ok_or(ModelError::Damaged(self.part))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], ModelError> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or(ModelError::CutShort(self.part))?;
        self.rest = rest;
        Ok(*bytes)
    }

    fn number(&mut self) -> Result<u32, ModelError> {
        self.array().map(u32::from_le_bytes)
    }

    fn counted(&mut self) -> Result<&'a [u8], ModelError> {
        let len = self.number()? as usize;
        self.rest.split_off(..len).ok_or(ModelError::CutShort(self.part))
    }

    fn text(&mut self) -> Result<&'a str, ModelError> {
        str::from_utf8(self.counted()?).map_err(|_| ModelError::Damaged(self.part))
    }

    fn list<T>(
        &mut self,
        part: &'static str,
        mut member: impl FnMut(&mut Self) -> Result<T, ModelError>,
    ) -> Result<Vec<T>, ModelError> {
        self.part = part;
        (0..self.number()?).map(|_| member(self)).collect()
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: usize) {
        self.0.extend((number as u32).to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.extend_from_slice(text.as_bytes());
    }

    fn list<T>(
        &mut self,
        members: impl ExactSizeIterator<Item = T>,
        member: impl Fn(&mut Self, T),
    ) {
        self.number(members.len());
        members.for_each(|it| member(self, it));
    }
}
