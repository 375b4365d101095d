//! Short ways to use the workbench.

use std::ops::{ControlFlow, RangeInclusive};
use std::process::{Command, Output};

use conjoin::workbench::{self, Format, Generation};
use conjoin::{Grammar, Options, Parser};

/// A small grammar with agreement, case, modifiers and coordination.
pub const SMALL: &str = "ctag 1
tree intransitive (S NP![num=?n case=nom] (VP V<>[num=?n]))
tree transitive (S NP![num=?n case=nom] (VP V<>[num=?n] NP![case=acc]))
tree name (NP[| num=?n case=?c] N<>[num=?n case=?c])
tree verbal (VP VP* (PP P<> NP![case=acc]))
tree nominal (NP[| num=?n case=?c] NP*[num=?n case=?c] (PP P<> NP![case=acc]))
spelling s: * -> *s
paradigm verb V
  form singular spelling s [num=sg]
  form plural [num=pl]
words verb -> intransitive: sleep
words verb -> transitive: see
words N -> name [num=sg]: Kim Lee she[case=nom] her[case=acc]
words P -> verbal nominal: with
conjunction and: _ and _
joinable S VP V NP
join NP: whole[num=pl]
gapping at S
";

pub fn native(text: &str) -> Parser {
    native_with(text, &Options::default())
}

pub fn native_with(text: &str, options: &Options) -> Parser {
    let grammar = Grammar::from_native(text).unwrap_or_else(|error| panic!("{error}"));
    compile(grammar, options)
}

/// No test reads a failure's suggestions, and they would take most of its time.
pub fn compile(grammar: Grammar, options: &Options) -> Parser {
    let mut options = options.clone();
    options.limits.suggestions = 0;
    Parser::new(grammar, &options).unwrap()
}

pub fn built_in(name: &str) -> Parser {
    compile(Grammar::load(name).unwrap(), &Options::default())
}

pub fn export(parser: &Parser, format: Format) -> String {
    let mut bytes = Vec::new();
    workbench::export(parser, format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn request(lengths: RangeInclusive<usize>, count: usize, seed: Option<u64>) -> Generation {
    let mut request = Generation::default();
    (request.lengths, request.count, request.seed) = (lengths, count, seed);
    request
}

/// A visitor that keeps what it is given.
pub fn into(lines: &mut Vec<String>) -> impl FnMut(&str) -> ControlFlow<()> {
    |line| {
        lines.push(line.to_owned());
        ControlFlow::Continue(())
    }
}

pub fn sentences(parser: &Parser, request: &Generation) -> Vec<String> {
    let mut lines = Vec::new();
    workbench::generate(parser, request, &mut into(&mut lines)).unwrap();
    lines
}

/// Every string of these words with at most this length.
pub fn strings(words: &[&str], most: usize) -> Vec<String> {
    let longer = |shorter: &Vec<String>| {
        let extend =
            |start| words.iter().map(move |word| format!("{start} {word}").trim().to_owned());
        Some(shorter.iter().flat_map(extend).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).skip(1).take(most).flatten().collect()
}

/// Runs the command, and gives its exit status and all that it wrote.
pub fn conjoin(arguments: &[&str]) -> (i32, String) {
    let Output { status, stdout, stderr } =
        Command::new(env!("CARGO_BIN_EXE_conjoin")).args(arguments).output().unwrap();
    (status.code().unwrap(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}
