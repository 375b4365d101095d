//! `conjoin parse` as a Unix command.

use std::fs;
use std::io::{Read, Write};

use rustix::process::Signal;

use crate::support::*;

#[test]
fn the_schemas_in_the_repository_are_current() {
    for side in ["request", "event"] {
        let path = format!("{}/protocol/{side}.schema.json", env!("CARGO_MANIFEST_DIR"));
        let is_current = text(&format!("schema {side}"), "") == fs::read_to_string(&path).unwrap();
        assert!(is_current, "run `conjoin schema {side} > {path}`, and bring the README along");
    }
}

#[test]
fn the_reference_names_every_op_event_and_code() {
    fn names(schema: &serde_json::Value, found: &mut Vec<String>) {
        let own = list(&schema["enum"]).iter().chain(schema.get("const"));
        found.extend(own.filter_map(|name| Some(name.as_str()?.to_owned())));
        found
            .extend(schema["properties"].as_object().into_iter().flat_map(|it| it.keys().cloned()));
        let parts = schema.as_object().into_iter().flat_map(|it| it.values()).chain(list(schema));
        parts.for_each(|part| names(part, found));
    }
    let mut found = Vec::new();
    for side in ["request", "event"] {
        names(&serde_json::from_str(&text(&format!("schema {side}"), "")).unwrap(), &mut found);
    }
    assert!(found.len() > 100);
    let reference = include_str!("../../protocol/README.md");
    found.retain(|name| !reference.contains(&format!("`{name}`")));
    assert_eq!(found, [""; 0]);
}

