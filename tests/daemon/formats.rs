//! Text, and what tokenisers and taggers write.

use serde_json::json;

use crate::support::*;

fn results(options: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    gists(&parse(&format!("{TOY} --emit final {options}"), input))
}

#[test]
fn text_reads_alike_however_it_was_saved() {
    let plain = "Kim sleeps\n\nLee runs. Kim runs.\n";
    let expected =
        ["final complete Kim sleeps", "final complete Lee runs .", "final complete Kim runs ."];
    let wide = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{plain}").encode_utf16().flat_map(bytes).collect()
    };
    for bytes in [
        plain.into(),
        plain.replace('\n', "\r\n").into(),
        plain.replace('\n', "\r").into(),
        format!("\u{feff}  {}", plain.replace(' ', "\t ").trim_end()).into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
    ] as [Vec<u8>; 6]
    {
        assert_eq!(results("", bytes), expected);
    }
}

#[test]
fn a_word_that_cannot_be_read_fails_its_utterance() {
    assert_eq!(
        results("", b"\xff\xfe\nKim don\x92t sleeps\nKim \x92 sleeps\nKim sleeps\n"),
        [
            "error bad_utf8",
            "error bad_utf8",
            "final failed Kim sleeps",
            "error bad_utf8",
            "final repaired Kim sleeps",
            "final complete Kim sleeps",
        ]
    );
}

#[test]
fn a_tokeniser_gives_one_token_a_line() {
    let input = "Kim\r\nsleeps\n\n\nKim sleeps\n\nLee\nruns\n.\nKim";
    let expected =
        ["final complete Kim sleeps", "final failed Kim sleeps", "final failed Lee runs . Kim"];
    assert_eq!(results("--input tokens", input), expected);
}

#[test]
fn a_tag_narrows_the_trees_of_its_token() {
    let (good, bad) = ("final complete Kim runs", "final failed Kim runs");
    assert_eq!(results("--input tokens", "Kim\tN\nruns\tV\n\nKim\nruns\tN\n"), [good, bad]);
    let tagged = |tag| [token("Kim"), json!({"op": "token", "text": "runs", "tag": tag}), end()];
    assert_eq!(results("", lines(&[tagged("V"), tagged("N")].concat())), [good, bad]);
}

#[test]
fn conllu_gives_its_forms_and_tags() {
    let row =
        |id: &str, form: &str, tag: &str| format!("{id}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n");
    let sentence = |tag| {
        let rows = [
            row("1-2", "Kimruns", "_"),
            row("1", "Kim", "_"),
            row("1.1", "x", "_"),
            row("2", "runs", tag),
        ];
        format!("# text = Kimruns\n{}\n", rows.concat())
    };
    let input = sentence("V") + &sentence("N") + "Kim sleeps\n" + &sentence("_");
    let expected = [
        "final complete Kim runs",
        "final failed Kim runs",
        "error bad_input",
        "final failed Kim runs",
    ];
    assert_eq!(results("--input conllu", input), expected);
}

