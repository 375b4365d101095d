//! Checks that every grammar must pass, whatever its format.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Diagnostic, Filler, Grammar, NodeKind, Span, Symbol, Tree, TreeNode};

/// The most nodes that one elementary tree may have.
pub(crate) const MAX_NODES: usize = 200;
/// How many more nodes a phrase with no word may have than the trees that it is made of.
const MAX_EMPTY_GROWTH: usize = 100_000;
const MAX_FAULTS: usize = 1000;

struct Validator<'a> {
    grammar: &'a Grammar,
    faults: Vec<Diagnostic>,
}

/// All the faults that would make parsing with `grammar` wrong or endless.
pub(crate) fn validate(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut validator = Validator { grammar, faults: Vec::new() };
    grammar.trees.iter().for_each(|tree| validator.check_tree(tree));
    (grammar.lexicon.frames.iter().map(|frame| (frame.weight, frame.span)))
        .chain(grammar.coordination.conjunctions.iter().map(|it| (it.weight, it.span)))
        .for_each(|(weight, span)| validator.check_weight(weight, span));
    validator.check_start();
    validator.check_cycles();
    validator.faults
}

fn sites(tree: &Tree) -> impl Iterator<Item = &TreeNode> {
    tree.nodes.iter().filter(|node| node.kind == NodeKind::Substitution)
}

impl<'a> Validator<'a> {
    fn report(&mut self, span: Span, message: String) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(self.grammar.sources.diagnose(span, message));
        }
    }

    fn text(&self, symbol: Symbol) -> &'a str {
        self.grammar.symbols.text(symbol)
    }

    fn check_tree(&mut self, tree: &Tree) {
        let name = self.text(tree.name);
        self.check_weight(tree.weight, tree.span);
        if !(1..=MAX_NODES).contains(&tree.nodes.len()) {
            let count = tree.nodes.len();
            let message = format!("tree `{name}` has {count} nodes; a tree has 1 to {MAX_NODES}");
            return self.report(tree.span, message);
        }
        if !matches!(tree.nodes[0].kind, NodeKind::Inner | NodeKind::Anchor) {
            let message = format!("the root of tree `{name}` must be a phrase or an anchor");
            self.report(tree.nodes[0].span, message);
        }
        let mut feet = tree.nodes.iter().filter(|node| node.kind == NodeKind::Foot);
        if let Some(foot) = feet.next().filter(|foot| foot.label != tree.category()) {
            let (found, root) = (self.text(foot.label), self.text(tree.category()));
            let message =
                format!("the foot `{found}` of tree `{name}` does not match its root `{root}`");
            self.report(foot.span, message);
        }
        if let Some(second) = feet.next() {
            self.report(second.span, format!("tree `{name}` has more than one foot"));
        }
    }

    fn check_weight(&mut self, weight: f64, span: Span) {
        if !(weight > 0.0 && weight <= 1.0) {
            self.report(span, format!("a weight is above 0 and at most 1, not {weight}"));
        }
    }

    fn check_start(&mut self) {
        let Grammar { trees, start, .. } = self.grammar;
        let initial = || trees.iter().filter(|it| !it.nodes.is_empty() && it.foot().is_none());
        let roots: FxHashSet<Symbol> = initial().map(Tree::category).collect();
        for &category in start.iter().filter(|it| !roots.contains(it)).take(MAX_FAULTS) {
            let category = self.text(category);
            let near = roots
                .iter()
                .map(|&root| self.text(root))
                .filter(|it| it.to_lowercase() == category.to_lowercase())
                .min();
            let hint =
                near.map(|near| format!("; did you mean `start {near}`?")).unwrap_or_default();
            let message = format!("no initial tree has the start category `{category}`{hint}");
            self.faults.push(Diagnostic::unplaced(message));
        }
    }

    /// Features and constraints are set aside: they might end a cycle, but parsing without
    /// features must end too.
    fn check_cycles(&mut self) {
        let wordless = wordless_trees(self.grammar);
        let (auxiliary, initial): (Vec<&Tree>, Vec<&Tree>) =
            wordless.into_iter().partition(|tree| tree.foot().is_some());
        let empty = empty_categories(&initial);
        self.check_empty_sizes(&initial, &empty);
        for tree in auxiliary {
            if sites(tree).all(|site| empty.contains(&site.label)) {
                let (name, category) = (self.text(tree.name), self.text(tree.category()));
                let message = format!(
                    "a cycle consumes no word: `{name}` can adjoin at `{category}` again and again"
                );
                self.report(tree.span, message);
            }
        }
        // An edge leads from a root to a site that can hold all of the tree's words.
        let mut edges: FxHashMap<Symbol, Vec<(Symbol, &Tree)>> = FxHashMap::default();
        for &tree in &initial {
            let filled = sites(tree).filter(|site| !empty.contains(&site.label)).count();
            let carriers =
                sites(tree).filter(|site| filled == usize::from(!empty.contains(&site.label)));
            edges
                .entry(tree.category())
                .or_default()
                .extend(carriers.map(|site| (site.label, tree)));
        }
        let mut finished = FxHashSet::default();
        for tree in initial {
            self.search(tree.category(), &mut edges, &mut finished);
        }
    }

    /// Trees with two sites each can make a phrase with no word exponentially large, and the number of
    /// its derivations too large to write down.
    fn check_empty_sizes(&mut self, trees: &[&Tree], empty: &FxHashSet<Symbol>) {
        let is_empty = |tree: &&Tree| sites(tree).all(|site| empty.contains(&site.label));
        let trees: Vec<&Tree> = trees.iter().copied().filter(is_empty).collect();
        let most = MAX_EMPTY_GROWTH + trees.iter().map(|tree| tree.nodes.len()).sum::<usize>();
        let mut unsized_sites: Vec<usize> = trees.iter().map(|tree| sites(tree).count()).collect();
        let mut users = users_of_sites(&trees);
        // By category, the trees still to be sized and the largest size so far.
        let mut sizes: FxHashMap<Symbol, (usize, usize)> = FxHashMap::default();
        trees.iter().for_each(|tree| sizes.entry(tree.category()).or_default().0 += 1);
        let mut ready: Vec<usize> = (0..trees.len()).filter(|&it| unsized_sites[it] == 0).collect();
        while let Some(tree) = ready.pop().map(|index| trees[index]) {
            let size = tree.nodes.len() + sites(tree).map(|it| sizes[&it.label].1).sum::<usize>();
            if size > most {
                let name = self.text(tree.name);
                let message = format!(
                    "with no word, `{name}` can derive a phrase of {size} nodes; the limit is {most}"
                );
                return self.report(tree.span, message);
            }
            let (left, largest) = sizes.entry(tree.category()).or_default();
            (*left, *largest) = (*left - 1, size.max(*largest));
            if *left == 0 {
                for user in users.remove(&tree.category()).unwrap_or_default() {
                    unsized_sites[user] -= 1;
                    ready.extend(Some(user).filter(|&user| unsized_sites[user] == 0));
                }
            }
        }
    }

    /// Depth first with a stack of its own, as a chain of categories may be long.
    fn search(
        &mut self,
        from: Symbol,
        edges: &mut FxHashMap<Symbol, Vec<(Symbol, &'a Tree)>>,
        finished: &mut FxHashSet<Symbol>,
    ) {
        let mut depths = FxHashMap::from_iter([(from, 0)]);
        let mut path: Vec<&Tree> = Vec::new();
        let mut category = from;
        while self.faults.len() < MAX_FAULTS {
            match edges.get_mut(&category).and_then(Vec::pop) {
                Some((next, _)) if finished.contains(&next) => {}
                Some((next, tree)) => {
                    path.push(tree);
                    if let Some(&depth) = depths.get(&next) {
                        self.report_cycle(&path[depth..]);
                        path.pop();
                    } else {
                        depths.insert(next, path.len());
                        category = next;
                    }
                }
                None => {
                    finished.insert(category);
                    let Some(tree) = path.pop() else { return };
                    category = tree.category();
                }
            }
        }
    }

    fn report_cycle(&mut self, cycle: &[&Tree]) {
        const SHOWN: usize = 20;
        let step = |tree: &&Tree| {
            format!("`{}` ({}) -> ", self.text(tree.name), self.text(tree.category()))
        };
        let steps: String = cycle.iter().take(SHOWN).map(step).collect();
        let (gap, first) =
            (if cycle.len() > SHOWN { "... -> " } else { "" }, self.text(cycle[0].name));
        self.report(cycle[0].span, format!("a cycle consumes no word: {steps}{gap}`{first}`"));
    }
}

