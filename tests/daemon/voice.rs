//! Voice commands from end to end: context, names, stops and recognisers' replays.

use serde_json::{Value, json};

use crate::support::*;

/// The actions of each final, or `-` for none.
fn done(options: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    let events = parse(&format!("{HOME} {options}"), input);
    let gist = |event: &Value| Some(actions(&event["settled"])).filter(|it| !it.is_empty());
    finals(&events).into_iter().map(|it| gist(it).unwrap_or("-".into())).collect()
}

/// What a client that follows `kept` carries out, in order.
fn carried_out(options: &str, input: impl AsRef<[u8]>) -> String {
    let new = |event: &Value| {
        list(&event["settled"])[event["kept"].as_u64().unwrap_or(0) as usize..].to_vec()
    };
    actions(&parse(&format!("{HOME} {options}"), input).iter().flat_map(new).collect())
}

fn say(text: &str) -> String {
    lines(&[hypothesis(text), end()])
}

#[test]
fn the_context_holds_for_its_stream_until_it_is_set_again() {
    let requests = [
        say("lights off"),
        lines(&[json!({"op": "context", "area": "Office"}), json!({"op": "open"})]),
        say("lights off"),
        say("lights off everywhere"),
        lines(&[json!({"op": "open", "stream": "b"})]),
        lines(&[
            json!({"op": "hypothesis", "text": "lights off", "stream": "b"}),
            json!({"op": "end", "stream": "b"}),
        ]),
        lines(&[hypothesis("lights off"), json!({"op": "context"}), end()]),
    ];
    let expected = ["Kitchen light", "Office light", "light", "Kitchen light", "light"];
    assert_eq!(
        done("--here Kitchen", requests.concat()),
        expected.map(|it| format!("TurnOff {it}"))
    );
}

#[test]
fn a_refusal_is_a_failure_with_a_message() {
    let events = parse(&format!("{HOME} --emit final"), "unlock the door\n");
    assert_eq!(gist(&events[0]), "final failed unlock the door");
    assert_eq!(
        events[0]["failure"],
        json!({"reason": "refused", "message": "unlocking needs a name or an area"})
    );
    assert_eq!((&events[0]["count"], &events[0]["derivations"]), (&json!("0"), &json!([])));
}

#[test]
fn a_recognisers_question_mark_counts() {
    for (text, expected) in [
        ("Radio on?", "-"),
        ("Radio on, um?", "-"),
        ("Radio on.", "TurnOn Radio"),
        ("Can you turn the radio on?", "TurnOn Radio"),
    ] {
        assert_eq!(
            done("--input whisper-streaming", format!("0 0 {text}\n")),
            [expected],
            "{text}"
        );
    }
}

#[test]
fn a_stop_does_not_cut_off_what_qualifies_a_command() {
    let cases: [(&str, &[&str]); 8] = [
        ("Turn off all the lights. Except the desk lamp.", &["-"]),
        ("Turn off the radio. In ten minutes.", &["-"]),
        ("Unlock the front door! If it's Kim.", &["-"]),
        ("Don't. Turn off the radio.", &["-"]),
        ("Turn off the lights. In the office.", &["TurnOff Office light"]),
        ("Turn on the desk lamp. Make it blue.", &["TurnOn Desk Lamp; LightSet blue Desk Lamp"]),
        (
            "Turn on the office lights. Set the brightness to 5%.",
            &["TurnOn Office light; LightSet Office 5"],
        ),
        (
            "Turn on the radio. Stop the TV and stop the fan. Radio off.",
            &["TurnOn Radio", "TurnOff TV; TurnOff fan", "TurnOff Radio"],
        ),
    ];
    for (text, expected) in cases {
        let inputs = [
            ("text", format!("{text}\n")),
            ("whisper-streaming", format!("0 0 {text}\n")),
            ("vosk", lines(&[json!({"partial": text}), json!({"text": text})])),
        ];
        for (format, input) in inputs {
            let options = format!("--input {format}");
            assert_eq!(done(&options, &input), expected, "{format}: {text}");
            if expected != ["-"] {
                assert_eq!(carried_out(&options, &input), expected.join("; "), "{format}: {text}");
            }
        }
    }
}

