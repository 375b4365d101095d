//! The `<entry>` elements of XMG's grammar file, each a tree with its family and interface.

use std::collections::{HashMap, HashSet};

use super::features::{self, Scope, atoms, feature};
use super::xml::Element;
use crate::grammar::{
    Constraint, Literal, MAX_NODES, NodeId, NodeKind, NodeRef, Symbol, Tree, TreeId, TreeNode,
};
use crate::load::import::Import;

/// Copies of an entry whose categories are value sets.
const MOST_VARIANTS: usize = 64;
/// The features that may spell a fixed word, in order of preference.
const SPELLINGS: [&str; 3] = ["lex", "phon", "cat"];

/// A tree as the lexicon sees it.
#[derive(Clone)]
pub(super) struct Member {
    pub tree: TreeId,
    /// The category of the anchor, if there is one.
    pub anchor: Option<Symbol>,
    pub coanchors: Vec<Symbol>,
}

#[derive(Default)]
pub(super) struct TreeIndex {
    pub families: HashMap<String, Vec<Member>>,
    pub trees: HashMap<String, Vec<Member>>,
    /// By tree.
    pub literals: Vec<Vec<Literal>>,
    names: HashSet<String>,
}

/// A node's name as the metagrammar and the lexicon write it.
pub(super) fn plain_name(name: &str) -> &str {
    name.strip_prefix("XMGVAR_").unwrap_or(name)
}

pub(super) fn read_entry(import: &mut Import, entry: Element, index: &mut TreeIndex) -> Option<()> {
    let family = entry.first("family").map(Element::text).unwrap_or_default();
    let name = entry.attribute("name").or_else(|| entry.first("tree")?.attribute("id"));
    let name = name.unwrap_or_else(|| format!("{family}_{}", import.grammar.trees.len()));
    for part in entry.children() {
        let used = matches!(part.tag(), "family" | "trace" | "tree" | "interface" | "semantics");
        if !used && part.children().next().is_some() {
            let kind = match part.tag() {
                "frame" => "frames are not used",

                _ => "an unknown part of an entry is not used",
            };
            import.warn(part.span(), kind, &name);
        }
    }
    let Some(root) = entry.first("tree").and_then(|tree| tree.first("node")) else {
        import.warn(entry.span(), "left out an entry that has no tree", &name);
        return None;
    };
    let mut outline = Outline::default();
    outline.add_node(import, root)?;
    if let Some(fs) = entry.first("interface").and_then(|interface| interface.first("fs")) {
        outline.scope.add(import, &features::interface(), fs);
    }
    let literals = super::semantics::literals(import, entry, &outline.scope);
    let family = index.families.entry(family).or_default();

    let variants = outline.variants(import, entry)?;
    let sound: Vec<_> = variants.iter().filter(|nodes| outline.fault(nodes).is_none()).collect();
    if sound.is_empty() {
        import.warn(entry.span(), outline.fault(variants.first()?)?, &name);
    }
    for nodes in sound {
        let mut unique = name.clone();
        if !index.names.insert(unique.clone()) {
            unique = format!("{name}~{}", import.grammar.trees.len());
            index.names.insert(unique.clone());
        }
        let member = Member {
            tree: TreeId(import.grammar.trees.len() as u32),
            anchor: outline.anchors.first().map(|&node| nodes[node].label),
            coanchors: outline.coanchors.iter().filter_map(|&node| nodes[node].name).collect(),
        };
        family.push(member.clone());
        index.trees.entry(name.clone()).or_default().push(member);
        let tree = Tree {
            name: import.intern(&unique),
            nodes: nodes.clone(),
            equations: outline.scope.equations.clone(),
            kind: None,
            weight: 1.0,
            span: entry.span(),
        };
        import.grammar.trees.push(tree);
        index.literals.push(literals.clone());
    }
    Some(())
}

/// A category that is a value set, and the nodes that share it.
struct Choice {
    variable: Option<String>,
    labels: Vec<Symbol>,
    nodes: Vec<usize>,
}

/// A tree whose categories may still be value sets.
#[derive(Default)]
struct Outline {
    nodes: Vec<TreeNode>,
    scope: Scope,
    anchors: Vec<usize>,
    coanchors: Vec<usize>,
    choices: Vec<Choice>,
}

impl Outline {
    /// The XML reader bounds the depth.
    fn add_node(&mut self, import: &mut Import, element: Element) -> Option<NodeId> {
        let index = self.nodes.len();
        if index == MAX_NODES {
            import.error(element.span(), format!("a tree can have at most {MAX_NODES} nodes"));
            return None;
        }
        let fs = element.first("narg").and_then(|narg| narg.first("fs"));
        let mark = element.attribute("type").unwrap_or_else(|| "std".to_owned());
        let (mut kind, constraint) = node_type(import, element, &mark)?;
        match mark.as_str() {
            "anchor" | "nadjanc" => self.anchors.push(index),
            "coanchor" | "nadjcoanc" => self.coanchors.push(index),
            "std" if is_older_word(element, fs) => kind = NodeKind::Word,
            _ => {}
        }

        let category = fs.and_then(category);
        let mut labels = category.map(atoms).unwrap_or_default();
        let mut spelled_by = &SPELLINGS[2..];
        let is_leaf = element.first("node").is_none();
        // As in TuLiPA, a site that has children is a phrase.
        if kind == NodeKind::Substitution && !is_leaf {
            kind = NodeKind::Inner;
        }
        if kind == NodeKind::Word {
            (labels, spelled_by) = (spellings(element, fs), &SPELLINGS);
        }
        let is_blank = labels.is_empty() && category.is_none();
        if labels.is_empty() && kind == NodeKind::Word
            || is_blank && kind == NodeKind::Inner && is_leaf
        {
            (kind, labels) = (NodeKind::Empty, vec!["ε".to_owned()]);
        }
        let labels: Vec<Symbol> = labels.iter().map(|label| import.intern(label)).collect();
        if labels.len() != 1 {
            self.add_choice(category.and_then(features::variable), labels.clone(), index);
        }

        let name = element.attribute("name").map(|name| import.intern(plain_name(&name)));
        self.nodes.push(TreeNode {
            label: labels.first().copied().unwrap_or(Symbol(0)),
            name: name.filter(|&name| self.nodes.iter().all(|node| node.name != Some(name))),
            kind,
            constraint: if kind == NodeKind::Empty { Constraint::default() } else { constraint },
            children: Vec::new(),
            span: element.span(),
        });
        let id = NodeId(index as u16);
        if let Some(fs) = fs {
            self.scope.add_node(import, NodeRef::Index(id), fs, spelled_by);
        }
        for child in element.all("node") {
            let child = self.add_node(import, child)?;
            self.nodes[index].children.push(child);
        }
        Some(id)
    }

