//! The documents' examples run as they are written.

use std::path::Path;
use std::process::Command;

use crate::support::Language;

/// Each fenced block, with its language.
fn blocks(document: &str) -> impl Iterator<Item = (&str, &str)> {
    document.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// Adds each `ctag` block to `cafe.ctag`, runs each `console` block, and counts the commands.
fn follow(document: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_conjoin")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (mut grammar, mut commands) = (String::new(), 0);
    for (language, text) in blocks(document) {
        if language == "ctag" {
            grammar += text;
            std::fs::write(folder.path().join("cafe.ctag"), &grammar).unwrap();
        }
        for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| language == "console") {
            let step = step.replace("\\\n", "");
            let (command, expected) = step.split_once('\n').unwrap_or((&step, ""));
            let output = (Command::new("sh").args(["-c", &format!("({command}) 2>&1")]))
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8_lossy(&output.stdout).trim(),
                expected.trim(),
                "{command}"
            );
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_tutorial_can_be_followed() {
    assert!(follow(include_str!("../../docs/tutorial.md")) >= 6);
}

#[test]
fn the_manuals_show_true_output() {
    assert!(follow(include_str!("../../README.md")) >= 1);
    assert!(follow(include_str!("../../docs/home.md")) >= 2);
    assert!(follow(include_str!("../../docs/meaning.md")) >= 1);
}

#[test]
fn the_first_grammar_of_the_manual_has_the_meanings_listed() {
    let manual = include_str!("../../docs/meaning.md");
    let language = Language::new(blocks(manual).next().unwrap().1);
    let table = manual.lines().skip_while(|it| *it != "| Sentence | Meaning |").skip(2);
    let rows: Vec<&str> = table.take_while(|it| !it.is_empty()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (sentence, meaning) = row.trim_matches(['|', ' ', '`']).split_once(" | `").unwrap();
        assert!(language.readings(sentence).iter().any(|it| it == meaning), "{row}");
    }
}
