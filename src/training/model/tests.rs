use super::{ModelTrainer, Training, Treebank};
use crate::score::model::{Attached, Beam, DEFAULT_WIDTH, Extent, Given, Token};
use crate::{Grammar, Options, Parser};

/// Schabes and Shieber's example: a modifier depends on the noun, not on the modifier next to it.
#[test]
fn a_modifier_gains_by_the_noun_that_it_was_seen_with() {
    let phrase = |cooked: &str, food: &str| {
        format!(
            "1\t{cooked}\t_\tADJ\t_\t_\t3\tamod\t_\t_\n2\tred\t_\tADJ\t_\t_\t3\tamod\t_\t_\n\
             3\t{food}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n"
        )
    };
    let seen = phrase("roasted", "pepper") + &phrase("baked", "potato");
    let treebank = Treebank::from_conllu(&seen.repeat(2)).unwrap();
    let grammar = Grammar::from_native("ctag 1\ntree noun (S N<>)\nwords N -> noun: salt").unwrap();
    let parser = Parser::new(grammar, &Options::default()).unwrap();
    let mut trainer = ModelTrainer::new(&parser, &treebank, None, &Training::default()).unwrap();
    (0..5).for_each(|_| trainer.pass(|| {}));
    let model = trainer.model();
    let score = |text: &str| {
        let mut beam = Beam::new(DEFAULT_WIDTH);
        text.split(' ').for_each(|word| beam.push(&model, &Token::new(word)));
        let modifier = Given { tag: None, attached: Some(Attached { head: 2, relation: "amod" }) };
        beam.score(&model, &[modifier, modifier], Extent::Sentence)
    };
    let seen = ["roasted red pepper", "baked red potato"].map(score);
    let crossed = ["baked red pepper", "roasted red potato"].map(score);
    // Scores of different words cannot be compared one by one. Both sums have the same words.
    assert!(seen[0] + seen[1] > crossed[0] + crossed[1], "{seen:?} {crossed:?}");
}
