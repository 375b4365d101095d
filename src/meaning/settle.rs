//! Actions that no later word can change.

use std::ops::Range;

use super::derive::Choices;
use super::outline::Outline;
use super::{Interpreter, Meaning};
use crate::derivation::{Derivation, SiteKind};
use crate::grammar::Symbol;
use crate::stream::{Final, FinalStatus, Stream};

/// How many of the best analyses are compared.
const ANALYSES: usize = 8;
/// Analyses whose scores are closer than this may yet change places.
const TIE: f64 = 0.02;

/// The settled actions of an utterance, and how they differ from the last report.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settled {
    /// In spoken order. The utterance's meaning, if it gets one, starts with them.
    pub actions: Vec<Meaning>,
    /// How many of them were in the last report. The others are new.
    pub kept: usize,
    /// Actions of the last report that a revoke or a failure has undone.
    pub undone: Vec<Meaning>,
}

/// A point at which more actions were settled.
#[derive(Clone, Debug)]
struct Mark {
    /// How many tokens had been heard.
    position: usize,
    /// The first token of the conjunct that had just begun.
    start: usize,
    /// How many actions were settled then, in all.
    actions: usize,
}

/// Follows one stream, and says which actions are safe to carry out before the utterance ends.
#[derive(Clone, Debug)]
pub struct Settler {
    interpreter: Interpreter,
    tokens: Vec<String>,
    marks: Vec<Mark>,
    actions: Vec<Meaning>,
    reported: Vec<Meaning>,
}

impl Settler {
    pub(super) fn new(interpreter: Interpreter) -> Self {
        let (tokens, marks, actions, reported) = Default::default();
        Self { interpreter, tokens, marks, actions, reported }
    }

    /// Looks at the stream's tokens. Call it after every revoke and every single token: a skipped
    /// call is safe, but may leave an action unsettled.
    pub fn observe(&mut self, stream: &mut Stream) {
        let same = self.tokens.iter().zip(stream.tokens()).take_while(|(a, b)| a == b).count();
        self.tokens.truncate(same);
        self.tokens.extend_from_slice(&stream.tokens()[same..]);
        self.marks.retain(|mark| mark.position <= same);
        self.actions.truncate(self.marks.last().map_or(0, |mark| mark.actions));
        if let Some((start, actions)) = self.finished_actions(stream)
            && actions.starts_with(&self.actions)
        {
            self.marks.push(Mark { position: self.tokens.len(), start, actions: actions.len() });
            self.actions = actions;
        }
    }

    /// What is settled now.
    pub fn report(&mut self) -> Settled {
        let kept = self.reported.iter().zip(&self.actions).take_while(|(a, b)| a == b).count();
        let undone = std::mem::replace(&mut self.reported, self.actions.clone()).split_off(kept);
        Settled { actions: self.actions.clone(), kept, undone }
    }

    /// Ends the utterance. All the actions of its best derivation are settled, and none if it failed.
    pub fn end(&mut self, result: &Final) -> Settled {
        let best = result.derivations.first().filter(|_| result.status != FinalStatus::Failed);
        let meaning = best.and_then(|best| self.interpreter.meaning(best, &result.tokens).ok());
        self.end_with(meaning)
    }

    /// The same, given the utterance's meaning if it has one.
    pub(crate) fn end_with(&mut self, meaning: Option<Meaning>) -> Settled {
        self.actions =
            meaning.filter(|it| !it.has_holes()).map_or_else(Vec::new, Meaning::into_members);
        let report = self.report();
        *self = Self::new(self.interpreter.clone());
        report
    }

