//! `conjoin train` on CoNLL-U, and the models that it writes.

use std::process::Command;

use conjoin::Model;
use serde_json::{Value, json};

use crate::needs::shared;
use crate::support::*;

/// CoNLL-U for sentences of `form/TAG/head/relation`.
fn conllu(sentences: &[&str]) -> String {
    let line = |(number, word): (usize, &str)| {
        let [form, tag, head, relation] = word.split('/').collect::<Vec<_>>()[..] else { panic!() };
        format!("{number}\t{form}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    sentences
        .iter()
        .map(|it| (1..).zip(it.split(' ')).map(line).collect::<String>() + "\n")
        .collect()
}

/// The first sentences of a shared treebank.
pub fn treebank(name: &str, sentences: usize) -> Option<String> {
    let path = shared(&format!("treebanks/{name}.conllu.gz"))?;
    let bytes = Command::new("gzip").arg("-dc").arg(path).output().unwrap().stdout;
    Some(String::from_utf8(bytes).unwrap().split_inclusive("\n\n").take(sentences).collect())
}

/// The model, and each LAS that was shown.
#[track_caller]
fn train(options: &str, treebank: &str) -> (Vec<u8>, Vec<f64>) {
    let output = run(&format!("train {options}"), treebank);
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    let scores = said.lines().filter_map(|line| line.split_once("LAS ")?.1.parse().ok());
    (output.stdout, scores.collect())
}

fn file(contents: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), contents).unwrap();
    file
}

#[test]
fn a_small_model_learns_and_is_the_same_on_every_run() {
    let Some(treebank) = treebank("atis-train", 600) else { return };
    let (model, scores) = train("--passes 2", &treebank);
    assert!(scores.len() == 2 && scores.iter().all(|&score| score > 85.0), "{scores:?}");
    assert!(model == train("--passes 2", &treebank.replace('\n', "\r\n")).0);
    let (averaged, scores) = train("--passes 1 --learners 2", &treebank);
    assert!(averaged != train("--passes 1", &treebank).0 && scores[0] > 85.0, "{scores:?}");
}

#[test]
fn the_built_in_model_adapts_to_new_relations_and_keeps_what_it_knew() {
    let Some(english) = treebank("ewt-dev", 60) else { return };
    let order = |verb, thing| format!("{verb}/VERB/0/root the/DET/3/det {thing}/NOUN/1/patient");
    let taught = ["vent", "purge", "seal"].map(|verb| ["valve", "tank"].map(|it| order(verb, it)));
    let taught: Vec<&str> = taught.as_flattened().iter().map(String::as_str).collect();
    let (english, new) = (file(english), file(conllu(&[&order("seal", "hatch")])));
    let credit = file("Our own orders");
    let [english, new, credit] = [&english, &new, &credit].map(|it| it.path().display());
    let options =
        format!("--adapt --passes 1 --held-out {new} --held-out {english} --credit {credit}");
    let (model, scores) = train(&options, &conllu(&taught).repeat(20));
    assert!(scores[0] < 70.0 && scores[2] == 100.0, "{scores:?}");
    assert!(scores[1] > 75.0 && scores[3] > scores[1] - 3.0, "{scores:?}");
    let model = Model::from_bytes(&model).unwrap();
    let inherited = Model::builtin("english").unwrap().credit().to_owned();
    assert_eq!(model.credit(), format!("{inherited}\n\nOur own orders").trim());
}

#[test]
fn faults_of_treebanks_and_models_are_named() {
    let good = conllu(&["Kim/PROPN/2/nsubj sleeps/VERB/0/root"]);
    let (model, plain) = (train(TOY, &good).0, file("Kim sleeps\n"));
    let (cut, whole) = (file(&model[..model.len() / 2]), file(&model));
    let [cut, whole, plain] = [&cut, &whole, &plain].map(|it| it.path().display());
    let second = |sentence: &str| format!("# one\n{good}{}", conllu(&[sentence]));
    for (options, input, status, complaint) in [
        (String::new(), second("a/X/0/root b/X/3/dep"), 1, "-:6: the head is not among"),
        (String::new(), second("a/X/0/root b/X/0/root"), 1, "-:6: the sentence has a second root"),
        (String::new(), second("a/X/2/dep b/X/1/dep"), 1, "-:5: the heads form a cycle"),
        (String::new(), second("a/X/_/_"), 1, "-:5: the head \"_\" is not a number"),
        (String::new(), second("a/X/0/_"), 1, "-:5: the word has no relation"),
        (String::new(), format!("{good}1 a a"), 1, "-:4: expected 10 columns"),
        (String::new(), good.replace("\n\n", "\n") + &good, 1, "-:3: expected word 3"),
        (String::new(), conllu(&["a/X/0/root"]), 1, "no relations"),
        (format!("--weights {cut}"), good.clone(), 1, "cut short in its weights"),
        (format!("--weights {whole}"), "Kim sleeps".to_owned(), 2, "learns from CoNLL-U"),
        (format!("- {plain}"), good.clone(), 2, "learns from CoNLL-U"),
        ("--output no/such/folder".to_owned(), good.clone(), 1, "folder does not exist"),
        ("--spoken 2".to_owned(), good.clone(), 2, "from 0 to 1"),
    ] {
        let output = run(&format!("train {TOY} {options}"), input);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(complaint), "{said}");
    }
}

