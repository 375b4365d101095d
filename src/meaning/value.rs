//! Meanings in normal form, as JSON and as text.

use std::fmt::{self, Display, Formatter};

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value as Json, json};

use crate::grammar::TargetKind;

/// The field that marks a hole in JSON.
pub(super) const HOLE: &str = "$hole";

/// The field that marks an action whose mistake would be grave.
const CAUTIOUS: &str = "cautious";

/// A finite number, kept as its bits so that it can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Number(u64);

impl From<f64> for Number {
    fn from(number: f64) -> Self {
        // Adding zero turns -0 into 0.
        Self((number + 0.0).to_bits())
    }
}

impl Number {
    fn to_json(self) -> Json {
        let number = f64::from_bits(self.0);
        let is_exact = number.fract() == 0.0 && number.abs() < 2f64.powi(53);
        if is_exact { json!(number as i64) } else { json!(number) }
    }
}

/// An object's fields. Their order is kept, but does not count in a comparison.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fields(pub IndexMap<String, Value>);

impl std::hash::Hash for Fields {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let mut sorted: Vec<_> = self.0.iter().collect();
        sorted.sort_by_key(|(name, _)| *name);
        sorted.hash(state);
    }
}

impl FromIterator<(String, Value)> for Fields {
    fn from_iter<I: IntoIterator<Item = (String, Value)>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Text(String),
    Number(Number),
    Bool(bool),
    Null,
    /// Such as `x1`. Each letter is numbered in order of appearance.
    Variable(String),
    /// Something of this category that has not been heard.
    Hole(String),
    Lambda(String, Box<Value>),
    Apply(Box<Value>, Vec<Value>),
    /// Two members or more.
    And(Vec<Value>),
    List(Vec<Value>),
    Object(Fields),
}

impl Value {
    pub fn from_json(json: &Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(truth) => Self::Bool(*truth),
            Json::Number(number) => Self::Number(number.as_f64().unwrap_or_default().into()),
            Json::String(text) => Self::Text(text.clone()),
            Json::Array(items) => Self::List(items.iter().map(Self::from_json).collect()),
            Json::Object(fields) => Self::Object(
                fields.iter().map(|(key, it)| (key.clone(), Self::from_json(it))).collect(),
            ),
        }
    }

    /// The logical *and* of these, without repeats or `true`.
    pub fn and(members: Vec<Self>) -> Self {
        let members: IndexSet<Self> =
            members.into_iter().filter(|it| *it != Self::Bool(true)).collect();
        let mut members: Vec<Self> = members.into_iter().collect();
        if members.len() > 1 {
            Self::And(members)
        } else {
            members.pop().unwrap_or(Self::Bool(true))
        }
    }

    fn has_holes(&self) -> bool {
        match self {
            Self::Hole(_) => true,
            Self::Lambda(_, body) => body.has_holes(),
            Self::Apply(head, arguments) => {
                head.has_holes() || arguments.iter().any(Self::has_holes)
            }
            Self::And(members) | Self::List(members) => members.iter().any(Self::has_holes),
            Self::Object(fields) => fields.0.values().any(Self::has_holes),
            _ => false,
        }
    }

    fn to_json(&self) -> Json {
        match self {
            Self::Text(text) | Self::Variable(text) => json!(text),
            Self::Number(number) => number.to_json(),
            Self::Bool(truth) => json!(truth),
            Self::Null => Json::Null,
            Self::Hole(category) => json!({ HOLE: category }),
            Self::List(members) => members.iter().map(Self::to_json).collect(),
            Self::Object(fields) => (fields.0.iter())
                .map(|(name, value)| match value {
                    Self::Hole(category) if name == HOLE => (name.clone(), json!(category)),
                    _ => (name.clone(), value.to_json()),
                })
                .collect(),
            Self::Lambda(..) | Self::Apply(..) | Self::And(_) => json!(self.to_string()),
        }
    }
}

/// Whether a constant cannot be taken for a number, a variable or a piece of syntax.
fn is_plain(text: &str) -> bool {
    text.starts_with(|it: char| it.is_alphabetic() && it != 'λ')
        && !text.ends_with(|it: char| it.is_ascii_digit())
        && text.chars().all(|it| it.is_alphanumeric() || "_-'".contains(it))
        && !["true", "false", "null"].contains(&text)
}

fn separated<T>(
    out: &mut Formatter<'_>,
    [open, separator, close]: [&str; 3],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index == 0 { "" } else { separator })?;
        write(item, out)?;
    }
    out.write_str(close)
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) if is_plain(text) => out.write_str(text),
            Self::Variable(name) => out.write_str(name),
            Self::Text(_) | Self::Number(_) | Self::Bool(_) | Self::Null => self.to_json().fmt(out),
            Self::Hole(category) => write!(out, "?{category}"),
            Self::Lambda(name, body) => write!(out, "λ{name}.{body}"),
            Self::Apply(head, arguments) => {
                head.fmt(out)?;
                separated(out, ["(", ", ", ")"], arguments, Self::fmt)
            }
            Self::And(members) => separated(out, ["", " & ", ""], members, |it, out| match it {
                Self::Lambda(..) => write!(out, "({it})"),
                _ => it.fmt(out),
            }),
            Self::List(members) => separated(out, ["[", ", ", "]"], members, Self::fmt),
            Self::Object(fields) => {
                separated(out, ["{", ", ", "}"], &fields.0, |(name, it), out| {
                    write!(out, "{name}: {it}")
                })
            }
        }
    }
}

/// What a derivation means. Meanings that differ only in the names of variables are equal.
///
/// It displays on one line: a formula, compact JSON or a sentence, as the grammar's `target` says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Meaning {
    pub(crate) kind: TargetKind,
    pub(crate) value: Value,
}

impl Meaning {
    /// The value of a `json` target, or else the displayed text as a string.
    pub fn to_json(&self) -> Json {
        if self.kind == TargetKind::Json { self.value.to_json() } else { json!(self.to_string()) }
    }

    /// Whether it waits for words that have not been heard.
    pub fn has_holes(&self) -> bool {
        self.value.has_holes()
    }

    /// Whether it is, or lists, an action whose field `cautious` is true. Such an action never
    /// settles early, and no guess at what was said may lead to it.
    pub fn is_cautious(&self) -> bool {
        let is_marked = |value: &Value| matches!(value, Value::Object(fields) if fields.0.get(CAUTIOUS) == Some(&Value::Bool(true)));
        match &self.value {
            Value::List(members) => members.iter().any(is_marked),
            single => is_marked(single),
        }
    }

    /// The members of a list. Anything else is a list of one.
    pub(crate) fn into_members(self) -> Vec<Self> {
        match self.value {
            Value::List(all) => {
                all.into_iter().map(|value| Self { kind: self.kind, value }).collect()
            }
            _ => vec![self],
        }
    }
}

impl Display for Meaning {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match (self.kind, &self.value) {
            (TargetKind::Json, value) => value.to_json().fmt(out),
            (TargetKind::Text, Value::List(words)) => {
                words.iter().enumerate().try_for_each(|(index, word)| {
                    let space = if index == 0 { "" } else { " " };
                    match word {
                        Value::Text(mark) if mark.chars().all(|it| ",.;:!?".contains(it)) => {
                            out.write_str(mark)
                        }
                        Value::Text(text) => write!(out, "{space}{text}"),
                        other => write!(out, "{space}{other}"),
                    }
                })
            }
            (_, value) => value.fmt(out),
        }
    }
}
