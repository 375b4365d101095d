//! From a derivation graph to arcs between words.
//!
//! In each phrase of an elementary tree, the child with no label is the head and the others depend
//! on it. An auxiliary tree is read with its foot standing for the phrase that it adjoins to.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;

use crate::derivation::{Derivation, GraphNodeKind, Operation};
use crate::grammar::{Grammar, NodeId, NodeKind, Tree, TreeId, TreeKind};
use crate::ids::deeper;
use crate::score::universal;

/// A token, or its copy in the gapped graph node of this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub token: usize,
    pub copy: Option<usize>,
}

impl Place {
    pub fn spoken(token: usize) -> Self {
        Self { token, copy: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Arc {
    /// `None` above the root.
    pub head: Option<Place>,
    pub dependent: Place,
    pub label: String,
}

#[derive(Default)]
pub(super) struct Word {
    pub lemma: String,
    pub category: Option<String>,
    /// Its universal part of speech, if its tree comes from a treebank.
    pub tag: Option<String>,
    pub tree: Option<String>,
    /// The token, or for a copy the token that it is put after.
    pub position: usize,
    /// It is a relative pronoun.
    pub refers: bool,
}

#[derive(Default)]
pub(super) struct Arcs {
    pub words: BTreeMap<Place, Word>,
    pub arcs: IndexSet<Arc>,
}

pub(super) fn is_subject(label: &str) -> bool {
    matches!(universal(label), "nsubj" | "csubj" | "expl")
}

pub(crate) fn is_punctuation(form: &str) -> bool {
    !form.chars().any(|it| it.is_alphanumeric() || it == '&')
}

/// The head of a phrase: one word for each conjunct.
type Head = Vec<Place>;

/// A verb that adjoins becomes the head of a phrase, but not of the arguments in it.
#[derive(Clone, Default)]
struct Heads {
    own: Head,
    /// After raising verbs, which take the subject over.
    raised: Head,
    outer: Head,
}

impl Heads {
    fn of(head: Head) -> Self {
        Self { own: head.clone(), raised: head.clone(), outer: head }
    }
}

/// One reading of one elementary tree.
struct Visit<'a> {
    node: usize,
    id: TreeId,
    tree: &'a Tree,
    foot: &'a [Place],
    leaves: HashMap<NodeId, Place>,
}

struct ArcFinder<'a> {
    grammar: &'a Grammar,
    tokens: &'a [String],
    derivation: &'a Derivation,
    /// By graph node, the edges to its children.
    below: Vec<Vec<usize>>,
    known: HashMap<(usize, Head), Head>,
    /// The heads of a tree's node, before and after each adjunction there.
    stages: HashMap<(usize, NodeId), Vec<Head>>,
    found: Arcs,
}

impl Arcs {
    pub fn read(grammar: &Grammar, tokens: &[String], derivation: &Derivation) -> Self {
        let (mut finder, root) = ArcFinder::run(grammar, tokens, derivation);
        finder.close(root);
        finder.found
    }
}

/// The arcs that a graph's own trees make, with no word hung from the root for want of a head.
pub(super) fn own_arcs(grammar: &Grammar, tokens: &[String], graph: &Derivation) -> Arcs {
    ArcFinder::run(grammar, tokens, graph).0.found
}

/// The token on which the other words of a graph depend.
pub(crate) fn head_token(
    grammar: &Grammar,
    tokens: &[String],
    graph: &Derivation,
) -> Option<usize> {
    ArcFinder::run(grammar, tokens, graph).1.map(|root| root.token)
}

impl<'a> ArcFinder<'a> {
    /// Finds the arcs between the words of a graph, and its root.
    fn run(
        grammar: &'a Grammar,
        tokens: &'a [String],
        derivation: &'a Derivation,
    ) -> (Self, Option<Place>) {
        let mut below = vec![Vec::new(); derivation.nodes.len()];
        let mut is_root = vec![true; derivation.nodes.len()];
        for (index, edge) in derivation.edges.iter().enumerate().filter(|(_, edge)| !edge.loose) {
            below[edge.parent].push(index);
            is_root[edge.child] = false;
        }
        let (known, stages, found) = Default::default();
        let mut finder = Self { grammar, tokens, derivation, below, known, stages, found };
        // A piece is a further root of the graph, and so is a clause that only one conjunct embeds.
        let roots = (0..is_root.len()).filter(|&node| is_root[node]);
        let heads: Head = roots.flat_map(|root| finder.head_of(root, &[])).collect();
        for arc in &derivation.loose_arcs {
            let [head, dependent] = [arc.head, arc.dependent].map(Place::spoken);
            finder.link(&[head], &[dependent], arc.relation.as_deref());
        }
        let attached: IndexSet<Place> = finder.found.arcs.iter().map(|arc| arc.dependent).collect();
        (finder, heads.into_iter().find(|head| !attached.contains(head)))
    }

