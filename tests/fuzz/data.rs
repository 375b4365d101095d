//! Reads bytes as the kind of file that `FORMAT` names: a treebank, a model, weights or names. What is
//! read must also be put to use without a panic.

#![no_main]

use std::sync::{Arc, LazyLock};

use conjoin::protocol::request::{Entries, Entry};
use conjoin::{Grammar, Model, ModelTrainer, Options, Parser, Training, Treebank, Weights};

const TOY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../daemon/toy.ctag");

static GRAMMAR: LazyLock<Arc<Grammar>> = LazyLock::new(|| Grammar::load(TOY).unwrap().into());
static PARSER: LazyLock<Parser> = LazyLock::new(|| parser(GRAMMAR.clone(), None).unwrap());
static HOME: LazyLock<Parser> =
    LazyLock::new(|| parser(Grammar::load("home").unwrap().into(), None).unwrap());
static MODEL: LazyLock<Vec<u8>> = LazyLock::new(|| {
    train(&Treebank::from_conllu(include_str!("seeds/treebank")).unwrap()).unwrap().to_bytes()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match &*std::env::var("FORMAT").expect("FORMAT is set") {
        "treebank" => {
            if let Some(model) = Treebank::from_conllu(&text).ok().as_ref().and_then(train) {
                speak(Model::from_bytes(&model.to_bytes()).expect("a model reads back").into());
            }
        }
        "model" => Model::from_bytes(&damaged(bytes)).into_iter().for_each(|it| speak(it.into())),
        "weights" => Weights::from_json(&text).into_iter().for_each(speak),
        _ => serde_json::from_str::<Vec<Entry>>(&text).into_iter().for_each(|it| define(it.into())),
    }
});

fn parser(grammar: Arc<Grammar>, weights: Option<Weights>) -> Option<Parser> {
    let mut options = Options::default();
    (options.limits.work, options.beam, options.weights) = (20_000, 4, weights.map(Arc::new));
    Parser::new(grammar, &options).ok()
}

fn train(treebank: &Treebank) -> Option<Model> {
    let mut trainer = ModelTrainer::new(&PARSER, treebank, None, &Training::default()).ok()?;
    trainer.pass(|| ());
    Some(trainer.model())
}

/// Random bytes are never a model, so each three of them say where to change a real one, and to what.
/// Only its first part has structure. One byte left over cuts it short.
fn damaged(changes: &[u8]) -> Vec<u8> {
    let (mut model, changes) = (MODEL.clone(), changes.chunks_exact(3));
    let structured = model.len().min(2048);
    let cut = if let [cut] = changes.remainder() { usize::from(*cut) * 8 } else { usize::MAX };
    for change in changes {
        model[usize::from(u16::from_le_bytes([change[0], change[1]])) % structured] = change[2];
    }
    model.truncate(cut);
    model
}

fn speak(weights: Weights) {
    let Some(parser) = parser(GRAMMAR.clone(), Some(weights)) else { return };
    let mut stream = parser.stream();
    for sentence in ["Kim ate pears and Lee plums .", "every zebra really saw"] {
        for word in sentence.split(' ') {
            stream.push(word).unwrap();
            stream.surprisal();
        }
        stream.partial(2);
        stream.expected(3);
        let result = stream.end(2);
        for graph in result.derivations.iter().chain(result.approximate.iter().map(|it| &it.graph))
        {
            parser.dependencies(&result.tokens, graph);
        }
    }
}

fn define(entries: Entries) {
    let mut stream = HOME.stream();
    entries.warnings(&HOME);
    if stream.define(&entries.definitions, false).is_ok() {
        for definition in entries.definitions.iter().take(2) {
            let _ = stream.replace(&HOME.tokenize(&format!("turn on {}", definition.text)));
            stream.partial(1);
            stream.end(1);
        }
    }
}
