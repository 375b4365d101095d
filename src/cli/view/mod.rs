//! Events for people and for other tools.

mod brackets;
mod clauses;
mod conllu;
mod dot;
mod drawing;
mod figure;
mod ink;
mod meaning;
mod pretty;
mod wording;

use clap::ValueEnum;
use conjoin::protocol::json::{JsonLines, View};

pub use self::figure::Subject;
use self::figure::{Latex, Svg};
pub use self::ink::{inert, width};
pub use self::pretty::Pretty;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Style {
    /// One event a line
    Json,
    /// A drawing of the graph, for a terminal
    Pretty,
    /// A Graphviz graph for each derivation
    Dot,
    /// The derived tree of each derivation, on one line
    #[value(alias = "tree", alias = "derived")]
    Brackets,
    /// A picture of each derivation, all in one document
    Svg,
    /// Trees for the LaTeX package forest
    #[value(alias = "forest", alias = "tex")]
    Latex,
    /// CoNLL-U, with enhanced Universal Dependencies
    #[value(alias = "conll-u")]
    Conllu,
    /// The meaning of each reading, on one line
    #[value(alias = "meanings")]
    Meaning,
    /// Each conjunct as a sentence, on one line
    Clauses,
}

impl Style {
    pub fn view(self, colour: bool, subject: Subject) -> Box<dyn View> {
        match self {
            Self::Json => Box::new(JsonLines),
            Self::Pretty => Box::new(Pretty::new(colour)),
            Self::Svg => Box::new(Svg::new(subject)),
            Self::Latex => Box::new(Latex::new(subject)),
            Self::Meaning => Box::new(meaning::Meanings),
            Self::Clauses => Box::new(clauses::Clauses),
            Self::Conllu => Box::new(conllu::Conllu::default()),
            Self::Dot => Box::new(dot::Dot),
            Self::Brackets => Box::new(brackets::Brackets),
        }
    }
}
