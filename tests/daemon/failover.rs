//! Two daemons behind the shipped HAProxy configuration.

use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::Signal;
use serde_json::json;

use crate::support::*;

#[test]
fn a_client_replays_its_utterance_when_its_daemon_dies() {
    if !has_program("haproxy") {
        return;
    }
    let mut daemons =
        ["one", "two"].map(|name| Daemon::start(&format!("{TOY} --grammar {name}={TOY_PATH}")));
    let front = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
    let mut haproxy = Command::new("haproxy");
    haproxy.args(["-db", "-f", concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/deploy/haproxy.cfg")]);
    haproxy.env("CONJOIN_FRONT", &front).stdout(Stdio::null());
    for (name, daemon) in ["ONE", "TWO"].iter().zip(&daemons) {
        haproxy.env(format!("CONJOIN_{name}"), &daemon.address);
        haproxy.env(format!("CONJOIN_{name}_HTTP_PORT"), daemon.http.rsplit(':').next().unwrap());
    }
    let _haproxy = Process(haproxy.spawn().unwrap());
    let began = Instant::now();
    while TcpStream::connect(&front).is_err() {
        assert!(began.elapsed() < PATIENCE, "HAProxy does not listen");
        std::thread::sleep(Duration::from_millis(20));
    }

    let mut requests =
        vec![json!({"op": "define", "entries": [{"class": "person", "text": "Robin"}]})];
    requests.extend("Robin ate pears and Lee plums".split(' ').map(token).chain([end()]));
    let mut client = Client::tcp(&front);
    let serving = usize::from(client.ask(json!({"op": "hello"}))["grammars"][1] == "two");
    requests[..4].iter().for_each(|request| _ = client.ask(request.clone()));
    daemons[serving].process.signal(Signal::KILL);
    daemons[serving].process.status();
    assert_eq!(gists(&client.rest()), [""; 0]);

    let mut client = Client::tcp(&front);
    let replayed: Vec<_> = requests.iter().map(|request| client.ask(request.clone())).collect();
    assert_eq!(replayed, ask(TOY, &requests));
    assert_eq!(replayed.last().unwrap()["status"], "complete");
}
