//! The compiled grammar: immutable, and shared by every stream.

mod categories;
mod defined;
mod hosts;
pub(crate) mod instance;
mod joins;
mod lookup;

mod outlook;
mod plan;
mod productive;
pub(crate) mod schema;
mod shapes;
pub(crate) mod spoken;
mod stacking;
mod starters;

mod words;

use std::sync::Arc;

pub(crate) use defined::Defined;
pub use defined::Definition;
pub(crate) use hosts::Hosts;
pub(crate) use joins::{ConjunctionId, Joins, RuleId, Spelling};
pub(crate) use lookup::{Lexeme, Lookup, Selection, Use};

pub(crate) use outlook::{Future, FutureId};
pub(crate) use plan::{Plan, PlanLevel};
pub(crate) use schema::Schema;
pub(crate) use shapes::{Above, CornerId, Part, PartId, PartList, Role, Shapes, SupertreeId};
pub(crate) use stacking::{ClassId, Stack, Stacking};

pub(crate) use starters::Beginnings;

use self::outlook::Outlook;
use self::plan::Planner;
use self::productive::{Productive, Variant};
use self::starters::Starters;
use self::words::Words;
use crate::features::{Store, ValueSets};
use crate::grammar::{
    Adjunction, Diagnostic, Filler, Grammar, NodeKind, Symbol, Tree, TreeId, TreeKind,
};
use crate::ids::{Arena, Id, Interner, id_type};

/// The negative logarithm of a weight, in fixed point so that sums do not depend on their order.
pub(crate) type Cost = u64;

/// The cost of a weight of 1/e.
pub(crate) const COST_UNIT: Cost = 1_000_000;

pub(crate) fn cost_of(weight: f64) -> Cost {
    (-weight.ln() * COST_UNIT as f64).round().clamp(0.0, 1e9) as Cost
}

id_type!(PlanId);
id_type!(VariantId);

/// Trained costs, which replace the weights that a grammar gives its trees.
pub(crate) trait Reweighting {
    /// What a tree pays when it is anchored or predicted.
    fn tree_cost(&self, tree: TreeId) -> Cost;
    /// What one more conjunct pays, on top of its conjunction's own weight.
    fn conjunction_cost(&self, name: Symbol) -> Cost;
}

/// What a grammar is compiled for.
pub(crate) struct Settings<'a> {
    pub adjunction: Adjunction,
    pub coordination: bool,
    pub features: bool,
    pub start: Option<&'a str>,
    pub reweighting: Option<&'a dyn Reweighting>,
}

pub(crate) struct Tables {
    pub grammar: Arc<Grammar>,
    pub shapes: Shapes,
    pub plans: Arena<PlanId, Plan>,
    pub stacking: Stacking,
    pub outlook: Outlook,
    remembered: categories::Remembered,
    pub joins: Joins,
    pub words: Words,
    pub starters: Starters,

    pub start_categories: Vec<Symbol>,
    /// The roots of the trees that a whole utterance may be.
    pub starts: Vec<CornerId>,
    /// One port, for the root of the utterance.
    pub start_features: Store,
    pub schema: Schema,
    pub stores: instance::Stores,
}

