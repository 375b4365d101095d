//! Edits rebuild exactly what whole events hold.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::support::*;

fn apply(state: &mut Value, edit: &Value) {
    let (parent, key) = edit["path"].as_str().unwrap().rsplit_once('/').unwrap();
    let value = edit["value"].clone();
    match (state.pointer_mut(parent).unwrap(), edit["op"].as_str().unwrap()) {
        (Value::Array(list), "add") => list.insert(key.parse().unwrap(), value),
        (Value::Array(list), "replace") => list[key.parse::<usize>().unwrap()] = value,
        (Value::Array(list), _) => drop(list.remove(key.parse().unwrap())),
        (Value::Object(fields), "remove") => drop(fields.remove(key).unwrap()),
        (object, _) => object[key] = value,
    }
}

/// Sentences that are spoken with slips, which are then taken back.
fn session(sentences: &[&str], seed: u64) -> Vec<Value> {
    let mut random = fastrand::Rng::with_seed(seed);
    let all: Vec<&str> = sentences.iter().flat_map(|sentence| sentence.split(' ')).collect();
    let mut requests = Vec::new();
    for sentence in sentences.iter().cycle().take(sentences.len() + 1) {
        for word in sentence.split(' ') {
            let count = random.usize(..3);
            requests.extend((0..count).map(|_| token(random.choice(&all).unwrap())));
            requests.push(json!({"op": "revoke", "count": count}));
            let confidence = random.bool().then_some(0.5);
            requests.push(json!({"op": "token", "text": word, "confidence": confidence}));
        }
        requests.push(end());
    }
    requests
}

#[test]
fn edits_rebuild_the_whole_events() {
    let toy = ["Kim ate pears and Lee plums", "every cat really saw a dog with Kim with pears"];
    let home = ["turn off the the radio um and lock the front door"];
    for (options, requests) in [
        (format!("{TOY} --best 3 --derived"), session(&toy, 1)),
        (format!("{TOY} --best 2 --merge"), session(&toy, 2)),
        (format!("{HOME} --robust on"), session(&home, 3)),
    ] {
        let (whole, deltas) =
            (ask(&options, &requests), ask(&format!("{options} --emit delta"), &requests));
        assert_eq!(whole.len(), deltas.len());
        let empty = json!({"tokens": [], "timings": [], "derivations": []});
        let mut state = empty.clone();
        for (whole, mut delta) in whole.into_iter().zip(deltas) {
            if let Some(edits) = delta.as_object_mut().unwrap().remove("edits") {
                list(&edits).iter().for_each(|edit| apply(&mut state, edit));
                let fields = state.as_object().unwrap().clone().into_iter();
                let fields = fields.filter(|(name, list)| name != "timings" || *list != json!([]));
                delta.as_object_mut().unwrap().extend(fields);
            } else {
                state = empty.clone();
            }
            assert_eq!(whole, delta);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn edits_still_rebuild_the_graphs_when_the_daemon_has_shed_them() {
    let options = format!("{TOY} --best 22");
    let requests = [hypothesis(&format!("Kim saw Lee{}", " with pears".repeat(5))), token("with")];
    let daemon = Daemon::start(&format!("{options} --emit delta --max-memory-bytes 8000000"));
    let (mut client, mut state) = (daemon.connect(), json!({"tokens": [], "derivations": []}));
    let mut edits = Value::Null;
    for (request, whole) in requests.iter().zip(ask(&options, &requests)) {
        edits = client.ask(request.clone())["edits"].take();
        list(&edits).iter().for_each(|edit| apply(&mut state, edit));
        assert_eq!(state["derivations"], whole["derivations"]);
        client.ask(json!({"op": "ping"}));
    }
    assert_eq!(edits[0], json!({"op": "replace", "path": "/derivations", "value": []}));
}

#[test]
fn a_node_that_was_heard_keeps_its_id() {
    let mut ids = HashMap::new();
    for event in parse(&format!("{TOY} --best 5"), "Kim ate pears and Lee plums with Kim") {
        for node in list(&event["derivations"]).iter().flat_map(|graph| list(&graph["nodes"])) {
            if let (Some(token), true) = (node["tokens"][0].as_u64(), node["gapped"].is_null()) {
                assert_eq!(*ids.entry(token).or_insert(node["id"].clone()), node["id"]);
            }
        }
    }
    assert_eq!(ids.len(), 8);
}
