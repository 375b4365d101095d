//! Taking tokens back must leave no trace.

use conjoin::Status;
use fastrand::Rng;

use crate::case::{Case, Tally, check_all, ensure};
use crate::model::Name;
use crate::random::WORDS;

const STEPS: usize = 30;
const MOST_WORDS: usize = 7;

fn check_case(case: &Case, tally: &mut Tally) -> Result<(), String> {
    let mut rng = Rng::with_seed(case.seed);
    let (mut stream, mut words) = (case.stream(&[]), Vec::<Name>::new());
    let mut history = Vec::new();
    for _ in 0..STEPS {
        let sentence = rng.choice(case.sentences.keys());
        let was_dead = stream.partial(0).status == Status::Dead;
        let step = match (rng.u8(..10), sentence) {
            (0, _) => {
                ensure!(stream.end(4) == case.stream(&words).end(4), "finals differ: {history:?}");
                words.clear();
                Ok(())
            }
            (1 | 2, Some(sentence)) => {
                words = sentence[..rng.usize(..=sentence.len())].to_vec();
                stream.replace(&words)
            }
            (roll, _) if roll < 5 || words.len() >= MOST_WORDS || was_dead && rng.bool() => {
                let count = rng.usize(..=words.len().min(3));
                words.truncate(words.len() - count);
                stream.revoke(count)
            }
            _ => {
                let word =
                    if rng.u8(..10) == 0 { "unknown" } else { WORDS[rng.usize(..WORDS.len())] };
                words.push(word);
                stream.push(word)
            }
        };
        step.map_err(|error| error.to_string())?;
        history.push(words.join(" "));

        // Asking must not change later answers either, so the questions vary.
        let (mut fresh, best) = (case.stream(&words), rng.usize(..5));
        ensure!(stream.tokens() == words, "tokens differ: {history:?}");
        let partial = stream.partial(best);
        ensure!(partial == fresh.partial(best), "partials differ: {history:?}");
        if rng.bool() {
            ensure!(stream.expected(9) == fresh.expected(9), "expectations differ: {history:?}");
        }
        tally.count("revived", was_dead && partial.status != Status::Dead);
        tally.count("several graphs", partial.derivations.len() > 1);
    }
    Ok(())
}

#[test]
fn a_stream_with_a_history_equals_a_fresh_one() {
    for features in [false, true] {
        let tally = check_all(features, check_case);
        tally.require("revived", 500);
        tally.require("several graphs", 300);
    }
}
