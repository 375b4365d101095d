//! Real grammars on their suites. These tests need `../shared`.

use std::sync::{Arc, LazyLock};

use conjoin::{Adjunction, Grammar, Options, Parser};

use crate::needs::shared;
use crate::scoring::{Score, suite};
use crate::support::{assert_verdicts, assert_warns, derivations, parse, plain_options};

static XTAG: LazyLock<Option<Arc<Grammar>>> = LazyLock::new(|| load("xtag-english"));

fn load(name: &str) -> Option<Arc<Grammar>> {
    let path = shared(&format!("grammars/{name}"))?;
    Some(Arc::new(Grammar::load(path).unwrap_or_else(|error| panic!("{error}"))))
}

fn xtag(options: &Options) -> Option<Parser> {
    Some(Parser::new(XTAG.clone()?, options).unwrap())
}

fn score(parser: Option<Parser>, name: &str) -> Option<Score> {
    let mut score = Score::default();
    score.add(&parser?, &suite(name)?);
    Some(score)
}

#[test]
fn formal_languages_are_met_in_full() {
    for name in ["counting", "copy"] {
        let parser = load(name).map(|grammar| Parser::new(grammar, &Options::default()).unwrap());
        let Some(score) = score(parser, name) else { return };
        for measure in ["accepted", "rejected", "count", "dead"] {
            score.require_all(measure);
        }
    }
}

#[test]
fn xtag_gives_the_derivations_of_an_independent_parser() {
    let Some(score) = score(xtag(&plain_options()), "xtag-derivations") else { return };
    score.require("verdict", 113, 113);
    score.require("derivations", 102, 102);
}

#[test]
fn xtag_accepts_the_same_sentences_in_mixed_adjunction() {
    let mut options = plain_options();
    options.adjunction = Some(Adjunction::Mixed);
    let (Some(mixed), Some(standard)) = (xtag(&options), xtag(&plain_options())) else { return };
    for case in suite("xtag-derivations").unwrap_or_default() {
        let text = case["text"].as_str().unwrap();
        assert_eq!(parse(&mixed, text, 0).status, parse(&standard, text, 0).status, "{text}");
    }
}

#[test]
fn xtag_coordinates_by_its_side_file() {
    let Some(score) = score(xtag(&Options::default()), "coordination") else { return };
    score.require_each(&[("links", 35, 35), ("links-first", 23, 35), ("rejected", 9, 10)]);
}

#[test]
fn xtag_coordinates_in_harder_constructions() {
    let Some(score) = score(xtag(&Options::default()), "coordination-hard") else { return };
    score.require_each(&[("links", 31, 40), ("links-first", 21, 40), ("rejected", 4, 10)]);
}

#[test]
fn english_meets_the_figures_of_its_page() {
    let figures: [(&str, &[_]); 6] = [
        ("adjunction", &[("links", 13, 13), ("links-first", 12, 13), ("rejected", 4, 4)]),
        ("coordination", &[("links", 35, 35), ("links-first", 33, 35), ("rejected", 10, 10)]),
        ("coordination-hard", &[("links", 40, 40), ("links-first", 35, 40), ("rejected", 10, 10)]),
        ("gapping", &[("accepted", 27, 28), ("links", 24, 28), ("links-first", 23, 28)]),
        ("csli", &[("accepted", 458, 461), ("rejected", 142, 197)]),
        ("csli-coordination", &[("accepted", 40, 40), ("rejected", 23, 28)]),
    ];
    let parser = Parser::new(Grammar::load("english").unwrap(), &Options::default()).unwrap();
    for (name, figures) in figures {
        let Some(score) = score(Some(parser.clone()), name) else { return };
        println!("{name}");
        score.require_each(figures);
    }
}

#[test]
fn xtag_keeps_a_parse_of_what_outgrows_the_budget() {
    let Some(parser) = xtag(&Options::default()) else { return };
    let list = format!("John bought {}eggs and milk", "apples , pears , beans , ".repeat(16));
    let places = format!("John saw the man{}", " in the park with the telescope".repeat(7));
    for text in [list, places] {
        assert_eq!(parse(&parser, &text, 1).derivations.len(), 1, "{text}");
    }
}

#[test]
fn xtag_is_ranked_by_its_tree_frequencies() {
    let Some(parser) = xtag(&plain_options()) else { return };
    let found = derivations(&parser, "she has written the long letter");
    // Nouns modify nouns more often than adjectives do.
    let tree = |name| format!("(nx0Vnx1@2 1:(NXN@0) 2:(Vvx@1) 2.2:(NXN@5 0:(Dnx@3) 1:({name}@4)))");
    assert_eq!(found[..2], [tree("Nn"), tree("An")]);
}

#[test]
fn the_xtag_side_file_has_no_slips() {
    let Some(folder) = shared("grammars/xtag-english") else { return };
    let side_file = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/xtag.ctag");
    let grammar = Grammar::load_with(folder, side_file).unwrap_or_else(|error| panic!("{error}"));
    assert!(grammar.warnings().iter().all(|warning| !warning.file.ends_with(".ctag")));
}

#[test]
fn arabic_agrees_with_its_author() {
    let Some(grammar) = load("xmg-arabic") else { return };
    let mut score = Score::default();
    for start in ["sv", "pn", "sn"] {
        let mut options = plain_options();
        options.start = Some(start.to_owned());
        let Some(cases) = suite(&format!("arabic-{start}")) else { return };
        score.add(&Parser::new(grammar.clone(), &options).unwrap(), &cases);
    }
    score.require("verdict", 224, 230);
    score.require("count", 212, 230);
}

#[test]
fn the_other_xmg_grammars_load() {
    let (Some(english), Some(french)) = (load("xmg-english"), load("xmg-french")) else { return };
    assert_warns(&english, "a family that the grammar lacks");
    let parser = Parser::new(english, &plain_options()).unwrap();
    assert_verdicts(&parser, &["he sleeps", "*sleeps he", "*he he sleeps"]);
    assert_warns(&french, "no word anchors a tree");
    assert_verdicts(&Parser::new(french, &plain_options()).unwrap(), &["*Jean dort"]);
}

#[test]
fn xtag_is_split_into_clauses_at_its_own_trees_too() {
    let Some(parser) = xtag(&Options::default()) else { return };
    for (text, wanted) in [
        ("John slept and Bill ran", &["John slept", "Bill ran"][..]),
        ("John ate pears and plums", &["John ate pears", "John ate plums"]),
        ("I like tea and she coffee", &["I like tea", "she likes coffee"]),
        ("she likes tea and I coffee", &["she likes tea", "I like coffee"]),
        ("John and Mary met", &["John and Mary met"]),
    ] {
        let result = parse(&parser, text, 1);
        let clauses = parser.clauses(&result.derivations[0], &result.tokens, text);
        assert_eq!(Vec::from_iter(clauses.iter().map(|it| &it.text)), wanted);
    }
}
