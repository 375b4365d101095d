//! The XMG reader, on a small grammar in XMG's XML.

use conjoin::{Grammar, Options, Parser};

use crate::support::{Folder, assert_verdicts, assert_warns, derivations, plain_options};

fn value(feature: &str, value: &str) -> String {
    let syms: String = value.split('/').map(|atom| format!("<sym value='{atom}'/>")).collect();
    match value {
        _ if value.starts_with('@') => format!("<f name='{feature}'><sym varname='{value}'/></f>"),
        _ if value.contains('/') => format!("<f name='{feature}'><vAlt>{syms}</vAlt></f>"),
        _ => format!("<f name='{feature}'>{syms}</f>"),
    }
}

fn structure(feature: &str, coref: &str, content: &str) -> String {
    format!("<f name='{feature}'><fs coref='{coref}'>{content}</fs></f>")
}

/// `head` is the node's type, its category and perhaps its name.
fn node(head: &str, features: &str, children: &[String]) -> String {
    let head: Vec<_> = head.split(' ').collect();
    let name = head.get(2).map(|name| format!(" name='XMGVAR_{name}'")).unwrap_or_default();
    let (mark, category, children) = (head[0], value("cat", head[1]), children.concat());
    format!(
        "\n<node type='{mark}'{name}><narg><fs>{category}{features}</fs></narg>{children}</node>"
    )
}

fn leaf(head: &str) -> String {
    node(head, "", &[])
}

fn entry(name: &str, family: &str, interface: &str, root: String) -> String {
    format!(
        "<entry name='{name}'><family>{family}</family><frame/><tree>{root}</tree>\
         <interface><fs>{interface}</fs></interface></entry>\n"
    )
}

fn trees() -> String {
    let agr = structure("agr", "@A", "");
    let subject = node("subst np Subject", &structure("top", "@T", &agr), &[]);
    let verb = node("anchor v", &agr, &[]);
    let clause =
        |rest: &[String]| node("std s", "", &[&[subject.clone(), verb.clone()], rest].concat());
    let (bottom, top) = (structure("bot", "@X", ""), structure("top", "@X", ""));
    let noun = |mark: &str| node("std np", &bottom, &[node(&format!("{mark} n"), &top, &[])]);
    let modifier = |root: &str| node(root, &bottom, &[leaf("anchor a"), node("foot n", &top, &[])]);
    let object = node("subst np/pp", &value("case", "@C"), &[]);
    let silent = [node("lex x", &value("phon", "e"), &[]), leaf("nadj np Trace")];
    let entries = [
        entry("noun", "noun", "", noun("anchor")),
        entry("name", "name", "", noun("nadjanc")),
        entry("adjective", "adjective", "", modifier("std n")),
        entry("outermost", "outermost", "", modifier("nadj n")),
        entry("misfit", "adjective", "", modifier("std s")),
        entry("plain", "verb", &value("frame", "plain"), clause(&silent)),
        entry(
            "object",
            "verb",
            &(value("frame", "object") + &value("case", "@C")),
            clause(&[object]),
        ),
        entry("particle", "phrasal", "", clause(&[leaf("coanchor p First")])),
        entry(
            "particles",
            "phrasal",
            "",
            clause(&[leaf("nadjcoanc p First"), leaf("coanchor p Last")]),
        ),
        entry("idiom", "idiom", "", clause(&[leaf("lex à"), leaf("flex la"), leaf("std carte")])),
        entry("anchorless", "none", "", node("std pp", "", &[leaf("lex so")])),
    ];
    format!(
        "<?xml version='1.0' encoding='UTF-8'?>\n<!DOCTYPE grammar SYSTEM 'missing.dtd'>\n\
         <grammar>\n{}</grammar>",
        entries.concat()
    )
}

fn lemmas() -> String {
    let filter = |features: String| format!("<filter><fs>{features}</fs></filter>");
    let plural = structure("agr", "", &value("num", "pl"));
    let plural = format!("<equation type='top' node_id='Subject'><fs>{plural}</fs></equation>");
    let up = "<coanchor node_id='First' cat='p'><lex>up</lex><lex>off</lex></coanchor>";
    let lemmas = [
        ("owl", "n", "noun", String::new()),
        ("they", "n", "name", String::new()),
        ("old", "a", "adjective", String::new()),
        ("mere", "a", "outermost", String::new()),
        ("hoot", "v", "verb", filter(value("frame", "plain"))),
        ("see", "v", "verb", filter(value("frame", "object") + &value("case", "acc"))),
        ("gather", "v", "verb", filter(value("frame", "plain")) + &plural),
        ("take", "v", "phrasal", up.to_owned()),
        (
            "put",
            "v",
            "phrasal",
            format!("<coanchor node_id='Last'><lex>there</lex></coanchor>{up}"),
        ),
        ("dine", "v", "idiom", String::new()),
        ("soar", "v", "uncompiled", String::new()),
    ];
    let lemmas = lemmas.map(|(name, cat, family, rest)| {
        let anchor = format!("<anchor tree_id='family[@name={family}]'>{rest}</anchor>");
        format!("<lemma name='{name}' cat='{cat}'>{anchor}</lemma>\n")
    });
    format!("<mcgrammar><lemmas>\n{}</lemmas></mcgrammar>", lemmas.concat())
}

