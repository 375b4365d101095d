//! Each slip is refused with one error, at its place.

use conjoin::Grammar;

use crate::{BASE, assert_only_fault, faults};

#[test]
fn each_slip_gets_one_error_at_its_place() {
    for (text, expected) in [
        ("tree t (S V<>))", "5:15: stray `)`"),
        ("tree t (S (VP V<>)", "5:8: this `(` is never closed"),
        ("tree t (S V<>[a=b)", "5:14: this `[` is never closed"),
        ("tree t (S \"by)", "5:11: this quotation is not closed"),
        ("tree t (S NP)", "5:11: a leaf needs a mark"),
        ("tree t (S V<> VP*)", "5:15: the foot `VP` of tree `t` does not match its root `S`"),
        ("tree t (S S* V<> S*)", "5:18: tree `t` has more than one foot"),
        ("tree t \"x\"", "5:8: the root of tree `t` must be"),
        ("tree t scopal (S V<>)", "5:6: only an auxiliary tree has a kind"),
        ("tree t weight 2 (S V<>)", "5:15: a weight is above 0"),
        ("tree t weight NaN (S V<>)", "5:15: a weight is above 0"),
        ("tree t (S V<>:x NP!:x)", "5:21: there is already a node named `x`"),
        ("tree t (S V<> NP![a=b | c=d])", "5:23: there is one structure here"),
        ("tree t (S V<> NP!{NA})", "5:18: nothing adjoins here"),
        ("tree t (S{SA name} V<>)", "5:14: `name` names no auxiliary tree of category `S`"),
        ("tree t (S V<>[a..b=c])", "5:15: a feature's name is missing"),
        ("tree t (S P<by>)", "5:6: a tree with a co-anchor also needs an anchor"),
        ("tree t (S \"a b\")", "5:11: only one word can stand here"),
        ("tree name (S V<>)", "5:6: there is already a tree or family named `name`"),
        ("tree t @nowhere", "5:9: unknown template `nowhere`"),
        ("template a(x) = $y", "5:17: unknown parameter `y`"),
        ("template a(x) = $x\ntree t @a(b, c)", "6:9: template `a` takes 1 argument, not 2"),
        ("template a = @b\ntemplate b = @a\ntree t @a", "6:15: template `a` calls itself"),
        ("family f use g\nfamily g use f", "6:14: family `f` uses itself"),
        ("words V -> clase: runs", "5:12: unknown family or tree `clase`; did you mean `clause`?"),
        ("words V -> name: runs", "5:12: these words anchor no tree of `name`"),
        ("words V -> clause: run+up", "5:12: these words anchor no tree of `clause`: none has 2"),
        ("words verb -> clause: run", "5:7: unknown paradigm or category `verb`"),
        ("words V -> clause object[a=b]: runs", "5:19: none of these trees has a node named"),
        ("words V -> clause: sleeps\nruns", "6:1: `runs` starts no statement"),
        ("paradigm v V\nwords v -> clause: run", "6:20: `run` has no form in paradigm `v`"),
        ("paradigm v V form a\nirregular v b: go went", "6:13: unknown form or stem `b`"),
        ("paradigm v V form a\nirregular v a: go, be was", "6:18: expected the `a` form"),
        (
            "spelling s: *y -> *ies\nparadigm v V form a spelling s\nwords v -> clause: run",
            "7:20: no spelling rule gives the `a` form of `run`",
        ),
        ("feature num: sg\ntree t (S V<>[num=pl])", "6:19: `pl` is not a declared value of `num`"),
        ("feature num\ntree t (S V<>[nun=pl])", "6:15: unknown feature `nun`"),
        ("class n N matches \"a)(b\" -> name", "5:19: bad regular expression"),
        ("conjunction and: _ _", "5:18: write two conjuncts"),
        ("conjunction a: _ and _, _ and _", "5:25: this conjunction is declared twice"),
        ("join NP by und", "5:12: unknown conjunction `und`"),
        ("joinable NP XP", "5:13: unknown category `XP`"),
        ("free NP: tense", "5:10: no tree or word has the feature `tense`"),
        ("kind scopal: aux*", "5:14: no tree matches `aux*`"),
        ("start S\nstart NP", "6:7: `start` is declared twice"),
        ("start VP", "no initial tree has the start category `VP`"),
    ] {
        assert_only_fault(text, expected);
    }
}

#[test]
fn all_errors_come_at_once_and_cause_no_others() {
    let found = faults(
        "tree broken (S V<>))
family f
  tree a (S NP V<>)
  tree b (S V<> VP*)
words V -> broken f nowhere: runs",
    );
    let places: Vec<&str> = found.iter().map(|it| it.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["5:20", "7:13", "8:17", "9:21"], "{found:#?}");
}

#[test]
fn cycles_that_consume_no_word_are_named() {
    assert_only_fault("tree loop (S S* ())", "`loop` can adjoin at `S` again and again");
    assert_only_fault("tree gap (X ())\ntree loop (S X! S*)", "`loop` can adjoin");
    assert_only_fault("tree a (A B!)\ntree b (B A!)", "`a` (A) -> `b` (B) -> `a`");
    assert_only_fault("tree gap (X ())\ntree a (A X! A! X!)", "`a` (A) -> `a`");
    assert_eq!(faults("tree pair (NP NP! NP!)\ntree with (S S* NP!)\ntree up (X NP!)"), [""; 0]);
}

#[test]
fn the_version_line_is_required() {
    for (first, expected) in [("", "starts with its format version"), ("ctag 2", "knows format 1")]
    {
        let error = Grammar::from_native(&BASE.replace("ctag 1", first)).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_lone_variable_is_a_warning() {
    let text = format!("{BASE}tree t (S NP![num=?num] V<>[num=?nun |])");
    let grammar = Grammar::from_native(&text).unwrap();
    let columns: Vec<usize> = grammar.warnings().iter().map(|it| it.column).collect();
    assert_eq!(columns, [19, 33]);
}

#[test]
fn a_word_that_a_list_repeats_is_a_warning() {
    let text = format!("{BASE}words N -> name: Kim Lee Sue Lee Jo Sue Max\n");
    let grammar = Grammar::from_native(&text).unwrap();
    let columns: Vec<usize> = grammar.warnings().iter().map(|it| it.column).collect();
    assert_eq!(columns, [30, 37]);
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let error = Grammar::from_native(&format!("{BASE}tree été (S V<>))")).unwrap_err();
    let expected = "\
error: stray `)`: it closes nothing
 --> <text>:5:17
  |
5 | tree été (S V<>))
  |                 ^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn grammar_text_cannot_steer_the_terminal() {
    let error =
        Grammar::from_native(&format!("{BASE}\"\x1b[2J\u{9b}\x07\u{202e}\" x")).unwrap_err();
    for shown in [error.to_string(), error.diagnostics()[0].to_string()] {
        assert!(shown.contains("[2J"), "{shown}");
        assert!(!shown.contains(['\x1b', '\u{9b}', '\x07', '\u{202e}']), "{shown:?}");
    }
}
