//! Grammars in temporary folders, and short ways to parse with them.

use std::fs;
use std::path::PathBuf;

use conjoin::{Adjunction, Derivation, Diagnostic, Final, Grammar, Options, Parser};
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Replaces the first `from` in a file.
    pub fn edit(self, name: &str, from: &str, to: &str) -> Self {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        self.write(name, text.replacen(from, to, 1));
        self
    }

    pub fn grammar(&self) -> Grammar {
        Grammar::load(self.0.path()).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn parser(&self) -> Parser {
        Parser::new(self.grammar(), &plain_options()).unwrap()
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        Grammar::load(self.0.path()).expect_err("it is refused").diagnostics().to_vec()
    }

    /// Asserts that the one error says `message` and points at `at` in `file`.
    #[track_caller]
    pub fn assert_error(&self, file: &str, at: &str, message: &str) {
        let errors = self.errors();
        let [error] = &errors[..] else { panic!("{errors:#?}") };
        let pointed: String = error.source_line.chars().skip(error.column.max(1) - 1).collect();
        assert!(error.file.ends_with(file) && pointed.starts_with(at), "{error:#?}");
        assert!(error.message.contains(message), "{error:#?}");
    }

    /// Asserts that damage to a file gives a grammar or an error, and never a panic.
    pub fn survive_damage(&self, name: &str) {
        let (bytes, mut rng) = (self.read(name).into_bytes(), fastrand::Rng::with_seed(1));
        let mut refused = 0;
        for _ in 0..150 {
            let (mut damaged, at) = (bytes.clone(), rng.usize(..bytes.len()));
            match rng.u8(..4) {
                0 => damaged.truncate(at),
                1 => _ = damaged.drain(at..bytes.len().min(at + rng.usize(1..20))),
                2 => _ = damaged.splice(at..at, "é".bytes()),
                _ => damaged[at] = rng.choice(*b"()<>\"\\#@!=/:&\n ").unwrap(),
            }
            self.write(name, damaged);
            match Grammar::load(self.0.path()) {
                Ok(grammar) => _ = Parser::new(grammar, &Options::default()),
                Err(error) => refused += usize::from(!error.to_string().is_empty()),
            }
        }
        self.write(name, bytes);
        assert!(refused > 0, "no damage to {name} was noticed");
    }
}

/// Plain tree-adjoining grammar: standard adjunction and no conjoin.
pub fn plain_options() -> Options {
    let mut options = Options::default();
    options.adjunction = Some(Adjunction::Standard);
    options.coordination = false;
    options
}

pub fn parse(parser: &Parser, text: &str, best: usize) -> Final {
    let mut stream = parser.stream();
    text.split_whitespace().for_each(|token| stream.push(token).unwrap());
    stream.end(best)
}

/// A sentence's derivation trees, best first.
pub fn derivations(parser: &Parser, text: &str) -> Vec<String> {
    parse(parser, text, 100).derivations.iter().map(spell).collect()
}

/// Asserts that each sentence parses, unless it starts with a star.
#[track_caller]
pub fn assert_verdicts(parser: &Parser, sentences: &[&str]) {
    for sentence in sentences {
        let count = parse(parser, sentence.trim_start_matches('*'), 0).count;
        assert_eq!(count == "0", sentence.starts_with('*'), "{sentence}");
    }
}

#[track_caller]
pub fn assert_warns(grammar: &Grammar, message: &str) {
    let warnings = grammar.warnings();
    assert!(warnings.iter().any(|w| w.message.contains(message) && w.line > 0), "{warnings:#?}");
}

/// A derivation tree as `(tree@tokens address:(child) ...)`.
pub fn spell(derivation: &Derivation) -> String {
    fn subtree(derivation: &Derivation, index: usize) -> String {
        let node = &derivation.nodes[index];
        let tokens: Vec<_> = node.tokens.iter().map(usize::to_string).collect();
        let mut children: Vec<_> = (derivation.edges.iter().filter(|edge| edge.parent == index))
            .map(|edge| (&edge.address, subtree(derivation, edge.child)))
            .collect();
        children.sort();
        let children: String =
            children.iter().map(|(at, child)| format!(" {at}:{child}")).collect();
        format!("({}@{}{children})", node.tree.as_deref().unwrap_or("?"), tokens.join(","))
    }
    let is_root = |&node: &usize| derivation.edges.iter().all(|edge| edge.child != node);
    (0..derivation.nodes.len()).filter(is_root).map(|root| subtree(derivation, root)).collect()
}
