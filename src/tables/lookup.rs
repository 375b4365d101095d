//! From a token to the trees that it may anchor.

use std::sync::Arc;

use smallvec::SmallVec;

use super::defined::{Defined, DefinitionId};
use super::{Cost, PlanId, Tables, cost_of};
use crate::grammar::{
    Equation, Filler, FrameId, InflectionId, Members, NodeKind, OpenClass, Reading, Symbol,
};

/// What a lexical entry and a reading of its leftmost word bring to a tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Selection {
    pub frame: FrameId,
    pub inflection: Option<InflectionId>,
    /// The entry's words, if it has several.
    pub words: SmallVec<[Symbol; 2]>,
    /// What a definition says of the head.
    pub equations: Option<Arc<[Equation]>>,
}

/// What a graph says of the word that heads a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Lexeme {
    /// The entry's lemma, unless it is the token itself and the grammar has no symbol for that.
    pub lemma: Option<Symbol>,
    /// The index of the open class that holds the word.
    pub class: Option<u16>,
    pub definition: Option<DefinitionId>,
}

/// One way in which a token selects trees.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub selection: Selection,
    /// The slot of the frame that the token fills.
    pub slot: u8,
    pub lexeme: Lexeme,
}

/// All that the lexicon says about one token.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup {
    /// The token as typed and in lower case, as far as the grammar has symbols for them. A regular
    /// form may have none.
    pub spellings: SmallVec<[Symbol; 2]>,
    /// Its readings, each with the form that has it.
    pub readings: Vec<(Symbol, Reading)>,
    pub uses: Vec<Use>,
    /// The lexicon lists it, or an open class holds it without guessing.
    pub known: bool,
}

impl Lookup {
    /// Whether the token is one of the grammar's own, of which there are only so many.
    pub fn is_listed(&self) -> bool {
        !self.spellings.is_empty() || !self.readings.is_empty()
    }
}

/// The categories of anchors and the names of trees that a tagger's label allows.
pub(crate) type Tag = SmallVec<[Symbol; 4]>;

impl Tables {
    pub fn lookup(&self, token: &str, defined: &Defined) -> Lookup {
        self.lookup_among(token, defined, |_| true)
    }

    /// Only the open classes whose indices are `wanted` hold the token by their patterns.
    fn lookup_among(
        &self,
        token: &str,
        defined: &Defined,
        wanted: impl Fn(usize) -> bool,
    ) -> Lookup {
        let (symbols, lexicon, lower) =
            (&self.grammar.symbols, &self.grammar.lexicon, token.to_lowercase());
        let mut lookup = Lookup::default();
        for text in std::iter::once(token).chain((lower != token).then_some(&*lower)) {
            let symbol = symbols.get(text);
            lookup.spellings.extend(symbol);
            let form = symbol.unwrap_or(symbols.stranger());
            if lookup.readings.is_empty() || lexicon.fold_case {
                for reading in self.grammar.readings(text) {
                    lookup.known = true;
                    self.read(form, reading, &mut lookup);
                }
            }
            if self.words.is_literal(form) {
                lookup.known = true;
                self.use_entries(form, None, &mut lookup, |filler| filler == Filler::Form);
            }
        }
        if !lookup.known || token == lower {
            self.words.folded(&lower).iter().for_each(|&form| self.read_form(form, &mut lookup));
        }
        defined.read(self, &lower, &mut lookup);
        let classes = || lexicon.classes.iter().enumerate().filter(|(index, _)| wanted(*index));
        for (index, class) in classes().filter(|(_, class)| holds(class, false, token)) {
            // Free text neither starts nor ends with a mark that may be ignored.
            if !(matches!(class.members, Members::Anything) && self.ignores(token)) {
                self.read_member(index, symbols.get(token), &mut lookup);
            }
        }
        let guesses: SmallVec<[usize; 4]> = classes()
            .filter(|(_, class)| self.leaves_room(&lookup, class) && holds(class, true, token))
            .map(|(index, _)| index)
            .collect();
        for index in guesses {
            self.read_member(index, symbols.get(token), &mut lookup);
        }
        lookup
    }

    /// Whether what is known of a token lets a class guess at it.
    fn leaves_room(&self, lookup: &Lookup, class: &OpenClass) -> bool {
        if class.despite.is_empty() {
            return !lookup.known;
        }
        !lookup.readings.is_empty()
            && lookup.readings.iter().all(|(_, it)| class.despite.contains(&it.part_of_speech))
            && !lookup.spellings.iter().any(|&spelling| self.words.is_literal(spelling))
    }

    /// Whether the grammar has a token without guessing, if only as the start of a longer form.
    /// A word with a clitic counts as two, even if the grammar lists it for clients that do not split.
    pub fn knows(&self, token: &str) -> bool {
        let is_listed = |text: &str| {
            self.lookup_among(text, &Defined::default(), |it| !self.words.catch_alls[it]).known
        };
        let lower = token.to_lowercase();
        let mut stems =
            self.grammar.clitics.iter().flat_map(|&it| lower.strip_suffix(self.text(it)));
        (is_listed(token) || !self.words.phrases(&lower).is_empty()) && !stems.any(is_listed)
    }

    pub fn ignores(&self, token: &str) -> bool {
        self.grammar.symbols.get(token).is_some_and(|it| self.grammar.ignored.contains(&it))
    }

    /// Whether a class that takes nearly any token makes this one known.
    pub fn catches(&self, token: &str) -> bool {
        let mut classes = self.grammar.lexicon.classes.iter().zip(&self.words.catch_alls);
        classes.any(|(class, &is_catch_all)| {
            is_catch_all && matches!(class.members, Members::Listed) && holds(class, false, token)
        })
    }

