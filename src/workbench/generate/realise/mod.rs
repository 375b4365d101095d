//! The sentences that have a meaning.
//!
//! A target term can compute anything, so it cannot be run backwards. Instead the meaning's
//! constants select words and trees, the search must use them up, and each derivation that it finds
//! is interpreted and compared.

mod formula;
mod graph;
mod joining;
mod selection;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use fastrand::Rng;

use self::formula::Formula;
use self::selection::Selector;
use super::listing::each_wording;
use super::sink::{PARSE_STEPS, Sink};
use super::{Form, Generation, Summary};
use crate::grammar::TargetKind;
use crate::meaning::Interpreter;
use crate::rtg::{Rtg, Search, Spellings, Stop, Term, Token};
use crate::workbench::Error;
use crate::{Derivation, Parser, Status};

/// How much longer than the shortest sentence the others may be.
const SLACK: usize = 2;
/// The parts of the patience that are spent in turn, since it is not known which way will succeed.
const ROUNDS: [u64; 3] = [50, 7, 1];
/// The sentences for one part of a coordination that are combined with those of the other.
const CONJUNCTS: usize = 12;
/// A candidate's best derivations, among which one must have the meaning.
const DERIVATIONS: usize = 20;

type Sentences = Rc<[Vec<String>]>;

/// Visits sentences of which some reading has a meaning, which is written as
/// [`Meaning`](crate::meaning::Meaning) displays it. The shortest come first, and the others have
/// at most two tokens more. With a seed, each derivation has one random choice of its synonyms.
pub fn realise(
    parser: &Parser,
    request: &Generation,
    meaning: &str,
    visit: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    let trees = crate::workbench::templates::as_trees(parser)?;
    let parser = trees.as_ref().unwrap_or(parser);
    let kind = parser.grammar().semantics.as_ref().map(|semantics| semantics.kind);
    let Some((interpreter, kind)) = Interpreter::new(parser.grammar().clone()).zip(kind) else {
        return Err(Error::Refused("the grammar gives no meanings".to_owned()));
    };
    let goal = Formula::read(kind, meaning)
        .map_err(|cause| Error::Refused(format!("cannot read the meaning: {cause}")))?;
    let (rtg, spellings) = (Form::LeftCorner.translate(parser), Spellings::new(parser.grammar()));
    let selector = Selector::new(&rtg, &spellings, request, &goal);
    let request = &Generation { definitions: selector.definitions.clone(), ..request.clone() };
    let mut sink = Sink::new(parser, request, visit)?;
    let (known, steps, gave_up) = Default::default();
    let mut realiser = Realiser {
        rtg: &rtg,
        selector: &selector,
        interpreter,
        kind,
        patience: 0,
        known,
        steps,
        gave_up,
    };
    for share in ROUNDS {
        (realiser.patience, realiser.gave_up) = (request.patience / share, false);
        realiser.known.retain(|_, found| !found.is_empty());
        let found = realiser.sentences(&goal, *request.lengths.start(), request.count, &mut sink);
        let _ = found.iter().try_for_each(|tokens| {
            sink.offer(&Vec::from_iter(tokens.iter().map(String::as_str))).map_continue(drop)
        });
        if !found.is_empty() || !realiser.gave_up {
            break;
        }
    }
    Ok(Summary {
        count: sink.count(),
        steps: realiser.steps,
        gave_up: realiser.gave_up && sink.count() == 0,
    })
}

struct Realiser<'a> {
    rtg: &'a Rtg<'a>,
    selector: &'a Selector<'a>,
    interpreter: Interpreter,
    kind: TargetKind,
    patience: u64,
    /// The sentences for the parts of coordinations.
    known: HashMap<Formula, Sentences>,
    steps: u64,
    gave_up: bool,
}

