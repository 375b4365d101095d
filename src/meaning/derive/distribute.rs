//! Coordinations whose meaning is not that of their conjuncts, joined where they stand.

use smallvec::smallvec;

use super::layers::Conjunct;
use super::{Deriver, Head, Piece, Using};
use crate::derivation::{Operation, clauses};
use crate::grammar::{Occasion, Op, TargetKind, TargetTerm, allows};
use crate::meaning::limits::{Bounded, Outcome};

impl<'a> Deriver<'a, '_> {
    /// The root's meaning. Where conjuncts are paired, it is derived once for each pair.
    pub(super) fn utterance(&mut self) -> Outcome<Piece> {
        let outline = self.outline;
        let mut paired =
            clauses::paired(&outline.words.grammar, outline.derivation, outline.tokens);
        paired.retain(|&node| outline.tree(node).is_none());
        let [first, _, ..] = paired[..] else { return self.node(outline.root, None, None) };
        let mut pieces = Vec::new();
        for index in 0..outline.conjuncts(first).len() {
            self.paired = (paired.clone(), index);
            self.fillers.fill(None);
            pieces.push(self.node(outline.root, None, None)?);
        }
        let instance = self.instance(first);
        self.joined(
            Using { instance, foot: None, shared_by: None, body: None, aliases: &[] },
            pieces,
        )
    }

    /// Whether a coordination is an argument of which its clause is said for each conjunct.
    pub(super) fn distributes(&self, node: usize, conjuncts: &[Piece]) -> bool {
        let (outline, own) = (self.outline, self.outline.node(node));
        if outline.words.semantics().kind != TargetKind::Logic || conjuncts.len() < 2 {
            return false;
        }
        let (grammar, edges) = (&outline.words.grammar, &outline.derivation.edges);
        let mut above = edges.iter().filter(|edge| edge.child == node);
        let is_argument = above.any(|edge| edge.operation != Operation::Adjoin);
        let declared = &grammar.coordination.distributing;
        if declared.is_empty() {
            let is_quantified = conjuncts.iter().any(|piece| !piece.rising.is_empty());
            return is_argument
                && is_quantified
                && outline.words.conjunction(own).op != Op::And
                && self.names_things(node);
        }
        let symbol = |text: Option<&str>| grammar.symbols.get(text?);
        let categories = |node: usize| outline.node(node).category.as_str();
        let children: Vec<usize> = outline.conjuncts(node).iter().map(|edge| edge.child).collect();
        // A predicate among things has no referent to be joined with theirs.
        let is_unlike = children.iter().any(|&child| categories(child) != categories(children[0]));
        let holds = |Occasion { categories: own_categories, conjunctions, words }: &Occasion| {
            let has_word = || {
                let mut lemmas =
                    self.nearby(&children).map(|node| outline.node(node).lemma.as_deref());
                words.is_empty() || lemmas.any(|lemma| allows(words, symbol(lemma)))
            };
            allows(own_categories, symbol(Some(categories(children[0]))))
                && (is_unlike || (allows(conjunctions, symbol(own.lemma.as_deref())) && has_word()))
        };
        is_argument && declared.iter().any(holds)
    }

    /// Whether the conjuncts' targets have parts that rise, as those of quantified phrases do.
    fn names_things(&self, node: usize) -> bool {
        let mut targets =
            self.outline.conjuncts(node).into_iter().filter_map(|it| self.outline.tree(it.child));
        targets.any(|(_, target)| target.parts.len() > 1)
    }

    /// Some conjuncts, and all that is stacked on their roots.
    fn nearby(&self, conjuncts: &[usize]) -> impl Iterator<Item = usize> {
        let mut todo = conjuncts.to_vec();
        std::iter::from_fn(move || {
            let node = todo.pop()?;
            let edges = self.outline.edges[node].iter();
            let near =
                edges.filter(|edge| edge.operation == Operation::Conjoin || edge.address == "0");
            todo.extend(near.map(|edge| edge.child));
            Some(node)
        })
    }

    /// The coordination becomes a quantifier. What it takes scope over is said of each conjunct, under
    /// that conjunct's own quantifiers.
    pub(super) fn distribute(&mut self, using: Using<'_>, conjuncts: Vec<Piece>) -> Outcome<Piece> {
        let instance = using.instance;
        let [member, body] =
            [Head::Member, Head::Body].map(|head| self.add(head, smallvec![], instance));
        let mut each = Vec::new();
        for Piece { expr, rising } in conjuncts {
            let expr = self.add(Head::Where, smallvec![member, expr, body], instance);
            each.push(self.land(Piece { expr, rising }, false, instance)?);
        }
        let mut whole = self.joined(using, each)?;
        whole.rising.push(self.add_part(&whole, body, instance.node));
        Ok(Piece { expr: member, ..whole })
    }

    /// Alternatives inside one quantifier, as in *no boy or girl*. The conjuncts are of one tree, are
    /// joined in a part of it that rises, and share an adjunct above.
    pub(super) fn under_one_quantifier(
        &mut self,
        using: Using<'_>,
        trees: &[Conjunct<'a>],
        collapsed: usize,
    ) -> Outcome<Option<Piece>> {
        let (outline, node) = (self.outline, using.instance.node);
        let (edges, first) = (outline.conjuncts(node), trees[0].node);
        let is_alike = collapsed == 0
            && outline.words.semantics().kind == TargetKind::Logic
            && outline.words.conjunction(outline.node(node)).op != Op::And
            && edges.len() > 1
            && edges.iter().all(|it| outline.node(it.child).tree_id == outline.node(first).tree_id)
            && outline.edges[first]
                .iter()
                .any(|it| it.site < edges[0].site && outline.sharers[it.child].is_some());
        let Some(((_, target), link)) = outline.tree(first).zip(outline.host(first, edges[0].site))
        else {
            return Ok(None);
        };
        let inside = target.parts[1..].iter().find_map(|part| under_link(part, &Op::Adjoin(link)));
        let Some(inside) = inside.filter(|_| is_alike) else { return Ok(None) };
        let mut pieces = Vec::new();
        for edge in edges {
            let instance = self.instance(edge.child);
            let mut piece = self.copy(inside, Using { instance, ..using })?;
            for adjunct in outline.adjuncts(edge.child, link) {
                if outline.sharers[adjunct].is_none() {
                    piece = self.node(adjunct, Some(&piece), using.shared_by)?;
                }
            }
            pieces.push(piece);
        }
        let joined = self.joined(using, pieces)?;
        self.merged.push((first, link, joined));
        let whole = self.nested(|this| this.node(first, using.foot, using.shared_by))?;
        self.merged.pop();
        self.release(&whole, node);
        Ok(Some(whole))
    }
}

fn under_link<'a>(term: &'a TargetTerm, link: &Op) -> Option<&'a TargetTerm> {
    match term.op == *link {
        true => term.args.first(),
        false => term.args.iter().find_map(|argument| under_link(argument, link)),
    }
}
