//! The unification in one rewrite step.

use super::{Argument, Guard, Nonterminal, Rtg, Rule, Sides, Sort};
use crate::features::{Port, Ports, Store, Unifier, ValueSets};
use crate::grammar::{JoinRule, NodeId, NodeRef, Place, TreeId};

/// A top and a bottom, apart from whatever they share with other nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    /// Two ports, or one if it is tied.
    store: Store,
    /// Top and bottom are the same structure. A store records that only for its own features.
    pub tied: bool,
}

impl Pair {
    pub fn save(unifier: &mut Unifier, ports: [Port; 2], tied: bool) -> Self {
        let ports = ports.into_iter().skip(usize::from(tied));
        Self { store: unifier.save(&Ports::stacked(ports)), tied }
    }

    pub fn at(unifier: &mut Unifier, ports: &[Port], sides: Sides) -> Self {
        Self::save(unifier, sides.map(|at| ports[at]), sides[0] == sides[1])
    }

    pub fn load(&self, unifier: &mut Unifier) -> [Port; 2] {
        let ports = unifier.load(&self.store).stack;
        [ports[0], ports[ports.len() - 1]]
    }

    /// Loads `store`, and unifies its `sides` with this pair.
    pub fn meet(
        &self,
        unifier: &mut Unifier,
        store: &Store,
        sides: Sides,
        sets: &ValueSets,
    ) -> Option<Ports> {
        unifier.clear();
        let (mut ports, own) = (unifier.load(store), self.load(unifier));
        meet(unifier, &mut ports.stack, sides, own, self.tied, sets)?;
        Some(ports)
    }

    pub fn unify(&self, other: &Self, unifier: &mut Unifier, sets: &ValueSets) -> Option<Self> {
        let sides = [0, usize::from(!other.tied)];
        let ports = self.meet(unifier, &other.store, sides, sets)?.stack;
        Some(Self::save(unifier, sides.map(|at| ports[at]), self.tied || other.tied))
    }
}

/// A nonterminal that waits to be rewritten, with its features.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub nonterminal: Nonterminal,
    pub guard: Guard,
    pub features: Pair,
}

impl Call {
    pub fn of(unifier: &mut Unifier, ports: &[Port], argument: &Argument) -> Self {
        let Argument { nonterminal, guard, sides, .. } = *argument;
        Self { nonterminal, guard, features: Pair::at(unifier, ports, sides) }
    }

    pub fn axioms(rtg: &Rtg) -> impl Iterator<Item = Self> {
        let features = Pair { store: rtg.tables.start_features.clone(), tied: true };
        let call = move |&nonterminal| Self {
            nonterminal,
            guard: Guard::Free,
            features: features.clone(),
        };
        rtg.axioms.iter().map(call)
    }

    /// What the grammar's join rules ask of conjuncts, where a phrase of this category may stand.
    pub fn conjuncts(rtg: &Rtg, nonterminal: Nonterminal) -> Vec<Self> {
        let joins = nonterminal.sort == Sort::Substitution
            && rtg.tables.joins.is_joinable(nonterminal.category);
        let rules = rtg.grammar().coordination.rules.iter();
        let rules = rules.filter(|rule| joins && rule.category == nonterminal.category);
        let call = |rule: &JoinRule, side: NodeRef, category| {
            let port = |place: &Place| (place.node == side).then_some(0);
            // A conjunct of which the rule says nothing is called where the whole is.
            let is_named = rule.equations.iter().any(|it| it.place.node == side);
            (is_named || category != rule.category).then_some(())?;
            let store = rtg.tables.schema.solve(&rule.equations, 1, port).ok()?;
            let nonterminal = Nonterminal { category, ..nonterminal };
            Some(Self { nonterminal, guard: Guard::Free, features: Pair { store, tied: true } })
        };
        let sides = |rule| {
            [call(rule, NodeRef::Left, rule.category), call(rule, NodeRef::Right, rule.next)]
        };
        rules.flat_map(sides).flatten().collect()
    }

    /// Whether the rule can rewrite this, if its words allow.
    pub fn fits(&self, rtg: &Rtg, rule: &Rule, unifier: &mut Unifier) -> bool {
        rtg.admits(self.guard, rule)
            && self.features.meet(unifier, rtg.store(rule), rule.sides, rtg.tables.sets()).is_some()
    }
}

/// Unifies a top and a bottom with the `sides` of `ports`.
pub(crate) fn meet(
    unifier: &mut Unifier,
    ports: &mut [Port],
    [top, bottom]: Sides,
    other: [Port; 2],
    tied: bool,
    sets: &ValueSets,
) -> Option<()> {
    ports[top] = unifier.unify(ports[top], other[0], sets)?;
    if !tied {
        ports[bottom] = unifier.unify(ports[bottom], other[1], sets)?;
    } else if top != bottom {
        ports[top] = unifier.unify(ports[top], ports[bottom], sets)?;
        ports[bottom] = ports[top];
    }
    Some(())
}

impl Rtg<'_> {
    /// Whether an auxiliary tree can adjoin at a node, as far as the two trees alone can tell.
    pub fn can_adjoin(&self, tree: TreeId, host: TreeId, node: NodeId) -> bool {
        let (guest, site) = (self.signature(tree), self.tree(host).node(node));
        let unify = || {
            let &(_, sides) = self.signature(host).active.iter().find(|active| active.0 == node)?;
            let mut unifier = Unifier::default();
            let mut ports = unifier.load(self.signature(host).store.as_ref()?).stack;
            let own = unifier.load(guest.store.as_ref()?).stack;
            let ends = [own[guest.root[0]], own[guest.foot?]];
            meet(&mut unifier, &mut ports, sides, ends, false, self.tables.sets())
        };
        site.label == self.tree(tree).category()
            && site.constraint.only.as_ref().is_none_or(|only| only.contains(&tree))
            && unify().is_some()
    }
}
