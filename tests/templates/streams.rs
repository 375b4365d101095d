//! Word by word: statuses, graphs and next words.

use conjoin::{Context, Dependencies, DerivedKind, Failure, Operation, Status};

use crate::support::{HOUSE, Speaker, thing};

#[test]
fn a_prefix_is_dead_only_if_nothing_continues_it() {
    let mut speaker = Speaker::of(
        "language: en\nskip_words: [can you]\nintents: {Off: {data: [{sentences: ['turn off [the] {name}']}]}}",
    );
    let mut statuses = Vec::new();
    for token in "can you turn off the desk lamp and the TV".split(' ') {
        speaker.stream.push(token).unwrap();
        let partial = speaker.stream.partial(1);
        assert_eq!(partial.derivations.len(), 1);
        statuses.push(partial.status == Status::Complete);
        assert_ne!(partial.status, Status::Dead, "{token}");
    }
    assert_eq!(statuses, [false, false, false, false, false, false, true, false, false, true]);
    speaker.stream.revoke(4).unwrap();
    speaker.stream.push("chair").unwrap();
    assert_eq!(speaker.stream.status(), Status::Dead);
    let Some(Failure::UnexpectedWord { token, expected, .. }) =
        speaker.end("turn off the toaster").failure
    else {
        panic!()
    };
    assert_eq!((token, expected.words.contains(&"radio".to_owned())), (3, true));
}

#[test]
fn shared_words_are_one_node_with_two_parents() {
    let result = Speaker::new(&HOUSE).end("turn off the hall and kitchen lights");
    let graph = &result.derivations[0];
    let parents = |token| {
        let node = graph.nodes.iter().position(|it| it.tokens.contains(&token)).unwrap();
        graph.edges.iter().filter(|edge| edge.child == node).count()
    };
    assert_eq!([0, 1, 3, 4, 5, 6].map(parents), [2, 2, 1, 0, 1, 2]);
    assert_eq!(graph.edges.iter().filter(|it| it.operation == Operation::Conjoin).count(), 2);
    let tokens = graph.derived.nodes().filter(|it| matches!(it.1, DerivedKind::Token(_)));
    assert_eq!(tokens.map(|it| it.2).collect::<Vec<_>>(), result.tokens);
    assert_eq!(graph.derived.shared().count(), 2);
    assert_eq!(Dependencies::new(HOUSE.grammar(), &result.tokens, Some(graph)).words.len(), 7);
}

#[test]
fn the_next_words_are_whole_words() {
    let mut speaker = Speaker::new(&HOUSE);
    let mut after = |text: &str| {
        speaker.stream.replace(&HOUSE.tokenize(text)).unwrap();
        speaker.stream.expected(100)
    };
    assert_eq!(after("turn off the kitchen").words, ["fan", "fans", "light", "lights"]);
    assert_eq!(after("pause the desk").words, ["lamp"]);
    let whole = after("pause the TV");
    assert!(whole.end && whole.words.contains(&"and".to_owned()));
    assert!(after("set the volume to").classes.contains(&"number".to_owned()));
    let second = after("turn off the kitchen lights and").words;
    assert!(
        ["fans", "pause", "the"].iter().all(|it| second.contains(&(*it).to_owned())),
        "{second:?}"
    );
}

#[test]
fn any_row_of_words_gets_an_answer_that_covers_its_tokens() {
    let words = "turn off on the radio TV hall kitchen lights fan and and and or , . ? play add to my list not in 5 minutes please set é 灯 - '";
    let (words, mut rng): (Vec<&str>, _) =
        (words.split(' ').collect(), fastrand::Rng::with_seed(1));
    let (mut speaker, mut whole) = (Speaker::new(&HOUSE), 0);
    for _ in 0..600 {
        let mut tokens: Vec<&str> = rng
            .choice(["turn off the radio", "play", "add", ""])
            .unwrap()
            .split_whitespace()
            .collect();
        tokens.extend((0..rng.usize(0..7)).map(|_| words[rng.usize(..words.len())]));
        speaker.stream.replace(&tokens).unwrap();
        speaker.stream.expected(3);
        for graph in speaker.stream.end(1).derivations {
            let heard = |token| graph.nodes.iter().any(|node| node.tokens.contains(&token));
            assert!(
                (0..tokens.len()).all(|at| heard(at) || ",.?".contains(tokens[at])),
                "{tokens:?}"
            );
            whole += 1;
        }
    }
    assert!(whole > 50);
}

#[test]
fn the_open_utterance_outlasts_new_names_and_a_new_context() {
    let mut speaker = Speaker::new(&HOUSE);
    speaker.stream.replace(&["turn", "off", "the", "kettle"]).unwrap();
    speaker.stream.define(&[thing("Kettle", "switch")], false).unwrap();
    speaker.stream.set_context(Context::default().with("area", "Hall"));
    assert_eq!((speaker.stream.tokens().len(), speaker.stream.status()), (4, Status::Complete));
}

#[test]
fn each_clause_is_a_command_of_its_own() {
    let text = "turn off the desk and floor lamps and add milk and eggs to my list";
    let result = Speaker::new(&HOUSE).end(text);
    let clauses = HOUSE.clauses(&result.derivations[0], &result.tokens, text);
    let expected = [
        "turn off the desk lamp",
        "turn off the floor lamp",
        "add milk to my list",
        "add eggs to my list",
    ];
    assert_eq!(Vec::from_iter(clauses.iter().map(|it| &it.text)), expected);
    assert_eq!(clauses[3].conjuncts[0].index, 3);
}
