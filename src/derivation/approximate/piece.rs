//! The parts of an approximate analysis that the grammar builds.

use std::ops::Range;

use super::Relaxation;
use crate::derivation::build::{Context, build};
use crate::derivation::dependencies::head_token;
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

    /// The tokens that its trees have.
    pub fn own_tokens(&self) -> impl Iterator<Item = usize> {
        self.derivation.nodes.iter().flat_map(|node| node.tokens.iter().chain(&node.fixed)).copied()
    }
}
