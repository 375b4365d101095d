//! Writes the oracle's grammars in the native format, which is all that the parser sees of them.

use std::collections::BTreeSet;

use crate::model::{Constraint, Features, Grammar, Kind, Role, Tree, Value};

pub fn native(grammar: &Grammar) -> String {
    let mut lines = vec!["ctag 1".to_owned()];
    for tree in &grammar.trees {
        let role = match tree.declared_role {
            None => "",
            Some(Role::Predicative) => " predicative",
            Some(Role::Scopal) => " scopal",
            Some(Role::Intersective) => " intersective",
        };
        let nodes = node(grammar, tree, 0);
        lines.push(format!("tree {}{role} weight {} {nodes}", tree.name, tree.weight));
    }
    let mut lexicon = BTreeSet::new();
    for entry in &grammar.entries {
        let (tree, lemma) = (&grammar.trees[entry.tree], &grammar.lemmas[entry.lemma]);
        let category = tree.nodes[tree.find(Kind::Anchor(0)).expect("it has an entry")].label;
        let forms = lemma.forms.iter().map(|(form, own)| format!(" {form}{}", bracketed(own)));
        let words = [&[lemma.name], &entry.coanchors[..]].concat().join("+");
        lexicon.extend([
            format!("paradigm p{category} {category}"),
            format!("forms p{category} {}:{}", lemma.name, forms.collect::<String>()),
            format!("words p{category} -> {} {}: {words}", tree.name, bracketed(&entry.features)),
        ]);
    }
    lines.extend(lexicon);
    lines.join("\n")
}

fn node(grammar: &Grammar, tree: &Tree, index: usize) -> String {
    let own = &tree.nodes[index];
    let (label, top) = (own.label, bracketed(&own.top));
    let mut rest = constraint(grammar, &own.constraint);
    if !own.top.is_empty() || !own.bottom.is_empty() {
        rest = format!("[{} | {}]{rest}", features(&own.top), features(&own.bottom));
    }
    match own.kind {
        Kind::Empty => "ε".to_owned(),
        Kind::Word => format!("\"{label}\""),
        Kind::Site => format!("{label}!{top}"),
        Kind::Foot => format!("{label}*{top}"),
        Kind::Anchor(_) => format!("{label}<>{rest}"),
        Kind::Inner => {
            let children: Vec<_> = own.children.iter().map(|&i| node(grammar, tree, i)).collect();
            format!("({label}{rest} {})", children.join(" "))
        }
    }
}

fn constraint(grammar: &Grammar, constraint: &Constraint) -> String {
    let only = constraint.only.iter().flatten();
    let names: String = only.map(|&id| format!(" {}", grammar.trees[id].name)).collect();
    match constraint {
        Constraint { obligatory: true, .. } => format!("{{OA{names}}}"),
        Constraint { only: None, .. } => String::new(),
        _ if names.is_empty() => "{NA}".to_owned(),
        _ => format!("{{SA{names}}}"),
    }
}

fn bracketed(own: &Features) -> String {
    if own.is_empty() { String::new() } else { format!("[{}]", features(own)) }
}

fn features(features: &Features) -> String {
    let spelled = features.iter().map(|(path, value)| match value {
        Value::OneOf(atoms) => format!("{}={}", path.join("."), atoms.join("/")),
        Value::Variable(name) => format!("{}=?{name}", path.join(".")),
    });
    spelled.collect::<Vec<_>>().join(" ")
}
