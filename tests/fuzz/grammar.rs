//! Reads bytes as the files of a grammar in the format that `FORMAT` names, parted by lines of `===`.
//! What loads must also compile and parse without a panic.

#![no_main]

use conjoin::meaning::Interpreter;
use conjoin::{Grammar, Options, Parser};

const NATIVE: &[&str] = &["main.ctag", "more.ctag"];
const TEMPLATES: &[&str] = &["main.yaml", "more.yaml", "package.json", "conjoin.ctag"];
const TULIPAC: &[&str] = &["main.tag", "trees.tag"];
const XMG: &[&str] = &["trees.xml", "lemmas.xml", "morphs.xml"];
const XTAG: &[&str] = &[
    "toy.gram",
    "small.trees",
    "Tnx0V.trees",
    "templates.lex",
    "forms.flat",
    "lexicon.flat",
    "defaults.dat",
];

/// Whether the text might name a file outside its folder.
fn may_leave_folder(text: &str) -> bool {
    let starts_path = |(at, _)| !text[..at].ends_with(char::is_alphanumeric);
    text.contains("..") || text.match_indices('/').any(starts_path)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let names = match &*std::env::var("FORMAT").expect("FORMAT is set") {
        "xmg" => XMG,
        _ if may_leave_folder(text) => return,
        "templates" => TEMPLATES,
        "tulipac" => TULIPAC,
        "xtag" => XTAG,
        _ => NATIVE,
    };
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in names.iter().zip(text.split("\n===\n")) {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    let mut options = Options::default();
    options.limits.work = 20_000;
    let loaded = Grammar::load(folder.path().join(if names == TEMPLATES { "" } else { names[0] }));
    match loaded.and_then(|grammar| Parser::new(grammar, &options)) {
        Ok(parser) => speak(&parser, text.len()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});

/// Says words that the grammar offers.
fn speak(parser: &Parser, seed: usize) {
    let (mut stream, interpreter) = (parser.stream(), Interpreter::new(parser.grammar().clone()));
    for step in 1..7 {
        let words = stream.expected(20).words;
        let Some(word) = (seed / step).checked_rem(words.len()).map(|index| &words[index]) else {
            break;
        };
        let _ = stream.push(word);
        for derivation in stream.partial(2).derivations {
            let _ = interpreter.as_ref().map(|it| it.readings(&derivation, stream.tokens()));
        }
    }
    let result = stream.end(2);
    // Templates share words between commands, and quote free text.
    let joined =
        [&result.tokens[..], &["and".to_owned()], &result.tokens[result.tokens.len() / 2..]];
    let _ = stream.replace(&joined.concat());
    stream.end(2);
}
