//! The kinds of coordination that the random grammars of the oracle do not have.

use conjoin::{Attachment, DerivedKind, Options, Parser, SiteKind, Status};

use crate::{CLAUSES, brackets, heads, hear, parse, parser, parser_with, readings};

#[test]
fn each_kind_has_its_readings_once() {
    let parser = parser(CLAUSES);
    let cases: [(&str, &[&str]); 16] = [
        ("Kim cooked and Lee ate pears", &["ate(Lee pears) cooked(Kim pears)"]),
        ("Kim relied on and Lee saw Sam", &["relied(Kim Sam) saw(Lee Sam)"]),
        (
            "Kim ate pears, Lee plums, and Sam Paris",
            &["ate'(Lee plums) ate'(Sam Paris) ate(Kim pears)"],
        ),
        ("Kim ate pears and Lee, plums", &["ate'(Lee plums) ate(Kim pears)"]),
        (
            "Kim quickly ate pears and Lee plums",
            &["ate'(Lee quickly plums) ate(Kim quickly pears)"],
        ),
        ("Kim in Paris slept and Lee won", &["Kim(in) in(Paris) slept(Kim) won(Lee)"]),
        ("Kim relied on pears and Lee on plums", &["relied'(Lee plums) relied(Kim pears)"]),
        ("Kim saw Lee and Sam too", &["saw'(Sam Lee) saw(Kim Lee)", "saw'(Kim Sam) saw(Kim Lee)"]),
        ("Kim thinks and Lee knows Sam won", &["knows(Lee) thinks(Kim) won(and Sam)"]),
        ("Kim both cooked and ate pears", &["ate(Kim pears) cooked(Kim pears)"]),
        ("Kim and Lee sleep", &["sleep(and)"]),
        ("Kim and Lee sleeps", &[]),
        ("Kim sleeps and sleep", &[]),
        ("Kim, Lee sleep", &[]),
        ("Kim, Lee, or Sam slept", &["slept(or)"]),
        (
            "Kim ate pears, Lee plums or Sam Paris",
            &["ate'(Lee plums) ate'(Sam Paris) ate(Kim pears)"],
        ),
    ];
    for (text, wanted) in cases {
        assert_eq!(readings(&parser, text), wanted, "{text}");
    }
}

#[test]
fn spellings_of_one_conjunction_make_the_same_lists_as_conjunctions_of_their_own() {
    let grammar = |conjunctions| {
        let trees = &CLAUSES[..CLAUSES.find("conjunction and").unwrap()];
        parser(&format!("{trees}{conjunctions}\nseparators \",\"\nbare-lists NP VP\ngapping at S"))
    };
    let kin = grammar("conjunction and weight 0.5: _ and _, _ plus _, _ and then _");
    let apart = grammar(
        "conjunction a weight 0.5: _ and _\nconjunction b weight 0.5: _ plus _\n\
         conjunction c weight 0.5: _ and then _",
    );
    let frames: [(&str, &[&str]); 4] = [
        ("_ won", &["Kim", "Lee in Paris"]),
        ("Kim _", &["won", "ate pears", "quickly saw Lee"]),
        ("Kim _ pears", &["ate", "saw", "relied on"]),
        ("_", &["Kim won", "Lee ate pears", "Sam plums"]),
    ];
    let links = ["", ",", ",", "and", "plus", "and then", ", plus"];
    let (mut random, mut parsed) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let (frame, members) = random.choice(frames).unwrap();
        let mut words = vec![*random.choice(members).unwrap()];
        for _ in 0..random.usize(1..6) {
            words.extend([random.choice(links).unwrap(), random.choice(members).unwrap()]);
        }
        let text = frame.replace('_', &words.join(" "));
        let [kin, apart] = [&kin, &apart].map(|parser| {
            let result = hear(parser, &text).end(5);
            let scores: Vec<f64> = result.derivations.iter().map(|it| it.score).collect();
            (result.count, scores, result.failure)
        });
        assert_eq!(kin, apart, "{text}");
        parsed += usize::from(kin.2.is_none());
    }
    assert!(parsed > 100, "{parsed}");
}

