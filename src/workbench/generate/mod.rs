//! Sentences from a grammar, by search in its derivation-tree grammar.

mod conjuncts;
mod listing;
mod phrases;
mod realise;
mod sampling;
mod sink;
mod words;

use std::ops::{ControlFlow, RangeInclusive};

pub use self::phrases::phrases;
pub use self::realise::realise;
pub(super) use self::sink::Sink;
use self::words::with_lexicon;
use super::Error;
use super::templates::as_trees;
use super::templates::sentences::Speaker;
use crate::rtg::{Anchorings, Rtg, Search, Stop};
use crate::{Definition, Parser};

/// The longest sentence that may be asked for.
const MOST_TOKENS: usize = 200;

/// One of the two regular tree grammars of a grammar's derivation trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Each tree is rewritten before those that adjoin to it.
    Plain,
    /// The trees that adjoin at the root of an initial tree are rewritten before it.
    LeftCorner,
}

impl Form {
    pub(super) fn translate(self, parser: &Parser) -> Rtg<'_> {
        match self {
            Self::Plain => Rtg::plain(parser.tables()),
            Self::LeftCorner => Rtg::left_corner(parser.tables()),
        }
    }
}

/// What to generate. The parser's options say whether sentences may have coordination.
/// Generation is faster if its [`Limits::suggestions`](crate::Limits) is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generation {
    /// The tokens in a sentence, at most 200. By default 1 to 12.
    pub lengths: RangeInclusive<usize>,
    /// The most sentences. By default 20.
    pub count: usize,
    /// With a seed, sentences are sampled. Without, they are listed, shortest first.
    pub seed: Option<u64>,
    /// The only words that may anchor trees, in any letter case, if not all.
    pub words: Option<Vec<String>>,
    /// Members of the grammar's open classes.
    pub definitions: Vec<Definition>,
    /// Steps of search without a new sentence, after which it gives up. By default 500,000.
    pub patience: u64,
}

impl Default for Generation {
    fn default() -> Self {
        Self {
            lengths: 1..=12,
            count: 20,
            seed: None,
            words: None,
            definitions: Vec::new(),
            patience: 500_000,
        }
    }
}

/// How a generation went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many results there were.
    pub count: usize,
    /// The rewrite steps that the search took.
    pub steps: u64,
    /// It ran out of [patience](Generation::patience), so there may be more.
    pub gave_up: bool,
}

/// Visits distinct sentences, with spaces between their tokens. The parser accepts each.
pub fn generate(
    parser: &Parser,
    request: &Generation,
    visit: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    let mut sink = Sink::new(parser, request, visit)?;
    if let Some(templates) = parser.grammar().templates.as_ref().filter(|_| request.count > 0) {
        let speaker = Speaker { templates, definitions: &request.definitions };
        let end = match request.seed {
            Some(seed) => speaker.sample_all(seed, &mut sink),
            None => speaker.list_all(&mut sink),
        };
        return Ok(Summary {
            count: sink.count(),
            steps: 0,
            gave_up: end == ControlFlow::Break(Stop::OutOfSteps),
        });
    }
    with_lexicon(parser, request, Form::LeftCorner, |lexicon, spellings| {
        let mut search = Search::new(lexicon);
        let end = match request.seed {
            _ if request.count == 0 => ControlFlow::Continue(()),
            Some(seed) => sampling::sample(&mut search, spellings, seed, &mut sink),
            None => listing::list(&mut search, &mut sink),
        };
        Ok(Summary {
            count: sink.count(),
            steps: search.steps,
            gave_up: end == ControlFlow::Break(Stop::OutOfSteps),
        })
    })
}

/// Visits the standard derivation trees that one form generates, shortest first and after the
/// inverse transform, each as `(tree@word address:(child) ...)`. They have no coordination, and the
/// request's seed is not used. Unless they are `anchored`, an anchor's category stands for its word.
pub fn derivations(
    parser: &Parser,
    request: &Generation,
    form: Form,
    anchored: bool,
    visit: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> Result<Summary, Error> {
    check_lengths(request)?;
    let trees = as_trees(parser)?;
    let parser = trees.as_ref().unwrap_or(parser);
    Ok(match anchored {
        true => with_lexicon(parser, request, form, |lexicon, _| {
            listing::trees(lexicon, request, visit)
        }),
        false => listing::trees(&Anchorings::bare(&form.translate(parser)), request, visit),
    })
}

fn check_lengths(request: &Generation) -> Result<(), Error> {
    let (least, most) = (request.lengths.start(), request.lengths.end());
    if least > most || *most > MOST_TOKENS {
        return Err(Error::Refused(format!(
            "lengths run upwards to at most {MOST_TOKENS}, not from {least} to {most}"
        )));
    }
    Ok(())
}
