//! Self-corrections: what is taken back, an editing phrase such as "I mean", and the alteration.

use super::{Plan, REACH, Search};
use crate::grammar::WordList;
use crate::meaning::Meaning;
use crate::speech::SkipReason;
use crate::speech::marks::is_pause;
use crate::stream::Status;

/// Analyses that are looked at to tell what part a word can play.
const ANALYSES: usize = 8;

/// Editing terms in a row, with the pauses around them.
pub(super) struct Phrase {
    end: usize,
    /// It has only negations, such as "no", which may be meant as such.
    is_negation: bool,
}

impl Search<'_> {
    pub(super) fn editing_phrase(&self, plan: &Plan, at: usize) -> Option<Phrase> {
        let (rest, lists) = (self.words_from(plan, at), self.lists);
        let (mut length, mut terms) = (0, Vec::new());
        while let Some(word) = rest.get(length) {
            let is_tail = !self.whole && at + rest.len() == plan.kept.len();
            let term = match lists.phrase_at(WordList::Corrections, &rest[length..]) {
                _ if is_tail && lists.begin_phrase(WordList::Corrections, &rest[length..]) => {
                    rest.len() - length
                }
                Some(term) => term,
                None if is_pause(word) => 1,
                None => break,
            };
            terms.extend(rest[length..length + term].iter().filter(|it| !is_pause(it)));
            length += term;
        }
        let is_negation = terms.iter().all(|&word: &&str| lists.is_negation(word));
        (!terms.is_empty()).then_some(Phrase { end: at + length, is_negation })
    }

    /// Mends the plan by a correction whose editing phrase starts at `at`.
    pub(super) fn correct(&mut self, plan: &Plan, at: usize) -> Option<Plan> {
        let Phrase { end, is_negation } = self.editing_phrase(plan, at)?;
        let mut plan = plan.without(at..end, SkipReason::Correction);
        let Some(first) = self.word(&plan, at).map(str::to_owned) else {
            // A speaker who ends on "I mean" has not said what.
            plan.pending = true;
            return (!self.whole && self.status(&plan.kept) != Status::Dead).then_some(plan);
        };
        // After "and", what follows is more likely added than put in the place of what came before.
        if !is_negation
            && self.ends_with_conjunction(&plan.kept[..at])
            && let Some(plan) = self.mend(&plan, at)
        {
            return Some(plan);
        }
        let word = |at: usize| self.word(&plan, at).unwrap_or_default();
        let starts = (at.saturating_sub(REACH)..at).rev();
        let starts = starts.take_while(|&start| !self.lists.is_negation(word(start)));
        // Speakers go back to a word that they say again, or to one that plays the same part.
        let (again, others): (Vec<_>, Vec<_>) = starts.partition(|&start| word(start) == first);
        let joins_numbers =
            at > 0 && self.lists.is_number(word(at - 1)) && self.lists.is_number(&first);
        let others = others.into_iter().filter(|_| !is_negation);
        for (start, is_again) in
            again.into_iter().map(|it| (it, true)).chain(others.map(|it| (it, false)))
        {
            if is_again || self.plays_same_part(&plan, start, at) {
                match self.replace(&plan, start, at) {
                    Replaced::By(plan) => return Some(plan),
                    Replaced::Ambiguously => return None,
                    Replaced::Not => {}
                }
            }
        }
        // Nothing is taken back, and the phrase was a hesitation.
        let plan = (!is_negation && !joins_numbers).then(|| self.mend(&plan, at))??;
        (!self.is_bare_list(&plan.kept)).then_some(plan)
    }

    fn ends_with_conjunction(&mut self, kept: &[usize]) -> bool {
        let mut nodes = self.analyses(kept, 1).into_iter().flat_map(|analysis| analysis.nodes);
        nodes.any(|node| {
            node.kind == crate::GraphNodeKind::Conjunction
                && node.tokens.contains(&(kept.len() - 1))
        })
    }

    /// Whether the word at `other` could do, in the place of the word at `at`, what that one does.
    fn plays_same_part(&mut self, plan: &Plan, at: usize, other: usize) -> bool {
        let mut parts = |word: usize| -> Vec<_> {
            let analyses =
                self.analyses(&[&plan.kept[..at], &[plan.kept[word]]].concat(), ANALYSES);
            let part = |analysis: &crate::Derivation| {
                let holds =
                    |node: &crate::Node| node.tokens.contains(&at) || node.fixed.contains(&at);
                let index = analysis.nodes.iter().position(holds)?;
                let edge = analysis.edges.iter().find(|edge| edge.child == index);
                Some((analysis.nodes[index].category.clone(), edge.map(|edge| edge.operation)))
            };
            analyses.iter().filter_map(part).collect()
        };
        let new = parts(other);
        !new.is_empty() && parts(at).iter().any(|part| new.contains(part))
    }

    /// Takes back the words from `start` up to the alteration at `at`.
    fn replace(&mut self, plan: &Plan, start: usize, at: usize) -> Replaced {
        let shorter = plan.without(start..at, SkipReason::Correction);
        let plain = self.mend(&shorter, start + 1);
        if !self.whole || (start == 0 && plain.is_some()) {
            return plain.map_or(Replaced::Not, Replaced::By);
        }
        // In "the kitchen lights, I mean the bedroom", the last words may still stand.
        let with_tail = (start + 1..at).find_map(|tail| {
            let mut whole = plan.without(start..tail, SkipReason::Correction);
            whole.kept[start..].rotate_left(at - tail);
            let is_sentence = self.status(&whole.kept) == Status::Complete;
            (is_sentence && !self.stream.has_bare_list(false)).then_some(whole)
        });
        match (plain, with_tail) {
            (Some(plain), Some(other)) if !self.mean_the_same(&plain.kept, &other.kept) => {
                Replaced::Ambiguously
            }
            // An alteration that says nothing, such as "please", replaces nothing.
            (Some(plain), _) if self.mean_the_same(&plain.kept, &plan.kept[..start]) => {
                Replaced::Not
            }
            (plain, other) => plain.or(other).map_or(Replaced::Not, Replaced::By),
        }
    }

    fn mean_the_same(&mut self, one: &[usize], other: &[usize]) -> bool {
        self.meaning(one).is_some_and(|one| Some(one) == self.meaning(other))
    }

    fn meaning(&mut self, kept: &[usize]) -> Option<Meaning> {
        (self.status(kept) != Status::Dead).then(|| self.stream.meaning()?.ok())?
    }
}

enum Replaced {
    By(Plan),
    /// The speaker could have meant either of two things, so neither is done.
    Ambiguously,
    Not,
}
