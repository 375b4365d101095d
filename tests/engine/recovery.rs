//! Approximate analyses, as a program sees them.

use conjoin::{Dependencies, FinalStatus, Options};

use crate::{CLAUSES, heads, hear, parse, parser, parser_with};

fn relaxed(text: &str) -> (String, Vec<String>) {
    let result = parse(&parser(CLAUSES), text);
    assert_eq!((result.status, &*result.count), (FinalStatus::Failed, "0"), "{text}");
    let found = result.approximate.unwrap();
    let pieces: Vec<_> = found.pieces.iter().map(heads).collect();
    (pieces.join(" | "), found.relaxations.iter().map(|it| it.describe(&result.tokens)).collect())
}

#[test]
fn each_relaxation_is_named() {
    for (text, pieces, said) in [
        ("pears sleeps", "sleeps(pears)", r#""sleeps" does not agree with "pears""#),
        ("Kim and Lee sleeps", "sleeps(and)", r#""sleeps" does not agree with "Kim""#),
        ("Kim ate", "ate(Kim)", r#""ate" lacks its NP"#),
        ("ate pears", "ate(pears)", r#""ate" lacks its NP"#),
        (
            "pears in Paris",
            "in(Paris) pears(in)",
            r#""pears in Paris" is a phrase (NP) that stands alone"#,
        ),
        ("Kim ate zzz pears", "ate(Kim pears)", r#""zzz" is attached loosely to "ate""#),
        (
            "Kim won Lee slept",
            "won(Kim) | slept(Lee)",
            r#""Lee slept" is attached loosely to "won""#,
        ),
        ("zzz", "", r#""zzz" is a phrase that stands alone"#),
    ] {
        assert_eq!(relaxed(text), (pieces.to_owned(), vec![said.to_owned()]), "{text}");
    }
}

#[test]
fn conjoin_works_inside_a_piece() {
    let (pieces, _) = relaxed("zzz Kim ate pears and Lee plums");
    assert_eq!(pieces, "ate'(Lee plums) ate(Kim pears)");
}

#[test]
fn the_dependencies_are_a_tree() {
    let parser = parser(CLAUSES);
    let result = parse(&parser, ", Kim won ! zzz Lee ate , and in");
    let graph = result.approximate.unwrap().graph;
    let words = Dependencies::new(parser.grammar(), &result.tokens, Some(&graph)).words;
    let heads: Vec<usize> = words.iter().map(|word| word.head.as_ref().unwrap().0.token).collect();
    assert_eq!(heads.iter().filter(|&&head| head == 0).count(), 1);
    for start in 1..=heads.len() {
        let mut path =
            std::iter::successors(Some(start), |&at| heads.get(at.wrapping_sub(1)).copied());
        assert!(path.nth(heads.len() + 1).is_none(), "a cycle in {heads:?}");
    }
}

#[test]
fn none_is_given_for_a_sentence_for_actions_or_when_switched_off() {
    assert_eq!(parse(&parser(CLAUSES), "Kim ate pears").approximate, None);
    let mut options = Options::default();
    options.approximate = false;
    assert_eq!(parse(&parser_with(CLAUSES, &options), "pears sleeps").approximate, None);
    let commands = "ctag 1\ntarget json\ntree call (S V<>) => word\nwords V -> call: stop";
    assert_eq!(parse(&parser(commands), "stop stop").approximate, None);
    assert!(parse(&parser(&commands.replace("json", "logic")), "stop stop").approximate.is_some());
}

#[test]
fn a_late_word_costs_no_more_than_an_early_one() {
    let mut stream = hear(&parser(CLAUSES), "zzz");
    let mut costs = Vec::new();
    for _ in 0..40 {
        let before = stream.statistics().work;
        for word in ["Kim", "ate", "pears"] {
            stream.push(word).unwrap();
            assert!(stream.partial(1).approximate.is_some());
        }
        costs.push(stream.statistics().work - before);
    }
    assert!(costs[39] <= costs[4], "{costs:?}");
}

#[test]
fn one_budget_bounds_all_that_is_done_for_a_token() {
    let text = format!("Kim saw Lee{} and Sam plums zzz", " in Paris , pears".repeat(24));
    let most_work = |work| {
        let mut options = Options::default();
        options.limits.work = work;
        let parser = parser_with(&format!("{CLAUSES}bare-lists NP"), &options);
        let mut stream = parser.stream();
        let tokens = parser.tokenize(&text);
        // A chart that is filled late catches up on the budgets of the earlier tokens.
        let average = |(token, count): (&String, u64)| {
            stream.push(token).unwrap();
            stream.partial(1);
            stream.statistics().work / count
        };
        tokens.iter().zip(1..).map(average).max().unwrap()
    };
    let (free, bounded) = (most_work(2_500_000), most_work(1000));
    assert!(free > 2000 && bounded <= 1000, "{free}, {bounded}");
}
