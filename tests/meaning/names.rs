//! Names as they are spoken, free text, and the part for numbers.

use conjoin::Definition;
use serde_json::json;

use crate::support::{HOME, Language, actions};

/// The names that a command turns on, in a house with these lights.
fn lit(lights: &[Definition], said: &str) -> Vec<String> {
    let mut stream = HOME.parser.stream();
    stream.define(lights, true).unwrap();
    let found = actions(&mut stream, &format!("turn on {said}"));
    found.iter().map(|it| it["slots"]["name"].as_str().unwrap().to_owned()).collect()
}

fn light(name: &str) -> Definition {
    Definition::new("name", name).with_feature("domain", "light")
}

#[test]
fn a_name_matches_as_it_is_spoken() {
    for (name, said) in [
        ("table_lamp", "Table lamp"),
        ("Table Lamp", "table_lamp"),
        ("tableLamp2", "table lamp two"),
        ("Wake-Up Light", "wakeup light"),
        ("Robin's Lamp", "robins lamp"),
        ("Robins Lamp", "robin’s lamp"),
        ("Porch, left", "porch left"),
        ("Lamp (old)", "lamp old"),
        ("💡 Glow", "glow"),
        ("Spot Twenty-One", "spot 21"),
        ("Spot 02", "spot two"),
        ("Spot 101", "spot one oh one"),
        ("Spot 342", "spot three hundred and forty two"),
        ("22nd Lamp", "twenty second lamp"),
        ("First Lamp", "1st lamp"),
        ("Washer & Dryer", "washer and dryer"),
        ("Salt and Pepper", "salt & pepper"),
        ("Große Café", "grosse cafe"),
        ("Cafe Light", "café light"),
    ] {
        assert_eq!(lit(&[light(name)], said), [name], "{said}");
    }
}

#[test]
fn another_number_is_another_name() {
    for (name, said) in [
        ("Spot 2", "spot three"),
        ("Spot 12", "spot 1 2"),
        ("Spot 1.5", "spot 15"),
        ("Level -1", "level 1"),
        ("Spot 2", "spot second"),
    ] {
        assert_eq!(lit(&[light(name)], said), [""; 0], "{said}");
    }
}

#[test]
fn an_exact_spelling_wins_and_a_tie_matches_nothing() {
    let lights =
        [light("Spot 2"), light("spot_2"), light("Beam").with_alias("Spot 2").with_alias("Ray")];
    assert_eq!(lit(&lights, "spot 2"), ["Spot 2"]);
    assert_eq!(lit(&lights, "spot_2"), ["spot_2"]);
    assert_eq!(lit(&lights, "spot two"), [""; 0]);
    assert_eq!(lit(&lights, "the ray"), ["Beam"]);
}

#[test]
fn names_share_a_last_word_only_if_they_have_it() {
    let lights = ["Left Sconce", "Far Right Sconce", "Left Strip", "Top Strip"].map(light);
    assert_eq!(lit(&lights, "the left and far right sconces"), ["Left Sconce", "Far Right Sconce"]);
    assert_eq!(lit(&lights, "the top and the left strip"), ["Top Strip", "Left Strip"]);
    assert_eq!(lit(&lights, "the left and top sconces"), [""; 0]);
}

const PLAYER: &str = r#"ctag 1
target json
clitics n't
ignore "?"
free-text Song Item
tree play (S "play" Song!~song) => [{play: ~song}]
tree pause (S "play" "nothing") => [{pause: true}]
tree add (S "add" Item!~item) => [{add: ~item}]
conjunction and: _ and _ => case category {Item: [left, right], _: left + right}
joinable S Item
"#;

#[test]
fn free_text_costs_more_than_any_parse_of_its_words() {
    let language = Language::new(PLAYER);
    let meaning =
        |text| language.best(&mut language.parser.stream(), text).unwrap().unwrap().to_json();
    assert_eq!(meaning("play nothing"), json!([{"pause": true}]));
    assert_eq!(meaning("play Don't Stop and Go?"), json!([{"play": "Don't Stop and Go"}]));
    assert_eq!(
        meaning("play jazz and add oat milk"),
        json!([{"play": "jazz"}, {"add": "oat milk"}])
    );
    assert_eq!(meaning("add oat milk and eggs"), json!([{"add": ["oat milk", "eggs"]}]));
}

#[test]
fn a_class_that_takes_anything_leaves_the_grammars_words_to_be_split_off() {
    let language = Language::new(
        "ctag 1\ntarget json\nignore \"?\"\ntree say (S \"say\" X<>) => token\nclass any X matches \".+\" -> say",
    );
    assert_eq!(language.parser.tokenize("say? what? a!b"), ["say", "?", "what", "?", "a!b"]);
}

#[test]
fn any_grammar_can_include_the_numbers() {
    let grammar = |more: &str| format!("ctag 1\ninclude built-in numbers\n{more}");
    let language =
        Language::new(&grammar("target json\ntree take (S[mood=calm] \"take\" Number!)"));
    for (said, value) in [
        ("7", 7.0),
        ("two hundred and five", 205.0),
        ("19 point 5", 19.5),
        ("19 point 05", 19.05),
        ("2 and a 1/2", 2.5),
        ("minus three", -3.0),
    ] {
        let meaning = language.best(&mut language.parser.stream(), &format!("take {said}"));
        assert_eq!(meaning.unwrap().unwrap().to_json().as_f64(), Some(value), "{said}");
    }
    for more in [
        "tree take (S Number!)",
        "feature mood\ntree take (S[mood=calm] Number![number-size=small])",
    ] {
        assert_eq!(conjoin::Grammar::from_native(&grammar(more)).unwrap().warnings(), []);
    }
}

#[test]
fn the_default_conjunction_does_not_merge_two_things_into_one() {
    for (one, other, harm) in
        [("1", "2", "add two"), ("a", "b", "glue"), ("{n: 1}", "{n: 2}", "overwrite")]
    {
        let language = Language::new(&format!(
            "ctag 1\ntarget json\ntree s (S X<>)\nwords X -> s: a => {one}, b => {other}\nconjunction and: _ and _"
        ));
        let error = language.best(&mut language.parser.stream(), "a and b").unwrap().unwrap_err();
        assert!(error.to_string().contains(harm), "{error}");
    }
}
