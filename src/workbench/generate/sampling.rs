//! Random sentences, the same for the same seed.

use std::ops::{ControlFlow, RangeInclusive};

use fastrand::Rng;

use super::conjuncts;
use super::sink::Sink;
use crate::rtg::{Lexeme, Search, Spellings, Step, Stop, Term, Token};

/// The share of the sentences that have a coordination, where the grammar allows any.
const COORDINATED: f64 = 0.4;
/// Bases that are tried for one coordination.
const TRIES: usize = 30;
/// A search that has taken a bad turn starts afresh after so many steps, and then twice as many.
const FIRST_PATIENCE: u64 = 200;
/// What a try counts as at least, so that a small language is soon known to be used up.
const TRY_STEPS: u64 = 100;

/// A derivation with its words.
pub(super) struct Sample<'a, 'b> {
    pub steps: Vec<Step>,
    pub words: Vec<Option<(usize, &'b Lexeme<'a>)>>,
    pub tokens: Vec<Token<'a>>,
}

pub(super) fn sample(
    search: &mut Search,
    spellings: &Spellings,
    seed: u64,
    sink: &mut Sink,
) -> ControlFlow<Stop> {
    let mut rng = Rng::with_seed(seed);
    let (least, most) = sink.request.lengths.clone().into_inner();
    search.rng = Some(rng.fork());
    let mut failures = 0;
    loop {
        search.patience = FIRST_PATIENCE << (failures / 8).min(8);
        if sink.conjoins() && most > 2 && rng.f64() < COORDINATED {
            for _ in 0..TRIES {
                let longest = rng.usize(least / 2..=most - 2).max(1);
                let Some(base) = draw(search, longest / 2..=longest, None, &mut rng, sink)? else {
                    continue;
                };
                if conjuncts::coordinate(search, spellings, &base, &mut rng, sink)? {
                    break;
                }
            }
            continue;
        }
        let lengths = rng.usize(least..=most)..=most;
        match draw(search, lengths, None, &mut rng, sink)? {
            Some(sample) => {
                sink.offer(&Vec::from_iter(sample.tokens.iter().map(|token| token.text)))?;
                failures /= 2;
            }
            None => failures += 1,
        }
    }
}

/// One random derivation. The steps that follow a pin with its anchoring keep the words of `base`.
pub(super) fn draw<'a, 'b>(
    search: &mut Search<'a, 'b>,
    lengths: RangeInclusive<usize>,
    base: Option<&Sample<'a, 'b>>,
    rng: &mut Rng,
    sink: &mut Sink,
) -> ControlFlow<Stop, Option<Sample<'a, 'b>>> {
    let (lexicon, before, mut steps) = (search.lexicon, search.steps, Vec::new());
    let _ = search.run(lengths, &mut |found| {
        steps = found.to_vec();
        ControlFlow::Break(Stop::Satisfied)
    });
    sink.spend(TRY_STEPS.max(search.steps - before))?;
    let choose = |step: &Step| match base.zip(step.pin) {
        Some((base, pin)) if search.pins[pin].anchoring.is_some() => base.words[pin],
        _ => rng.choice(lexicon.lexemes(step).collect::<Vec<_>>()),
    };
    let words: Vec<_> = steps.iter().map(choose).collect();
    let term = steps.first().and_then(|_| Term::of(lexicon.rtg, &steps));
    ControlFlow::Continue(term.map(|term| Sample {
        tokens: term.tokens(lexicon, &words),
        steps,
        words,
    }))
}
