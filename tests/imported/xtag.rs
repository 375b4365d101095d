//! The XTAG reader, on a small grammar in XTAG's files.

use conjoin::Grammar;

use crate::support::{Folder, assert_verdicts, assert_warns, derivations, parse};

const GRAM: &str = r#";; A toy
(defgrammar toy
  (:default-pathname "" :start-feature "<mode> = ind/imp <wh> = <invlink>")
  (:tree-files "small" (:default-pathname (concatenate 'string here "trees") :type "trees"))
  (:family-files "Tnx0V" "Tnx0V_pnx1" "Tnx0VPnx1" (:default-pathname "trees" :type "trees"))
  (:lexicon-files "lexicon" (:type "db"))
  (:morphology-files "forms" (:type "db"))
  (:templates-files "templates" (:type "lex"))
  (:corpus-data-files "counts" (:type "data"))
  (:syntax-default "defaults" (:type "dat")))
"#;

// `^` stands for the byte that starts a tree's name, and `~` for the one that means empty.
const SMALL: &str = r#"
("^NXN" :UNIFICATION-EQUATIONS "
NP.b:<agr> = N.t:<agr>
NP.b:<case> = N:<case>
Gone.t:<case> = acc
NP.b:<case> = N.t:<agr>" :COMMENTS "A \"noun\" (phrase")
 (((("NP" . ""))) (((("N" . "")) :headp T)))
("^An" :UNIFICATION-EQUATIONS "N_r.b:<agr> = N_f.t:<agr>")
 (((("N" . "r")) :constraints "NA") (((("A" . "")) :headp T)) (((("N" . "f")) :footp T)))
("^Nn" :UNIFICATION-EQUATIONS "N_r.b:<agr> = N_f.t:<agr>")
 (((("N" . "r"))) (((("N" . "")) :headp T)) (((("N" . "f")) :footp T :constraints "NA")))
("^vxPPnx" :UNIFICATION-EQUATIONS "")
 (((("VP" . "r"))) (((("VP" . "")) :footp T)) (((("P" . "2")) :headp T)) (((("P" . "1")) :headp T))
  (((("NP" . "")) :substp T)))
"#;

const INTRANSITIVE: &str = r#"
("^nx0V" :UNIFICATION-EQUATIONS "S_r.b:<mode> = V.t:<mode>
NP_0:<agr> = V.t:<agr>
NP_0:<case> = nom")
 (((("S" . "r"))) (((("NP" . "0")) :substp T)) (((("VP" . ""))) (((("V" . "")) :headp T))))
("^Inx0V" :UNIFICATION-EQUATIONS "S_r.b:<mode> = imp
V.t:<mode> = base")
 (((("S" . "r"))) (((("NP" . "0"))) (((("PRO" . ""))))) (((("~" . "")))) (((("do" . ""))))
  (((("V" . "")) :headp T)))
"#;

const WITH_COANCHOR: &str = r#"("^nx0VPnx1" :UNIFICATION-EQUATIONS "")
 (((("S" . "r"))) (((("NP" . "0")) :substp T)) (((("V" . "")) :headp T)) (((("P" . "")) :headp T))
  (((("NP" . "1")) :substp T)))"#;

const WITH_FIXED_WORD: &str = r#"("^nx0Vpnx1" :UNIFICATION-EQUATIONS "")
 (((("S" . "r"))) (((("NP" . "0")) :substp T)) (((("V" . "")) :headp T)) (((("at" . ""))))
  (((("NP" . "1")) :substp T)))"#;

const TEMPLATES: &str = "; numbers
@sg <agr num> = sing!
@3sg @sg,
     <agr pers> = 3!
@pl <agr num> = plur!
@PRES <mode> = ind!
@base <mode> = base! ; the tag is in capitals
@acc <case> = acc!
#plural_subject NP_0.t:<agr num> = plur, Gone:<case> = nom!
";

const FORMS: &str = "owl \t\towl\tN 3sg
owls \t\towl\tN pl
them \t\tthem\tPron pl acc
stone \t\tstone\tN 3sg#stone\tA
old \t\told\tA ODD
hoots \t\thoot\tV 3sg PRES
hoot \t\thoot\tV pl PRES#hoot\tV BASE
hooting \t\thoot\tV ger
gather \t\tgather\tV pl PRES
gathers \t\tgather\tV 3sg PRES
relies \t\trely\tV 3sg PRES
peers \t\tpeer\tV 3sg PRES
went \t\tgo\tV PRES
goes \t\tgo\tV PRES
on \t\ton\tPrep
out \t\tout\tPrep
of \t\tof\tPrep
";

const LEXICON: &str = "\
<<INDEX>>gather<<ENTRY>>gather<<POS>>V<<FAMILY>>Tnx0V<<FEATURES>>#plural_subject
<<INDEX>>rely<<ENTRY>>rely<<POS>>V<<ENTRY>>on<<POS>>P<<FAMILY>>Tnx0VPnx1
<<INDEX>>peer<<ENTRY>>peer<<POS>>V<<FAMILY>>Tnx0Vpnx1
<<INDEX>>go<<ENTRY>>go<<POS>>V<<FAMILY>>Tnx0Vpnx1
<<INDEX>>went<<ENTRY>>went<<POS>>V<<FAMILY>>Tnx0V
<<INDEX>>out<<ENTRY>>of<<POS>>P1<<ENTRY>>out<<POS>>P2<<TREES>>^vxPPnx
<<INDEX>>on<<ENTRY>>~<<POS>>P1<<ENTRY>>on<<POS>>P2<<TREES>>^vxPPnx
<<INDEX>>~<<ENTRY>>~<<POS>>A<<TREES>>^An
<<INDEX>>soar<<ENTRY>>soar<<POS>>V<<FAMILY>>Tnx0V
";

const DEFAULTS: &str = "\
<<INDEX>>%s<<ENTRY>>%s<<POS>>N<<TREES>>^NXN ^Nn
<<INDEX>>%s<<ENTRY>>%s<<POS>>A<<TREES>>^An
<<INDEX>>%s<<ENTRY>>%s<<POS>>V<<FAMILY>>Tnx0V
";

const FILES: [(&str, &str); 11] = [
    ("toy.gram", GRAM),
    ("trees/small.trees", SMALL),
    ("trees/Tnx0V.trees", INTRANSITIVE),
    ("trees/Tnx0V_pnx1.trees", WITH_COANCHOR),
    ("trees/Tnx0Vpnx1.trees", WITH_FIXED_WORD),
    ("templates.lex", TEMPLATES),
    ("forms.flat", FORMS),
    ("lexicon.flat", LEXICON),
    ("defaults.dat", DEFAULTS),
    ("counts.data", r#"("A" ((30 "^An"))) ("N" ((4 "^NXdxN") (6 "^NXN") (10 "^Nn")))"#),
    ("syntax_morph.mapping", "N -> N PropN Pron\nP -> Prep\n"),
];

pub fn toy() -> Folder {
    let folder = Folder::new(&[]);
    for (name, text) in FILES {
        folder.write(name, text.replace('^', "\u{2}").replace('~', "\u{6}"));
    }
    folder
}

#[test]
fn equations_templates_and_start_features_hold() {
    let sentences = ["owls hoot", "owl hoots", "*owls hoots", "*them hoot", "*owls"];
    assert_verdicts(&toy().parser(), &sentences);
    assert_verdicts(&toy().parser(), &["owls gather", "*owl gathers", "do hoot", "*do hoots"]);
    let imperative = toy().edit("toy.gram", "ind/imp", "imp");
    assert_verdicts(&imperative.parser(), &["do hoot", "*owls hoot"]);
}

#[test]
fn anchors_take_adjunction_and_null_adjunction_holds() {
    let parser = toy().parser();
    assert_eq!(derivations(&parser, "old owls hoot"), ["(nx0V@2 1:(NXN@1 1:(An@0)))"]);
    assert_verdicts(&parser, &["*old old owls hoot", "owl owl owls hoot"]);
}

#[test]
fn families_that_differ_in_case_stay_apart() {
    let parser = toy().parser();
    assert_eq!(derivations(&parser, "owl relies on them"), ["(nx0VPnx1@1,2 1:(NXN@0) 4:(NXN@3))"]);
    assert_eq!(derivations(&parser, "owl peers at them"), ["(nx0Vpnx1@1 1:(NXN@0) 4:(NXN@3))"]);
}

#[test]
fn anchors_go_to_their_numbered_nodes_and_may_be_empty() {
    let parser = toy().parser();
    assert_verdicts(&parser, &["owls hoot out of them", "*owls hoot of out them"]);
    assert_verdicts(&parser, &["owls hoot on them"]);
    let best = &parse(&parser, "owls hoot out of them", 1).derivations[0];
    assert!(best.nodes.iter().any(|node| node.tokens == [2, 3]), "{best:?}");
}

#[test]
fn entries_match_by_lemma_or_form_and_defaults_fill_in() {
    let sentences = ["owl went", "owl went at them", "*owl goes", "*owl peers", "*owl relies"];
    assert_verdicts(&toy().parser(), &sentences);
}

#[test]
fn a_word_is_taken_as_typed_in_lower_case_or_as_a_name() {
    let parser = toy().parser();
    assert_verdicts(&parser, &["Owls hoot", "Hedwig hoots", "*Hedwig gather", "*owls soar"]);
    let best = &parse(&parser, "Hedwig hoots", 1).derivations[0];
    assert!(best.nodes.iter().all(|node| node.guessed == (node.tokens == [0])), "{best:?}");
}

#[test]
fn frequencies_rank_readings_under_older_names_too() {
    let (adjective, noun) = ("(nx0V@2 1:(NXN@1 1:(An@0)))", "(nx0V@2 1:(NXN@1 1:(Nn@0)))");
    assert_eq!(derivations(&toy().parser(), "stone owls gather"), [adjective, noun]);
    let changed = toy().edit("counts.data", "30", "3");
    assert_eq!(derivations(&changed.parser(), "stone owls gather"), [noun, adjective]);

    // Eight trees add half a count each to the 50 counted; `nx0V` has none of its own.
    let score = parse(&toy().parser(), "owls gather", 1).derivations[0].score;
    let total = 50.0 + 8.0 * 0.5_f64;
    assert!((score - (10.5 / total * 0.5 / total).ln()).abs() < 1e-4, "{score}");
}

#[test]
fn slips_are_warnings() {
    let grammar = Grammar::load(toy().path("toy.gram")).unwrap();
    assert_warns(&grammar, "a node that its tree lacks: `Gone`");
    assert_warns(&grammar, "between a structure and an atom: `case`");
    assert_warns(&grammar, "a tag that has no template: `ODD` (and 1 more)");
    assert_warns(&grammar, "the morphology lacks: `soar`");
}

#[test]
fn faults_are_located() {
    for (file, from, to, at, message) in [
        ("trees/small.trees", ":headp T)))\n", ":headp T))))\n", ")", "closes nothing"),
        ("trees/Tnx0V.trees", "\"PRO\" . \"\")", "\"PRO\" . \"\"", "(((", "never closed"),
        ("trees/Tnx0V.trees", "<case> = nom", "<case = nom", "NP_0", "expected an equation"),
        ("trees/small.trees", "\"NA\"", "\"XA\"", "XA", "unknown constraint `XA`"),
        (
            "trees/small.trees",
            "(\"VP\" . \"\")",
            "(\"S\" . \"\")",
            "S\"",
            "does not match its root",
        ),
        ("templates.lex", "@3sg @sg", "@3sg @sing", "@sing", "unknown template `@sing`"),
        ("forms.flat", "\towl\tN pl", "\towl", "owls", "a lemma and a part of speech"),
        ("lexicon.flat", ">>Tnx0VPnx1", ">>Tnx9", "Tnx9", "unknown family `Tnx9`"),
        ("lexicon.flat", "vxPPnx", "vxQ", "vxQ", "unknown tree `vxQ`"),
        ("lexicon.flat", "#plural_subject", "#dual", "#dual", "unknown template `#dual`"),
        ("lexicon.flat", "<<POS>>V", "", "<<INDEX>>gather", "ENTRY and POS"),
        ("toy.gram", "\"forms\"", "\"lost\"", "lost", "cannot read"),
    ] {
        toy().edit(file, from, to).assert_error(file, at, message);
    }
}

#[test]
fn all_faults_are_reported_at_once() {
    let folder =
        toy().edit("lexicon.flat", ">>Tnx0VPnx1", ">>Tnx9").edit("forms.flat", "\tN pl", "");
    assert_eq!(folder.errors().len(), 2);
}

#[test]
fn deep_brackets_are_refused_and_template_cycles_end() {
    let folder = toy();
    folder.write("trees/small.trees", "(".repeat(1_000_000));
    folder.assert_error("small.trees", "(", "more than 200 deep");
    let cyclic = toy().edit("templates.lex", "@sg <agr", "@sg @3sg, <agr");
    assert_verdicts(&cyclic.parser(), &["owl hoots", "*owl gather"]);
}

#[test]
fn files_load_however_they_were_saved() {
    let folder = toy();
    for (name, _) in FILES {
        let text = format!("\u{feff}\n{}", folder.read(name).trim_end()).replace('\n', "\r\n");
        folder.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert_verdicts(&folder.parser(), &["old owls hoot out of them", "*owls hoots"]);
}

#[test]
fn damaged_files_cause_no_panic() {
    let folder = toy();
    FILES.iter().for_each(|(name, _)| folder.survive_damage(name));
}
