//! The lexicon read backwards: from an entry's words to the forms that can stand for them.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::grammar::{Filler, FrameId, Grammar, InflectionId, OpenClass, Symbol};

/// The ways to inflect the words of one entry that are considered.
pub(crate) const MOST_SPELLINGS: usize = 4096;

/// A form, and the features that it gives to its anchor node.
pub(crate) type Spelling = (Symbol, Option<InflectionId>);

/// A lexical entry, or a lemma with one of the defaults that it takes.
pub(crate) struct Listing {
    pub frame: FrameId,
    /// For each slot of the frame.
    pub words: SmallVec<[(Symbol, Filler); 2]>,
    /// The index of the entry, if it is one.
    pub entry: Option<usize>,
}

pub(crate) struct Spellings<'a> {
    grammar: &'a Grammar,
    /// By lemma and part of speech.
    forms: FxHashMap<(Symbol, Symbol), SmallVec<[Spelling; 2]>>,
}

impl<'a> Spellings<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut forms: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
        for (form, reading) in grammar.all_forms() {
            let of_lemma = forms.entry((reading.lemma, reading.part_of_speech)).or_default();
            of_lemma.push((form, Some(reading.inflection)));
        }
        forms.values_mut().for_each(|forms| forms.sort_unstable());
        Self { grammar, forms }
    }

    /// The text of a form, for which the grammar itself may have no symbol.
    pub fn text(&self, form: Symbol) -> &'a str {
        self.grammar.spelled().symbols.text(form)
    }

    /// The ways to fill a slot. One that stays empty has the entry's placeholder.
    pub fn of(&self, word: Symbol, filler: Filler) -> SmallVec<[Spelling; 2]> {
        let (Filler::Lemma(kind) | Filler::LemmaOrForm(kind)) = filler else {
            return [(word, None)].into_iter().collect();
        };
        let lexicon = &self.grammar.lexicon;
        let mut forms = self.forms.get(&(word, kind)).cloned().unwrap_or_default();
        let holders = |class: &&OpenClass| class.frames.is_empty() && class.part_of_speech == kind;
        let mut classes = lexicon.classes.iter().filter(holders).peekable();
        if filler == Filler::Lemma(kind) && classes.peek().is_none() {
            return forms;
        }
        let text = self.text(word);
        let readings = self.grammar.readings(text);
        if readings.is_empty() {
            let holds = |it: &&OpenClass| it.pattern.as_ref().is_some_and(|it| it.is_match(text));
            forms.extend(classes.filter(holds).map(|class| (word, Some(class.inflection))));
        } else if filler == Filler::LemmaOrForm(kind) {
            let others = readings.iter().filter(|it| it.part_of_speech == kind && it.lemma != word);
            forms.extend(others.map(|reading| (word, Some(reading.inflection))));
        }
        forms
    }

    /// Every way to spell all of these words, up to `most` ways.
    pub fn product(&self, words: &[(Symbol, Filler)], most: usize) -> Vec<SmallVec<[Spelling; 2]>> {
        words.iter().fold(vec![SmallVec::new()], |starts, &(word, filler)| {
            let forms = self.of(word, filler);
            let longer = |start: &SmallVec<_>, form| start.iter().copied().chain([form]).collect();
            let all =
                starts.iter().flat_map(|start| forms.iter().map(move |&form| longer(start, form)));
            all.take(most).collect()
        })
    }

    /// The entries, and then the defaults of the lemmas that have none.
    pub fn listings(&self) -> Vec<Listing> {
        let lexicon = &self.grammar.lexicon;
        let mut listings = Vec::new();
        let mut listed = FxHashSet::default();
        for (index, entry) in lexicon.entries.iter().enumerate() {
            let fillers =
                lexicon.frames[entry.frame.0 as usize].slots.iter().map(|slot| slot.filler);
            let words: SmallVec<_> = entry.words.iter().copied().zip(fillers).collect();
            if let [(word, Filler::Lemma(kind) | Filler::LemmaOrForm(kind)), ..] = words[..] {
                listed.insert((word, kind));
            }
            listings.push(Listing { frame: entry.frame, words, entry: Some(index) });
        }
        let mut unlisted: Vec<_> = self.forms.keys().filter(|it| !listed.contains(it)).collect();
        unlisted.sort_unstable();
        for &(lemma, kind) in unlisted {
            let words: SmallVec<_> = [(lemma, Filler::Lemma(kind))].into_iter().collect();
            let listing = |frame| Listing { frame, words: words.clone(), entry: None };
            listings.extend(lexicon.defaults_for(kind).map(listing));
        }
        listings
    }

    /// The frames that a member of an open class takes, unless the lexicon has an entry for it.
    pub fn frames_of(&self, class: &OpenClass) -> Vec<FrameId> {
        match class.frames.is_empty() {
            true => self.grammar.lexicon.defaults_for(class.part_of_speech).collect(),
            false => class.frames.clone(),
        }
    }
}
