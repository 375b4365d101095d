//! Each limit has its own code, and costs no more than it must.

use serde_json::json;

use crate::support::*;

#[test]
fn a_request_past_a_limit_is_refused_and_changes_nothing() {
    let person = json!({"class": "person", "text": "Robin"});
    for (option, request, code) in [
        ("--max-line-bytes 60", hypothesis(&"Kim ".repeat(5000)), "line_too_long"),
        ("--max-json-depth 2", json!({"op": "ping", "id": [[1]]}), "json_too_deep"),
        ("--max-token-bytes 6", token("sevenly"), "token_too_long"),
        ("--max-tokens 2", hypothesis("Kim ate pears"), "too_many_tokens"),
        ("--max-best 5", json!({"op": "open", "stream": "s", "best": 6}), "best_too_large"),
        ("--max-streams 0", json!({"op": "open", "stream": "s"}), "too_many_streams"),
        (
            "--max-variants 0",
            json!({"op": "open", "stream": "s", "start": "NP"}),
            "too_many_variants",
        ),
        (
            "--max-definitions 1",
            json!({"op": "define", "entries": [person, person]}),
            "too_many_definitions",
        ),
        (
            "--max-alternatives 0",
            json!({"op": "hypothesis", "text": "", "alternatives": [""]}),
            "too_many_alternatives",
        ),
    ] {
        let events =
            ask(&format!("{TOY} --emit final {option}"), &[token("Kim"), request, token("sleeps")]);
        assert_eq!(gists(&events), [&format!("error {code}"), "final complete Kim sleeps"]);
    }
}

#[test]
fn text_past_a_limit_does_not_pass_for_a_sentence() {
    let events =
        parse(&format!("{TOY} --emit final --max-tokens 2"), "Kim runs with pears\nKim runs");
    assert_eq!(
        gists(&events),
        ["error too_many_tokens", "final limit Kim runs", "final complete Kim runs"]
    );
}

#[test]
fn a_budget_that_is_spent_is_named() {
    let sentence = format!("Kim saw Lee{}\n", " with pears".repeat(12));
    for (option, code) in
        [("--max-work 20", "too_much_work"), ("--max-chart-bytes 2000", "chart_too_large")]
    {
        let last = &parse(&format!("{TOY} --emit final {option}"), &sentence)[0];
        assert_eq!((&last["limit"], &last["exact"]), (&json!(code), &json!(false)), "{last}");
    }
}

#[test]
fn connections_are_limited_and_their_seats_come_free() {
    let mut daemon = Daemon::start(&format!("{TOY} --max-connections 1 --log-level debug"));
    let mut first = daemon.connect();
    first.ask(token("Kim"));
    assert_eq!(gists(&daemon.connect().rest()), ["error too_many_connections"]);
    assert_eq!(gists(&first.finish()), ["final failed Kim"]);
    daemon.process.signal(rustix::process::Signal::HUP);
    daemon.logged("reloaded");
    assert_eq!(gist(&daemon.connect().ask(token("Lee"))), "viable Lee");
}

#[test]
fn an_idle_client_gets_its_final_and_is_told_why() {
    let daemon = Daemon::start(&format!("{TOY} --emit final --max-idle-seconds 2"));
    let events = daemon.connect().write("Kim sleeps ").rest();
    assert_eq!(gists(&events), ["final complete Kim sleeps", "error idle_timeout"]);
}

#[test]
fn random_bytes_are_answered_in_every_format() {
    let pieces: [&[u8]; 20] = [
        b"{",
        b"}",
        b"\"",
        b"\n",
        b"\r",
        b" ",
        b"\t",
        b"\xff",
        b"\x1b[2K",
        b"[",
        b")",
        b"1 ",
        b".",
        b"Kim ",
        b"um ",
        b"I mean ",
        b"{\"text\":\"Kim no\"}",
        b"{\"op\":\"revoke\"}",
        b"### Transcription START",
        b"\xc3",
    ];
    let formats = "text json tokens conllu vosk whisper-cpp whisper-streaming sherpa deepgram aws";
    let mut random = fastrand::Rng::with_seed(5);
    for format in formats.split(' ') {
        let input: Vec<u8> =
            (0..1500).flat_map(|_| random.choice(pieces).unwrap().to_vec()).collect();
        let events = parse(
            &format!("{TOY} --input {format} --robust on --max-tokens 8 --max-line-bytes 64"),
            input,
        );
        assert!(
            !events.is_empty() && events.iter().all(|it| !it.to_string().contains("internal")),
            "{format}"
        );
    }
}
