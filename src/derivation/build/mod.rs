//! Builds the graph and the derived tree of one derivation.
//!
//! A phrase belongs to one elementary tree or, above a coordination, to one for each conjunct:
//! its members. Whatever is attached to the phrase gets an edge from every member.

mod coordination;
mod draft;
mod gapping;
mod phrases;
mod sketch;
mod stacks;

use std::collections::HashSet;

use smallvec::SmallVec;

use self::draft::Draft;
use self::gapping::Slot;
use self::sketch::{Sketch, SketchId};
use super::Derivation;
use super::syntax::{Clash, PhraseId, Syntax};
use crate::chart::{Aim, Chart, ItemId};
use crate::forest::{Pick, Ranking};
use crate::grammar::NodeId;
use crate::ids::Arena;
use crate::score::{Guide, PREDICTED};
use crate::tables::{COST_UNIT, Cost, Defined, Hosts, Tables};

/// Partial derivations that differ only in what was not heard look alike. This many are read for
/// each that is wanted.
const TRIES_PER_PARTIAL: usize = 8;

/// No more derivations are built once they have this many nodes more than tokens, all told.
const MOST_WORDLESS_NODES: usize = 200_000;

/// About what a node takes, with its edge and its part of the derived tree.
const NODE_BYTES: usize = 600;

/// Room that spares most derivations any growing.
const PHRASES_PER_TOKEN: usize = 5;

/// What gives a derivation its names.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub tables: &'a Tables,
    pub defined: &'a Defined,
    pub tokens: &'a [String],
}

/// Why a derivation of the forest was not turned into a graph.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unbuildable {
    /// It is a fault of the parser.
    Fault,
    /// Trees without words can make it exponentially larger than its utterance.
    TooLarge,
}

/// The derivations of an item that an aim asks for. Without a guide, `partial` ones are cut to those
/// with the fewest predicted nodes.
pub(crate) fn best_derivations(
    context: Context<'_>,
    chart: &Chart,
    item: ItemId,
    guide: Option<&Guide<'_>>,
    aim: Aim,
    partial: bool,
) -> Result<Vec<Derivation>, Unbuildable> {
    let (best, margin) = match aim {
        Aim::Life => return Ok(Vec::new()),
        Aim::Best(most) => (most, Cost::MAX),
        Aim::Within { margin, most } => (most, margin),
    };
    let mut ranking = Ranking::new(chart, guide);
    let least = ranking.best_cost(item);
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let mut nodes: usize = 0;
    let tries = best.saturating_mul(if partial { TRIES_PER_PARTIAL } else { 1 });
    for rank in 0..u32::try_from(tries).unwrap_or(u32::MAX) {
        crate::pace::checkpoint(chart.bytes() + nodes * NODE_BYTES);
        if nodes > found.len() * context.tokens.len() + MOST_WORDLESS_NODES {
            break;
        }
        let pick = Pick { item, rank };
        let is_wanted = |&cost: &Cost| {
            cost / PREDICTED == least / PREDICTED && cost.saturating_sub(least) <= margin
        };
        let Some(cost) =
            (found.len() < best).then(|| ranking.cost(pick)).flatten().filter(is_wanted)
        else {
            break;
        };
        let (derivation, _) = build(context, &ranking, pick, cost)?;
        if !partial
            || best == 1
            || seen
                .insert(format!("{:?}", (&derivation.nodes, &derivation.edges, &derivation.open)))
        {
            nodes += derivation.nodes.len();
            found.push(derivation);
        }
    }
    Ok(found)
}

/// One derivation of the forest, with the clashes that recovery let through.
pub(super) fn build(
    context: Context<'_>,
    ranking: &Ranking<'_>,
    pick: Pick,
    cost: Cost,
) -> Result<(Derivation, Vec<Clash>), Unbuildable> {
    // Room for a usual sentence, which a piece of a long one does not outgrow either.
    let tokens = context.tokens.len().min(64);
    let mut syntax = Syntax::with_capacity(PHRASES_PER_TOKEN * tokens);
    let root = syntax.read_root(ranking, pick);
    if syntax.is_too_large() {
        return Err(Unbuildable::TooLarge);
    }
    let root = root.ok_or(Unbuildable::Fault)?;
    let mut builder = Builder {
        context,
        syntax: &syntax,
        draft: Draft::with_capacity(tokens + 1),
        sketch: Sketch { nodes: Arena::with_capacity(PHRASES_PER_TOKEN * tokens) },
        slots: Vec::new(),
        covered: None,
    };
    let built = builder.tree(root).ok_or(Unbuildable::Fault)?;
    let derived = builder.sketch.flatten(context, built.sketch);
    Ok((builder.draft.finish(context, derived, score_of(cost)), syntax.clashes))
}

/// The natural logarithm of a weight, without what predicted nodes add.
pub(super) fn score_of(cost: Cost) -> f64 {
    0.0 - ((cost % PREDICTED) as f64 / COST_UNIT as f64 * 1e4).round() / 1e4
}

struct Builder<'a> {
    context: Context<'a>,
    syntax: &'a Syntax,
    draft: Draft,
    sketch: Sketch,
    /// What remnants will stand for, in the conjuncts being built.
    slots: Vec<Slot>,
    /// The remnant that is being built, if a shared tree adjoins on top of its stack.
    covered: Option<PhraseId>,
}

/// A graph node, with the level of its plan that the phrase has reached.
#[derive(Clone, Copy)]
struct Member {
    node: usize,
    level: usize,
}

/// A node of the elementary tree of a graph node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Site {
    node: usize,
    at: NodeId,
}

/// The sites that one thing fills. The first has the shape that the chart worked with.
type Sites = SmallVec<[Site; 2]>;

/// A part that conjuncts have left for later, with its leaves in their derived trees.
struct Owed {
    sites: Sites,
    leaves: SmallVec<[SketchId; 2]>,
    /// It adjoins at the sites, and each leaf holds the node that it adjoins to.
    adjoins: bool,
}

/// What a phrase hands up, apart from its derived tree.
#[derive(Default)]
struct Loose {
    owed: Vec<Owed>,
    /// The leaf that will hold what lies under the foot.
    foot: Option<SketchId>,
}

/// A phrase on a head path.
struct Built {
    members: SmallVec<[Member; 2]>,
    /// The node that a parent's edge leads to.
    top: usize,
    sketch: SketchId,
    loose: Loose,
    /// Of the stack at its node.
    hosts: Hosts<Sites>,
}