impl Tables {
    pub fn compile(
        grammar: Arc<Grammar>,
        settings: &Settings<'_>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        let schema =
            if settings.features { Schema::new(&grammar, &mut errors) } else { Schema::default() };
        let stores = instance::Stores::new(&grammar, &schema, &mut errors);
        let start_features = instance::solve_own(
            &grammar,
            &schema,
            &grammar.start_features,
            "the start",
            &mut errors,
        );
        let start_categories = start_categories(&grammar, settings.start, &mut errors);

        let stacking = Stacking::new(&grammar, settings.adjunction);
        let (variants, selected) = variants(&grammar);
        let listed: Vec<Variant> = variants.iter().map(|(_, variant)| variant.clone()).collect();
        let productive = Productive::new(&grammar, &stacking, &listed);
        let joining = settings.coordination && !grammar.coordination.conjunctions.is_empty();
        let forks = if joining { plan::forks(&grammar.trees) } else { Default::default() };
        let mut shapes = Shapes::default();
        let mut plans = Arena::<PlanId, Plan>::default();
        let mut plans_of = vec![Vec::new(); listed.len()];
        for (variant, own) in listed
            .iter()
            .zip(&mut plans_of)
            .filter(|(variant, _)| productive.is_productive(variant))
        {
            let (tree, class) =
                (&grammar.trees[variant.tree.0 as usize], stacking.class_of(variant.tree));
            let embeds = joining && tree.effective_kind() == Some(TreeKind::Predicative);
            for grounded in [false, true].into_iter().filter(|&grounded| embeds || !grounded) {
                let planner = Planner {
                    shapes: &mut shapes,
                    productive: &productive,
                    variant,
                    tree,
                    class,
                    grounded,
                    forks: &forks,
                };
                own.push(plans.push(planner.plan(PlanId::new(plans.len()))));
            }
        }
        let mut joins = match joining {
            true => Joins::new(&grammar, &schema, &mut shapes, &mut errors),
            false => Joins::default(),
        };
        if let Some(trained) = settings.reweighting {
            plans.ids_from(0).for_each(|id| plans[id].cost = trained.tree_cost(plans[id].tree));
            for id in joins.conjunctions.ids_from(0) {
                let conjunction = &mut joins.conjunctions[id];
                conjunction.cost += trained.conjunction_cost(conjunction.name);
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let frame_plans = |variants: &Vec<VariantId>| {
            variants.iter().flat_map(|id| &plans_of[id.index()]).copied().collect()
        };
        let words =
            Words::new(&grammar, &plans, &shapes, selected.iter().map(frame_plans).collect());
        let starts = start_categories
            .iter()
            .filter_map(|&category| shapes.root(Role::Initial, category))
            .collect();
        drop(productive);
        let starters = Starters::new(&shapes, &plans);
        let outlook = Outlook::default();
        let mut tables = Self {
            grammar,
            shapes,
            plans,
            stacking,
            outlook,
            remembered: Default::default(),
            joins,
            words,
            starters,
            start_categories,
            starts,
            start_features,
            schema,
            stores,
        };
        // Features pass through a tree's inner nodes only once those are known to pass them.
        for _ in 0..2 {
            tables.outlook = Outlook::new(&tables);
        }
        Ok(tables)
    }

    pub fn tree(&self, plan: PlanId) -> &Tree {
        &self.grammar.trees[self.plans[plan].tree.0 as usize]
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        self.grammar.symbols.text(symbol)
    }

    pub fn sets(&self) -> &ValueSets {
        &self.schema.sets
    }
}

/// The trees that can enter a derivation, and those of them that each frame selects.
fn variants(grammar: &Grammar) -> (Interner<VariantId, Variant>, Vec<Vec<VariantId>>) {
    let lexicon = &grammar.lexicon;
    let mut variants = Interner::default();
    for (index, tree) in grammar.trees.iter().enumerate() {
        if tree.nodes.iter().all(|node| node.kind != NodeKind::Anchor) {
            variants.intern(Variant { tree: TreeId(index as u32), silent: Default::default() });
        }
    }
    let mut used = vec![false; lexicon.frames.len()];
    (lexicon.entries.iter().map(|entry| entry.frame))
        .chain(lexicon.defaults.iter().map(|default| default.1))
        .chain(lexicon.classes.iter().flat_map(|class| class.frames.iter().copied()))
        .for_each(|frame| used[frame.0 as usize] = true);
    let mut selected = vec![Vec::new(); lexicon.frames.len()];
    // By tree, its variant with no silent anchor, which hundreds of frames may select.
    let mut usual = vec![None; grammar.trees.len()];
    for ((frame, own), _) in
        lexicon.frames.iter().zip(&mut selected).zip(used).filter(|(_, used)| *used)
    {
        let has_silent = frame.slots.iter().any(|slot| slot.filler == Filler::Nothing);
        own.reserve(frame.trees.len());
        for &tree in &frame.trees {
            let Some(nodes) = frame.place(&grammar.trees[tree.0 as usize]) else { continue };
            if !has_silent && !nodes.is_empty() {
                let variant = || variants.intern(Variant { tree, silent: Default::default() });
                own.push(*usual[tree.0 as usize].get_or_insert_with(variant));
                continue;
            }
            let placed = frame.slots.iter().zip(nodes);
            let silent: smallvec::SmallVec<_> = placed
                .filter(|(slot, _)| slot.filler == Filler::Nothing)
                .map(|(_, node)| node)
                .collect();
            if silent.len() < frame.slots.len() {
                own.push(variants.intern(Variant { tree, silent }));
            }
        }
    }
    (variants, selected)
}

fn start_categories(
    grammar: &Grammar,
    chosen: Option<&str>,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Symbol> {
    let only = grammar
        .start
        .first()
        .filter(|_| grammar.start.len() == 1)
        .map(|&start| grammar.symbols.text(start));
    let Some(chosen) = chosen.or(only) else { return grammar.start.clone() };
    let initial = grammar.trees.iter().filter(|tree| tree.foot().is_none());
    let known: std::collections::BTreeSet<&str> =
        initial.map(|tree| grammar.symbols.text(tree.category())).collect();
    if !known.contains(chosen) {
        let near = known.iter().find(|it| it.to_lowercase() == chosen.to_lowercase());
        let hint = near.map(|near| format!("did you mean `{near}`? ")).unwrap_or_default();
        let known = known.into_iter().collect::<Vec<_>>().join(", ");
        let message = format!(
            "no initial tree has the start category `{chosen}`; {hint}the grammar has {known}"
        );
        errors.push(Diagnostic::unplaced(message));
    }
    grammar.symbols.get(chosen).into_iter().collect()
}
