//! Derivation graphs and derived trees as figures for papers and pages.

mod canvas;
mod graph;
mod latex;
mod plan;
mod svg;
mod tree;

use clap::ValueEnum;

pub use self::latex::Latex;
pub use self::svg::Svg;

/// What a figure shows of each derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Subject {
    /// The derivation graph
    Graph,
    /// The derived tree
    Tree,
    /// The graph, then the tree
    Both,
}

impl Subject {
    fn has_graph(self) -> bool {
        self != Self::Tree
    }

    pub fn has_tree(self) -> bool {
        self != Self::Graph
    }
}
