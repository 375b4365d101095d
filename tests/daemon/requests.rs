//! What each request does, and what a bad one does not.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn revoking_gives_what_a_fresh_parse_gives() {
    let events = ask(
        TOY,
        &[
            token("Kim"),
            token("ate"),
            token("with"),
            token("pears"),
            json!({"op": "revoke", "count": 2}),
            json!({"op": "revoke"}),
            json!({"op": "revoke"}),
        ],
    );
    assert_eq!(gist(&events[3]), "dead Kim ate with pears");
    assert_eq!((&events[4], &events[5]), (&events[1], &events[0]));
    assert_eq!(gists(&events[6..]), ["viable"]);
}

#[test]
fn a_hypothesis_gets_one_partial_and_is_never_cut() {
    let requests =
        [hypothesis("Kim ate"), hypothesis("Kim sleeps. Lee"), hypothesis("Kim sleeps.")];
    let expected = [
        "viable Kim ate",
        "dead Kim sleeps . Lee",
        "complete Kim sleeps .",
        "final complete Kim sleeps .",
    ];
    assert_eq!(gists(&ask(TOY, &requests)), expected);
    assert_eq!(gists(&ask(TOY, &[token("Kim sleeps")]))[0], "dead Kim sleeps");
}

#[test]
fn replies_echo_the_id() {
    let ops = ["hello", "ping", "expect", "commit", "end", "revoke"];
    let events = ask(TOY, &ops.map(|op| json!({"op": op, "id": {"of": op}})));
    assert_eq!(events.iter().map(|it| it["id"]["of"].as_str().unwrap()).collect::<Vec<_>>(), ops);
}

#[test]
fn expect_offers_exactly_the_words_that_are_then_accepted() {
    let all = "sleeps runs sleep ate saw Kim Lee pears plums cat dog every a with really . and";
    for prefix in ["", "Kim", "pears", "Kim ate", "Kim ate every", "Kim ate pears and"] {
        let mut requests = vec![hypothesis(prefix), json!({"op": "expect"})];
        requests.extend(all.split(' ').flat_map(|word| [token(word), json!({"op": "revoke"})]));
        let events = ask(TOY, &requests);
        let tried = all.split(' ').zip(events[2..].iter().step_by(2));
        let mut alive: Vec<_> =
            tried.filter(|it| it.1["status"] != "dead").map(|it| it.0).collect();
        alive.sort_unstable();
        assert_eq!(words(&events[1]["words"]), alive.join(" "), "after {prefix:?}");
        assert_eq!(events[1]["end"], events[0]["status"] == "complete");
    }
}

#[test]
fn expect_names_classes_and_says_when_it_is_cut() {
    let events =
        ask(TOY, &[json!({"op": "expect", "limit": 2}), json!({"op": "expect", "prefix": "P"})]);
    assert_eq!((list(&events[0]["words"]).len(), &events[0]["truncated"]), (2, &json!(true)));
    assert_eq!(events[0]["classes"], json!(["number"]));
    assert_eq!(words(&events[1]["words"]), "pears plums");
}

#[test]
fn a_failure_says_where_and_why() {
    let events = parse(&format!("{TOY} --emit final"), "Kim eats pears\nKim sleep now\nKim ate\n");
    assert_eq!(events[0]["failure"], json!({"reason": "unknown_word", "token": 1, "word": "eats"}));
    let failure = &events[1]["failure"];
    assert_eq!(
        (&failure["reason"], &failure["word"]),
        (&json!("unexpected_word"), &json!("sleep"))
    );
    assert!(list(&failure["expected"]["words"]).contains(&json!("sleeps")));
    assert_eq!(events[2]["failure"]["reason"], "unexpected_end");
}

#[test]
fn the_utterance_goes_on_after_a_bad_line() {
    let bad: [(&[u8], &str); 12] = [
        (b"{\"op\":", "bad_json"),
        (b"{\"op\":\"token\",\"text\":\"\xff\"}", "bad_utf8"),
        (b"{\"op\":\"dance\"}", "unknown_op"),
        (b"[1]", "bad_request"),
        (b"{\"op\":\"token\",\"text\":7}", "bad_request"),
        (b"{\"op\":\"token\",\"text\":\"\"}", "empty_token"),
        (b"{\"op\":\"revoke\",\"count\":2}", "revoke_too_far"),
        (b"{\"op\":\"revoke\",\"count\":-1}", "bad_request"),
        (b"{\"op\":\"end\",\"stream\":\"x\"}", "unknown_stream"),
        (b"{\"op\":\"open\",\"best\":2}", "utterance_open"),
        (b"{\"op\":\"reject\",\"parent\":0,\"child\":5}", "unknown_node"),
        (b"{\"op\":\"tree\",\"name\":\"oak\"}", "unknown_tree"),
    ];
    let (before, after) = (lines(&[token("Kim")]), lines(&[token("sleeps")]));
    let bad_lines = bad.map(|it| it.0).join(&b'\n');
    let events = parse(TOY, [before.as_bytes(), &bad_lines, b"\n", after.as_bytes()].concat());
    for (index, (event, (_, code))) in events[1..].iter().zip(bad).enumerate() {
        assert_eq!((&event["code"], &event["line"]), (&json!(code), &json!(index + 2)));
    }
    assert_eq!(events[1 + bad.len()..], parse(TOY, before + &after)[1..]);
}

