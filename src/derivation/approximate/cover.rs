//! The best cover of the recovery chart, as an approximate analysis.

use std::ops::Range;

use super::graph::{self, LooseWord};
use super::{Approximate, Relaxation};
use crate::chart::{Chart, Rule};
use crate::derivation::build::{Context, build, score_of};
use crate::derivation::dependencies::{head_token, is_punctuation};
use crate::derivation::graph::LooseArc;
use crate::derivation::{Derivation, SiteKind};
use crate::forest::{Pick, Ranking};

/// A phrase that stands alone, with what was relaxed inside it.
pub(super) struct Piece {
    pub derivation: Derivation,
    /// From its first token to its last. Words that were passed over may lie between.
    pub tokens: Range<usize>,
    pub head: usize,
    pub relaxations: Vec<Relaxation>,
}

impl Piece {
    /// `None` if it cannot be built. Its words are then loose.
    pub fn read(
        context: Context<'_>,
        ranking: &mut Ranking<'_>,
        pick: Pick,
        is_sentence: bool,
    ) -> Option<Self> {
        let cost = ranking.cost(pick)?;
        let (mut derivation, clashes) = build(context, ranking, pick, cost).ok()?;
        derivation.is_phrase = !is_sentence;
        let own = || derivation.nodes.iter().flat_map(|node| node.tokens.iter().chain(&node.fixed));
        let tokens = *own().min()?..own().max()? + 1;
        let head = head_token(&context.tables.grammar, context.tokens, &derivation)
            .unwrap_or(tokens.start);
        let clashes = clashes.into_iter().map(|heads| {
            let mut heads = heads.into_iter().flatten().map(|token| token as usize);
            Relaxation::Clash { token: heads.next().unwrap_or(head), other: heads.next() }
        });
        let sites = derivation.open.iter().filter(|site| site.kind == SiteKind::Substitution);
        let unfilled = sites.map(|site| {
            let node = &derivation.nodes[site.node];
            let token = node.tokens.iter().chain(&node.fixed).next().copied().unwrap_or(head);
            Relaxation::Unfilled { token, category: site.category.clone() }
        });
        let mut relaxations: Vec<_> = clashes.chain(unfilled).collect();
        relaxations.dedup();
        Some(Self { derivation, tokens, head, relaxations })
    }

    /// The category of the whole.
    pub fn category(&self) -> Option<String> {
        self.derivation.derived.nodes().next().map(|root| root.2.to_owned())
    }
}

/// The approximate analysis of the chart's tokens, of which there is at least one.
pub(crate) fn read_cover(context: Context<'_>, chart: &Chart) -> Option<Approximate> {
    let cover = chart.cover()?;
    let mut ranking = Ranking::new(chart);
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
    for node in pieces.iter().flat_map(|piece| &piece.derivation.nodes) {
        node.tokens.iter().chain(&node.fixed).for_each(|&token| is_loose[token] = false);
    }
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
    let words: Vec<_> = words.into_iter().map(|token| LooseWord { token, tree: None }).collect();
    let graph = graph::join(context, &pieces, &words, arcs, score);
    Approximate { graph, pieces: pieces.into_iter().map(|it| it.derivation).collect(), relaxations }
}
