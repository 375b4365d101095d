//! The readings that templates allow but a speaker may not mean. A wrong action is worse than none.

use std::ops::Range;

use super::action::Spoken;
use super::clause::Conjunct;
use super::phrases::{Atom, Role};
use super::reading::{Judge, Refusal};
use super::{ITEM, LinkKind, is_query};

/// The slot of a command that is to be carried out later.
const DELAYED: &str = "conversation_command";

fn covers(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Judge<'_> {
    fn atom(&self, atom: usize) -> &Atom {
        &self.phrases.atoms[atom]
    }

    /// The atoms that are no skip words.
    fn heard<'a>(&'a self, atoms: &'a [usize]) -> impl DoubleEndedIterator<Item = &'a Atom> {
        atoms.iter().map(|&atom| self.atom(atom)).filter(|atom| atom.role != Role::Skipped)
    }

    /// Whether an atom can be all that a conjunct has of its own.
    pub(super) fn has_content(&self, atom: usize) -> bool {
        let atom = self.atom(atom);
        atom.role != Role::Skipped && (!atom.word.is_function || atom.word.closes)
    }

    pub(super) fn starts_with_verb(&self, atoms: &[usize]) -> bool {
        self.heard(atoms).next().is_some_and(|atom| atom.word.opens)
    }

    /// Whether some atoms only name things, places and numbers, and so do not say what to do.
    pub(super) fn is_silent(&self, atoms: &[usize]) -> bool {
        let is_filler = |atom: &Atom| matches!(atom.role, Role::Thing | Role::Place | Role::Number);
        let heard: Vec<&Atom> = self.heard(atoms).collect();
        let last_filler = heard.iter().rposition(|atom| is_filler(atom));
        // A percentage may be of anything, unless a thing is named.
        let has_role = |role| heard.iter().any(|atom| atom.role == role);
        let is_of_place = has_role(Role::Place) && !has_role(Role::Thing);
        let is_unit = |at: usize| {
            is_of_place && at > 0 && at + 1 == heard.len() && heard[at - 1].role == Role::Number
        };
        heard.iter().enumerate().all(|(at, atom)| {
            is_filler(atom)
                || is_unit(at)
                || (atom.word.is_function && (Some(at) < last_filler || !atom.word.closes))
        })
    }

    /// Whether a clause is only a name. Alone that may mean "turn on", but beside another command
    /// it wants that command's verb.
    fn is_bare(&self, conjunct: &Conjunct) -> bool {
        let templates = self.recogniser.templates;
        let expression = templates.templates[conjunct.action.template].expression;
        let needs_no_word = !templates.expressions.facts(expression).needs_text;
        conjunct.action.settings().is_empty()
            && !conjunct.action.spoken.is_empty()
            && (self.is_silent(&conjunct.atoms)
                || (needs_no_word && !self.starts_with_verb(&conjunct.atoms)))
    }

    fn free_text_at<'a>(&self, conjunct: &'a Conjunct, atom: &Atom) -> Option<&'a Spoken> {
        conjunct
            .action
            .free_texts()
            .find(|it| it.span.start < atom.span.end && atom.span.start < it.span.end)
    }

    fn first_text<'a>(&self, conjunct: &'a Conjunct) -> Option<&'a Spoken> {
        self.free_text_at(conjunct, self.heard(&conjunct.own).next()?)
    }

    fn last_text<'a>(&self, conjunct: &'a Conjunct) -> Option<&'a Spoken> {
        self.free_text_at(conjunct, self.heard(&conjunct.own).next_back()?)
    }

    /// Whether free text meets free text across a link, so that it might as well be one.
    pub(super) fn texts_meet(&self, before: &[Conjunct], after: &[Conjunct]) -> bool {
        let pair = before.last().zip(after.first());
        pair.is_some_and(|(a, b)| self.last_text(a).is_some() && self.first_text(b).is_some())
    }

    /// The links among some segments that a command's free text has taken in.
    pub(super) fn swallowed<'a>(
        &'a self,
        conjunct: &'a Conjunct,
        segments: Range<usize>,
    ) -> impl Iterator<Item = usize> {
        (segments.start..segments.end - 1).filter(|&link| {
            conjunct.action.free_texts().any(|it| covers(&it.span, &self.phrases.links[link].span))
        })
    }

    /// Checks some segments that are read as one command.
    pub(super) fn check_whole(
        &self,
        conjunct: &Conjunct,
        segments: Range<usize>,
    ) -> Result<(), Refusal> {
        self.check_negation(conjunct)?;
        for link in self.swallowed(conjunct, segments.clone()) {
            if self.hides_command(segments.start..link + 1, link + 1..segments.end) {
                return Err(if self.phrases.links[link].kind == LinkKind::Or {
                    Refusal::Or
                } else {
                    Refusal::Swallowed
                });
            }
        }
        let count = self.phrases.segments.len();
        if segments.len() == count {
            return Ok(());
        }
        // A delay beside a link might as well hold for the command across it.
        let reaches_back =
            segments.start > 0 && self.first_text(conjunct).is_some_and(|it| it.slot == DELAYED);
        let delays_next =
            segments.end < count && self.last_text(conjunct).is_some_and(|it| it.slot == DELAYED);
        if delays_next || reaches_back {
            Err(Refusal::Swallowed)
        } else if self.is_bare(conjunct) || (segments.start > 0 && self.is_silent(&conjunct.own)) {
            Err(Refusal::NoVerb)
        } else {
            Ok(())
        }
    }

    /// Whether a command ends just before a link, or one begins just after it, negated or not.
    fn hides_command(&self, before: Range<usize>, after: Range<usize>) -> bool {
        let all = &self.phrases.segments;
        let ends: Vec<_> =
            before.clone().filter_map(|start| self.whole(start..before.end)).collect();
        let begins: Vec<_> =
            after.clone().filter_map(|last| self.whole(after.start..last + 1)).collect();
        let is_item = |text: Option<&Spoken>| text.is_some_and(|it| it.slot == ITEM);
        let plain: Vec<usize> =
            all[after.start].clone().filter(|&it| self.atom(it).role != Role::Negation).collect();
        let is_negated = || {
            plain.len() < all[after.start].len() && self.command(&self.stretches(&plain)).is_some()
        };
        ends.iter().any(|it| self.last_text(it).is_none() && !self.is_bare(it))
            || begins.iter().any(|it| self.first_text(it).is_none())
            || ends.iter().any(|end| {
                begins
                    .iter()
                    .any(|it| !is_item(self.last_text(end)) || !is_item(self.first_text(it)))
            })
            || is_negated()
            || self.joins_names(before.end - 1)
            || self.begins_command(&plain)
    }

    /// Whether a link stands between two things or two places.
    fn joins_names(&self, link: usize) -> bool {
        let [before, after] =
            [link, link + 1].map(|it| &self.phrases.atoms[self.phrases.segments[it].clone()]);
        let next = after.iter().find(|atom| !atom.word.is_function);
        before
            .last()
            .zip(next)
            .is_some_and(|(a, b)| a.role == b.role && matches!(a.role, Role::Thing | Role::Place))
    }

    /// Whether some atoms start with a verb and go on as a template does, if only for two more words.
    fn begins_command(&self, atoms: &[usize]) -> bool {
        self.starts_with_verb(atoms)
            && self.heard(atoms).nth(2).is_some_and(|third| {
                let line = self.recogniser.utterance.line(&self.stretches(atoms));
                self.recogniser.recognise(&line, 0).reach >= third.span.end
            })
    }

    /// A negation can only be matched as free text. It may belong there in a title or a message,
    /// but not in an item, before the verb, or just before the rest of the command.
    fn check_negation(&self, conjunct: &Conjunct) -> Result<(), Refusal> {
        let first = self.heard(&conjunct.atoms).next().map(|atom| atom.span.start);
        let last = self.heard(&conjunct.atoms).next_back().map(|atom| atom.span.end);
        let negates = |atom: &Atom| {
            self.free_text_at(conjunct, atom).is_some_and(|text| {
                [ITEM, DELAYED].contains(&&*text.slot)
                    || Some(text.span.start) == first
                    || (text.span.end <= atom.span.end && Some(text.span.end) < last)
            })
        };
        match self.heard(&conjunct.atoms).any(|atom| atom.role == Role::Negation && negates(atom)) {
            true => Err(Refusal::Negated),
            false => Ok(()),
        }
    }

    /// Checks conjuncts that conjoin has made of one segment each, from `segments`.
    pub(super) fn check_coordination(
        &self,
        conjuncts: &[Conjunct],
        segments: Range<usize>,
    ) -> Result<(), Refusal> {
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let (before, after) =
                (at.checked_sub(1).map(|at| &conjuncts[at]), conjuncts.get(at + 1));
            self.check_negation(conjunct)?;
            if self.is_bare(conjunct) {
                return Err(Refusal::NoVerb);
            }
            let has_fixed_word = conjunct.own.iter().any(|&it| {
                self.has_content(it) && self.free_text_at(conjunct, self.atom(it)).is_none()
            });
            let runs_on = after.is_some() && self.last_text(conjunct).is_some();
            let segment = segments.start + at;
            let runs_back = segment > 0
                && self.first_text(conjunct).is_some()
                && (before.is_none()
                    || !conjunct.borrows_left()
                    || self.whole(segment..segment + 1).is_some());
            let lends_text = conjunct.action.free_texts().any(|text| {
                let parts =
                    conjunct.atoms.iter().filter(|&&it| covers(&text.span, &self.atom(it).span));
                let (own, all) = parts.fold((0, 0), |(own, all), it| {
                    (own + usize::from(conjunct.own.contains(it)), all + 1)
                });
                text.slot == DELAYED || (0 < own && own < all)
            });
            if !has_fixed_word || runs_on || runs_back || lends_text {
                return Err(Refusal::Swallowed);
            }

            // A conjunct that does not say what to do does what its model does.
            let model = after.filter(|_| conjunct.borrows_right()).or(before);
            let differs = |model: &Conjunct| {
                model.action.intent != conjunct.action.intent
                    || model.action.settings() != conjunct.action.settings()
            };
            let is_stranded = at == 0
                && segments.start > 0
                && !self.starts_with_verb(&conjunct.atoms)
                && self.is_silent(&conjunct.atoms);
            if is_stranded || (self.is_silent(&conjunct.own) && model.is_some_and(differs)) {
                return Err(Refusal::NoVerb);
            }
        }
        Ok(())
    }

    /// Whether two conjuncts are also one command, whose template has the link: "each and every".
    fn are_one(&self, first: &Conjunct, second: &Conjunct) -> bool {
        let end = first.own.last().map(|&it| self.atom(it).span.end);
        let Some(link) = self.phrases.links.iter().find(|it| Some(it.span.start) >= end) else {
            return false;
        };
        let before: Vec<usize> = first
            .atoms
            .iter()
            .copied()
            .take_while(|&it| self.atom(it).span.end <= link.span.start)
            .collect();
        let after: Vec<usize> = second
            .atoms
            .iter()
            .copied()
            .skip_while(|&it| self.atom(it).span.start < link.span.end)
            .collect();
        let stretches =
            [self.stretches(&before), vec![link.span.clone()], self.stretches(&after)].concat();
        link.kind != LinkKind::Pause
            && self
                .command(&stretches)
                .is_some_and(|one| one.free_texts().all(|it| !covers(&it.span, &link.span)))
    }

    /// Checks all the conjuncts of an utterance.
    pub(super) fn check_utterance(&self, conjuncts: &[Conjunct]) -> Result<(), Refusal> {
        let vocabulary = self.recogniser.templates.vocabulary();
        if conjuncts.windows(2).any(|pair| self.are_one(&pair[0], &pair[1])) {
            return Err(Refusal::Tie);
        }
        for (at, later) in conjuncts.iter().enumerate() {
            let action = &later.action;
            // "Turn on the office lights and set the brightness to 50" does not mean this room.
            let may_mean = |earlier: &Conjunct| {
                let is_alike = earlier.action.domain.as_deref().is_some_and(|domain| match &action
                    .domain
                {
                    Some(own) => {
                        own == domain
                            && (earlier.action.place().is_some() || !action.settings().is_empty())
                    }
                    None => vocabulary.has_domain(&action.intent, domain),
                });
                let shares = later.atoms.iter().any(|atom| earlier.atoms.contains(atom));
                (is_alike && earlier.action.said("name").is_some())
                    || ((is_alike || shares) && earlier.action.place().is_some())
            };
            let says_here = self.heard(&later.atoms).any(|atom| atom.word.means_here);
            if action.is_here && !says_here && conjuncts[..at].iter().any(may_mean) {
                return Err(Refusal::Target);
            }
        }
        // "Is the door locked and the TV on" asks about the TV.
        let mut is_asked = self.is_question;
        for conjunct in conjuncts {
            let is_query = is_query(&conjunct.action.intent);
            if is_asked && !is_query && conjunct.action.domain.is_some() && self.may_ask(conjunct) {
                return Err(Refusal::Question);
            }
            is_asked |= is_query;
        }
        Ok(())
    }

    /// Whether a clause lacks a verb, or has only words that a question could have.
    fn may_ask(&self, conjunct: &Conjunct) -> bool {
        let is_polite =
            conjunct.atoms.first().is_some_and(|&it| self.atom(it).role == Role::Skipped);
        let is_verb_first = self.recogniser.templates.vocabulary().is_verb_first;
        let asks = |atom: &Atom| atom.role != Role::Other || atom.word.asks;
        // Where a verb may come first or last, questions have the same verbs as commands.
        let may_be_verb = |atom: &Atom| {
            atom.role == Role::Other
                && atom.word.closes
                && self.recogniser.templates.ignore_whitespace
        };
        !self.starts_with_verb(&conjunct.atoms)
            && !self.heard(&conjunct.atoms).next().is_some_and(may_be_verb)
            && ((is_verb_first && !is_polite) || self.heard(&conjunct.atoms).all(asks))
    }
}