#[test]
fn streams_on_several_threads_agree_with_fresh_parsers() {
    let texts = [
        "Kim ate pears and Lee plums",
        "Kim and Lee sleeps",
        "Kim thinks and Lee knows Sam won",
        "Kim in Paris , Lee and Sam quickly ate pears in New York",
    ];
    let outcome = |parser: &Parser, text| {
        let mut stream = parser.stream();
        let mut partials = Vec::new();
        for token in parser.tokenize(text) {
            stream.push(&token).unwrap();
            partials.push(stream.partial(3));
        }
        (partials, stream.end(10))
    };
    let (shared, wanted) = (parser(CLAUSES), texts.map(|text| outcome(&parser(CLAUSES), text)));
    std::thread::scope(|scope| {
        for first in 0..texts.len() {
            let (shared, wanted) = (&shared, &wanted);
            scope.spawn(move || {
                for index in (first..texts.len()).chain(0..first) {
                    assert_eq!(outcome(shared, texts[index]), wanted[index]);
                }
            });
        }
    });
}

#[test]
fn a_clause_is_never_joined_with_what_only_looks_like_one() {
    assert_eq!(
        readings(&parser(CLAUSES), "Kim thinks Lee and Sam won"),
        ["thinks(Kim) won(thinks and)"]
    );
}

#[test]
fn a_conjunct_may_embed_a_clause_of_its_own() {
    let parser = parser(CLAUSES);
    assert_eq!(
        readings(&parser, "Kim slept and thinks Lee won"),
        ["slept(Kim) thinks(Kim) won(thinks Lee)"]
    );
    let found = readings(&parser, "Kim thinks Lee won and slept");
    assert!(found.contains(&"slept(Kim) thinks(Kim) won(thinks Lee)".to_owned()), "{found:?}");
}

#[test]
fn a_stranded_word_shares_its_object_where_the_grammar_says() {
    let text = "Kim slept in and Lee saw Paris";
    assert_eq!(parse(&parser(CLAUSES), text).count, "0");
    let parser = parser(&format!("{CLAUSES}stranding PP"));
    assert_eq!(readings(&parser, text), ["in(Paris) saw(Lee Paris) slept(Kim in)"]);
    let mut stream = parser.stream();
    for token in "Kim saw and slept in Paris".split(' ') {
        stream.push(token).unwrap();
        assert_ne!(stream.status(), Status::Dead, "{token}");
    }
    stream.require(Attachment::new(4, 5)).unwrap();
    let found: Vec<String> = stream.end(10).derivations.iter().map(heads).collect();
    assert_eq!(found, ["in(Paris) saw(Kim Paris) slept(Kim in)"]);
}

#[test]
fn a_modifier_may_be_a_remnant() {
    let found = readings(&parser(CLAUSES), "Kim slept in Paris and Lee in New York");
    assert!(
        found.contains(&"in(New York) in(Paris) slept'(Lee in) slept(Kim in)".to_owned()),
        "{found:?}"
    );
}

#[test]
fn a_remnant_says_what_it_stands_for() {
    let derivation = &parse(&parser(CLAUSES), "Kim ate pears and Lee plums").derivations[0];
    let lemma = |node: usize| derivation.nodes[node].lemma.as_deref().unwrap();
    let pairs: Vec<_> = derivation
        .edges
        .iter()
        .filter_map(|edge| Some((lemma(edge.child), lemma(edge.stands_for?))))
        .collect();
    assert_eq!(pairs, [("Lee", "Kim"), ("plums", "pears")]);
}

