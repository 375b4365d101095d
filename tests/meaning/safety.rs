//! A wrong action is worse than none.

use conjoin::Context;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::speaker::Speaker;
use crate::support::{HOME, actions, demo_house, whole_actions};

const NONE: [Value; 0] = [];
const NEGATIONS: [&str; 5] = ["don't", "do not", "never", "please don't", "no need to"];
const QUALIFIERS: [&str; 22] = [
    "if it's dark",
    "if possible",
    "when I leave",
    "unless Kim is home",
    "once the film ends",
    "at seven",
    "at 7",
    "at 6.30",
    "at 1900",
    "at 7 pm",
    "at noon",
    "in ten minutes",
    "in an hour",
    "after dinner",
    "tomorrow",
    "later",
    "on monday",
    "except the desk lamp",
    "except upstairs",
    "but not the radio",
    "apart from the office",
    "not",
];

#[test]
fn a_negation_condition_time_or_exception_leaves_no_action_standing() {
    let mut stream = demo_house();
    for seed in 0..40 {
        let mut speaker = Speaker(Rng::with_seed(seed));
        let command = if seed % 4 == 0 { speaker.coordination().0 } else { speaker.clause() };
        assert_ne!(actions(&mut stream, &command), NONE, "{command}");
        let mut texts = vec![format!("{} {command}", speaker.pick(&NEGATIONS))];
        for qualifier in QUALIFIERS {
            let mark = speaker.pick(&["", "", ",", "."]);
            texts.extend([
                format!("{command}{mark} {qualifier}"),
                format!("{qualifier}{mark} {command}"),
            ]);
        }
        for text in texts {
            assert_eq!(actions(&mut stream, &text), NONE, "{text}");
        }
    }
}

#[test]
fn a_question_mark_leaves_no_action_of_a_command_without_a_verb() {
    let (mut stream, mut commands) = (demo_house(), 0);
    for seed in 0..100 {
        let command = Speaker(Rng::with_seed(seed)).command();
        let text = format!("{} {}", command.object, command.rest);
        commands += usize::from(!actions(&mut stream, &text).is_empty());
        assert_eq!(actions(&mut stream, &format!("{text}?")), NONE, "{text}?");
    }
    assert!(commands >= 30, "only {commands} were commands without the mark");
}

#[test]
fn other_talk_has_no_actions() {
    let mut stream = demo_house();
    stream.set_context(Context::default().with("area", "Hallway"));
    let lines = include_str!("talk.txt").lines().filter(|it| !it.starts_with('#'));
    let wrong: Vec<&str> = lines.filter(|text| !actions(&mut stream, text).is_empty()).collect();
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn an_action_says_where_in_what_unit_and_whether_it_is_cautious() {
    let mut stream = demo_house();
    let mut beside = |area: Option<&str>, text| {
        stream.set_context(
            area.map_or_else(Context::default, |it| Context::default().with("area", it)),
        );
        let action = whole_actions(&mut stream, text).pop().unwrap();
        Value::from_iter(
            [&action["slots"]["area"], &action["where"], &action["unit"], &action["cautious"]]
                .map(Value::clone),
        )
    };
    let den = Some("Den");
    assert_eq!(beside(None, "lights off in here"), json!([null, "here", null, null]));
    assert_eq!(beside(den, "lights off"), json!(["Den", "here", null, null]));
    assert_eq!(beside(den, "all the lights off in this room"), json!(["Den", "here", null, null]));
    assert_eq!(beside(den, "all the lights off"), json!([null, "everywhere", null, null]));
    assert_eq!(
        beside(den, "turn off all the fans and lights"),
        json!([null, "everywhere", null, null])
    );
    assert_eq!(beside(den, "office lights off"), json!(["Office", null, null, null]));
    assert_eq!(beside(den, "timer for 5 minutes"), json!([null, null, null, null]));
    assert_eq!(
        beside(den, "set the heat pump to 30 fahrenheit"),
        json!([null, null, "fahrenheit", null])
    );
    assert_eq!(beside(den, "set the heat pump to 21°C"), json!([null, null, "celsius", null]));
    assert_eq!(beside(den, "open the office blinds"), json!(["Office", null, null, null]));
    for text in ["unlock the front door", "open the garage door", "set the garage door to 50%"] {
        assert_eq!(beside(den, text), json!([null, null, null, true]), "{text}");
    }
}

#[test]
fn a_cautious_action_and_a_dead_prefix_settle_nothing() {
    for (text, expected) in [
        ("unlock the front door and turn on the lights", 0),
        ("stop the radio and open the garage door and stop the TV and stop the fan", 1),
        ("stop the radio and if it is dark", 0),
        ("stop the radio and cancel that", 0),
        ("stop the radio and the banana", 0),
        ("radio off , you mean", 0),
    ] {
        let (mut stream, mut settler) = (demo_house(), HOME.interpreter.settler().unwrap());
        for word in text.split(' ') {
            stream.push(word).unwrap();
            settler.observe(&mut stream);
        }
        assert_eq!(settler.report().actions.len(), expected, "{text}");
    }
}
