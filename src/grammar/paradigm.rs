//! Regular inflection. A large lexicon's regular forms are not stored: a token is recognised by
//! undoing the spelling rules.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Grammar, InflectionId, Reading, Symbol, Symbols};

/// A paradigm with more cells or more endings is cheaper to spell out than to undo.
const MOST_CELLS: usize = 64;
const MOST_ENDINGS: usize = 256;

/// `*y -> *ies`: what stands before and after the star on each side.
#[derive(Debug)]
pub(crate) struct SpellingRule {
    pub from: [String; 2],
    pub to: [String; 2],
}

/// Respells a word by the first rule that fits, and says whether one does.
pub(crate) fn respell(word: &mut String, rules: &[SpellingRule]) -> bool {
    // Affixes are short or empty, for which this is much faster than comparing slices.
    let fits = |SpellingRule { from: [prefix, suffix], .. }: &&SpellingRule| {
        word.len() >= prefix.len() + suffix.len()
            && suffix.bytes().rev().zip(word.bytes().rev()).all(|(a, b)| a == b)
            && prefix.bytes().zip(word.bytes()).all(|(a, b)| a == b)
    };
    let Some(SpellingRule { from, to }) = rules.iter().find(fits) else { return false };
    word.truncate(word.len() - from[1].len());
    word.push_str(&to[1]);
    if !(from[0].is_empty() && to[0].is_empty()) {
        word.replace_range(..from[0].len(), &to[0]);
    }
    true
}

/// One form of a paradigm, or a stem that forms are built on.
#[derive(Debug)]
pub(crate) struct Cell {
    pub name: Symbol,
    /// The earlier cell that it is spelled from, if not the lemma.
    pub source: Option<usize>,
    pub spelling: Option<Arc<[SpellingRule]>>,
    /// `None` for a stem, which is no word.
    pub inflection: Option<InflectionId>,
}

/// A cell's form may end in `form` where its lemma ends in `lemma`.
#[derive(Clone, Debug, Default)]
struct Ending {
    lemma: String,
    form: String,
}

impl Ending {
    /// What a further rule makes of it, if the rule can fit.
    fn then(&self, rule: &SpellingRule) -> Option<Self> {
        let (from, to) = (&rule.from[1], &rule.to[1]);
        Some(match self.form.strip_suffix(from) {
            Some(kept) => Self { lemma: self.lemma.clone(), form: format!("{kept}{to}") },
            None => {
                let earlier = from.strip_suffix(&self.form)?;
                Self { lemma: format!("{earlier}{}", self.lemma), form: to.clone() }
            }
        })
    }
}

#[derive(Debug)]
pub(crate) struct Paradigm {
    pub name: Symbol,
    pub cells: Vec<Cell>,
    /// By cell. There are none if the rules cannot be undone.
    endings: Vec<Vec<Ending>>,
    /// The lemmas whose forms are not among the lexicon's listed ones, sorted.
    pub unspelled: Vec<Symbol>,
}

/// One token with no capitals, which is found by its spelling alone.
pub(crate) fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_lowercase())
        || text.chars().all(|character| character != ' ' && !character.is_uppercase())
}

impl Paradigm {
    pub fn new(name: Symbol, cells: Vec<Cell>) -> Self {
        Self { name, endings: endings(&cells).unwrap_or_default(), cells, unspelled: Vec::new() }
    }

    /// If plain lemmas may stay unspelled, the most bytes that a form adds to its lemma.
    pub fn growth(&self) -> Option<usize> {
        self.endings.iter().flatten().map(|ending| ending.form.len()).max()
    }

    /// Turns a lemma into its regular form in a cell.
    fn spell(&self, cell: usize, word: &mut String) {
        let Cell { source, spelling, .. } = &self.cells[cell];
        source.iter().for_each(|&source| self.spell(source, word));
        spelling.iter().for_each(|rules| _ = respell(word, rules));
    }

    /// The cells that are words.
    fn forms(&self) -> impl Iterator<Item = (usize, InflectionId)> {
        self.cells.iter().enumerate().filter_map(|(index, cell)| Some((index, cell.inflection?)))
    }

    /// Adds the readings that a form has through the unspelled lemmas.
    fn read(&self, symbols: &Symbols, form: &str, word: &mut String, readings: &mut Readings) {
        for (cell, inflection) in self.forms() {
            for ending in &self.endings[cell] {
                if !ending.form.bytes().rev().eq(form.bytes().rev().take(ending.form.len())) {
                    continue;
                }
                word.clear();
                word.extend([&form[..form.len() - ending.form.len()], &ending.lemma]);
                let is_unspelled = |lemma: &Symbol| self.unspelled.binary_search(lemma).is_ok();
                let Some(lemma) = symbols.get(word).filter(is_unspelled) else { continue };
                // An earlier rule may take this lemma elsewhere.
                self.spell(cell, word);
                let reading = Reading { lemma, part_of_speech: self.name, inflection };
                if word == form && !readings.contains(&reading) {
                    readings.push(reading);
                }
            }
        }
    }
}

/// The endings of each cell, if the rules give every plain lemma plain forms by suffixes alone.
fn endings(cells: &[Cell]) -> Option<Vec<Vec<Ending>>> {
    let is_suffix = |SpellingRule { from, to }: &SpellingRule| {
        from[0].is_empty()
            && to[0].is_empty()
            && is_plain(&to[1])
            && (from[1].is_empty() || !to[1].is_empty())
    };
    let (mut all, mut room) = (Vec::<Vec<Ending>>::new(), MOST_ENDINGS);
    (cells.len() <= MOST_CELLS && cells.iter().any(|it| it.inflection.is_some())).then_some(())?;
    for cell in cells {
        let mut own = cell.source.map_or_else(|| vec![Ending::default()], |it| all[it].clone());
        if let Some(rules) = &cell.spelling {
            (rules.len() <= room && rules.iter().all(is_suffix)).then_some(())?;
            rules.iter().find(|rule| rule.from[1].is_empty())?;
            let further = own.iter().flat_map(|it| rules.iter().filter_map(|rule| it.then(rule)));
            own = further.take(room + 1).collect();
        }
        room = room.checked_sub(own.len())?;
        all.push(own);
    }
    Some(all)
}

