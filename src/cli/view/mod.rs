//! Events for people and for other tools.

mod brackets;
mod dot;
mod drawing;
mod ink;
mod pretty;
pub mod wording;

use clap::ValueEnum;

pub use self::ink::inert;
pub use self::pretty::Pretty;
use crate::protocol::json::{JsonLines, View};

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
}

impl Style {
    pub fn view(self, colour: bool) -> Box<dyn View> {
        match self {
            Self::Json => Box::new(JsonLines),
            Self::Pretty => Box::new(Pretty::new(colour)),
            Self::Dot => Box::new(dot::Dot),
            Self::Brackets => Box::new(brackets::Brackets),
        }
    }
}
