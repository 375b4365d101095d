//! The best cover of the recovery chart, as an approximate analysis.

use super::graph::{Joining, LooseEdge, LooseWord};
use super::piece::Piece;
use super::{Approximate, Relaxation};
use crate::chart::{Chart, Rule};
use crate::derivation::Operation;
use crate::derivation::build::{Context, score_of};
use crate::derivation::dependencies::is_punctuation;
use crate::derivation::graph::LooseArc;
use crate::forest::{Pick, Ranking};

/// The approximate analysis of the chart's tokens, of which there is at least one.
pub(crate) fn read_cover(context: Context<'_>, chart: &Chart) -> Option<Approximate> {
    let cover = chart.cover()?;
    let mut ranking = Ranking::new(chart, None);
    let mut pieces = Vec::new();
    let mut next = Some(Pick { item: cover, rank: 0 });
    while let Some((edge, [earlier, piece])) = next.and_then(|pick| ranking.step(pick)) {
        if let (Rule::Piece { sentence }, Some(piece)) = (edge.rule, piece) {
            pieces.extend(Piece::read(context, &mut ranking, piece, sentence));
        }
        next = earlier;
    }
    pieces.reverse();
    Some(attach(context, pieces, score_of(chart.best_cost(cover))))
}

/// Hangs the other pieces from the main one, and each loose word from a neighbour.
fn attach(context: Context<'_>, mut pieces: Vec<Piece>, score: f64) -> Approximate {
    let tokens = context.tokens;
    let is_mark = |token: usize| is_punctuation(&tokens[token]);
    let mut is_loose = vec![true; tokens.len()];
    pieces.iter().flat_map(Piece::own_tokens).for_each(|token| is_loose[token] = false);
    let words: Vec<usize> = (0..tokens.len()).filter(|&token| is_loose[token]).collect();
    // The first clause is the main one, as in Universal Dependencies.
    let phrases: Vec<&Piece> = pieces.iter().filter(|piece| !is_mark(piece.head)).collect();
    let main = (phrases.iter().find(|piece| !piece.derivation.is_phrase && piece.tokens.len() > 1))
        .or(phrases.first())
        .copied();
    let first_word = words.iter().copied().find(|&token| !is_mark(token));
    let root =
        main.map(|it| it.head).or(first_word).or(pieces.first().map(|it| it.head)).unwrap_or(0);

    // Most words that join two phrases, such as a comma or a conjunction, belong to the second.
    let host_of_word = |token: usize| {
        let around = phrases.iter().find(|piece| piece.tokens.end > token);
        around.map_or(root, |piece| piece.head)
    };
    let (mut arcs, mut relaxations) = (Vec::new(), Vec::new());
    let units = (pieces.iter().map(|piece| (piece.tokens.clone(), piece.head, Some(piece))))
        .chain(words.iter().map(|&token| (token..token + 1, token, None)));
    for (tokens, dependent, piece) in units {
        if dependent != root {
            let head =
                if piece.is_none() || is_mark(dependent) { host_of_word(dependent) } else { root };
            arcs.push(LooseArc { head, dependent, relation: None });
            relaxations.push(Relaxation::Loose { tokens, head });
        } else if piece.is_none_or(|piece| piece.derivation.is_phrase) {
            relaxations
                .push(Relaxation::Phrase { tokens, category: piece.and_then(Piece::category) });
        }
    }
    pieces.iter_mut().for_each(|piece| relaxations.append(&mut piece.relaxations));
    relaxations.sort_by_cached_key(|relaxation| relaxation.tokens().first().copied());
    let start = context.tables.start_categories.first().map_or("", |&it| context.tables.text(it));
    let is_whole = pieces.len() == 1 && words.is_empty();
    let edge = |arc: &LooseArc| LooseEdge {
        parent: Some(arc.head),
        child: arc.dependent,
        operation: Operation::Adjoin,
    };
    let joining = Joining {
        words: words
            .into_iter()
            .map(|token| LooseWord { token, tree: None, category: "" })
            .collect(),
        edges: arcs.iter().map(edge).collect(),
        phrases: (!is_whole).then(|| (0..tokens.len(), start.to_owned())).into_iter().collect(),
        arcs,
    };
    let graph = joining.graph(context, &pieces, score);
    Approximate { graph, pieces: pieces.into_iter().map(|it| it.derivation).collect(), relaxations }
}
