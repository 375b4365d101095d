//! The reader for the tulipac format, which Alto reads too.

mod scanner;
mod trees;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use smallvec::smallvec;

use self::scanner::{Fault, Scanner};
use self::trees::Scope;
use super::import::{Import, SourceFile};
use crate::grammar::{
    Entry, Equation, Filler, Frame, Grammar, GrammarError, NodeRef, Reading, Side, Slot, Span,
    Symbol, Tree, TreeId,
};

const MOST_INCLUDE_DEPTH: usize = 16;

/// The name of a tree, or of a family if it was in angle brackets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Selector {
    name: Symbol,
    is_family: bool,
}

#[derive(Default)]
struct TulipacReader {
    import: Import,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    finished: HashSet<PathBuf>,
    trees: HashMap<Symbol, TreeId>,
    families: HashMap<Symbol, Vec<(Symbol, Span)>>,
    /// Each with its first use and its lemmas. Names may be used above their definitions.
    selectors: IndexMap<Selector, (Span, IndexSet<Symbol>)>,
}

pub(super) fn read(path: &Path) -> Result<Grammar, GrammarError> {
    let mut reader = TulipacReader::default();
    reader.import.grammar.start = vec![reader.import.intern("S")];
    reader.read_file(path, None);
    if !reader.import.has_errors() {
        reader.link();
    }
    reader.import.finish()
}

impl TulipacReader {
    fn read_file(&mut self, path: &Path, named_at: Option<Span>) {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        match named_at {
            Some(span) if self.open.contains(&identity) => {
                return self.import.error(span, format!("{} includes itself", path.display()));
            }
            Some(span) if self.open.len() > MOST_INCLUDE_DEPTH => {
                return self
                    .import
                    .error(span, format!("includes nest more than {MOST_INCLUDE_DEPTH} deep"));
            }
            _ if self.finished.contains(&identity) => return,
            _ => self.open.push(identity),
        }
        if let Some(file) = self.import.read(path, named_at)
            && let Err((span, message)) = self.statements(&file, super::folder_of(path))
        {
            self.import.error(span, message);
        }
        self.finished.extend(self.open.pop());
    }

    fn statements(&mut self, file: &SourceFile, folder: &Path) -> Result<(), Fault> {
        let scanner = &mut Scanner::new(file);
        while !scanner.is_done() {
            let span = scanner.span();
            if scanner.keyword("tree") {
                self.tree(scanner)?;
            } else if scanner.keyword("family") {
                self.family(scanner)?;
            } else if scanner.keyword("word") {
                let (word, selector, scope) = self.heading(scanner)?;
                self.add_word(word, word, selector, scope.equations);
            } else if scanner.keyword("lemma") {
                self.lemma(scanner)?;
            } else if scanner.keyword("#include") {
                self.read_file(&folder.join(scanner.name("a file's name")?), Some(span));
            } else {
                return Err(scanner.expected("`tree`, `family`, `word`, `lemma` or `#include`"));
            }
        }
        Ok(())
    }

    /// `tree NAME: NODE`
    fn tree(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let (span, written) = (scanner.span(), scanner.name("the tree's name")?);
        scanner.expect(':')?;
        let (mut nodes, mut scope) = (Vec::new(), Scope::default());
        trees::node(&mut self.import, scanner, &mut nodes, &mut scope)?;
        let (name, trees) = (self.import.intern(written), &mut self.import.grammar.trees);
        if self.trees.insert(name, TreeId(trees.len() as u32)).is_some() {
            return Err((span, format!("there is already a tree named `{written}`")));
        }
        trees.push(Tree { name, nodes, equations: scope.equations, kind: None, weight: 1.0, span });
        Ok(())
    }

    /// `family NAME: { TREE, ... }`
    fn family(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let (span, name) = (scanner.span(), scanner.name("the family's name")?);
        scanner.expect(':')?;
        scanner.expect('{')?;
        let mut members = Vec::new();
        while members.is_empty() || scanner.eat(',') {
            let span = scanner.span();
            members.push((self.import.intern(scanner.name("a tree's name")?), span));
        }
        if self.families.insert(self.import.intern(name), members).is_some() {
            return Err((span, format!("there is already a family named `{name}`")));
        }
        scanner.expect('}')
    }