#[test]
fn the_manual_names_every_option() {
    let manual =
        concat!(include_str!("../../docs/command-line.md"), include_str!("../../docs/daemon.md"));
    let help = text("parse --help", "") + &text("serve --help", "");
    let options = help.split(|it: char| !it.is_alphanumeric() && it != '-');
    let options = options.filter(|word| word.starts_with("--") && *word != "--help");
    assert_eq!(options.filter(|option| !manual.contains(option)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_word_is_answered_before_the_next_arrives() {
    let (mut process, mut client) = Process::parse(TOY);
    assert_eq!(gist(&client.write("Kim ").read()), "viable Kim");
    assert_eq!(gist(&client.write("sle").write("eps ").read()), "complete Kim sleeps");
    assert_eq!(gist(&client.write("\n").read()), "final complete Kim sleeps");
    let last = client.write("Lee ate").read();
    assert_eq!((&last["utterance"], &last["position"]), (&2.into(), &1.into()));
    assert_eq!(gists(&client.finish()), ["viable Lee ate", "final failed Lee ate"]);
    assert_eq!(process.status(), Some(0));
}

#[test]
fn the_default_grammar_reads_a_gapped_sentence() {
    let events = parse("--emit final", "Kim ate pears and Lee plums");
    let nodes = list(&events[0]["derivations"][0]["nodes"]);
    let gapped: Vec<_> = nodes.iter().filter(|node| node["gapped"] == true).collect();
    assert_eq!(gapped.len(), 1);
    assert_eq!(gapped[0]["tokens"], serde_json::json!([1]));
}

#[test]
fn signals_finish_what_was_read() {
    for signal in [Signal::INT, Signal::TERM] {
        let (mut process, mut client) = Process::parse(TOY);
        client.write("Kim sleeps ").read();
        client.read();
        process.signal(signal);
        let last = client.rest();
        assert_eq!(gists(&last), ["final complete Kim sleeps"]);
        assert_eq!(last[0]["ended_by"], "shutdown");
        assert_eq!(process.status(), Some(0));
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut process = Process(command(&format!("parse {TOY}")).spawn().unwrap());
    drop(process.0.stdout.take());
    let mut stdin = process.0.stdin.take().unwrap();
    while stdin.write_all(b"Kim sleeps\n").is_ok() {}
    let mut complaint = String::new();
    process.0.stderr.take().unwrap().read_to_string(&mut complaint).unwrap();
    assert_eq!((process.status(), &*complaint), (Some(0), ""));
}

#[test]
fn exit_statuses_tell_bad_usage_from_bad_files() {
    let folder = tempfile::tempdir().unwrap();
    let broken = folder.path().join("broken.ctag");
    fs::write(&broken, "ctag 1\ntree t (S V<>\n").unwrap();
    for (options, status, complaint) in [
        (format!("{TOY} --emit nothing"), 2, "nothing"),
        (format!("{TOY} --best 99999"), 2, "--max-best"),
        (format!("{TOY} --emit delta --output dot"), 2, "json"),
        (format!("{TOY} {TOY}"), 2, "two grammars"),
        (format!("{TOY} no-such-file"), 1, "no-such-file"),
        (format!("{TOY} --start Nothing"), 1, "Nothing"),
        (format!("{TOY} --define demo"), 1, "no open class `area`"),
        (format!("--grammar {}", broken.display()), 1, "broken.ctag:2"),
    ] {
        let output = run(&format!("parse {options}"), "");
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (output.status.code(), &output.stdout[..]),
            (Some(status), &[][..]),
            "{options}"
        );
        assert!(said.contains(complaint), "{options}: {said}");
    }
}

#[test]
fn several_threads_write_what_one_would() {
    let folder = tempfile::tempdir().unwrap();
    let sentences = ["Kim sleeps", "Lee saw Kim with pears", "", "Kim Kim", "Kim runs. Lee runs."];
    let mut random = fastrand::Rng::with_seed(1);
    let prose: String =
        (0..300).map(|_| format!("{}\n", random.choice(sentences).unwrap())).collect();
    let requests: Vec<_> = prose.lines().flat_map(|line| [hypothesis(line), end()]).collect();
    let define = r#"{"op":"define","entries":[{"class":"person","text":"Kim Kim"}]}"#;
    let requests = format!("{0}{define}\n{0}", lines(&requests[..200]));
    for (name, content) in [("prose", prose), ("requests", requests)] {
        let path = folder.path().join(name);
        fs::write(&path, &content).unwrap();
        let with = |jobs| text(&format!("parse {TOY} --jobs {jobs} {0} {0}", path.display()), "");
        let alone = with(1);
        assert!(alone.lines().count() > 600 && alone == with(3), "{name}");
    }
}

#[test]
fn other_outputs_show_the_same_derivation() {
    let show = |options: &str| {
        text(&format!("parse {TOY} --approximate off {options}"), "Kim ate pears\nKim Kim\n")
    };
    let brackets = show("--output brackets");
    assert!(brackets.starts_with("(S (NP (N Kim)) (VP (V ate) (NP (N pears))))\n# Kim Kim: no"));
    assert!(show("--output meaning").starts_with("ate(Kim, pears)\n# Kim Kim: no derivation"));
    assert_eq!(show("--output dot").matches(" -> ").count(), 2);
    assert_eq!(show("--output svg").matches("</svg>").count(), 1);
    assert!(show("--output latex").contains("\\begin{forest}"));
    let pretty = show("--output pretty --emit final");
    assert!(pretty.contains("├─ Kim") && pretty.contains("\"Kim\" (word 2) cannot stand there"));
    assert!(!pretty.contains('\x1b') && show("--output pretty --color always").contains('\x1b'));
}

#[test]
fn what_users_write_stays_text() {
    let word = "a\"b\\<&>\u{1b}[2J\u{202e}";
    let define =
        serde_json::json!({"op": "define", "entries": [{"class": "person", "text": word}]});
    let input = lines(&[define, hypothesis(&format!("{word} sleeps")), end()]);
    for style in ["json", "pretty", "dot", "brackets", "meaning"] {
        let output = text(&format!("parse {TOY} --emit final --output {style}"), &input);
        assert!(
            !output.contains(['\x1b', '\u{202e}']) && output.contains("2J"),
            "{style}: {output}"
        );
        if style == "dot" && has_program("dot") {
            let mut dot = std::process::Command::new("dot");
            dot.arg("-Tplain")
                .stdin(std::process::Stdio::piped())
                .stdout(std::process::Stdio::piped());
            let mut dot = dot.spawn().unwrap();
            dot.stdin.take().unwrap().write_all(output.as_bytes()).unwrap();
            let drawn = String::from_utf8(dot.wait_with_output().unwrap().stdout).unwrap();
            assert_eq!(drawn.lines().filter(|line| line.starts_with("node ")).count(), 2);
        }
    }
}

#[test]
fn it_describes_itself() {
    assert!(text("parse --help", "").contains("Examples:"));
    assert!(text("completions bash", "").contains("--adjunction"));
    assert!(text("man", "").contains(".TH conjoin 1"));
    assert!(text("man serve", "").contains(r"\-\-listen"));
}
