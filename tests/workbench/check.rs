//! `conjoin check`.

use conjoin::workbench::check;
use conjoin::{Grammar, Options, Parser};

use crate::files::Folder;
use crate::needs::shared;
use crate::support::{SMALL, assert_has, conjoin, native};

/// The findings once these lines are added to a sound grammar.
fn findings(lines: &str) -> Vec<String> {
    let report = check(&native(&format!("{SMALL}{lines}")));
    report.findings().map(|(kind, finding)| format!("{kind}: {}", finding.message)).collect()
}

#[test]
fn a_sound_grammar_has_no_findings() {
    assert_eq!(findings(""), [""; 0]);
}

#[test]
fn features_make_a_tree_unreachable() {
    assert_eq!(
        findings("tree genitive (NP[case=gen] \"whose\")"),
        ["Unreachable trees: genitive: it can stand in no sentence"]
    );
}

#[test]
fn a_tree_that_only_a_join_rule_takes_is_reachable() {
    let lines =
        "tree genitive (NP[case=gen] \"whose\")\njoin NP: right[case=gen] whole[num=pl case=acc]";
    assert_eq!(findings(lines), [""; 0]);
}

#[test]
fn a_feature_that_a_meaning_reads_is_used() {
    let word = "words N -> name [mood=glad]: Pat\n";
    assert_eq!(findings(word), ["Features used only once: mood"]);
    let reader =
        "target logic\ntree moody (NP[| num=sg] N<>) => features.mood\nwords N -> moody: Sam";
    assert_eq!(findings(&format!("{word}{reader}")), [""; 0]);
}

#[test]
fn features_leave_a_site_unfilled() {
    assert_eq!(
        findings("tree dual (S NP![num=dual] \"meet\")"),
        [
            "Sites that nothing can fill: NP! at 1 in dual: no initial tree fits",
            "Unproductive trees: dual: it has a site that nothing can fill"
        ]
    );
    assert_has(
        &findings("tree bare (S (VP[num=sg | num=pl] (X{OA} \"go\")))")[0],
        &["X at 1.1 in bare: it needs an"],
    );
}

#[test]
fn sites_may_fail_only_together() {
    let lines = "tree one (A[num=sg] \"a\")\ntree other (B[num=pl] \"b\")\ntree both (S A![num=?n] B![num=?n])";
    assert_has(
        &findings(lines).join("\n"),
        &["both: its nodes cannot all be filled at once", "one: it can stand in no"],
    );
}

#[test]
fn slips_in_the_lexicon_are_found() {
    let lines =
        "tree idle (S V<>)\ntree plural (S V<>[num=pl nmu=pl])\nwords V -> plural: go is[num=sg]";
    assert_eq!(
        findings(lines),
        [
            "Trees that no word selects: idle: no entry with a word form names it",
            "Features used only once: nmu",
            "Entries that anchor nothing: is: its features clash with those of all its trees",
        ]
    );
}

#[test]
fn grammars_are_classed() {
    let report =
        |lines: &str| check(&native(&format!("ctag 1\ntree s (S[-f] \"e\")\n{lines}"))).to_string();
    let (left, right) = ("tree l (S \"a\" (T S*))\n", "tree r (T T* \"b\")\n");
    assert_has(&report(left), &["Tree insertion grammar: yes", "Regular form: yes"]);
    assert_has(
        &report(&[left, right].concat()),
        &["no, r can adjoin on the spine of l", "Regular form: yes"],
    );
    assert_has(
        &report("tree w (S{NA} \"a\" (S \"b\" S* \"c\") \"d\")"),
        &["no, w has words on both sides", "Regular form: no, w can adjoin on its own spine"],
    );
    assert_has(&report("tree w (S[-f] \"a\" (S[+f |] \"b\" S* \"c\"))"), &["Regular form: yes"]);
    assert_has(&report("tree unused (S[+f] \"a\" S* \"c\")"), &["Tree insertion grammar: yes"]);
}

