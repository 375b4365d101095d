//! The words and trees whose constants a meaning has room for.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::formula::Formula;
use crate::Definition;
use crate::grammar::{Grammar, Op, Semantics, TargetKind, TargetTerm, TreeId};
use crate::rtg::{Anchorings, Bag, Claims, Lexeme, Listing, Member, Rtg, Spellings};
use crate::workbench::generate::Generation;
use crate::workbench::generate::words::{Vocabulary, members};

/// The constants that one word of a text may be the sum of.
const MOST_ADDENDS: usize = 4;

/// Constants are compared word by word and in lower case, since terms may put them together.
fn pieces(text: &str) -> impl Iterator<Item = String> {
    text.split_whitespace().map(str::to_lowercase)
}

/// What a tree's target says.
struct Says {
    /// The constants that are sure to reach the meaning.
    constants: Vec<String>,
    uses_word: bool,
}

pub(super) struct Selector<'a> {
    rtg: &'a Rtg<'a>,
    spellings: &'a Spellings<'a>,
    vocabulary: Vocabulary,
    /// By tree.
    trees: Vec<Says>,
    /// Constants that a meaning can have though no word of the sentence does.
    implicit: HashSet<String>,
    /// Constants that a word can have though the meaning does not, since some term tests for them.
    hidden: HashSet<String>,
    /// The request's, and the meaning's unknown constants in each class that takes definitions.
    pub definitions: Vec<Definition>,
    /// The words of a text that a sum has made of several constants.
    sums: HashMap<String, Vec<String>>,
    listings: Vec<Listing>,
    members: Vec<Member>,
}

impl<'a> Selector<'a> {
    pub fn new(
        rtg: &'a Rtg<'a>,
        spellings: &'a Spellings<'a>,
        request: &Generation,
        goal: &Formula,
    ) -> Self {
        let (grammar, vocabulary) = (rtg.grammar(), Vocabulary::of(request));
        let (trees, implicit, hidden, sums, listings, members) = Default::default();
        let definitions = request.definitions.clone();
        let mut selector = Self {
            rtg,
            spellings,
            vocabulary,
            trees,
            implicit,
            hidden,
            definitions,
            sums,
            listings,
            members,
        };
        grammar.semantics.iter().for_each(|semantics| selector.survey(semantics));

        selector.find_sums(goal);
        let wanted: HashSet<String> = selector.wanted(goal).collect();
        let is_mute = |tree: &TreeId| !selector.trees[tree.0 as usize].uses_word;
        let mute: Vec<bool> =
            grammar.lexicon.frames.iter().map(|frame| frame.trees.iter().any(is_mute)).collect();
        let (mut listings, mut supplied) = (spellings.listings(), HashSet::new());
        listings.retain(|listing| {
            let constants =
                selector.of_entry(listing.entry, grammar.symbols.text(listing.words[0].0));
            let fits =
                constants.iter().all(|it| wanted.contains(it) || selector.hidden.contains(it));
            supplied.extend(constants.into_iter().filter(|_| fits));
            fits || mute[listing.frame.0 as usize]
        });
        selector.listings = listings;

        supplied.extend(
            selector
                .trees
                .iter()
                .flat_map(|tree| tree.constants.clone())
                .chain(selector.implicit.clone()),
        );
        let is_unknown = |text: &&str| {
            text.parse::<f64>().is_err() && pieces(text).any(|it| !supplied.contains(&it))
        };
        for text in goal
            .constants()
            .into_iter()
            .filter(is_unknown)
            .filter(|_| request.definitions.is_empty())
        {
            let open = grammar.lexicon.classes.iter().filter(|class| class.pattern.is_none());
            for definition in
                open.map(|class| Definition::new(grammar.symbols.text(class.name), text))
            {
                selector
                    .definitions
                    .extend((!selector.definitions.contains(&definition)).then_some(definition));
            }
        }
        let mut examples: Vec<&str> =
            goal.constants().into_iter().flat_map(str::split_whitespace).collect();
        examples.sort_unstable();
        examples.dedup();
        selector.members = self::members(rtg, &selector.definitions, &examples, true);
        selector
    }

    /// Whether a function of this name may be what a conjunction means.
    pub fn joins(&self, name: &str) -> bool {
        let grammar = self.rtg.grammar();
        let terms = grammar.semantics.iter().flat_map(|semantics| semantics.conjunctions.values());
        grammar.coordination.conjunctions.iter().any(|it| grammar.symbols.text(it.name) == name)
            || terms.flat_map(|term| all_constants(grammar, term)).any(|constant| constant == name)
    }

    /// The lexicon for one meaning, and what its derivations must use up.
    pub fn select(&self, goal: &Formula) -> (Anchorings<'_>, Bag) {
        let mut wanted: IndexMap<String, usize> = IndexMap::new();
        self.wanted(goal).for_each(|it| *wanted.entry(it).or_default() += 1);
        let claims = |constants: &[String], hidden: &HashSet<String>| -> Option<Claims> {
            constants
                .iter()
                .filter(|it| !hidden.contains(*it))
                .map(|it| wanted.get_index_of(it))
                .collect()
        };
        let nothing = HashSet::new();
        let of_trees: Vec<Option<Claims>> =
            self.trees.iter().map(|tree| claims(&tree.constants, &nothing)).collect();

        // Words are alike if they have one sense.
        let mut senses: IndexMap<String, Option<Claims>> = IndexMap::new();
        let mut lexicon =
            Anchorings::new(self.rtg, self.spellings, &self.listings, &self.members, |lexeme| {
                let entry = senses.entry(match (lexeme.member, self.sense(lexeme)) {
                    (Some(member), _) => format!("{member:?}"),
                    (None, Some(sense)) => {
                        format!("{sense:?} {:?}", self.of_entry(lexeme.entry, lexeme.lemma))
                    }
                    (None, None) => lexeme.lemma.to_owned(),
                });
                let index = entry.index();
                entry.or_insert_with(|| {
                    claims(&self.of_entry(lexeme.entry, lexeme.lemma), &self.hidden)
                });
                self.vocabulary.allows(lexeme).then_some(index)
            });
        lexicon.claim(|tree, sense| {
            let mut own = of_trees[tree.0 as usize].clone()?;
            let sense = sense.filter(|_| self.trees[tree.0 as usize].uses_word);
            own.extend(sense.map_or(Some(Claims::new()), |sense| senses[sense].clone())?);
            Some((sense, own))
        });
        let counts = wanted
            .iter()
            .map(|(it, &count)| (count, !self.implicit.contains(it) && !self.hidden.contains(it)));
        let bag = Bag::new(&lexicon, counts);
        (lexicon, bag)
    }

