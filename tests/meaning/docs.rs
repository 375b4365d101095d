//! The table in docs/meaning.md is true of the grammar above it.

use crate::support::Language;

#[test]
fn the_first_grammar_of_the_manual_has_the_meanings_listed() {
    let manual = include_str!("../../docs/meaning.md");
    let language =
        Language::new(manual.split("```").nth(1).unwrap().strip_prefix("ctag\n").unwrap());
    let table = manual.lines().skip_while(|it| *it != "| Sentence | Meaning |").skip(2);
    let rows: Vec<&str> = table.take_while(|it| !it.is_empty()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (sentence, meaning) = row.trim_matches(['|', ' ', '`']).split_once(" | `").unwrap();
        assert!(language.readings(sentence).iter().any(|it| it == meaning), "{row}");
    }
}
