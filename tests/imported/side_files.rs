//! Telling formats apart, and side files.

use conjoin::{Grammar, Options, Parser};

use crate::support::{Folder, assert_verdicts, derivations};
use crate::{xmg, xtag};

fn parser(grammar: Grammar) -> Parser {
    Parser::new(grammar, &Options::default()).unwrap()
}

#[test]
fn a_side_file_in_the_folder_applies_unless_another_is_named() {
    let folder = xmg::toy();
    assert_verdicts(&parser(folder.grammar()), &["*owls hoot and they hoot"]);
    folder.write("conjoin.ctag", "ctag 1\nconjunction and: _ and _");
    assert_verdicts(
        &parser(folder.grammar()),
        &["owls hoot and they hoot", "*owls hoot or they hoot"],
    );
    folder.write("other.ctag", "ctag 1\nconjunction or: _ or _");
    let other = Grammar::load_with(folder.path(""), folder.path("other.ctag")).unwrap();
    assert_verdicts(&parser(other), &["*owls hoot and they hoot", "owls hoot or they hoot"]);
}

#[test]
fn a_side_file_sets_kinds_adjunction_and_the_start() {
    let folder = xmg::toy();
    folder.write("conjoin.ctag", "ctag 1\nstart np\nadjunction mixed");
    let flat = "(noun@2 1:(adjective@0) 1:(adjective@1))";
    assert_eq!(derivations(&parser(folder.grammar()), "old old owls"), [flat]);
    let folder = folder.edit("conjoin.ctag", "mixed", "mixed\nkind scopal: adjective");
    let stacked = "(noun@2 1:(adjective@1 0:(adjective@0)))";
    assert_eq!(derivations(&parser(folder.grammar()), "old old owls"), [stacked]);
}

#[test]
fn the_built_in_side_file_suits_a_modified_xtag() {
    let folder = xtag::toy();
    assert_verdicts(&parser(folder.grammar()), &["owls hoot and gather", "*owls hoot and gathers"]);
    folder.write("conjoin.ctag", "ctag 1");
    assert_verdicts(&parser(folder.grammar()), &["*owls hoot and gather"]);
}

#[test]
fn a_users_side_file_must_name_what_exists() {
    let folder = xtag::toy();
    folder.write("conjoin.ctag", "ctag 1\nkind scopal: Vvx");
    folder.assert_error("conjoin.ctag", "Vvx", "unknown family or tree");
    let error = Grammar::load_with(folder.path(""), folder.path("lost.ctag")).unwrap_err();
    assert!(error.to_string().contains("lost.ctag"), "{error}");
}

#[test]
fn a_native_file_loads_with_its_includes() {
    let main = "ctag 1\ninclude \"words.ctag\"\ntree greeting (S W<>)";
    let folder =
        Folder::new(&[("main.ctag", main), ("words.ctag", "ctag 1\nwords W -> greeting: hi")]);
    assert_verdicts(&parser(Grammar::load(folder.path("main.ctag")).unwrap()), &["hi", "*ho"]);
}

#[test]
fn what_is_no_grammar_is_refused_with_advice() {
    let refusal = |folder: Folder, name| Grammar::load(folder.path(name)).unwrap_err().to_string();
    assert!(refusal(Folder::new(&[]), "englsh").contains("built-in name (english"));
    assert!(refusal(Folder::new(&[]), "").contains("neither an XTAG"));
    assert!(refusal(Folder::new(&[("a.gram", ""), ("b.gram", "")]), "").contains("several"));
    assert!(refusal(Folder::new(&[("a.gram", "")]), "").contains("defgrammar"));
}
