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

#[test]
fn the_grammar_on_refusals_refuses_and_carries_over() {
    let section = include_str!("../../docs/meaning.md").split("## Refusals").nth(1).unwrap();
    let language =
        Language::new(section.split("```").nth(1).unwrap().strip_prefix("ctag\n").unwrap());
    let meaning = |text| language.best(&mut language.parser.stream(), text).unwrap();
    assert_eq!(meaning("pump on?").unwrap_err().to_string(), "that is a question");
    let actions = meaning("start pump and start fan and stop it").unwrap().to_json();
    assert_eq!((actions.as_array().unwrap().len(), actions[2]["thing"].as_str()), (3, Some("fan")));
}
