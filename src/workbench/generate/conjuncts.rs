//! Coordinations by sampling: a derivation is drawn again with some parts of one tree changed, and
//! what the two do not share is joined. The parser says whether conjoin allows it.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;

use super::sampling::{Sample, draw};
use super::sink::Sink;
use crate::grammar::{Conjunction, Filler, Joins};
use crate::rtg::{Argument, Pin, Search, Sort, Spellings, Step, Stop};

/// Says whether it found a new sentence.
pub(super) fn coordinate<'a, 'b>(
    search: &mut Search<'a, 'b>,
    spellings: &Spellings,
    base: &Sample<'a, 'b>,
    rng: &mut Rng,
    sink: &mut Sink,
) -> ControlFlow<Stop, bool> {
    let grammar = search.lexicon.rtg.grammar();
    let Some(changed) = pin(search, base, rng) else { return ControlFlow::Continue(false) };
    let mut middles = Vec::new();
    for _ in 0..if rng.u8(..5) == 0 { 2 } else { 1 } {
        let other = draw(search, 1..=base.tokens.len() + 2, Some(base), rng, sink)?;
        let is_new = |step: &Step| step.pin.is_none_or(|pin| changed[pin]);
        middles.extend(other.map(|other| {
            (other.tokens.iter().map(|it| (it.text, is_new(&other.steps[it.step]))))
                .collect::<Vec<_>>()
        }));
    }
    search.pins.clear();
    let first: Vec<(&str, bool)> =
        base.tokens.iter().map(|token| (token.text, changed[token.step])).collect();
    let (Some(own), false) = (span(&first), middles.is_empty()) else {
        return ControlFlow::Continue(false);
    };

    let has_gap = first[own.clone()].iter().any(|token| !token.1) && rng.u8(..4) > 0;
    let mut conjuncts = vec![Vec::from_iter(first[own.clone()].iter().map(|token| token.0))];
    for other in &middles {
        let tokens =
            other[span(other).unwrap_or_default()].iter().filter(|token| token.1 || !has_gap);
        let tokens: Vec<&str> = tokens.map(|token| token.0).collect();
        if tokens.is_empty() || conjuncts.contains(&tokens) {
            return ControlFlow::Continue(false);
        }
        conjuncts.push(tokens);
    }
    let fits = |it: &&Conjunction| {
        (it.joins == Joins::All || it.joins == Joins::Gapped && has_gap)
            && (conjuncts.len() == 2 || !it.binary)
    };
    // Most conjunctions are rare variants of the first few.
    let all: Vec<&Conjunction> = grammar.coordination.conjunctions.iter().filter(fits).collect();
    let chosen = all.iter().find(|it| rng.f64() < it.weight / 2.0).or(all.first());
    let Some(conjunction) = chosen else { return ControlFlow::Continue(false) };

    let words =
        |symbols: &[_]| Vec::from_iter(symbols.iter().map(|&word| grammar.symbols.text(word)));
    let mut tokens: Vec<&str> = first[..own.start].iter().map(|token| token.0).collect();
    tokens.extend(words(&conjunction.opener));
    for (index, conjunct) in conjuncts.iter().enumerate() {
        tokens.extend(match (index, grammar.coordination.separators.get(..1)) {
            (0, _) => Vec::new(),
            (_, Some(separator)) if index + 1 < conjuncts.len() => words(separator),
            _ => words(&conjunction.link),
        });
        tokens.extend(conjunct);
    }
    tokens.extend(words(&conjunction.closer));
    let after = tokens.len();
    tokens.extend(first[own.end..].iter().map(|token| token.0));
    if sink.offer(&tokens)? {
        return ControlFlow::Continue(true);
    }
    // The whole may have other features than its conjuncts, as a plural has.
    for at in (after..tokens.len()).take(2).chain((0..own.start).rev().take(2)) {
        for reading in grammar.readings(tokens[at]).into_iter().take(2) {
            for (form, _) in spellings.of(reading.lemma, Filler::Lemma(reading.part_of_speech)) {
                let mut mended = tokens.clone();
                mended[at] = spellings.text(form);
                if mended != tokens && sink.offer(&mended)? {
                    return ControlFlow::Continue(true);
                }
            }
        }
    }
    ControlFlow::Continue(false)
}

/// From the first changed token to the last.
fn span(tokens: &[(&str, bool)]) -> Option<Range<usize>> {
    Some(tokens.iter().position(|token| token.1)?..tokens.iter().rposition(|token| token.1)? + 1)
}

/// Pins all of a derivation but the words or some fillers of one tree. Says which steps may change.
fn pin(search: &mut Search, base: &Sample, rng: &mut Rng) -> Option<Vec<bool>> {
    let (rtg, steps) = (search.lexicon.rtg, &base.steps);
    let pin = |(index, step): (usize, &Step)| {
        let starts = std::iter::successors(Some(index + 1), |&at| {
            (at < steps.len()).then(|| Step::end(rtg, steps, at))
        });
        let arguments = starts.take(rtg.rules[step.rule].arguments.len()).map(Some).collect();
        Pin { rule: step.rule, anchoring: Some(step.anchoring), arguments }
    };
    let mut pins: Vec<Pin> = steps.iter().enumerate().map(pin).collect();
    let is_site = |argument: &Argument| argument.nonterminal.sort == Sort::Substitution;
    // A tree is chosen once for itself and once for each of its sites.
    let trees = (0..steps.len()).filter(|&at| rtg.rules[steps[at].rule].tree().is_some());
    let chances = trees.flat_map(|at| {
        std::iter::repeat_n(
            at,
            1 + 2 * rtg.rules[steps[at].rule].arguments.iter().filter(|it| is_site(it)).count(),
        )
    });
    let at = rng.choice(chances.collect::<Vec<_>>())?;
    let mut changed = vec![false; steps.len()];
    for (argument, pinned) in
        rtg.rules[steps[at].rule].arguments.iter().zip(&mut pins[at].arguments)
    {
        if let Some(start) = pinned.take_if(|_| is_site(argument) && rng.bool()) {
            changed[start..Step::end(rtg, steps, start)].fill(true);
        }
    }
    if !changed.contains(&true) || rng.bool() {
        (pins[at].anchoring, changed[at]) = (None, true);
    }
    search.pins = pins;
    Some(changed)
}
