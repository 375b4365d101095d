//! A YAML or JSON file as a tree of values, each with its place.

use std::collections::HashMap;
use std::rc::Rc;

use indexmap::IndexMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};
use serde_json::{Value as Json, json};

use crate::grammar::Span;

const DEEPEST: usize = 100;
/// Aliases may add this many values to a file.
const MOST_ALIASED: usize = 1 << 20;

pub(super) type Fault = (Span, String);
pub(super) type Mapping = IndexMap<String, Node>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// Its text, and whether it has no quotes, so that it may be a number, a truth value or null.
    Scalar(Rc<str>, bool),
    Sequence(Vec<Node>),
    Mapping(Mapping),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub value: Value,
    pub span: Span,
}

impl Node {
    pub fn get(&self, key: &str) -> Option<&Node> {
        match &self.value {
            Value::Mapping(fields) => fields.get(key).filter(|it| !it.is_null()),
            _ => None,
        }
    }

    fn is_null(&self) -> bool {
        matches!(&self.value, Value::Scalar(text, true) if ["", "~", "null", "Null", "NULL"].contains(&&**text))
    }

    /// As Home Assistant's YAML 1.1 reads it, where a bare `on` is true.
    pub fn to_json(&self) -> Json {
        match &self.value {
            _ if self.is_null() => Json::Null,
            Value::Scalar(text, true) => match &**text {
                "true" | "True" | "TRUE" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" => {
                    json!(true)
                }
                "false" | "False" | "FALSE" | "no" | "No" | "NO" | "off" | "Off" | "OFF" => {
                    json!(false)
                }
                // All numbers are floats, so that equal ones compare as equal.
                text => text
                    .parse::<f64>()
                    .ok()
                    .filter(|it| it.is_finite())
                    .map_or_else(|| json!(text), Json::from),
            },
            Value::Scalar(text, false) => json!(**text),
            Value::Sequence(items) => items.iter().map(Node::to_json).collect(),
            Value::Mapping(fields) => {
                Json::Object(fields.iter().map(|(key, it)| (key.clone(), it.to_json())).collect())
            }
        }
    }

    /// Adds another file's values as Home Assistant does: mappings are merged, sequences are
    /// joined, and anything else is replaced.
    pub fn merge(&mut self, other: Node) -> Result<(), Fault> {
        match (&mut self.value, other.value) {
            (Value::Mapping(own), Value::Mapping(fields)) => {
                for (key, node) in fields.into_iter().filter(|field| !field.1.is_null()) {
                    match own.get_mut(&key) {
                        Some(known) => known.merge(node)?,
                        None => _ = own.insert(key, node),
                    }
                }
            }
            (Value::Sequence(own), Value::Sequence(items)) => own.extend(items),
            (Value::Scalar(..), value) => *self = Node { value, span: other.span },
            (Value::Mapping(_), _) => {
                return Err((other.span, "an earlier file has a mapping here".into()));
            }
            (Value::Sequence(_), _) => {
                return Err((other.span, "an earlier file has a list here".into()));
            }
        }
        Ok(())
    }

    /// The number of its values, and their depth.
    fn size(&self) -> (usize, usize) {
        let add = |all: (usize, usize), it: &Node| {
            let (count, depth) = it.size();
            (all.0 + count, all.1.max(depth + 1))
        };
        match &self.value {
            Value::Scalar(..) => (1, 0),
            Value::Sequence(items) => items.iter().fold((1, 0), add),
            Value::Mapping(fields) => fields.values().fold((1, 0), add),
        }
    }
}

/// Turns lines and columns, which mostly come in order, into byte offsets.
struct Cursor<'a> {
    text: &'a str,
    file: u32,
    place: (usize, usize),
    offset: usize,
}