/// The trees that can be used with no word of their own.
fn wordless_trees(grammar: &Grammar) -> Vec<&Tree> {
    let silent: FxHashSet<u32> = (grammar.lexicon.frames.iter())
        .filter(|frame| frame.slots.iter().all(|slot| slot.filler == Filler::Nothing))
        .flat_map(|frame| {
            frame.trees.iter().filter(|id| frame.place(&grammar.trees[id.0 as usize]).is_some())
        })
        .map(|id| id.0)
        .collect();
    let has = |tree: &Tree, kind| tree.nodes.iter().any(|node| node.kind == kind);
    (grammar.trees.iter().zip(0..))
        .filter(|(tree, _)| (1..=MAX_NODES).contains(&tree.nodes.len()))
        .filter(|(tree, id)| {
            !has(tree, NodeKind::Word) && (!has(tree, NodeKind::Anchor) || silent.contains(id))
        })
        .map(|(tree, _)| tree)
        .collect()
}

/// By category, the index of a tree for each site that it has of that category.
fn users_of_sites(trees: &[&Tree]) -> FxHashMap<Symbol, Vec<usize>> {
    let mut users: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
    for (index, tree) in trees.iter().enumerate() {
        sites(tree).for_each(|site| users.entry(site.label).or_default().push(index));
    }
    users
}

/// The categories that these initial trees can derive with no word, in linear time.
fn empty_categories(trees: &[&Tree]) -> FxHashSet<Symbol> {
    let mut unfilled: Vec<usize> = trees.iter().map(|tree| sites(tree).count()).collect();
    let mut waiting = users_of_sites(trees);
    let mut ready: Vec<usize> = (0..trees.len()).filter(|&index| unfilled[index] == 0).collect();
    let mut empty = FxHashSet::default();
    while let Some(index) = ready.pop() {
        empty.insert(trees[index].category());
        for user in waiting.remove(&trees[index].category()).unwrap_or_default() {
            unfilled[user] -= 1;
            if unfilled[user] == 0 {
                ready.push(user);
            }
        }
    }
    empty
}
