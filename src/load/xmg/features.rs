//! Turns XMG's feature structures into equations.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::xml::Element;
use crate::grammar::{Equation, NodeRef, Path, Place, Side, Span, Term};
use crate::load::import::Import;

/// The equations of one tree, lexical entry or reading, which is the scope of its variables.
#[derive(Default)]
pub(super) struct Scope {
    pub equations: Vec<Equation>,
    /// Where each variable was first seen, and for a node's whole structure, on which side.
    variables: HashMap<(String, Option<Side>), Place>,
}

impl Scope {
    /// Adds a node's `<fs>`. Features outside `top` and `bot` hold of both, and those that
    /// spell the node's label are no features.
    pub fn add_node(&mut self, import: &mut Import, node: NodeRef, fs: Element, label: &[&str]) {
        let whole = |side| Place { node, side, path: Path::new() };
        if let Some(name) = variable(fs) {
            for side in [Side::Top, Side::Bottom] {
                self.bind((name.clone(), Some(side)), &whole(side), fs.span());
            }
        }
        for (name, value) in features(import, fs) {
            match name.as_str() {
                "top" => self.add(import, &whole(Side::Top), value),
                "bot" => self.add(import, &whole(Side::Bottom), value),
                _ if label.contains(&name.as_str()) => {}
                _ => {
                    let path = Path::from_slice(&[import.intern(&name)]);
                    let top = Place { node, side: Side::Top, path: path.clone() };
                    self.add(import, &top, value);
                    let bottom = Place { node, side: Side::Bottom, path };
                    self.equate(bottom, Term::Place(top), value.span());
                }
            }
        }
    }

    /// Adds a reading's `<fs>`, all of which constrains the anchor's bottom.
    pub fn add_reading(&mut self, import: &mut Import, fs: Element) {
        for (name, value) in features(import, fs).into_iter().filter(|(name, _)| name != "cat") {
            let mut path = Path::new();
            path.extend((name != "top" && name != "bot").then(|| import.intern(&name)));
            self.add(import, &Place { node: NodeRef::Own, side: Side::Bottom, path }, value);
        }
    }

    /// Adds a `<sym>`, `<vAlt>` or `<fs>` as the value at `place`.
    pub fn add(&mut self, import: &mut Import, place: &Place, value: Element) {
        if let Some(name) = variable(value) {
            self.bind((name, None), place, value.span());
        }
        match value.tag() {
            "fs" | "args" => {
                for (name, value) in features(import, value) {
                    let mut inner = place.clone();
                    inner.path.push(import.intern(&name));
                    self.add(import, &inner, value);
                }
            }
            "sym" | "vAlt" => {
                let values: SmallVec<_> = atoms(value).iter().map(|a| import.intern(a)).collect();
                if !values.is_empty() {
                    self.equate(place.clone(), Term::Values(values), value.span());
                }
            }
            other => import.warn(value.span(), "this kind of feature value is not used", other),
        }
    }

    /// Where a variable was first seen.
    pub fn place(&self, variable: &str) -> Option<Place> {
        self.variables.get(&(variable.to_owned(), None)).cloned()
    }

    fn bind(&mut self, variable: (String, Option<Side>), place: &Place, span: Span) {
        let first = self.variables.entry(variable).or_insert_with(|| place.clone()).clone();
        if first != *place {
            self.equate(place.clone(), Term::Place(first), span);
        }
    }

    fn equate(&mut self, place: Place, term: Term, span: Span) {
        self.equations.push(Equation { place, term, span });
    }
}

pub(super) fn interface() -> Place {
    Place { node: NodeRef::Interface, side: Side::Top, path: Path::new() }
}

pub(super) fn variable(value: Element) -> Option<String> {
    value.attribute("varname").or_else(|| value.attribute("coref")).filter(|name| !name.is_empty())
}

/// The atoms that a `<sym>` or `<vAlt>` allows; none if it allows any.
pub(super) fn atoms(value: Element) -> Vec<String> {
    match value.tag() {
        "vAlt" => (value.children().map(|sym| sym.attribute("value")))
            .collect::<Option<_>>()
            .unwrap_or_default(),
        _ => value.attribute("value").into_iter().collect(),
    }
}

/// The value of one feature of an `<fs>`.
pub(super) fn feature<'a>(fs: Element<'a>, name: &str) -> Option<Element<'a>> {
    fs.all("f").find(|f| f.attribute("name").as_deref() == Some(name))?.children().next()
}

fn features<'a>(import: &mut Import, fs: Element<'a>) -> Vec<(String, Element<'a>)> {
    let mut features = Vec::new();
    for child in fs.children() {
        if child.tag() != "f" {
            import.warn(child.span(), "this part of a feature structure is not used", child.tag());
        } else if let Some(name) = child.required(import, "name") {
            features.extend(child.children().next().map(|value| (name, value)));
        }
    }
    features
}
