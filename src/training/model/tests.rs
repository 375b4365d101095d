use super::{ModelTrainer, Training, Treebank};
use crate::score::model::{Beam, DEFAULT_WIDTH, Extent, Token};
use crate::{Grammar, Options, Parser};

/// Schabes and Shieber's example: a modifier depends on the noun, not on the modifier next to it.
#[test]
fn each_phrase_that_was_seen_is_likelier_than_each_crossed_one() {
    let phrase = |cooked: &str, food: &str| {
        format!(
            "1\t{cooked}\t_\tADJ\t_\t_\t3\tamod\t_\t_\n2\tred\t_\tADJ\t_\t_\t3\tamod\t_\t_\n\
             3\t{food}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n"
        )
    };
    let grammar = Grammar::from_native("ctag 1\ntree noun (S N<>)\nwords N -> noun: salt").unwrap();
    let parser = Parser::new(grammar, &Options::default()).unwrap();
    for (copies, passes) in [(1, 1), (1, 5), (2, 5), (10, 3), (1, 30)] {
        let seen = phrase("roasted", "pepper") + &phrase("baked", "potato");
        let treebank = Treebank::from_conllu(&seen.repeat(copies)).unwrap();
        let mut trainer =
            ModelTrainer::new(&parser, &treebank, None, &Training::default()).unwrap();
        (0..passes).for_each(|_| trainer.pass(|| {}));
        let model = trainer.model();
        let score = |text: &str| {
            let mut beam = Beam::new(DEFAULT_WIDTH);
            text.split(' ').for_each(|word| beam.push(&model, &Token::new(word)));
            beam.likelihood(&model, &beam.finish(&model), Extent::Sentence)
        };
        let seen = ["roasted red pepper", "baked red potato"].map(score);
        let crossed = ["baked red pepper", "roasted red potato"].map(score);
        assert!(seen[0].min(seen[1]) > crossed[0].max(crossed[1]), "{seen:?} {crossed:?}");
    }
}
