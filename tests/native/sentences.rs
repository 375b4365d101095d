//! The built-in grammars on good and starred sentences.

use std::sync::LazyLock;

use conjoin::{Derivation, Final, FinalStatus, Grammar, Options, Parser, Status};

pub static ENGLISH: LazyLock<Parser> = LazyLock::new(|| parser("english"));
pub static GERMAN: LazyLock<Parser> = LazyLock::new(|| parser("german"));

fn parser(name: &str) -> Parser {
    let grammar = Grammar::load(name).unwrap_or_else(|error| panic!("{error}"));
    let mut options = Options::default();
    options.limits.suggestions = 0;
    Parser::new(grammar, &options).unwrap_or_else(|error| panic!("{error}"))
}

pub fn parse(parser: &Parser, sentence: &str) -> Final {
    parse_all(parser, [sentence].into_iter()).remove(0)
}

struct Case<'a> {
    good: bool,
    sentence: &'a str,
    links: &'a str,
}

fn cases(text: &str) -> impl Iterator<Item = Case<'_>> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let (sentence, links) = line.split_once("=>").unwrap_or((line, ""));
        Case { good: !line.starts_with('*'), sentence: sentence.trim_start_matches('*'), links }
    })
}

/// The result for each good sentence of the English constructions.
pub static CONSTRUCTIONS: LazyLock<Vec<Final>> = LazyLock::new(|| {
    let good = cases(include_str!("english.txt")).filter(|case| case.good);
    parse_all(&ENGLISH, good.map(|case| case.sentence))
});

fn parse_all<'a>(parser: &Parser, sentences: impl Iterator<Item = &'a str>) -> Vec<Final> {
    let mut stream = parser.stream();
    let one = |sentence: &str| {
        sentence.split_whitespace().for_each(|token| stream.push(token).unwrap());
        stream.end(1)
    };
    sentences.map(one).collect()
}

/// Whether some node is anchored by the head of `head(word ...)` and next to all the words.
fn has_link(derivation: &Derivation, tokens: &[String], link: &str) -> bool {
    let (head, words) = link.trim().split_once('(').unwrap();
    let has =
        |node: usize, word| derivation.nodes[node].tokens.iter().any(|&at| tokens[at] == word);
    (0..derivation.nodes.len()).filter(|&node| has(node, head)).any(|node| {
        words.split_whitespace().all(|word| {
            derivation.edges.iter().any(|edge| {
                (edge.parent == node && has(edge.child, word))
                    || (edge.child == node && has(edge.parent, word))
            })
        })
    })
}

fn check_suite(parser: &Parser, suite: &str) {
    let holds = |case: &Case<'_>, result: &Final| {
        let mut links = case.links.split_terminator(')');
        result.status == if case.good { FinalStatus::Complete } else { FinalStatus::Failed }
            && links.all(|link| has_link(&result.derivations[0], &result.tokens, link))
    };
    let results = cases(suite).zip(parse_all(parser, cases(suite).map(|case| case.sentence)));
    let misses: Vec<&str> =
        results.filter(|(case, result)| !holds(case, result)).map(|it| it.0.sentence).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn english() {
    check_suite(&ENGLISH, include_str!("english.txt"));
}

#[test]
fn german() {
    check_suite(&GERMAN, include_str!("german.txt"));
}

#[test]
fn plain_english_has_one_reading() {
    for sentence in [
        "the hungry puppy barked",
        "she has not slept .",
        "she thinks that he wants to eat it .",
        "she and he sing",
    ] {
        assert_eq!(parse(&ENGLISH, sentence).count, "1", "{sentence}");
    }
}

#[test]
fn a_list_of_names_is_not_read_as_appositives() {
    let count =
        |names: usize| parse(&ENGLISH, &("Kim , ".repeat(names) + "Kim and Lee left")).count;
    assert_eq!(count(4), count(7));
}

#[test]
fn an_english_prefix_dies_at_the_word_that_spoils_it() {
    for prefix in ["she are", "the are", "they is"] {
        let mut stream = ENGLISH.stream();
        for token in prefix.split(' ') {
            assert_ne!(stream.partial(0).status, Status::Dead, "{prefix}");
            stream.push(token).unwrap();
        }
        assert_eq!(stream.partial(0).status, Status::Dead, "{prefix}");
    }
}

#[test]
fn english_is_tokenised_as_people_type_it() {
    for (text, tokens) in [
        ("Mr. Lee didn’t pay $3.5 million.", "Mr. Lee did n’t pay $ 3.5 million ."),
        ("“I can't,” she said", "“ I ca n't , ” she said"),
        ("the boys' team won't play at 9:30", "the boys ' team wo n't play at 9:30"),
        ("let's go--it's 12% off", "let 's go -- it 's 12 % off"),
    ] {
        assert_eq!(ENGLISH.tokenize(text).join(" "), tokens);
    }
}

#[test]
fn only_what_english_does_not_list_is_marked_as_guessed() {
    let result = parse(&ENGLISH, "Moody saw that the florps glimbed in paris");
    let guessed = result.derivations[0].nodes.iter().filter(|node| node.guessed);
    let words: Vec<&str> = guessed.map(|node| &*result.tokens[node.tokens[0]]).collect();
    assert_eq!(words, ["Moody", "florps", "glimbed"]);
}

#[test]
fn a_tag_picks_among_a_word_s_parts_of_speech() {
    for (tag, tree) in [("NOUN", "noun"), ("VB", "intransitive.declarative")] {
        let mut stream = ENGLISH.stream();
        ["I", "saw", "her"].into_iter().for_each(|token| stream.push(token).unwrap());
        stream.push_tagged("duck", tag).unwrap();
        let result = stream.end(1);
        let duck = result.derivations[0].nodes.iter().find(|node| node.tokens == [3]).unwrap();
        assert_eq!(duck.tree.as_deref(), Some(tree));
    }
}

#[test]
fn a_short_list_of_next_words_has_function_words() {
    let words = ENGLISH.stream().expected(24).words;
    for word in ["a", "he", "it", "the"] {
        assert!(words.iter().any(|it| it == word), "no {word} in {words:?}");
    }
}