    /// Adds the root's arc, and hangs from the root whatever the derivation passed over.
    fn close(&mut self, root: Option<Place>) {
        let Some(root) = root.or((!self.tokens.is_empty()).then_some(Place::spoken(0))) else {
            return;
        };
        self.found.arcs.insert(Arc { head: None, dependent: root, label: "root".to_owned() });
        let attached: IndexSet<Place> = self.found.arcs.iter().map(|arc| arc.dependent).collect();
        for token in 0..self.tokens.len() {
            let place = Place::spoken(token);
            if !self.found.words.contains_key(&place) {
                self.add_word(place, None, None);
            }
            if !attached.contains(&place) {
                self.link(&[root], &[place], None);
            }
        }
    }

    fn head_of(&mut self, node: usize, foot: &[Place]) -> Head {
        let key = (node, foot.to_vec());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let trees = &self.grammar.trees;
        let head = deeper(|| match self.derivation.nodes[node].tree_id {
            Some(id) => {
                let Some(tree) = trees.get(id.0 as usize) else { return Head::new() };
                let leaves = self.place_words(node, id, tree);
                self.phrase(&Visit { node, id, tree, foot, leaves }, NodeId::ROOT, &[]).outer
            }
            None if self.derivation.nodes[node].kind == GraphNodeKind::Word => {
                self.loose_word(node)
            }
            None => self.coordination(node, foot),
        });
        self.known.insert(key, head.clone());
        head
    }

    fn loose_word(&mut self, node: usize) -> Head {
        let own = &self.derivation.nodes[node];
        let head: Head = own.tokens.iter().copied().map(Place::spoken).collect();
        for &place in &head {
            self.add_word(place, Some(node), None).tag =
                Some(own.category.clone()).filter(|it| !it.is_empty());
        }
        head
    }

    /// Gives each anchor and fixed word its token. Only the first anchor may have several.
    fn place_words(&mut self, node: usize, id: TreeId, tree: &Tree) -> HashMap<NodeId, Place> {
        let own = &self.derivation.nodes[node];
        let of_kind = |kind| tree.node_ids().filter(move |&at| tree.node(at).kind == kind);
        let place = |&token: &usize| Place { token, copy: own.copy_of.as_ref().map(|_| node) };
        let extra = own.tokens.len().saturating_sub(of_kind(NodeKind::Anchor).count());
        let anchored = own.tokens.iter().take(1).chain(own.tokens.iter().skip(1 + extra));
        let anchors = of_kind(NodeKind::Anchor).zip(anchored.map(place));
        let leaves: Vec<_> =
            anchors.chain(of_kind(NodeKind::Word).zip(own.fixed.iter().map(place))).collect();
        for (index, &(at, leaf)) in leaves.iter().enumerate() {
            let is_anchor = tree.node(at).kind == NodeKind::Anchor;
            let category = is_anchor.then(|| self.grammar.symbols.text(tree.node(at).label));
            let refers = self.label(id, at).as_deref() == Some("ref");
            let word = self.add_word(leaf, Some(node), category);
            word.refers = refers;
            if is_anchor && index == 0 {
                own.lemma.iter().filter(|_| extra == 0).for_each(|it| word.lemma.clone_from(it));
                for later in own.tokens[1..=extra].iter().map(place) {
                    self.add_word(later, Some(node), category);
                    self.link(&[leaf], &[later], Some("fixed"));
                }
            }
        }
        leaves.into_iter().collect()
    }

    fn add_word(&mut self, place: Place, node: Option<usize>, category: Option<&str>) -> &mut Word {
        let word = Word {
            lemma: self.tokens.get(place.token).map(|it| it.to_lowercase()).unwrap_or_default(),
            category: category.map(str::to_owned),
            tag: None,
            tree: node.and_then(|node| self.derivation.nodes[node].tree.clone()),
            position: place.copy.and_then(|copy| self.first_remnant(copy)).unwrap_or(place.token),
            refers: false,
        };
        self.found.words.entry(place).or_insert(word)
    }

    /// The first head token among the remnants under a gapped copy.
    fn first_remnant(&self, copy: usize) -> Option<usize> {
        let edges = self.below[copy].iter().map(|&edge| &self.derivation.edges[edge]);
        let first = edges.filter_map(|edge| match &self.derivation.nodes[edge.child] {
            child if child.copy_of.is_some() => self.first_remnant(edge.child),
            child => edge.stands_for.and(child.tokens.first().copied()),
        });
        first.min()
    }