#[test]
fn remnants_agree_with_each_other_and_with_the_whole() {
    let parser = parser(
        "ctag 1
tree pair (S V<> A![f=?x] B![f=?x])
tree fixed (S[g=?x] W<> A![f=?x] B!)
tree a (A[f=?x] X<>[f=?x])
tree b (B[f=?x] X<>[f=?x])
words V -> pair: v
words W -> fixed: w
words X -> a: a1[f=1] a2[f=2]
words X -> b: b1[f=1] b2[f=2]
conjunction and: _ and _
gapping at S",
    );
    let counts =
        ["v a1 b1 and a2 b2", "v a1 b1 and a1 b2", "w a1 b1 and a1 b2", "w a1 b1 and a2 b2"]
            .map(|text| parse(&parser, text).count);
    assert_eq!(counts, ["1", "0", "1", "0"]);
}

#[test]
fn the_derived_tree_spells_shared_material_once_and_links_to_it() {
    let parser = parser(CLAUSES);
    let raised = &parse(&parser, "Kim cooked and Lee ate pears").derivations[0];
    assert_eq!(
        brackets(raised),
        "(S (S (NP (N Kim)) (VP (V cooked) _NP)) and (S (NP (N Lee)) (VP (V ate) (NP (N pears)))))"
    );
    let gapped = &parse(&parser, "Kim ate pears and Lee plums").derivations[0];
    assert_eq!(
        brackets(gapped),
        "(S (S (NP (N Kim)) (VP (V ate) (NP (N pears)))) and (S (NP (N Lee)) (VP _V (NP (N plums)))))"
    );
    for (derivation, word) in [(raised, "pears"), (gapped, "ate")] {
        let nodes: Vec<_> = derivation.derived.nodes().collect();
        let [(gap, holder)] = derivation.derived.shared().collect::<Vec<_>>()[..] else {
            panic!("{nodes:?}")
        };
        assert_eq!((nodes[gap].1, nodes[gap].2), (DerivedKind::Gap, nodes[holder].2));
        assert_eq!(
            nodes[holder..].iter().find(|node| node.1 != DerivedKind::Phrase).unwrap().2,
            word
        );
    }
}

#[test]
fn the_derived_tree_keeps_the_order_of_the_tokens() {
    let parser = parser(CLAUSES);
    for text in
        ["Kim thinks Lee ate pears and Sam , plums", "Kim thinks Lee won and", "Kim thinks and"]
    {
        let derivations = hear(&parser, text).partial(20).derivations;
        assert!(!derivations.is_empty());
        for derivation in derivations {
            let tokens =
                derivation.derived.nodes().filter(|node| matches!(node.1, DerivedKind::Token(_)));
            assert_eq!(tokens.map(|node| node.2).collect::<Vec<_>>().join(" "), text);
        }
    }
}

#[test]
fn an_open_object_waits_to_be_shared() {
    let partial = hear(&parser(CLAUSES), "Kim cooked and").partial(1);
    let derivation = &partial.derivations[0];
    assert_eq!(partial.status, Status::Viable);
    let object = derivation.open.iter().find(|site| site.kind == SiteKind::Substitution).unwrap();
    assert_eq!(
        (derivation.nodes[object.node].lemma.as_deref(), object.address.as_str(), object.shared),
        (Some("cooked"), "2.2", true)
    );
    assert_eq!(
        derivation.nodes.iter().filter(|node| node.predicted).count(),
        1,
        "{}",
        heads(derivation)
    );
}

#[test]
fn lists_without_commas_need_declaring() {
    assert_eq!(parse(&parser(CLAUSES), "Kim Lee and Sam sleep").count, "0");
    let parser = parser(&format!("{CLAUSES}bare-lists NP"));
    assert_eq!(hear(&parser, "Kim Lee").status(), Status::Viable);
    assert_eq!(readings(&parser, "Kim Lee and Sam sleep"), ["sleep(and)"]);
}

#[test]
fn coordination_changes_nothing_without_a_conjunction() {
    let mut options = Options::default();
    options.coordination = false;
    let text = "Kim thinks Lee quickly saw Sam in Paris in New York";
    let [on, off] =
        [parser(CLAUSES), parser_with(CLAUSES, &options)].map(|parser| parse(&parser, text));
    assert!(on.derivations.len() > 4);
    assert_eq!(on, off);
}