#[test]
fn other_talk_before_a_command_is_an_utterance_of_its_own() {
    assert_eq!(
        done("--input whisper-streaming", "0 0 What a day. Radio on.\n"),
        ["-", "TurnOn Radio"]
    );
}

#[test]
fn no_repair_makes_a_command_of_other_talk() {
    let talk = include_str!("../meaning/talk.txt").lines().skip(1);
    let input: String = talk.map(|text| lines(&[json!({"text": text})])).collect();
    assert_eq!(carried_out("--input vosk --here Hallway --emit final", input), "");
}

#[test]
fn near_misses_and_strays_are_repairs() {
    let entries = [
        ("Bed Lamp", "light"),
        ("Spot Three", "light"),
        ("Wall Light", "light"),
        ("Hall Light", "light"),
    ];
    let entries = entries.map(
        |(text, domain)| json!({"class": "name", "text": text, "features": {"domain": domain}}),
    );
    let define = lines(&[json!({"op": "define", "entries": entries})]);
    for (text, expected) in [
        ("turn on the flour lamp", "TurnOn Floor Lamp"),
        ("turn on the bedrom lights", "TurnOn Bedroom light"),
        ("turn on the bed room lights", "TurnOn Bedroom light"),
        ("lock the frunt door", "TurnOn Front Door"),
        ("the turn off the radio you you", "TurnOff Radio"),
        ("turn on the tall light", "-"),
        ("turn on spot tree", "-"),
        ("turn on the red lamp", "-"),
        ("unlock the frunt door", "-"),
        ("open the garaje door", "-"),
        ("[unk] unlock the front door", "-"),
        ("you set the thermostat to 30", "-"),
        ("turn off the radio and the", "-"),
    ] {
        assert_eq!(done("--robust on", define.clone() + &say(text)), [expected], "{text}");
    }
    let events = parse(&format!("{HOME} --robust on --emit final"), "flour lamp on\n");
    assert_eq!(gist(&events[0]), "final repaired flour lamp on");
    assert_eq!(events[0]["mended"], json!([{"token": 0, "word": "floor", "name": "Floor Lamp"}]));
    assert_eq!(done("", "flour lamp on\n"), ["-"]);
}

#[test]
fn no_less_likely_alternative_unlocks() {
    let n_best = |verb: &str| {
        let (text, other) = (format!("{verb}ed the front door"), format!("{verb} the front door"));
        lines(&[json!({"op": "hypothesis", "text": text, "alternatives": [other]}), end()])
    };
    assert_eq!(done("", n_best("lock") + &n_best("unlock")), ["TurnOn Front Door", "-"]);
}

#[test]
fn no_alternative_loses_what_may_be_a_negation() {
    let folder = tempfile::tempdir().unwrap();
    let chosen = |declaration: &str, text: &str| {
        let path = folder.path().join("french.ctag");
        std::fs::write(&path, format!("ctag 1\ntree on (S \"allume\" \"tout\")\n{declaration}"))
            .unwrap();
        let request = json!({"op": "hypothesis", "text": text, "alternatives": ["allume tout"]});
        gist(&ask(&format!("--grammar {} --emit final", path.display()), &[request])[0])
    };
    assert_eq!(chosen("", "allume pas tout"), "final failed allume pas tout");
    assert_eq!(chosen("", "allumes tout"), "final complete allume tout");
    assert_eq!(chosen("negations pas", "allume pas tout"), "final failed allume pas tout");
    assert_eq!(chosen("negations pas", "allume la tout"), "final complete allume tout");
}

#[test]
fn a_grammar_declares_the_words_of_repair() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("french.ctag");
    let grammar = "ctag 1\ntree on (S \"allume\" N!)\ntree noun (N W<>)\nwords W -> noun: tout rien\n\
                   fillers ben\ncorrections \"je veux dire\"\n";
    std::fs::write(&path, grammar).unwrap();
    let options = format!("--grammar {} --emit final --robust on", path.display());
    let events = parse(&options, "ben allume tout je veux dire rien\num allume tout\n");
    assert_eq!([&events[0]["status"], &events[1]["status"]], ["repaired", "failed"]);
}

