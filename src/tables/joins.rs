//! A grammar's conjunctions and join rules, compiled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::schema::{Schema, clash};
use super::shapes::{Part, PartFacts, PartList, Role, Shapes};
use super::{Cost, cost_of};
use crate::features::{Feature, FeatureSet, Store};
use crate::grammar::{
    self, Diagnostic, Frame, Grammar, JoinRule, NodeKind, NodeRef, Place, Symbol, Term, Tree,
};
use crate::ids::{Arena, id_type};

id_type!(ConjunctionId);
id_type!(RuleId);

/// Words that may stand between two conjuncts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub first: Symbol,
    pub words: PartList,
    /// The conjunct after them may be the last.
    pub links: bool,
}

pub(crate) struct Conjunction {
    pub name: Symbol,
    /// The first word before the first conjunct, and the rest.
    pub opener: Option<(Symbol, Option<PartList>)>,
    pub spellings: Vec<Spelling>,
    pub closer: Option<PartList>,
    pub binary: bool,
    pub joins: grammar::Joins,
    categories: Vec<Symbol>,
    pub cost: Cost,
    /// Categories for which the grammar has a tree of its own with these words.
    pub own_trees: Vec<Symbol>,
    /// The conjunctions, itself among them, that make lists just as it does and differ only in their
    /// words. Empty if it makes no plain list.
    pub kin: Vec<ConjunctionId>,
}

impl Conjunction {
    pub fn applies_to(&self, category: Symbol) -> bool {
        self.categories.is_empty() || self.categories.contains(&category)
    }

    /// Whether it can end a list whose members have nothing between them.
    pub fn lists(&self) -> bool {
        !self.binary && self.joins == grammar::Joins::All
    }
}

/// How one conjunction combines the features of two categories.
pub(crate) struct Rule {
    /// Features on which the conjuncts need not agree.
    pub free: FeatureSet,
    /// Each has three ports: the conjuncts so far, the next one, and the whole.
    pub alternatives: Vec<Store>,
    pub cost: Cost,
}

#[derive(Default)]
pub(crate) struct Joins {
    pub conjunctions: Arena<ConjunctionId, Conjunction>,
    pub rules: Arena<RuleId, Rule>,
    /// For a conjunction and a joinable category, the categories that may follow, itself first.
    partners: FxHashMap<(ConjunctionId, Symbol), Vec<(Symbol, RuleId)>>,
    free: FxHashMap<Symbol, FeatureSet>,
    list_links: Vec<Symbol>,
    /// Each separator, as a list of one word.
    pub separators: Vec<PartList>,
    /// Features on which a remnant need not match the shared anchor.
    pub remnant_free: FeatureSet,
}

impl Joins {
    pub(super) fn new(
        grammar: &Grammar,
        schema: &Schema,
        shapes: &mut Shapes,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let declared = &grammar.coordination;
        let mut joins =
            Self { remnant_free: schema.features(&declared.gapping.free), ..Self::default() };
        joins.separators =
            declared.separators.iter().filter_map(|&word| words(shapes, &[word])).collect();
        let mut categories: Vec<Symbol> =
            shapes.corners.ids_from(0).map(|id| shapes.corners[id].category).collect();
        categories.retain(|category| {
            declared.categories.as_ref().is_none_or(|only| only.contains(category))
        });
        categories.sort_unstable();
        categories.dedup();
        let own = own_trees(grammar);
        for &category in &declared.shared_modifiers {
            if shapes.root(Role::Right, category).is_some() {
                let facts = PartFacts { ports: 2, holds_foot: false, nullable: false };
                shapes.add_part(Part::Modifier(category), facts);
            }
        }
        for conjunction in &declared.conjunctions {
            let id = joins.conjunctions.push(compile(grammar, shapes, conjunction, &own));
            if !conjunction.binary && conjunction.joins == grammar::Joins::All {
                joins.list_links.extend(conjunction.link.first());
            }
            let applies = |rule: &&JoinRule| {
                rule.conjunctions.is_empty() || rule.conjunctions.contains(&conjunction.name)
            };
            for &category in &categories {
                let rules: Vec<&JoinRule> = declared
                    .rules
                    .iter()
                    .filter(applies)
                    .filter(|rule| rule.category == category)
                    .collect();
                let mut partners: Vec<(Symbol, RuleId)> = Vec::new();
                for next in std::iter::once(category).chain(rules.iter().map(|rule| rule.next)) {
                    if partners.iter().all(|partner| partner.0 != next) {
                        let alternatives: Vec<&JoinRule> =
                            rules.iter().copied().filter(|rule| rule.next == next).collect();
                        let rule = combine(grammar, schema, category, &alternatives, errors);
                        let free = joins.free.entry(category).or_default();
                        *free = free.iter().chain(rule.free.iter()).collect();
                        partners.push((next, joins.rules.push(rule)));
                    }
                }
                joins.partners.insert((id, category), partners);
            }
        }
        joins.find_kin(&declared.separators);
        joins
    }

    fn find_kin(&mut self, separators: &[Symbol]) {
        let mut groups = FxHashMap::<_, Vec<ConjunctionId>>::default();
        for (id, conjunction) in self.iter().filter(|(_, it)| it.lists() && it.opener.is_none()) {
            if conjunction.spellings.first().is_some_and(|link| !separators.contains(&link.first)) {
                groups
                    .entry((conjunction.name, conjunction.cost, conjunction.categories.clone()))
                    .or_default()
                    .push(id);
            }
        }
        for group in groups.values() {
            group.iter().for_each(|&id| self.conjunctions[id].kin = group.clone());
        }
    }

    pub fn is_joinable(&self, category: Symbol) -> bool {
        self.free.contains_key(&category)
    }

