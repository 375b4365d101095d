//! The ceiling: the accuracy of the output if the model always chose the analysis nearest the gold.
//!
//! That analysis has only the model's trees and relations, and no crossing arcs. It goes the usual way
//! into a graph, and from there into CoNLL-U.

#[path = "../../../tests/common/needs.rs"]
mod needs;

use std::process::Command;

use super::Treebank;
use super::gold::Gold;
use crate::score::model::stack::Link;
use crate::score::universal;
use crate::{Grammar, Model, Options, Parser};

/// Prints and checks the LAS on one in `step` of the development sentences.
fn check(step: usize) {
    let parser = Parser::new(Grammar::load("english").unwrap(), &Options::default()).unwrap();
    let (model, mut stream) = (Model::builtin("english").unwrap(), parser.stream());
    for name in ["ewt-dev", "atis-dev"] {
        let Some(path) = needs::shared(&format!("treebanks/{name}.conllu.gz")) else { return };
        let text = Command::new("gzip").arg("-dc").arg(path).output().unwrap().stdout;
        let treebank = Treebank::from_conllu(str::from_utf8(&text).unwrap()).unwrap();
        let (mut right, mut words) = (0, 0);
        for sentence in treebank.sentences.iter().step_by(step) {
            let Gold { trees, heads, relations, .. } = Gold::new(&model, sentence);
            let link =
                |word: usize| Some(Link { head: heads[word]? as u32, relation: relations[word] });
            stream.beam_mut().answer =
                Some((0..trees.len()).map(|it| (trees[it], link(it))).collect());
            sentence.words.iter().for_each(|word| stream.push(&word.token.text).unwrap());
            let end = stream.end(1);
            let graph =
                end.approximate.as_ref().map_or_else(|| &end.derivations[0], |it| &it.graph);
            let given = parser.dependencies(&end.tokens, graph).words;
            for (got, wanted) in given.iter().filter(|it| it.id.empty == 0).zip(&sentence.words) {
                let got = got.head.as_ref().map(|it| (it.0.token.checked_sub(1), universal(&it.1)));
                right += usize::from(got == Some((wanted.head, universal(&wanted.relation))));
            }
            words += sentence.words.len();
        }
        let score = 100.0 * right as f64 / words as f64;
        println!("{name}: LAS {score:.1} on {words} words");
        assert!(score > 93.0, "{name}: {score}");
    }
}

#[test]
fn is_above_93_on_a_sample() {
    check(50);
}

#[test]
#[ignore = "it takes minutes"]
fn is_above_93() {
    check(1);
}
