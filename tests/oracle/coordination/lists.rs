//! Where the conjuncts of a string may lie, and conjoin for conjuncts that have their own anchors.

use std::ops::Range;

use super::grammar::{COMMA, Conjunction, Joins};
use super::parse::{BruteForce, MOST_PHRASES};
use super::phrase::{Hole, Member, Node, Phrase, meet};
use crate::model::Name;

/// What docs/ranking.md subtracts from a score.
const BARE_MEMBER: f64 = 3.0;
pub const UNPARALLEL: f64 = 0.5;

/// A first conjunct that embeds a whole clause. The parser adjoins the coordination to that clause,
/// so further trees stack otherwise than here.
pub const UNCOMPARED: Name = "first conjunct that embeds";

/// A way to cut a string into conjuncts. The words between them are the conjunction's.
#[derive(Clone)]
pub struct Layout {
    /// The conjunction, and its index in the grammar.
    pub conjunction: Conjunction,
    pub index: usize,
    pub width: usize,
    pub conjuncts: Vec<Range<usize>>,
    /// How many conjuncts have nothing before them, and how many a comma alone.
    pub bare: usize,
    pub commas: usize,
}

impl<'a> BruteForce<'a> {
    /// Adds the phrases that are nothing but a coordination.
    pub fn coordinations(&mut self, words: &[Name], found: &mut Vec<Phrase<'a>>) -> Option<()> {
        for layout in self.layouts(words) {
            if layout.conjunction.joins == Joins::All {
                self.plain_lists(words, &layout, &mut Vec::new(), found)?;
            }
            self.gappings(words, &layout, found)?;
        }
        Some(())
    }

    fn layouts(&self, words: &[Name]) -> Vec<Layout> {
        let mut found = Vec::new();
        for (index, &conjunction) in self.grammar.conjunctions.iter().enumerate() {
            let (opener, closer) = (conjunction.opener.as_slice(), conjunction.closer.as_slice());
            if let Some(body) = words.strip_suffix(closer).filter(|body| body.starts_with(opener)) {
                let (width, conjuncts) = (words.len(), Vec::new());
                let layout = Layout { conjunction, index, width, conjuncts, bare: 0, commas: 0 };
                self.cut(body, opener.len(), &layout, &mut found);
            }
        }
        found
    }

    /// Goes on with a conjunct at `start`. A link comes before the last, and may before any other.
    fn cut(&self, words: &[Name], start: usize, layout: &Layout, found: &mut Vec<Layout>) {
        let Conjunction { link, binary, joins, .. } = layout.conjunction;
        let commas = self.grammar.commas && link != COMMA;
        let bare = !self.grammar.bare_lists.is_empty() && joins == Joins::All;
        let ways = [
            (vec![link], true),
            (vec![COMMA, link], commas),
            (vec![COMMA], commas && !binary),
            (vec![], bare && !binary),
        ];
        for end in start + 1..words.len() {
            for (between, _) in ways.iter().filter(|way| way.1 && words[end..].starts_with(&way.0))
            {
                let (mut longer, next) = (layout.clone(), end + between.len());
                longer.conjuncts.push(start..end);
                longer.bare += usize::from(between.is_empty());
                longer.commas += usize::from(commas && between[..] == [COMMA]);
                if !binary {
                    self.cut(words, next, &longer, found);
                }
                if between.last() == Some(&link) && next < words.len() {
                    longer.conjuncts.push(next..words.len());
                    found.push(longer);
                }
            }
        }
    }

    /// Chooses a phrase for each conjunct after those of `list`.
    fn plain_lists(
        &mut self,
        words: &[Name],
        layout: &Layout,
        list: &mut Vec<Phrase<'a>>,
        found: &mut Vec<Phrase<'a>>,
    ) -> Option<()> {
        let Some(range) = layout.conjuncts.get(list.len()) else {
            found.extend(self.conjoin(list, layout));
            return (found.len() < MOST_PHRASES).then_some(());
        };
        for next in self.phrases(&words[range.clone()])?.iter() {
            let first = list.first().unwrap_or(next);
            // A list holds no list like itself, unless an opener shows where that begins.
            let is_nested = next.list == Some(layout.index) && layout.conjunction.opener.is_none();
            let is_uncompared =
                first.is_grounded && !first.raised && next.lead().is_like_below_root(&first.lead());
            if next.todo.is_empty()
                && (next.open.len(), next.foot) == (first.open.len(), first.foot)
                && (next.lead().is_like(&first.lead()) || is_uncompared)
                && !(layout.conjunction.opener.is_some() && next.foot == Some(false))
                && !is_nested
                && !(next.is_grounded && next.lead().is_whole())
                && next.open_modifier() != Some(next.lead().category())
                && self.may_join(next.lead(), layout)
            {
                list.push(next.clone());
                self.plain_lists(words, layout, list, found)?;
                list.pop();
            }
        }
        Some(())
    }