    fn label(&self, tree: TreeId, node: NodeId) -> Option<String> {
        let label = self.grammar.relations.get(&(tree, node))?;
        Some(self.grammar.symbols.text(*label).replace('.', ":"))
    }

    fn children(&self, visit: &Visit<'_>, at: NodeId, operation: Operation) -> Vec<usize> {
        let edges = self.below[visit.node].iter().map(|&edge| &self.derivation.edges[edge]);
        edges
            .filter(|edge| edge.site == at && edge.operation == operation)
            .map(|it| it.child)
            .collect()
    }

    /// A phrase with no head of its own takes `above`, as `is Kim` takes `who`.
    fn phrase(&mut self, visit: &Visit<'_>, at: NodeId, above: &[Place]) -> Heads {
        let mut heads = match visit.tree.node(at).kind {
            NodeKind::Inner => self.inner(visit, at, above),
            NodeKind::Foot => Heads::of(visit.foot.to_vec()),
            NodeKind::Substitution => {
                let filler = self.children(visit, at, Operation::Substitute).pop();
                Heads::of(filler.map(|filler| self.head_of(filler, &[])).unwrap_or_default())
            }
            _ => Heads::of(visit.leaves.get(&at).into_iter().copied().collect()),
        };
        let mut stages = vec![heads.outer.clone()];
        for child in self.children(visit, at, Operation::Adjoin) {
            let tree = self.tree_of(child);
            if tree.and_then(Tree::effective_kind) == Some(TreeKind::Intersective) {
                self.head_of(child, &stages[0]);
                continue;
            }
            let head = self.head_of(child, &heads.outer);
            let raises = tree.is_some_and(|it| {
                it.foot().is_some_and(|foot| it.nodes[0].children.contains(&foot))
            });
            if raises && heads.raised == heads.outer {
                heads.raised.clone_from(&head);
            }
            stages.push(head.clone());
            heads.outer = head;
        }
        self.stages.insert((visit.node, at), stages);
        heads
    }

    /// A graph node's tree, or that of its first conjunct.
    fn tree_of(&self, node: usize) -> Option<&'a Tree> {
        match self.derivation.nodes[node].tree_id {
            Some(id) => self.grammar.trees.get(id.0 as usize),
            None => self.tree_of(self.derivation.edges[*self.below[node].first()?].child),
        }
    }

    fn inner(&mut self, visit: &Visit<'_>, at: NodeId, above: &[Place]) -> Heads {
        let mut children: Vec<_> = (visit.tree.node(at).children.iter())
            .map(|&child| (child, self.label(visit.id, child).filter(|label| label != "ref")))
            .collect();
        children.sort_by_key(|(child, label)| (label.is_some(), self.rank(visit, *child)));
        let (mut heads, mut dependents, mut marks) = (Heads::default(), Vec::new(), Vec::new());
        for (child, label) in children {
            if heads.own.is_empty() && label.is_some() {
                heads = Heads::of(above.to_vec());
            }
            let inherited = if label.is_some() {
                &[]
            } else if heads.own.is_empty() {
                above
            } else {
                &heads.own
            };
            let found = self.phrase(visit, child, inherited);
            if heads.own.is_empty() || (label.is_none() && found.own == heads.own) {
                heads = found;
            } else if label.as_deref() == Some("punct") {
                marks.push((child, found.outer));
            } else {
                let head = if label.as_deref().is_some_and(is_subject) {
                    &heads.raised
                } else {
                    &heads.own
                };
                self.link(head, &found.outer, label.as_deref());
                dependents.extend(label.map(|_| (child, found.outer)));
            }
        }
        // A mark that sets off a dependent belongs to it.
        let siblings = &visit.tree.node(at).children;
        for (mark, words) in marks {
            let is_beside = |it: NodeId| {
                siblings.windows(2).any(|pair| pair == [mark, it] || pair == [it, mark])
            };
            let beside = dependents.iter().find(|(it, head)| is_beside(*it) && !head.is_empty());
            self.link(beside.map_or(&heads.own, |(_, head)| head), &words, Some("punct"));
        }
        heads
    }

    /// In a tree with no labels the head is a modifier's foot, and otherwise the anchor.
    fn rank(&self, visit: &Visit<'_>, child: NodeId) -> u8 {
        let mut labels =
            self.grammar.relations.range((visit.id, NodeId::ROOT)..=(visit.id, NodeId(u16::MAX)));
        let modifies = visit.tree.effective_kind() != Some(TreeKind::Predicative);
        match labels.next() {
            Some(_) => 0,
            None if modifies && holds(visit.tree, child, NodeKind::Foot) => 0,
            None if holds(visit.tree, child, NodeKind::Anchor) => 1,
            None => 2,
        }
    }

