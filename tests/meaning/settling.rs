//! When actions settle, and what undoes them.

use conjoin::Stream;
use conjoin::meaning::Settler;

use crate::support::{HOME, LOGIC, demo_house};

/// Says the words, and returns how many actions are settled after each.
fn say(stream: &mut Stream, settler: &mut Settler, text: &str) -> Vec<usize> {
    let after = |word| {
        stream.push(word).unwrap();
        settler.observe(stream);
        settler.report().actions.len()
    };
    text.split(' ').map(after).collect()
}

fn start() -> (Stream, Settler) {
    (demo_house(), HOME.interpreter.settler().unwrap())
}

#[test]
fn an_action_settles_when_the_next_command_has_certainly_begun() {
    let cases: [(&str, &[usize]); 7] = [
        ("turn off the lights in the kitchen", &[0; 7]),
        ("turn off the lights and the fans in the kitchen", &[0; 10]),
        ("turn on and turn off the radio", &[0; 7]),
        ("lights off and close the blinds", &[0, 0, 0, 1, 1, 1]),
        ("activate the radio and lock the front door", &[0, 0, 0, 0, 0, 1, 1, 1]),
        ("stop radio and TV and then close the blinds", &[0, 0, 0, 0, 0, 0, 0, 2, 2]),
        ("stop radio , stop TV and stop fans", &[0, 0, 0, 1, 1, 1, 2, 2]),
    ];
    for (text, expected) in cases {
        let (mut stream, mut settler) = start();
        assert_eq!(say(&mut stream, &mut settler, text), expected, "{text}");
    }
}

#[test]
fn a_revoke_says_what_it_undoes() {
    let (mut stream, mut settler) = start();
    say(&mut stream, &mut settler, "stop the lights and dim the");
    let mut revoke = || {
        stream.revoke(1).unwrap();
        settler.observe(&mut stream);
        let report = settler.report();
        (report.actions.len(), report.kept, report.undone.len())
    };
    assert_eq!([revoke(), revoke(), revoke()], [(1, 1, 0), (0, 0, 1), (0, 0, 0)]);
}

#[test]
fn the_end_settles_all_and_a_failure_undoes_all() {
    let (mut stream, mut settler) = start();
    say(&mut stream, &mut settler, "stop the lights and stop the fans");
    let report = settler.end(&stream.end(1));
    assert_eq!((report.actions.len(), report.kept, report.undone.len()), (2, 1, 0));

    say(&mut stream, &mut settler, "stop the lights and stop the clocks");
    let report = settler.end(&stream.end(1));
    assert_eq!((report.actions.len(), report.kept, report.undone.len()), (0, 0, 1));
}

#[test]
fn nothing_settles_unless_the_grammar_says_where() {
    assert!(LOGIC.interpreter.settler().is_none());
}
