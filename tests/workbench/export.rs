//! `conjoin export`.

use conjoin::meaning::Interpreter;
use conjoin::workbench::Format;
use conjoin::{Adjunction, Grammar, Options, Parser};

use crate::files::{parse, plain_options};
use crate::needs::shared;
use crate::support::{compile, export, native_with, request, sentences};

/// Asserts that the export gives the sentences, and the same words turned round, the same results.
fn assert_parses_alike(parser: &Parser, sentences: &[String]) {
    let reloaded = native_with(&export(parser, Format::Native), parser.options());
    let result = |parser, text: &str| {
        let result = parse(parser, text, 1);
        let best = result.derivations.first();
        let meaning = Interpreter::new(Parser::grammar(parser).clone())
            .zip(best)
            .map(|(it, best)| it.meaning(best, &result.tokens));
        (result.count.clone(), best.map(|best| best.score), meaning.filter(|_| result.count == "1"))
    };
    assert!(sentences.iter().any(|sentence| result(parser, sentence).1.is_some()));
    for sentence in sentences {
        for text in [sentence.clone(), sentence.rsplit(' ').collect::<Vec<_>>().join(" ")] {
            assert_eq!(result(parser, &text), result(&reloaded, &text), "{text}");
        }
    }
}

#[test]
fn the_built_in_grammars_load_back() {
    for name in Grammar::built_in_names() {
        // A model also sees how the lexicon is arranged, which the export changes.
        let mut options = conjoin::Options::default();
        options.model = false;
        let parser = compile(Grammar::load(name).unwrap(), &options);
        assert_parses_alike(&parser, &sentences(&parser, &request(2..=6, 15, Some(3))));
    }
}

#[test]
fn imported_grammars_load_back() {
    for (name, start) in [("xmg-arabic", "sn"), ("counting", "s")] {
        let Some(folder) = shared(&format!("grammars/{name}")) else { return };
        let mut options = plain_options();
        options.start = Some(start.to_owned());
        let parser = compile(Grammar::load(folder).unwrap(), &options);
        assert_parses_alike(&parser, &sentences(&parser, &request(1..=5, 8, Some(3))));
    }
}

#[test]
fn the_linear_indexed_grammar_has_the_papers_productions() {
    let grammar = "ctag 1
tree a (S{NA} N! (V{OA} \"go\"))
tree n (N{NA} W<>)
tree m (V V* \"on\")
tree p predicative (V{NA} \"do\" V*)";
    let mut options = Options::default();
    options.adjunction = Some(Adjunction::Extended);
    let expected = "lig 1
start t[a/0]
2   b[a/0] -> t[a/1] t[a/2]
3   t[..a/0] -> b[..a/0]
6   t[a/1] -> t[n/0]
2   b[a/2] -> \"go\"
4b  b[..a/2] -> t[..a/2 m/0]
5   b[..a/2 m/1] -> b[..a/2]
4a  t[..a/2] -> t[..a/2 p/0]
5   b[..a/2 p/2] -> b[..a/2]
2   b[n/0] -> t[n/1]
3   t[..n/0] -> b[..n/0]
2   b[n/1] -> W<>
3   t[..n/1] -> b[..n/1]
1   b[..m/0] -> t[..m/1] \"on\"
3   t[..m/0] -> b[..m/0]
3   t[..m/1] -> b[..m/1]
1   b[..p/0] -> \"do\" t[..p/2]
3   t[..p/0] -> b[..p/0]
3   t[..p/2] -> b[..p/2]
";
    let grammar = format!("{grammar}\nwords W -> n: it");
    assert_eq!(export(&native_with(&grammar, &options), Format::LinearIndexed), expected);
    let standard = export(&native_with(&grammar, &plain_options()), Format::LinearIndexed);
    assert!(
        standard.contains("4   t[..m/0] -> t[..m/0 m/0]") && !standard.contains("4b"),
        "{standard}"
    );
}
