//! The file that holds a model. docs/ranking.md describes it.

use std::borrow::Cow;

use super::Model;
use super::counts::{Count, Counts, Setting};
use super::inventory::{MOST, Relation, Tree};
use super::morphology::Paradigm;
use super::vocabulary::Vocabulary;
use super::weights::{LONGEST_RUN, Table};

const MAGIC: &[u8] = b"conjoin-model\n";
const VERSION: u32 = 2;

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
        for setting in Setting::all(self.vocabulary.len()) {
            out.list(self.counts.groups(setting).iter(), |out, group| {
                out.0.push(group.tree);
                out.number(group.dropped as usize);
                let mut next = 0;
                out.list(self.counts.of(group).iter(), |out, count| {
                    out.number((count.word - next) as usize);
                    out.number(count.times as usize);
                    next = count.word + 1;
                });
            });
        }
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
    let words = input.list("words", |it| Ok((it.text()?, u16::from_le_bytes(it.array()?))))?;
    input.require(words.is_sorted_by(|one, next| one.0 < next.0))?;
    let vocabulary = Vocabulary::new(words);
    let counts = read_counts(&mut input, trees.len(), vocabulary.len())?;
    input.part = "weights";
    let weights = input.counted()?;
    input.require(weights.len() > LONGEST_RUN && input.rest.is_empty())?;
    let table = Table { bytes: keep(weights) };
    Ok(Model { credit, trees, relations, paradigms, vocabulary, counts, table })
}

fn read_counts(input: &mut Input, trees: usize, words: usize) -> Result<Counts, ModelError> {
    let mut counts = Counts::default();
    for _ in Setting::all(words) {
        let mut last = None;
        input.list("counts", |input| {
            let ([tree], mut next) = (input.array()?, 0u32);
            input.require(usize::from(tree) < trees && last.replace(tree) < Some(tree))?;
            counts.begin_group(tree, input.number()?);
            let own = input.list("counts", |input| {
                let (word, times) = (next.saturating_add(input.number()?), input.number()?);
                input.require((word as usize) < words && times > 0)?;
                counts.push(Count { word, times });
                next = word + 1;
                Ok(())
            })?;
            input.require(!own.is_empty())
        })?;
        counts.end_setting();
    }
    Ok(counts)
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
        let mut number = 0u64;
        for shift in (0..35).step_by(7) {
            let [byte] = self.array()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return u32::try_from(number).map_err(|_| ModelError::Damaged(self.part));
            }
        }
        Err(ModelError::Damaged(self.part))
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
    /// In LEB128: seven bits to a byte, and the eighth says that more follow.
    fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.extend_from_slice(text.as_bytes());
    }

    fn list<T>(
        &mut self,
        members: impl ExactSizeIterator<Item = T>,
        mut member: impl FnMut(&mut Self, T),
    ) {
        self.number(members.len());
        members.for_each(|it| member(self, it));
    }
}
