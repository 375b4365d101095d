//! What is measured. The XTAG and Arabic cases need `../shared`.

use std::path::{Path, PathBuf};

use conjoin::{Adjunction, Options};

use crate::measure::{Measurement, Mode, Outcome, Utterance};

type Case = (&'static str, fn() -> Outcome<Measurement>);

pub const CASES: [Case; 9] = [
    ("xtag-derivations", || xtag(&standard(false), suite("xtag-derivations")?)),
    ("xtag-no-conjunction-off", || xtag(&standard(false), without_conjunctions()?)),
    ("xtag-no-conjunction-on", || xtag(&standard(true), without_conjunctions()?)),
    ("xtag-coordination", || xtag(&Options::default(), suite("coordination")?)),
    ("xtag-load", || xtag(&Options::default(), Vec::new())),
    ("arabic", arabic),
    ("english-load", || english(Vec::new())),
    ("english-60-names", || english(vec![format!("{} sleep", ["Kim"; 60].join(" and "))])),
    ("english-20-gaps", || english(vec![format!("Kim ate pears{}", " and Lee plums".repeat(20))])),
];

#[derive(Debug, thiserror::Error)]
#[error("{} is missing", .0.display())]
pub struct Missing(PathBuf);

fn shared(path: &str) -> Result<PathBuf, Missing> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    if path.exists() { Ok(path) } else { Err(Missing(path)) }
}

fn suite(name: &str) -> Outcome<Vec<String>> {
    let text = |line| {
        let case: serde_json::Value = serde_json::from_str(line)?;
        Ok(case["text"].as_str().ok_or("a case has no text")?.to_owned())
    };
    std::fs::read_to_string(shared(&format!("suites/{name}.jsonl"))?)?.lines().map(text).collect()
}

/// Sentences on which conjoin has nothing to do, and should cost nothing.
fn without_conjunctions() -> Outcome<Vec<String>> {
    let starts_one =
        |word: &str| ["and", "or", "but", "nor", "both", "either", "neither", ","].contains(&word);
    let mut sentences = suite("xtag-derivations")?;
    sentences.retain(|text| !text.contains("as well as") && !text.split(' ').any(starts_one));
    Ok(sentences)
}

fn standard(coordination: bool) -> Options {
    let mut options = Options::default();
    options.adjunction = Some(Adjunction::Standard);
    options.coordination = coordination;
    options
}

fn xtag(options: &Options, utterances: Vec<String>) -> Outcome<Measurement> {
    run(&shared("grammars/xtag-english")?, options, &utterances)
}

fn arabic() -> Outcome<Measurement> {
    let mut options = standard(false);
    options.start = Some("sv".to_owned());
    run(&shared("grammars/xmg-arabic")?, &options, &suite("arabic-sv")?)
}

fn english(utterances: Vec<String>) -> Outcome<Measurement> {
    run(Path::new("english"), &Options::default(), &utterances)
}

fn run(source: &Path, options: &Options, texts: &[String]) -> Outcome<Measurement> {
    let utterances: Vec<_> =
        texts.iter().map(|text| Utterance { text: text.clone(), ..Utterance::default() }).collect();
    Measurement::take(source, options, Mode::Partials, &utterances)
}