    /// The constants that a derivation must supply, once for each time that they occur.
    fn wanted(&self, goal: &Formula) -> impl Iterator<Item = String> {
        let words: Vec<String> = goal.constants().into_iter().flat_map(pieces).collect();
        words.into_iter().flat_map(|word| self.sums.get(&word).cloned().unwrap_or(vec![word]))
    }

    /// Cuts each word of a text that is no constant into some that are, as a stem and its ending.
    fn find_sums(&mut self, goal: &Formula) {
        let grammar = self.rtg.grammar();
        if grammar.semantics.as_ref().is_none_or(|it| it.kind != TargetKind::Text) {
            return;
        }
        let mut known = self.implicit.clone();
        known.extend(self.trees.iter().flat_map(|tree| tree.constants.clone()));
        for listing in self.spellings.listings() {
            known.extend(self.of_entry(listing.entry, grammar.symbols.text(listing.words[0].0)));
        }
        for word in goal.constants().into_iter().flat_map(pieces) {
            let parts = cut(&word, &known, MOST_ADDENDS);
            self.sums.extend(parts.map(|parts| (word, parts)));
        }
    }

    fn sense(&self, lexeme: &Lexeme) -> Option<&TargetTerm> {
        self.rtg.grammar().semantics.as_ref()?.senses.get(&lexeme.entry?)
    }

    fn of_entry(&self, entry: Option<usize>, lemma: &str) -> Vec<String> {
        let grammar = self.rtg.grammar();
        let Some(sense) = entry.and_then(|entry| grammar.semantics.as_ref()?.senses.get(&entry))
        else {
            return pieces(lemma).collect();
        };
        let mut found = constants(grammar, sense, true);
        sense.walk(&mut |op| found.extend(pieces(if *op == Op::Lemma { lemma } else { "" })));
        found
    }

    fn survey(&mut self, semantics: &Semantics) {
        let grammar = self.rtg.grammar();
        for target in &semantics.targets {
            let sure: Vec<String> =
                target.parts.iter().flat_map(|part| constants(grammar, part, false)).collect();
            let mut uses_word = false;
            for part in &target.parts {
                self.implicit.extend(
                    all_constants(grammar, part).into_iter().filter(|it| !sure.contains(it)),
                );
                part.walk(&mut |op| uses_word |= matches!(op, Op::Word | Op::Lemma | Op::Token));
            }
            self.trees.push(Says { constants: sure, uses_word });
        }
        self.implicit.extend(semantics.start.iter().flat_map(|term| all_constants(grammar, term)));
        let terms =
            semantics.targets.iter().flat_map(|target| &target.parts).chain(&semantics.start);
        for term in terms {
            term.walk(&mut |op| {
                if let Op::Case(keys) = op {
                    self.hidden.extend(
                        keys.iter().flatten().flat_map(|&key| pieces(grammar.symbols.text(key))),
                    );
                }
            });
        }
        // Objects pass notes from word to word, and not all of them end up in the meaning.
        if semantics.kind == TargetKind::Json {
            self.hidden
                .extend(self.implicit.iter().filter(|it| it.parse::<f64>().is_err()).cloned());
        }
    }
}

/// A word as at most `most` known strings, the longest first.
fn cut(word: &str, known: &HashSet<String>, most: usize) -> Option<Vec<String>> {
    if word.is_empty() {
        return Some(Vec::new());
    }
    let (most, ends) =
        (most.checked_sub(1)?, word.char_indices().rev().map(|(at, it)| at + it.len_utf8()));
    ends.filter(|&end| known.contains(&word[..end])).find_map(|end| {
        Some([vec![word[..end].to_owned()], cut(&word[end..], known, most)?].concat())
    })
}

fn own_constants(grammar: &Grammar, op: &Op) -> Vec<String> {
    match op {
        Op::Text(text) => pieces(grammar.symbols.text(*text)).collect(),
        Op::Number(number) => vec![number.to_string()],
        _ => Vec::new(),
    }
}

fn all_constants(grammar: &Grammar, term: &TargetTerm) -> Vec<String> {
    let mut found = Vec::new();
    term.walk(&mut |op| found.extend(own_constants(grammar, op)));
    found
}

/// Those that no `case` can pass over and no sum can change, and only `in_fields` those that a
/// later field may replace.
fn constants(grammar: &Grammar, term: &TargetTerm, in_fields: bool) -> Vec<String> {
    match term.op {
        Op::Case(_) | Op::Call(_) => Vec::new(),
        Op::Object(_) if !in_fields => Vec::new(),
        _ => {
            let below =
                term.args.iter().flat_map(|argument| constants(grammar, argument, in_fields));
            own_constants(grammar, &term.op).into_iter().chain(below).collect()
        }
    }
}
