//! Actions that no later word can change.

use super::derive::Choices;
use super::shape::Shape;
use super::{Interpreter, Meaning};
use crate::derivation::Derivation;
use crate::stream::{Final, FinalStatus, Status, Stream};

/// With as many analyses as this some may be unseen, so nothing is settled.
const MAX_ANALYSES: usize = 128;
/// Scores closer than this may be ranked either way once more weights are added to them.
const TIE: f64 = 1e-6;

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
    /// How many of them the settled conjuncts cover.
    boundary: usize,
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
        if let Some((boundary, actions)) = self.settle(stream)
            && actions.starts_with(&self.actions)
        {
            self.marks.push(Mark { position: self.tokens.len(), boundary, actions: actions.len() });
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
        self.actions =
            meaning.filter(|it| !it.has_holes()).map_or_else(Vec::new, Meaning::into_members);
        let report = self.report();
        *self = Self::new(self.interpreter.clone());
        report
    }

    /// A later boundary than the last on which all analyses agree, with the actions before it.
    fn settle(&self, stream: &mut Stream) -> Option<(usize, Vec<Meaning>)> {
        let known = self.marks.last().map_or(0, |mark| mark.boundary);
        if !self.tokens[known..].iter().any(|token| self.may_join(token)) {
            return None;
        }
        // A whole sentence hides the analyses that are not whole yet, so it settles nothing.
        let mut analyses = |count| {
            Some(stream.partial(count))
                .filter(|it| {
                    it.status == Status::Viable && it.exact && it.derivations.len() < MAX_ANALYSES
                })
                .map(|it| it.derivations)
        };
        let best = analyses(1)?;
        self.analyse(best.first()?)?.cuts.iter().find(|cut| cut.boundary > known)?;

        let derivations = analyses(MAX_ANALYSES)?;
        let mut all: Vec<_> =
            derivations.iter().map(|it| self.analyse(it)).collect::<Option<_>>()?;
        let boundary = (all.first()?.cuts.iter().rev().map(|cut| cut.boundary))
            .filter(|&boundary| boundary > known)
            .find(|&boundary| all.iter().all(|analysis| analysis.cut(boundary).is_some()))?;
        // A gapped conjunct may yet fit only a worse analysis of those before it.
        let independent = all.iter().all(|it| it.cut(boundary).is_some_and(|cut| cut.independent));
        all.retain(|it| !independent || it.shape.derivation.score > derivations[0].score - TIE);
        let mut meanings = all.into_iter().map(|it| it.meaning_before(boundary, &self.interpreter));
        let first = meanings.next()??;
        let agreed = !first.has_holes() && meanings.all(|other| other.as_ref() == Some(&first));
        agreed.then(|| (boundary, first.into_members()))
    }

    fn may_join(&self, token: &str) -> bool {
        let words = &self.interpreter.words;
        let (coordination, lower) = (&words.grammar.coordination, token.to_lowercase());
        (coordination.conjunctions.iter().flat_map(|it| &it.link))
            .chain(&coordination.separators)
            .any(|&word| [token, &lower].contains(&words.text(word)))
    }

    fn analyse<'a>(&'a self, derivation: &'a Derivation) -> Option<Analysis<'a>> {
        Some(Analysis::new(self.interpreter.shape(derivation, &self.tokens).ok()?))
    }
}

/// A place between two conjuncts, all before which are whole.
struct Cut {
    /// The number of tokens before it.
    boundary: usize,
    /// The index in [`Analysis::members`] of the first one after it.
    next: usize,
    /// The conjunct after it has a word of its own as its anchor.
    independent: bool,
}

struct Analysis<'a> {
    shape: Shape<'a>,
    /// The root, and the conjuncts of each of these that may settle, in pre-order.
    members: Vec<usize>,
    cuts: Vec<Cut>,
}

impl<'a> Analysis<'a> {
    fn new(shape: Shape<'a>) -> Self {
        let (words, graph) = (shape.words, shape.derivation);
        let settles = |node: usize| {
            let category = &shape.node(node).category;
            words.semantics().settle.iter().any(|&it| words.text(it) == category)
        };
        let (mut members, mut cuts, mut waiting) = (Vec::new(), Vec::new(), vec![shape.root]);
        let (mut seen, mut boundary, mut whole) = (vec![false; graph.nodes.len()], 0, true);
        // The boundary before the member to come, and the index of the first member after it.
        let mut pending = None;
        while let Some(member) = waiting.pop() {
            members.push(member);
            let conjuncts = shape.conjuncts(member);
            if !conjuncts.is_empty() && settles(member) {
                waiting.extend(conjuncts.iter().rev().map(|edge| edge.child));
                continue;
            }
            let node = shape.node(member);
            if let Some((boundary, next)) = pending.take() {
                let own = node.tokens.first().filter(|_| node.copy_of.is_none());
                if own.is_none_or(|&first| first >= boundary) {
                    cuts.push(Cut { boundary, next, independent: own.is_some() });
                }
            }
            let mut below = vec![member];
            while let Some(index) = below.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    let node = shape.node(index);
                    whole &= !node.predicted && !graph.open.iter().any(|open| open.node == index);
                    boundary =
                        node.tokens.iter().chain(&node.fixed).fold(boundary, |a, &b| a.max(b + 1));
                    below.extend(shape.edges[index].iter().map(|edge| edge.child));
                }
            }
            pending = whole.then_some((boundary, members.len()));
        }
        Self { shape, members, cuts }
    }

    fn cut(&self, boundary: usize) -> Option<&Cut> {
        self.cuts.iter().rfind(|cut| cut.boundary == boundary)
    }

    fn meaning_before(mut self, boundary: usize, interpreter: &Interpreter) -> Option<Meaning> {
        self.shape.dropped = self.members[self.cut(boundary)?.next..].to_vec();
        interpreter.reading(&self.shape, &mut Choices::default()).ok()
    }
}