#[test]
fn committed_tokens_stay() {
    let events = ask(
        TOY,
        &[
            hypothesis("Kim ate pears"),
            json!({"op": "commit", "position": 2}),
            json!({"op": "revoke", "count": 2}),
            hypothesis("Kim saw pears"),
            hypothesis("Kim ate plums"),
            end(),
            token("Lee"),
            json!({"op": "revoke"}),
        ],
    );
    assert_eq!(
        gists(&events[1..]),
        [
            "committed",
            "error committed",
            "error committed",
            "complete Kim ate plums",
            "final complete Kim ate plums",
            "viable Lee",
            "viable",
        ]
    );
}

#[test]
fn streams_have_their_own_utterances_and_options() {
    let on = |stream: &str, mut request: Value| {
        request["stream"] = stream.into();
        request
    };
    let events = ask(
        TOY,
        &[
            on("a", json!({"op": "open", "features": false, "emit": "final"})),
            on("b", json!({"op": "open", "start": "NP"})),
            on("c", json!({"op": "open", "grammar": TOY_PATH})),
            on("c", json!({"op": "open", "start": "Nothing"})),
            on("a", hypothesis("Kim sleep")),
            on("b", token("Lee")),
            hypothesis("Kim sleep"),
            on("a", json!({"op": "close"})),
        ],
    );
    let named =
        events.iter().map(|it| format!("{} {}", it["stream"].as_str().unwrap_or("-"), gist(it)));
    assert_eq!(
        named.collect::<Vec<_>>(),
        [
            "a opened",
            "b opened",
            "c error unknown_grammar",
            "c error bad_options",
            "b complete Lee",
            "- dead Kim sleep",
            "a final complete Kim sleep",
            "a closed",
            "- final failed Kim sleep",
            "b final complete Lee",
        ]
    );
}

#[test]
fn a_client_steers_an_attachment() {
    let sentence = hypothesis("Kim saw Lee with pears");
    let final_after = |options: &str, requests: &[Value]| {
        let events =
            ask(&format!("{TOY} {options}"), &[std::slice::from_ref(&sentence), requests].concat());
        let last = events.last().unwrap();
        format!("{} {}", last["count"], last["derivations"][0]["meaning"]).replace('"', "")
    };
    let (high, low) = ("with(saw(Kim, Lee), pears)", "saw(Kim, with(Lee, pears))");
    let reject = json!({"op": "reject", "parent": 1, "child": 3});
    assert_eq!(final_after("", &[]), format!("2 {high}"));
    assert_eq!(final_after("", std::slice::from_ref(&reject)), format!("1 {low}"));
    assert_eq!(
        final_after("", &[json!({"op": "require", "parent": 2, "child": 3})]),
        format!("1 {low}")
    );

    let graph = &ask(TOY, std::slice::from_ref(&sentence))[0]["derivations"][0];
    let edge = list(&graph["edges"]).iter().find(|edge| edge["op"] == "adjoin").unwrap();
    let by_id = json!({"op": "reject", "parent": edge["parent"], "child": edge["child"]});
    assert_eq!(final_after("", &[by_id]), format!("1 {low}"));

    let revoked = [reject.clone(), hypothesis("Kim saw Lee"), sentence.clone()];
    assert_eq!(final_after("", &revoked), format!("2 {high}"));
    // The likeliest hypothesis is tried and dropped, which must not cost the constraint.
    let tried = json!({"op": "hypothesis", "text": "Kim Kim", "alternatives": [sentence["text"]]});
    assert_eq!(final_after("", &[reject, tried]), format!("1 {low}"));
}

#[test]
fn a_tree_is_given_with_its_features() {
    let tree = &ask(TOY, &[json!({"op": "tree", "name": "intransitive", "word": "sleep"})])[0];
    let labels: Vec<_> = list(&tree["nodes"]).iter().map(|node| node["label"].clone()).collect();
    assert_eq!(words(&labels.into()), "S NP VP V");
    assert!(tree["nodes"][1]["top"]["num"].as_str().unwrap().contains("pl"));
}

#[test]
fn a_final_is_the_same_however_its_words_came_and_a_dead_prefix_stays_dead() {
    for sentence in [
        "Guests : Kim Smith , Lee Jones , Pat Brown",
        "I did n't fought is it good or not",
        "Kim sleeps ) the dog and the cat",
    ] {
        let alone = parse("--emit final", sentence).remove(0);
        assert_eq!(alone["status"], "failed", "{sentence}");
        let each_word = parse("", sentence);
        let at_once = ask("", &[hypothesis(sentence), end()]);
        for events in [each_word, at_once] {
            let [.., partial, last] = &events[..] else { panic!("{events:?}") };
            assert_eq!(partial["status"], "dead", "{sentence}");
            assert_eq!(partial["failure"], alone["failure"], "{sentence}");
            assert_eq!(last, &alone, "{sentence}");
        }
    }
}
