//! What adjunction that has not been heard yet can do to a node.
//!
//! A node's top and bottom meet only when no more can adjoin. To catch a clash before then, the
//! engine uses the features that every auxiliary tree passes unchanged from its foot to its root.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::shapes::Role;
use super::stacking::ClassId;
use super::{PlanId, Tables};
use crate::features::{FeatureSet, Port, Ports, Store, Unifier, Value};
use crate::grammar::Symbol;
use crate::ids::{Arena, id_type};

id_type!(FutureId);

/// One way in which later words may add to a node's stack.
pub(crate) struct Future {
    /// The class of the tree that adjoins, or `None` for a coordination.
    pub class: Option<ClassId>,
    /// One tree of that class.
    pub example: Option<PlanId>,
    /// It has words left of its foot, so it fits only a node of which nothing has been heard.
    pub leftward: bool,
    /// Foot, top and bottom of an auxiliary tree that does no more than pass features on.
    pub store: Store,
}

#[derive(Default)]
struct Category {
    futures: Vec<FutureId>,
    /// Features that no coordination changes.
    kept: FeatureSet,
    /// Those that no adjunction changes either.
    passed: FeatureSet,
}

#[derive(Default)]
pub(crate) struct Outlook {
    pub futures: Arena<FutureId, Future>,
    categories: FxHashMap<Symbol, Category>,
    unknown: FeatureSet,
}

impl Outlook {
    pub(super) fn new(tables: &Tables) -> Self {
        let mut unifier = Unifier::default();
        let all = tables.schema.all_features();
        let mut outlook = Self::default();
        let mut passing: IndexMap<(Symbol, ClassId, bool), (FeatureSet, PlanId)> = IndexMap::new();
        for corner in tables.shapes.corners.ids_from(0) {
            let category = tables.shapes.corners[corner].category;
            let role = [Role::Left, Role::Right]
                .into_iter()
                .find(|&role| tables.shapes.root(role, category) == Some(corner));
            for &(plan, _) in role.iter().flat_map(|_| &tables.shapes.corners[corner].plans) {
                let Some(class) = tables.stacking.class_of(tables.plans[plan].tree) else {
                    continue;
                };
                let Some(store) = tables.instantiate(&mut unifier, plan, None) else { continue };
                let (key, passed) =
                    ((category, class, role == Some(Role::Left)), store.equal_on(0, 2));
                let (known, _) = passing.entry(key).or_insert_with(|| (passed.clone(), plan));
                *known = known.filter(|feature| passed.contains(feature));
            }
            if !outlook.categories.contains_key(&category) {
                let kept = all.filter(|feature| !tables.joins.frees(category, feature));
                let futures = (kept != all)
                    .then(|| outlook.add(&mut unifier, None, false, &kept))
                    .into_iter()
                    .collect();
                outlook
                    .categories
                    .insert(category, Category { futures, passed: kept.clone(), kept });
            }
        }
        for ((category, class, leftward), (passed, plan)) in passing {
            let future = outlook.add(&mut unifier, Some((class, plan)), leftward, &passed);
            let category = outlook.categories.entry(category).or_default();
            category.futures.push(future);
            category.passed = category.passed.filter(|feature| passed.contains(feature));
        }
        outlook
    }

    pub fn futures_of(&self, category: Symbol) -> &[FutureId] {
        self.categories.get(&category).map_or(&[], |category| &category.futures)
    }

    /// The future in which a node is the first of several conjuncts, if that changes any feature.
    pub fn coordination_of(&self, category: Symbol) -> Option<FutureId> {
        self.futures_of(category)
            .first()
            .copied()
            .filter(|&future| self.futures[future].class.is_none())
    }

    /// The features on which a node's top and bottom will agree whatever follows, if not all.
    pub(super) fn always_passed(
        &self,
        category: Symbol,
        takes_adjunction: bool,
    ) -> Option<&FeatureSet> {
        match self.categories.get(&category) {
            Some(category) if takes_adjunction => Some(&category.passed),
            Some(known) => self.coordination_of(category).map(|_| &known.kept),
            None => takes_adjunction.then_some(&self.unknown),
        }
    }

    fn add(
        &mut self,
        unifier: &mut Unifier,
        tree: Option<(ClassId, PlanId)>,
        leftward: bool,
        passed: &FeatureSet,
    ) -> FutureId {
        unifier.clear();
        let entries: Vec<_> =
            passed.iter().map(|feature| (feature, unifier.variable(Value::ANY))).collect();
        let shared = unifier.port(entries);
        let store = unifier.save(&Ports::stacked([shared, Port::default(), shared]));
        self.futures.push(Future {
            class: tree.map(|tree| tree.0),
            example: tree.map(|tree| tree.1),
            leftward,
            store,
        })
    }
}