const READ_CONLLU: &str = "
import conllu, sys
for sentence in conllu.parse(sys.stdin.read()):
    print(sentence.metadata['status'], *(f\"{w['form']}:{len(w['deps'] or [])}\" for w in sentence))
";

#[test]
fn the_conllu_package_reads_the_output() {
    let input = "Kim cooked and ate pears\nKim ate pears and Lee plums\nthe the the\n";
    let output = text("parse --output conllu", input);
    let again = parse(&format!("{TOY} --input conllu --emit final"), &output);
    assert_eq!(gist(&again[1]), "final complete Kim ate pears and Lee plums");

    let python = |script: &str| {
        let mut command = std::process::Command::new("python3");
        command.args(["-c", script]);
        command
    };
    if !crate::needs::has_python_package("conllu") {
        return;
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, output).unwrap();
    let read = python(READ_CONLLU).stdin(file.reopen().unwrap()).output().unwrap();
    let read = String::from_utf8(read.stdout).unwrap();
    let sentences: Vec<_> = read.lines().collect();
    assert!(
        sentences[0].starts_with("complete Kim:2 ") && sentences[0].ends_with(" pears:2"),
        "{read}"
    );
    assert_eq!(sentences[1].matches(" ate:").count(), 2, "{read}");
    assert_eq!(sentences[2], "failed the:1 the:1 the:1");
}

#[test]
fn lines_may_end_in_any_way() {
    let conllu = "# a comment\n1\tKim\n2\tsleeps\n\n# another\n1\tLee\n2\truns\n\nwrong\n";
    let requests = lines(&[hypothesis("Kim sleeps"), end(), json!({"op": "dance"})]);
    for (format, input) in
        [("conllu", conllu), ("tokens", "Kim\nruns\n\nLee\n"), ("json", &requests)]
    {
        let options = format!("{TOY} --input {format}");
        for end in ["\r", "\r\n", "\r\r\n"] {
            assert_eq!(
                parse(&options, input.replace('\n', end)),
                parse(&options, input),
                "{end:?}"
            );
        }
    }
}

#[test]
fn requests_that_are_taken_for_text_are_reported_once() {
    for input in
        [format!("# mine\n{}", lines(&[end(), end()])), format!("{:#}", json!([end(), end()]))]
    {
        let events = parse(&format!("{TOY} --emit final"), input);
        let says_why = |it: &&serde_json::Value| it.to_string().contains("one request a line");
        assert_eq!(events.iter().filter(says_why).count(), 1);
    }
}

#[test]
fn a_meaning_is_json_whatever_a_name_holds() {
    let name = "Lamp\u{7f}\u{202e}x";
    let entry = json!({"class": "name", "text": name, "aliases": ["lamp"], "features": {"domain": "light"}});
    let requests =
        [json!({"op": "define", "entries": [entry]}), hypothesis("turn on the lamp"), end()];
    let output = text("parse --grammar home --output meaning", lines(&requests));
    let meaning: serde_json::Value = serde_json::from_str(output.lines().last().unwrap()).unwrap();
    assert!(meaning[0]["slots"]["name"] == name && output.is_ascii(), "{output}");
}

#[test]
fn clauses_are_written_as_lines_and_in_events() {
    let sentence = "Kim signed the contract, but not Lee.\n";
    let lines = "Kim signed the contract.\n# not: Lee signed the contract.\n";
    assert_eq!(text("parse --output clauses", sentence), lines);
    let clauses = &parse("--clauses --emit final", sentence)[0]["derivations"][0]["clauses"];
    assert_eq!(clauses[1]["tokens"], serde_json::json!([7, 1, 2, 3, 8]));
    assert_eq!((&clauses[1]["conjunction"], &clauses[1]["denied"]), (&"not".into(), &true.into()));
    let command = "parse --grammar home --define demo --output clauses";
    let lines = "turn off the hallway lights!\nturn off the kitchen lights!\n";
    assert_eq!(text(command, "turn off the hallway and kitchen lights!"), lines);
}

#[test]
fn text_in_a_code_page_is_read_as_such_or_refused_with_the_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("text");
    let late = "Kim sleeps\n".repeat(10) + &" ".repeat(70_000) + "Kim saw the café\n";
    for (text, encoding) in [
        ("Kim didn’t see the naïve café owner\n", encoding_rs::WINDOWS_1252),
        ("Ким видел большую собаку и маленькую кошку\n", encoding_rs::WINDOWS_1251),
        ("キムは大きな犬と小さな猫を見ました\n", encoding_rs::SHIFT_JIS),
        ("{\"op\":\"hypothesis\",\"text\":\"Kim sah die Küche\"}\n", encoding_rs::WINDOWS_1252),
        (&late, encoding_rs::WINDOWS_1252),
    ] {
        let (clean, bytes, name) = (parse(TOY, text), encoding.encode(text).0, encoding.name());
        std::fs::write(&path, &bytes).unwrap();
        assert_eq!(parse(&format!("{TOY} {}", path.display()), ""), clean, "{name}");
        let warning = run(&format!("parse {TOY} {}", path.display()), "").stderr;
        assert!(String::from_utf8(warning).unwrap().contains(name));

        // A pipe is answered word by word, and one word is too little to guess from.
        assert_eq!(parse(&format!("{TOY} --encoding {name}"), &bytes), clean);
        let events = parse(TOY, &bytes);
        let error = events.iter().find(|event| event["code"] == "bad_utf8").unwrap();
        assert!(error["message"].as_str().unwrap().contains("give --encoding"), "{error}");

        let daemon = Daemon::start(&format!("{TOY} --encoding {name}"));
        let mut client = daemon.connect();
        client.write(&bytes);
        assert_eq!(client.finish(), clean);
    }
    std::fs::write(&path, b"Kim \xff sleeps\n").unwrap();
    let noisy = parse(&format!("{TOY} --emit final {}", path.display()), "");
    assert_eq!(gists(&noisy), ["error bad_utf8", "final repaired Kim sleeps"]);
    std::fs::write(&path, b"\x1f\x8b\x08\0").unwrap();
    let packed = run(&format!("parse {TOY} {}", path.display()), "");
    assert!(
        packed.status.code() == Some(1) && String::from_utf8_lossy(&packed.stderr).contains("gzip")
    );
}

#[test]
fn a_treebank_is_the_same_as_a_spreadsheet_saves_it_or_joined_from_several_files() {
    let clean = "# text = Kim, \"\n1\tKim\t_\tPROPN\t_\t_\t0\troot\t_\t_\n\
        2\t,\t_\tPUNCT\t_\t_\t1\tpunct\t_\t_\n3\t\"\t_\tPUNCT\t_\t_\t1\tpunct\t_\t_\n\n";
    let quoted = clean.replace("\t\"\t", "\t\"\"\"\"\t").replace("\t,\t", "\t\",\"\t");
    let spreadsheet =
        quoted.replace("# text = Kim, \"", "\"# text = Kim, \"\"\"").replace('\n', "\t\t\r\n");
    let marked = format!("\u{feff}{clean}");
    for command in
        [format!("parse {TOY} --input conllu --emit final"), format!("train {TOY} --passes 1")]
    {
        let expected = run(&command, clean.repeat(2));
        assert!(expected.status.success() && !expected.stdout.is_empty());
        for saved in [&spreadsheet, &marked] {
            assert!(
                run(&command, saved.repeat(2)).stdout == expected.stdout,
                "{command}: {saved:?}"
            );
        }
    }
    let errors = parse(&format!("{TOY} --emit final"), clean)
        .into_iter()
        .filter(|it| it["event"] == "error");
    let messages: Vec<_> = errors.map(|it| it["message"].to_string()).collect();
    assert!(messages.len() == 1 && messages[0].contains("--input conllu"), "{messages:?}");
}

#[test]
fn a_file_that_cannot_be_read_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (option, name, bytes, cause) in [
        ("--define", "a.json", "```json\n[]\n```".as_bytes(), "fence of Markdown"),
        (
            "--define",
            "a.json",
            br#"[{"class":"person","text":null}]"#,
            "entry 1: text: invalid type",
        ),
        ("--weights", "a.json", b"// mine\n{}", "take out the comment"),
        ("--weights", "a.model", b"conjoin-model\r\n\x01\0", "as if it were text"),
        ("--weights", "a.model", b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        ("--grammar", "a.model", b"conjoin-model\n\x01\0", "--weights"),
        ("--grammar", "a.yaml", "language:\u{a0}en\nintents:\n".as_bytes(), "no-break space"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let output = run(&format!("parse {TOY} {option} {}", path.display()), "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(cause), "{message}");
    }
}
