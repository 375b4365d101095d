//! `.trees` files: for each tree a header with its name and equations, then its nodes.

use std::collections::HashMap;

use super::equations::{Scanner, places};
use super::lisp::{self, Datum};
use super::manifest::{Manifest, renamed_family};
use crate::grammar::{
    Constraint, Equation, MAX_NODES, NodeId, NodeKind, NodeRef, Tree, TreeId, TreeNode,
};
use crate::load::import::{Import, SourceFile};

/// The label of an empty leaf, and the spelling of an empty anchor.
pub(super) const EMPTY: &str = "\u{6}";

/// The trees by the names that the lexicon uses.
#[derive(Default)]
pub(super) struct TreeIndex {
    trees: HashMap<String, TreeId>,
    families: HashMap<String, Vec<TreeId>>,
}

impl TreeIndex {
    pub fn tree(&self, name: &str) -> Option<TreeId> {
        self.trees.get(plain_name(name)).copied()
    }

    pub fn family(&self, name: &str) -> Option<&[TreeId]> {
        let renamed = || self.families.get(&renamed_family(name));
        self.families.get(name).or_else(renamed).map(Vec::as_slice)
    }
}

/// A tree's name without the byte that stands for alpha or beta.
pub(super) fn plain_name(name: &str) -> &str {
    name.trim_start_matches(['\u{2}', '\u{3}'])
}

pub(super) fn read(import: &mut Import, manifest: &Manifest) -> TreeIndex {
    let mut listed = manifest.files(":tree-files");
    listed.extend(manifest.files(":family-files"));
    if listed.is_empty() {
        import.error(manifest.span(), "the grammar lists no `:tree-files` or `:family-files`");
    }
    let mut index = TreeIndex::default();
    for family in &mut listed {
        // Beside a renamed family, the manifest's `P` is the other family's `p`: it was written
        // on a file system that ignores case.
        let file = |name: &str| family.path.with_file_name(format!("{name}.trees"));
        let (mut name, twin) = (family.name.to_owned(), family.name.replace('P', "p"));
        if file(&renamed_family(&name)).is_file() && file(&twin).is_file() {
            (family.path, name) = (file(&twin), twin);
        }
        if !index.families.contains_key(&name) {
            let trees = family.read(import).and_then(|file| read_file(import, &file, &mut index));
            index.families.insert(name, trees.unwrap_or_default());
        }
    }
    index
}

fn read_file(import: &mut Import, file: &SourceFile, index: &mut TreeIndex) -> Option<Vec<TreeId>> {
    let mut ids = Vec::new();
    for pair in lisp::parse(import, file)?.chunks(2) {
        let (Some(name), [header, root]) = (pair[0].items().first().and_then(Datum::text), pair)
        else {
            let message = "expected a header that starts with a tree's name, and then the tree";
            import.error(file.span(pair[0].source()), message);
            return None;
        };
        let (span, name) = (file.span(name), plain_name(name));
        let mut nodes = Vec::new();
        if let Err((at, message)) = add_node(import, file, root, &mut nodes) {
            import.error(file.span(at), message);
            continue;
        }
        let text = header.property(":unification-equations").and_then(Datum::text);
        let mut equations =
            text.map(|rest| Scanner { file, rest }.equations(import)).unwrap_or_default();
        equations.retain_mut(|equation| resolve(import, equation, &nodes));

        let id = TreeId(import.grammar.trees.len() as u32);
        if index.trees.insert(name.to_owned(), id).is_some() {
            import.error(span, format!("there is already a tree named `{name}`"));
        }
        let name = import.intern(name);
        import.grammar.trees.push(Tree { name, nodes, equations, kind: None, weight: 1.0, span });
        ids.push(id);
    }
    Some(ids)
}

/// Turns an equation's node names into indices, and says whether the tree has them all.
fn resolve(import: &mut Import, equation: &mut Equation, nodes: &[TreeNode]) -> bool {
    let span = equation.span;
    places(equation).all(|place| {
        let NodeRef::Named(name) = place.node else {
            import.error(span, "an equation of a tree must name its nodes");
            return false;
        };
        let found = nodes.iter().position(|node| node.name == Some(name));
        if let Some(index) = found {
            place.node = NodeRef::Index(NodeId(index as u16));
        } else {
            let name = import.grammar.symbols.text(name).to_owned();
            import.warn(span, "skipped an equation on a node that its tree lacks", &name);
        }
        found.is_some()
    })
}

/// Adds `(((("NP" . "0")) :substp T) children...)`. The Lisp reader bounds the depth.
fn add_node<'a>(
    import: &mut Import,
    file: &SourceFile,
    datum: &Datum<'a>,
    nodes: &mut Vec<TreeNode>,
) -> Result<NodeId, (&'a str, String)> {
    let malformed = || (datum.source(), r#"expected a node such as `(((("NP" . "0"))))`"#.into());
    let (head, children) = datum.items().split_first().ok_or_else(malformed)?;
    let pair = head.items().first().and_then(|labels| labels.items().first());
    let mut parts = pair.into_iter().flat_map(Datum::items).filter_map(Datum::text);
    let written = parts.next().filter(|label| !label.is_empty()).ok_or_else(malformed)?;
    let label = if written == EMPTY { "ε".to_owned() } else { lisp::unescape(written) };
    let name = match parts.next() {
        None | Some("") => label.clone(),
        Some(subscript) => format!("{label}_{subscript}"),
    };

    let marks = [
        (":footp", NodeKind::Foot),
        (":substp", NodeKind::Substitution),
        (":headp", NodeKind::Anchor),
    ];
    let marked = marks.iter().find(|(mark, _)| head.property(mark).is_some_and(|on| !on.is("nil")));
    let kind = match (marked, children.is_empty()) {
        (Some((mark, _)), false) => {
            return Err((written, format!("a node marked `{mark}` cannot have children")));
        }
        (Some(&(_, kind)), true) => kind,
        (None, false) => NodeKind::Inner,
        (None, true) if written == EMPTY || written == "PRO" => NodeKind::Empty,
        (None, true) => NodeKind::Word,
    };
    let constraint = match head.property(":constraints").and_then(Datum::text).unwrap_or_default() {
        _ if !matches!(kind, NodeKind::Inner | NodeKind::Anchor) => Constraint::default(),
        "" => Constraint::default(),
        "NA" => Constraint::NULL,
        "OA" => Constraint { only: None, obligatory: true },
        other => return Err((other, format!("unknown constraint `{other}`; use NA or OA"))),
    };

    let index = nodes.len();
    if index == MAX_NODES {
        return Err((written, format!("a tree can have at most {MAX_NODES} nodes")));
    }
    nodes.push(TreeNode {
        label: import.intern(&label),
        name: Some(import.intern(&name)),
        kind,
        constraint,
        children: Vec::new(),
        span: file.span(written),
    });
    for child in children {
        let child = add_node(import, file, child, nodes)?;
        nodes[index].children.push(child);
    }
    Ok(NodeId(index as u16))
}