impl Realiser<'_> {
    fn sentences(
        &mut self,
        goal: &Formula,
        least: usize,
        count: usize,
        sink: &mut Sink,
    ) -> Sentences {
        let mut found = Vec::new();
        // A list of several actions is most likely a coordination, and an `&` a modifier.
        for joins in [self.kind == TargetKind::Json, self.kind != TargetKind::Json] {
            match joins {
                _ if !found.is_empty() || count == 0 => {}
                true if sink.conjoins() => found = self.joined(goal, least, count, sink),
                true => {}
                false => found = self.searched(goal, least, count, sink),
            }
        }
        found.into()
    }

    /// Sentences without coordination.
    fn searched(
        &mut self,
        goal: &Formula,
        least: usize,
        count: usize,
        sink: &mut Sink,
    ) -> Vec<Vec<String>> {
        let (lexicon, bag) = self.selector.select(goal);
        let mut search = Search::new(&lexicon);
        let mut rng = sink.request.seed.map(Rng::with_seed);
        (search.bag, search.patience, search.rng) = (bag, self.patience, rng.clone());
        let (mut found, mut length) = (Vec::new(), least);
        let mut longest = (*sink.request.lengths.end())
            .min(least.max(2 * goal.constants().len() + SLACK) + SLACK);
        while length <= longest {
            let end = search.run(length..=length, &mut |steps| {
                let Some(term) = Term::of(self.rtg, steps) else {
                    return ControlFlow::Continue(false);
                };
                // The words of one anchoring mean the same, so the first stand for all.
                let first: Vec<_> = steps.iter().map(|step| lexicon.lexemes(step).next()).collect();
                let (derivation, tokens) = graph::of(&term, &lexicon, &first);
                if !self.has_meaning(&derivation, &tokens, goal) {
                    return ControlFlow::Continue(false);
                }
                let before = found.len();
                let mut keep = |tokens: Vec<Token>| {
                    let tokens: Vec<String> = tokens.iter().map(|it| it.text.to_owned()).collect();
                    if !found.contains(&tokens) && self.is_realisation(&tokens, goal, sink) {
                        found.push(tokens);
                    }
                    if found.len() < count {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(Stop::Satisfied)
                    }
                };
                let mut tries = 0..count.saturating_mul(4);
                match &mut rng {
                    Some(rng) => {
                        let words = steps
                            .iter()
                            .map(|step| rng.choice(Vec::from_iter(lexicon.lexemes(step))));
                        keep(term.tokens(&lexicon, &Vec::from_iter(words)))?;
                    }
                    None => {
                        let _ = each_wording(&lexicon, steps, &mut |words| {
                            tries.next().map_or(ControlFlow::Break(Stop::OutOfSteps), |_| {
                                keep(term.tokens(&lexicon, words))
                            })
                        });
                    }
                }
                if found.len() < count {
                    ControlFlow::Continue(found.len() > before)
                } else {
                    ControlFlow::Break(Stop::Satisfied)
                }
            });
            self.gave_up |= end == ControlFlow::Break(Stop::OutOfSteps);
            longest = if found.is_empty() { longest } else { longest.min(length + SLACK) };
            length = if end.is_break() { usize::MAX } else { length + 1 };
        }
        self.steps += search.steps;
        found
    }

    /// Sentences that join those of two parts of the meaning.
    fn joined(
        &mut self,
        goal: &Formula,
        least: usize,
        count: usize,
        sink: &mut Sink,
    ) -> Vec<Vec<String>> {
        let grammar = self.rtg.grammar();
        let mut found: Vec<Vec<String>> = Vec::new();
        let joins = &|name: &str| self.selector.joins(name);
        let splits = if self.kind == TargetKind::Text {
            goal.text_splits(joins)
        } else {
            goal.splits(joins)
        };
        for parts in splits {
            let left = self.conjuncts(&parts[0], sink);
            let right = if left.is_empty() { continue } else { self.conjuncts(&parts[1], sink) };
            let lengths = least..=*sink.request.lengths.end();
            let mut candidates = joining::candidates(grammar, &left, &right);
            candidates.retain(|it| lengths.contains(&it.len()));
            candidates = joining::with_other_forms(grammar, candidates);
            let affordable = (self.patience / PARSE_STEPS) as usize;
            self.gave_up |= candidates.len() > affordable;
            for tokens in candidates.into_iter().take(affordable) {
                if found.len() == count
                    || found.first().is_some_and(|first| tokens.len() > first.len() + SLACK)
                {
                    break;
                }
                found.extend(self.is_realisation(&tokens, goal, sink).then_some(tokens));
            }

            if !found.is_empty() {
                break;
            }
        }
        found
    }

    fn conjuncts(&mut self, part: &Formula, sink: &mut Sink) -> Sentences {
        if !self.known.contains_key(part) {
            let found = self.sentences(part, 1, CONJUNCTS, sink);
            self.known.insert(part.clone(), found);
        }
        self.known[part].clone()
    }

    fn is_realisation(&self, tokens: &[String], goal: &Formula, sink: &mut Sink) -> bool {
        let tokens = sink.parser.tokenize(&tokens.join(" "));
        sink.stream.replace(&tokens).is_ok()
            && sink.stream.partial(0).status == Status::Complete
            && sink
                .stream
                .exact_partial(DERIVATIONS)
                .derivations
                .iter()
                .any(|it| self.has_meaning(it, &tokens, goal))
    }

    fn has_meaning(&self, derivation: &Derivation, tokens: &[String], goal: &Formula) -> bool {
        let readings =
            self.interpreter.readings(derivation, tokens).map(|it| it.meanings).unwrap_or_default();
        readings
            .iter()
            .any(|meaning| Formula::read(self.kind, &meaning.to_string()).as_ref() == Ok(goal))
    }
}
