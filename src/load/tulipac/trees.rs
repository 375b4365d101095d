//! Trees such as `S { NP![case=nom] VP @NA [] [num=?n] { V+ } }`, and their features.

use std::collections::HashMap;

use smallvec::smallvec;

use super::scanner::{Fault, Scanner};
use crate::grammar::{
    Constraint, Equation, MAX_NODES, NodeId, NodeKind, NodeRef, Place, Side, Term, TreeNode,
};
use crate::load::import::Import;

/// The equations of one tree or word, which is the reach of a variable.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub equations: Vec<Equation>,
    variables: HashMap<&'a str, Place>,
}

impl<'a> Scope<'a> {
    /// `[name=value, name=?variable]`, if that comes next.
    pub fn structure(
        &mut self,
        import: &mut Import,
        scanner: &mut Scanner<'a>,
        node: NodeRef,
        side: Side,
    ) -> Result<(), Fault> {
        if !scanner.eat('[') {
            return Ok(());
        }
        while !scanner.eat(']') {
            let span = scanner.span();
            let place = Place {
                node,
                side,
                path: smallvec![import.intern(scanner.name("a feature or `]`")?)],
            };
            scanner.expect('=')?;
            let term = match scanner.eat('?') {
                true => Term::Place(
                    self.variables
                        .entry(scanner.name("a variable's name")?)
                        .or_insert(place.clone())
                        .clone(),
                ),
                false => Term::Values(smallvec![import.intern(scanner.name("a value")?)]),
            };
            if term != Term::Place(place.clone()) {
                self.equations.push(Equation { place, term, span });
            }
            scanner.eat(',');
        }
        Ok(())
    }
}

/// Adds a node and all below it. The limit on nodes bounds the depth.
pub(super) fn node<'a>(
    import: &mut Import,
    scanner: &mut Scanner<'a>,
    nodes: &mut Vec<TreeNode>,
    scope: &mut Scope<'a>,
) -> Result<NodeId, Fault> {
    let (index, span) = (nodes.len(), scanner.span());
    if index == MAX_NODES {
        return Err((span, format!("a tree can have at most {MAX_NODES} nodes")));
    }
    let label = import.intern(scanner.name("a node")?);
    let marks = [('!', NodeKind::Substitution), ('*', NodeKind::Foot), ('+', NodeKind::Anchor)];
    let kind = marks.iter().find(|mark| scanner.eat(mark.0)).map_or(NodeKind::Inner, |mark| mark.1);
    let constraint = match scanner.eat('@').then(|| scanner.name("an annotation")).transpose()? {
        _ if matches!(kind, NodeKind::Substitution | NodeKind::Foot) => Constraint::default(),
        Some("NA") => Constraint::NULL,
        Some("OA") => Constraint { only: None, obligatory: true },
        Some(other) => {
            import.warn(span, "passed over an unknown annotation", other);
            Constraint::default()
        }
        None => Constraint::default(),
    };
    nodes.push(TreeNode { label, name: None, kind, constraint, children: Vec::new(), span });
    let id = NodeId(index as u16);
    for side in [Side::Top, Side::Bottom] {
        scope.structure(import, scanner, NodeRef::Index(id), side)?;
    }
    if scanner.eat('{') {
        if kind != NodeKind::Inner {
            return Err((span, "a node with a mark cannot have children".to_owned()));
        }
        while !scanner.eat('}') {
            let child = node(import, scanner, nodes, scope)?;
            nodes[index].children.push(child);
        }
    }
    Ok(id)
}
