//! Clients that take much time or memory, beside others.

use std::io::Write;
use std::net::TcpStream;
use std::os::unix::net::UnixStream;

use serde_json::{Value, json};
use tungstenite::Message;

use crate::support::*;

/// With these, one event takes hours.
const UNBOUNDED: &str = "--grammar english --grammar home --emit final --max-event-bytes 1000000000000 \
    --max-memory-bytes 1000000000000000 --max-readings 1000000000";

fn sentence(phrases: usize) -> String {
    format!("every man saw a dog{}", " in a park".repeat(phrases))
}

fn endless_work() -> [Value; 2] {
    [hypothesis(&sentence(24)), end()]
}

#[test]
fn one_long_step_gives_up_the_only_worker() {
    let daemon = Daemon::start(&format!("{UNBOUNDED} --workers 1"));
    let mut heavy = daemon.connect();
    heavy.write(lines(&endless_work()));
    daemon.wait_for("request_seconds_count", 1);
    daemon.wait_for("workers_busy", 1);
    let mut light = daemon.connect();
    light.ask(json!({"op": "open", "grammar": "home"}));
    for _ in 0..20 {
        light.write(lines(&[hypothesis("lights off")]));
        assert_eq!(gist(&light.ask(end())), "final complete lights off");
    }
    daemon.wait_for("workers_busy", 1);
}

#[test]
fn work_stops_when_its_client_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("socket");
    let daemon = Daemon::start(&format!("{UNBOUNDED} --listen unix:{}", path.display()));
    let mut tcp = TcpStream::connect(&daemon.address).unwrap();
    let mut unix = UnixStream::connect(path).unwrap();
    let socket = TcpStream::connect(&daemon.http).unwrap();
    let mut web = tungstenite::client(format!("ws://{}/ws", daemon.http), socket).unwrap().0;
    for request in endless_work() {
        writeln!(tcp, "{request}").unwrap();
        writeln!(unix, "{request}").unwrap();
        web.send(Message::text(request.to_string())).unwrap();
    }
    daemon.wait_for("request_seconds_count", 3);
    drop((tcp, unix, web));
    daemon.wait_for("abandoned_total", 3);
    daemon.wait_for("workers_busy", 0);
    daemon.wait_for("connections", 0);
}

#[test]
fn a_client_that_has_only_finished_sending_gets_all_its_answers() {
    let (options, input) = ("--grammar english --emit final --best 5", sentence(5) + "\n");
    let daemon = Daemon::start(options);
    let mut client = daemon.connect();
    client.write(input.repeat(3));
    assert_eq!(client.finish(), parse(options, input.repeat(3)));
    assert_eq!(daemon.metric("abandoned_total"), 0);
}

#[test]
fn one_client_cannot_take_all_the_variants() {
    let daemon = Daemon::start(&format!("{TOY} --max-variants 4"));
    let open = |it: usize| {
        let adjunction = ["standard", "extended", "mixed"][it / 4];
        let (features, coordination) = (it % 2 == 1, it % 4 > 1);
        json!({"op": "open", "stream": it.to_string(), "adjunction": adjunction, "features": features, "coordination": coordination})
    };
    let mut greedy = daemon.connect();
    let replies: Vec<_> = (0..5).map(|it| gist(&greedy.ask(open(it)))).collect();
    assert_eq!(replies, ["opened", "opened", "opened", "opened", "error too_many_variants"]);
    let mut others: Vec<_> = (0..5).map(|_| daemon.connect()).collect();
    let replies: Vec<_> =
        others.iter_mut().zip(5..).map(|(client, it)| gist(&client.ask(open(it)))).collect();
    assert_eq!(replies, ["opened", "opened", "opened", "opened", "error too_many_variants"]);
    assert_eq!(gist(&others[4].ask(open(0))), "opened");
}

#[test]
fn choices_that_need_no_compiling_take_no_variant() {
    let requests = |open| [open, hypothesis("Kim Kim saw"), end()];
    let options = format!("{TOY} --emit final --max-variants 0");
    let with = ask(&options, &requests(json!({"op": "open", "beam": 3})));
    let without = ask(&options, &requests(json!({"op": "open", "approximate": false})));
    assert!(with[1]["approximate"].is_object() && without[1]["approximate"].is_null());
    assert_eq!(gists(&without), ["opened", "final failed Kim Kim saw"]);
}

/// Less than the process takes, so that every connection sheds after every request.
const NO_MEMORY: &str = "--max-memory-bytes 3000000";

#[test]
fn shedding_changes_no_answer() {
    let words = |text: &str| text.split(' ').map(token).collect::<Vec<_>>();
    let steered = [
        words("Kim saw Lee with pears"),
        vec![
            json!({"op": "reject", "parent": 1, "child": 3}),
            token("with"),
            json!({"op": "expect"}),
        ],
        vec![token("pears"), json!({"op": "revoke", "count": 2}), end()],
    ];
    let spoken = [
        vec![json!({"op": "context", "area": "Kitchen"})],
        vec![json!({"op": "define", "entries": [{"class": "area", "text": "Den"}]})],
        words("turn off the lights and um turn on the den lights"),
        vec![end()],
    ];
    let speech = format!("{HOME} --robust on --cut on --emit delta");
    for (options, requests) in [(TOY, steered.concat()), (&speech, spoken.concat())] {
        let daemon = Daemon::start(&format!("{options} {NO_MEMORY}"));
        let mut client = daemon.connect();
        let events: Vec<_> = requests.iter().map(|request| client.ask(request.clone())).collect();
        assert_eq!(events, ask(options, &requests));
        assert_ne!(events.last().unwrap()["status"], "failed");
        assert!(daemon.metric("sheds_total") >= requests.len() / 2);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn past_the_bound_a_large_utterance_ends_with_a_limit_and_its_client_goes_on() {
    let daemon = Daemon::start(&format!("{TOY} {NO_MEMORY} --max-event-bytes 40000 --best 400"));
    let mut client = daemon.connect();
    let long = format!("Kim saw Lee{}", " with pears".repeat(150));
    for event in [client.ask(hypothesis(&long)), client.ask(end())] {
        assert_eq!((&event["limit"], &event["exact"]), (&json!("out_of_memory"), &json!(false)));
        assert_eq!((list(&event["tokens"]).len(), list(&event["derivations"]).len()), (303, 0));
    }
    client.ask(hypothesis("Kim sleeps"));
    assert_eq!(gist(&client.ask(end())), "final complete Kim sleeps");
    let refused = client.ask(json!({"op": "open", "stream": "more"}));
    assert_eq!(gist(&refused), "error out_of_memory");
}
