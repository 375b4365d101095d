//! A model's analysis as an approximate one.
//!
//! Wherever the grammar builds a phrase with just the model's dependencies, that phrase is a piece
//! and has a meaning. The other words keep the trees that the model took from its treebank.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::piece::Piece;
use super::tree::{DependencyTree, is_argument};
use super::{Approximate, Relaxation};
use crate::chart::Chart;
use crate::derivation::Derivation;
use crate::derivation::build::Context;
use crate::forest::{Pick, Ranking};
use crate::score::model::Analysis;
use crate::score::{self, Guide, PieceKind, is_functional};

/// The phrases over one run of tokens that are compared with the model's dependencies. An arc that
/// has spoiled as many is taken to spoil every phrase around it.
const TRIES: usize = 3;

/// `chart` is the recovery chart of the same tokens, built under the `guide`.
pub(crate) fn read_analysis(
    context: Context<'_>,
    chart: &Chart,
    analysis: &Analysis<'_>,
    guide: &Guide<'_>,
) -> Approximate {
    let tree = DependencyTree::new(analysis);
    let mut pieces = find_pieces(context, chart, &tree, guide);
    // By token, the piece that has it.
    let mut owners = vec![None; tree.len()];
    for (index, piece) in pieces.iter().enumerate() {
        piece.own_tokens().for_each(|token| owners[token] = Some(index));
    }
    let joining = tree.joining(context, &owners);
    let mut relaxations = Vec::new();
    let words = joining.words.iter().map(|word| word.token);
    let mut tops: Vec<usize> = words.chain(pieces.iter().map(|piece| piece.head)).collect();
    tops.sort_unstable();
    let (mut learned, roots): (Vec<_>, Vec<_>) =
        tops.into_iter().partition(|&it| tree.arc(it).is_some());
    match roots[..] {
        [root] => {
            let piece = pieces.iter().find(|piece| piece.head == root);
            if tree.is_verbless(root) {
                let category = piece.and_then(Piece::category);
                relaxations.push(Relaxation::Phrase { tokens: 0..tree.len(), category });
            }
            if piece.is_none() {
                learned.insert(learned.partition_point(|&it| it < root), root);
            }
        }
        // The first is the main one so far.
        _ => relaxations.push(Relaxation::Waiting { tokens: roots.into_iter().skip(1).collect() }),
    }
    relaxations.extend((!learned.is_empty()).then_some(Relaxation::Learned { tokens: learned }));
    for piece in &mut pieces {
        // A site is not empty if what belongs there is attached loosely.
        let is_filled = |token| {
            joining
                .arcs
                .iter()
                .any(|arc| arc.head == token && arc.relation.as_deref().is_some_and(is_argument))
        };
        let holds = |it: &Relaxation| !matches!(it, Relaxation::Unfilled { token, .. } if is_filled(*token));
        relaxations.extend(piece.relaxations.drain(..).filter(holds));
    }
    let graph = joining.graph(context, &pieces, pieces.iter().map(|it| it.derivation.score).sum());
    Approximate { graph, pieces: pieces.into_iter().map(|it| it.derivation).collect(), relaxations }
}

/// The edges between heard words in a partial derivation that the model is not sure of.
pub(crate) fn doubtful_edges(derivation: &Derivation, analysis: &Analysis<'_>) -> usize {
    let tree = DependencyTree::new(analysis);
    // A function word and its head stand for each other.
    let content = |token: usize| {
        tree.arc(token).filter(|it| is_functional(it.relation)).map_or(token, |it| it.head)
    };
    let depends = |a: usize, b: usize| a == b || tree.arc(a).is_some_and(|it| it.head == b);
    let is_sure = |a: usize, b: usize| {
        [a, content(a)]
            .into_iter()
            .any(|a| [b, content(b)].into_iter().any(|b| depends(a, b) || depends(b, a)))
    };
    let token = |node: usize| {
        let node = &derivation.nodes[node];
        node.tokens.first().copied().filter(|_| node.copy_of.is_none())
    };
    let edges =
        derivation.edges.iter().filter_map(|edge| token(edge.parent).zip(token(edge.child)));
    edges.filter(|&(parent, child)| !is_sure(parent, child)).count()
}

/// The longest phrases of the chart that have just the model's dependencies, in spoken order.
fn find_pieces(
    context: Context<'_>,
    chart: &Chart,
    tree: &DependencyTree<'_>,
    guide: &Guide<'_>,
) -> Vec<Piece> {
    let mut spans: Vec<Range<usize>> = (1..=tree.len())
        .flat_map(|end| chart.pieces(end).iter().map(move |it| it.start..end))
        .collect();
    spans.sort_unstable_by_key(|span| (Reverse(span.len()), span.start));
    spans.dedup();
    let mut ranking = Ranking::new(chart, Some(guide));
    let (mut pieces, mut is_taken) = (Vec::new(), vec![false; tree.len()]);
    let mut departures: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for span in spans {
        let is_spoiled = || {
            departures
                .range((span.start, 0)..(span.end, 0))
                .any(|(&(_, end), &count)| end <= span.end && count >= TRIES)
        };
        if is_taken[span.start]
            || is_taken[span.end - 1]
            || is_spoiled()
            || !tree.is_subtree(span.clone())
        {
            continue;
        }
        let standing = chart.pieces(span.end).iter().filter(|it| it.start == span.start);
        let mut ranked: Vec<_> = standing
            .map(|it| (ranking.best_cost(it.item) + score::piece(it.kind, false), it))
            .collect();
        ranked.sort_by_key(|it| it.0);
        let found = ranked.into_iter().take(TRIES).find_map(|(_, standing)| {
            let pick = Pick { item: standing.item, rank: 0 };
            let piece =
                Piece::read(context, &mut ranking, pick, standing.kind == PieceKind::Sentence)?;
            let found = tree.departures(context, &piece);
            found.iter().for_each(|it| *departures.entry((it.start, it.end)).or_default() += 1);
            (piece.tokens == span && found.is_empty()).then_some(piece)
        });
        if let Some(piece) = found {
            is_taken[span].fill(true);
            pieces.push(piece);
        }
    }
    pieces.sort_by_key(|piece| piece.tokens.start);
    pieces
}
