//! What streams remember only saves work, so dropping it when it has grown large changes no result.

use conjoin::{Attachment, Final, Parser, Partial, Stream};

use crate::{CLAUSES, parser};

const SENTENCE: &str = "Kim saw Lee in Paris and Sam pears in New York";
const DIGITS: usize = 8;

/// The test's clauses, and strings of digits, each of which has large feature states of its own.
fn wasteful() -> Parser {
    let list = |count, item: &dyn Fn(usize) -> String| (0..count).map(item).collect::<String>();
    let padding = list(200, &|at| format!(" p{at}=x"));
    let sites = list(DIGITS, &|at| format!(" D![digit=?d{at}]"));
    let digits = list(DIGITS, &|at| format!(" d{at}=?d{at}"));
    let words = list(10, &|digit| format!("words D -> digit [digit={digit}]: {digit}\n"));
    parser(&format!(
        "{CLAUSES}{words}tree digit D<>\ntree code (S[?all][{digits}{padding}] \"code\"{sites})
class other NP matches \"x[0-9]+\" -> other\ntree other NP<>"
    ))
}

/// Everything that a stream says of the rest of the sentence.
fn finish(stream: &mut Stream, heard: usize) -> (Vec<Partial>, Final) {
    let mut partials = Vec::new();
    for token in SENTENCE.split(' ').skip(heard) {
        stream.push(token).unwrap();
        partials.push(stream.partial(3));
    }
    stream.reject(Attachment::new(1, 3)).unwrap();
    (partials, stream.end(10))
}

fn begin(parser: &Parser, heard: usize) -> Stream {
    let mut stream = parser.stream();
    SENTENCE.split(' ').take(heard).for_each(|token| stream.push(token).unwrap());
    stream
}

/// The unifications that a new stream has to work out for the sentence.
fn unifications(parser: &Parser) -> u64 {
    let mut stream = parser.stream();
    finish(&mut stream, 0);
    stream.statistics().unifications
}

#[test]
fn the_shared_cache_starts_anew_under_open_utterances() {
    let parser = wasteful();
    let cold = unifications(&parser);
    assert!(unifications(&parser) < cold / 2, "streams share nothing");
    let wanted = [0, 6].map(|heard| finish(&mut begin(&parser, heard), heard));
    assert!(!wanted[0].1.derivations.is_empty());

    let (mut open, mut idle, mut busy) = (begin(&parser, 6), parser.stream(), parser.stream());
    let mut rng = fastrand::Rng::with_seed(1);
    let rolled_over = (0..200).any(|_| {
        for _ in 0..100 {
            busy.push("code").unwrap();
            (0..DIGITS).for_each(|_| busy.push(&rng.u8(..10).to_string()).unwrap());
            assert_eq!(busy.end(1).count, "1");
        }
        unifications(&parser) > cold / 2
    });
    assert!(rolled_over, "the cache grows without end");

    assert_eq!(finish(&mut open, 6), wanted[1]);
    for stream in [&mut open, &mut idle, &mut busy, &mut parser.stream()] {
        assert_eq!(finish(stream, 0), wanted[0]);
        assert_eq!(finish(stream, 0), wanted[0]);
    }
}

#[test]
fn a_stream_that_has_met_many_words_keeps_its_steering() {
    let parser = wasteful();
    let steered = || {
        let mut stream = parser.stream();
        stream.steer(|it, _| (it.parent, it.child) != (7, 8));
        stream
    };
    let (wanted, mut stream) = (finish(&mut steered(), 0), steered());
    assert_ne!(wanted.1.count, finish(&mut parser.stream(), 0).1.count);
    // More than a stream remembers.
    for word in 0..20_000 {
        stream.replace(&[&format!("x{word}"), "slept"]).unwrap();
        assert_eq!(stream.end(0).count, "1");
    }
    assert_eq!(finish(&mut stream, 0), wanted);
}
