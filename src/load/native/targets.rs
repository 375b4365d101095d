//! The target side: its kind, and the meanings of trees, words and conjunctions.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::lexer::Token;
use super::terms::{Context, Owner};
use super::{Parsed, Reader, Stop};
use crate::grammar::{
    FrameId, NodeId, Op, Semantics, Span, Symbol, Target, TargetKind, TargetTerm, TreeId, TreeNode,
};

/// A term, and what keeping a copy of it costs.
#[derive(Clone)]
pub(super) struct Sense {
    term: TargetTerm,
    size: usize,
}

impl Reader<'_> {
    /// `target logic|json|text`
    pub(super) fn target_kind(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let kinds =
            [("logic", TargetKind::Logic), ("json", TargetKind::Json), ("text", TargetKind::Text)];
        self.settings.insert("target");
        if self.grammar.semantics.is_some() {
            return self.fail(cursor.span(), "`target` is declared twice");
        }
        let Some(kind) = self.choice(cursor, &kinds) else {
            return self.expected(cursor, "`logic`, `json` or `text`");
        };
        self.grammar.semantics = Some(Semantics::new(kind));
        Ok(())
    }

    /// `settle at CATEGORIES`
    pub(super) fn settle(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let span = cursor.span();
        if !self.keyword(cursor, "at") {
            return self.expected(cursor, "`at`");
        }
        let categories = self.category_list(cursor, &[])?;
        match &mut self.grammar.semantics {
            Some(semantics) if semantics.kind == TargetKind::Json => {
                semantics.settle.extend(categories);
                Ok(())
            }
            _ => self.fail(span, "only a grammar with `target json` has actions to settle"),
        }
    }

    /// Takes a `=>`, and says whether there was one.
    fn meaning_follows(&mut self, cursor: &mut Cursor<'_>) -> Parsed<bool> {
        let [equals, greater, ..] = cursor.rest() else { return Ok(false) };
        if !equals.is('=') || !greater.is('>') {
            return Ok(false);
        }
        if self.grammar.semantics.is_none() && !self.is_in_part(equals.span) {
            if self.settings.insert("target") {
                let message =
                    "`=>` needs a statement `target logic`, `target json` or `target text`";
                self.error(equals.span, message);
            }
            return Err(Stop);
        }
        cursor.position += 2;
        Ok(true)
    }

    /// `=> TERM | TERM ...`, or no parts.
    pub(super) fn target_parts(
        &mut self,
        cursor: &mut Cursor<'_>,
        nodes: &[TreeNode],
        links: &[(Symbol, NodeId)],
    ) -> Parsed<Vec<TargetTerm>> {
        let mut parts = Vec::new();
        let mut context = Context::new(Owner::Tree { nodes, links });
        let mut more = self.meaning_follows(cursor)?;
        while more {
            let span = cursor.span();
            let part = self.term(cursor, &mut context)?;
            if context.takes_scope && !std::mem::take(&mut context.has_body) {
                return self.fail(span, "this part needs a `_` for what it takes scope over");
            }
            parts.push(part);
            (more, context.takes_scope) = (cursor.eat('|'), true);
        }
        Ok(parts)
    }

    /// `=> TERM`, after a word or a list's heading.
    pub(super) fn sense(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Option<Sense>> {
        if !self.meaning_follows(cursor)? {
            return Ok(None);
        }
        let start = cursor.position;
        let term = self.term(cursor, &mut Context::new(Owner::Word))?;
        Ok(Some(Sense { term, size: cursor.position - start }))
    }

    /// What `look+up` means by default.
    pub(super) fn compound_sense(&mut self, words: &[Symbol]) -> Option<Sense> {
        (words.len() > 1 && self.grammar.semantics.is_some()).then(|| {
            let text = words.iter().map(|&word| self.text(word)).collect::<Vec<_>>().join("_");
            Sense { term: TargetTerm::leaf(Op::Text(self.intern(&text))), size: 1 }
        })
    }

    /// Gives a meaning to the latest entry.
    pub(super) fn keep_entry_sense(&mut self, sense: Option<&Sense>, lemma: Token) -> Parsed<()> {
        let entry = self.grammar.lexicon.entries.len() - 1;
        if let (Some(sense), Some(semantics)) = (sense, &mut self.grammar.semantics) {
            semantics.senses.insert(entry, sense.term.clone());
            self.sense_places.insert(entry, lemma.span);
            self.spend(sense.size, lemma.span)?;
        }
        Ok(())
    }

    /// Gives a meaning to the latest open class.
    pub(super) fn keep_class_sense(&mut self, sense: Option<Sense>) {
        if let (Some(sense), Some(semantics)) = (sense, &mut self.grammar.semantics) {
            semantics.classes.insert(self.grammar.lexicon.classes.len() - 1, sense.term);
        }
    }

    /// `=> TERM`, after a conjunction's patterns.
    pub(super) fn conjunction_meaning(
        &mut self,
        cursor: &mut Cursor<'_>,
        name: Symbol,
    ) -> Parsed<()> {
        let span = cursor.span();
        if !self.meaning_follows(cursor)? {
            return Ok(());
        }
        let term = self.term(cursor, &mut Context::new(Owner::Conjunction))?;
        let Some(semantics) = &mut self.grammar.semantics else { return Ok(()) };
        if semantics.conjunctions.insert(name, term.clone()).is_some_and(|other| other != term) {
            let name = self.show(name);
            return self.fail(span, format!("{name} has another meaning; use a second name"));
        }
        Ok(())
    }

    /// `=> TERM`, at the end of `start`.
    pub(super) fn utterance_meaning(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if self.meaning_follows(cursor)? {
            let term = self.term(cursor, &mut Context::new(Owner::Utterance))?;
            if let Some(semantics) = &mut self.grammar.semantics {
                semantics.start = Some(term);
            }
        }
        Ok(())
    }

    /// Gives every tree its target, written or default.
    pub(super) fn finish_targets(&mut self) {
        let Some(mut semantics) = self.grammar.semantics.take() else { return };
        for index in semantics.targets.len()..self.grammar.trees.len() {
            let tree = &self.grammar.trees[index];
            let written = self.written_targets.swap_remove(&TreeId(index as u32));
            let target = (written.map(|parts| Target::new(tree, parts)))
                .or_else(|| Target::default_for(tree, semantics.kind));
            let (name, span, lacks_one) = (tree.name, tree.span, target.is_none());
            let nothing = || Target::new(tree, vec![TargetTerm::leaf(Op::Null)]);
            semantics.targets.push(target.unwrap_or_else(nothing));
            if lacks_one {
                let name = self.show(name);
                self.error(span, format!("tree {name} needs a target: add `=>` and a term"));
            }
        }
        self.grammar.semantics = Some(semantics);
    }

    /// A graph names a node's word and tree but not its entry, so they must fix the meaning.
    pub(super) fn check_senses(&mut self) {
        let Some(semantics) = &self.grammar.semantics else { return };
        let lexicon = &self.grammar.lexicon;
        let mut uses: FxHashMap<(&[Symbol], bool), Vec<Use<'_>>> = FxHashMap::default();
        let mut has_sense = vec![false; self.grammar.symbols.len()];
        for &entry in semantics.senses.keys() {
            has_sense[lexicon.entries[entry].words[0].0 as usize] = true;
        }
        let entries = lexicon.entries.iter().enumerate();
        for (index, entry) in entries.filter(|(_, entry)| has_sense[entry.words[0].0 as usize]) {
            let (frame, sense) = (entry.frame, semantics.senses.get(&index));
            let span = self.sense_places.get(&index).copied();
            uses.entry((&entry.words, false)).or_default().push(Use { frame, sense, span });
        }
        for (index, class) in lexicon.classes.iter().enumerate() {
            let (sense, span) = (semantics.classes.get(&index), Some(class.span));
            (uses.entry((std::slice::from_ref(&class.name), true)).or_default())
                .extend(class.frames.iter().map(|&frame| Use { frame, sense, span }));
        }
        let mut faults = Vec::new();
        for ((words, _), uses) in uses.iter().filter(|(_, uses)| uses.len() > 1) {
            if uses.iter().all(|it| it.sense == uses[0].sense) {
                continue;
            }
            let mut seen: FxHashMap<TreeId, &Use<'_>> = FxHashMap::default();
            let mut places = uses.iter().flat_map(|it| {
                lexicon.frames[it.frame.0 as usize].trees.iter().map(move |&tree| (tree, it))
            });
            faults.extend(places.find_map(|(tree, this)| {
                let other = seen.insert(tree, this).filter(|other| other.sense != this.sense)?;
                Some((this.span.or(other.span).unwrap_or_default(), words[0], tree))
            }));
        }
        for (span, word, tree) in faults {
            let (word, tree) =
                (self.show(word), self.show(self.grammar.trees[tree.0 as usize].name));
            self.error(span, format!("{word} has two meanings in tree {tree}; use a second tree"));
        }
    }
}

/// An entry or a class, as far as its meaning goes.
struct Use<'a> {
    frame: FrameId,
    sense: Option<&'a TargetTerm>,
    span: Option<Span>,
}
