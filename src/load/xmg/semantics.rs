//! An entry's `<semantics>`: literals over the variables of its tree and interface.

use super::features::{Scope, atoms, variable};
use super::xml::Element;
use crate::grammar::{Argument, FlatSemantics, Grammar, Literal, Semantics, Target, TargetKind};
use crate::load::import::Import;

pub(super) fn literals(import: &mut Import, entry: Element, scope: &Scope) -> Vec<Literal> {
    let parts = || entry.all("semantics").flat_map(Element::children);
    // A label that is written as a constant is still new at each use of the tree.
    let labels: Vec<String> =
        parts().filter_map(|part| part.first("label")?.children().next()).flat_map(atoms).collect();
    let argument =
        |import: &mut Import, value: Element| match (atoms(value).first(), variable(value)) {
            (Some(atom), _) if labels.contains(atom) => Argument::Own(import.intern(atom)),
            (Some(atom), None) => Argument::Constant(import.intern(atom)),
            (atom, name) => match (scope.place(name.as_deref().unwrap_or_default()), atom) {
                (Some(place), _) => Argument::Feature(place),
                (None, Some(atom)) => Argument::Constant(import.intern(atom)),
                (None, None) => Argument::Own(import.intern(&name.unwrap_or_default())),
            },
        };
    let mut literals = Vec::new();
    for part in parts() {
        let mut values = |tag| -> Vec<Argument> {
            part.all(tag)
                .filter_map(|it| it.children().next())
                .map(|it| argument(import, it))
                .collect()
        };
        let (label, predicate, arguments) =
            (values("label").pop(), values("predicate").pop(), values("arg"));
        // A scope constraint has its two labels as children.
        let bare = part.children().filter(|it| it.tag() == "sym" && part.tag() != "literal");
        let arguments = [arguments, bare.map(|it| argument(import, it)).collect()].concat();
        let predicate = match (part.tag(), predicate) {
            ("literal", Some(predicate)) => predicate,
            ("semdominance" | "semdom", _) => Argument::Constant(
                import.intern(&part.attribute("op").unwrap_or("scope_over".to_owned())),
            ),
            (other, _) => {
                import.warn(part.span(), "this part of an entry's semantics is not used", other);
                continue;
            }
        };
        let negated = part.attribute("negated").as_deref() == Some("yes");
        literals.push(Literal { negated, label, predicate, arguments });
    }
    literals
}

/// Gives the grammar a target side, if any of its trees has a literal.
pub(super) fn attach(grammar: &mut Grammar, literals: Vec<Vec<Literal>>) {
    if literals.iter().all(Vec::is_empty) {
        return;
    }
    let mut flat = FlatSemantics { literals, ..FlatSemantics::default() };
    for entry in &grammar.lexicon.entries {
        flat.frames.entry(entry.words[0]).or_default().push(entry.frame);
    }
    let mut semantics = Semantics::new(TargetKind::Logic);
    semantics.targets.extend(
        grammar.trees.iter().filter_map(|tree| Target::default_for(tree, TargetKind::Logic)),
    );
    semantics.flat = Some(flat);
    grammar.semantics = Some(semantics);
}
