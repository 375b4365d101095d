//! Joins the meanings of conjuncts by that of their conjunction.

use std::borrow::Cow;

use super::{Id, Name, Origin, Reduced, Reducer};
use crate::grammar::TargetKind;
use crate::meaning::derive::{ExprId, Head};
use crate::meaning::limits::{Bounded, Outcome};

impl<'a> Reducer<'a, '_> {
    pub(super) fn conjoin(&mut self, conjuncts: &[Id], meaning: ExprId) -> Outcome<Id> {
        let is_object = |&it: &Id| matches!(self.values[it], Reduced::Object(_));
        if let [only] = *conjuncts {
            Ok(only)
        } else if conjuncts.iter().any(|&it| self.is_function(it)) {
            self.add(Reduced::Joined(conjuncts.into(), meaning))
        } else if conjuncts.iter().any(is_object) && self.kind != TargetKind::Json {
            self.join_fields(conjuncts, meaning)
        } else if self.kind == TargetKind::Text {
            self.join_words(conjuncts, meaning)
        } else {
            self.fold(conjuncts, meaning)
        }
    }

    /// A thing that is joined with predicates says that their subject is that thing.
    pub(super) fn as_predicate(&mut self, conjunct: Id) -> Outcome<Id> {
        let is_thing = matches!(self.values[conjunct], Reduced::Variable(..) | Reduced::Member(_));
        if !is_thing || self.kind != TargetKind::Logic {
            return Ok(conjunct);
        }
        let equal = self.text("equal")?;
        self.add(Reduced::Applied(equal, [conjunct].into()))
    }

    /// A term, as it holds of one conjunct. A predicate among things stands for a thing that has it.
    pub(super) fn said_of(&mut self, member: ExprId, conjunct: Id, term: Id) -> Outcome<Id> {
        if !self.is_function(conjunct) {
            return self.add(Reduced::Where { member, conjunct, term });
        }
        let thing = self.add(Reduced::Parameter)?;
        let claims = [self.apply(conjunct, thing)?, self.said_of(member, thing, term)?];
        self.add(Reduced::And(claims.into()))
    }

    fn fold(&mut self, conjuncts: &[Id], meaning: ExprId) -> Outcome<Id> {
        conjuncts[1..].iter().try_fold(conjuncts[0], |left, &right| {
            if matches!(self.exprs[meaning].head, Head::Written(op) if self.outline.words.is_default_conjunction(op)) {
                self.check_sum(left, right)?;
            }
            let environment = self.bind(Name::Left, left, None);
            let environment = self.bind(Name::Right, right, environment);
            let whole = self.evaluate(meaning, environment)?;
            if let Reduced::List(earlier) = &self.values[left] {
                self.joined.push((whole, earlier.len()));
            }
            Ok(whole)
        })
    }

    /// The default `left + right` must not make one thing of two, as 3 of "first and second".
    fn check_sum(&self, left: Id, right: Id) -> Outcome<()> {
        let differs = |(name, one): &(Cow<'a, str>, Id), others: &[(Cow<'a, str>, Id)]| {
            let is_known = |it: Id| self.hole_in(it).is_none();
            others.iter().any(|(own, other)| {
                own == name
                    && one != other
                    && is_known(*one)
                    && is_known(*other)
                    && (self.spelling(*one).is_none()
                        || self.spelling(*one) != self.spelling(*other))
            })
        };
        let harm = match (&self.values[left], &self.values[right]) {
            _ if self.kind != TargetKind::Json => return Ok(()),
            (Reduced::Number(_), Reduced::Number(_)) => "add two numbers",
            (Reduced::Text(..), Reduced::Text(..)) => "glue two strings",
            (Reduced::Object(a), Reduced::Object(b)) if a.iter().any(|it| differs(it, b)) => {
                "overwrite a field"
            }
            _ => return Ok(()),
        };
        self.mismatch(format!(
            "the conjunction would {harm}; make them lists, or give it a meaning"
        ))
    }

    /// A field is joined over the conjuncts that have it, and kept where they have one constant.
    fn join_fields(&mut self, conjuncts: &[Id], meaning: ExprId) -> Outcome<Id> {
        let mut columns: indexmap::IndexMap<Cow<'a, str>, Vec<Id>> = indexmap::IndexMap::new();
        for &conjunct in conjuncts {
            if let Reduced::Object(fields) = self.values[conjunct].clone() {
                self.spend(fields.len())?;
                for (name, value) in fields.iter() {
                    columns.entry(name.clone()).or_default().push(*value);
                }
            }
        }
        let mut fields = Vec::new();
        for (name, values) in columns {
            let first = self.spelling(values[0]);
            let same =
                |&it: &Id| it == values[0] || (first.is_some() && self.spelling(it) == first);
            let values = if values.iter().all(same) { &values[..1] } else { &values };
            fields.push((name, self.nested(|this| this.conjoin(values, meaning))?));
        }
        self.add(Reduced::Object(fields.into()))
    }

    /// Says once what the conjuncts share at their start and end, and leaves gaps in the middle.
    fn join_words(&mut self, conjuncts: &[Id], meaning: ExprId) -> Outcome<Id> {
        let mut phrases =
            (conjuncts.iter().map(|&it| self.words(it))).collect::<Outcome<Vec<_>>>()?;
        let mut whole = self.shared_words(&phrases, |phrase, at| phrase[at]);
        phrases.iter_mut().for_each(|phrase| _ = phrase.drain(..whole.len()));
        let mut end = self.shared_words(&phrases, |phrase, at| phrase[phrase.len() - 1 - at]);
        // A particle before the shared end belongs to the conjunct's own words.
        while end.pop_if(|&mut word| !self.is_shared(word)).is_some() {}

        let (mut said, mut own) = (Vec::new(), Vec::new());
        for mut phrase in phrases {
            phrase.truncate(phrase.len() - end.len());
            self.spend(phrase.len() * (1 + said.len()) / 16)?;
            let gapped: Vec<_> = phrase.iter().filter_map(|&word| self.gapped_word(word)).collect();
            phrase.retain(|&word| self.gapped_word(word).is_none_or(|it| !said.contains(&it)));
            said.extend(gapped);
            own.push(self.add(Reduced::List(phrase.into()))?);
        }
        whole.push(self.fold(&own, meaning)?);
        whole.extend(end.into_iter().rev());
        self.add(Reduced::List(whole.into()))
    }

    /// The words of nested lists, in order.
    pub(super) fn words(&mut self, text: Id) -> Outcome<Vec<Id>> {
        let (mut words, mut waiting) = (Vec::new(), vec![text]);
        while let Some(next) = waiting.pop() {
            self.spend(1)?;
            match &self.values[next] {
                Reduced::List(members) => waiting.extend(members.iter().rev()),
                Reduced::Null => {}
                _ => words.push(next),
            }
        }
        Ok(words)
    }

    /// The longest run that all phrases have, if a word of it is shared. Each keeps one word.
    fn shared_words(&self, phrases: &[Vec<Id>], word: impl Fn(&[Id], usize) -> Id) -> Vec<Id> {
        let longest = phrases.iter().map(Vec::len).min().unwrap_or(0).saturating_sub(1);
        let column = |at: usize| {
            let word = &word;
            phrases[1..]
                .iter()
                .map(move |it| (&self.values[word(&phrases[0], at)], &self.values[word(it, at)]))
        };
        let alike = |pair| match pair {
            (&Reduced::Text(ref a, Origin::Tree(_)), &Reduced::Text(ref b, Origin::Tree(_))) => {
                a == b
            }
            pair => same_word(pair),
        };
        let length = (0..longest).take_while(|&at| column(at).all(alike)).count();
        let shared = (0..length).any(|at| column(at).all(same_word));
        (0..if shared { length } else { 0 }).map(|at| word(&phrases[0], at)).collect()
    }

    /// Whether a word that all conjuncts have is more than a fixed word of each one's tree.
    fn is_shared(&self, word: Id) -> bool {
        match self.values[word] {
            Reduced::Text(_, Origin::Tree(node)) => self.outline.sharers[node].is_some(),
            _ => true,
        }
    }

    /// The node whose word this is, if that has gapped copies.
    fn gapped_word(&self, word: Id) -> Option<usize> {
        let Reduced::Text(_, Origin::Word(node)) = self.values[word] else { return None };
        self.outline.originals.iter().filter(|&&it| it == node).nth(1).copied()
    }
}

fn same_word(pair: (&Reduced<'_>, &Reduced<'_>)) -> bool {
    matches!(pair, (Reduced::Text(a, from), Reduced::Text(b, to)) if a == b && from == to)
}
