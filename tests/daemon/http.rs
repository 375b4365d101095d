//! Health, metrics and WebSocket.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};
use tungstenite::client::IntoClientRequest;
use tungstenite::{Message, WebSocket};

use crate::support::*;

fn get(daemon: &Daemon, path: &str, headers: &str) -> String {
    let mut socket = TcpStream::connect(&daemon.http).unwrap();
    write!(socket, "GET {path} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
    let mut response = String::new();
    socket.read_to_string(&mut response).unwrap();
    response
}

fn upgrade(daemon: &Daemon, header: Option<(&'static str, &str)>) -> Option<WebSocket<TcpStream>> {
    let mut request = format!("ws://{}/ws", daemon.http).into_client_request().unwrap();
    if let Some((name, value)) = header {
        request.headers_mut().insert(name, value.parse().unwrap());
    }
    let socket = TcpStream::connect(&daemon.http).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    tungstenite::client(request, socket).ok().map(|(socket, _)| socket)
}

fn exchange(socket: &mut WebSocket<TcpStream>, request: &Value) -> String {
    socket.send(Message::text(request.to_string())).unwrap();
    gist(&event(socket.read().unwrap().to_text().unwrap()))
}

#[test]
fn health_and_metrics_tell_what_has_happened() {
    let daemon = Daemon::start(TOY);
    let mut client = daemon.connect();
    for request in [hypothesis("Kim sleeps"), end(), json!({"op": "revoke"})] {
        client.ask(request);
    }
    assert!(get(&daemon, "/health", "Host: localhost").starts_with("HTTP/1.1 200"));
    let metrics = get(&daemon, "/metrics", "Host: localhost");
    for line in [
        "conjoin_connections 1",
        "conjoin_utterances_total{status=\"complete\"} 1",
        "conjoin_errors_total{code=\"revoke_too_far\"} 1",
        "conjoin_request_seconds_count 3",
    ] {
        assert!(metrics.lines().any(|it| it == line), "{line} in {metrics}");
    }
    assert!(get(&daemon, "/nothing", "Host: localhost").starts_with("HTTP/1.1 404"));
}

#[test]
fn a_websocket_has_one_request_or_event_a_message() {
    let daemon = Daemon::start(&format!("{TOY} --output pretty --max-line-bytes 100"));
    let mut socket = upgrade(&daemon, None).unwrap();
    assert_eq!(exchange(&mut socket, &token("Kim")), "viable Kim");
    assert_eq!(exchange(&mut socket, &json!({"op": "dance"})), "error unknown_op");
    assert_eq!(exchange(&mut socket, &end()), "final failed Kim");
    assert_eq!(exchange(&mut socket, &token(&"x".repeat(200))), "error line_too_long");
}

#[test]
fn a_websocket_that_waits_without_a_thread_is_answered_and_finished() {
    let daemon = Daemon::start(&format!("{TOY} --workers 1"));
    let mut sockets: Vec<_> = (0..4).map(|_| upgrade(&daemon, None).unwrap()).collect();
    for (word, wanted) in [("Kim", "viable Kim"), ("sleeps", "complete Kim sleeps")] {
        sockets.iter_mut().for_each(|socket| assert_eq!(exchange(socket, &token(word)), wanted));
    }
    daemon.process.signal(rustix::process::Signal::TERM);
    for mut socket in sockets {
        let last = event(socket.read().unwrap().to_text().unwrap());
        assert_eq!(gist(&last), "final complete Kim sleeps");
    }
}

#[test]
fn hosts_and_origins_must_be_known() {
    let daemon =
        Daemon::start(&format!("{TOY} --allow-host parser.test --allow-origin https://app.test"));
    for (host, status) in [
        ("other.test", 403),
        ("localhost.other.test", 403),
        ("parser.test:80", 200),
        ("[::1]:80", 200),
    ] {
        let response = get(&daemon, "/health", &format!("Host: {host}"));
        assert!(response.starts_with(&format!("HTTP/1.1 {status}")), "{host}");
    }
    let own = format!("http://{}", daemon.http);
    for (origin, allowed) in
        [("https://other.test", false), ("null", false), ("https://app.test", true), (&own, true)]
    {
        assert_eq!(upgrade(&daemon, Some(("Origin", origin))).is_some(), allowed, "{origin}");
    }
}

#[test]
fn the_secret_guards_metrics_and_websockets() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&secret, "sesame").unwrap();
    let daemon = Daemon::start(&format!("{TOY} --secret-file {}", secret.path().display()));
    assert!(get(&daemon, "/health", "Host: localhost").starts_with("HTTP/1.1 200"));
    assert!(get(&daemon, "/metrics", "Host: localhost").starts_with("HTTP/1.1 401"));
    assert!(
        get(&daemon, "/metrics", "Host: localhost\r\nAuthorization: Bearer sesame")
            .starts_with("HTTP/1.1 200")
    );
    assert_eq!(exchange(&mut upgrade(&daemon, None).unwrap(), &token("Kim")), "error unauthorized");
    let mut admitted = upgrade(&daemon, Some(("Authorization", "Bearer sesame"))).unwrap();
    assert_eq!(exchange(&mut admitted, &token("Kim")), "viable Kim");
}

#[test]
fn a_message_may_be_indented_and_a_health_check_needs_no_host() {
    let daemon = Daemon::start(TOY);
    let mut socket = upgrade(&daemon, None).unwrap();
    socket.send(Message::text(format!("{:#}", token("Kim")).replace('\n', "\r\n"))).unwrap();
    assert_eq!(gist(&event(socket.read().unwrap().to_text().unwrap())), "viable Kim");
    assert_eq!(exchange(&mut socket, &token("sleeps")), "complete Kim sleeps");
    assert!(get(&daemon, "/health", "Accept: */*").starts_with("HTTP/1.1 200"));
    assert!(get(&daemon, "/metrics", "Accept: */*").starts_with("HTTP/1.1 403"));
}

#[test]
fn charts_are_dropped_when_memory_is_short_and_the_answers_stay_the_same() {
    let sentence = "Kim saw the man".to_owned() + &" in the park with the telescope".repeat(3);
    let converse = |options: &str| {
        let daemon = Daemon::start(&format!("--grammar english {options}"));
        let mut client = daemon.connect();
        let mut events = vec![client.ask(hypothesis(&sentence)), client.ask(token("today"))];
        // It answers first, and then sheds.
        client.ask(json!({"op": "ping"}));
        let kept = daemon.metric("chart_bytes");
        events.extend([json!({"op": "revoke", "count": 4}), end()].map(|it| client.ask(it)));
        (events, kept)
    };
    let (roomy, short) = (converse(""), converse("--max-memory-bytes 30000000"));
    assert!(roomy.1 > 256 << 10 && short.1 < roomy.1 / 20, "{} {}", roomy.1, short.1);
    assert_eq!(gist(&short.0[3]), gist(&roomy.0[3]));
    assert!(short.0 == roomy.0);
}