pub(crate) type Readings = SmallVec<[Reading; 4]>;

/// The forms of the unspelled lemmas, for those who need the whole lexicon.
#[derive(Debug)]
pub(crate) struct Spelled {
    /// The grammar's symbols, and after them the forms that it has none for.
    pub symbols: Symbols,
    forms: Vec<(Symbol, Reading)>,
}

impl Grammar {
    /// All the readings of a form: those of word lists, and then by paradigm, lemma and cell.
    pub(crate) fn readings(&self, form: &str) -> Readings {
        let (paradigms, mut word) = (&self.lexicon.paradigms, String::new());
        let listed = self.symbols.get(form).and_then(|form| self.lexicon.forms.get(&form));
        let mut readings: Readings = listed.into_iter().flatten().copied().collect();
        let listed = readings.len();
        for paradigm in paradigms.iter().filter(|paradigm| !paradigm.unspelled.is_empty()) {
            paradigm.read(&self.symbols, form, &mut word, &mut readings);
        }
        if readings.len() > listed {
            readings.sort_by_key(|&Reading { lemma, part_of_speech, inflection }| {
                let paradigm = paradigms.iter().position(|paradigm| {
                    paradigm.name == part_of_speech && paradigm.forms().any(|it| it.1 == inflection)
                });
                paradigm.map(|paradigm| (paradigm, lemma, inflection))
            });
        }
        readings
    }

    /// Every form, once for each of its readings. Its text is in [`Spelled::symbols`].
    pub(crate) fn all_forms(&self) -> impl Iterator<Item = (Symbol, Reading)> {
        self.lexicon.listed_forms().chain(self.spelled().forms.iter().copied())
    }

    /// The forms of one lemma, once for each of their readings.
    pub(crate) fn forms_of(&self, lemma: Symbol) -> Vec<(String, Reading)> {
        let listed = self.lexicon.listed_forms().filter(|(_, reading)| reading.lemma == lemma);
        let mut forms: Vec<_> =
            listed.map(|(form, reading)| (self.symbols.text(form).to_owned(), reading)).collect();
        let paradigms = self.lexicon.paradigms.iter();
        for paradigm in paradigms.filter(|it| it.unspelled.binary_search(&lemma).is_ok()) {
            for (cell, inflection) in paradigm.forms() {
                let mut word = self.symbols.text(lemma).to_owned();
                paradigm.spell(cell, &mut word);
                forms.push((word, Reading { lemma, part_of_speech: paradigm.name, inflection }));
            }
        }
        forms
    }

    pub(crate) fn spelled(&self) -> &Spelled {
        self.lexicon.spelled.get_or_init(|| {
            let (mut symbols, mut forms, mut word) = (self.symbols.clone(), vec![], String::new());
            for paradigm in &self.lexicon.paradigms {
                for &lemma in &paradigm.unspelled {
                    for (cell, inflection) in paradigm.forms() {
                        self.symbols.text(lemma).clone_into(&mut word);
                        paradigm.spell(cell, &mut word);
                        let reading = Reading { lemma, part_of_speech: paradigm.name, inflection };
                        forms.push((symbols.intern(&word), reading));
                    }
                }
            }
            Spelled { symbols, forms }
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    /// Undoing the rules finds the readings that spelling gives, and none for the forms nearby.
    fn assert_undoing_matches_spelling(grammar: &Grammar) {
        assert!(grammar.lexicon.paradigms.iter().any(|it| !it.unspelled.is_empty()));
        let key = |it: Reading| (it.lemma, it.part_of_speech, it.inflection);
        let mut spelled: BTreeMap<&str, BTreeSet<_>> = BTreeMap::new();
        for (form, reading) in grammar.all_forms() {
            spelled.entry(grammar.spelled().symbols.text(form)).or_default().insert(key(reading));
        }
        for form in spelled.keys() {
            for probe in ["", "s", "ed", "é"].map(|ending| format!("{form}{ending}")) {
                let mut found: Vec<_> = grammar.readings(&probe).into_iter().map(key).collect();
                found.sort();
                assert!(found.iter().eq(spelled.get(&*probe).into_iter().flatten()), "{probe}");
            }
        }
    }

    #[test]
    fn english_forms_are_found_by_undoing_its_rules() {
        assert_undoing_matches_spelling(&Grammar::load("english").unwrap());
    }

    #[test]
    fn rules_are_undone_through_stems_that_they_reach_into() {
        let letters =
            |number: usize| (0..5).map(move |at| ['a', 's', 'é', 'd'][number >> (2 * at) & 3]);
        let lemmas: Vec<String> = (0..1024).map(|number| letters(number).collect()).collect();
        let grammar = Grammar::from_native(&format!(
            "ctag 1\ntree word (S V<>)\n\
             spelling first: *as -> *é, *s -> *ss, * -> *\n\
             spelling second: *dé -> *s, *ass -> *d, *é -> *éé, * -> *ed\n\
             paradigm verb V\n  form base\n  stem inner spelling first\n  \
             form outer from inner spelling second\n  form last from outer spelling first\n\
             words verb -> word: {}",
            lemmas.join(" ")
        ));
        assert_undoing_matches_spelling(&grammar.unwrap());
    }
}
