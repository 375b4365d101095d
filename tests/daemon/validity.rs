//! CoNLL-U that the tools of Universal Dependencies accept.

use std::process::Command;

use crate::support::*;
use crate::treebanks::treebank;

#[track_caller]
fn validate(conllu: &str) {
    if !has_program("udvalidate") {
        return;
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), conllu).unwrap();
    let mut validator = Command::new("udvalidate");
    let output =
        validator.args(["--lang", "en", "--level", "3"]).arg(file.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Some columns of each line that is no comment.
fn columns(conllu: &str, wanted: &[usize]) -> Vec<String> {
    let rows = conllu.lines().filter(|line| line.contains('\t'));
    let rows = rows.map(|line| line.split('\t').collect::<Vec<_>>());
    rows.map(|row| wanted.iter().map(|&it| row[it]).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_validator_passes_web_text_which_keeps_its_names_and_spacing() {
    let Some(gold) = treebank("ewt-dev", usize::MAX) else { return };
    let lines = |conllu: &str| -> Vec<String> {
        let is_kept = |line: &&str| line.starts_with("# sent_id =") || line.starts_with("# text =");
        conllu.lines().filter(is_kept).map(str::to_owned).collect()
    };
    // The words are given without their tags.
    let untagged = |line: &str| {
        let mut columns: Vec<&str> = line.split('\t').collect();
        columns.iter_mut().take(9).skip(2).for_each(|column| *column = "_");
        columns.join("\t") + "\n"
    };
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(input.path(), gold.lines().map(untagged).collect::<String>()).unwrap();
    let parsed = text(&format!("parse -i conllu -o conllu {}", input.path().display()), "");
    assert!(lines(&parsed) == lines(&gold));
    validate(&parsed);
}

#[test]
fn text_keeps_its_spacing_and_words_have_features() {
    let parsed = text("parse --output conllu", "The dogs don't live in New York.");
    assert!(parsed.contains("# text = The dogs don't live in New York.\n"), "{parsed}");
    let rows = columns(&parsed, &[1, 6, 7]);
    assert_eq!(rows[3], "n't 5 advmod");
    assert!(rows.iter().all(|row| !row.ends_with("fixed")), "{parsed}");
    assert_eq!(columns(&parsed, &[5])[1], "Number=Plur");
    assert!(columns(&parsed, &[9])[2].contains("SpaceAfter=No"));
    validate(&parsed);
}

#[test]
fn tokens_of_several_words_are_written_again_and_notes_last_for_one_sentence() {
    let line = |id, form, note| format!("{id}\t{form}{}\t{note}\n", "\t_".repeat(7));
    let words = [line("1", "Kim", "_"), line("2", "sleeps", "_"), line("3", ".", "_")].concat();
    let range = line("1-2", "Kimsleeps", "SpaceAfter=No");
    let input = format!(
        "# sent_id = a b\n{range}{words}\n# sent_id = lost\n\n{words}\n\
         # text = Kim  sleeps.\n{words}\n# text = something else\n{words}"
    );
    let parsed = text(&format!("parse {TOY} -i conllu -o conllu"), input);
    let comments = |name| parsed.lines().filter_map(|it| it.strip_prefix(name)).collect::<Vec<_>>();
    assert_eq!(comments("# sent_id = "), ["a_b", "2", "3", "4"]);
    assert_eq!(
        comments("# text = "),
        ["Kimsleeps.", "Kim sleeps .", "Kim  sleeps.", "Kim sleeps ."]
    );
    assert!(parsed.contains(&range));
    // The validator wants some sentence of a file to have an enhanced arc of its own.
    validate(&(parsed + &text("parse -o conllu", "Kim sang and danced")));
}
