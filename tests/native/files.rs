//! Includes, on disk.

use std::fs;

use conjoin::{Grammar, GrammarError};

use crate::BASE;

/// Loads the base grammar with `main` added, beside these other files.
fn load(
    main: &str,
    others: &[(impl AsRef<str>, impl AsRef<str>)],
) -> Result<Grammar, GrammarError> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("part")).unwrap();
    fs::write(folder.path().join("main.ctag"), format!("{BASE}{main}")).unwrap();
    for (name, text) in others {
        fs::write(folder.path().join(name.as_ref()), format!("ctag 1\n{}", text.as_ref())).unwrap();
    }
    Grammar::load(folder.path().join("main.ctag"))
}

#[test]
fn includes_are_relative_to_their_file_and_read_once() {
    let others = [("part/a", "include b"), ("part/b", "tree extra (S V<>)")];
    load("include \"part/a\"\ninclude \"part/../part/b\"\nwords V -> extra: go", &others).unwrap();
}

#[test]
fn an_error_names_the_included_file() {
    let error = load("include a", &[("a", "\ntree t (S V)")]).unwrap_err();
    let [fault] = error.diagnostics() else { panic!("{error}") };
    assert!(fault.file.ends_with('a'), "{error}");
    assert_eq!((fault.line, fault.column, &*fault.source_line), (3, 11, "tree t (S V)"));
}

#[test]
fn bad_includes_are_refused() {
    let mut others: Vec<_> =
        (0..40).map(|n| (format!("f{n}"), format!("include f{}", n + 1))).collect();
    others.push(("part/back".to_owned(), "include \"../main.ctag\"".to_owned()));
    for (main, expected) in [
        ("include \"part/back\"", "these files include each other"),
        ("include f0", "includes nest more than 16 deep"),
        ("include missing", "cannot read"),
        ("include part", "not a regular file"),
    ] {
        let error = load(main, &others).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
