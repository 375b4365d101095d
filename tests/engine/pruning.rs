//! Long utterances, which the built-in model prunes.

use std::sync::LazyLock;

use conjoin::{Failure, FinalStatus, Grammar, Limit, Options, Parser, Status};

use crate::hear;

fn english(change: impl FnOnce(&mut Options)) -> Parser {
    let mut options = Options::default();
    change(&mut options);
    Parser::new(Grammar::load("english").unwrap(), &options).unwrap()
}

static ENGLISH: LazyLock<Parser> = LazyLock::new(|| english(|_| ()));

/// `start` and then some of the phrases, in turn.
fn repeated(start: &str, phrases: &[&str], count: usize) -> String {
    phrases.iter().cycle().take(count).fold(start.to_owned(), |text, it| format!("{text} {it}"))
}

fn places(count: usize) -> String {
    repeated("John saw the man", &["in the park", "with the telescope", "on the hill"], count)
}

#[test]
fn a_short_sentence_keeps_its_exact_count_and_a_long_one_says_that_it_is_pruned() {
    let plain = english(|options| options.model = false);
    let ends = |text: &str| [&*ENGLISH, &plain].map(|parser| hear(parser, text).end(1));
    let [ranked, exact] = ends(&format!("{} on Monday", places(4)));
    assert_eq!(ranked.tokens.len(), 18);
    assert_eq!((ranked.count, ranked.exact), (exact.count, true));

    let [pruned, exact] = ends(&places(5));
    assert_eq!((pruned.status, pruned.limit), (FinalStatus::Complete, Some(Limit::Work)));
    assert!(exact.exact && !pruned.exact);
    assert!(pruned.count.parse::<u64>().unwrap() <= exact.count.parse().unwrap());
}

#[test]
fn a_wider_beam_or_no_approximate_graph_keeps_a_long_sentence_exact() {
    for parser in [english(|it| it.beam = 32), english(|it| it.approximate = false)] {
        assert!(hear(&parser, &places(6)).end(1).exact);
    }
}

#[test]
fn pruning_keeps_a_derivation_of_a_long_plain_sentence() {
    let goods = ["pears,", "plums,", "bread,", "cheese,", "eggs,", "butter,", "rice,"];
    for text in [
        places(14),
        repeated("John bought apples,", &goods, 40) + " and milk.",
        repeated("Kim", &["and Lee", "and Sue", "and Tom"], 20) + " left",
        repeated("Kim ate pears", &["and Lee plums", "and Sue apples"], 8),
        "the students in the first class cooked and the teachers from the other school ate the \
         beans that we bought in the market"
            .to_owned(),
        "which book did the teacher who came from London say that the students in the first class \
         should read before the exam?"
            .to_owned(),
    ] {
        let end = hear(&ENGLISH, &text).end(1);
        assert_eq!((end.status, end.exact), (FinalStatus::Complete, false), "{text}");
    }
}

#[test]
fn the_work_for_a_token_does_not_grow_with_a_pruned_sentence() {
    let work = |parser: &Parser, count| {
        let mut stream = hear(parser, &places(count));
        let tokens = stream.end(1).tokens.len();
        stream.statistics().work / tokens as u64
    };
    let plain = english(|options| options.model = false);
    assert!(work(&ENGLISH, 19) < 3 * work(&ENGLISH, 6));
    assert!(work(&ENGLISH, 19) < work(&plain, 19));
}

#[test]
fn a_pruned_result_does_not_depend_on_what_was_asked_before() {
    for text in [
        places(7) + " and left",
        "the woman who my brother met in Paris last year wants to buy a small house near the sea, \
         but she does not have enough money for it"
            .to_owned(),
        "we met them at the station on Monday morning with all of the bags and the boxes, then \
         them go of the away quickly"
            .to_owned(),
    ] {
        let mut stream = ENGLISH.stream();
        for token in ENGLISH.tokenize(&text) {
            stream.push("and").unwrap();
            stream.partial(1);
            stream.revoke(1).unwrap();
            stream.push(&token).unwrap();
            let mut fresh = ENGLISH.stream();
            fresh.replace(stream.tokens()).unwrap();
            assert_eq!(stream.partial(1), fresh.partial(1), "{:?}", stream.tokens());
        }
        assert_eq!(stream.end(1), hear(&ENGLISH, &text).end(1), "{text}");
    }
}

#[test]
fn an_early_fault_in_a_long_utterance_is_explained_only_on_request() {
    let text = places(7).replace("saw the", "saw the of");
    assert_eq!(hear(&ENGLISH, &text).partial(1).status, Status::Dead);
    let end = hear(&ENGLISH, &text).end(1);
    assert_eq!((end.status, end.exact), (FinalStatus::Failed, true));
    assert!(matches!(end.failure, Some(Failure::UnexpectedWord { token: 4, .. })));

    let quiet = hear(&english(|options| options.explain = false), &text).end(1);
    assert_eq!((quiet.status, quiet.failure), (FinalStatus::Limit, None));
    assert_eq!(quiet.approximate, end.approximate);
}

#[test]
fn a_run_of_gapped_clauses_is_not_displaced_by_the_model() {
    let text = repeated("Kim ate pears", &["and Lee plums", "and Sue apples"], 8);
    let end = hear(&ENGLISH, &text).end(1);
    let copies = end.derivations[0].nodes.iter().filter(|node| node.copy_of.is_some());
    assert_eq!((copies.count(), end.approximate), (8, None));
}

#[test]
fn asking_for_the_exact_status_does_not_change_a_pruned_final() {
    let text = places(7) + " the of of the";
    let mut stream = hear(&ENGLISH, &text);
    assert_eq!(stream.status(), Status::Dead);
    assert_eq!(stream.end(1), hear(&ENGLISH, &text).end(1));
}