    pub fn may_join(&self, member: Member, layout: &Layout) -> bool {
        layout.conjunction.category.is_none_or(|only| only == member.category())
            && (layout.bare == 0 || self.grammar.bare_lists.contains(&member.category()))
            && self.is_node(member)
    }

    fn conjoin(&self, list: &[Phrase<'a>], layout: &Layout) -> Option<Phrase<'a>> {
        // FindRoot: they are not joined here if they can be at the node below.
        let fits_lower = |lower: Member| {
            self.may_join(lower, layout)
                && list.iter().all(|it| it.lower.is_some_and(|own| own.is_like(&lower)))
        };
        if list[0].lower.is_some_and(fits_lower) {
            return None;
        }
        let mut whole = layout.begin(&list[0], 0);
        whole.add_conjunct(list[0].top, list[0].lead());
        whole.todo = std::mem::take(&mut whole.open);
        for (next, range) in list.iter().zip(&layout.conjuncts).skip(1) {
            let moved = whole.absorb(next, range.start);
            whole.add_conjunct(moved + next.top, next.lead());
            let members = next.members.iter();
            whole.members.extend(members.map(|&it| Member { node: moved + it.node, ..it }));
            whole.value = meet(whole.value, next.value)?;
            for (hole, other) in whole.todo.iter_mut().zip(&next.open) {
                *hole = Hole::merge([hole.clone(), other.moved(moved)])?;
            }
            if next.raised != list[0].raised {
                whole.score -= UNPARALLEL;
            }
            if next.stack.is_empty() != list[0].stack.is_empty() {
                whole.score -= UNPARALLEL;
            }
        }
        let uses = [
            ("right-node raising", !whole.todo.is_empty()),
            (UNCOMPARED, list[0].is_grounded && !list[0].raised),
            ("raising out of a first conjunct's clause", list[0].is_grounded && list[0].raised),
            ("nested", list.iter().any(|conjunct| conjunct.members.len() > 1)),
        ];
        whole.uses.extend(uses.iter().filter(|it| it.1).map(|it| it.0));
        Some(Phrase { list: Some(layout.index), ..whole })
    }
}

impl Layout {
    /// A coordination that has its conjunction and the graph of the conjunct of this index.
    pub fn begin<'a>(&self, conjunct: &Phrase<'a>, index: usize) -> Phrase<'a> {
        let mut whole = Phrase {
            width: self.width,
            top: conjunct.nodes.len(),
            lower: None,
            raised: false,
            is_grounded: false,
            list: None,
            stack: Vec::new(),
            steps: Vec::new(),
            ..conjunct.clone()
        };
        whole.shift(self.conjuncts[index].start);
        let is_own = |token: &usize| self.conjuncts.iter().all(|range| !range.contains(token));
        let tokens = (0..self.width).filter(is_own).collect();
        whole.nodes.push(Node { tree: "conjoin", tokens, gapped: false });
        whole.score += (self.conjuncts.len() - 1) as f64 * self.conjunction.weight.ln();
        whole.score -= self.bare as f64 * BARE_MEMBER;
        let uses = [
            ("list", self.conjuncts.len() > 2),
            ("comma list", self.commas > 0),
            ("bare list", self.bare > 0),
            ("opener", self.conjunction.opener.is_some()),
        ];
        whole.uses.extend(uses.iter().filter(|it| it.1).map(|it| it.0));
        whole
    }
}

impl Phrase<'_> {
    pub fn add_conjunct(&mut self, node: usize, lead: Member) {
        self.edges.push(((self.top, lead.place("conjoin", None).1), node));
    }
}