    /// Where the latest conjunct starts, with the actions before it, if no word can reach them.
    fn finished_actions(&self, stream: &mut Stream) -> Option<(usize, Vec<Meaning>)> {
        let known = self.marks.last().map_or(0, |mark| mark.start);
        if !self.tokens[known..].iter().any(|token| self.is_link(token)) {
            return None;
        }
        let starts = stream.conjunct_starts(&self.interpreter.words.semantics().settle)?;
        let (first, last) = (*starts.iter().min()?, *starts.iter().max()?);
        if last <= known || !self.only_join(first..last) {
            return None;
        }
        // Later words add the same weight to each of these analyses, so their order stands.
        let derivations = stream.close_analyses(TIE, ANALYSES);
        // A word that only begins a longer one is too little to show that a command has begun.
        let is_unfinished = |derivation: &Derivation| {
            let has_last =
                |node: usize| derivation.nodes[node].tokens.contains(&(self.tokens.len() - 1));
            derivation.open.iter().any(|open| open.kind == SiteKind::Word && has_last(open.node))
        };
        if derivations.iter().all(is_unfinished) {
            return None;
        }
        let mut meanings =
            derivations.iter().map(|derivation| self.meaning_before(derivation, first));
        let meaning = meanings.next()??;
        let agreed = !meaning.has_holes() && meanings.all(|other| other.as_ref() == Some(&meaning));
        // Actions keep their order, so those after a cautious one wait too.
        let safe = meaning.into_members().into_iter().take_while(|it| !it.is_cautious());
        agreed.then(|| (last, safe.collect()))
    }

    fn is_among(&self, token: &str, mut words: impl Iterator<Item = Symbol>) -> bool {
        let (lower, symbols) = (token.to_lowercase(), &self.interpreter.words.grammar.symbols);
        words.any(|word| symbols.is(word, token) || symbols.is(word, &lower))
    }

    fn is_link(&self, token: &str) -> bool {
        let coordination = &self.interpreter.words.grammar.coordination;
        let links = coordination.conjunctions.iter().flat_map(|it| &it.link);
        self.is_among(token, links.chain(&coordination.separators).copied())
    }

    /// Whether these tokens can all stand between two conjuncts.
    fn only_join(&self, tokens: Range<usize>) -> bool {
        let ignored = &self.interpreter.words.grammar.ignored;
        (self.tokens[tokens].iter())
            .all(|it| self.is_link(it) || self.is_among(it, ignored.iter().copied()))
    }

    /// The meaning of a derivation without the conjunct at `start`.
    fn meaning_before(&self, derivation: &Derivation, start: usize) -> Option<Meaning> {
        let mut outline = self.interpreter.outline(derivation, &self.tokens).ok()?;
        let members = members(&outline);
        let (mut seen, mut end) = (vec![false; derivation.nodes.len()], 0);
        for (index, &member) in
            members.iter().enumerate().filter(|(_, it)| !settles(&outline, **it))
        {
            let mut below = vec![member];
            while let Some(node) = below.pop() {
                if !std::mem::replace(&mut seen[node], true) {
                    let heard = outline.node(node).tokens.iter().chain(&outline.node(node).fixed);
                    end = heard.fold(end, |end, &token| end.max(token + 1));
                    below.extend(
                        outline.edges[node].iter().map(|edge| edge.child).chain(outline.feet[node]),
                    );
                }
            }
            if end > start || derivation.open.iter().any(|open| seen[open.node]) {
                return None;
            } else if self.only_join(end..start) {
                outline.dropped = members[index + 1..].to_vec();
                return self.interpreter.reading(&outline, &mut Choices::default()).ok();
            }
        }
        None
    }
}

/// Whether a node is a coordination whose conjuncts may settle.
fn settles(outline: &Outline<'_>, node: usize) -> bool {
    let mut categories = outline.words.semantics().settle.iter().map(|&it| outline.words.text(it));
    outline.tree(node).is_none() && categories.any(|it| it == outline.node(node).category)
}

/// The root, and the conjuncts of each of these that [`settles`], in pre-order.
fn members(outline: &Outline<'_>) -> Vec<usize> {
    let (mut members, mut waiting) = (Vec::new(), vec![outline.root]);
    while let Some(member) = waiting.pop() {
        members.push(member);
        if settles(outline, member) {
            waiting.extend(outline.conjuncts(member).iter().rev().map(|edge| edge.child));
        }
    }
    members
}
