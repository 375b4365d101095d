//! One budget for all that an event holds.

use serde_json::json;

use crate::support::*;

const SENTENCE: &str = "every man saw a dog in a park with a telescope on a hill near a lake";

#[test]
fn past_its_bytes_an_event_holds_the_first_derivations_and_says_so() {
    let whole = &parse("--emit final --best 30", SENTENCE)[0];
    assert!(whole["truncated"].is_null() && list(&whole["derivations"]).len() == 30);
    let cut = &parse("--emit final --best 30 --max-event-bytes 30000", SENTENCE)[0];
    let graphs = list(&cut["derivations"]);
    assert!(cut["truncated"] == true && (2..30).contains(&graphs.len()), "{}", graphs.len());
    assert!(cut.to_string().len() < 40_000);
    assert_eq!((&cut["count"], &cut["exact"]), (&whole["count"], &json!(null)));
    assert_eq!(graphs[0], whole["derivations"][0]);
    for (graph, full) in graphs.iter().zip(list(&whole["derivations"])) {
        assert_eq!((&graph["edges"], &graph["meaning"]), (&full["edges"], &full["meaning"]));
        assert!(graph["readings"] == full["readings"] || graph["readings_truncated"] == true);
    }
    assert!(graphs.iter().any(|graph| graph["readings_truncated"] == true));
}

#[test]
fn a_client_chooses_how_many_readings_it_gets() {
    let last = |open| ask("--emit final --best 3", &[open, hypothesis(SENTENCE), end()]).remove(1);
    let all = last(json!({"op": "open"}));
    for most in [1, 4] {
        let few = last(json!({"op": "open", "readings": most}));
        for (graph, full) in list(&few["derivations"]).iter().zip(list(&all["derivations"])) {
            assert_eq!(
                (&graph["meaning"], &graph["readings_truncated"]),
                (&full["meaning"], &json!(true))
            );
            let expected = if most == 1 { &[] } else { &list(&full["readings"])[..most] };
            assert_eq!(list(&graph["readings"]), expected);
        }
        assert_eq!(few, parse(&format!("--emit final --best 3 --readings {most}"), SENTENCE)[0]);
    }
}

#[test]
fn trees_that_double_with_no_words_are_refused_or_end_with_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = |levels: usize, sites: usize| {
        let doubling = |it| format!("tree u{it} (C{it} C{next}! C{next}!)\n", next = it + 1);
        let trees: String = (0..levels).map(doubling).collect();
        let rest = format!("tree top (S V<>{})\nwords V -> top: go", " C0!".repeat(sites));
        let leaves = format!("tree y (C{levels} ())\ntree z (C{levels} (D ()))");
        let path = folder.path().join("doubling.ctag");
        std::fs::write(&path, format!("ctag 1\n{trees}{leaves}\n{rest}")).unwrap();
        format!("--grammar {}", path.display())
    };
    let small = parse(&grammar(3, 1), "go");
    assert_eq!((gist(&small[1]), &small[1]["count"]), ("final complete go".into(), &json!("256")));

    let large = parse(&format!("{} --best 1000", grammar(13, 20)), "go\ngo go");
    assert_eq!(gists(finals(&large)), ["final limit go", "final failed go go"]);
    assert!(large[..2].iter().all(|event| event["limit"] == "too_much_work"));

    let refused = run(&format!("parse {}", grammar(60, 1)), "go");
    let message = String::from_utf8_lossy(&refused.stderr);
    assert!(refused.status.code() == Some(1) && message.contains("`u45` can derive"), "{message}");
}

#[test]
fn the_first_derivation_is_given_however_small_the_budget() {
    for options in ["--best 5", "--best 5 --merge"] {
        let event = &parse(&format!("--emit final {options} --max-event-bytes 1"), SENTENCE)[0];
        assert!(list(&event["derivations"]).len() == 1 && event["truncated"] == true);
    }
    assert!(parse("--emit final --max-event-bytes 1", SENTENCE)[0]["truncated"].is_null());
    let only = &parse(&format!("{TOY} --emit final --best 5 --max-event-bytes 1"), "Kim sleeps")[0];
    assert!(only["truncated"].is_null());
}