fn morphs() -> String {
    let morphs = [
        "owl owl n sg nom/acc",
        "owls owl n pl nom/acc",
        "they they n pl nom",
        "them they n pl acc",
        "old old a sg/pl x",
        "mere mere a sg/pl x",
        "hoot hoot v pl x",
        "hoots hoot v sg x",
        "see see v pl x",
        "gathered gather v sg/pl x",
        "take take v pl x",
        "put put v pl x",
        "dîne dine v pl x",
    ];
    let morphs = morphs.map(|line| {
        let [form, lemma, cat, number, case] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let fs = structure("agr", "", &value("num", number)) + &value("case", case);
        let reference = format!("<lemmaref name='{lemma}' cat='{cat}'><fs>{fs}</fs></lemmaref>");
        format!("<morph lex='{form}'>{reference}</morph>\n")
    });
    format!("<mcgrammar><morphs>\n{}</morphs></mcgrammar>", morphs.concat())
}

/// The file names say nothing of what they hold.
pub fn toy() -> Folder {
    Folder::new(&[("c.xml", &trees()), ("a.xml", &lemmas()), ("b.xml", &morphs())])
}

#[test]
fn variables_corefs_and_value_sets_hold() {
    let sentences = ["owls hoot", "owl hoots", "*owl hoot", "old owls hoot", "*old owls hoots"];
    assert_verdicts(&toy().parser(), &sentences);
}

#[test]
fn filters_choose_trees_and_reach_their_variables() {
    let sentences = ["owls see them", "*owls see they", "*owls see", "*owls hoot them"];
    assert_verdicts(&toy().parser(), &sentences);
}

#[test]
fn node_equations_hold() {
    assert_verdicts(&toy().parser(), &["owls gathered", "*owl gathered"]);
}

#[test]
fn coanchors_go_to_their_named_nodes() {
    let parser = toy().parser();
    assert_eq!(derivations(&parser, "owls put up there"), ["(particles@1,2,3 1:(noun@0))"]);
    assert_verdicts(
        &parser,
        &["owls take up", "owls take off", "*owls take", "*owls take up there"],
    );
    assert_verdicts(&parser, &["*owls put there up"]);
}

#[test]
fn node_types_limit_adjunction_and_spell_words() {
    let parser = toy().parser();
    assert_verdicts(&parser, &["they hoot", "*old they hoot"]);
    assert_verdicts(&parser, &["mere old owls hoot", "*old mere owls hoot"]);
    assert_eq!(derivations(&parser, "owls dîne à la carte"), ["(idiom@1 1:(noun@0))"]);
}

#[test]
fn a_category_may_be_a_value_set() {
    assert_verdicts(&toy().parser(), &["owls see owls", "owls see so"]);
}

#[test]
fn what_is_not_used_is_named() {
    let folder = toy().edit("c.xml", "<frame/>", "<frame><fs/></frame>");
    folder.write("notes.xml", "<notes/>");
    let grammar = folder.grammar();
    assert_warns(&grammar, "frames are not used: `noun`");
    assert_warns(&grammar, "foot does not match its root: `misfit`");
    assert_warns(&grammar, "a family that the grammar lacks: `uncompiled`");
    assert_warns(&grammar, "no trees, lemmas or morphs: `notes`");
    assert_warns(&Folder::new(&[("g.xml", &trees())]).grammar(), "no word anchors a tree");
}

#[test]
fn a_grammar_file_may_be_named_among_several() {
    let folder = toy();
    folder.write("d.xml", trees().replace("'la'", "'le'"));
    let parser = Parser::new(Grammar::load(folder.path("d.xml")).unwrap(), &plain_options());
    assert_verdicts(&parser.unwrap(), &["owls dîne à le carte", "*owls dîne à la carte"]);
}

#[test]
fn a_grammar_without_s_needs_a_start_category() {
    let folder = toy();
    folder.write("c.xml", trees().replace("'s'", "'phrase'"));
    let mut options = Options::default();
    let error = Parser::new(folder.grammar(), &options).err().expect("it is refused");
    assert!(error.to_string().contains("`s`"), "{error}");
    options.start = Some("phrase".to_owned());
    assert_verdicts(&Parser::new(folder.grammar(), &options).unwrap(), &["owls hoot"]);
}