#[test]
fn strict_checks_fail_on_findings() {
    let folder =
        Folder::new(&[("good.ctag", SMALL), ("bad.ctag", &format!("{SMALL}tree x (X \"x\")"))]);
    let run = |name, flag| conjoin(&["check", flag, "-g", folder.path(name).to_str().unwrap()]);
    assert_eq!([run("good.ctag", "--strict").0, run("bad.ctag", "--all").0], [0, 0]);
    let (status, report) = run("bad.ctag", "--strict");
    assert_eq!(status, 1);
    assert_has(&report, &["bad.ctag:19:6: x: it can stand in no sentence"]);
}

#[test]
fn xtag_has_its_slips_summed_up() {
    let Some(folder) = shared("grammars/xtag-english") else { return };
    let report = check(&Parser::new(Grammar::load(folder).unwrap(), &Options::default()).unwrap());
    assert!(report.findings().all(|(_, it)| {
        !["nx0Vnx1:", "NXN:", "Vvx:"].iter().any(|name| it.message.starts_with(name))
    }));
    let short = report.to_string();
    assert_has(
        &short,
        &["a node that its tree lacks", "Tree insertion grammar: no", "Regular form: no"],
    );
    assert!(short.lines().count() < 80, "{short}");
}

#[test]
fn classes_that_no_word_can_be_are_found() {
    let tree = "tree other (S X<>[num=sg])\nwords X -> other: so\n";
    for (class, reason) in [
        ("matches \"[0-9]+ (am|pm)\" -> other", "its pattern matches no single token"),
        ("unknown matches \"so|Kim\" -> other", "it is for unknown words"),
        ("matches \"[0-9]+\" -> other [num=pl]", "its features clash"),
        ("without-last -> other", "no class of its name has `last-word`"),
    ] {
        let found = findings(&format!("{tree}class odd X {class}"));
        assert_has(&found.join("\n"), &[&format!("Classes that no word can be: odd: {reason}")]);
    }
    assert_eq!(
        findings(&format!("{tree}class fine X unknown matches \"so|a ?b\" -> other")),
        [""; 0]
    );
}

#[test]
fn conjunctions_that_would_merge_meanings_are_found() {
    let found = |target: &str, meaning: &str| -> Vec<String> {
        let grammar = format!(
            "ctag 1\ntarget json\ntree s (S \"take\" N!~n) => [~n]\ntree n (N X<>) => {target}\n\
             words X -> n: first => 1, second => 2\nconjunction and: _ and _ {meaning}"
        );
        check(&native(&grammar)).findings().map(|(_, it)| it.message.clone()).collect()
    };
    for (target, harm) in [
        ("word", "add the numbers"),
        ("lemma", "glue the strings"),
        ("{n: word}", "overwrite the fields"),
    ] {
        assert_has(&found(target, "").join("\n"), &[&format!("and: it would {harm} of tree n")]);
        assert_eq!(found(target, "=> [left, right]"), [""; 0]);
    }
    assert_eq!(found("[word]", ""), [""; 0]);
}

#[test]
fn the_grammar_may_be_named_without_a_flag() {
    let check = crate::support::conjoin;
    assert_eq!(check(&["check", "german"]), check(&["check", "--grammar", "german"]));
    assert_eq!(check(&["check", "no-such.ctag"]).0, 1);
}

#[test]
fn a_join_rule_that_names_pass_by_is_found() {
    let found = |more: &str| -> Vec<String> {
        let grammar = format!(
            "ctag 1\ntree s (S NP![num=pl] \"swim\")\ntree name (NP[| num=sg/pl] N<>)\nwords N -> name: Jan\n\
             conjunction and: _ and _\njoin NP: whole[num=pl]\n{more}"
        );
        check(&native(&grammar)).findings().map(|(_, it)| it.message.clone()).collect()
    };
    assert_has(&found("").join("\n"), &["join NP never applies to two bare name trees"]);
    assert_eq!(found("joinable NP"), [""; 0]);
}
