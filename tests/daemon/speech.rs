//! Recognisers' formats, and where their utterances end.

use serde_json::{Value, json};

use crate::support::*;

fn hear(format: &str, input: impl AsRef<[u8]>) -> Vec<Value> {
    parse(&format!("{TOY} --input {format}"), input)
}

const VOSK: &str = r#"{
  "partial" : ""
}
{
  "partial" : "Kim saw"
}
{
  "partial" : "Kim saw"
}
{
  "result" : [{
      "conf" : 1,000000,
      "end" : 0,500000,
      "start" : 0,250000,
      "word" : "Kim"
    }, {
      "conf" : 0,750000,
      "end" : 1,000000,
      "start" : 0,500000,
      "word" : "sleeps"
    }],
  "text" : "Kim sleeps"
}
{
  "text" : ""
}
{"text": "[unk]"}{"text": "Lee [unk] runs"}
{"alternatives": [{"confidence": 310.2, "text": "Lee sleep"}, {"confidence": 309, "text": "Lee sleeps"}]}
"#;

#[test]
fn vosk() {
    let events = hear("vosk", VOSK);
    let expected = [
        "viable Kim saw",
        "final complete Kim sleeps",
        "final repaired Lee [unk] runs",
        "final complete Lee sleeps",
    ];
    assert_eq!(gists(&events), expected);
    assert_eq!(events[1]["timings"][1], json!({"start": 0.5, "end": 1.0, "confidence": 0.75}));
    assert_eq!(events[3]["alternative"], 1);
}

#[test]
fn bytes_may_arrive_in_any_pieces() {
    let (_process, mut client) = Process::parse(&format!("{TOY} --input vosk"));
    VOSK.bytes().for_each(|byte| _ = client.write([byte]));
    assert_eq!(client.finish(), hear("vosk", VOSK));
}

fn redraw(text: &str) -> String {
    format!("\x1b[2K\r{:100}\x1b[2K\r {text}", "")
}

#[test]
fn whisper_cpp_in_windows() {
    let updates = [
        "[BLANK_AUDIO]",
        "[ Silence ]\n",
        "Kim saw.",
        "Kim ate\n",
        "ate pears. Lee (coughs)",
        "ate pears. Lee (door slams) runs.\n",
        "(music)\n",
    ];
    let events =
        hear("whisper-cpp", "[Start speaking]\n".to_owned() + &updates.map(redraw).concat());
    assert_eq!(
        gists(finals(&events)),
        ["final complete Kim ate pears", "final repaired Lee (door slams) runs"]
    );
    assert_eq!(gist(&events[0]), "viable Kim saw");
}

#[test]
fn whisper_cpp_is_answered_before_its_line_ends() {
    let (_process, mut client) = Process::parse(&format!("{TOY} --input whisper-cpp"));
    assert_eq!(gist(&client.write(redraw("Kim sleeps")).read()), "complete Kim sleeps");
}

#[test]
fn whisper_cpp_in_blocks() {
    let block = |number: u32, start: u32, text: &str| {
        format!(
            "\n### Transcription {number} START | t0 = {start} ms | t1 = {} ms\n\n\
         [00:00:00.000 --> 00:00:02.000]   {text}\n\n### Transcription {number} END\n",
            start + 4000,
        )
    };
    let input = block(0, 0, "Kim sleeps.")
        + &block(1, 1000, "Kim sleeps. Lee runs.")
        + &block(2, 9000, "Lee runs.");
    let events = hear("whisper-cpp", input);
    let finals = finals(&events);
    assert_eq!(
        gists(finals.clone()),
        ["final complete Kim sleeps", "final complete Lee runs", "final complete Lee runs"]
    );
    assert_eq!(finals[2]["timings"][0], json!({"start": 9.0, "end": 11.0}));
}

