//! Words and feature structures as the native format writes them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::features::{Feature, Store};
use crate::grammar::{Equation, Path, Symbol};
use crate::tables::Tables;

/// Words that some statement would take for a keyword.
const KEYWORDS: [&str; 23] = [
    "_",
    "-",
    "anchor-last",
    "binary",
    "by",
    "despite",
    "form",
    "free",
    "from",
    "gapped",
    "group",
    "intersective",
    "matches",
    "predicative",
    "scopal",
    "stem",
    "stripped",
    "through",
    "tree",
    "unknown",
    "use",
    "weight",
    "with",
];

/// The text as one word, in quotes if it needs them.
pub(super) fn word(text: &str) -> Cow<'_, str> {
    match is_plain(text) && !KEYWORDS.contains(&text) && text != "ε" {
        true => text.into(),
        false => quoted(text).into(),
    }
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn is_plain(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || "-_.'".contains(it))
}

/// `1 tree`, `2 trees`
pub(super) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {noun}s"),
    }
}

/// The features of one port, each as a path and a value such as `sg`, `a/b`, `?1` or `?1=a/b`.
pub(super) type Structure<'a> = Vec<(&'a Path, String)>;

pub(super) struct Notation<'a> {
    pub tables: &'a Tables,
    paths: FxHashMap<Feature, &'a Path>,
    features: FxHashMap<&'a Path, &'a [Feature]>,
}

impl<'a> Notation<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        let mut paths = FxHashMap::<_, &Path>::default();
        for (path, features) in tables.schema.paths() {
            if let [feature] = *features {
                let known = paths.entry(feature).or_insert(path);
                *known = if path.len() > known.len() { path } else { known };
            }
        }
        Self { tables, paths, features: tables.schema.paths().collect() }
    }

    /// The features at or under a path.
    pub fn under(&self, path: &Path) -> &'a [Feature] {
        self.features.get(path).copied().unwrap_or_default()
    }

    pub fn word(&self, symbol: Symbol) -> Cow<'a, str> {
        word(self.tables.text(symbol))
    }

    pub fn words(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.word(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// `agr.num`
    pub fn path(&self, path: &Path) -> String {
        path.iter().map(|&name| self.tables.text(name)).collect::<Vec<_>>().join(".")
    }

    pub fn feature(&self, feature: Feature) -> String {
        self.paths.get(&feature).map(|path| self.path(path)).unwrap_or_default()
    }

    /// `a/b`
    pub fn atoms(&self, atoms: &[Symbol]) -> String {
        // A defined word may have a value that the grammar lacks.
        let symbols = &self.tables.grammar.symbols;
        let atom = |&atom: &Symbol| match (atom < symbols.stranger()).then(|| symbols.text(atom)) {
            Some(text) if text == "+" || is_plain(text) => text.to_owned(),
            Some(text) => quoted(text),
            None => "…".to_owned(),
        };
        atoms.iter().map(atom).collect::<Vec<_>>().join("/")
    }

    /// The structure at each of a store's `ports`.
    pub fn structures(&self, store: &Store, ports: usize) -> Vec<Structure<'a>> {
        let mut structures = vec![Structure::new(); ports];
        for (port, feature, variable, value) in store.cells() {
            let atoms: Vec<Symbol> =
                self.tables.sets().atoms(value).into_iter().map(Symbol).collect();
            let value = match (variable, self.atoms(&atoms)) {
                (0, atoms) => atoms,
                (_, atoms) if atoms.is_empty() => format!("?{variable}"),
                (_, atoms) => format!("?{variable}={atoms}"),
            };
            structures[usize::from(port)]
                .extend(self.paths.get(&feature).map(|&path| (path, value)));
        }
        structures
    }

    /// What stands between square brackets.
    pub fn pairs(&self, structure: &Structure) -> String {
        let pair = |(path, value): &(&Path, String)| {
            let names = || path.iter().map(|&name| self.tables.text(name));
            if names().all(|name| is_plain(name) && !name.contains('.') && !name.starts_with('-')) {
                return format!("{}={value}", self.path(path));
            }
            let names: Vec<String> = names().map(quoted).collect();
            format!("{}={value}{}", names.join("=["), "]".repeat(names.len() - 1))
        };
        structure.iter().map(pair).collect::<Vec<_>>().join(" ")
    }

    /// `[FEATURES]`, or nothing.
    pub fn single(&self, structure: &Structure) -> String {
        if structure.is_empty() { String::new() } else { format!("[{}]", self.pairs(structure)) }
    }

    /// `[TOP | BOTTOM]`, `[BOTH]`, or nothing.
    pub fn double(&self, top: &Structure, bottom: &Structure) -> String {
        match top == bottom {
            true => self.single(top),
            false => {
                format!("[{}]", format!("{} | {}", self.pairs(top), self.pairs(bottom)).trim())
            }
        }
    }

    /// Equations on one node, as `[FEATURES]`.
    pub fn own(&self, equations: &[Equation]) -> String {
        let store = self.tables.schema.solve(equations, 1, |_| Some(0)).unwrap_or_default();
        self.single(&self.structures(&store, 1)[0])
    }
}