    /// `lemma HEADING { word FORM: [FEATURES] ... }`
    fn lemma(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let (lemma, selector, shared) = self.heading(scanner)?;
        scanner.expect('{')?;
        while !scanner.eat('}') {
            if !scanner.keyword("word") {
                return Err(scanner.expected("`word` or `}`"));
            }
            let (form, mut scope) = (self.form(scanner)?, shared.clone());
            if scanner.eat(':') {
                scope.structure(&mut self.import, scanner, NodeRef::Own, Side::Bottom)?;
            }
            self.add_word(form, lemma, selector, scope.equations);
        }
        Ok(())
    }

    /// `WORD: TREE [FEATURES]` or `WORD: <FAMILY> [FEATURES]`
    fn heading<'a>(
        &mut self,
        scanner: &mut Scanner<'a>,
    ) -> Result<(Symbol, Selector, Scope<'a>), Fault> {
        let word = self.form(scanner)?;
        scanner.expect(':')?;
        let (span, family) = (scanner.span(), scanner.family()?);
        let name = family.map_or_else(|| scanner.name("a tree or a `<family>`"), Ok)?;
        let selector = Selector { name: self.import.intern(name), is_family: family.is_some() };
        self.selectors.entry(selector).or_insert((span, IndexSet::new())).1.insert(word);
        let mut scope = Scope::default();
        scope.structure(&mut self.import, scanner, NodeRef::Own, Side::Bottom)?;
        Ok((word, selector, scope))
    }

    fn form(&mut self, scanner: &mut Scanner) -> Result<Symbol, Fault> {
        let tokens: Vec<&str> = scanner.name("a word")?.split_whitespace().collect();
        Ok(self.import.intern(&tokens.join(" ")))
    }

    fn add_word(
        &mut self,
        form: Symbol,
        lemma: Symbol,
        selector: Selector,
        equations: Vec<Equation>,
    ) {
        let part_of_speech = self.part_of_speech(selector);
        let inflection = self.import.inflection(equations);
        self.import.add_reading(form, Reading { lemma, part_of_speech, inflection });
    }

    /// A form has its features only with the trees that it was declared with.
    fn part_of_speech(&mut self, selector: Selector) -> Symbol {
        let name = format!("<{}>", self.import.grammar.symbols.text(selector.name));
        if selector.is_family { self.import.intern(&name) } else { selector.name }
    }

    fn link(&mut self) {
        for (selector, (span, lemmas)) in std::mem::take(&mut self.selectors) {
            let filler = Filler::Lemma(self.part_of_speech(selector));
            let slots = smallvec![Slot { node: None, category: None, filler }];
            let mut frame =
                Frame { trees: Vec::new(), slots, equations: Vec::new(), weight: 1.0, span };
            let names = match self.families.get(&selector.name) {
                _ if !selector.is_family => vec![(selector.name, span)],
                Some(members) => members.clone(),
                None => {
                    let message = format!(
                        "unknown family `{}`",
                        self.import.grammar.symbols.text(selector.name)
                    );
                    self.import.error(span, message);
                    continue;
                }
            };
            for (name, span) in names {
                let (grammar, id) = (&self.import.grammar, self.trees.get(&name));
                let name = grammar.symbols.text(name);
                match id.map(|&id| (id, frame.place(&grammar.trees[id.0 as usize]))) {
                    Some((id, Some(_))) => frame.trees.push(id),
                    Some(_) => self
                        .import
                        .error(span, format!("tree `{name}` needs exactly one anchor, marked `+`")),
                    None => self.import.error(span, format!("unknown tree `{name}`")),
                }
            }
            frame.trees.sort_unstable();
            frame.trees.dedup();
            let lexicon = &mut self.import.grammar.lexicon;
            let id = lexicon.add_frame(frame);
            lexicon.entries.extend(
                lemmas.into_iter().map(|lemma| Entry { words: smallvec![lemma], frame: id }),
            );
        }
    }
}
