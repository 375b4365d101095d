//! A partial formula loses no word that was heard.
//!
//! A hole takes in the arguments that are known of it. What reduction drops all the same, since
//! the trees around it were only guessed, is said of one more hole.

use super::outline::Outline;
use super::value::Value;
use crate::derivation::Operation;
use crate::grammar::Op;

/// The formula, with the heard constants that it lacks.
pub(super) fn with_lost_words(outline: &Outline<'_>, formula: Value) -> Value {
    let mut said = Vec::new();
    constants(&formula, &mut said);
    let heard = (0..outline.derivation.nodes.len()).filter_map(|node| constant_of(outline, node));
    // A constant may have become part of another, as a first name does.
    let lost: Vec<Value> = heard
        .filter(|word| !said.iter().any(|it| it.contains(word)))
        .map(|word| Value::Text(word.to_owned()))
        .collect();
    if lost.is_empty() {
        return formula;
    }
    let hole = Value::Hole(outline.node(outline.root).category.clone());
    let more = Value::Apply(Box::new(hole), lost);
    match formula {
        Value::And(members) => Value::and(members.into_iter().chain([more]).collect()),
        formula => Value::and(vec![formula, more]),
    }
}

/// The constant that a node's word means, if it has been heard and its tree uses it.
fn constant_of<'a>(outline: &Outline<'a>, index: usize) -> Option<&'a str> {
    let node = outline.node(index);
    // A heard tree may have no use for a filler, such as an empty subject.
    let is_passed_over = outline.derivation.edges.iter().any(|edge| {
        (edge.child, edge.operation) == (index, Operation::Substitute)
            && !outline.node(edge.parent).predicted
            && !has(outline, edge.parent, &Op::Site(edge.site))
    });
    let is_heard = node.copy_of.is_none() && outline.unheard_anchor(index).is_none();
    (is_heard && !is_passed_over && has(outline, index, &Op::Word)).then_some(())?;
    match outline.words.sense(node, outline.tokens).map(|sense| &sense.op) {
        None => node.lemma.as_deref(),
        Some(&Op::Text(symbol)) => Some(outline.words.text(symbol)),
        Some(_) => None,
    }
}

/// Whether the target of a node's tree has this operation.
fn has(outline: &Outline<'_>, node: usize, wanted: &Op) -> bool {
    let mut found = false;
    let parts = outline.tree(node).into_iter().flat_map(|(_, target)| &target.parts);
    parts.for_each(|part| part.walk(&mut |op| found |= op == wanted));
    found
}

fn constants<'v>(value: &'v Value, found: &mut Vec<&'v str>) {
    match value {
        Value::Text(text) => found.push(text),
        Value::Lambda(_, body) => constants(body, found),
        Value::Apply(head, arguments) => {
            std::iter::once(&**head).chain(arguments).for_each(|it| constants(it, found));
        }
        Value::And(members) | Value::List(members) => {
            members.iter().for_each(|it| constants(it, found));
        }
        Value::Object(fields) => fields.0.values().for_each(|it| constants(it, found)),
        Value::Number(_) | Value::Bool(_) | Value::Null | Value::Variable(_) | Value::Hole(_) => {}
    }
}