    /// Whether a token with these spellings is a word of a conjunction that may end a list.
    pub fn may_end_a_list(&self, spellings: &[Symbol]) -> bool {
        spellings.iter().any(|word| self.list_links.contains(word))
    }

    /// Whether a word may be the first after a conjunct.
    pub fn may_begin(&self, word: Symbol) -> bool {
        self.iter()
            .flat_map(|(_, conjunction)| &conjunction.spellings)
            .any(|spelling| spelling.first == word)
    }

    pub fn partners(&self, conjunction: ConjunctionId, category: Symbol) -> &[(Symbol, RuleId)] {
        self.partners.get(&(conjunction, category)).map_or(&[], Vec::as_slice)
    }

    /// Whether some conjunction lets conjuncts of this category differ on the feature.
    pub fn frees(&self, category: Symbol, feature: Feature) -> bool {
        self.free.get(&category).is_some_and(|free| free.contains(feature))
    }

    pub fn iter(&self) -> impl Iterator<Item = (ConjunctionId, &Conjunction)> {
        self.conjunctions.ids_from(0).map(|id| (id, &self.conjunctions[id]))
    }
}

fn words(shapes: &mut Shapes, words: &[Symbol]) -> Option<PartList> {
    let parts: Vec<_> = words.iter().map(|&word| shapes.add_word(Part::Word(word))).collect();
    shapes.lists.build(&parts)
}

fn compile(
    grammar: &Grammar,
    shapes: &mut Shapes,
    declared: &grammar::Conjunction,
    own: &OwnTrees,
) -> Conjunction {
    let binary = declared.binary || declared.joins == grammar::Joins::Stripped;
    let mut spellings = vec![(declared.link.clone(), true)];
    for &separator in
        grammar.coordination.separators.iter().filter(|&word| declared.link.first() != Some(word))
    {
        spellings.push(([&[separator], declared.link.as_slice()].concat(), true));
        spellings.extend((!binary).then(|| (vec![separator], false)));
    }
    let spell = |(text, links): (Vec<Symbol>, bool)| {
        Some(Spelling { first: *text.first()?, words: words(shapes, &text)?, links })
    };
    let all_words = [declared.opener.as_slice(), &declared.link, &declared.closer].concat();
    Conjunction {
        name: declared.name,
        spellings: spellings.into_iter().filter_map(spell).collect(),
        opener: declared.opener.split_first().map(|(&first, rest)| (first, words(shapes, rest))),
        closer: words(shapes, &declared.closer),
        binary,
        joins: declared.joins,
        categories: declared.categories.clone(),
        cost: cost_of(declared.weight),
        own_trees: own.get(&all_words).into_iter().flatten().copied().collect(),
        kin: Vec::new(),
    }
}

type OwnTrees = FxHashMap<Vec<Symbol>, FxHashSet<Symbol>>;

/// By their words, the categories X that the grammar itself joins: in an auxiliary tree whose only
/// open leaves are its foot and one site for another X.
fn own_trees(grammar: &Grammar) -> OwnTrees {
    let labels = |tree: &Tree, kind| {
        tree.nodes
            .iter()
            .filter(|node| node.kind == kind)
            .map(|node| node.label)
            .collect::<Vec<_>>()
    };
    let joined = |tree: &Tree| {
        let category = tree.category();
        (tree.foot().is_some() && labels(tree, NodeKind::Substitution) == [category])
            .then_some(category)
    };
    let by_tree: Vec<Option<Symbol>> = grammar.trees.iter().map(joined).collect();
    let of_frame =
        |frame: &Frame| frame.trees.iter().filter_map(|id| by_tree[id.0 as usize]).collect();
    let by_frame: Vec<Vec<Symbol>> = grammar.lexicon.frames.iter().map(of_frame).collect();
    let mut own = OwnTrees::default();
    for entry in &grammar.lexicon.entries {
        let categories = &by_frame[entry.frame.0 as usize];
        if !categories.is_empty() {
            own.entry(entry.words.to_vec()).or_default().extend(categories);
        }
    }
    for (tree, category) in grammar.trees.iter().zip(&by_tree) {
        if category.is_some() && labels(tree, NodeKind::Anchor).is_empty() {
            own.entry(labels(tree, NodeKind::Word)).or_default().extend(category);
        }
    }
    own
}

fn combine(
    grammar: &Grammar,
    schema: &Schema,
    category: Symbol,
    rules: &[&JoinRule],
    errors: &mut Vec<Diagnostic>,
) -> Rule {
    let port = |place: &Place| {
        [NodeRef::Left, NodeRef::Right, NodeRef::Own].iter().position(|&node| node == place.node)
    };
    let places =
        rules.iter().flat_map(|rule| &rule.equations).flat_map(|equation| match &equation.term {
            Term::Place(other) => vec![&equation.place, other],
            Term::Values(_) => vec![&equation.place],
        });
    let set = places.filter(|place| place.node == NodeRef::Own).map(|place| &place.path);
    let declared =
        grammar.coordination.free.iter().filter(|free| free.0 == category).map(|free| &free.1);
    let mut equations: Vec<&[_]> = rules.iter().map(|rule| rule.equations.as_slice()).collect();
    if equations.is_empty() {
        equations.push(&[]);
    }
    let solve = |equations| {
        let report = |equation| errors.push(clash(grammar, equation, "the join rule"));
        schema.solve(equations, 3, port).map_err(report).ok()
    };
    Rule {
        free: schema.features(set.chain(declared)),
        cost: rules.iter().map(|rule| cost_of(rule.weight)).min().unwrap_or(0),
        alternatives: equations.into_iter().filter_map(solve).collect(),
    }
}
