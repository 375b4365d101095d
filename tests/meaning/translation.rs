//! The built-in translation pair.

use crate::support::Language;

#[test]
fn words_are_reordered_and_gaps_move() {
    let language = Language::built_in("translation");
    let cases = [
        ("Kim eats pears", "Kim wa nashi o tabemasu"),
        ("Kim and Lee drink tea in the garden", "Kim to Lee wa niwa de ocha o nomimasu"),
        (
            "Kim said that Lee bought my book",
            "Kim wa Lee wa watashi no hon o kaimashita to iimashita",
        ),
        ("Kim eats pears and Lee plums", "Kim wa nashi o, soshite Lee wa sumomo o tabemasu"),
        (
            "Kim gave a book to Lee and Sam a letter to Robin",
            "Kim wa Lee ni hon o, soshite Sam wa Robin ni tegami o agemashita",
        ),
        ("Kim washed and ate the beans", "Kim wa mame o araimashita, soshite tabemashita"),
        (
            "Kim eats pears and Lee eats plums",
            "Kim wa nashi o tabemasu, soshite Lee wa sumomo o tabemasu",
        ),
        ("the big dog or the big cat sleeps", "ookii inu ka ookii neko wa nemasu"),
    ];
    for (english, japanese) in cases {
        assert_eq!(language.readings(english), [japanese]);
    }
}

#[test]
fn a_gap_in_the_middle_stays_in_the_later_conjunct() {
    let language = Language::new(
        "ctag 1\ntarget text\ntree clause (S NP! (VP V<> NP!))\ntree name (NP N<>)\n\
         words V -> clause: eats => mange\nwords N -> name: Kim Lee, rice => riz, bread => pain\n\
         conjunction et: _ and _\ngapping at S",
    );
    assert_eq!(language.readings("Kim eats rice and Lee bread"), ["Kim mange riz et Lee pain"]);
}
