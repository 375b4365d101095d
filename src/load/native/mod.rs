//! The reader of the native `.ctag` format, which docs/grammar-format.md describes.
//!
//! Files are cut into statements, templates are expanded, and the statements are read in the order
//! of [`PHASES`], so a name may be used above its definition. An error ends only its own statement.

mod coordination;
mod cursor;
mod entries;
mod families;
mod features;
mod files;
mod lexer;
mod limits;
mod morphology;
mod parts;
mod report;
mod settings;
mod speech;
mod splitting;
mod targets;
mod templates;
mod terms;
mod trees;

use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use self::cursor::Cursor;
pub(crate) use self::files::{Includes, with_included};
use self::lexer::{Statement, Token};
use crate::grammar::{
    Diagnostic, Grammar, InflectionId, NodeKind, Span, SpellingRule, Symbol, TargetTerm, TreeId,
    WordList,
};

/// Iterates in the order of insertion, so the same text always gives the same grammar.
type Map<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

/// An error has been reported.
#[derive(Clone, Copy)]
struct Stop;

type Parsed<T> = Result<T, Stop>;

/// Reads what follows a statement's keyword.
type Handler = fn(&mut Reader<'_>, &mut Cursor<'_>) -> Parsed<()>;

/// Statements that need only those of earlier phases, and what to do once they are read.
type Phase = (&'static [(&'static str, Handler)], fn(&mut Reader<'_>));

const PHASES: [Phase; 7] = [
    (&[("template", |r, c| r.template(c)), ("target", |r, c| r.target_kind(c))], |_| {}),
    (&[("feature", |r, c| r.declare_features(c)), ("spelling", |r, c| r.spelling(c))], |reader| {
        if !reader.settings.contains("feature") {
            reader.features.clear();
        }
    }),
    (
        &[
            ("tree", |r, c| r.tree(c, "", 1.0).map(drop)),
            ("family", |r, c| r.family(c, "", 1.0).map(drop)),
            ("paradigm", |r, c| r.paradigm(c)),
        ],
        |reader| {
            reader.link_trees();
            reader.collect_categories();
            reader.finish_targets();
        },
    ),
    (
        &[
            ("words", |r, c| r.word_list(c)),
            ("irregular", |r, c| r.irregular(c)),
            ("forms", |r, c| r.listed_forms(c)),
            ("class", |r, c| r.open_class(c)),
        ],
        |reader| {
            _ = reader.inflect_lemmas();
            reader.check_senses();
        },
    ),
    (
        &[
            ("start", |r, c| r.start(c)),
            ("adjunction", |r, c| r.adjunction(c)),
            ("clitics", |r, c| r.clitics(c)),
            ("ignore", |r, c| r.ignore(c)),
            ("settle", |r, c| r.settle(c)),
            (WordList::Fillers.keyword(), |r, c| r.speech_list(c, WordList::Fillers)),
            (WordList::Hedges.keyword(), |r, c| r.speech_list(c, WordList::Hedges)),
            (WordList::Corrections.keyword(), |r, c| r.speech_list(c, WordList::Corrections)),
            (WordList::Negations.keyword(), |r, c| r.speech_list(c, WordList::Negations)),
            (WordList::NumberWords.keyword(), |r, c| r.speech_list(c, WordList::NumberWords)),
            (WordList::Titles.keyword(), |r, c| r.speech_list(c, WordList::Titles)),
            (WordList::UnclearMarks.keyword(), |r, c| r.speech_list(c, WordList::UnclearMarks)),
            (WordList::Strays.keyword(), |r, c| r.speech_list(c, WordList::Strays)),
            ("say", |r, c| r.sayings(c)),
            ("model", |r, c| r.model(c)),
            ("fold-case", |r, c| r.fold_case(c)),
            ("tag", |r, c| r.tag(c)),
            ("gloss", |r, c| r.gloss(c)),
            ("kind", |r, c| r.set_kinds(c)),
            ("precede", |r, c| r.precede(c)),
            ("weight", |r, c| r.set_weights(c)),
        ],
        |_| {},
    ),
    (&[("conjunction", |r, c| r.conjunction(c)), ("separators", |r, c| r.separators(c))], |_| {}),
    (
        &[
            ("joinable", |r, c| r.joinable(c)),
            ("bare-lists", |r, c| r.bare_lists(c)),
            ("stranding", |r, c| r.stranding(c)),
            ("raising", |r, c| r.raising(c)),
            ("shared-modifiers", |r, c| r.shared_modifiers(c)),
            ("wide-scope", |r, c| r.wide_scope(c)),
            ("free", |r, c| r.free_paths(c)),
            ("join", |r, c| r.join_rule(c)),
            ("gapping", |r, c| r.gapping(c)),
            ("split", |r, c| r.split(c)),
            ("unsplit", |r, c| r.unsplit(c)),
            ("distribute", |r, c| r.distribute(c)),
            ("denies", |r, c| r.denies(c)),
            ("pairing", |r, c| r.pairing(c)),
        ],
        |_| {},
    ),
];

const DEFINITIONS: [&str; 6] =
    ["template", "spelling", "tree", "family", "paradigm", "conjunction"];

struct Reader<'a> {
    grammar: &'a mut Grammar,
    errors: Vec<Diagnostic>,
    reported: HashSet<(Span, String)>,
    /// Names whose definitions were refused, so that their uses raise no second error.
    broken: FxHashSet<Symbol>,
    /// The symbols of one ASCII character.
    single_bytes: [Option<Symbol>; 128],
    /// By symbol, the number of the latest word list that has it.
    listed_in: Vec<u32>,
    lists: u32,
    budget: usize,
    exhausted: bool,
    templates: Map<Symbol, Rc<templates::Template>>,
    /// Template calls so far.
    calls: u32,
    /// Declared features, with their sorted values if those are declared too.
    features: Map<Symbol, Option<Vec<Symbol>>>,
    used_features: Option<FxHashSet<Symbol>>,
    categories: FxHashSet<Symbol>,
    named: Map<Symbol, families::Named>,
    selective: Vec<trees::Selective>,
    spelled: Map<TreeId, Vec<trees::SpelledAnchor>>,
    spellings: Map<Symbol, Arc<[SpellingRule]>>,
    paradigms: Map<Symbol, morphology::Paradigm>,
    uninflected: Option<InflectionId>,
    settings: HashSet<&'static str>,
    /// The files that are built-in parts.
    part_files: Vec<u32>,
    written_targets: Map<TreeId, Vec<TargetTerm>>,
    /// By index of entry, where a word with a meaning stands.
    sense_places: Map<usize, Span>,
}

