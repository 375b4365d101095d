//! What each part of the format means, seen through the sentences that parse.

use conjoin::{FinalStatus, Grammar, Options, Parser};

use crate::BASE;
use crate::sentences::parse;

fn compile(text: &str) -> Parser {
    let grammar = Grammar::from_native(text).unwrap_or_else(|error| panic!("{error}"));
    Parser::new(grammar, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks sentences parted by `;`, of which the starred must fail and the others have one reading.
#[track_caller]
fn check(text: &str, sentences: &str) {
    let parser = compile(text);
    for sentence in sentences.split(';').map(str::trim) {
        let expected = if sentence.starts_with('*') { "0" } else { "1" };
        assert_eq!(parse(&parser, sentence.trim_start_matches('*')).count, expected, "{sentence}");
    }
}

#[test]
fn the_manual_s_example_does_what_it_says() {
    let manual = include_str!("../../docs/grammar-format.md");
    let example = manual.split("```ctag\n").nth(1).unwrap().split("```").next().unwrap();
    check(example, "Kim eats pears and Lee plums; *Kim eat pears; Lee cries; *Lee crys");
}

#[test]
fn paradigms_spell_forms_and_irregular_ones_replace_them() {
    let more = "
spelling ed: *e -> *ed, * -> *ed
spelling circumfix: *e -> ge*t, * -> ge*t
paradigm verb V
  stem doubled
  form past from doubled spelling ed
  form other spelling circumfix
irregular verb doubled: stop stopp
irregular verb past other: go went -, dream dreamed/dreamt _
forms verb go: goeth
words verb -> clause: stop go dream smile";
    check(
        &format!("{BASE}{more}"),
        "Kim smiled; Kim gesmilt; Kim stopped; *Kim stoped; *Kim stopp; Kim went; *Kim goed;
         *Kim gegot; Kim goeth; Kim dreamt; Kim dreamed; Kim gedreamt",
    );
}

#[test]
fn entries_fill_anchors_and_co_anchors() {
    let more = "
family verbal
  tree particle (S NP! (VP V<> Prt<>))
  tree agent (S NP! (VP V<> P<by> NP! Prt<>))
  tree fixed (S NP! (VP V<> \"so\" ()))
words V -> verbal: woke+up said
words N -> name: \"New  York\"";
    check(
        &format!("{BASE}{more}"),
        "Kim woke up; New York woke by Kim up; Kim said so; *Kim woke so; *Kim said up; *York said so",
    );
}

#[test]
fn features_reach_named_nodes_and_nested_paths() {
    let text = "ctag 1
tree clause (S NP!:subject[agr=?a] V<>[agr=?a])
tree noun (NP[?all] N<>[?all])
words N -> noun [+animate]: I[agr=[num=sg pers=1]] she[agr.num=sg agr.pers=3] we[agr.num=pl agr.pers=1]
words N -> noun [-animate agr.num=sg agr.pers=3]: it
words V -> clause [agr.pers=1/2]: fall
words V -> clause [agr.num=sg] subject[+animate]: was";
    check(text, "I fall; we fall; *she fall; she was; *we was; *it was");
}

#[test]
fn a_private_variable_is_new_at_each_call() {
    let grammar = |variable: &str| {
        format!(
            "ctag 1
template pair = X![f={variable}] X![f={variable}]
tree s (S V<> @pair @pair)
tree x (X[f=?f] W<>[f=?f])
words V -> s: v
words W -> x: a[f=a] b[f=b]"
        )
    };
    check(&grammar("?_f"), "v a a b b; *v a b a b");
    check(&grammar("?f"), "v a a a a; *v a a b b");
}

#[test]
fn constraints_limit_adjunction() {
    let more = "
tree null (S NP! (VP{NA} V<>))
tree needy (S NP! (VP{OA} V<>))
tree choosy (S NP! (VP{SA left} V<>))
tree left (VP Adv<> VP*)
tree right (VP VP* Adv<>)
words Adv -> left right: often
words V -> null: a
words V -> needy: b
words V -> choosy: c";
    check(
        &format!("{BASE}{more}"),
        "Kim a; *Kim often a; *Kim b; Kim b often; Kim c; Kim often c; *Kim c often",
    );
}

#[test]
fn open_classes_match_whole_tokens() {
    let more = "
words V -> clause: Runs
class number N matches \"[0-9]+|x\" -> name
class guess N unknown matches \"[A-Z].*\" -> name";
    check(&format!("{BASE}{more}"), "42 Runs; *42a Runs; *ax Runs; Lee Runs; Kim Runs; *Runs Runs");
}

#[test]
fn weights_multiply_and_a_later_statement_overrides() {
    let more = "
family f weight 0.5 group g weight 0.5 { tree t weight 0.5 (S NP! V<>) }
words V -> f weight 0.5: runs
";
    for (last, tree, weight) in [("", "f.g.t", 0.0625), ("weight 0.8: f.*", "f.g.t", 0.4)] {
        let result = parse(&compile(&format!("{BASE}{more}{last}")), "Kim runs");
        assert_eq!(result.status, FinalStatus::Complete);
        let best = &result.derivations[0];
        assert!(best.nodes.iter().any(|node| node.tree.as_deref() == Some(tree)));
        assert!((best.score.exp() - weight).abs() < 1e-4, "{}", best.score.exp());
    }
}

#[test]
fn ignored_marks_are_split_and_clitics_are_not() {
    let parser = compile(&format!("{BASE}ignore \"!\"\nclitics 's n't"));
    assert_eq!(parser.tokenize("Kim's!! ?? isn't").join(" "), "Kim 's ! ! ?? is n't");
}

#[test]
fn a_class_may_guess_despite_some_readings() {
    let more =
        "words V -> clause: sleeps bakes\ntree adverb (VP Adv<> VP*)\nwords Adv -> adverb: often
class name N unknown despite V matches \"[A-Z].*\" -> name";
    check(&format!("{BASE}{more}"), "Bakes sleeps; *Often sleeps; *Zork sleeps");
}

#[test]
fn a_join_rule_has_a_weight() {
    let more = "words V -> clause: sleep\nconjunction and: _ and _\njoin N weight 0.25";
    let result = parse(&compile(&format!("{BASE}{more}")), "Kim and Kim sleep");
    assert!((result.derivations[0].score - 0.25_f64.ln()).abs() < 0.01);
}

#[test]
fn labels_and_tags_are_checked() {
    crate::assert_only_fault("tree t (NP^nsubj N<>)", "5:12: a root has no relation");
    crate::assert_only_fault("tag NOUN: Noun", "5:11: unknown category `Noun`");
    crate::assert_only_fault("tag NOUN NOUN: N", "5:10: there is already a tag named `NOUN`");
}
