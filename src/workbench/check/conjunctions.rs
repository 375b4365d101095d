//! Conjunctions whose default meaning, `left + right`, would merge what should stay apart.

use std::collections::{BTreeSet, HashMap};

use crate::grammar::{
    Builtin, Grammar, NodeKind, Op, Semantics, Span, Symbol, TargetTerm, Tree, TreeId,
};
use crate::ids::deeper;

/// What a term may reduce to, among the things that `+` merges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merged {
    Number,
    Text,
    Object,
}

type Kinds = BTreeSet<Merged>;

/// Each such conjunction, once for each kind of harm, with a tree that shows it.
pub(super) fn merging(grammar: &Grammar) -> Vec<(Span, String)> {
    let Some(semantics) = grammar.semantics.as_ref().filter(|_| grammar.has_actions()) else {
        return Vec::new();
    };
    let mut inference = Inference::new(grammar, semantics);
    let trees = || grammar.trees.iter().zip((0..).map(TreeId));
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (tree, id) in trees() {
            let kinds = inference.of_tree(id);
            let known = inference.categories.entry(tree.category()).or_default();
            has_grown |= !kinds.is_subset(known);
            known.extend(kinds);
        }
    }
    // A conjunct means its whole tree, at whichever of its nodes it is joined.
    let joinable = &grammar.coordination.categories;
    let can_join = |tree: &Tree| {
        let mut own =
            tree.nodes.iter().filter(|it| !it.children.is_empty() || it.kind == NodeKind::Anchor);
        joinable.as_ref().is_none_or(|only| own.any(|node| only.contains(&node.label)))
    };
    let mut examples = std::collections::BTreeMap::new();
    for (tree, id) in trees().filter(|(tree, _)| can_join(tree)) {
        inference
            .of_tree(id)
            .into_iter()
            .for_each(|kind| _ = examples.entry(kind).or_insert(tree.name));
    }
    let (mut findings, mut seen) = (Vec::new(), BTreeSet::new());
    for conjunction in &grammar.coordination.conjunctions {
        if !semantics.conjunctions.contains_key(&conjunction.name) && seen.insert(conjunction.name)
        {
            for (kind, &tree) in &examples {
                let harm = match kind {
                    Merged::Number => "add the numbers",
                    Merged::Text => "glue the strings",
                    Merged::Object => "overwrite the fields",
                };
                let [name, tree] = [conjunction.name, tree].map(|it| grammar.symbols.text(it));
                let advice = "make them lists, or give the conjunction a meaning";
                findings.push((
                    conjunction.span,
                    format!("{name}: it would {harm} of tree {tree}; {advice}"),
                ));
            }
        }
    }
    findings
}

/// What it cannot tell, such as the result of a function, it leaves out.
struct Inference<'a> {
    grammar: &'a Grammar,
    semantics: &'a Semantics,
    /// The meanings of the words that anchor each tree. `None` stands for a lemma.
    senses: HashMap<TreeId, Vec<Option<&'a TargetTerm>>>,
    categories: HashMap<Symbol, Kinds>,
}

impl<'a> Inference<'a> {
    fn new(grammar: &'a Grammar, semantics: &'a Semantics) -> Self {
        let lexicon = &grammar.lexicon;
        let entries = lexicon
            .entries
            .iter()
            .enumerate()
            .map(|(at, it)| (it.frame, semantics.senses.get(&at)));
        let classes = lexicon.classes.iter().enumerate().flat_map(|(at, class)| {
            class.frames.iter().map(move |&frame| (frame, semantics.classes.get(&at)))
        });
        let mut senses: HashMap<TreeId, Vec<_>> = HashMap::new();
        for (frame, sense) in entries.chain(classes) {
            for &tree in &lexicon.frames[frame.0 as usize].trees {
                let known = senses.entry(tree).or_default();
                known.extend((known.last() != Some(&sense)).then_some(sense));
            }
        }
        Self { grammar, semantics, senses, categories: HashMap::new() }
    }

    fn of_tree(&self, tree: TreeId) -> Kinds {
        self.of(&self.semantics.targets[tree.0 as usize].parts[0], tree, &mut HashMap::new())
    }

    fn of(&self, term: &TargetTerm, id: TreeId, names: &mut HashMap<u32, Kinds>) -> Kinds {
        let tree = &self.grammar.trees[id.0 as usize];
        let of_category = |category| self.categories.get(&category).cloned().unwrap_or_default();
        let any = |terms: &[TargetTerm], names: &mut _| -> Kinds {
            terms.iter().flat_map(|it| deeper(|| self.of(it, id, names))).collect()
        };
        match &term.op {
            Op::Number(_)
            | Op::Call(
                Builtin::Number
                | Builtin::Times
                | Builtin::Quotient
                | Builtin::Remainder
                | Builtin::Count,
            ) => [Merged::Number].into(),
            Op::Text(_) | Op::Lemma | Op::Token | Op::Call(Builtin::Lower | Builtin::Spaced) => {
                [Merged::Text].into()
            }
            Op::Object(fields) if !fields.is_empty() => [Merged::Object].into(),
            Op::Features => [Merged::Object].into(),
            Op::Site(node) => of_category(tree.node(*node).label),
            Op::Foot => of_category(tree.category()),
            Op::Word => (self.senses.get(&id).into_iter().flatten())
                .flat_map(|sense| {
                    sense.map_or([Merged::Text].into(), |it| self.of(it, id, &mut HashMap::new()))
                })
                .collect(),
            Op::Local(name) => names.get(name).cloned().unwrap_or_default(),
            Op::Let(name) => {
                let value = any(&term.args[..1], names);
                names.insert(*name, value);
                any(&term.args[1..], names)
            }
            Op::Case(_) => any(&term.args[1..], names),
            Op::Plus | Op::Adjoin(_) | Op::Scope { .. } | Op::Call(Builtin::Gapped) => {
                any(&term.args, names)
            }
            _ => Kinds::new(),
        }
    }
}
