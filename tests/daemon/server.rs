//! `conjoin serve` on TCP and Unix sockets.

use std::fs;
use std::io::Write;
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};

use rustix::process::Signal;
use serde_json::json;

use crate::support::*;

#[test]
fn many_clients_get_what_the_command_gives() {
    let daemon = Daemon::start(&format!("{TOY} --workers 2"));
    let sentences = ["Kim ate pears and Lee plums", "Lee saw Kim with plums", "pears sleep"];
    let mut clients: Vec<_> = (0..30).map(|_| daemon.connect()).collect();
    for index in 0..6 {
        for (client, sentence) in clients.iter_mut().zip(sentences.iter().cycle()) {
            client.write(format!("{} ", sentence.split(' ').nth(index).unwrap_or_default()));
        }
    }
    let expected = sentences.map(|sentence| parse(TOY, sentence));
    for (client, expected) in clients.into_iter().zip(expected.iter().cycle()) {
        assert_eq!(client.finish(), *expected);
    }
}

#[test]
fn each_client_has_its_own_grammar_format_and_names() {
    let daemon = Daemon::start(&format!("{TOY} --grammar house=home --define demo"));
    let (mut one, mut other) = (daemon.connect(), daemon.connect());
    assert_eq!(one.ask(json!({"op": "hello"}))["grammars"], json!(["toy", "house"]));
    one.ask(json!({"op": "define", "entries": [{"class": "person", "text": "Robin"}]}));
    assert_eq!(gist(&one.ask(token("Robin"))), "viable Robin");
    assert_eq!(gist(&daemon.connect().ask(token("Robin"))), "dead Robin");
    other.ask(json!({"op": "open", "grammar": "house", "input": "vosk"}));
    assert_eq!(
        actions(&other.ask(json!({"text": "uh turn on the radio"}))["settled"]),
        "TurnOn Radio"
    );
}

#[test]
fn without_a_grammar_it_offers_the_built_in_ones() {
    let daemon = Daemon::start("");
    let hello = daemon.connect().ask(json!({"op": "hello"}));
    assert_eq!(hello["defaults"]["grammar"], "english");
    assert!(list(&hello["grammars"]).contains(&json!("home")));
}

#[test]
fn a_unix_socket_is_its_owners_and_only_a_stale_one_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("socket");
    let options = format!("{TOY} --listen unix:{}", path.display());
    drop(UnixListener::bind(&path).unwrap());
    let mut daemon = Daemon::start(&options);
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(run(&format!("serve {options}"), "").status.code(), Some(1));
    let socket = UnixStream::connect(&path).unwrap();
    assert_eq!(
        gist(&Client::new(socket.try_clone().unwrap(), socket).ask(token("Kim"))),
        "viable Kim"
    );
    daemon.process.signal(Signal::TERM);
    assert!(daemon.process.status() == Some(0) && !path.exists());

    fs::write(&path, "precious").unwrap();
    assert_eq!(run(&format!("serve {options}"), "").status.code(), Some(1));
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
}

#[test]
fn an_open_address_needs_a_secret() {
    // It is refused before anything is bound.
    let output = run(&format!("serve {TOY} --listen 0.0.0.0:0"), "");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--no-secret"));
}

#[test]
fn a_secret_comes_before_anything_else() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    fs::write(&secret, "sesame\n").unwrap();
    let daemon = Daemon::start(&format!("{TOY} --secret-file {}", secret.path().display()));
    for first in [token("Kim"), json!({"op": "hello"}), json!({"op": "hello", "secret": "sesam"})] {
        let events = daemon.connect().write(lines(&[first, token("Kim")])).rest();
        assert_eq!(gists(&events), ["error unauthorized"]);
    }
    let long = json!({"op": "hello", "secret": "sesame", "id": "x".repeat(30_000)});
    let refusal = daemon.connect().write(lines(std::slice::from_ref(&long))).rest();
    assert_eq!(gists(&refusal), ["error line_too_long"]);
    let mut client = daemon.connect();
    assert_eq!(gist(&client.ask(json!({"op": "hello", "secret": "sesame"}))), "hello");
    assert_eq!(gist(&client.ask(long)), "hello");
    assert_eq!(gist(&client.ask(token("Kim"))), "viable Kim");
}

#[test]
fn a_reload_waits_for_open_utterances_and_survives_a_bad_grammar() {
    let folder = tempfile::tempdir().unwrap();
    let (path, toy) = (folder.path().join("g.ctag"), fs::read_to_string(TOY_PATH).unwrap());
    fs::write(&path, &toy).unwrap();
    let mut daemon = Daemon::start(&format!("--grammar {}", path.display()));
    let mut client = daemon.connect();
    client.ask(json!({"op": "define", "entries": [{"class": "person", "text": "Robin"}]}));
    client.ask(token("Kim"));

    fs::write(&path, toy.replace("sleeps", "naps")).unwrap();
    daemon.process.signal(Signal::HUP);
    daemon.logged("reloaded");
    assert_eq!(gist(&client.ask(token("sleeps"))), "complete Kim sleeps");
    client.ask(end());
    assert_eq!(gist(&client.ask(hypothesis("Robin naps"))), "complete Robin naps");

    fs::write(&path, "ctag 1\ntree (").unwrap();
    daemon.process.signal(Signal::HUP);
    assert!(daemon.logged("not reloaded").contains("g.ctag:2"));
    assert_eq!(gist(&daemon.connect().ask(hypothesis("Kim naps"))), "complete Kim naps");
}