#[test]
fn whisper_streaming() {
    let input = "2691.4399 300 1380  Kim ate\n(None, None, '')\n3000.0 1380 1900 7. Lee\n1900 2400 saw\n2400 2900 12\n9000 9400 Kim\nnonsense\n";
    let events = hear("whisper-streaming --silence-ms 2000 --emit final", input);
    let expected = [
        "final complete Kim ate 7",
        "final complete Lee saw 12",
        "error bad_input",
        "final failed Kim",
    ];
    assert_eq!(gists(&events), expected);
    assert_eq!(
        (&events[0]["ended_by"], &events[1]["ended_by"]),
        (&json!("punctuation"), &json!("silence"))
    );
}

#[test]
fn sherpa() {
    let input = r#"{"text": "PEARS SLE", "segment": 0}
{"text": "PEARS SLEEP", "segment": 0}
{"text": "PLUMS", "segment": 1}
{ "text": " PLUMS SLEEP", "tokens": [" PL", "UMS", " SLEEP"], "timestamps": [0.00, 0.25, 0.50], "ys_probs": [0.0, 0.0, -inf], "segment": 1, "start_time": 2.00, "is_final": true}
Done!
"#;
    let events = hear("sherpa", input);
    let expected = [
        "viable pears",
        "complete pears sleep",
        "final complete pears sleep",
        "viable plums",
        "final complete plums sleep",
    ];
    assert_eq!(gists(&events), expected);
    assert_eq!(events[4]["timings"][0], json!({"start": 2.0, "end": 2.25, "confidence": 1.0}));
}

#[test]
fn deepgram() {
    let results = |text: &str, start: f64, is_final: bool, speech_final: bool| {
        let word = |word: &str| json!({"word": word.to_lowercase(), "punctuated_word": word, "start": start, "end": start + 1.0, "confidence": 0.5});
        let words: Vec<_> = text.split_whitespace().map(word).collect();
        let channel =
            json!({"alternatives": [{"transcript": text, "confidence": 0.5, "words": words}]});
        json!({"type": "Results", "is_final": is_final, "speech_final": speech_final, "channel": channel})
    };
    let events = hear(
        "deepgram",
        lines(&[
            json!({"type": "Metadata"}),
            json!({"type": "SpeechStarted", "channel": [0, 1], "timestamp": 0.0}),
            results("Kim saw", 0.0, false, false),
            results("Kim ate", 0.0, true, false),
            results("pears", 1.0, true, true),
            json!({"type": "UtteranceEnd", "channel": [0, 1], "last_word_end": 2.0}),
            results("Lee runs", 4.0, true, false),
            results("", 5.0, false, false),
            json!({"type": "UtteranceEnd", "channel": [0, 1], "last_word_end": 5.0}),
            results("Kim", 7.0, false, false),
        ]),
    );
    assert_eq!(
        gists(&events),
        [
            "viable Kim saw",
            "viable Kim ate",
            "final complete Kim ate pears",
            "complete Lee runs",
            "final complete Lee runs",
            "viable Kim",
            "final failed Kim",
        ]
    );
    assert_eq!(events[1]["committed"], 2);
}

#[test]
fn aws() {
    let result = |channel: &str, text: &str, stable: usize, is_partial: bool| {
        let item = |(index, content): (usize, &str)| {
            let kind = if content == "." { "punctuation" } else { "pronunciation" };
            json!({"Content": content, "Type": kind, "StartTime": index, "EndTime": index + 1, "Stable": index < stable})
        };
        let items: Vec<_> = text.split(' ').enumerate().map(item).collect();
        let alternatives = json!([{"Transcript": text, "Items": items}]);
        json!({"Transcript": {"Results": [{"IsPartial": is_partial, "ChannelId": channel, "Alternatives": alternatives}]}})
    };
    let events = hear(
        "aws",
        lines(&[
            json!({"Transcript": {"Results": []}}),
            result("ch_0", "Kim runs .", 1, true),
            result("ch_1", "Lee sleeps .", 3, false),
            result("ch_0", "Kim runs with pears .", 5, false),
        ]),
    );
    assert_eq!(
        gists(&events),
        ["complete Kim runs", "final complete Lee sleeps", "final complete Kim runs with pears"]
    );
    assert_eq!((&events[0]["committed"], &events[1]["stream"]), (&json!(1), &json!("ch_1")));
}

