//! Limits cut work short and say so, and what a stream refuses changes nothing.

use conjoin::{Attachment, FinalStatus, Limit, Limits, Options, Parser, Status, StreamError};

use crate::{CLAUSES, hear, parse, parser, parser_with, readings};

fn limited(change: impl FnOnce(&mut Limits)) -> Parser {
    let mut options = Options::default();
    change(&mut options.limits);
    parser_with(CLAUSES, &options)
}

#[test]
fn a_spent_budget_is_never_called_dead_or_failed() {
    let text = format!("Kim saw Lee{}", " in Paris".repeat(8));
    assert!(parse(&parser(CLAUSES), &text).exact);
    for (parser, limit) in [
        (limited(|limits| limits.work = 20), Limit::Work),
        (limited(|limits| limits.chart_bytes = 40_000), Limit::Chart),
    ] {
        let mut stream = hear(&parser, &text);
        assert_ne!(stream.partial(1).status, Status::Dead);
        let result = stream.end(1);
        assert_ne!(result.status, FinalStatus::Failed);
        assert_eq!((result.exact, result.limit), (false, Some(limit)));
    }
}

#[test]
fn pruning_keeps_a_parse() {
    let parser = limited(|limits| limits.work = 100_000);
    let list = format!("Kim saw {}Sam or Lee", "Lee in Paris , ".repeat(100));
    let subject = format!("Kim{} slept", " in Paris".repeat(200));
    for text in [list, subject] {
        let result = parse(&parser, &text);
        assert_eq!((result.status, result.exact), (FinalStatus::Complete, false), "{text}");
    }
}

#[test]
fn a_pruned_result_depends_only_on_the_tokens() {
    let parser = limited(|limits| limits.work = 50_000);
    let text = format!("Kim saw Lee{}", " in Paris".repeat(60));
    let mut stream = parser.stream();
    for token in text.split(' ') {
        for slip in ["and", "quickly"] {
            stream.push(slip).unwrap();
            stream.revoke(1).unwrap();
        }
        stream.push(token).unwrap();
        stream.partial(1);
    }
    let [winding, straight] = [stream.end(3), hear(&parser, &text).end(3)];
    assert!(!straight.exact && !straight.derivations.is_empty());
    assert_eq!((winding.count, winding.derivations), (straight.count, straight.derivations));
}

#[test]
fn counts_outgrow_every_integer() {
    let parser = parser("ctag 1\ntree leaf (S A<>)\ntree pair (S S! S!)\nwords A -> leaf: a");
    // The 79th Catalan number.
    assert_eq!(
        parse(&parser, &"a ".repeat(80)).count,
        "289450081175264899454283846029490767264392230"
    );
}

#[test]
fn deep_derivations_need_no_deep_stack() {
    let parser = parser(
        "ctag 1\ntree last (S B<>)\ntree more (S A<> S!)\nwords A -> more: a\nwords B -> last: b",
    );
    let run = move || parse(&parser, &("a ".repeat(999) + "b")).derivations[0].nodes.len();
    assert_eq!(
        std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap(),
        1000
    );
}

#[test]
fn right_recursion_makes_a_linear_number_of_items() {
    let parser = parser("ctag 1\ntree last (S A<>)\ntree more (S A<> S!)\nwords A -> last more: a");
    let [short, long] = [100, 400].map(|tokens| {
        let mut stream = hear(&parser, &"a ".repeat(tokens));
        assert_eq!(stream.end(0).count, "1");
        stream.statistics().items
    });
    assert!(long < 5 * short, "{short}, then {long}");
}

#[test]
fn the_depth_of_a_gapped_chain_is_adjustable() {
    let text = "Kim thinks Lee ate pears and Sam plums";
    let chain = "ate'(thinks' Lee plums) ate(thinks Lee pears) thinks'(Sam) thinks(Kim)".to_owned();
    assert!(readings(&parser(CLAUSES), text).contains(&chain));
    assert!(!readings(&limited(|limits| limits.gap_depth = 1), text).contains(&chain));
}

#[test]
fn refused_requests_change_nothing() {
    let mut stream =
        hear(&limited(|limits| (limits.tokens, limits.token_bytes) = (2, 6)), "Kim slept");
    let before = stream.partial(5);
    assert_eq!(stream.push(""), Err(StreamError::EmptyToken));
    assert_eq!(stream.push("quickly"), Err(StreamError::TokenTooLong(6)));
    assert_eq!(stream.push("in"), Err(StreamError::TooManyTokens(2)));
    assert_eq!(stream.replace(&["Lee", "ate", "pears"]), Err(StreamError::TooManyTokens(2)));
    assert!(matches!(stream.revoke(3), Err(StreamError::RevokeTooFar { asked: 3, held: 2, .. })));
    assert!(matches!(
        stream.reject(Attachment::new(0, 2)),
        Err(StreamError::NoSuchToken { token: 2, .. })
    ));
    assert_eq!(stream.partial(5), before);
}

#[test]
fn a_constraint_ends_with_its_token() {
    let mut stream = hear(&parser(CLAUSES), "Kim saw Lee in Paris");
    let fresh = stream.partial(5);
    stream.reject(Attachment::new(1, 3)).unwrap();
    stream.revoke(1).unwrap();
    stream.push("Paris").unwrap();
    assert_eq!((fresh.derivations.len(), stream.partial(5).derivations.len()), (2, 1));
    stream.replace(&["Kim", "saw", "Lee"]).unwrap();
    stream.replace(&["Kim", "saw", "Lee", "in", "Paris"]).unwrap();
    assert_eq!(stream.partial(5), fresh);
}
