//! One random grammar under one set of options: the parser, and what the oracle says of it.

use std::collections::{BTreeMap, BTreeSet};

use conjoin::{Adjunction, Options, Parser, Stream, Weights};
use fastrand::Rng;

use crate::derive::Derived;
use crate::enumerate::{Enumerator, Goal};
use crate::model::{Anchored, Grammar, Mode, Name};
use crate::random::{self, WORDS};
use crate::{graph, render, unify};

const MOST_WORDS: usize = 7;
const GRAMMARS: u64 = 80;

/// One derivation of a sentence, as callers see it.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The graph and the derived tree.
    pub spelling: String,
    pub score: f64,
}

pub struct Case<'a> {
    pub seed: u64,
    pub grammar: &'a Grammar,
    pub trees: &'a [Anchored<'a>],
    pub mode: Mode,
    pub features: bool,
    parser: Parser,
    /// Every sentence of up to this many words is in `sentences`.
    pub length: usize,
    pub sentences: BTreeMap<Vec<Name>, Vec<Derived<'a>>>,
    /// Strings of up to `length` words whose derivations all clash.
    pub clashing: BTreeSet<Vec<Name>>,
}

/// How often each kind of thing was checked, so that no test can pass by checking nothing.
#[derive(Debug, Default)]
pub struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    pub fn count(&mut self, kind: &'static str, seen: bool) {
        *self.0.entry(kind).or_default() += usize::from(seen);
    }

    pub fn kinds(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    pub fn has(&self, kind: &str) -> bool {
        self.0.get(kind).is_some_and(|&seen| seen > 0)
    }

    pub fn seen(&self, kind: &str) -> usize {
        self.0.get(kind).copied().unwrap_or_default()
    }

    pub fn require(&self, kind: &str, least: usize) {
        let seen = self.seen(kind);
        assert!(seen >= least, "only {seen} cases of `{kind}`, in {self:?}");
    }
}

/// The usual seeds, or those that `CONJOIN_SEEDS=1000..5000` names.
pub fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("CONJOIN_SEEDS") else { return 0..GRAMMARS };
    let bounds = range.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    bounds.expect("CONJOIN_SEEDS is a range such as 0..1000")
}

/// Checks each grammar in each mode. A failure is reported with the shortest grammar that has one.
pub fn check_all(features: bool, check: impl Fn(&Case, &mut Tally) -> Result<(), String>) -> Tally {
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in seeds() {
        let grammar = random::grammar(seed);
        let (trees, text) = (grammar.anchored_trees(), render::native(&grammar));
        for mode in [Mode::Standard, Mode::Extended, Mode::Mixed] {
            let run = || {
                let parser = compile(&text, mode, features, None)?;
                let case = Case::new(seed, &grammar, &trees, mode, features, parser);
                case.map_or(Ok(()), |case| check(&case, &mut tally))
            };
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
            if let Err(fault) = outcome.unwrap_or_else(|_| Err("a panic".to_owned())) {
                failures
                    .push(format!("seed {seed}, {mode:?}, features {features}: {fault}\n{text}"));
            }
        }
    }
    if let Some(shortest) = failures.iter().min_by_key(|failure| failure.len()) {
        panic!("{} cases fail. The shortest is {shortest}", failures.len());
    }
    println!("{tally:?}");
    tally
}

fn compile(
    text: &str,
    mode: Mode,
    features: bool,
    weights: Option<Weights>,
) -> Result<Parser, String> {
    let mut options = Options::default();
    options.weights = weights.map(Into::into);
    options.coordination = false;
    options.features = features;
    options.adjunction = Some(match mode {
        Mode::Standard => Adjunction::Standard,
        Mode::Extended => Adjunction::Extended,
        Mode::Mixed => Adjunction::Mixed,
    });
    let grammar = conjoin::Grammar::from_native(text).map_err(|error| error.to_string())?;
    Parser::new(grammar, &options).map_err(|error| error.to_string())
}

impl<'a> Case<'a> {
    fn new(
        seed: u64,
        grammar: &'a Grammar,
        trees: &'a [Anchored<'a>],
        mode: Mode,
        features: bool,
        parser: Parser,
    ) -> Option<Self> {
        let (length, all) =
            Enumerator::new(grammar, trees, mode, Goal::Sentences).up_to(MOST_WORDS)?;
        let (mut sentences, mut clashing) = (BTreeMap::<_, Vec<_>>::new(), BTreeSet::new());
        for derived in all.iter().map(|derivation| Derived::new(derivation)) {
            if !features || unify::unifies(&derived, None) {
                sentences.entry(derived.words.clone()).or_default().push(derived);
            } else {
                clashing.insert(derived.words);
            }
        }
        clashing.retain(|words| !sentences.contains_key(words));
        Some(Self { seed, grammar, trees, mode, features, parser, length, sentences, clashing })
    }

    pub fn weighted(&self, weights: Weights) -> Result<Parser, String> {
        compile(&render::native(self.grammar), self.mode, self.features, Some(weights))
    }

    pub fn stream(&self, words: &[Name]) -> Stream {
        let mut stream = self.parser.stream();
        words.iter().for_each(|word| stream.push(word).expect("it is within the limits"));
        stream
    }

    /// The derivations of a string of at most `length` words.
    pub fn readings(&self, words: &[Name]) -> Vec<Reading> {
        let mut readings = Vec::new();
        for derived in self.sentences.get(words).into_iter().flatten() {
            readings.extend(graph::graphs(derived, self.mode).iter().map(|graph| Reading {
                spelling: format!("{} {}", graph.spell(), derived.tree.join(" ")),
                score: derived.score() - 0.5 * graph.passed as f64,
            }));
        }
        readings
    }

    /// Strings of at most `length` words: all short ones, a few sentences, a few that only
    /// features rule out, and near misses of both.
    pub fn samples(&self, each: usize) -> BTreeSet<Vec<Name>> {
        let mut rng = Rng::with_seed(self.seed);
        let mut samples = BTreeSet::from([Vec::new()]);
        for _ in 0..2 {
            let longer = |start: &Vec<Name>| WORDS.map(|word| [start, &[word][..]].concat());
            samples.extend(samples.iter().flat_map(longer).collect::<Vec<_>>());
        }
        let mut chosen = rng.choose_multiple(self.sentences.keys(), each);
        chosen.extend(rng.choose_multiple(&self.clashing, each.div_ceil(2)));
        for words in chosen.into_iter().filter(|words| !words.is_empty()) {
            let mut changed = words.clone();
            changed[rng.usize(..words.len())] = WORDS[rng.usize(..WORDS.len())];
            samples.extend([words.clone(), changed]);
        }
        samples.retain(|words| words.len() <= self.length);
        samples
    }
}

/// Fails a check with a message.
macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
pub(crate) use ensure;