    fn link(&mut self, heads: &[Place], dependents: &[Place], label: Option<&str>) {
        for &head in heads {
            for &dependent in dependents.iter().filter(|it| !heads.contains(it)) {
                let is_mark = self.tokens.get(dependent.token).is_some_and(|it| is_punctuation(it));
                let label = match label.unwrap_or(if is_mark { "punct" } else { "dep" }) {
                    // A verb that stands where a noun could still makes a clause.
                    "case" if dependent.token < head.token && self.is_verb(head) => "mark",
                    "obl" if self.is_verb(dependent) => "advcl",
                    "nmod" if self.is_verb(dependent) => "acl",
                    label => label,
                };
                self.found.arcs.insert(Arc {
                    head: Some(head),
                    dependent,
                    label: label.to_owned(),
                });
            }
        }
    }

    fn is_verb(&self, word: Place) -> bool {
        let category = self.found.words.get(&word).and_then(|word| word.category.as_deref());
        super::universal_tag(self.grammar, category, "", "") == "VERB"
    }

    /// Later conjuncts depend on the first, and each word of the conjunction on the conjunct after it.
    fn coordination(&mut self, node: usize, foot: &[Place]) -> Head {
        let derivation = self.derivation;
        let edges: Vec<_> = self.below[node].iter().map(|&edge| &derivation.edges[edge]).collect();
        let whole: IndexSet<Place> =
            edges.iter().flat_map(|edge| self.head_of(edge.child, foot)).collect();
        let stages: Vec<_> =
            edges.iter().map(|edge| self.stages_of(edge.child, edge.site)).collect();
        // What adjoins to them all is no conjunct's head.
        let is_shared = |head: &Place| stages.iter().filter(|it| it.contains(head)).count() > 1;
        let own = |it: &Vec<Place>| it.iter().rev().find(|head| !is_shared(head)).copied();
        let conjuncts: Vec<Place> = stages.iter().filter_map(own).collect();
        if let Some((&first, later)) = conjuncts.split_first() {
            self.link(&[first], later, Some("conj"));
            self.link_conjunction(node, &conjuncts);
        }
        whole.into_iter().collect()
    }

    /// A conjunct's anchor, and then its first head at each stage of the joined node.
    fn stages_of(&self, node: usize, site: NodeId) -> Vec<Place> {
        let own = &self.derivation.nodes[node];
        if own.tree_id.is_none() {
            let first = self.below[node].first().map(|&edge| self.derivation.edges[edge].child);
            return first.map(|first| self.stages_of(first, site)).unwrap_or_default();
        }
        let anchor = own
            .tokens
            .first()
            .map(|&token| Place { token, copy: own.copy_of.as_ref().map(|_| node) });
        let stages = self.stages.get(&(node, site)).into_iter().flatten();
        anchor.into_iter().chain(stages.filter_map(|head| head.first().copied())).collect()
    }

    fn link_conjunction(&mut self, node: usize, conjuncts: &[Place]) {
        let mut previous: Option<Place> = None;
        for &token in &self.derivation.nodes[node].tokens {
            let place = Place::spoken(token);
            self.add_word(place, Some(node), None);
            let follows =
                |it: &Place| self.found.words.get(it).is_some_and(|word| word.position > token);
            let next = conjuncts.iter().position(follows);
            let conjunct = conjuncts[next.unwrap_or(conjuncts.len() - 1)];
            if self.tokens.get(token).is_some_and(|it| is_punctuation(it)) {
                self.link(&[conjunct], &[place], Some("punct"));
                continue;
            }
            match (previous.filter(|_| self.continues(node, previous, token)), next) {
                (Some(first), _) => {
                    self.link(&[first], &[place], Some("fixed"));
                    continue;
                }
                (_, Some(0)) => self.link(&[conjunct], &[place], Some("cc:preconj")),
                (_, Some(_)) => self.link(&[conjunct], &[place], Some("cc")),
                (_, None) => self.link(&[conjunct], &[place], Some("advmod")),
            }
            previous = Some(place);
        }
    }

    /// Whether only words of the conjunction lie between its word `first` and a token.
    fn continues(&self, node: usize, first: Option<Place>, token: usize) -> bool {
        let own = &self.derivation.nodes[node].tokens;
        first.is_some_and(|first| {
            (first.token..token).all(|between| own.binary_search(&between).is_ok())
        })
    }
}

fn holds(tree: &Tree, at: NodeId, kind: NodeKind) -> bool {
    let node = tree.node(at);
    node.kind == kind || node.children.iter().any(|&child| holds(tree, child, kind))
}
