//! XMG's flat semantics.

use conjoin::meaning::Interpreter;
use conjoin::{Options, Parser};

use crate::files::{Folder, parse};

/// A node whose `idx` is a variable, or in a pair such as `B|C`, one on top and one below.
fn node(kind: &str, category: &str, index: &str, children: &[String]) -> String {
    let idx = |name| format!(r#"<f name="idx"><sym varname="@{name}"/></f>"#);
    let features = match index.split_once('|') {
        Some((top, bottom)) => format!(
            r#"<f name="top"><fs>{}</fs></f><f name="bot"><fs>{}</fs></f>"#,
            idx(top),
            idx(bottom)
        ),
        None => idx(index),
    };
    let category = format!(r#"<f name="cat"><sym value="{category}"/></f>"#);
    format!(
        r#"<node type="{kind}" name="{index}"><narg><fs>{category}{features}</fs></narg>{}</node>"#,
        children.concat()
    )
}

fn entry(name: &str, root: &str, negated: &str, arguments: &[&str]) -> String {
    let arguments: String =
        arguments.iter().map(|name| format!(r#"<arg><sym varname="@{name}"/></arg>"#)).collect();
    format!(
        r#"<entry name="{name}"><family>{name}</family><tree>{root}</tree>
        <semantics><literal negated="{negated}"><label><sym value="L"/></label>
        <predicate><sym varname="@P"/></predicate>{arguments}</literal></semantics>
        <interface><fs><f name="rel"><sym varname="@P"/></f></fs></interface></entry>"#
    )
}

fn parser() -> Parser {
    let leaf = |kind, category, index| node(kind, category, index, &[]);
    let phrase = node("std", "vp", "E|E", &[leaf("anchor", "v", "V"), leaf("subst", "np", "Y")]);
    let trees = [
        entry(
            "verb",
            &node("std", "s", "E", &[leaf("subst", "np", "X"), phrase]),
            "no",
            &["E", "X", "Y"],
        ),
        entry("name", &node("std", "np", "X", &[leaf("anchor", "n", "N")]), "no", &["X"]),
        entry(
            "adverb",
            &node("std", "vp", "E", &[leaf("anchor", "a", "A"), leaf("foot", "vp", "E")]),
            "yes",
            &["E"],
        ),
    ];
    let relation = |name| format!(r#"<f name="rel"><sym value="{name}"/></f>"#);
    let words = [
        (
            "likes",
            "v",
            "verb",
            format!(
                "<sem><semclass name=\"binary\"><args>{}</args></semclass></sem>",
                relation("like")
            ),
        ),
        ("rarely", "a", "adverb", format!("<filter><fs>{}</fs></filter>", relation("often"))),
        ("Kim", "n", "name", String::new()),
        ("Lee", "n", "name", String::new()),
    ];
    let (mut lemmas, mut morphs) = (String::new(), String::new());
    for (word, cat, family, more) in words {
        lemmas += &format!(
            r#"<lemma name="{word}" cat="{cat}"><anchor tree_id="family[@name={family}]">{more}</anchor></lemma>"#
        );
        morphs += &format!(r#"<morph lex="{word}"><lemmaref name="{word}" cat="{cat}"/></morph>"#);
    }
    let folder = Folder::new(&[
        ("grammar.xml", &format!("<grammar>{}</grammar>", trees.concat())),
        ("lemma.xml", &format!("<mcgrammar><lemmas>{lemmas}</lemmas></mcgrammar>")),
        ("morph.xml", &format!("<mcgrammar><morphs>{morphs}</morphs></mcgrammar>")),
        ("conjoin.ctag", "ctag 1\nconjunction and: _ and _\njoinable np\nfree np: idx"),
    ]);
    assert_eq!(folder.grammar().warnings(), []);
    Parser::new(folder.grammar(), &Options::default()).unwrap()
}

#[test]
fn literals_are_linked_by_unification() {
    let parser = parser();
    let interpreter = Interpreter::new(parser.grammar().clone()).unwrap();
    for (sentence, expected) in [
        ("Kim likes Lee", "Kim(x1) & like(x2, x1, x3) & Lee(x3)"),
        ("Kim rarely likes Kim", "Kim(x1) & not(often(x2)) & like(x2, x1, x3) & Kim(x3)"),
        (
            "Kim likes Lee and Kim",
            "Kim(x1) & like(x2, x1, x3) & Lee(x4) & Kim(x5) & and(x3, x4, x5)",
        ),
    ] {
        let result = parse(&parser, sentence, 1);
        assert_eq!(
            interpreter.meaning(&result.derivations[0], &result.tokens).unwrap().to_string(),
            expected
        );
    }
    let mut stream = parser.stream();
    stream.replace(&["Kim", "likes"]).unwrap();
    let partial = stream.partial(1).derivations.remove(0);
    assert_eq!(
        interpreter.meaning(&partial, stream.tokens()).unwrap().to_string(),
        "Kim(x1) & like(x2, x1, x3) & ?np"
    );
}