#[test]
fn slips_in_definitions_get_warnings() {
    let entries = json!([
        {"class": "name", "text": "Spot", "features": {"domain": "Light"}, "aliases": ["Beam"]},
        {"class": "name", "text": "Meter", "features": {"domain": "sensor", "domian": "x"}, "alias": "M"},
    ]);
    let events = ask(
        "--grammar home --emit final",
        &[json!({"op": "define", "entries": entries}), hypothesis("beam red")],
    );
    let warnings = words(&events[0]["warnings"]);
    assert!(
        ["`Light`", "`sensor`", "`domian`", "`alias`"].iter().all(|it| warnings.contains(it)),
        "{warnings}"
    );
    assert_eq!(actions(&events[1]["settled"]), "LightSet red Spot");
    assert!(run(&format!("parse {HOME}"), "").stderr.is_empty());
}

#[test]
fn free_text_is_quoted_as_it_was_typed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("play.ctag");
    let grammar = "ctag 1\ntarget json\nclitics n't\nignore \".\" \",\" \"!\" \")\"\nfree-text Song\n\
                   tree play (S \"play\" Song!~song) => [~song]\n";
    std::fs::write(&path, grammar).unwrap();
    for song in ["Don't Stop, AC/DC & me", "Help (Live)", "Mr.Big:1"] {
        let shown = text(
            &format!("parse --grammar {} -o meaning", path.display()),
            format!("play {song}!\n"),
        );
        assert_eq!(shown.trim_end(), json!([song]).to_string());
    }
}

