//! `+` and the built-in functions. Of a hole they keep as much as is known.

use std::borrow::Cow;

use super::{Id, Reduced, Reducer};
use crate::grammar::Builtin;
use crate::meaning::limits::{Bounded, MeaningError, Outcome};
use crate::meaning::value::HOLE;

/// The first number in a text, in which commas may group digits.
fn first_number(text: &str) -> Option<f64> {
    let digit = text.find(|it: char| it.is_ascii_digit())?;
    let before = text[..digit].strip_suffix('.').unwrap_or(&text[..digit]);
    let numeral = text[before.len()..].split(|it: char| !it.is_ascii_digit() && !",.".contains(it));
    let number: f64 =
        numeral.take(1).collect::<String>().replace(',', "").trim_end_matches('.').parse().ok()?;
    Some(if ["-", "−"].contains(&before) { -number } else { number })
}

impl<'a> Reducer<'a, '_> {
    pub(super) fn plus(&mut self, left: Id, right: Id) -> Outcome<Id> {
        use Reduced::{List, Null, Number, Object, Text};
        let holes = (self.hole_in(left), self.hole_in(right));
        match (self.values[left].clone(), self.values[right].clone(), holes) {
            (Null, ..) => Ok(right),
            (_, Null, _) => Ok(left),
            (Number(a), Number(b), _) => self.number(a + b),
            (Text(a, origin), Text(b, _), _) => self.add(Text(a + b, origin)),
            (List(a), List(b), _) => self.add(List([a, b].concat().into())),
            (List(a), _, (_, Some(_))) => self.add(List([&*a, &[right]].concat().into())),
            (_, List(b), (Some(_), _)) => self.add(List([&[left], &*b].concat().into())),
            (Object(a), Object(b), _) => self.merge(&a, &b),
            (Object(fields), _, (_, Some(hole))) | (_, Object(fields), (Some(hole), _)) => {
                self.merge(&fields, &[(HOLE.into(), hole)])
            }
            (_, _, (Some(hole), _) | (_, Some(hole))) => Ok(hole),
            (a, b, _) => self.mismatch(format!("cannot add {} to {}", b.describe(), a.describe())),
        }
    }

    fn merge(&mut self, old: &[(Cow<'a, str>, Id)], new: &[(Cow<'a, str>, Id)]) -> Outcome<Id> {
        let mut fields = old.to_vec();
        for (name, value) in new {
            match (fields.iter().position(|(own, _)| own == name), &self.values[*value]) {
                (Some(at), Reduced::Null) => _ = fields.remove(at),
                (None, Reduced::Null) => {}
                (Some(at), _) => fields[at].1 = *value,
                (None, _) => fields.push((name.clone(), *value)),
            }
        }
        self.add(Reduced::Object(fields.into()))
    }

    /// Rounds away the error of binary fractions, so that 0.1 + 0.2 is 0.3.
    fn number(&mut self, number: f64) -> Outcome<Id> {
        if !number.is_finite() {
            return self.mismatch("the result is no finite number");
        }
        let is_whole = number.fract() == 0.0;
        let rounded =
            if is_whole { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
        self.add(Reduced::Number(rounded + 0.0))
    }

    pub(super) fn call(&mut self, builtin: Builtin, arguments: &[Id]) -> Outcome<Id> {
        use Reduced::{Bool, List, Null, Number, Text};
        if builtin == Builtin::Each {
            return self.each(arguments[0], arguments[1]);
        }
        if builtin == Builtin::Gapped {
            return Ok(arguments[usize::from(self.outline.originals[self.node] == self.node)]);
        }
        if let Some(hole) = arguments.iter().find_map(|&it| self.hole_in(it)) {
            return Ok(hole);
        }
        let values: Vec<_> = arguments.iter().map(|&it| self.values[it].clone()).collect();
        match (builtin, &values[..]) {
            (Builtin::Number, [Number(_)]) => Ok(arguments[0]),
            (Builtin::Number, [Text(text, _)]) => match first_number(text) {
                Some(number) => self.number(number),
                None => self.mismatch(format!("there is no number in {text:?}")),
            },
            (Builtin::Times, [Number(a), Number(b)]) => self.number(a * b),
            (Builtin::Quotient, [Number(a), Number(b)]) => self.number(a.div_euclid(*b)),
            (Builtin::Remainder, [Number(a), Number(b)]) => self.number(a.rem_euclid(*b)),
            (Builtin::Lower, [Text(text, origin)]) => {
                self.add(Text(text.to_lowercase().into(), *origin))
            }
            (Builtin::Spaced, [Text(a, origin), Text(b, _)]) => {
                self.add(Text(format!("{a} {b}").into(), *origin))
            }
            (Builtin::Less, [Number(a), Number(b)]) => self.add(Bool(a < b)),
            (Builtin::Count, [List(members)]) => self.number(members.len() as f64),
            (Builtin::Latest, [List(members)]) => {
                let joined = self.joined.iter().rfind(|joined| joined.0 == arguments[0]);
                let latest = members.get(joined.map_or(0, |joined| joined.1)..);
                self.add(List(latest.unwrap_or_default().into()))
            }
            (Builtin::Context, [Text(field, _)]) => {
                let context = &self.outline.derivation.context;
                match context.get(field) {
                    _ if field == "question" => {
                        self.add(Bool(context.is_question(self.outline.tokens)))
                    }
                    Some(value) => self.text(value),
                    None => self.add(Null),
                }
            }
            (Builtin::Refuse, [Text(why, _)]) => Err(MeaningError::Refused(why.to_string()).into()),
            _ => {
                let given: Vec<String> = values.iter().map(Reduced::describe).collect();
                self.mismatch(format!("`{}` cannot take {}", builtin.name(), given.join(" and ")))
            }
        }
    }

    fn each(&mut self, list: Id, function: Id) -> Outcome<Id> {
        let mut results = Vec::new();
        for member in self.members(list) {
            let result = self.apply(function, member)?;
            let members = self.members(result);
            self.spend(1 + members.len() / 8)?;
            results.extend(members);
        }
        self.add(Reduced::List(results.into()))
    }

    /// What is no list counts as a list of one.
    pub(super) fn members(&self, value: Id) -> Vec<Id> {
        match &self.values[value] {
            Reduced::List(members) => members.to_vec(),
            _ => vec![value],
        }
    }
}
