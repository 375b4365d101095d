//! What holds of all commands, tried on random ones. `CONJOIN_ROUNDS` asks for more.

use conjoin::{Status, Stream};
use fastrand::Rng;
use serde_json::Value;

use crate::speaker::Speaker;
use crate::support::{HOME, LOGIC, Language, actions, demo_house};

fn speakers(rounds: u64) -> impl Iterator<Item = Speaker> {
    let asked = std::env::var("CONJOIN_ROUNDS").ok().and_then(|it| it.parse().ok());
    (0..asked.unwrap_or(rounds)).map(|seed| Speaker(Rng::with_seed(seed)))
}

/// Adds words that the parser expects, until it may stop and a coin says so.
fn wander(stream: &mut Stream, speaker: &mut Speaker, most: usize) {
    for _ in 0..most {
        let expected = stream.expected(1000);
        if expected.words.is_empty() || (expected.end && speaker.0.u8(..3) == 0) {
            return;
        }
        stream.push(&expected.words[speaker.0.usize(..expected.words.len())]).unwrap();
    }
}

/// Says the tokens one by one, with slips that are taken back, beside a stream that has none.
fn assert_incremental(
    language: &Language,
    streams: [&mut Stream; 2],
    tokens: &[String],
    speaker: &mut Speaker,
) {
    let [stream, plain] = streams;
    let mut last = None;
    for (index, token) in tokens.iter().enumerate() {
        if speaker.0.u8(..4) == 0 {
            stream.push(&tokens[speaker.0.usize(..tokens.len())]).unwrap();
            language.so_far(stream);
            stream.revoke(1).unwrap();
        }
        stream.push(token).unwrap();
        last = language.so_far(stream);
        plain.replace(&tokens[..=index]).unwrap();
        assert!(
            stream.status() != Status::Dead && last == language.so_far(plain),
            "{:?}",
            stream.tokens()
        );
        if stream.status() == Status::Complete {
            assert!(!last.as_ref().is_some_and(|it| it.has_holes()), "{:?}", stream.tokens());
        }
    }
    stream.end(0);
    plain.end(0);
    assert_eq!(last.map(Ok), language.best(plain, &tokens.join(" ")), "{tokens:?}");
}

#[test]
fn actions_built_word_by_word_are_those_built_at_the_end() {
    let (mut stream, mut plain) = (demo_house(), demo_house());
    for mut speaker in speakers(12) {
        let tokens = HOME.parser.tokenize(&speaker.coordination().0);
        assert_incremental(&HOME, [&mut stream, &mut plain], &tokens, &mut speaker);
    }
}

#[test]
fn formulas_built_word_by_word_are_those_built_at_the_end() {
    let (mut stream, mut plain, mut whole) = (LOGIC.parser.stream(), LOGIC.parser.stream(), 0);
    for mut speaker in speakers(80) {
        wander(&mut plain, &mut speaker, 12);
        let result = plain.end(1);
        if !result.derivations.is_empty() {
            assert_incremental(&LOGIC, [&mut stream, &mut plain], &result.tokens, &mut speaker);
            whole += 1;
        }
    }
    assert!(whole >= 10, "only {whole} sentences were whole");
}

#[test]
fn a_coordinated_command_has_the_actions_of_its_single_commands() {
    let mut stream = demo_house();
    for mut speaker in speakers(60) {
        let (whole, singles) = speaker.coordination();
        let expected: Vec<Value> = singles.iter().flat_map(|it| actions(&mut stream, it)).collect();
        assert_eq!(expected.len(), singles.len(), "{singles:?}");
        assert_eq!(actions(&mut stream, &whole), expected, "{whole}");
    }
}

/// Says the tokens, and returns the actions that settled with the position of the last.
fn settle(stream: &mut Stream, tokens: &[String]) -> (Vec<Value>, usize) {
    let (mut settler, mut settled) = (HOME.interpreter.settler().unwrap(), (Vec::new(), 0));
    stream.replace(&tokens[..0]).unwrap();
    for (index, token) in tokens.iter().enumerate() {
        stream.push(token).unwrap();
        settler.observe(stream);
        let report = settler.report();
        assert_eq!(report.undone, [], "{tokens:?}");
        if report.actions.len() > report.kept {
            settled = (report.actions.iter().map(|it| it.to_json()).collect(), index + 1);
        }
    }
    settled
}

#[test]
fn no_continuation_changes_a_settled_action() {
    // Each of these can reach back to earlier words somewhere.
    const ENDINGS: [&str; 12] = [
        "in the bedroom",
        "to 30 percent",
        "on the TV",
        "off",
        "please",
        "the lights",
        "and the fans",
        "and the radio too",
        "and the bedroom lights off",
        "and the bedroom to 20",
        "and bedroom 50 percent",
        "and close the curtains",
    ];
    let (mut stream, mut checked) = (demo_house(), 0);
    for mut speaker in speakers(12) {
        let start =
            if speaker.0.u8(..3) == 0 { speaker.coordination().0 } else { speaker.clause() };
        let front = speaker.pick(&["", "", "", "in the garden", "could you"]);
        let tokens = HOME.parser.tokenize(&format!("{front} {start} and {}", speaker.clause()));
        let (settled, position) = settle(&mut stream, &tokens);
        for round in 0..if settled.is_empty() { 0 } else { 8 } {
            let kept = if round % 2 == 0 {
                tokens.len()
            } else {
                speaker.0.usize(position..=tokens.len())
            };
            stream.replace(&tokens[..kept]).unwrap();
            for _ in 0..3 {
                let (before, ending) = (stream.tokens().to_vec(), speaker.pick(&ENDINGS));
                ending.split(' ').for_each(|word| stream.push(word).unwrap());
                match stream.status() {
                    Status::Dead => stream.replace(&before).unwrap(),
                    Status::Complete => {
                        let Some(found) = HOME.so_far(&mut stream) else { continue };
                        let found = found.to_json();
                        assert!(
                            found.as_array().unwrap().starts_with(&settled),
                            "{:?}",
                            stream.tokens()
                        );
                        checked += 1;
                    }
                    _ => {}
                }
            }
        }
    }
    assert!(checked >= 30, "only {checked} continuations were whole");
}