#[test]
fn sigterm_gives_every_open_utterance_its_final() {
    let mut daemon = Daemon::start(&format!("{TOY} --workers 2"));
    let mut clients: Vec<_> = (0..10).map(|_| daemon.connect()).collect();
    clients.iter_mut().for_each(|client| _ = client.ask(hypothesis("Kim sleeps")));
    daemon.process.signal(Signal::TERM);
    for mut client in clients {
        assert_eq!(gists(&client.rest()), ["final complete Kim sleeps"]);
    }
    assert_eq!(daemon.process.status(), Some(0));
}

#[test]
fn a_client_that_never_reads_holds_nobody_up_and_is_dropped() {
    let mut daemon = Daemon::start(&format!("{TOY} --workers 1 --write-timeout 1"));
    let mut deaf = TcpStream::connect(&daemon.address).unwrap();
    let request = lines(&[json!({"op": "ping", "id": "x".repeat(50_000)})]);
    let flood = std::thread::spawn(move || {
        (0..10_000).any(|_| deaf.write_all(request.as_bytes()).is_err())
    });
    let mut stalled = daemon.connect();
    stalled.write("{\"op\":\"tok");
    assert_eq!(gist(&daemon.connect().ask(token("Kim"))), "viable Kim");
    daemon.logged("does not read");
    assert!(flood.join().unwrap());
    assert_eq!(gist(&stalled.write("en\",\"text\":\"Lee\"}\n").read()), "viable Lee");
}

#[test]
fn clients_that_wait_without_a_thread_keep_their_deadlines() {
    let options = "--workers 1 --emit final --silence-ms 100 --max-idle-seconds 3";
    let daemon = Daemon::start(&format!("{TOY} {options}"));
    let mut clients: Vec<_> = (0..6).map(|_| daemon.connect()).collect();
    clients.iter_mut().for_each(|client| _ = client.write(lines(&[hypothesis("Kim sleeps")])));
    for mut client in clients {
        let events = client.rest();
        assert_eq!(gists(&events), ["final complete Kim sleeps", "error idle_timeout"]);
        assert_eq!(events[0]["ended_by"], "silence");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn quiet_clients_have_no_threads() {
    let daemon = Daemon::start(&format!("{TOY} --workers 2"));
    let speak = |_| {
        let mut client = daemon.connect();
        assert_eq!(gist(&client.ask(token("Kim"))), "viable Kim");
        client
    };
    let clients: Vec<_> = (0..200).map(speak).collect();
    let threads = fs::read_dir(format!("/proc/{}/task", daemon.process.0.id())).unwrap().count();
    assert!(threads < clients.len() / 4, "{threads}");
}

#[test]
fn logs_are_structured_and_hold_no_words() {
    let mut daemon = Daemon::start(&format!("{TOY} --log-level debug --log-format json"));
    let mut client = daemon.connect();
    client.write(lines(&[token("private"), json!({"op": "private"})]));
    client.finish();
    daemon.process.signal(Signal::TERM);
    let log: Vec<serde_json::Value> =
        daemon.log.by_ref().map(|it| serde_json::from_str(&it).unwrap()).collect();
    assert!(log.iter().any(|line| line["fields"]["status"] == "failed"));
    assert!(log.iter().all(|line| !line.to_string().contains("private")));
}

#[test]
fn systemd_accepts_the_unit() {
    if !has_program("systemd-analyze") {
        return;
    }
    let unit = include_str!("../../scripts/deploy/conjoin.service");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("conjoin.service");
    fs::write(&path, unit.replace("/usr/local/bin/conjoin", env!("CARGO_BIN_EXE_conjoin")))
        .unwrap();
    let output =
        std::process::Command::new("systemd-analyze").arg("verify").arg(&path).output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !complaints.contains("conjoin.service"), "{complaints}");
}

#[test]
fn a_client_that_is_busy_past_the_time_to_stop_is_told() {
    let mut daemon = Daemon::start("--grammar english --emit final --shutdown-timeout 0");
    let mut client = daemon.connect();
    let long = "Kim saw the man".to_owned() + &" in the park with the telescope".repeat(100);
    client.write(lines(&[json!({"op": "ping"}), hypothesis(&long), end()]));
    assert_eq!(gist(&client.read()), "pong");
    daemon.process.signal(Signal::TERM);
    assert_eq!(gists(&client.rest()), ["error shutdown_timeout"]);
    assert_eq!(daemon.process.status(), Some(1));
}
