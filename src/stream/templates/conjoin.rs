//! Conjoin, run for templates on stand-ins for their words.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, LazyLock, Mutex};

use crate::derivation::{Derived, DerivedKind};
use crate::grammar::Grammar;
use crate::ids::{deeper, lock};
use crate::stream::{Options, Parser};
use crate::templates::{Analysis, Conjoin, Level};

/// The derivations that are read for one row of conjuncts. Those beyond are more deeply nested.
const MOST_DERIVATIONS: usize = 1500;
/// Conjuncts with more words than this, all told, share none.
const MOST_UNITS: usize = 64;
/// Once this many analyses are remembered, all are forgotten.
const MOST_REMEMBERED: usize = 100_000;

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let grammar = Grammar::from_native(include_str!("../../../grammars/templates/phrases.ctag"));
    let mut options = Options::default();
    options.limits.suggestions = 0;
    grammar
        .and_then(|grammar| Parser::new(grammar, &options))
        .expect("the grammar of phrases is built in")
});

#[derive(Default)]
struct Remembered {
    analyses: HashMap<(Level, Vec<usize>), Arc<[Analysis]>>,
    count: usize,
}

/// The analyses depend on the conjuncts' lengths alone, so all streams share them.
static REMEMBERED: LazyLock<Mutex<Remembered>> = LazyLock::new(Mutex::default);

pub(super) struct Chart;

impl Conjoin for Chart {
    fn analyses(&self, level: Level, sizes: &[usize]) -> Arc<[Analysis]> {
        let key = (level, sizes.to_vec());
        if let Some(known) = lock(&REMEMBERED).analyses.get(&key) {
            return known.clone();
        }
        let analyses: Arc<[Analysis]> = derive(level, sizes).into();
        let mut remembered = lock(&REMEMBERED);
        if remembered.count > MOST_REMEMBERED {
            *remembered = Remembered::default();
        }
        remembered.count += analyses.len() + 1;
        remembered.analyses.insert(key, analyses.clone());
        analyses
    }
}

fn derive(level: Level, sizes: &[usize]) -> Vec<Analysis> {
    let (unit, link) = if level == Level::Words { ("word", "and") } else { ("phrase", "gap") };
    let tokens = sizes.iter().map(|&size| vec![unit; size]).collect::<Vec<_>>().join(&link);
    let mut stream = PARSER.stream();
    if sizes.iter().sum::<usize>() > MOST_UNITS || stream.replace(&tokens).is_err() {
        return Vec::new();
    }
    let mut units = 0..;
    let units: Vec<Option<u16>> =
        tokens.iter().map(|&token| (token == unit).then(|| units.next()).flatten()).collect();
    let mut seen = HashSet::new();
    let derivations = stream.end(MOST_DERIVATIONS).derivations;
    let analyses =
        derivations.iter().map(|derivation| Tree::new(&derivation.derived, &units).clauses(0));
    analyses
        .filter(|analysis| analysis.len() == sizes.len() && seen.insert(analysis.clone()))
        .collect()
}

/// A derived tree, in which each gap has what it stands for as its child.
struct Tree {
    children: Vec<Vec<usize>>,
    /// For a token, its unit or, for a conjunction, none.
    leaves: Vec<Option<Option<u16>>>,
}

impl Tree {
    fn new(derived: &Derived, units: &[Option<u16>]) -> Self {
        let (mut tree, mut path) = (Self { children: Vec::new(), leaves: Vec::new() }, Vec::new());
        for (node, (depth, kind, _)) in derived.nodes().enumerate() {
            path.truncate(depth);
            path.last().into_iter().for_each(|&parent: &usize| tree.children[parent].push(node));
            path.push(node);
            tree.children.push(Vec::new());
            tree.leaves.push(if let DerivedKind::Token(token) = kind {
                Some(units[token])
            } else {
                None
            });
        }
        derived.shared().for_each(|(gap, material)| tree.children[gap] = vec![material]);
        tree
    }

    /// A coordination has the clauses of all its conjuncts, and any other phrase those that its
    /// children make together.
    fn clauses(&self, node: usize) -> Analysis {
        if let Some(leaf) = self.leaves[node] {
            return leaf.into_iter().map(|unit| vec![unit]).collect();
        }
        let children = self.children[node].iter().map(|&child| deeper(|| self.clauses(child)));
        if self.children[node].iter().any(|&child| self.leaves[child] == Some(None)) {
            return children.flatten().collect();
        }
        children.fold(vec![Vec::new()], |heads, tails| {
            heads
                .iter()
                .flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()))
                .collect()
        })
    }
}
