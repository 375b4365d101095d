//! Word lists and open classes: which words anchor which trees.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::cursor::Cursor;
use super::features::{Scope, Sides};
use super::lexer::{Kind, Token};
use super::targets::Sense;
use super::trees::SpelledAnchor;
use super::{Parsed, Reader, limits};
use crate::grammar::{
    Entry, Filler, Frame, FrameId, Members, NodeRef, OpenClass, Reading, Side, Slot, Span, Symbol,
    TreeId,
};

/// What all the entries of one statement share.
struct Heading {
    /// The name of their paradigm, or their category if they do not inflect.
    part_of_speech: Symbol,
    category: Symbol,
    /// Each name as written, with its trees.
    selections: Vec<(String, Span, Vec<TreeId>)>,
    scope: Scope,
    weight: f64,
    span: Span,
}

/// One frame for each set of co-anchors that the trees spell out.
type Frames = Vec<(FrameId, Vec<SpelledAnchor>)>;

const ANCHOR: NodeRef = NodeRef::Anchor(0);

impl Reader<'_> {
    /// `words PARADIGM -> TREES [FEATURES] NODE[FEATURES] weight W: WORD WORD+WORD[FEATURES] ...`
    pub(super) fn word_list(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let source = self.word(cursor, "a paradigm or a category")?;
        let heading = self.heading(cursor, source)?;
        let common = self.sense(cursor)?;
        self.mark(cursor, ':')?;
        if cursor.peek().is_none() {
            return self.expected(cursor, "a word");
        }
        let mut shared: [Option<Frames>; limits::ANCHORS + 1] = Default::default();
        let paradigm = self.paradigms.get_index_of(&heading.part_of_speech);
        self.lists += 1;
        while cursor.peek().is_some() {
            if let (Some([(frame, spelled)]), None) = (shared[1].as_deref(), &common)
                && spelled.is_empty()
            {
                self.bare_entries(cursor, *frame, heading.part_of_speech, paradigm)?;
            }
            let lemma = self.form(cursor, "a word")?;
            let mut words: SmallVec<[Symbol; 2]> = SmallVec::from_slice(&[lemma.symbol]);
            while cursor.eat('+') {
                let word = self.word(cursor, "a co-anchor")?;
                words.push(self.single_token(word));
            }
            if words.len() > limits::ANCHORS {
                return self
                    .fail(lemma.span, format!("an entry has at most {} words", limits::ANCHORS));
            }
            let own;
            let frames: &Frames = if cursor.at('[') {
                let mut scope = heading.scope.clone();
                self.structures(cursor, ANCHOR, Sides::One(Side::Bottom), &mut scope)?;
                own = self.frames(&heading, scope, words.len())?;
                &own
            } else {
                if self.is_repeated(&words) {
                    let message = format!("{} is already in this list", self.show(lemma.symbol));
                    self.warn(lemma.span, message);
                    self.sense(cursor)?;
                    cursor.eat(',');
                    continue;
                }
                match &mut shared[words.len()] {
                    Some(frames) => frames,
                    none => {
                        none.insert(self.frames(&heading, heading.scope.clone(), words.len())?)
                    }
                }
            };
            let sense = self
                .sense(cursor)?
                .or_else(|| common.clone())
                .or_else(|| self.compound_sense(&words));
            for (frame, spelled) in frames {
                let mut words = SmallVec::from_slice(&words);
                spelled.iter().for_each(|anchor| words.push(anchor.word));
                self.add_entry(Entry { words, frame: *frame }, sense.as_ref(), lemma)?;
            }
            self.add_lemma(lemma, heading.part_of_speech, paradigm)?;
            cursor.eat(',');
        }
        Ok(())
    }

    /// Takes the words that stand bare before another word, as nearly all of a large lexicon's do.
    fn bare_entries(
        &mut self,
        cursor: &mut Cursor<'_>,
        frame: FrameId,
        part_of_speech: Symbol,
        paradigm: Option<usize>,
    ) -> Parsed<()> {
        self.listed_in.resize(self.grammar.symbols.len(), 0);
        for (lemma, next) in cursor.rest().iter().zip(&cursor.rest()[1..]) {
            let latest = &mut self.listed_in[lemma.symbol.0 as usize];
            if lemma.kind != Kind::Word || !next.is_word() || *latest == self.lists {
                break;
            }
            *latest = self.lists;
            cursor.position += 1;
            self.spend(1, lemma.span)?;
            let words = SmallVec::from_buf_and_len([lemma.symbol; 2], 1);
            self.grammar.lexicon.entries.push(Entry { words, frame });
            self.add_lemma(*lemma, part_of_speech, paradigm)?;
        }
        Ok(())
    }

    fn add_entry(&mut self, entry: Entry, sense: Option<&Sense>, lemma: Token) -> Parsed<()> {
        self.spend(entry.words.len(), lemma.span)?;
        self.grammar.lexicon.entries.push(entry);
        self.keep_entry_sense(sense, lemma)
    }

    /// Notes an entry, and says whether the list being read already has it.
    fn is_repeated(&mut self, words: &[Symbol]) -> bool {
        let key = self.entry_key(words);
        self.listed_in.resize(self.grammar.symbols.len(), 0);
        std::mem::replace(&mut self.listed_in[key.0 as usize], self.lists) == self.lists
    }

    /// One symbol for all the words of an entry.
    fn entry_key(&mut self, words: &[Symbol]) -> Symbol {
        let [first, _, ..] = *words else { return words[0] };
        let joined = words[1..]
            .iter()
            .fold(self.text(first).to_owned(), |all, &word| all + "\t" + self.text(word));
        self.intern(&joined)
    }

    #[inline]
    fn add_lemma(
        &mut self,
        lemma: Token,
        part_of_speech: Symbol,
        paradigm: Option<usize>,
    ) -> Parsed<()> {
        if let Some(index) = paradigm {
            self.paradigms[index].lemmas.push((lemma.symbol, lemma.span));
            return Ok(());
        }
        let reading =
            Reading { lemma: lemma.symbol, part_of_speech, inflection: self.uninflected() };
        self.add_reading(lemma.symbol, reading, lemma.span)
    }

    /// `class NAME CATEGORY unknown despite PARADIGMS matches "PATTERN" -> TREES [FEATURES] weight W`
    pub(super) fn open_class(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.word(cursor, "the class's name")?;
        let category = self.word(cursor, "a category")?;
        let members = self.members(cursor)?;
        let is_listed = matches!(members, Members::Listed);
        let unknown_only = is_listed && self.keyword(cursor, "unknown");
        let mut despite = Vec::new();
        if unknown_only && self.keyword(cursor, "despite") {
            for word in self.words(cursor, "a paradigm or a category", &["matches"])? {
                let symbol = word.symbol;
                if !self.paradigms.contains_key(&symbol) && !self.categories.contains(&symbol) {
                    return self.unknown("paradigm or category", word);
                }
                despite.push(symbol);
            }
        }
        let mut pattern = None;
        if let Members::Anything = members {
            pattern = regex_lite::Regex::new("(?s).").ok();
        } else if is_listed && self.keyword(cursor, "matches") {
            let written = self.word(cursor, "a regular expression in quotes")?;
            pattern = Some(self.whole_token_regex(written)?);
        } else if unknown_only {
            return self.expected(cursor, "`matches`");
        }
        let heading = self.heading(cursor, category)?;
        let sense = self.sense(cursor)?;
        let mut frames = self.frames(&heading, heading.scope.clone(), 1)?;
        let selects = !frames.is_empty();
        frames.retain(|(_, spelled)| spelled.is_empty());
        if selects && frames.is_empty() {
            return self.fail(name.span, "an open class needs a tree with no co-anchor");
        }
        let class = OpenClass {
            name: name.symbol,
            pattern,
            members,
            unknown_only,
            despite,
            part_of_speech: heading.part_of_speech,
            inflection: self.uninflected(),
            frames: frames.into_iter().map(|(frame, _)| frame).collect(),
            span: name.span,
        };
        self.grammar.lexicon.classes.push(class);
        self.keep_class_sense(sense);
        Ok(())
    }

    /// `anything`, `without-last`, `last-word spelling NAME`, or nothing.
    fn members(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Members> {
        if self.keyword(cursor, "anything") {
            Ok(Members::Anything)
        } else if self.keyword(cursor, "without-last") {
            Ok(Members::WithoutLast)
        } else if !self.keyword(cursor, "last-word") {
            Ok(Members::Listed)
        } else if self.keyword(cursor, "spelling") {
            let name = self.word(cursor, "a spelling's name")?;
            let rules = self.spellings.get(&name.symbol).cloned();
            rules.map_or_else(|| self.unknown("spelling", name), |it| Ok(Members::LastWord(it)))
        } else {
            Ok(Members::LastWord([].into()))
        }
    }

    fn whole_token_regex(&mut self, written: Token) -> Parsed<regex_lite::Regex> {
        self.spend(limits::REGEX_BYTES / 32, written.span)?;
        let build = |text: &str| {
            regex_lite::RegexBuilder::new(text).size_limit(limits::REGEX_BYTES).build()
        };
        let text = self.text(written.symbol);
        // Checked alone first, as `a)(b` would pair up with the brackets around it.
        (build(text).and_then(|_| build(&format!("^(?:{text})$"))))
            .or_else(|cause| self.fail(written.span, format!("bad regular expression: {cause}")))
    }

    fn heading(&mut self, cursor: &mut Cursor<'_>, source: Token) -> Parsed<Heading> {
        let category = self.paradigms.get(&source.symbol).map_or(source.symbol, |it| it.category);
        let known = match self.categories.contains(&category) {
            true => Ok(()),
            false if category == source.symbol => self.unknown("paradigm or category", source),
            false => self.unknown("category", Token { symbol: category, ..source }),
        };
        self.arrow(cursor)?;
        let names = self.tree_names(cursor, &["weight"])?;
        let selections: Vec<_> = (names.iter())
            .filter_map(|name| Some((name.written(), name.span, self.select(name, 0).ok()?)))
            .collect();
        known?;
        let (mut scope, mut weight) = (Scope::default(), None);
        loop {
            self.structures(cursor, ANCHOR, Sides::One(Side::Bottom), &mut scope)?;
            if weight.is_none() && self.keyword(cursor, "weight") {
                weight = Some(self.weight(cursor)?);
                continue;
            }
            let Some(node) = cursor.next_if(Token::is_word) else { break };
            if !cursor.at('[') {
                return self.expected(cursor, "`[` after a node's name, or `:` before the words");
            }
            let trees = || selections.iter().flat_map(|(_, _, trees)| trees);
            self.spend(trees().count(), node.span)?;
            let named = trees()
                .flat_map(|tree| &self.grammar.trees[tree.0 as usize].nodes)
                .any(|it| it.name == Some(node.symbol));
            if !named && selections.len() == names.len() {
                let name = self.show(node.symbol);
                self.error(node.span, format!("none of these trees has a node named {name}"));
            }
            self.structures(cursor, NodeRef::Named(node.symbol), Sides::Two, &mut scope)?;
        }
        let (part_of_speech, weight) = (source.symbol, weight.unwrap_or(1.0));
        Ok(Heading { part_of_speech, category, selections, scope, weight, span: source.span })
    }

    /// The frames for entries of so many words.
    fn frames(&mut self, heading: &Heading, scope: Scope, words: usize) -> Parsed<Frames> {
        let Heading { category, weight, span, .. } = *heading;
        self.spend(scope.size(), span)?;
        let equations = self.close(scope)?;
        let filler = Filler::Lemma(heading.part_of_speech);
        let mut frames: IndexMap<Vec<SpelledAnchor>, Frame> = IndexMap::new();
        for (name, name_span, trees) in &heading.selections {
            let mut anchored = false;
            for &tree in trees {
                let spelled = self.spelled.get(&tree).cloned().unwrap_or_default();
                let is_new = !frames.contains_key(&spelled);
                self.spend(1 + if is_new { equations.len() } else { 0 }, span)?;
                let frame = frames.entry(spelled).or_insert_with_key(|spelled| {
                    let co_anchor = |node| Slot { node, category: None, filler: Filler::Form };
                    let slots =
                        std::iter::once(Slot { node: None, category: Some(category), filler })
                            .chain((1..words).map(|_| co_anchor(None)))
                            .chain(spelled.iter().map(|anchor| co_anchor(Some(anchor.node))))
                            .collect();
                    Frame { trees: Vec::new(), slots, equations: equations.clone(), weight, span }
                });
                if frame.place(&self.grammar.trees[tree.0 as usize]).is_some() {
                    frame.trees.push(tree);
                    anchored = true;
                }
            }
            if !anchored {
                let category = self.show(category);
                let anchors = match words {
                    1 => format!("just one anchor, of category {category}"),
                    _ => format!("{words} anchors, one of category {category}"),
                };
                let message = format!("these words anchor no tree of `{name}`: none has {anchors}");
                self.error(*name_span, message);
            }
        }
        let lexicon = &mut self.grammar.lexicon;
        let keep = |(spelled, mut frame): (_, Frame)| {
            frame.trees.sort();
            frame.trees.dedup();
            (lexicon.add_frame(frame), spelled)
        };
        Ok(frames.into_iter().filter(|(_, it)| !it.trees.is_empty()).map(keep).collect())
    }
}