/// A block of whisper.cpp: the start and end of its audio in seconds, and its segments.
type Block<'a> = (u32, u32, &'a [(u32, u32, &'a str)]);

fn blocks(blocks: &[Block]) -> String {
    let mut text = String::new();
    for (start, end, segments) in blocks {
        text += &format!("### Transcription 0 START | t0 = {start}000 ms | t1 = {end}000 ms\n");
        for (from, to, words) in *segments {
            text += &format!("[00:00:{from:02}.000 --> 00:00:{to:02}.000]   {words}\n");
        }
        text += "### Transcription 0 END\n";
    }
    text
}

#[test]
fn whisper_cpp_blocks_act_once_on_each_stretch_of_audio() {
    const UNLOCK: (u32, u32, &str) = (0, 3, "Unlock the front door.");
    let after_unlock = |later: &[Block]| {
        carried_out("--input whisper-cpp", blocks(&[(0, 4, &[UNLOCK])]) + &blocks(later))
    };
    let both = "TurnOff Front Door; TurnOn Radio";
    assert_eq!(
        after_unlock(&[(0, 6, &[(0, 6, "[BLANK_AUDIO]")]), (0, 9, &[UNLOCK, (6, 8, "Radio on.")])]),
        both
    );
    assert_eq!(after_unlock(&[(0, 8, &[(0, 3, "Open the garage."), (4, 7, "Radio on.")])]), both);
    assert_eq!(
        after_unlock(&[(0, 8, &[(0, 30, "Please unlock the front door. Radio on.")])]),
        both
    );
    assert_eq!(after_unlock(&[(2, 12, &[(0, 10, "door. Radio on.")])]), both);
    assert_eq!(after_unlock(&[(0, 8, &[(2, 4, "Unlock the front door.")])]), "TurnOff Front Door");
    let twice = "TurnOff Front Door; TurnOff Front Door";
    assert_eq!(after_unlock(&[(0, 8, &[UNLOCK, (3, 7, "Unlock the front door.")])]), twice);
    assert_eq!(after_unlock(&[(3, 13, &[(7, 9, "Unlock the front door.")])]), twice);

    let reheard =
        blocks(&[(0, 2, &[(0, 2, "Do not")]), (0, 6, &[(0, 6, "Do not unlock the front door.")])]);
    assert_eq!(carried_out("--input whisper-cpp", reheard), "");
}

#[test]
fn a_stop_at_the_end_of_a_window_waits() {
    let windows =
        |texts: &[&str]| -> String { texts.iter().map(|it| format!("\x1b[2K\r {it}\n")).collect() };
    for first in
        ["Turn off the lights.", "Turn off the lights...", "- Turn off *coughs* the lights."]
    {
        let input = windows(&[first, "In the office.", "[BLANK_AUDIO]", ">> Radio on."]);
        assert_eq!(done("--input whisper-cpp", input), ["TurnOff Office light", "TurnOn Radio"]);
    }
    let events = parse(
        &format!("{TOY} --input whisper-cpp --emit final"),
        windows(&["Kim runs.", "with pears.", "Lee runs."]),
    );
    assert_eq!(gists(&events), ["final complete Kim runs with pears", "final complete Lee runs"]);
}

#[test]
fn the_same_words_at_the_same_times_were_said_once() {
    let result = |start: f64| {
        let word =
            |word, at: f64| json!({"word": word, "start": start + at, "end": start + at + 0.5});
        json!({"text": "radio off", "result": [word("radio", 0.0), word("off", 0.5)]})
    };
    assert_eq!(
        done("--input vosk", lines(&[result(1.0), result(1.0), result(5.0)])),
        ["TurnOff Radio"; 2]
    );
}

#[test]
fn simulstreaming() {
    let text =
        "2100.1 300 900  Set the thermostat to 20.\n901 1400 5 degrees. Radio o\n1400 1500 n.\n";
    assert_eq!(
        done("--input simulstreaming", text),
        ["ClimateSetTemperature 20.5", "TurnOn Radio"]
    );
    let json = lines(&[
        json!({"start": 0.3, "end": 1.4, "text": " Lights off.", "is_final": false}),
        json!({"is_final": false, "emission_time": 2.0}),
        json!({"start": 1.4, "end": 2.0, "text": " In the off", "is_final": false}),
        json!({"start": 2.0, "end": 2.2, "text": "ice", "is_final": true}),
    ]);
    assert_eq!(done("--input simulstreaming", json), ["TurnOff Office light"]);
}

#[test]
fn openai_items_are_taken_once_and_in_spoken_order() {
    let event = |step: &str, id: &str, field: &str, value: Value| json!({"type": format!("conversation.item.input_audio_transcription.{step}"), "item_id": id, field: value});
    let committed = |id| json!({"type": "input_audio_buffer.committed", "item_id": id});
    let input = lines(&[
        json!({"type": "session.created"}),
        committed("a"),
        committed("b"),
        event("delta", "a", "delta", json!("Rad")),
        event("completed", "b", "transcript", json!("Radio off.")),
        event("delta", "a", "delta", json!("io on")),
        event("completed", "a", "transcript", json!("Radio on.")),
        event("completed", "a", "transcript", json!("Radio on.")),
        event("delta", "c", "delta", json!("TV on")),
        event("failed", "c", "error", json!({"message": "no audio"})),
    ]);
    assert_eq!(done("--input openai", &input), ["TurnOn Radio", "TurnOff Radio"]);
    assert!(
        gists(&parse(&format!("{HOME} --input openai"), input)).contains(&"error bad_input".into())
    );
}

#[test]
fn a_stream_with_nothing_known_in_it_is_an_error() {
    for format in ["deepgram", "openai", "aws", "vosk", "sherpa", "simulstreaming"] {
        let events = parse(&format!("{HOME} --input {format}"), "{\"type\": \"Other\"}\n");
        assert_eq!(gists(&events), ["error bad_input"], "{format}");
    }
}

#[test]
fn the_shared_recordings_have_their_actions() {
    let Some(folder) = crate::needs::shared("faults/speech") else { return };
    let expected: Value =
        std::fs::read_to_string(folder.join("expected.json")).unwrap().parse().unwrap();
    for (name, wanted) in expected.as_object().unwrap() {
        let parts = if name.starts_with("whisper") { 2 } else { 1 };
        let format = name.split('-').take(parts).collect::<Vec<_>>().join("-");
        let input = std::fs::read(folder.join(name)).unwrap();
        assert_eq!(carried_out(&format!("--input {format}"), input), actions(wanted), "{name}");
    }
}