#[test]
fn faults_are_located() {
    for (file, from, to, at, message) in [
        ("c.xml", "type='nadjanc'", "type='head'", "<node type='head'", "unknown node type `head`"),
        ("c.xml", "</family>", "</famly>", "</famly>", "bad XML"),
        ("a.xml", "name='old' cat='a'", "name='old'", "<lemma name='old'", "attribute `cat`"),
        ("a.xml", "family[@name=noun]", "noun", "<anchor", "expected `family[@name=...]`"),
        ("a.xml", "type='top'", "type='up'", "<equation", "not `up`"),
        ("b.xml", " lex='owls'", "", "<morph>", "attribute `lex`"),
    ] {
        toy().edit(file, from, to).assert_error(file, at, message);
    }
    let errors = Folder::new(&[("a.xml", &lemmas())]).errors();
    assert!(errors[0].message.contains("has no XMG trees"), "{errors:?}");
}

#[test]
fn encodings_are_honoured() {
    let folder = toy();
    let text = format!("\n{}", trees().replace("UTF-8", "ISO-8859-1"));
    folder.write("c.xml", text.chars().map(|letter| letter as u8).collect::<Vec<_>>());
    folder.write("b.xml", morphs().replace('î', "i&#x302;"));
    assert_verdicts(&folder.parser(), &["owls dîne à la carte"]);
}

#[test]
fn entities_are_plain_text_and_never_files() {
    let with = |declaration: &str| {
        let folder = toy().edit("b.xml", "lex='owls'", "lex='&word;'");
        folder.write("word.txt", "owls");
        folder.edit("b.xml", "<mcgrammar>", &format!("<!DOCTYPE m [{declaration}]>\n<mcgrammar>"))
    };
    assert_verdicts(&with("<!ENTITY word 'hawks'>").parser(), &["hawks hoot"]);
    with("<!ENTITY word SYSTEM 'word.txt'>").assert_error("b.xml", "&word;", "unknown entity");
    with("<!ENTITY a 'a'><!ENTITY word '&a;&a;'>").assert_error(
        "b.xml",
        "<!ENTITY word",
        "plain text",
    );
}

#[test]
fn deep_elements_are_refused() {
    let deep = "<fs a='/>'><!-- </fs> -->\n".repeat(100_000);
    toy().edit("c.xml", "<frame/>", &deep).assert_error("c.xml", "<fs", "more than 200 deep");
    let within = format!("{}{}", "<f name='x'><fs>".repeat(95), "</fs></f>".repeat(95));
    let folder = toy().edit("c.xml", "<interface><fs>", &format!("<interface><fs>{within}"));
    assert_verdicts(&folder.parser(), &["owls hoot"]);
}

#[test]
fn damaged_files_cause_no_panic() {
    let folder = toy();
    ["a.xml", "b.xml", "c.xml"].iter().for_each(|name| folder.survive_damage(name));
}

/// A grammar with one verb, `rains`, whose trees are in this file.
fn raining(trees: &str) -> Folder {
    let lemmas = "<mcgrammar><lemmas><lemma name='rain' cat='v'>\
        <anchor tree_id='family[@name=f]'/></lemma></lemmas></mcgrammar>";
    let morphs = "<mcgrammar><morphs><morph lex='rains'><lemmaref name='rain' cat='v'/></morph>\
        </morphs></mcgrammar>";
    Folder::new(&[("trees.xml", trees), ("lemmas.xml", lemmas), ("morphs.xml", morphs)])
}

#[test]
fn what_tulipa_reads_is_read() {
    let plain = entry("plain", "f", "", node("std s", "", &[leaf("anchor v")]));
    let site = node("subst advp", "", &[leaf("lex today")]);
    let longer = entry("longer", "f", "", node("std s", "", &[leaf("anchor v"), site]));
    let nameless = longer.replace(" name='longer'", "");
    let sets = format!("<mcset id='one'>{plain}</mcset><mcset id='two'>{longer}{longer}</mcset>");
    let folder = raining(&format!("<mcgrammar>{sets}{nameless}</mcgrammar>"));
    assert_warns(&folder.grammar(), "a set of several trees");
    assert_verdicts(&folder.parser(), &["rains"]);
    assert_eq!(derivations(&folder.parser(), "rains today").len(), 1);
}

#[test]
fn a_scope_constraint_is_part_of_the_meaning() {
    let semantics = "<semantics><semdominance op='ge'><sym varname='@A'/><sym varname='@B'/>\
        </semdominance></semantics></entry>";
    let tree = entry("plain", "f", "", node("std s", "", &[leaf("anchor v")]));
    let parser =
        raining(&format!("<grammar>{}</grammar>", tree.replace("</entry>", semantics))).parser();
    let result = crate::support::parse(&parser, "rains", 1);
    let interpreter = conjoin::meaning::Interpreter::new(parser.grammar().clone()).unwrap();
    let meaning = interpreter.meaning(&result.derivations[0], &result.tokens).unwrap();
    assert_eq!(meaning.to_string(), "ge(x1, x2)");
}
