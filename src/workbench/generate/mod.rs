//! Sentences from a grammar, by search in its derivation-tree grammar.

mod conjuncts;
mod listing;
mod phrases;
mod realise;
mod sampling;
mod sink;

use std::collections::HashSet;
use std::ops::{ControlFlow, RangeInclusive};

pub use self::phrases::phrases;
pub use self::realise::realise;
use self::sink::Sink;
use super::lookup::look_up_defined;
use super::{Error, start_categories};
use crate::rtg::{Anchorings, Lexeme, Member, Rtg, Search, Spellings, Stop};
use crate::{Definition, Parser};

/// The longest sentence that may be asked for.
const MOST_TOKENS: usize = 200;
/// What stands in for the members of a class that has a pattern, as far as they match it.
const EXAMPLES: [&str; 8] = ["1", "2", "20", "75", "20.5", "3rd", "9:30", "1990"];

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
            Self::Plain => Rtg::plain(parser.tables(), &start_categories(parser)),
            Self::LeftCorner => Rtg::left_corner(parser.tables(), &start_categories(parser)),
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

/// The words that a request allows.
struct Vocabulary(Option<HashSet<String>>);

impl Vocabulary {
    fn of(request: &Generation) -> Self {
        Self(request.words.as_ref().map(|words| words.iter().map(|it| it.to_lowercase()).collect()))
    }

    fn allows(&self, lexeme: &Lexeme) -> bool {
        let mut tokens = lexeme.forms.iter().flat_map(|form| form.split_whitespace());
        self.0.as_ref().is_none_or(|only| tokens.all(|token| only.contains(&token.to_lowercase())))
    }
}

/// Hands on the trees of one form with the words that a request allows.
fn with_lexicon<T>(
    parser: &Parser,
    request: &Generation,
    form: Form,
    work: impl FnOnce(&Anchorings, &Spellings) -> T,
) -> T {
    let (rtg, spellings) = (form.translate(parser), Spellings::new(parser.grammar()));
    let chosen = request.words.as_ref().map(|words| words.iter().map(String::as_str).collect());
    let members = members(
        &rtg,
        &request.definitions,
        &chosen.unwrap_or(EXAMPLES.to_vec()),
        request.words.is_some(),
    );
    let vocabulary = Vocabulary::of(request);
    let allowed = |lexeme: &Lexeme| vocabulary.allows(lexeme).then_some(0);
    work(&Anchorings::new(&rtg, &spellings, &spellings.listings(), &members, allowed), &spellings)
}

/// The definitions, and the `examples` that match a pattern or, if `guessing`, that are guessed.
fn members(
    rtg: &Rtg,
    definitions: &[Definition],
    examples: &[&str],
    guessing: bool,
) -> Vec<Member> {
    let mut members = Vec::new();
    for (index, class) in rtg.grammar().lexicon.classes.iter().enumerate() {
        let name = rtg.tables.text(class.name);
        let matches = |text: &&&str| {
            class.pattern.as_ref().is_some_and(|pattern| pattern.is_match(text))
                && (!class.unknown_only || guessing && !rtg.tables.knows(text))
        };
        let matching = examples.iter().filter(matches).map(|&text| Definition::new(name, text));
        for definition in definitions.iter().filter(|it| it.class == name).cloned().chain(matching)
        {
            let uses = look_up_defined(rtg.tables, &definition).uses;
            let equations = uses.first().and_then(|of| of.selection.equations.as_deref());
            members.push(Member {
                class: index,
                definition,
                equations: equations.unwrap_or_default().to_vec(),
            });
        }
    }
    members
}