impl Cursor<'_> {
    fn span(&mut self, marker: &Marker) -> Span {
        let target = (marker.line(), marker.col());
        while self.place > target {
            let Some(character) = self.text[..self.offset].chars().next_back() else { break };
            self.offset -= character.len_utf8();
            self.place = match character {
                '\n' => (
                    self.place.0 - 1,
                    self.text[..self.offset].chars().rev().take_while(|&it| it != '\n').count(),
                ),
                _ => (self.place.0, self.place.1.saturating_sub(1)),
            };
        }
        for character in self.text[self.offset..].chars() {
            if self.place >= target {
                break;
            }
            self.offset += character.len_utf8();
            self.place = if character == '\n' {
                (self.place.0 + 1, 0)
            } else {
                (self.place.0, self.place.1 + 1)
            };
        }
        Span { file: self.file, start: self.offset as u32, end: self.offset as u32 }
    }
}

/// A sequence or mapping that has begun: its place, its anchor and its members, keys among them.
struct Open {
    span: Span,
    anchor: usize,
    members: Vec<Node>,
}

/// Reads a file of one document. An empty file has none.
pub(super) fn read(text: &str, file: u32) -> Result<Option<Node>, Fault> {
    let mut cursor = Cursor { text, file, place: (1, 0), offset: 0 };
    let (mut open, mut anchors) = (Vec::<Open>::new(), HashMap::<usize, Node>::new());
    let (mut root, mut aliased) = (None, 0);
    for event in Parser::new_from_str(text) {
        let (event, place) =
            event.map_err(|error| (cursor.span(error.marker()), error.info().to_owned()))?;
        let span = cursor.span(&place.start);
        let (node, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => (
                Node { value: Value::Scalar(text.into(), style == ScalarStyle::Plain), span },
                anchor,
            ),
            Event::Alias(anchor) => {
                let node = anchors
                    .get(&anchor)
                    .ok_or((span, "an alias cannot stand inside its own anchor".into()))?;
                let (count, depth) = node.size();
                aliased += count;
                if aliased > MOST_ALIASED || open.len() + depth > DEEPEST {
                    return Err((
                        span,
                        format!("aliases may add at most {MOST_ALIASED} values, {DEEPEST} deep"),
                    ));
                }
                (node.clone(), 0)
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _)
                if open.len() < DEEPEST =>
            {
                open.push(Open { span, anchor, members: Vec::new() });
                continue;
            }
            Event::SequenceStart(..) | Event::MappingStart(..) => {
                return Err((span, format!("values may be nested at most {DEEPEST} deep")));
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { span, anchor, members }) = open.pop() else { continue };
                let value = if event == Event::MappingEnd {
                    Value::Mapping(mapping(members)?)
                } else {
                    Value::Sequence(members)
                };
                (Node { value, span }, anchor)
            }
            _ => continue,
        };
        if anchor > 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.members.push(node),
            None if node.is_null() => {}
            None if root.is_some() => {
                return Err((node.span, "a file can hold only one document".into()));
            }
            None => root = Some(node),
        }
    }
    Ok(root)
}

fn mapping(members: Vec<Node>) -> Result<Mapping, Fault> {
    let (mut fields, mut members) = (Mapping::new(), members.into_iter());
    while let Some((key, node)) = members.next().zip(members.next()) {
        match (&key.value, node.value) {
            (Value::Scalar(key, true), value) if &**key == "<<" => {
                let others = match value {
                    Value::Sequence(items) => items.into_iter().map(|it| it.value).collect(),
                    only => vec![only],
                };
                for other in others {
                    let Value::Mapping(other) = other else {
                        return Err((node.span, "`<<` takes mappings".into()));
                    };
                    other.into_iter().for_each(|(key, node)| _ = fields.entry(key).or_insert(node));
                }
            }
            (Value::Scalar(key, _), value) => {
                _ = fields.insert(key.to_string(), Node { value, span: node.span })
            }
            _ => return Err((key.span, "a key must be text".into())),
        }
    }
    Ok(fields)
}
