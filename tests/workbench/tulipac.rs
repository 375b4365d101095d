//! The tulipac format.

use conjoin::{Grammar, Parser};

use crate::files::{Folder, assert_verdicts, parse, plain_options};
use crate::support::assert_has;

const TREES: &str = "// Clauses
tree plain: S { NP![num=?n, case=nom] VP @NA { V+[num=?n] } }
tree 'with object':
  S { NP![num=?n, case=nom][] VP { V+[num=?n] NP![case=acc] } }
family verbs: { plain, 'with object' }
/* Nouns need
   a determiner. */
tree noun: NP[det=yes][det=no, num=?n, case=?c] { N+[num=?n, case=?c] }
tree determiner: NP[][det=yes, num=?n, case=?c] { D+[case=?c] NP*[det=no, num=?n, case=?c] }
tree adverb: VP { VP* Adv+ }
";

const WORDS: &str = "#include 'trees.tag'
word 'der': determiner[case=nom]
word \"den\": determiner[case=acc]
word Bär: noun[num=sg]
word oft: adverb
lemma 'hören': <verbs> {
  word 'hört': [num=sg]
  word 'hören': [num=pl]
}
";

fn folder() -> Folder {
    Folder::new(&[("trees.tag", TREES), ("words.tag", WORDS)])
}

#[test]
fn trees_families_words_and_lemmas_are_read() {
    let parser =
        Parser::new(Grammar::load(folder().path("words.tag")).unwrap(), &plain_options()).unwrap();
    assert_verdicts(
        &parser,
        &[
            "der Bär hört",
            "der Bär hört den Bär oft",
            "*der Bär hört oft",
            "*Bär hört",
            "*den Bär hört",
            "*der Bär hören",
        ],
    );
    let result = parse(&parser, "der Bär hört", 1);
    assert!(result.derivations[0].nodes.iter().any(|node| node.lemma.as_deref() == Some("hören")));
}

#[test]
fn faults_have_their_places() {
    for (file, from, to, expected) in [
        ("words.tag", "<verbs>", "<verb>", "words.tag:6:16: unknown family `verb`"),
        ("words.tag", "oft: adverb", "oft: adverbs", "words.tag:5:11: unknown tree `adverbs`"),
        ("words.tag", "'der'", "'der", "words.tag:2:6: a closing `'` is missing"),
        ("trees.tag", "Adv+ }", "Adv+", "expected a node, found the end of the file"),
        ("trees.tag", "Adv+", "Adv!", "tree `adverb` needs exactly one anchor"),
        ("trees.tag", "*/", "", "trees.tag:6:1: expected `tree`"),
        ("trees.tag", "// Clauses", "#include 'words.tag'", "words.tag includes itself"),
        ("trees.tag", "Adv+", &"A { ".repeat(100_000), "at most 200 nodes"),
    ] {
        let error = Grammar::load(folder().edit(file, from, to).path("words.tag")).unwrap_err();
        assert_has(&error.diagnostics()[0].to_string(), &[expected]);
    }
}

#[test]
fn no_damage_is_fatal() {
    let (folder, text) = (folder(), [TREES, &WORDS.replace("#include 'trees.tag'", "")].concat());
    let loads = |&(at, letter): &(usize, char)| {
        folder.write("damaged.tag", [&text[..at], &text[at + letter.len_utf8()..]].concat());
        Grammar::load(folder.path("damaged.tag"))
            .is_ok_and(|it| Parser::new(it, &plain_options()).is_ok())
    };
    assert!((100..text.len() - 100).contains(&text.char_indices().filter(loads).count()));
}