    fn add_choice(&mut self, variable: Option<String>, labels: Vec<Symbol>, node: usize) {
        match self.choices.iter_mut().find(|c| variable.is_some() && c.variable == variable) {
            Some(choice) => {
                choice.nodes.push(node);
                if choice.labels.is_empty() {
                    choice.labels = labels;
                }
            }
            None => self.choices.push(Choice { variable, labels, nodes: vec![node] }),
        }
    }

    /// The nodes under each choice of categories.
    fn variants(&self, import: &mut Import, entry: Element) -> Option<Vec<Vec<TreeNode>>> {
        let name = entry.attribute("name").unwrap_or_default();
        let mut variants = vec![self.nodes.clone()];
        for choice in &self.choices {
            let span = self.nodes[choice.nodes[0]].span;
            if choice.labels.is_empty() {
                import.warn(span, "left out a tree with a node that has no category", &name);
                return None;
            } else if variants.len() * choice.labels.len() > MOST_VARIANTS {
                import.error(span, format!("`{name}` stands for more than {MOST_VARIANTS} trees"));
                return None;
            }
            let choose = |mut nodes: Vec<TreeNode>, label| {
                choice.nodes.iter().for_each(|&node| nodes[node].label = label);
                nodes
            };
            variants = (variants.iter())
                .flat_map(|nodes| choice.labels.iter().map(|&label| choose(nodes.clone(), label)))
                .collect();
        }
        Some(variants)
    }

    /// A metagrammar can compile to trees that no parser could use. Its author cannot mend them
    /// one by one, so they are left out and do not make the whole grammar fail.
    fn fault(&self, nodes: &[TreeNode]) -> Option<&'static str> {
        let feet: Vec<_> = nodes.iter().filter(|node| node.kind == NodeKind::Foot).collect();
        Some(if feet.len() > 1 {
            "left out a tree with several feet"
        } else if feet.iter().any(|foot| foot.label != nodes[0].label) {
            "left out a tree whose foot does not match its root"
        } else if nodes.iter().any(|n| n.kind != NodeKind::Inner && !n.children.is_empty()) {
            "left out a tree with children under a node that is marked as a leaf"
        } else if !matches!(nodes[0].kind, NodeKind::Inner | NodeKind::Anchor) {
            "left out a tree that is a single site or fixed word"
        } else if self.anchors.len() > 1 {
            "left out a tree with several anchors"
        } else if self.coanchors.iter().any(|&node| nodes[node].name.is_none()) {
            "left out a tree with a co-anchor that has no name of its own"
        } else {
            return None;
        })
    }
}

fn node_type(import: &mut Import, node: Element, mark: &str) -> Option<(NodeKind, Constraint)> {
    let free = Constraint::default();
    Some(match mark {
        "std" => (NodeKind::Inner, free),
        "nadj" => (NodeKind::Inner, Constraint::NULL),
        "oadj" => (NodeKind::Inner, Constraint { only: None, obligatory: true }),
        "subst" => (NodeKind::Substitution, free),
        "foot" => (NodeKind::Foot, free),
        "anchor" | "coanchor" => (NodeKind::Anchor, free),
        "nadjanc" | "nadjcoanc" => (NodeKind::Anchor, Constraint::NULL),
        "lex" | "flex" => (NodeKind::Word, free),
        _ => {
            import.error(node.span(), format!("unknown node type `{mark}`"));
            return None;
        }
    })
}

/// The value of `cat`, which some grammars put inside `top` or `bot`.
fn category(fs: Element) -> Option<Element> {
    let inside = |side| feature(feature(fs, side)?, "cat");
    feature(fs, "cat").or_else(|| inside("top")).or_else(|| inside("bot"))
}

/// The older dialect, whose nodes have no names, writes a fixed word as a leaf with a bare `cat`.
fn is_older_word(node: Element, fs: Option<Element>) -> bool {
    node.attribute("name").is_none()
        && node.first("node").is_none()
        && fs.is_some_and(|fs| fs.children().count() == 1 && feature(fs, "cat").is_some())
}

/// The spellings of a fixed word; none for the empty word, which is `phon=e` by convention.
fn spellings(node: Element, fs: Option<Element>) -> Vec<String> {
    let stated = SPELLINGS.iter().find_map(|&name| {
        let words = atoms(feature(fs?, name)?);
        (!words.is_empty())
            .then(|| if name == "phon" && words == ["e"] { Vec::new() } else { words })
    });
    let mut words = (node.attribute("value").map(|word| vec![word])).or(stated).unwrap_or_default();
    words.retain(|word| !word.is_empty() && word != "ε");
    words
}
