//! `conjoin test`, and the built-in grammars' own suites.

use std::fs;
use std::path::{Path, PathBuf};

use crate::files::Folder;
use crate::support::{SMALL, assert_has, conjoin};

const SUITE: &str = "# Agreement and attachment
suite 1
% grammar small.ctag

[agreement]
Kim sleeps
  best: (intransitive@sleeps 1:(name@Kim))
*Kim sleep

[attachment]
Kim sees Lee with her
  readings: 2
  reading: (transitive@sees 1:(name@Kim) 2:(verbal@with 2.2:(name@her)) 2.2:(name@Lee))
Kim sleeps soundly
  todo: no adverbs
";

fn folder() -> Folder {
    Folder::new(&[("small.ctag", SMALL), ("small.suite", SUITE)])
}

fn test(folder: &Folder, more: &[&str]) -> (i32, String) {
    conjoin(&[&["test", folder.path("small.suite").to_str().unwrap()], more].concat())
}

#[test]
fn a_run_reports_coverage_overgeneration_and_ambiguity() {
    let (status, report) = test(&folder(), &[]);
    assert_eq!(status, 0, "{report}");
    let all = report.lines().find(|line| line.starts_with("all")).unwrap();
    assert_has(all, &["2/3  66.7%", "0/1   0.0%", "1 / 2", " ms"]);
    assert_has(&report, &["agreement", "4 cases, 0 failed, 1 known gap"]);
}

#[test]
fn each_kind_of_failure_fails_the_run() {
    for (from, to, message) in [
        ("*Kim sleep\n", "*Lee sleeps\n", "small.suite:8: *Lee sleeps\n  it parses"),
        ("*Kim sleep\n", "Kim sleep\n", "\"sleep\" (word 2) cannot stand there"),
        ("readings: 2", "readings: 3", "readings: expected 3, found 2"),
        ("best: (intransitive", "best: (transitive", "found    (intransitive@sleeps"),
        ("2:(verbal", "1:(verbal", "reading: none is"),
        ("readings: 2", "meaning: x", "the grammar gives no meanings"),
    ] {
        let (status, report) = test(&folder().edit("small.suite", from, to), &[]);
        assert_eq!(status, 1, "{report}");
        assert_has(&report, &[message, "1 failed"]);
    }
    assert_has(&test(&folder(), &["--features", "off"]).1, &["*Kim sleep\n  it parses"]);
}

#[test]
fn an_update_rewrites_expectations_and_nothing_else() {
    let folder = folder().edit("small.suite", "readings: 2", "readings: 7");
    let folder = folder.edit("small.suite", "best: (intransitive@sleeps 1:(name@Kim))", "best:");
    assert_eq!(test(&folder, &[]).0, 1);
    assert_eq!(test(&folder, &["--update"]).0, 0);
    assert_eq!(folder.read("small.suite"), SUITE);
}

#[test]
fn two_runs_are_compared() {
    let folder = folder();
    let saved = folder.path("before.run").display().to_string();
    assert_eq!(test(&folder, &["--save", &saved]).0, 0);
    assert_has(
        &test(&folder, &["--compare", &saved]).1,
        &["0 of the 4 sentences in both runs changed"],
    );
    let folder = folder.edit("small.ctag", "verbal nominal:", "verbal:").edit(
        "small.ctag",
        "plural [num=pl]",
        "plural",
    );
    let changes = [
        "*Kim sleep\n  it parses now",
        "readings:\n    before 2\n    now    1",
        "2 of the 4 sentences",
    ];
    assert_has(&test(&folder, &["--compare", &saved]).1, &changes);
}

#[test]
fn faults_in_a_suite_have_their_places() {
    for (from, to, message, place) in [
        ("suite 1", "suite 2", "reads only `suite 1`", "small.suite:2:1"),
        ("% grammar", "% gramar", "unknown setting `gramar`", "small.suite:3:1"),
        ("  readings: 2", "  readings: two", "expected a number", "small.suite:12:3"),
        ("*Kim sleep\n", " *Kim sleep\n", "a sentence starts at the margin", "small.suite:8:2"),
    ] {
        let (status, report) = test(&folder().edit("small.suite", from, to), &[]);
        assert_eq!(status, 1);
        assert_has(&report, &[message, place]);
    }
}

#[test]
fn a_suite_is_read_however_it_was_saved() {
    let text =
        SUITE.replace("Lee", "Zoë").replace("\n  ", "\n\t").replace("Kim sleep", "Kim\u{a0}sleep");
    let folder = folder().edit("small.ctag", "Lee", "Zoë");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = text.chars().map(|it| it as u8).collect();
    let saved: [Vec<u8>; 4] = [
        utf16,
        latin,
        text.replace('\n', "\r\n\r\n").trim_end().into(),
        text.replace('ë', "e\u{308}").into(),
    ];
    for bytes in saved {
        folder.write("small.suite", bytes);
        assert_has(&test(&folder, &[]).1, &["4 cases, 0 failed, 1 known gap"]);
    }
}

fn suites_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { suites_under(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|it| it == "suite")).collect()
}

#[test]
fn the_built_in_grammars_pass_their_suites() {
    let suites = suites_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars"));
    assert!(!suites.is_empty());
    for suite in suites {
        let (status, report) = conjoin(&["test", suite.to_str().unwrap()]);
        assert_eq!(status, 0, "{report}");
    }
}

#[test]
fn a_file_is_replaced_through_its_link_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let files = [("small.ctag", SMALL), ("sentences", "Kim sleeps\n"), ("private", "old")];
    let folder = Folder::new(&files);
    let [grammar, sentences, private, link] = ["small.ctag", "sentences", "private", "link"]
        .map(|name| folder.path(name).display().to_string());
    std::fs::set_permissions(&private, PermissionsExt::from_mode(0o600)).unwrap();
    symlink(&private, &link).unwrap();
    for output in [&private, &link] {
        folder.write("private", "old");
        assert_eq!(conjoin(&["train", &sentences, "-g", &grammar, "-o", output]).0, 0);
        assert_has(&folder.read("private"), &["intransitive"]);
        assert_eq!(std::fs::metadata(&private).unwrap().permissions().mode() & 0o777, 0o600);
    }
    assert!(folder.path("link").is_symlink());
}
