use std::collections::BTreeSet;

use super::analysis::Shared;
use super::forced::make_projective;
use super::vocabulary::BIT;
use super::*;

fn english() -> Arc<Model> {
    Model::builtin("english").unwrap()
}

fn beam(model: &Model, text: &str) -> Beam {
    let mut beam = Beam::new(DEFAULT_WIDTH);
    text.split_whitespace().for_each(|word| beam.push(model, &Token::new(word)));
    beam
}

fn given<'a>(analysis: &Analysis<'a>) -> Vec<Given<'a>> {
    analysis.words.iter().map(|it| Given { tag: Some(it.tag), attached: it.likeliest }).collect()
}

fn heads(analysis: &Analysis) -> Vec<Option<usize>> {
    analysis.words.iter().map(|word| word.attached.map(|it| it.head)).collect()
}

const WORDS: [&str; 12] =
    ["the", "dog", "saw", "and", ",", "to", "that", "Kim", "run", "of", "zxq", "é\u{0}"];

#[test]
fn revoking_gives_the_state_of_a_fresh_beam_and_every_end_is_one_projective_tree() {
    let (model, mut random) = (english(), fastrand::Rng::with_seed(1));
    let (mut edited, mut held) = (Beam::new(DEFAULT_WIDTH), Vec::new());
    for _ in 0..150 {
        if random.u8(..8) == 0 {
            held.truncate(random.usize(..=held.len()));
            edited.truncate(held.len());
        } else {
            held.push(random.choice(WORDS).unwrap());
            edited.push(&model, &Token::new(held[held.len() - 1]));
        }
        let fresh = beam(&model, &held.join(" "));
        assert_eq!(edited.partial(&model), fresh.partial(&model));
        assert_eq!(edited.finish(&model), fresh.finish(&model));
        let mut heads = heads(&fresh.finish(&model));
        assert_eq!(heads.iter().filter(|head| head.is_none()).count(), held.len().min(1));
        assert_eq!(make_projective(&mut heads), 0);
    }
}

#[test]
fn an_analysis_that_is_given_scores_as_it_does_when_it_is_found() {
    let model = english();
    let beam = beam(&model, "show me flights from boston to denver");
    let (whole, prefix) = (beam.finish(&model), beam.partial(&model));
    assert_eq!(heads(&whole), [None, Some(0), Some(0), Some(4), Some(2), Some(6), Some(2)]);
    assert_eq!(beam.score(&model, &given(&whole), Extent::Sentence), whole.score);
    assert_eq!(beam.score(&model, &given(&prefix), Extent::Prefix), prefix.score);
    let mut wrong = given(&whole);
    wrong[4].attached = Some(Attached { head: 0, relation: "obl" });
    wrong[6].attached = Some(Attached { head: 0, relation: "obl" });
    assert!(beam.score(&model, &wrong, Extent::Sentence) < whole.score - 2.0);
}

#[test]
fn any_heads_become_projective_and_have_a_score() {
    let (model, mut random) = (english(), fastrand::Rng::with_seed(2));
    let beam = beam(&model, &WORDS.join(" "));
    for _ in 0..300 {
        let mut heads: Vec<_> = WORDS.map(|_| random.usize(..15).checked_sub(1)).into();
        let attached = |head| Attached { head, relation: "no such relation" };
        let given = heads.iter().map(|head| Given { tag: Some("?"), attached: head.map(attached) });
        assert!(beam.score(&model, &given.collect::<Vec<_>>(), Extent::Sentence).is_finite());
        make_projective(&mut heads);
        let above = |word| std::iter::successors(Some(word), |&it| heads[it]).take(WORDS.len());
        for (word, head) in (0..WORDS.len()).filter_map(|word| Some((word, heads[word]?))) {
            assert!((word.min(head)..=word.max(head)).all(|it| above(it).any(|it| it == head)));
            assert!(above(word).any(|it| heads[it].is_none()));
        }
    }
}

