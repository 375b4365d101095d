use super::analysis::Shared;
use super::forced::make_projective;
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
    for prefix in ["", "the", "show me flights", "zxq of the dog ."] {
        let beam = beam(&model, prefix);
        let (next, end) = (beam.predict(&model), beam.next_trees(&model)[0]);
        let words: f64 = next.likeliest().map(|word| (-next.surprisal(word)).exp2()).sum();
        // Known words are spellings too, so their part of that share is counted twice.
        let spelling = |word| (-model.vocabulary.bits_to_spell(word)).exp2();
        let twice = next.spelled * next.likeliest().map(spelling).sum::<f64>();
        assert!((words + next.spelled - twice + end - 1.0).abs() < 1e-9, "{prefix}");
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
    assert_eq!(error(&[&bytes[..], b"x"].concat()), "the model is damaged in its weights");
    assert!(error(b"{}").starts_with("not a model"));
    bytes[14] = 2;
    assert_eq!(error(&bytes), "the model is of version 2, and this release reads version 1");
}