/// The surprisal of each sentence's word at an index.
fn surprisals(options: &str, sentences: &[(&str, usize)]) -> Vec<f64> {
    let input: String = sentences.iter().map(|it| format!("{}\n", it.0)).collect();
    let events = parse(options, input);
    let utterances = events.split_inclusive(|event| event["event"] == "final").zip(sentences);
    utterances.map(|(events, it)| events[it.1]["surprisal"].as_f64().unwrap()).collect()
}

#[test]
fn garden_paths_surprise() {
    let pairs = [
        [
            ("the horse raced past the barn fell", 6),
            ("the horse that was raced past the barn fell", 8),
        ],
        [
            ("the boat floated down the river sank", 6),
            ("the boat that was floated down the river sank", 8),
        ],
        [("the lawyer sent the letter was", 5), ("the lawyer who was sent the letter was", 7)],
        [("while the man hunted the deer ran", 6), ("while the man hunted , the deer ran", 7)],
        [("the children seems", 2), ("the child seems", 2)],
    ];
    let bits = surprisals("--surprisal", pairs.as_flattened());
    assert!(bits.chunks(2).all(|pair| pair[0] > pair[1] + 1.0), "{bits:?}");
}

/// Schabes and Shieber's example.
#[test]
fn phrases_that_were_seen_score_higher_than_crossed_ones() {
    let phrase = |cooked, food| format!("{cooked}/ADJ/3/amod red/ADJ/3/amod {food}/NOUN/0/root");
    let treebank = conllu(&[&phrase("roasted", "pepper"), &phrase("baked", "potato")]);
    let phrases = "roasted red pepper\nbaked red potato\nbaked red pepper\nroasted red potato\n";
    for (training, parsing) in [("", ""), ("", "--start NP"), ("--adapt", "")] {
        let model = file(train(training, &treebank).0);
        let options = format!("--emit final {parsing} --weights {}", model.path().display());
        let score = |event: &Value| {
            event.get("approximate").unwrap_or(&event["derivations"][0])["score"].as_f64().unwrap()
        };
        let scores: Vec<f64> = parse(&options, phrases).iter().map(score).collect();
        assert!(scores[0].min(scores[1]) > scores[2].max(scores[3]), "{options}: {scores:?}");
    }
}

#[test]
fn surprisal_is_given_where_it_is_asked_for_and_there_is_a_model() {
    let has_surprisal = |events: Vec<Value>| events.iter().any(|it| it["surprisal"].is_number());
    assert!(!has_surprisal(parse("", "Kim")));
    assert!(!has_surprisal(parse("--surprisal --model off", "Kim")));
    let open = json!({"op": "open", "surprisal": true, "beam": 2});
    assert!(has_surprisal(ask("", &[open, token("zxq")])));
}

#[test]
fn weights_may_be_a_model() {
    let sentence = |verb| conllu(&[&format!("Kim/PROPN/2/nsubj {verb}/VERB/0/root")]);
    let model = file(train(TOY, &(sentence("sleeps").repeat(20) + &sentence("runs"))).0);
    let options = format!("{TOY} --weights {}", model.path().display());
    let bits = surprisals(&options, &[("Kim sleeps", 1), ("Kim runs", 1)]);
    assert!(bits[0] < 1.0 && bits[1] > 2.0, "{bits:?}");
}

#[test]
fn likely_words_are_offered_first() {
    let expect = json!({"op": "expect", "limit": 12});
    let offered = |text| words(&ask("", &[hypothesis(text), expect.clone()])[1]["words"]);
    assert!(offered("show me flights").starts_with("from "));
    let after_plural = offered("the children") + " ";
    assert!(after_plural.contains("are ") && !after_plural.contains("seems"), "{after_plural}");
    let failed = parse("--emit final", "she have a dog");
    assert!(words(&failed[0]["failure"]["expected"]["words"]).contains("has"), "{}", failed[0]);
    let failed = parse("--emit final", "I would like a flight to the");
    assert!(words(&failed[0]["failure"]["expected"]["words"]).contains("same"), "{}", failed[0]);
}
