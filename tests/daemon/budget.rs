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
fn the_first_derivation_is_given_however_small_the_budget() {
    for options in ["--best 5", "--best 5 --merge"] {
        let event = &parse(&format!("--emit final {options} --max-event-bytes 1"), SENTENCE)[0];
        assert!(list(&event["derivations"]).len() == 1 && event["truncated"] == true);
    }
    assert!(parse("--emit final --max-event-bytes 1", SENTENCE)[0]["truncated"].is_null());
    let only = &parse(&format!("{TOY} --emit final --best 5 --max-event-bytes 1"), "Kim sleeps")[0];
    assert!(only["truncated"].is_null());
}
