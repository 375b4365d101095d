//! From reduced terms to values, with variables numbered in the order in which they appear.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::{Id, Reduced, Reducer};
use crate::grammar::{Symbol, TargetKind};
use crate::meaning::derive::{ExprId, Instance};
use crate::meaning::limits::{Bounded, MeaningError, Outcome};
use crate::meaning::value::{Number, Value};

#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Written(Symbol, Instance),
    Parameter(Id),
}

#[derive(Default)]
struct Names<'a> {
    /// The variables in use, in the order in which they appeared.
    known: IndexMap<Variable, String>,
    /// How many names have been given, by their letters.
    counts: HashMap<&'a str, usize>,
    /// The conjunct that each member stands for, innermost last.
    members: Vec<(ExprId, Id)>,
}

impl<'a> Names<'a> {
    fn name(&mut self, written: &'a str, variable: Variable) -> String {
        let letters = written.trim_matches(|it: char| !it.is_alphabetic());
        let letters = if letters.is_empty() { "x" } else { letters };
        let name = self.known.entry(variable).or_insert_with(|| {
            let count = self.counts.entry(letters).or_default();
            *count += 1;
            format!("{letters}{count}")
        });
        name.clone()
    }
}

impl<'a> Reducer<'a, '_> {
    pub(super) fn read_back(&mut self, mut whole: Id) -> Outcome<Value> {
        if self.kind == TargetKind::Text {
            let words = self.words(whole)?;
            whole = self.add(Reduced::List(words.into()))?;
        }
        self.value(whole, &mut Names::default(), 0)
    }

    fn value(&mut self, id: Id, names: &mut Names<'a>, depth: usize) -> Outcome<Value> {
        if depth > self.budget.limits.depth {
            return Err(MeaningError::TooDeep(self.budget.limits.depth).into());
        }
        let reduced = self.values[id].clone();
        let is_formula = reduced.is_function() || matches!(reduced, Reduced::And(_));
        let is_object = matches!(reduced, Reduced::Object(_));
        match self.kind {
            TargetKind::Json if is_formula => {
                self.mismatch(format!("{} is no JSON value", reduced.describe()))
            }
            TargetKind::Text if is_formula || is_object => {
                self.mismatch(format!("{} is no text", reduced.describe()))
            }
            _ => self.nested(|this| this.convert(id, reduced, names, depth + 1)),
        }
    }

    fn convert(
        &mut self,
        id: Id,
        reduced: Reduced<'a>,
        names: &mut Names<'a>,
        depth: usize,
    ) -> Outcome<Value> {
        let mut all = |this: &mut Self, ids: &[Id]| {
            ids.iter().map(|&it| this.value(it, names, depth)).collect::<Outcome<Vec<_>>>()
        };
        Ok(match reduced {
            Reduced::Text(text, _) => {
                self.spend(text.len() / 16)?;
                Value::Text(text.into_owned())
            }
            Reduced::Number(number) => Value::Number(Number::from(number)),
            Reduced::Bool(truth) => Value::Bool(truth),
            Reduced::Null => Value::Null,
            Reduced::Hole(category) => Value::Hole(category.to_owned()),
            Reduced::Variable(name, instance) => {
                let written = self.outline.words.text(name);
                Value::Variable(names.name(written, Variable::Written(name, instance)))
            }
            Reduced::Member(member) => match names.members.iter().rfind(|it| it.0 == member) {
                Some(&(_, conjunct)) => self.value(conjunct, names, depth)?,
                None => return self.mismatch("a coordination is used outside its scope"),
            },
            Reduced::Where { member, conjunct, term } => {
                let known = names.known.len();
                names.members.push((member, conjunct));
                let value = self.value(term, names, depth)?;
                names.members.pop();
                // What is said of the next conjunct is another event, and has variables of its own.
                names.known.truncate(known);
                value
            }
            Reduced::Parameter => Value::Variable(names.name("x", Variable::Parameter(id))),
            Reduced::Function(..) | Reduced::Joined(..) | Reduced::Scoped(..) => {
                self.function(id, names, depth)?
            }
            Reduced::And(_) => {
                let members = self.conjuncts(id)?;
                if members.iter().all(|&it| self.values[it].is_function()) {
                    return self.function(id, names, depth);
                }
                Value::and(all(self, &members)?)
            }
            Reduced::Applied(head, arguments) => {
                let head = all(self, &[head])?.remove(0);
                Value::Apply(Box::new(head), all(self, &arguments)?)
            }
            Reduced::List(members) => Value::List(all(self, &members)?),
            Reduced::Object(fields) => {
                let values = all(self, &fields.iter().map(|field| field.1).collect::<Vec<_>>())?;
                Value::Object(fields.iter().map(|field| field.0.to_string()).zip(values).collect())
            }
        })
    }

    fn function(&mut self, function: Id, names: &mut Names<'a>, depth: usize) -> Outcome<Value> {
        let parameter = self.add(Reduced::Parameter)?;
        let name = names.name("x", Variable::Parameter(parameter));
        let body = self.apply(function, parameter)?;
        Ok(Value::Lambda(name, Box::new(self.value(body, names, depth)?)))
    }

    /// The members of nested `&`, which add no depth.
    fn conjuncts(&mut self, and: Id) -> Outcome<Vec<Id>> {
        let (mut members, mut waiting) = (Vec::new(), vec![and]);
        while let Some(next) = waiting.pop() {
            self.spend(1)?;
            match &self.values[next] {
                Reduced::And(inner) => waiting.extend(inner.iter().rev()),
                _ => members.push(next),
            }
        }
        Ok(members)
    }
}
