//! A model's dependency tree, and the edges and phrases that stand for it in a graph.

use std::cmp::Reverse;
use std::ops::Range;

use super::Relaxation;
use super::graph::{Joining, LooseEdge, LooseWord};
use super::piece::Piece;
use crate::derivation::Operation;
use crate::derivation::build::Context;
use crate::derivation::dependencies::basic_arcs;
use crate::derivation::graph::LooseArc;
use crate::score::model::{Analysis, Attached};
use crate::score::{is_functional, universal};

/// The arcs of an analysis that are sure enough to be shown.
pub(super) struct DependencyTree<'a> {
    analysis: &'a Analysis<'a>,
    /// By token, its dependents in spoken order.
    dependents: Vec<Vec<usize>>,
}

impl<'a> DependencyTree<'a> {
    pub fn new(analysis: &'a Analysis<'a>) -> Self {
        let mut dependents = vec![Vec::new(); analysis.words.len()];
        for (token, word) in analysis.words.iter().enumerate() {
            word.attached.into_iter().for_each(|it| dependents[it.head].push(token));
        }
        Self { analysis, dependents }
    }

    pub fn len(&self) -> usize {
        self.dependents.len()
    }

    pub fn arc(&self, token: usize) -> Option<Attached<'a>> {
        self.analysis.words[token].attached
    }

    fn relation(&self, token: usize) -> &'a str {
        self.arc(token).map_or("", |it| universal(it.relation))
    }

    /// Whether a word is no verb, and has no subject and no copula.
    pub fn is_verbless(&self, token: usize) -> bool {
        !matches!(self.analysis.words[token].tag, "VERB" | "AUX")
            && self.dependents[token]
                .iter()
                .all(|&it| !matches!(self.relation(it), "cop" | "nsubj"))
    }

    /// Whether all of some tokens but one, which is no function word, have their heads among them.
    pub fn is_subtree(&self, tokens: Range<usize>) -> bool {
        let is_root = |&token: &usize| self.arc(token).is_none_or(|it| !tokens.contains(&it.head));
        let mut roots = tokens.clone().filter(is_root);
        let is_content = |root| {
            !is_functional(self.relation(root))
                && !matches!(
                    self.analysis.words[root].tag,
                    "ADP" | "AUX" | "DET" | "PART" | "PUNCT" | "CCONJ" | "SCONJ"
                )
        };
        roots.next().is_some_and(is_content) && roots.next().is_none()
    }

    /// Where a piece departs from the tree: for each arc that the tree lacks, the tokens that it spans.
    pub fn departures(&self, context: Context<'_>, piece: &Piece) -> Vec<Range<usize>> {
        let arcs = basic_arcs(&context.tables.grammar, context.tokens, &piece.derivation);
        let is_same = |(dependent, head, relation): &&(usize, usize, String)| {
            self.arc(*dependent)
                .is_some_and(|it| it.head == *head && universal(it.relation) == universal(relation))
        };
        let other =
            arcs.iter().filter(|arc| !is_same(arc)).map(|&(a, b, _)| a.min(b)..a.max(b) + 1);
        let is_headless =
            |&token: &usize| token != piece.head && arcs.iter().all(|arc| arc.0 != token);
        // A function word's tree is no help if what it introduces is missing.
        let is_idle = |it: &Relaxation| matches!(it, Relaxation::Unfilled { token, .. } if is_functional(self.relation(*token)));
        let is_faulty =
            piece.own_tokens().any(|it| is_headless(&it)) || piece.relaxations.iter().any(is_idle);
        other.chain(is_faulty.then(|| piece.tokens.clone())).collect()
    }

    /// The loose words, and the edges and arcs that are in no piece.
    pub fn joining(&self, context: Context<'_>, owners: &[Option<usize>]) -> Joining<'a> {
        let is_inside = |a: usize, b: usize| owners[a].is_some() && owners[a] == owners[b];
        let loose_arc = |dependent| self.arc(dependent).filter(|it| !is_inside(it.head, dependent));
        let word = |token: usize| {
            let word = &self.analysis.words[token];
            LooseWord { token, tree: Some(word.tree), category: word.tag }
        };
        let arc = |dependent| {
            let Attached { head, relation } = loose_arc(dependent)?;
            Some(LooseArc { head, dependent, relation: Some(relation.to_owned()) })
        };
        let mut joining = Joining {
            words: (0..self.len()).filter(|&token| owners[token].is_none()).map(word).collect(),
            edges: self.edges(owners),
            arcs: (0..self.len()).filter_map(arc).collect(),
            phrases: self.phrases(context, owners),
        };
        for shared in self.analysis.shared.iter().filter(|it| !is_inside(it.conjunct, it.argument))
        {
            let (head, dependent) = (shared.conjunct, shared.argument);
            joining.arcs.push(LooseArc {
                head,
                dependent,
                relation: Some(shared.relation.to_owned()),
            });
            // An edge leads to the top of a piece, so there is none to a word inside one.
            if loose_arc(dependent).is_some() {
                joining.edges.push(LooseEdge {
                    parent: Some(head),
                    child: dependent,
                    operation: Operation::Substitute,
                });
            }
        }
        joining
    }

    /// The edges follow the arcs, but for one thing. As in the trees of a TAG, an adposition, a
    /// subordinator or a copula stands between a word and its head, and has the word in a site.
    fn edges(&self, owners: &[Option<usize>]) -> Vec<LooseEdge> {
        let is_inside = |a: usize, b: usize| owners[a].is_some() && owners[a] == owners[b];
        let is_top = |token| self.arc(token).is_none_or(|it| !is_inside(it.head, token));
        let marker = |token: usize, relation: &str| {
            let fits = |&it: &usize| owners[it].is_none() && self.relation(it) == relation;
            self.dependents[token].iter().copied().find(fits).filter(|_| is_top(token))
        };
        let subordinator = |token| {
            marker(token, "mark").filter(|&it| {
                self.relation(token) == "advcl" && self.analysis.words[it].tag == "SCONJ"
            })
        };
        // From the outermost.
        let chain = |token| {
            [subordinator(token), marker(token, "cop"), marker(token, "case"), Some(token)]
                .into_iter()
                .flatten()
        };
        let roots = (0..self.len()).filter(|&token| self.arc(token).is_none()).count();
        let mut edges = Vec::new();
        for token in (0..self.len()).filter(|&token| is_top(token)) {
            let head = self.arc(token).map(|it| it.head);
            if head.is_some_and(|head| chain(head).any(|it| it == token)) {
                continue;
            }
            // A copula also takes what belongs to the clause rather than to its predicate.
            let is_clausal = matches!(
                self.relation(token),
                "nsubj"
                    | "csubj"
                    | "expl"
                    | "aux"
                    | "mark"
                    | "punct"
                    | "advcl"
                    | "parataxis"
                    | "discourse"
            );
            let mut parent =
                head.map(|head| marker(head, "cop").filter(|_| is_clausal).unwrap_or(head));
            let mut operation = if is_argument(self.relation(token)) {
                Operation::Substitute
            } else {
                Operation::Adjoin
            };
            for child in chain(token) {
                edges.extend((parent.is_some() || roots > 1).then_some(LooseEdge {
                    parent,
                    child,
                    operation,
                }));
                (parent, operation) = (Some(child), Operation::Substitute);
            }
        }
        edges
    }

    /// A phrase for each word or piece that has loose dependents.
    fn phrases(
        &self,
        context: Context<'_>,
        owners: &[Option<usize>],
    ) -> Vec<(Range<usize>, String)> {
        let mut spans: Vec<Range<usize>> = (0..self.len()).map(|token| token..token + 1).collect();
        let mut has_loose = vec![false; self.len()];
        for token in 0..self.len() {
            for head in
                std::iter::successors(self.arc(token), |it| self.arc(it.head)).map(|it| it.head)
            {
                spans[head] = spans[head].start.min(token)..spans[head].end.max(token + 1);
                has_loose[head] |= owners[head].is_none() || owners[head] != owners[token];
            }
        }
        let is_top = |token: usize| {
            self.arc(token)
                .is_none_or(|it| owners[token].is_none() || owners[token] != owners[it.head])
        };
        let phrase =
            |token: usize| (spans[token].clone(), format!("{}P", self.analysis.words[token].tag));
        let mut phrases: Vec<_> =
            (0..self.len()).filter(|&it| has_loose[it] && is_top(it)).map(phrase).collect();
        if (0..self.len()).filter(|&token| self.arc(token).is_none()).count() > 1 {
            let start = context.tables.start_categories.first();
            phrases.insert(
                0,
                (0..self.len(), start.map_or("", |&it| context.tables.text(it)).to_owned()),
            );
        }
        phrases.sort_by_key(|(tokens, _)| (tokens.start, Reverse(tokens.end)));
        phrases
    }
}

pub(super) fn is_argument(relation: &str) -> bool {
    matches!(universal(relation), "nsubj" | "obj" | "iobj" | "csubj" | "ccomp" | "xcomp" | "expl")
}