#[test]
fn a_broken_message_costs_only_itself() {
    let input = "LOG hello\n{\"partial\": \"Kim\n{\"other\": 1}\n{\"text\": \"Kim sleeps\"}";
    let expected =
        ["error bad_json", "error bad_json", "error bad_input", "final complete Kim sleeps"];
    assert_eq!(gists(&hear("vosk", input)), expected);
}

#[test]
fn silence_ends_an_utterance() {
    let (_process, mut client) = Process::parse(&format!("{TOY} --emit final --silence-ms 50"));
    let last = client.ask(hypothesis("Kim sleeps"));
    assert_eq!(
        (gist(&last), &last["ended_by"]),
        ("final complete Kim sleeps".into(), &json!("silence"))
    );
}

#[test]
fn an_endless_stream_is_cut_into_sentences() {
    let sentences = ["Kim ate pears", "Lee sleeps", "Kim saw Lee with plums", "pears sleep"];
    let input = (sentences.join(" ") + " ").repeat(20);
    let events = parse(&format!("{TOY} --emit final --cut on --max-tokens 20"), input);
    let expected: Vec<_> =
        sentences.iter().cycle().take(80).map(|it| format!("final complete {it}")).collect();
    assert_eq!(gists(&events), expected);
}

#[test]
fn commands_with_nothing_between_them_are_cut_and_a_list_is_not() {
    let commands =
        ["turn on the radio", "turn off the lights in the kitchen", "lock the front door"];
    let input: String =
        commands.iter().cycle().take(9).map(|text| format!("0 0 {text}\n")).collect();
    let list = "0 0 . Turn on the TV, lock the front door, and turn off the radio.\n";
    let events = parse(&format!("{HOME} --emit final --input whisper-streaming"), input + list);
    let meant: Vec<_> = events.iter().map(|event| actions(&event["settled"])).collect();
    assert_eq!(
        meant[..9],
        ["TurnOn Radio", "TurnOff Kitchen light", "TurnOn Front Door"].repeat(3)
    );
    assert_eq!(meant[9..], ["TurnOn TV; TurnOn Front Door; TurnOff Radio"]);
}

#[test]
fn cutting_never_parts_a_command_from_its_negation() {
    let events = parse(
        &format!("{HOME} --cut on --robust on"),
        "do not turn on the radio lock the front door",
    );
    assert!(events.iter().all(|event| !actions(&event["settled"]).contains("Radio")));
}

#[test]
fn the_best_alternative_that_parses_is_chosen() {
    let n_best = |text: &str, others: &[&str]| json!({"op": "hypothesis", "text": text, "alternatives": others});
    let events = ask(
        TOY,
        &[
            n_best("Kim Kim", &["Kim ate", "Kim ate plums"]),
            end(),
            n_best("Kim not sleeps", &["Kim really sleeps"]),
            end(),
        ],
    );
    let expected = [
        "viable Kim ate",
        "final complete Kim ate plums",
        "dead Kim not sleeps",
        "final failed Kim not sleeps",
    ];
    assert_eq!(gists(&events), expected);
    assert_eq!((&events[0]["alternative"], &events[1]["alternative"]), (&json!(1), &json!(2)));
}

#[test]
fn the_stabiliser_hides_edits_that_do_not_last() {
    let guesses = ["Kim", "Kim saw", "Kim ate", "Kim ate plums", "Kim ate pears", "Kim ate pears"];
    let input: String =
        guesses.iter().map(|text| format!("{}\n", json!({"partial": text}))).collect();
    let (raw, calm) = (hear("vosk", &input), hear("vosk --stabilise 1", &input));
    assert_eq!(
        gists(&calm),
        ["viable Kim", "viable Kim ate", "complete Kim ate pears", "final complete Kim ate pears"]
    );
    assert_eq!(raw.last().unwrap()["edit_overhead"], json!({"input": 0.571, "output": 0.571}));
    assert_eq!(calm[3]["edit_overhead"], json!({"input": 0.571, "output": 0.0}));
}