#[test]
fn a_later_conjunct_shares_the_subject_unless_it_has_its_own() {
    let model = english();
    let shared = beam(&model, "she opened the door and left the room").finish(&model).shared;
    assert_eq!(shared, [Shared { conjunct: 5, argument: 0, relation: "nsubj" }]);
    assert_eq!(beam(&model, "she opened the door and he left the room").finish(&model).shared, []);
}

#[test]
fn what_may_come_next_sums_to_one() {
    let model = english();
    let listed = [("sank", 0), ("drank", 0), ("swam", 0), ("zither", 1), ("barn", 1), ("Barn", 2)];
    let lexicon = Lexicon::new(&model, listed.into_iter());
    for prefix in ["", "the", "show me flights", "the old boat that we saw", "zxq of the dog ."] {
        let beam = beam(&model, prefix);
        for next in [beam.predict(&model), beam.predict(&model).with_lexicon(&lexicon)] {
            let words: BTreeSet<_> =
                next.likeliest().chain(listed[..5].iter().map(|it| it.0)).collect();
            let sum: f64 = words.iter().map(|word| (-next.surprisal(word)).exp2()).sum();
            // These words are spellings too, so their part of that share is counted twice.
            let spelling =
                |word: &&str| (-f64::from(model.vocabulary.cost_to_spell(word)) / BIT).exp2();
            let others = next.spelled() * (1.0 - words.iter().map(spelling).sum::<f64>());
            assert!((sum + others + next.end - 1.0).abs() < 1e-9, "{prefix}");
        }
    }
}

#[test]
fn a_likelihood_does_not_depend_on_those_asked_for_before() {
    let (model, mut random) = (english(), fastrand::Rng::with_seed(3));
    let (mut kept, mut held) = (Beam::new(DEFAULT_WIDTH), Vec::new());
    for step in 0..60 {
        held.truncate(held.len().saturating_sub(if step % 9 == 0 { 4 } else { 0 }));
        kept.truncate(held.len());
        held.push(random.choice(WORDS).unwrap());
        kept.push(&model, &Token::new(held[held.len() - 1]));
        let both =
            [(kept.partial(&model), Extent::Prefix), (kept.finish(&model), Extent::Sentence)];
        for (analysis, extent) in both {
            let fresh = beam(&model, &held.join(" ")).likelihood(&model, &analysis, extent);
            assert!(fresh < 0.0 && kept.likelihood(&model, &analysis, extent) == fresh);
        }
    }
}

#[test]
fn a_rival_is_reread_as_it_is_read() {
    let model = english();
    let beam = beam(&model, &WORDS.join(" "));
    let (stacks, rivals) = beam.advance(&model, &Word::UNHEARD);
    assert!(rivals.len() > 1);
    for &rival in &rivals {
        let (best, mut other) = (stacks.read(rivals[0]), stacks.read(rivals[0]));
        let touched = stacks.reread(&mut other, rivals[0], rival);
        assert_eq!(other, stacks.read(rival));
        assert!((0..best.len()).all(|it| best[it] == other[it] || touched.contains(&it)));
    }
}

#[test]
fn a_model_is_read_as_it_was_written_and_damage_is_named() {
    let model = Model { table: Table::zeros(600), ..Model::clone(&english()) };
    let mut bytes = model.to_bytes();
    assert!(Model::from_bytes(&bytes) == Ok(model));
    let error = |bytes: &[u8]| Model::from_bytes(bytes).unwrap_err().to_string();
    assert_eq!(error(&bytes[..bytes.len() - 1]), "the model is cut short in its weights");
    assert_eq!(error(&bytes[..20_000]), "the model is cut short in its words");
    assert_eq!(error(&bytes[..bytes.len() - 9000]), "the model is cut short in its counts");
    assert_eq!(error(&[&bytes[..], b"x"].concat()), "the model is damaged in its weights");
    assert!(error(b"{}").starts_with("not a model"));
    bytes[14] = 3;
    assert_eq!(error(&bytes), "the model is of version 3, and this release reads version 2");
}
