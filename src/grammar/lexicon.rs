//! Word forms, lemmas and the trees they anchor.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::{
    Equation, NodeId, NodeKind, Paradigm, Span, Spelled, SpellingRule, Symbol, SymbolMap, Tree,
    TreeId,
};

/// An index into [`Lexicon::frames`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FrameId(pub u32);

/// An index into [`Lexicon::inflections`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct InflectionId(pub u32);

/// One analysis of a word form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub lemma: Symbol,
    pub part_of_speech: Symbol,
    pub inflection: InflectionId,
}

/// Where one word of an entry goes in a tree, and how the word is recognised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// The anchor node of this name, if the tree has one.
    pub node: Option<Symbol>,
    /// Otherwise the first free anchor node of this category; with `None`, of any category.
    pub category: Option<Symbol>,
    pub filler: Filler,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Filler {
    /// Any form that has a reading with the entry's word as its lemma and this part of speech.
    Lemma(Symbol),
    /// As `Lemma`, or the entry's word is the form itself and has a reading with this part of speech.
    LemmaOrForm(Symbol),
    /// Exactly the entry's word, one token, which needs no reading.
    Form,
    /// No word: the anchor node stays empty.
    Nothing,
}

/// All of a lexical entry but its words. Entries share frames, so there are few of them.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub trees: Vec<TreeId>,
    pub slots: SmallVec<[Slot; 1]>,
    pub equations: Vec<Equation>,
    /// Above 0 and at most 1.
    pub weight: f64,
    pub span: Span,
}

impl Frame {
    /// The node of `tree` that each slot fills. `None` if a slot or an anchor node is left over,
    /// in which case the frame does not select the tree.
    pub fn place(&self, tree: &Tree) -> Option<SmallVec<[NodeId; 2]>> {
        let mut anchors = tree.node_ids().filter(|&id| tree.node(id).kind == NodeKind::Anchor);
        // Nearly every frame is of this kind.
        if let [Slot { node: None, category, .. }] = self.slots[..] {
            let fits = |&id: &NodeId| category.is_none_or(|wanted| tree.node(id).label == wanted);
            let only = anchors.next().filter(fits).filter(|_| anchors.next().is_none())?;
            return Some(SmallVec::from_buf_and_len([only; 2], 1));
        }
        let mut free: SmallVec<[NodeId; 4]> = anchors.collect();
        if free.len() != self.slots.len() {
            return None;
        }
        let mut take = |fits: &dyn Fn(NodeId) -> bool| {
            free.iter().position(|&id| fits(id)).map(|index| free.remove(index))
        };
        let named: SmallVec<[Option<NodeId>; 2]> = (self.slots.iter())
            .map(|slot| take(&|id| slot.node.is_some() && tree.node(id).name == slot.node))
            .collect();
        (self.slots.iter().zip(named))
            .map(|(slot, named)| {
                named.or_else(|| {
                    take(&|id| slot.category.is_none_or(|wanted| tree.node(id).label == wanted))
                })
            })
            .collect()
    }
}

/// Words that together anchor the trees of a frame.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// One for each slot of the frame. The first is the lemma that graphs show.
    pub words: SmallVec<[Symbol; 2]>,
    pub frame: FrameId,
}

/// What the members of an open class are.
#[derive(Clone, Debug, Default)]
pub(crate) enum Members {
    /// The tokens that its pattern matches, and the names that are defined for it.
    #[default]
    Listed,
    /// Any token, which is no better known for that: the words of free text.
    Anything,
    /// Its defined names without their last words.
    WithoutLast,
    /// Those last words, as they are and as these rules spell them.
    LastWord(Arc<[SpellingRule]>),
}

/// Words that the lexicon does not list, recognised by their spelling.
#[derive(Clone, Debug)]
pub(crate) struct OpenClass {
    /// Classes may share a name, as a noun class with a singular and a plural pattern does.
    pub name: Symbol,
    /// Matches the whole token as typed. A class without a pattern has no members of its own.
    pub pattern: Option<regex_lite::Regex>,
    pub members: Members,
    /// The class holds only tokens that the grammar knows in no other way.
    pub unknown_only: bool,
    /// Parts of speech whose readings do not make a token known to this class.
    pub despite: Vec<Symbol>,
    pub part_of_speech: Symbol,
    pub inflection: InflectionId,
    /// Frames of one slot. With none, the token is looked up as a lemma of the part of speech.
    pub frames: Vec<FrameId>,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(crate) struct Lexicon {
    /// The listed readings by form; [`Grammar::readings`](super::Grammar) has the regular ones too.
    /// A form of several tokens has single spaces between them, and can only be the leftmost word
    /// of a tree. A token is looked up as typed and, failing that, in lower case.
    pub forms: SymbolMap<SmallVec<[Reading; 2]>>,
    pub paradigms: Vec<Paradigm>,
    pub(super) spelled: OnceLock<Spelled>,
    /// Equations on [`NodeRef::Own`](super::NodeRef), which constrain an anchor's bottom.
    pub inflections: Vec<Vec<Equation>>,
    pub frames: Vec<Frame>,
    pub entries: Vec<Entry>,
    /// By part of speech, frames of one slot for a reading whose lemma has no entry with it.
    pub defaults: Vec<(Symbol, FrameId)>,
    pub classes: Vec<OpenClass>,
    /// Each label of a tagger, with the categories of the anchors that it allows.
    pub tags: Vec<(Symbol, Vec<Symbol>)>,
    /// Look a token up both as typed and in lower case, so that `Will` is a name and a verb.
    pub fold_case: bool,
}

impl Lexicon {
    pub fn add_frame(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        FrameId(self.frames.len() as u32 - 1)
    }

    /// The frames for a lemma that has no entry with this part of speech.
    pub fn defaults_for(&self, part_of_speech: Symbol) -> impl Iterator<Item = FrameId> {
        self.defaults.iter().filter(move |it| it.0 == part_of_speech).map(|it| it.1)
    }

    /// The first entry of each frame that has any.
    pub fn first_entries(&self) -> impl Iterator<Item = &Entry> {
        let mut seen = vec![false; self.frames.len()];
        let is_first = move |it: &&Entry| !std::mem::replace(&mut seen[it.frame.0 as usize], true);
        self.entries.iter().filter(is_first)
    }

    /// Each listed form, once for each of its listed readings.
    pub fn listed_forms(&self) -> impl Iterator<Item = (Symbol, Reading)> {
        self.forms.iter().flat_map(|(&form, readings)| readings.iter().map(move |&it| (form, it)))
    }
}

impl OpenClass {
    /// Whether its members are whole words or names.
    pub fn has_whole_members(&self) -> bool {
        matches!(self.members, Members::Listed | Members::Anything)
    }
}