/// Adds a file to `grammar`, which may be empty or, for a side file, already loaded.
pub(crate) fn read(
    grammar: &mut Grammar,
    name: &str,
    text: Cow<'static, str>,
    includes: Includes<'_>,
    errors: &mut Vec<Diagnostic>,
) {
    let is_side_file = !grammar.trees.is_empty();
    let mut reader = Reader::new(grammar);
    let mut files = files::Files::default();
    reader.read_file(&mut files, name, text, includes);
    reader.read_statements(files.statements);
    if !is_side_file && !reader.settings.contains("start") {
        reader.grammar.start = vec![reader.intern("S")];
    }
    errors.append(&mut reader.errors);
}

impl<'a> Reader<'a> {
    fn new(grammar: &'a mut Grammar) -> Self {
        let mut named: Map<Symbol, families::Named> = Map::default();
        for (tree, id) in grammar.trees.iter().zip(0..) {
            named.entry(tree.name).or_default().trees.push(TreeId(id));
        }
        Self {
            grammar,
            errors: Vec::new(),
            reported: HashSet::new(),
            broken: FxHashSet::default(),
            single_bytes: [None; 128],
            listed_in: Vec::new(),
            lists: 0,
            budget: limits::EXPANSION,
            exhausted: false,
            templates: Map::default(),
            calls: 0,
            features: Map::default(),
            used_features: None,
            categories: FxHashSet::default(),
            named,
            selective: Vec::new(),
            spelled: Map::default(),
            spellings: Map::default(),
            paradigms: Map::default(),
            uninflected: None,
            settings: HashSet::new(),
            part_files: Vec::new(),
            written_targets: Map::default(),
            sense_places: Map::default(),
        }
    }

    fn read_statements(&mut self, statements: Vec<Statement>) {
        let mut queues: [Vec<(Handler, Statement)>; PHASES.len()] = Default::default();
        for statement in statements {
            let first = statement.tokens[0];
            let found = PHASES.iter().enumerate().find_map(|(phase, (handlers, _))| {
                let (_, handler) = handlers.iter().find(|(it, _)| self.is_keyword(first, it))?;
                Some((phase, *handler))
            });
            match found {
                Some((phase, handler)) => queues[phase].push((handler, statement)),
                None if statement.broken => {}
                None => {
                    let found = self.show(first.symbol);
                    let message =
                        format!("{found} starts no statement; indent a line that continues one");
                    self.error(first.span, message);
                }
            }
        }
        let mut buffer = Vec::new();
        for (queue, (_, finish)) in queues.into_iter().zip(PHASES) {
            for (handler, statement) in queue {
                self.read_statement(handler, &statement, &mut buffer);
                if self.exhausted {
                    return;
                }
            }
            finish(self);
        }
    }

    fn read_statement(&mut self, handler: Handler, statement: &Statement, buffer: &mut Vec<Token>) {
        let Statement { tokens, broken } = statement;
        let defines = DEFINITIONS.iter().any(|keyword| self.is_keyword(tokens[0], keyword));
        let name = tokens.get(1).filter(|_| defines).map(|name| name.symbol);
        let tokens = match broken {
            true => Err(Stop),
            false if self.is_keyword(tokens[0], "template") => Ok(&tokens[..]),
            false => self.expand(tokens, buffer),
        };
        let outcome = tokens.and_then(|tokens| {
            let cursor = &mut Cursor::new(tokens);
            cursor.next();
            handler(self, cursor)?;
            self.end(cursor)
        });
        self.broken.extend(name.filter(|_| outcome.is_err()));
    }

    fn collect_categories(&mut self) {
        let nodes = self.grammar.trees.iter().flat_map(|tree| &tree.nodes);
        let phrases = nodes.filter(|node| !matches!(node.kind, NodeKind::Word | NodeKind::Empty));
        self.categories.extend(phrases.map(|node| node.label));
    }

    #[inline]
    fn text(&self, symbol: Symbol) -> &str {
        self.grammar.symbols.text(symbol)
    }

    fn intern(&mut self, text: &str) -> Symbol {
        self.grammar.symbols.intern(text)
    }
}
