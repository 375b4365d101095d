//! Training, trained weights and surprisal.

use std::sync::Arc;

use conjoin::{Attachment, Example, Grammar, Options, Parser, Trainer, Weights};

use crate::{CLAUSES, hear, parse, parser, parser_with, readings};

fn example(text: &str) -> Example {
    Example::new(text.split(' '))
}

/// The parser after one pass, and the log weight of the examples before it.
fn pass(parser: &Parser, examples: &[Example]) -> (Parser, f64) {
    let mut trainer = Trainer::new(parser);
    let total = examples.iter().map(|example| trainer.add(example).unwrap().unwrap()).sum();
    (trainer.parser().unwrap(), total)
}

fn weighted(text: &str, weights: &str) -> Parser {
    let mut options = Options::default();
    options.weights = Some(Arc::new(Weights::from_json(weights).unwrap()));
    parser_with(text, &options)
}

#[test]
fn chosen_derivations_change_the_first_reading() {
    for (host, first) in [(1, "in(Paris) saw(Sam in Kim)"), (2, "Kim(in) in(Paris) saw(Sam Kim)")] {
        let mut chosen = example("Kim saw Lee in Paris");
        chosen.attachments.push(Attachment::new(host, 3));
        let (trained, _) = pass(&parser(CLAUSES), &vec![chosen; 5]);
        assert_eq!(readings(&trained, "Sam saw Kim in Paris")[0], first);
    }
}

#[test]
fn plain_sentences_grow_likelier_and_settle_an_ambiguity() {
    let texts = [
        "Kim slept in Paris",
        "Lee won in Paris",
        "Kim saw Lee in Paris",
        "Kim and Lee slept",
        "Kim ate pears and Lee plums",
    ];
    let (mut parser, mut totals) = (parser(CLAUSES), Vec::new());
    for _ in 0..4 {
        let total;
        (parser, total) = pass(&parser, &texts.map(example));
        totals.push(total);
    }
    assert!(totals[1] < totals[2] && totals[2] < totals[3] && totals[3] < 0.0, "{totals:?}");
    assert_eq!(readings(&parser, "Sam saw Kim in Paris")[0], "in(Paris) saw(Sam in Kim)");
    assert_eq!(
        parse(&parser, "Sam saw Kim in Paris in Paris").count,
        parse(&crate::parser(CLAUSES), "Sam saw Kim in Paris in Paris").count
    );
}

#[test]
fn the_weight_of_a_sentence_is_the_sum_over_its_derivations() {
    let text = "Kim thinks Lee saw Sam in Paris in Paris and Sam plums";
    let (trained, _) = pass(&parser(CLAUSES), &[example(text)]);
    let listed: f64 = hear(&trained, text)
        .end(10_000)
        .derivations
        .iter()
        .map(|derivation| derivation.score.exp())
        .sum();
    assert!((pass(&trained, &[example(text)]).1 - listed.ln()).abs() < 1e-3);
}

#[test]
fn trained_weights_are_a_distribution_over_sentences() {
    let grammar =
        "ctag 1\ntree verb (S N! V<>)\ntree noun (N A<>{NA})\ntree adjective (N B<>{NA} N*)
words V -> verb: v w\nwords A -> noun: a\nwords B -> adjective: b";
    let (trained, _) = pass(&parser(grammar), &["a v", "b a v", "a w", "a v"].map(example));
    let sentences = (0..25).flat_map(|adjectives| {
        ["v", "w"].map(|verb| format!("{}a {verb}", "b ".repeat(adjectives)))
    });
    let total: f64 = sentences.map(|text| parse(&trained, &text).derivations[0].score.exp()).sum();
    assert!((total - 1.0).abs() < 0.02, "{total}");
}

#[test]
fn surprisal_is_exact_for_substitution_alone() {
    let grammar =
        "ctag 1\ntree one (S A<>)\ntree more (S S! B<>)\nwords A -> one: a c\nwords B -> more: b";
    let weights = r#"{"format": "conjoin-weights", "version": 1, "trees": {
        "one": {"choice": 0.75, "words": {"a": 0.5, "c": 0.5}}, "more": {"choice": 0.25}}}"#;
    let mut stream = weighted(grammar, weights).stream();
    for (token, bits) in [("a", 1.0), ("b", 2.0), ("b", 2.0)] {
        stream.push(token).unwrap();
        assert!(
            (stream.surprisal().unwrap() - bits).abs() < 1e-3,
            "{token}: {:?}",
            stream.surprisal()
        );
    }
    stream.push("a").unwrap();
    assert_eq!((stream.surprisal(), hear(&parser(grammar), "a").surprisal()), (None, None));
}

#[test]
fn weights_are_saved_and_read_whole() {
    let mut trainer = Trainer::new(&parser(CLAUSES));
    trainer.add(&example("Kim ate pears in Paris and Lee plums")).unwrap();
    assert_eq!(trainer.add(&example("Kim Kim")), Ok(None));
    assert_eq!(Weights::from_json(&trainer.weights().to_string()), Ok(trainer.weights()));
}

#[test]
fn bad_weights_are_refused_with_their_place() {
    let file = |rest: &str| format!(r#"{{"format": "conjoin-weights", "version": {rest}}}"#);
    let cases = [
        (file("2"), "`version` must be 1"),
        (
            file(r#"1, "trees": {"noun": {"choice": 1.5}}"#),
            "`trees.noun.choice`: it must be a number above 0",
        ),
        (
            file(r#"1, "trees": {"noun": {"children": {"up": {}}}}"#),
            "`trees.noun.children.?`: unknown variant `up`, expected one of `left`, `right`, `adjoin`",
        ),
        (file("1,\n oops"), "line 2 column 2"),
        ("[]".to_owned(), "`format` must be"),
    ];
    for (text, wanted) in cases {
        let error = Weights::from_json(&text).unwrap_err().to_string();
        assert!(error.contains(wanted), "{error}");
    }
    let mut options = Options::default();
    options.weights =
        Some(Arc::new(Weights::from_json(&file(r#"1, "trees": {"gone": {}}"#)).unwrap()));
    let refused = Parser::new(Grammar::from_native(CLAUSES).unwrap(), &options).err().unwrap();
    assert!(refused.to_string().contains("`gone`"));
}
