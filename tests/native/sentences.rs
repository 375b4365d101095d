//! The built-in grammars on good and starred sentences.

use conjoin::{Derivation, Final, FinalStatus, Grammar, Options, Parser, Status};

fn parser(name: &str) -> Parser {
    let grammar = Grammar::load(name).unwrap_or_else(|error| panic!("{error}"));
    Parser::new(grammar, &Options::default()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn parse(parser: &Parser, sentence: &str) -> Final {
    let mut stream = parser.stream();
    sentence.split_whitespace().for_each(|token| stream.push(token).unwrap());
    stream.end(1)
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

fn check_suite(grammar: &str, suite: &str) {
    let parser = parser(grammar);
    let holds = |line: &str| {
        let (sentence, links) = line.split_once("=>").unwrap_or((line, ""));
        if let Some(starred) = sentence.strip_prefix('*') {
            return parse(&parser, starred).status == FinalStatus::Failed;
        }
        let result = parse(&parser, sentence);
        result.status == FinalStatus::Complete
            && (links.split_terminator(')'))
                .all(|link| has_link(&result.derivations[0], &result.tokens, link))
    };
    let cases = suite.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let misses: Vec<&str> = cases.filter(|line| !holds(line)).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn english() {
    check_suite("english", include_str!("english.txt"));
}

#[test]
fn german() {
    check_suite("german", include_str!("german.txt"));
}

#[test]
fn plain_english_has_one_reading() {
    let parser = parser("english");
    for sentence in [
        "the small brown puppy barked",
        "Kim ate pears and Lee plums",
        "Anna has not been sleeping .",
        "Anna thinks that Tom wants to leave .",
        "Anna and Tom sing",
    ] {
        assert_eq!(parse(&parser, sentence).count, "1", "{sentence}");
    }
}

#[test]
fn an_english_prefix_dies_at_the_word_that_spoils_it() {
    let parser = parser("english");
    for prefix in
        ["she sleep", "the all", "they is", "she has is", "did she sleeps", "Kim devoured they"]
    {
        let mut stream = parser.stream();
        for token in prefix.split(' ') {
            assert_ne!(stream.partial(0).status, Status::Dead, "{prefix}");
            stream.push(token).unwrap();
        }
        assert_eq!(stream.partial(0).status, Status::Dead, "{prefix}");
    }
}