    /// Whether an open class would guess at a token.
    pub fn guesses(&self, token: &str) -> bool {
        self.grammar.lexicon.classes.iter().any(|class| holds(class, true, token))
    }

    pub fn class_names(&self) -> Vec<String> {
        let names: std::collections::BTreeSet<_> =
            self.grammar.lexicon.classes.iter().map(|class| self.text(class.name)).collect();
        names.into_iter().map(str::to_owned).collect()
    }

    /// Adds the readings of a form that has capitals or several tokens. Those are all listed.
    pub fn read_form(&self, form: Symbol, lookup: &mut Lookup) {
        for &reading in self.grammar.lexicon.forms.get(&form).into_iter().flatten() {
            lookup.known = true;
            self.read(form, reading, lookup);
        }
    }

    /// Adds the reading that an open class gives a token, which may have a symbol of its own.
    pub fn read_member(&self, index: usize, token: Option<Symbol>, lookup: &mut Lookup) {
        let (class, first) = (&self.grammar.lexicon.classes[index], lookup.uses.len());
        let OpenClass { part_of_speech, inflection, .. } = *class;
        lookup.known |= !class.unknown_only && !matches!(class.members, Members::Anything);
        match token {
            _ if !class.frames.is_empty() => {
                use_frames(class.frames.iter().copied(), inflection, token, lookup)
            }
            Some(lemma) => self.read(lemma, Reading { lemma, part_of_speech, inflection }, lookup),
            None => use_frames(
                self.grammar.lexicon.defaults_for(part_of_speech),
                inflection,
                None,
                lookup,
            ),
        }
        lookup.uses[first..].iter_mut().for_each(|of| of.lexeme.class = u16::try_from(index).ok());
    }

    /// What a tagger's label allows, unless it means nothing to the grammar.
    pub fn tag(&self, label: &str) -> Option<Tag> {
        let label = self.grammar.symbols.get(label)?;
        let declared = self.grammar.lexicon.tags.iter().find(|(known, _)| *known == label);
        let tag = Tag::from_slice(declared.map_or(&[label], |(_, categories)| categories));
        self.plans.ids_from(0).any(|plan| self.fits_tag(plan, &tag)).then_some(tag)
    }

    pub fn fits_tag(&self, plan: PlanId, tag: &Tag) -> bool {
        let tree = self.tree(plan);
        tag.contains(&tree.name)
            || self.plans[plan].head.is_some_and(|head| tag.contains(&tree.node(head).label))
    }

    /// Whether a tree's anchor has one of these categories. A fixed word has none, and fits any.
    pub fn has_head_among(&self, plan: PlanId, categories: &[Symbol]) -> bool {
        let head = self.plans[plan].head.map(|head| self.tree(plan).node(head));
        head.is_none_or(|head| head.kind == NodeKind::Word || categories.contains(&head.label))
    }

    pub fn frame_cost(&self, frame: FrameId) -> Cost {
        cost_of(self.grammar.lexicon.frames[frame.0 as usize].weight)
    }

    fn read(&self, form: Symbol, reading: Reading, lookup: &mut Lookup) {
        let Reading { lemma, part_of_speech: kind, inflection } = reading;
        lookup.readings.push((form, reading));
        let by_lemma =
            |filler| filler == Filler::Lemma(kind) || filler == Filler::LemmaOrForm(kind);
        let listed = self.use_entries(lemma, Some(inflection), lookup, by_lemma);
        if form != lemma {
            self.use_entries(form, Some(inflection), lookup, |filler| {
                filler == Filler::LemmaOrForm(kind)
            });
        }
        if !listed {
            use_frames(self.grammar.lexicon.defaults_for(kind), inflection, Some(lemma), lookup);
        }
    }

    /// Adds the entries that have `word` in a slot that fits. Says if one of them is that word's own.
    fn use_entries(
        &self,
        word: Symbol,
        inflection: Option<InflectionId>,
        lookup: &mut Lookup,
        fits: impl Fn(Filler) -> bool,
    ) -> bool {
        let lexicon = &self.grammar.lexicon;
        let mut listed = false;
        for &(entry, slot) in self.words.entries.of(word) {
            let entry = &lexicon.entries[entry as usize];
            if fits(lexicon.frames[entry.frame.0 as usize].slots[usize::from(slot)].filler) {
                listed |= slot == 0;
                let words =
                    if entry.words.len() > 1 { entry.words.clone() } else { SmallVec::new() };
                let selection =
                    Selection { frame: entry.frame, inflection, words, equations: None };
                lookup.uses.push(Use {
                    selection,
                    slot,
                    lexeme: Lexeme { lemma: entry.words.first().copied(), ..Lexeme::default() },
                });
            }
        }
        listed
    }
}

fn holds(class: &OpenClass, guessing: bool, token: &str) -> bool {
    class.unknown_only == guessing
        && class.pattern.as_ref().is_some_and(|pattern| pattern.is_match(token))
}

fn use_frames(
    frames: impl Iterator<Item = FrameId>,
    inflection: InflectionId,
    lemma: Option<Symbol>,
    lookup: &mut Lookup,
) {
    let selection = |frame| Selection {
        frame,
        inflection: Some(inflection),
        words: SmallVec::new(),
        equations: None,
    };
    let lexeme = Lexeme { lemma, ..Lexeme::default() };
    lookup.uses.extend(frames.map(|frame| Use { selection: selection(frame), slot: 0, lexeme }));
}
